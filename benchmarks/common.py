"""What every benchmark needs: the data, the yardstick and a way to print."""

import functools
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

DATA = Path(os.environ.get("CALQUE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
PROGRAMS = Path(sys.executable).parent


def read_tsv(path: Path) -> list[tuple[str, str]]:
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").split("\n") if line)
    return [(row[0], row[1]) for row in rows]


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("".join(line + "\n" for line in lines), encoding="utf-8")
    return path


def write_tsv(path: Path, pairs: Iterable[tuple[str, str]]) -> Path:
    return write_lines(path, map("\t".join, pairs))


@functools.cache
def yardstick() -> float:
    """E: the seconds that eflomal takes on the tokenised Tatoeba training pairs, in both directions."""
    import rjieba

    pairs = read_tsv(DATA / "tatoeba-en-zh" / "train.tsv")
    english = (" ".join(re.findall(r"\w+|[^\w\s]", source.lower())) for source, _ in pairs)
    chinese = (" ".join(word for word in rjieba.cut(target) if word.strip()) for _, target in pairs)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "en").write_text("\n".join(english) + "\n", encoding="utf-8")
        Path(folder, "zh").write_text("\n".join(chinese) + "\n", encoding="utf-8")
        command = [PROGRAMS / "eflomal-align", "-s", "en", "-t", "zh", "-f", "forward", "-r", "reverse"]
        started = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True)
        return time.perf_counter() - started


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    print(flush=True)
