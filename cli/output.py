"""Data goes to stdout; progress and notices go to stderr. Nothing that a user wrote is read as markup."""

import contextlib
import dataclasses
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len

from kb import Progress
from kb.files import atomic_output, visible

if TYPE_CHECKING:
    import rich.progress

    from kb import DraftCost, KnowledgeBase

_WIDEST_COLUMN = 60
_MOST_WORKERS = 4
"""The most processes that translate by default, since each may hold its own index."""


def tell(message: str) -> None:
    """Print a notice on stderr."""
    print(visible(message), file=sys.stderr, flush=True)


def show(line: str = "") -> None:
    """A line for a person to read."""
    print(visible(line))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def plain(value: Any) -> Any:
    """Named tuples as dictionaries, all the way down."""
    if hasattr(value, "_asdict"):
        return {name: plain(each) for name, each in value._asdict().items()}
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


def as_json(value: Any) -> str:
    text = json.dumps(plain(value), ensure_ascii=False, default=bytes.hex)
    # Some readers of JSON Lines break lines at these too.
    return text.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)})


def write_lines(lines: Iterable[str], output: Path | None = None) -> None:
    """Print lines, or write them to a file, whole or not at all."""
    if output is None or str(output) == "-":
        for line in lines:
            print(line)
        return
    with atomic_output(output) as stream:
        for line in lines:
            stream.write(line.encode("utf-8", "replace") + b"\n")


def show_cost(cost: "DraftCost", json: bool = False) -> None:
    """What a dry run would have sent to the draft endpoint."""
    if json:
        print(as_json(dataclasses.asdict(cost)))
        return
    size = f"{counted(cost.characters, 'character')} with their examples and instructions"
    cached = f" The cache has {cost.cached:,} more." if cost.cached else ""
    show(f"Would send {counted(cost.strings, 'string')} in {counted(cost.requests, 'request')}: {size}.{cached}")


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    show_rows([header, *rows])


def show_rows(rows: Iterable[Sequence[object]]) -> None:
    """Columns lined up by cell width. No cell is cut."""
    cells = [[visible("" if cell is None else str(cell)) for cell in row] for row in rows]
    widths = [min(max(map(cell_len, column)), _WIDEST_COLUMN) for column in zip(*cells, strict=True)]
    for row in cells:
        print(
            "  ".join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        )


class Terminal(Progress):
    """A bar with the rate and the time left, when stderr is a terminal."""

    def __init__(self, bars: bool = True) -> None:
        self._wanted = bars and sys.stderr.isatty()
        self._bar: rich.progress.Progress | None = None

    def stage(self, name: str, total: int | None = None) -> None:
        if not self._wanted:
            return
        from rich import console, progress

        self.stop()
        rate = progress.TextColumn("{task.fields[rate]}")
        columns = (
            "{task.description}",
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            rate,
            progress.TimeRemainingColumn(),
        )
        self._bar = progress.Progress(
            *columns, console=console.Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._bar.add_task(name, total=total, rate="")
        self._bar.start()

    def advance(self, steps: int = 1) -> None:
        if self._bar:
            task = self._bar.tasks[0]
            self._bar.update(task.id, advance=steps, rate=f"{task.completed / (task.elapsed or 1):,.0f}/s")

    def notice(self, message: str) -> None:
        tell(message)

    def stop(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None


@contextlib.contextmanager
def reporting(bars: bool = True) -> Iterator[Terminal]:
    terminal = Terminal(bars)
    try:
        yield terminal
    finally:
        terminal.stop()


@contextlib.contextmanager
def opened(
    path: Path, parser: str | None = None, bars: bool = True, draft_model: Any = None, workers: int | None = 1
) -> "Iterator[KnowledgeBase]":
    from kb import KnowledgeBase

    workers = workers or min(os.cpu_count() or 1, _MOST_WORKERS)
    with (
        reporting(bars) as terminal,
        KnowledgeBase(path, parser=parser, progress=terminal, draft_model=draft_model, workers=workers) as base,
    ):
        yield base
