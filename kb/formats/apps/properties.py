"""Java's properties files, as `java.util.Properties.load` reads them."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ...charset import Decoded, evident_encoding
from ...message import icu
from ...message.apostrophes import ICU, MESSAGE_FORMAT, Apostrophes
from ..source_file import SourceFile
from ..units import NOTE_START
from .flat import EntryPlace, FlatResource
from .resource import PLAIN, EntryChange, KeyedEntry, Label, Span, Splice, join_surrogates, unicode_escapes

_CONTINUED = r"\\(?:\r\n|\n|\r)[ \t\f]*+"
_SPACE = rf"(?:[ \t\f]|{_CONTINUED})*+"
_LINE = re.compile(
    rf"[ \t\f]*+(?:(?P<comment>[#!][^\r\n]*+)|(?P<key>(?:{_CONTINUED}|\\.|[^\\=: \t\f\r\n])*+)"
    rf"(?P<separator>{_SPACE}[=:]?{_SPACE})(?P<value>(?:{_CONTINUED}|\\.|[^\\\r\n])*+))(?:\r\n|\n|\r|\\?\Z)"
)
_ESCAPE = re.compile(rf"{_CONTINUED}|\\(u.{{0,4}}|.?)")
_LETTERS = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}
_ESCAPED = {character: f"\\{letter}" for letter, character in _LETTERS.items()} | {"\\": "\\\\"}
_NUMBERED_ARGUMENT = re.compile(r"\{\d+[,}]")
_QUOTATION = re.compile(r"''|'[{}#<|≤][^']*+'")
_DOUBLED = re.compile(r"\w''\w")


class Properties(FlatResource):
    @staticmethod
    def decode(file: SourceFile) -> Decoded:
        """UTF-8, or else ISO 8859-1, as Java's resource bundles have it."""
        if not evident_encoding(file.head, file.name, file.options.encoding)[0]:
            try:
                file.data.decode()
            except UnicodeDecodeError:
                return Decoded(file.data.decode("latin-1"), "latin-1")
        return file.decoded

    def read(self) -> Iterator[KeyedEntry]:
        lead: int | None = None
        mark: Span | None = None
        for line in _LINE.finditer(self.text):
            if line["comment"]:
                lead = line.start("comment") if lead is None else lead
                mark = (
                    (line.start("comment"), line.end()) if line["comment"][1:].strip().startswith(NOTE_START) else None
                )
                continue
            if line[0].strip(" \t\f\r\n\\"):
                start = line.start("key")
                mark = mark and (mark[0], start)
                place = EntryPlace(
                    start if lead is None else lead, line.end("value"), {PLAIN: line.span("value")}, mark, line
                )
                key, text = (self._unescape(line[name], start) for name in ("key", "value"))
                yield KeyedEntry(key, start, {PLAIN: text}, place, is_draft=bool(mark))
            lead = mark = None

    def value(self, text: str, source: Any, entry: KeyedEntry, label: Label) -> str:
        return re.sub("^[ =:]", r"\\\g<0>", self._escape(text))

    def markup(self, source: Any, entry: KeyedEntry, change: EntryChange) -> str:
        key = re.sub("[ =:]|^[#!]", r"\\\g<0>", self._escape(entry.key))
        separator = self._separator if source is not self and self._separator else entry.place.node["separator"]
        return f"{key}{separator or '='}{self.value(change.texts[PLAIN], source, entry, PLAIN)}"

    def replacing(self, own: KeyedEntry, source: Any, entry: KeyedEntry, change: EntryChange) -> list[Splice]:
        bare_key = [] if own.place.node["separator"] else [(own.place.end, own.place.end, "=")]
        return bare_key + super().replacing(own, source, entry, change)

    def comment(self, note: str) -> str:
        return f"# {note}"

    def apostrophes(self, entry: KeyedEntry) -> Apostrophes | None:
        """A text with `{0}` goes through MessageFormat, unless a lone apostrophe shows another formatter."""
        text = entry.texts[PLAIN]
        if icu.HEAD.search(text):
            return ICU
        if _NUMBERED_ARGUMENT.search(text):
            return None if "'" in _QUOTATION.sub("", text) else MESSAGE_FORMAT
        return MESSAGE_FORMAT if _DOUBLED.search(text) else None

    def _escape(self, text: str) -> str:
        escaped = "".join(_ESCAPED.get(character, character) for character in text)
        return re.sub(self._needs_escape, lambda found: unicode_escapes(found[0], upper=self._has_capitals), escaped)

    @cached_property
    def _has_capitals(self) -> bool:
        return not re.search(r"\\u[0-9]{0,3}[a-f]", self.text)

    @cached_property
    def _needs_escape(self) -> str:
        """All but ASCII, which any version of Java reads, unless the file shows that it is read as Unicode."""
        if self.text.isascii() and self.encoding == "utf-8":
            return "[^ -~]"
        return r"[\0-\x1f\x7f-\x9f]" if self.encoding.startswith("utf") else r"[^ -~\xa0-\xff]"

    @cached_property
    def _separator(self) -> str | None:
        separators = (entry.place.node["separator"] for entry in self.entries if entry.texts[PLAIN])
        return next((each for each in separators if "\\" not in each), None)

    def _unescape(self, raw: str, offset: int) -> str:
        def character(found: re.Match[str]) -> str:
            escape = found[1] or ""
            if not escape.startswith("u"):
                return _LETTERS.get(escape, escape)
            if not re.fullmatch("u[0-9A-Fa-f]{4}", escape):
                raise self.error("\\u is not followed by four hexadecimal digits", offset, "mend it, or write \\\\u")
            return chr(int(escape[1:], 16))

        return join_surrogates(_ESCAPE.sub(character, raw))
