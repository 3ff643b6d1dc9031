"""Finds where the examples hold a sentence's patterns.

A pattern is one or two runs of the sentence's lemmas, with at most two slots. It is looked for around
the occurrences of its rarer run. A common run is sampled by a fixed draw for each example, so one more
example changes almost no sample; the examples closest to the sentence are always in it.
"""

from typing import Any

import numpy as np

from ...jit import inner
from ..index.corpus_index import BOUNDARY, DRAW_RANGE, LONGEST_RUN
from ..index.fuzzy_match import similarity
from ..records import END, HIGH, IN_CONTEXT, IN_SIMILAR, LOW, PLAIN, SAME_FORMS, SPAN_COLUMNS, START
from .rule_extractor import LONGEST_SLOT, closed, find_extents, project, record, set_slot

LARGEST_SAMPLE = 64
"""Of a run's occurrences. A short sentence has fewer to choose between, and takes three for each word."""
COMMON_RUN = 1000
MOST_WORDS = 5
"""In a template with a slot, unless the slot stands just where the example differs from the sentence."""


@inner
def find_ranges(words: np.ndarray, suffixes: np.ndarray, query: np.ndarray, ranges: np.ndarray) -> None:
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
            for column in range(SPAN_COLUMNS):
                spans[column] = 0
            spans[START], spans[END], spans[LOW], spans[HIGH] = seen.start, seen.end, low, high
            if gapped:
                set_slot(spans, leads, gap)
            if leads:
                extent = extents[0, choice // rights]
                set_slot(spans, 0, extent)
                spans[START] = extent[0]
                spans[LOW], spans[HIGH] = min(low, extent[2]), max(high, extent[3])
            if trails:
                extent = extents[1, choice % rights]
                set_slot(spans, leads + gapped, extent)
                spans[END] = extent[1]
                spans[LOW], spans[HIGH] = min(spans[LOW], extent[2]), max(spans[HIGH], extent[3])
            if spans[HIGH] == 0:
                spans[LOW] = 0
            tangled = spans[HIGH] > 0 and not closed(units, spans[LOW], spans[HIGH], spans[START], spans[END])
            # A lone word needs some translation, even if it shares its units with a neighbour.
            if not tangled or (shape == 0 and size == 1 and high - low <= 4):
                record(corpus, tally, bucket + shape, seen, spans, tangled)
                break


@inner
def bucket_of(start: int, length: int) -> int:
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
                    _extract(corpus, tally, work, query, bucket_of(other_start, other), seen)


@inner
def count_run(corpus: tuple, tally: tuple, work: tuple, sentence: tuple, sample: tuple, start: int, length: int) -> int:
    """Count the patterns of one run into their buckets. Returns how many occurrences were sampled."""
    words = corpus[0]
    query, ranges, lemmas = sentence
    suffixes, examples, draws, rarity, marks, total, similarities, sightings = sample
    low, high = ranges[start, length, 0], ranges[start, length, 1]
    luck = min(3 * (len(query) - 1) + 4, LARGEST_SAMPLE) * DRAW_RANGE // max(high - low, 1)
    seen, sampled = sightings[0], 0
    for row in range(low, high):
        example, at = suffixes[row].example, suffixes[row].position
        if draws[example] > luck:
            continue
        sampled += 1
        if similarities[example] == 0:
            similarities[example] = similarity(words, rarity, marks, total, examples[example].source)
        seen.example, seen.taught, seen.similarity = example, examples[example].taught, similarities[example]
        seen.start, seen.end, seen.gap_start, seen.gap_end = at, at + length, 0, 0
        seen.shift_before = seen.shift_after = start - at
        _describe(words, lemmas, query, seen)
        _extract(corpus, tally, work, query, 0, seen)
        # Two common runs meet often, and in many ways, so fewer occurrences tell enough of them.
        if high - low < COMMON_RUN or draws[example] <= luck // 3:
            _second_runs(corpus, tally, work, sentence, start, length, at, seen)
    return sampled


@inner
def place_bucket(pattern: Any, bucket: int, start: int, length: int) -> None:
    """Make `pattern` the one that a bucket of this run counts."""
    other_start, other = divmod(bucket // 4, LONGEST_RUN + 1)
    pattern.leads, pattern.trails = bucket & 1, bucket >> 1 & 1
    pattern.start, pattern.end, pattern.gap_start, pattern.gap_end = start, start + length, 0, 0
    if other and other_start > start:
        pattern.gap_start, pattern.gap_end, pattern.end = start + length, other_start, other_start + other
    elif other:
        pattern.start, pattern.gap_start, pattern.gap_end = other_start, other_start + other, start
