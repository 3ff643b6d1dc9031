"""Apple's `.stringsdict` files: property lists of plural rules."""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from ...plurals import CATEGORIES
from ..xml.editing import escape
from ..xml.parsing import Element
from .resource import Changes, KeyedEntry, Label, Splice
from .tree import Home, Key, KeyPath, NewNode, TreeNode, TreeResource, TreeSlot
from .xml_resource import XmlResource, text_of

_SETTINGS = ("NSStringFormatSpecTypeKey", "NSStringFormatValueTypeKey")


class StringsDict(XmlResource, TreeResource):
    root_name = "plist"
    has_zero = True

    def read(self) -> Iterator[KeyedEntry]:
        top = self.root.find("dict")
        if top is None:
            raise self.error("its property list is no dictionary", 0, "save it from Xcode")
        self.top = self._node(top, top)
        for key, node in (self.top.children or {}).items():
            slots = list(_slots(node, (key,)))
            texts: dict[Label, str] = {}
            for slot in slots:
                if slot.part is not None:
                    forms = slot.node.children or {"": slot.node}
                    texts |= {
                        Label(slot.part, str(f)): each.text or "" for f, each in forms.items() if f not in _SETTINGS
                    }
            if texts:
                yield KeyedEntry(str(key), node.start, texts, Home((key,), slots), is_draft=bool(node.mark))

    def create(self, changes: Changes, locale: str) -> str:
        around = f"{self.text[: self.top.value_start]}<dict/>{self.text[self.top.end :]}"
        return StringsDict(around, self.name, locale, is_source=False).update(self, changes)

    def update(self, source: Any, changes: Changes) -> str:
        first = next(iter((self.top.children or source.top.children or {}).values()), None)
        self._step = (first and (self if self.top.children else source).indentation(first.start)) or "\t"
        return super().update(source, changes)

    def insertion(self, parent: TreeNode, after: TreeNode | None, members: dict[Key, NewNode]) -> list[Splice]:
        indent = self.indentation(next(iter((parent.children or {}).values())).start) or ""
        at = after.end if after else self.text.index(">", parent.value_start) + 1
        return [(at, at, self._members(members, indent))]

    def replacement(self, node: TreeNode, new: NewNode) -> list[Splice]:
        return [(node.value_start, node.end, self._markup(new, self.indentation(node.value_start) or ""))]

    def marking(self, node: TreeNode, note: str | None) -> list[Splice]:
        comment = f"<!-- {note} -->\n{self.indentation(node.start) or ''}" if note else ""
        return [(*(node.mark or (node.start, node.start)), comment)]

    def _members(self, members: dict[Key, NewNode], indent: str) -> str:
        lines = []
        for key, new in members.items():
            lines += [f"<!-- {new.change.note} -->"] if new.change and new.change.note else []
            lines += [f"<key>{escape(str(key))}</key>", self._markup(new, indent)]
        return "".join(f"\n{indent}{line}" for line in lines)

    def _markup(self, new: NewNode, indent: str) -> str:
        if new.children:
            return f"<dict>{self._members(new.wanted(), indent + self._step)}\n{indent}</dict>"
        return new.markup or f"<string>{escape(new.text or '')}</string>"

    def _node(self, key: Element, value: Element) -> TreeNode:
        node = TreeNode(self.start(key), *self.whole(value), mark=self.place(key).mark)
        if value.tag == "string":
            node.text = text_of(value)
        elif value.tag == "dict":
            members = list(value.iterchildren(etree.Element))
            if len(members) % 2 or any(each.tag != "key" for each in members[::2]):
                raise self.error("a <dict> does not have a value for each <key>", node.value_start)
            node.children = {
                text_of(name): self._node(name, each) for name, each in zip(*[iter(members)] * 2, strict=True)
            }
        return node


def _slots(node: TreeNode, path: KeyPath) -> Iterator[TreeSlot]:
    part = "".join(f"[{key}]" for key in path[1:] if key != "NSStringLocalizedFormatKey")
    if node.text_at(_SETTINGS[0]) == "NSStringPluralRuleType" and {*(node.children or ())} <= {*_SETTINGS, *CATEGORIES}:
        yield from (TreeSlot((*path, key), own, None) for key in _SETTINGS if (own := node.at([key])))
        yield TreeSlot(path, node, part)
    elif node.children:
        for key, child in node.children.items():
            yield from _slots(child, (*path, key))
    else:
        yield TreeSlot(path, node, part if node.text is not None and path[-1] not in _SETTINGS else None)
