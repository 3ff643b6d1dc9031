"""Spells out the template that some spans of an example make, and names it so that it can be found again."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...analysis.example import PLACEHOLDER_SYMBOLS, UNPAIRED, Example
from ...analysis.lang import Language
from ...analysis.sentence import NO_CONSTITUENT, Span
from ...analysis.tags import label_of
from ...templates.template import CATEGORY, LEMMA, PHRASE, WORD, Condition, Output, Piece, Slot, Target, Template

LONGEST_TEMPLATE = 60
_COPIES = frozenset(PLACEHOLDER_SYMBOLS.values())
_NAME = re.compile(r"e(\d{1,9})((?::\d{1,4}-\d{1,4}){2,40})(L?)")


class Origin(NamedTuple):
    """Where a template stands in an example."""

    example: int
    source: Span
    target: Span
    slots: tuple[Span, ...] = ()
    by_lemma: bool = False

    @property
    def name(self) -> str:
        """Such as `e12:1-4:1-6:2-4`: the example, the source span, the target span, then the slots."""
        spans = "".join([f":{start}-{end}" for start, end in (self.source, self.target, *self.slots)])
        return f"e{self.example}{spans}{'L' if self.by_lemma else ''}"

    @classmethod
    def named(cls, name: str) -> "Origin | None":
        if not (found := _NAME.fullmatch(name)):
            return None
        numbers = map(int, re.findall(r"\d+", found[2]))
        source, target, *slots = zip(numbers, numbers, strict=True)
        return cls(int(found[1]), source, target, tuple(slots), bool(found[3]))


class Cutter:
    """Cuts templates out of one example."""

    def __init__(self, example: Example, target_language: Language) -> None:
        self.example = example
        self._target_language = target_language
        self.tags = {(phrase.start, phrase.end): phrase.tag for phrase in reversed(example.source.phrases)}
        self.units_of: list[list[int]] = [[] for _ in example.source.words]
        self.words_of: list[list[int]] = [[] for _ in example.symbols]
        for word, unit in example.links:
            self.units_of[word].append(unit)
            self.words_of[unit].append(word)

    def units(self) -> list[str]:
        """The target's units as written."""
        return list(self._target_language.stored_units(self.example.target, self.example.symbols).words)

    def project(self, start: int, end: int) -> Span | None:
        """The least target span that holds the links of a source span."""
        units = [unit for linked in self.units_of[start:end] for unit in linked]
        return (min(units), max(units) + 1) if units else None

    def coupled(self, start: int, end: int) -> Span | None:
        """The projection of a span, if no link leads out of it."""
        target = self.project(start, end)
        if target and all(start <= word < end for words in self.words_of[target[0] : target[1]] for word in words):
            return target
        return None

    def slot_condition(self, span: Span) -> Condition:
        source = self.example.source
        if span[1] - span[0] == 1 and source.is_placeholder(span[0]):
            return Condition(CATEGORY, source.forms[span[0]])
        if span in self.tags:
            return Condition(PHRASE, self.tags[span])
        if span[1] - span[0] == 1 and source.tags[span[0]]:
            return Condition(CATEGORY, source.tags[span[0]])
        return Condition(PHRASE, NO_CONSTITUENT)

    def template(
        self, source: Span, target: Span, slots: Sequence[tuple[Span, Span]] = (), by_lemma: bool = False
    ) -> Template | None:
        """The template with these coupled slots, or None if it would lose or invent a placeholder."""
        sentence = self.example.source
        start, end = source
        if end - start == 1 and not slots and not sentence.is_placeholder(start):
            output = self._output(target, {})
            return (
                None if output is None else Template(sentence.lemmas[start], (), (Target(output),), selects_word=True)
            )
        slot_at = {span[0]: (span, image) for span, image in slots}
        words, kind = (sentence.lemmas, LEMMA) if by_lemma else (sentence.forms, WORD)
        pieces: list[Piece] = []
        filled: dict[int, tuple[int, int]] = {}
        position = start
        while position < end:
            if position not in slot_at and sentence.is_placeholder(position):
                copies = [unit for unit in self.units_of[position] if self.example.symbols[unit] in _COPIES]
                if not copies:
                    return None
                slot_at[position] = ((position, position + 1), (copies[0], copies[0] + 1))
            if position in slot_at:
                span, image = slot_at[position]
                pieces.append(Piece((self.slot_condition(span),)))
                filled[image[0]] = (len(pieces), image[1])
                position = span[1]
            else:
                pieces.append(Piece((Condition(kind, words[position]),)))
                position += 1
        output = self._output(target, filled)
        if output is None or len(pieces) > LONGEST_TEMPLATE:
            return None
        return Template(self.tags.get(source, NO_CONSTITUENT), tuple(pieces), (Target(output),))

    def at(self, origin: Origin) -> Template | None:
        """The template of a name, or None if the example has no such spans."""
        (start, end), (low, high) = origin.source, origin.target
        slots = [(span, image) for span in origin.slots if (image := self.coupled(*span))]
        inside = all(start <= span[0] and span[1] <= end and low <= a and b <= high for span, (a, b) in slots)
        if not inside or len(slots) < len(origin.slots) or not start < end <= len(self.units_of):
            return None
        if high > len(self.words_of) or not (
            found := self.template(origin.source, origin.target, slots, origin.by_lemma)
        ):
            return None
        named = (
            tuple(Condition(kind, label_of(value) if kind == PHRASE else value) for kind, value in each.conditions)
            for each in found.pieces
        )
        return replace(found, pieces=tuple(map(Piece, named)))

    def _output(self, target: Span, filled: dict[int, tuple[int, int]]) -> tuple[Output, ...] | None:
        output: list[Output] = []
        run: list[str] = []
        position, symbols = target[0], self.example.symbols
        while position < target[1]:
            if position in filled:
                piece, position = filled[position]
                output += [self._text(run), Slot(piece)] if run else [Slot(piece)]
                run = []
            elif symbols[position] == UNPAIRED or symbols[position] in _COPIES:
                return None
            else:
                run.append(symbols[position])
                position += 1
        return (*output, self._text(run)) if run else tuple(output)

    def _text(self, units: list[str]) -> str:
        text = "".join(units)
        if len(units) == 1 or (not self._target_language.spaced and min(text) > "\u2e7f"):
            return text
        return self._target_language.join(units)
