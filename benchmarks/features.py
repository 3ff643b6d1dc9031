"""What each group of features is worth: the score lost on `dev` when the rest are tuned without it.

Weights that were fitted to one half of `dev` translate the other half.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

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

_NEVER = -1000
_SOURCES = {
    "dictionary": [features.FROM_DICTIONARY],
    "built from parts": [features.COMPOUND, features.PART_ALONE],
}
"""These mark rules, which are taken away themselves."""
_NEEDED = ("length", "left untranslated")


def losses(path: Path) -> dict[str, str]:
    db = Database(path)
    language = language_for(db.setting("target") or "")
    translator = Translator(db, Analyser(language_for("en"), "builtin"), language)
    translator.refresh()
    sources, references = zip(*read_tsv(DATA / path.stem / "dev.tsv"), strict=True)
    sentences, has_morphology = translator.analyser.analyse(sources), translator.index.morphology is not None
    pool = expected_bleu.Pool(
        [apply_constraints(each, translator.rulebook) for each in sentences], references, translator.index
    )
    defaults = features.weight_vector({}, has_morphology)
    pool.grow(defaults)
    pool.grow(translator.weights)

    def scores(without: Sequence[int], weight: float) -> np.ndarray:
        start, texts = defaults.copy(), [""] * len(sentences)
        start[list(without)] = weight
        for half in (0, 1):
            pull = expected_bleu.STRICT_L2_PENALTY / len(sentences)
            translator.weights = expected_bleu.ascend([pool.half(1 - half)], start, start, pull, without)
            texts[half::2] = [
                each.translation for each in translator.translate(sentences[half::2], Request(remembers=False))
            ]
        found = score(texts, references, language)
        return np.array([found.bleu, found.chrf])

    whole, used = scores((), 0), pool.used_features()
    found = {"Nothing: the score": "{:.1f} / {:.1f}".format(*whole)}
    for group in dict.fromkeys([*(each.meaning for each in features.FEATURES), *_SOURCES]):
        members = _SOURCES.get(group) or [at for at, each in enumerate(features.FEATURES) if each.meaning == group]
        if group not in _NEEDED and used[members].any():
            found[group] = "{:.1f} / {:.1f}".format(*whole - scores(members, _NEVER * (group in _SOURCES)))
            print(path.stem, group, found[group], file=sys.stderr)
    db.close()
    return found


def main() -> None:
    found = {Path(path).stem: losses(Path(path)) for path in sys.argv[1:]}
    groups = dict.fromkeys(group for each in found.values() for group in each)
    table(("Without", *found), [(group, *(each.get(group, "") for each in found.values())) for group in groups])


if __name__ == "__main__":
    main()
