"""Defines a template: what some words of an example translate to there (Kaji's templates, in Chiang's shapes).

Both the table and the templates that are derived for a sentence are cut here, so they cannot disagree. A span and a
slot each need a target span that no link leaves. Unlinked words beside the target span may or may not belong to it,
so each choice counts as a rival. As in Lü's bracketing, the parse says which cuts are sound: neither a template with
a slot nor the slot cuts across a phrase, and a slot between two runs is one phrase or one word.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..hash_table import ROOT, mix
from ..index.corpus_index import BOUNDARY, FIRST_LITERAL, NO_LINK, UNPAIRED_ID, AlignedText
from ..records import (
    COPY,
    CUT,
    END,
    FIRST_SLOT,
    GAP,
    HIGH,
    IMAGES,
    INCONSISTENT,
    INSERTED,
    LEADS,
    LONGEST_OUTPUT,
    LOW,
    OMITTED,
    SHAPES,
    SLOTS,
    SPAN_COLUMNS,
    START,
    TRAILS,
    TRIMMED,
    UNALIGNED_EDGE,
)

LONGEST_SLOT = 12
MOST_WORDS = 3
"""In a stored template that has a slot. A longer one repairs a close example, and need not follow its parse."""
MAX_UNALIGNED_EDGE = 2
MOST_EXTENTS = 4
MOST_CUTS = SHAPES * (MAX_UNALIGNED_EDGE + 1) ** 2
"""Of one occurrence."""
X_TAG = 1
X_BIT = 1 << X_TAG
_DISCOUNT, _PRIOR = 0.5, 3
"""These smooth how often a word has no link."""
_LONGEST_SHARED = 4
"""The most units that a lone word may give when it shares them with a neighbour."""


class Words(NamedTuple):
    """Where a pattern's words stand: one run, or two with a gap between. Without one, the gap is from 0 to 0."""

    start: int
    gap_start: int
    gap_end: int
    end: int


class Scratch(NamedTuple):
    """Room for the cuts of one occurrence, the slots that could stand before and after its words, and an output."""

    cuts: np.ndarray
    extents: np.ndarray
    output: np.ndarray

    @classmethod
    def new(cls) -> "Scratch":
        return cls(
            np.zeros(MOST_CUTS + 1, CUT), np.zeros((2, MOST_EXTENTS, 4), np.int32), np.zeros(LONGEST_OUTPUT, np.int32)
        )


@inner
def tag_bit(tag: int) -> int:
    return 1 << (tag % 63)


@inner
def word_count(at: Words) -> int:
    return at.end - at.start - (at.gap_end - at.gap_start)


@inner
def words_key(words: np.ndarray, at: Words) -> int:
    """The hash of a pattern's lemmas, whether `words` are the examples' or a sentence's."""
    key = ROOT
    for position in range(at.start, at.end):
        if not at.gap_start <= position < at.gap_end:
            key = mix(key, words[position].lemma)
        elif position == at.gap_start:
            key = mix(key, GAP)
    return key


@inner
def _tag(text: AlignedText, start: int, end: int) -> int:
    """Of the outermost phrase that has this span, or of its one word."""
    phrases, row = text.phrases, text.words[start].phrase
    while row < len(phrases) and phrases[row].start == start:
        if phrases[row].end == end:
            return phrases[row].tag
        row += 1
    return text.words[start].tag if end - start == 1 else X_TAG


@inner
def is_phrase(text: AlignedText, start: int, end: int) -> bool:
    return end - start == 1 or _tag(text, start, end) != X_TAG


@inner
def _crosses(words: np.ndarray, start: int, end: int) -> bool:
    """Whether a span cuts across a phrase."""
    return words[start].ahead < end - start or words[end].back < end - start


@inner
def _project(words: np.ndarray, start: int, end: int) -> tuple[int, int]:
    """The least target span that holds every link of a source span; its end is 0 if there is none."""
    low, high = NO_LINK, -1
    for position in range(start, end):
        low, high = min(low, words[position].first), max(high, words[position].last)
    return low, high + 1


@inner
def _is_consistent(units: np.ndarray, low: int, high: int, start: int, end: int) -> bool:
    """Whether the target span is not empty, and no link leads from it out of the source span."""
    for position in range(low, high):
        if units[position].first < start or units[position].last >= end:
            return False
    return high > 0


@inner
def _find_extents(text: AlignedText, edge: int, step: int, is_short: bool, extents: np.ndarray) -> int:
    """List the slots that could stand beside position `edge`, as rows of source span and target span.

    Constituents come first, the longest leading; then the other spans, the shortest leading.
    """
    count, low, high = 0, NO_LINK, 0
    for length in range(1, LONGEST_SLOT + 1):
        word = text.words[edge + step * length]
        if word.lemma == BOUNDARY:
            break
        low, high = min(low, word.first), max(high, word.last + 1)
        start, end = (edge + 1, edge + 1 + length) if step > 0 else (edge - length, edge)
        crosses = _crosses(text.words, start, end)
        if is_short and crosses:
            continue
        constituent = length > 1 and not crosses and is_phrase(text, start, end)
        if (constituent or count < MOST_EXTENTS) and _is_consistent(text.units, low, high, start, end):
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
def _set_slot(spans: np.ndarray, slot: int, start: int, end: int, low: int, high: int) -> None:
    spans[SLOTS + 2 * slot], spans[SLOTS + 1 + 2 * slot] = start, end
    spans[IMAGES + 2 * slot], spans[IMAGES + 1 + 2 * slot] = low, high
    spans[START], spans[END] = min(spans[START], start), max(spans[END], end)
    spans[LOW], spans[HIGH] = min(spans[LOW], low), max(spans[HIGH], high)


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
def spell(units: np.ndarray, found: Record, output: np.ndarray) -> bool:
    """Write a cut's output, and note its length, key and unlinked units. False if no template can say it."""
    spans, key = found.spans, mix(found.words, found.shape)
    length, inserted, position = 0, 0, spans[LOW]
    while position < spans[HIGH]:
        unit = units[position]
        if length == LONGEST_OUTPUT:
            return False
        if position == spans[IMAGES] or position == spans[IMAGES + 2]:
            slot = 0 if position == spans[IMAGES] else 1
            output[length] = FIRST_SLOT - slot
            position = spans[IMAGES + 1 + 2 * slot] - 1
        elif unit.symbol >= FIRST_LITERAL:
            output[length] = unit.symbol
            inserted += unit.last < 0
        elif unit.symbol == UNPAIRED_ID or unit.first != unit.last or not found.start <= unit.first < found.end:
            return False  # a placeholder is copied from its one partner
        else:
            skipped = found.gap_end - found.gap_start if unit.first >= found.gap_end else 0
            output[length] = COPY - (unit.first - found.start - skipped)
        key = mix(key, output[length])
        length += 1
        position += 1
    found.key, found.length, found.flaws[INSERTED] = key, length, inserted
    return True


@inner
def _widen(text: AlignedText, scratch: Scratch, count: int) -> int:
    """Add to the cuts each way to end the target span of the last one, which is a draft. Returns their new count."""
    units, cuts = text.units, scratch.cuts
    draft = cuts[MOST_CUTS]
    spans = draft.spans
    low, high = spans[LOW], spans[HIGH]
    left = _free_units(units, low - 1, -1) if high > 0 else 0
    right = _free_units(units, high, 1) if high > 0 else 0
    draft.tags[0] = _tag(text, spans[START], spans[END])
    for slot in range(2):
        start, end = spans[SLOTS + 2 * slot], spans[SLOTS + 1 + 2 * slot]
        draft.tags[slot + 1] = _tag(text, start, end) if start else 0
    for before in range(left + 1):
        for after in range(right + 1):
            if (before and units[low - before].is_inner) or (after and units[high + after].is_inner):
                continue
            cuts[count] = draft
            found = cuts[count]
            found.spans[LOW], found.spans[HIGH] = low - before, high + after
            found.flaws[UNALIGNED_EDGE], found.flaws[TRIMMED] = before + after, (before < left) + (after < right)
            count += spell(units, found, scratch.output)
    return count


@inner
def cut(text: AlignedText, lemmas: np.ndarray, scratch: Scratch, at: Words, sides: int) -> int:
    """Fill `scratch.cuts` with the templates of some words, and return how many there are.

    Each has the words alone, or a slot on one or both of the `sides`. `lemmas` are the index's tallies.
    """
    words, units, extents, draft = text.words, text.units, scratch.extents, scratch.cuts[MOST_CUTS]
    gapped, spans = int(at.gap_end > 0), draft.spans
    is_short = word_count(at) <= MOST_WORDS
    gap_low, gap_high = _project(words, at.gap_start, at.gap_end)
    if gapped and not _is_consistent(units, gap_low, gap_high, at.gap_start, at.gap_end):
        return 0
    draft.start, draft.gap_start, draft.gap_end, draft.end = at
    draft.words, draft.flaws[OMITTED] = words_key(words, at), 0
    for position in range(at.start, at.end):
        if words[position].last < 0 and not at.gap_start <= position < at.gap_end:
            tally = lemmas[words[position].lemma]
            draft.flaws[OMITTED] += np.log((tally.unlinked - _DISCOUNT) / (tally.seen + _PRIOR))
    before = _find_extents(text, at.start, -1, is_short, extents[0]) if sides & LEADS else 0
    after = _find_extents(text, at.end - 1, 1, is_short, extents[1]) if sides & TRAILS else 0
    low, high = _project(words, at.start, at.end)
    count = 0
    for shape in range(SHAPES - gapped):
        leads = shape & LEADS
        rights = after if shape & TRAILS else 1
        for choice in range((before if leads else 1) * rights):
            for column in range(SPAN_COLUMNS):
                spans[column] = 0
            spans[START], spans[END], spans[LOW], spans[HIGH] = at.start, at.end, low, high
            if gapped:
                _set_slot(spans, leads, at.gap_start, at.gap_end, gap_low, gap_high)
            if leads:
                extent = extents[0, choice // rights]
                _set_slot(spans, 0, extent[0], extent[1], extent[2], extent[3])
            if shape & TRAILS:
                extent = extents[1, choice % rights]
                _set_slot(spans, leads + gapped, extent[0], extent[1], extent[2], extent[3])
            if (shape or gapped) and is_short and _crosses(words, spans[START], spans[END]):
                continue
            if spans[HIGH] == 0:
                spans[LOW] = 0
            is_sound = spans[HIGH] == 0 or _is_consistent(units, spans[LOW], spans[HIGH], spans[START], spans[END])
            # A lone word needs some translation, even if it shares its units with a neighbour.
            if is_sound or (shape == 0 and at.end - at.start == 1 and high - low <= _LONGEST_SHARED):
                draft.shape, draft.flaws[INCONSISTENT] = shape, not is_sound
                count = _widen(text, scratch, count)
                break
    return count
