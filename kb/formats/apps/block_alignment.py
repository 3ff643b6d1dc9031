"""Pairing the blocks of a text with those of its translation, by kind, length and what both must quote."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

# Two blocks whose lengths are this many times off the usual ratio are no more a pair than not.
_LENGTH_TOLERANCE = 3.0
# Short blocks vary more, so this many characters are added to each length.
_LENGTH_SLACK = 15
# How far from the diagonal a pair may be, beyond the difference in the number of blocks.
_BAND = 25
_MAX_CELLS = 2_000_000


class Shape(NamedTuple):
    kind: str
    length: int
    # Addresses, code and numbers.
    landmarks: frozenset[str]


def align_blocks(source: Sequence[Shape], target: Sequence[Shape]) -> list[tuple[int, int]]:
    """The positions of the pairs, in order."""
    if [each.kind for each in source] == [each.kind for each in target]:
        return [(at, at) for at in range(len(source))]
    ratio = _mean_length(target) / _mean_length(source)
    surplus = len(target) - len(source)
    below, above = min(0, surplus) - _BAND, max(0, surplus) + _BAND
    if len(source) * min(len(target), above - below) > _MAX_CELLS:
        return []
    # The best score of the first i and j blocks, and their pairs as a linked list.
    best: dict[int, tuple[float, tuple[object, ...]]] = {}
    nothing = 0.0, ()
    for i, ours in enumerate(source):
        row: dict[int, tuple[float, tuple[object, ...]]] = {}
        for j in range(max(0, i + below), min(len(target), i + above + 1)):
            options = [best.get(j, nothing), row.get(j - 1, nothing)]
            if ours.kind == target[j].kind:
                score, pairs = best.get(j - 1, nothing)
                options.append((score + _likeness(ours, target[j], ratio), (i, j, pairs)))
            row[j] = max(options, key=lambda option: option[0])
        best = row
    found: list[tuple[int, int]] = []
    chain: Any = best.get(len(target) - 1, nothing)[1]
    while chain:
        found.append(chain[:2])
        chain = chain[2]
    return found[::-1]


def _mean_length(shapes: Sequence[Shape]) -> float:
    return (sum(each.length for each in shapes) + 1) / (sum(each.length > 0 for each in shapes) + 1)


def _likeness(source: Shape, target: Shape, ratio: float) -> float:
    stretch = (target.length / ratio + _LENGTH_SLACK) / (source.length + _LENGTH_SLACK)
    either = source.landmarks | target.landmarks
    shared = len(source.landmarks & target.landmarks) / len(either) if either else 0
    return 1 - abs(math.log(stretch, _LENGTH_TOLERANCE)) + shared
