"""Closes the connections that send no request, so that they cannot keep others out."""

import asyncio
from typing import ClassVar

from uvicorn.protocols.http.h11_impl import H11Protocol

from .settings import IDLE_SECONDS


class Connection(H11Protocol):
    """Uvicorn times only the silence after a reply. This times the whole wait for a request's headers."""

    _waiting: ClassVar[dict["Connection", asyncio.TimerHandle]] = {}
    """The one that has waited longest comes first."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        if self._waiting and self.limit_concurrency and len(self.connections) >= self.limit_concurrency:
            next(iter(self._waiting))._give_up()
        self._start_waiting()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_waiting()
        super().connection_lost(exc)

    def handle_events(self) -> None:
        super().handle_events()
        if self.cycle and not self.cycle.response_complete:
            self._stop_waiting()

    def on_response_complete(self) -> None:
        self._start_waiting()
        super().on_response_complete()

    def _start_waiting(self) -> None:
        self._stop_waiting()
        self._waiting[self] = self.loop.call_later(IDLE_SECONDS, self._give_up)

    def _stop_waiting(self) -> None:
        if timer := self._waiting.pop(self, None):
            timer.cancel()

    def _give_up(self) -> None:
        self._stop_waiting()
        self.connections.discard(self)
        self.transport.abort()
