"""What every part of `KnowledgeBase` stands on: the open file, its languages and its parser."""

import contextlib
import os
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..analysis.lang import Language, language_for
from ..analysis.parse import trust
from ..analysis.parse.analyser import BUILTIN_PARSERS, Analyser, default_parser
from ..analysis.parse.pipeline import load_pipeline
from ..draft.language_model import LanguageModel
from ..errors import CalqueError, InputError
from ..files import FilePath
from ..formats.language_tags import DEFAULT_SOURCE, DEFAULT_TARGET
from ..formats.records import ReadOptions
from ..language_codes import parse_tag, same_language
from ..progress import SILENT, Progress
from ..store import conventions
from ..store.database import Database
from ..store.edits import Journal
from . import edit_files
from .drafting import DraftModels

if TYPE_CHECKING:
    from ..grammar.index.corpus_index import ExampleIndex
    from ..learn.learner import Learner
    from ..translate.translator import Translator


def analyser_for(language: Language, parser: str | None) -> Analyser:
    """An analyser with a parser that the user has just named, and so trusts, or with None the language's own."""
    if parser is None:
        return Analyser(language, default_parser(language))
    parser = trust.canonical(parser)
    if parser not in (trust.NO_PARSER, *BUILTIN_PARSERS):
        load_pipeline(parser)
        trust.remember(parser)
    return Analyser(language, None if parser == trust.NO_PARSER else parser)


def _opened(path: Path, create: bool = False) -> Database:
    """Open a base. If it was just migrated, also count how its pairs are written."""
    db = Database(path, create)
    try:
        with db.explained():
            is_uncounted = db.setting("uncounted")
        if is_uncounted:
            from ..writing.conventions import finish_migration

            finish_migration(db)
    except BaseException:
        db.close()
        raise
    return db


class Base:
    path: Path
    _is_scratch = False
    """Whether it writes to a throwaway copy of the file at `path`."""

    def __init__(
        self,
        path: FilePath,
        *,
        parser: str | None = None,
        progress: Progress = SILENT,
        draft_model: str | LanguageModel | None = None,
        workers: int = 1,
    ) -> None:
        """Nothing is opened yet: methods that add to a base create it, and the others refuse a missing one.

        `parser` and `draft_model` override those that the base names. `progress` hears of long work and notices.
        Up to `workers` processes share a long job of translating.
        """
        self.path = Path(path)
        self._parser = parser
        self._progress = progress
        self._workers = workers
        self._draft_models = DraftModels(draft_model, progress)
        self._database: Database | None = None
        self._engine: Translator | None = None
        self._analysers: dict[tuple[str, str | None], Analyser] = {}
        self._shared_jobs: set[contextlib.ExitStack] = set()
        """Closing one ends the processes that help with a translation which has not been read to its end."""
        self._opening = threading.Lock()
        self._busy = threading.RLock()
        self._previewing = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Leave the base as one file."""
        while self._shared_jobs:
            self._shared_jobs.pop().close()
        if self._database and not self._database.close():
            self._progress.notice(
                f"The disk is full, so the last changes are still in {self.path}-wal. "
                "Keep that file, free some space, and run `calque check` to make them one file."
            )
        self._database = self._engine = None

    @property
    def _db(self) -> Database:
        with self._opening:
            self._database = self._database or _opened(self.path)
            return self._database

    @property
    def _source(self) -> Language:
        return language_for(self._db.setting("source") or DEFAULT_SOURCE, tuple(conventions.own_patterns(self._db)))

    @property
    def _target(self) -> Language:
        return language_for(self._db.setting("target") or DEFAULT_TARGET, tuple(conventions.own_patterns(self._db)))

    def _locales(self) -> tuple[str, str]:
        """The tags of the source and the target, with their regions where the examples have one."""
        setting = self._db.setting
        return setting("source_locale") or self._source.code, setting("target_locale") or self._target.code

    def _languages(self) -> tuple[str | None, str | None]:
        """The same tags, or None for each if the base is missing or empty."""
        if not self._database and not (self.path.is_file() and self.path.stat().st_size):
            return None, None
        with self._opening:
            self._database = self._database or _opened(self.path, create=True)
        with self._reading() as db:
            return self._locales() if db.setting("source") else (None, None)

    @contextlib.contextmanager
    def _reading(self) -> Iterator[Database]:
        with self._db.reading():
            yield self._db

    @contextlib.contextmanager
    def _writing(self, languages: tuple[str | None, str | None] | None = None) -> Iterator[Database]:
        """A transaction that writes. With `languages`, either of which may be unknown, a missing base is created."""
        is_new = languages is not None and not self._is_scratch and not self.path.exists()
        with self._busy:
            try:
                if languages is not None and not self._database:
                    self._database = _opened(self.path, create=True)
                is_outermost = not self._db.connection.in_transaction
                with self._db.writing():
                    if languages is not None:
                        self._settle_languages(*languages)
                    changes = self._db.connection.total_changes
                    yield self._db
                    if self._db.connection.total_changes > changes:
                        self._db.count_up("revision")
                        # Before the commit, so that an edit which cannot be shared is not made.
                        if is_outermost and not self._is_scratch and (folder := edit_files.folder_of(self.path)):
                            edit_files.write_edits(self._db, folder)
            except BaseException:
                self._engine = None
                if is_new:
                    self._remove_if_unused()
                raise

    @contextlib.contextmanager
    def _editing(
        self, kind: str, summary: str, languages: tuple[str | None, str | None] | None = None
    ) -> Iterator[Journal]:
        with self._writing(languages) as db:
            journal = Journal(db, kind, summary)
            yield journal
            journal.finish()

    def _refuse_own_file(self, output: FilePath) -> None:
        if os.path.exists(output) and self.path.exists() and os.path.samefile(output, self.path):
            raise InputError("is the knowledge base itself. Name another file to write.", str(output))

    def _remove_if_unused(self) -> None:
        with contextlib.suppress(CalqueError, OSError):
            unused = not self.path.stat().st_size or self._db.setting("source") is None
            self.close()
            # Another program that has begun to fill it meanwhile keeps its log or its journal.
            if unused and not any(os.path.exists(f"{self.path}-{part}") for part in ("wal", "journal")):
                self.path.unlink()

    def _settle_languages(self, source: str | None, target: str | None) -> None:
        for side, asked, default in (("source", source, DEFAULT_SOURCE), ("target", target, DEFAULT_TARGET)):
            stored, code = self._db.setting(side), language_for(asked or default).code
            if stored is None:
                self._db.set(side, code)
                if asked and asked != code and parse_tag(asked).region:
                    self._db.set(f"{side}_locale", parse_tag(asked).locale)
            elif asked and not same_language(code, stored):
                raise InputError(
                    f"{self.path} has the {side} language {stored}, not {code}. Use another base for {code}."
                )
        if self._db.setting("parser") is None:
            self._db.set("parser", analyser_for(self._source, self._parser).parser or trust.NO_PARSER)

    def _analyser(self, side: str = "source") -> Analyser:
        """The parser that the user named; else the one that the base names, if this user trusts it."""
        is_source = side == "source"
        language = self._source if is_source else self._target
        named = self._db.setting("parser" if is_source else "target_parser") or trust.NO_PARSER
        key = (side, f"{language.code} {language.own_patterns} {named}")
        if key not in self._analysers:
            chosen = self._parser if is_source else None
            self._analysers[key] = (
                analyser_for(language, chosen) if chosen else self._named_analyser(language, named, side)
            )
        return self._analysers[key]

    def _named_analyser(self, language: Language, named: str, side: str) -> Analyser:
        option = "--parser" if side == "source" else "--target-parser"
        if not trust.is_trusted(named):
            problem = f"A parser can run code, so pass it once with {option} if you trust it."
        else:
            try:
                return analyser_for(language, named)
            except InputError as error:
                problem = str(error)
        self._progress.notice(f"Going on without the parser {named!r} that {self.path} names. {problem}")
        return Analyser(language, None)

    def _learner(self) -> "Learner":
        from ..learn.learner import Learner

        def index() -> "ExampleIndex":
            return self._translator().current_index.get()

        return Learner(self._db, self._analyser(), self._analyser("target"), index, self._progress)

    def _read_options(self, options: ReadOptions | None) -> ReadOptions:
        """The options, with the base's languages where they name none."""
        options, (source, target) = options or ReadOptions(), self._languages()
        return replace(options, source=options.source or source, target=options.target or target)

    def _warm_cache(self) -> None:
        from ..grammar.table import builder

        with self._reading() as db:
            builder.prepare(db, self._progress)

    def _translator(self) -> "Translator":
        from ..translate.translator import Translator

        if self._engine is None or self._engine.analyser != self._analyser():
            self._engine = Translator(self._db, self._analyser(), self._target, self._progress)
        return self._engine

    @contextlib.contextmanager
    def _translating(self) -> Iterator["Translator"]:
        with self._busy, self._reading() as db:
            translator = self._translator()
            translator.refresh()
            translator.suggester = self._draft_models.suggester(db)
            yield translator
