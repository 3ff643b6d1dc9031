"""The SQLite file: opening, migrating, transactions, and errors that a user can act on."""

import contextlib
import os
import re
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import StoreError

if TYPE_CHECKING:
    import sqlite_utils

APPLICATION_ID = 0x43414C51  # "CALQ"
OLDEST_SQLITE = (3, 35)  # the first with RETURNING
WAIT_SECONDS = 10
_TURN_MILLISECONDS = 250
_LOCKED = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
_UNREADABLE_VALUES = ("Could not decode to UTF-8", "malformed JSON")  # these have no result code of their own


def migrations() -> list[str]:
    """The script that leads to each format version, from 1."""
    files = sorted(resources.files("kb.schema").iterdir(), key=lambda file: file.name)
    return [file.read_text(encoding="utf-8") for file in files if file.name.endswith(".sql")]


class Database:
    """One base. Each thread has its own connection, so a reader never waits for a writer."""

    def __init__(self, path: Path, create: bool = False) -> None:
        self.path = path
        self._file = path.absolute()  # which SQLite cannot take for a URI, nor lose if the folder changes
        self._connections: dict[int, sqlite3.Connection] = {}
        self._versions: dict[int, int] = {}
        self._copy: tempfile.TemporaryDirectory[str] | None = None
        _check_sqlite()
        if path.is_dir():
            raise StoreError(f"{path} is a folder. Name a knowledge base, such as {path / 'my.db'}.")
        if not create and not path.exists():
            raise StoreError(f"{path} does not exist. Check the path, or make it with `calque import`.")
        if not path.parent.is_dir():
            raise StoreError(f"The folder {path.parent} does not exist. Make it, or choose another.")
        try:
            self._migrate(create)
        except BaseException as error:
            self.close()
            if isinstance(error, UnicodeDecodeError):  # SQLite's complaint quoted the damage
                raise StoreError(f"{path} is damaged (its schema is not text). Restore it from a backup.") from error
            raise

    @property
    def connection(self) -> sqlite3.Connection:
        thread = threading.get_ident()
        if thread not in self._connections:
            with self.explained():
                connection = self.connect()
                connection.execute("PRAGMA foreign_keys = ON")
                connection.execute("PRAGMA fullfsync = ON")  # macOS otherwise leaves a commit in the drive's cache
                connection.execute("PRAGMA cache_size = -65536")
                self._connections[thread] = connection
        return self._connections[thread]

    @property
    def tables(self) -> "sqlite_utils.Database":
        import sqlite_utils  # slow to load, as it brings NumPy

        return sqlite_utils.Database(self.connection, execute_plugins=False)

    @property
    def version(self) -> int:
        return self.value("PRAGMA user_version")

    def is_changed_elsewhere(self) -> bool:
        """Whether another connection has written since this thread last asked."""
        thread, version = threading.get_ident(), self.value("PRAGMA data_version")
        before, self._versions[thread] = self._versions.get(thread, version), version
        return before != version

    @property
    def is_unlocked(self) -> bool:
        """Whether this process holds no lock on the file. A forked one would take such a lock for its own."""
        if list(self._connections) != [threading.get_ident()] or self.connection.in_transaction:
            return False
        return self.value("PRAGMA journal_mode") != "wal"

    def reconnect_after_fork(self) -> None:
        """SQLite forbids a forked process to use or to close the connections that it inherits."""
        self._inherited, self._connections, self._versions = self._connections, {}, {}

    def connect(self) -> sqlite3.Connection:
        """A new connection, on which the file's own views and triggers can call no unsafe function."""
        connection = sqlite3.connect(self._file, timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False)
        connection.execute("PRAGMA trusted_schema = OFF")
        return connection

    def run(self, sql: str, parameters: Sequence[Any] = ()) -> sqlite3.Cursor:
        return self.connection.execute(sql, parameters)

    def many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        self.connection.executemany(sql, rows)

    def value(self, sql: str, parameters: Sequence[Any] = ()) -> Any:
        """The first cell of the result, or None."""
        rows = self.run(sql, parameters).fetchall()
        return rows[0][0] if rows else None

    def setting(self, name: str) -> str | None:
        return self.value("SELECT value FROM settings WHERE name = ?", [name])

    def count_up(self, name: str) -> None:
        """Add one to a setting that counts."""
        self.set(name, (self.value("SELECT CAST(value AS INTEGER) FROM settings WHERE name = ?", [name]) or 0) + 1)

    def set(self, name: str, value: object) -> None:
        self.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", [name, str(value)])

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """See the base as it is now, whatever is written meanwhile."""
        with self._transaction(lambda: self.run("BEGIN")):
            yield

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Store all of the changes or none."""
        with self._transaction(self._begin_writing):
            yield

    @contextlib.contextmanager
    def migrating(self) -> Iterator[None]:
        """Like `writing`, but also on the copy through which a read-only base is read."""
        self._refuse_triggers()
        with self._transaction(lambda: self._run_when_free("BEGIN IMMEDIATE")):
            yield

    @contextlib.contextmanager
    def explained(self) -> Iterator[None]:
        """Turn SQLite's errors into Calque's."""
        try:
            yield
        except sqlite3.Error as error:
            raise StoreError(self._explanation(error)) from error

    def close(self) -> bool:
        """The last program to close a base leaves it as one file. False if a full disk left changes in the log."""
        had_room = True
        while self._connections:
            connection = self._connections.popitem()[1]
            try:
                connection.execute("PRAGMA busy_timeout = 0")
                ours = connection.execute("PRAGMA application_id").fetchall() == [(APPLICATION_ID,)]
                if ours and not self._connections:
                    connection.execute("PRAGMA journal_mode = DELETE")
            except (sqlite3.Error, UnicodeDecodeError) as error:
                had_room = error_code(error) not in _NO_ROOM
            connection.close()
        if self._copy:
            self._copy.cleanup()
        log = Path(f"{self._file}-wal")
        return had_room or not (log.exists() and log.stat().st_size)

    @contextlib.contextmanager
    def _transaction(self, begin: Callable[[], object]) -> Iterator[None]:
        connection = self.connection
        if connection.in_transaction:
            yield
            return
        with self.explained():
            try:
                begin()
                yield
                connection.execute("COMMIT")
            finally:
                if connection.in_transaction:
                    connection.execute("ROLLBACK")

    def _begin_writing(self) -> None:
        self._check_writable()
        # Only once this connection has read the log can no reader that closes switch it off again.
        for _ in range(3):
            self._run_when_free("PRAGMA journal_mode = WAL")
            self.value("SELECT count(*) FROM sqlite_schema")
            if self.value("PRAGMA journal_mode") == "wal":
                break
        self._run_when_free("BEGIN IMMEDIATE")

    def _run_when_free(self, sql: str) -> None:
        """Wait for another program's lock in short turns, as SQLite's own wait is deaf to Ctrl+C."""
        deadline = time.monotonic() + WAIT_SECONDS
        self.value(f"PRAGMA busy_timeout = {_TURN_MILLISECONDS}")
        try:
            while True:
                try:
                    self.value(sql)
                    return
                except sqlite3.OperationalError as error:
                    if error_code(error) not in _LOCKED or time.monotonic() > deadline:
                        raise
                time.sleep(0.01)  # SQLite does not wait at all where two programs could deadlock
        finally:
            self.value(f"PRAGMA busy_timeout = {WAIT_SECONDS * 1000:.0f}")

    def _check_writable(self) -> None:
        if self._copy or not _is_writable(self.path):
            raise StoreError(f"{self.path} is read-only. Make it writable, or work on a copy.")
        self._refuse_triggers()

    def _refuse_triggers(self) -> None:
        if trigger := self.value("SELECT name FROM sqlite_schema WHERE type = 'trigger'"):
            raise StoreError(
                f"{self.path} holds the trigger {trigger!r}, which Calque will not run. "
                "Remove it with DROP TRIGGER to change this base."
            )

    def _migrate(self, create: bool) -> None:
        scripts = migrations()
        with self.explained():
            blank = create and not self.value("SELECT count(*) FROM sqlite_schema")
            if not blank and not self.path.stat().st_size:
                raise StoreError(f"{self.path} is empty. Fill it with `calque import`.")
            if not blank and self.value("PRAGMA application_id") != APPLICATION_ID:
                raise StoreError(self._not_a_base)
            version = self.version
            if version > len(scripts):
                raise StoreError(
                    f"{self.path} has format {version}, newer than this Calque reads ({len(scripts)}). Upgrade Calque."
                )
            if version < len(scripts):
                self._refuse_triggers()
                if not blank and not (_is_writable(self.path) and _is_writable(self._file.parent)):
                    self._work_on_copy()
                with self.migrating():
                    # Another program may have migrated it while this one waited.
                    for script in scripts[self.version :]:
                        for statement in _statements(script):
                            self.run(statement)
                    self.run(f"PRAGMA application_id = {APPLICATION_ID}")
                    self.run(f"PRAGMA user_version = {len(scripts)}")
            self._check_tables(scripts)

    def _work_on_copy(self) -> None:
        """A read-only base of an older format stays as it is, and is read through a copy that can be migrated."""
        self._copy = tempfile.TemporaryDirectory(prefix="calque-", ignore_cleanup_errors=True)
        with contextlib.closing(self._connections.pop(threading.get_ident())) as original:
            self._file = Path(self._copy.name, "copy.db")
            original.backup(self.connection)

    def _check_tables(self, scripts: Sequence[str]) -> None:
        """Calque's own queries must not run a view or a virtual table that stands in for a table."""
        stored = {name for (name,) in self.run("SELECT name FROM sqlite_schema WHERE type = 'table' AND rootpage > 0")}
        for name in re.findall(r"^CREATE TABLE (\w+)", "".join(scripts), re.MULTILINE):
            if name not in stored:
                raise StoreError(f"{self.path} is damaged (it lacks the table {name}). Restore it from a backup.")

    @property
    def _not_a_base(self) -> str:
        return f"{self.path} is not a Calque knowledge base. The base comes first: `calque COMMAND KB ...`."

    def _explanation(self, error: sqlite3.Error) -> str:
        code = error_code(error)
        if code == sqlite3.SQLITE_NOTADB:
            return f"{self._not_a_base} If it was one, it is damaged: restore it from a backup."
        if code in _LOCKED:
            return f"{self.path} is locked: another program is using it. Try again when that has finished."
        if code in _NO_ROOM:
            return f"{self.path} could not be written ({error}); nothing was changed. Free some disk space."
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            return f"{self.path} or its folder is read-only or unreadable. Change that, or work on a copy."
        if code == sqlite3.SQLITE_CORRUPT or str(error).startswith(_UNREADABLE_VALUES):
            return f"{self.path} is damaged ({error}). Restore it from a backup."
        if code == sqlite3.SQLITE_TOOBIG:
            return f"A text is too long for {self.path}; nothing was changed. Split it."
        return (
            f"SQLite refused a statement on {self.path} ({error}); nothing was changed. "
            "If `calque check` finds the base sound, the fault is Calque's: please report it."
        )


def _is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)


def _check_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise StoreError(
            f"Calque needs SQLite {'.'.join(map(str, OLDEST_SQLITE))} or later, and this Python has "
            f"{sqlite3.sqlite_version}. Install Calque with a Python that brings its own, as conda's and uv's do."
        )


def error_code(error: Exception) -> int:
    """SQLite's primary result code, or 0 for an error of Python's own."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _statements(script: str) -> Iterator[str]:
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
