"""Whether the sentences that `coverage` picks teach more than random ones.

Each base learns a small project's `train`. It is then taught 400 source words of `test`, and scored on the rest of
`test`. The gain is against the untaught base on that same rest. Name another split to try a change without `test`.
"""

import random
import shutil
import statistics
import sys
from collections.abc import Sequence
from pathlib import Path

from sacrebleu.metrics import BLEU

from kb import KnowledgeBase, ReadOptions

from .common import DATA, read_tsv, table, write_lines, write_tsv
from .running import folder

TAUGHT_WORDS, DRAWS = 400, 5
Pairs = Sequence[tuple[str, str]]


def within_budget(ordered: Pairs) -> Pairs:
    taken, words = [], 0
    for pair in ordered:
        if words >= TAUGHT_WORDS:
            break
        taken.append(pair)
        words += len(pair[0].split())
    return taken


def translations(path: Path, pairs: Pairs) -> dict[str, str]:
    with KnowledgeBase(path) as base:
        return {each.source: each.translation for each in base.translate_many([s for s, _ in pairs], traced=False)}


def gain(path: Path, taught: Pairs, pool: Pairs, before: dict[str, str], metric: BLEU) -> float:
    copy, sources = Path(shutil.copy(path, folder() / "taught.db")), {source for source, _ in taught}
    with KnowledgeBase(copy) as base:
        base.import_files(write_tsv(folder() / "taught.tsv", taught), options=ReadOptions(header=False))
    rest = [pair for pair in pool if pair[0] not in sources]
    old, new = (
        metric.corpus_score([drafts[source] for source, _ in rest], [[target for _, target in rest]]).score
        for drafts in (before, translations(copy, rest))
    )
    return new - old


def measure(target: str, split: str) -> tuple[float, float]:
    data, path = DATA / f"small-en-{target}", folder() / f"untaught-{target}.db"
    pool = read_tsv(data / f"{split}.tsv")
    path.unlink(missing_ok=True)
    with KnowledgeBase(path) as base:
        base.import_files(data / "train.tsv", options=ReadOptions("en", target))
        lessons = base.coverage(write_lines(folder() / "pool.txt", (source for source, _ in pool))).lessons
    orders = [[pool[lesson.line - 1] for lesson in lessons if lesson.line]]
    orders += [random.Random(seed).sample(pool, len(pool)) for seed in range(DRAWS)]
    before, metric = translations(path, pool), BLEU(tokenize="zh" if target == "zh" else "13a")
    chosen, *drawn = (gain(path, within_budget(order), pool, before, metric) for order in orders)
    return chosen, statistics.mean(drawn)


def main() -> None:
    gains = {f"small-en-{target}": measure(target, (*sys.argv[1:], "test")[0]) for target in ("de", "ru", "zh")}
    gains["Mean"] = (
        statistics.mean(each[0] for each in gains.values()),
        statistics.mean(each[1] for each in gains.values()),
    )
    table(
        ("Set", "Chosen", "Random", "Ratio"), [(name, one, other, one / other) for name, (one, other) in gains.items()]
    )


if __name__ == "__main__":
    main()
