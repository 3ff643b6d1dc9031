"""What a project's base and its files of edits held when they last agreed."""

from collections.abc import Mapping

from .database import Database


def read(db: Database, kind: str) -> dict[str, tuple[str, str]]:
    """By key, a record as the base had it and as the file had it. Either may be empty."""
    rows = db.run("SELECT key, in_base, in_file FROM shared_edits WHERE kind = ?", [kind])
    return {key: (in_base, in_file) for key, in_base, in_file in rows}


def save(db: Database, kind: str, records: Mapping[str, tuple[str, str]]) -> None:
    db.many("DELETE FROM shared_edits WHERE kind = ? AND key = ?", [(kind, key) for key in records])
    db.many(
        "INSERT INTO shared_edits VALUES (?, ?, ?, ?)", [(kind, k, *both) for k, both in records.items() if any(both)]
    )


def count_in_base(db: Database, kind: str) -> int:
    return db.value("SELECT count(*) FROM shared_edits WHERE kind = ? AND in_base != ''", [kind])
