"""Upgrades an installed Calque in place, with the old kernels compiled, and checks that the new code runs its own.

The old release learns Tatoeba and makes every kind of edit. The new one must show the same base, and undo them alike.
It needs a clone with its history. The dependencies are this environment's, so nothing but build tools is fetched.
"""

import io
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import venv
from pathlib import Path

from . import every_edit
from .common import DATA, PROGRAMS, read_tsv, table, write_lines

ROOT = Path(__file__).resolve().parents[1]
RELEASED = "8ec6802"
SENTENCES = 200
VIEWS = (
    "SELECT id, source, target, origin FROM examples ORDER BY id",
    # Refined rows are learned again whenever classes change, and each release has its own way.
    "SELECT source_side, target_side, origin, frequency, disabled FROM templates "
    "WHERE origin != 'refined' ORDER BY 1, 2, 3",
    "SELECT * FROM class_members ORDER BY 1, 2",
    "SELECT id, kind, summary FROM edits ORDER BY id",
)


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


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        packages = environment_sharing_packages(work / "venv")
        settings = {key: value for key, value in os.environ.items() if key not in ("NUMBA_CACHE_DIR", "PYTHONPATH")}
        settings["CALQUE_CACHE_DIR"] = str(work / "cache")

        def installed(*arguments: str) -> str:
            command = [work / "venv" / "bin" / "calque", *arguments]
            return subprocess.check_output(command, cwd=work, env=settings, encoding="utf-8")

        def kernels() -> dict[Path, int]:
            return {path: path.stat().st_mtime_ns for path in work.rglob("*.nbc")}

        def contents(base: str) -> list[str]:
            return [installed("sql", base, query, "--json") for query in VIEWS]

        def undo_all(base: str) -> int:
            edits = installed("history", base, "--json", "--limit", "0").splitlines()
            for _ in edits:
                installed("undo", base)
            return len(edits)

        corpus = DATA / "tatoeba-en-zh"
        write_lines(work / "new.txt", (source for source, _ in read_tsv(corpus / "test.tsv")[:SENTENCES]))
        translate = ("-i", "new.txt", "--json")

        install(RELEASED, work / "venv")
        installed("import", "old.db", str(corpus / "train.tsv"), "--dev", str(corpus / "dev.tsv"))
        editing = [work / "venv" / "bin" / "python", "-P", Path(every_edit.__file__), "old.db"]
        subprocess.run(editing, cwd=work, env=settings, check=True)
        installed("translate", "old.db", *translate)
        for copy in ("copy.db", "undone.db"):
            shutil.copy(work / "old.db", work / copy)
        undo_all("undone.db")
        edited, undone = contents("old.db"), contents("undone.db")

        install("HEAD", work / "venv")
        left = len(list(packages.rglob("*.nbc")))
        upgraded = installed("translate", "old.db", *translate).splitlines()
        compiled = kernels()
        installed("translate", "old.db", *translate)
        recompiled = len(kernels().items() - compiled.items())
        installed("check", "old.db")
        source, target = every_edit.CORRECTION
        is_whole = contents("old.db") == edited and installed("translate", "old.db", source).strip() == target
        edits = undo_all("old.db")
        is_undone = contents("old.db") == undone
        installed("relearn", "old.db")
        installed("check", "old.db")

        command = [PROGRAMS / "calque", "translate", "copy.db", *translate]
        fresh = subprocess.check_output(command, cwd=work, encoding="utf-8").splitlines()

    same = sum(one == other for one, other in zip(upgraded, fresh, strict=True))
    header = ("Old kernels that pip left", "Translations equal to this checkout's", "Compiled on a second run")
    table(
        (*header, "Opens whole", f"Undoes its {edits} edits alike"),
        [(left, f"{same} of {len(fresh)}", recompiled, is_whole, is_undone)],
    )
    if not (left and is_whole and is_undone) or same < len(fresh) or recompiled:
        sys.exit("The upgrade did not behave like a fresh installation, or had no old kernels to ignore.")


if __name__ == "__main__":
    main()
