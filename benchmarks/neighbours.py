"""How far one correction reaches: to its siblings, and not to sentences that share its words in another sense.

    python -m benchmarks.neighbours [TATOEBA_EN_ZH_BASE WEBLATE_EN_DE_BASE] [--part dev|test] [--reach R] [--show]

The cases are model-written. Odd ones are `dev`, and even ones `test`, which nothing is tuned on. Each correction is
made alone and undone. A sibling counts if it lacked the new wording before; it has changed if it has it afterwards.
Another sense is harmed if it gains the new wording, and moved if its translation changes in any way. A harmed
one is counted apart too if the shared word had been left untranslated: the correction is all that is known of it.
"""

import argparse
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from kb import REACHES, KnowledgeBase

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

    def was_copied(self, text: str, translation: str) -> bool:
        ours, other, written, corrected = (
            set(re.findall(r"[a-z]+", each.lower())) for each in (self.source, text, translation, self.correction)
        )
        return bool(ours & other & written - corrected)


def read_cases(language: str, part: str) -> list[Case]:
    lines = (CASES / f"neighbours-{language}.tsv").read_text(encoding="utf-8").splitlines()[1:]
    rows = [line.split("\t") for line in lines[part == "test" :: 2]]
    return [Case(*row[:2], row[2].split("/"), row[3].split(" | "), row[4].split(" | ")) for row in rows]


def translations(base: KnowledgeBase, texts: list[str]) -> dict[str, str]:
    return {text: each.translation for text, each in zip(texts, base.translate_many(texts, traced=False), strict=True)}


def measure(path: Path, cases: list[Case], reach: str = "similar", show: bool = False) -> Counter[str]:
    counts: Counter[str] = Counter()
    with scratch(path) as base:
        before = translations(base, [text for case in cases for text in (case.source, *case.siblings, *case.others)])
        for case in cases:
            taught = base.correct(case.source, case.correction, reach=reach)
            after = translations(base, [*case.siblings, *case.others])
            base.undo()
            siblings = [text for text in case.siblings if not case.is_worded(before[text])]
            missed = [text for text in siblings if not case.is_worded(after[text])]
            moved = [text for text in case.others if after[text] != before[text]]
            harmed = [text for text in moved if case.is_worded(after[text]) and not case.is_worded(before[text])]
            counts.update(siblings=len(siblings), changed=len(siblings) - len(missed))
            counts.update(others=len(case.others), harmed=len(harmed), moved=len(moved))
            counts.update(unknown=sum(case.was_copied(text, before[text]) for text in harmed))
            if show:
                print(f"{case.source}  {before[case.source]} → {case.correction}")
                print(*(f"    {each.notation}\n" for each in taught), sep="", end="")
                for text in (*siblings, *moved):
                    verdict = "MISSED" if text in missed else "HARMED" if text in harmed else "moved" * (text in moved)
                    print(f"  {verdict:6} {text}  {before[text]} → {after[text]}")
    return counts


def main(*paths: Path, part: str = "test", reach: str = "similar", show: bool = False) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        bases = paths or [learned(DATA / name / "train.tsv", Path(folder, f"{name}.db")) for name in CORPORA.values()]
        for path in bases:
            with scratch(path) as base:
                language = base.languages()[1]
            cases = read_cases(language, part)
            found = measure(path, cases, reach, show)
            shares = (("changed", "siblings"), ("harmed", "others"), ("unknown", "harmed"), ("moved", "others"))
            rows.append((CORPORA[language], len(cases), *(f"{found[some]} of {found[of]}" for some, of in shares)))
    columns = "corrections", "siblings changed", "other senses harmed", "untranslated before", "moved at all"
    table((f"Neighbours, {part}", *columns), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("bases", nargs="*", type=Path)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    parser.add_argument("--reach", choices=REACHES, default="similar")
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    main(*arguments.bases, part=arguments.part, reach=arguments.reach, show=arguments.show)
