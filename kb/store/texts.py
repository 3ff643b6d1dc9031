"""Text in one language."""

from collections.abc import Iterator

from .database import Database


def target_symbols(db: Database) -> Iterator[list[str]]:
    return (row[0].split() for row in db.run("SELECT symbols FROM texts WHERE side = 'target'"))
