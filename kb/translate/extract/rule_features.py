"""Turns the counts of a derived template into its features."""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from .. import features as f
from ..hash_table import ROOT, probe
from ..index.corpus_index import BOUNDARY, pair_slot
from ..index.language_model import Ngrams, advance, occurrences
from ..records import COPY, FIRST_SLOT, IN_CONTEXT, IN_SIMILAR, PLAIN, SAME_FORMS, SECOND_SLOT, SPAN_COLUMNS

_FLOOR, _SENTENCE_FLOOR = 1e-4, 0.01
"""The least probability of a word or unit that nothing in the template, or in the sentence, explains."""
_NULL_WEIGHT = 0.05
"""How much having no link explains, beside a link."""
_UNSEEN = 0.5
"""Added to a total, for the rivals that were never seen."""
_BACKOFF = 1.5
"""How many occurrences the plain share counts for in a weighted one."""


class Lexicon(NamedTuple):
    """What the links and the closest examples say of each unit, for one sentence."""

    pairs: np.ndarray
    lemmas: np.ndarray
    symbols: np.ndarray
    rows: np.ndarray
    """By unit: its row of `counts`, or 0 if it has none yet."""
    counts: np.ndarray
    """How often a unit was linked to each word of the sentence."""
    in_closest: np.ndarray
    expected: np.ndarray


@inner
def link_row(lexicon: Lexicon, query: np.ndarray, unit: int) -> int:
    """The row of `counts` that says how often each word of the sentence was linked to `unit`."""
    pairs, _, _, rows, counts, _, _ = lexicon
    if rows[unit] == 0:
        if rows[BOUNDARY] + 1 == len(counts):
            return 0
        rows[BOUNDARY] += 1
        rows[unit] = rows[BOUNDARY]
        for position in range(len(query) - 1):
            slot, _ = pair_slot(pairs, query[position].lemma, unit)
            counts[rows[unit], position] = pairs[slot].count
    return rows[unit]


@inner
def _lexical(lexicon: Lexicon, query: np.ndarray, pattern: Record, output: np.ndarray, values: np.ndarray) -> None:
    """Each unit and each word is explained by its likeliest partner in the template, or by nothing."""
    _, lemmas, symbols, rows, counts, in_closest, expected = lexicon
    for unit in output:
        if unit < 0:
            continue
        row = link_row(lexicon, query, unit)
        best, anywhere = _NULL_WEIGHT * symbols[unit].unlinked / (symbols[unit].seen + 1), 0.0
        for position in range(len(query) - 1):
            if counts[row, position] > 0:
                chance = counts[row, position] / (lemmas[query[position].lemma].seen + 1)
                anywhere += chance
                if _is_word(pattern, position):
                    best = max(best, chance)
        values[f.LEXICAL_FORWARD] += np.log(best + _FLOOR)
        values[f.LEXICAL_SENTENCE] += np.log(anywhere + _SENTENCE_FLOOR)
        values[f.IN_CLOSEST] += in_closest[unit]
        values[f.EXPECTED] += expected[unit]
        values[f.EXPECTABLE] += expected[unit] != 0
    for position in range(pattern.start, pattern.end):
        if _is_word(pattern, position):
            lemma = lemmas[query[position].lemma]
            best = _NULL_WEIGHT * lemma.unlinked / (lemma.seen + 3)
            for unit in output:
                if unit >= 0:
                    best = max(best, counts[rows[unit], position] / (symbols[unit].seen + 1))
                elif unit == COPY - position:
                    best = 1.0
            values[f.LEXICAL_BACKWARD] += np.log(best + _FLOOR)


@inner
def _is_word(pattern: Record, position: int) -> bool:
    return pattern.start <= position < pattern.end and not pattern.gap_start <= position < pattern.gap_end


@inner
def fluency_alone(model: Ngrams, query: np.ndarray, output: np.ndarray) -> float:
    table, discounts, state = model
    state[0] = probe(table, ROOT)
    total, depth = 0.0, 0
    for symbol in output:
        if symbol in (FIRST_SLOT, SECOND_SLOT):
            depth = 0
        else:
            unit = symbol if symbol >= 0 else query[COPY - symbol].copy
            score, depth = advance(table, discounts, state, depth, unit)
            total += score
    return total


@inner
def _rarest_run(table: np.ndarray, output: np.ndarray) -> int:
    """An upper bound on how often the target side occurs; 0 if it has no units."""
    rarest, start = 0, 0
    for end in range(len(output) + 1):
        if end == len(output) or output[end] < 0:
            if end > start:
                found = max(occurrences(table, output, start, end), 1)
                rarest = found if rarest == 0 else min(rarest, found)
            start = end + 1
    return rarest


@inner
def _shape(pattern: Record, output: np.ndarray, values: np.ndarray) -> None:
    gapped = pattern.gap_end > pattern.gap_start
    slots = pattern.leads + pattern.trails + gapped
    values[f.TEMPLATES] = 1
    values[f.ONE_SLOT], values[f.TWO_SLOTS] = slots == 1, slots == 2
    units, swapped, first_seen = 0, False, False
    for symbol in output:
        first_seen |= symbol == FIRST_SLOT
        swapped |= symbol == SECOND_SLOT and not first_seen
        units += symbol not in (FIRST_SLOT, SECOND_SLOT)
    if slots == 1 and units > 0:
        swapped = (pattern.leads and output[-1] == FIRST_SLOT) or (pattern.trails and output[0] == FIRST_SLOT)
    values[f.REORDERS] = swapped
    values[f.LENGTH] = units
    values[f.WORDLESS] = units == 0


@inner
def score_rule(
    lexicon: Lexicon,
    model: Ngrams,
    query: np.ndarray,
    pattern: Record,
    totals: np.ndarray,
    scale: float,
    found: Record,
    rule: Record,
) -> None:
    """Fill `rule` from the candidate `found`. `scale` is the occurrences that each sampled one stands for."""
    output, values, count = found.output[: found.length], rule.features, found.counts[PLAIN]
    for feature in range(f.COUNT):
        values[feature] = 0
    share = count / (totals[PLAIN] + _UNSEEN)
    values[f.FORWARD] = np.log(share)
    for feature, way in (
        (f.FORWARD_SAME_FORMS, SAME_FORMS),
        (f.FORWARD_IN_SIMILAR, IN_SIMILAR),
        (f.FORWARD_IN_CONTEXT, IN_CONTEXT),
    ):
        values[feature] = np.log((found.counts[way] + share) / (totals[way] + _BACKOFF))
    whole = 1 + (count - 1) * scale
    values[f.BACKWARD] = np.log(whole / (max(_rarest_run(model.table, output), whole) + _UNSEEN))
    values[f.FREQUENCY] = np.log(count)
    values[f.SEEN_ONCE], values[f.SOURCE_SEEN_ONCE] = count == 1, totals[PLAIN] == 1
    values[f.OTHER_FORMS] = found.other_forms
    values[f.SAME_LEFT], values[f.SAME_RIGHT] = found.same_left, found.same_right
    words = pattern.end - pattern.start - (pattern.gap_end - pattern.gap_start)
    values[f.SIMILARITY] = found.similarity * words
    values[f.TAUGHT] = found.taught * found.similarity * words
    values[f.OMITTED], values[f.INSERTED] = found.omitted / count, found.inserted / count
    values[f.UNALIGNED_EDGE], values[f.TRIMMED] = found.unaligned_edge / count, found.trimmed / count
    values[f.INCONSISTENT] = found.inconsistent / count
    _shape(pattern, output, values)
    _lexical(lexicon, query, pattern, output, values)
    rule.fluency = fluency_alone(model, query, output)
    rule.example, rule.frequency, rule.length, rule.banned = found.example, whole + 0.5, found.length, 0
    for column in range(SPAN_COLUMNS):
        rule.spans[column] = found.spans[column]
    for column in range(3):
        rule.tags[column] = found.tags[column]


@inner
def rule_score(rule: Record, weights: np.ndarray) -> float:
    """The score of a rule before it is placed."""
    score = 0.0
    for feature in range(f.COUNT):
        score += weights[feature] * rule.features[feature]
    return score
