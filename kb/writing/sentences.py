"""Cuts a text into the pieces that are translated one at a time."""

import itertools
import re
from collections.abc import Iterator, Sequence

from ..analysis.lang import Language
from ..analysis.sentence import CLOSE, OPEN, Sentence
from ..analysis.text.forms import DIRECTION_MARKS
from .stops import false_stops
from .style import Style, gap_before, is_word

LONGEST = 48
"""A sentence with more words than this is cut at its commas, so time is linear in the length of a text."""
_STOPS = frozenset(".!?。！？")
PAUSES = frozenset(",;:、，；：")
BREAK = re.compile("[\n\t]")
_BULLET = re.compile(r"(?:(?:[-*+•]|\d{1,2}[.)]|#{1,6}|>{1,8}|\[[ xX]\]) ++){1,8}")
"""What starts a line of a list, a heading or a quotation."""
_ESCAPED_BREAKS = frozenset([r"\n", r"\r", r"\t"])
_BLOCK_TAG = re.compile(r"</?(?:p|div|li|[ou]l|d[ltd]|t[dhr]|table|h[1-6]|blockquote|option)[\s>]", re.IGNORECASE)
_LINE_TAG = re.compile(r"<br\s*/?>", re.IGNORECASE)
_TABLE_ROW = re.compile(r"^ *\|.*\| *$", re.MULTILINE)


def segments(text: Sentence, language: Language, style: Style | None = None) -> Iterator[tuple[str, Sentence]]:
    """Each sentence of a text, after the white space before it.

    Paired tags are not parted, unless they hold too much: then each is a segment, as a list's bullet is.
    """
    wraps = _wraps(text)
    depths, cuts = _depths_and_cuts(text, wraps)
    unbroken = {text.starts[at] for at in wraps.union(at + 1 for at in (false_stops(text, style) if style else ()))}
    for start, end in itertools.pairwise(sorted({0, *cuts, len(text)})):
        whole = end - start == len(text)
        offset, stretch = (0, text.text) if whole else (text.starts[start], text.excerpt(start, end))
        firsts = {offset + first for first, _ in language.split_sentences(stretch)} - unbroken
        if bullet := _BULLET.match(stretch):
            firsts.add(offset + bullet.end())
        inner = [at for at in range(start + 1, end) if not depths[at] and text.starts[at] in firsts]
        for first, last in itertools.pairwise([start, *inner, end]):
            while first < last:
                stop = last if last - first <= LONGEST else _pause(text, depths, first)
                part = text if stop - first == len(text) else language.tokenize(_excerpt(text, first, stop))
                yield gap_before(text, first).strip(DIRECTION_MARKS) if first else "", part
                first = stop


def _wraps(text: Sentence) -> set[int]:
    """The gaps where a line ends in the middle of a sentence: after two words or more, and before a small letter."""
    found = set()
    for at in range(2, len(text)) if "\n" in text.text else ():
        last, first = text.words[at - 1], text.words[at]
        goes_on = (is_word(last) or last == ",") and first[0].islower() and not text.is_placeholder(at)
        if goes_on and gap_before(text, at).lstrip(" \r") == "\n" and "\n" not in gap_before(text, at - 1):
            found.add(at)
    return found


def _excerpt(text: Sentence, start: int, end: int) -> str:
    """Some words with the direction marks that touch them."""
    before, after = gap_before(text, start), gap_before(text, end)
    opening = before[len(before.rstrip(DIRECTION_MARKS)) :]
    closing = after[: len(after) - len(after.lstrip(DIRECTION_MARKS))]
    return opening + text.excerpt(start, end) + (closing if closing != after or end == len(text) else "")


def _depths_and_cuts(text: Sentence, wraps: set[int]) -> tuple[list[int], set[int]]:
    """How many pairs of tags that stay whole enclose the gap before each word, and the gaps that must be cut."""
    gaps = range(1, len(text)) if BREAK.search(text.text) else ()
    cuts = {at for at in gaps if BREAK.search(gap_before(text, at))} - wraps
    rows = {at for row in _TABLE_ROW.finditer(text.text) for at in range(*row.span())} if "|" in text.words else ()
    for at, word in enumerate(text.words):
        if _parts_text(text, at) or (word == "|" and text.starts[at] in rows):
            cuts |= {at, at + 1}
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


def _parts_text(text: Sentence, at: int) -> bool:
    """Whether no sentence runs over a word: a control code, an escaped break, or a tag that starts a new line."""
    word = text.words[at]
    if _LINE_TAG.match(word):
        return at + 1 == len(text) or not text.words[at + 1][0].islower()
    return word[0] < " " or word in _ESCAPED_BREAKS or _BLOCK_TAG.match(word) is not None


def _pause(text: Sentence, depths: Sequence[int], start: int) -> int:
    """Where to cut a long sentence: at a full stop in a quotation, else at a comma, else as late as may be."""
    gaps = [at for at in range(start + LONGEST, start, -1) if not depths[at]]
    late = [at for at in gaps if at > start + LONGEST // 4]
    return next((at for marks in (_STOPS, PAUSES) for at in late if text.words[at - 1] in marks), gaps[0])
