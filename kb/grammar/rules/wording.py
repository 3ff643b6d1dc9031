"""The target language as a base and the dictionary know it, for finding and inflecting glossary terms."""

import functools
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ...analysis.lang import Language
from ...analysis.lexicon.form_search import FUNCTION_WORD, FormSearch
from ...store import examples
from ...store.database import Database

if TYPE_CHECKING:
    from .form_model import FormModel

_MOST_EXAMPLES = 4000
_RIVALS, _OWN_SHARE = 6, 0.5
"""A word translates a lemma if that has this share of its links."""


class Wording:
    def __init__(self, db: Database, source: Language, language: Language) -> None:
        self.db, self.source, self.language = db, source, language
        self.search = FormSearch(language, self._is_linked)
        self.translations = functools.lru_cache(1 << 10)(self._translations)

    @functools.cached_property
    def form_model(self) -> "FormModel":
        """Fitting is slow, so a base keeps its model from one rulebook to the next, until its examples change."""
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


_form_models: WeakKeyDictionary[Database, tuple[object, "FormModel"]] = WeakKeyDictionary()
