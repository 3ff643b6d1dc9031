"""Gathers the rivals of a run's patterns: the table's rows, and what the sampled occurrences say of them."""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..hash_table import mix, probe
from ..records import FLAWS, WAYS
from .rule_extractor import X_TAG, tag_bit

MOST_UNSAMPLED = 4
"""So many of a pattern's commonest rows compete even if the sample does not show them."""
_TIE_BREAK = 1e-7
_MANY_FORMS = 99


class Tally(NamedTuple):
    """The rules of one run's patterns, while their occurrences are being counted."""

    buckets: np.ndarray
    candidates: np.ndarray
    cuts: np.ndarray
    """By candidate: its cut in the example that names it."""
    lookup: np.ndarray
    """From the hash of a bucket and a template to its candidate."""
    used: np.ndarray
    """One number: how many candidates there are."""


@inner
def _candidate(tally: Tally, bucket: int, template: int, may_add: bool) -> int:
    """The row of a template's candidate, or -1 if it has none and gets none."""
    buckets, candidates, _, lookup, used = tally
    key = mix(template, bucket)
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
    rule.tags[0] = rule.tags[1] = rule.tags[2] = 0
    rule.example = rule.sampled = rule.own = rule.similarity = rule.taught = rule.same_left = rule.same_right = 0
    rule.other_forms = _MANY_FORMS
    return lookup[slot].row


@inner
def add_cut(tally: Tally, bucket: int, occurrence: Record, found: Record) -> None:
    row = _candidate(tally, bucket, found.key, True)
    if row < 0:
        return
    rule = tally.candidates[row]
    for way in range(WAYS):
        rule.counts[way] += occurrence.weights[way]
    for flaw in range(FLAWS):
        rule.flaws[flaw] += found.flaws[flaw]
    for column in range(3):
        rule.tags[column] |= tag_bit(found.tags[column])
    rule.sampled += 1
    rule.own += occurrence.is_own
    rule.similarity = max(rule.similarity, occurrence.similarity)
    rule.other_forms = min(rule.other_forms, occurrence.other_forms)
    rule.taught |= occurrence.taught
    rule.same_left |= occurrence.same_left
    rule.same_right |= occurrence.same_right
    merit = occurrence.similarity + occurrence.taught + occurrence.is_own - occurrence.other_forms
    merit += (found.tags[0] != X_TAG) - _TIE_BREAK * occurrence.example
    if rule.sampled == 1 or merit > rule.merit:
        rule.merit, rule.example = merit, occurrence.example
        tally.cuts[row] = found


@inner
def add_rows(tally: Tally, first_bucket: int, rows: np.ndarray, first: int, sides: int) -> None:
    """Join to their candidates the rows from `first` that have its words, and need slots on no other `sides`."""
    rank = 0
    for number in range(first, len(rows)):
        row = rows[number]
        if row.words != rows[first].words:
            break
        rank = rank + 1 if number > first and row.shape == rows[number - 1].shape else 0
        if row.shape & ~sides:
            continue
        bucket = tally.buckets[first_bucket + row.shape]
        bucket.stored += row.frequency
        bucket.occurrences = max(bucket.occurrences, row.occurrences)
        found = _candidate(tally, first_bucket + row.shape, row.key, row.frequency > 0 and rank < MOST_UNSAMPLED)
        if found >= 0:
            tally.candidates[found].row = number


@inner
def clear_bucket(bucket: Record) -> None:
    bucket.first = bucket.stored = bucket.occurrences = bucket.own = 0
    for way in range(WAYS):
        bucket.totals[way] = 0


@inner
def clear_candidates(tally: Tally) -> None:
    for row in range(tally.used[0]):
        tally.lookup[tally.candidates[row].slot].key = 0
    tally.used[0] = 0
