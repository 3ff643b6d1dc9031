"""Derives from the examples every template that fits a sentence, and keeps the best rivals of each."""

from typing import Any

import numpy as np

from ...jit import inner, kernel
from .. import features as f
from ..index.corpus_index import LONGEST_RUN
from ..index.fuzzy_match import closest_examples, closest_units
from ..index.word_lexicon import expectations
from ..records import BUCKET, CANDIDATE, LONGEST_OUTPUT, LOOKUP, OCCURRENCE, PATTERN, PLAIN, RULE, SPAN_COLUMNS
from .rule_extractor import MOST_EXTENTS
from .rule_features import rule_score, weigh
from .sampler import bucket_of, count_run, find_ranges, place_bucket

WEIGHED_RIVALS, KEPT_RIVALS = 9, 8
RIVALS_WITH_SLOTS = 5
LEAST_MERIT = 0.06
"""A rival with less than this share of the best one's counts is not weighed."""
_CANDIDATES = 4096
_USUAL_OUTPUT = 8
_PATTERNS, _RULES, _OUTPUTS = range(3)


@inner
def _shortlist(candidates: np.ndarray, bucket: Any, rows: np.ndarray, merits: np.ndarray) -> int:
    """The candidates of a bucket that are worth weighing."""
    count, row = 0, bucket.first
    while row:
        found = candidates[row - 1]
        merit = -1e-4 * found.length - 1e-9 * found.example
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
def _add_pattern(tally: tuple, number: int, judge: tuple, made: tuple, scale: float) -> None:
    """Give the next pattern, which has been placed, the best candidates of a bucket as its rules."""
    bucket, candidates = tally[0][number], tally[1]
    lexicon, model, query, weights, shortlist, merits = judge
    patterns, rules, outputs, filled = made
    pattern, first = patterns[filled[_PATTERNS]], filled[_RULES]
    count = _shortlist(candidates, bucket, shortlist, merits)
    if number:
        count = min(count, RIVALS_WITH_SLOTS)
    for rank in range(count):
        found, rule = candidates[shortlist[rank]], rules[first + rank]
        weigh(lexicon, model, query, pattern, bucket.totals, scale, found, rule)
        rule.score = rule_score(rule, weights) + weights[f.FLUENCY] * rule.fluency
        rule.output = filled[_OUTPUTS]
        for position in range(found.length):
            outputs[rule.output + position] = found.output[position]
        filled[_OUTPUTS] += found.length
    pattern.first_rule, pattern.rule_count = first, _keep_best(rules, first, count)
    filled[_RULES] += pattern.rule_count
    filled[_PATTERNS] += 1


@inner
def _empty_buckets(tally: tuple, judge: tuple, made: tuple, start: int, length: int, scale: float) -> None:
    """Turn what was counted for one run into patterns, while there is room, and clear the tally."""
    buckets, candidates, lookup, used, _ = tally
    patterns, rules, _, filled = made
    for number in range(len(buckets)):
        bucket = buckets[number]
        if bucket.totals[PLAIN] == 0:
            continue
        is_full = filled[_RULES] + WEIGHED_RIVALS > len(rules) or filled[_OUTPUTS] > len(rules) * _USUAL_OUTPUT
        if bucket.first and not is_full and filled[_PATTERNS] < len(patterns):
            place_bucket(patterns[filled[_PATTERNS]], number, start, length)
            _add_pattern(tally, number, judge, made, scale)
        bucket.first = 0
        for way in range(4):
            bucket.totals[way] = 0
    for row in range(used[0]):
        lookup[candidates[row].slot].key = 0
    used[0] = 0


@kernel
def derive(arrays: tuple, table: np.ndarray, discounts: np.ndarray, query: np.ndarray, weights: Any) -> tuple:
    """Return patterns, rules, the rules' outputs end to end, the closest examples and their similarities.

    The inner kernels allocate nothing, so all that they work in is made here.
    """
    words, units, phrases, examples, suffixes, pairs, lemmas, symbols, rarity, draws, expectable, cues = arrays
    size = len(query) - 1
    ranges = np.zeros((size + 1, LONGEST_RUN + 1, 2), np.int32)
    find_ranges(words, suffixes, query, ranges)
    marks, scores = np.zeros(len(lemmas), np.int32), np.zeros(len(examples), np.float32)
    closest, total = closest_examples(words, examples, suffixes, rarity, query, ranges, marks, scores)
    draws, nearness = draws.copy(), np.zeros(len(closest), np.float32)
    for rank, example in enumerate(closest):
        if example >= 0:
            draws[example], nearness[rank] = 0, scores[example]

    corpus, sentence = (words, units, phrases), (query, ranges, lemmas)
    sample = (suffixes, examples, draws, rarity, marks, total, scores, np.zeros(1, OCCURRENCE))
    buckets, candidates = np.zeros(bucket_of(size + 1, 0), BUCKET), np.empty(_CANDIDATES, CANDIDATE)
    lookup, used = np.zeros(2 * _CANDIDATES, LOOKUP), np.zeros(1, np.int64)
    tally = (buckets, candidates, lookup, used, np.empty(LONGEST_OUTPUT, np.int32))
    work = (np.zeros(SPAN_COLUMNS, np.int32), np.zeros((3, MOST_EXTENTS, 4), np.int32))

    in_closest = closest_units(units, examples, closest, scores, len(symbols))
    expected = expectations(expectable, cues, query, len(symbols))
    counts = np.zeros((2048, size), np.float32)
    lexicon = (pairs, lemmas, symbols, np.zeros(len(symbols), np.int32), counts, in_closest, expected)
    model = (table, discounts, np.zeros(discounts.shape[0] + 1, np.int64))
    shortlist, merits = np.empty(WEIGHED_RIVALS + 1, np.int32), np.empty(WEIGHED_RIVALS + 1, np.float64)
    judge = (lexicon, model, query, weights, shortlist, merits)

    patterns, rules = np.empty(200 * size + 1, PATTERN), np.empty(800 * size + 1, RULE)
    outputs = np.empty(len(rules) * _USUAL_OUTPUT + WEIGHED_RIVALS * LONGEST_OUTPUT, np.int32)
    filled = np.zeros(3, np.int64)
    made = (patterns, rules, outputs, filled)
    for length in range(1, LONGEST_RUN + 1):
        for start in range(size):
            sampled = count_run(corpus, tally, work, sentence, sample, start, length)
            if sampled:
                occurrences = ranges[start, length, 1] - ranges[start, length, 0]
                _empty_buckets(tally, judge, made, start, length, occurrences / sampled)
    return patterns[: filled[_PATTERNS]], rules[: filled[_RULES]], outputs[: filled[_OUTPUTS]], closest, nearness
