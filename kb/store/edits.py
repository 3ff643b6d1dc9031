"""The history of a user's edits, with the old rows that undoing one puts back.

The history names rows by id, so an id that it names goes to no other row: new rows are numbered by `next_id`,
and a learned template keeps its row for as long as an edit names it.
"""

import json
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from ..errors import StoreError
from .database import Database

_EDITABLE = (
    "sentence_pairs",
    "templates",
    "glossary",
    "classes",
    "class_members",
    "induced_patterns",
    "placeholder_patterns",
    "template_files",
    "link_rules",
)
_NEVER_EDITED = ("id", "times")
"""Columns that the history holds with the rest of a row, but that only undo or an import can have changed since."""
_SAME_PAIR = ("source", "target", "origin", "unit", "context", "plural")
_PLACES = "places"
"""Among a removed pair's old values, the rows of `template_examples` that tied it to taught templates."""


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
        self._last_named: dict[str, int] = {}

    def insert(self, table: str, **values: Any) -> int:
        if table not in self._last_named:  # read once, as one edit may add a whole glossary
            self._last_named[table] = _last_named(self.db, table)
        row_id = max(self._last_named[table], _last_stored(self.db, table)) + 1
        _insert(self.db, table, row_id, values)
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
        old = self._row(table, row_id)
        if table == "sentence_pairs":
            old[_PLACES] = self.db.run(
                "SELECT template_examples.* FROM template_examples CROSS JOIN templates ON id = template_id "
                "WHERE example_id = ? AND +origin = 'taught'",
                [row_id],
            ).fetchall()
        self._note(table, row_id, True, old)
        self.db.run(f"DELETE FROM {table} WHERE id = ?", [row_id])

    def finish(self) -> None:
        """An edit that changed nothing leaves no history."""
        if not self.db.value("SELECT 1 FROM edit_changes WHERE edit_id = ? LIMIT 1", [self.id]):
            forget(self.db, self.id)

    def _row(self, table: str, row_id: int) -> dict[str, Any]:
        return next(iter(self.db.tables.query(f"SELECT * FROM {table} WHERE id = ?", [row_id])))

    def _note(self, table: str, row_id: int, removed: bool, old_values: dict[str, Any] | None) -> None:
        if table in self._last_named:
            self._last_named[table] = max(self._last_named[table], row_id)
        text = None if old_values is None else json.dumps(old_values, ensure_ascii=False)
        self.db.run("INSERT INTO edit_changes VALUES (NULL, ?, ?, ?, ?, ?)", [self.id, table, row_id, removed, text])


def next_id(db: Database, table: str) -> int:
    """The id from which new rows are numbered. SQLite's own choice may be that of a row which undo puts back."""
    return max(_last_named(db, table), _last_stored(db, table)) + 1


def history(db: Database, limit: int, offset: int = 0) -> list[Edit]:
    """The newest first."""
    rows = db.run("SELECT id, made_at, kind, summary FROM edits ORDER BY id DESC LIMIT ? OFFSET ?", [limit, offset])
    return [Edit(*row) for row in rows]


def to_revert(db: Database, edit_id: int) -> Iterator[Change]:
    """The changes of the last edit, the newest first. Revert each before asking for the next.

    Format 1 gave the id of a removed row to the next one. Such a row comes back under a new id.
    """
    moved: dict[tuple[str, int], int] = {}
    for change in changes(db, edit_id):
        named = change.table, change.row_id
        row_id = moved.get(named, change.row_id)
        if change.removed and db.value(f"SELECT 1 FROM {change.table} WHERE id = ?", [row_id]):
            moved[named] = next_id(db, change.table)
            db.run(
                "UPDATE edit_changes SET row_id = ? WHERE table_name = ? AND row_id = ?",
                [moved[named], change.table, row_id],
            )
        yield change._replace(row_id=moved.get(named, row_id))


def changes(db: Database, edit_id: int) -> list[Change]:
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


def taught_by(db: Database, example_id: int) -> list[int]:
    """The templates of a correction. In format 1 one that was removed and put back has only its edit to tell them."""
    rows = db.run(
        "SELECT id FROM templates WHERE +origin = 'taught' AND edit_id = ("
        "  SELECT max(edit_id) FROM edit_changes"
        "  WHERE table_name = 'sentence_pairs' AND row_id = ?1 AND old_values IS NULL"
        ") UNION SELECT id FROM template_examples CROSS JOIN templates ON id = template_id "
        "WHERE example_id = ?1 AND +origin = 'taught'",
        [example_id],
    )
    return [row[0] for row in rows]


def set_dependencies(db: Database, example_id: int, partners: Mapping[str, str]) -> None:
    text = json.dumps(partners, ensure_ascii=False) if partners else None
    db.run("UPDATE sentence_pairs SET depends = ? WHERE id = ?", [text, example_id])


def dependencies(db: Database) -> dict[int, dict[str, str]]:
    """By correction: each lemma that it translates anew, with the lemma that this depended on."""
    rows = db.run("SELECT id, depends FROM sentence_pairs WHERE origin = 'taught' AND json_valid(depends)")
    return {example_id: found for example_id, text in rows if isinstance(found := json.loads(text), dict)}


def imported_again(db: Database, change: Change) -> list[int]:
    """The copies that imports have made of a pair since a change removed it."""
    old = change.old_values or {}
    if old.get("origin") != "imported":
        return []
    rows = db.tables.query(
        "SELECT * FROM sentence_pairs WHERE source_key = ? AND id > ?", [old.get("source_key"), change.row_id]
    )
    return [row["id"] for row in rows if all(row.get(name) == old.get(name) for name in _SAME_PAIR)]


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
        values = dict(change.old_values)
        places = values.pop(_PLACES, ())
        _insert(db, change.table, change.row_id, values)
        db.many(
            "INSERT OR IGNORE INTO template_examples SELECT ?1, ?2, ?3, ?4, ?5, ?6 "
            "WHERE ?1 IN (SELECT id FROM templates)",
            [(template_id, change.row_id, *spans) for template_id, _, *spans in places],
        )
    else:
        values = {name: value for name, value in change.old_values.items() if name not in _NEVER_EDITED}
        _update(db, change.table, change.row_id, values)


def forget(db: Database, edit_id: int) -> None:
    db.run("DELETE FROM edits WHERE id = ?", [edit_id])


def _last_named(db: Database, table: str) -> int:
    return db.value("SELECT max(row_id) FROM edit_changes WHERE table_name = ?", [table]) or 0


def _last_stored(db: Database, table: str) -> int:
    return db.value(f"SELECT max(id) FROM {table}") or 0


def _insert(db: Database, table: str, row_id: int, values: dict[str, Any]) -> None:
    row = values | {"id": row_id}
    db.run(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})", list(row.values()))


def _update(db: Database, table: str, row_id: int, values: dict[str, Any]) -> None:
    assignments = ", ".join(f"{name} = ?" for name in values)
    db.run(f"UPDATE {table} SET {assignments} WHERE id = ?", [*values.values(), row_id])
