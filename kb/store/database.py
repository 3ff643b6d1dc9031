"""The SQLite file: opening, migrating, transactions, and errors that a user can act on."""

import contextlib
import os
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import sqlite_utils

from ..errors import StoreError

APPLICATION_ID = 0x43414C51  # "CALQ"
WAIT_SECONDS = 10


def migrations() -> list[str]:
    """The script that leads to each format version, from 1."""
    files = sorted(resources.files("kb.schema").iterdir(), key=lambda file: file.name)
    return [file.read_text(encoding="utf-8") for file in files if file.name.endswith(".sql")]


class Database:
    """One base. Each thread has its own connection, so a reader never waits for a writer."""

    def __init__(self, path: Path, create: bool = False) -> None:
        self.path = path
        self._connections: dict[int, sqlite_utils.Database] = {}
        if path.is_dir():
            raise StoreError(f"{path} is a folder. Name a knowledge base, such as {path / 'my.db'}.")
        if not create and not path.exists():
            raise StoreError(f"{path} does not exist. Check the path, or make it with `calque import`.")
        if not path.parent.is_dir():
            raise StoreError(f"The folder {path.parent} does not exist. Make it, or choose another.")
        try:
            self._migrate(create)
        except BaseException:
            self.close()
            raise

    @property
    def tables(self) -> sqlite_utils.Database:
        thread = threading.get_ident()
        if thread not in self._connections:
            with self.explained():
                connection = self.connect()
                connection.execute("PRAGMA foreign_keys = ON")
                connection.execute("PRAGMA cache_size = -65536")
                self._connections[thread] = sqlite_utils.Database(connection, execute_plugins=False)
        return self._connections[thread]

    @property
    def version(self) -> int:
        return self.value("PRAGMA user_version")

    def connect(self) -> sqlite3.Connection:
        """A new connection, on which the file's own views and triggers can call no unsafe function."""
        connection = sqlite3.connect(self.path, WAIT_SECONDS, isolation_level=None, check_same_thread=False)
        connection.execute("PRAGMA trusted_schema = OFF")
        return connection

    def run(self, sql: str, parameters: Sequence[Any] = ()) -> sqlite3.Cursor:
        return self.tables.conn.execute(sql, parameters)

    def many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        self.tables.conn.executemany(sql, rows)

    def value(self, sql: str, parameters: Sequence[Any] = ()) -> Any:
        """The first cell of the result, or None."""
        rows = self.run(sql, parameters).fetchall()
        return rows[0][0] if rows else None

    def setting(self, name: str) -> str | None:
        return self.value("SELECT value FROM settings WHERE name = ?", [name])

    def set(self, name: str, value: object) -> None:
        self.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", [name, str(value)])

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """See the base as it is now, whatever is written meanwhile."""
        with self._transaction("BEGIN"):
            yield

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Store all of the changes or none."""
        if not self.tables.conn.in_transaction:
            with self.explained():
                self._check_writable()
                self.run("PRAGMA journal_mode = WAL").fetchall()
        with self._transaction("BEGIN IMMEDIATE"):
            yield

    @contextlib.contextmanager
    def explained(self) -> Iterator[None]:
        """Turn SQLite's errors into Calque's."""
        try:
            yield
        except sqlite3.Error as error:
            raise StoreError(self._explanation(error)) from error

    def close(self) -> None:
        """The last program to close a base leaves it as one file."""
        while self._connections:
            connection = self._connections.popitem()[1].conn
            with contextlib.suppress(sqlite3.Error):
                connection.execute("PRAGMA busy_timeout = 0")
                ours = connection.execute("PRAGMA application_id").fetchall() == [(APPLICATION_ID,)]
                if ours and not self._connections:
                    connection.execute("PRAGMA journal_mode = DELETE")
            connection.close()

    @contextlib.contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        connection = self.tables.conn
        if connection.in_transaction:
            yield
            return
        with self.explained():
            connection.execute(begin)
            try:
                yield
                connection.execute("COMMIT")
            finally:
                if connection.in_transaction:
                    connection.execute("ROLLBACK")

    def _check_writable(self) -> None:
        if not os.access(self.path, os.W_OK) or not self.path.stat().st_mode & 0o222:
            raise StoreError(f"{self.path} is read-only. Make it writable, or work on a copy.")
        if trigger := self.value("SELECT name FROM sqlite_schema WHERE type = 'trigger'"):
            raise StoreError(
                f"{self.path} holds the trigger {trigger!r}, which Calque will not run. "
                "Remove it with DROP TRIGGER to change this base."
            )

    def _migrate(self, create: bool) -> None:
        scripts = migrations()
        with self.explained():
            blank = create and not self.value("SELECT count(*) FROM sqlite_schema")
            if not blank and self.value("PRAGMA application_id") != APPLICATION_ID:
                raise StoreError(self._not_a_base)
            version = self.version
            if version > len(scripts):
                raise StoreError(
                    f"{self.path} has format {version}, newer than this Calque reads ({len(scripts)}). Upgrade Calque."
                )
            if version < len(scripts):
                with self._transaction("BEGIN IMMEDIATE"):
                    # Another program may have migrated it while this one waited.
                    for script in scripts[self.version :]:
                        for statement in _statements(script):
                            self.run(statement)
                    self.run(f"PRAGMA application_id = {APPLICATION_ID}")
                    self.run(f"PRAGMA user_version = {len(scripts)}")

    @property
    def _not_a_base(self) -> str:
        return f"{self.path} is not a Calque knowledge base. The base comes first: `calque COMMAND KB ...`."

    def _explanation(self, error: sqlite3.Error) -> str:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_NOTADB:
            return self._not_a_base
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return f"{self.path} is locked: another program is writing to it. Try again when that has finished."
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            return f"{self.path} could not be written ({error}); nothing was changed. Free some disk space."
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            return f"{self.path} or its folder is read-only or unreadable. Change that, or work on a copy."
        return f"{self.path} is damaged ({error}). Restore it from a backup."


def _statements(script: str) -> Iterator[str]:
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
