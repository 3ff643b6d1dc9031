"""Where the sentences of a paragraph end."""

from collections.abc import Sequence
from itertools import accumulate

from ..sentence import CLOSE, OPEN, Span

Token = tuple[int, str, str]
"""Its first character's position, its text, and its kind if it is a placeholder."""

_STOPS = frozenset(".!?؟।۔։።")
_WIDE_STOPS = frozenset("。！？｡")
_BRACKETS = dict(zip("([“«（「『【„", ")]”»）」』】“", strict=True)) | {'"': '"', "**": "**", OPEN: CLOSE}
_TRAILING = _STOPS | _WIDE_STOPS | {*_BRACKETS.values(), "'", "’"}


def sentence_ranges(text: str, tokens: Sequence[Token]) -> list[Span]:
    """Character ranges, without the space between them. Brackets, quotations and paired tags stay whole."""
    marks = [kind or word for _, word, kind in tokens]
    enclosed = _enclosed(marks)
    ranges: list[Span] = []
    first, stop = 0, ""
    for position, (start, word, _) in enumerate(tokens):
        end = start + len(word)
        if word in _STOPS or word in _WIDE_STOPS:
            stop = "" if word == "." and _is_label(tokens, first, position) else word
        elif marks[position] not in _TRAILING or (word in "“”」』" and stop in _WIDE_STOPS):
            stop = ""  # in Chinese and Japanese a sentence often goes on after a quotation
        if position + 1 < len(tokens):
            next_start, next_word, _ = tokens[position + 1]
            gap = text[end:next_start]
            if stop in _WIDE_STOPS:
                ends = bool(gap) or marks[position + 1] not in _TRAILING or next_word == "“"
            else:
                ends = bool(stop and gap) and not next_word[0].islower() and next_word not in _STOPS
            if enclosed[position] or not (ends or "\n" in gap):
                continue
        ranges.append((tokens[first][0], end))
        first, stop = position + 1, ""
    return ranges


def _is_label(tokens: Sequence[Token], first: int, stop: int) -> bool:
    """Whether the full stop follows an initial, or the number of an item in a list."""
    word = tokens[stop - 1][1] if stop > first else ""
    is_initial = len(word) == 1 and word.isupper() and word != "I"
    return is_initial or (stop == first + 1 and word.isdigit())


def _enclosed(marks: Sequence[str]) -> list[bool]:
    """Whether the gap after each token lies inside a pair of marks."""
    changes = [0] * len(marks)
    unclosed: dict[str, list[int]] = {closer: [] for closer in _BRACKETS.values()}
    for position, mark in enumerate(marks):
        if unclosed.get(mark):
            changes[unclosed[mark].pop()] += 1
            changes[position] -= 1
        elif mark in _BRACKETS:
            unclosed[_BRACKETS[mark]].append(position)
    return [depth > 0 for depth in accumulate(changes)]
