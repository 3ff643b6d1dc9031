"""The target language model's counts."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..analysis.example import END, START
from .database import Database

ORDER = 6


def windows(sentences: Iterable[Sequence[str]]) -> Counter[str]:
    """Count each unit with the five before it. Every shorter n-gram's count follows from these."""
    counts: Counter[str] = Counter()
    for symbols in sentences:
        padded = (START, *symbols, END)
        counts.update(" ".join(padded[max(0, end - ORDER) : end]) for end in range(2, len(padded) + 1))
    return counts


def add(db: Database, sentences: Iterable[Sequence[str]]) -> None:
    db.many(
        "INSERT INTO ngrams VALUES (?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count",
        sorted(windows(sentences).items()),
    )


def remove(db: Database, sentences: Iterable[Sequence[str]]) -> None:
    counts = windows(sentences)
    db.many("UPDATE ngrams SET count = count - ? WHERE units = ?", ((n, text) for text, n in counts.items()))
    db.many("DELETE FROM ngrams WHERE units = ? AND count <= 0", ((text,) for text in counts))


def clear(db: Database) -> None:
    db.run("DELETE FROM ngrams")


def has_at_least(db: Database, count: int) -> bool:
    return db.value("SELECT 1 FROM ngrams LIMIT 1 OFFSET ?", [count - 1]) is not None


def read(db: Database) -> Iterator[tuple[str, int]]:
    return db.run("SELECT units, count FROM ngrams")
