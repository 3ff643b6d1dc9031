"""Fluent's `.ftl` files. A message is an entry, and each of its attributes a part."""

import re
from collections.abc import Iterator
from typing import Any

from fluent.syntax import FluentParser, ast

from ...message.choices import BadMessage
from ...message.fluent import STEP, FluentPatterns, indented, pattern_of
from ...message.syntaxes import ANY
from ..units import NOTE_START
from .flat import EntryPlace, FlatResource
from .resource import EntryChange, KeyedEntry, Label, Splice

# Attributes that a program reads: keys, styles, and the grammar of terms.
_LITERAL = re.compile(r"\.(?:style|keycode|modifiers|id|href|src|url|width|height|(?i:[\w-]*key))")


class Fluent(FlatResource):
    syntax = ("fluent", ANY)
    adds_parts = True

    def read(self) -> Iterator[KeyedEntry]:
        if self.newline == "\r":
            raise self.error("its lines end in CR, which Fluent reads as text", 0, "save it with LF or CRLF")
        try:
            body = FluentParser().parse(self.text).body
        except RecursionError:
            raise self.error("its placeables nest too deep", 0, "flatten them") from None
        for node in body:
            if isinstance(node, ast.Junk):
                cause = node.annotations[0]
                raise self.error(f"not valid Fluent ({cause.message})", cause.span.start if cause.span else 0)
            if isinstance(node, ast.Message | ast.Term):
                yield self._entry(node)

    def value(self, text: str, source: Any, entry: KeyedEntry, label: Label) -> str:
        return indented(text, STEP * (2 if label.part else 1))

    def markup(self, source: Any, entry: KeyedEntry, change: EntryChange) -> str:
        values = {label.part: self.value(text, source, entry, label) for label, text in change.texts.items()}
        return f"{entry.key} ={values.pop('', '')}" + "".join(_attribute(*each) for each in values.items())

    def replacing(self, own: KeyedEntry, source: Any, entry: KeyedEntry, change: EntryChange) -> list[Splice]:
        """An attribute that the message lacks goes at its end."""
        known = {label: text for label, text in change.texts.items() if label in own.place.values}
        added = (
            _attribute(label.part, self.value(text, source, entry, label))
            for label, text in change.texts.items()
            if label not in known
        )
        splices = super().replacing(own, source, entry, EntryChange(known, change.note))
        return [*splices, (own.place.end, own.place.end, "".join(added))]

    def comment(self, note: str) -> str:
        return f"# {note}"

    def can_hold(self, text: str, entry: KeyedEntry, label: Label) -> bool:
        try:
            FluentPatterns().parse(text)
        except BadMessage:
            return False
        return True

    def after(self, entry: KeyedEntry) -> int:
        return self.line_end(entry.place.end)

    def _entry(self, node: Any) -> KeyedEntry:
        is_term = isinstance(node, ast.Term)
        start = node.id.span.start - is_term
        mark = None
        if node.comment and node.comment.content.rpartition("\n")[2].startswith(NOTE_START):
            mark = self.line_start(start - 1), start
        place = EntryPlace(node.span.start, start, mark=mark)
        texts = {}
        for part, owner in [("", node), *((f".{each.id.name}", each) for each in node.attributes)]:
            after_sign = self.text.index("=", owner.id.span.end) + 1
            end = owner.value.span.end if owner.value else after_sign
            place.end = after_sign + len(self.text[after_sign:end].rstrip(" \r\n"))
            place.values[Label(part)] = after_sign, place.end
            if owner.value:
                try:
                    texts[Label(part)] = FluentPatterns().format(pattern_of(owner.value, 0))
                except BadMessage as error:
                    raise self.error(str(error), start, "flatten them") from None
        literal = frozenset(label.part for label in texts if label.part and (is_term or _LITERAL.fullmatch(label.part)))
        return KeyedEntry("-" * is_term + node.id.name, start, texts, place, bool(mark), literal_parts=literal)


def _attribute(part: str, value: str) -> str:
    return f"\n{STEP}{part} ={value}"
