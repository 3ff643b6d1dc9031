"""Runs calls to the base off the interface's thread."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeVar

from textual.dom import DOMNode

from kb import CalqueError

Result = TypeVar("Result")
Failed = Callable[[CalqueError], object]


class _Job(NamedTuple):
    call: Callable[[], Any]
    then: Callable[[Any], object]
    failed: Failed


class Lane:
    """One thread worker at a time, whose outcome is posted to its owner as a message.

    A newer job supersedes the older ones, so fast typing never piles up queries. With `keep_all`,
    every job is run and reported, in order.
    """

    at_work: ClassVar[set["Lane"]] = set()
    """The lanes whose threads are in a call."""

    def __init__(self, owner: DOMNode, *, keep_all: bool = False) -> None:
        self._owner = owner
        self._keep_all = keep_all
        self._waiting: deque[_Job] = deque()
        self._wanted = False
        self.busy = False

    def run(self, call: Callable[[], Result], then: Callable[[Result], object], failed: Failed | None = None) -> None:
        """Without `failed`, a problem with the input or the base is shown as a toast."""
        if not self._keep_all:
            self.drop()
        self._waiting.append(_Job(call, then, failed or self.report))
        self._start_next()

    def drop(self) -> None:
        """Ignore the outcome of all that was asked so far."""
        self._waiting.clear()
        self._wanted = False

    def report(self, error: CalqueError) -> None:
        self._owner.app.notify(str(error), severity="error", timeout=10)

    def _start_next(self) -> None:
        if self._waiting and not self.busy:
            self.busy = self._wanted = True
            self._owner.run_worker(partial(self._work, self._waiting.popleft()), description="base", thread=True)

    def _work(self, job: _Job) -> None:
        self.at_work.add(self)
        try:
            deliver = partial(job.then, job.call())
        except CalqueError as error:
            deliver = partial(job.failed, error)
        finally:
            self.at_work.discard(self)
        self._owner.call_later(self._finish, deliver)

    def _finish(self, deliver: Callable[[], object]) -> None:
        wanted, self.busy = self._wanted, False
        self._start_next()
        if wanted and self._owner.app.is_running:
            deliver()
