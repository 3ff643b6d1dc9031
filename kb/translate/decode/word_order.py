"""Whether the order of a translation is in doubt: whether its rivals put the same words another way round."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .ranked import Ranking

_RIVALS = 40
DOUBT = 0.2
"""The share of the probability that must go to translations in another order."""


def inversions(first: Sequence[str], second: Sequence[str]) -> int:
    """How many pairs of words change places. Only words that each side holds once can be told apart."""
    counts = Counter(first), Counter(second)
    places = [second.index(unit) for unit in first if counts[0][unit] == counts[1][unit] == 1 and unit.isalnum()]
    return sum(earlier > later for earlier, later in combinations(places, 2))


def reordered(ranking: Ranking) -> tuple[float, list[int]]:
    """The share of the good translations that order the winner's words otherwise, and their ranks, best first."""
    ranks = ranking.order[:_RIVALS]
    scores = ranking.values[ranks] @ ranking.weights
    chances = np.exp(scores - scores.max())
    best = ranking.units(ranks[0])
    differs = [inversions(best, ranking.units(rank)) > 0 for rank in ranks]
    return float(chances[differs].sum() / chances.sum()), [
        rank for rank, each in zip(ranks, differs, strict=True) if each
    ]


def other_order(ranking: Ranking) -> list[str]:
    """The units of the best translation in another order, if the order is in doubt."""
    share, ranks = reordered(ranking)
    return ranking.units(ranks[0]) if share >= DOUBT else []
