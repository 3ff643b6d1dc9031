"""Which of a language's units are drafted, and which of the drafts are written."""

from functools import partial
from typing import NamedTuple

from ..formats.filling import Proposed, Translate, messages_for, named, propose
from ..formats.units import DRAFT, Change, Unit
from ..message import Message
from .revising import Revision
from .standing import FLAGGED, MISSING, OWN_DRAFT, PERSONS, STALE, Standing
from .state import CHART, MODEL, Fact
from .survey import Sheet, SheetEntry, Survey


class Policy(NamedTuple):
    redraft: bool
    has_learned: bool
    """Whether the drafts were made from other knowledge than there is now."""
    has_model: bool
    min_confidence: float
    writes: bool

    def wants(self, form: Standing) -> bool:
        if form.kind == PERSONS or (form.kind in (STALE, FLAGGED) and not self.redraft):
            return False
        if self.redraft or not form.fact.draft or form.fact.source != form.unit.source:
            return True
        if form.fact.draft == MODEL:
            return self.has_model and self.has_learned
        return self.has_model or self.has_learned  # a model is asked again for what it did not answer


def wanted(survey: Survey, policy: Policy) -> dict[Sheet, list[Unit]]:
    return {
        sheet: [form.restated for entry in sheet.included for form in entry.forms if policy.wants(form)]
        for sheet in survey.sheets
    }


def messages(units: dict[Sheet, list[Unit]]) -> list[Message]:
    return list(dict.fromkeys(each for sheet, own in units.items() for each in messages_for(sheet.document, own)))


class Drafting:
    def __init__(self, revision: Revision, policy: Policy) -> None:
        self._revision, self._policy = revision, policy
        self.new = self.again = self.withheld = 0
        """Counts of entries. `again` are those whose draft or stale text gave way to another."""
        self.notices: list[str] = []

    def run(self, translate: Translate) -> None:
        """All the files' texts are translated at one go, so that a model's batches are full."""
        revision, units = self._revision, wanted(self._revision.survey, self._policy)
        asked = messages(units)
        answers = dict(zip(asked, translate(asked) if asked else [], strict=True))
        for sheet, own in units.items():
            drafts = propose(sheet.document, own, lambda some: [answers[message] for message in some])
            by_unit = {unit.id: draft for unit, draft in zip(own, drafts, strict=True)}
            for entry in sheet.included:
                self._settle(sheet, entry, by_unit)
        revision.apply()
        self._withdraw()

    def _settle(self, sheet: Sheet, entry: SheetEntry, drafts: dict[str, Proposed]) -> None:
        forms = [form for form in entry.forms if form.fact.draft or form.unit.id in drafts]
        facts = [self._fact(form, drafts.get(form.unit.id)) for form in forms]
        is_replaced = [form.kind != MISSING for form in forms]
        is_shown = self._may_show(facts) or (
            all(fact.text for fact in facts) and all(form.kind == OWN_DRAFT for form in forms) and bool(forms)
        )
        if fault := next((draft.fault for form in forms if (draft := drafts.get(form.unit.id)) and draft.fault), None):
            self.notices.append(f"{sheet.file.name}: no draft for {named(forms[0].unit)}, as {fault}")
        if not is_shown:
            self.withheld += any(form.unit.id in drafts for form in forms)
            for form, fact in zip(forms, facts, strict=True):
                if form.kind == MISSING and fact._replace(held=True) != form.fact:
                    self._revision.change(sheet, form, fact._replace(held=True))
            return
        is_changed = any(
            form.kind != OWN_DRAFT or (fact.text, fact.source) != (form.unit.target, form.fact.source)
            for form, fact in zip(forms, facts, strict=True)
        )
        self.again += is_changed and any(is_replaced)
        self.new += is_changed and not any(is_replaced)
        for form, fact in zip(forms, facts, strict=True):
            if is_changed:
                self._revision.change(sheet, form, fact._replace(held=False), Change(fact.text, DRAFT, fact.confidence))
            elif fact.draft != form.fact.draft or self._may_show([fact]) != self._may_show([form.fact]):
                # Its confidence alone is no reason to change a file.
                self._revision.change(sheet, form, fact, Change(fact.text, DRAFT, fact.confidence))

    def _may_show(self, facts: list[Fact]) -> bool:
        policy = self._policy
        return policy.writes and all(fact.text and (fact.confidence or 0) >= policy.min_confidence for fact in facts)

    def _fact(self, form: Standing, draft: Proposed | None) -> Fact:
        old, unit, policy = form.fact, form.unit, self._policy
        text = draft.text if draft and not draft.fault else ""
        if not draft or (
            old.draft and old.text and old.source == unit.source and not self._is_better(old, draft, text)
        ):
            return old
        if not (text or policy.redraft or policy.has_learned) and old.draft and old.source == unit.source:
            return old
        fact = old._replace(source=unit.source, text=text, draft=MODEL if draft.is_models else CHART, marked=None)
        fact = fact._replace(confidence=round(draft.confidence, 2) if text else None)
        if form.kind == STALE:
            return fact._replace(old_source=old.source, old_text=old.text)
        return fact._replace(rejected=unit.target) if form.kind == FLAGGED else fact

    def _is_better(self, old: Fact, draft: Proposed, text: str) -> bool:
        """A model that fails leaves its earlier draft, unless a person's own words have come for that source."""
        policy = self._policy
        if not text or draft.is_models or policy.redraft:
            return bool(text)
        return policy.has_learned and (old.draft == CHART or draft.is_remembered)

    def _withdraw(self) -> None:
        """Take out the drafts that the application is not to show. Where they are marked, a format may keep them."""
        rewritten = {}
        for sheet in self._revision.survey.sheets:
            entries = [entry for entry in sheet.included if self._is_unwanted(entry)]
            if entries and (content := sheet.document.withdraw([unit for each in entries for unit in each.units])):
                rewritten[sheet] = partial(bytes, content)
                self.withheld += len(entries)
                for form in (form for entry in entries for form in entry.of_kind(OWN_DRAFT)):
                    text = form.fact.text if form.fact.source == form.unit.source else ""
                    held = form.fact._replace(source=form.unit.source, text=text, held=True, marked=None)
                    self._revision.change(sheet, form, held)
        self._revision.apply(rewritten)

    def _is_unwanted(self, entry: SheetEntry) -> bool:
        drafts = entry.of_kind(OWN_DRAFT)
        is_current = all(form.fact.source == form.unit.source for form in drafts)
        is_whole = len(entry.of_kind(OWN_DRAFT, MISSING)) == len(entry.forms)
        return bool(drafts) and is_whole and not (is_current and self._may_show([form.fact for form in drafts]))
