"""Text in one language, and which of its words occur together."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from ..analysis.sentence import Sentence
from .database import Database

WINDOW = 5
ALONE = ""


def add(db: Database, side: str, sentences: Sequence[Sentence], symbols: Iterable[Sequence[str]]) -> None:
    """Each sentence has its symbols, if it is in the target language."""
    rows = ((side, sentence.text, " ".join(own) or None) for sentence, own in zip(sentences, symbols, strict=True))
    db.many("INSERT INTO texts VALUES (NULL, ?, ?, ?)", rows)
    counts: Counter[tuple[str, str]] = Counter()
    for sentence in sentences:
        words = [lemma for at, lemma in enumerate(sentence.lemmas) if is_word(sentence, at)]
        counts[ALONE, ALONE] += len(words)
        for at, word in enumerate(words):
            counts.update([(word, other) for other in (ALONE, *words[at + 1 : at + 1 + WINDOW])])
    db.many(
        "INSERT INTO associations VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count",
        ((side, *words, count) for words, count in sorted(counts.items())),
    )


def is_word(sentence: Sentence, position: int) -> bool:
    return sentence.lemmas[position][0].isalpha() and not sentence.is_placeholder(position)


def together(db: Database, side: str, words: Collection[str]) -> dict[tuple[str, str], int]:
    """The counts among these words, and of each `ALONE`."""
    among = "IN (SELECT value FROM json_each(?2))"
    rows = db.run(
        f"SELECT first, second, count FROM associations WHERE side = ?1 AND first {among} AND second {among}",
        [side, json.dumps([ALONE, *words])],
    )
    return {(first, second): count for first, second, count in rows}


def has_any(db: Database) -> bool:
    return db.value("SELECT 1 FROM texts LIMIT 1") is not None


def read(db: Database, side: str) -> list[str]:
    return [row[0] for row in db.run("SELECT text FROM texts WHERE side = ? ORDER BY id", [side])]


def target_symbols(db: Database) -> Iterator[list[str]]:
    return (row[0].split() for row in db.run("SELECT symbols FROM texts WHERE symbols IS NOT NULL"))
