"""A modified Kneser-Ney model that computes its probabilities from counts, so it can learn one more sentence.

p(w | h) = (count(hw) - discount) / total(h) + reserved(h) / total(h) * p(w | h without its first unit)
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...jit import inner
from ...store.ngrams import ORDER
from ..hash_table import ROOT, mix, probe, resized, with_room

HISTORY = ORDER - 1
_FEWEST_UNITS = 300
"""The model shares what it reserves among this many units, and four more for each that it has seen. Were
it as sure of few examples as of many, it would drop every word that they lack."""
NGRAM = np.dtype(
    [
        ("key", "i8"),
        ("count", "i4"),  # occurrences of a longest n-gram; for a shorter one, the units seen before it
        ("occurrences", "i4"),
        ("total", "i4"),  # this and the rest describe the n-gram as a history
        ("once", "i4"),
        ("twice", "i4"),
        ("often", "i4"),
    ]
)
_BATCH = 50_000
CLASS_ORDER, EDGE_CLASS = 4, 0
"""The order of a model of classes of words, and its class for the beginning and end of a sentence."""


class Ngrams(NamedTuple):
    """A language model as the kernels read it."""

    table: np.ndarray
    discounts: np.ndarray
    state: np.ndarray
    """Room for the state that `advance` moves."""


@dataclass
class NgramModel:
    table: np.ndarray = field(default_factory=lambda: np.zeros(4096, NGRAM))
    discounts: np.ndarray = field(
        default_factory=lambda: np.array([[0.0, 0.7, 1.1, 1.5]] * ORDER + [[1 / _FEWEST_UNITS, 0, 0, 0]])
    )
    """For each order, by count. The last row begins with the share of a unit that was never seen."""
    spectrum: np.ndarray = field(default_factory=lambda: np.zeros((ORDER, 6), np.int64))
    """For each order, how many n-grams there are (column 0), and how many have a count of 1 to 5 or more."""

    def add(self, windows: np.ndarray, counts: np.ndarray) -> None:
        """Count rows of `ORDER` unit ids, as `kb.store.ngrams.windows` cuts them. A short one begins with -1s.

        A negative count takes back what was added.
        """
        for first in range(0, len(windows), _BATCH):
            batch = slice(first, first + _BATCH)
            self.table = with_room(self.table, self._entries() + 2 * ORDER * len(windows[batch]))
            _add(self.table, self.spectrum, windows[batch], counts[batch])

    def settle(self) -> None:
        """Estimate the discounts (Chen and Goodman 1998) and give back spare room."""
        for order, (_, once, twice, thrice, four, _) in enumerate(self.spectrum):
            if min(once, twice, thrice, four) >= 20:
                scale = once / (once + 2 * twice)
                estimates = (scale, 2 - 3 * scale * thrice / twice, 3 - 4 * scale * four / thrice)
                self.discounts[order, 1:] = np.clip(estimates, 0.3, (0.97, 1.9, 2.9))
        self.discounts[ORDER, 0] = 1 / (_FEWEST_UNITS + 4 * self.spectrum[0, 0])
        self.table = resized(self.table, self._entries())

    def for_kernels(self) -> Ngrams:
        """The model's arrays with a new state, so that each thread has its own."""
        return Ngrams(self.table, self.discounts, np.zeros(ORDER + 2, np.int64))

    def _entries(self) -> int:
        return int(self.spectrum[:, 0].sum())


def model_of(classes: np.ndarray, is_end: np.ndarray) -> NgramModel:
    """A model of some sentences, given end to end with a place before and after each where `is_end` holds."""
    classes = np.where(is_end, EDGE_CLASS, classes)
    places = np.arange(1, len(classes))
    starts = np.maximum.accumulate(np.where(is_end, np.arange(len(classes)), 0))[:-1, None]
    at = places[:, None] - np.arange(HISTORY, -1, -1)
    windows = np.where((at >= starts) & (at > places[:, None] - CLASS_ORDER), classes[at.clip(0)], -1).astype(np.int32)
    model = NgramModel()
    model.add(windows, np.ones(len(windows), np.int32))
    model.settle()
    return model


@inner
def _entry(table: np.ndarray, spectrum: np.ndarray, order: int, key: int) -> int:
    slot = probe(table, key)
    if table[slot].key == 0:
        table[slot].key = key
        spectrum[order, 0] += 1
    return slot


@inner
def _add(table: np.ndarray, spectrum: np.ndarray, windows: np.ndarray, counts: np.ndarray) -> None:
    for row in range(len(windows)):
        gain = counts[row]
        for first in range(ORDER):
            if windows[row, first] < 0:
                continue
            order, key = HISTORY - first, ROOT
            for position in range(first, HISTORY):
                key = mix(key, windows[row, position])
            history = table[_entry(table, spectrum, max(order - 1, 0), key)]
            ngram = table[_entry(table, spectrum, order, mix(key, windows[row, HISTORY]))]
            before, after = ngram.count, ngram.count + gain
            ngram.count = after
            ngram.occurrences += counts[row]
            history.total += gain
            history.once += int(after == 1) - int(before == 1)
            history.twice += int(after == 2) - int(before == 2)
            history.often += int(after > 2) - int(before > 2)
            if after > 0:
                spectrum[order, min(after, 5)] += 1
            if before > 0:
                spectrum[order, min(before, 5)] -= 1
            gain = int(after > 0) - int(before > 0)


@inner
def advance(table: np.ndarray, discounts: np.ndarray, state: np.ndarray, depth: int, unit: int) -> tuple[float, int]:
    """Return the log probability of `unit` and the new depth, and move `state` past it.

    `state[k]` is the slot of the last k units, for k up to `depth`; `state[0]` is the root's.
    """
    probability = discounts[ORDER, 0]
    slot, new_depth = state[0], 0
    for order in range(depth + 1):
        history = table[slot]
        if order < depth:
            slot = state[order + 1]
        count = 0
        if new_depth == order:
            found = probe(table, mix(history.key, unit))
            if table[found].key != 0:
                count = table[found].count
                if order < HISTORY:
                    state[order + 1] = found
                    new_depth = order + 1
        if history.total > 0:
            reserved = (
                discounts[order, 1] * history.once
                + discounts[order, 2] * history.twice
                + discounts[order, 3] * history.often
            )
            probability = (count - discounts[order, min(count, 3)] + reserved * probability) / history.total
    return np.log(probability), new_depth


@inner
def occurrences(table: np.ndarray, units: np.ndarray, start: int, end: int) -> int:
    """How often the target text holds `units[start:end]`, judged by its first `ORDER` units."""
    key = ROOT
    for position in range(start, min(end, start + ORDER)):
        key = mix(key, units[position])
    return table[probe(table, key)].occurrences
