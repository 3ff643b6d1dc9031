"""Text in one language."""

from collections.abc import Iterable, Iterator, Sequence

from ..analysis.sentence import Sentence
from .database import Database


def add(db: Database, side: str, sentences: Iterable[tuple[Sentence, Sequence[str]]]) -> None:
    """Each sentence comes with its symbols, if it is in the target language."""
    db.many(
        "INSERT INTO texts VALUES (NULL, ?, ?, ?, ?)",
        (
            (side, sentence.text, " ".join(sentence.lemmas), " ".join(symbols) or None)
            for sentence, symbols in sentences
        ),
    )


def read(db: Database, side: str) -> list[str]:
    return [row[0] for row in db.run("SELECT text FROM texts WHERE side = ? ORDER BY id", [side])]


def target_symbols(db: Database) -> Iterator[list[str]]:
    return (row[0].split() for row in db.run("SELECT symbols FROM texts WHERE symbols IS NOT NULL"))
