"""Which pairs of source words change places in translation (after Tromble and Eisner 2009).

It is a logistic model over the two words' tags and lemmas, their neighbours and the phrase that holds both. It knows
what no one template does: that a label puts its verb last, or that an adjective follows its noun.
"""

import numpy as np

from ....jit import inner, kernel
from ...hash_table import ROOT, mix

WEIGHTS = 1 << 18
REACH = 9
"""Words further apart than this are not judged."""
_CUES = 14
_RATE = 0.08
_LEAST_ODDS, _MOST_ODDS = -4.0, 3.0


@inner
def _tag(words: np.ndarray, position: int) -> int:
    return words[position].tag if 0 <= position < len(words) else 0


@inner
def _odds(weights: np.ndarray, words: np.ndarray, phrases: np.ndarray, i: int, j: int, slots: np.ndarray) -> float:
    """The log odds that word `j` is translated before word `i`. `slots` gets the weights that were added up."""
    first, second, size = words[i], words[j], len(words)
    around = beside = 0
    for row in range(len(phrases)):
        start, end, tag = phrases[row, 0], phrases[row, 1], phrases[row, 2]
        if start <= i and j < end:
            around, beside = mix(mix(tag, start == i), end == j + 1), 0
        elif i < start <= j < end and not beside:
            beside = mix(tag, start == i + 1)
    tags, distance = mix(first.tag, second.tag), min(j - i, 4)
    sentence = mix(mix(i == 0, j == size - 1), _tag(words, size - 1))
    slots[0] = distance
    slots[1] = mix(tags, distance)
    slots[2] = mix(mix(first.lemma, second.tag), distance > 1)
    slots[3] = mix(mix(first.tag, second.lemma), distance > 1)
    slots[4] = mix(first.lemma, second.lemma)
    slots[5] = mix(tags, _tag(words, i - 1))
    slots[6] = mix(tags, _tag(words, j + 1))
    slots[7] = mix(mix(tags, _tag(words, i + 1)), _tag(words, j - 1))
    slots[8] = mix(tags, around)
    slots[9] = mix(mix(first.tag, around), beside)
    slots[10] = mix(first.tag, sentence)
    slots[11] = mix(first.form, around)
    slots[12] = mix(mix(first.tag, words[i - 1].form if i else 0), around)
    slots[13] = mix(second.form, around)
    odds = 0.0
    for cue in range(_CUES):
        slots[cue] = (mix(mix(ROOT, cue), slots[cue]) >> 8) & (WEIGHTS - 1)
        odds += weights[slots[cue]]
    return odds


@kernel
def fit_order(
    weights: np.ndarray, words: np.ndarray, phrases: np.ndarray, bounds: np.ndarray, caution: float
) -> np.ndarray:
    """AdaGrad. `phrases` are rows of start, end and tag; `bounds` has each example's range of words and of phrases."""
    squares = np.full(WEIGHTS, caution, np.float32)
    slots = np.zeros(_CUES, np.int64)
    for start, end, first, last in bounds:
        own, parse = words[start:end], phrases[first:last].copy()
        for row in range(len(parse)):
            parse[row, 0] -= start
            parse[row, 1] -= start
        for i in range(len(own)):
            for j in range(i + 1, min(i + REACH + 1, len(own))):
                if own[i].last < 0 or own[j].last < 0:
                    continue
                odds = _odds(weights, own, parse, i, j, slots)
                error = (own[j].first + own[j].last < own[i].first + own[i].last) - 1 / (1 + np.exp(-odds))
                for slot in slots:
                    squares[slot] += error * error
                    weights[slot] += _RATE * error / np.sqrt(squares[slot])
    return weights


@kernel
def inversion_odds(weights: np.ndarray, words: np.ndarray, phrases: np.ndarray) -> np.ndarray:
    """For each two words of a sentence, in their order, the log odds that they change places."""
    odds, slots = np.zeros((len(words), len(words)), np.float32), np.zeros(_CUES, np.int64)
    for i in range(len(words)):
        for j in range(i + 1, min(i + REACH + 1, len(words))):
            odds[i, j] = min(max(_odds(weights, words, phrases, i, j, slots), _LEAST_ODDS), _MOST_ODDS)
    return odds
