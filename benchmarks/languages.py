"""Other pairs of languages. `--parser` adds a Portuguese parser trained on Bosque; `--neural`, neural links."""

import argparse
import sys
from pathlib import Path

from .common import DATA, read_tsv, table, write_tsv
from .running import calque, folder, learn, scores

SMALL = 2000


def reversed_corpus(corpus: str) -> Path:
    path = folder() / f"{corpus}-reversed"
    path.mkdir(exist_ok=True)
    for part in ("train", "dev", "test"):
        write_tsv(path / f"{part}.tsv", [pair[::-1] for pair in read_tsv(DATA / corpus / f"{part}.tsv")])
    return path


def row(name: str, corpus: Path, *options: object, train: Path | None = None) -> tuple[str, str]:
    base, _ = learn("languages", train or corpus / "train.tsv", "--dev", corpus / "dev.tsv", *options)
    found = scores(base, corpus / "test.tsv")
    print(f"{name}: {found}", file=sys.stderr)
    return name, found


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--parser", action="store_true")
    arguments.add_argument("--neural", action="store_true")
    asked = arguments.parse_args()
    portuguese, tatoeba = (DATA / "libreoffice-pt-zh", "--source", "pt"), DATA / "tatoeba-en-zh"
    small = write_tsv(folder() / "small.tsv", read_tsv(tatoeba / "train.tsv")[:SMALL])
    rows = [
        row("libreoffice-pt-zh", *portuguese),
        row("tatoeba-en-ja", DATA / "tatoeba-en-ja", "--target", "ja"),
        row("The same, Japanese to English", reversed_corpus("tatoeba-en-ja"), "--source", "ja", "--target", "en"),
        row(f"tatoeba-en-zh, {SMALL:,} pairs", tatoeba, train=small),
    ]
    if asked.neural:
        rows.append(row("The same, with neural links", tatoeba, "--aligner", "neural", train=small))
    if asked.parser:
        parser, treebank = folder() / "portuguese", DATA / "treebanks" / "pt_bosque-ud-train.conllu.gz"
        if not parser.exists():
            dev = treebank.with_name("pt_bosque-ud-dev.conllu.gz")
            print(calque("parser", "train", treebank, "--dev", dev, "-o", parser, "--minutes", 2).output)
        rows.append(row("libreoffice-pt-zh, with a parser", *portuguese, "--parser", parser))
    table(("Corpus", "BLEU / chrF"), rows)


if __name__ == "__main__":
    main()
