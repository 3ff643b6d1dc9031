"""A localiser's job: learn from Django and LibreOffice, empty Wagtail's catalogues, and fill them again.

Run `python -m benchmarks.catalogues [KB]`. A base that is named is kept, and used as it is if it exists.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rapidfuzz import fuzz, process
from sacrebleu import corpus_bleu, corpus_chrf
from translate.storage.pypo import pofile

from benchmarks.common import DATA, table
from kb import KnowledgeBase

THRESHOLDS = (0.7, 0.8, 0.9)
# Written apart from Calque's own patterns, so that it can catch what they miss.
_PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[sd]|\{\w*\}|</?\w[^<>]*>")


class Unit(NamedTuple):
    source: str
    reference: str
    translation: str
    confidence: float


def fill(base: KnowledgeBase, original: Path, output: Path) -> Iterator[Unit]:
    """Empty a catalogue and fill it, and yield the units that its translators had done."""
    catalogue = pofile.parsefile(str(original))
    references = {unit.getid(): str(unit.target) for unit in catalogue.units if unit.istranslated()}
    for unit in catalogue.units:
        if unit.istranslatable():
            unit.target = [""] if unit.hasplural() else ""
    output.write_bytes(bytes(catalogue))
    base.translate_document(output, output)
    for unit in pofile.parsefile(str(output)).units:
        if unit.getid() in references:
            note = re.search(r"Calque: confidence ([\d.]+)", unit.getnotes("translator"))
            source = unit.source.strings[-1] if unit.hasplural() else unit.source
            yield Unit(str(source), references[unit.getid()], str(unit.target), float(note[1]) if note else 0)


def passes_msgfmt(path: Path) -> bool:
    """Without --use-fuzzy, msgfmt would not look at the filled units."""
    command = ["msgfmt", "--check", "--use-fuzzy", "--output-file", str(path.with_suffix(".mo")), str(path)]
    return subprocess.run(command, capture_output=True).returncode == 0


def loses_placeholder(unit: Unit) -> bool:
    return Counter(_PLACEHOLDER.findall(unit.source)) != Counter(_PLACEHOLDER.findall(unit.translation))


def closest_matches(base: KnowledgeBase, units: Sequence[Unit]) -> list[Unit]:
    """What a translation memory offers: the target of the most similar source."""
    memory = dict(reversed(base.sql("SELECT source, target FROM examples ORDER BY id").rows))
    sources = list(memory)
    lowered = [source.lower() for source in sources]
    found = (process.extractOne(unit.source.lower(), lowered, scorer=fuzz.ratio) or ("", 0, 0) for unit in units)
    return [unit._replace(translation=memory[sources[at]]) for unit, (_, _, at) in zip(units, found, strict=True)]


def row(name: str, units: Sequence[Unit]) -> tuple[object, ...]:
    translations, references = [unit.translation for unit in units], [[unit.reference for unit in units]]
    return (
        name,
        len(units),
        corpus_bleu(translations, references, tokenize="zh").score,
        corpus_chrf(translations, references).score,
        f"{sum(unit.translation == unit.reference for unit in units) / len(units):.0%}",
        sum(map(loses_placeholder, units)),
    )


def main(path: str | None = None) -> None:
    originals = sorted((DATA / "catalogues" / "wagtail").glob("*.po"))
    with tempfile.TemporaryDirectory() as folder, KnowledgeBase(path or Path(folder, "catalogues.db")) as base:
        if not base.path.exists():
            base.import_files(DATA / "catalogues" / "django", DATA / "libreoffice-en-zh" / "train.tsv")
        units = [unit for original in originals for unit in fill(base, original, Path(folder, original.name))]
        rows = [row("Closest fuzzy match", closest_matches(base, units)), row("Calque", units)]
        for least in THRESHOLDS:
            if sure := [unit for unit in units if unit.confidence >= least]:
                rows.append(row(f"Calque, `--min-confidence {least}`", sure))
        table(("Wagtail's catalogues", "Units", "BLEU", "chrF", "Identical", "Wrong placeholders"), rows)
        if shutil.which("msgfmt"):
            passed = sum(passes_msgfmt(Path(folder, original.name)) for original in originals)
            print(f"{passed} of {len(originals)} files pass `msgfmt --check --use-fuzzy`.\n")
        else:
            print("Install gettext to check the files with msgfmt.\n")


if __name__ == "__main__":
    main(*sys.argv[1:2])
