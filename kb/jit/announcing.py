"""Tells the user, once a process, that the wait is for compiling."""

import threading

from ..progress import Progress

_waiting: list[Progress] = []
_announced = threading.Event()


def listen(progress: Progress) -> None:
    _waiting[:] = [progress]


def announce(message: str) -> None:
    if _waiting and not _announced.is_set():
        _announced.set()
        _waiting.pop().notice(message)
