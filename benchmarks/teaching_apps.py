"""Teaches every string of every application as a correction. None may crash, and each must come back as taught."""

import argparse
import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from kb import InputError, KnowledgeBase, Project, ReadOptions, Unit

from .common import DATA, table
from .running import folder

_AT_ONCE = 100
"""A base takes this many, since a correction costs more as a base of nothing else grows."""


def translated(application: Path, language: str) -> list[Unit]:
    shutil.rmtree(root := folder() / "teaching", ignore_errors=True)
    with contextlib.chdir(shutil.copytree(application, root, copy_function=shutil.copyfile)):
        root.chmod(0o755)
        project = Project.init(background=False)
        survey = project._survey(project.language(language if language != "zh" else "zh-Hans"), project._paths())
    return [form.unit for form in survey.forms() if form.unit.target.strip()]


def outcomes(units: list[Unit], language: str) -> Iterator[str]:
    for first in range(0, len(units), _AT_ONCE):
        (path := folder() / "taught.db").unlink(missing_ok=True)
        with KnowledgeBase(path) as base:
            base.add_template("#calque: -> Calque", options=ReadOptions("en", language))
            for unit in units[first : first + _AT_ONCE]:
                message = unit.message()
                try:
                    base.correct(message.text, unit.target, context=unit.context, plural=unit.plural)
                except InputError as error:
                    print(f"{unit.context}: {error}")
                    yield "named"
                    continue
                [result] = base.translate_many([message._replace(file="app")])
                if not (is_same := result.translation == unit.target.strip()):
                    print(f"{unit.context}: {unit.target!r} came back as {result.translation!r}")
                yield "same" if is_same else "other"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", default=("de", "ru", "zh"))
    rows = []
    for language in parser.parse_args().languages:
        found = [
            each for app in sorted(DATA.glob("apps/*/*")) for each in outcomes(translated(app, language), language)
        ]
        rows.append([language, len(found), *map(found.count, ("same", "named", "other"))])
    table(("Language", "Strings", "Came back as taught", "Refused and named", "Came back otherwise"), rows)


if __name__ == "__main__":
    main()
