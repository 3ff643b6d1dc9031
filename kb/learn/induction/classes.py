"""Hu's spatial clustering: units with like contexts become a class.

The paper's distance sums the symmetric Kullback-Leibler divergences of the neighbours at each offset. Here
each side's sum is scaled by its greatest possible value, so that one limit suits any word and any corpus.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from .corpus import RARE, Ids, Scores, UnitText, is_whole

MAX_MEMBERS = 36
MAX_CANDIDATES = 4000
"""Bounds time and memory, as every two candidates are compared."""
MAX_DISTANCE = 0.66
STRICTNESS = 0.08
"""Added to a distance for each tenfold of uses, as frequent words share some neighbours by chance."""
SMOOTHING = 0.5
"""The share of each distribution that is taken from the corpus as a whole."""
ALIKE_ON_ONE_SIDE = 0.15
"""Below this likeness on either side, the other side counts for less and less."""
ENDING_WEIGHT = 1.0
"""How much nearer a shared ending brings two units: a hotel's name has the same neighbours as a museum's."""
ALIKE = 0.2
"""Below this likeness of contexts, a shared ending counts for less and less."""


class _Observations(NamedTuple):
    """Candidates' rows, what was seen with each, and how often each such thing is seen anywhere."""

    rows: Ids
    seen: Ids
    background: Ids


def find_classes(
    corpus: UnitText, earlier: list[list[int]], rare: set[int], *, extended_context: bool
) -> list[list[int]]:
    """Group the units afresh, most frequent member first, so that no early mistake is kept.

    Neighbours count both as themselves and as their `earlier` class. Units seen once must be in `rare`.
    """
    counts = corpus.counts()
    present = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    known = (unit for unit in present if counts[unit] > 1 or unit in rare)
    candidates = [unit for unit in known if is_whole("".join(corpus.spellings[unit]))][:MAX_CANDIDATES]
    if len(candidates) < 2:
        return []
    views = corpus.labels([], kinds=True), corpus.labels(earlier, kinds=True)
    sides = ((-1, -2), (1, 2)) if extended_context else ((-1,), (1,))
    left, right = (_likeness(_contexts(corpus, candidates, views, offsets), len(candidates)) for offsets in sides)
    # One side alone proves little: any two words may end a sentence.
    likeness = (left + right) / 2 * np.minimum(1, np.minimum(left, right) / ALIKE_ON_ONE_SIDE)
    if not corpus.language.spaced:
        same_ending = _likeness([_endings(corpus, candidates)], len(candidates))
        likeness += ENDING_WEIGHT * same_ending * np.minimum(1, likeness / ALIKE)
    strictness = (STRICTNESS * np.log10(counts[candidates])).astype(np.float32)
    distance = 1 - likeness + np.add.outer(strictness, strictness) / 2
    np.fill_diagonal(distance, np.inf)
    classes: dict[int, list[int]] = {}
    for unit, group in zip(candidates, _agglomerate(distance, MAX_DISTANCE, MAX_MEMBERS).tolist(), strict=True):
        classes.setdefault(group, []).append(unit)
    return [members for members in classes.values() if len(members) > 1]


def _contexts(
    corpus: UnitText, candidates: list[int], views: Iterable[Ids], offsets: Sequence[int]
) -> Iterator[_Observations]:
    row_of = np.full(len(corpus.spellings), -1)
    row_of[candidates] = np.arange(len(candidates))
    positions = np.flatnonzero(row_of[corpus.units] >= 0)
    rows = row_of[corpus.units[positions]]
    for labels in views:
        for offset in offsets:
            yield _Observations(rows, labels[positions + offset], np.bincount(labels))


def _endings(corpus: UnitText, candidates: list[int]) -> _Observations:
    """The last word and last character of each rare unit, which in Chinese or Japanese name its kind."""
    counts = corpus.counts()
    ids: dict[tuple[int, str], int] = {}
    seen = []
    for unit in candidates:
        word = corpus.spellings[unit][-1]
        # A frequent word's contexts say enough, so its endings are made to match no other's.
        owner = 0 if counts[unit] <= RARE * len(corpus.units) else unit
        seen += [ids.setdefault((owner, ending), len(ids)) for ending in (word, " " + word[-1])]
    return _Observations(np.arange(len(seen)) // 2, np.array(seen), np.bincount(seen))


def _likeness(distributions: Iterable[_Observations], size: int) -> NDArray[np.float32]:
    columns = []
    for rows, seen, background in distributions:
        cells, counts = np.unique(seen * size + rows, return_counts=True)
        column, row = np.divmod(cells, size)
        share = counts / np.bincount(rows)[row]
        lift = np.log1p((1 - SMOOTHING) * share / (SMOOTHING * background[column] / background.sum()))
        columns.append((np.diff(column, prepend=-1) != 0, row, share, lift))
    opens, row, share, lift = map(np.concatenate, zip(*columns, strict=True))
    return _compare_rows(np.append(np.flatnonzero(opens), len(row)), row, share, lift, size)


@kernel
def _compare_rows(bounds: Ids, row: Ids, share: Scores, lift: Scores, size: int) -> NDArray[np.float32]:
    """How far the divergence of every two rows falls short of its value were no neighbour shared: 0 to 1.

    With p = (1 - s)·share + s·background and lift = log(p / (s·background)), the symmetric divergence is
    (1 - s) Σ (share_i - share_j)(lift_i - lift_j). Share and lift are zero on an unseen neighbour, so the
    cross terms need only the rows that have it, which `bounds` delimits.
    """
    matrix = np.zeros((size, size), dtype=np.float32)
    apart = np.zeros(size)
    for column in range(len(bounds) - 1):
        for i in range(bounds[column], bounds[column + 1]):
            apart[row[i]] += share[i] * lift[i]
            for j in range(bounds[column], i):
                matrix[row[i], row[j]] += share[i] * lift[j] + share[j] * lift[i]
    for i in range(size):
        for j in range(i):
            matrix[i, j] = matrix[j, i] = matrix[i, j] / (apart[i] + apart[j])
    return matrix


@kernel
def _agglomerate(distance: NDArray[np.float32], limit: float, max_members: int) -> Ids:
    """Merge the two closest groups, by their members' mean distance, until none is within `limit`.

    Returns each row's group. A row's nearest group is looked for again only when that row comes first,
    which is sound because a mean of two distances is never below the lesser.
    """
    size = len(distance)
    group = np.arange(size)
    members = np.ones(size, dtype=np.int64)
    at_least = np.full(size, -1.0)
    while True:
        a = int(at_least.argmin())
        if at_least[a] > limit:
            return group
        b, nearest = a, np.inf
        for other in range(size):
            if distance[a, other] < nearest and 0 < members[other] <= max_members - members[a]:
                b, nearest = other, distance[a, other]
        if nearest > at_least[a]:
            at_least[a] = nearest
            continue
        for other in range(size):
            if members[other]:
                total = members[a] * distance[a, other] + members[b] * distance[b, other]
                distance[a, other] = distance[other, a] = total / (members[a] + members[b])
            if group[other] == b:
                group[other] = a
        members[a] += members[b]
        members[b], at_least[b] = 0, np.inf
