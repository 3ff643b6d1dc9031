"""The learned templates that the chart reads from the compiled table, as rows with exact frequencies."""

import itertools
import json
from collections.abc import Collection, Iterable, Sequence

from . import edits
from .database import Database
from .templates import LEARNED, Place, TemplateRow, drop_unlearned, link_examples

_OUTDATED = "needs_relearning"


def is_outdated(db: Database) -> bool:
    """Whether the base was last learned in an older format, and so lacks some of these rows."""
    return db.setting(_OUTDATED) is not None


def mark_current(db: Database) -> None:
    db.run("DELETE FROM settings WHERE name = ?", [_OUTDATED])


def has_table(db: Database) -> bool:
    """Whether any template is in the compiled table. In a base of the first format none is."""
    return bool(db.value("SELECT 1 FROM templates WHERE compiled LIMIT 1"))


def has_loaded_rows(db: Database) -> bool:
    return bool(db.value("SELECT 1 FROM templates WHERE edit_id IS NOT NULL AND compiled LIMIT 1"))


def compiled_lines(db: Database, ids: Collection[int] | None = None) -> bytes:
    """A line for each row, or for some: its id, its frequency or 0 if it is disabled, and its notation."""
    line = "id || ' ' || (frequency * NOT disabled) || ' ' || source_side || ' -> ' || target_side || char(10)"
    only, values = ("", []) if ids is None else ("AND id IN (SELECT value FROM json_each(?))", [json.dumps(list(ids))])
    query = f"SELECT CAST(group_concat({line}, '') AS BLOB) FROM templates WHERE compiled {only}"
    return db.value(query, values) or b""


def compiled_counts(db: Database) -> Iterable[tuple[int, int]]:
    """The id and the frequency of each of `compiled_lines`, which come in the order of their ids."""
    return db.run("SELECT id, frequency * NOT disabled FROM templates WHERE compiled ORDER BY id")


class Watch:
    """Notes the rows that this connection changes, so that an edit need not have the whole table read again.

    Its log and triggers are temporary, and never reach the file.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        self._state: object = None
        self._last = 0

    def changed(self) -> list[int] | None:
        """The ids of the rows changed since the last call, or None if any may have been."""
        db, last = self._db, self._last
        state = db.connection, db.value("PRAGMA data_version")
        if not db.value("SELECT 1 FROM temp.sqlite_master WHERE name = 'changed_rows'"):
            self._state = None
            db.run("CREATE TEMP TABLE changed_rows (id INTEGER)")
            for event, row in (("INSERT", "new"), ("UPDATE", "new"), ("DELETE", "old")):
                db.run(
                    f"CREATE TEMP TRIGGER on_{event} AFTER {event} ON main.templates WHEN {row}.compiled "
                    f"BEGIN INSERT INTO changed_rows VALUES ({row}.id); END"
                )
        is_known, self._state = state == self._state, state
        self._last = db.value("SELECT max(rowid) FROM temp.changed_rows") or 0
        if not is_known or self._last < last:
            return None
        return [row[0] for row in db.run("SELECT DISTINCT id FROM temp.changed_rows WHERE rowid > ?", [last])]


def put(db: Database, rows: Sequence[TemplateRow], frequencies: Sequence[int]) -> list[int]:
    """Store templates with their frequencies, and return their ids. One that is stored already keeps its own."""
    sources = json.dumps(list({row.source_side for row in rows}))
    known = db.run(
        "SELECT source_side, target_side, id FROM templates "
        f"WHERE source_side IN (SELECT value FROM json_each(?)) AND +origin = '{LEARNED}'",
        [sources],
    )
    stored = {(source, target): row_id for source, target, row_id in known}
    # In the order of their index, which is then quick to write and has full pages.
    order = sorted(range(len(rows)), key=rows.__getitem__)
    ids, unused = [0] * len(rows), itertools.count(edits.next_id(db, "templates"))
    for sides, alike in itertools.groupby(order, lambda at: rows[at][:2]):
        row_id = stored.get(sides) or next(unused)
        for at in alike:
            ids[at] = row_id
    db.many(
        "INSERT INTO templates (id, source_side, target_side, kind, head, anchor, frequency, origin, compiled) "
        f"VALUES (?, ?, ?, ?, ?, ?, ?, '{LEARNED}', 1) "
        "ON CONFLICT (id) DO UPDATE SET frequency = excluded.frequency, compiled = 1",
        ((ids[at], *rows[at], frequencies[at]) for at in order),
    )
    return ids


def source_sides(db: Database, ids: Collection[int]) -> dict[int, tuple[str, str, str]]:
    """By id: a template's source side, kind and head."""
    query = "SELECT id, source_side, kind, head FROM templates WHERE id IN (SELECT value FROM json_each(?))"
    return {row_id: (side, kind, head) for row_id, side, kind, head in db.run(query, [json.dumps(list(ids))])}


def add_occurrences(db: Database, rows: Iterable[tuple[int, int, Sequence[Place], int]]) -> None:
    """Each is a template's id, how many more times it was seen, where, and how many examples it may point to."""
    for row_id, times, places, most in rows:
        db.run("UPDATE templates SET frequency = frequency + ? WHERE id = ?", [times, row_id])
        linked = db.value("SELECT count(*) FROM template_examples WHERE template_id = ?", [row_id])
        link_examples(db, [(row_id, *place) for place in places[: max(most - linked, 0)]])


def subtract_occurrences(db: Database, rows: Sequence[tuple[int, int, int]]) -> None:
    """Each is how many times fewer a template was seen, the fewest at which it stays a row, and its id."""
    left = "CASE WHEN frequency - ?1 >= ?2 OR edit_id THEN max(0, frequency - ?1) ELSE 0 END"
    db.many(f"UPDATE templates SET frequency = {left} WHERE id = ?3", rows)
    drop_unlearned(db, [row_id for *_, row_id in rows])
