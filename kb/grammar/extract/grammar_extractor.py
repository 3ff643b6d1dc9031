"""Gathers the templates that fit a sentence, and keeps the best rivals of each pattern.

Those that recur are the table's rows. Those seen once are derived from the examples.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner, kernel
from ...sizes import FEWEST_TO_SAMPLE_NARROWLY
from .. import features as f
from ..index.corpus_index import LONGEST_RUN, ExampleIndex, LinkCounts, SuffixArray, TemplateTable, first_row
from ..index.fuzzy_match import FuzzyMatches, closest_examples, closest_units
from ..index.language_model import Ngrams
from ..index.word_lexicon import expectations
from ..records import (
    BUCKET,
    CANDIDATE,
    COPY,
    CUT,
    END,
    FRAME,
    LEADS,
    LONGEST_OUTPUT,
    LOOKUP,
    MOST_SLOTS,
    OCCURRENCE,
    PATTERN,
    PLAIN,
    RULE,
    SIDES,
    SLOTS,
    SPAN_COLUMNS,
    START,
    TRAILS,
    WAYS,
    SentenceGrammar,
)
from .frames import X_TAG, Parse, Words, slot_count, tag_of, word_count, words_key
from .rule_extractor import MOST_UNTYPED_WORDS, MOST_WORDS, Corpus, CutBuffers, spell, tag_bit
from .rule_features import Lexicon, add_counts, add_fit, add_wording, is_outvoted, rule_score
from .sampler import Runs, Sample, bucket_of, count_run, find_ranges, is_rarer, open_sides
from .tally import BUCKETS, OTHER_TAGS, Tally, add_rows, clear_bucket, clear_candidates, frame_once

WEIGHED_RIVALS, KEPT_RIVALS = 9, 8
RIVALS_WITH_SLOTS = 5
LEAST_MERIT = 0.06
"""A rival with less than this share of the best one's counts is not weighed."""
SMALLEST_SAMPLE, LARGEST_SAMPLE = 6, 24
"""Of a run's occurrences, with one more for each word of the sentence. The table has the exact counts."""
_WIDER = 3
"""It is so many times as large where `_is_narrow_enough` does not hold."""
_CANDIDATES = 4096
_USUAL_OUTPUT = 8
_PATTERNS, _RULES, _OUTPUTS = range(3)
_SHORTER_FIRST, _OLDER_FIRST = 1e-4, 1e-9
"""These break ties."""
_PATTERNS_A_WORD, _RULES_A_WORD, _LINKED_UNITS = 200, 800, 2048


class Scorer(NamedTuple):
    """What turns candidates into rules."""

    table: TemplateTable
    units: np.ndarray
    """Of the examples."""
    lexicon: Lexicon
    model: Ngrams
    sentence: Runs
    weights: np.ndarray
    shortlist: np.ndarray
    """With `merits`, room for the best candidates of one pattern."""
    merits: np.ndarray


class Arrays(NamedTuple):
    """The index, as `_extract` reads it."""

    corpus: Corpus
    suffix_array: SuffixArray
    links: LinkCounts
    table: TemplateTable
    model: Ngrams
    negators: np.ndarray


class GrammarBuffers(NamedTuple):
    """A grammar while it is being written."""

    patterns: np.ndarray
    rules: np.ndarray
    outputs: np.ndarray
    filled: np.ndarray
    """How much of each is in use."""


def _is_narrow_enough(index: ExampleIndex) -> bool:
    """Whether a wider sample would gain nothing: the table has all the counts, a parse guides, and nothing inflects."""
    is_counted = index.table.is_complete and not index.has_background
    return (
        is_counted
        and len(index.examples) >= FEWEST_TO_SAMPLE_NARROWLY
        and len(index.phrases) > 0
        and index.morphology is None
    )


def extract_grammar(index: ExampleIndex, sentence: Parse, weights: np.ndarray) -> tuple[SentenceGrammar, FuzzyMatches]:
    query = sentence.words
    corpus = Corpus.of(index, sentence.tagset)
    size = len(index.symbol_tallies)
    arrays = Arrays(
        corpus, index.suffix_array, index.link_counts, index.table, index.model.for_kernels(), index.negative_units
    )
    sample_size = min(SMALLEST_SAMPLE + len(query) - 1, LARGEST_SAMPLE) * (1 if _is_narrow_enough(index) else _WIDER)
    return _extract(
        arrays,
        CutBuffers.new(),
        sentence,
        expectations(index.expectable, index.cues, query, size),
        weights,
        sample_size,
    )


@inner
def _frequency(table: TemplateTable, found: Record) -> float:
    """How often a candidate was seen, or 0 if it may not be used: what recurs translates only through its row."""
    if found.row >= 0:
        return table.rows[found.row].frequency
    return 0.0 if found.own > 1 and table.is_complete else min(found.counts[PLAIN], found.times)


@inner
def _total(table: TemplateTable, found: Record, total: float) -> float:
    """How often a candidate's source side was seen, which under other tags is not its pattern's `total`."""
    if found.row >= 0 and found.unmet:
        return max(table.rows[found.row].occurrences, 2 * table.rows[found.row].frequency)
    return total


@inner
def _is_whole(parse: Parse) -> bool:
    """Whether a sentence has a full parse, and not only chunks or none."""
    return len(parse.phrases) > 0 and parse.phrases[0].end - parse.phrases[0].start == len(parse.words) - 1


@inner
def _shortlist(tally: Tally, bucket: Record, scorer: Scorer, total: float) -> int:
    """The candidates of a bucket that are worth weighing. `total` is how often its pattern was seen."""
    rows, merits = scorer.shortlist, scorer.merits
    count, following = 0, bucket.first
    while following:
        row, found = following - 1, tally.candidates[following - 1]
        following, frequency = found.next, _frequency(scorer.table, found)
        if frequency == 0:
            continue
        length = scorer.table.rows[found.row].length if found.row >= 0 else tally.cuts[row].length
        merit = (
            frequency / (_total(scorer.table, found, total) + 1) * OTHER_TAGS**found.unmet
            - _SHORTER_FIRST * length
            - _OLDER_FIRST * found.example
        )
        for way in range(PLAIN + 1, WAYS):
            merit += found.counts[way] / (bucket.totals[way] + 1)
        place = count
        count = min(count + 1, WEIGHED_RIVALS)
        while place > 0 and merits[place - 1] < merit:
            rows[place], merits[place] = rows[place - 1], merits[place - 1]
            place -= 1
        rows[place], merits[place] = row, merit
    while count > 1 and merits[count - 1] < LEAST_MERIT * merits[0]:
        count -= 1
    return count


@inner
def _keep_best(rules: np.ndarray, first: int, count: int) -> int:
    while count > KEPT_RIVALS:
        worst = first
        for row in range(first, first + count):
            if rules[row].score < rules[worst].score:
                worst = row
        count -= 1
        rules[worst] = rules[first + count]
    return count


@inner
def _write_output(tally: Tally, candidate: int, scorer: Scorer, at: Words, rule: Record, output: np.ndarray) -> None:
    """Give a rule the output of its row or of its cut, with copies that name the sentence's positions."""
    found, table = tally.candidates[candidate], scorer.table
    rule.example, rule.row, rule.banned = found.example, 0, 0
    if found.row >= 0:
        row = table.rows[found.row]
        rule.row, rule.length = row.id, row.length
        for position in range(row.length):
            output[position] = table.outputs[row.output + position]
    else:
        spell(scorer.units, tally.cuts[candidate], output)
        rule.length = tally.cuts[candidate].length
    for column in range(SPAN_COLUMNS):
        rule.spans[column] = tally.cuts[candidate].spans[column] if found.sampled else 0
    for position in range(rule.length):
        if output[position] <= COPY:
            copied = at.start + COPY - output[position]
            output[position] = COPY - copied - (at.gap_end - at.gap_start) * (copied >= at.gap_start)


@inner
def _add_pattern(tally: Tally, number: int, at: Words, scorer: Scorer, output: GrammarBuffers, scale: float) -> None:
    """Make a pattern of a bucket. `scale` is the occurrences that each sampled one stands for."""
    bucket, table = tally.buckets[number], scorer.table
    patterns, rules, outputs, filled = output
    pattern, first = patterns[filled[_PATTERNS]], filled[_RULES]
    pattern.start, pattern.gap_start, pattern.gap_end, pattern.end = at
    pattern.leads, pattern.trails = number & LEADS > 0, number & TRAILS > 0
    parse, frame, is_typed = scorer.sentence.parse, tally.frames[number], number & SIDES > 0
    slots = slot_count(frame.shape) if is_typed else pattern.leads + pattern.trails + (at.gap_end > 0)
    pattern.head = frame.spans[START] * len(parse.words) + frame.spans[END] if is_typed else 0
    for slot in range(MOST_SLOTS):
        start, end = frame.spans[SLOTS + 2 * slot], frame.spans[SLOTS + 2 * slot + 1]
        pattern.tails[slot] = start * len(parse.words) + end if is_typed and slot < slots else -1
    tag = 0 if slots else tag_of(parse, at.start, at.end)
    total = float(max(bucket.occurrences, bucket.totals[PLAIN]))
    if (table.is_complete or bucket.stored > 0) and not bucket.occurrences:
        total = max(bucket.totals[PLAIN] * scale, bucket.stored)
    count = _shortlist(tally, bucket, scorer, total)
    if slots:
        count = min(count, RIVALS_WITH_SLOTS)
    for rank in range(count):
        found, rule = tally.candidates[scorer.shortlist[rank]], rules[first + rank]
        rule.output = filled[_OUTPUTS]
        _write_output(tally, scorer.shortlist[rank], scorer, at, rule, outputs[rule.output :])
        filled[_OUTPUTS] += rule.length
        frequency = _frequency(table, found)
        rule.frequency = frequency if found.row >= 0 else found.times
        if not table.is_complete and found.row < 0:
            rule.frequency = 1.5 + (found.times - 1) * scale
        add_counts(table.rows, bucket, found, frequency, _total(table, found, total), word_count(at), rule)
        tags = found.tags | (table.rows[found.row].tags if found.row >= 0 else 0)
        add_fit(rule, slots, found.unmet, is_typed or (tag > X_TAG and tags & tag_bit(tag) != 0), _is_whole(parse))
        add_wording(scorer.lexicon, scorer.model, parse, pattern, outputs[rule.output : filled[_OUTPUTS]], rule)
        if rule.frequency <= 1 and not found.taught:
            units = outputs[rule.output : filled[_OUTPUTS]]
            rule.features[f.OUTVOTED] = is_outvoted(scorer.lexicon, table, parse, pattern, units)
        rule.score = rule_score(rule, scorer.weights) + scorer.weights[f.FLUENCY] * rule.fluency
    pattern.first_rule, pattern.rule_count = first, _keep_best(rules, first, count)
    filled[_RULES] += pattern.rule_count
    filled[_PATTERNS] += count > 0


@inner
def _add_patterns(
    tally: Tally, first_bucket: int, at: Words, scorer: Scorer, output: GrammarBuffers, scale: float
) -> None:
    """Turn the rows of some words, and what was counted for them, into patterns while there is room."""
    table, parse = scorer.table, scorer.sentence.parse
    patterns, rules, _, filled = output
    if word_count(at) <= scorer.sentence.most_words or not at.gap_end:
        key = words_key(parse.words, at)
        first = first_row(table.words, key)
        if first < len(table.words) and table.words[first] == key:
            frame_once(tally, first_bucket, parse, at)
            add_rows(tally, first_bucket, table.rows, first, parse, open_sides(parse.words, at.start, at.end))
    for number in range(first_bucket, first_bucket + BUCKETS):
        is_full = filled[_RULES] + WEIGHED_RIVALS > len(rules) or filled[_OUTPUTS] > len(rules) * _USUAL_OUTPUT
        if tally.buckets[number].first and not is_full and filled[_PATTERNS] < len(patterns):
            _add_pattern(tally, number, at, scorer, output, scale)
        clear_bucket(tally.buckets[number])


@inner
def _add_run(tally: Tally, start: int, length: int, scorer: Scorer, output: GrammarBuffers, scale: float) -> None:
    """Add the patterns of one run, alone and with each commoner run, and clear the tally."""
    parse, ranges, most = scorer.sentence
    end, size = start + length, len(parse.words) - 1
    _add_patterns(tally, bucket_of(0, 0), Words(start, 0, 0, end), scorer, output, scale)
    for other_start in range(size):
        room = start - 1 - other_start if other_start < start else (size - other_start) * (other_start > end)
        for other in range(1, min(room, LONGEST_RUN) + 1):
            bucket = bucket_of(other_start, other)
            is_sampled = tally.buckets[bucket].is_framed
            if is_sampled or (length + other <= most and is_rarer(ranges, start, length, other_start, other)):
                other_end = other_start + other
                at = Words(start, end, other_start, other_end)
                if other_start < start:
                    at = Words(other_start, other_end, start, end)
                _add_patterns(tally, bucket, at, scorer, output, scale)
    clear_candidates(tally)


@kernel
def _extract(
    arrays: Arrays, scratch: CutBuffers, parse: Parse, expected: np.ndarray, weights: np.ndarray, sample_size: int
) -> tuple[SentenceGrammar, FuzzyMatches]:
    """The inner kernels allocate nothing, so all that they work in is made here."""
    corpus, array, (pairs, lemmas, symbols), table, model, negators = arrays
    suffixes, examples, rarity, sample_keys = array
    words, query = corpus.parse.words, parse.words
    size = len(query) - 1
    ranges = np.zeros((size + 1, LONGEST_RUN + 1, 2), np.int32)
    find_ranges(words, suffixes, query, ranges)
    marks, scores = np.zeros(len(lemmas), np.int32), np.zeros(len(examples), np.float32)
    closest, total = closest_examples(words, array, query, ranges, marks, scores)
    sample_keys, nearness = sample_keys.copy(), np.zeros(len(closest), np.float32)
    for rank, example in enumerate(closest):
        if example >= 0:
            sample_keys[example], nearness[rank] = 0, scores[example]

    most = MOST_WORDS if _is_whole(parse) else MOST_UNTYPED_WORDS
    sentence = Runs(parse, ranges, most)
    sample = Sample(sample_size, suffixes, examples, sample_keys, rarity, marks, total, scores, np.zeros(1, OCCURRENCE))
    buckets, candidates = np.zeros(bucket_of(size + 1, 0), BUCKET), np.empty(_CANDIDATES, CANDIDATE)
    lookup, used = np.zeros(2 * _CANDIDATES, LOOKUP), np.zeros(1, np.int64)
    tally = Tally(buckets, np.empty(len(buckets), FRAME), candidates, np.empty(_CANDIDATES, CUT), lookup, used)

    in_closest = closest_units(corpus.units, examples, closest, scores, len(symbols))
    counts = np.empty((_LINKED_UNITS, size), np.float32)
    counts[0] = 0  # the other rows are written as they are taken
    lexicon = Lexicon(pairs, lemmas, symbols, np.zeros(len(symbols), np.int32), counts, in_closest, expected, negators)
    shortlist, merits = np.empty(WEIGHED_RIVALS + 1, np.int32), np.empty(WEIGHED_RIVALS + 1, np.float64)
    scorer = Scorer(table, corpus.units, lexicon, model, sentence, weights, shortlist, merits)

    patterns, rules = np.empty(_PATTERNS_A_WORD * size + 1, PATTERN), np.empty(_RULES_A_WORD * size + 1, RULE)
    outputs = np.empty(len(rules) * _USUAL_OUTPUT + WEIGHED_RIVALS * LONGEST_OUTPUT, np.int32)
    filled = np.zeros(3, np.int64)
    output = GrammarBuffers(patterns, rules, outputs, filled)
    for length in range(1, LONGEST_RUN + 1):
        for start in range(size - length + 1):
            sampled = count_run(corpus, tally, scratch, sentence, sample, start, length)
            if sampled or length <= most:
                occurrences = ranges[start, length, 1] - ranges[start, length, 0]
                _add_run(tally, start, length, scorer, output, occurrences / max(sampled, 1))
            else:
                _add_patterns(tally, bucket_of(0, 0), Words(start, 0, 0, start + length), scorer, output, 1.0)
                clear_candidates(tally)
    for row, phrase in enumerate(parse.phrases):
        start, end = np.int64(phrase.start).item(), np.int64(phrase.end).item()
        if end - start > 1 and not (
            row and parse.phrases[row - 1].start == start and parse.phrases[row - 1].end == end
        ):
            _add_patterns(tally, bucket_of(0, 0), Words(start, start, end, end), scorer, output, 1.0)
            clear_candidates(tally)
    grammar = SentenceGrammar(patterns[: filled[_PATTERNS]], rules[: filled[_RULES]], outputs[: filled[_OUTPUTS]])
    return grammar, FuzzyMatches(closest, nearness)
