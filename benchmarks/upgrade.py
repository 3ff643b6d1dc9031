"""Upgrades an installed Calque in place, with the old kernels compiled, and checks that the new code runs its own.

Each old release learns Tatoeba and makes every kind of edit. The new one must show the same base, undo the edits alike,
and bring them into a project. `python -m benchmarks.upgrade 3000` learns only so many pairs.
It needs a clone with its history. The dependencies are this environment's, so nothing but build tools is fetched.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import venv
from pathlib import Path
from typing import NamedTuple

from . import every_edit
from .common import DATA, PROGRAMS, read_tsv, table, write_lines

ROOT = Path(__file__).resolve().parents[1]
RELEASED = {"first": "8ec6802", "second": "5d9d7bd"}
SENTENCES = 200
TRANSLATE = ("-i", "new.txt", "--json")
VIEWS = (
    "SELECT id, source, target, origin FROM examples ORDER BY id",
    # Refined rows are learned again whenever classes change, and each release has its own way.
    "SELECT source_side, target_side, origin, frequency, disabled FROM templates "
    "WHERE origin != 'refined' ORDER BY 1, 2, 3",
    "SELECT * FROM class_members ORDER BY 1, 2",
    "SELECT id, kind, summary FROM edits ORDER BY id",
)
UNDONE = (
    *(query.replace("!= 'refined'", "NOT IN ('learned', 'refined')") for query in VIEWS),
    "SELECT id, links FROM sentence_pairs ORDER BY id",
)
"""Each release cuts its own learned rows from an example that changes, so those are compared after `relearn`."""
CORRECTIONS = "SELECT source, target, context, plural FROM examples WHERE origin = 'taught' ORDER BY 1, 2"
SHARED = (
    "SELECT DISTINCT source, target, origin FROM examples ORDER BY 1, 2, 3",
    "SELECT source, target, links FROM sentence_pairs WHERE mended ORDER BY 1, 2",
    CORRECTIONS,
    "SELECT source_side, target_side, origin, disabled FROM templates "
    "WHERE disabled OR edit_id IS NOT NULL ORDER BY 1, 2, 3",
    "SELECT source, target FROM glossary ORDER BY 1",
    "SELECT name, word FROM classes JOIN class_members ON class_id = classes.id ORDER BY 1, 2",
    "SELECT frequency, examples FROM induced_patterns ORDER BY 1, 2",
    "SELECT pattern FROM placeholder_patterns ORDER BY 1",
)
"""What a project's base must have of the old one's, though it is made from the project's text files alone."""


class Outcome(NamedTuple):
    kernels_left: int
    same: int
    recompiled: int
    is_whole: bool
    edits: int
    is_undone: bool
    has_joined: bool

    def __bool__(self) -> bool:
        is_fresh = self.same == SENTENCES and not self.recompiled
        return bool(self.kernels_left) and is_fresh and self.is_whole and self.is_undone and self.has_joined


def environment_sharing_packages(folder: Path) -> Path:
    """A new environment that sees this one's packages behind its own. Returns where its own go."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    write_lines(packages / "shared.pth", (path for path in sys.path if path.endswith("-packages")))
    return packages


def install(commit: str, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as source:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(source, filter="data")
        pip = [folder / "bin" / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "install", "--upgrade", "--force-reinstall", "--no-deps", source], check=True)


class Installation:
    """An environment and a cache of its own, in a folder that also holds the bases."""

    def __init__(self, work: Path) -> None:
        self.work, self.programs = work, work / "venv" / "bin"
        self.settings = {
            key: value for key, value in os.environ.items() if key not in ("NUMBA_CACHE_DIR", "PYTHONPATH")
        }
        self.settings["CALQUE_CACHE_DIR"] = str(work / "cache")

    def calque(self, *arguments: str, folder: str = ".") -> str:
        command = [self.programs / "calque", *arguments]
        return subprocess.check_output(command, cwd=self.work / folder, env=self.settings, encoding="utf-8")

    def kernels(self) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in self.work.rglob("*.nbc")}

    def contents(self, base: str, queries: tuple[str, ...] = VIEWS) -> list[str]:
        return [self.calque("sql", base, query, "--json") for query in queries]

    def undo_all(self, base: str) -> int:
        edits = self.calque("history", base, "--json", "--limit", "0").splitlines()
        for _ in edits:
            self.calque("undo", base)
        return len(edits)

    def keeps_corrections(self, base: str) -> bool:
        """`check` fails if any correction no longer holds."""
        self.calque("check", base)
        source, target = every_edit.CORRECTION
        return self.calque("translate", base, source).strip() == target

    def joins_project(self, base: str) -> bool:
        """The project's one translated string is a pair of the base's, so that the two hold the same."""
        (project := self.work / "project").mkdir()
        pair = json.loads(self.calque("sql", base, "SELECT source, target FROM examples WHERE id = 9", "--json"))
        write_lines(project / "en.json", [json.dumps({"old": pair["source"], "new": "Tom closed my window."})])
        write_lines(project / "zh.json", [json.dumps({"old": pair["target"]})])
        self.calque("init", "--no-background", "--base", f"../{base}", folder="project")
        self.calque("sync", folder="project")
        made = "project/.calque/zh.db"
        is_drafted = "窗子" in json.loads((project / "zh.json").read_text("utf-8"))["new"]
        return (
            is_drafted and self.contents(made, SHARED) == self.contents(base, SHARED) and self.keeps_corrections(made)
        )


def use_release(commit: str, own: Installation, pairs: int | None) -> tuple[list[str], list[str]]:
    """Leaves `old.db` with every kind of edit. Returns its contents, and those after the release has undone them."""
    work, corpus = own.work, DATA / "tatoeba-en-zh"
    write_lines(work / "new.txt", (source for source, _ in read_tsv(corpus / "test.tsv")[:SENTENCES]))
    write_lines(work / "train.tsv", ("\t".join(pair) for pair in read_tsv(corpus / "train.tsv")[:pairs]))
    environment_sharing_packages(work / "venv")
    install(commit, work / "venv")
    own.calque("import", "old.db", "train.tsv", "--dev", str(corpus / "dev.tsv"))
    editing = [own.programs / "python", "-P", Path(every_edit.__file__), "old.db"]
    subprocess.run(editing, cwd=work, env=own.settings, check=True)
    own.calque("translate", "old.db", *TRANSLATE)
    for copy in ("copy.db", "undone.db", "joining.db"):
        shutil.copy(work / "old.db", work / copy)
    own.undo_all("undone.db")
    return own.contents("old.db"), own.contents("undone.db", UNDONE)


def upgrade(own: Installation, edited: list[str], undone: list[str]) -> Outcome:
    install("HEAD", own.work / "venv")
    left = len(own.kernels())
    upgraded = own.calque("translate", "old.db", *TRANSLATE).splitlines()
    compiled = own.kernels()
    own.calque("translate", "old.db", *TRANSLATE)
    recompiled = len(own.kernels().items() - compiled.items())
    is_whole = own.keeps_corrections("old.db") and own.contents("old.db") == edited
    edits = own.undo_all("old.db")
    is_undone = own.contents("old.db", UNDONE) == undone
    for base in ("old.db", "undone.db"):
        own.calque("relearn", base)
    is_undone &= own.contents("old.db") == own.contents("undone.db")
    own.calque("check", "old.db")

    command = [PROGRAMS / "calque", "translate", "copy.db", *TRANSLATE]
    fresh = subprocess.check_output(command, cwd=own.work, encoding="utf-8").splitlines()
    same = sum(one == other for one, other in zip(upgraded, fresh, strict=True))
    return Outcome(left, same, recompiled, is_whole, edits, is_undone, own.joins_project("joining.db"))


def main(pairs: int | None = None) -> None:
    outcomes = {}
    for name, commit in RELEASED.items():
        with tempfile.TemporaryDirectory() as folder:
            own = Installation(Path(folder))
            outcomes[name] = upgrade(own, *use_release(commit, own, pairs))
    header = ("Old kernels left", f"Of {SENTENCES} translations, equal to this checkout's", "Compiled on a second run")
    table(
        ("Release", *header, "Opens whole", "Edits", "Undoes them alike", "Joins a project"),
        [(name, *outcome) for name, outcome in outcomes.items()],
    )
    if not all(outcomes.values()):
        sys.exit("An upgrade did not behave like a fresh installation, or had no old kernels to ignore.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
