"""How soon the terminal UI answers: `python -m benchmarks.tui [BASE]`.

It runs `calque browse` in a 160x50 pseudo-terminal, on a base learned from pydocs, and times each key until
the answer has been written to the terminal. Then it reviews 5,000 empty units, while their drafts are being made.
"""

import contextlib
import os
import pty
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from pathlib import Path

from kb import KnowledgeBase
from kb.formats.gettext.po import quote
from kb.tui.templates import matching

from .common import DATA, PROGRAMS, read_tsv, table, yardstick

CORPUS = DATA / "pydocs-en-zh"
FILTERS = ("return", "tag:VP", "word:file", "origin:refined", "函数", "tag:NP 的", "coroutine 协程", "no-such-text")
LAUNCHES, SENTENCES, UNITS, ACCEPTED = 3, 3, 5000, 8
F2, RIGHT, DOWN, CLEAR, QUIT = "\x1bOQ", "\x1b[C", "\x1b[B", "\x15", "\x11"
PATIENCE = 120


class Terminal:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    def time(self, keys: str, answer: str, settle: bool = True) -> float:
        """The seconds from sending keys until the answer is written. `settle` waits for the screen to be still."""
        started, seen = time.perf_counter(), b""
        os.write(self._descriptor, keys.encode())
        while answer.encode() not in seen:
            if time.perf_counter() - started > PATIENCE:
                raise TimeoutError(f"{answer!r} never appeared")
            seen += self._read(1)
        taken = time.perf_counter() - started
        while settle and self._read(0.3):
            pass
        return taken

    def wait(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            self._read(0.05)

    def _read(self, seconds: float) -> bytes:
        return os.read(self._descriptor, 1 << 16) if select.select([self._descriptor], [], [], seconds)[0] else b""


@contextlib.contextmanager
def running(*arguments: str | Path) -> Iterator[Terminal]:
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (50, 160))
    command, settings = [str(PROGRAMS / "calque"), *map(str, arguments)], {**os.environ, "TERM": "xterm-256color"}
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=settings) as process:
        try:
            yield Terminal(ours)
            Terminal(ours).time(QUIT, "")
            process.wait(PATIENCE)
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)


def pasted(text: str) -> str:
    return f"\x1b[200~{text}\x1b[201~"


def measure(path: Path) -> dict[str, list[float]]:
    sentences = [source for source, _ in read_tsv(CORPUS / "test.tsv") if 15 <= len(source.split()) <= 30][:SENTENCES]
    with KnowledgeBase(path) as base:
        # A template's details are the last thing drawn, so its id stands for the whole answer.
        first = {text: [f"id {each.id}" for each in matching(base, text, 1, 0)] for text in ("", *FILTERS)}
        lengths = [len(base.explain(sentence).steps) for sentence in sentences]
    times: dict[str, list[float]] = {"launch": [], "filter": [], "step": []}
    for _ in range(LAUNCHES):
        with running("browse", path) as terminal:
            times["launch"].append(terminal.time("", "learned"))
    with running("browse", path) as terminal:
        terminal.time("", first[""][0])
        terminal.time("/", "")
        for text in FILTERS:
            times["filter"].append(terminal.time(pasted(text), next(iter(first[text]), "No template passes")))
            terminal.time(CLEAR, first[""][0])
        terminal.time(F2, "Sentence")
        for sentence, length in zip(sentences, lengths, strict=True):
            terminal.time(CLEAR, "")
            terminal.time(pasted(sentence), "")
            terminal.time("\r", "Step 1 of")
            times["step"] += [terminal.time(RIGHT, f"Step {number} of") for number in range(2, min(length, 12) + 1)]
            terminal.time("/", "")
    return times


def measure_review(path: Path, folder: Path) -> dict[str, list[float]]:
    base, document = Path(shutil.copy(path, folder / "review.db")), folder / "review.po"
    sources = list(dict.fromkeys(source for source, _ in read_tsv(DATA / "libreoffice-en-zh" / "train.tsv")))[:UNITS]
    document.write_text("".join(f'msgid {quote(source)}\nmsgstr ""\n\n' for source in sources), encoding="utf-8")
    with running("review", base, document) as terminal:
        times = {"open": [terminal.time("", f"1 of {UNITS:,}", settle=False)], "move": [], "accept": []}
        terminal.time("", "Others", settle=False)
        for number in range(1, ACCEPTED + 1):
            times["move"].append(terminal.time(DOWN, f" {2 * number} of", settle=False))
            terminal.time("e", "Edit the translation", settle=False)
            terminal.time(pasted("好"), "", settle=False)
            terminal.wait(1)
            times["accept"].append(terminal.time("\r", f"{number} accepted", settle=False))
            terminal.wait(1)
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(folder, "pydocs.db")
        if len(sys.argv) == 1:
            subprocess.run([PROGRAMS / "calque", "import", path, CORPUS / "train.tsv"], check=True)
        times = measure(path) | measure_review(path, Path(folder))
    unit = yardstick()
    rows = [
        (name, len(times[key]), f"{statistics.median(times[key]) / unit:.3f}", f"{max(times[key]) / unit:.3f}", target)
        for key, name, target in (
            ("launch", "From launch to the first templates", "0.4"),
            ("filter", "A filter", "0.03"),
            ("step", "A step of a translation", "0.03"),
            ("open", f"From launch to a review's {UNITS:,} units", "0.4"),
            ("move", "The next unit", "0.03"),
            ("accept", "Accepting a unit, until it is on disk", "0.1"),
        )
    ]
    table([f"Terminal UI (E = {unit:.1f} s)", "Runs", "Median, E", "Slowest, E", "Target, E"], rows)


if __name__ == "__main__":
    main()
