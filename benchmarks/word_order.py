"""Whether "the order is in doubt" is said of the right sentences: `python -m benchmarks.word_order BASE...`.

A base is named after its corpus. A translation is out of order if two words that it shares with the reference stand
the other way round there.
"""

import sys
from pathlib import Path
from statistics import mean

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.decode.word_order import inversions

from .common import DATA, read_tsv, table


def measure(path: Path) -> list[str]:
    sources, references = zip(*read_tsv(DATA / path.stem / "test.tsv"), strict=True)
    with KnowledgeBase(path) as base:
        units = language_for(base.languages()[1]).split_units
        out_of_order: dict[bool, list[bool]] = {True: [], False: []}
        for result, reference in zip(base.translate_many(sources, nbest=2, traced=False), references, strict=True):
            is_wrong = inversions(units(result.translation.lower()), units(reference.lower())) > 0
            out_of_order[bool(result.other_order)].append(is_wrong)
    shares = len(out_of_order[True]) / len(sources), mean(out_of_order[True]), mean(out_of_order[False])
    return [path.stem, *(f"{share:.0%}" for share in shares)]


def main() -> None:
    header = ["Corpus", "Said to be in doubt", "Of those, out of order", "Of the rest, out of order"]
    table(header, [measure(Path(each)) for each in sys.argv[1:]])


if __name__ == "__main__":
    main()
