"""Tests a template's conditions on the words and phrases of one sentence."""

import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from ...analysis.lang import Language
from ...analysis.parse.ties import Ties, ties_of
from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS, Sentence, Span
from ...analysis.tags import NOUN_PHRASE_TAGS, accepts
from ...store.templates import StoredTemplate
from ...templates.template import (
    CATEGORY,
    CLASS,
    HEAD,
    JOIN,
    LEMMA,
    PHRASE,
    TRANSLATION,
    WORD,
    Condition,
    Gap,
    Neighbour,
    Output,
    Slot,
    Target,
)

_UNPARSED_PHRASE = 3
"""Without a parse, a span of up to this many words may be a phrase that its last word heads."""
_LONGEST_MEMBER = 8
_LONGEST_COMPOUND = 3

Features = Mapping[str, tuple[str, ...]]
Item = TypeVar("Item")


@dataclass(eq=False, slots=True)
class Match:
    """A span taken as a word, as a phrase, or as the match of a template."""

    start: int
    end: int
    tag: str
    head: int
    stored: StoredTemplate | None = None
    pieces: Sequence["Match | None"] = ()
    """None for an optional piece that is absent."""
    target: Target | None = None
    features: Features = field(default_factory=dict)
    weight: float = 1.0
    words_tested: int = 0
    tests: int = 0
    support: int = 0
    """The words and constraints that the matches below it tested."""
    depth: int = 0
    outline: list[str | Span] = field(init=False)
    """What it gives: text, and the spans of the slots that no match below it fills."""
    gap: int | None = field(init=False)
    """Where the outline breaks, if it is a translation in two parts."""

    def __post_init__(self) -> None:
        self.outline, self.gap = [], None
        for item in output_of(self.target, self.pieces) if self.target else ():
            if isinstance(item, str):
                self.outline.append(item)
            elif isinstance(item, Gap):
                self.gap = len(self.outline)
            elif piece := self.pieces[item.piece - 1]:
                if not item.part and piece.gap is not None and self.gap is None:
                    self.gap = len(self.outline) + piece.gap
                self.outline += part_of(piece.outline if piece.target else [piece.span], piece.gap, item.part)

    @property
    def span(self) -> Span:
        return self.start, self.end


def output_of(target: Target, pieces: Sequence[Match | None]) -> Sequence[Output]:
    """A target's items. What is joined to an optional piece goes when that piece is absent."""
    output = target.output
    if None not in pieces or JOIN not in output:
        return output
    absent = [at for at, item in enumerate(output) if isinstance(item, Slot) and not pieces[item.piece - 1]]
    joins = {near for at in absent for near in (at - 1, at + 1) if output[near : near + 1] == (JOIN,)}
    texts = {near for at in joins for near in (at - 1, at + 1) if isinstance(output[near], str)}
    joins |= {near for at in texts for near in (at - 1, at + 1) if output[near : near + 1] == (JOIN,)}
    return [item for at, item in enumerate(output) if at not in joins | texts]


def part_of(items: list[Item], gap: int | None, part: int) -> list[Item]:
    """A translation whole (0), or one of its two parts. Without a gap the first part is all of it."""
    cut = len(items) if gap is None else gap
    return items if not part else items[:cut] if part == 1 else items[cut:]


@functools.lru_cache(1 << 16)
def spelling(text: str, language: Language) -> tuple[list[str], list[str]]:
    """The words of a condition or a term, and their lemmas. A lone word loses only a plural: "meeting" is no "meet"."""
    sentence = language.tokenize(text)
    plain, tag = sentence.plain_words(), "NNS" if len(sentence) == 1 else ""
    lemmas = [word if sentence.is_placeholder(at) else language.lemmatize(word, tag) for at, word in enumerate(plain)]
    return plain, lemmas


class Tester:
    def __init__(
        self,
        sentence: Sentence,
        language: Language,
        classes_of: Callable[[str], Collection[str]],
        translations: Callable[[str], Sequence[str]] = lambda _: (),
    ) -> None:
        self.sentence = sentence
        self.language = language
        self._classes_of = classes_of
        self._translations = translations
        self.plain = sentence.plain_words()
        self._word_classes: dict[int, tuple[str, ...]] = {}
        self._head_classes: dict[int, tuple[str, ...]] = {}

    @functools.cached_property
    def bases(self) -> list[tuple[str, ...]]:
        """What each word may be a form of. Capitals and rare plurals mislead a tagger, so it is not the only judge."""
        sentence, found = self.sentence, []
        for word, form, lemma, tag in zip(sentence.words, self.plain, sentence.lemmas, sentence.tags, strict=True):
            others = [self.language.lemmatize(form, "NNS")] if not tag or tag.startswith("NN") else []
            others += [self.language.lemmatize(form, "")] if tag.startswith("NNP") or word[1:].isupper() else []
            found.append((form,) if lemma in PLACEHOLDER_KINDS else (form, lemma, *others))
        return found

    @functools.cached_property
    def ties(self) -> Ties:
        return ties_of(self.sentence)

    @functools.cached_property
    def heads(self) -> dict[Span, int]:
        return {(phrase.start, phrase.end): phrase.head for phrase in self.sentence.phrases}

    def end_of(self, text: str, start: int, by_lemma: bool) -> int | None:
        """Where `text` ends if it stands at `start`."""
        plain, listed = self.plain, tuple(text.split(" "))
        if by_lemma and tuple(self.sentence.lemmas[start : start + len(listed)]) == listed:
            return start + len(listed)
        words, lemmas = spelling(text, self.language)
        if not self.language.spaced:
            rest, end = "".join(words), start
            while rest and end < len(plain):
                if by_lemma and rest == self.sentence.lemmas[end]:
                    return end + 1
                if not rest.startswith(plain[end]):
                    return None
                rest, end = rest[len(plain[end]) :], end + 1
            return None if rest or end == start else end
        if by_lemma and len(words) > 1 and start < len(plain) and "-".join(words) in self.bases[start]:
            return start + 1
        if start + len(words) > len(plain) or not words:
            return None
        for at, (word, lemma) in enumerate(zip(words, lemmas, strict=True), start):
            if plain[at] != word and not (by_lemma and (word in self.bases[at] or lemma in self.bases[at])):
                return None
        return start + len(words)

    def member_spans(self, start: int, name: str) -> list[Match]:
        """Spans from `start` that are in a class without being phrases: members of several words."""
        found = []
        for end in range(start + 2, min(start + _LONGEST_MEMBER, len(self.plain)) + 1):
            unparsed = not self.sentence.phrases and self.language.spaced and end - start <= _UNPARSED_PHRASE
            if name in self._span_classes(start, end) or (unparsed and name in self._span_classes(end - 1, end)):
                found.append(Match(start, end, NO_CONSTITUENT, end - 1))
        return found

    def classes(self, match: Match) -> set[str]:
        return self._span_classes(match.start, match.end) | self._span_classes(match.head, match.head + 1)

    def word_classes(self, at: int) -> tuple[str, ...]:
        if at not in self._word_classes:
            names = {*self._classes_of(self.plain[at]), *self._classes_of(self.sentence.lemmas[at])}
            self._word_classes[at] = tuple(sorted(names))
        return self._word_classes[at]

    def head_classes(self, head: int) -> tuple[str, ...]:
        """The classes that a tied word passes: its own, and those of the compounds that end with it."""
        if head not in self._head_classes:
            names = set(self.word_classes(head))
            for first in self._compound_starts(head):
                names |= self._span_classes(first, head + 1)
            self._head_classes[head] = tuple(sorted(names))
        return self._head_classes[head]

    def _compound_starts(self, head: int) -> list[int]:
        """A class may have a member such as "table tennis"."""
        noun, tags = self.ties.noun, self.sentence.tags
        near = range(max(head - _LONGEST_COMPOUND + 1, 0), head)
        return [first for first in near if noun.get(first) == head and tags[first] not in ("DT", "PRP$")]

    def passes(self, conditions: Sequence[Condition], match: Match) -> bool:
        sentence, start = self.sentence, match.start
        for kind, value in conditions:
            if kind == PHRASE:
                passed = accepts(value, match.tag)
            elif kind == CATEGORY:
                passed = match.end - start == 1 and value in (sentence.tags[start], sentence.forms[start])
            elif kind in (WORD, LEMMA):
                passed = self.end_of(value, start, kind == LEMMA) == match.end
            elif kind == HEAD:
                passed = self.end_of(value, match.head, by_lemma=True) == match.head + 1
            elif kind == CLASS:
                passed = value.lower() in self.classes(match)
            elif kind == TRANSLATION:
                passed = value in self._translations(sentence.lemmas[match.head])[:1]
            else:
                passed = value in match.features.get(kind, ())
            if not passed:
                return False
        return True

    def in_context(self, context: Sequence[Neighbour], start: int, end: int) -> bool:
        for offset, conditions in context:
            near = self.near(offset, start, end)
            for kind, value in conditions:
                # Lü prints W= where a neighbour is tested by a translation of it.
                heads = [self.sentence.lemmas[each.head] for each in near if kind == WORD and not value.isascii()]
                is_translation = any(value in self._translations(lemma) for lemma in heads)
                if not (is_translation or any(self.passes([Condition(kind, value)], each) for each in near)):
                    return False
        return True

    def near(self, offset: int | str, start: int, end: int) -> list[Match]:
        """The words and phrases that stand at an offset from a span, or are tied to it."""
        if isinstance(offset, int):
            position = start + offset if offset < 0 else end - 1 + offset
            return self.neighbours(position, offset > 0) if 0 <= position < len(self.plain) else []
        tie: dict[int, int] = getattr(self.ties, offset)
        head = next((tie[at] for at in range(start, end) if not start <= tie.get(at, start) < end), None)
        if head is None:
            return []
        runs = [Match(first, head + 1, NO_CONSTITUENT, head) for first in self._compound_starts(head)]
        return [Match(head, head + 1, self.sentence.tags[head], head), *runs]

    def neighbours(self, position: int, after: bool) -> list[Match]:
        """A neighbouring word, and the noun phrases that begin with it (after a span) or end with it."""
        sentence = self.sentence
        found = [Match(position, position + 1, sentence.tags[position], position)]
        for tag, start, end, head in sentence.phrases:
            if tag in NOUN_PHRASE_TAGS and position == (start if after else end - 1):
                found.append(Match(start, end, tag, head))
        if after and not sentence.phrases and self.language.spaced and position + 1 < len(sentence):
            found.append(Match(position, position + 2, NO_CONSTITUENT, position + 1))
        return found

    def _span_classes(self, start: int, end: int) -> set[str]:
        if end - start > _LONGEST_MEMBER:
            return set()
        space = " " if self.language.spaced else ""
        words = space.join(self.plain[start:end])
        inflected = space.join([*self.plain[start : end - 1], self.sentence.lemmas[end - 1]])
        return {*self._classes_of(words), *self._classes_of(inflected)}
