"""Keeps drafts, and the templates that traces have named, between runs. It can always be made again."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

MOST_ENTRIES = 200_000


class Memo:
    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self, kind: str, keys: Sequence[str]) -> dict[str, Any]:
        found = {}
        with self._opened() as connection:
            for key in keys if connection else ():
                for (value,) in connection.execute("SELECT value FROM memo WHERE kind = ? AND key = ?", (kind, key)):
                    found[key] = json.loads(value)
        return found

    def write(self, kind: str, entries: Mapping[str, object]) -> None:
        rows = [(kind, key, json.dumps(value, ensure_ascii=False)) for key, value in entries.items()]
        with self._opened() as connection:
            if connection:
                connection.executemany("INSERT OR IGNORE INTO memo VALUES (?, ?, ?)", rows)
                connection.execute("DELETE FROM memo WHERE rowid <= (SELECT max(rowid) FROM memo) - ?", [MOST_ENTRIES])
                connection.commit()

    @contextlib.contextmanager
    def _opened(self) -> Iterator[Any]:
        """A connection, or None if the file cannot be used. An error in the block only ends the block."""
        try:
            connection = sqlite3.connect(self.path, timeout=5)
        except sqlite3.Error:
            yield None
            return
        with contextlib.closing(connection), contextlib.suppress(sqlite3.Error, ValueError):
            with contextlib.suppress(sqlite3.Error):
                connection.execute("PRAGMA synchronous = OFF")
                connection.execute("CREATE TABLE IF NOT EXISTS memo (kind, key, value, UNIQUE (kind, key))")
            yield connection
