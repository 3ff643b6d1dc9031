"""Changing a language's files and its state together, so that a kill at any moment loses nothing."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

from ..errors import InputError
from ..formats.units import DRAFT, REVIEWED, Change
from .standing import MISSING, OWN_DRAFT, PERSONS, STALE, Standing
from .state import Fact, Knowledge, State
from .survey import Sheet, SheetEntry, Survey


class Revision:
    """The files change in memory, step by step, until `save`."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self._before = survey.facts()
        self._changes: dict[Sheet, dict[str, Change]] = {}
        self._facts: dict[Fact, list[Fact]] = {}
        """Those that are to be replaced, each with its successors."""

    def change(self, sheet: Sheet, form: Standing, fact: Fact, change: Change | None = None) -> None:
        """Note a fact of a unit, and what its file is to have. `apply` must follow."""
        self._facts.setdefault(form.fact, []).append(fact)
        if change and change.text:
            self._changes.setdefault(sheet, {})[form.unit.id] = change

    def accept(self, sheet: Sheet, form: Standing, text: str) -> None:
        """Make a text a person's, and current."""
        is_there = text == form.unit.target and not form.fact.marked and form.unit.confidence is None
        self.change(sheet, form, form.accepted(text), None if is_there else Change(text, REVIEWED))

    def apply(self, rewritten: Mapping[Sheet, Callable[[], bytes | None]] | None = None) -> None:
        """Make the changes that were noted, or give some files other contents, and read them again."""
        writers = {sheet: _writer(sheet, changes) for sheet, changes in self._changes.items()} | dict(rewritten or {})
        if not (writers or self._facts):
            return
        new = [fact for successors in self._facts.values() for fact in successors]
        # Without keys, two units may share one fact.
        shared = self._shared_facts()
        facts = [fact for fact in self.survey.facts() if fact not in self._facts or fact in shared] + new
        for sheet, write in writers.items():
            try:
                if (content := write()) is not None:
                    self.survey.reopen(sheet, content, new)
            except InputError as error:
                self.survey.faults.append(error)
                facts += [fact for fact in self._facts if fact.file == sheet.file.name and fact.text]
        self.survey.judge(facts)
        self._changes, self._facts = {}, {}

    def save(self, path: Path, knowledge: Iterable[Knowledge] | None = None) -> list[str]:
        """Returns the files that changed. One that cannot be written is added to the survey's faults."""
        survey, written = self.survey, []
        knowledge = list(survey.state.knowledge if knowledge is None else knowledge)
        after, changed = survey.facts(), [sheet for sheet in survey.sheets if sheet.content != sheet.guard.original]
        # Until a file is written, the facts of both its versions stand. A mark is not yet there to be removed.
        ahead = [fact._replace(marked=None) for fact in set(after).difference(self._before)]
        if changed:
            State(self._before + ahead, survey.state.knowledge).write(path)
        for sheet in changed:
            try:
                sheet.document.make_home()
                sheet.guard.write(sheet.content)
                written.append(sheet.file.name)
            except InputError as error:
                survey.faults.append(error)
                after = [fact for fact in after if fact.file != sheet.file.name]
                after += [fact for fact in self._before if fact.file == sheet.file.name]
                knowledge = survey.state.knowledge
        State(after, knowledge).write(path)
        return written

    def _shared_facts(self) -> set[Fact]:
        forms = [form.fact for form in self.survey.forms()]
        left = {fact: -len(successors) for fact, successors in self._facts.items()}
        for fact in filter(left.__contains__, forms):
            left[fact] += 1
        return {fact for fact, count in left.items() if count > 0}


def _writer(sheet: Sheet, changes: Mapping[str, Change]) -> Callable[[], bytes]:
    return lambda: sheet.document.write(changes)


def remove_unused(revision: Revision, everything: bool, misfits: bool) -> int:
    """Remove unused entries, and return how many. Calque's own draft always goes if its key has changed shape."""
    chosen = {
        sheet: [
            leftover
            for leftover, facts in sheet.unused.items()
            if not sheet.is_excluded(leftover.name)
            and (everything or (leftover.blocks and (misfits or _are_drafts(facts, len(leftover.texts)))))
        ]
        for sheet in revision.survey.sheets
    }
    revision.apply({sheet: partial(sheet.leftovers.without, gone) for sheet, gone in chosen.items() if gone})
    return sum(map(len, chosen.values()))


def _are_drafts(facts: list[Fact], texts: int) -> bool:
    return len(facts) == texts and all(fact.draft for fact in facts)


def follow_sources(revision: Revision) -> int:
    """Copy the translations of renamed keys, and mend marks. Returns how many keys were renamed."""
    renamed = 0
    for sheet in revision.survey.sheets:
        for entry in sheet.included:
            is_missing = len(entry.of_kind(MISSING)) == len(entry.forms) and not entry.forms[0].fact.rejected
            if is_missing and (copied := revision.survey.renamed_from(entry)):
                renamed += 1
                for form, fact in zip(entry.forms, copied, strict=True):
                    if fact:
                        revision.accept(sheet, form, fact.text)
            else:
                _mend(revision, sheet, entry)
    revision.apply()
    # A catalogue also takes its template's new entries, and a new language gets its file.
    revision.apply({sheet: partial(sheet.document.write, {}) for sheet in revision.survey.sheets if _is_merged(sheet)})
    return renamed


def _is_merged(sheet: Sheet) -> bool:
    if sheet.content is None:
        return any(entry.forms[0].fact.key for entry in sheet.included)
    return sheet.document.is_updated


def _mend(revision: Revision, sheet: Sheet, entry: SheetEntry) -> None:
    for form in entry.forms:
        unit = form.unit
        if form.kind == OWN_DRAFT and form.overwritten:
            revision.accept(sheet, form, form.overwritten.text)
        elif form.kind == STALE and sheet.document.marks_drafts and not form.fact.marked:
            revision.change(sheet, form, form.fact, Change(unit.target, DRAFT, is_stale=True))
        elif (form.fact.marked or unit.confidence is not None) and len(entry.of_kind(PERSONS)) == len(entry.forms):
            revision.accept(sheet, form, unit.target)
