"""The history of a user's edits, with the old rows that undoing one puts back."""

import json
from datetime import UTC, datetime
from typing import Any, NamedTuple

from ..errors import StoreError
from .database import Database

_EDITABLE = ("sentence_pairs", "templates", "glossary", "classes", "class_members", "induced_patterns")


class Edit(NamedTuple):
    """Something that a user changed. `made_at` is ISO 8601, in UTC."""

    id: int
    made_at: str
    kind: str
    summary: str


class Change(NamedTuple):
    table: str
    row_id: int
    removed: bool
    old_values: dict[str, Any] | None


class Journal:
    """Changes rows for one edit, noting how to change them back."""

    def __init__(self, db: Database, kind: str, summary: str) -> None:
        self.db = db
        made_at = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        self.id = db.value("INSERT INTO edits VALUES (NULL, ?, ?, ?) RETURNING id", [made_at, kind, summary])

    def insert(self, table: str, **values: Any) -> int:
        row_id = _insert(self.db, table, values)
        self.added(table, row_id)
        return row_id

    def added(self, table: str, row_id: int) -> None:
        """Note a row that was added some other way."""
        self._note(table, row_id, False, None)

    def update(self, table: str, row_id: int, **values: Any) -> None:
        row = self._row(table, row_id)
        if any(row[name] != value for name, value in values.items()):
            self._note(table, row_id, False, {name: row[name] for name in values})
            _update(self.db, table, row_id, values)

    def changing(self, table: str, row_id: int) -> None:
        """Note a row that is about to be changed some other way."""
        self._note(table, row_id, False, self._row(table, row_id))

    def delete(self, table: str, row_id: int) -> None:
        self._note(table, row_id, True, self._row(table, row_id))
        self.db.run(f"DELETE FROM {table} WHERE id = ?", [row_id])

    def finish(self) -> None:
        """An edit that changed nothing leaves no history."""
        if not self.db.value("SELECT 1 FROM edit_changes WHERE edit_id = ? LIMIT 1", [self.id]):
            forget(self.db, self.id)

    def _row(self, table: str, row_id: int) -> dict[str, Any]:
        return next(iter(self.db.tables.query(f"SELECT * FROM {table} WHERE id = ?", [row_id])))

    def _note(self, table: str, row_id: int, removed: bool, old_values: dict[str, Any] | None) -> None:
        text = None if old_values is None else json.dumps(old_values, ensure_ascii=False)
        self.db.run("INSERT INTO edit_changes VALUES (NULL, ?, ?, ?, ?, ?)", [self.id, table, row_id, removed, text])


def history(db: Database, limit: int, offset: int = 0) -> list[Edit]:
    """The newest first."""
    rows = db.run("SELECT id, made_at, kind, summary FROM edits ORDER BY id DESC LIMIT ? OFFSET ?", [limit, offset])
    return [Edit(*row) for row in rows]


def changes(db: Database, edit_id: int) -> list[Change]:
    """The newest first, which is the order to revert them in."""
    found = []
    rows = db.run(
        "SELECT table_name, row_id, removed, old_values FROM edit_changes WHERE edit_id = ? ORDER BY id DESC",
        [edit_id],
    )
    for table, row_id, removed, text in rows.fetchall():
        try:
            values = None if text is None else dict(json.loads(text))
        except (ValueError, TypeError):
            table = ""
        # These names go into SQL, and the file may come from anyone.
        if table not in _EDITABLE or not all(name.isidentifier() for name in values or ()):
            raise StoreError(f"{db.path}: the history of edit {edit_id} is damaged. Restore it from a backup.")
        found.append(Change(table, row_id, bool(removed), values))
    return found


def adding(db: Database, table: str, row_id: int) -> int | None:
    """The edit that added a row."""
    return db.value(
        "SELECT max(edit_id) FROM edit_changes WHERE table_name = ? AND row_id = ? AND old_values IS NULL",
        [table, row_id],
    )


def added_by(db: Database, edit_id: int | None, table: str) -> int | None:
    """The first row that an edit added to a table."""
    return db.value(
        "SELECT min(row_id) FROM edit_changes WHERE edit_id = ? AND table_name = ? AND old_values IS NULL",
        [edit_id, table],
    )


def revert(db: Database, change: Change) -> None:
    if change.old_values is None:
        db.run(f"DELETE FROM {change.table} WHERE id = ?", [change.row_id])
    elif change.removed:
        _insert(db, change.table, change.old_values)
    else:
        _update(db, change.table, change.row_id, change.old_values)


def forget(db: Database, edit_id: int) -> None:
    db.run("DELETE FROM edits WHERE id = ?", [edit_id])


def _insert(db: Database, table: str, values: dict[str, Any]) -> int:
    sql = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join('?' * len(values))}) RETURNING id"
    return db.value(sql, list(values.values()))


def _update(db: Database, table: str, row_id: int, values: dict[str, Any]) -> None:
    assignments = ", ".join(f"{name} = ?" for name in values)
    db.run(f"UPDATE {table} SET {assignments} WHERE id = ?", [*values.values(), row_id])
