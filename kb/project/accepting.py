"""Saying that drafts or stale entries are right as they stand."""

import difflib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..progress import Progress
from .revising import Revision
from .settings import Settings
from .standing import MISSING, PERSONS
from .status import Finding, is_on_hold, problem_of
from .survey import Sheet, SheetEntry, Survey


def accept(
    survey: Survey,
    settings: Settings,
    language: str,
    state: Path,
    keys: Sequence[str],
    everything: bool,
    progress: Progress,
) -> list[Finding]:
    if survey.faults:
        raise survey.faults[0]
    entries = [(sheet, entry) for sheet in survey.sheets for entry in sheet.included]
    chosen = entries if everything else [each for key in dict.fromkeys(keys) for each in _named(key, entries, language)]
    revision, accepted = Revision(survey), []
    for sheet, entry in chosen:
        is_named = not everything
        texts = {
            form.unit.id: form.fact.text if form.kind == MISSING else form.unit.target
            for form in entry.forms
            if form.kind not in (PERSONS, MISSING) or is_on_hold(form, settings)
        }
        units = [replace(unit, target=texts.get(unit.id, unit.target)) for unit in entry.units]
        if texts and (problem := problem_of(sheet, units)):
            said = f"{entry.name} cannot be accepted, as {problem}; mend it there, or with `calque review {language}`"
            if is_named:
                raise InputError(said, sheet.file.name)
            progress.notice(f"{sheet.file.name}: {said}")
        elif texts:
            for form in entry.forms:
                if text := texts.get(form.unit.id, form.unit.target):
                    revision.accept(sheet, form, text)
            was = "stale" if any(form.previous_source for form in entry.forms) else "draft"
            accepted.append(Finding(language, sheet.file.name, entry.name, was))
        elif is_named and not entry.of_kind(PERSONS):
            raise InputError(f"{entry.name} has no translation to accept; `calque sync` drafts one", sheet.file.name)
    if accepted:
        revision.apply()
        revision.save(state)
    if survey.faults:
        raise survey.faults[0]
    return accepted


def _named(key: str, entries: Sequence[tuple[Sheet, SheetEntry]], language: str) -> list[tuple[Sheet, SheetEntry]]:
    """`file:key` names a key in one file. An entry also goes by its source."""
    found = [(sheet, entry) for sheet, entry in entries if key in (entry.name, f"{sheet.file.name}:{entry.name}")]
    found = found or [
        (sheet, entry) for sheet, entry in entries if key in (entry.units[0].source, entry.units[0].context)
    ]
    if not found:
        close = difflib.get_close_matches(key, [entry.name for _, entry in entries], 1)
        remedy = f"Did you mean {close[0]!r}?" if close else f"`calque status {language} --json` lists them."
        raise InputError(f"{language} has no key {key!r}. {remedy}")
    return found
