"""Writes units out as text, and joins the translations of a text's sentences."""

import unicodedata
from collections.abc import Sequence
from itertools import accumulate

from ..analysis.lang import Language
from ..analysis.sentence import Sentence
from ..analysis.text.forms import DIRECTION_MARKS, UNSPACED_LETTER
from ..grammar.derivation import NO_SPACE, Word
from . import casing, direction, gaps
from .sentences import BREAK
from .style import Style, gap_before, is_word

_LONGEST_ADDITION = 6
_LONGEST_WRAPPED = 2000


def write(units: Sequence[str], source: Sentence, style: Style, continues: bool = False) -> str:
    """Units as text, with the examples' spacing, and the source's capitals, direction marks and line breaks."""
    units, joined = _without_joins(units)
    if not units:
        return ""
    language = style.target
    spaces = ["" if at in joined else space for at, space in enumerate(gaps.gaps_before(units, source, style))]
    spaces = _with_line_breaks(spaces, units, source)
    text = "".join(space + unit for space, unit in zip(spaces, direction.marked(units, source, style), strict=True))
    if casing.is_shouted(source, units):
        return language.upper(text)
    return language.capitalize(text) if not continues and casing.starts_with_capital(source, style) else text


def fragment(units: Sequence[str], language: Language) -> str:
    """Part of a translation as text, by the language's general rules."""
    units, joined = _without_joins(units)
    spaces = language.spacing(units)
    return "".join(" " * (spaces[at] and at not in joined) + unit for at, unit in enumerate(units))


def _without_joins(units: Sequence[str]) -> tuple[list[str], set[int]]:
    """The units that are written, and the places of those that a template joins to the one before."""
    written: list[str] = []
    joined = set()
    for unit in units:
        if unit == NO_SPACE:
            joined.add(len(written))
        elif unit:
            written.append(unit)
    return written, joined


def like_source(text: str, stored: str, source: Sentence, style: Style) -> str:
    """The translation of the `stored` source, with the capitals and line breaks of one that is spelled otherwise."""
    if stored == source.text:
        return text
    language, target = style.target, style.target.cut(text)
    if target.words and BREAK.findall(stored) != BREAK.findall(source.text) and len(target) <= _LONGEST_WRAPPED:
        spaces = [gap_before(target, at) for at in range(len(target))]
        for at, _ in _breaks(target):
            spaces[at] = " " * language.spacing(target.words[at - 1 : at + 1])[1]
        pieces = zip(_with_line_breaks(spaces, target.words, source), target.words, strict=True)
        text = "".join(space + unit for space, unit in pieces) + gap_before(target, len(target))
    model = style.source.cut(stored)
    if casing.is_shouted(source, target.words) and not casing.is_shouted(model, ()):
        return language.upper(text)
    return casing.with_start_of(text, model, source, style)


def space_out(words: Sequence[Word], text: str) -> None:
    """Give words the spaces and capitals that they have in `text`, which holds them in order."""
    position = 0
    for word in words:
        if text.startswith(word.text, position):
            word.space_before, position = False, position + len(word.text)
            continue
        start = position
        while position < len(text) and (text[position].isspace() or text[position] in DIRECTION_MARKS):
            if text.startswith(word.text, position):
                break
            position += 1
        word.space_before = any(map(str.isspace, text[start:position]))
        # The text may hold an accelerator that the words lack.
        ahead = text[position : position + len(word.text) + _LONGEST_ADDITION].lower().find(word.text.lower())
        position += max(ahead, 0)
        if _folded(text[position : position + len(word.text)]) == _folded(word.text):
            word.text = text[position : position + len(word.text)]
        position += len(word.text)


def between(before: str, after: str, space: str, language: Language) -> str:
    """What goes between two translated sentences that `space` parted in the source."""
    ends = language.split_units(before[-200:])[-1:] + language.split_units(after[:200])[:1]
    if BREAK.search(space) or len(ends) < 2:
        return space
    # Thai ends a sentence with nothing but a space.
    is_spaced = language.spacing(ends)[1] or (not language.wide_marks and is_word(ends[1]))
    return (space or " ") if is_spaced or (language.spaced and space) else ""


def _with_line_breaks(spaces: list[str], units: Sequence[str], source: Sentence) -> list[str]:
    """Each break of the source goes about as far along, and after a mark if it follows one."""
    if not BREAK.search(source.text):
        return spaces
    ends = list(accumulate(map(len, units)))
    free = [at for at in range(1, len(units)) if spaces[at] == " " or (not spaces[at] and _may_wrap(units, at))]
    for at, space in _breaks(source):
        wanted, after_word = source.starts[at] / len(source.text) * ends[-1], is_word(source.words[at - 1])
        places = [place for place in free if is_word(units[place - 1]) == after_word] or free
        if places:
            free.remove(nearest := min(places, key=lambda place: abs(ends[place - 1] - wanted)))
            spaces[nearest] = space
        else:
            spaces[-1] += space  # a checker counts them, so none may go
    return spaces


def _may_wrap(units: Sequence[str], at: int) -> bool:
    return UNSPACED_LETTER.match(units[at]) is not None and unicodedata.category(units[at - 1][0]) not in ("Ps", "Pi")


def _breaks(source: Sentence) -> list[tuple[int, str]]:
    gaps = ((at, gap_before(source, at)) for at in range(1, len(source)))
    return [(at, "".join(filter(str.isspace, gap))) for at, gap in gaps if BREAK.search(gap)]


def _folded(text: str) -> str:
    return text.upper().replace("İ", "I")
