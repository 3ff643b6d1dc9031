"""Names the state of the examples and n-grams, so that what is compiled from them can be cached.

A snapshot covers the examples up to some id. Later ones are read on top of it, so adding a few needs no new one.
"""

import hashlib
import re
from typing import NamedTuple

from . import examples, packaged
from .database import Database

LONGEST_TAIL = 2000


class Snapshot(NamedTuple):
    digest: str
    last_example: int


def current(db: Database) -> Snapshot:
    digest, _, last = (db.setting("snapshot") or "").partition(" ")
    return (
        Snapshot(digest, int(last))
        if re.fullmatch(r"[0-9a-f]{32} [0-9]{1,15}", f"{digest} {last}")
        else Snapshot("", 0)
    )


def take(db: Database, through: int | None = None) -> None:
    """Take a new snapshot. Call this after changing an example that the last one covers, or the target text."""
    last = examples.last_id(db) if through is None else through
    db.set("snapshot", f"{digest_of(db, last)} {last}")


def digest_of(db: Database, last: int) -> str:
    """A hash of all that the index of the examples up to an id is compiled from."""
    digest = hashlib.blake2b(digest_size=16)
    for cursor in (
        db.run(
            "SELECT id, origin, forms, lemmas, tags, phrases, symbols, links, inner_units, background "
            f"FROM sentence_pairs WHERE id <= ? AND background != {examples.PACKAGED}",
            [last],
        ),
        db.run("SELECT symbols FROM texts WHERE side = 'target'"),
    ):
        while rows := cursor.fetchmany(1000):
            digest.update(repr(rows).encode("utf-8", "replace"))
    if found := packaged.numbered(db):
        digest.update(repr((packaged.digest(db), found)).encode())
    return digest.hexdigest()


def refresh(db: Database, changed: int | None = None) -> None:
    """Take a new snapshot if the tail has grown long, or if the example `changed` is not in it."""
    last = current(db).last_example
    if examples.last_id(db) - last > LONGEST_TAIL:
        take(db)
    elif changed is not None and changed <= last:
        take(db, min(last, examples.last_id(db)))
