"""Shares a long job of translating with other processes, each of which opens the base for itself.

Threads gain little, since half of the work is Python's.
"""

import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ..analysis.sentence import Sentence
from ..grammar.derivation import Translation
from ..learn.workers import local_processes
from ..message import Message
from ..translate.jobs import Request
from .base import Base

_QUEUED = 2
"""Batches for each helper: the one that it is at, and its next."""

Batch: TypeAlias = Sequence[str | Message | Sentence]


class Twin(NamedTuple):
    """How a helper opens the base."""

    path: Path
    parser: str | None


def shared(
    batches: Iterable[Batch], own: Callable[[Batch], list[Translation]], twin: Twin, request: Request, helpers: int
) -> Iterator[list[Translation]]:
    """Each batch's translations, in order. This process works too, and makes up for a helper that is late or fails."""
    waiting = iter(batches)
    begun: deque[tuple[Batch, Future[list[Translation]]]] = deque()
    # An open SQLite file must not be carried across a fork.
    with local_processes(helpers, "spawn") as (pool, processes):
        try:
            for batch in waiting:
                busy = sum(not future.done() for _, future in begun)
                begun.append((batch, mine := Future[list[Translation]]()))
                for other in itertools.islice(waiting, _QUEUED * helpers - busy):
                    begun.append((other, _submitted(pool, twin, other, request)))
                mine.set_result(own(batch))
                while begun and begun[0][1].done():
                    yield _result(*begun.popleft(), own)
            # From the last, which the helpers would reach last.
            yield from reversed([_result(batch, future, own) for batch, future in reversed(begun)])
        finally:
            for process in processes:
                process.kill()


def _submitted(pool: Executor, twin: Twin, batch: Batch, request: Request) -> Future[list[Translation]]:
    try:
        return pool.submit(_translate, twin, batch, request)
    except BrokenExecutor:
        never: Future[list[Translation]] = Future()
        never.cancel()
        return never


def _result(
    batch: Batch, future: Future[list[Translation]], own: Callable[[Batch], list[Translation]]
) -> list[Translation]:
    is_sound = future.done() and not future.cancelled() and not future.exception()
    return future.result() if is_sound else own(batch)


_opened: dict[Twin, Base] = {}


def _translate(twin: Twin, batch: Batch, request: Request) -> list[Translation]:
    base = _opened.setdefault(twin, Base(twin.path, parser=twin.parser, draft_model="none"))
    with base._translating() as translator:
        return translator.translate(batch, request)
