"""Adds to the best translations their variants in other word forms, and scores how well each one's forms agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..grammar import features as f
from ..grammar.derivation import Word
from ..grammar.hash_table import ROOT, probe
from ..grammar.index.corpus_index import END_ID, START_ID
from ..grammar.index.language_model import EDGE_CLASS, Ngrams, advance
from ..grammar.index.morphology.inflection import Inflection, Lattice, fill_lattice, forward_sums, new_lattice
from ..grammar.index.morphology.part_lexicon import PartLexicon, find_anchors
from ..grammar.records import COPY, MATCHED, NBest
from ..jit import inner, kernel
from .chart import Chart

LOYALTIES = np.array([0.7, 2.5])
"""For each variant that is tried, the log odds by which another form must beat the one that the template wrote."""
VARIED = 24
"""How many of the best translations get variants."""


class WrittenUnits(NamedTuple):
    """The units of some translations, end to end."""

    rows: np.ndarray
    """The row of each in the inflection's table of forms."""
    anchors: np.ndarray
    """The source word of each, or -1."""
    is_fixed: np.ndarray
    ends: np.ndarray


class Variants(NamedTuple):
    origins: np.ndarray
    """The rank of the translation that each one varies."""
    places: np.ndarray
    """For each of their units, where the one that it stands for is."""
    rows: np.ndarray
    ends: np.ndarray
    gains: np.ndarray
    """What each variant gains over its translation in the log probability of its forms."""


def with_variants(nbest: NBest, chart: Chart) -> tuple[NBest, np.ndarray]:
    """The translations and then their variants, and the rank that each comes from."""
    values, symbols, ends = nbest
    if not (models := chart.morphology):
        return nbest, np.arange(len(ends))
    morphology, words, fixed = models.morphology, chart.query[:-1], _fixed_units(chart)
    distinct, kinds = np.unique(symbols, return_inverse=True)
    ids = distinct.tolist()
    texts = [chart.text(symbol if symbol >= 0 else int(words["copy"][COPY - symbol])) for symbol in ids]
    written = WrittenUnits(
        np.array([morphology.row(text) for text in texts], np.int64)[kinds],
        np.where(symbols < 0, COPY - symbols, -1).astype(np.int32),
        np.array([symbol < 0 or symbol in fixed for symbol in ids], bool)[kinds],
        ends,
    )
    origins, places, rows, variant_ends, gains = _vary(models.inflection, models.lexicon, words, written, values)
    _weigh_pairs(chart.inversions, written, models.inflection.forms, values)
    varied, changed = symbols[places], np.flatnonzero(rows != written.rows[places])
    changes, which = np.unique(kinds[places[changed]] * len(morphology.forms) + rows[changed], return_inverse=True)
    pairs = (divmod(change, len(morphology.forms)) for change in changes.tolist())
    varied[changed] = np.array([chart.unit(morphology.inflected(texts[kind], row)) for kind, row in pairs], np.int32)[
        which
    ]
    added = values[origins]
    added[:, f.AGREEMENT] += gains
    added[:, f.INFLECTED] = np.bincount(np.searchsorted(variant_ends, changed, "right"), minlength=len(origins))
    units = np.where(varied < 0, words["copy"][(COPY - varied).clip(0)], varied)
    added[:, f.FLUENCY] = _fluency(chart.index.model.for_kernels(), units, variant_ends, START_ID, END_ID)
    whole = NBest(np.vstack((values, added)), np.append(symbols, varied), np.append(ends, variant_ends + len(symbols)))
    forms = models.inflection.forms[np.append(written.rows, rows)]
    for feature, model, name in (
        (f.LEMMA_FLUENCY, models.by_lemma, "lemma"),
        (f.CLASS_FLUENCY, models.by_class, "category"),
    ):
        whole.values[:, feature] = _fluency(model.for_kernels(), forms[name].copy(), whole.ends, EDGE_CLASS, EDGE_CLASS)
    return whole, np.append(np.arange(len(ends)), origins)


def inflect(words: Sequence[Word], units: Sequence[str]) -> None:
    """Give a derivation's words the forms of the variant that won, and have their steps say so."""
    for word, unit in zip(words, units, strict=True) if len(words) == len(units) else ():
        if word.text != unit:
            word.step.reason += f"; {word.text} becomes {unit}, the form that fits here"
            word.text = unit


def _fixed_units(chart: Chart) -> set[int]:
    """The units that a user asked for, which keep their form."""
    rules, asked = chart.rules, chart.decoder_input
    rows = np.flatnonzero((rules["frequency"] == MATCHED) | (rules["features"][:, f.TAUGHT] > 0))
    fixed = {symbol for row in rows.tolist() for symbol in chart.output(row)}
    texts = [unit for hint in asked.hints for unit in hint.units]
    texts += [part for term in asked.terms for part in asked.outline(term) if isinstance(part, str)]
    if asked.bans:  # another form of any of these words may be the one that was disabled
        near = chart.patterns[np.isin(chart.patterns["start"], [at for ban in asked.bans for at in ban.positions])]
        near = near[near["end"] == near["start"] + 1]
        rivals = (range(first, first + count) for first, count in near[["first_rule", "rule_count"]].tolist())
        fixed.update(symbol for rows in rivals for row in rows for symbol in chart.output(row))
    return fixed.union(map(chart.unit, texts))


@inner
def _best_path(lattice: Lattice, is_fixed: np.ndarray, loyalty: float, best: np.ndarray, path: np.ndarray) -> None:
    """Viterbi's algorithm. `path` gets each word's place among its rivals."""
    _, counts, _, scores, pair_scores = lattice
    size = len(is_fixed)
    for at in range(size):
        for k in range(counts[at]):
            before = -np.inf if at else 0.0
            for j in range(counts[at - 1] if at else 0):
                before = max(before, best[at - 1, j] + pair_scores[at, k, j])
            best[at, k] = before + scores[at, k] - (k > 0) * (1e6 if is_fixed[at] else loyalty)
    for at in range(size - 1, -1, -1):
        top = -np.inf
        for j in range(counts[at]):
            score = best[at, j] + (pair_scores[at + 1, path[at + 1], j] if at + 1 < size else 0.0)
            if score > top:
                top, path[at] = score, j


@inner
def _path_score(lattice: Lattice, path: np.ndarray, size: int) -> float:
    total = 0.0
    for at in range(size):
        total += lattice.scores[at, path[at]] + lattice.pair_scores[at, path[at], path[at - 1] if at else 0]
    return total


@kernel
def _vary(
    model: Inflection, lexicon: PartLexicon, words: np.ndarray, written: WrittenUnits, values: np.ndarray
) -> Variants:
    """Find the variants of the best translations, and fill in the anchors and each translation's `AGREEMENT`."""
    rows, anchors, is_fixed, ends = written
    longest, tries = 1, len(LOYALTIES)
    for rank in range(len(ends)):
        longest = max(longest, ends[rank] - (ends[rank - 1] if rank else 0))
    lattice, stems = new_lattice(longest), np.empty(longest, np.int32)
    sums, paths = np.zeros((longest, lattice.pair_scores.shape[1])), np.zeros((tries + 1, longest), np.int64)
    origins, new_ends, gains = (
        np.zeros(tries * VARIED, np.int64),
        np.zeros(tries * VARIED, np.int32),
        np.zeros(tries * VARIED),
    )
    places, new_rows = np.zeros(tries * len(rows), np.int64), np.zeros(tries * len(rows), np.int64)
    count = filled = 0
    for rank in range(len(ends)):
        start, end = ends[rank - 1] if rank else 0, ends[rank]
        size = end - start
        for at in range(size):
            stems[at] = model.forms[rows[start + at]].stem
        find_anchors(lexicon, words, stems[:size], anchors[start:end])
        fill_lattice(model, words, rows[start:end], anchors[start:end], lattice, 0)
        own = _path_score(lattice, paths[0], size)
        values[rank, f.AGREEMENT] = own - forward_sums(lattice, size, sums)
        for number in range(tries if rank < VARIED else 0):
            path = paths[number + 1]
            _best_path(lattice, is_fixed[start:end], LOYALTIES[number], sums, path)
            changes = news = 0
            for at in range(size):
                changes += path[at] > 0
                news += path[at] != paths[number, at]
            if changes and news:
                for at in range(size):
                    places[filled + at], new_rows[filled + at] = start + at, lattice.rows[at, path[at]]
                filled += size
                origins[count], new_ends[count], gains[count] = rank, filled, _path_score(lattice, path, size) - own
                count += 1
    return Variants(origins[:count], places[:filled], new_rows[:filled], new_ends[:count], gains[:count])


@kernel
def _weigh_pairs(odds: np.ndarray, written: WrittenUnits, forms: np.ndarray, values: np.ndarray) -> None:
    rows, anchors, _, ends = written
    for rank in range(len(ends)):
        for first in range(ends[rank - 1] if rank else 0, ends[rank]):
            for second in range(first + 1, ends[rank]):
                if 0 <= anchors[second] < anchors[first]:
                    values[rank, f.WORD_ORDER] += odds[anchors[second], anchors[first]]
                elif 0 <= anchors[second] == anchors[first]:
                    values[rank, f.SAID_TWICE] += forms[rows[first]].stem == forms[rows[second]].stem


@kernel
def _fluency(model: Ngrams, units: np.ndarray, ends: np.ndarray, opening: int, closing: int) -> np.ndarray:
    table, discounts, state = model
    state[0], totals = probe(table, ROOT), np.zeros(len(ends))
    for rank in range(len(ends)):
        depth = advance(table, discounts, state, 0, opening)[1]
        for at in range(ends[rank - 1] if rank else 0, ends[rank]):
            score, depth = advance(table, discounts, state, depth, units[at])
            totals[rank] += score
        totals[rank] += advance(table, discounts, state, depth, closing)[0]
    return totals
