"""What the aligner's special cases are worth: `dev` scores of untuned bases that were linked without each."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from kb import KnowledgeBase, ReadOptions
from kb.learn.learner import Learner

from .common import DATA, table
from .running import folder

CASES = {
    "verbs that their objects took": ("tatoeba-en-zh", "kb.align.words._with_verbs", lambda _, links, *__: links),
    "dictionary entries of several words": ("tatoeba-en-zh", "kb.align.words.LONGEST_ENTRY", 1),
    "splitting compounds": ("weblate-en-de", "kb.align.words.Splitter", lambda _: _WholeWords),
    "likeness of spelling": ("weblate-en-es", "kb.align.words.RARE", 0),
}


class _WholeWords:
    @staticmethod
    def split(word: str) -> list[str]:
        return [word]


@contextlib.contextmanager
def base_without(corpus: str, case: str | None) -> Iterator[KnowledgeBase]:
    path = Path(folder(), "aligner-case.db")
    path.unlink(missing_ok=True)
    with KnowledgeBase(path) as base:
        with (
            patch.object(Learner, "tune", return_value=False),
            patch(*CASES[case][1:]) if case else contextlib.nullcontext(),
        ):
            base.import_files(DATA / corpus / "train.tsv", options=ReadOptions("en", corpus[-2:]), workers=1)
        yield base


def measure(corpus: str, case: str | None) -> str:
    with base_without(corpus, case) as base:
        found = base.evaluate(DATA / corpus / "dev.tsv")
    return f"{found.bleu:.2f} / {found.chrf:.2f}"


def main() -> None:
    """Arguments name the corpora to measure on."""
    cases = {case: corpus for case, (corpus, *_) in CASES.items() if corpus in (sys.argv[1:] or [corpus])}
    whole = {corpus: measure(corpus, None) for corpus in set(cases.values())}
    table(
        ("Case", "Corpus", "With", "Without"), [(case, on, whole[on], measure(on, case)) for case, on in cases.items()]
    )


if __name__ == "__main__":
    main()
