"""Upgrades an installed Calque in place, with the old kernels compiled, and checks that the new code runs its own.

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

from .common import PROGRAMS, read_tsv, table, write_lines

ROOT = Path(__file__).resolve().parents[1]
RELEASED = "8ec6802"
SENTENCES = 200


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
        settings = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
        settings["CALQUE_CACHE_DIR"] = str(work / "cache")

        def installed(*arguments: str) -> str:
            command = [work / "venv" / "bin" / "calque", *arguments]
            return subprocess.check_output(command, cwd=work, env=settings, encoding="utf-8")

        def kernels() -> dict[Path, int]:
            return {path: path.stat().st_mtime_ns for path in work.rglob("*.nbc")}

        starter = ROOT / "fixtures" / "starter.tsv"
        # Sentences that the base lacks, so that the search runs.
        write_lines(work / "new.txt", (f"Today {source}" for source, _ in read_tsv(starter)[:SENTENCES]))
        translate = ("-i", "new.txt", "--json")

        install(RELEASED, work / "venv")
        installed("import", "old.db", str(starter))
        installed("correct", "old.db", "Mary fed the zebra.", "玛丽喂了斑马。")
        installed("translate", "old.db", *translate)
        shutil.copy(work / "old.db", work / "copy.db")

        install("HEAD", work / "venv")
        left = len(list(packages.rglob("*.nbc")))
        upgraded = installed("translate", "old.db", *translate).splitlines()
        compiled = kernels()
        installed("translate", "old.db", *translate)
        recompiled = len(kernels().items() - compiled.items())
        installed("check", "old.db")
        installed("undo", "old.db")
        installed("relearn", "old.db")

        command = [PROGRAMS / "calque", "translate", "copy.db", *translate]
        fresh = subprocess.check_output(command, cwd=work, encoding="utf-8").splitlines()

    same = sum(one == other for one, other in zip(upgraded, fresh, strict=True))
    header = ("Old kernels that pip left", "Translations equal to this checkout's", "Compiled on a second run")
    table(header, [(left, f"{same} of {len(fresh)}", recompiled)])
    if not left or same < len(fresh) or recompiled:
        sys.exit("The upgrade did not behave like a fresh installation, or had no old kernels to ignore.")


if __name__ == "__main__":
    main()
