"""What a disabled template forbids. Translation derives templates afresh, so switching off its row is not enough."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ...analysis.lang import Language
from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS, Sentence
from ...store import lexicon
from ...store.database import Database
from ...templates.template import CATEGORY, LEMMA, PHRASE, WORD, Condition, Piece, Template

Output = tuple[str | None, ...]
"""Units, with None for each slot."""


class Ban(NamedTuple):
    """A disabled template's words in the sentence, and what it gave."""

    positions: frozenset[int]
    output: Output

    def forbids(self, positions: Set[int], output: Output, language: Language) -> bool:
        """One with no slot also rules out the longer templates that give its words the same translation."""
        if output == self.output and positions == self.positions:
            return True
        if not self.output or None in self.output or not self.positions <= positions:
            return False
        banned = language.join([unit for unit in self.output if unit])
        runs = (language.join([unit for unit in run if unit]) for _, run in groupby(output, bool))
        return any(banned in run and times_held(banned, run, language) for run in runs)


def bans_of(ban: Ban, sentence: Sentence, db: Database, language: Language) -> Iterator[Ban]:
    """A ban, and those that keep smaller templates from writing the same: each of its words is denied one of its units.

    That is the word of its output which its source words least call for, since the rest may well be right.
    """
    yield ban
    runs = (language.join([unit for unit in run if unit]) for _, run in groupby(ban.output, bool))
    words = [word for run in runs for word in language.tokenize(run).words if any(map(str.isalnum, word))]
    if not words or (len(ban.positions) == 1 and None not in ban.output):
        return
    lemmas = {sentence.lemmas[at] for at in ban.positions}
    joint, totals, _ = lexicon.link_counts(db, lemmas, [language.normalize(word) for word in words])

    def called_for(word: str) -> tuple[bool, float]:
        shares = (joint.get((lemma, language.normalize(word)), 0) / total for lemma, total in totals.items())
        return word in language.verb_particles, max(shares, default=0.0)

    weakest = tuple(language.split_units(min(words, key=called_for)))
    yield from (Ban(frozenset([at]), weakest) for at in ban.positions)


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
