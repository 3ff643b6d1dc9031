"""Derives from the examples every template that fits a sentence.

A pattern is one or two runs of the sentence's lemmas, with at most two slots. It is looked for around
the occurrences of its rarer run. A common run is sampled by a fixed draw for each example, so one more
example changes almost no sample; the examples closest to the sentence are always in it.
"""

from typing import Any

import numpy as np

from . import features as f
from .expecting import expectations
from .hashing import inner, kernel
from .index import BOUNDARY, DRAW_RANGE, LONGEST_RUN
from .layout import (
    BUCKET,
    CANDIDATE,
    IN_CONTEXT,
    IN_SIMILAR,
    LONGEST_OUTPUT,
    LOOKUP,
    PATTERN,
    PLAIN,
    RULE,
    SAME_FORMS,
    SIGHTING,
)
from .sighting import LONGEST_SLOT, MOST_EXTENTS, closed, find_extents, project, record, set_slot
from .similarity import closest_examples, closest_units, similarity
from .weighing import rule_score, weigh

LARGEST_SAMPLE = 64
"""Of a run's occurrences. A short sentence has fewer to choose between, and takes three for each word."""
COMMON_RUN = 1000
MOST_WORDS = 5
"""In a template with a slot, unless the slot stands just where the example differs from the sentence."""
WEIGHED_RIVALS, KEPT_RIVALS = 9, 8
RIVALS_WITH_SLOTS = 5
LEAST_MERIT = 0.06
"""A rival with less than this share of the best one's counts is not weighed."""
_CANDIDATES = 4096


@inner
def _find_ranges(words: np.ndarray, suffixes: np.ndarray, query: np.ndarray, ranges: np.ndarray) -> None:
    """`ranges[start, length]` becomes the rows of the suffix array that begin with that run."""
    for start in range(len(query) - 1):
        first, last = 0, len(suffixes)
        for length in range(1, min(LONGEST_RUN, len(query) - 1 - start) + 1):
            for side in range(2):
                wanted, low, high = query[start + length - 1].lemma + side, first, last
                while low < high:
                    middle = (low + high) // 2
                    if words[suffixes[middle].position + length - 1].lemma < wanted:
                        low = middle + 1
                    else:
                        high = middle
                ranges[start, length, side] = low
            first, last = ranges[start, length, 0], ranges[start, length, 1]


@inner
def _likeness(word: Any, asked: Any) -> float:
    if word.lemma == asked.lemma:
        return 1.5 if word.lemma == BOUNDARY else 4.0
    return 1.0 if word.tag == asked.tag else 0.4


@inner
def _describe(words: np.ndarray, lemmas: np.ndarray, query: np.ndarray, seen: Any) -> None:
    """Weigh a sighting whose positions are set."""
    seen.other_forms = seen.linked = seen.omitted = 0
    context = 1.0
    for position in range(seen.start, seen.end):
        if seen.gap_start <= position < seen.gap_end:
            continue
        word = words[position]
        asked = query[position + (seen.shift_before if position < seen.gap_start else seen.shift_after)]
        seen.other_forms += word.form != asked.form
        context *= 1.0 if word.tag == asked.tag else 0.5
        if word.last >= 0:
            seen.linked = 1
        else:
            seen.omitted += np.log((lemmas[word.lemma].unlinked - 0.5) / (lemmas[word.lemma].seen + 3))
    left = _likeness(words[seen.start - 1], query[seen.start - 1 + seen.shift_before])
    right = _likeness(words[seen.end], query[seen.end + seen.shift_after])
    if seen.gap_end > seen.gap_start:
        context *= np.sqrt(
            _likeness(words[seen.gap_start], query[seen.gap_start + seen.shift_before])
            * _likeness(words[seen.gap_end - 1], query[seen.gap_end - 1 + seen.shift_after])
        )
    seen.same_left, seen.same_right = left > 1, right > 1
    seen.weights[PLAIN] = 1
    seen.weights[SAME_FORMS] = seen.other_forms == 0
    seen.weights[IN_SIMILAR] = np.exp(8 * (seen.similarity - 0.3))
    seen.weights[IN_CONTEXT] = context * left * right


@inner
def _extract(corpus: tuple, tally: tuple, work: tuple, query: np.ndarray, bucket: int, seen: Any) -> None:
    """Count a sighting for its words alone, and with a slot before them, after them or both."""
    words, units, phrases = corpus
    spans, extents = work
    gapped = int(seen.gap_end > seen.gap_start)
    size = seen.end - seen.start - (seen.gap_end - seen.gap_start)
    gap = extents[2, 0]
    gap[0], gap[1] = seen.gap_start, seen.gap_end
    gap[2], gap[3] = project(words, seen.gap_start, seen.gap_end)
    usable = not gapped or closed(units, gap[2], gap[3], seen.gap_start, seen.gap_end)
    # Only words that are often left out may be left out with nothing to show for it.
    usable = usable and (seen.linked or seen.omitted > -1.5)
    may_lead = query[seen.start - 1 + seen.shift_before].lemma != BOUNDARY
    may_lead = may_lead and words[seen.start - 1].lemma != BOUNDARY and (size < MOST_WORDS or not seen.same_left)
    may_trail = query[seen.end + seen.shift_after].lemma != BOUNDARY
    may_trail = may_trail and words[seen.end].lemma != BOUNDARY and (size < MOST_WORDS or not seen.same_right)
    before = find_extents(words, units, phrases, seen.start, -1, extents[0]) if may_lead and usable else 0
    after = find_extents(words, units, phrases, seen.end - 1, 1, extents[1]) if may_trail and usable else 0
    low, high = project(words, seen.start, seen.end)
    for shape in range(4 - gapped):
        leads, trails = shape & 1, shape >> 1
        if (leads and not may_lead) or (trails and not may_trail):
            continue
        for way in range(4):
            tally[0][bucket + shape].totals[way] += seen.weights[way]
        rights = after if trails else 1
        for choice in range((before if leads else 1) * rights if usable else 0):
            for column in range(12):
                spans[column] = 0
            spans[0], spans[1], spans[6], spans[7] = seen.start, seen.end, low, high
            if gapped:
                set_slot(spans, leads, gap)
            if leads:
                extent = extents[0, choice // rights]
                set_slot(spans, 0, extent)
                spans[0], spans[6], spans[7] = extent[0], min(low, extent[2]), max(high, extent[3])
            if trails:
                extent = extents[1, choice % rights]
                set_slot(spans, leads + gapped, extent)
                spans[1], spans[6], spans[7] = extent[1], min(spans[6], extent[2]), max(spans[7], extent[3])
            if spans[7] == 0:
                spans[6] = 0
            tangled = spans[7] > 0 and not closed(units, spans[6], spans[7], spans[0], spans[1])
            # A lone word needs some translation, even if it shares its units with a neighbour.
            if not tangled or (shape == 0 and size == 1 and high - low <= 4):
                record(corpus, tally, bucket + shape, seen, spans, tangled)
                break


@inner
def _bucket(start: int, length: int) -> int:
    """The first of four buckets for the patterns whose second run is this one; length 0 for none."""
    return 4 * (start * (LONGEST_RUN + 1) + length)


@inner
def _second_runs(
    corpus: tuple, tally: tuple, work: tuple, sentence: tuple, start: int, length: int, at: int, seen: Any
) -> None:
    """Count the patterns that join the run sighted at `at` to a commoner run across a slot."""
    words = corpus[0]
    query, ranges, lemmas = sentence
    size = ranges[start, length, 1] - ranges[start, length, 0]
    for step in (-1, 1):
        edge, asked_edge = (at + length - 1, start + length - 1) if step > 0 else (at, start)
        differs = words[edge + step].lemma != query[asked_edge + step].lemma
        if length >= MOST_WORDS - 1 and not differs:
            continue
        room = min(LONGEST_SLOT + 1, len(query) - 2 - asked_edge if step > 0 else asked_edge)
        for distance in range(2, LONGEST_SLOT + 2):
            near = edge + step * distance
            if words[near - step].lemma == BOUNDARY or words[near].lemma == BOUNDARY:
                break
            for asked_distance in range(2, room + 1):
                asked = asked_edge + step * asked_distance
                for other in range(1, LONGEST_RUN + 1):
                    lemma = words[near + step * (other - 1)].lemma
                    if lemma == BOUNDARY or lemma != query[asked + step * (other - 1)].lemma:
                        break
                    other_start = asked if step > 0 else asked - other + 1
                    other_size = ranges[other_start, other, 1] - ranges[other_start, other, 0]
                    if other_size < size + (step < 0):
                        break
                    if length + other >= MOST_WORDS and not (
                        differs and words[near - step].lemma != query[asked - step].lemma
                    ):
                        break
                    if step > 0:
                        seen.start, seen.gap_start, seen.gap_end, seen.end = at, edge + 1, near, near + other
                        seen.shift_before, seen.shift_after = start - at, asked - near
                    else:
                        seen.start, seen.gap_start = near - other + 1, near + 1
                        seen.gap_end, seen.end = at, at + length
                        seen.shift_before, seen.shift_after = asked - near, start - at
                    _describe(words, lemmas, query, seen)
                    _extract(corpus, tally, work, query, _bucket(other_start, other), seen)


@inner
def _place(pattern: Any, bucket: int, start: int, length: int) -> None:
    other_start, other = divmod(bucket // 4, LONGEST_RUN + 1)
    pattern.leads, pattern.trails = bucket & 1, bucket >> 1 & 1
    pattern.start, pattern.end, pattern.gap_start, pattern.gap_end = start, start + length, 0, 0
    if other and other_start > start:
        pattern.gap_start, pattern.gap_end, pattern.end = start + length, other_start, other_start + other
    elif other:
        pattern.start, pattern.gap_start, pattern.gap_end = other_start, other_start + other, start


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


@kernel
def derive(arrays: tuple, table: np.ndarray, discounts: np.ndarray, query: np.ndarray, weights: Any) -> tuple:
    """Return patterns, rules, the rules' outputs end to end, the closest examples and their similarities."""
    words, units, phrases, examples, suffixes, pairs, lemmas, symbols, rarity, draws, expectable, cues = arrays
    size = len(query) - 1
    ranges = np.zeros((size + 1, LONGEST_RUN + 1, 2), np.int32)
    _find_ranges(words, suffixes, query, ranges)
    marks, scores = np.zeros(len(lemmas), np.int32), np.zeros(len(examples), np.float32)
    closest, total = closest_examples(words, examples, suffixes, rarity, query, ranges, marks, scores)
    draws = draws.copy()
    for example in closest:
        if example >= 0:
            draws[example] = 0

    corpus, sentence = (words, units, phrases), (query, ranges, lemmas)
    buckets, candidates = np.zeros(_bucket(size + 1, 0), BUCKET), np.empty(_CANDIDATES, CANDIDATE)
    lookup, used = np.zeros(2 * _CANDIDATES, LOOKUP), np.zeros(1, np.int64)
    tally = (buckets, candidates, lookup, used, np.empty(LONGEST_OUTPUT, np.int32))
    work = (np.zeros(12, np.int32), np.zeros((3, MOST_EXTENTS, 4), np.int32))
    sightings = np.zeros(1, SIGHTING)
    in_closest = closest_units(units, examples, closest, scores, len(symbols))
    expected = expectations(expectable, cues, query, len(symbols))
    counts = np.zeros((2048, size), np.float32)
    lexicon = (pairs, lemmas, symbols, np.zeros(len(symbols), np.int32), counts, in_closest, expected)
    model = (table, discounts, np.zeros(discounts.shape[0] + 1, np.int64))
    shortlist, merits = np.empty(WEIGHED_RIVALS + 1, np.int32), np.empty(WEIGHED_RIVALS + 1, np.float64)
    patterns, rules = np.empty(200 * size + 1, PATTERN), np.empty(800 * size + 1, RULE)
    outputs = np.empty(len(rules) * 8 + WEIGHED_RIVALS * LONGEST_OUTPUT, np.int32)
    pattern_count = rule_count = written = 0

    seen = sightings[0]
    for length in range(1, LONGEST_RUN + 1):
        for start in range(size):
            low, high = ranges[start, length, 0], ranges[start, length, 1]
            luck, sampled = min(3 * size + 4, LARGEST_SAMPLE) * DRAW_RANGE // max(high - low, 1), 0
            for row in range(low, high):
                example, at = suffixes[row].example, suffixes[row].position
                if draws[example] > luck:
                    continue
                sampled += 1
                if scores[example] == 0:
                    scores[example] = similarity(words, rarity, marks, total, examples[example].source)
                seen.example, seen.taught, seen.similarity = (
                    example,
                    examples[example].taught,
                    scores[example],
                )
                seen.start, seen.end, seen.gap_start, seen.gap_end = at, at + length, 0, 0
                seen.shift_before = seen.shift_after = start - at
                _describe(words, lemmas, query, seen)
                _extract(corpus, tally, work, query, 0, seen)
                # Two common runs meet often, and in many ways, so fewer occurrences tell enough of them.
                if high - low < COMMON_RUN or draws[example] <= luck // 3:
                    _second_runs(corpus, tally, work, sentence, start, length, at, seen)
            for number in range(len(buckets) if sampled else 0):
                bucket = buckets[number]
                if bucket.totals[PLAIN] == 0:
                    continue
                full = rule_count + WEIGHED_RIVALS > len(rules) or written > len(rules) * 8
                if bucket.first and not full and pattern_count < len(patterns):
                    pattern = patterns[pattern_count]
                    _place(pattern, number, start, length)
                    count = _shortlist(candidates, bucket, shortlist, merits)
                    if number:
                        count = min(count, RIVALS_WITH_SLOTS)
                    for rank in range(count):
                        found, rule = candidates[shortlist[rank]], rules[rule_count + rank]
                        weigh(lexicon, model, query, pattern, bucket.totals, (high - low) / sampled, found, rule)
                        rule.score = rule_score(rule, weights) + weights[f.FLUENCY] * rule.fluency
                        rule.output = written
                        for position in range(found.length):
                            outputs[written + position] = found.output[position]
                        written += found.length
                    pattern.first_rule, pattern.rule_count = rule_count, _keep_best(rules, rule_count, count)
                    rule_count += pattern.rule_count
                    pattern_count += 1
                bucket.first = 0
                for way in range(4):
                    bucket.totals[way] = 0
            for row in range(used[0]):
                lookup[candidates[row].slot].key = 0
            used[0] = 0
    nearness = np.zeros(len(closest), np.float32)
    for rank in range(len(closest)):
        nearness[rank] = scores[closest[rank]] if closest[rank] >= 0 else 0.0
    return patterns[:pattern_count], rules[:rule_count], outputs[:written], closest, nearness
