"""Cuts a text into the pieces that are translated one at a time, and writes their translations out."""

from collections.abc import Iterator, Sequence

from ..analysis.languages import Language
from ..analysis.sentence import CLOSE, OPEN, Sentence
from .derivation import Word

LONGEST = 48
"""Words. A longer sentence is cut at its commas, so time is linear in the length of a text."""
_LONGEST_INSIDE_TAGS = 120
_PAUSES = frozenset(",;:、，；：")


def segments(text: Sentence, language: Language) -> Iterator[tuple[str, Sentence]]:
    """Each sentence of a text, after the white space before it. Paired tags are not parted."""
    starts = {start for start, _ in language.split_sentences(text.text)}
    depths, depth = [], 0
    for form in text.forms:
        depths.append(depth)
        depth += (form == OPEN) - (form == CLOSE)
    cuts = [
        at
        for at in range(1, len(text))
        if "\n" in _space_before(text, at) or (not depths[at] and text.starts[at] in starts)
    ]
    for start, end in zip([0, *cuts], [*cuts, len(text)], strict=True):
        while start < end:
            stop = end if end - start <= LONGEST else _pause(text, depths, start, end)
            whole = stop - start == len(text)
            yield _space_before(text, start), text if whole else language.tokenize(text.excerpt(start, stop))
            start = stop


def _space_before(text: Sentence, at: int) -> str:
    return text.text[text.starts[at - 1] + len(text.words[at - 1]) : text.starts[at]] if at else ""


def _pause(text: Sentence, depths: Sequence[int], start: int, end: int) -> int:
    near = [at for at in range(start + LONGEST, start + LONGEST // 4, -1) if not depths[at]]
    far = (
        at for at in range(start + LONGEST, min(end, start + _LONGEST_INSIDE_TAGS) + 1) if at == end or not depths[at]
    )
    paused = (at for at in near if text.words[at - 1] in _PAUSES)
    return next(paused, near[0] if near else next(far, start + LONGEST))


def write(units: Sequence[str], source: Sentence, language: Language) -> str:
    """Units as text, with the target's spacing and a capital where the source begins like a sentence."""
    text = language.join(units)
    letters = (word[0] for at, word in enumerate(source.words) if word[0].isalpha() and not source.is_placeholder(at))
    return text if next(letters, "").islower() else language.capitalize(text)


def space_out(words: Sequence[Word], text: str) -> None:
    """Give words the spaces and capitals that they have in `text`, which holds them in order."""
    position = 0
    for word in words:
        start = position
        while position < len(text) and text[position].isspace():
            position += 1
        word.space_before = position > start
        if text[position : position + len(word.text)].lower() == word.text.lower():
            word.text = text[position : position + len(word.text)]
        position += len(word.text)


def between(before: str, after: str, space: str, language: Language) -> str:
    """What goes between two translated sentences that `space` parted in the source."""
    if "\n" in space or "\t" in space:
        return space
    ends = language.split_units(before[-200:])[-1:] + language.split_units(after[:200])[:1]
    return " " if len(ends) == 2 and language.spacing(ends)[1] else ""
