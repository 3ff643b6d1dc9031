"""One language's `sync`: learn from people, follow the sources, draft the rest, and write the state."""

import hashlib
from pathlib import Path

from . import drafting
from .base import ProjectBase
from .drafting import Drafting, Policy
from .revising import Revision, follow_sources, remove_unused
from .settings import Settings
from .standing import MISSING
from .state import CHART, MODEL, Knowledge
from .status import Status, Synced, status_of
from .survey import Survey


class Syncing:
    def __init__(self, survey: Survey, settings: Settings, language: str, redraft: bool, prune: bool) -> None:
        self._survey, self._settings, self._language = survey, settings, language
        self._redraft, self._prune = redraft, prune
        self._report = Synced(Status(language), language)

    def run(self, base: ProjectBase, state: Path) -> Synced:
        survey, settings, report = self._survey, self._settings, self._report
        outdated = [(form.unit, form.outdated) for form in survey.forms() if form.outdated]
        report.learned = base.follow(survey, settings, self._language, may_fetch=True)
        base.retire_corrections((unit.source, text, unit.context, unit.plural) for unit, text in outdated)
        model, has_background = base.model_in_use(), base.has_background
        policy, revision = self._policy(base, model, has_background), self._revised()
        work = Drafting(revision, policy)
        work.run(base.drafter())
        report.drafted, report.redrafted, report.withheld = work.new, work.again, work.withheld
        report.notices = [*(notice for sheet in survey.sheets for notice in sheet.document.notices), *work.notices]
        is_degraded = self._lacks_background(has_background)
        report.files = revision.save(state, None if is_degraded else self._knowledge(base, model, has_background))
        report.status = status_of(survey, self._language, settings)
        if report.files and not survey.faults:
            base.follow(survey, settings, self._language)  # so that it knows its new drafts
        return report

    def rehearse(self, base: ProjectBase, counts_cost: bool) -> Synced:
        """Nothing is drafted or written. With `counts_cost`, the base is a copy, and is brought up to date."""
        survey, report = self._survey, self._report
        report.learned, report.status = base.unlearned(survey), status_of(survey, self._language, self._settings)
        if counts_cost:
            base.follow(survey, self._settings, self._language)
        has_background = base.has_background if counts_cost else self._settings.background
        policy = self._policy(base, base.model_named() if counts_cost else None, has_background)
        self._revised()
        for sheet in survey.sheets:
            entries = [forms for entry in sheet.included if (forms := list(filter(policy.wants, entry.forms)))]
            new = sum(all(form.kind == MISSING for form in forms) for forms in entries)
            report.drafted, report.redrafted = report.drafted + new, report.redrafted + len(entries) - new
            report.files += [sheet.file.name] * bool(entries or sheet.content != sheet.guard.original)
        if counts_cost:
            report.cost = base.draft_cost(drafting.messages(drafting.wanted(survey, policy)))
        return report

    def _revised(self) -> Revision:
        revision = Revision(self._survey)
        self._report.removed = remove_unused(revision, self._prune, self._redraft)
        self._report.renamed = follow_sources(revision)
        return revision

    def _policy(self, base: ProjectBase, model: str | None, has_background: bool) -> Policy:
        now = _made_from(base.knowledge(self._survey), model, has_background)
        has_learned = now not in self._survey.state.knowledge and not self._lacks_background(has_background)
        settings = self._settings
        return Policy(self._redraft, has_learned, bool(model), settings.min_confidence, settings.write_drafts)

    def _lacks_background(self, has_background: bool) -> bool:
        """A clone without the network must not replace drafts that had general vocabulary with worse ones."""
        had = any(each.background for each in self._survey.state.knowledge)
        return had and self._settings.background and not has_background

    def _knowledge(self, base: ProjectBase, model: str | None, has_background: bool) -> list[Knowledge]:
        makers, digest = {form.fact.draft for form in self._survey.forms()}, base.knowledge(self._survey)
        if not makers - {None} and not self._survey.unread:
            return []
        models = [each for each in self._survey.state.knowledge if each.drafts == MODEL and MODEL in makers]
        if self._survey.unread:  # their drafts are still to be made again
            return self._survey.state.knowledge or [_made_from(digest, None, has_background)]
        return [
            _made_from(digest, None, has_background),
            *([_made_from(digest, model, has_background)] if model else models),
        ]


def _made_from(digest: str, model: str | None, has_background: bool) -> Knowledge:
    if not model:
        return Knowledge(CHART, digest, has_background)
    return Knowledge(MODEL, hashlib.sha256(f"{digest} {model}".encode()).hexdigest()[:16])
