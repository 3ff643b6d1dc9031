"""Keeping keys in the order in which they were typed."""

import asyncio
import contextlib
from collections import deque
from typing import Any

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

# A widget that is removed never answers.
_PATIENCE_SECONDS = 1.0


class OrderedKeysApp(App[None]):
    """Hands out a key or a paste only when the one before it has had its effect.

    In Textual a text box takes a letter at once, while a bound key such as Backspace first travels up to the
    application, so the letters behind it overtake it. They overtake a key that moves the focus too.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._typed_ahead: deque[events.Event] = deque()
        self._awaiting_effect: asyncio.Task[None] | None = None

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self._typed_ahead.append(event)
            if not self._awaiting_effect:
                await self._hand_out()
        else:
            await super().on_event(event)

    async def _hand_out(self) -> None:
        self._awaiting_effect = None
        if self._typed_ahead:
            await super().on_event(self._typed_ahead.popleft())
            self._awaiting_effect = asyncio.create_task(self._await_effect())

    async def _await_effect(self) -> None:
        """Follow the key from the focus up to the application, and again wherever it has moved the focus."""
        followed = None
        while self.screen_stack and (start := self.focused or self.screen) is not followed:
            followed = start
            for node in (*start.ancestors_with_self, self):
                await _drained(node)
        self.call_later(self._hand_out)


async def _drained(node: MessagePump) -> None:
    """Wait until a widget has handled the messages that it has now."""
    reached = asyncio.Event()
    if node.call_later(reached.set):
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await reached.wait()
