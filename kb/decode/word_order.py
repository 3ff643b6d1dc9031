"""Whether the order of a translation is in doubt: whether its rivals put the same words another way round."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .ranked import Ranking

_RIVALS = 40
_FLATTENING = 0.25
"""Scores are tuned to pick a winner, and are too sure of it to serve as probabilities."""
_DOUBT = 0.25
"""The share of the probability that must go to translations in another order."""


def inversions(first: Sequence[str], second: Sequence[str]) -> int:
    """How many pairs of words change places. Only words that each side holds once can be told apart."""
    counts = Counter(first), Counter(second)
    places = [second.index(unit) for unit in first if counts[0][unit] == counts[1][unit] == 1 and unit.isalnum()]
    return sum(earlier > later for earlier, later in combinations(places, 2))


def other_order(ranking: Ranking) -> list[str]:
    """The units of the best translation in another order, if the order is in doubt."""
    ranks = ranking.order[:_RIVALS]
    scores = ranking.values[ranks] @ ranking.weights
    chances = np.exp(_FLATTENING * (scores - scores.max()))
    best, *_ = candidates = [ranking.units(rank) for rank in ranks]
    # A rival that has moved the final stop is no order that anyone would choose.
    stop = [unit for unit in best[-1:] if not unit.isalnum()]
    reordered = [at for at, units in enumerate(candidates) if inversions(best, units) and stop in ([], units[-1:])]
    if chances[reordered].sum() < _DOUBT * chances.sum():
        return []
    # One with just the same words shows the doubt most plainly.
    return min((candidates[place] for place in reordered), key=lambda units: sorted(units) != sorted(best))
