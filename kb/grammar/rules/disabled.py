"""What a disabled template forbids. Translation derives templates afresh, so switching off its row is not enough."""

import functools
from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ...analysis.lang import Language
from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS
from ...templates.template import CATEGORY, LEMMA, PHRASE, WORD, Condition, Piece, Template

UnitsAndSlots = tuple[str | None, ...]
"""Units, with None for each slot."""
DROPPED: UnitsAndSlots = ("",)
"""Stands for any output without a word of its own."""


class Ban(NamedTuple):
    """A disabled template's words in the sentence, and what it gave."""

    positions: frozenset[int]
    output: UnitsAndSlots

    def forbids(self, positions: Set[int], output: UnitsAndSlots, language: Language) -> bool:
        """One with no slot also rules out the longer templates that give its words the same translation."""
        if output == self.output and positions == self.positions:
            return True
        if self.output == DROPPED:
            return self.positions <= positions and not any(unit and unit[0].isalnum() for unit in output)
        if not self.output or None in self.output or not self.positions <= positions:
            return False
        if str(self.output[0]) not in "".join(filter(None, output)):  # which is much quicker to see
            return False
        banned = language.join([unit for unit in self.output if unit])
        runs = (language.join([unit for unit in run if unit]) for _, run in groupby(output, bool))
        return any(banned in run and times_held(banned, run, language) for run in runs)


@functools.lru_cache(1 << 12)
def times_held(phrase: str, text: str, language: Language) -> int:
    """How often a text holds a phrase as whole words. It may open a sentence, and its last word may be inflected."""
    target = language.tokenize(text)
    last = language.tokenize(phrase).forms[-1:]
    spellings = (phrase, language.capitalize(phrase))
    ends = {at + len(word) for at, word in zip(target.starts, target.words, strict=True)}
    for at, lemma in zip(target.starts, target.lemmas, strict=True):
        if lemma in last:
            ends.add(at + len(lemma))
    return sum(text.startswith(spellings, at) and at + len(phrase) in ends for at in target.starts)


def loosened(template: Template) -> Template | None:
    """A template that matches wherever the like of this one would be derived. None if it has no words."""
    if template.selects_word:
        return template
    pieces = tuple(Piece((_loose(piece.conditions),)) for piece in template.pieces)
    if all(piece.conditions[0].kind == PHRASE for piece in pieces):
        return None
    return replace(template, index=NO_CONSTITUENT, pieces=pieces)


def _loose(conditions: Sequence[Condition]) -> Condition:
    kind, value = conditions[0]
    if kind in (WORD, LEMMA):
        return Condition(LEMMA, value)
    return conditions[0] if kind == CATEGORY and value in PLACEHOLDER_KINDS else Condition(PHRASE, NO_CONSTITUENT)
