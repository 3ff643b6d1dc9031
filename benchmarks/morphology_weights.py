"""Fits the column `morphology` of `default_weights.tsv`, and prints it.

One set is fitted to four languages at once, on fifths of Weblate's `train` that their indexes do not hold. None is
the fifth that a base tunes itself on, so a base's own tuning still has something new to go by.
"""

import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.grammar import features
from kb.grammar.rules.decoder_input import apply_constraints
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.table import builder
from kb.learn.selection import lists_without
from kb.learn.tuning import expected_bleu
from kb.store import examples
from kb.store.database import Database
from kb.writing.sentences import LONGEST

from .common import DATA, table
from .running import learn

LANGUAGES = ("de", "fr", "es", "ru")
FIFTHS = (1, 2, 3)
ROUNDS = 2
PULL = 0.5 / 2400


def pool_of(path: Path, fifth: int) -> expected_bleu.Pool:
    db, analyser = Database(path), Analyser(language_for("en"), "builtin")
    target = language_for(db.setting("target"))
    aside = [pair for pair in examples.pairs(db) if 5 * zlib.crc32(pair.source.lower().encode()) >> 32 == fifth]
    ids, rulebook = {pair.id for pair in aside}, Rulebook(db, analyser.language, target)
    with db.writing(), lists_without(db, analyser.language, target, ids):
        usable = [
            (apply_constraints(sentence, rulebook), pair.target)
            for sentence, pair in zip(analyser.analyse([pair.source for pair in aside]), aside, strict=True)
            if 0 < len(sentence) <= LONGEST
        ]
    return expected_bleu.Pool(*zip(*usable, strict=True), builder.build(db, examples.last_id(db), ids))


def fit(bases: Iterable[Path]) -> np.ndarray:
    pools = [pool_of(path, fifth) for path in bases for fifth in FIFTHS]
    weights = start = features.weight_vector({}, has_morphology=True)
    for _ in range(ROUNDS):
        for pool in pools:
            pool.grow(weights)
        weights = expected_bleu.ascend(pools, weights, start, PULL)
    return (start + weights) / 2  # which does better on `dev` than either


def show(weights: np.ndarray) -> None:
    table(("Feature", "Weight"), zip((each.name for each in features.FEATURES), weights.tolist(), strict=True))


def main() -> None:
    files = ((code, DATA / f"weblate-en-{code}" / "train.tsv") for code in LANGUAGES)
    show(fit(learn(f"weblate-{code}", file, "--source", "en", "--target", code)[0] for code, file in files))


if __name__ == "__main__":
    main()
