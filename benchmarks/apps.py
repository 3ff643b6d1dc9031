"""For each application: learn its translation, delete it, and write it again from the English.

    python -m benchmarks.apps [--language de] [--show] [APPLICATION...]

An entry is a string or one plural form, as another parser than Calque's reads it. Those count that the translators
had finished and that the English still has.
"""

import argparse
import json
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from kb import KnowledgeBase, ReadOptions

from . import app_parsers as parsers
from .app_parsers import Entries
from .common import DATA, table

LANGUAGES = ("de", "ru", "zh")
_FORM = re.compile("(?:^|_)(?:zero|one|two|few|many|other)$")


class Application(NamedTuple):
    read: Callable[[Path, str], Entries]
    # A pattern of its translated files, and the English files in the same order.
    files: str
    english: str
    chinese: str = "zh-Hans"


APPLICATIONS = {
    "android": Application(parsers.android, "values-{}/*.xml", "values/*.xml", "zh-rCN"),
    "i18next": Application(parsers.plain_json, "{}.json", "en.json"),
    "icu-json": Application(parsers.icu_json, "{}.json", "en.json", "zh-CN"),
    "arb": Application(parsers.icu_json, "app_{}.arb", "app_en.arb", "zh_Hans_CN"),
    "apple-strings": Application(parsers.apple_strings, "**/{}.lproj/*.strings", "**/en.lproj/*.strings"),
    "xcstrings": Application(parsers.string_catalog, "*.xcstrings", "*.xcstrings"),
    "properties": Application(parsers.properties, "strings_{}.properties", "strings.properties", "zh"),
    "qt-ts": Application(parsers.qt, "*_{}.ts", "pcmanfm-qt.ts", "zh_CN"),
    "rails-yaml": Application(parsers.rails, "{}.yml", "en.yml", "zh-CN"),
    "fluent": Application(parsers.fluent, "{}/*.ftl", "en-US/*.ftl", "zh-CN"),
    "resx": Application(parsers.resx, "*.{}.resx", "Localisable.resx"),
    "markdown": Application(parsers.markdown, "{}/*.md", "starting-a-project.md", "zh-hans"),
}


def round_trip(name: str, language: str, folder: Path, show: bool) -> tuple[int, int]:
    """How many entries came back the same, and of how many."""
    application = APPLICATIONS[name]
    tag = application.chinese if language == "zh" else language
    project = shutil.copytree(next((DATA / "apps" / name).iterdir()), folder / "project")
    translations, sources = (
        sorted(project.glob(each)) for each in (application.files.format(tag), application.english)
    )
    same = total = 0
    with KnowledgeBase(folder / "base.db") as base:
        base.import_files(project, options=ReadOptions("en", language))
        for source, path in zip(sources, translations, strict=True):
            before = _still_wanted(name, application.read(path, tag), source, path)
            _delete(path, tag)
            base.translate_document(source, path)
            after = application.read(path, tag)
            for key, text in before.items():
                total, same = total + 1, same + (after.get(key) == text)
                if show and after.get(key) != text:
                    print(f"{name} {language} {key}\n  - {text!r:.400}\n  + {after.get(key)!r:.400}")
    return same, total


def _still_wanted(name: str, entries: Entries, source: Path, path: Path) -> Entries:
    def stem(key: object) -> object:
        if not isinstance(key, tuple):
            return key
        return tuple(filter(None, (_FORM.sub("", part) for part in key[name == "rails-yaml" :])))

    if name == "qt-ts":
        unfinished = parsers.qt_unfinished(path)
        return {key: text for key, text in entries.items() if any(text) and key not in unfinished}
    if name in ("xcstrings", "markdown"):
        return entries
    english = set(map(stem, APPLICATIONS[name].read(source, "en")))
    return {key: text for key, text in entries.items() if text and stem(key) in english}


def _delete(path: Path, tag: str) -> None:
    if path.suffix != ".xcstrings":
        path.unlink()
        return
    catalog = json.loads(path.read_bytes())
    for entry in catalog["strings"].values():
        entry.get("localizations", {}).pop(tag, None)
    path.write_text(json.dumps(catalog, ensure_ascii=False, indent=2, separators=(",", " : ")), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description="Write each application's translation again from the English.")
    parser.add_argument("applications", nargs="*", default=list(APPLICATIONS))
    parser.add_argument("--language", action="append", choices=LANGUAGES)
    parser.add_argument("--show", action="store_true", help="print the entries that differ")
    arguments = parser.parse_args()
    languages = arguments.language or LANGUAGES
    rows = []
    for name in arguments.applications:
        cells = []
        for language in languages:
            with tempfile.TemporaryDirectory() as folder:
                same, total = round_trip(name, language, Path(folder), arguments.show)
            cells.append(f"{same / total:.1%} of {total:,}")
        rows.append([name, *cells])
    table(["Application", *languages], rows)


if __name__ == "__main__":
    main()
