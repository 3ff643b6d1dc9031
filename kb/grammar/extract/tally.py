"""Gathers the rivals of a run's patterns: the table's rows, and what the sampled occurrences say of them."""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..hash_table import mix, probe
from ..records import AFTER, FLAWS, INSIDE, SIDES, WAYS
from .frames import X_TAG, Parse, Tagset, Words, find_frames, sides_of, slot_count, source_key, unmet_tags
from .rule_extractor import tag_bit

BUCKETS = 2 * SIDES
"""For some words: one for each choice of sides for untyped slots, and then one for each typed frame."""
OTHER_TAGS = 0.5
"""What an occurrence counts for, for each of its tags that the sentence does not have."""
MOST_UNSAMPLED = 4
"""So many of a pattern's commonest rows compete even if the sample does not show them."""
_TIE_BREAK = 1e-7
_MANY = 99


class Tally(NamedTuple):
    """The rules of one run's patterns, while their occurrences are being counted."""

    buckets: np.ndarray
    frames: np.ndarray
    """By typed bucket: its frame in the sentence."""
    candidates: np.ndarray
    cuts: np.ndarray
    """By candidate: its cut in the example that names it."""
    lookup: np.ndarray
    """From the hash of a bucket and an output to its candidate."""
    used: np.ndarray
    """One number: how many candidates there are."""


@inner
def _candidate(tally: Tally, bucket: int, output: int, may_add: bool) -> int:
    """The row of the candidate with some output, whatever its tags, or -1 if there is none and may be none."""
    buckets, _, candidates, _, lookup, used = tally
    key = mix(output, bucket)
    slot = probe(lookup, key)
    if lookup[slot].key:
        return lookup[slot].row
    if not may_add or used[0] == len(candidates):
        return -1
    lookup[slot].key, lookup[slot].row = key, used[0]
    rule = candidates[used[0]]
    used[0] += 1
    rule.slot, rule.next, rule.row = slot, buckets[bucket].first, -1
    buckets[bucket].first = used[0]
    for way in range(WAYS):
        rule.counts[way] = 0
    for flaw in range(FLAWS):
        rule.flaws[flaw] = 0
    rule.tags = rule.times = 0
    rule.example = rule.sampled = rule.own = rule.similarity = rule.taught = rule.same_left = rule.same_right = 0
    rule.other_forms = rule.unmet = _MANY
    return lookup[slot].row


@inner
def frame_once(tally: Tally, first_bucket: int, sentence: Parse, at: Words) -> bool:
    """Find the frames of some words of the sentence, and return whether they have any."""
    if not tally.buckets[first_bucket].is_framed:
        tally.buckets[first_bucket].is_framed = True
        find_frames(sentence, at, tally.frames, first_bucket + SIDES)
    shapes = 0
    for sides in range(SIDES):
        shapes |= tally.frames[first_bucket + SIDES + sides].shape
    return shapes > 0


@inner
def add_cut(tally: Tally, bucket: int, occurrence: Record, found: Record, unmet: int) -> None:
    row = _candidate(tally, bucket, found.key ^ found.source, True)
    if row < 0:
        return
    rule = tally.candidates[row]
    for way in range(WAYS):
        rule.counts[way] += occurrence.weights[way] * OTHER_TAGS**unmet
    for flaw in range(FLAWS):
        rule.flaws[flaw] += found.flaws[flaw]
    rule.tags |= tag_bit(found.tag)
    rule.sampled += 1
    rule.similarity = max(rule.similarity, occurrence.similarity)
    rule.other_forms = min(rule.other_forms, occurrence.other_forms)
    rule.taught |= occurrence.taught
    rule.same_left |= occurrence.same_left
    rule.same_right |= occurrence.same_right
    if unmet < rule.unmet:
        rule.unmet, rule.times, rule.own = unmet, 0, 0
    if unmet == rule.unmet:
        rule.times += 1
        rule.own += occurrence.is_own
        merit = occurrence.similarity + occurrence.taught + occurrence.is_own - occurrence.other_forms
        merit += (found.tag != X_TAG) - _TIE_BREAK * occurrence.example
        if rule.times == 1 or merit > rule.merit:
            rule.merit, rule.example = merit, occurrence.example
            tally.cuts[row] = found


@inner
def _fits_any_span(shape: int) -> bool:
    """Whether a template's slots could be untyped: there are at most two, and they do not touch."""
    return not shape & ~(1 + INSIDE + AFTER) and slot_count(shape) <= 2


@inner
def add_rows(tally: Tally, first_bucket: int, rows: np.ndarray, first: int, sentence: Parse, open_sides: int) -> None:
    """Join to their candidates the rows from `first` that have its words, and fit the sentence there."""
    words = rows[first].words
    while first < len(rows) and rows[first].words == words:
        last, shape = _end_of_shape(rows, first), rows[first].shape
        place = first_bucket + sides_of(shape)
        is_open = _fits_any_span(shape) and not sides_of(shape) & ~open_sides
        if is_open or shape == tally.frames[place + SIDES].shape:
            _add_shape(tally, place, rows, first, last, sentence.tagset, is_open)
        first = last


@inner
def _end_of_shape(rows: np.ndarray, first: int) -> int:
    """Where the rows end that have the words and the shape of one. Most such runs are short, and a few very long."""
    words, shape, step = rows[first].words, rows[first].shape, 1
    while step:
        is_alike = first + step < len(rows) and rows[first + step].words == words and rows[first + step].shape == shape
        first, step = (first + step, 2 * step) if is_alike else (first, step // 2)
    return first + 1


@inner
def _add_shape(
    tally: Tally, untyped: int, rows: np.ndarray, first: int, last: int, tagset: Tagset, is_open: bool
) -> None:
    """Add rows of one shape, which has this `untyped` bucket. `is_open` if their slots may take any span here."""
    frame, is_loose = tally.frames[untyped + SIDES], _fits_any_span(rows[first].shape)
    is_sampled = tally.buckets[untyped].first > 0 or tally.buckets[untyped + SIDES].first > 0
    held = others = 0
    for number in range(first, last):
        row, place, unmet = rows[number], untyped, 0
        if row.shape and row.shape == frame.shape and not (is_loose and _names_x(row)):
            place, unmet = untyped + SIDES, unmet_tags(row.labels, frame, tagset)
        elif not is_open:
            continue
        elif row.shape and not _names_x(row):
            unmet = 1
        if unmet > (is_sampled or others < MOST_UNSAMPLED):
            continue
        bucket = tally.buckets[place]
        if unmet:
            others += 1
        else:
            held += 1
            bucket.stored += row.frequency
            bucket.occurrences = max(bucket.occurrences, row.occurrences)
        may_add = row.frequency > 0 and (others if unmet else held) <= MOST_UNSAMPLED
        found = _candidate(tally, place, row.key ^ source_key(row), may_add)
        if found >= 0 and unmet < tally.candidates[found].unmet + (tally.candidates[found].row < 0):
            tally.candidates[found].row, tally.candidates[found].unmet = number, unmet


@inner
def _names_x(row: Record) -> bool:
    names = False
    for label in row.labels:
        names |= label == X_TAG
    return names


@inner
def clear_bucket(bucket: Record) -> None:
    bucket.first = bucket.stored = bucket.occurrences = bucket.own = bucket.is_framed = 0
    for way in range(WAYS):
        bucket.totals[way] = 0


@inner
def clear_candidates(tally: Tally) -> None:
    for row in range(tally.used[0]):
        tally.lookup[tally.candidates[row].slot].key = 0
    tally.used[0] = 0
