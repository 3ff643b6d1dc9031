"""Chen's word choice, from text in each language and no pairs.

The source words that tell most about each other go first. Such a pair takes the two senses that are most
associated in the target text, and a word keeps the sense that it was first given.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from ...analysis.lang import Language
from ...analysis.sentence import Sentence
from ...store import texts
from ...store.database import Database
from ...store.texts import ALONE, WINDOW

_DISCOUNT = 0.5
"""Taken off each count of two words together, as one meeting of rare words would look like a strong bond."""

Counts = Mapping[tuple[str, str], int]


class ChosenSense(NamedTuple):
    sense: str
    reason: str


def association(counts: Counts, one: str, other: str) -> float | None:
    """Church and Hanks's ratio in bits, in either order; None for words that never meet."""
    met = counts.get((one, other), 0) + counts.get((other, one), 0)
    if not met or one == other:
        return None
    return math.log2((met - _DISCOUNT) * counts[ALONE, ALONE] / (counts[one, ALONE] * counts[other, ALONE] * WINDOW))


class Associations:
    def __init__(self, db: Database, target: Language) -> None:
        self._db = db
        self._target = target
        self._key = functools.lru_cache(1 << 16)(self._longest_lemma)

    def choose(self, sentence: Sentence, senses: Mapping[int, Mapping[str, float]]) -> dict[int, ChosenSense]:
        """`senses` has, for some positions, the dictionary's translations and their weights."""
        lemmas, keys = sentence.lemmas, {sense: self._key(sense) for each in senses.values() for sense in each}
        source = texts.together(self._db, "source", {lemmas[at] for at in senses})
        target = texts.together(self._db, "target", set(keys.values()))
        choices: dict[int, ChosenSense] = {}
        for bond, one, other in self._informative_first(source, lemmas, sorted(senses)):
            if one in choices and other in choices:
                continue
            open_senses = ([choices[at].sense] if at in choices else senses[at] for at in (one, other))
            # The dictionary's own ranking breaks near ties.
            found = [
                (bits + math.log2(senses[one][first] * senses[other][second]), bits, first, second)
                for first, second in product(*open_senses)
                if (bits := association(target, keys[first], keys[second])) is not None and bits > 0
            ]
            if not found:
                continue
            _, bits, first, second = max(found)
            in_source = f" ({bond:.1f} bits)" if bond > -math.inf else ""
            for at, sense, partner, partner_sense in ((one, first, other, second), (other, second, one, first)):
                reason = (
                    f"chosen by association: {sentence.words[at]} goes with {sentence.words[partner]}{in_source}, "
                    f"and {sense} with {partner_sense} ({bits:.1f} bits)"
                )
                choices.setdefault(at, ChosenSense(sense, reason))
        return choices

    @staticmethod
    def _informative_first(counts: Counts, lemmas: Sequence[str], positions: list[int]) -> list[tuple[float, int, int]]:
        """Pairs that the source text does not show come last, the nearest leading."""
        pairs = []
        for one, other in combinations(positions, 2):
            if other - one <= WINDOW:
                bond = association(counts, lemmas[one], lemmas[other])
                pairs.append((-math.inf if bond is None else bond, one, other))
        return sorted(pairs, key=lambda pair: (-pair[0], pair[2] - pair[1]))

    def _longest_lemma(self, sense: str) -> str:
        """A sense of several words is looked up by the longest."""
        return max(self._target.tokenize(sense).lemmas, key=len, default=sense)
