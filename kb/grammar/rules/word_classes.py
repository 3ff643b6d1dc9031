"""The semantic classes of a base's source words: its own, and those that ship for the language."""

import functools
from collections.abc import Collection, Mapping, Sequence

from ...analysis.lang import Language
from ...analysis.lexicon.classes import default_classes
from ...store.classes import SemanticClass


class WordClasses:
    """Holds no connection to the base, so any thread or process may use it. Names are in lower case."""

    def __init__(self, stored: Sequence[SemanticClass], language: Language) -> None:
        self.language = language
        self.own: dict[str, list[str]] = {}
        """By member: the names of the base's classes that it is in."""
        space = " " if language.spaced else ""
        for name, members, _ in stored:
            for member in members:
                self.own.setdefault(space.join(language.tokenize(member).plain_words()), []).append(name.lower())
        self.chosen = {each.name.lower() for each in stored if each.origin != "induced"}
        """Those that a user loaded or named, which are trusted over the others."""

    def of(self, member: str) -> Sequence[str]:
        return (*self.own.get(member, ()), *self._shipped.get(member, ()))

    def members_of(self, names: Collection[str]) -> list[str]:
        tables, wanted = (self.own, self._shipped), set(names)
        return [word for words in tables for word, own in words.items() if not wanted.isdisjoint(own)]

    @functools.cached_property
    def names(self) -> set[str]:
        return {name for words in (self.own, self._shipped) for names in words.values() for name in names}

    @functools.cached_property
    def _shipped(self) -> Mapping[str, tuple[str, ...]]:
        return default_classes(self.language.code)
