"""What the base knows of single words: link counts, a user's dictionary and the glossary."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from .database import Database

PACKAGED = "in packages: "
"""Begins the source of a count of links in packaged pairs. No lemma holds a space."""


class Term(NamedTuple):
    """An entry of the glossary."""

    id: int
    source: str
    target: str


def add_links(db: Database, counts: Mapping[tuple[str, str], int]) -> None:
    db.many(
        "INSERT INTO word_links VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count",
        ((*words, count) for words, count in sorted(counts.items())),
    )


def change_links(db: Database, changes: Mapping[tuple[str, str], int]) -> None:
    """Add to some counts and take from others."""
    add_links(db, changes)
    db.many("DELETE FROM word_links WHERE source = ? AND target = ? AND count <= 0", changes)


def link_rules(db: Database) -> dict[int, tuple[str, str, bool]]:
    """By id: a word, a target, and whether they must be linked or must not."""
    rows = db.run("SELECT id, word, target, required FROM link_rules ORDER BY id")
    return {row_id: (word, target, bool(required)) for row_id, word, target, required in rows}


def clear_links(db: Database) -> None:
    """Delete the counts of links, but for those of packaged pairs."""
    db.run("DELETE FROM word_links WHERE source NOT GLOB ?", [f"{PACKAGED}*"])


def link_counts(
    db: Database, lemmas: Collection[str], targets: Collection[str]
) -> tuple[dict[tuple[str, str], int], dict[str, int], dict[str, int]]:
    """The counts between these lemmas and targets, and the total of each."""
    sources = json.dumps([mark + lemma for mark in ("", PACKAGED) for lemma in sorted(lemmas)])
    wanted, among = json.dumps(sorted(targets)), "IN (SELECT value FROM json_each(?))"
    joint: Counter[tuple[str, str]] = Counter()
    totals: Counter[str] = Counter()
    for source, target, count in db.run(
        f"SELECT * FROM word_links WHERE source {among} AND +target {among}", [sources, wanted]
    ):
        joint[source.removeprefix(PACKAGED), target] += count
    for source, count in db.run(
        f"SELECT source, sum(count) FROM word_links WHERE source {among} GROUP BY 1", [sources]
    ):
        totals[source.removeprefix(PACKAGED)] += count
    of_targets = db.run(f"SELECT target, sum(count) FROM word_links WHERE target {among} GROUP BY 1", [wanted])
    return dict(joint), dict(totals), dict(of_targets)


def add_senses(db: Database, senses: Iterable[tuple[str, str]]) -> int:
    """Each new sense ranks after those that its word already has. Returns how many were new."""
    before = db.connection.total_changes
    db.many(
        "INSERT OR IGNORE INTO dictionary VALUES (?1, ?2, (SELECT count(*) FROM dictionary WHERE source = ?1))",
        senses,
    )
    return db.connection.total_changes - before


def senses(db: Database, phrase: str) -> list[str]:
    return [row[0] for row in db.run("SELECT target FROM dictionary WHERE source = ? ORDER BY rank", [phrase])]


def all_senses(db: Database) -> list[tuple[str, str]]:
    return db.run("SELECT source, target FROM dictionary ORDER BY source, rank").fetchall()


def has_senses(db: Database) -> bool:
    return db.value("SELECT 1 FROM dictionary LIMIT 1") is not None


def terms(db: Database) -> list[Term]:
    return [Term(*row) for row in db.run("SELECT id, source, target FROM glossary ORDER BY id")]


def term(db: Database, term_id: int) -> Term | None:
    rows = db.run("SELECT id, source, target FROM glossary WHERE id = ?", [term_id]).fetchall()
    return Term(*rows[0]) if rows else None


def terms_with_forms(db: Database, forms: str) -> dict[str, Term]:
    """The terms that differ only in case, by their keys. All but one have a tab and their spelling after the forms."""
    rows = db.run(
        "SELECT forms, id, source, target FROM glossary WHERE forms >= ?1 AND forms < ?1 || char(10)", [forms]
    )
    return {key: Term(*row) for key, *row in rows}


def are_terms_in_lower_case(db: Database) -> bool:
    """Whether at least half of the terms have no capital, so that a capital says something."""
    sources = [source for (source,) in db.run("SELECT source FROM glossary LIMIT 1000")]
    return 2 * sum(source == source.lower() for source in sources) >= len(sources)


def terms_beginning(db: Database, words: Collection[str]) -> list[Term]:
    rows = db.run(
        "SELECT id, source, target FROM glossary WHERE anchor IN (SELECT value FROM json_each(?))",
        [json.dumps(sorted(words))],
    )
    return [Term(*row) for row in rows]


def has_terms(db: Database) -> bool:
    return db.value("SELECT 1 FROM glossary LIMIT 1") is not None
