"""Hu's temporal clustering: neighbours that hold together become a phrase.

The cohesion degree here is Calque's own; the paper's formula could not be recovered. It keeps the paper's
idea of judging a pair by the four-word sequences x a b y in which it stands:

    bond(a, b)     = log(P(a, b) / (P(a) P(b))) / -log P(a, b)          0 by chance, 1 if never apart
    cohesion(a, b) = bond(a, b) - half the mean of max(bond(x, a), bond(b, y))

So a pair is cohesive when its words hold to each other and little to what is around them, however rare it
is. Mutual information, P(a, b) log(P(b | a) / P(b)), mostly favours what is frequent.
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...analysis.sentence import Span
from .corpus import RARE, Flags, Ids, Scores, UnitText

# A term's parts meet e to the power of this many times as often as by chance. Less is asked where a part is
# rare: a name may end in a common word such as "hotel", but "two" and "rooms" should stay free for classes.
MIN_LIFT = 4.5
MIN_LIFT_IF_RARE = 3.5
MIN_SHARE = 0.55
"""How much of the use of its rarer part a term must account for."""
OUTER_WEIGHT = 0.5
MIN_COHESION = 0.3
BEST_BY_INFORMATION = 0.25
"""The share of the possible terms that a round joins when they are ranked by mutual information."""
MAX_TERM_WORDS = 12

MIN_FRAME_FILLERS = 4
MIN_FRAME_SHARE = 0.2
"""How many of a frame's fillers must be members already for the rest to be trusted."""
MAX_FILLER_UNITS = 5
FEW = 10
"""A member with no more uses than this is likely to be of an open class, such as names."""
VERY_FEW = 3

Frame = tuple[int, int]


class Pairs(NamedTuple):
    """The distinct pairs of neighbours in a text. `at[i]` indexes the pair at positions i and i + 1."""

    at: Ids
    uses: Ids
    rarer_uses: Ids
    lift: Scores
    score: Scores


def measure_pairs(labels: Ids, stops: Flags, *, cohesion: bool) -> Pairs:
    """Score each pair by cohesion degree or mutual information. A pair that touches a stop has no uses."""
    singles = np.bincount(labels)
    keys, at, uses = np.unique(labels[:-1] * len(singles) + labels[1:], return_inverse=True, return_counts=True)
    left, right = (singles[side] for side in np.divmod(keys, len(singles)))
    # Half a use is discounted, as a rare pair's count overstates its probability.
    joint = (uses - 0.5) / len(labels)
    lift = np.log(joint * len(labels) ** 2 / (left * right))
    uses[at[stops[:-1] | stops[1:]]] = 0
    score = joint * lift
    if cohesion:
        bond = np.where(uses > 1, np.maximum(lift, 0) / -np.log(joint), 0)
        outer = np.maximum(np.roll(bond[at], 1), np.roll(bond[at], -1))
        score = bond - OUTER_WEIGHT * np.bincount(at, outer) / np.bincount(at)
    return Pairs(at, uses, np.minimum(left, right), lift, score)


def best_positions(pairs: Pairs, allowed: Flags) -> Ids:
    """Where an allowed pair starts that beats the allowed pairs that it overlaps."""
    score = np.where(allowed, pairs.score, -np.inf)[pairs.at]
    return np.flatnonzero((score > np.roll(score, 1)) & (score >= np.roll(score, -1)))


def join_terms(corpus: UnitText, *, cohesion: bool) -> None:
    """Join the pairs that act as one word, such as the parts of a name, so that a class can hold them."""
    pairs = measure_pairs(corpus.units, corpus.stops(), cohesion=cohesion)
    needed_lift = np.where(pairs.rarer_uses <= RARE * len(corpus.units), MIN_LIFT_IF_RARE, MIN_LIFT)
    allowed = (pairs.uses > 1) & (pairs.lift >= needed_lift) & (pairs.uses >= MIN_SHARE * pairs.rarer_uses)
    allowed[pairs.at[:-1][corpus.offsets[2:] - corpus.offsets[:-2] > MAX_TERM_WORDS]] = False
    if allowed.any():
        least = MIN_COHESION if cohesion else np.quantile(pairs.score[allowed], 1 - BEST_BY_INFORMATION)
        starts = best_positions(pairs, allowed & (pairs.score >= least))
        corpus.join((start, start + 2) for start in starts.tolist())


def join_fillers(corpus: UnitText, classes: list[list[int]]) -> set[int]:
    """Join the rare words that stand where members of classes stand, and return the units that they make.

    A name that occurs once has no cohesion to measure, but its frame, the unit on each side, gives it away.
    """
    units, counts = corpus.units.tolist(), corpus.counts()
    frames = _open_frames(corpus, [unit for members in classes for unit in members if counts[unit] <= FEW])
    borders = np.isin(corpus.units, [unit for frame in frames for unit in frame]) | corpus.stops()
    gaps: defaultdict[Frame, list[Span]] = defaultdict(list)
    for before, after in pairwise(np.flatnonzero(borders).tolist()):
        if (frame := (units[before], units[after])) in frames and 0 < after - before - 1 <= MAX_FILLER_UNITS:
            gaps[frame].append((before + 1, after))
    chosen = []
    for frame, spans in gaps.items():
        if frames[frame] >= MIN_FRAME_SHARE * len({tuple(units[start:end]) for start, end in spans}):
            chosen += [(start, end) for start, end in spans if counts[units[start:end]].min() <= VERY_FEW]
    return corpus.join(chosen)


def _open_frames(corpus: UnitText, members: list[int]) -> dict[Frame, int]:
    """The frames that hold several of these members, and how many."""
    units, stops = corpus.units.tolist(), corpus.stops()
    fillers: defaultdict[Frame, set[int]] = defaultdict(set)
    for position in np.flatnonzero(np.isin(corpus.units, members)).tolist():
        if not (stops[position - 1] and stops[position + 1]):
            fillers[units[position - 1], units[position + 1]].add(units[position])
    return {frame: len(found) for frame, found in fillers.items() if len(found) >= MIN_FRAME_FILLERS}
