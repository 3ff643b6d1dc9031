"""What the decision lists and the offers are worth: right words on model-written sentences, and BLEU.

    python -m benchmarks.selection [test|dev]

Each sentence of `data/selection-*.tsv` has a verb, adjective or measure word that depends on a noun with which
Tatoeba's `train` seldom shows it. It is right if its translation holds an acceptable word and no wrong one.
"""

import contextlib
import re
import shutil
import sqlite3
import sys
from collections import Counter
from pathlib import Path

from kb import KnowledgeBase

from .common import DATA, table
from .running import corpus_base, folder, scores

SENTENCES = Path(__file__).parent / "data"
CORPORA = ("tatoeba-en-zh", "weblate-en-de")
ACCEPTED = 10


def right_words(path: Path, part: str) -> str:
    lines = (SENTENCES / f"selection-{part}.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines[1:]]
    with KnowledgeBase(path) as base:
        drafts = [each.translation for each in base.translate_many([row[1] for row in rows])]
    right = Counter(
        kind
        for (kind, *_, acceptable, wrong), draft in zip(rows, drafts, strict=True)
        if re.search(acceptable, draft) and not re.search(wrong, draft)
    )
    kinds = ", ".join(f"{kind} {right[kind]} of {count}" for kind, count in Counter(row[0] for row in rows).items())
    return f"{right.total()} of {len(rows)} ({kinds})"


def words_given(path: Path, corpus: str, part: str) -> str:
    """The share of the output that rows of the lists wrote themselves."""
    lines = (DATA / corpus / f"{part}.tsv").read_text(encoding="utf-8").splitlines()
    with KnowledgeBase(path) as base:
        words = [word for each in base.translate_many([line.split("\t")[0] for line in lines]) for word in each.words]
    given = sum(word.step.template is not None and word.step.template.origin == "refined" for word in words)
    return f"{given / len(words):.1%}"


def without_lists(path: Path) -> Path:
    copy = Path(shutil.copy(path, folder() / "without-lists.db"))
    with contextlib.closing(sqlite3.connect(copy)) as connection, connection:
        connection.execute("UPDATE templates SET disabled = 1 WHERE origin = 'refined'")
    return copy


def with_offers(path: Path) -> Path:
    copy = Path(shutil.copy(path, folder() / "with-offers.db"))
    with KnowledgeBase(copy) as base:
        for offer in [offer for conflict in base.conflicts() for offer in conflict.offers][:ACCEPTED]:
            base.prefer_template(offer.template.id)
    return copy


def main(part: str = "test") -> None:
    path = corpus_base(CORPORA[0])
    bases = {"With the lists": path, "Without": without_lists(path)}
    table(("", "Right"), [(name, right_words(each, part)) for name, each in bases.items()])
    rows = []
    for corpus in CORPORA:
        path, pairs = corpus_base(corpus), DATA / corpus / f"{part}.tsv"
        found = [scores(each, pairs) for each in (path, without_lists(path), with_offers(path))]
        rows.append((corpus, words_given(path, corpus, part), *found))
    table(("Corpus", "Words given", "With the lists", "Without", f"{ACCEPTED} offers accepted"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
