"""A user's patterns for placeholders of their own. A base may come from anyone, so none may run away."""

import functools
import math
from collections.abc import Iterator, Sequence

import regex

from ..errors import InputError

MOST_PATTERNS = 50
LONGEST_PATTERN = 200
_MOST_REPEATS = 10_000
"""The product of a pattern's counted repeats, which the compiler writes out."""
_SECONDS = 0.25
_SECONDS_A_CHARACTER = 1e-5
_PROBE_LENGTH = 2000
_PROSE = "Open the file and save it"
_COUNTED = regex.compile(r"\{([^{}]*)")


def check(pattern: str) -> None:
    """Refuse a pattern that is broken, that takes plain words, or that is slow on texts made of its own letters."""
    compiled = _compiled(pattern)
    try:
        if compiled.fullmatch("", timeout=_SECONDS) or _takes_prose(compiled):
            raise InputError(f"The pattern {pattern!r} matches plain text too. Make it match only the placeholder.")
        letters = dict.fromkeys("a0 " + pattern.replace("\\", ""))
        opening = regex.split(r"(?<!\\)[(\[.]|\\[wdsS]", pattern)[0].replace("\\", "")
        for letter in letters:
            list(compiled.finditer(opening + letter * _PROBE_LENGTH + "\0", timeout=_SECONDS))
    except (TimeoutError, MemoryError):
        raise InputError(
            f"The pattern {pattern!r} takes too long on some texts. Avoid a repeat inside a repeat, as in (a+)+."
        ) from None


def own_spans(text: str, patterns: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The matches of the patterns, in order and without overlaps. The longer of two wins."""
    found: list[tuple[int, int]] = []
    for pattern in patterns:
        try:
            matches = _compiled(pattern).finditer(text, timeout=_SECONDS + _SECONDS_A_CHARACTER * len(text))
            found += [match.span() for match in matches if match[0].strip()]
        except (TimeoutError, MemoryError, InputError):
            raise InputError(
                f"The base's placeholder pattern {pattern!r} is broken or takes too long. "
                "Take it out with `calque placeholders remove`."
            ) from None
    position = 0
    for start, end in sorted(found, key=lambda span: (span[0], -span[1])):
        if start >= position:
            position = end
            yield start + len(text[start:end]) - len(text[start:end].lstrip()), start + len(text[start:end].rstrip())


def _takes_prose(compiled: "regex.Pattern[str]") -> bool:
    return sum(len(match[0]) for match in compiled.finditer(_PROSE, timeout=_SECONDS)) > len(_PROSE) // 2


@functools.lru_cache(4 * MOST_PATTERNS)
def _compiled(pattern: str) -> "regex.Pattern[str]":
    if len(pattern) > LONGEST_PATTERN:
        raise InputError(f"A pattern may have {LONGEST_PATTERN} characters. Add several shorter ones.")
    # In verbose mode, spaces and comments could hide a count.
    counts = [regex.findall(r"[0-9]+", "".join(inside.split())) for inside in _COUNTED.findall(pattern)]
    if math.prod(max([1, *map(int, each)]) for each in counts) > _MOST_REPEATS or regex.search(r"\(\?\w*x", pattern):
        raise InputError(f"The pattern {pattern!r} has too large counts, or is verbose. Use + or * for long repeats.")
    try:
        return regex.compile(pattern)
    except (regex.error, RecursionError, ValueError, KeyError) as error:
        raise InputError(f"{pattern!r} is not a regular expression: {error}.") from None
