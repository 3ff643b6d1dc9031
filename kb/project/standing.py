"""Whose a unit's translation is, and whether it is current, from the file and the facts of the state."""

import hashlib
from dataclasses import dataclass, replace

from ..formats import units
from ..formats.units import Document, Unit
from .state import CHART, Fact

MISSING, PERSONS, STALE, OWN_DRAFT, FLAGGED = "missing", "person's", "stale", "own draft", "flagged"
"""`FLAGGED` is a text that someone else marked for review."""


@dataclass(slots=True)
class Standing:
    unit: Unit
    kind: str
    fact: Fact
    """What the state is to say of it. For a missing or a flagged text, it is kept only if it is `held`."""
    outdated: str | None = None
    """A person's earlier text for this source, which a person has since changed or deleted."""
    overwritten: Fact | None = None
    """A person's text that a merge has replaced with a draft."""
    is_new: bool = False
    """Whether it is taken for a person's only because the state has not seen it."""

    @property
    def restated(self) -> Unit:
        """The unit, with what the state knows of it."""
        unit, fact = self.unit, self.fact
        if self.kind == STALE:
            return replace(unit, state=units.DRAFT, is_stale=True, previous_source=fact.source, confidence=None)
        if self.kind == PERSONS:
            return replace(unit, state=units.REVIEWED, is_stale=False, confidence=None)
        if self.kind == OWN_DRAFT:
            unit = replace(unit, state=units.DRAFT, is_stale=False, confidence=fact.confidence or 0.0)
        return replace(unit, previous_source=fact.old_source, previous_target=fact.old_text) if fact.old_text else unit

    @property
    def previous_source(self) -> str | None:
        if self.kind == STALE:
            return self.fact.source
        return self.unit.previous_source if self.kind == FLAGGED and self.unit.is_stale else None

    def accepted(self, text: str) -> Fact:
        """The fact of a person's text for today's source."""
        return Fact(self.fact.file, self.fact.key, self.unit.source, text, self.unit.plural)

    @property
    def is_recorded(self) -> bool:
        return self.fact.held or self.kind not in (MISSING, FLAGGED)


def _digest(source: str) -> str:
    return hashlib.sha256(source.encode(errors="replace")).hexdigest()[:6]


def standing_of(document: Document, unit: Unit, file: str, here: list[Fact], matching: list[Fact]) -> Standing:
    """`here` are the facts of its place. `matching` are those with its text, here or from where it has moved."""
    marked = _digest(unit.source) if unit.state == units.DRAFT else None
    fact = Fact(file, document.place_of(unit), unit.source, unit.target, unit.plural, marked=marked)
    current = [each for each in here if each.source == unit.source]
    # Without keys, another paragraph may have the same source.
    others = [each for each in current if fact.key and not (each.draft or each.held) and each.text != unit.target]
    outdated = others[0].text if others else None
    if not unit.target:
        held = next((each for each in current if each.held), None)
        rejected = outdated or next((each.rejected for each in current if each.rejected), None)
        return Standing(
            unit, MISSING, (held or fact)._replace(rejected=rejected, held=bool(held or rejected)), outdated
        )
    if not matching:
        return _changed(unit, fact, here, outdated)
    # A fact of this source comes first, and then a person's word.
    known = min(matching, key=lambda each: (each.source != unit.source, bool(each.draft), not each.marked))
    placed = known._replace(file=file, key=fact.key, marked=fact.marked, unused=False)
    is_unmarked = known.marked and not fact.marked
    if known.draft and not is_unmarked:
        confidence = known.confidence if unit.confidence is None else unit.confidence
        overwritten = next((each for each in others if each.text != known.rejected), None)
        return Standing(unit, OWN_DRAFT, placed._replace(confidence=confidence), overwritten=overwritten)
    if known.source == unit.source:
        is_flagged = fact.marked and not known.marked and unit.confidence is None
        return Standing(unit, FLAGGED if is_flagged else PERSONS, fact, outdated)
    if is_unmarked and document.has_states and known.marked == _digest(unit.source):
        return Standing(unit, PERSONS, fact)
    return Standing(unit, STALE, fact._replace(source=known.source))


def _changed(unit: Unit, fact: Fact, here: list[Fact], outdated: str | None) -> Standing:
    """A text that the state has not seen. Calque's mark may have been left on it by a person who edited it."""
    if not fact.marked or any(each.marked and unit.confidence in (None, each.confidence) for each in here):
        return Standing(unit, PERSONS, fact, outdated, is_new=not fact.marked)
    if unit.confidence is None:
        return Standing(unit, FLAGGED, fact)
    return Standing(unit, OWN_DRAFT, fact._replace(draft=CHART, confidence=unit.confidence, rejected=outdated))
