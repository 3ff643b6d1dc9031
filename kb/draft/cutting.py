"""Cuts an aligned draft into its smallest pieces, which together give it back word for word.

Every word on both sides is given a link first, so that no piece can leave a word out. The pieces then form one tree,
the decomposition of Zhang, Gildea and Chiang.
"""

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..analysis.example import Link
from ..analysis.sentence import Span


class Cut(NamedTuple):
    """A span of the source with its image in the draft, and the same for each of its slots."""

    span: Span
    image: Span
    slots: tuple[tuple[Span, Span], ...] = ()

    @property
    def own(self) -> set[int]:
        """The positions of its words."""
        return set(range(*self.span)).difference(*(range(*slot) for slot, _ in self.slots))

    @property
    def is_straight(self) -> bool:
        return all(first[1] < second[1] for first, second in itertools.pairwise(self.slots))


def completed(links: Collection[Link], hosts: tuple[Sequence[bool], Sequence[bool]]) -> set[Link]:
    """Links for every word and unit. `hosts` says which of them an unlinked neighbour would rather join."""
    found = set(links) or {(0, 0)}
    sizes = len(hosts[0]), len(hosts[1])
    # Two that are left over beside the same link most likely translate each other.
    for step in (1, -1):
        for word, unit in sorted(found):
            word, unit = word + step, unit + step
            is_inside = 0 <= word < sizes[0] and 0 <= unit < sizes[1] and hosts[0][word] and hosts[1][unit]
            if is_inside and not any(word == i or unit == j for i, j in found):
                found.add((word, unit))
    found |= {(word, unit) for unit, word in _adopted({(j, i) for i, j in found}, hosts[1])}
    return found | set(_adopted(found, hosts[0]))


def _adopted(links: set[Link], hosts: Sequence[bool]) -> Iterator[Link]:
    """An unlinked position joins the next linked one, as an article does its noun, or else the one before."""
    partners: dict[int, list[int]] = {}
    for position, partner in sorted(links):
        partners.setdefault(position, []).append(partner)
    for position in set(range(len(hosts))) - partners.keys():
        after = min((at for at in partners if at > position), default=None)
        before = max((at for at in partners if at < position), default=None)
        if after is not None and (before is None or hosts[after] or not hosts[before]):
            yield position, partners[after][0]
        elif before is not None:
            yield position, partners[before][-1]


def images(links: Collection[Link], size: int) -> dict[Span, Span]:
    """The image of each span that begins and ends with a linked word, and that no link leads out of."""
    units_of: list[list[int]] = [[] for _ in range(size)]
    counts = [0] * (max((unit for _, unit in links), default=0) + 2)
    for word, unit in links:
        units_of[word].append(unit)
        counts[unit + 1] += 1
    before = list(itertools.accumulate(counts))
    found = {}
    for start in (at for at in range(size) if units_of[at]):
        low, high, inside = len(counts), 0, 0
        for last in (at for at in range(start, size) if units_of[at]):
            low, high = min(low, *units_of[last]), max(high, max(units_of[last]) + 1)
            inside += len(units_of[last])
            if before[high] - before[low] == inside:
                found[start, last + 1] = low, high
    return found


def decompose(span: Span, coupled: dict[Span, Span]) -> Iterator[Cut]:
    """The cut of a span, and those of its slots all the way down. `coupled` are the `images` of completed links."""
    start, end = span
    splits = [at for at in range(start + 1, end) if (start, at) in coupled and (at, end) in coupled]
    parts = list(itertools.pairwise([start, *splits, end])) if splits else list(_largest_inside(span, coupled))
    yield Cut(span, coupled[span], tuple((part, coupled[part]) for part in parts))
    for part in parts:
        yield from decompose(part, coupled)


def _largest_inside(span: Span, coupled: dict[Span, Span]) -> Iterator[Span]:
    position = span[0]
    while position < span[1]:
        inner = ((position, end) for end in range(span[1], position, -1))
        part = next((each for each in inner if each != span and each in coupled), None)
        if part:
            yield part
        position = part[1] if part else position + 1
