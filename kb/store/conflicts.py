"""Learned templates that share a source side, and the refinements that tell them apart."""

import itertools
import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from .database import Database
from .templates import LEARNED, REFINED, WRITTEN, Place, StoredTemplate, TemplateRow, link_examples, sides

_AMONG = "IN (SELECT value FROM json_each(?1))"
_SERIOUS = f"+origin = '{LEARNED}' AND frequency >= least_frequency AND variant_of IS NULL AND NOT disabled"
_PAGE = 1000


class Offer(NamedTuple):
    """A conditioned template that would settle a conflict, with the sentences that preferring it mends and breaks."""

    template: StoredTemplate
    mends: int
    breaks: int


class Trial(NamedTuple):
    """What came of trying an offer on held-out pairs."""

    row: StoredTemplate
    settles: str
    mends: int
    breaks: int


class Group(NamedTuple):
    source_side: str
    rivals: list[StoredTemplate]
    """The most frequent first."""


def groups(db: Database, sources: Collection[str] | None = None) -> Iterator[Group]:
    """The source sides with several learned targets, of all or of some."""
    only, values = ("", []) if sources is None else (f"AND source_side {_AMONG}", [json.dumps(list(sources))])
    live = f"+origin = '{LEARNED}' AND frequency > 0"
    rows = db.run(f"SELECT source_side FROM templates WHERE {live} {only} GROUP BY 1 HAVING count(*) > 1", values)
    contested = sorted(row[0] for row in rows)
    # A page at a time, as the caller writes to the table meanwhile and a large base has millions of rivals.
    for first in range(0, len(contested), _PAGE):
        page = db.run(
            "SELECT source_side, id, source_side || ' -> ' || target_side, origin, frequency FROM templates "
            f"WHERE {live} AND source_side {_AMONG} ORDER BY source_side, frequency DESC, target_side",
            [json.dumps(contested[first : first + _PAGE])],
        ).fetchall()
        for source_side, members in itertools.groupby(page, key=lambda row: row[0]):
            yield Group(source_side, [StoredTemplate(*row[1:]) for row in members])


def sources_near(db: Database, words: Collection[str]) -> set[str]:
    """The contested source sides of which an example holds one of these words, if only as part of another."""
    rows = db.run("SELECT id, source || ' ' || forms || ' ' || lemmas FROM sentence_pairs")
    near = [example_id for example_id, text in rows if any(word in text for word in words)]
    rows = db.run(
        "SELECT DISTINCT source_side FROM template_examples CROSS JOIN templates ON id = template_id "
        f"CROSS JOIN contested_sources USING (source_side) WHERE example_id {_AMONG}",
        [json.dumps(near)],
    )
    return {row[0] for row in rows}


def clear(db: Database, sources: Collection[str] | None = None) -> list[int]:
    """Forget what refining found. Refined rows stay, at frequency 0; returns their ids."""
    only, values = ("1", []) if sources is None else (f"source_side {_AMONG}", [json.dumps(list(sources))])
    rivals = "1" if sources is None else f"refines IN (SELECT id FROM templates WHERE {only})"
    db.run(f"DELETE FROM contested_sources WHERE {only}", values)
    db.run(f"UPDATE templates SET variant_of = NULL WHERE {only} AND variant_of IS NOT NULL", values)
    rows = db.run(f"UPDATE templates SET frequency = 0 WHERE +origin = '{REFINED}' AND {rivals} RETURNING id", values)
    ids = rows.fetchall()
    db.many("DELETE FROM template_examples WHERE template_id = ?", ids)
    return [row[0] for row in ids]


def mark_contested(db: Database, source_side: str, least_frequency: int) -> None:
    db.run("INSERT INTO contested_sources VALUES (?, ?)", [source_side, least_frequency])


def mark_variants(db: Database, variants: Iterable[tuple[int | str, int | str]]) -> None:
    """Each is a template's id and the id of its other spelling."""
    db.many("UPDATE templates SET variant_of = ? WHERE id = ?", variants)


def discard(db: Database, ids: Iterable[int | str]) -> None:
    db.many("UPDATE templates SET frequency = 0 WHERE id = ?", [(each,) for each in ids])


def add_refined(db: Database, row: TemplateRow, refines: int | str, places: Collection[Place]) -> None:
    template_id = db.value(
        "INSERT INTO templates (source_side, target_side, kind, head, anchor, origin, frequency, refines) "
        f"VALUES (?, ?, ?, ?, ?, '{REFINED}', ?, ?) "
        "ON CONFLICT DO UPDATE SET frequency = excluded.frequency, refines = excluded.refines RETURNING id",
        [*row, len(places), refines],
    )
    link_examples(db, [(template_id, *place) for place in places])


def held_out_pairs(db: Database) -> int:
    """On how many pairs the errors and offers were measured; 0 if they are only counted on the stored ones."""
    return db.value("SELECT CAST(value AS INTEGER) FROM settings WHERE name = 'held_out_pairs'") or 0


def save_measures(db: Database, pairs: int, errors: Mapping[str, int], trials: Iterable[Trial]) -> None:
    """A trial of a row that the base lacks is dropped: tuning had its own lists, learned without those pairs."""
    db.set("held_out_pairs", pairs)
    db.run("DELETE FROM held_out_errors")
    db.many("INSERT INTO held_out_errors VALUES (?, ?)", errors.items())
    db.run("DELETE FROM offers")
    db.many(
        "INSERT INTO offers SELECT id, ?3, ?4, ?5 FROM templates "
        f"WHERE source_side = ?1 AND target_side = ?2 AND origin = '{REFINED}'",
        [(*sides(trial.row.template), *trial[1:]) for trial in trials],
    )


def contested_words(db: Database) -> dict[str, list[StoredTemplate]]:
    """The serious rivals of each word that has some."""
    found: dict[str, list[StoredTemplate]] = {}
    for source_side, *stored in db.run(
        "SELECT source_side, id, source_side || ' -> ' || target_side, origin, frequency "
        f"FROM contested_sources CROSS JOIN templates USING (source_side) WHERE +kind = 'word' AND {_SERIOUS}"
    ):
        found.setdefault(source_side, []).append(StoredTemplate(*stored))
    return found


def ranked(db: Database, limit: int, offset: int) -> list[tuple[str, int]]:
    """Source sides and their importance, as in the view `conflicts`, which is slower and is anyone's to redefine."""
    others, balance = "sum(frequency) - max(frequency)", "min(1.0, 2 - 2.0 * max(frequency) / sum(frequency))"
    return db.run(
        f"SELECT source_side, CAST(round(({others}) * {balance}) AS INTEGER) AS importance "
        f"FROM contested_sources CROSS JOIN templates USING (source_side) WHERE {_SERIOUS} "
        f"AND source_side NOT IN (SELECT source_side FROM templates WHERE origin = '{WRITTEN}' AND NOT disabled) "
        "GROUP BY source_side HAVING count(*) > 1 ORDER BY importance DESC, source_side LIMIT ? OFFSET ?",
        [limit, offset],
    ).fetchall()


def serious_rivals(db: Database, source_side: str) -> list[int]:
    rows = db.run(
        "SELECT id FROM templates JOIN contested_sources USING (source_side) WHERE source_side = ? "
        f"AND {_SERIOUS} ORDER BY +frequency DESC, id",
        [source_side],
    )
    return [row[0] for row in rows]
