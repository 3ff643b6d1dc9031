"""A glossary term where it stands in a sentence, and the words of a translation that stand for it."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ...analysis.lang import Language
from ...analysis.lexicon.form_search import FUNCTION_WORD, FormSearch
from ...analysis.sentence import Sentence, Span
from ...store import examples
from ...store.database import Database
from ...store.lexicon import Term
from .conditions import Match
from .rulebook import Rulebook

if TYPE_CHECKING:
    from .form_model import FormModel

_MOST_EXAMPLES = 4000
_RIVALS, _OWN_SHARE = 6, 0.5
"""A word translates a lemma if that has this share of its links."""


class Wording:
    """The target language as a base and the dictionary know it."""

    def __init__(self, db: Database, source: Language, language: Language) -> None:
        self.db, self.source, self.language = db, source, language
        self.search = FormSearch(language, self._is_linked)
        self.translations = functools.lru_cache(1 << 10)(self._translations)

    @functools.cached_property
    def form_model(self) -> "FormModel":
        """It is fitted when a term is first put in, and again when the examples have changed."""
        from .form_model import FormModel

        db, last = self.db, examples.last_id(self.db)
        state = last, examples.count(db), self.language
        if db not in _form_models or _form_models[db][0] != state:
            categories = {pair.id: pair.plural or "" for pair in examples.plurals(db)}
            latest = examples.read(db, last - _MOST_EXAMPLES)
            _form_models[db] = state, FormModel(latest, categories, self.source, self.language)
        return _form_models[db][1]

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
_form_models: WeakKeyDictionary[Database, tuple[object, "FormModel"]] = WeakKeyDictionary()


def wording_of(rulebook: Rulebook) -> Wording:
    """It is read afresh whenever the rulebook is."""
    if rulebook not in _wordings:
        _wordings[rulebook] = Wording(rulebook.db, rulebook.source, rulebook.target)
    return _wordings[rulebook]


@dataclass(eq=False, slots=True, kw_only=True)
class TermMatch(Match):
    term: Term
    sentence: Sentence
    wording: Wording
    is_name: bool
    use: int
    """As in `form_search`."""

    @property
    def is_kept(self) -> bool:
        """Whether it is a name that is not translated."""
        return self.is_name and self.term.source in self.term.target

    @property
    def is_as_listed(self) -> bool:
        """Whether the source has it in the very form that the glossary lists."""
        return self.sentence.excerpt(*self.span).lower().replace("-", " ") == self.term.source.lower().replace("-", " ")

    def places_in(self, text: str, enough: int = 0) -> list[Span]:
        """The characters of a translation that are the term in some form."""
        return self.wording.search.places(self.term.target, text, self.use, self.is_kept, enough)

    def rivals_in(self, text: str) -> list[Span]:
        """The characters of a translation that are another word for the term, or a copy of it."""
        search, own = self.wording.search, self.places_in(text)
        words = [self.term.source, *self.wording.translations(self.sentence.lemmas[self.head])]
        found = {place for word in words for place in search.places(word, text)}
        return sorted(place for place in found if all(place[1] <= start or end <= place[0] for start, end in own))

    def as_modifier(self, rest: str, is_noun: bool) -> str:
        """A compound of the term and the rest of a word, with a hyphen if the dictionary shows no other way."""
        target = self.term.target
        ways = self.wording.search.dictionary.modifiers(target) if target.isalpha() and not self.is_kept else []
        if rest.startswith("-") or not ways:
            head = rest.removeprefix("-") if rest.startswith("-") or not is_noun else rest.capitalize()
            return f"{target.replace(' ', '-')}-{head}"
        return (target[0] if is_noun else target[0].lower()) + ways[0][1:] + rest
