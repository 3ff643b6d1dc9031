"""Which entries need attention."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ..errors import CalqueError
from ..formats.units import Unit
from .settings import Settings
from .standing import FLAGGED, MISSING, OWN_DRAFT, PERSONS, Standing
from .survey import Sheet, SheetEntry, Survey

if TYPE_CHECKING:
    from ..draft.answers import DraftCost

ENTRY_STATES = ("missing", "stale", "draft", "broken", "unused")


class Finding(NamedTuple):
    """An entry in one of `ENTRY_STATES`. It has a finding for each that holds."""

    language: str
    file: str
    key: str
    state: str
    detail: str | None = None
    """What breaks it, or the source that a stale one was made for."""


@dataclass
class Status:
    """What needs attention in one language. `faults` name the files that could not be read."""

    language: str
    entries: int = 0
    findings: list[Finding] = field(default_factory=list)
    faults: list[CalqueError] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(finding.state for finding in self.findings)
        return {state: found[state] for state in ENTRY_STATES}


@dataclass
class Synced:
    """What a `sync` did in one language, or would do. It counts entries, and `learned` pairs."""

    status: Status
    language: str
    learned: int = 0
    drafted: int = 0
    redrafted: int = 0
    withheld: int = 0
    renamed: int = 0
    removed: int = 0
    files: list[str] = field(default_factory=list)
    """The translations that were written."""
    notices: list[str] = field(default_factory=list)
    cost: "DraftCost | None" = None
    """What a dry run would send to a language model."""
    is_done: bool = True
    """False if a fault stopped the whole language."""


def status_of(survey: Survey, language: str, settings: Settings) -> Status:
    status = Status(language, faults=list(survey.faults))
    for sheet in survey.sheets:
        found = [(entry.name, *each) for entry in sheet.included for each in _states(sheet, entry, settings)]
        for leftover in sheet.unused:
            found += [(leftover.name, "unused", None), *((name, "missing", None) for name in leftover.blocks)]
        status.entries += len(sheet.included)
        found = [each for each in dict.fromkeys(found) if not sheet.is_excluded(each[0])]
        status.findings += [Finding(language, sheet.file.name, *each) for each in found]
    return status


def is_on_hold(form: Standing, settings: Settings) -> bool:
    """Whether it has a draft that will be written once it is accepted."""
    is_sure = (form.fact.confidence or 0) >= settings.min_confidence
    return form.kind == MISSING and bool(form.fact.held and form.fact.text) and is_sure and not settings.write_drafts


def problem_of(sheet: Sheet, units: Sequence[Unit]) -> str | None:
    """How an entry's translation is broken."""
    if not any(unit.target for unit in units):
        return None
    if problem := next(filter(None, map(sheet.broken, units)), None):
        return problem
    lacking = sheet.document.missing_forms(units)
    return f"the translation's plural lacks {', '.join(lacking)}" if lacking else None


def _states(sheet: Sheet, entry: SheetEntry, settings: Settings) -> Iterator[tuple[str, str | None]]:
    problem = problem_of(sheet, entry.units)
    if not problem and all(each.kind == PERSONS for each in entry.forms):
        return
    if any(not (problem and each.unit.plural) for each in entry.of_kind(MISSING)):
        yield "missing", None
    if previous := next(filter(None, (each.previous_source for each in entry.forms)), None):
        yield "stale", previous
    drafts = (each for each in entry.of_kind(OWN_DRAFT, FLAGGED) if not each.previous_source)
    if any(drafts) or any(is_on_hold(each, settings) for each in entry.forms):
        yield "draft", None
    if problem:
        yield "broken", problem
