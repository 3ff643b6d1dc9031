"""Cuts a text into the pieces that are translated one at a time."""

import itertools
import re
from collections.abc import Iterator, Sequence

from ...analysis.lang import Language
from ...analysis.sentence import CLOSE, OPEN, Sentence

LONGEST = 48
"""Words. A longer sentence is cut at its commas, so time is linear in the length of a text."""
_STOPS = frozenset(".!?。！？")
PAUSES = frozenset(",;:、，；：")
BREAK = re.compile("[\n\t]")
_BULLET = re.compile(r"(?:[-*•]|\d{1,2}[.)])(?= )")


def segments(text: Sentence, language: Language) -> Iterator[tuple[str, Sentence]]:
    """Each sentence of a text, after the white space before it.

    Paired tags are not parted, unless they hold too much: then each is a segment, as a list's bullet is.
    """
    depths, cuts = _depths_and_cuts(text)
    for start, end in itertools.pairwise(sorted({0, *cuts, len(text)})):
        whole = end - start == len(text)
        offset, stretch = (0, text.text) if whole else (text.starts[start], text.excerpt(start, end))
        firsts = {offset + first for first, _ in language.split_sentences(stretch)}
        if bullet := _BULLET.match(stretch):
            firsts.add(offset + len(stretch) - len(stretch[bullet.end() :].lstrip()))
        inner = [at for at in range(start + 1, end) if not depths[at] and text.starts[at] in firsts]
        for first, last in itertools.pairwise([start, *inner, end]):
            while first < last:
                stop = last if last - first <= LONGEST else _pause(text, depths, first)
                part = text if stop - first == len(text) else language.tokenize(text.excerpt(first, stop))
                yield _space_before(text, first), part
                first = stop


def _depths_and_cuts(text: Sentence) -> tuple[list[int], set[int]]:
    """How many pairs of tags that stay whole enclose the gap before each word, and the gaps that must be cut."""
    cuts = {at for at in range(1, len(text)) if BREAK.search(_space_before(text, at))}
    cuts.update(at + side for at, word in enumerate(text.words) if word[0] < " " for side in (0, 1))  # control codes
    changes, opened = [0] * (len(text) + 1), []
    for at, form in enumerate(text.forms):
        if form == OPEN:
            opened.append(at)
        elif form == CLOSE and opened:
            first = opened.pop()
            if at - first >= LONGEST or not cuts.isdisjoint(range(first + 1, at + 1)):
                cuts |= {first, first + 1, at, at + 1}
            else:
                changes[first + 1] += 1
                changes[at + 1] -= 1
    return list(itertools.accumulate(changes)), cuts


def _space_before(text: Sentence, at: int) -> str:
    return text.text[text.starts[at - 1] + len(text.words[at - 1]) : text.starts[at]] if at else ""


def _pause(text: Sentence, depths: Sequence[int], start: int) -> int:
    """Where to cut a long sentence: at a full stop in a quotation, else at a comma, else as late as may be."""
    gaps = [at for at in range(start + LONGEST, start, -1) if not depths[at]]
    late = [at for at in gaps if at > start + LONGEST // 4]
    return next((at for marks in (_STOPS, PAUSES) for at in late if text.words[at - 1] in marks), gaps[0])
