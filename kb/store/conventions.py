"""How the examples are written: for each topic and context, how often translators made each choice."""

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .database import Database

BACKGROUND = ", in background pairs"
"""Ends the topic of what other products' pairs show, which counts only where the user's own are silent."""
PACKAGED = " of packages"
"""Follows that where the pairs are packaged ones, which are not counted again when a base is learned afresh."""
_DEFAULT_WEIGHT = 0.5
"""What the default counts for, in examples: one example overrules it."""
_WIDER_WEIGHT = 1.2
"""What a wider context counts for: it takes two examples to overrule one that is nearly unanimous."""


class Observation(NamedTuple):
    topic: str
    context: str
    choice: str


class Conventions:
    """Reads the counts that it is asked for, and remembers them. Make a new one when the base changes."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._counts = functools.lru_cache(1 << 16)(self._read)

    def counts(self, topic: str, context: str) -> Counter[str]:
        return self._counts(topic, context) or self._counts(topic + BACKGROUND, context)

    def choose(self, topic: str, contexts: Sequence[str], default: str, weight: float = _DEFAULT_WEIGHT) -> str:
        """The likeliest choice. Each context is narrower than the one before, and backs off to it.

        `weight` is what the default counts for, in examples.
        """
        shares = {default: 1.0}
        if not any(self._counts(topic, context) for context in contexts):
            topic += BACKGROUND
        for context in contexts:
            if counts := self._counts(topic, context):
                total = counts.total() + weight
                shares = {each: (counts[each] + weight * shares.get(each, 0)) / total for each in (*shares, *counts)}
                weight = _WIDER_WEIGHT
        return max(shares, key=shares.__getitem__)

    def _read(self, topic: str, context: str) -> Counter[str]:
        rows = self._db.run(
            "SELECT CAST(choice AS TEXT), CAST(total(count) AS INTEGER) FROM conventions "
            "WHERE topic IN (?, ?) AND context = ? GROUP BY choice",
            [topic, topic + PACKAGED, context.encode("utf-8", "replace").decode()],
        )
        return Counter({choice: count for choice, count in rows if count > 0})


def add(db: Database, counts: Mapping[Observation, int]) -> None:
    db.many(
        "INSERT INTO conventions VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count",
        ((*seen, count) for seen, count in sorted(counts.items())),
    )


def remove(db: Database, counts: Mapping[Observation, int]) -> None:
    add(db, {seen: -count for seen, count in counts.items()})
    db.many("DELETE FROM conventions WHERE topic = ? AND context = ? AND choice = ? AND count <= 0", counts)


def clear(db: Database) -> None:
    db.run("DELETE FROM conventions WHERE topic NOT GLOB ?", [f"*{PACKAGED}"])


def own_patterns(db: Database) -> dict[str, int]:
    """The user's patterns for placeholders, with the id of each."""
    return dict(db.run("SELECT CAST(pattern AS TEXT), id FROM placeholder_patterns ORDER BY id"))
