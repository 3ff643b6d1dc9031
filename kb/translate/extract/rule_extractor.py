"""Reads off one example what a pattern translates to there (Kaji's templates, derived as Lopez 2007 does).

A span and a slot each need a target span that no link leaves. Unlinked units beside the target span may
or may not belong to it, so each choice counts as a rival.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..hash_table import ROOT, mix, probe
from ..index.corpus_index import BOUNDARY, FIRST_LITERAL, NO_LINK, UNPAIRED_ID, AlignedText
from ..records import COPY, END, FIRST_SLOT, HIGH, IMAGES, LONGEST_OUTPUT, LOW, PLAIN, SLOTS, SPAN_COLUMNS, START

LONGEST_SLOT = 12
MAX_UNALIGNED_EDGE = 2
MOST_EXTENTS = 4
X_BIT = 2
_TIE_BREAK = 1e-7


class Tally(NamedTuple):
    """The rules of one run's patterns, while their occurrences are being counted."""

    buckets: np.ndarray
    candidates: np.ndarray
    lookup: np.ndarray
    """From the hash of a bucket and an output to its candidate."""
    used: np.ndarray
    """One number: how many candidates there are."""
    output: np.ndarray
    """Room to spell one rule in."""


@inner
def tag_bit(tag: int) -> int:
    return 1 << (tag % 63)


@inner
def _tags(words: np.ndarray, phrases: np.ndarray, start: int, end: int) -> int:
    bits = tag_bit(words[start].tag) if end - start == 1 else 0
    row = words[start].phrase
    while row < len(phrases) and phrases[row].start == start:
        if phrases[row].end == end:
            bits |= tag_bit(phrases[row].tag)
        row += 1
    return bits if bits else X_BIT


@inner
def project(words: np.ndarray, start: int, end: int) -> tuple[int, int]:
    """The least target span that holds every link of a source span; its end is 0 if there is none."""
    low, high = NO_LINK, -1
    for position in range(start, end):
        low, high = min(low, words[position].first), max(high, words[position].last)
    return low, high + 1


@inner
def is_consistent(units: np.ndarray, low: int, high: int, start: int, end: int) -> bool:
    """Whether the target span is not empty, and no link leads from it out of the source span."""
    for position in range(low, high):
        if units[position].first < start or units[position].last >= end:
            return False
    return high > 0


@inner
def find_extents(
    words: np.ndarray, units: np.ndarray, phrases: np.ndarray, edge: int, step: int, extents: np.ndarray
) -> int:
    """List the slots that could stand beside position `edge`, as rows of source span and target span.

    Constituents come first, the longest leading; then the other spans, the shortest leading.
    """
    count, low, high = 0, NO_LINK, 0
    for length in range(1, LONGEST_SLOT + 1):
        word = words[edge + step * length]
        if word.lemma == BOUNDARY:
            break
        low, high = min(low, word.first), max(high, word.last + 1)
        start, end = (edge + 1, edge + 1 + length) if step > 0 else (edge - length, edge)
        constituent = length > 1 and _tags(words, phrases, start, end) != X_BIT
        if (constituent or count < MOST_EXTENTS) and is_consistent(units, low, high, start, end):
            row = count
            if constituent:
                for row in range(min(count, MOST_EXTENTS - 1), 0, -1):
                    for column in range(4):
                        extents[row, column] = extents[row - 1, column]
                row = 0
            extents[row, 0], extents[row, 1], extents[row, 2], extents[row, 3] = start, end, low, high
            count = min(count + 1, MOST_EXTENTS)
    return count


@inner
def set_slot(spans: np.ndarray, slot: int, extent: np.ndarray) -> None:
    spans[SLOTS + 2 * slot], spans[SLOTS + 1 + 2 * slot] = extent[0], extent[1]
    spans[IMAGES + 2 * slot], spans[IMAGES + 1 + 2 * slot] = extent[2], extent[3]


@inner
def _free_units(units: np.ndarray, position: int, step: int) -> int:
    count = 0
    while count < MAX_UNALIGNED_EDGE:
        unit = units[position + step * count]
        if unit.last >= 0 or unit.symbol < FIRST_LITERAL:
            break
        count += 1
    return count


@inner
def _write(
    units: np.ndarray, occurrence: Record, spans: np.ndarray, low: int, high: int, output: np.ndarray
) -> tuple[int, int]:
    """Spell a target span as a rule's output. Returns its length, or -1, and its unlinked units."""
    length, inserted, position = 0, 0, low
    while position < high:
        unit = units[position]
        if length == LONGEST_OUTPUT:
            return -1, 0
        if position == spans[IMAGES] or position == spans[IMAGES + 2]:
            slot = 0 if position == spans[IMAGES] else 1
            output[length] = FIRST_SLOT - slot
            position = spans[IMAGES + 1 + 2 * slot] - 1
        elif unit.symbol >= FIRST_LITERAL:
            output[length] = unit.symbol
            inserted += unit.last < 0
        elif unit.symbol == UNPAIRED_ID or not occurrence.start <= unit.first < occurrence.end:
            return -1, 0
        else:
            shift = occurrence.shift_before if unit.first < occurrence.gap_start else occurrence.shift_after
            output[length] = COPY - (unit.first + shift)
        length += 1
        position += 1
    return length, inserted


@inner
def record(
    text: AlignedText, tally: Tally, bucket: int, occurrence: Record, spans: np.ndarray, inconsistent: bool
) -> None:
    """Count the rules of one occurrence, whose span and slots are in `spans`."""
    words, units, phrases = text
    buckets, candidates, lookup, used, output = tally
    low, high = spans[LOW], spans[HIGH]
    left = _free_units(units, low - 1, -1) if high > 0 else 0
    right = _free_units(units, high, 1) if high > 0 else 0
    tags = _tags(words, phrases, spans[START], spans[END])
    first_tags = _tags(words, phrases, spans[SLOTS], spans[SLOTS + 1]) if spans[SLOTS] > 0 else 0
    second_tags = _tags(words, phrases, spans[SLOTS + 2], spans[SLOTS + 3]) if spans[SLOTS + 2] > 0 else 0
    merit = (
        occurrence.similarity
        + occurrence.taught
        - occurrence.other_forms
        + (tags != X_BIT)
        - _TIE_BREAK * occurrence.example
    )
    for before in range(left + 1):
        for after in range(right + 1):
            length, inserted = _write(units, occurrence, spans, low - before, high + after, output)
            if length < 0 or used[0] == len(candidates):
                continue
            key = mix(ROOT, bucket)
            for position in range(length):
                key = mix(key, output[position])
            slot = probe(lookup, key)
            if lookup[slot].key == 0:
                lookup[slot].key, lookup[slot].row = key, used[0]
                used[0] += 1
                _begin(candidates[used[0] - 1], slot, output, length, buckets[bucket].first)
                buckets[bucket].first = used[0]
            rule = candidates[lookup[slot].row]
            _count(rule, occurrence)
            rule.inserted += inserted
            rule.unaligned_edge += before + after
            rule.trimmed += (before < left) + (after < right)
            rule.inconsistent += inconsistent
            rule.tags[0] |= tags
            rule.tags[1] |= first_tags
            rule.tags[2] |= second_tags
            if rule.counts[PLAIN] == 1 or merit > rule.merit:
                rule.merit, rule.example = merit, occurrence.example
                for column in range(SPAN_COLUMNS):
                    rule.spans[column] = spans[column]
                rule.spans[LOW], rule.spans[HIGH] = low - before, high + after


@inner
def _begin(rule: Record, slot: int, output: np.ndarray, length: int, following: int) -> None:
    rule.slot, rule.length, rule.next = slot, length, following
    for position in range(length):
        rule.output[position] = output[position]
    for way in range(4):
        rule.counts[way] = 0
    rule.tags[0] = rule.tags[1] = rule.tags[2] = 0
    rule.similarity = rule.omitted = rule.inserted = rule.unaligned_edge = rule.trimmed = rule.inconsistent = 0
    rule.taught = rule.same_left = rule.same_right = 0
    rule.other_forms = LONGEST_OUTPUT


@inner
def _count(rule: Record, occurrence: Record) -> None:
    for way in range(4):
        rule.counts[way] += occurrence.weights[way]
    rule.similarity = max(rule.similarity, occurrence.similarity)
    rule.other_forms = min(rule.other_forms, occurrence.other_forms)
    rule.taught |= occurrence.taught
    rule.same_left |= occurrence.same_left
    rule.same_right |= occurrence.same_right
    rule.omitted += occurrence.omitted
