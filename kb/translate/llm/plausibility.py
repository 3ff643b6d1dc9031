"""Whether a text is a translation of its source at all. It is meant to pass every good draft, however free."""

import functools
import math
import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ...analysis.sentence import Sentence
from ...grammar.rules.rulebook import Rulebook
from ...store import own_pairs
from .own_pairs import OwnPairs, is_word
from .questions import DraftCase

LEAST_EVIDENCE = -3.0
"""The least log odds that the words of a draft may give for its being a translation rather than any other string."""
_LONGER, _SHORTER, _SLACK = 2.5, 4.0, 30
"""How many times longer or shorter than its source a draft may be in bytes, give or take some."""
_LEAST_FOR_A_COPY, _MOST_SYNONYMS = -1.0, 2
"""An example's translation may be the source's too, unless the words that only the source has are missed, or many."""
_REWORDED = 0.2
"""In a long source, this share of the words may be synonyms."""
_BORROWED = 0.2
"""A source word is at home in the target language if the translations keep it so often."""
_STEM, _SHORTEST_PART = 5, 4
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
        self._units = Counter(unit for target in pairs.targets for unit in set(target.split()))
        self._sample = pairs.targets[:: len(pairs.targets) // _SAMPLE + 1]
        self._expected = functools.lru_cache(1 << 14)(self._expected_of)

    def fault(self, case: DraftCase, draft: str) -> str | None:
        source = case.decoder_input.sentence
        size, own = len(source.text.encode()), len(draft.encode())
        if not draft:
            return "it is empty"
        if own > _longest(source.text, draft):
            return "it is far longer than a translation of the source"
        if own < (size - _SLACK) / _SHORTER:
            return "it is far shorter than a translation of the source"
        units = self._rulebook.target.units(self._rulebook.target.tokenize(draft))
        if not any(map(str.isalpha, draft)) and sum(map(is_word, source.lemmas)) > 1:
            return "it has no words"
        if self._is_in_source_language(draft, source, units):
            return "it is in the source's language"
        if any(self._differs(source, each.pair.source, units) for each in case.closest if each.pair.target == draft):
            return "it is the translation of an example, not of the source"
        if self.evidence(source.lemmas, units) < LEAST_EVIDENCE:
            return "it does not say what the source says"
        return None

    def evidence(self, lemmas: Collection[str], units: Sentence) -> float:
        """The log odds that a draft translates some words, from which of them it has a usual translation of."""
        text, odds = f" {' '.join(units.words).lower()} ", 0.0
        for lemma in sorted(set(filter(is_word, lemmas))):
            if expected := self._expected(lemma):
                odds += expected.if_found if expected.stems.search(text) else expected.if_absent
        return odds

    def _differs(self, source: Sentence, example: str, units: Sentence) -> bool:
        theirs = self._rulebook.source.tokenize(example)
        shared = {*theirs.lemmas, *theirs.forms}
        own = {
            lemma for lemma, form in zip(source.lemmas, source.forms, strict=True) if shared.isdisjoint([lemma, form])
        }
        most = max(_MOST_SYNONYMS, _REWORDED * sum(map(is_word, source.lemmas)))
        return sum(map(is_word, own)) > most or self.evidence(own, units) < _LEAST_FOR_A_COPY

    def _is_in_source_language(self, draft: str, source: Sentence, units: Sentence) -> bool:
        """Whether most of its words are ones that the examples translate, or it copies a whole phrase."""
        words, foreign, plain = self._rulebook.source.tokenize(draft), 0, 0
        for word, form, lemma in zip(words.words, words.forms, words.lemmas, strict=True):
            holding = self._pairs.holding.get(lemma, [])
            seen, kept = len(holding), max(self._units[form], self._units[lemma])
            if len(lemma) >= _SHORTEST_PART and kept <= _BORROWED * seen:  # it may be kept inside compounds
                kept = sum(lemma in self._pairs.targets[number] for number in holding)
            if is_word(lemma) and kept <= _BORROWED * seen:
                foreign += min(seen, 2)  # a word that was seen once says half as much
                plain += word.islower() and word.isalpha()
        if len(words) == 1 and words.lemmas[0] not in source.lemmas:
            return False  # one word may well be spelled as some word of the source's language is
        is_copy = words.plain_words() == source.plain_words() and plain > 1
        return is_copy or foreign > sum(map(is_word, units.forms))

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
