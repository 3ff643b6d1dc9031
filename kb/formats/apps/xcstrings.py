"""Xcode's string catalogs, which hold every language in one file."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..language_tags import best_match
from .json_tree import JsonResource
from .resource import PLAIN, Changes, EntryChange, KeyedEntry, Label
from .tree import Home, Key, KeyPath, NewNode, TreeNode, TreeSlot

_VALUE: KeyPath = ("stringUnit", "value")
_STATE: KeyPath = ("stringUnit", "state")
_UNREVIEWED = ("new", "needs_review", "machine_translated")


class StringCatalog(JsonResource):
    """A slot's path leads from a language to a string or to a plural. Its part names the device or substitution."""

    is_bilingual = marks_drafts = marks_each_string = has_zero = True

    def read(self) -> Iterator[KeyedEntry]:
        self.top = self.root
        strings = self.root.at(["strings"])
        if not strings or strings.children is None or strings.is_list:
            raise self.error('a string catalog has "strings"', 0, "save it from Xcode")
        self.tag = best_match(self.language, self.languages()) or _apple_tag(self.language)
        own_source = self.tag == self.root.text_at("sourceLanguage")
        if not self.is_source:
            return
        self.declared = self.tag if self.tag in self.languages() else self.root.text_at("sourceLanguage")
        for key, node in strings.children.items():
            flag = node.at(["shouldTranslate"])
            if (flag and self.text[flag.value_start : flag.end] == "false") or node.children is None or node.is_list:
                continue
            slots = list(_slots(own, ())) if (own := node.at(["localizations", self.tag])) else []
            if own and own.at(["stringSet"]):
                self.notices.append(
                    f"{self.name}, line {self.line(node.start)}: left out, as it is a set of spoken phrases"
                )
            elif not any(slot.part is not None for slot in slots):
                if not own_source:
                    continue
                # Without a text of its own, a string is its key.
                yield KeyedEntry(
                    str(key), node.start, {PLAIN: str(key)}, Home(("strings", key), [TreeSlot((), node, "")])
                )
            else:
                yield KeyedEntry(str(key), node.start, _texts(slots), Home(("strings", key), slots))

    def languages(self) -> list[str]:
        """The languages that the catalog has, its source first."""
        strings = (self.root.children or {})["strings"].children or {}
        lists = (node.at(["localizations"]) for node in strings.values())
        tags = [self.root.text_at("sourceLanguage"), *(tag for each in lists if each for tag in each.children or ())]
        return list(dict.fromkeys(tag for tag in tags if isinstance(tag, str)))

    def find(self, entry: KeyedEntry) -> KeyedEntry | None:
        node = self.top.at(self._language_path(entry))
        if not node or not node.children:
            return None
        slots = list(_slots(node, ()))
        states = _texts(slots, _STATE)
        approved = frozenset(label for label, state in states.items() if state not in _UNREVIEWED)
        # Xcode fills a new language with copies of the source.
        copies = set(entry.texts.values())
        texts = {at: "" if states[at] == "new" and text in copies else text for at, text in _texts(slots).items()}
        return KeyedEntry(entry.key, node.start, texts, node, len(approved) < len(states), approved)

    def create(self, changes: Changes, locale: str) -> str:
        return StringCatalog(self.text, self.name, locale, is_source=False).update(self, changes)

    def leaves(self, source: Any, entry: KeyedEntry, change: EntryChange) -> Iterator[tuple[KeyPath, NewNode]]:
        base, own = self._language_path(entry), self.find(entry)
        if not self.top.at(entry.place.path):
            for path, node in source.top.at(entry.place.path).leaves(entry.place.path):
                if path != entry.place.path and (path[2:3] != ("localizations",) or path[3:4] == (source.tag,)):
                    yield path, NewNode(markup=source.text[node.value_start : node.end])
        state = "needs_review" if change.note else "translated"
        slots = list(_slots(own.place, ())) if own else entry.place.slots
        for slot in slots:
            if slot.part is None and not own:
                yield (*base, *slot.path), NewNode(markup=source.text[slot.node.value_start : slot.node.end])
            for label, text in change.texts.items():
                if label.part == slot.part:
                    path = (*base, *slot.path, *(("variations", "plural", label.form) if label.form else ()))
                    yield (*path, *_STATE), NewNode(text=state)
                    yield (*path, *_VALUE), NewNode(text=text)

    def order(self, node: TreeNode, new: NewNode) -> Iterable[Key]:
        """Xcode sorts all keys but those of the strings as plain text."""
        return new.children if node is self.top.at(["strings"]) else sorted({*new.children, *(node.children or ())})

    def members_in_order(self, new: NewNode) -> dict[Key, NewNode]:
        return dict(sorted(new.wanted().items()))

    def _language_path(self, entry: KeyedEntry) -> KeyPath:
        return (*entry.place.path, "localizations", self.tag)


def _slots(node: TreeNode, path: KeyPath) -> Iterator[TreeSlot]:
    part = "".join(f"[{key}]" for key in path if key not in ("variations", "device", "substitutions"))
    if node.text_at(*_VALUE) is not None or node.at(["variations", "plural"]):
        yield TreeSlot(path, node, part)
    for setting in ("argNum", "formatSpecifier"):
        if own := node.at([setting]):
            yield TreeSlot((*path, setting), own, None)
    for branching in (("variations", "device"), ("substitutions",)):
        branches = node.at(branching)
        for key, child in ((branches and not branches.is_list and branches.children) or {}).items():
            yield from _slots(child, (*path, *branching, key))


def _texts(slots: Iterable[TreeSlot], field: KeyPath = _VALUE) -> dict[Label, str]:
    texts: dict[Label, str] = {}
    for _, node, part in slots:
        if part is None:
            continue
        plural = node.at(["variations", "plural"])
        forms = plural.children or {} if plural else {"": node}
        texts |= {Label(part, str(form)): each.text_at(*field) or "" for form, each in forms.items()}
    return texts


def _apple_tag(language: str) -> str:
    return {"zh": "zh-Hans"}.get(language, language.replace("_", "-"))
