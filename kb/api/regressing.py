"""Watching a user's own sentences for translations that change."""

import contextlib
import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files import FilePath, display_name
from ..formats.regression_file import Case, as_cell, read_cases, record
from ..grammar.derivation import Translation
from ..store import templates
from ..store.templates import StoredTemplate
from ..user_cache import cache_folder, try_writing
from . import edit_files
from .base import Base
from .translating import translations

SAME, DIFFERS, NEW = "same", "differs", "new"


class Regression(NamedTuple):
    """A line of a regression file, with today's `translation`.

    `state` is `same`, `differs`, or `new` if none is accepted yet. `causes` are the templates that make it differ:
    those that wrote the new words, and disabled or removed ones that wrote the old.
    """

    line: int
    source: str
    accepted: str
    translation: str
    ideals: tuple[str, ...]
    state: str
    causes: tuple[StoredTemplate, ...] = ()

    @property
    def is_ideal(self) -> bool:
        return self.translation in self.ideals


class Regressing(Base):
    def regress(self, file: FilePath | None = None, *, accept: bool = False) -> list[Regression]:
        """Translate a regression file's sentences, and compare them with the accepted translations.

        With `accept`, today's are then recorded. The file becomes this user's `regression_file()` for the base.
        """
        self._db  # noqa: B018  (a missing base is refused first)
        cases = read_cases(file) if file else regression_cases(self, None)
        if file and not cases:
            raise InputError("holds no sentence. Write a source a line.", display_name(file))
        results = translations(self, [case.source for case in cases], "ranked", traced=True)
        found = [
            self._compared(case, result)
            for case, result in zip(cases, self._progress.track("Translating", results, len(cases)), strict=True)
        ]
        if accept:
            self.accept_translations([each for each in found if each.state != SAME], file)
        if file and os.path.isfile(file):
            try_writing(_regression_note(self), lambda stream: stream.write(os.fsencode(Path(file).resolve())))
        return found

    def accept_translations(self, results: Iterable[Regression | Translation], file: FilePath | None = None) -> None:
        """Record translations as accepted in a regression file, adding the sentences that it lacks."""
        file = file or self.regression_file()
        accepted = {as_cell(each.source): as_cell(each.translation) for each in results}
        self._refuse_own_file(file)
        if any(not source or source.startswith("//") for source in accepted):
            raise InputError("A sentence to watch cannot be empty or begin with //. Choose another.")
        if accepted:
            record(file, accepted)

    def regression_file(self) -> Path:
        """The file that this user last gave `regress` for this base. Else one beside the base, which may be missing."""
        return _regression_file(self)

    def _compared(self, case: Case, result: Translation) -> Regression:
        from ..grammar.rules.blame import blame

        now = as_cell(result.translation)
        state = SAME if now == case.accepted else DIFFERS if case.accepted else NEW
        found = Regression(case.line, case.source, case.accepted, now, case.ideals, state)
        if state != DIFFERS:
            return found
        with self._translating() as translator:
            roots, withdrawn = result.derivations, templates.withdrawn(self._db)
            sentences = translator.analyser.analyse([root.source for root in roots]) if withdrawn else []
            causes = blame(roots, sentences, (case.accepted, now), withdrawn, translator.rulebook)
        return found._replace(causes=tuple(causes))


def regression_cases(base: Base, file: FilePath | None) -> list[Case]:
    """The cases of a file, or else of the base's usual one, which may be missing."""
    path = file or _regression_file(base)
    return read_cases(path) if file or os.path.isfile(path) else []


def _regression_file(base: Base) -> Path:
    with contextlib.suppress(OSError):
        if (remembered := Path(os.fsdecode(_regression_note(base).read_bytes()))).is_file():
            return remembered
    folder = edit_files.folder_of(base.path)
    return folder / "regress.tsv" if folder else base.path.with_suffix(".regress.tsv")


def _regression_note(base: Base) -> Path:
    """It is kept for the user, as a base from someone else must not choose a file to read and write."""
    return cache_folder() / "regress" / hashlib.sha256(os.fsencode(base.path.resolve())).hexdigest()[:32]
