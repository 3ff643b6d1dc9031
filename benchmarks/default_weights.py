"""Fits the weights of `confidence.py` and the column `plain` of `default_weights.tsv`, and prints them.

One set must serve a few hundred pairs and be a good start for many, so it is fitted to bases of several sizes
at once. Every pair comes from Tatoeba's `train`, and none that it is fitted on is in its base.
`sense_length`, `sense_weight` and `repeats` ship nearer to 0 than this prints, as chosen on `dev`.
"""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.grammar import features
from kb.grammar.rules.decoder_input import apply_constraints
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.table import builder
from kb.learn.tuning import expected_bleu
from kb.store import examples
from kb.store.database import Database
from kb.writing.sentences import LONGEST

from .common import DATA, read_tsv, table, write_lines, write_tsv

SENTENCES = 4000
ROUNDS = 3
SHRINK = 0.75


def make_bases(folder: Path, pairs: list[tuple[str, str]]) -> list[Path]:
    half = len(pairs) // 2
    texts = {
        "source_text": write_lines(folder / "en.txt", [source for source, _ in pairs[:half]]),
        "target_text": write_lines(folder / "zh.txt", [target for _, target in pairs[half:]]),
    }
    paths = []
    for name, size, extras in (("all", len(pairs), {}), ("1400", 1400, {}), ("500", 500, {}), ("text", 500, texts)):
        paths.append(folder / f"{name}.db")
        if not paths[-1].exists():
            with KnowledgeBase(paths[-1]) as base:
                base.import_files(write_tsv(folder / "pairs.tsv", pairs[:size]), **extras)
    return paths


def fit(folder: Path) -> None:
    pairs = read_tsv(DATA / "tatoeba-en-zh" / "train.tsv")
    held_out = dict(pairs[5 :: len(pairs) // SENTENCES])
    analyser, chinese = Analyser(language_for("en"), "builtin"), language_for("zh")
    sentences = [each for each in analyser.analyse(list(held_out)) if len(each) <= LONGEST]
    pools, references = [], []
    for number, path in enumerate(make_bases(folder, [pair for pair in pairs if pair[0] not in held_out])):
        db = Database(path)
        rulebook = Rulebook(db, analyser.language, chinese)
        own = sentences[number - 1 :: 3] if number else sentences
        references.append([held_out[each.text] for each in own])
        index = builder.build(db, examples.last_id(db))
        pools.append(expected_bleu.Pool([apply_constraints(each, rulebook) for each in own], references[-1], index))
    weights = start = features.weight_vector({})
    for _ in range(ROUNDS):
        for pool in pools:
            pool.grow(weights)
        # The large base counts for as much as the small ones together.
        weights = expected_bleu.ascend(
            [pools[0], pools[0], *pools], weights, start, expected_bleu.L2_PENALTY / len(sentences)
        )
    # Climbing inflates all the weights that are free, which would weaken the fixed ones and narrow the beam.
    weights = np.where(weights == start, start, SHRINK * weights)
    rankings = itertools.chain.from_iterable(pool.growing(weights) for pool in pools)
    words, whole = expected_bleu.calibrate(rankings, list(itertools.chain(*references)))
    ranking = dict(zip((feature.name for feature in features.FEATURES), weights.tolist(), strict=True))
    for name, values in (("Ranking", ranking), ("Word confidence", words), ("Sentence confidence", whole)):
        table((name, "Weight"), values.items())


def main() -> None:
    """An argument names a folder to keep the bases in."""
    with tempfile.TemporaryDirectory() as folder:
        fit(Path(sys.argv[1] if sys.argv[1:] else folder))


if __name__ == "__main__":
    main()
