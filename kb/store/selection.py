"""The rows of the decision lists, and what the examples say of each."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from . import conflicts, edits
from .database import Database
from .templates import LEARNED, REFINED, Place, StoredTemplate, TemplateRow, drop_unlearned, link_examples

_AMONG = "IN (SELECT value FROM json_each(?))"
_MOST_SOUGHT = 40
"""For more lemmas than this, reading every example's is quicker, and SQLite limits a condition's length."""


class Entry(NamedTuple):
    """A row of a decision list. One that was loaded from a file has no `held` or `evidence`."""

    template: StoredTemplate
    source_side: str
    held: int | None
    evidence: float | None


class LearnedEntry(NamedTuple):
    """`held` is how often the condition held of the word, and `frequency` how often the word then gave this target."""

    row: TemplateRow
    plain_source: str
    """The source side without the condition."""
    frequency: int
    held: int
    evidence: float
    places: Sequence[Place]
    offer: tuple[int, int] | None
    """If it is worth offering: the occurrences that it gets right and the commonest rival does not, and the reverse."""


class LinkedWords(NamedTuple):
    """Some columns of an example, which are much quicker to read than all of it. `words` are its forms and lemmas."""

    id: int
    words: str
    lemmas: str
    symbols: str
    links: str

    def links_of(self, positions: Iterable[int]) -> list[tuple[int, int]]:
        text = f" {self.links}"
        return [(at, int(part.partition(" ")[0])) for at in positions for part in text.split(f" {at}-")[1:]]


def linked_words(db: Database) -> list[LinkedWords]:
    query = "SELECT id, forms || ' ' || lemmas, lemmas, symbols, links FROM sentence_pairs WHERE NOT background"
    return list(map(LinkedWords._make, db.run(query)))


def holders(rows: Iterable[LinkedWords], members: Iterable[str]) -> set[int]:
    """The ids of the examples that may hold some members of a class, in a language with spaces."""
    words = {word for member in members for word in member.split()[-1:]}
    return {row.id for row in rows if not words.isdisjoint(row.words.split())}


def lemmas_testing_classes(db: Database) -> set[str]:
    rows = db.run(
        f"SELECT head FROM templates WHERE origin = '{REFINED}' AND +kind = 'word' AND instr(source_side, 'S=')"
    )
    return {row[0] for row in rows}


def entries(db: Database, lemma: str) -> list[Entry]:
    """The enabled rows of a lemma's list."""
    return _entries(db, "kind = 'word' AND head = ?", [lemma])


def structure_entries(db: Database) -> list[Entry]:
    return _entries(db, "+kind = 'structure' AND head != ''", [])


def _entries(db: Database, test: str, values: Sequence[str]) -> list[Entry]:
    rows = db.run(
        "SELECT id, source_side, target_side, frequency, held, evidence FROM templates LEFT JOIN selection_evidence "
        f"ON template_id = id WHERE {test} AND origin = '{REFINED}' AND frequency > 0 AND NOT disabled",
        values,
    )
    return [
        Entry(StoredTemplate(number, f"{source} -> {target}", REFINED, frequency), source, held, evidence)
        for number, source, target, frequency, held, evidence in rows
    ]


def rivals_by_side(db: Database, source_sides: Collection[str]) -> dict[tuple[str, str], int]:
    """The ids of the learned templates with these source sides."""
    query = f"SELECT source_side, target_side, id FROM templates WHERE source_side {_AMONG} AND +origin = '{LEARNED}'"
    return {(source, target): row for source, target, row in db.run(query, [json.dumps(list(source_sides))])}


def replace_structures(db: Database, learned: Sequence[LearnedEntry], classes: Collection[str] | None) -> None:
    """Store all the refined structure templates, or those that test some classes."""
    sides = {entry.row.source_side for entry in learned}.union(
        side
        for (side,) in db.run(f"SELECT source_side FROM templates WHERE origin = '{REFINED}' AND +kind = 'structure'")
    )
    if classes is not None:
        sides = {side for side in sides if side.partition("&S=")[2].partition("+")[0] in classes}
    replace(db, [entry for entry in learned if entry.row.source_side in sides], sides, "source_side", "structure")


def replace(
    db: Database,
    learned: Iterable[LearnedEntry],
    among: Collection[str] | None = None,
    column: str = "head",
    kind: str = "word",
) -> None:
    """Store all the lists, or the rows whose lemma or other `column` is `among` some.

    A row that is learned again keeps its id, and stays disabled.
    Rows that a user loaded from a file are kept, as no example stands behind them.
    """
    only, values = ("1", []) if among is None else (f"{column} {_AMONG}", [json.dumps(list(among))])
    own = f"origin = '{REFINED}' AND +edit_id IS NULL AND +kind = '{kind}' AND {only}"
    stale = db.run(f"UPDATE templates SET frequency = 0 WHERE {own} RETURNING id", values).fetchall()
    db.many("DELETE FROM template_examples WHERE template_id = ?", stale)
    db.many("DELETE FROM selection_evidence WHERE template_id = ?", stale)
    free_id = edits.next_id(db, "templates")
    is_measured = conflicts.held_out_pairs(db)
    db.many("DELETE FROM offers WHERE template_id = ?", () if is_measured else stale)
    evidence, links, offers = [], [], []
    for row, plain_source, frequency, held, strength, places, offer in learned:
        template_id = db.value(
            "INSERT INTO templates (id, source_side, target_side, kind, head, anchor, origin, frequency, refines) "
            f"VALUES (?1, ?2, ?3, ?4, ?5, ?6, '{REFINED}', ?7, "
            f"(SELECT id FROM templates WHERE source_side = ?8 AND target_side = ?3 AND origin = '{LEARNED}')) "
            "ON CONFLICT DO UPDATE SET frequency = excluded.frequency, refines = excluded.refines RETURNING id",
            [free_id, *row, frequency, plain_source],
        )
        free_id += template_id == free_id
        evidence.append((template_id, held, strength))
        links += [(template_id, *place) for place in places]
        offers += [(template_id, plain_source, *offer)] if offer and not is_measured else []
    db.many("INSERT OR REPLACE INTO offers VALUES (?, ?, ?, ?)", offers)
    db.many("INSERT OR REPLACE INTO selection_evidence VALUES (?, ?, ?)", evidence)
    link_examples(db, links)
    drop_unlearned(db, [row[0] for row in stale])


def targets_of(db: Database, source_sides: Collection[str]) -> list[tuple[int, str]]:
    """The id and target side of each counted row with one of these source sides."""
    return db.run(
        "SELECT id, target_side FROM templates CROSS JOIN selection_evidence ON template_id = id "
        f"WHERE source_side {_AMONG}",
        [json.dumps(list(source_sides))],
    ).fetchall()


def count(db: Database, template_id: int, held: int, frequency: int) -> None:
    """Add to a row's counts, or take from them."""
    db.run("UPDATE selection_evidence SET held = max(0, held + ?) WHERE template_id = ?", [held, template_id])
    db.run("UPDATE templates SET frequency = max(0, frequency + ?) WHERE id = ?", [frequency, template_id])


def common_lemmas(db: Database, lemmas: Collection[str], fewest_links: int) -> set[str]:
    rows = db.run(
        f"SELECT source FROM word_links WHERE source {_AMONG} GROUP BY 1 HAVING sum(count) >= ?",
        [json.dumps(list(lemmas)), fewest_links],
    )
    return {row[0] for row in rows}


def examples_with(db: Database, lemmas: Collection[str]) -> Iterator[int]:
    """The ids of the examples that hold any of these lemmas."""
    sought = list(lemmas) if 0 < len(lemmas) <= _MOST_SOUGHT else []
    holds = " OR ".join(["instr(lemmas, ?)"] * len(sought)) or "1"
    rows = db.run(
        f"SELECT id, lemmas FROM sentence_pairs WHERE NOT background AND ({holds}) ORDER BY id", sought
    ).fetchall()
    return (example_id for example_id, text in rows if not set(text.split()).isdisjoint(lemmas))
