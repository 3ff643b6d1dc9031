"""Finds where the examples hold a sentence's patterns.

A pattern is one or two runs of the sentence's lemmas, with at most two slots. It is looked for around
the occurrences of its rarer run. A common run is sampled by a fixed draw for each example, so one more
example changes almost no sample; the examples closest to the sentence are always in it.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..index.corpus_index import BOUNDARY, LONGEST_RUN, SAMPLE_KEYS, AlignedText
from ..index.fuzzy_match import ORDINARY_SIMILARITY, similarity
from ..records import END, HIGH, IN_CONTEXT, IN_SIMILAR, LOW, PLAIN, SAME_FORMS, SPAN_COLUMNS, START
from .rule_extractor import LONGEST_SLOT, Tally, find_extents, is_consistent, project, record, set_slot

LARGEST_SAMPLE = 64
"""Of a run's occurrences. A short sentence has fewer to choose between, and takes three for each word."""
COMMON_RUN = 1000
MOST_WORDS = 5
"""In a template with a slot, unless the slot stands just where the example differs from the sentence."""
_SAMPLE_A_WORD, _SMALLEST_SAMPLE = 3, 4
_SAME_LEMMA, _SAME_EDGE, _OTHER_NEIGHBOUR = 4.0, 1.5, 0.4
"""What an occurrence counts for by each neighbour, against 1 for one with the sentence's tag."""
_OTHER_TAG = 0.5
_SHARPNESS = 8
"""How fast an occurrence gains weight as its example grows more similar."""
_DISCOUNT, _PRIOR = 0.5, 3
"""These smooth how often a word has no link."""
_LEAST_OMISSIBLE = -1.5
"""The least log probability of having no link, for words that a template leaves out altogether."""
_LONGEST_SHARED = 4
"""The most units that a lone word may give when it shares them with a neighbour."""


class Scratch(NamedTuple):
    """Room for the spans of one rule, and for the slots that could stand before, after and between its words."""

    spans: np.ndarray
    extents: np.ndarray


class Runs(NamedTuple):
    """The sentence, and what the examples hold of it."""

    query: np.ndarray
    ranges: np.ndarray
    """As `find_ranges` fills them."""
    lemmas: np.ndarray
    """The index's tallies."""


class Sample(NamedTuple):
    """What decides which occurrences are looked at, and what they count for."""

    suffixes: np.ndarray
    examples: np.ndarray
    sample_keys: np.ndarray
    rarity: np.ndarray
    marks: np.ndarray
    """With `total`, the sentence as `similarity` takes it."""
    total: float
    similarities: np.ndarray
    """By example; 0 until it is needed."""
    occurrences: np.ndarray
    """Room for one."""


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
def _likeness(word: Record, asked: Record) -> float:
    if word.lemma == asked.lemma:
        return _SAME_EDGE if word.lemma == BOUNDARY else _SAME_LEMMA
    return 1.0 if word.tag == asked.tag else _OTHER_NEIGHBOUR


@inner
def _describe(words: np.ndarray, lemmas: np.ndarray, query: np.ndarray, occurrence: Record) -> None:
    """Weigh a occurrence whose positions are set."""
    occurrence.other_forms = occurrence.linked = occurrence.omitted = 0
    context = 1.0
    for position in range(occurrence.start, occurrence.end):
        if occurrence.gap_start <= position < occurrence.gap_end:
            continue
        word = words[position]
        asked = query[
            position + (occurrence.shift_before if position < occurrence.gap_start else occurrence.shift_after)
        ]
        occurrence.other_forms += word.form != asked.form
        context *= 1.0 if word.tag == asked.tag else _OTHER_TAG
        if word.last >= 0:
            occurrence.linked = 1
        else:
            occurrence.omitted += np.log((lemmas[word.lemma].unlinked - _DISCOUNT) / (lemmas[word.lemma].seen + _PRIOR))
    left = _likeness(words[occurrence.start - 1], query[occurrence.start - 1 + occurrence.shift_before])
    right = _likeness(words[occurrence.end], query[occurrence.end + occurrence.shift_after])
    if occurrence.gap_end > occurrence.gap_start:
        context *= np.sqrt(
            _likeness(words[occurrence.gap_start], query[occurrence.gap_start + occurrence.shift_before])
            * _likeness(words[occurrence.gap_end - 1], query[occurrence.gap_end - 1 + occurrence.shift_after])
        )
    occurrence.same_left, occurrence.same_right = left > 1, right > 1
    occurrence.weights[PLAIN] = 1
    occurrence.weights[SAME_FORMS] = occurrence.other_forms == 0
    occurrence.weights[IN_SIMILAR] = np.exp(_SHARPNESS * (occurrence.similarity - ORDINARY_SIMILARITY))
    occurrence.weights[IN_CONTEXT] = context * left * right


@inner
def _extract(
    text: AlignedText, tally: Tally, scratch: Scratch, query: np.ndarray, bucket: int, occurrence: Record
) -> None:
    """Count a occurrence for its words alone, and with a slot before them, after them or both."""
    words, units, phrases = text
    spans, extents = scratch
    gapped = int(occurrence.gap_end > occurrence.gap_start)
    size = occurrence.end - occurrence.start - (occurrence.gap_end - occurrence.gap_start)
    gap = extents[2, 0]
    gap[0], gap[1] = occurrence.gap_start, occurrence.gap_end
    gap[2], gap[3] = project(words, occurrence.gap_start, occurrence.gap_end)
    usable = not gapped or is_consistent(units, gap[2], gap[3], occurrence.gap_start, occurrence.gap_end)
    # Only words that are often left out may be left out with nothing to show for it.
    usable = usable and (occurrence.linked or occurrence.omitted > _LEAST_OMISSIBLE)
    may_lead = query[occurrence.start - 1 + occurrence.shift_before].lemma != BOUNDARY
    may_lead = (
        may_lead and words[occurrence.start - 1].lemma != BOUNDARY and (size < MOST_WORDS or not occurrence.same_left)
    )
    may_trail = query[occurrence.end + occurrence.shift_after].lemma != BOUNDARY
    may_trail = (
        may_trail and words[occurrence.end].lemma != BOUNDARY and (size < MOST_WORDS or not occurrence.same_right)
    )
    before = find_extents(words, units, phrases, occurrence.start, -1, extents[0]) if may_lead and usable else 0
    after = find_extents(words, units, phrases, occurrence.end - 1, 1, extents[1]) if may_trail and usable else 0
    low, high = project(words, occurrence.start, occurrence.end)
    for shape in range(4 - gapped):
        leads, trails = shape & 1, shape >> 1
        if (leads and not may_lead) or (trails and not may_trail):
            continue
        for way in range(4):
            tally.buckets[bucket + shape].totals[way] += occurrence.weights[way]
        rights = after if trails else 1
        for choice in range((before if leads else 1) * rights if usable else 0):
            for column in range(SPAN_COLUMNS):
                spans[column] = 0
            spans[START], spans[END], spans[LOW], spans[HIGH] = occurrence.start, occurrence.end, low, high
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
            inconsistent = spans[HIGH] > 0 and not is_consistent(
                units, spans[LOW], spans[HIGH], spans[START], spans[END]
            )
            # A lone word needs some translation, even if it shares its units with a neighbour.
            if not inconsistent or (shape == 0 and size == 1 and high - low <= _LONGEST_SHARED):
                record(text, tally, bucket + shape, occurrence, spans, inconsistent)
                break


@inner
def bucket_of(start: int, length: int) -> int:
    """The first of four buckets for the patterns whose second run is this one; length 0 for none."""
    return 4 * (start * (LONGEST_RUN + 1) + length)


@inner
def _second_runs(
    text: AlignedText,
    tally: Tally,
    scratch: Scratch,
    sentence: Runs,
    start: int,
    length: int,
    at: int,
    occurrence: Record,
) -> None:
    """Count the patterns that join the run found at `at` to a commoner run across a slot."""
    words = text.words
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
                        occurrence.start, occurrence.gap_start, occurrence.gap_end, occurrence.end = (
                            at,
                            edge + 1,
                            near,
                            near + other,
                        )
                        occurrence.shift_before, occurrence.shift_after = start - at, asked - near
                    else:
                        occurrence.start, occurrence.gap_start = near - other + 1, near + 1
                        occurrence.gap_end, occurrence.end = at, at + length
                        occurrence.shift_before, occurrence.shift_after = asked - near, start - at
                    _describe(words, lemmas, query, occurrence)
                    _extract(text, tally, scratch, query, bucket_of(other_start, other), occurrence)


@inner
def count_run(
    text: AlignedText, tally: Tally, scratch: Scratch, sentence: Runs, sample: Sample, start: int, length: int
) -> int:
    """Count the patterns of one run into their buckets. Returns how many occurrences were sampled."""
    words = text.words
    query, ranges, lemmas = sentence
    suffixes, examples, sample_keys, rarity, marks, total, similarities, occurrences = sample
    low, high = ranges[start, length, 0], ranges[start, length, 1]
    sample_threshold = (
        min(_SAMPLE_A_WORD * (len(query) - 1) + _SMALLEST_SAMPLE, LARGEST_SAMPLE) * SAMPLE_KEYS // max(high - low, 1)
    )
    occurrence, sampled = occurrences[0], 0
    for row in range(low, high):
        example, at = suffixes[row].example, suffixes[row].position
        if sample_keys[example] > sample_threshold:
            continue
        sampled += 1
        if similarities[example] == 0:
            similarities[example] = similarity(words, rarity, marks, total, examples[example].source)
        occurrence.example, occurrence.taught, occurrence.similarity = (
            example,
            examples[example].taught,
            similarities[example],
        )
        occurrence.start, occurrence.end, occurrence.gap_start, occurrence.gap_end = at, at + length, 0, 0
        occurrence.shift_before = occurrence.shift_after = start - at
        _describe(words, lemmas, query, occurrence)
        _extract(text, tally, scratch, query, 0, occurrence)
        # Two common runs meet often, and in many ways, so fewer occurrences tell enough of them.
        if high - low < COMMON_RUN or sample_keys[example] <= sample_threshold // 3:
            _second_runs(text, tally, scratch, sentence, start, length, at, occurrence)
    return sampled


@inner
def place_bucket(pattern: Record, bucket: int, start: int, length: int) -> None:
    """Make `pattern` the one that a bucket of this run counts."""
    other_start, other = divmod(bucket // 4, LONGEST_RUN + 1)
    pattern.leads, pattern.trails = bucket & 1, bucket >> 1 & 1
    pattern.start, pattern.end, pattern.gap_start, pattern.gap_end = start, start + length, 0, 0
    if other and other_start > start:
        pattern.gap_start, pattern.gap_end, pattern.end = start + length, other_start, other_start + other
    elif other:
        pattern.start, pattern.gap_start, pattern.gap_end = other_start, other_start + other, start
