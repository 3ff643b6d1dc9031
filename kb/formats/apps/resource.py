"""What every format's module gives: a file as entries, and that file's text with some entries changed."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ...charset import Decoded
from ...errors import InputError
from ...message import Message
from ...message.apostrophes import Apostrophes
from ...message.syntaxes import ANY, UNESCAPED
from ..records import ReadOptions
from ..source_file import SourceFile

MAX_DEPTH = 100
LINE_BREAK = re.compile(r"\r\n|\n|\r")

Span = tuple[int, int]
Splice = tuple[int, int, str]


class Label(NamedTuple):
    """Which string of an entry is meant: `part` names an item or an attribute, and `form` a plural category."""

    part: str = ""
    form: str = ""


PLAIN = Label()
NOT_TRANSLATED = "__STRING_NOT_TRANSLATED__"
"""What i18next-scanner writes for a string that has no translation."""


@dataclass(eq=False)
class KeyedEntry:
    """What a file keeps under one key. It is written whole or not at all."""

    key: str
    start: int
    texts: dict[Label, str]
    # Whatever the format needs in order to write the entry.
    place: Any = None
    is_draft: bool = False
    # The strings of a draft that are marked as finished.
    approved: frozenset[Label] = frozenset()
    is_ordinal: bool = False
    # Parts that are not prose, such as access keys. They are copied unless the base has learned this very part.
    literal_parts: frozenset[str] = frozenset()
    # Words that a translation must keep.
    locked: tuple[str, ...] = field(default=(), kw_only=True)
    # How a source's strings were escaped in their file, and how their translations will be.
    apostrophes: Apostrophes | None = field(default=None, kw_only=True)
    # Tells entries apart where the key alone does not.
    identity: str = field(default="", kw_only=True)
    # What its pairs are stored as, where many entries have one key.
    name: str | None = field(default=None, kw_only=True)

    def forms(self, part: str) -> dict[str, str]:
        return self.parts.get(part, {})

    @cached_property
    def parts(self) -> dict[str, dict[str, str]]:
        return by_part(self.texts)


class EntryChange(NamedTuple):
    """New strings for an entry. With a note they are a draft; without one, any mark of a draft is removed."""

    texts: dict[Label, str]
    note: str | None


# By the entries of the source.
Changes = dict[KeyedEntry, EntryChange]


class Resource(ABC):
    """One language of one file. `entries` leaves out what is not to be translated."""

    # Whether a draft can be told from a translation in the file itself.
    marks_drafts = True
    # Whether the mark is on each string, and not on a whole entry.
    marks_each_string = False
    # Whether an entry is found by a key, and not by its place among the others.
    has_keys = True
    # Whether a source file holds its translations too.
    is_bilingual = False
    # Whether `zero` is used for the number 0 in any language.
    has_zero = False
    # Whether a missing plural form is a missing string. Elsewhere the application falls back on `other`.
    needs_every_form = False
    # Whether the application looks for `one` in any language, unless it is given the language's rules.
    needs_one = False
    # Whether an existing entry can take a part that it lacks.
    adds_parts = False
    # The syntaxes of placeholders and choices that the format declares.
    syntax: tuple[str, ...] = (ANY,)

    def __init__(
        self,
        text: str,
        name: str,
        language: str,
        *,
        is_source: bool,
        encoding: str = "utf-8",
        options: ReadOptions | None = None,
    ) -> None:
        self.options = options or ReadOptions()
        self.notices: list[str] = []
        self.text, self.name, self.language, self.is_source, self.encoding = text, name, language, is_source, encoding
        self.newline = found[0] if (found := LINE_BREAK.search(text)) else "\n"
        # The language that the file says it is in.
        self.declared: str | None = None
        self.entries = list(self.read())
        for entry in self.entries if is_source else ():
            entry.apostrophes = self.apostrophes(entry)
            entry.texts = unescaped(entry.texts, entry.apostrophes)

    @staticmethod
    def decode(file: SourceFile) -> Decoded:
        return file.decoded

    @abstractmethod
    def read(self) -> Iterator[KeyedEntry]:
        """Parse the text, or raise an InputError."""

    @abstractmethod
    def create(self, changes: Changes, locale: str) -> str:
        """The text of a new file for `locale`, in the style of this source."""

    @abstractmethod
    def update(self, source: "Resource", changes: Changes) -> str:
        """This target's text with the changes. Every other character stays."""

    def pair_with(self, source: "Resource") -> None:  # noqa: B027
        """Get ready to `find` the entries of a source."""

    def find(self, entry: KeyedEntry) -> KeyedEntry | None:
        """This target's counterpart of a source's entry."""
        return self._by_key.get((entry.key, entry.identity))

    def current_entries(self) -> list[KeyedEntry]:
        """The entries, less any that a later one with its key overrides."""
        return [entry for entry in self.entries if self._by_key[entry.key, entry.identity] is entry]

    def languages(self) -> list[str]:
        """The languages that a bilingual file holds, its source first."""
        return []

    def comments(self, entry: KeyedEntry) -> list[str]:
        """What the file says about an entry, for its translator."""
        return []

    def plural_forms(self, entry: KeyedEntry, language: str) -> tuple[str, ...] | None:
        """The categories that a translation of the entry has, where those are not CLDR's."""
        return None

    def apostrophes(self, entry: KeyedEntry) -> Apostrophes | None:
        """How the application's formatter reads an entry's apostrophes, if it takes them for escapes."""
        return None

    def message(self, entry: KeyedEntry, text: str) -> Message:
        """One of a source's strings, with what the format says of its syntax."""
        syntax = (*self.syntax, UNESCAPED) if entry.apostrophes else self.syntax
        return Message(text, syntax=syntax, locked=entry.locked)

    def can_hold(self, text: str, entry: KeyedEntry, label: Label) -> bool:
        """Whether a text can be written as a translation of this source's entry."""
        return True

    def line(self, offset: int) -> int:
        return bisect_left(self._line_ends, offset) + 1

    def error(self, problem: str, offset: int, remedy: str = "mend the line") -> InputError:
        return InputError(f"{problem}; {remedy}", self.name, self.line(offset))

    def line_start(self, offset: int) -> int:
        line = self.line(offset)
        return self._line_ends[line - 2] + 1 if line > 1 else 0

    def line_end(self, offset: int) -> int:
        """Where the line break at or after an offset starts."""
        found = LINE_BREAK.search(self.text, offset)
        return found.start() if found else len(self.text)

    def indentation(self, offset: int) -> str | None:
        """The white space before an offset, if nothing else is before it on its line."""
        start = offset
        while start and self.text[start - 1] in " \t":
            start -= 1
        return self.text[start:offset] if not start or self.text[start - 1] in "\r\n" else None

    def removal(self, start: int, end: int) -> Splice:
        """Remove a span, and its lines if it has them to itself."""
        line_end = self.line_end(end)
        if self.indentation(start) is None or self.text[end:line_end].strip():
            return start, end, ""
        return self.line_start(start), min(line_end + len(self.newline), len(self.text)), ""

    def spliced(self, splices: Iterable[Splice]) -> str:
        """The text with some spans replaced. New lines end as the file's do."""
        return splice(self.text, ((start, end, LINE_BREAK.sub(self.newline, new)) for start, end, new in splices))

    @cached_property
    def _by_key(self) -> dict[tuple[str, str], KeyedEntry]:
        return {(entry.key, entry.identity): entry for entry in self.entries}

    @cached_property
    def _line_ends(self) -> list[int]:
        return [found.end() - 1 for found in LINE_BREAK.finditer(self.text)]


def unescaped(texts: dict[Label, str], apostrophes: Apostrophes | None) -> dict[Label, str]:
    return {label: apostrophes.undo(text) for label, text in texts.items()} if apostrophes else texts


def by_part(texts: dict[Label, str]) -> dict[str, dict[str, str]]:
    parts: dict[str, dict[str, str]] = {}
    for label, text in texts.items():
        parts.setdefault(label.part, {})[label.form] = text
    return parts


def unit_name(entry: KeyedEntry, label: Label) -> str:
    """What a string is stored as, so that a later translation of it replaces this one."""
    return (entry.name or entry.key) + label.part + (label.form and f"[{label.form}]")


def splice(text: str, splices: Iterable[Splice], start: int = 0, end: int | None = None) -> str:
    """A stretch of a text with some spans replaced. Insertions at one place keep their order."""
    pieces = []
    for first, last, new in sorted(splices, key=lambda each: each[:2]):
        pieces += [text[start:first], new]
        start = max(start, last)
    return "".join(pieces) + text[start:end]


def unicode_escapes(text: str, prefix: str = "\\u", upper: bool = False) -> str:
    """A text as escapes of its UTF-16 code units."""
    digits = text.encode("utf-16-be", "surrogatepass").hex()
    return "".join(prefix + (digits.upper() if upper else digits)[at : at + 4] for at in range(0, len(digits), 4))


def join_surrogates(text: str) -> str:
    """Join the halves that escapes of UTF-16 code units leave."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
