"""Drafting a document's units, and choosing which of the drafts are written."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..message import Message
from ..message.model import padded
from .records import MAX_CHARACTERS, NOT_XML, SURROGATE
from .units import DRAFT, EMPTY, Change, Document, Suggestion, Unit

_NAMED_STALE = 20

Translate = Callable[[list[Message]], Sequence[Suggestion | None]]
"""Takes distinct trimmed texts, which may hold line breaks and tags such as `<g1>`. None withholds one."""


class Proposed(NamedTuple):
    """A unit's draft, and the message that it translates. `text` is empty if it is withheld."""

    message: Message
    text: str = ""
    confidence: float = 0.0
    fault: str | None = None
    """Why it must not be written."""
    remark: str | None = None
    is_models: bool = False
    is_remembered: bool = False


class EntryDrafts(NamedTuple):
    """The drafts of an entry's units, which are written together or not at all."""

    forms: list[tuple[Unit, Proposed]]

    @property
    def is_whole(self) -> bool:
        return all(draft.text and not draft.fault for _, draft in self.forms)

    @property
    def changes(self) -> dict[str, Change]:
        return {unit.id: Change(draft.text, DRAFT, draft.confidence) for unit, draft in self.forms}


@dataclass
class Filled:
    """Counts of units. `left` were translated already, or locked; `withheld` got no draft."""

    filled: int = 0
    withheld: int = 0
    left: int = 0
    notices: list[str] = field(default_factory=list)

    def add(self, other: "Filled") -> None:
        self.filled += other.filled
        self.withheld += other.withheld
        self.left += other.left
        self.notices += other.notices


def messages_for(document: Document, units: Sequence[Unit]) -> list[Message]:
    """What `propose` will have translated."""
    messages = (message for unit in units for message in document.messages(unit))
    return list(dict.fromkeys(message for message in messages if _is_translatable(message.text)))


def propose(document: Document, units: Sequence[Unit], translate: Translate) -> list[Proposed]:
    """A draft for each unit, checked against what its format demands. `translate` is called at most once."""
    options, asked = [document.messages(unit) for unit in units], messages_for(document, units)
    answers = dict(zip(asked, translate(asked) if asked else [], strict=True))
    proposed = []
    for unit, messages in zip(units, options, strict=True):
        own = [answers.get(message) for message in messages]
        answer = document.assemble(unit, own)
        chosen = (message for message, each in zip(messages, own, strict=True) if each and each is answer)
        draft = _checked(document, unit, next(chosen, messages[0] if messages else unit.message()), answer)
        is_models = any(each and each.is_models for each in own)
        proposed.append(draft._replace(is_models=is_models, is_remembered=bool(answer and answer.remembered)))
    return proposed


def propose_entries(document: Document, units: Sequence[Unit], translate: Translate) -> list[EntryDrafts]:
    """The drafts of some units, by entry."""
    entries: dict[str, EntryDrafts] = {}
    for unit, draft in zip(units, propose(document, units, translate), strict=True):
        entries.setdefault(unit.entry, EntryDrafts([])).forms.append((unit, draft))
    return list(entries.values())


def fill(document: Document, translate: Translate, redraft: bool = False) -> tuple[dict[str, Change], Filled]:
    """Drafts for a document's empty units, and with `redraft` in place of those that await review."""
    wanted = [
        unit
        for unit in document.units
        if unit.state == EMPTY
        or (unit.state == DRAFT and (redraft or (document.renews_drafts and unit.confidence is not None)))
    ]
    entries = propose_entries(document, wanted, translate)
    result = Filled(left=len({unit.entry for unit in document.units}) - len(entries))
    changes: dict[str, Change] = {}
    for entry in entries:
        first = entry.forms[0][0]
        if entry.is_whole:
            result.filled += 1
            changes |= entry.changes
            said = [draft.remark for _, draft in entry.forms if draft.remark]
        else:
            result.withheld += 1
            state = "empty" if first.state == EMPTY else "as it was"
            said = [f"left {state}, as {draft.fault}" for _, draft in entry.forms if draft.fault]
        result.notices += [f"{document.name}, line {first.line}: {each} ({named(first)})" for each in said[:1]]
    if not redraft:
        result.notices += _left_for_review(document)
    return changes, result


def _left_for_review(document: Document) -> list[str]:
    stale = list({unit.entry: unit for unit in reversed(document.units) if unit.is_stale}.values())[::-1]
    notices = [
        f"{document.name}, line {unit.line}: stale, as its source was {_quoted(unit.previous_source or '')} "
        f"({named(unit)})"
        for unit in stale[:_NAMED_STALE]
    ]
    # Calque's own drafts are what a second run is expected to leave.
    if guesses := {unit.entry for unit in document.units if unit.state == DRAFT and unit.confidence is None}:
        count = "1 entry is" if len(guesses) == 1 else f"{len(guesses):,} entries are"
        state = "stale" if len(stale) == len(guesses) and not document.marks_drafts else "marked for review"
        notices.append(f"{document.name}: {count} {state}, and left; --redraft replaces such drafts")
    return notices


def _checked(document: Document, unit: Unit, message: Message, answer: Suggestion | None) -> Proposed:
    if not answer or not answer.text.strip():
        return Proposed(message)
    text = answer.verbatim or padded(answer.text, unit.source)
    fault, excess = document.fault(unit, text, answer.remembered), document.excess(unit, text)
    if Counter(NOT_XML.findall(text)) - Counter(NOT_XML.findall(unit.source)):
        fault = "the translation has a control character that its source lacks"
    if answer.is_own:  # what the translator wrote in this very place comes back, even if it is too long
        return Proposed(message, text, answer.confidence, fault, excess or document.remark(unit))
    return Proposed(message, text, answer.confidence, fault or excess, document.remark(unit))


def named(unit: Unit) -> str:
    """A unit as a notice names it."""
    return f"{unit.context}: {_quoted(unit.source)}" if unit.context else _quoted(unit.source)


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text if len(text) <= 40 else text[:39] + "…"}"'


def _is_translatable(text: str) -> bool:
    return 0 < len(text) < MAX_CHARACTERS and not SURROGATE.search(text)
