"""Cuts a text into the pieces that are translated one at a time, and writes their translations out."""

import itertools
import re
from collections.abc import Iterator, Sequence

from ...analysis.lang import Language
from ...analysis.sentence import CLOSE, OPEN, Sentence
from ..derivation import Word
from ..rules.rulebook import Rulebook

LONGEST = 48
"""Words. A longer sentence is cut at its commas, so time is linear in the length of a text."""
_STOPS = frozenset(".!?。！？")
PAUSES = frozenset(",;:、，；：")
_BREAK = re.compile("[\n\t]")
_BULLET = re.compile(r"(?:[-*•]|\d{1,2}[.)])(?= )")
_LONGEST_ADDITION = 6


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
    cuts = {at for at in range(1, len(text)) if _BREAK.search(_space_before(text, at))}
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


def write(units: Sequence[str], source: Sentence, rulebook: Rulebook, continues: bool = False) -> str:
    """Units as text, with the target's spacing and a capital where the source begins like a sentence."""
    language = rulebook.target
    spaces = language.spacing(units)
    for at in range(1, len(units)) if rulebook.pads_latin else ():
        for kept, other in ((units[at], units[at - 1]), (units[at - 1], units[at])):
            if kept.isascii() and kept[0].isalpha() and kept in source.words and other.isalpha():
                spaces[at] = True
    text = "".join(" " * space + unit for unit, space in zip(units, spaces, strict=True))
    letters = (word[0] for at, word in enumerate(source.words) if word[0].isalpha() and not source.is_placeholder(at))
    return text if continues or next(letters, "").islower() else language.capitalize(text)


def space_out(words: Sequence[Word], text: str) -> None:
    """Give words the spaces and capitals that they have in `text`, which holds them in order."""
    position = 0
    for word in words:
        start = position
        while position < len(text) and text[position].isspace():
            position += 1
        word.space_before = position > start
        # The text may hold an accelerator that the words lack.
        ahead = text[position : position + len(word.text) + _LONGEST_ADDITION].lower().find(word.text.lower())
        position += max(ahead, 0)
        if text[position : position + len(word.text)].lower() == word.text.lower():
            word.text = text[position : position + len(word.text)]
        position += len(word.text)


def between(before: str, after: str, space: str, language: Language) -> str:
    """What goes between two translated sentences that `space` parted in the source."""
    if _BREAK.search(space):
        return space
    ends = language.split_units(before[-200:])[-1:] + language.split_units(after[:200])[:1]
    return " " if len(ends) == 2 and language.spacing(ends)[1] else ""
