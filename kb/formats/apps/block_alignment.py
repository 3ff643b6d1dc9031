"""How probable each pairing of two lists of blocks is, over all the ways to align them in order.

It is a pair hidden Markov model: a step pairs two blocks, pairs two with one, or passes over a block of either side.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

MAX_CELLS = 1_000_000
IMPOSSIBLE = -math.inf

# How far from the diagonal a pair may be, beyond the difference in the number of blocks.
_BAND = 25
# How far a second alignment may stray from any path that the first found possible.
_MARGIN = 3
# Blocks go missing in runs, so one gap makes the next likelier.
_GAP_GOES_ON = 0.25
_JOINS_A_GAP = 0.15
_NEGLIGIBLE = 1e-4

Odds = Callable[[Sequence[int], Sequence[int]], float]
_Cell = tuple[int, int]


class BlockAlignment(NamedTuple):
    pairs: dict[tuple[int, int], float]
    """The probability that two blocks are a pair."""
    absent: dict[int, float]
    """The probability that the other side has nothing of a source block."""
    leads: set[int]
    """By how many blocks the target may be ahead of the source, anywhere."""


def align_blocks(
    sources: Sequence[int], targets: Sequence[int], odds: Odds, gap: float, rough: BlockAlignment | None = None
) -> BlockAlignment | None:
    """`odds` scores one or two blocks of each side, and `gap` is the chance of a gap. None if there are too many.

    A first alignment searches widely, and joins no blocks. One that is given it as `rough` stays near it.
    """
    surplus = len(targets) - len(sources)
    below, above = min(0, surplus) - _BAND, max(0, surplus) + _BAND
    if rough:
        below, above = min(rough.leads) - _MARGIN, max(rough.leads) + _MARGIN
    if len(sources) * min(len(targets), above - below) > MAX_CELLS:
        return None
    cells = [
        (i, j) for i in range(len(sources) + 1) for j in range(max(0, i + below), min(len(targets), i + above) + 1)
    ]
    joined = gap * _JOINS_A_GAP
    # The logs of a step's chance after a pair and after a gap, by how many blocks it takes of each side.
    chances = {
        (1, 1): (math.log(1 - 2 * gap - 2 * joined), math.log(1 - 2 * _GAP_GOES_ON - 2 * joined)),
        **dict.fromkeys([(1, 0), (0, 1)], (math.log(gap), math.log(_GAP_GOES_ON))),
        **dict.fromkeys([(2, 1), (1, 2)] if rough else [], (math.log(joined),) * 2),
    }
    scores: dict[_Cell, list[float]] = {}

    def steps(i: int, j: int) -> Iterator[tuple[_Cell, int, float, float]]:
        """Where each step leads, whether it is a gap, and its weight after a pair and after a gap."""
        if (i, j) not in scores:
            scores[i, j] = [
                IMPOSSIBLE
                if i + down > len(sources) or j + across > len(targets) or not below <= j + across - i - down <= above
                else down and across and odds(sources[i : i + down], targets[j : j + across])
                for down, across in chances
            ]
        for ((down, across), (after_pair, after_gap)), score in zip(chances.items(), scores[i, j], strict=True):
            if score > IMPOSSIBLE:
                yield (i + down, j + across), not (down and across), after_pair + score, after_gap + score

    # From each cell to the end, having come by a pair or by a gap.
    onward = {cells[-1]: (0.0, 0.0)}
    for cell in reversed(cells[:-1]):
        ways = [(pair + onward[to][is_gap], gap + onward[to][is_gap]) for to, is_gap, pair, gap in steps(*cell)]
        onward[cell] = _log_sum([way[0] for way in ways]), _log_sum([way[1] for way in ways])

    alignment = BlockAlignment({}, dict.fromkeys(sources, 0.0), {0, surplus})
    reached: defaultdict[_Cell, list[float]] = defaultdict(lambda: [0.0, 0.0], {(0, 0): [1.0, 0.0]})
    for i, j in cells:
        came = reached.pop((i, j), ())
        for to, is_gap, *weights in steps(i, j) if sum(came) > _NEGLIGIBLE**2 else ():
            ratios = (weight + onward[to][is_gap] - whole for weight, whole in zip(weights, onward[i, j], strict=True))
            chance = sum(share * math.exp(ratio) for share, ratio in zip(came, ratios, strict=True))
            reached[to][is_gap] += chance
            alignment.leads.add(j - i)
            if to == (i + 1, j):
                alignment.absent[sources[i]] += chance
            elif to == (i + 1, j + 1) and chance > _NEGLIGIBLE:
                alignment.pairs[sources[i], targets[j]] = chance
    return alignment


def _log_sum(logs: Sequence[float]) -> float:
    most = max(logs)
    return most + math.log(sum(math.exp(each - most) for each in logs))
