"""A translation with its doubtful words marked, and those doubts in words, so that nothing rests on colour."""

import itertools
import re
from collections.abc import Callable, Iterator

from textual.content import Content
from textual.style import Style

from kb import Derivation, Translation, Word

from .text import DOUBT, FAULT, MUTED, SUGGESTED, line, plain

DOUBTFUL = 0.5
"""Below this confidence a word is more likely wrong than right."""
_UNKNOWN = f"underline italic {FAULT}"


def is_suggested(step: Derivation) -> bool:
    """Whether the step's own words came from a draft model."""
    return step.template is not None and step.template.origin == "suggested"


def _is_doubtful(word: Word) -> bool:
    return not word.unknown and word.confidence < DOUBTFUL


def as_written(translation: str, words: list[Word]) -> Iterator[tuple[str, str]]:
    """What stands before each word, and its spelling: a translation has capitals and signs that no word holds."""
    position = 0
    for word in words:
        found = re.compile(re.escape(word.text), re.IGNORECASE).search(translation, position)
        start, end = found.span() if found else (position, position)
        end = len(translation) if word is words[-1] else end
        yield translation[position:start], translation[start:end]
        position = end


def marked_words(result: Translation, cursor: int | None = None) -> Content:
    """Each word carries its place as the meta `word`, for clicks."""
    words, parts = result.words, []
    for index, (word, (space, text)) in enumerate(zip(words, as_written(result.translation, words), strict=True)):
        shown = plain(text, SUGGESTED if is_suggested(word.step) else "")
        shown = shown.stylize(_UNKNOWN if word.unknown else DOUBT if _is_doubtful(word) else "bold")
        if index == cursor:
            shown = shown.stylize("reverse")
        parts.append(line(space, shown.stylize(Style.from_meta({"word": index}))))
    return line(*parts) if parts else plain(result.translation, "bold")


def _runs(result: Translation, test: Callable[[Word], bool]) -> str:
    pieces = zip(result.words, as_written(result.translation, result.words), strict=True)
    runs = itertools.groupby(pieces, lambda piece: test(piece[0]))
    return ", ".join("".join(space + text for _, (space, text) in run).strip() for passes, run in runs if passes)


def doubts(result: Translation) -> list[Content]:
    """A line for the words that are unknown, doubtful or a model's, and one for the order, where they apply."""
    notes = [
        line(plain(label, style), plain(f": {words}   ", MUTED))
        for label, style, words in (
            ("unknown", _UNKNOWN, ", ".join(result.unknown)),
            ("doubtful", DOUBT, _runs(result, _is_doubtful)),
            ("from the model", SUGGESTED, _runs(result, lambda word: is_suggested(word.step))),
        )
        if words
    ]
    found = [line(*notes)] if notes else []
    if result.other_order:
        found.append(line(plain("The order is in doubt", DOUBT), plain(f"; it may be: {result.other_order}", MUTED)))
    if not found and result.confidence < DOUBTFUL:
        found.append(plain("No one word is in doubt, but the whole is: few examples are like it.", MUTED))
    return found
