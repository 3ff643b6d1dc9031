"""The application: it holds the base, moves between screens, and makes the edits that they ask for."""

import asyncio
import gc
import os
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen

from kb import CalqueError, Info, KnowledgeBase, Progress
from kb.files import FilePath, visible

from .classes import ClassesView
from .conflicts import ConflictsView
from .examples import ExamplesView
from .help import Help
from .history import History
from .lane import Failed, Lane
from .searching import SearchView
from .sql import SqlView
from .templates import TemplatesView
from .text import counted
from .themes import DARK, LIGHT
from .translate import TranslateView
from .view import TITLES, View

_LONGEST_TOAST = 400
_WIDTHS = [(0, "-narrow"), (120, "-wide")]
_HEIGHTS = [(0, "-short"), (32, "-tall")]


class _Notices(Progress):
    def __init__(self, app: "CalqueApp") -> None:
        self._app = app

    def notice(self, message: str) -> None:
        self._app.notify(message, severity="warning", timeout=15)


class CalqueApp(App[None]):
    TITLE = "Calque"
    CSS_PATH = "app.tcss"
    MODES: ClassVar = {
        view.TITLE.lower(): view
        for view in (TemplatesView, TranslateView, ConflictsView, ExamplesView, SqlView, ClassesView)
    }
    DEFAULT_MODE = "templates"
    HORIZONTAL_BREAKPOINTS = _WIDTHS
    VERTICAL_BREAKPOINTS = _HEIGHTS
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("ctrl+z", "history", "Undo"),
        Binding("question_mark", "help", "Help"),
        Binding("ctrl+t", "toggle_dark", "Light or dark", show=False),
    ]

    def __init__(self, path: FilePath, parser: str | None = None) -> None:
        super().__init__()
        self.base = KnowledgeBase(path, parser=parser, progress=_Notices(self))
        self.about = self.base.path.name
        self.revision = 0
        """Counts the edits, so that a screen can tell that it is out of date."""
        self._edits = Lane(self, keep_all=True)
        self._summary = Lane(self)
        self._is_warm = self._is_quitting = False
        self._trail: list[tuple[str, str | None]] = []
        """The screens that jumps were made from, each with what it was searching for."""
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = DARK.name

    @property
    def view(self) -> View:
        """The current screen, whatever dialog lies over it."""
        return next(screen for screen in self.screen_stack if isinstance(screen, View))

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
            Lane(self).run(lambda: self.base.explain("a"), lambda _: gc.freeze())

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
            self.notify(message, timeout=4)
            if then:
                then()
            self.view.catch_up()
            self._summary.run(self.base.info, self._describe)

        def refused(error: CalqueError) -> None:
            self._is_quitting = False
            self.view.catch_up()
            (failed or self._edits.report)(error)

        self._edits.run(apply, done, refused)
        self.view.catch_up()

    def jump(self, name: str, item_id: int | str) -> None:
        """Show one template or example, and remember the way back."""
        view = self.view
        self._trail.append((self.current_mode, view.search_text if isinstance(view, SearchView) else None))
        self.call_later(self._go, name, f"id:{item_id}")

    def notify(self, message: str, **options: Any) -> None:
        """Messages quote users' text, so none is read as markup."""
        shown = message if len(message) <= _LONGEST_TOAST else message[:_LONGEST_TOAST] + "…"
        options["markup"] = False
        super().notify(visible(shown), **options)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._trail) if action == "back" else True

    async def action_show(self, name: str) -> None:
        self._trail.clear()
        await self._go(name, None)

    async def action_back(self) -> None:
        await self._go(*self._trail.pop())

    async def action_quit(self) -> None:
        if self._edits.busy and not self._is_quitting:
            self._is_quitting = True
            self.notify("Quitting once your edit is saved. Press Ctrl+Q again to give it up.", timeout=60)
        else:
            self.exit()

    def action_history(self) -> None:
        self.push_screen(History())

    def action_help(self) -> None:
        self.push_screen(Help(self.view))

    def action_toggle_dark(self) -> None:
        self.theme = (LIGHT if self.current_theme.dark else DARK).name

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if isinstance(screen, View):
            for each in screen.own_bindings():
                run = partial(screen.run_action, each.action)
                yield SystemCommand(each.tooltip, f"Key: {self.get_key_display(each)}", run)
            for number, title in enumerate(TITLES, 1):
                yield SystemCommand(f"Go to {title}", f"Key: F{number}", partial(self.action_show, title.lower()))
            yield SystemCommand("History and undo", "Key: F7", self.action_history)
            yield SystemCommand("Help", "Key: ?", self.action_help)
        yield SystemCommand("Switch between light and dark", "Key: ^t", self.action_toggle_dark)
        yield SystemCommand("Quit", "Key: ^q", self.action_quit)

    async def _go(self, name: str, search: str | None) -> None:
        await self.switch_mode(name)
        view = self.view
        if isinstance(view, SearchView) and search not in (None, view.search_text):
            view.set_search(search or "")
        view.refresh_bindings()

    def _describe(self, info: Info) -> None:
        sizes = f"{counted(info.examples, 'example')} · {counted(sum(info.templates.values()), 'template')}"
        self.about = f"{self.base.path.name} · {info.source} → {info.target} · {sizes}"
        self.view.catch_up()


async def _serve(app: CalqueApp) -> None:
    with app.base:
        await app.run_async()
    if Lane.at_work:
        # A thread cannot be stopped, and Python would wait for one that may compile for a minute.
        sys.stdout.flush()
        os._exit(app.return_code or 0)


def run(path: FilePath, parser: str | None = None) -> None:
    # Threads take short turns, so that keys are answered while a worker runs Python code.
    sys.setswitchinterval(0.0005)
    app = CalqueApp(path, parser)
    asyncio.run(_serve(app))
    if app.return_code:
        raise SystemExit(app.return_code)
