"""Semantic classes, and the patterns that induction found with them."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from .database import Database


class SemanticClass(NamedTuple):
    """`origin` is loaded, induced, named (induced, then named by a user) or default."""

    name: str
    members: tuple[str, ...]
    origin: str


class StoredPattern(NamedTuple):
    id: int
    items: list[str | int]
    frequency: int
    examples: list[str]


def read(db: Database) -> list[SemanticClass]:
    members: dict[int, list[str]] = {}
    for class_id, word in db.run("SELECT class_id, word FROM class_members ORDER BY id"):
        members.setdefault(class_id, []).append(word)
    rows = db.run("SELECT id, name, origin FROM classes ORDER BY id")
    return [SemanticClass(name, tuple(members.get(class_id, ())), origin) for class_id, name, origin in rows]


def ids(db: Database) -> dict[str, int]:
    return dict(db.run("SELECT name, id FROM classes"))


def member_ids(db: Database, class_id: int) -> dict[str, int]:
    return dict(db.run("SELECT word, id FROM class_members WHERE class_id = ?", [class_id]))


def patterns(db: Database) -> list[StoredPattern]:
    rows = db.run("SELECT id, items, frequency, examples FROM induced_patterns ORDER BY id")
    return [StoredPattern(row[0], json.loads(row[1]), row[2], json.loads(row[3])) for row in rows]


def targets_with(db: Database, word: str, member: str) -> list[str]:
    """The translations of some examples that hold a lemma and, after or before it, a member of a class."""
    holds = "instr(' ' || lemmas || ' ', ' ' || ? || ' ')"
    rows = db.run(f"SELECT target FROM sentence_pairs WHERE {holds} AND {holds} LIMIT 50", [member, word])
    return [row[0] for row in rows]


def as_json(items: Iterable[object]) -> str:
    return json.dumps(list(items), ensure_ascii=False)
