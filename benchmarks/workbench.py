"""How soon previews answer, whether offers hold, and where inconsistent words stand among the conflicts.

Takes the Tatoeba base. For the last, 5% of the pairs of each of some words get another translation, in one new base.
Each word's rank is counted as if it were the only one.
"""

import random
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from kb import Effect, KnowledgeBase

from .common import DATA, read_tsv, table, write_tsv
from .running import folder, learn

SPOILED = {
    "dog": ("狗", "犬"),
    "friend": ("朋友", "友人"),
    "tomorrow": ("明天", "翌日"),
    "money": ("钱", "钞票"),
    "school": ("学校", "学堂"),
    "water": ("水", "液体"),
    "doctor": ("医生", "大夫"),
    "buy": ("买", "购置"),
}
"""Model-chosen words, each with its usual translation and another."""
SHARE = 0.05


def previews(base: KnowledgeBase) -> Iterator[tuple[object, ...]]:
    wear = base.templates(word="wear")
    edits: dict[str, Callable[[KnowledgeBase], object]] = {
        "Add `#miss: obj:S=person -> 想念`": lambda copy: copy.add_template("#miss: obj:S=person -> 想念"),
        "Add a template with no words": lambda copy: copy.add_template("#NP: 1:NP+2:PP -> T(2)+的+T(1)"),
        "Prefer a rival": lambda copy: copy.prefer_template(wear[1].id),
        "Disable a template": lambda copy: copy.disable_template(wear[0].id),
        "Add a term": lambda copy: copy.add_term("teacher", "教师"),
        "Add a word to a class": lambda copy: copy.add_to_class("headwear", ["glove"]),
    }
    base.warm_up()
    started = time.perf_counter()
    base.prepare_previews()
    yield "Preparing, once", time.perf_counter() - started, "", ""
    for name, edit in edits.items():
        times: list[float] = []

        def report(effect: Effect, times: list[float] = times) -> None:
            times += [time.perf_counter()] * bool(effect.tried)

        started = time.perf_counter()
        effect = base.preview_edit(edit, report=report)
        yield name, times[0] - started, times[-1] - started, effect.tried


def offers(base: KnowledgeBase) -> Iterator[tuple[object, ...]]:
    for conflict in base.conflicts(limit=100, examples=0):
        for stored, mends, breaks in conflict.offers:
            effect = base.preview_edit(lambda copy, stored=stored: copy.prefer_template(stored.id))
            yield f"`{stored.notation}`", f"{mends} / {breaks}", f"{effect.closer} / {effect.further}"


def ranks() -> Iterator[tuple[object, ...]]:
    pairs, counts = read_tsv(DATA / "tatoeba-en-zh" / "train.tsv"), {}
    for word, (usual, other) in SPOILED.items():
        holding = [at for at, (source, target) in enumerate(pairs) if word in source.lower() and usual in target]
        counts[word] = round(SHARE * len(holding))
        for at in random.Random(word).sample(holding, counts[word]):
            pairs[at] = pairs[at][0], pairs[at][1].replace(usual, other)
    path, _ = learn("spoiled", write_tsv(folder() / "spoiled.tsv", pairs))
    with KnowledgeBase(path) as base:
        listed = [each.source.strip("#:") for each in base.conflicts(limit=300, examples=0)]
    for word, count in counts.items():
        alone = [each for each in listed if each == word or each not in SPOILED]
        yield word, count, alone.index(word) + 1 if word in alone else "not listed"


def main() -> None:
    with KnowledgeBase(Path(sys.argv[1])) as base:
        table(("Edit", "First result, s", "Last, s", "Sentences tried"), previews(base))
        table(("Offer", "Mends / breaks", "Its preview: closer / further"), offers(base))
    table(("Word", "Pairs changed", "Rank of its conflict"), ranks())


if __name__ == "__main__":
    main()
