"""Fits the column `table` of `default_weights.tsv`, on Tatoeba's `dev` and a base that has only its table."""

import tempfile
from pathlib import Path

from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.grammar import features
from kb.grammar.rules.decoder_input import apply_constraints
from kb.learn.tuning import expected_bleu
from kb.store.database import Database
from kb.translate.translator import Translator

from .common import read_tsv, table
from .running import corpus_base
from .table import CORPUS, standing_alone

ROUNDS = 4
L2_PENALTY = 0.2


def main() -> None:
    sources, references = zip(*read_tsv(CORPUS / "dev.tsv"), strict=True)
    with tempfile.TemporaryDirectory() as folder:
        db = Database(standing_alone(corpus_base(CORPUS.name), Path(folder)))
        translator = Translator(db, Analyser(language_for("en"), "builtin"), language_for("zh"))
        translator.refresh()
        inputs = [apply_constraints(each, translator.rulebook) for each in translator.analyser.analyse(sources)]
        pool = expected_bleu.Pool(inputs, references, translator.index)
        weights = start = features.weight_vector({})
        for _ in range(ROUNDS):
            pool.grow(weights)
            weights = expected_bleu.ascend([pool], weights, start, L2_PENALTY / len(inputs))
        db.close()
    table(("Feature", "Weight"), zip((each.name for each in features.FEATURES), weights.tolist(), strict=True))


if __name__ == "__main__":
    main()
