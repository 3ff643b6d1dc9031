"""General vocabulary: what `calque background` gives a small project, and what it costs.

Arguments choose the tables: `corpora`, `applications`, `features`, `confidence` or `cost`.
"""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
from sacrebleu import sentence_chrf

from kb import KnowledgeBase, background_packages
from kb.analysis.lang import language_for
from kb.grammar import features
from kb.translate.translator import Translator

from .common import DATA, read_tsv, table, yardstick
from .next_release import scored
from .running import calque, folder
from .small_projects import HELD_OUT, Pairs, base_of, project

CORPORA = ("small-en-de", "small-en-ru", "small-en-zh", "weblate-en-de")
GROUPS = {
    "whole labels": (features.KNOWN_LABEL, features.AGREED_LABEL),
    "the form of address": (features.OTHER_ADDRESS,),
    "the project's own terms": (features.OTHER_WORDING, features.OTHER_PHRASING, features.AGAINST_OWN),
}


def corpus_base(corpus: str, background: bool = True) -> Path:
    """Learned with no `dev`, as a user would. One that is there already is used as it is."""
    path, languages = folder() / f"{corpus}-{'with' if background else 'alone'}.db", ("--target", corpus[-2:])
    if not path.exists():
        if background:
            calque("background", path, "--source", "en", *languages)
        calque("import", path, DATA / corpus / "train.tsv", "--source", "en", *languages)
    return path


def measured(path: Path, pairs: Pairs, language: str, without: Sequence[int] = ()) -> str:
    """BLEU, chrF and the share of drafts that need no edit. `without` are features whose weights are made 0."""
    sources, references = zip(*pairs, strict=True)
    usual = Translator.weights.func

    def weights(translator: Translator) -> object:
        (values := usual(translator))[list(without)] = 0
        return values

    with mock.patch.object(Translator.weights, "func", weights), KnowledgeBase(path, workers=1) as base:
        drafts = list(map(str, base.translate_many(sources, traced=False)))
    same = sum(draft == reference for draft, reference in zip(drafts, references, strict=True))
    return f"{scored(drafts, references, language_for(language))}, {same / len(drafts):.0%}"


def on_test(corpus: str, background: bool = True, without: Sequence[int] = ()) -> str:
    return measured(corpus_base(corpus, background), read_tsv(DATA / corpus / "test.tsv"), corpus[-2:], without)


def corpora() -> None:
    table(("", "Alone", "With the background"), [(each, on_test(each, False), on_test(each)) for each in CORPORA])


def applications() -> None:
    rows = []
    for name in HELD_OUT:
        old, new = project(name, "de")
        paths = (base_of(name, "de", folder(), background) for background in (False, True))
        rows.append((name, f"{len(old)}; {len(new)}", *(measured(path, new, "de") for path in paths)))
    table(("English to German", "Pairs; new strings", "Alone", "With the background"), rows)


def worth() -> None:
    rows = [(name, *(on_test(each, without=group) for each in CORPORA[:3])) for name, group in GROUPS.items()]
    table(("Without", *CORPORA[:3]), rows)


def confidence() -> None:
    """Of bases that are not tuned, on strings that its default weights were not fitted to."""
    cases = [(each, partial(corpus_base, each), read_tsv(DATA / each / "test.tsv")) for each in CORPORA[:3]]
    cases += [(name, partial(base_of, name, "de", folder()), project(name, "de").new) for name in HELD_OUT]
    rows = [(name, *(_calibration(base(each), pairs) for each in (False, True))) for name, base, pairs in cases]
    table(("Mean confidence; mean chrF; their correlation", "Alone", "With the background"), rows)


def _calibration(path: Path, pairs: Pairs) -> str:
    with KnowledgeBase(path) as base:
        drafts = list(base.translate_many([source for source, _ in pairs], traced=False))
    said = [draft.confidence for draft in drafts]
    found = [sentence_chrf(str(draft), [pair[1]]).score / 100 for draft, pair in zip(drafts, pairs, strict=True)]
    return f"{np.mean(said):.2f}; {np.mean(found):.2f}; {np.corrcoef(said, found)[0, 1]:.2f}"


def cost() -> None:
    """Of a further base, on a machine that has learned the language."""
    rows = []
    for corpus in CORPORA[:3]:
        corpus_base(corpus)
        path, languages = folder() / "further.db", ("--source", "en", "--target", corpus[-2:])
        path.unlink(missing_ok=True)
        importing = calque("import", path, DATA / corpus / "train.tsv", *languages).seconds
        adding = calque("background", path).seconds
        with KnowledgeBase(path) as base:
            pairs = base.info().background
        download = sum(each.megabytes for each in background_packages("en", corpus[-2:]))
        sizes = f"{download:.0f}", f"{path.stat().st_size / 1e6:.0f}"
        rows.append((corpus, f"{pairs:,}", *sizes, importing / yardstick(), adding / yardstick()))
    table(("", "Pairs", "Download, MB", "Base, MB", "`import`, E", "`background`, E"), rows)


TABLES = {"corpora": corpora, "applications": applications, "features": worth, "confidence": confidence, "cost": cost}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or TABLES:
        TABLES[chosen]()
