"""Spreads work over local processes or a Dask cluster. Batches are fixed, so the result does not depend on them."""

import contextlib
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from multiprocessing import get_all_start_methods, get_context
from typing import TypeVar

from ..errors import CalqueError
from ..progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH = 250
SMALLEST_SHARED = 2000
"""Fewer items than this are done sooner than other processes can start."""
_IN_FLIGHT = 64


class Workers:
    def __init__(self, executor: Executor | None = None) -> None:
        self._executor = executor

    def map(
        self, name: str, work: Callable[[Sequence[Item]], Result], items: Sequence[Item], progress: Progress
    ) -> Iterator[Result]:
        """The result of each batch, in order."""
        progress.stage(name, len(items))
        batches = (items[first : first + BATCH] for first in range(0, len(items), BATCH))
        if self._executor is None:
            for batch in batches:
                yield work(batch)
                progress.advance(len(batch))
            return
        running: deque[tuple[Future[Result], int]] = deque()
        try:
            while (batch := next(batches, ())) or running:
                if batch:
                    running.append((self._executor.submit(work, batch), len(batch)))
                if not batch or len(running) == _IN_FLIGHT:
                    future, size = running.popleft()
                    yield future.result()
                    progress.advance(size)
        except BrokenExecutor as error:
            raise CalqueError("A worker process died, so nothing was stored. Try again with --workers 1.") from error
        finally:
            for future, _ in running:
                future.cancel()


@contextlib.contextmanager
def hire(size: int, workers: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Workers for `size` items: on a cluster, in `workers` processes, or by default one a core."""
    if scheduler:
        with _cluster(scheduler) as executor:
            yield Workers(executor)
        return
    count = workers or (min(os.cpu_count() or 1, 8) if size >= SMALLEST_SHARED else 1)
    if count == 1:
        yield Workers()
        return
    # Forking spares a program that calls Calque from having its main module run again in each worker.
    context = get_context("fork" if "fork" in get_all_start_methods() and os.uname().sysname == "Linux" else "spawn")
    pool = ProcessPoolExecutor(count, context, initializer=_follow, initargs=(os.getpid(),))
    try:
        yield Workers(pool)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _follow(parent: int) -> None:
    """Leave Ctrl+C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError as error:
        raise CalqueError("--scheduler needs Dask. In Calque's folder, run: pip install '.[cluster]'") from error
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CalqueError(f"No Dask scheduler answers at {address}. Start one with `dask scheduler`.") from error
    with client:
        yield client.get_executor(pure=False)
