"""Samples the occurrences of a sentence's patterns, for what a table cannot say: how like the sentence they are.

A pattern is one or two runs of the sentence's lemmas, with the slots around them. It is looked for around
the occurrences of its rarer run. A common run is sampled by a fixed draw for each example, so one more
example changes almost no sample; the examples closest to the sentence are always in it.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..index.corpus_index import BOUNDARY, LONGEST_RUN, SAMPLE_KEYS
from ..index.fuzzy_match import ORDINARY_SIMILARITY, similarity
from ..records import IN_CONTEXT, IN_SIMILAR, LEADS, PLAIN, SAME_FORMS, SIDES, TRAILS, WAYS
from .frames import X_TAG, Parse, Words, sides_of, slot_count, unmet_tags, word_count
from .rule_extractor import LONGEST_SLOT, MOST_UNTYPED_WORDS, NEVER, Corpus, CutBuffers, cut, is_gap, is_parsed
from .tally import BUCKETS, OTHER_TAGS, Tally, add_cut, frame_once

COMMON_RUN = 1000
BACKGROUND_WEIGHT = 0.1
"""What an occurrence in a background pair counts for."""
_SAME_LEMMA, _SAME_EDGE, _OTHER_NEIGHBOUR = 4.0, 1.5, 0.4
"""What an occurrence counts for by each neighbour, against 1 for one with the sentence's tag."""
_OTHER_TAG = 0.5
_SHARPNESS = 8
"""How fast an occurrence gains weight as its example grows more similar."""


class Runs(NamedTuple):
    """The sentence, and what the examples hold of it."""

    parse: Parse
    ranges: np.ndarray
    """As `find_ranges` fills them."""
    most_words: int
    """In a stored template with a slot that could fit it."""


class Sample(NamedTuple):
    """What decides which occurrences are looked at, and what they count for."""

    size: int
    """How many of a run's occurrences are drawn."""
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
def _describe(words: np.ndarray, query: np.ndarray, at: Words, occurrence: Record) -> None:
    """Weigh an occurrence whose example and shifts are set."""
    before, after = occurrence.shift_before, occurrence.shift_after
    occurrence.other_forms, context = 0, 1.0
    for position in range(at.start, at.end):
        if not at.gap_start <= position < at.gap_end:
            word, asked = words[position], query[position + (before if position < at.gap_start else after)]
            occurrence.other_forms += word.form != asked.form
            context *= 1.0 if word.tag == asked.tag else _OTHER_TAG
    left = _likeness(words[at.start - 1], query[at.start - 1 + before])
    right = _likeness(words[at.end], query[at.end + after])
    if at.gap_end:
        context *= np.sqrt(
            _likeness(words[at.gap_start], query[at.gap_start + before])
            * _likeness(words[at.gap_end - 1], query[at.gap_end - 1 + after])
        )
    occurrence.same_left, occurrence.same_right = left > 1, right > 1
    weights, weight = occurrence.weights, 1.0 if occurrence.is_own else BACKGROUND_WEIGHT
    weights[PLAIN] = weight
    weights[SAME_FORMS] = weight * (occurrence.other_forms == 0)
    weights[IN_SIMILAR] = weight * np.exp(_SHARPNESS * (occurrence.similarity - ORDINARY_SIMILARITY))
    weights[IN_CONTEXT] = weight * context * left * right


@inner
def open_sides(words: np.ndarray, start: int, end: int) -> int:
    """The sides of a span on which there is a word for a slot to take."""
    return LEADS * (words[start - 1].lemma != BOUNDARY) + TRAILS * (words[end].lemma != BOUNDARY)


@inner
def _add_total(bucket: Record, occurrence: Record, unmet: int) -> None:
    bucket.own += occurrence.is_own
    for way in range(WAYS):
        bucket.totals[way] += occurrence.weights[way] * OTHER_TAGS**unmet


@inner
def _count(
    corpus: Corpus,
    tally: Tally,
    scratch: CutBuffers,
    sentence: Runs,
    bucket: int,
    at: Words,
    occurrence: Record,
    is_repair: bool,
) -> None:
    """Count an occurrence for each pattern of its words. `is_repair` if they are many, and any gap is a difference."""
    words, query, tagset = corpus.parse.words, sentence.parse.words, sentence.parse.tagset
    before, after, gapped = occurrence.shift_before, occurrence.shift_after, int(at.gap_end > 0)
    asked = Words(at.start + before, (at.gap_start + before) * gapped, (at.gap_end + after) * gapped, at.end + after)
    is_typed = frame_once(tally, bucket, sentence.parse, asked)
    is_untyped = is_repair or (word_count(at) <= MOST_UNTYPED_WORDS and not is_parsed(words, at.start, at.end))
    if gapped and not (is_typed or is_untyped):
        return
    _describe(words, query, at, occurrence)
    sides = open_sides(words, at.start, at.end) & open_sides(query, asked.start, asked.end) if is_untyped else 0
    if is_repair:  # which is worth having only if its slot stands just where the example differs
        sides &= ~(LEADS * occurrence.same_left + TRAILS * occurrence.same_right)
    count = cut(corpus, scratch, at, is_typed, sides if is_untyped else NEVER)
    for each in range(SIDES):
        if not each & ~sides and each < SIDES - gapped and (is_untyped or not gapped):
            _add_total(tally.buckets[bucket + each], occurrence, 0)
        frame, own = tally.frames[bucket + SIDES + each], scratch.frames[each]
        if own.shape and own.shape == frame.shape:
            for column in range(1, slot_count(own.shape) + 1):
                own.tags[column] = tagset.labels[own.tags[column]]
            _add_total(tally.buckets[bucket + SIDES + each], occurrence, unmet_tags(own.tags, frame, tagset))
    for found in scratch.cuts[:count]:
        place = bucket + sides_of(found.shape)
        frame = tally.frames[place + SIDES]
        if found.labels[0] <= X_TAG:
            add_cut(tally, place, occurrence, found, 0)
        elif found.shape == frame.shape:
            add_cut(tally, place + SIDES, occurrence, found, unmet_tags(found.labels, frame, tagset))


@inner
def bucket_of(start: int, length: int) -> int:
    """The first of the buckets, of the patterns whose second run is this one; length 0 for none."""
    return BUCKETS * (start * (LONGEST_RUN + 1) + length)


@inner
def is_rarer(ranges: np.ndarray, start: int, length: int, other_start: int, other: int) -> bool:
    """Whether a pattern of two runs is looked for around the first that is named here."""
    size = ranges[start, length, 1] - ranges[start, length, 0]
    return ranges[other_start, other, 1] - ranges[other_start, other, 0] >= size + (other_start < start)


@inner
def _second_runs(
    corpus: Corpus,
    tally: Tally,
    scratch: CutBuffers,
    sentence: Runs,
    start: int,
    length: int,
    at: int,
    occurrence: Record,
) -> None:
    """Count the patterns that join the run found at `at` to a commoner run across a slot."""
    words, query, ranges, most = corpus.parse.words, sentence.parse.words, sentence.ranges, sentence.most_words
    for step in (-1, 1):
        edge, asked_edge = (at + length - 1, start + length - 1) if step > 0 else (at, start)
        differs = words[edge + step].lemma != query[asked_edge + step].lemma
        if length >= most and not differs:
            continue
        room = min(LONGEST_SLOT + 1, len(query) - 2 - asked_edge if step > 0 else asked_edge)
        for distance in range(2, LONGEST_SLOT + 2):
            near = edge + step * distance
            if words[near - step].lemma == BOUNDARY or words[near].lemma == BOUNDARY:
                break
            is_sound = is_gap(corpus.parse, min(edge, near) + 1, max(edge, near))
            for asked_distance in range(2, room + 1):
                asked = asked_edge + step * asked_distance
                for other in range(1, LONGEST_RUN + 1):
                    lemma = words[near + step * (other - 1)].lemma
                    if lemma == BOUNDARY or lemma != query[asked + step * (other - 1)].lemma:
                        break
                    other_start = asked if step > 0 else asked - other + 1
                    if not is_rarer(ranges, start, length, other_start, other):
                        break
                    is_difference = differs and words[near - step].lemma != query[asked - step].lemma
                    if length + other > most and not is_difference:
                        break
                    is_repair = length + other > MOST_UNTYPED_WORDS and is_difference
                    if not (is_sound or is_repair):
                        continue
                    if step > 0:
                        found = Words(at, edge + 1, near, near + other)
                        occurrence.shift_before, occurrence.shift_after = start - at, asked - near
                    else:
                        found = Words(near - other + 1, near + 1, at, at + length)
                        occurrence.shift_before, occurrence.shift_after = asked - near, start - at
                    _count(
                        corpus, tally, scratch, sentence, bucket_of(other_start, other), found, occurrence, is_repair
                    )


@inner
def count_run(
    corpus: Corpus, tally: Tally, scratch: CutBuffers, sentence: Runs, sample: Sample, start: int, length: int
) -> int:
    """Count the patterns of one run into their buckets. Returns how many occurrences were sampled."""
    size, suffixes, examples, sample_keys, rarity, marks, total, similarities, occurrences = sample
    low, high = sentence.ranges[start, length, 0], sentence.ranges[start, length, 1]
    threshold = size * SAMPLE_KEYS // max(high - low, 1)
    occurrence, sampled = occurrences[0], 0
    for row in range(low, high):
        example, at = suffixes[row].example, np.int64(suffixes[row].position).item()
        if sample_keys[example] > threshold:
            continue
        sampled += 1
        if similarities[example] == 0:
            similarities[example] = similarity(corpus.parse.words, rarity, marks, total, examples[example].source)
        occurrence.example, occurrence.similarity = example, similarities[example]
        occurrence.taught, occurrence.is_own = examples[example].taught, not examples[example].background
        occurrence.shift_before = occurrence.shift_after = start - at
        is_repair = length > MOST_UNTYPED_WORDS
        _count(corpus, tally, scratch, sentence, bucket_of(0, 0), Words(at, 0, 0, at + length), occurrence, is_repair)
        # Two common runs meet often, and in many ways, so fewer occurrences tell enough of them.
        if high - low < COMMON_RUN or sample_keys[example] <= threshold // 3:
            _second_runs(corpus, tally, scratch, sentence, start, length, at, occurrence)
    return sampled
