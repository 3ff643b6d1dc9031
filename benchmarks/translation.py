"""English to Chinese: quality, confidence, time, memory and size."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from sacrebleu import sentence_chrf

from .common import DATA, read_tsv, table, write_lines, yardstick
from .running import calque, folder, learn, scores, translating_times

CORPORA = ("tatoeba-en-zh", "pydocs-en-zh")
THRESHOLDS = (0.0, 0.3, 0.5, 0.7)


def ranks(values: np.ndarray) -> np.ndarray:
    """Ties share the mean of their ranks."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[places]


def measure(corpus: str) -> dict[str, object]:
    yard, test = yardstick(), DATA / corpus / "test.tsv"
    caches = set((folder() / "cache").iterdir())
    base, learning = learn(corpus, DATA / corpus / "train.tsv", "--dev", DATA / corpus / "dev.tsv")
    size = sum(path.stat().st_size for path in (base, *set((folder() / "cache").iterdir()) - caches))
    pairs = read_tsv(test)
    sentences = write_lines(folder() / "sentences.txt", [source for source, _ in pairs])
    start, rest = translating_times(base, sentences)
    results = [json.loads(line) for line in calque("translate", base, "-i", sentences, "--json").output.splitlines()]
    confidences = np.array([result["confidence"] for result in results])
    chrf = np.array(
        [sentence_chrf(each["translation"], [pair[1]]).score for each, pair in zip(results, pairs, strict=True)]
    )
    found: dict[str, object] = {
        "BLEU / chrF, ranked": scores(base, test),
        "BLEU / chrF, priority": scores(base, test, "--strategy", "priority"),
        "Spearman, confidence and sentence chrF": np.corrcoef(ranks(confidences), ranks(chrf))[0, 1],
        "Learning and tuning, E": learning.seconds / yard,
        "Its peak memory, MB": round(learning.megabytes),
        "Translating the test set, E": rest / yard,
        "Start-up and one sentence, E": start / yard,
        "Base, MB": round(base.stat().st_size / 1e6),
        "Base and cache, MB": round(size / 1e6),
    }
    for least in THRESHOLDS:
        kept = confidences >= least
        found[f"From confidence {least}: share, mean confidence, mean chrF"] = (
            f"{kept.mean():.0%}, {confidences[kept].mean():.2f}, {chrf[kept].mean():.0f}"
        )
    return found


def heavy_imports(*arguments: object) -> str:
    command = [sys.executable, "-X", "importtime", Path(sys.executable).with_name("calque"), *map(str, arguments)]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    return ", ".join(sorted(loaded & {"spacy", "numba"})) or "neither"


def main() -> None:
    columns = [measure(corpus) for corpus in CORPORA]
    table((f"E = {yardstick():.1f} s", *CORPORA), [(name, *(each[name] for each in columns)) for name in columns[0]])
    base = folder() / f"{CORPORA[0]}.db"
    commands = {"--help": ["--help"], "info": ["info", base], "sql": ["sql", base, "SELECT count(*) FROM examples"]}
    rows = [(name, calque(*words).seconds / yardstick(), heavy_imports(*words)) for name, words in commands.items()]
    table(("Command", "E", "Loads spaCy or Numba"), rows)


if __name__ == "__main__":
    main()
