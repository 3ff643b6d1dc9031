"""The background pairs that come from packages, as a whole.

They are linked once a machine and copied into each base. Learning a base afresh leaves them alone, so their counts of
links and of conventions are kept under names of their own, and their n-grams are counted only in the index.
"""

import hashlib
import json

from . import conventions, edits, lexicon
from .database import Database
from .examples import PACKAGED

_THEIRS = f"FROM sentence_pairs WHERE background = {PACKAGED}"
_ORIGIN, _PROPER_WORDS = "background", "background_proper_words"


def is_present(db: Database) -> bool:
    return db.value(f"SELECT 1 {_THEIRS} LIMIT 1") is not None


def counts(db: Database) -> dict[str, int]:
    """How many pairs each package gave, by its name and version."""
    return dict(db.run(f"SELECT file, count(*) {_THEIRS} GROUP BY file"))


def origin(db: Database) -> str | None:
    """The name of the cached base that they were copied from."""
    return db.setting(_ORIGIN)


def proper_words(db: Database) -> str:
    """The words of their translations that keep a capital, with spaces between."""
    return db.setting(_PROPER_WORDS) or ""


def numbered(db: Database) -> list[tuple[int, int]]:
    """The id of each, with a number from `PACKAGED` up for its package."""
    numbers: dict[str, int] = {}
    rows = db.run(f"SELECT id, file {_THEIRS} ORDER BY id")
    return [(example_id, numbers.setdefault(file, PACKAGED + len(numbers))) for example_id, file in rows]


def digest(db: Database) -> str:
    """A hash of all that their index is compiled from. It is the same in every base that has the same pairs."""
    found = hashlib.blake2b(json.dumps([db.setting("source"), db.setting("target")]).encode(), digest_size=16)
    columns = " || char(9) || ".join(
        ("coalesce(file, '')", "forms", "lemmas", "tags", "phrases", "symbols", "links", "inner_units")
    )
    cursor = db.run(f"SELECT CAST({columns} AS BLOB) {_THEIRS} ORDER BY id")
    while rows := cursor.fetchmany(1000):
        found.update(b"".join([text + b"\n" for (text,) in rows]))
    return found.hexdigest()


def copy(learned: Database, db: Database) -> None:
    """Give a base the pairs of a cached one, in place of any that it has from packages."""
    remove(db)
    pairs = learned.run("SELECT * FROM sentence_pairs ORDER BY id")
    columns, offset = [name for name, *_ in pairs.description], edits.next_id(db, "sentence_pairs") - 1
    db.many(
        f"INSERT INTO sentence_pairs ({', '.join(columns)}) VALUES ({offset} + {', '.join('?' * len(columns))})", pairs
    )
    db.many(
        "INSERT INTO word_links VALUES (?, ?, ?)",
        learned.run("SELECT ? || source, target, count FROM word_links", [lexicon.PACKAGED]),
    )
    db.many(
        "INSERT INTO conventions VALUES (?, ?, ?, ?)",
        learned.run("SELECT topic || ?, context, choice, count FROM conventions", [conventions.PACKAGED]),
    )
    db.set(_ORIGIN, learned.path.stem)
    db.set(_PROPER_WORDS, learned.setting("proper_words") or "")


def remove(db: Database) -> None:
    db.run(f"DELETE {_THEIRS}")
    db.run("DELETE FROM word_links WHERE source GLOB ?", [f"{lexicon.PACKAGED}*"])
    db.run("DELETE FROM conventions WHERE topic GLOB ?", [f"*{conventions.PACKAGED}"])
    db.run("DELETE FROM settings WHERE name IN (?, ?)", [_ORIGIN, _PROPER_WORDS])
