"""How often a wrong pair is learned from a translated Markdown page that no longer matches its source."""

import argparse
import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from kb import KnowledgeBase, ReadOptions
from kb.api.known_words import with_known_words
from kb.formats.apps.markdown import Markdown
from kb.formats.apps.resource import PLAIN

from .common import DATA, read_tsv, table

GUIDE = DATA / "apps" / "markdown" / "opensource-guide"
ARTICLE = "starting-a-project.md"
FOLDERS = {"de": "de", "ru": "ru", "zh": "zh-hans"}
CORPORA = {"de": "weblate-en-de", "zh": "tatoeba-en-zh"}
PAGES, BLOCKS = 100, 12

Pairs = set[tuple[str, str]]
Trial = tuple[str, str, Pairs]


def paired(source: str, target: str, options: ReadOptions) -> tuple[Pairs, set[str]]:
    """The pairs that would be learned, and the sources that would be drafted."""
    ours = Markdown(source, "en.md", "en", is_source=True)
    theirs = Markdown(target, "other.md", "und", is_source=False, options=options)
    theirs.pair_with(ours)
    found = [(entry.texts[PLAIN], theirs.find(entry)) for entry in ours.entries]
    pairs = {(text, own.place.text) for text, own in found if own and own.texts.get(PLAIN)}
    return pairs, {text for text, own in found if not own}


def deletions(language: str, options: ReadOptions) -> Iterator[Trial]:
    """The article with each paragraph, heading or item of its translation deleted in turn."""
    source, target = (
        path.read_text(encoding="utf-8") for path in (GUIDE / ARTICLE, GUIDE / FOLDERS[language] / ARTICLE)
    )
    right = paired(source, target, options)[0]
    for block in Markdown(target, "other.md", language, is_source=False).page.blocks:
        if block.kind.endswith("inline") and any(block.text == text for _, text in right):
            yield source, target[: block.start] + target[block.end + 1 :], {p for p in right if p[1] != block.text}


def made_pages(language: str, split: str, fault: str) -> Iterator[Trial]:
    """Pages of a corpus's unseen sentences, which are all of one kind and mostly short."""
    pairs = read_tsv(DATA / CORPORA[language] / f"{split}.tsv")
    pairs = [pair for pair in dict(pairs).items() if all(side[0].isalpha() for side in pair) and pair[0] != pair[1]]
    chance = random.Random(0)
    for _ in range(PAGES):
        *chosen, other = chance.sample(pairs, BLOCKS + 1)
        sources, targets = (list(side) for side in zip(*chosen, strict=True))
        if fault != "none":
            taken = targets.pop(chance.randrange(BLOCKS))
        if fault in ("moved", "replaced"):
            targets.insert(chance.randrange(BLOCKS), taken if fault == "moved" else other[1])
        yield "\n\n".join(sources), "\n\n".join(targets), {pair for pair in chosen if pair[1] in targets}


def score(trials: Iterator[Trial], options: ReadOptions, show: bool) -> list[str]:
    counts: Counter[str] = Counter()
    for source, target, right in trials:
        pairs, drafted = paired(source, target, options)
        doubled = drafted.intersection(text for text, _ in right)
        counts.update(trials=1, wrong=bool(pairs - right), doubled=bool(doubled))
        counts.update(right=len(right), learned=len(pairs & right))
        for pair in pairs - right if show else ():
            print(f"wrong: {pair[0]:.70} | {pair[1]:.70}")
    return [
        f"{counts['wrong']} of {counts['trials']}",
        str(counts["doubled"]),
        f"{counts['learned'] / counts['right']:.1%}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bases", nargs="*", type=Path, help="learned from the corpora's train.tsv")
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--made-only", action="store_true", help="leave out the real article")
    parser.add_argument("--show", action="store_true", help="print the wrong pairs")
    arguments = parser.parse_args()
    bases = {(base := KnowledgeBase(path)).languages()[1]: base for path in arguments.bases}
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for language in FOLDERS:
            empty = KnowledgeBase(Path(folder, "empty.db"))
            for name, base in {"empty": empty, CORPORA.get(language): bases.get(language)}.items():
                if not base:
                    continue
                look_up = cache(with_known_words(ReadOptions("en", language), base).known_words)
                options = replace(ReadOptions(), known_words=lambda words, look_up=look_up: look_up(frozenset(words)))
                runs = {} if arguments.made_only else {"article, one block deleted": deletions(language, options)}
                for fault in ("none", "deleted", "moved", "replaced") if language in CORPORA else ():
                    runs[f"{BLOCKS} sentences, {fault}"] = made_pages(language, arguments.split, fault)
                rows += [
                    [language, name, page, *score(trials, options, arguments.show)] for page, trials in runs.items()
                ]
    table(
        [
            "Language",
            "Base",
            "Page",
            "Trials that learn a wrong pair",
            "That draft a block twice",
            "Right pairs learned",
        ],
        rows,
    )


if __name__ == "__main__":
    main()
