"""The words of the user's own pairs, read in bulk."""

from typing import NamedTuple

from .database import Database


class PairWords(NamedTuple):
    """Each side's words are parted by spaces."""

    id: int
    lemmas: str
    symbols: str
    origin: str


def read(db: Database) -> list[PairWords]:
    """A correction takes the place of the other pairs for its sentence."""
    rows = db.run(
        "SELECT id, lemmas, symbols, origin FROM sentence_pairs WHERE NOT background AND (origin = 'taught' OR "
        "source NOT IN (SELECT source FROM sentence_pairs WHERE origin = 'taught')) ORDER BY id"
    )
    return [PairWords(*row) for row in rows]


def links_of(db: Database, lemma: str) -> dict[str, int]:
    """How often the examples link a source lemma to each target word."""
    return dict(db.run("SELECT target, count FROM word_links WHERE source = ?", [lemma]))
