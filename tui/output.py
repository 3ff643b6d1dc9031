"""The pane that shows a translation, in which any word can be picked."""

from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.widgets import Static

from kb import Word

from .marking import doubts, marked_words
from .text import MUTED, lines, plain
from .trace import Trace

_WORD = Binding.Group("Word", compact=True)


class Output(VerticalScroll):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "move(-1)", "Previous word", group=_WORD),
        Binding("right", "move(1)", "Next word", group=_WORD),
        Binding("enter", "screen.template", "Its template", show=False),
    ]

    @dataclass
    class Picked(Message):
        word: Word

    def __init__(self) -> None:
        self._text = Static()
        super().__init__(self._text, id="output")
        self._trace: Trace | None = None
        self._cursor = 0

    def say(self, message: Content, title: str = "Translation") -> None:
        """Show something else in place of the translation."""
        self._trace = None
        self.border_title, self.border_subtitle = plain(title), None
        self._text.update(message)

    def show(self, trace: Trace) -> None:
        self._trace = trace
        self._cursor = max(0, min(self._cursor, len(trace.words) - 1))
        self.border_title = plain("Translation")
        self.border_subtitle = plain(f"confidence {trace.result.confidence:.0%}")
        self._draw(self.has_focus)

    def action_move(self, distance: int) -> None:
        if self._trace and self._trace.words:
            self._cursor = max(0, min(self._cursor + distance, len(self._trace.words) - 1))
            self._draw(True)
            self.post_message(self.Picked(self._trace.words[self._cursor]))

    def on_focus(self) -> None:
        self.action_move(0)

    def on_blur(self) -> None:
        self._draw(False)

    async def on_click(self, event: events.Click) -> None:
        if "word" in event.style.meta:
            self.action_move(event.style.meta["word"] - self._cursor)
            if event.chain > 1:
                await self.run_action("screen.template")

    def _draw(self, with_cursor: bool) -> None:
        if self._trace is None:
            return
        result = self._trace.result
        text = marked_words(result, self._cursor if with_cursor else None)
        self._text.update(lines(text, *(doubts(result) or [plain("No word is in doubt.", MUTED)])))
