"""Weblate hides each placeholder as `[X12X]`, where the number is its offset, but its webhook sends the real ones.

So that a stored sentence is still recognised, the hidden ones are filled from a stored source that fits.
"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..analysis.sentence import NUMBER
from ..analysis.text.placeholders import find_placeholders

_MASK = re.compile(r"(\[X\d{1,6}X\])")


class Revealed(NamedTuple):
    text: str
    masks: tuple[tuple[str, str], ...] = ()
    """Each placeholder with the mask that stood for it."""

    def masked(self, translation: str) -> str:
        """A translation of `text` with the masks back in."""
        if not self.masks:
            return translation
        waiting = list(self.masks)

        def mask_of(found: re.Match[str]) -> str:
            entry = next(each for each in (*waiting, *self.masks) if each[0] == found[0])
            if entry in waiting:
                waiting.remove(entry)
            return entry[1]

        longest_first = sorted({placeholder for placeholder, _ in self.masks}, key=len, reverse=True)
        return re.sub("|".join(map(re.escape, longest_first)), mask_of, translation)


def reveal(text: str, sources_like: Callable[[list[str]], Iterable[str]]) -> Revealed:
    """`sources_like` gives the stored sources that hold some pieces of text in order, the most trusted first."""
    parts = _MASK.split(text)
    literals, masks = parts[::2], parts[1::2]
    for source in sources_like(literals) if masks else ():
        starts = [int(mask[2:-2]) for mask in masks]
        ends = [end - len(literal) for end, literal in zip([*starts[1:], len(source)], literals[1:], strict=True)]
        found = {(start, end) for start, end, kind in find_placeholders(source) if kind != NUMBER}
        between = [source[start:end] for start, end in zip([0, *ends], [*starts, len(source)], strict=True)]
        if between == literals and found.issuperset(zip(starts, ends, strict=True)):
            hidden = (source[start:end] for start, end in zip(starts, ends, strict=True))
            return Revealed(source, tuple(zip(hidden, masks, strict=True)))
    return Revealed(text)
