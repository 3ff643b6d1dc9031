"""Syncing several languages in one run. A fault in one does not stop the others."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..draft.language_model import ENDPOINT_VARIABLE, LanguageModel
from ..errors import CalqueError, Cancelled
from ..formats.guarded_file import turn_at
from ..formats.shared_lines import FOLDER
from ..progress import Progress
from .freshness import Receipt
from .paths import Paths, folder_for
from .settings import Settings
from .status import Status, Synced
from .survey import Survey, survey_of


class SyncJob(NamedTuple):
    root: Path
    settings: Settings
    redraft: bool
    prune: bool
    dry_run: bool
    parser: str | None
    draft_model: str | LanguageModel | None
    parses: dict[Any, Any]
    """The parses of the source texts, which are made once for all the languages."""


class _Labelled(Progress):
    """Names the language in each stage, and says once what holds for every language."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._said = progress, set[str]()
        self.label = ""

    def stage(self, name: str, total: int | None = None) -> None:
        self._progress.stage(f"{self.label}: {name}", total)

    def advance(self, steps: int = 1) -> None:
        self._progress.advance(steps)

    def notice(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._progress.notice(message)


def sync_languages(job: SyncJob, languages: Sequence[str], paths: Paths, progress: Progress) -> Iterator[Synced]:
    labelled = _Labelled(progress)
    for number, language in enumerate(languages, 1):
        labelled.label = f"{language} ({number} of {len(languages)})"
        report = _sync(job, language, paths, labelled)
        for notice in report.notices:
            labelled.notice(notice)
        yield report


def _sync(job: SyncJob, language: str, paths: Paths, progress: Progress) -> Synced:
    try:
        with turn_at(folder_for(job.root, language) / "state"):
            receipt = Receipt(job.root, paths, language, "synced", job.settings)
            is_plain = not (job.redraft or job.prune or job.parser or job.draft_model or any(paths.faults()))
            if is_plain and (status := receipt.status()):
                return Synced(status, language)
            survey = survey_of(job.root, job.settings, paths, language)
            report, is_settled = _work(job, language, survey, progress)
            if is_settled and is_plain and not survey.faults:
                receipt.write([report.status.entries, report.status.findings], survey.contents)
            return report
    except Cancelled:
        raise
    except CalqueError as error:
        return Synced(Status(language, faults=[error]), language, is_done=False)


def _work(job: SyncJob, language: str, survey: Survey, progress: Progress) -> tuple[Synced, bool]:
    """Sync a language. Returns its report, and whether another run would have nothing to try again."""
    from ..analysis.parse.analyser import remembering_parses
    from .base import ProjectBase
    from .syncing import Syncing

    folder, counts_cost = folder_for(job.root, language), job.dry_run and _has_endpoint(job)
    work = Syncing(survey, job.settings, language, job.redraft, job.prune)
    with (
        remembering_parses(job.parses),
        _copied(folder) if counts_cost else contextlib.nullcontext(folder) as own,
        ProjectBase.of(own, parser=job.parser, draft_model=_model(job), progress=progress) as base,
    ):
        if job.dry_run:
            return work.rehearse(base, counts_cost), False
        return work.run(base, folder / "state"), not base.awaits_anything()


def _model(job: SyncJob) -> str | LanguageModel | None:
    """An endpoint that is passed alone serves the model that the project names."""
    passed = job.draft_model
    if isinstance(passed, LanguageModel) and not passed.name:
        return LanguageModel(job.settings.draft_model, passed.endpoint, passed.instructions, passed.timeout)
    return passed or (job.settings.draft_model if os.environ.get(ENDPOINT_VARIABLE) else None)


def _has_endpoint(job: SyncJob) -> bool:
    model = _model(job)
    passed = model if isinstance(model, LanguageModel) else LanguageModel(model)
    is_named = job.settings.draft_endpoint and passed.name in (None, job.settings.draft_model)
    return passed.name != "none" and bool(
        passed.endpoint or is_named or (passed.name and os.environ.get(ENDPOINT_VARIABLE))
    )


@contextlib.contextmanager
def _copied(folder: Path) -> Iterator[Path]:
    """A language's base and edits, where a dry run may change them."""
    with tempfile.TemporaryDirectory(prefix="calque-") as temporary:
        copy = Path(temporary, FOLDER, folder.name)
        copy.mkdir(parents=True)
        for path in filter(Path.is_file, folder.glob("*")):
            shutil.copy(path, copy)
        for path in folder.parent.glob(f"{folder.name}.db*"):
            shutil.copy(path, copy.parent)
        yield copy
