"""Finding what must be copied, not translated."""

import functools
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .syntaxes import (
    CLOSE,
    CODE,
    CONVERSION,
    EMPHASIS,
    FORMAT,
    ISOLATE,
    OPEN,
    ORDERED,
    ROLE,
    SYNTAXES,
    TAG_NAME,
    Syntax,
)

READABLE_ATTRIBUTES = ("alt", "title", "placeholder", "aria-label", "aria-description")
"""Those of an HTML tag that a reader sees, and that are translated."""

_LONGEST_REMEMBERED = 2000
_PLAIN = tuple(each for each in SYNTAXES if each.in_plain_text)
# Trying each pattern at each letter would be slow, and only a word with a sign in it can start one.
_MAY_START = r"(?=[^\sA-Za-z]|(?<![A-Za-z])[A-Za-z]++[^\sA-Za-z])"
_ANY_SIGN = re.compile(rf"[`*|\[\]@{{$%&<\d\x1b/\\=~_]|{ISOLATE}|--|\w\(|(?<![A-Za-z])[.:][A-Za-z]|[wW]{{3}}\.")
_NAMED_TAG = re.compile(rf"[<\[]/?({TAG_NAME})")
MARKUP = re.compile(rf"{ROLE}|`+|[*|]")
_FILLED_IN_ORDER = re.compile(rf"%{CONVERSION}|\{{\}}")
_LAYOUT = re.compile(r"&|\\(?:[nrtN\\]|[uUx][0-9A-Fa-f]+)$|\{\\|\x1b|<(?i:br|hr|wbr|p|li) ?/?>$")


class Placeholder(NamedTuple):
    """A range of characters and its kind."""

    start: int
    end: int
    kind: str


def find_placeholders(text: str, own_patterns: Sequence[str] = ()) -> list[Placeholder]:
    """The placeholders of a text, in order. Tags that pair up are properly nested; the others are FORMAT."""
    if not own_patterns and not _ANY_SIGN.search(text):
        return []
    find = _remembered if len(text) <= _LONGEST_REMEMBERED else _remembered.__wrapped__
    return list(find(text, tuple(own_patterns)))


@functools.lru_cache(1 << 10)
def _remembered(text: str, own_patterns: tuple[str, ...]) -> list[Placeholder]:
    """The placeholders are cached, as cutting one text into words, units and sentences asks for them each time."""
    return paired(text, _matches(text, own_patterns))


def paired(text: str, matches: Iterable[tuple[int, int, str]]) -> list[Placeholder]:
    """The matches of a text's syntaxes, with each tag marked by whether it has a partner."""
    found: list[Placeholder] = []
    unclosed: list[tuple[str, int]] = []
    waiting: Counter[str] = Counter()
    for start, end, kind in matches:
        if kind in (OPEN, CLOSE, EMPHASIS):
            tag = text[start:end]
            name = tag if kind == EMPHASIS else tag_name(tag)
            opens, closes = kind == OPEN and not tag.endswith("/>"), kind == CLOSE
            if kind == EMPHASIS:
                opens, closes = bool(text[end : end + 1].strip()), bool(text[start - 1 : start].strip())
            if closes and waiting[name]:
                inner = None
                while inner != name:
                    inner, opening = unclosed.pop()
                    waiting[inner] -= 1
                found[opening], kind = found[opening]._replace(kind=OPEN), CLOSE
            else:
                if opens:
                    unclosed.append((name, len(found)))
                    waiting[name] += 1
                # Without a partner, only what looks like a tag is more than punctuation.
                kind = FORMAT if tag[0] == "<" or tag.startswith("](") else ""
        elif kind == CODE and text[start] == "<" and _FILLED_IN_ORDER.search(text, start, end):
            kind = ORDERED
        found.append(Placeholder(start, end, kind))
    return [each for each in found if each.kind]


def _matches(text: str, own_patterns: Sequence[str]) -> Iterator[tuple[int, int, str]]:
    """A user's patterns come first, except inside a longer placeholder, such as a tag or an address."""
    spans = deque[tuple[int, int]]()
    if own_patterns:
        from .own_placeholders import own_spans

        spans += own_spans(text, own_patterns)
    position, match = 0, _pattern().search(text)
    while match or spans:
        if spans and spans[0][0] < position:
            spans.popleft()
        elif match and match.start() < position:
            match = _pattern().search(text, position)
        elif match and not (spans and spans[0][0] < match.end() and not _holds(match.span(), spans[0])):
            position = match.end()
            yield *match.span(), syntax_of(match, _PLAIN).kind
        else:
            start, position = spans.popleft()
            yield start, position, FORMAT


def _holds(outer: tuple[int, int], inner: tuple[int, int]) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


@functools.cache
def _pattern() -> re.Pattern[str]:
    return compiled(_PLAIN)


def compiled(syntaxes: Sequence[Syntax]) -> re.Pattern[str]:
    """One pattern for several syntaxes. `syntax_of` tells which of them a match is."""
    kinds = "|".join(f"(?P<s{at}>{each.pattern})" for at, each in enumerate(syntaxes))
    return re.compile(f"{_MAY_START}(?:{kinds})")


def syntax_of(match: re.Match[str], syntaxes: Sequence[Syntax]) -> Syntax:
    return syntaxes[int((match.lastgroup or "")[1:])]


def is_layout(placeholder: str) -> bool:
    """Whether a placeholder stands for no word: an entity, an escape, a colour, or a tag such as <br>."""
    return _LAYOUT.match(placeholder) is not None


def is_inline_markup(unit: str) -> bool:
    """Whether this is markup that reStructuredText only sees when spaces or punctuation surround it."""
    return len(unit) > 2 and unit[-1] in "`*|_" and MARKUP.match(unit) is not None


def tag_name(tag: str) -> str:
    named = _NAMED_TAG.match(tag)
    return named[1].lower() if named else "[" if tag.isascii() or tag[0] == "]" else "isolate"
