"""Says why a translation did not use a template."""

from collections.abc import Iterator
from typing import NamedTuple

from ...analysis.sentence import Span
from ...store.templates import LEARNED, TAUGHT, WRITTEN, StoredTemplate
from ..derivation import Derivation, NearMiss
from .conditions import Match
from .constraints import GLOSSARY
from .decoder_input import DecoderInput
from .disabled import loosened
from .near_misses import Attempt, Fitter
from .reasons import loss
from .rulebook import DERIVED

USED, BEATEN, DISABLED, UNMATCHED = OUTCOMES = ("used", "beaten", "disabled", "unmatched")
_MOST_NEAR_MISSES = 3


class WhyNot(NamedTuple):
    """`outcome` is `used`, `beaten`, `disabled` or `unmatched`. `source` is where the template fits best."""

    template: StoredTemplate
    outcome: str
    source: str
    reasons: tuple[str, ...]
    winner: StoredTemplate | None = None

    def __str__(self) -> str:
        where = f"“{self.source}”"
        opening = {
            USED: f"It is used for {where}",
            BEATEN: f"It matches {where}, and loses",
            DISABLED: f"It would match {where}",
            UNMATCHED: f"It comes closest on {where}" if self.source else "It does not match",
        }[self.outcome]
        return f"{opening}: {'; '.join(self.reasons)}." if self.reasons else f"{opening}."


def why_not(stored: StoredTemplate, root: Derivation, decoder_input: DecoderInput) -> WhyNot:
    """`root` is the sentence's explained derivation."""
    for step in root.walk():
        if step.template and step.template.id == stored.id:
            return WhyNot(stored, USED, step.source, ())
    # A learned template's tags are only preferences.
    template = (stored.origin in (LEARNED, DERIVED) and loosened(stored.template)) or stored.template
    attempts = Fitter(decoder_input).attempts(template)
    if not attempts:
        return WhyNot(stored, UNMATCHED, "", ("the sentence has no words",))
    off = ("it is disabled; `calque templates enable` brings it back",) * stored.disabled
    best = attempts[0]
    if best.faults:
        if template.selects_word and not best.held and not template.pieces:
            return WhyNot(stored, UNMATCHED, "", (f"the sentence has no form of “{template.index}”", *off))
        return WhyNot(stored, UNMATCHED, decoder_input.sentence.excerpt(*best.span), (*best.faults, *off))
    matching = [each.span for each in attempts if not each.faults]
    rivalling = [
        (step.start, step.end)
        for step in root.walk()
        if any(each.template and each.template.id == stored.id for each in step.rivals)
    ]
    span = rivalling[0] if rivalling else max(matching, key=lambda span: span[1] - span[0])
    source = decoder_input.sentence.excerpt(*span)
    if off:
        return WhyNot(stored, DISABLED, source, off)
    if any(choice.template.id == stored.id and _has(root, choice.units) for choice in decoder_input.choices):
        return WhyNot(stored, USED, source, ("it chose the word, which a longer template wrote",))
    reason, winner = _beaten(stored, span, root, decoder_input)
    return WhyNot(stored, BEATEN, source, (reason,), winner)


def _has(root: Derivation, units: tuple[str, ...]) -> bool:
    return {word.text.lower() for word in root.words}.issuperset(map(str.lower, units))


def _named(stored: StoredTemplate) -> str:
    return f"[{stored.id}] {stored.notation}"


def _beaten(
    stored: StoredTemplate, span: Span, root: Derivation, decoder_input: DecoderInput
) -> tuple[str, StoredTemplate | None]:
    if root.template and root.template.origin == "memory":
        agrees = stored.origin == WRITTEN and "corrected" not in root.reason
        return root.reason + (
            ", in a translation that agrees with it" if agrees else ", which comes first"
        ), root.template
    if stored.origin in (WRITTEN, TAUGHT):
        return _outranked(stored, span, decoder_input)
    for step in root.walk():
        for rival in step.rivals:
            if rival.template and rival.template.id == stored.id:
                by = _named(step.template) if step.template else "a join with no template"
                return f"{by} wins, and this one {rival.reason}", step.template
    covering = [step for step in root.walk() if step.start <= span[0] and span[1] <= step.end][-1]
    inside = [step for step in covering.walk() if step.template and step.start < span[1] and span[0] < step.end]
    if not inside or not (winner := inside[0].template):
        return f"“{covering.source}” has no template, as {covering.reason}", None
    why = "outranks what was learned" if winner.origin in (WRITTEN, TAUGHT, GLOSSARY) else "scores higher"
    return f"{_named(winner)} takes “{inside[0].source}”, and {why}", winner


def _outranked(stored: StoredTemplate, span: Span, decoder_input: DecoderInput) -> tuple[str, StoredTemplate | None]:
    def overlapping(matches: list[Match]) -> list[Match]:
        return [each for each in matches if each.start < span[1] and span[0] < each.end]

    own = [each for each in decoder_input.written if each.stored and each.stored.id == stored.id and each.span == span]
    if not own:
        for term in overlapping(list(decoder_input.terms)):
            if term.stored:
                return f"it would overrule the glossary's {_named(term.stored)}", term.stored
        if any(map(decoder_input.sentence.is_placeholder, range(*span))):
            return "it would lose, repeat or reorder a placeholder, or part tags from their text", None
        return "the grammar has too many readings of these words, and this one was not tried", None
    for choice in decoder_input.choices:
        if choice.span == span and choice.is_firm and choice.template.id != stored.id:
            return f"{_named(choice.template)} decides this word", choice.template
    used = overlapping([each for pin in decoder_input.pins for each in _matches_in(pin) if each.stored])
    same = [each for each in used if each.span == span]
    around = [each for each in used if each.start <= span[0] and span[1] <= each.end]
    for winner in [each for each in same if each.tag == own[0].tag] or same or around[::-1] or used:
        assert winner.stored is not None
        if winner.span == span:
            return f"{_named(winner.stored)} wins, as beside that one {loss(own[0], winner)}", winner.stored
        why = "is wider" if winner.end - winner.start > span[1] - span[0] else "overlaps it and comes first"
        return (
            f"{_named(winner.stored)} takes “{decoder_input.sentence.excerpt(*winner.span)}”, which {why}",
            winner.stored,
        )
    return "it would part tags from their text", None


def _matches_in(match: Match) -> Iterator[Match]:
    yield match
    for piece in filter(None, match.pieces):
        yield from _matches_in(piece)


def name_near_misses(root: Derivation, decoder_input: DecoderInput) -> None:
    """Give each step that has no template the written ones that only one thing kept from matching there."""
    bare = [step for step in root.walk() if not step.template]
    if not bare or not decoder_input.rulebook.has_pins:
        return
    fitter, found = Fitter(decoder_input), list[tuple[Attempt, StoredTemplate, Derivation]]()
    for stored in fitter.written():
        attempts = fitter.attempts(stored.template)
        taken = [each.span for each in attempts if not each.faults]
        for attempt in (each for each in attempts if len(each.faults) == 1 and each.held):
            start, end = attempt.span
            step = [each for each in root.walk() if each.start <= start and end <= each.end][-1]
            if step in bare and not any(low < end and start < high for low, high in taken):
                found.append((attempt, stored, step))
                taken.append(attempt.span)
    for attempt, stored, step in sorted(found, key=lambda each: -each[0].held):
        if len(step.near_misses) < _MOST_NEAR_MISSES:
            step.near_misses.append(NearMiss(stored, decoder_input.sentence.excerpt(*attempt.span), attempt.faults[0]))
    for step in bare:
        if named := dict.fromkeys(f"[{each.template.id}]" for each in step.near_misses):
            step.reason += f"; nearly matched by {', '.join(named)}"
