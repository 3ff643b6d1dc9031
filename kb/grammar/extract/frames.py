"""Reads the source side of a typed template off a parse: the phrase around some words, and the slots that fill it.

An example and a sentence to translate are framed alike, so a template is counted where it would match.
"""

import functools
from typing import NamedTuple

import numpy as np

from ...analysis.sentence import NO_CONSTITUENT
from ...analysis.tags import ALSO_ACCEPTS, FINAL_STOP, OPEN_CLASSES, accepts, label_of
from ...jit import Record, inner
from ..hash_table import ROOT, mix
from ..index.corpus_index import BOUNDARY, ExampleIndex
from ..records import AFTER, BEFORE, END, GAP, INSIDE, LEADS, MOST_SLOTS, SIDES, SLOTS, START, TRAILS

X_TAG = 1
"""The id of `X`, which is no tag."""
NO_SLOT = 0


class Words(NamedTuple):
    """Where a pattern's words stand: one run, or two with a gap between. Without one, the gap is from 0 to 0.

    A pattern with no words is all gap.
    """

    start: int
    gap_start: int
    gap_end: int
    end: int


class Tagset(NamedTuple):
    """What templates make of each tag of an index. The last, -1, stands for a tag that the index lacks."""

    labels: np.ndarray
    """The tag that a slot names for it, or `NO_SLOT`."""
    accepts: np.ndarray
    """By label and tag: whether the label holds."""
    is_open: np.ndarray
    """Whether it is the tag of a word with a meaning of its own."""


class Parse(NamedTuple):
    """The words and phrases of all the examples, or of one sentence."""

    words: np.ndarray
    phrases: np.ndarray
    tagset: Tagset


def tagset_of(index: ExampleIndex) -> Tagset:
    index.tags.encode(sorted(set(ALSO_ACCEPTS).union(*ALSO_ACCEPTS.values())))
    return _tagset(tuple(index.tags.strings))


@functools.lru_cache(8)
def _tagset(known: tuple[str, ...]) -> Tagset:
    tags = [*known, NO_CONSTITUENT]
    return Tagset(
        np.array([NO_SLOT if tag == FINAL_STOP else tags.index(label_of(tag) or NO_CONSTITUENT) for tag in tags]),
        np.array([[accepts(label, tag) for tag in tags] for label in tags]),
        np.array([tag.startswith(OPEN_CLASSES) for tag in tags]),
    )


@inner
def word_count(at: Words) -> int:
    return at.end - at.start - (at.gap_end - at.gap_start)


@inner
def words_key(words: np.ndarray, at: Words) -> int:
    """The hash of a pattern's lemmas."""
    key = ROOT
    for position in range(at.start, at.end):
        if not at.gap_start <= position < at.gap_end:
            key = mix(key, words[position].lemma)
        elif position == at.gap_start:
            key = mix(key, GAP)
    return key


@inner
def source_key(template: Record) -> int:
    """The hash of the source side of a cut or a row."""
    key = mix(template.words, template.shape)
    for label in template.labels:
        key = mix(key, label)
    return key


@inner
def sides_of(shape: int) -> int:
    return LEADS * (shape % INSIDE > 0) + TRAILS * (shape >= AFTER)


@inner
def slot_count(shape: int) -> int:
    return shape % INSIDE + shape % AFTER // INSIDE + shape // AFTER


@inner
def unmet_tags(labels: np.ndarray, frame: Record, tagset: Tagset) -> int:
    """How many of a template's tags do not hold of a frame that has its shape."""
    unmet = 0
    for column in range(slot_count(frame.shape) + 1):
        unmet += not tagset.accepts[labels[column], frame.tags[column]]
    return unmet


@inner
def longest_phrase(parse: Parse, start: int, limit: int) -> tuple[int, int]:
    """The end and the outermost tag of the longest phrase or word from `start` that ends by `limit`."""
    phrases, row = parse.phrases, parse.words[start].phrase
    while row < len(phrases) and phrases[row].start == start:
        if phrases[row].end <= limit:
            return phrases[row].end, phrases[row].tag
        row += 1
    return start + 1, parse.words[start].tag


@inner
def tag_of(parse: Parse, start: int, end: int) -> int:
    reached, tag = longest_phrase(parse, start, end)
    return tag if reached == end else X_TAG


@inner
def _fill(parse: Parse, at: Words, start: int, end: int, frame: Record) -> bool:
    """Make a slot of each of the longest phrases that the words leave of a span. False if some can be none."""
    frame.shape, slots = 0, 0
    for place in (BEFORE, INSIDE, AFTER):
        first = start if place == BEFORE else at.gap_start if place == INSIDE else at.end
        last = at.start if place == BEFORE else at.gap_end if place == INSIDE else end
        while first < last:
            reached, tag = longest_phrase(parse, first, last - (first == start and last == end))
            if slots == MOST_SLOTS or parse.tagset.labels[tag] == NO_SLOT:
                return False
            frame.spans[SLOTS + 2 * slots], frame.spans[SLOTS + 2 * slots + 1] = first, reached
            frame.tags[slots + 1] = tag
            frame.shape += place
            first, slots = reached, slots + 1
    frame.spans[START], frame.spans[END], frame.tags[0] = start, end, tag_of(parse, start, end)
    return True


@inner
def find_frames(parse: Parse, at: Words, frames: np.ndarray, first: int) -> int:
    """From `frames[first]`, for each choice of sides, frame the least phrase that goes beyond some words on just those.

    A frame that there is not has the shape 0. Returns the sides of the least phrase of all that has room for a slot.
    """
    words, phrases = parse.words, parse.phrases
    for sides in range(SIDES):
        frames[first + sides].shape = 0
    tried, least, start = int(not at.gap_end), -1, at.start
    while len(phrases) and words[start].lemma != BOUNDARY and not tried >> LEADS + TRAILS:
        for row in range(words[start + 1].phrase - 1, words[start].phrase - 1, -1):
            end = phrases[row].end
            sides = LEADS * (start < at.start) + TRAILS * (end > at.end)
            if end >= at.end and not tried >> sides & 1:
                tried, least = tried | 1 << sides, sides if least < 0 else least
                if not _fill(parse, at, start, end, frames[first + sides]):
                    frames[first + sides].shape = 0
                if not word_count(at):
                    return least
        start -= 1
    return least
