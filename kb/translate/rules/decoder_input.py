"""A sentence with everything that the rulebook says of it, which both strategies start from."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...analysis.sentence import NO_CONSTITUENT, ORDERED, Sentence, Span
from ...store.templates import REFINED, STARTER, TAUGHT, WRITTEN, StoredTemplate
from ...templates.template import Gap, Slot
from ..derivation import Derivation
from . import constraints as pinning
from .conditions import Reading, Tester, part_of
from .disabled import Ban, Output, bans_of
from .matcher import Matcher, standing
from .reasons import particulars
from .rulebook import Rulebook

_SIGNS = frozenset("[]{}&#@\\")
_REASONS = {
    WRITTEN: "written by a user, which outranks what was learned",
    TAUGHT: "taught by a correction, which outranks what was learned",
    STARTER: "a starter template, which competes with what was learned",
    pinning.GLOSSARY: "the glossary requires it",
}


class Hint(NamedTuple):
    """What some words should give, by a refined template; with no template, what learned ones must give."""

    span: Span
    units: tuple[str, ...]
    template: StoredTemplate | None = None


@dataclass
class DecoderInput:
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
        parts = (self.rulebook.units(part) if isinstance(part, str) else [part] for part in pin.outline)
        return [item for part in parts for item in part]

    def forbids(self, match: Reading) -> bool:
        """Whether a learned template does what a disabled one did."""
        return any(ban.forbids(*_effect(match, self), self.rulebook.target) for ban in self.bans)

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
        slots = pinning.open_slots(match)
        return self._applied(
            match, lambda span: fill(span) if span in slots else self.step(span, None, "left out"), reason
        )

    def _applied(self, match: Reading, fill: Callable[[Span], Derivation], reason: str = "") -> Derivation:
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
        for item in match.target.output:
            if isinstance(item, str):
                step.write(self.rulebook.units(item))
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
    decoder_input.terms = terms = pinning.find_terms(tester, rulebook.terms_for(tester))
    if own := rulebook.templates_for(sentence, WRITTEN, TAUGHT):
        matcher = Matcher(tester, uncut=[each.span for each in (*terms, *pinning.find_tag_pairs(sentence))])
        decoder_input.written = matcher.parse(own, lambda match: pinning.respects(match, sentence, terms))
    decoder_input.pins = pinning.choose(sentence, terms if pin_terms else [], decoder_input.written)
    # The template around a slot says what goes with its placeholder, so learned ones must add nothing.
    alone = {start for pin in decoder_input.pins for start, end in pinning.open_slots(pin) if end == start + 1}
    decoder_input.hints = list(_refinements(decoder_input)) + [
        Hint((position, position + 1), (word,))
        for position, word in enumerate(sentence.words)
        if (position in alone if sentence.is_placeholder(position) else _is_sign(word))
    ]
    if rulebook.bans:
        matcher = Matcher(decoder_input.tester)
        matches = [match for start in range(len(sentence)) for match in matcher.matches(rulebook.bans, start)]
        bans = {Ban(*_effect(match, decoder_input)) for match in matches}
        decoder_input.bans = list(
            {each for ban in bans for each in bans_of(ban, sentence, rulebook.db, rulebook.target)}
        )
    decoder_input.bans += _overruled(decoder_input)
    return decoder_input


def _is_sign(word: str) -> bool:
    return not word[0].isalnum() and any(
        character in _SIGNS or unicodedata.category(character) in ("Sm", "So") for character in word
    )


def _refinements(decoder_input: DecoderInput) -> Iterator[Hint]:
    """For each word, what the best template that was refined by a semantic class expects of it."""
    rulebook, sentence = decoder_input.rulebook, decoder_input.sentence
    if not (refined := rulebook.templates_for(sentence, REFINED)):
        return
    matcher, best = Matcher(decoder_input.tester), {}
    matches = [match for start in range(len(sentence)) for match in matcher.matches(refined, start)]
    for match in sorted(matches, key=lambda match: (_class_of(match) in rulebook.chosen_classes, standing(match))):
        own = sorted(_own_positions(match))
        if own and own[-1] - own[0] < len(own) and _class_of(match):
            best[own[0], own[-1] + 1] = match
    for span, match in best.items():
        name, units = _class_of(match), tuple(rulebook.units(pinning.literal_text(match)))
        if units and name not in rulebook.chosen_classes:
            yield Hint(span, units, match.stored)
        elif units:
            # A user's class decides, unless the examples show that this very member is an exception.
            members = [lemma for lemma in sentence.lemmas if name in rulebook.classes_of(lemma)]
            shown = [text for lemma in members for text in rulebook.targets_with(sentence.lemmas[span[0]], lemma)]
            if 2 * sum(all(unit in text for unit in units) for text in shown) >= len(shown):
                yield from (Hint(span, units, match.stored), Hint(span, units))


def _overruled(decoder_input: DecoderInput) -> Iterator[Ban]:
    """Where a user's class has chosen a verb, keep the words around it from bringing in the verb that lost."""
    rulebook, sentence = decoder_input.rulebook, decoder_input.sentence
    firm = [
        hint for hint in decoder_input.hints if hint.template and Hint(hint.span, hint.units) in decoder_input.hints
    ]
    wanted = {unit for hint in firm for unit in hint.units}
    for start, end in [hint.span for hint in firm if sentence.tags[hint.span[0]].startswith("VB")]:
        others = [at for at, tag in enumerate(sentence.tags) if not start <= at < end and not tag.startswith("VB")]
        for units in rulebook.rival_translations(sentence.lemmas[start]):
            if wanted.isdisjoint(units):
                yield from (Ban(frozenset([at]), units) for at in others)


def _class_of(match: Reading) -> str:
    return match.stored.template.semantic_class if match.stored else ""


def _own_positions(match: Reading) -> set[int]:
    return set(range(*match.span)).difference(*(range(*slot) for slot in pinning.open_slots(match)))


def _effect(match: Reading, decoder_input: DecoderInput) -> tuple[frozenset[int], Output]:
    """The words that a learned template takes, and what it gives. A placeholder is both a word and a slot."""
    copies = [start for start, end in pinning.open_slots(match) if end - start == 1]
    positions = _own_positions(match).union(filter(decoder_input.sentence.is_placeholder, copies))
    return frozenset(positions), tuple(part if isinstance(part, str) else None for part in decoder_input.outline(match))
