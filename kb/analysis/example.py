"""A sentence pair with its analysis and word links."""

from dataclasses import dataclass

from .sentence import NUMBER, PLACEHOLDER_KINDS, Sentence
from .text.accelerators import unmarked

Link = tuple[int, int]
"""The position of a source word and of a target unit."""

START, END = "⟨s⟩", "⟨/s⟩"
UNPAIRED = "⟨?⟩"
"""Stands for a placeholder that the other side lacks. No template may hold one."""
PLACEHOLDER_SYMBOLS = {kind: f"⟨{kind}⟩" for kind in PLACEHOLDER_KINDS}


@dataclass(frozen=True, slots=True)
class Example:
    """The target is a row of units: words, or characters in a script without spaces."""

    id: int
    source: Sentence
    target: str
    symbols: tuple[str, ...]
    """The target's units, with each placeholder replaced by the symbol of its kind."""
    links: tuple[Link, ...]
    taught: bool = False
    inner_units: tuple[int, ...] = ()
    """The positions of the units that continue a word. In a script with spaces there are none."""
    background: bool = False
    """Whether it comes from another product, and only fills gaps."""


def target_symbols(units: Sentence, paired: frozenset[int] | set[int]) -> tuple[str, ...]:
    """The symbols of a target whose placeholders at `paired` also stand in the source."""
    symbols = list(map(unmarked, units.words, units.forms))
    for position, form in enumerate(units.forms):
        if position in paired:
            symbols[position] = PLACEHOLDER_SYMBOLS[form]
        elif form in PLACEHOLDER_SYMBOLS and form != NUMBER:  # "May" may well give 5月
            symbols[position] = UNPAIRED
    return tuple(symbols)
