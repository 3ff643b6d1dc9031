"""Apple's `.strings` files."""

import re
from collections.abc import Iterator
from typing import Any

from ..units import NOTE_START
from .flat import EntryPlace, FlatResource
from .resource import PLAIN, KeyedEntry, Label, join_surrogates

_COMMENT = r"/\*.*?\*/|//[^\r\n]*+"
_GAP = rf"(?:\s++|(?>{_COMMENT}))*+"
_STRING = r""""(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+'|[\w$:./-]++"""
_TRIVIA = re.compile(rf"\s*+({_COMMENT})?", re.DOTALL)
_ENTRY = re.compile(rf"(?P<key>{_STRING}){_GAP}(?:={_GAP}(?P<value>{_STRING}){_GAP})?;", re.DOTALL)
_REMARK = re.compile(r"[ \t]*+(?:/\*[^\r\n]*?\*/|//[^\r\n]*+)(?=[ \t]*+(?:[\r\n]|\Z))")
_ESCAPE = re.compile(r"\\([Uu][0-9A-Fa-f]{1,4}|[0-7]{1,3}|.)", re.DOTALL)
_LETTERS = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_ESCAPED = str.maketrans({"\\": "\\\\", '"': '\\"'} | {sign: f"\\{letter}" for letter, sign in _LETTERS.items()})


class AppleStrings(FlatResource):
    def read(self) -> Iterator[KeyedEntry]:
        at = 0
        comment: re.Match[str] | None = None
        while trivia := _TRIVIA.match(self.text, at):
            at = trivia.end()
            if trivia[1]:
                comment = trivia
                continue
            if at == len(self.text):
                return
            found = _ENTRY.match(self.text, at)
            if not found:
                raise self.error('this is not "key" = "text";', at, "check its quotation marks and its semicolon")
            if comment and self.line(at) > self.line(comment.end()) + 1:
                comment = None
            lead = comment.start(1) if comment else at
            is_draft = bool(comment and comment[1][2:].strip().startswith(NOTE_START))
            # `"Open";` is short for `"Open" = "Open";`.
            span = found.span("value") if found["value"] else (found.end("key"), found.end("key"))
            remark = _REMARK.match(self.text, found.end())
            place = EntryPlace(lead, (remark or found).end(), {PLAIN: span}, (lead, at) if is_draft else None)
            yield KeyedEntry(
                _unquote(found["key"]), at, {PLAIN: _unquote(found["value"] or found["key"])}, place, is_draft
            )
            at, comment = place.end, None

    def value(self, text: str, source: Any, entry: KeyedEntry, label: Label) -> str:
        start, end = (self.find(entry) or entry).place.values[PLAIN]
        return f'{" = " * (start == end)}"{text.translate(_ESCAPED)}"'

    def comment(self, note: str) -> str:
        return f"/* {note} */"


def _unquote(raw: str) -> str:
    return join_surrogates(_ESCAPE.sub(_character, raw[1:-1])) if raw[0] in "\"'" else raw


def _character(found: re.Match[str]) -> str:
    escape = found[1]
    if escape[0] in "01234567":
        return chr(int(escape, 8))
    return chr(int(escape[1:], 16)) if len(escape) > 1 else _LETTERS.get(escape, escape)
