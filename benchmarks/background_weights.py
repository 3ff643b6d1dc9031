"""Fits the columns of `default_weights.tsv` for bases with packaged pairs, and prints them.

Each language is fitted to six small projects at once, on the strings that their bases do not hold. Russian and
Chinese have no column, as weights that were fitted so did little or no better.
"""

from pathlib import Path

import numpy as np

from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.grammar import features
from kb.grammar.default_weights import WITH_PACKAGES
from kb.grammar.rules.decoder_input import apply_constraints
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.table import builder
from kb.learn.tuning import expected_bleu
from kb.store import snapshots
from kb.store.database import Database
from kb.writing.sentences import LONGEST

from .morphology_weights import show
from .running import folder
from .small_projects import FITTED_ON, base_of, project

PULL = 2 / 2400


def pool_of(name: str, language: str, bases: Path) -> expected_bleu.Pool:
    db, analyser, target = (
        Database(base_of(name, language, bases)),
        Analyser(language_for("en"), "builtin"),
        language_for(language),
    )
    rulebook, pairs = Rulebook(db, analyser.language, target), project(name, language).new
    usable = [
        (apply_constraints(sentence, rulebook), reference)
        for sentence, (_, reference) in zip(analyser.analyse([source for source, _ in pairs]), pairs, strict=True)
        if 0 < len(sentence) <= LONGEST
    ]
    return expected_bleu.Pool(*zip(*usable, strict=True), builder.load(db, snapshots.current(db)))


def fit(language: str) -> np.ndarray:
    pools = [pool_of(name, language, folder()) for name in FITTED_ON]
    start = features.weight_vector({}, has_morphology=language_for(language).spaced)
    for pool in pools:
        pool.grow(start)
    return expected_bleu.ascend(pools, start, start, PULL)


def main() -> None:
    for language in WITH_PACKAGES:
        show(fit(language))


if __name__ == "__main__":
    main()
