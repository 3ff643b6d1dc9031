"""Whether the rows that SQL shows are what translates: their share of the steps, and a base with and without them."""

import contextlib
import shutil
import sqlite3
import sys
import tempfile
from pathlib import Path

from kb import KnowledgeBase

from .common import DATA, read_tsv, table, write_lines

CORPUS = DATA / "tatoeba-en-zh"


def standing_alone(path: Path, folder: Path) -> Path:
    """A base with the templates of another and its target text, but none of its examples."""
    targets = write_lines(folder / "targets.txt", (target for _, target in read_tsv(CORPUS / "train.tsv")))
    with KnowledgeBase(path) as base, KnowledgeBase(folder / "alone.db") as alone:
        alone.import_files(target_text=targets)
        alone.load_templates(write_lines(folder / "all.templates", base.export_templates()), as_learned=True)
    return alone.path


def main() -> None:
    path, test = Path(sys.argv[1]), CORPUS / "test.tsv"
    sources = [source for source, _ in read_tsv(test)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with KnowledgeBase(path) as base:
            results = list(base.translate_many(sources))
        steps = [step.template for result in results for step in result.steps if step.template]
        rows = sum(isinstance(each.id, int) for each in steps)
        recurring = sum(each.origin == "derived" and each.frequency > 1 for each in steps)

        with contextlib.closing(sqlite3.connect(shutil.copy(path, folder / "bare.db"))) as connection, connection:
            deleted = connection.execute("DELETE FROM templates").rowcount
        with KnowledgeBase(folder / "bare.db") as bare:
            after = bare.translate_many(sources, traced=False)
            changed = sum(old.translation != new.translation for old, new in zip(results, after, strict=True))

        with KnowledgeBase(standing_alone(path, folder)) as alone:
            bleu = alone.evaluate(test).bleu
    table(
        ("The table", ""),
        [
            ("Steps with a template whose template is a row", f"{rows / len(steps):.1%} of {len(steps):,}"),
            ("Derived steps that were seen more than once", recurring),
            (f"Translations that change when all {deleted:,} rows are deleted", f"{changed:,} of {len(sources):,}"),
            ("BLEU of the export with the target text alone", bleu),
        ],
    )


if __name__ == "__main__":
    main()
