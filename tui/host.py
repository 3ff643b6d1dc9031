"""What screens and dialogs ask of the application: it holds the base and makes their edits."""

import asyncio
import gc
import os
import sys
from collections.abc import Callable
from typing import Any, ClassVar

from textual.app import App

from kb import CalqueError, Info, KnowledgeBase, Message, Progress, Translation
from kb.files import FilePath, visible

from .keys import OrderedKeysApp
from .lane import Failed, Lane
from .text import counted
from .themes import DARK, LIGHT

_LONGEST_TOAST = 400
_CHARACTERS_A_SECOND = 12
_WIDTHS = [(0, "-narrow"), (120, "-wide")]
_HEIGHTS = [(0, "-short"), (32, "-tall")]


class _Notices(Progress):
    def __init__(self, app: App[None]) -> None:
        self._app = app

    def notice(self, message: str) -> None:
        self._app.notify(message, severity="warning", timeout=15)


class Host(OrderedKeysApp):
    """A subclass gives the screens, and with them `catch_up`, `jump`, `search` and `trace`."""

    TITLE = "Calque"
    TABS: ClassVar[tuple[str, ...]]
    """The titles of what F1, F2 and so on lead to."""
    CSS_PATH = "app.tcss"
    HORIZONTAL_BREAKPOINTS = _WIDTHS
    VERTICAL_BREAKPOINTS = _HEIGHTS

    def __init__(self, path: FilePath, parser: str | None = None, draft_model: Any = None) -> None:
        super().__init__()
        self.base = KnowledgeBase(path, parser=parser, progress=_Notices(self), draft_model=draft_model)
        self.about = self.base.path.name
        self.revision = 0
        """Counts the edits, so that a screen can tell that it is out of date."""
        self.traced: Translation | None = None
        """What the Translate screen showed last."""
        self._edits = Lane(self, keep_all=True)
        self._summary = Lane(self)
        self._preparing = Lane(self)
        self._is_warm = self._is_quitting = False
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = DARK.name

    def catch_up(self) -> None:
        """Have the current screen show what has changed."""
        raise NotImplementedError

    def jump(self, name: str, item_id: int | str) -> None:
        """Show one template or example."""
        raise NotImplementedError

    def search(self, name: str, text: str) -> None:
        """Show what a screen finds for a text."""
        raise NotImplementedError

    def trace(self, source: Message) -> None:
        """Show how a text is translated."""
        raise NotImplementedError

    def undo(self) -> str:
        """Take the newest edit back, in a worker. Returns what to tell the user."""
        edit = self.base.undo()
        return f"Undid {edit.kind}: {edit.summary}"

    @property
    def activity(self) -> str:
        return "Saving…" if self._edits.busy else ""

    def on_ready(self) -> None:
        self._summary.run(self.base.info, self._describe)

    def warm_up(self) -> None:
        """Load the parser and the translator while the user is still reading or typing."""
        if not self._is_warm:
            self._is_warm = True
            # Frozen, the libraries' many objects no longer make each garbage collection a visible pause.
            Lane(self).run(self.base.warm_up, lambda _: gc.freeze())

    def prepare_previews(self) -> None:
        """Make ready for a preview while the user is still typing. A failure shows when one is asked for."""
        self._preparing.run(self.base.prepare_previews, lambda _: None, lambda _: None)

    def edit(
        self, apply: Callable[[], str], then: Callable[[], object] | None = None, failed: Failed | None = None
    ) -> None:
        """Change the base in a worker. `apply` returns what to tell the user."""

        def done(message: str) -> None:
            if self._is_quitting and not self._edits.busy:
                self.exit()
                return
            self.revision += 1
            self.clear_notifications()
            if message:
                self.notify(message, timeout=max(4, len(message) / _CHARACTERS_A_SECOND))
            if then:
                then()
            self.catch_up()
            self._summary.run(self.base.info, self._describe)

        def refused(error: CalqueError) -> None:
            self._is_quitting = False
            self.catch_up()
            (failed or self._edits.report)(error)

        self._edits.run(apply, done, refused)
        self.catch_up()

    def notify(self, message: str, **options: Any) -> None:
        """Messages quote users' text, so none is read as markup."""
        shown = message if len(message) <= _LONGEST_TOAST else message[:_LONGEST_TOAST] + "…"
        options["markup"] = False
        super().notify(visible(shown), **options)

    async def action_quit(self) -> None:
        if self._edits.busy and not self._is_quitting:
            self._is_quitting = True
            self.notify("Quitting once your edit is saved. Press Ctrl+Q again to give it up.", timeout=60)
        else:
            self.exit()

    def action_toggle_dark(self) -> None:
        self.theme = (LIGHT if self.current_theme.dark else DARK).name

    def _describe(self, info: Info) -> None:
        sizes = f"{counted(info.examples, 'example')} · {counted(sum(info.templates.values()), 'template')}"
        self.about = f"{self.base.path.name} · {info.source} → {info.target} · {sizes}"
        self.catch_up()


async def _serve(app: Host) -> None:
    with app.base:
        await app.run_async()
    if Lane.at_work:
        # A thread cannot be stopped, and Python would wait for one that may compile for a minute.
        sys.stdout.flush()
        os._exit(app.return_code or 0)


def run_app(app: Host) -> None:
    # Threads take short turns, so that keys are answered while a worker runs Python code.
    sys.setswitchinterval(0.0005)
    asyncio.run(_serve(app))
    if app.return_code:
        raise SystemExit(app.return_code)
