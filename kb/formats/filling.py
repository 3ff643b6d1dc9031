"""Drafting a document's units, and choosing which of the drafts are written."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..message import Message
from .records import MAX_CHARACTERS, NOT_XML, SURROGATE, padded
from .units import DRAFT, EMPTY, Change, Document, Suggestion, Unit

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


def propose(document: Document, units: Sequence[Unit], translate: Translate) -> list[Proposed]:
    """A draft for each unit, checked against what its format demands. `translate` is called at most once."""
    options = [document.messages(unit) for unit in units]
    asked = list(dict.fromkeys(message for each in options for message in each if _is_translatable(message.text)))
    answers = dict(zip(asked, translate(asked) if asked else [], strict=True))
    proposed = []
    for unit, messages in zip(units, options, strict=True):
        own = [answers.get(message) for message in messages]
        answer = document.assemble(unit, own)
        chosen = (message for message, each in zip(messages, own, strict=True) if each and each is answer)
        proposed.append(_checked(document, unit, next(chosen, messages[0] if messages else unit.message()), answer))
    return proposed


def fill(document: Document, translate: Translate, redraft: bool = False) -> tuple[bytes, Filled]:
    """The document with drafts in its empty units, and with `redraft` in place of those that await review."""
    wanted = [unit for unit in document.units if unit.state == EMPTY or (redraft and unit.state == DRAFT)]
    entries: dict[str, list[tuple[Unit, Proposed]]] = {}
    for unit, draft in zip(wanted, propose(document, wanted, translate), strict=True):
        entries.setdefault(unit.entry, []).append((unit, draft))
    result = Filled(left=len({unit.entry for unit in document.units}) - len(entries))
    changes: dict[str, Change] = {}
    for forms in entries.values():
        first = forms[0][0]
        if all(draft.text and not draft.fault for _, draft in forms):
            result.filled += 1
            changes |= {unit.id: Change(draft.text, DRAFT, draft.confidence) for unit, draft in forms}
            said = [draft.remark for _, draft in forms if draft.remark]
        else:
            result.withheld += 1
            state = "empty" if first.state == EMPTY else "as it was"
            said = [f"left {state}, as {draft.fault}" for _, draft in forms if draft.fault]
        result.notices += [f"{document.name}, line {first.line}: {each} ({_named(first)})" for each in said[:1]]
    # Calque's own drafts are what a second run is expected to leave.
    guesses = {unit.entry for unit in document.units if unit.state == DRAFT and unit.confidence is None}
    if guesses and not redraft:
        count = "1 entry is" if len(guesses) == 1 else f"{len(guesses):,} entries are"
        result.notices.append(f"{document.name}: {count} marked for review, and left; --redraft replaces such drafts")
    data = document.write(changes)
    result.notices[:0] = document.notices
    return data, result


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


def _named(unit: Unit) -> str:
    source = " ".join(unit.source.split())
    quoted = f'"{source if len(source) <= 40 else source[:39] + "…"}"'
    return f"{unit.context}: {quoted}" if unit.context else quoted


def _is_translatable(text: str) -> bool:
    return 0 < len(text) < MAX_CHARACTERS and not SURROGATE.search(text)
