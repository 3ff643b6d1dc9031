"""Learned templates that share a source side, and the offers that would settle them."""

import itertools
import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from .database import Database
from .examples import containing
from .templates import LEARNED, REFINED, WRITTEN, StoredTemplate, sides

_AMONG = "IN (SELECT value FROM json_each(?1))"
_SERIOUS = f"+origin = '{LEARNED}' AND frequency >= least_frequency AND variant_of IS NULL AND NOT disabled"
_SETTLED = f"SELECT source_side FROM templates WHERE origin = '{WRITTEN}' AND NOT disabled"
_OPEN_OFFERS = f"offers CROSS JOIN templates ON id = template_id WHERE NOT disabled AND source_side NOT IN ({_SETTLED})"
_PAGE = 1000
_MOST_SOUGHT = 20


class Offer(NamedTuple):
    """A template that would settle a conflict, with the sentences that preferring it mends and breaks."""

    template: StoredTemplate
    mends: int
    breaks: int


class Trial(NamedTuple):
    """What came of trying an offer on the stored sentences."""

    row: StoredTemplate
    settles: str
    mends: int
    breaks: int


class Group(NamedTuple):
    source_side: str
    rivals: list[StoredTemplate]
    """The most frequent first."""


def groups(db: Database, sources: Collection[str] | None = None, fewest: int = 0) -> Iterator[Group]:
    """The source sides with several learned targets and `fewest` occurrences, of all or of some."""
    only, values = ("", []) if sources is None else (f"AND source_side {_AMONG}", [json.dumps(list(sources))])
    live = f"+origin = '{LEARNED}' AND frequency > 0"
    having = f"count(*) > 1 AND sum(frequency) >= {fewest:d}"
    rows = db.run(f"SELECT source_side FROM templates WHERE {live} {only} GROUP BY 1 HAVING {having}", values)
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


def clear(db: Database, sources: Collection[str] | None = None) -> None:
    """Forget which source sides are contested, and which rivals are spellings of others."""
    only, values = ("1", []) if sources is None else (f"source_side {_AMONG}", [json.dumps(list(sources))])
    db.run(f"DELETE FROM contested_sources WHERE {only}", values)
    db.run(f"UPDATE templates SET variant_of = NULL WHERE {only} AND variant_of IS NOT NULL", values)


def mark_contested(db: Database, source_side: str, least_frequency: int, strays: int) -> None:
    db.run("INSERT INTO contested_sources VALUES (?, ?, ?)", [source_side, least_frequency, strays])


def explained(db: Database, lemma: str) -> dict[str, int]:
    """By target side: the most occurrences that one condition of a word's decision list accounts for."""
    return dict(
        db.run(
            "SELECT target_side, max(frequency) FROM templates CROSS JOIN selection_evidence ON template_id = id "
            f"WHERE kind = 'word' AND head = ? AND +origin = '{REFINED}' AND 3 * frequency >= held GROUP BY 1",
            [lemma],
        )
    )


def mark_variants(db: Database, variants: Iterable[tuple[int | str, int | str]]) -> None:
    """Each is a template's id and the id of its other spelling."""
    db.many("UPDATE templates SET variant_of = ? WHERE id = ?", variants)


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
        "INSERT OR IGNORE INTO offers SELECT id, ?3, ?4, ?5 FROM templates "
        "WHERE source_side = ?1 AND target_side = ?2 AND origin = ?6",
        [(*sides(trial.row.template), *trial[1:], trial.row.origin) for trial in trials],
    )


def contested(db: Database, kind: str) -> dict[str, list[StoredTemplate]]:
    """The serious rivals of each word, or of each structure, that has some."""
    found: dict[str, list[StoredTemplate]] = {}
    for source_side, *stored in db.run(
        "SELECT source_side, id, source_side || ' -> ' || target_side, origin, frequency "
        f"FROM contested_sources CROSS JOIN templates USING (source_side) WHERE +kind = ? AND {_SERIOUS}",
        [kind],
    ):
        found.setdefault(source_side, []).append(StoredTemplate(*stored))
    return found


def ranked(db: Database, limit: int, offset: int, text: str = "") -> list[tuple[str, int, int, int]]:
    """Source sides with their importance, errors and strays, as in the view `conflicts`, which anyone may redefine.

    Each word of `text` must be in the source side or in a rival.
    """
    wanted = [containing(word) for word in text.split()[:_MOST_SOUGHT]]
    holds = "AND max(source_side || ' -> ' || target_side LIKE ? ESCAPE '\\') " * len(wanted)
    others = "sum(frequency) - max(frequency)"
    measured = "coalesce((SELECT errors FROM held_out_errors WHERE source_side = contested.source_side), 0)"
    # Offers that were only counted promise more than they keep, so they come after the strays.
    errors, first = (measured, "") if held_out_pairs(db) else (others, "strays DESC, ")
    return db.run(
        f"SELECT source_side, max(strays, coalesce((SELECT max(mends - breaks) FROM {_OPEN_OFFERS} "
        f"AND settles = contested.source_side), 0)) AS importance, {errors} AS errors, strays "
        f"FROM contested_sources AS contested CROSS JOIN templates USING (source_side) WHERE {_SERIOUS} "
        f"AND source_side NOT IN ({_SETTLED}) GROUP BY source_side HAVING count(*) > 1 {holds}"
        f"ORDER BY {first}importance DESC, errors DESC, {others} DESC, source_side LIMIT ? OFFSET ?",
        [*wanted, limit, offset],
    ).fetchall()


def offers(db: Database, source_side: str, limit: int) -> list[Offer]:
    """The open offers that would settle a source side's conflict, the best first."""
    rows = db.run(
        f"SELECT id, source_side || ' -> ' || target_side, origin, frequency, mends, breaks FROM {_OPEN_OFFERS} "
        "AND settles = ? ORDER BY breaks - mends, kind DESC, id LIMIT ?",
        [source_side, limit],
    )
    return [Offer(StoredTemplate(*row[:4]), *row[4:]) for row in rows]


def serious_rivals(db: Database, source_side: str) -> list[int]:
    rows = db.run(
        "SELECT id FROM templates JOIN contested_sources USING (source_side) WHERE source_side = ? "
        f"AND {_SERIOUS} ORDER BY +frequency DESC, id",
        [source_side],
    )
    return [row[0] for row in rows]
