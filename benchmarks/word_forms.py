"""The next-release job with no model: what each model of morphology is worth, and what `--background` pairs add.

A model is taken away by its weights, and the rest are not tuned again.
"""

import argparse
import contextlib
import shutil
from collections.abc import Mapping
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.grammar import features as f
from kb.learn.learner import Learner
from kb.learn.metrics import score
from kb.store.database import Database
from kb.translate.jobs import Request
from kb.translate.translator import Translator

from .common import DATA, read_tsv, table
from .running import learn

LANGUAGES = ("de", "fr", "es", "ru")
NEVER = -100.0
WITHOUT: dict[str, Mapping[int, float]] = {
    "nothing": {},
    "word forms": {f.AGREEMENT: 0, f.INFLECTED: NEVER},
    "word order and connectors": {f.INVERSION: 0, f.WORD_ORDER: 0, f.CONNECTED: NEVER},
    "stems: dropped and borrowed words": dict.fromkeys(
        (f.STEM_FORWARD, f.STEM_BACKWARD, f.DROPPED, f.BORROWED, f.SAID_TWICE), 0
    ),
    "compounds and their parts": dict.fromkeys((f.COMPOUND, f.PART_ALONE), NEVER),
}


def ablations(base: Path, code: str, part: str) -> list[tuple[float, float]]:
    """BLEU and chrF for each row of `WITHOUT`."""
    db, language = Database(base), language_for(code)
    translator = Translator(db, Analyser(language_for("en"), "builtin"), language)
    translator.refresh()
    sources, references = zip(*read_tsv(DATA / f"weblate-en-{code}" / f"{part}.tsv"), strict=True)
    tuned, found = translator.weights, []
    for changes in WITHOUT.values():
        translator.weights = tuned.copy()
        translator.weights[list(changes)] = list(changes.values())
        drafts = [each.translation for each in translator.translate(sources, Request(traced=False))]
        result = score(drafts, references, language)
        found.append((result.bleu, result.chrf))
    db.close()
    return found


def with_other_pairs(alone: Path, code: str, part: str, background: bool) -> str:
    """The scores once LibreOffice's pairs are added. Mixed in, they keep the weights that Weblate's were tuned to."""
    tuning = contextlib.nullcontext() if background else patch.object(Learner, "tune", return_value=False)
    with KnowledgeBase(shutil.copy(alone, alone.with_name("with-other-pairs.db"))) as base, tuning:
        base.import_files(DATA / f"libreoffice-en-{code}" / "train.tsv", background=background, workers=1)
        found = base.evaluate(DATA / f"weblate-en-{code}" / f"{part}.tsv")
    return f"{found.bleu:.1f} / {found.chrf:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    parser.add_argument("--background", action="store_true")
    options = parser.parse_args()
    if options.background:
        base, _ = learn("de", DATA / "weblate-en-de" / "train.tsv", "--source", "en", "--target", "de")
        table(
            ("Mixed in", "As background"),
            [[with_other_pairs(base, "de", options.part, each) for each in (False, True)]],
        )
        return
    columns = []
    for code in LANGUAGES:
        base, _ = learn(code, DATA / f"weblate-en-{code}" / "train.tsv", "--source", "en", "--target", code)
        columns.append(ablations(base, code, options.part))
    rows = [[*row, tuple(map(fmean, zip(*row, strict=True)))] for row in zip(*columns, strict=True)]
    cells = ([f"{bleu:.1f} / {chrf:.1f}" for bleu, chrf in row] for row in rows)
    table(("Without", *LANGUAGES, "Mean"), [(name, *row) for name, row in zip(WITHOUT, cells, strict=True)])


if __name__ == "__main__":
    main()
