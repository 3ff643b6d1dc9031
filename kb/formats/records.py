"""What the readers take and give."""

import functools
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import UTC, datetime
from typing import TypeVar

import regex

from ..errors import InputError
from ..message.model import padded as padded

Item = TypeVar("Item")

MAX_CHARACTERS = 200_000
MAX_WORDS = 300

UNTRANSLATED = "no translation"
NO_SOURCE = "no source text"
FOR_REVIEW = "marked for review"
DAMAGED = "a character that is not text"

# A non-character, which a reader puts where the file had something that it cannot hold.
DAMAGE_MARK = "\ufdd0"
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
SURROGATE = re.compile("[\ud800-\udfff]")

_UNSPACED = regex.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]")
_TOKEN = re.compile(r"[^\W_]+|\S")
_TOKENS_OF_A_WORD = 5
_NOT_TEXT = re.compile(f"[\0\ud800-\udfff{DAMAGE_MARK}]")


class NoPairs(InputError):
    """A file that can be read but has nothing to learn from."""


@dataclass(frozen=True, slots=True)
class Pair:
    """A text and its translation. `unit` is its stable id within `file`, where the format has one."""

    source: str
    target: str
    file: str
    line: int
    unit: str | None = None
    context: str | None = None
    plural: str | None = None
    """The CLDR category of a plural's form."""
    date: str | None = None
    """When it was last changed, as `timestamp` writes it."""
    verbatim: str | None = None
    """The translation as its unit has it, if trimming and composing lost something that the source does not show."""


@dataclass(frozen=True, slots=True)
class Skipped:
    """Something that gave no pair. Reasons are fixed phrases, so they can be counted."""

    file: str
    line: int
    reason: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: skipped, {self.reason}"


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for what is otherwise found in the file. A column is a name, or a number from 1."""

    source: str | None = None
    target: str | None = None
    _: KW_ONLY
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    source_column: int | str | None = None
    target_column: int | str | None = None
    quoted: bool | None = None
    known_pairs: tuple[tuple[str, str], ...] = ()
    """Sources with their translations, as a page had them earlier. They anchor the pairing of blocks without keys."""
    known_words: Callable[[Collection[str]], Mapping[str, Collection[str]]] | None = field(default=None, compare=False)
    """Gives the translations of some words in lower case, for the same pairing."""


@dataclass
class Corpus:
    """The pairs of some files. `source` and `target` are the languages that the files name, if any."""

    pairs: list[Pair] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    source: str | None = None
    target: str | None = None

    def add(
        self,
        source: str,
        target: str,
        file: str,
        line: int,
        unit: str | None = None,
        *,
        context: str | None = None,
        plural: str | None = None,
        date: str | None = None,
    ) -> None:
        """Keep a pair, trimmed and composed, or record why it is of no use."""
        texts = tidy(source), tidy(target)
        if reason := _fault(*texts):
            self.skip(file, line, reason)
        else:
            verbatim = target if unit is not None and target != padded(texts[1], source) else None
            self.pairs.append(Pair(*texts, file, line, unit, context or None, plural, date, verbatim))

    def skip(self, file: str, line: int, reason: str) -> None:
        self.skipped.append(Skipped(file, line, reason))

    def extend(self, other: "Corpus") -> None:
        self.pairs += other.pairs
        self.skipped += other.skipped
        self.notices += other.notices
        self.source = self.source or other.source
        self.target = self.target or other.target


@dataclass(frozen=True)
class Writer:
    """How a format holds examples. `write` takes the pairs and the two languages."""

    write: Callable[[Sequence[Pair], str, str], bytes]
    # Why the format cannot hold a pair, if it cannot.
    obstacle: Callable[[tuple[str, str]], str | None]
    max_rows: int | None = None


def xml_obstacle(pair: tuple[str, str]) -> str | None:
    return "a control character, which XML cannot hold" if any(map(NOT_XML.search, pair)) else None


def spread(items: list[Item]) -> list[Item]:
    """Some hundreds of the items, from all over the list."""
    return items[:: len(items) // 300 + 1]


def drain(items: list[Item]) -> Iterator[Item]:
    """Empty a list in order, so that a large file is never held in two forms at once."""
    items.reverse()
    while items:
        yield items.pop()


def tidy(text: str) -> str:
    """Trim a text and compose its accents. Joined files leave byte-order marks at the start of lines."""
    return unicodedata.normalize("NFC", text.strip().lstrip("\ufeff").strip())


@functools.lru_cache(maxsize=1024)
def timestamp(text: str | None) -> str | None:
    """A date of TMX, XLIFF or gettext as ISO 8601 in UTC, which sorts as text. None for what is no date."""
    try:
        moment = datetime.fromisoformat(re.sub(r" (?=[-+]\d{4}$)", "", (text or "").strip()))
        return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC).isoformat(timespec="seconds")[:19] + "Z"
    except (ValueError, OverflowError):
        return None


def _fault(source: str, target: str) -> str | None:
    if len(source) + len(target) >= MAX_CHARACTERS:
        return f"{MAX_CHARACTERS:,} characters or more"
    if not source:
        return NO_SOURCE
    if not target:
        return UNTRANSLATED
    if _NOT_TEXT.search(source) or _NOT_TEXT.search(target):
        return DAMAGED
    if _has_too_many_words(source) or _has_too_many_words(target):
        return f"over {MAX_WORDS} words"
    return None


def _has_too_many_words(text: str) -> bool:
    if len(text) <= MAX_WORDS:
        return False
    spaced, unspaced = _UNSPACED.subn(" ", text)
    words = sum(any(map(str.isalnum, word)) for word in spaced.split()) + unspaced // 2
    # Linking takes memory for each two tokens, and `a,b,c` is five of them.
    return max(words, len(_TOKEN.findall(spaced)) // _TOKENS_OF_A_WORD) > MAX_WORDS
