"""The drafts that Calque wrote to files which cannot mark them."""

import json
from collections.abc import Collection, Iterable
from typing import NamedTuple

from .database import Database


class WrittenDraft(NamedTuple):
    """`unit` is empty where the format has no keys."""

    target: str
    extension: str
    unit: str
    source: str
    confidence: float = 0.0


def add(db: Database, drafts: Iterable[WrittenDraft]) -> None:
    db.many("INSERT OR REPLACE INTO written_drafts VALUES (?, ?, ?, ?, ?)", drafts)


def forget(db: Database, drafts: Iterable[WrittenDraft]) -> None:
    """Forget these drafts, whatever source they were made for."""
    db.many("DELETE FROM written_drafts WHERE target = ? AND extension = ? AND unit = ?", (each[:3] for each in drafts))


def read(db: Database) -> list[WrittenDraft]:
    return [WrittenDraft(*row) for row in db.run("SELECT * FROM written_drafts")]


def with_targets(db: Database, targets: Collection[str]) -> list[WrittenDraft]:
    query = "SELECT * FROM written_drafts WHERE target IN (SELECT value FROM json_each(?))"
    return [WrittenDraft(*row) for row in db.run(query, [json.dumps(list(targets))])]
