"""How many planted faults `audit` puts first.

    python -m benchmarks.audit [FOLDER]

Of 8,000 training pairs, 100 have their targets shuffled. FOLDER keeps the bases between runs.
"""

import random
import sys
import tempfile
from pathlib import Path

from kb import KnowledgeBase, ReadOptions

from .common import DATA, read_tsv, table, write_tsv

CORPORA = ("tatoeba-en-zh", "libreoffice-en-de", "tatoeba-en-es")
"""The method was tuned on the first two."""
PAIRS, SHUFFLED = 8000, 100


def planted(corpus: str, path: Path) -> set[tuple[str, str]]:
    """Learn a base with shuffled targets, unless it is there, and return the faulty pairs."""
    pairs = random.Random(1).sample(read_tsv(DATA / corpus / "train.tsv"), PAIRS)
    faulty = [(pairs[at][0], pairs[(at + 1) % SHUFFLED][1]) for at in range(SHUFFLED)]
    if not path.exists():
        mixed = random.Random(2).sample(faulty + pairs[SHUFFLED:], PAIRS)
        with KnowledgeBase(path) as base:
            base.import_files(write_tsv(path.with_suffix(".tsv"), mixed), options=ReadOptions(*corpus.split("-")[1:]))
    return set(faulty)


def main(folder: Path | None = None, corpora: tuple[str, ...] = CORPORA) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for corpus in corpora:
            path = Path(folder or scratch, f"shuffled-{corpus}.db")
            faulty = planted(corpus, path)
            with KnowledgeBase(path) as base:
                found = [(each.source, each.target) in faulty for each in base.audit(limit=2 * SHUFFLED)]
            rows.append((corpus, sum(found[:SHUFFLED]), sum(found)))
    table((f"{SHUFFLED} shuffled targets among {PAIRS:,}", "in the first 100", "in the first 200"), rows)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
