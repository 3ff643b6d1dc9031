"""Words that are elided before a vowel: le and l’, della and dell', il and l'. The examples show which ones do."""

import unicodedata
from collections import Counter
from collections.abc import Container, Iterator
from itertools import pairwise

from ..analysis.lang.base import is_elided
from ..analysis.sentence import Sentence
from ..store.conventions import Conventions, Observation
from .style import Style, kinds_in

TOPIC = "elision"
_APOSTROPHE = "the apostrophe"
_VOWELS = "aeiou"
_CONSONANT, _NO_LETTER = "before a consonant", "before no letter"
_LONGEST = 5
_RARE = 0.05
"""A word that is elided stands whole before a vowel less often than this."""
_COMMON = 0.2
"""Such a word is at least this common, against its elided form: "lu" is not what "l’" stands for."""
_RIVAL = 0.5
"""One that does not end in its vowel is at least this common, against those that do."""
_FEW = 3
_ONE_PHRASE = 0.85
"""An elided form that stands this often before one letter is part of a phrase."""


def observe(target: Sentence) -> Iterator[Observation]:
    for word, following, kind in zip(target.words, target.words[1:], kinds_in(target)[1:], strict=False):
        if is_elided(word):
            yield Observation(TOPIC, _APOSTROPHE, word[-1])
            yield Observation(TOPIC, f"{word[:-1].lower()}'", _onset(following, kind))
        elif _may_elide(word):
            yield Observation(TOPIC, word.lower(), _onset(following, kind))


def elided(units: list[str], kinds: list[str], style: Style, fixed: Container[str]) -> list[str]:
    """The units with each such word in the form that the next one calls for."""
    conventions = style.conventions
    if not conventions.counts(TOPIC, _APOSTROPHE):
        return units
    apostrophe = conventions.choose(TOPIC, [_APOSTROPHE], "'")
    found = list(units)
    for at, (unit, following) in enumerate(pairwise(units)):
        stem, onset = _stem(unit, conventions), _onset(following, kinds[at + 1])
        if kinds[at] or not (is_elided(unit) or _may_elide(unit)):
            continue
        short = conventions.counts(TOPIC, f"{stem.lower()}'")
        wholes = _whole_forms(stem.lower(), short, conventions)
        if not is_elided(unit) and unit.lower() not in wholes:
            continue
        if wholes and following.lower().startswith((f"{stem.lower()}'", f"{stem.lower()}’")):
            found[at] = ""  # two templates each brought the article
        elif not is_elided(unit):
            whole = conventions.counts(TOPIC, unit.lower())
            if (onset[-1] in _VOWELS and onset != _CONSONANT) or (
                onset[-2:] in (" h", " y") and short[onset] > whole[onset] == 0
            ):
                found[at] = stem + apostrophe
        elif wholes and onset in (_CONSONANT, _NO_LETTER) and short[onset] <= _RARE * short.total():
            found[at] = wholes[0].capitalize() if unit[0].isupper() else wholes[0]
        elif unit not in fixed:
            found[at] = stem + apostrophe
    return [unit for unit in found if unit]


def _stem(word: str, conventions: Conventions) -> str:
    """What stands before the apostrophe when a word is elided: l for le and for il, dell for del."""
    if is_elided(word) or word[-1] in _VOWELS:
        return word[:-1]
    stem = word[1:] if conventions.counts(TOPIC, f"{word[1:].lower()}'") else word + word[-1]
    return stem.capitalize() if word[0].isupper() else stem


def _whole_forms(stem: str, short: Counter[str], conventions: Conventions) -> list[str]:
    """The words that an elided form stands for, the commonest first. c’ is little but "c’est", so it has none."""
    if not short or (short.total() > _FEW and max(short.values()) > _ONE_PHRASE * short.total()):
        return []
    totals = {}
    usual = [stem + vowel for vowel in _VOWELS]
    # Italian's il is about as common as lo and la. French's il, which is no article, is far rarer than le.
    least = _RIVAL * max(conventions.counts(TOPIC, word).total() for word in usual)
    for word in (*usual, *(vowel + stem for vowel in _VOWELS), *[stem[:-1]] * (stem[-2:] == stem[-1] * 2)):
        counts = conventions.counts(TOPIC, word)
        before_vowels = sum(counts[f"before {vowel}"] for vowel in _VOWELS)
        is_common = counts.total() >= _COMMON * short.total() and (word in usual or counts.total() >= max(least, 2))
        if is_common and before_vowels <= _RARE * counts.total():
            totals[word] = counts.total()
    return sorted(totals, key=lambda word: -totals[word])


def _may_elide(word: str) -> bool:
    return 1 < len(word) <= _LONGEST and word[-1] in f"{_VOWELS}l" and word.isascii() and word.isalpha()


def _onset(unit: str, kind: str) -> str:
    if kind or not unit[0].isalpha():
        return _NO_LETTER
    letter = unicodedata.normalize("NFD", unit[0].lower().replace("œ", "o").replace("æ", "a"))[0]
    return f"before {letter}" if letter in f"{_VOWELS}hy" else _CONSONANT
