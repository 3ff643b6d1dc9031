"""The pane of a dialog that shows what its edit would do, sentence by sentence as they are tried."""

import re
import time
from collections.abc import Callable

from textual.content import Content
from textual.timer import Timer

from kb import CalqueError, Cancelled, Effect, KnowledgeBase, Shift

from .host import Host
from .lane import Lane
from .lists import Entry, Sheet
from .text import FAULT, HEADING, MUTED, TARGET, line, lines, plain

Edit = Callable[[KnowledgeBase], object]
PAUSE = 0.25
"""Seconds without a key, after which a preview is made."""
_REDRAWN_AFTER = 0.3
_ID = re.compile(r"(?<=^Warning: )\[\d+\] ")
"""Of a template on the copy that a preview is made on. The base has none such."""


def _row(shift: Shift) -> Content:
    sign, style = (
        ("▲ closer ", TARGET) if shift.gain > 0 else ("▼ further", FAULT) if shift.gain else ("● changes", MUTED)
    )
    return lines(
        line(plain(sign, style), " ", shift.source, plain("  watched" * shift.is_regression, MUTED)),
        line(plain("   now    ", MUTED), shift.before),
        line(plain("   then   ", MUTED), plain(shift.after, TARGET)),
        *([line(plain("   wanted ", MUTED), shift.reference)] if shift.reference else []),
    )


class EffectPane(Sheet):
    app: Host

    def __init__(self) -> None:
        super().__init__("What it would do", id="effect")
        self.effect: Effect | None = None
        self._lane = Lane(self)
        self._timer: Timer | None = None
        self._turn = 0
        """Counts the requests, so that a preview which is no longer wanted stops."""

    def on_mount(self) -> None:
        self.app.prepare_previews()

    def on_unmount(self) -> None:
        self._turn += 1

    def stop(self) -> None:
        self._turn += 1
        self._lane.drop()
        self.border_subtitle = None
        if self._timer:
            self._timer.stop()

    def try_out(self, edit: Edit | None, pause: float = 0) -> None:
        """With None there is no edit yet."""
        self.stop()
        self.effect = None
        self.show([], empty=plain("Trying it…" if edit else "The sentences that it changes will show here.", MUTED))
        if edit and pause:
            self._timer = self.set_timer(pause, lambda: self.try_out(edit))
        elif edit:
            self._run(edit, self._turn)

    def _run(self, edit: Edit, turn: int) -> None:
        base, drawn = self.app.base, 0.0

        def report(effect: Effect) -> None:
            nonlocal drawn
            if turn != self._turn:
                raise Cancelled
            if effect.tried and time.monotonic() - drawn > _REDRAWN_AFTER:
                drawn = time.monotonic()
                self.call_later(self._draw, effect, turn, False)

        self._lane.run(
            lambda: base.preview_edit(edit, report=report), lambda effect: self._draw(effect, turn, True), self._failed
        )

    def _failed(self, error: CalqueError) -> None:
        self.border_subtitle = None
        self.show_error(error)

    def _draw(self, effect: Effect, turn: int, is_done: bool) -> None:
        if turn != self._turn:
            return
        self.effect, scrolled = effect, self.scroll_y
        self.border_subtitle = None if is_done else plain("trying more…")
        summary = str(effect if is_done else effect._replace(untried=0))
        entries = [
            *(Entry(plain(_ID.sub("", warning, 1), "$text-warning")) for warning in effect.warnings),
            Entry(plain(summary, HEADING)),
            *(Entry(_row(shift), shift) for shift in effect.changes),
        ]
        self.show(entries, cursor=self.highlighted or 0)
        self.scroll_to(y=scrolled, animate=False, immediate=True)
