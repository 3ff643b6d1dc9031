"""Structure accuracy on the parallel treebank PUD, with no parse, one and two.

The standard structures are the pairs of an English and a Chinese phrase of the treebanks that hold the same
linked words and are not the whole sentence. Links are Calque's own, the same for every row. Accuracy is
Lü's: the share of standard structures that the tree has. As the guiding parses are the treebanks' own,
the rows with parses are best cases; the row with the built-in parser is not.
"""

import gzip
import time
from collections.abc import Sequence
from dataclasses import replace

from benchmarks.alignment import background
from benchmarks.common import DATA, table
from kb.align.structure import Method, align_structure
from kb.align.words import Link, link_words
from kb.analysis.lang import Language, language_for
from kb.analysis.lexicon.dictionary import default_dictionary
from kb.analysis.parse.analyser import Analyser
from kb.analysis.parse.parsed import read_parsed
from kb.analysis.sentence import Sentence, Span


def read_pud(language: Language) -> list[Sentence]:
    path = DATA / "treebanks" / f"{language.code}_pud-ud-test.conllu.gz"
    return read_parsed(gzip.decompress(path.read_bytes()).decode(), language, path.name)


def spans(sentence: Sentence) -> set[Span]:
    return {(start, end) for _, start, end, _ in sentence.phrases if 1 < end - start < len(sentence)}


def standard(source: Sentence, target: Sentence, links: Sequence[Link]) -> dict[Span, set[Span]]:
    """For each source phrase that has any, the target phrases with the same links."""
    by_links: dict[frozenset[Link], set[Span]] = {}
    for start, end in spans(target):
        by_links.setdefault(frozenset(link for link in links if start <= link[1] < end), set()).add((start, end))
    inside = {(start, end): frozenset(link for link in links if start <= link[0] < end) for start, end in spans(source)}
    return {span: by_links[held] for span, held in inside.items() if held and held in by_links}


def main() -> None:
    english, chinese = language_for("en"), language_for("zh")
    sources, targets = read_pud(english), read_pud(chinese)
    pairs = list(zip(sources, targets, strict=True))
    learned = link_words(
        pairs + background(english, chinese), english, chinese, dictionary=default_dictionary(english, chinese)
    )
    links = [linked.words for linked in learned[: len(pairs)]]
    standards = [standard(*pair, linked) for pair, linked in zip(pairs, links, strict=True)]

    bare_sources, bare_targets = ([replace(sentence, phrases=()) for sentence in side] for side in (sources, targets))
    settings: list[tuple[str, Sequence[Sentence], Sequence[Sentence], Method]] = [
        ("None", bare_sources, bare_targets, "bracketing"),
        (
            "English, by the built-in parser",
            Analyser(english, "builtin").parse(bare_sources),
            bare_targets,
            "bracketing",
        ),
        ("English", sources, bare_targets, "bracketing"),
        ("Both", sources, targets, "bracketing"),
        ("Both", sources, targets, "coupling"),
    ]
    align_structure(*pairs[0], links[0])  # loads the kernel
    rows = []
    for parses, left, right, method in settings:
        started = time.process_time()
        trees = [align_structure(*case, method) for case in zip(left, right, links, strict=True)]
        milliseconds = 1000 * (time.process_time() - started) / len(trees)
        found = made = in_source = in_both = 0
        for tree, (source, target), right_ones in zip(trees, pairs, standards, strict=True):
            nodes = {(node.source, node.target) for node in tree.walk() if node is not tree}
            found += len({span for span, partner in nodes if partner in right_ones.get(span, ())})
            wide = [(a, b) for a, b in nodes if 1 < a[1] - a[0] < len(source) and b[1] - b[0] > 1]
            source_spans, target_spans = spans(source), spans(target)
            made += len(wide)
            in_source += sum(a in source_spans for a, _ in wide)
            in_both += sum(a in source_spans and b in target_spans for a, b in wide)
        accuracy = 100 * found / sum(map(len, standards))
        rows.append((parses, method, accuracy, made, 100 * in_source / made, 100 * in_both / made, milliseconds))
    header = ["Parses", "Method", "Accuracy", "Nodes", "% English phrases", "% phrases of both", "ms a pair"]
    table(header, rows)


if __name__ == "__main__":
    main()
