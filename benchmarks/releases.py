"""Five releases of Feishin in three languages, with strings added, changed, renamed and removed.

Its translators' texts play the people: after each release they settle a third of the drafts and stale entries.
A changed string takes the English of one that was held back, so its old translation is plainly wrong.
"""

import contextlib
import json
import random
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from kb import KnowledgeBase, Project

from .common import DATA, table
from .running import folder

APPLICATION = DATA / "apps" / "i18next" / "feishin"
LANGUAGES = ("de", "ru", "zh-Hans")
RELEASES, ADDED, CHANGED, RENAMED, REMOVED = 5, 20, 8, 4, 4


def flattened(strings: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, str]]:
    for key, value in strings.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{above}{key}-")
        elif value and "_" not in key:
            yield above + key, value


def read(language: str) -> dict[str, str]:
    return json.loads(Path(f"{language}.json").read_text("utf-8"))


def write(language: str, strings: Mapping[str, str]) -> None:
    Path(f"{language}.json").write_text(json.dumps(strings, ensure_ascii=False, indent=2) + "\n", "utf-8")


class Simulation:
    def __init__(self, keeps_state: bool) -> None:
        self.random, self.keeps_state = random.Random(0), keeps_state
        english, *others = (
            dict(flattened(json.loads((APPLICATION / f"{tag}.json").read_text("utf-8")))) for tag in ("en", *LANGUAGES)
        )
        usable = {english[key]: key for key in english if all(key in each for each in others)}
        self.reference = {
            tag: {text: own[key] for text, key in usable.items()} for tag, own in zip(LANGUAGES, others, strict=True)
        }
        self.waiting = self.random.sample(sorted(usable.items()), len(usable))
        self.english = {key: text for text, key in self.take(len(usable) - RELEASES * (ADDED + CHANGED))}
        self.people: dict[str, dict[str, str]] = {tag: {} for tag in LANGUAGES}
        """The text that a person last gave each key."""
        self.drafted = dict.fromkeys(LANGUAGES, 0)
        self.vouched: dict[str, set[tuple[str, str]]] = {tag: set() for tag in LANGUAGES}
        write("en", self.english)
        for tag in LANGUAGES:
            write(tag, {})
            self.translate(tag, list(self.english))
        self.project = Project.init(background=False)
        self.project.sync()

    def take(self, count: int) -> list[tuple[str, str]]:
        return [self.waiting.pop() for _ in range(count)]

    def translate(self, tag: str, keys: list[str]) -> None:
        given = {key: self.reference[tag][self.english[key]] for key in keys}
        write(tag, read(tag) | given)
        self.people[tag] |= given
        self.vouched[tag] |= {(self.english[key].strip(), text.strip()) for key, text in given.items()}

    def release(self) -> None:
        keys = self.random.sample(sorted(self.english), CHANGED + RENAMED + REMOVED)
        self.english |= {key: text for key, (text, _) in zip(keys, self.take(CHANGED), strict=False)}
        self.english |= {f"{key}Renamed": self.english.pop(key) for key in keys[CHANGED : CHANGED + RENAMED]}
        self.english = {key: text for key, text in self.english.items() if key not in keys[-REMOVED:]}
        self.english |= {key: text for text, key in self.take(ADDED)}
        write("en", self.english)
        if not self.keeps_state:
            shutil.rmtree(".calque")
        for report in self.project.sync():
            tag = report.language
            self.drafted[tag] += report.drafted
            open_keys = sorted({each.key for each in report.status.findings if each.state in ("draft", "stale")})
            chosen, before = self.random.sample(open_keys, len(open_keys) // 3), read(tag)
            self.translate(tag, chosen)
            if right := [key for key in chosen if before[key] == self.people[tag][key]]:
                self.project.accept(tag, right)
        self.project.sync()

    def rows(self) -> Iterator[list[object]]:
        for status in self.project.status():
            tag, now = status.language, read(status.language)
            with KnowledgeBase(self.project.base_path(tag)) as base:
                pairs = {(each.source, each.target) for each in base.search_examples(limit=None)}
            wrong = pairs - self.vouched[tag]
            stale = sum(target in {text for _, text in self.vouched[tag]} for _, target in wrong)
            lost = sum(now.get(key) != text for key, text in self.people[tag].items())
            counts = self.drafted[tag], status.counts["draft"], status.counts["stale"], len(pairs)
            yield [tag + ", without `.calque`" * (not self.keeps_state), *counts, stale, len(wrong) - stale, lost]


def simulated(keeps_state: bool) -> list[list[object]]:
    shutil.rmtree(root := folder() / "releases", ignore_errors=True)
    root.mkdir()
    with contextlib.chdir(root):
        simulation = Simulation(keeps_state)
        for number in range(RELEASES):
            simulation.release()
            if number == RELEASES // 2:  # as in a fresh clone
                for path in Path(".calque").glob("*.db*"):
                    path.unlink()
        return list(simulation.rows())


def main() -> None:
    header = "Drafted", "Still drafts", "Still stale", "Pairs", "Stale pairs learned", "Drafts learned", "Texts lost"
    table(("", *header), [*simulated(keeps_state=True), *simulated(keeps_state=False)])


if __name__ == "__main__":
    main()
