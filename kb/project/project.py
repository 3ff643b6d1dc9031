"""The public face of a project. Only what needs a base loads the engine."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..errors import InputError
from ..files import FilePath, atomic_output, nearby_name
from ..formats.guarded_file import turn_at
from ..formats.shared_lines import FOLDER, SETTINGS_FILE, read_records
from ..language_codes import is_language, same_audience, same_language, same_locale
from ..progress import SILENT, Progress
from .freshness import Receipt
from .paths import Paths, folder_for, located
from .settings import read_settings
from .status import Finding, Status, Synced, status_of
from .survey import Survey, survey_of

if TYPE_CHECKING:
    from ..api.reviewing import Review
    from ..draft.language_model import LanguageModel
    from ..knowledge_base import KnowledgeBase

_GIT_FILES = {
    ".gitignore": "# The bases are made again from the other files.\n*.db\n*.db-*\n",
    ".gitattributes": "# Where two branches change one of these files, keep the lines of both.\n*/* merge=union\n",
}


class Project:
    """A folder with a `calque.toml`. The files are read afresh by each method."""

    root: Path

    def __init__(self, folder: FilePath = ".", *, progress: Progress = SILENT) -> None:
        """The nearest project: in this folder, or one above it."""
        if not (root := self.find(folder)):
            raise InputError(f"There is no {SETTINGS_FILE} in this folder or above it. Make one with `calque init`.")
        self.root, self._progress = root, progress
        self._settings = read_settings(root / SETTINGS_FILE)

    @staticmethod
    def find(folder: FilePath = ".") -> Path | None:
        """The nearest folder, this one or above, that has a `calque.toml`."""
        start = Path(folder).resolve()
        return next((each for each in (start, *start.parents) if (each / SETTINGS_FILE).is_file()), None)

    @classmethod
    def of_base(cls, base: FilePath) -> Self | None:
        """The project that a base is a language of, if it is one."""
        folder = Path(base).resolve().parent
        return cls(folder.parent) if folder.name == FOLDER and (folder.parent / SETTINGS_FILE).is_file() else None

    @classmethod
    def init(
        cls,
        folder: FilePath = ".",
        *,
        source: str | None = None,
        targets: Sequence[str] = (),
        background: bool = True,
        bases: Sequence[FilePath] = (),
        progress: Progress = SILENT,
    ) -> Self:
        """Write a `calque.toml` for the strings that a folder has. `bases` bring their pairs and edits."""
        from .starting import announce_background, start

        is_new = start(Path(folder).resolve(), source, targets, background, bases, progress)
        project = cls(folder, progress=progress)
        project._prepare_folder()
        for path in bases:
            project._adopt(Path(path))
        if is_new and background:
            announce_background(project.source, project.targets, progress)
        return project

    @property
    def source(self) -> str:
        return self._settings.source

    @property
    def targets(self) -> tuple[str, ...]:
        return self._settings.targets

    def files(self, language: str) -> list[str]:
        """A language's files, from the project's folder. Some may be yet to be made."""
        return [file.name for file in self._paths().files(self.language(language))]

    def language(self, name: str) -> str:
        """The target that a user means by a code."""
        for is_alike in (str.__eq__, same_locale, same_audience) if is_language(name) else ():
            if found := [tag for tag in self.targets if is_alike(tag, name)]:
                return found[0]
        if name.isalpha() and len(found := [tag for tag in self.targets if same_language(tag, name)]) == 1:
            return found[0]
        known = f"Its targets are {', '.join(self.targets)}" if self.targets else "It has no target yet"
        raise InputError(f"has no language {name}. {known}; add one to `targets`.", self._settings_name)

    def status(self, *languages: str) -> list[Status]:
        """What needs attention in these languages, or in all. It needs no base."""
        paths, found = self._paths(), []
        for language in self._languages(languages):
            try:
                synced = Receipt(self.root, paths, language, "synced", self._settings).status()
                found.append(synced or status_of(self._survey(language, paths), language, self._settings))
                for path in sorted(self._folder(language).glob("*")):
                    if path.name != "state" and path.name.replace("-", "").isalpha():
                        list(read_records(path, {}))  # raises for a faulty line in a file of edits
            except InputError as error:
                found += [Status(language)] * (not found or found[-1].language != language)
                found[-1].faults.append(error)
        return found

    def sync(
        self,
        *languages: str,
        redraft: bool = False,
        prune: bool = False,
        min_confidence: float | None = None,
        dry_run: bool = False,
        parser: str | None = None,
        draft_model: "str | LanguageModel | None" = None,
        on_done: Callable[[Synced], object] | None = None,
    ) -> list[Synced]:
        """Learn what people translated, draft what is missing, and bring the state up to date.

        A fault in a file or a language is in its report, and the others are still done. `on_done` hears of each.
        """
        from .languages import SyncJob, sync_languages

        paths = self._paths()
        settings = self._settings if min_confidence is None else replace(self._settings, min_confidence=min_confidence)
        chosen = self._languages(languages)
        if not dry_run:
            self._prepare_folder()
        job = SyncJob(self.root, settings, redraft, prune, dry_run, parser, draft_model, {})
        reports = []
        for report in sync_languages(job, chosen, paths, self._progress):
            reports.append(report)
            if on_done:
                on_done(report)
        return reports

    def accept(self, language: str, keys: Iterable[str] = (), *, everything: bool = False) -> list[Finding]:
        """Say that drafts or stale entries are right as they stand, and return what each was.

        A key that names none of them, or a broken one, stops it all. With `everything`, broken ones are left.
        """
        from .accepting import accept

        paths, language = self._paths(), self.language(language)
        with turn_at(state := self._folder(language) / "state"):
            self._prepare_folder()
            return accept(
                self._survey(language, paths), self._settings, language, state, list(keys), everything, self._progress
            )

    def base_path(self, language: str) -> Path:
        """The path of a language's base, which is first made or brought up to date."""
        paths, language = self._paths(), self.language(language)
        folder = self._folder(language)
        self._prepare_folder()
        with turn_at(folder / "state"):
            receipt = Receipt(self.root, paths, language, "followed")
            if not receipt.read():
                from .base import ProjectBase

                survey = self._survey(language, paths)
                for fault in survey.faults:
                    self._progress.notice(f"Going on without a file. {fault}")
                with ProjectBase.of(folder, progress=self._progress) as base:
                    base.follow(survey, self._settings, language)
                if not survey.faults:
                    receipt.write(True, survey.contents)
        return Path(nearby_name(folder.with_suffix(".db")))

    def holds(self, language: str, file: FilePath) -> bool:
        """Whether a file is one of a language's translations."""
        return any(self.root / name == Path(file).resolve() for name in self.files(language))

    def review(self, language: str, base: "KnowledgeBase", file: FilePath | None = None) -> "Review":
        """Open all of a language's files for review, or one of them, with the base at `base_path`."""
        from .reviewing import review_of

        def read() -> Survey:
            survey = self._survey(language, self._paths())
            if file:
                survey.sheets = [each for each in survey.sheets if self.root / each.file.name == Path(file).resolve()]
            return survey

        language = self.language(language)
        return review_of(base, language, self._folder(language) / "state", read)

    @property
    def _settings_name(self) -> str:
        return nearby_name(self.root / SETTINGS_FILE)

    def _languages(self, names: Sequence[str]) -> list[str]:
        if not self.targets:
            raise InputError(
                'names no language to translate into; add some, as in targets = ["de"]', self._settings_name
            )
        return list(dict.fromkeys(map(self.language, names))) or list(self.targets)

    def _paths(self) -> Paths:
        self._settings = read_settings(self.root / SETTINGS_FILE)
        return Paths(self.root, self._settings)

    def _folder(self, language: str) -> Path:
        return folder_for(self.root, language)

    def _survey(self, language: str, paths: Paths) -> Survey:
        return survey_of(self.root, self._settings, paths, language)

    def _prepare_folder(self) -> None:
        folder = located(self.root, FOLDER).absolute()
        for name, text in _GIT_FILES.items():
            if not (folder / name).exists():
                folder.mkdir(exist_ok=True)
                with atomic_output(folder / name) as stream:
                    stream.write(text.encode())

    def _adopt(self, path: Path) -> None:
        from .adopting import adopt, languages_of

        language = self.language(languages_of(path, self.source)[1])
        with turn_at(self._folder(language) / "state"):
            adopt(path, self._survey(language, self._paths()), self._folder(language), self._progress)
