"""Splits compounds into words that the same text has elsewhere (after Koehn and Knight 2003)."""

import math
from collections import Counter
from collections.abc import Mapping

SHORTEST_PART = 4
LONGEST_WORD = 60
COMPOUNDING = 0.05
"""A text is in a language that builds compounds if this share of its words are made of two others."""
_SURE_HEAD = 7
"""A word this long that ends another is its head, whatever stands before it."""
_SHORTEST_NEW_PART = 5


class Splitter:
    def __init__(self, counts: Mapping[str, int], is_compounding: bool | None = None) -> None:
        """`counts` has the text's words in lower case. Finding out `is_compounding`, if it is not given, is slow."""
        self._words: Counter[str] = Counter()
        for word, count in counts.items() if is_compounding is not False else ():
            for part in word.split("-"):
                if SHORTEST_PART <= len(part) <= LONGEST_WORD and part.isalpha():
                    self._words[part] += count
        # A word may gain or lose a letter to join the next: Sicherheit-s-schlüssel, Sprach(e)-code.
        self._longer = {word[:-1]: word for word, _ in self._words.most_common()[::-1] if len(word) > SHORTEST_PART + 1}
        self._new_parts: Counter[str] = Counter()
        self._parts: dict[str, tuple[str, ...]] = {}
        if is_compounding is None:
            is_compounding = sum(self._cut(word) > 0 for word in self._words) > COMPOUNDING * len(self._words)
        self.is_compounding = is_compounding
        for word in self._words if self.is_compounding else ():
            for at in range(_SHORTEST_NEW_PART, len(word) - SHORTEST_PART):
                if word[at:] in self._words:
                    self._new_parts[word[:at]] += 1 + (len(word) - at >= _SURE_HEAD)

    def split(self, word: str) -> list[str]:
        """The parts of a word in lower case, without its hyphens. A word that is no compound is its own part."""
        parts = word.split("-")
        if not all(parts) or len(word) > LONGEST_WORD:
            return [word]
        return [piece for part in parts for piece in self._closed(part)] if self.is_compounding else parts

    def word_of(self, modifier: str) -> str | None:
        """The word that a compound's first part comes from, if the text has it."""
        longer = self._longer.get(modifier)
        return next((word for word in (modifier, modifier[:-1], longer) if word in self._words), None)

    def _closed(self, word: str) -> tuple[str, ...]:
        if word not in self._parts:
            at = word.isalpha() and self._cut(word)
            self._parts[word] = (*self._before(word[:at]), *self._closed(word[at:])) if at else (word,)
        return self._parts[word]

    def _before(self, modifier: str) -> tuple[str, ...]:
        """A modifier is cut as the word that it comes from is."""
        if modifier not in self._words and modifier[:-1] in self._words:
            *parts, last = self._closed(modifier[:-1])
            return *parts, last + modifier[-1]
        return self._closed(modifier)

    def _cut(self, word: str) -> int:
        """Where a word is best cut in two, or 0 if it is commoner than its parts."""
        best, where = 0.0, 0
        for at in range(SHORTEST_PART, len(word) - SHORTEST_PART + 1):
            if head := self._words[word[at:]]:
                first = self._as_modifier(word[:at])
                is_sound = first * head >= self._words[word] ** 2 or head >= self._words[word]
                if is_sound and (score := math.sqrt(first * head)) > best:
                    best, where = score, at
        return where

    def _as_modifier(self, text: str) -> float:
        lengthened = self._words[text[:-1]] if len(text) > SHORTEST_PART + 1 else 0
        known = max(self._words[text], lengthened, self._words[self._longer.get(text, "")])
        return known or 0.1 * (self._new_parts[text] > 1)
