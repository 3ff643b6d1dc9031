"""English to Chinese: quality, confidence, time, memory and size."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
from sacrebleu import sentence_chrf

from kb.analysis.lang import language_for
from kb.learn.metrics import score

from .common import DATA, read_tsv, table, write_lines, yardstick
from .running import calque, corpus_base, folder, index_megabytes, learn, scores, translating_times

CORPORA = ("tatoeba-en-zh", "pydocs-en-zh")
THRESHOLDS = (0.0, 0.3, 0.5, 0.7)


def ranks(values: np.ndarray) -> np.ndarray:
    """Ties share the mean of their ranks."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[places]


def sources(corpus: str) -> Path:
    return write_lines(folder() / f"{corpus}.txt", [source for source, _ in read_tsv(DATA / corpus / "test.tsv")])


def cost(corpus: str) -> None:
    yard = yardstick()
    base, learning = learn(corpus, DATA / corpus / "train.tsv", "--dev", DATA / corpus / "dev.tsv")
    index = index_megabytes()
    start, rest = translating_times(base, sources(corpus))
    rows = {
        "Learning and tuning, E": learning.seconds / yard,
        "Its peak memory, MB": round(learning.megabytes),
        "Translating the test set, E": rest / yard,
        "Start-up and one sentence, E": start / yard,
        "Base, MB": round(base.stat().st_size / 1e6),
        "Cache, MB": index,
    }
    table((f"E = {yard:.1f} s", corpus), rows.items())


def quality(corpus: str) -> None:
    base, test = corpus_base(corpus), DATA / corpus / "test.tsv"
    output = calque("translate", base, "-i", sources(corpus), "--json").output
    results, references = [json.loads(line) for line in output.splitlines()], [target for _, target in read_tsv(test)]
    translations, confidences = (
        [each["translation"] for each in results],
        np.array([each["confidence"] for each in results]),
    )
    chrf = np.array([sentence_chrf(one, [other]).score for one, other in zip(translations, references, strict=True)])
    found = score(translations, references, language_for("zh"))
    rows: dict[str, object] = {"BLEU / chrF, ranked": f"{found.bleu:.1f} / {found.chrf:.1f}"}
    if corpus == CORPORA[0]:
        rows["BLEU / chrF, priority"] = scores(base, test, "--strategy", "priority")
    rows["Spearman, confidence and sentence chrF"] = np.corrcoef(ranks(confidences), ranks(chrf))[0, 1]
    for least in THRESHOLDS:
        kept = confidences >= least
        rows[f"From confidence {least}: share, mean confidence, mean chrF"] = (
            f"{kept.mean():.0%}, {confidences[kept].mean():.2f}, {chrf[kept].mean():.0f}"
        )
    table(("", corpus), rows.items())


def heavy_imports(*arguments: object) -> str:
    command = [sys.executable, "-X", "importtime", Path(sys.executable).with_name("calque"), *map(str, arguments)]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    return ", ".join(sorted(loaded & {"spacy", "numba"})) or "neither"


def first_demo() -> float:
    """Seconds, with nothing compiled or cached."""
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty, CALQUE_CACHE_DIR=empty):
        return calque("demo").seconds


def main() -> None:
    """Arguments name the corpora; by default, both."""
    for corpus in sys.argv[1:] or CORPORA:
        cost(corpus)
        quality(corpus)
    base = corpus_base(CORPORA[0])
    commands = {"--help": ["--help"], "info": ["info", base], "sql": ["sql", base, "SELECT count(*) FROM examples"]}
    rows = [(name, calque(*words).seconds / yardstick(), heavy_imports(*words)) for name, words in commands.items()]
    table(("Command", "E", "Loads spaCy or Numba"), [*rows, ("the first demo", first_demo() / yardstick(), "both")])


if __name__ == "__main__":
    main()
