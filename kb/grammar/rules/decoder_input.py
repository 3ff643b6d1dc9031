"""A sentence with everything that the rulebook says of it, which both strategies start from."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...analysis.sentence import NO_CONSTITUENT, ORDERED, Sentence, Span
from ...store.templates import LEARNED, STARTER, TAUGHT, WRITTEN, StoredTemplate
from ...templates.template import JOIN, Gap, Slot
from ..derivation import NO_SPACE, Derivation
from . import constraints as pinning
from .conditions import Match, Tester, output_of, part_of
from .disabled import DROPPED, Ban
from .matcher import Matcher
from .reasons import particulars
from .rulebook import Rulebook
from .same_words import effect, find_bans
from .selection import WordChoice, choose_words, overruled
from .suggested import Drafts
from .term_match import TermMatch
from .terms import content_words_beside, find_terms, missing_terms

_SIGNS = frozenset("[]{}&#@\\")
_REASONS = {
    WRITTEN: "written by a user, which outranks what was learned",
    TAUGHT: "taught by a correction, which outranks what was learned",
    STARTER: "a starter template, which competes with what was learned",
    LEARNED: "loaded as learned",
    pinning.GLOSSARY: "the glossary requires it",
}


class Hint(NamedTuple):
    """What learned templates must give for some words."""

    span: Span
    units: tuple[str, ...]


@dataclass
class DecoderInput:
    sentence: Sentence
    rulebook: Rulebook
    tester: Tester
    terms: list[TermMatch] = field(default_factory=list)
    written: list[Match] = field(default_factory=list)
    """Every match of a written or taught template, of which `pins` are the winners."""
    pins: list[Match] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    choices: list[WordChoice] = field(default_factory=list)
    bans: list[Ban] = field(default_factory=list)
    drafts: Drafts | None = None

    @property
    def ordered(self) -> list[int]:
        """The positions of the placeholders that must keep their order."""
        return [position for position, form in enumerate(self.sentence.forms) if form == ORDERED]

    def is_obeyed_by(self, text: str) -> bool:
        """Whether a translation obeys the glossary."""
        return not missing_terms(text, self.terms)

    def with_fitting_terms(self, units: list[str], plural: str | None, root: Derivation | None) -> list[str]:
        """A translation with its pinned terms in the forms that fit. `plural` is the category that is wanted."""
        pinned = [term for term in self.terms if term in self.pins] if self.rulebook.target.spaced else []
        if not pinned:
            return units
        from .term_forms import fitted_draft

        steps = [word.step for word in root.words] if root and [word.text for word in root.words] == units else []
        fitting = fitted_draft(units, pinned, plural or "")
        for step, old, new in zip(steps, units, fitting, strict=False):
            if new and new != old:
                step.reason += f"; {old} becomes {new}, the form that fits here"
        return [
            unit for old, new in zip(units, fitting, strict=True) for unit in ([old] if new == old else new.split())
        ]

    def outline(self, pin: Match) -> list[str | Span]:
        """A pin's output: its units, and the span of each open slot."""
        parts = (self._units(part) if isinstance(part, str) else [part] for part in pin.outline)
        return [item for part in parts for item in part]

    def _units(self, text: str) -> list[str]:
        return [NO_SPACE] if text == JOIN else self.rulebook.units(text)

    def deciding(self, choices: list[WordChoice]) -> "DecoderInput":
        """The same with these choices for their words, and what the firm ones require and rule out."""
        positions = {choice.position for choice in choices}
        return replace(
            self,
            choices=[*(other for other in self.choices if other.position not in positions), *choices],
            hints=[*self.hints, *(Hint(choice.span, choice.units) for choice in choices if choice.is_firm)],
            bans=[*self.bans, *overruled(choices, self.sentence, self.rulebook)],
        )

    def forbids(self, match: Match) -> bool:
        """Whether a learned template does what a disabled one did."""
        return any(ban.forbids(*effect(match, self.sentence, self.rulebook), self.rulebook.target) for ban in self.bans)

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

    def apply(self, match: Match, fill: Callable[[Span], Derivation], reason: str = "") -> Derivation:
        """The step that a match makes. `fill` translates its open slots."""
        slots = pinning.open_slots(match)
        return self._applied(
            match, lambda span: fill(span) if span in slots else self.step(span, None, "left out"), reason
        )

    def _applied(self, match: Match, fill: Callable[[Span], Derivation], reason: str = "") -> Derivation:
        assert match.target is not None
        origin = match.stored.origin if match.stored else ""
        step = self.step(match.span, match.stored, reason or _REASONS.get(origin, "tags stay around their text"))
        if origin in (WRITTEN, STARTER):
            step.reason = "; ".join([step.reason, *particulars(match, self.sentence)])
            step.features = match.features
        if match.tag not in ("", NO_CONSTITUENT):
            step.tag = match.tag
        children = {}
        for number in sorted({item.piece for item in match.target.output if isinstance(item, Slot)}):
            if piece := match.pieces[number - 1]:
                child = self._applied(piece, fill) if piece.target else fill(piece.span)
                children[number] = child, child.gap if piece.target else None
        step.children = [child for child, _ in children.values()]
        for item in output_of(match.target, match.pieces):
            if isinstance(item, str):
                step.write(self._units(item))
            elif isinstance(item, Gap):
                step.gap = len(step.words)
            elif item.piece in children:
                child, gap = children[item.piece]
                if not item.part and gap is not None and step.gap is None:
                    step.gap = len(step.words) + gap
                step.words += part_of(child.words, gap, item.part)
        return step


def apply_constraints(sentence: Sentence, rulebook: Rulebook, pin_terms: bool = True) -> DecoderInput:
    if not rulebook.source.spaced and rulebook.has_pins:
        sentence = rulebook.recut(sentence)
    tester = rulebook.tester(sentence)
    decoder_input = DecoderInput(sentence, rulebook, tester)
    decoder_input.terms = terms = find_terms(tester, rulebook)
    if own := rulebook.templates_for(sentence, WRITTEN, TAUGHT):
        matcher = Matcher(tester, uncut=[each.span for each in (*terms, *pinning.find_tag_pairs(sentence))])
        decoder_input.written = matcher.parse(own, lambda match: pinning.respects(match, sentence, terms))
    choices = choose_words(tester, rulebook, decoder_input.written)
    # An accepted offer decides its word without a pin, so that longer templates that agree with it stay open.
    accepted = {(choice.span, choice.template) for choice in choices}
    pinned = [match for match in decoder_input.written if (match.span, match.stored) not in accepted]
    decoder_input.pins = pinning.choose(sentence, terms if pin_terms else [], pinned)
    # The template around a slot says what goes with its placeholder, so learned ones must add nothing.
    alone = {start for pin in decoder_input.pins for start, end in pinning.open_slots(pin) if end == start + 1}
    decoder_input.hints = [
        Hint((position, position + 1), (word,))
        for position, word in enumerate(sentence.words)
        if (position in alone if sentence.is_placeholder(position) else _is_sign(word))
    ]
    if rulebook.bans:
        decoder_input.bans = find_bans(tester, rulebook)
    if pin_terms:  # a word that examples only show inside a compound with the term must not go with it
        beside = {at for term in terms for at in content_words_beside(term, sentence)}
        decoder_input.bans += [Ban(frozenset([at]), DROPPED) for at in sorted(beside)]
    return decoder_input.deciding(choices)


def _is_sign(word: str) -> bool:
    return not word[0].isalnum() and any(
        character in _SIGNS or unicodedata.category(character) in ("Sm", "So") for character in word
    )
