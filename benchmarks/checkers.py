"""Drafts the strings that a release of Weblate added, in twelve languages, and has others' tools check them.

Run `python -m benchmarks.checkers [LANGUAGE...]`. It needs pip and gettext's msgfmt. `--show` lists each failure.
"""

import argparse
import re
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

from translate.storage.pypo import pofile, pounit

from kb import KnowledgeBase

from .common import PROGRAMS, table
from .running import folder

OLD, NEW = "5.3.1", "5.17.1"
LANGUAGES = ("ar", "cs", "de", "es", "fi", "fr", "he", "ja", "ko", "ru", "th", "tr")
LEARNED, DRAFTED = 800, 400
"""Entries of the old release and of the new, evenly spread. A small memory leaves more to get wrong."""
GROUPS = {
    "Variables, escapes, tags, newlines": (
        "variables",
        "printf",
        "pythonbraceformat",
        "escapes",
        "xmltags",
        "newlines",
        "tabs",
    ),
    "Brackets": ("brackets",),
    "Quotes": ("doublequoting", "singlequoting"),
    "Spacing": ("puncspacing", "doublespacing", "startwhitespace", "endwhitespace"),
    "Capitals": ("startcaps", "simplecaps"),
    "End punctuation": ("endpunc",),
}


def catalogue(version: str, language: str) -> pofile:
    wheels = folder() / "wheels"
    if not any(wheels.glob(f"*-{version}-*.whl")):
        wanted = ["--no-deps", "--only-binary", ":all:", "--python-version", "3.13", f"Weblate=={version}"]
        subprocess.run([sys.executable, "-m", "pip", "download", "--quiet", "--dest", wheels, *wanted], check=True)
    with zipfile.ZipFile(next(wheels.glob(f"*-{version}-*.whl"))) as wheel:
        return pofile(wheel.read(f"weblate/locale/{language}/LC_MESSAGES/django.po"))


def save(path: Path, header: pounit, units: list[pounit]) -> Path:
    path.write_text("\n".join(map(str, [header, *units])), encoding="utf-8")
    return path


def sample(units: list[pounit], size: int) -> list[pounit]:
    return [units[at] for at in sorted({step * len(units) // size for step in range(size)})]


def prepare(language: str, place: Path) -> None:
    """Write what is learned, the new strings as their translators did them, and the same strings emptied."""
    old, new = catalogue(OLD, language), catalogue(NEW, language)
    known = {unit.getid() for unit in old.units}
    save(place / "old.po", old.header(), sample([unit for unit in old.units if unit.istranslated()], LEARNED))
    added = sample([unit for unit in new.units if unit.istranslated() and unit.getid() not in known], DRAFTED)
    save(place / "translators.po", new.header(), added)
    for unit in added:
        unit.target = [""] * len(unit.target.strings) if unit.hasplural() else ""
    save(place / "empty.po", new.header(), added)


def passes_msgfmt(path: Path) -> bool:
    command = ["msgfmt", "-c", "--use-fuzzy", "--output-file", path.with_suffix(".mo"), path]
    return subprocess.run(command, capture_output=True).returncode == 0


def failures(path: Path, language: str, show: bool) -> Counter[str]:
    """How many entries fail a check of each group."""
    tests = [argument for names in GROUPS.values() for name in names for argument in ("-t", name)]
    failed = path.with_suffix(".failed.po")
    failed.unlink(missing_ok=True)
    subprocess.run(
        [PROGRAMS / "pofilter", "--progress=none", f"--language={language}", *tests, path, failed], check=True
    )
    counts: Counter[str] = Counter()
    for unit in pofile.parsefile(str(failed)).units if failed.exists() else ():
        names = set(re.findall(r"\(pofilter\) (\w+)", unit.getnotes()))
        counts.update(group for group, members in GROUPS.items() if names.intersection(members))
        if show and names:
            print(
                language,
                ",".join(sorted(names)),
                repr(str(unit.source)),
                repr(str(unit.target)),
                sep="\t",
                file=sys.stderr,
            )
    return counts


def row(language: str, show: bool) -> list[object]:
    place = folder() / "checkers" / language
    place.mkdir(parents=True, exist_ok=True)
    if not (place / "empty.po").exists():
        prepare(language, place)
    drafts, theirs = place / "drafts.po", place / "translators.po"
    with KnowledgeBase(place / "base.db") as base:
        if not base.path.exists():
            base.import_files(place / "old.po")
        drafts.unlink(missing_ok=True)
        base.translate_document(place / "empty.po", drafts)
    units = [unit for unit in pofile.parsefile(str(drafts)).units if not unit.isheader()]
    own, others = failures(drafts, language, show), failures(theirs, language, False)
    return [
        language,
        f"{sum(bool(unit.target) for unit in units)} of {len(units)}",
        " / ".join("passes" if passes_msgfmt(path) else "fails" for path in (drafts, theirs)),
        *(f"{own[group]} / {others[group]}" for group in GROUPS),
    ]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("languages", nargs="*", default=LANGUAGES)
    arguments.add_argument("--show", action="store_true")
    asked = arguments.parse_args()
    print("Each cell has Calque's drafts, then the translators' own text.\n")
    table(("Language", "Drafted", "`msgfmt -c`", *GROUPS), [row(language, asked.show) for language in asked.languages])


if __name__ == "__main__":
    main()
