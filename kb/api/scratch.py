"""A throwaway copy of a base, on which an edit is made to see what it does."""

import contextlib
import sqlite3
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from ..errors import StoreError
from ..progress import Progress
from ..store import edits
from ..store.database import Database
from ..store.edits import Change
from .core import Core

Original = TypeVar("Original", bound=Core)
_FILE = "scratch.db"
_QUICK_TO_UNDO = {"templates", "template_files", "glossary"}


class _KeptNotices(Progress):
    def __init__(self) -> None:
        self.told: list[str] = []

    def notice(self, message: str) -> None:
        self.told.append(message)


class ScratchCopy(Generic[Original]):
    """`base` goes by the original's path, so that its messages name that, but only ever writes to the copy."""

    def __init__(self, original: Original) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="calque-", ignore_cleanup_errors=True)
        self._notices = _KeptNotices()
        self.base = type(original)(original.path, parser=original._parser, progress=self._notices, draft_model="none")
        self.base._is_scratch, self.base._analysers = True, original._analysers
        self.revision: str | None = None
        """The original's revision when it was copied."""
        self._made: int | None = 0
        """How many edits must be undone to make it a true copy again. None if that is not worth it."""
        path = Path(self._folder.name, _FILE)
        try:
            if original._languages()[0]:
                with original._reading() as db, contextlib.closing(sqlite3.connect(path)) as copy:
                    self.revision = db.setting("revision")
                    copy.execute("PRAGMA synchronous = OFF")
                    db.connection.backup(copy)
            self.base._database = Database(path, create=True)
        except BaseException:
            self._folder.cleanup()
            raise

    def make(self, edit: Callable[[Original], object]) -> tuple[list[Change], list[str]]:
        """The rows that an edit changes, and what it warns of."""
        db, self._notices.told = self.base._db, []
        with db.reading():
            history = edits.history(db, -1)
            undoable = edits.changes(db, history[0].id) if history else []
            revision = db.setting("revision")
        db.run("PRAGMA synchronous = OFF")
        try:
            edit(self.base)
        except BaseException:
            self._made = 0 if db.setting("revision") == revision else None
            raise
        with db.reading():
            now = edits.history(db, -1)
            new = [each for each in now if each not in history]
            changes = [change for each in new for change in edits.changes(db, each.id)]
        is_undoing = bool(history) and history[0] not in now
        is_quick = not is_undoing and all(change.table in _QUICK_TO_UNDO for change in changes)
        self._made = len(new) if is_quick and self.revision else None
        return changes + undoable * is_undoing, self._notices.told

    def restore(self) -> bool:
        """Take the last edit back. False if a new copy is needed."""
        made, self._made = self._made, None
        with contextlib.suppress(StoreError):
            for _ in range(made or 0):
                self.base.undo()
            self._made = None if made is None else 0
        return self._made == 0

    def close(self) -> None:
        from ..grammar.index import cache

        self.base.close()
        cache.forget(Path(self._folder.name, _FILE))
        self._folder.cleanup()
