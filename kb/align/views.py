"""A view of the corpus, as words or as characters and stems, and the link scores learned from it."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from ..analysis.sentence import NUMBER, PLACEHOLDER_KINDS, Sentence
from ..analysis.text.placeholders import pair_placeholders
from ..progress import SILENT, Progress
from . import hmm
from .priors import is_mark, prior_counts

SWEEPS = (hmm.POSITIONLESS,) * 2 + (hmm.MARKOV,) * 2 + (hmm.SCORE,)
SETTINGS = hmm.Settings(smoothing=3.0, unseen=2e-4, no_link=0.25, positionless=0.3, hint_floor=0.1)
JUMP_PRIOR = 200.0
"""The observed jumps that the built-in leaning to the same word order is worth."""
BATCH = 2000
"""Pairs aligned between two reports of progress."""

_NEVER_TRANSLATED = frozenset(PLACEHOLDER_KINDS) - {NUMBER}


class Tokens(NamedTuple):
    """One side of the corpus, as in `hmm.Side`, with the text of each type."""

    names: list[str]
    offsets: np.ndarray
    types: np.ndarray
    words: np.ndarray
    anchors: np.ndarray

    def span(self, sentence: int) -> slice:
        return slice(self.offsets[sentence], self.offsets[sentence + 1])


class Collector:
    """Gathers the sentences of one side into compact arrays."""

    def __init__(self) -> None:
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__)
        self._offsets = array("q", [0])
        self._types, self._words, self._anchors = array("i"), array("i"), array("i")

    def add(self, names: Iterable[str], words: Iterable[int], anchors: Iterable[int]) -> None:
        self._types.extend(map(self._numbers.__getitem__, names))
        self._words.extend(words)
        self._anchors.extend(anchors)
        self._offsets.append(len(self._types))

    def tokens(self) -> Tokens:
        columns = self._offsets, self._types, self._words, self._anchors
        return Tokens(list(self._numbers), *(np.asarray(column) for column in columns))


def anchors(source: Sentence, target: Sentence) -> tuple[list[int], list[int]]:
    """Tie paired placeholders to each other. Of those left over, only a number may link to a word."""
    source_anchors, target_anchors = (
        [hmm.BARRED if form in _NEVER_TRANSLATED else hmm.FREE for form in sentence.forms]
        for sentence in (source, target)
    )
    for position, partner in pair_placeholders(source, target).items():
        source_anchors[position] = target_anchors[partner] = position
    return source_anchors, target_anchors


class Priors(NamedTuple):
    """What is known apart from the corpus. In the counts, an empty string stands for no link."""

    translations: Mapping[str, Mapping[str, float]]
    joint: Mapping[tuple[str, str], int]
    source_totals: Mapping[str, int]
    target_totals: Mapping[str, int]
    hints: np.ndarray
    hint_offsets: np.ndarray


class View(NamedTuple):
    source: Tokens
    target: Tokens
    merge: Callable[[str], str]
    """Names that it makes equal share their counts."""
    evidence: Priors


def hint_shares(hints: Sequence[np.ndarray] | None, pairs: Sequence[tuple[Sentence, Sentence]]) -> np.ndarray:
    """All the hints end to end, in shares of `hmm.WHOLE`."""
    if hints is None:
        return np.zeros(0, np.uint16)
    for (source, target), hint in zip(pairs, hints, strict=True):
        if hint.shape != (len(source), len(target)):
            raise ValueError(f"The hints for {source.text!r} do not fit its words.")
    return np.concatenate([(hint.astype(float).ravel().clip(0, 1) * hmm.WHOLE).astype(np.uint16) for hint in hints])


def cell_offsets(source: Tokens, target: Tokens) -> np.ndarray:
    return np.concatenate(([0], np.cumsum(np.diff(source.offsets) * np.diff(target.offsets))))


def _usual_jumps() -> np.ndarray:
    lengths = np.arange(-hmm.REACH, hmm.REACH + 1)
    new_word = np.append(1 / (1 + np.abs(lengths - 1)) ** 1.7, 0.15)
    same_word = np.append(1 / (1 + np.abs(lengths)) ** 4.0, 0.01)
    return JUMP_PRIOR * np.array([new_word / new_word.sum(), same_word / same_word.sum()])


def _side(tokens: Tokens, merge: Callable[[str], str]) -> tuple[hmm.Side, dict[str, int], dict[str, int]]:
    """The kernel's arrays, the number of each merged type, and that number for each name."""
    merged: dict[str, int] = {}
    numbers = {name: merged.setdefault(merge(name), len(merged)) for name in tokens.names}
    types = np.fromiter(numbers.values(), np.int32)[tokens.types]
    totals, unlinked = np.zeros(len(merged)), np.zeros(len(merged) + 1)
    side = hmm.Side(tokens.offsets, types, tokens.words, tokens.anchors, totals, unlinked, _usual_jumps())
    return side, merged, numbers


def score_links(view: View, progress: Progress = SILENT) -> np.ndarray:
    """Score every cell, in shares of `hmm.WHOLE`."""
    source_tokens, target_tokens, merge, evidence = view
    source, source_types, source_numbers = _side(source_tokens, merge)
    target, target_types, target_numbers = _side(target_tokens, merge)
    offsets = cell_offsets(source_tokens, target_tokens)
    entries, rows, partners = hmm.index_cells(source, target, offsets, np.argsort(source.types, stable=True))

    translations: list[dict[str, float]] = [{} for _ in source_types]
    for name, number in source_numbers.items():
        translations[number].update(evidence.translations.get(name, {}))
        translations[number][name] = 1.0
    marks = [is_mark(name) for name in source_types]
    unseen = SETTINGS.smoothing * SETTINGS.unseen
    counts = prior_counts(translations, marks, list(target_types), rows, partners, unseen)

    for side, numbers, totals in (
        (source, source_numbers, evidence.source_totals),
        (target, target_numbers, evidence.target_totals),
    ):
        for name in numbers.keys() & totals.keys():
            side.totals[numbers[name]] += totals[name]
    source.unlinked[-1] = evidence.target_totals.get("", 0)
    target.unlinked[-1] = evidence.source_totals.get("", 0)
    known: dict[int, dict[int, int]] = {}
    for (lemma, form), links in evidence.joint.items():
        row, column = source_numbers.get(lemma), target_numbers.get(form)
        if row is not None and column is not None:
            known.setdefault(row, {})[column] = known.get(row, {}).get(column, 0) + links
        elif row is not None and not form:
            source.unlinked[row] += links
        elif column is not None and not lemma:
            target.unlinked[column] += links
    of_row = np.zeros(len(target_types))
    for row, columns in known.items():
        span, linked = slice(rows[row], rows[row + 1]), list(columns)
        of_row[linked] = list(columns.values())
        counts[span] += of_row[partners[span]]
        of_row[linked] = 0
    del partners

    cells = hmm.Cells(offsets, entries, np.zeros(len(entries), np.uint16), counts)
    _train(source, target, cells, evidence, progress)
    return cells.beliefs


def _train(source: hmm.Side, target: hmm.Side, cells: hmm.Cells, evidence: Priors, progress: Progress) -> None:
    pairs = len(cells.offsets) - 1
    hints = evidence.hints, evidence.hint_offsets
    for done, kind in enumerate(SWEEPS):
        jumps = np.array([_usual_jumps()] * 2)
        for start in range(0, pairs, BATCH):
            stop = min(start + BATCH, pairs)
            hmm.sweep(source, target, cells, *hints, jumps, SETTINGS, kind, done > 0, start, stop)
            progress.advance(stop - start)
        source.jumps[:], target.jumps[:] = jumps
