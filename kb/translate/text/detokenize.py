"""Writes units out as text, and joins the translations of a text's sentences."""

from collections.abc import Sequence

from ...analysis.lang import Language
from ...analysis.sentence import Sentence
from ..derivation import Word
from ..rules.rulebook import Rulebook
from .sentences import BREAK

_LONGEST_ADDITION = 6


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
    if BREAK.search(space):
        return space
    ends = language.split_units(before[-200:])[-1:] + language.split_units(after[:200])[:1]
    return " " if len(ends) == 2 and language.spacing(ends)[1] else ""
