"""Tests a template's conditions on the words and phrases of one sentence."""

import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ..analysis.languages import Language
from ..analysis.sentence import NO_CONSTITUENT, Sentence, Span
from ..store.templates import StoredTemplate
from ..templates.template import (
    CATEGORY,
    CLASS,
    LEMMA,
    PHRASE,
    TRANSLATION,
    WORD,
    Condition,
    Neighbour,
    Target,
)

NOUN_PHRASE_TAGS = frozenset(["NP", "BNP", "NN", "NNS", "NNP", "NNPS", "PRP", "CD", "EX"])
_ALSO_ACCEPTS = {"NP": NOUN_PHRASE_TAGS, "VP": frozenset(["VB", "VBD", "VBG", "VBN", "VBP", "VBZ"])}
_UNPARSED_PHRASE = 3
"""Without a parse, a span of up to this many words may be a phrase that its last word heads."""
_LONGEST_MEMBER = 8

Features = Mapping[str, tuple[str, ...]]


@dataclass(eq=False, slots=True)
class Reading:
    """A span taken as a word, as a phrase, or as the match of a template."""

    start: int
    end: int
    tag: str
    head: int
    stored: StoredTemplate | None = None
    pieces: Sequence["Reading | None"] = ()
    """None for an optional piece that is absent."""
    target: Target | None = None
    features: Features = field(default_factory=dict)
    weight: float = 1.0
    words_tested: int = 0
    """This and `tests` count the readings below it too."""
    tests: int = 0

    @property
    def span(self) -> Span:
        return self.start, self.end


def accepts(wanted: str, tag: str) -> bool:
    return wanted in (tag, NO_CONSTITUENT) or tag in _ALSO_ACCEPTS.get(wanted, ())


@functools.lru_cache(1 << 16)
def _spelling(text: str, language: Language) -> tuple[list[str], Sequence[str]]:
    sentence = language.tokenize(text)
    plain = sentence.plain_words()
    return plain, [word if sentence.is_placeholder(i) else sentence.lemmas[i] for i, word in enumerate(plain)]


class Tester:
    def __init__(
        self,
        sentence: Sentence,
        language: Language,
        classes_of: Callable[[str], Collection[str]],
        default_translation: Callable[[str], str],
    ) -> None:
        self.sentence = sentence
        self.language = language
        self._classes_of = classes_of
        self._default_translation = default_translation
        self.plain = sentence.plain_words()

    def end_of(self, text: str, start: int, by_lemma: bool) -> int | None:
        """Where `text` ends if it stands at `start`."""
        words, lemmas = _spelling(text, self.language)
        plain = self.plain
        if not self.language.spaced:
            rest, end = "".join(words), start
            while rest and end < len(plain):
                if by_lemma and rest == self.sentence.lemmas[end]:
                    return end + 1
                if not rest.startswith(plain[end]):
                    return None
                rest, end = rest[len(plain[end]) :], end + 1
            return None if rest or end == start else end
        if start + len(words) > len(plain) or not words:
            return None
        for at, (word, lemma) in enumerate(zip(words, lemmas, strict=True), start):
            if plain[at] != word and not (by_lemma and self.sentence.lemmas[at] in (word, lemma)):
                return None
        return start + len(words)

    def member_spans(self, start: int, name: str) -> list[Reading]:
        """Spans from `start` that are in a class without being phrases: members of several words."""
        found = []
        for end in range(start + 2, min(start + _LONGEST_MEMBER, len(self.plain)) + 1):
            unparsed = not self.sentence.phrases and self.language.spaced and end - start <= _UNPARSED_PHRASE
            if name in self._span_classes(start, end) or (unparsed and name in self._span_classes(end - 1, end)):
                found.append(Reading(start, end, NO_CONSTITUENT, end - 1))
        return found

    def classes(self, reading: Reading) -> set[str]:
        return self._span_classes(reading.start, reading.end) | self._span_classes(reading.head, reading.head + 1)

    def passes(self, conditions: Sequence[Condition], reading: Reading) -> bool:
        sentence, start = self.sentence, reading.start
        for kind, value in conditions:
            if kind == PHRASE:
                passed = accepts(value, reading.tag)
            elif kind == CATEGORY:
                passed = reading.end - start == 1 and value in (sentence.tags[start], sentence.forms[start])
            elif kind in (WORD, LEMMA):
                passed = self.end_of(value, start, kind == LEMMA) == reading.end
            elif kind == CLASS:
                passed = value.lower() in self.classes(reading)
            elif kind == TRANSLATION:
                passed = self._default_translation(sentence.lemmas[reading.head]) == value
            else:
                passed = value in reading.features.get(kind, ())
            if not passed:
                return False
        return True

    def in_context(self, context: Sequence[Neighbour], start: int, end: int) -> bool:
        for offset, conditions in context:
            position = start + offset if offset < 0 else end - 1 + offset
            if not 0 <= position < len(self.plain):
                return False
            near = self.neighbours(position, offset > 0)
            for kind, value in conditions:
                # Lü prints W= where a neighbour is tested by its translation.
                kinds = (WORD, TRANSLATION) if kind == WORD and not value.isascii() else (kind,)
                if not any(self.passes([Condition(k, value)], reading) for k in kinds for reading in near):
                    return False
        return True

    def neighbours(self, position: int, after: bool) -> list[Reading]:
        """A neighbouring word, and the noun phrases that begin with it (after a span) or end with it."""
        sentence = self.sentence
        found = [Reading(position, position + 1, sentence.tags[position], position)]
        for tag, start, end, head in sentence.phrases:
            if tag in NOUN_PHRASE_TAGS and position == (start if after else end - 1):
                found.append(Reading(start, end, tag, head))
        if after and not sentence.phrases and self.language.spaced and position + 1 < len(sentence):
            found.append(Reading(position, position + 2, NO_CONSTITUENT, position + 1))
        return found

    def _span_classes(self, start: int, end: int) -> set[str]:
        if end - start > _LONGEST_MEMBER:
            return set()
        space = " " if self.language.spaced else ""
        words = space.join(self.plain[start:end])
        inflected = space.join([*self.plain[start : end - 1], self.sentence.lemmas[end - 1]])
        return {*self._classes_of(words), *self._classes_of(inflected)}
