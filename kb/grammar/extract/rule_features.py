"""The features of a learned template, from its counts and from its wording."""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from .. import features as f
from ..hash_table import ROOT, mix, probe
from ..index.corpus_index import BOUNDARY, TemplateTable, first_row, pair_slot
from ..index.language_model import Ngrams, advance, occurrences
from ..index.negation import NEGATOR, PLAIN_WORD
from ..records import COPY, FIRST_SLOT, FLAWS, IN_CONTEXT, IN_SIMILAR, PLAIN, SAME_FORMS
from .frames import Parse
from .sampler import BACKGROUND_WEIGHT

_FLOOR = 1e-4
"""The least probability of a word or unit that nothing in the template explains."""
_NULL_WEIGHT = 0.05
"""How much having no link explains, beside a link."""
_UNSEEN = 0.5
"""Added to a total, for the rivals that were never seen."""
_BACKOFF = 1.5
"""How many occurrences the plain share counts for in a weighted one."""
_MANY, _SETTLED = 10, 0.5
"""A word is settled if it is seen this often, and has one translation in this share of those."""
_FEW = 4
"""A unit that is seen less often may be a rare form of the word's translation."""
_FLAW_FEATURES = (f.UNALIGNED_EDGE, f.TRIMMED, f.INCONSISTENT)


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
    negators: np.ndarray


@inner
def link_row(lexicon: Lexicon, query: np.ndarray, unit: int) -> int:
    """The row of `counts` that says how often each word of the sentence was linked to `unit`."""
    pairs, rows, counts = lexicon.pairs, lexicon.rows, lexicon.counts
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
    _, lemmas, symbols, rows, counts, in_closest, expected, _ = lexicon
    for unit in output:
        if unit < 0:
            continue
        row = link_row(lexicon, query, unit)
        best = _NULL_WEIGHT * symbols[unit].unlinked / (symbols[unit].seen + 1)
        for position in range(pattern.start, pattern.end):
            if is_own_word(pattern, position):
                best = max(best, counts[row, position] / (lemmas[query[position].lemma].seen + 1))
        values[f.LEXICAL_FORWARD] += np.log(best + _FLOOR)
        values[f.IN_CLOSEST] += in_closest[unit]
        values[f.EXPECTED] += expected[unit]
        values[f.EXPECTABLE] += expected[unit] != 0
    for position in range(pattern.start, pattern.end):
        if is_own_word(pattern, position):
            lemma = lemmas[query[position].lemma]
            best = _NULL_WEIGHT * lemma.unlinked / (lemma.seen + 3)
            for unit in output:
                if unit >= 0:
                    best = max(best, counts[rows[unit], position] / (symbols[unit].seen + 1))
                elif unit == COPY - position:
                    best = 1.0
            values[f.LEXICAL_BACKWARD] += np.log(best + _FLOOR)


@inner
def is_own_word(pattern: Record, position: int) -> bool:
    return pattern.start <= position < pattern.end and not pattern.gap_start <= position < pattern.gap_end


@inner
def fluency_alone(model: Ngrams, query: np.ndarray, output: np.ndarray) -> float:
    table, discounts, state = model
    state[0] = probe(table, ROOT)
    total, depth = 0.0, 0
    for symbol in output:
        if COPY < symbol < 0:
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
    units, last, swapped = 0, 0, False
    for symbol in output:
        if COPY < symbol < 0:
            swapped, last = swapped or symbol > last != 0, symbol
        else:
            units += 1
    if values[f.ONE_SLOT] and units > 0:
        swapped = (pattern.leads and output[-1] == FIRST_SLOT) or (pattern.trails and output[0] == FIRST_SLOT)
    has_words = pattern.end - pattern.start > pattern.gap_end - pattern.gap_start
    values[f.TEMPLATES], values[f.REORDERS], values[f.LENGTH] = 1, swapped, units
    values[f.WORDLESS], values[f.ONLY_SLOTS] = units == 0 and has_words, not has_words


@inner
def _negation(negators: np.ndarray, query: np.ndarray, pattern: Record, output: np.ndarray, values: np.ndarray) -> None:
    writes = takes = may_write = False
    for symbol in output:
        writes |= symbol >= 0 and negators[symbol]
    for position in range(len(query) - 1):
        negation, is_own = query[position].negation, is_own_word(pattern, position)
        takes |= is_own and negation == NEGATOR
        # Many languages negate twice, as in "ne … pas", and the half that has no link may stand anywhere.
        may_write |= negation == NEGATOR or (is_own and negation != PLAIN_WORD)
    values[f.ADDS_NEGATION], values[f.LOSES_NEGATION] = writes and not may_write, takes and not writes


@inner
def add_counts(
    rows: np.ndarray, bucket: Record, found: Record, frequency: float, total: float, words: int, rule: Record
) -> None:
    """Begin a rule's features with what its row and its sampled occurrences say. Its pattern was seen `total` times."""
    values = rule.features
    for feature in range(f.COUNT):
        values[feature] = 0
    is_background = found.row < 0 and not found.own
    share = frequency / (max(total, frequency) + _UNSEEN)
    if is_background:
        share = found.counts[PLAIN] / (max(bucket.totals[PLAIN], found.counts[PLAIN]) + _UNSEEN * BACKGROUND_WEIGHT)
    values[f.FORWARD] = np.log(share)
    for feature, way in (
        (f.FORWARD_SAME_FORMS, SAME_FORMS),
        (f.FORWARD_IN_SIMILAR, IN_SIMILAR),
        (f.FORWARD_IN_CONTEXT, IN_CONTEXT),
    ):
        values[feature] = np.log((found.counts[way] / share + _BACKOFF) / (bucket.totals[way] + _BACKOFF))
    values[f.SEEN_ONCE] = frequency <= 1
    values[f.OTHER_FORMS] = found.other_forms if found.sampled else 0
    values[f.SAME_LEFT], values[f.SAME_RIGHT] = found.same_left, found.same_right
    values[f.SIMILARITY] = found.similarity * words
    values[f.TAUGHT] = found.taught * found.similarity * words
    values[f.BACKGROUND_ONLY] = is_background
    values[f.AGAINST_OWN] = is_background and (bucket.own > 0 or bucket.stored > 0)
    is_counted = found.row >= 0 and (rows[found.row].occurrences > 0 or not found.sampled)
    for flaw in range(FLAWS):
        values[_FLAW_FEATURES[flaw]] = rows[found.row].flaws[flaw] if is_counted else found.flaws[flaw] / found.sampled


@inner
def add_fit(rule: Record, slots: int, unmet: int, is_tagged: bool, is_parsed: bool) -> None:
    """Add what a rule's tags say. `is_tagged` if its span has one that it names, or that it had in the examples."""
    values = rule.features
    values[f.ONE_SLOT], values[f.TWO_SLOTS] = slots == 1, slots > 1
    values[f.SAME_TAG], values[f.SAME_SLOT_TAGS] = is_tagged, slots - 2 * unmet
    values[f.OTHER_TAGS] = unmet > 0 and is_tagged
    values[f.UNTYPED] = slots > 0 and is_parsed and not is_tagged


@inner
def add_wording(
    lexicon: Lexicon, model: Ngrams, parse: Parse, pattern: Record, output: np.ndarray, rule: Record
) -> None:
    """Add the features that follow from a rule's two sides."""
    values, query = rule.features, parse.words
    values[f.BACKWARD] = np.log(rule.frequency / (max(_rarest_run(model.table, output), rule.frequency) + _UNSEEN))
    _shape(pattern, output, values)
    for position in range(pattern.start, pattern.end if values[f.WORDLESS] else 0):
        values[f.WORDLESS] += is_own_word(pattern, position) and parse.tagset.is_open[query[position].tag]
    _lexical(lexicon, query, pattern, output, values)
    _negation(lexicon.negators, query, pattern, output, values)
    rule.fluency = fluency_alone(model, query, output)


@inner
def _is_foreign(lexicon: Lexicon, words: int, unit: int) -> bool:
    """Whether all examples but one link a unit, and none to a word of this sentence."""
    tally, links = lexicon.symbols[unit], 0.0
    for position in range(words):
        links += lexicon.counts[lexicon.rows[unit], position]
    return tally.seen >= _MANY and tally.unlinked <= 1 and lexicon.rows[unit] > 0 and not links


@inner
def _word_rows(table: TemplateTable, lemma: int, unit: int) -> tuple[float, bool]:
    """The frequency of a word's commonest row, and whether any of its rows in use writes a unit."""
    key, most, is_written = mix(ROOT, lemma), 0.0, False
    for number in range(first_row(table.words, key), len(table.words)):
        row = table.rows[number]
        if row.words != key or row.shape:
            break
        most = max(most, row.frequency)
        for at in range(row.output, row.output + row.length):
            is_written |= row.frequency > 0 and table.outputs[at] == unit
    return most, is_written


@inner
def is_outvoted(lexicon: Lexicon, table: TemplateTable, parse: Parse, pattern: Record, output: np.ndarray) -> bool:
    """Whether a rule that was seen once goes against what many examples, or the rows that stand for them, agree on.

    It writes another word's translation, gives a settled word only what no other example does, or gives it a usual
    translation whose row has been changed or withdrawn.
    """
    for unit in output:
        if unit >= 0 and _is_foreign(lexicon, len(parse.words) - 1, unit):
            return True
    for position in range(pattern.start, pattern.end):
        word = parse.words[position]
        seen = lexicon.lemmas[word.lemma].seen
        if word.lemma < 0 or seen < _MANY or not (is_own_word(pattern, position) and parse.tagset.is_open[word.tag]):
            continue
        links, is_own = 0.0, False
        for unit in output:
            if unit >= 0:
                count = lexicon.counts[lexicon.rows[unit], position]
                links, is_own = max(links, count), is_own or (count > 0 and lexicon.symbols[unit].seen < _FEW)
                if table.is_complete and count >= _SETTLED * seen and not _word_rows(table, word.lemma, unit)[1]:
                    return True
        if links == 1 and not is_own and _word_rows(table, word.lemma, BOUNDARY)[0] >= _SETTLED * seen:
            return True
    return False


@inner
def rule_score(rule: Record, weights: np.ndarray) -> float:
    """The score of a rule before it is placed."""
    score = 0.0
    for feature in range(f.COUNT):
        score += weights[feature] * rule.features[feature]
    return score
