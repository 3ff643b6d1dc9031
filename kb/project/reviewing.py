"""A review of all of a language's files, which keeps the state in step."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from ..api.review_file import ReviewedFile
from ..api.reviewing import Review
from ..formats.guarded_file import turn_at
from ..formats.units import DRAFT, Change
from ..knowledge_base import KnowledgeBase
from .recollecting import recollect
from .standing import PERSONS, Standing
from .state import MODEL, Fact, State
from .status import problem_of
from .survey import Sheet, Survey


class _ReviewedSheet(ReviewedFile):
    knows_drafts = True

    def __init__(self, sheet: Sheet, state: Path) -> None:
        super().__init__(sheet.guard, sheet.document, sheet.file.name)
        self._state, self._forms = state, {form.unit.id: form for entry in sheet.included for form in entry.forms}
        self.units = []
        for entry in sheet.included:
            is_broken = len(entry.of_kind(PERSONS)) == len(entry.forms) and problem_of(sheet, entry.units)
            for form in entry.forms:
                self.units.append(replace(form.restated, state=DRAFT) if is_broken else form.restated)
                if is_broken or (form.fact.draft == MODEL and form.fact.source == form.unit.source):
                    self.kept[form.unit.id] = form.fact.text

    def save(self, changes: dict[str, Change]) -> None:
        before = self._facts(self.changes)
        super().save(changes)
        after = self._facts(changes)
        with turn_at(self._state):
            state = State.read(self._state)
            changed = [unit for unit in after if after[unit] != before[unit]]
            places = {(before[unit].file, before[unit].key) for unit in changed if before[unit].key}
            gone = {before[unit] for unit in changed}.difference(after.values())
            state.facts = [fact for fact in state.facts if fact[:2] not in places and fact not in gone]
            state.facts += [after[unit] for unit in changed if unit in changes or self._forms[unit].is_recorded]
            state.write(self._state)

    def _facts(self, changes: Mapping[str, Change]) -> dict[str, Fact]:
        def fact(form: Standing) -> Fact:
            change = changes.get(form.unit.id)
            return form.accepted(change.text) if change else form.fact

        return {unit: fact(form) for unit, form in self._forms.items()}


def review_of(base: KnowledgeBase, language: str, state: Path, read: Callable[[], Survey]) -> Review:
    def files() -> list[ReviewedFile]:
        survey = read()
        with base._reading() as db:
            recollect(db, survey)
        found = [_ReviewedSheet(sheet, state) for sheet in survey.sheets]
        if not found and survey.faults:
            raise survey.faults[0]
        for file in found[:1]:
            file.document.notices += [f"Going on without a file. {fault}" for fault in survey.faults]
        return list(found)

    return Review(base, language, state, files)
