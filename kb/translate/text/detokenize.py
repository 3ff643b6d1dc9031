"""Writes units out as text, and joins the translations of a text's sentences."""

from collections.abc import Sequence
from itertools import accumulate

from ...analysis.lang import Language
from ...analysis.sentence import Sentence
from ...analysis.text.forms import DIRECTION_MARKS
from ..derivation import Word
from ..rules.rulebook import Rulebook
from . import casing, direction, gaps
from .sentences import BREAK
from .style import gap_before, is_word, style_of

_LONGEST_ADDITION = 6


def write(units: Sequence[str], source: Sentence, rulebook: Rulebook, continues: bool = False) -> str:
    """Units as text, with the examples' spacing, and the source's capitals, direction marks and line breaks."""
    if not (units := [unit for unit in units if unit]):
        return ""
    style, language = style_of(rulebook), rulebook.target
    spaces = _with_line_breaks(gaps.gaps_before(units, source, style), units, source)
    text = "".join(space + unit for space, unit in zip(spaces, direction.marked(units, source, style), strict=True))
    if casing.is_shouted(source, units):
        return language.upper(text)
    return language.capitalize(text) if not continues and casing.starts_with_capital(source, style) else text


def space_out(words: Sequence[Word], text: str) -> None:
    """Give words the spaces and capitals that they have in `text`, which holds them in order."""
    position = 0
    for word in words:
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
    """A sentence that was wrapped is wrapped again, about as far along."""
    ends = list(accumulate(map(len, units)))
    free = [at for at in range(1, len(units)) if spaces[at] == " "] or [
        at for at in range(1, len(units)) if not spaces[at] and is_word(units[at])
    ]
    for at in range(1, len(source)):
        if "\n" in (space := gap_before(source, at)):
            wanted = source.starts[at] / len(source.text) * ends[-1]
            if free:
                free.remove(nearest := min(free, key=lambda place: abs(ends[place - 1] - wanted)))
                spaces[nearest] = space
            else:
                spaces[-1] += space
    return spaces


def _folded(text: str) -> str:
    return text.upper().replace("İ", "I")
