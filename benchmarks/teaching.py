"""What fixing is worth: a translator who teaches as they go, the reach and time of one correction, and refinement.

    python -m benchmarks.teaching [TATOEBA_BASE PYDOCS_BASE]

The bases hold the two training sets, and are learned first if they are not given. They are never changed.
"""

import contextlib
import shutil
import sqlite3
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from kb import InputError, KnowledgeBase, ReadOptions
from kb.analysis.lang import language_for
from kb.learn.metrics import score

from .common import DATA, read_tsv, table, yardstick

TATOEBA, PYDOCS = DATA / "tatoeba-en-zh", DATA / "pydocs-en-zh"
SMALL = 2000
CORRECTIONS = 10
REWORDINGS = [
    ("Tom let the cat out of the bag.", "汤姆说漏了嘴。"),
    ("I like cats.", "我喜爱猫。"),
    ("I want a book.", "我想拿到一本书。"),
    ("He is a teacher.", "他乃是老师。"),
    ("I know Tom.", "我认得汤姆。"),
    ("Do you have a car?", "你拥有汽车吗？"),
]
"""Model-written corrections of the commonest patterns, which reach furthest."""

Pairs = Sequence[tuple[str, str]]


@contextlib.contextmanager
def scratch(path: Path) -> Iterator[KnowledgeBase]:
    with tempfile.TemporaryDirectory() as folder, KnowledgeBase(shutil.copy(path, folder)) as base:
        yield base


def translations(base: KnowledgeBase, pairs: Pairs, strategy: str = "ranked") -> list[str]:
    return [each.translation for each in base.translate_many([source for source, _ in pairs], strategy=strategy)]


def bleu(found: Sequence[str], pairs: Pairs, language: str = "zh") -> float:
    return score(found, [target for _, target in pairs], language_for(language)).bleu


def teach_in_order(path: Path, pairs: Pairs) -> tuple[float, float]:
    """BLEU without teaching, and when each sentence's reference is taught after it has been translated."""
    with scratch(path) as base:
        untaught, taught, language = translations(base, pairs), [], base.languages()[1]
        for source, target in pairs:
            taught.append(base.translate(source).translation)
            with contextlib.suppress(InputError):  # such as a pair that is too long to learn
                base.correct(source, target)
    return bleu(untaught, pairs, language), bleu(taught, pairs, language)


def next_release(language: str, path: Path | None = None) -> None:
    """`path` is a base that has learned the old release."""
    corpus = DATA / f"weblate-en-{language}"
    with tempfile.TemporaryDirectory() as folder:
        path = path or learned(corpus / "train.tsv", Path(folder, "weblate.db"))
        scores = teach_in_order(path, read_tsv(corpus / "test.tsv"))
    table(("The next release", "BLEU", "BLEU with teaching"), [(corpus.name, *scores)])


def translator(pydocs: Path, limit: int | None = None) -> None:
    pairs = read_tsv(PYDOCS / "test.tsv")[:limit]
    with tempfile.TemporaryDirectory() as folder:
        train = read_tsv(PYDOCS / "train.tsv")
        some = Path(folder, "some.tsv")
        some.write_text("".join(f"{a}\t{b}\n" for a, b in train[:: len(train) // SMALL][:SMALL]), encoding="utf-8")
        starts = {"all pairs": pydocs, f"{SMALL:,} pairs": learned(some, Path(folder, "small.db"))}
        rows = [(name, *teach_in_order(path, pairs)) for name, path in starts.items()]
    table((f"Python docs, {len(pairs):,} sentences, from", "BLEU", "BLEU with teaching"), rows)


def one_correction(tatoeba: Path, limit: int | None = None) -> None:
    """Each correction is made alone on the open base, and undone."""
    dev = read_tsv(TATOEBA / "dev.tsv")[:limit]
    test = read_tsv(TATOEBA / "test.tsv")
    changed, seconds = [], []
    with scratch(tatoeba) as base:
        before = translations(base, dev)
        for source, target in [*REWORDINGS, *test[:: len(test) // CORRECTIONS][:CORRECTIONS]]:
            base.translate(dev[0][0])  # reads the index again after an undo
            started = time.process_time()
            base.correct(source, target)
            base.translate(dev[0][0])
            seconds.append(time.process_time() - started)
            changed.append(100 * sum(a != b for a, b in zip(before, translations(base, dev), strict=True)) / len(dev))
            base.undo()
        assert translations(base, dev) == before, "undo did not restore the translations"
    rows = [
        (f"Other sentences changed, % of {len(dev)}", changed),
        ("CPU time with the next translation, ms", [1000 * each for each in seconds]),
        ("The same in E", [each / yardstick() for each in seconds]),
    ]
    header = (f"Each of {len(changed)} corrections", "median", "most")
    table(header, [(name, statistics.median(values), max(values)) for name, values in rows])


def refinement(tatoeba: Path, part: str = "test", limit: int | None = None) -> None:
    pairs, scores = read_tsv(TATOEBA / f"{part}.tsv")[:limit], []
    for is_refined in (False, True):
        with scratch(tatoeba) as base:
            with contextlib.closing(sqlite3.connect(base.path)) as connection, connection:
                connection.execute("DELETE FROM templates WHERE origin = 'refined' AND NOT ?", [is_refined])
            scores.append([bleu(translations(base, pairs, strategy), pairs) for strategy in ("ranked", "priority")])
    header = (f"BLEU, Tatoeba {part}", "without refinement", "with it")
    table(header, zip(("ranked", "priority"), *scores, strict=True))


def learned(corpus: Path, path: Path) -> Path:
    with KnowledgeBase(path) as base:
        target = corpus.parent.name.partition("-en-")[2]
        base.import_files(corpus, options=ReadOptions("en", target or "zh"))
    return path


def main(tatoeba: Path | None = None, pydocs: Path | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tatoeba = tatoeba or learned(TATOEBA / "train.tsv", Path(folder, "tatoeba.db"))
        one_correction(tatoeba)
        refinement(tatoeba)
        translator(pydocs or learned(PYDOCS / "train.tsv", Path(folder, "pydocs.db")))
    for language in ("de", "zh"):
        next_release(language)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
