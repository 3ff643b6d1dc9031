"""Spreads work over local processes or a Dask cluster. Batches are fixed, so the result does not depend on them."""

import contextlib
import gc
import itertools
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor, wait
from multiprocessing import active_children, get_context, parent_process
from multiprocessing.process import BaseProcess
from typing import TypeVar

from ..errors import CalqueError
from ..lean_imports import keep_imports_lean
from ..progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH = 250
SMALLEST_SHARED = 2000
"""Fewer items than this are done sooner than other processes can start."""
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
"""Forking spares a program that calls Calque from having its main module run again, but is safe only on Linux."""
SELDOM = 50_000, 20, 1000
"""The garbage collector's thresholds for work that makes millions of small objects and few cycles."""
_MOST_ON_WINDOWS = 61
_IN_FLIGHT = 64
_PATIENCE_SECONDS = 10
_DIED = "A worker or its scheduler died, so nothing was stored. Try again, or with --workers 1."
_UNGUARDED = ' A program that calls Calque on this system must do so under `if __name__ == "__main__":`.'


class Workers:
    def __init__(self, executor: Executor | None = None, alive: Callable[[], bool] = lambda: True) -> None:
        """`alive` tells whether results can still come."""
        self._executor = executor
        self._alive = alive

    @property
    def are_remote(self) -> bool:
        """Whether work leaves this process."""
        return self._executor is not None

    def dismiss(self) -> None:
        """End local processes once their jobs are done, to have their memory back. Any further work is done here."""
        if isinstance(self._executor, ProcessPoolExecutor):
            self._executor.shutdown(wait=False)
            self._executor = None

    def map(
        self, name: str, work: Callable[[Sequence[Item]], Result], items: Sequence[Item], progress: Progress
    ) -> Iterator[Result]:
        """A stage that works on items in batches. Yields the result of each batch, in order."""
        progress.stage(name, len(items))
        firsts = range(0, len(items), BATCH)
        results = self.run(work, (items[first : first + BATCH] for first in firsts), progress)
        with contextlib.closing(results):
            for first, result in zip(firsts, results, strict=True):
                yield result
                progress.advance(min(BATCH, len(items) - first))

    def run(
        self, work: Callable[[Item], Result], jobs: Iterable[Item], progress: Progress
    ) -> Generator[Result, None, None]:
        """The result of each job, in order. `progress` may cancel the wait."""
        if self._executor is None:
            yield from map(work, jobs)
            return
        submitted = (self._executor.submit(work, job) for job in jobs)
        running: deque[Future[Result]] = deque()
        try:
            with self._explained():
                while True:
                    running.extend(itertools.islice(submitted, _IN_FLIGHT - len(running)))
                    if not running:
                        return
                    yield self._result(running[0], progress)
                    running.popleft()
        finally:
            for future in running:
                future.cancel()

    def begin(self, work: Callable[[], Result], progress: Progress) -> Callable[[], Result]:
        """Start one job beside whatever this process does next. What is returned waits for its result."""
        if self._executor is None:
            return work
        with self._explained():
            future = self._executor.submit(work)
        return self._explained()(lambda: self._result(future, progress))

    def _result(self, future: Future[Result], progress: Progress) -> Result:
        while not wait([future], timeout=0.5).done:
            if future.cancelled() or not (self._alive() or future.done()):
                raise BrokenExecutor
            progress.advance(0)
        return future.result()

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (BrokenExecutor, CancelledError) as error:
            is_spawned = START_METHOD == "spawn" and isinstance(self._executor, ProcessPoolExecutor)
            raise CalqueError(_DIED + _UNGUARDED * is_spawned) from error


@contextlib.contextmanager
def worker_pool(size: int, workers: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Workers for `size` items: on a cluster, in `workers` processes, or by default one a core."""
    if scheduler:
        with _cluster(scheduler) as cluster:
            yield cluster
        return
    count = workers or (min(os.cpu_count() or 1, 8) if size >= SMALLEST_SHARED else 1)
    if count == 1:
        yield Workers()
        return
    with local_processes(count, START_METHOD) as (pool, processes):
        # The pool misses the death of a worker that was half-way through sending its result.
        yield Workers(pool, lambda: all(process.is_alive() for process in processes))


@contextlib.contextmanager
def local_processes(
    count: int, start_method: str, prepare: Callable[[], None] | None = None
) -> Iterator[tuple[Executor, set[BaseProcess]]]:
    """A pool whose processes have all been started. Each first calls `prepare`."""
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    pool = ProcessPoolExecutor(count, get_context(start_method), _follow_parent, (prepare,))
    try:
        others = set(active_children())
        with _signals_held():
            for _ in range(count):  # a pool that spawns starts one process for each job
                pool.submit(int)
        yield pool, set(active_children()) - others
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    """A process started meanwhile does not see Ctrl+C before it has chosen to ignore it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow_parent(prepare: Callable[[], None] | None) -> None:
    """Leave Ctrl+C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.set_threshold(*SELDOM)
    keep_imports_lean()
    if prepare:
        prepare()

    def watch() -> None:
        if parent := parent_process():  # on Windows, `os.getppid` goes on naming a parent that has died
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise CalqueError("--scheduler needs Dask. In Calque's folder, run: pip install '.[cluster]'") from error
    try:
        client = Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CalqueError(f"No Dask scheduler answers at {address}. Start one with `dask scheduler`.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _PATIENCE_SECONDS)
        except TimeoutError as error:
            raise CalqueError(f"The scheduler has no workers. Start some with `dask worker {address}`.") from error
        try:
            yield Workers(client.get_executor(pure=False), lambda: client.status == "running")
        except (KilledWorker, ImportError) as error:
            problem = f"The workers at {address} failed ({error}), so nothing was stored."
            raise CalqueError(f"{problem} Check that each has this Calque installed, and enough memory.") from error
        except Exception as error:  # Dask has several errors for a scheduler that has gone
            if client.status == "running":
                raise
            raise CalqueError(_DIED) from error
