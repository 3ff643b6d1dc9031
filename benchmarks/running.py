"""Runs `calque` as a user would, with a stopwatch, and keeps the bases that several benchmarks share."""

import atexit
import compileall
import contextlib
import functools
import json
import os
import shutil
import subprocess
import tempfile
import time
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import psutil

from kb.user_cache import kernel_folder

from .common import DATA, PROGRAMS


class Run(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of all its processes together, with shared pages counted once."""
    output: str


@functools.cache
def folder() -> Path:
    """Where bases and caches go: CALQUE_BENCHMARKS, which keeps them between runs, or a temporary folder."""
    path = Path(os.environ.get("CALQUE_BENCHMARKS") or tempfile.mkdtemp())
    if "CALQUE_BENCHMARKS" not in os.environ:
        atexit.register(shutil.rmtree, path)
    path.mkdir(parents=True, exist_ok=True)
    os.environ["NUMBA_CACHE_DIR"] = str(kernel_folder())
    os.environ["CALQUE_CACHE_DIR"] = str(path / "cache")
    os.environ["CALQUE_CONFIG_DIR"] = str(path / "settings")
    # An installed package has its bytecode, which an editable one may lack.
    for package in ("kb", "kb.cli", "kb.tui"):
        compileall.compile_dir(str(resources.files(package)), quiet=1)
    # Compiling the kernels and the dictionary happens once on a machine, and is not what is measured.
    subprocess.run([PROGRAMS / "calque", "demo"], check=True, stdout=subprocess.DEVNULL)
    return path


def calque(*arguments: object) -> Run:
    with tempfile.TemporaryFile("w+", dir=folder(), encoding="utf-8") as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen([PROGRAMS / "calque", *map(str, arguments)], stdout=output, stderr=subprocess.DEVNULL)
        while True:
            try:
                if process.wait(timeout=1):
                    raise RuntimeError(f"calque {' '.join(map(str, arguments))} failed")
                break
            except psutil.TimeoutExpired:
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, sum(each.memory_full_info().pss for each in (process, *process.children())))
        seconds = time.perf_counter() - started
        output.seek(0)
        return Run(seconds, peak / 1e6, output.read())


def learn(name: str, *arguments: object) -> tuple[Path, Run]:
    """A new base of this name."""
    path = folder() / f"{name}.db"
    path.unlink(missing_ok=True)
    return path, calque("import", path, *arguments)


def index_megabytes() -> int:
    """The size of the cache that was written last, which after an import is that base's index."""
    return round(max((folder() / "cache").iterdir(), key=lambda path: path.stat().st_mtime).stat().st_size / 1e6)


def corpus_base(corpus: str) -> Path:
    """The base that has learned a corpus's `train` and tuned on its `dev`."""
    path = folder() / f"{corpus}.db"
    if path.exists():
        return path
    *_, source, target = corpus.split("-")
    files = DATA / corpus / "train.tsv", "--dev", DATA / corpus / "dev.tsv"
    return learn(corpus, *files, "--source", source, "--target", target)[0]


def scores(base: Path, pairs: Path, *options: object) -> str:
    found = json.loads(calque("evaluate", base, pairs, "--json", *options).output)
    return f"{found['bleu']:.1f} / {found['chrf']:.1f}"


def translating_times(base: Path, sentences: Path) -> tuple[float, float]:
    """Seconds for start-up with one new sentence, and for a file after start-up. Each is the best of three."""
    start = min(calque("translate", base, "She opened the green window again.").seconds for _ in range(3))
    return start, min(calque("translate", base, "-i", sentences).seconds for _ in range(3)) - start
