"""Whether a text is a translation of its source at all. It is meant to pass every good draft, however free."""

import functools
import math
import re
from typing import NamedTuple

from ...analysis.sentence import Sentence
from ...grammar.rules.rulebook import Rulebook
from ...store import own_pairs
from .own_pairs import OwnPairs, is_word
from .questions import Case

LEAST_EVIDENCE = -5.0
"""The least log odds that the words of a draft may give for its being a translation rather than any other string."""
_LONGER, _SHORTER, _SLACK = 2.5, 4.0, 30
"""How many times longer or shorter than its source a draft may be in bytes, give or take some."""
_SAME_MEANING = 0.6
"""An example that is this similar to the source may have the same translation."""
_STEM = 5
_MOST_LIKELY = 0.9
_SAMPLE = 200


class _Expected(NamedTuple):
    """The stems of a word's usual translations, and the log odds that finding one, or none, gives."""

    stems: re.Pattern[str]
    if_found: float
    if_absent: float


class Plausibility:
    def __init__(self, rulebook: Rulebook, pairs: OwnPairs) -> None:
        self._rulebook, self._pairs = rulebook, pairs
        self._units = {symbol.lower() for symbol in pairs.symbols}
        self._sample = pairs.targets[:: len(pairs.targets) // _SAMPLE + 1]
        self._expected = functools.lru_cache(1 << 14)(self._expected_of)

    def fault(self, case: Case, draft: str) -> str | None:
        source = case.decoder_input.sentence
        size, own = len(source.text.encode()), len(draft.encode())
        if not draft:
            return "it is empty"
        if own > _longest(source.text, draft):
            return "it is far longer than a translation of the source"
        if own < (size - _SLACK) / _SHORTER:
            return "it is far shorter than a translation of the source"
        units = self._rulebook.target.units(self._rulebook.target.tokenize(draft))
        if not any(map(is_word, units.forms)) and sum(map(is_word, source.lemmas)) > 1:
            return "it has no words"
        if self._is_in_source_language(draft, units):
            return "it is in the source's language"
        if any(each.pair.target == draft and each.similarity < _SAME_MEANING for each in case.closest):
            return "it is the translation of an example, not of the source"
        if self.evidence(source, units) < LEAST_EVIDENCE:
            return "it does not say what the source says"
        return None

    def evidence(self, source: Sentence, units: Sentence) -> float:
        """The log odds that it translates the source, from which of the source's words it has usual translations of."""
        text, odds = f" {' '.join(units.words).lower()} ", 0.0
        for lemma in set(filter(is_word, source.lemmas)):
            if expected := self._expected(lemma):
                odds += expected.if_found if expected.stems.search(text) else expected.if_absent
        return odds

    def _is_in_source_language(self, draft: str, units: Sentence) -> bool:
        """Whether half of its words occur only in the sources of the examples, and fewer in their translations."""
        words = self._rulebook.source.tokenize(draft)
        foreign = sum(
            is_word(lemma) and lemma in self._pairs.holding and word.lower() not in self._units
            for word, lemma in zip(words.words, words.lemmas, strict=True)
        )
        return foreign > 0 and 2 * foreign > sum(map(is_word, units.forms))

    def _expected_of(self, lemma: str) -> _Expected | None:
        links, holding = own_pairs.links_of(self._rulebook.db, lemma), self._pairs.holding.get(lemma, [])[-_SAMPLE:]
        total, language = sum(links.values()), self._rulebook.target
        usual = [word for word, count in links.items() if is_word(word) and 30 * count >= total]
        if not usual or not holding:
            return None
        stems = re.compile("|".join(re.escape(_stem(language.split_units(word))) for word in [*usual, lemma]))
        found = sum(bool(stems.search(self._pairs.targets[number])) for number in holding)
        # A word that has had many translations is likely to get a new one (Witten and Bell).
        likely = min(found / (len(holding) + len(usual)), _MOST_LIKELY)
        chance = (sum(bool(stems.search(target)) for target in self._sample) + 1) / (len(self._sample) + 2)
        if likely <= chance:
            return None
        return _Expected(stems, math.log(likely / chance), math.log((1 - likely) / (1 - chance)))


def _stem(units: list[str]) -> str:
    """What stays of a word when it is inflected or compounded. A short one must begin a word."""
    word = " ".join(units).lower()
    if len(units) > 1:
        return word
    return word[: min(len(word) - 1, _STEM)] if len(word) >= _STEM else f" {word[:3]}"


def _longest(source: str, draft: str) -> float:
    """In bytes. A letter of Russian takes two, and one of Hindi or Georgian three."""
    return (_LONGER * len(source.encode()) + _SLACK) * len(draft.encode()) / len(draft)
