"""JSON with the place of every value, and new members in the style of their neighbours."""

import json
import re
from functools import cached_property
from typing import NamedTuple

from .resource import MAX_DEPTH, Splice, unicode_escapes
from .tree import Id, Key, NewNode, TreeNode, TreeResource

# Browsers and editors allow comments in their message files.
_GAP = re.compile(r"(?:\s++|//[^\r\n]*+|(?>/\*.*?\*/))*+", re.DOTALL)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"', re.DOTALL)
_SCALAR = re.compile(r"true|false|null|-?[0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?")
_DECODER = json.JSONDecoder(strict=False)


class _Style(NamedTuple):
    # None in a file of one line.
    step: str | None
    colon: str


class JsonResource(TreeResource):
    marks_drafts = False
    # The file whose style is followed where this one shows none.
    model: "JsonResource | None" = None

    @cached_property
    def root(self) -> TreeNode:
        start = self._skip(0)
        root = self._value(start, start, "", 1)
        if (rest := self._skip(root.end)) < len(self.text):
            raise self.error("not valid JSON: there is more after its end", rest)
        return root

    def insertion(self, parent: TreeNode, after: TreeNode | None, members: dict[Key, NewNode]) -> list[Splice]:
        first = next(iter((parent.children or {}).values()))
        indent = self.indentation(first.start)
        gap = " " * self._style.colon.endswith(" ") if indent is None else f"\n{indent}"
        added = f",{gap}".join(self._member(key, new, indent) for key, new in members.items())
        if after:
            return [(after.end, after.end, f",{gap}{added}")]
        return [(first.start, first.start, f"{added},{gap}")]

    def replacement(self, node: TreeNode, new: NewNode) -> list[Splice]:
        indent = "" if node.start == node.value_start and self._style.step else self.indentation(node.start)
        return [(node.value_start, node.end, self._markup(new, indent))]

    def members_in_order(self, new: NewNode) -> dict[Key, NewNode]:
        return new.wanted()

    def string(self, text: str) -> str:
        markup = json.dumps(text, ensure_ascii=False)
        return re.sub("[^\0-\x7f]+", lambda found: unicode_escapes(found[0]), markup) if self._escapes else markup

    @cached_property
    def _escapes(self) -> bool:
        shown = self.model if self.model and self.text.isascii() and "\\u" not in self.text else self
        is_escaped = shown.text.isascii() and bool(re.search(r"\\u(?!00[0-7])", shown.text))
        return is_escaped or not self.encoding.startswith("utf")

    @cached_property
    def _style(self) -> _Style:
        first = next(iter((self.root.children or {}).values()), None)
        if first is None:
            return self.model._style if self.model else _Style("  ", ": ")
        colon = self.text[first.start + len(first.key_markup) : first.value_start]
        step = self.indentation(first.start)
        return _Style(step, colon if colon.strip(" ") == ":" else ": ")

    def _member(self, key: Key, new: NewNode, indent: str | None) -> str:
        name = "" if isinstance(key, int | Id) else self.string(key) + self._style.colon
        return name + self._markup(new, indent)

    def _markup(self, new: NewNode, indent: str | None) -> str:
        """`indent` is that of the line where the value starts, or None to stay on that line."""
        if not new.children:
            return self.string(new.text) if new.text is not None else new.markup or "{}"
        step = self._style.step
        inner = None if indent is None or step is None else indent + step
        members = [self._member(key, child, inner) for key, child in self.members_in_order(new).items()]
        opening, closing = "[]" if new.is_list else "{}"
        if inner is None:
            return opening + ("," + " " * self._style.colon.endswith(" ")).join(members) + closing
        return f"{opening}\n{inner}" + f",\n{inner}".join(members) + f"\n{indent}{closing}"

    def _skip(self, at: int) -> int:
        gap = _GAP.match(self.text, at)
        return gap.end() if gap else at

    def _string(self, at: int, wanted: str) -> tuple[str, int]:
        found = _STRING.match(self.text, at)
        if not found:
            raise self.error(f"not valid JSON: {wanted} is expected", at)
        try:
            return _DECODER.decode(found[0]), found.end()
        except json.JSONDecodeError as error:
            raise self.error("not valid JSON: a backslash starts no escape", at + error.pos, "double it") from None

    def _value(self, start: int, at: int, key_markup: str, depth: int) -> TreeNode:
        if scalar := _SCALAR.match(self.text, at):
            return TreeNode(start, at, scalar.end(), key_markup, is_null=scalar[0] == "null")
        if not self.text.startswith(("{", "["), at):
            text, end = self._string(at, "a value")
            return TreeNode(start, at, end, key_markup, text)
        if depth > MAX_DEPTH:
            raise self.error(f"its values nest over {MAX_DEPTH} deep", at, "flatten it")
        is_list = self.text[at] == "["
        closing, children = "]" if is_list else "}", dict[Key, TreeNode]()
        position = self._skip(at + 1)
        while not self.text.startswith(closing, position):
            key: Key = len(children)
            value_start = key_end = position
            if not is_list:
                key, key_end = self._string(position, "a key in double quotes")
                colon = self._skip(key_end)
                if not self.text.startswith(":", colon):
                    raise self.error("not valid JSON: a colon is expected", colon)
                value_start = self._skip(colon + 1)
            child = children[key] = self._value(position, value_start, self.text[position:key_end], depth + 1)
            position = self._skip(child.end)
            if self.text.startswith(",", position):
                position = self._skip(position + 1)
            elif not self.text.startswith(closing, position):
                raise self.error(f"not valid JSON: a comma or {closing} is expected", child.end)
        return TreeNode(start, at, position + 1, key_markup, children=children, is_list=is_list)
