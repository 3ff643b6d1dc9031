"""What screens list, filtered, sorted and grouped by SQLite."""

import json
from collections.abc import Collection
from typing import NamedTuple

from .database import Database
from .examples import containing
from .lexicon import PACKAGED
from .templates import STARTER, TAUGHT, WRITTEN, StoredTemplate, select

_OWN = f"('{WRITTEN}', '{TAUGHT}', '{STARTER}')"
_PATTERN = (
    "(+kind = 'structure' AND target_side GLOB '*T(*T(*' AND source_side GLOB '*[WL]=[^!-@]*' "
    """AND trim(target_side, 'T()+0123456789 ".,:;?!。，、：；？！') != '')"""
)
"""Two slots, and on each side a word that is no sign. Such a template shows best what a template does."""

# Each sort is some tiers, one after another: a test and an order. {frequency} may or may not use its index.
_OWN_FIRST = (f"origin IN {_OWN}", "edit_id DESC, id")
_COMMONEST = "{frequency} DESC, id"
SORTS = {
    "own": [_OWN_FIRST, (f"+origin NOT IN {_OWN}", _COMMONEST)],
    "patterns": [
        _OWN_FIRST,
        (f"+origin NOT IN {_OWN} AND {_PATTERN}", _COMMONEST),
        (f"+origin NOT IN {_OWN} AND NOT {_PATTERN}", _COMMONEST),
    ],
    "frequency": [("1", _COMMONEST)],
    "tag": [("kind = 'structure'", "head, +frequency DESC, id"), ("kind = 'word'", "head, +frequency DESC, id")],
    "word": [
        ("kind = 'word' AND head >= 'A'", "head, +frequency DESC, id"),
        ("kind = 'word' AND head < 'A'", "head, +frequency DESC, id"),
        ("kind = 'structure'", "head, +frequency DESC, id"),
    ],
}


class TemplateFilter(NamedTuple):
    """`text` is words that the notation must hold."""

    text: str = ""
    tag: str | None = None
    word: str | None = None
    origin: str | None = None


class TemplateGroup(NamedTuple):
    """The templates of one tag or word: how many they are, and the sum of their frequencies."""

    name: str
    templates: int
    frequency: int


def listed(
    db: Database, wanted: TemplateFilter, sort: str = "own", limit: int = -1, offset: int = 0
) -> list[StoredTemplate]:
    tests, values = _tests(wanted)
    # If few rows may pass, reading the table in order beats hopping through it by frequency.
    frequency = "+frequency" if tests else "frequency"
    found: list[StoredTemplate] = []
    for tier, order in SORTS[sort]:
        if len(found) == limit:
            break
        where = f"WHERE {' AND '.join([*tests, tier])}"
        clause = f"{where} ORDER BY {order.format(frequency=frequency)} LIMIT ? OFFSET ?"
        page = select(db, clause, [*values, limit - len(found) if limit >= 0 else -1, offset])
        found += page
        offset = 0 if page or not offset else offset - db.value(f"SELECT count(*) FROM templates {where}", values)
    return found


def grouped(db: Database, wanted: TemplateFilter, kind: str, limit: int = -1, offset: int = 0) -> list[TemplateGroup]:
    """The most used first, but signs after words."""
    tests, values = _tests(wanted)
    rows = db.run(
        f"SELECT head, count(*), sum(frequency) FROM templates WHERE {' AND '.join([*tests, '+kind = ?'])} "
        "GROUP BY +head ORDER BY head < 'A', 3 DESC, head LIMIT ? OFFSET ?",
        [*values, kind, limit, offset],
    )
    return [TemplateGroup(*row) for row in rows]


def linked_lemmas(db: Database) -> list[str]:
    rows = db.run("SELECT source FROM word_links GROUP BY source ORDER BY sum(count) DESC")
    return [source for (source,) in rows if not source.startswith(PACKAGED)]


def pairs_with_targets(db: Database, targets: Collection[str]) -> set[tuple[str, str]]:
    sql = "SELECT source, target FROM sentence_pairs WHERE target IN (SELECT value FROM json_each(?))"
    return set(db.run(sql, [json.dumps(list(targets))])) if targets else set()


def _tests(wanted: TemplateFilter) -> tuple[list[str], list[str]]:
    tests, values = [], []
    for piece in wanted.text.split():
        if piece not in "->":
            tests.append("(source_side LIKE ? ESCAPE '\\' OR target_side LIKE ? ESCAPE '\\')")
            values += [containing(piece)] * 2
    for kind, head in (("structure", wanted.tag), ("word", wanted.word)):
        if head is not None:
            tests.append(f"kind = '{kind}' AND head = ?")
            values.append(head)
    if wanted.origin == "disabled":
        tests.append("disabled")
    elif wanted.origin is not None:
        tests.append("+origin = ?")
        values.append(wanted.origin)
    return tests, values
