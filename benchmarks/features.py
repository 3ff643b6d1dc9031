"""What each group of features is worth on Tatoeba: the BLEU lost when the rest are tuned without it."""

import numpy as np

from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.grammar import features
from kb.grammar.rules.decoder_input import apply_constraints
from kb.learn.metrics import score
from kb.learn.tuning import expected_bleu
from kb.store.database import Database
from kb.translate.jobs import Request
from kb.translate.translator import Translator

from .common import DATA, read_tsv, table
from .running import corpus_base

CORPUS = "tatoeba-en-zh"
GROUPS = (
    "fluency",
    "similar examples",
    "same neighbours",
    "expected in such a sentence",
    "word for word",
    "usual translation",
    "fits the parse",
    "same word forms",
    "times seen",
    "shape of the template",
)


def main() -> None:
    db, chinese = Database(corpus_base(CORPUS)), language_for("zh")
    translator = Translator(db, Analyser(language_for("en"), "builtin"), chinese)
    translator.refresh()
    dev, test = (read_tsv(DATA / CORPUS / f"{part}.tsv") for part in ("dev", "test"))
    decoder_inputs = [
        apply_constraints(each, translator.rulebook)
        for each in translator.analyser.analyse([source for source, _ in dev])
    ]
    tuned = translator.weights

    def bleu(weights: np.ndarray) -> float:
        translator.weights = weights
        results = translator.translate([source for source, _ in test], Request())
        return score([each.translation for each in results], [target for _, target in test], chinese).bleu

    whole, rows = bleu(tuned), []
    for group in GROUPS:
        without = [number for number, feature in enumerate(features.FEATURES) if feature.meaning == group]
        pool, start = expected_bleu.Pool(decoder_inputs, [target for _, target in dev], translator.index), tuned.copy()
        pool.grow(tuned)
        start[without] = 0
        weights = start
        for _ in range(2):
            pool.grow(weights)
            weights = expected_bleu.ascend([pool], weights, start, expected_bleu.L2_PENALTY / len(dev), without)
        rows.append((group, whole - bleu(weights)))
    translator.rulebook.senses = lambda _: ()
    rows.append(("dictionary, not tuned again", whole - bleu(tuned)))
    table(("Without", f"BLEU lost, of {whole:.1f}"), sorted(rows, key=lambda row: -row[1]))
    db.close()


if __name__ == "__main__":
    main()
