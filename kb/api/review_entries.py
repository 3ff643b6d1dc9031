"""The entries of a document under review, with their drafts, and the lists that can be made of them."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..formats.units import Document, Unit
from ..grammar.derivation import Translation

OPEN, ACCEPTED, TRANSLATED, LOCKED = "open", "accepted", "translated", "locked"
DOUBTFUL = 0.5
"""Below this confidence a draft is more wrong than right."""

Texts = tuple[str, ...]
"""A text for each unit of an entry."""


class Check(NamedTuple):
    """What is wrong with a text. One that `blocks` would break the file, so the text cannot be accepted."""

    problem: str
    blocks: bool = False


@dataclass(eq=False)
class ReviewEntry:
    """What is accepted at one go: a unit, or the plural forms or parts of one string."""

    number: int
    """Its place in the document, from 1."""
    document: Document = field(repr=False)
    units: tuple[Unit, ...]
    state: str
    kept: Texts = ()
    """Wording that drafts do not replace: what was accepted, or what the file holds as finished."""
    drafts: Texts = ()
    first_drafts: Texts = ()
    translations: tuple[Translation | None, ...] = ()
    checks: tuple[Check, ...] = ()
    confidence: float | None = None
    """The confidence of the least sure of its drafts."""
    revision: int = -1
    """The base's revision when the entry was last drafted."""
    file: str | None = None
    """Its file, in a review of several."""
    lesson: int | None = None
    """Its place in the order that teaches the base most, once that was asked for."""

    @property
    def texts(self) -> Texts:
        """What accepting it would write. Empty until it is drafted."""
        return self.kept or self.drafts

    def set_drafts(
        self, drafts: Texts, translations: tuple[Translation | None, ...], checks: tuple[Check, ...], revision: int
    ) -> None:
        self.first_drafts = self.first_drafts or drafts
        self.drafts, self.translations, self.checks, self.revision = drafts, translations, checks, revision

    @property
    def is_draft(self) -> bool:
        """Whether it is to review and its text is Calque's, so that `confidence` speaks of it."""
        is_noted = any(unit.confidence is not None for unit in self.units)
        return self.state == OPEN and (is_noted or self.kept in ((), self.drafts))

    @property
    def is_changed(self) -> bool:
        """Whether what was taught since has changed its draft."""
        return self.state == OPEN and not self.kept and self.drafts != self.first_drafts


def grouped(units: Iterable[Unit]) -> Iterator[tuple[Unit, ...]]:
    """Plural forms go together, as most formats mark them as reviewed together."""
    for _, forms in itertools.groupby(units, lambda unit: unit.entry):
        yield tuple(forms)


REVIEW_FILTERS: dict[str, Callable[[ReviewEntry], bool]] = {
    "open": lambda entry: entry.state == OPEN,
    "doubtful": lambda entry: entry.is_draft and (entry.confidence or 0) < DOUBTFUL,
    "failing": lambda entry: entry.state == OPEN and bool(entry.checks),
    "changed": lambda entry: entry.is_changed,
    "accepted": lambda entry: entry.state == ACCEPTED,
    "translated": lambda entry: entry.state == TRANSLATED,
    "all": lambda entry: True,
}


def _by_confidence(entry: ReviewEntry, sign: int) -> tuple[float, ...]:
    confidence = entry.confidence if entry.is_draft else None
    return entry.state != OPEN, confidence is None, sign * (confidence or 0), entry.number


REVIEW_SORTS: dict[str, Callable[[ReviewEntry], tuple[float, ...]]] = {
    "doubtful": lambda entry: _by_confidence(entry, 1),
    "confident": lambda entry: _by_confidence(entry, -1),
    "file": lambda entry: (entry.number,),
    "teaching": lambda entry: (entry.lesson or 0, entry.number),
}


def holds(entry: ReviewEntry, text: str) -> bool:
    """Whether the text is in its source, its translation, its context or its comments, in any case."""
    parts = [part for unit in entry.units for part in (unit.source, unit.context or "", *unit.comments)]
    return text.casefold() in "\n".join([*parts, *entry.texts, entry.file or ""]).casefold()
