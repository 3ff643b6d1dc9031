"""Finds the stored pairs that a template may match, by the words that it needs."""

import functools
from collections.abc import Iterable

import numpy as np

from ...store import examples
from ...templates.template import CLASS, HEAD, LEMMA, WORD, Template
from ..index.corpus_index import ExampleIndex
from .conditions import spelling
from .rulebook import Rulebook


class Holders:
    """Gives sets of the ids of a user's own pairs."""

    def __init__(self, index: ExampleIndex, rulebook: Rulebook) -> None:
        self._index, self._rulebook = index, rulebook
        self._is_own = index.examples["background"] == 0
        self._of_word = functools.cache(self.of_words)

    @functools.cached_property
    def all(self) -> set[int]:
        return set(self._index.examples["id"][self._is_own].tolist())

    def of_template(self, template: Template) -> set[int]:
        tests = [each for piece in template.pieces if not piece.optional for each in piece.conditions]
        # A neighbour in another script may be tested by its translation.
        tests += [each for near in template.context for each in near.conditions if each.value.isascii()]
        texts = [value for kind, value in tests if kind in (WORD, LEMMA, HEAD)]
        found = [self.of_text(text) for text in texts + [template.index] * template.selects_word]
        found = found or [
            self.of_any(self._rulebook.classes.members_of([v.lower()])) for kind, v in tests if kind == CLASS
        ]
        return set.intersection(*found) if found else self.all

    def of_text(self, text: str) -> set[int]:
        """The pairs that have each word of a text, in any form."""
        language = self._rulebook.source
        if not language.spaced:
            return examples.ids_holding(self._rulebook.db, "".join(text.split())) & self.all
        found = [self._of_word(both) for both in zip(*spelling(text, language), strict=True)]
        return set.intersection(*found) if found else set()

    def of_any(self, texts: Iterable[str]) -> set[int]:
        """The pairs that have the last word of one of some texts."""
        if not self._rulebook.source.spaced:
            return set().union(*map(self.of_text, texts))
        return self.of_words(word for text in texts for word in text.lower().split()[-1:])

    def of_words(self, words: Iterable[str]) -> set[int]:
        """The pairs that have one of some forms or lemmas."""
        rows = rows_holding(self._index, words)
        return set(self._index.examples["id"][rows[self._is_own[rows]]].tolist())


def rows_holding(index: ExampleIndex, words: Iterable[str]) -> np.ndarray:
    """The places in the index of the examples with one of some forms or lemmas."""
    is_wanted = np.zeros(len(index.lexemes.strings), bool)
    is_wanted[[index.lexemes.ids[word] for word in words if word and word in index.lexemes.ids]] = True
    positions = np.flatnonzero(is_wanted[index.words["lemma"]] | is_wanted[index.words["form"]])
    return np.unique(np.searchsorted(index.examples["source"], positions, side="right") - 1)
