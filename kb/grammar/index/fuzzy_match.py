"""How like the sentence each example is: the share of their words that they have in common, rare words
counting for more."""

from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from .corpus_index import BOUNDARY, SuffixArray

CLOSEST, CLOSEST_BACKGROUND = 24, 16
"""How many are kept of the user's own examples, and of background pairs, which so never crowd those out."""
_COMMON = 1000
"""A word with more occurrences than this does not bring examples into the running."""
ORDINARY_SIMILARITY = 0.3
"""An example this similar counts as one."""
_SHARPNESS = 10
"""How fast one of the closest examples gains on the others as it grows more similar."""
_SHORT_EXAMPLE = 0.7
"""An example is hoped to weigh no more than this share of the sentence."""


class FuzzyMatches(NamedTuple):
    """The examples that are most like a sentence, best first."""

    examples: np.ndarray
    """Their rows in the index, and -1 where there are too few."""
    similarities: np.ndarray


@inner
def similarity(words: np.ndarray, rarity: np.ndarray, marks: np.ndarray, total: float, start: int) -> float:
    """`marks` is positive for the sentence's lemmas; it notes the last example that held each."""
    shared, own, position = 0.0, 0.0, start
    while words[position].lemma != BOUNDARY:
        lemma = words[position].lemma
        own += rarity[lemma]
        if marks[lemma] > 0 and marks[lemma] != start + 1:
            marks[lemma] = start + 1
            shared += rarity[lemma]
        position += 1
    return 2 * shared / (total + own) + 1e-6


@kernel
def closest_examples(
    words: np.ndarray,
    array: SuffixArray,
    query: np.ndarray,
    ranges: np.ndarray,
    marks: np.ndarray,
    similarities: np.ndarray,
) -> tuple[np.ndarray, float]:
    """Return the rows of the closest examples, best first, and the sentence's own weight."""
    suffixes, examples, rarity = array.suffixes, array.examples, array.rarity
    total = common = 0.0
    votes = np.zeros(len(examples), np.float32)
    voted = np.empty(len(query) * _COMMON, np.int32)
    count = 0
    for position in range(len(query) - 1):
        lemma = query[position].lemma
        total += rarity[lemma] if lemma >= 0 else rarity[BOUNDARY]
        if lemma < 0 or marks[lemma]:
            continue
        marks[lemma] = 1
        low, high = ranges[position, 1, 0], ranges[position, 1, 1]
        common += rarity[lemma] if high - low > _COMMON else 0.0
        for row in range(low, high if high - low <= _COMMON else low):
            example = suffixes[row].example
            if votes[example] == 0:
                voted[count] = example
                count += 1
            votes[example] += rarity[lemma]
    own, others = np.full(CLOSEST, -1, np.int32), np.full(CLOSEST_BACKGROUND, -1, np.int32)
    for example in voted[:count]:
        best = others if examples[example].background else own
        # A hopeful guess, as if it were short and had half of the common words, which are not in the vote.
        hope = (2 * votes[example] + common) / (total + max(votes[example], _SHORT_EXAMPLE * total))
        if best[-1] >= 0 and hope < similarities[best[-1]]:
            continue
        similarities[example] = similarity(words, rarity, marks, total, examples[example].source)
        _insert(best, example, similarities)
    best = np.full(CLOSEST + CLOSEST_BACKGROUND, -1, np.int32)
    for found in (own, others):
        for example in found:
            if example >= 0:
                _insert(best, example, similarities)
    return best, total


@inner
def _insert(best: np.ndarray, example: int | np.integer, similarities: np.ndarray) -> None:
    place = len(best)
    while place > 0 and (best[place - 1] < 0 or similarities[best[place - 1]] < similarities[example]):
        if place < len(best):
            best[place] = best[place - 1]
        place -= 1
    if place < len(best):
        best[place] = example


@inner
def closeness(similarity: float) -> float:
    """How much one of the closest examples counts beside the others."""
    return np.exp(_SHARPNESS * (similarity - ORDINARY_SIMILARITY))


@kernel
def closest_units(
    units: np.ndarray, examples: np.ndarray, closest: np.ndarray, scores: np.ndarray, size: int
) -> np.ndarray:
    """For each unit, the share of the closest examples that hold it, the closer counting for more."""
    shares, last = np.zeros(size, np.float32), np.full(size, -1, np.int32)
    total = 1.0
    for example in closest:
        total += closeness(scores[example]) if example >= 0 else 0.0
    for example in closest:
        position = examples[example].target if example >= 0 else 0
        while units[position].symbol != BOUNDARY:
            symbol = units[position].symbol
            if last[symbol] != example:
                last[symbol] = example
                shares[symbol] += closeness(scores[example]) / total
            position += 1
    return shares
