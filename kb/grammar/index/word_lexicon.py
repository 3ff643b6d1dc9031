"""Which of the commonest target units a sentence calls for, judged by all its words (Mauser et al. 2009).

Particles such as 吗 and 了 answer to no one word, so links say little of them. Each unit has a logistic
model over *cues*: the sentence's forms, tags and their neighbouring pairs, hashed into a fixed table.
"""

import numpy as np

from ...jit import inner, kernel
from ..hash_table import ROOT, mix
from .corpus_index import BOUNDARY, FIRST_LITERAL

UNITS = 64
LEAST_SEEN = 10
_STEPS = 40_000
"""A small corpus is gone through more often, from 2 to 12 times, to make about this many steps."""
_RATE = 0.12
_SETTLED = 16
"""Where AdaGrad's sums begin for cues that have been fitted before."""
_CUES_OF_A_WORD = 4
_MOST_CUES = 1 << 15
_COMMONEST_SHARE = 0.9
_STRIDE = 1_000_003
_LOWEST_ODDS, _HIGHEST_ODDS = -7.0, 1.5
"""Log odds are cut off here, so that no unit is ruled out or worth repeating."""


def fit_expectations(
    words: np.ndarray, units: np.ndarray, examples: np.ndarray, tallies: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The units that are most often unlinked, and a row of their weights for each cue."""
    ranked = np.argsort(-tallies["unlinked"][FIRST_LITERAL:], kind="stable")[:UNITS] + FIRST_LITERAL
    expectable = ranked[tallies["seen"][ranked] >= LEAST_SEEN].astype(np.int32)
    cues = np.zeros((min(len(words), _MOST_CUES), len(expectable)), np.float32)
    if len(expectable):
        shares = np.minimum(tallies["seen"][expectable] / len(examples), _COMMONEST_SHARE)
        cues[0] = np.log(shares / (1 - shares))
        _fit(words, units, examples, expectable, cues, np.ones_like(cues))
    return expectable, cues.astype(np.float16).astype(np.float32)  # as the cache has them


def adapt_expectations(
    words: np.ndarray, units: np.ndarray, examples: np.ndarray, expectable: np.ndarray, cues: np.ndarray
) -> None:
    """Move cues that were fitted to other examples towards these."""
    if len(expectable) and len(examples):
        _fit(words, units, examples, expectable, cues, np.full_like(cues, _SETTLED))
        cues[:] = cues.astype(np.float16)


@inner
def _cue(words: np.ndarray, position: int, kind: int, size: int) -> int:
    """Row 0 is the bias."""
    word, before = words[position], words[position - 1]
    key = mix(ROOT, kind)
    if kind == 0:
        key = mix(key, word.form)
    elif kind == 1:
        key = mix(mix(key, before.form), word.form)
    elif kind == 2:
        key = mix(mix(key, before.tag), word.tag)
    else:
        key = mix(mix(key, before.lemma), word.tag)
    return 1 + ((key >> 8) & 0x7FFFFFFF) % (size - 1)


@inner
def _add_up(words: np.ndarray, start: int, cues: np.ndarray, odds: np.ndarray) -> int:
    """Fill `odds` for the sentence at `start`, and return its end."""
    for column in range(len(odds)):
        odds[column] = cues[0, column]
    while words[start].lemma != BOUNDARY:
        for kind in range(_CUES_OF_A_WORD):
            row = _cue(words, start, kind, len(cues))
            for column in range(len(odds)):
                odds[column] += cues[row, column]
        start += 1
    return start


@kernel
def _fit(
    words: np.ndarray,
    units: np.ndarray,
    examples: np.ndarray,
    expectable: np.ndarray,
    cues: np.ndarray,
    squares: np.ndarray,
) -> None:
    """AdaGrad. The examples are taken in strides, as a corpus is often sorted."""
    errors = np.zeros(len(expectable), np.float32)
    for step in range(min(max(_STEPS // len(examples), 2), 12) * len(examples)):
        example = examples[step * _STRIDE % len(examples)]
        end = _add_up(words, example.source, cues, errors)
        for column in range(len(errors)):
            position = example.target
            while units[position].symbol != BOUNDARY and units[position].symbol != expectable[column]:
                position += 1
            errors[column] = (units[position].symbol != BOUNDARY) - 1 / (1 + np.exp(-errors[column]))
        for position in range(example.source, end):
            for kind in range(_CUES_OF_A_WORD):
                row = _cue(words, position, kind, len(cues))
                for column in range(len(errors)):
                    squares[row, column] += errors[column] * errors[column]
                    cues[row, column] += np.float32(_RATE) * errors[column] / np.sqrt(squares[row, column])


@kernel
def expectations(expectable: np.ndarray, cues: np.ndarray, query: np.ndarray, size: int) -> np.ndarray:
    """For each unit id, the log odds that the sentence's translation holds it; 0 for a unit without a model."""
    expected, odds = np.zeros(size, np.float32), np.zeros(len(expectable), np.float32)
    if len(expectable):
        _add_up(query, 0, cues, odds)
    for column in range(len(odds)):
        expected[expectable[column]] = min(max(odds[column], _LOWEST_ODDS), _HIGHEST_ODDS)
    return expected
