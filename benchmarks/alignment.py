"""Alignment error rate against links made by people, beside eflomal, and the aligner's speed.

Settings were chosen on the odd-numbered gold pairs, so the even-numbered ones are shown as held out.
`--neural` adds the rows that need the neural extra; the encoder reads the gold pairs only.
"""

import argparse
import re
import subprocess
import tempfile
import time
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.common import DATA, PROGRAMS, read_tsv, table, yardstick
from kb.align.neural import neural_hints
from kb.align.words import Link, Pair, link_words
from kb.analysis.lang import Language, language_for
from kb.analysis.lexicon.dictionary import default_dictionary


class Gold(NamedTuple):
    sure: set[Link]
    possible: set[Link]


def read_gold(source: Language, target: Language) -> tuple[list[Pair], list[Gold]]:
    pairs, gold = [], []
    path = DATA / "alignments" / f"{source.code}-{target.code}.tsv"
    for line in path.read_text(encoding="utf-8").splitlines():
        left, right, marked = line.split("\t")
        pairs.append((source.from_words(left.split(" ")), target.from_words(right.split(" "))))
        links = [(int(i), int(j), sign) for i, sign, j in re.findall(r"(\d+)([-?])(\d+)", marked)]
        gold.append(Gold({(i, j) for i, j, sign in links if sign == "-"}, {(i, j) for i, j, _ in links}))
    return pairs, gold


def background(source: Language, target: Language) -> list[Pair]:
    """The text that is aligned along with the gold pairs."""
    if source.code == "ja":
        texts = [(japanese, english) for english, japanese in read_tsv(DATA / "tatoeba-en-ja" / "train.tsv")]
    else:
        news = ((DATA / "news" / f"news.{code}").read_text(encoding="utf-8").splitlines() for code in ("en", "zh"))
        texts = [*zip(*news, strict=True), *read_tsv(DATA / "tatoeba-en-zh" / "train.tsv")]
    return [(source.tokenize(left), target.tokenize(right)) for left, right in texts]


def score(found: Sequence[Collection[Link]], gold: Sequence[Gold]) -> tuple[float, float, float]:
    """Precision, recall and the error rate of Och and Ney, in per cent."""
    made = sure = sure_found = possible_found = 0
    for links, truth in zip(found, gold, strict=True):
        made, sure = made + len(links), sure + len(truth.sure)
        sure_found += len(truth.sure.intersection(links))
        possible_found += len(truth.possible.intersection(links))
    error = 1 - (sure_found + possible_found) / (made + sure)
    return 100 * possible_found / made, 100 * sure_found / sure, 100 * error


def eflomal(pairs: Sequence[Pair]) -> list[set[Link]]:
    """With its defaults, on lower-case words, both directions intersected."""
    with tempfile.TemporaryDirectory() as folder:
        for name, side in zip(("source", "target"), zip(*pairs, strict=True), strict=True):
            lines = (" ".join("_".join(word.lower().split()) for word in sentence.words) for sentence in side)
            Path(folder, name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        command = [
            str(PROGRAMS / "eflomal-align"),
            "-s",
            "source",
            "-t",
            "target",
            "-f",
            "forward",
            "-r",
            "reverse",
        ]
        subprocess.run(command, cwd=folder, check=True)
        forward, reverse = (Path(folder, name).read_text().splitlines() for name in ("forward", "reverse"))
    return [
        {(int(link.split("-")[0]), int(link.split("-")[1])) for link in set(one.split()) & set(other.split())}
        for one, other in zip(forward, reverse, strict=True)
    ]


def quality(source: Language, target: Language, neural: bool) -> Iterator[tuple[object, ...]]:
    pairs, gold = read_gold(source, target)
    more, dictionary = background(source, target), default_dictionary(source, target)

    def row(name: str, learned_from: int, found: Sequence[Collection[Link]]) -> tuple[object, ...]:
        found = found[: len(gold)]
        held_out = score(found[1::2], gold[1::2])[2]
        return f"{source.code}-{target.code}", name, learned_from, *score(found, gold), held_out

    yield row("eflomal", len(pairs + more), eflomal(pairs + more))
    aligners = {"Calque": None, "Calque, neural": neural_hints(pairs)} if neural else {"Calque": None}
    for name, gold_hints in aligners.items():
        for extra in (more, []):
            hints = gold_hints and gold_hints + [np.zeros((len(left), len(right))) for left, right in extra]
            links = link_words(pairs + extra, source, target, dictionary=dictionary, hints=hints)
            yield row(name, len(links), [linked.words for linked in links])


def speed() -> tuple[object, ...]:
    english, chinese = language_for("en"), language_for("zh")
    texts = read_tsv(DATA / "tatoeba-en-zh" / "train.tsv")
    pairs = [(english.tokenize(left), chinese.tokenize(right)) for left, right in texts]
    dictionary = default_dictionary(english, chinese)
    started = time.process_time()
    link_words(pairs, english, chinese, dictionary=dictionary)
    seconds = time.process_time() - started
    return len(pairs), seconds, seconds / yardstick()


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--neural", action="store_true")
    neural = arguments.parse_args().neural
    rows = [
        row
        for source, target in (("en", "zh"), ("ja", "en"))
        for row in quality(language_for(source), language_for(target), neural)
    ]
    table(["Gold", "Aligner", "Pairs learned from", "Precision", "Recall", "AER", "AER, held out"], rows)
    table(["Tatoeba pairs", "CPU seconds", "In E"], [speed()])


if __name__ == "__main__":
    main()
