"""Defines a template: what some words of an example translate to there, with the slots around them.

Both the table and the templates that are derived for a sentence are cut here, so they cannot disagree. A span and a
slot each need a target span that no link leaves. Unlinked words beside the target span may or may not belong to it,
so each choice counts as a rival. Under a parse a template with slots is typed, as Lü's and Kaji's are: it is a
phrase, and so is each slot. Without one it has Chiang's shapes, whose one or two slots take any span.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Record, inner
from ..hash_table import ROOT, mix
from ..index.corpus_index import BOUNDARY, FIRST_LITERAL, NO_LINK, UNENCLOSED, UNPAIRED_ID, ExampleIndex
from ..records import (
    AFTER,
    BEFORE,
    COPY,
    CUT,
    END,
    FIRST_SLOT,
    FRAME,
    HIGH,
    IMAGES,
    INCONSISTENT,
    INSIDE,
    LEADS,
    LONGEST_OUTPUT,
    LOW,
    MOST_SLOTS,
    SIDES,
    SLOTS,
    SPAN_COLUMNS,
    START,
    TRAILS,
    TRIMMED,
    UNALIGNED_EDGE,
)
from .frames import (
    X_TAG,
    Parse,
    Tagset,
    Words,
    find_frames,
    slot_count,
    source_key,
    tag_of,
    word_count,
    words_key,
)

LONGEST_SLOT = 12
MOST_WORDS, MOST_UNTYPED_WORDS = 4, 3
"""In a stored template that has a slot. A longer one is derived to repair a close example."""
MAX_UNALIGNED_EDGE = 2
MOST_EXTENTS = 4
MOST_CUTS = 2 * SIDES * (MAX_UNALIGNED_EDGE + 1) ** 2
"""Of one occurrence."""
NEVER = -1
"""In place of the sides on which a template may have slots: that it may have none at all, even in its gap."""
_LONGEST_SHARED = 4
"""The most units that a lone word may give when it shares them with a neighbour."""


class Corpus(NamedTuple):
    """The examples as templates are cut from them."""

    parse: Parse
    units: np.ndarray

    @classmethod
    def of(cls, index: ExampleIndex, tagset: Tagset) -> "Corpus":
        return cls(Parse(index.words, index.phrases, tagset), index.units)


class CutBuffers(NamedTuple):
    """Room for the cuts and frames of one occurrence, the untyped slots that could stand beside it, and an output."""

    cuts: np.ndarray
    frames: np.ndarray
    sources: np.ndarray
    """The hash of each frame's source side."""
    extents: np.ndarray
    output: np.ndarray

    @classmethod
    def new(cls) -> "CutBuffers":
        extents, output = np.zeros((2, MOST_EXTENTS, 2), np.int32), np.zeros(LONGEST_OUTPUT, np.int32)
        return cls(np.zeros(MOST_CUTS + 1, CUT), np.zeros(SIDES, FRAME), np.zeros(SIDES, np.int64), extents, output)


@inner
def tag_bit(tag: int) -> int:
    return 1 << (tag % 63)


@inner
def crosses(words: np.ndarray, start: int, end: int) -> bool:
    """Whether a span cuts across a phrase."""
    return words[start].ahead < end - start or words[end].back < end - start


@inner
def is_parsed(words: np.ndarray, start: int, end: int) -> bool:
    """Whether a phrase holds a span and the words beside it, as in a full parse one always does."""
    first, last = start + (words[start - 1].lemma == BOUNDARY), end - (words[end].lemma == BOUNDARY)
    return words[first].ahead != UNENCLOSED and words[last].back != UNENCLOSED


@inner
def is_gap(parse: Parse, start: int, end: int) -> bool:
    """Whether a stored template may have slots for a span between its words: a word, or phrases."""
    if end - start == 1 or tag_of(parse, start, end) != X_TAG:
        return True
    return is_parsed(parse.words, start, end) and not crosses(parse.words, start, end)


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
def _find_extents(corpus: Corpus, edge: int, step: int, is_short: bool, extents: np.ndarray) -> int:
    """List the shortest spans that could be an untyped slot beside position `edge`."""
    words = corpus.parse.words
    count, low, high = 0, NO_LINK, 0
    for length in range(1, LONGEST_SLOT + 1):
        word = words[edge + step * length]
        if word.lemma == BOUNDARY or count == MOST_EXTENTS:
            break
        low, high = min(low, word.first), max(high, word.last + 1)
        start, end = (edge + 1, edge + 1 + length) if step > 0 else (edge - length, edge)
        if not (is_short and crosses(words, start, end)) and _is_consistent(corpus.units, low, high, start, end):
            extents[count, 0], extents[count, 1] = start, end
            count += 1
    return count


@inner
def _clear(draft: Record, start: int, end: int) -> None:
    for column in range(SPAN_COLUMNS):
        draft.spans[column] = 0
    for column in range(1 + MOST_SLOTS):
        draft.labels[column] = 0
    draft.spans[START], draft.spans[END], draft.shape, draft.is_minimal = start, end, 0, False


@inner
def _add_untyped_slot(draft: Record, place: int, start: int, end: int) -> None:
    spans, slot = draft.spans, slot_count(draft.shape)
    spans[SLOTS + 2 * slot], spans[SLOTS + 1 + 2 * slot] = start, end
    spans[START], spans[END] = min(spans[START], start), max(spans[END], end)
    draft.labels[0] = draft.labels[slot + 1] = X_TAG
    draft.shape += place


@inner
def _couple(corpus: Corpus, draft: Record) -> bool:
    """Give a draft's span and slots their images. False unless each has one that no link leaves, or has no link."""
    words, spans = corpus.parse.words, draft.spans
    for column in range(START, SLOTS + 2 * slot_count(draft.shape), 2):
        start, end = spans[column], spans[column + 1]
        low, high = _project(words, start, end)
        spans[LOW + column], spans[HIGH + column] = low if high else 0, high
        if not _is_consistent(corpus.units, low, high, start, end) and (high or draft.shape):
            return False
    return True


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
    """Write a cut's output, and note its length and key. False if no template can say it."""
    spans, key, slots = found.spans, ROOT, slot_count(found.shape)
    length, position = 0, spans[LOW]
    while position < spans[HIGH]:
        unit = units[position]
        if length == LONGEST_OUTPUT:
            return False
        slot = 0
        while slot < slots and position != spans[IMAGES + 2 * slot]:
            slot += 1
        if slot < slots:
            output[length] = FIRST_SLOT - slot
            position = spans[IMAGES + 1 + 2 * slot] - 1
        elif unit.symbol >= FIRST_LITERAL:
            output[length] = unit.symbol
        elif unit.symbol == UNPAIRED_ID or unit.first != unit.last or not found.start <= unit.first < found.end:
            return False  # a placeholder is copied from its one partner
        else:
            skipped = found.gap_end - found.gap_start if unit.first >= found.gap_end else 0
            output[length] = COPY - (unit.first - found.start - skipped)
        key = mix(key, output[length])
        length += 1
        position += 1
    found.key, found.length = found.source ^ key, length
    return True


@inner
def _widen(corpus: Corpus, scratch: CutBuffers, count: int) -> int:
    """Add to the cuts each way to end the target span of the last one, which is a draft. Returns their new count."""
    units, cuts = corpus.units, scratch.cuts
    draft = cuts[MOST_CUTS]
    spans = draft.spans
    low, high = spans[LOW], spans[HIGH]
    left = _free_units(units, low - 1, -1) if high > 0 else 0
    right = _free_units(units, high, 1) if high > 0 else 0
    draft.tag, draft.source = tag_of(corpus.parse, spans[START], spans[END]), source_key(draft)
    words = corpus.parse.words
    if draft.shape and words[spans[START] - 1].lemma == BOUNDARY and words[spans[END]].lemma == BOUNDARY:
        # A whole source translates to the whole target, whatever the links leave out.
        while units[low - 1].symbol >= FIRST_LITERAL:
            low -= 1
        while units[high].symbol >= FIRST_LITERAL:
            high += 1
        left = right = 0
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
def _cut_typed(corpus: Corpus, scratch: CutBuffers, at: Words, count: int) -> int:
    parse, draft = corpus.parse, scratch.cuts[MOST_CUTS]
    least = find_frames(parse, at, scratch.frames, 0)
    for position in range(at.start, at.end):
        if not at.gap_start <= position < at.gap_end and parse.tagset.is_open[parse.words[position].tag]:
            least = -1
    for sides in range(SIDES):
        frame = scratch.frames[sides]
        if frame.shape:
            _clear(draft, 0, 0)
            draft.shape, draft.is_minimal = frame.shape, sides == least and word_count(at) <= 1 + (at.gap_end > 0)
            for column in range(slot_count(frame.shape) + 1):
                for edge in range(2 * column, 2 * column + 2):
                    draft.spans[edge] = frame.spans[edge]
                draft.labels[column] = parse.tagset.labels[frame.tags[column]] if column else frame.tags[0]
            scratch.sources[sides] = source_key(draft)
            if _couple(corpus, draft):
                count = _widen(corpus, scratch, count)
    return count


@inner
def _cut_untyped(corpus: Corpus, scratch: CutBuffers, at: Words, open_sides: int, count: int) -> int:
    draft, extents = scratch.cuts[MOST_CUTS], scratch.extents
    gapped, is_short = int(at.gap_end > 0), word_count(at) <= MOST_UNTYPED_WORDS
    before = _find_extents(corpus, at.start, -1, is_short, extents[0]) if open_sides & LEADS else 0
    after = _find_extents(corpus, at.end - 1, 1, is_short, extents[1]) if open_sides & TRAILS else 0
    for sides in range(1 - gapped, SIDES - gapped):
        rights = after if sides & TRAILS else 1
        for choice in range((before if sides & LEADS else 1) * rights):
            _clear(draft, at.start, at.end)
            if sides & LEADS:
                _add_untyped_slot(draft, BEFORE, extents[0, choice // rights, 0], at.start)
            if gapped:
                _add_untyped_slot(draft, INSIDE, at.gap_start, at.gap_end)
            if sides & TRAILS:
                _add_untyped_slot(draft, AFTER, at.end, extents[1, choice % rights, 1])
            is_crossing = is_short and crosses(corpus.parse.words, draft.spans[START], draft.spans[END])
            if not is_crossing and _couple(corpus, draft):
                count = _widen(corpus, scratch, count)
                break
    return count


@inner
def cut(corpus: Corpus, scratch: CutBuffers, at: Words, is_typed: bool, untyped_sides: int) -> int:
    """Fill `scratch.cuts` with the templates of some words, and return how many there are.

    They are the words alone, the typed templates if those are wanted, and the untyped ones with slots on some sides.
    """
    words, draft, count = corpus.parse.words, scratch.cuts[MOST_CUTS], 0
    draft.start, draft.gap_start, draft.gap_end, draft.end = at
    draft.words = words_key(words, at)
    if not at.gap_end:
        _clear(draft, at.start, at.end)
        is_sound = _couple(corpus, draft)
        draft.flaws[INCONSISTENT] = not is_sound
        # A lone word needs some translation, even if it shares its units with a neighbour.
        if is_sound or (at.end - at.start == 1 and draft.spans[HIGH] - draft.spans[LOW] <= _LONGEST_SHARED):
            count = _widen(corpus, scratch, count)
    draft.flaws[INCONSISTENT] = 0
    for sides in range(SIDES):
        scratch.frames[sides].shape = 0
    if is_typed:
        count = _cut_typed(corpus, scratch, at, count)
    return count if untyped_sides == NEVER else _cut_untyped(corpus, scratch, at, untyped_sides, count)
