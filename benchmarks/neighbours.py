"""How far one correction reaches: to its siblings, and not to sentences that share its words in another sense.

    python -m benchmarks.neighbours [TATOEBA_EN_ZH_BASE WEBLATE_EN_DE_BASE] [--part dev|test] [--reach R] [--show]

The cases are model-written. Odd ones are `dev`, and even ones `test`, which nothing is tuned on. Each correction is
made alone and undone. A sibling counts if it lacked the new wording before; it has changed if it has it afterwards.
Another sense is harmed if it gains the new wording, and moved if its translation changes in any way.
"""

import argparse
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from kb import KnowledgeBase

from .common import DATA, table
from .teaching import learned, scratch

CASES = Path(__file__).parent / "cases"
CORPORA = {"zh": "tatoeba-en-zh", "de": "weblate-en-de"}


class Case(NamedTuple):
    source: str
    correction: str
    wordings: list[str]
    siblings: list[str]
    others: list[str]

    def is_worded(self, text: str) -> bool:
        return any(wording.lower() in text.lower() for wording in self.wordings)


def read_cases(language: str, part: str) -> list[Case]:
    lines = (CASES / f"neighbours-{language}.tsv").read_text(encoding="utf-8").splitlines()[1:]
    rows = [line.split("\t") for line in lines[part == "test" :: 2]]
    return [Case(*row[:2], row[2].split("/"), row[3].split(" | "), row[4].split(" | ")) for row in rows]


def translations(base: KnowledgeBase, texts: list[str]) -> dict[str, str]:
    return {text: each.translation for text, each in zip(texts, base.translate_many(texts, traced=False), strict=True)}


def measure(path: Path, cases: list[Case], reach: str | None = None, show: bool = False) -> Counter[str]:
    counts: Counter[str] = Counter()
    with scratch(path) as base:
        before = translations(base, [text for case in cases for text in (case.source, *case.siblings, *case.others)])
        for case in cases:
            taught = base.correct(case.source, case.correction, **({"reach": reach} if reach else {}))
            after = translations(base, [*case.siblings, *case.others])
            base.undo()
            siblings = [text for text in case.siblings if not case.is_worded(before[text])]
            missed = [text for text in siblings if not case.is_worded(after[text])]
            moved = [text for text in case.others if after[text] != before[text]]
            harmed = [text for text in moved if case.is_worded(after[text]) and not case.is_worded(before[text])]
            counts.update(siblings=len(siblings), changed=len(siblings) - len(missed))
            counts.update(others=len(case.others), harmed=len(harmed), moved=len(moved))
            if show:
                print(f"{case.source}  {before[case.source]} → {case.correction}")
                print(*(f"    {each.notation}\n" for each in taught), sep="", end="")
                for text in (*siblings, *moved):
                    verdict = "MISSED" if text in missed else "HARMED" if text in harmed else "moved" * (text in moved)
                    print(f"  {verdict:6} {text}  {before[text]} → {after[text]}")
    return counts


def main(*paths: Path, part: str = "test", reach: str | None = None, show: bool = False) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        bases = paths or [learned(DATA / name / "train.tsv", Path(folder, f"{name}.db")) for name in CORPORA.values()]
        for path in bases:
            with scratch(path) as base:
                language = base.languages()[1]
            cases = read_cases(language, part)
            found = measure(path, cases, reach, show)
            shares = (("changed", "siblings"), ("harmed", "others"), ("moved", "others"))
            rows.append((CORPORA[language], len(cases), *(f"{found[some]} of {found[of]}" for some, of in shares)))
    table((f"Neighbours, {part}", "corrections", "siblings changed", "other senses harmed", "moved at all"), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("bases", nargs="*", type=Path)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    parser.add_argument("--reach")
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    main(*arguments.bases, part=arguments.part, reach=arguments.reach, show=arguments.show)
