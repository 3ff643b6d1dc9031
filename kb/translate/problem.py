"""A sentence with everything that the rulebook says of it, which both strategies start from."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..analysis.sentence import NO_CONSTITUENT, ORDERED, Sentence, Span
from ..store.templates import REFINED, TAUGHT, WRITTEN, StoredTemplate
from ..templates.template import CLASS, PHRASE, Gap, Slot
from . import pins as pinning
from .conditions import Reading, Tester
from .derivation import Derivation
from .matching import Matcher, rank
from .rulebook import Rulebook

_SIGNS = frozenset("[]{}&#@\\")
_REASONS = {
    WRITTEN: "written by a user, which outranks what was learned",
    TAUGHT: "taught by a correction, which outranks what was learned",
    pinning.GLOSSARY: "the glossary requires it",
}


class Hint(NamedTuple):
    """What some words should give: by a refined template, or with none, because they are signs to keep."""

    span: Span
    units: tuple[str, ...]
    template: StoredTemplate | None = None


class Ban(NamedTuple):
    """A disabled template's words in the sentence, and its output with None for each slot."""

    positions: frozenset[int]
    output: tuple[str | None, ...]


@dataclass
class Problem:
    sentence: Sentence
    rulebook: Rulebook
    tester: Tester
    terms: list[Reading] = field(default_factory=list)
    written: list[Reading] = field(default_factory=list)
    """Every match of a written or taught template, of which `pins` are the winners."""
    pins: list[Reading] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    bans: list[Ban] = field(default_factory=list)

    @property
    def ordered(self) -> list[int]:
        """The positions of the placeholders that must keep their order."""
        return [position for position, form in enumerate(self.sentence.forms) if form == ORDERED]

    def outline(self, pin: Reading) -> list[str | Span]:
        """A pin's output: its units, and the span of each open slot."""

        def blank(span: Span) -> Derivation:
            step = Derivation(*span, "", "", None, "")
            step.write([""])
            return step

        return [word.text or (word.step.start, word.step.end) for word in self.apply(pin, blank).words]

    def tag(self, start: int, end: int) -> str:
        found = (phrase.tag for phrase in self.sentence.phrases if phrase.start == start and phrase.end == end)
        return next(found, (end - start == 1 and self.sentence.tags[start]) or NO_CONSTITUENT)

    def step(self, span: Span, template: StoredTemplate | None, reason: str) -> Derivation:
        return Derivation(*span, self.tag(*span), self.sentence.excerpt(*span), template, reason)

    def join(self, parts: list[Derivation], reason: str) -> Derivation:
        """A step that leaves its parts in the source's order."""
        step = self.step((parts[0].start, parts[-1].end), None, reason)
        step.children, step.words = parts, [word for part in parts for word in part.words]
        return step

    def apply(self, match: Reading, fill: Callable[[Span], Derivation], reason: str = "") -> Derivation:
        """The step that a match makes. `fill` translates its open slots."""
        assert match.target is not None
        origin = match.stored.origin if match.stored else ""
        step = self.step(match.span, match.stored, reason or _REASONS.get(origin, "tags stay around their text"))
        if match.tag not in ("", NO_CONSTITUENT):
            step.tag = match.tag
        numbers = sorted({item.piece for item in match.target.output if isinstance(item, Slot)})
        children = {
            number: self.apply(piece, fill) if piece.target else fill(piece.span)
            for number in numbers
            if (piece := match.pieces[number - 1])
        }
        step.children = list(children.values())
        for item in match.target.output:
            if isinstance(item, str):
                step.write(self.rulebook.units(item))
            elif isinstance(item, Gap):
                step.gap = len(step.words)
            elif child := children.get(item.piece):
                gap = len(child.words) if child.gap is None else child.gap
                if not item.part and child.gap is not None and step.gap is None:
                    step.gap = len(step.words) + gap
                step.words += (child.words, child.words[:gap], child.words[gap:])[item.part]
        return step


def pose(sentence: Sentence, rulebook: Rulebook, pin_terms: bool = True) -> Problem:
    problem = Problem(sentence, rulebook, rulebook.tester(sentence))
    problem.terms = terms = pinning.find_terms(problem.tester, rulebook.terms_for(sentence))
    if own := rulebook.templates_for(sentence, WRITTEN, TAUGHT):
        problem.written = Matcher(problem.tester).parse(own, lambda match: pinning.respects(match, sentence, terms))
    problem.pins = pinning.choose(pinning.find_tag_pairs(sentence), terms if pin_terms else [], problem.written)
    problem.hints = _refinements(problem) + [
        Hint((position, position + 1), (word,))
        for position, word in enumerate(sentence.words)
        if _is_sign(word) and not sentence.is_placeholder(position)
    ]
    if rulebook.bans:
        matcher = Matcher(problem.tester)
        matches = [match for start in range(len(sentence)) for match in matcher.matches(rulebook.bans, start)]
        problem.bans = list({_ban(match, rulebook) for match in matches})
    return problem


def _is_sign(word: str) -> bool:
    return not word[0].isalnum() and any(
        character in _SIGNS or unicodedata.category(character) in ("Sm", "So") for character in word
    )


def _refinements(problem: Problem) -> list[Hint]:
    """For each word, the best template that was refined by a semantic class."""
    rulebook = problem.rulebook
    refined = [each for each in rulebook.templates_for(problem.sentence, REFINED) if f"{CLASS}=" in each.notation]
    if not refined:
        return []
    matcher, best = Matcher(problem.tester), {}
    matches = [match for start in range(len(problem.sentence)) for match in matcher.matches(refined, start)]
    for match in sorted(matches, key=rank):
        own = sorted(_own_positions(match))
        if own and own[-1] - own[0] < len(own):
            span = (own[0], own[-1] + 1)
            best[span] = Hint(span, tuple(rulebook.units(pinning.literal_text(match))), match.stored)
    return [hint for hint in best.values() if hint.units]


def _own_positions(match: Reading) -> set[int]:
    assert match.stored is not None
    template = match.stored.template
    if template.selects_word:
        return set(range(match.start, match.end))
    return {
        position
        for piece, reading in zip(template.pieces, match.pieces, strict=True)
        if reading
        and piece.conditions[0].kind != PHRASE
        and (piece.conditions[0].kind != "C" or match.stored.origin != REFINED)
        for position in range(reading.start, reading.end)
    }


def _ban(match: Reading, rulebook: Rulebook) -> Ban:
    assert match.target is not None
    output = [
        unit for item in match.target.output for unit in (rulebook.units(item) if isinstance(item, str) else [None])
    ]
    return Ban(frozenset(_own_positions(match)), tuple(output))
