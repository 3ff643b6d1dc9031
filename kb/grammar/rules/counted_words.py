"""Gives the words after a number the plural form that is asked for, as the stored plurals inflect them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, takewhile

from ...analysis.lang import Language
from ...analysis.sentence import FORMAT, ORDERED, Sentence
from ...plurals import forms_in
from ...store import examples
from ...store.database import Database
from ...store.examples import StoredPair

_REACH = 3
"""How many words after a number may agree with it, as adjectives before their noun do."""
_SHORTEST_STEM = 3
_LONGEST_ENDING = 3
_COUNTS = (FORMAT, ORDERED)
_LONGEST_PREPOSITION = 3
"""After so short a word the case is often that word's to choose, not the number's."""


class CountedWords:
    """The forms that each counted word has, by its stem and then by plural category."""

    def __init__(self, pairs: Iterable[StoredPair], language: Language) -> None:
        """The forms of one entry must come together."""
        self._language = language
        self._forms: defaultdict[str, defaultdict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        for _, entry in groupby(pairs, key=lambda pair: (pair.file, pair.line, pair.context)):
            # A form may spell its number out, and then shows nothing.
            counted = {pair.plural: found for pair in entry if (found := _counted(language.tokenize(pair.target)))}
            for words in zip(*counted.values(), strict=False):
                stem = _shared_start(words)
                if len(set(words)) > 1 and len(stem) >= max(_SHORTEST_STEM, max(map(len, words)) - _LONGEST_ENDING):
                    for name, word in zip(counted, words, strict=True):
                        self._forms[stem][name or ""][word] += 1

    def inflected(self, units: Sequence[str], plural: str) -> list[str]:
        result = list(units)
        for run in _runs(self._language.from_words(units)) if self._forms else ():
            for at in run:
                word = units[at].lower()
                stems = (word[: len(word) - cut] for cut in range(_LONGEST_ENDING + 1))
                known = next((self._forms[stem].get(plural) for stem in stems if stem in self._forms), None)
                if not known:
                    break
                form = known.most_common(1)[0][0]
                result[at] = units[at][0] + form[1:]
        return result


def in_their_number(units: Sequence[str], source: Sentence, db: Database, languages: Sequence[Language]) -> list[str]:
    """A counted plural that came out as the base's singular, as the base has that plural alone.

    Templates match by lemma, so in a small base the commoner number wins. This serves languages with two forms.
    """

    def stored(word: str) -> list[str]:
        return [pair.target for pair in examples.with_source(db, languages[0].tokenize(word))]

    counted = [at for run in _runs(source) for at in run if source.forms[at] != source.lemmas[at]]
    result = list(units)
    for at in counted if len(forms_in("qt", languages[1].code)) == 2 else ():
        singulars, plurals = {each.lower() for each in stored(source.lemmas[at])}, stored(source.words[at])
        for place in (place for run in _runs(languages[1].from_words(units)) for place in run):
            if units[place].lower() in singulars and plurals and plurals[-1].isalpha():
                result[place] = (
                    units[place][0] + plurals[-1][1:]
                    if plurals[-1][0].lower() == units[place][0].lower()
                    else plurals[-1]
                )
    return result


def _shared_start(words: Sequence[str]) -> str:
    columns = takewhile(lambda letters: len(set(letters)) == 1, zip(*words, strict=False))
    return "".join(letters[0] for letters in columns)


def _counted(text: Sentence) -> list[str]:
    return [text.words[at].lower() for run in _runs(text) for at in run]


def _runs(text: Sentence) -> list[list[int]]:
    """The positions of the words that follow each placeholder that may be a number."""
    runs = []
    for at, form in enumerate(text.forms):
        before = text.words[at - 1] if at else ""
        if form in _COUNTS and not (before.isalpha() and len(before) <= _LONGEST_PREPOSITION):
            following = range(at + 1, min(at + 1 + _REACH, len(text)))
            runs.append(list(takewhile(lambda word: text.words[word].isalpha(), following)))
    return runs
