"""The tuned weights of the ranking and of the confidence."""

from collections.abc import Mapping

from .database import Database

MODELS = ("ranking", "word_confidence", "sentence_confidence")


def read(db: Database, model: str) -> dict[str, float]:
    return dict(db.run("SELECT feature, weight FROM weights WHERE model = ?", [model]))


def save(db: Database, model: str, weights: Mapping[str, float]) -> None:
    db.run("DELETE FROM weights WHERE model = ?", [model])
    db.many("INSERT INTO weights VALUES (?, ?, ?)", [(model, name, round(w, 4)) for name, w in weights.items()])
