"""Derives from the examples every template that fits a sentence, and keeps the best rivals of each."""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner, kernel
from .. import features as f
from ..index.corpus_index import LONGEST_RUN, AlignedText, LinkCounts, SuffixArray
from ..index.fuzzy_match import FuzzyMatches, closest_examples, closest_units
from ..index.language_model import Ngrams
from ..records import (
    BUCKET,
    CANDIDATE,
    LONGEST_OUTPUT,
    LOOKUP,
    OCCURRENCE,
    PATTERN,
    PLAIN,
    RULE,
    SPAN_COLUMNS,
    SentenceGrammar,
)
from .rule_extractor import MOST_EXTENTS, Tally
from .rule_features import Lexicon, rule_score, score_rule
from .sampler import Runs, Sample, Scratch, bucket_of, count_run, find_ranges, place_bucket

WEIGHED_RIVALS, KEPT_RIVALS = 9, 8
RIVALS_WITH_SLOTS = 5
LEAST_MERIT = 0.06
"""A rival with less than this share of the best one's counts is not weighed."""
_CANDIDATES = 4096
_USUAL_OUTPUT = 8
_PATTERNS, _RULES, _OUTPUTS = range(3)
_SHORTER_FIRST, _OLDER_FIRST = 1e-4, 1e-9
"""These break ties."""
_PATTERNS_A_WORD, _RULES_A_WORD, _LINKED_UNITS = 200, 800, 2048


class Scorer(NamedTuple):
    """What turns candidates into rules."""

    lexicon: Lexicon
    model: Ngrams
    query: np.ndarray
    weights: np.ndarray
    shortlist: np.ndarray
    """With `merits`, room for the best candidates of one pattern."""
    merits: np.ndarray


class Output(NamedTuple):
    """A grammar while it is being written."""

    patterns: np.ndarray
    rules: np.ndarray
    outputs: np.ndarray
    filled: np.ndarray
    """How much of each is in use."""


@inner
def _shortlist(candidates: np.ndarray, bucket: Record, rows: np.ndarray, merits: np.ndarray) -> int:
    """The candidates of a bucket that are worth weighing."""
    count, row = 0, bucket.first
    while row:
        found = candidates[row - 1]
        merit = -_SHORTER_FIRST * found.length - _OLDER_FIRST * found.example
        for way in range(4):
            merit += found.counts[way] / (bucket.totals[way] + 1)
        place = count
        count = min(count + 1, WEIGHED_RIVALS)
        while place > 0 and merits[place - 1] < merit:
            rows[place], merits[place] = rows[place - 1], merits[place - 1]
            place -= 1
        rows[place], merits[place] = row - 1, merit
        row = found.next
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
def _add_pattern(tally: Tally, number: int, scorer: Scorer, output: Output, scale: float) -> None:
    """Give the next pattern, which has been placed, the best candidates of a bucket as its rules."""
    bucket, candidates = tally.buckets[number], tally.candidates
    lexicon, model, query, weights, shortlist, merits = scorer
    patterns, rules, outputs, filled = output
    pattern, first = patterns[filled[_PATTERNS]], filled[_RULES]
    count = _shortlist(candidates, bucket, shortlist, merits)
    if number:
        count = min(count, RIVALS_WITH_SLOTS)
    for rank in range(count):
        found, rule = candidates[shortlist[rank]], rules[first + rank]
        score_rule(lexicon, model, query, pattern, bucket.totals, scale, found, rule)
        rule.score = rule_score(rule, weights) + weights[f.FLUENCY] * rule.fluency
        rule.output = filled[_OUTPUTS]
        for position in range(found.length):
            outputs[rule.output + position] = found.output[position]
        filled[_OUTPUTS] += found.length
    pattern.first_rule, pattern.rule_count = first, _keep_best(rules, first, count)
    filled[_RULES] += pattern.rule_count
    filled[_PATTERNS] += 1


@inner
def _empty_buckets(tally: Tally, scorer: Scorer, output: Output, start: int, length: int, scale: float) -> None:
    """Turn what was counted for one run into patterns, while there is room, and clear the tally."""
    buckets, candidates, lookup, used, _ = tally
    patterns, rules, _, filled = output
    for number in range(len(buckets)):
        bucket = buckets[number]
        if bucket.totals[PLAIN] == 0:
            continue
        is_full = filled[_RULES] + WEIGHED_RIVALS > len(rules) or filled[_OUTPUTS] > len(rules) * _USUAL_OUTPUT
        if bucket.first and not is_full and filled[_PATTERNS] < len(patterns):
            place_bucket(patterns[filled[_PATTERNS]], number, start, length)
            _add_pattern(tally, number, scorer, output, scale)
        bucket.first = 0
        for way in range(4):
            bucket.totals[way] = 0
    for row in range(used[0]):
        lookup[candidates[row].slot].key = 0
    used[0] = 0


@kernel
def extract_grammar(
    text: AlignedText,
    array: SuffixArray,
    links: LinkCounts,
    model: Ngrams,
    query: np.ndarray,
    expected: np.ndarray,
    weights: np.ndarray,
) -> tuple[SentenceGrammar, FuzzyMatches]:
    """The inner kernels allocate nothing, so all that they work in is made here."""
    words, units = text.words, text.units
    suffixes, examples, rarity, sample_keys = array
    pairs, lemmas, symbols = links
    size = len(query) - 1
    ranges = np.zeros((size + 1, LONGEST_RUN + 1, 2), np.int32)
    find_ranges(words, suffixes, query, ranges)
    marks, scores = np.zeros(len(lemmas), np.int32), np.zeros(len(examples), np.float32)
    closest, total = closest_examples(words, array, query, ranges, marks, scores)
    sample_keys, nearness = sample_keys.copy(), np.zeros(len(closest), np.float32)
    for rank, example in enumerate(closest):
        if example >= 0:
            sample_keys[example], nearness[rank] = 0, scores[example]

    sentence = Runs(query, ranges, lemmas)
    sample = Sample(suffixes, examples, sample_keys, rarity, marks, total, scores, np.zeros(1, OCCURRENCE))
    buckets, candidates = np.zeros(bucket_of(size + 1, 0), BUCKET), np.empty(_CANDIDATES, CANDIDATE)
    lookup, used = np.zeros(2 * _CANDIDATES, LOOKUP), np.zeros(1, np.int64)
    tally = Tally(buckets, candidates, lookup, used, np.empty(LONGEST_OUTPUT, np.int32))
    scratch = Scratch(np.zeros(SPAN_COLUMNS, np.int32), np.zeros((3, MOST_EXTENTS, 4), np.int32))

    in_closest = closest_units(units, examples, closest, scores, len(symbols))
    counts = np.zeros((_LINKED_UNITS, size), np.float32)
    lexicon = Lexicon(pairs, lemmas, symbols, np.zeros(len(symbols), np.int32), counts, in_closest, expected)
    shortlist, merits = np.empty(WEIGHED_RIVALS + 1, np.int32), np.empty(WEIGHED_RIVALS + 1, np.float64)
    scorer = Scorer(lexicon, model, query, weights, shortlist, merits)

    patterns, rules = np.empty(_PATTERNS_A_WORD * size + 1, PATTERN), np.empty(_RULES_A_WORD * size + 1, RULE)
    outputs = np.empty(len(rules) * _USUAL_OUTPUT + WEIGHED_RIVALS * LONGEST_OUTPUT, np.int32)
    filled = np.zeros(3, np.int64)
    output = Output(patterns, rules, outputs, filled)
    for length in range(1, LONGEST_RUN + 1):
        for start in range(size):
            sampled = count_run(text, tally, scratch, sentence, sample, start, length)
            if sampled:
                occurrences = ranges[start, length, 1] - ranges[start, length, 0]
                _empty_buckets(tally, scorer, output, start, length, occurrences / sampled)
    grammar = SentenceGrammar(patterns[: filled[_PATTERNS]], rules[: filled[_RULES]], outputs[: filled[_OUTPUTS]])
    return grammar, FuzzyMatches(closest, nearness)
