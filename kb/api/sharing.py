"""Shares a long job of translating with other processes.

Threads gain little, since half of the work is Python's. A forked helper starts with the parser and the index that this
process has loaded. Where that is unsafe, a helper is spawned and loads its own.
"""

import contextlib
import functools
import gc
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ..analysis.sentence import Sentence
from ..grammar.derivation import Translation
from ..learn.workers import START_METHOD, local_processes
from ..message import Message
from ..progress import SILENT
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
    batches: Iterable[Batch], own: Callable[[Batch], list[Translation]], base: Base, request: Request, helpers: int
) -> Iterator[list[Translation]]:
    """Each batch's translations, in order. This process works too, and makes up for a helper that is late or fails."""
    waiting, twin = iter(batches), Twin(base.path, base._parser)
    begun: deque[tuple[Batch, Future[list[Translation]]]] = deque()
    with _helpers(base, twin, helpers) as (pool, processes):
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


@contextlib.contextmanager
def _helpers(base: Base, twin: Twin, count: int) -> Iterator[tuple[Executor, set[BaseProcess]]]:
    if START_METHOD != "fork" or not base._db.is_unlocked:
        with local_processes(count, "spawn") as spawned:
            yield spawned
        return
    with base._translating() as translator:
        translator.warm_up(Request(traced=False, assessed=False))
    gc.freeze()  # or collecting would copy every page that the processes share
    try:
        with local_processes(count, "fork", functools.partial(_inherit, twin, base)) as forked:
            yield forked
    finally:
        gc.unfreeze()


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


def _inherit(twin: Twin, base: Base) -> None:
    base._db.reconnect_after_fork()
    base._translator().progress = SILENT
    _opened[twin] = base


def _translate(twin: Twin, batch: Batch, request: Request) -> list[Translation]:
    if twin not in _opened:
        _opened[twin] = Base(twin.path, parser=twin.parser, draft_model="none")
    with _opened[twin]._translating() as translator:
        return translator.translate(batch, request)
