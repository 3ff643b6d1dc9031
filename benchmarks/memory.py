"""The memory's exactness: learn a folder of catalogues, empty them, fill them, and compare every entry.

Run `python -m benchmarks.memory [FOLDER...]`. Catalogues are read by translate-toolkit, not by Calque's own parser.
"""

import re
import sys
from pathlib import Path

from translate.storage.pypo import pofile, pounit

from benchmarks.common import DATA, table
from benchmarks.running import folder
from kb import KnowledgeBase, Message, ReadOptions
from kb.formats.corpus import read_corpus

CATALOGUES = DATA / "catalogues"
RUSSIAN = CATALOGUES / "weblate/old/ru"
FOLDERS = (RUSSIAN, CATALOGUES / "weblate/old/de", CATALOGUES / "django", CATALOGUES / "wagtail")
_COUNTED = re.compile(r"%(?:\(\w+\))?[sd] (\w+)")


def forms(unit: pounit) -> list[str]:
    return [str(text) for text in unit.target.strings] if unit.hasplural() else [str(unit.target)]


def translated(catalogues: Path) -> dict[tuple[Path, str], list[str]]:
    return {
        (path.relative_to(catalogues), unit.getid()): forms(unit)
        for path in catalogues.rglob("*.po")
        for unit in pofile.parsefile(str(path)).units
        if unit.istranslatable() and any(forms(unit))
    }


def empty(catalogues: Path, copy: Path) -> list[tuple[Path, str]]:
    """Copy the entries that are translated and not fuzzy, without their translations, and return their keys."""
    keys = []
    for path in catalogues.rglob("*.po"):
        catalogue, place = pofile.parsefile(str(path)), path.relative_to(catalogues)
        catalogue.units = [unit for unit in catalogue.units if unit.isheader() or unit.istranslated()]
        for unit in (unit for unit in catalogue.units if not unit.isheader()):
            keys.append((place, unit.getid()))
            unit.target = [""] * len(forms(unit)) if unit.hasplural() else ""
        (copy / place).parent.mkdir(parents=True, exist_ok=True)
        (copy / place).write_bytes(bytes(catalogue))
    return keys


def new_plurals(base: KnowledgeBase) -> list[tuple[str, int, int]]:
    """How often the word after the number is the translator's, in the plural forms that the next release added."""
    old, new = (read_corpus([path], ReadOptions()).pairs for path in (RUSSIAN, CATALOGUES / "weblate/new/ru"))
    seen = {pair.source for pair in old}
    added = [pair for pair in new if pair.plural and pair.source not in seen and _COUNTED.search(pair.target)]
    rows = []
    for name, asks in (("not given", False), ("given", True)):
        drafts = base.translate_many(Message(pair.source, plural=pair.plural if asks else None) for pair in added)
        right = sum(
            not set(_COUNTED.findall(draft.translation)).isdisjoint(_COUNTED.findall(pair.target))
            for draft, pair in zip(drafts, added, strict=True)
        )
        rows.append((name, len(added), right))
    return rows


def main() -> None:
    rows, scratch = [], folder()
    for catalogues in map(Path, sys.argv[1:] or FOLDERS):
        name = "-".join(catalogues.parts[-3:]).rpartition("catalogues-")[2]
        work = scratch / f"memory-{name}"
        keys = empty(catalogues, work)
        with KnowledgeBase(work.with_suffix(".db")) as base:
            base.import_files(catalogues)
            base.translate_document(work, work)
            if catalogues.samefile(RUSSIAN):
                table(("Plural category", "Forms", "Word after the number right"), new_plurals(base))
        before, after = translated(catalogues), translated(work)
        plurals = sum(len(before[key]) > 1 for key in keys)
        rows.append((name, len(keys), plurals, sum(before[key] == after.get(key) for key in keys)))
    table(("Catalogues", "Entries", "With several forms", "Identical"), rows)


if __name__ == "__main__":
    main()
