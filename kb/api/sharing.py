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
from concurrent.futures import Executor, Future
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
    with contextlib.ExitStack() as job:
        base._shared_jobs.add(job)
        job.callback(base._shared_jobs.discard, job)
        pool, processes = _start_helpers(job, base, twin, helpers)
        job.callback(_stop_helpers, pool, processes)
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


def _start_helpers(job: contextlib.ExitStack, base: Base, twin: Twin, count: int) -> tuple[Executor, set[BaseProcess]]:
    """The base is held meanwhile, or a helper could inherit another thread's hold on it and wait for ever."""
    with base._busy:
        if START_METHOD == "fork" and base._db.is_unlocked:
            with base._translating() as translator:
                translator.warm_up(Request(traced=False, assessed=False))
            if base._db.is_unlocked:  # loading takes seconds, in which another thread may have begun to read
                gc.freeze()  # or collecting in a helper would copy every page that the processes share
                try:
                    return job.enter_context(local_processes(count, "fork", functools.partial(_inherit, twin, base)))
                finally:
                    gc.unfreeze()
    return job.enter_context(local_processes(count, "spawn"))


def _stop_helpers(pool: Executor, processes: set[BaseProcess]) -> None:
    """Wait until they are gone, since a base that a helper still has open cannot be left as one file."""
    for process in processes:
        process.kill()
    for process in processes:
        process.join()
    # Else the pool waits for the rest of an answer that a helper was sending, and Python waits for the pool at exit.
    pool._result_queue._writer.close()  # type: ignore[attr-defined]


def _submitted(pool: Executor, twin: Twin, batch: Batch, request: Request) -> Future[list[Translation]]:
    try:
        return pool.submit(_translate, twin, batch, request)
    except RuntimeError:  # a helper has died, or the base was closed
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
