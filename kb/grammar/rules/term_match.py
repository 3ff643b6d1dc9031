"""A glossary term where it stands in a sentence, and the words of a translation that stand for it."""

import functools
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ...analysis.lang import Language
from ...analysis.lexicon.form_search import FUNCTION_WORD, FormSearch
from ...analysis.sentence import Sentence, Span
from ...store.database import Database
from ...store.lexicon import Term
from .conditions import Reading
from .rulebook import Rulebook

_RIVALS, _OWN_SHARE = 6, 0.5
"""A word translates a lemma if that has this share of its links."""


class Wording:
    """The target language as a base and the dictionary know it."""

    def __init__(self, db: Database, language: Language) -> None:
        self.db, self.language = db, language
        self.search = FormSearch(language, self._is_linked)
        self.translations = functools.lru_cache(1 << 10)(self._translations)

    def _is_linked(self, word: str) -> bool:
        return self.db.value("SELECT 1 FROM word_links WHERE target = ? LIMIT 1", [word]) is not None

    def _translations(self, lemma: str) -> list[str]:
        """The words that the examples have for a lemma and for little else, the commonest first."""
        rows = self.db.run(
            "SELECT target FROM word_links AS link WHERE source = ? "
            "AND count >= ? * (SELECT sum(count) FROM word_links WHERE target = link.target) "
            "ORDER BY count DESC, length(target), target LIMIT ?",
            [lemma, _OWN_SHARE, _RIVALS],
        )
        return [word for (word,) in rows if word.isalpha() and (len(word) > FUNCTION_WORD or not word.isascii())]


_wordings: WeakKeyDictionary[Rulebook, Wording] = WeakKeyDictionary()


def wording_of(rulebook: Rulebook) -> Wording:
    """It is read afresh whenever the rulebook is."""
    if rulebook not in _wordings:
        _wordings[rulebook] = Wording(rulebook.db, rulebook.target)
    return _wordings[rulebook]


@dataclass(eq=False, slots=True, kw_only=True)
class TermMatch(Reading):
    term: Term
    sentence: Sentence
    wording: Wording
    is_name: bool
    use: int
    """As in `form_search`."""

    def places_in(self, text: str, enough: int = 0) -> list[Span]:
        """The characters of a translation that are the term in some form."""
        is_kept = self.is_name and self.term.source in self.term.target
        return self.wording.search.places(self.term.target, text, self.use, is_kept, enough)

    def rivals_in(self, text: str) -> list[Span]:
        """The characters of a translation that are another word for the term, or a copy of it."""
        search, own = self.wording.search, self.places_in(text)
        words = [self.term.source, *self.wording.translations(self.sentence.lemmas[self.head])]
        found = {place for word in words for place in search.places(word, text)}
        return sorted(place for place in found if all(place[1] <= start or end <= place[0] for start, end in own))
