"""A user's own SQL, which can only read, and the upkeep of the file."""

import contextlib
import os
import sqlite3
import tempfile
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import Cancelled, InputError, StoreError
from ..files import replace_file
from .database import Database, error_code

_READING = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_RECURSIVE, sqlite3.SQLITE_FUNCTION)
_UNSAFE_FUNCTIONS = ("load_extension", "fts3_tokenizer")
_PRAGMAS_OF_A_NAME = ("table_info", "table_xinfo", "table_list", "index_list", "index_info", "foreign_key_list")
_PRAGMAS_TO_READ = (
    "user_version",
    "application_id",
    "page_count",
    "page_size",
    "integrity_check",
    "foreign_key_check",
)
_PAGES_A_STEP = 4096
_SECONDS_A_MATCH = 2
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_NOTADB)


class Rows(NamedTuple):
    columns: list[str]
    rows: list[tuple[Any, ...]]
    more: bool
    """Whether rows follow these."""


def _authorize(action: int, first: str | None, second: str | None, *_: object) -> int:
    name = (first or "").lower()
    if action == sqlite3.SQLITE_PRAGMA:
        allowed = name in _PRAGMAS_OF_A_NAME or (name in _PRAGMAS_TO_READ and second is None)
    elif action == sqlite3.SQLITE_UPDATE:
        allowed = name == "sqlite_master"  # how SQLite sets up json_each; query_only stops a real write
    else:
        allowed = action in _READING and not (action == sqlite3.SQLITE_FUNCTION and second in _UNSAFE_FUNCTIONS)
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


@contextlib.contextmanager
def _stoppable(connection: sqlite3.Connection, cancelled: Callable[[], bool]) -> Iterator[None]:
    # Python hears of Ctrl+C only while it runs code of its own, as in this lambda.
    connection.set_progress_handler(lambda: cancelled(), 10_000)
    try:
        yield
    except sqlite3.OperationalError as error:
        if error_code(error) == sqlite3.SQLITE_INTERRUPT:
            raise Cancelled("The query was cancelled.") from None
        raise
    finally:
        connection.set_progress_handler(None, 0)


class _Regexp:
    """`text REGEXP pattern`. SQLite reports only that a function failed, so this keeps the reason."""

    fault = ""

    def __call__(self, pattern: object, text: object) -> bool | None:
        import regex

        if pattern is None or text is None:
            return None
        try:
            return regex.search(str(pattern), str(text), timeout=_SECONDS_A_MATCH) is not None
        except regex.error as error:
            self.fault = f"SQL: the pattern {pattern!r} is faulty ({error}). A sign meant as text needs a backslash."
            raise
        except TimeoutError:
            self.fault = f"SQL: the pattern {pattern!r} takes too long. Avoid a repetition inside a repetition."
            raise


def pages(db: Database, sql: str, size: int | None, cancelled: Callable[[], bool]) -> Generator[Rows, None, None]:
    """The result, `size` rows at a time or all at once. There is always a first page."""
    with db.explained(), contextlib.closing(db.connect()) as connection:
        connection.execute("PRAGMA query_only = ON")
        # Older SQLite counts its JSON functions as unsafe in a view. The authorizer sees into views instead.
        connection.execute("PRAGMA trusted_schema = ON")
        connection.create_function("regexp", 2, regexp := _Regexp(), deterministic=True)
        connection.set_authorizer(_authorize)
        try:
            with _stoppable(connection, cancelled):
                cursor = connection.execute(sql)
                columns = [column[0] for column in cursor.description or ()]
                rows = cursor.fetchall() if size is None else cursor.fetchmany(size + 1)
                while size is not None and len(rows) > size:
                    yield Rows(columns, rows[:size], True)
                    rows = rows[size:] + cursor.fetchmany(size)
                yield Rows(columns, rows, False)
        except (sqlite3.Error, ValueError) as error:
            code = error_code(error)
            if code in _DAMAGE:
                raise
            if regexp.fault:
                raise InputError(regexp.fault) from None
            if "user-defined function raised" in str(error):  # all else that it can raise is Ctrl+C
                raise Cancelled("The query was cancelled.") from None
            if code in (sqlite3.SQLITE_AUTH, sqlite3.SQLITE_READONLY):
                raise InputError("SQL can only read a base. Use SELECT; Calque's commands make changes.") from None
            raise InputError(f"SQL: {error}. For the tables and views, try: SELECT name FROM sqlite_schema") from None


def schema(db: Database) -> dict[str, list[str]]:
    """The columns of each view, then of each table."""
    tables = db.tables
    db.run("PRAGMA trusted_schema = ON")  # a view's columns are found without running it
    try:
        return {table.name: list(table.columns_dict) for table in (*tables.views, *tables.tables)}
    finally:
        db.run("PRAGMA trusted_schema = OFF")


def sizes(db: Database) -> dict[str, int]:
    names = ("sentence_pairs", "glossary", "dictionary", "classes", "texts", "edits", "weights")
    return {name: db.value(f"SELECT count(*) FROM {name}") for name in names}


def faults(db: Database) -> list[str]:
    """What is wrong with the file, or with values that SQLite lets any client store."""
    with _stoppable(db.connection, lambda: False):
        found = [row[0] for row in db.run("PRAGMA integrity_check(20)") if row[0] != "ok"]
    if db.value("SELECT 1 FROM templates WHERE typeof(frequency) != 'integer' LIMIT 1"):
        found.append("a template's frequency is not a number")
    if db.value("SELECT 1 FROM induced_patterns WHERE NOT (json_valid(items) AND json_valid(examples)) LIMIT 1"):
        found.append("an induced pattern is not JSON")
    orphaned = {(table, parent) for table, _, parent, _ in db.run("PRAGMA foreign_key_check")}
    return found + [f"{table} points to rows that {parent} lacks" for table, parent in sorted(orphaned)]


def backup(db: Database, copy: Path) -> None:
    """Copy the base as its last finished write left it. The copy appears whole or not at all.

    Call it while reading, so that a writer cannot make it start again.
    """
    db.value("SELECT count(*) FROM sqlite_schema")  # the read begins here, or fails if the base stays locked
    if os.path.exists(f"{copy}-wal"):
        raise StoreError(f"{copy} is in use, or has left {copy}-wal behind. Name another file.")
    try:
        with tempfile.TemporaryDirectory(dir=copy.parent, prefix=".calque-") as folder:
            draft = Path(folder, "copy.db")
            with contextlib.closing(sqlite3.connect(draft)) as connection:
                # Python hears of Ctrl+C between the steps.
                db.connection.backup(connection, pages=_PAGES_A_STEP, progress=lambda *_: None)
                connection.execute("PRAGMA journal_mode = DELETE")
                connection.execute("PRAGMA trusted_schema = OFF")
                if connection.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
                    raise StoreError(f"{db.path} is damaged, so it was not copied. Restore it from a backup.")
            replace_file(draft, copy)
    except (OSError, sqlite3.OperationalError) as error:
        reason = getattr(error, "strerror", None) or error
        raise StoreError(
            f"{copy} could not be written ({reason}). Choose another place, or free some space."
        ) from error
