"""The application that `calque browse` runs: its screens, and the ways between them."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen

from kb import LanguageModel, Message
from kb.files import FilePath

from .classes import ClassesView
from .conflicts import ConflictsView
from .examples import ExamplesView
from .glossary import GlossaryView
from .help import Help
from .history import History
from .host import Host, run_app
from .regress import RegressView
from .searching import SearchView
from .sql import SqlView
from .templates import TemplatesView
from .translate import TranslateView
from .view import View


class CalqueApp(Host):
    MODES: ClassVar = {
        view.TITLE.lower(): view
        for view in (
            TemplatesView,
            TranslateView,
            ConflictsView,
            ExamplesView,
            SqlView,
            ClassesView,
            GlossaryView,
            RegressView,
        )
    }
    TABS: ClassVar[tuple[str, ...]] = (
        "Templates",
        "Translate",
        "Conflicts",
        "Examples",
        "SQL",
        "Classes",
        "History",
        "Glossary",
        "Regress",
    )
    DEFAULT_MODE = "templates"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("ctrl+z", "history", "Undo"),
        Binding("question_mark", "help", "Help"),
        Binding("ctrl+t", "toggle_dark", "Light or dark", show=False),
    ]

    def __init__(
        self, path: FilePath, parser: str | None = None, draft_model: str | LanguageModel | None = None
    ) -> None:
        super().__init__(path, parser, draft_model)
        self._trail: list[tuple[str, str | None]] = []
        """The screens that jumps were made from, each with what it was searching for."""

    @property
    def view(self) -> View:
        """The current screen, whatever dialog lies over it."""
        return next(screen for screen in self.screen_stack if isinstance(screen, View))

    def catch_up(self) -> None:
        self.view.catch_up()

    def jump(self, name: str, item_id: int | str) -> None:
        """Show one template or example, and remember the way back."""
        self.search(name, f"id:{item_id}")

    def search(self, name: str, text: str) -> None:
        self._leave_trail()
        self.call_later(self._go, name, text)

    def trace(self, source: Message) -> None:
        async def explain() -> None:
            await self._go("translate", None)
            assert isinstance(self.view, TranslateView)
            self.view.explain(source)

        self._leave_trail()
        self.call_later(explain)

    def _leave_trail(self) -> None:
        view = self.view
        self._trail.append((self.current_mode, view.search_text if isinstance(view, SearchView) else None))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._trail) if action == "back" else True

    async def action_tab(self, number: int) -> None:
        for title in self.TABS[number - 1 : number]:
            if title == "History":
                self.action_history()
            else:
                self._trail.clear()
                await self._go(title.lower(), None)

    async def action_back(self) -> None:
        await self._go(*self._trail.pop())

    def action_history(self) -> None:
        self.push_screen(History())

    def action_help(self) -> None:
        self.push_screen(Help(self.view))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if isinstance(screen, View):
            for each in screen.own_bindings():
                run = partial(screen.run_action, each.action)
                yield SystemCommand(each.tooltip, f"Key: {self.get_key_display(each)}", run)
            for number, title in enumerate(self.TABS, 1):
                yield SystemCommand(f"Go to {title}", f"Key: F{number}", partial(self.action_tab, number))
            yield SystemCommand("Undo", "Key: ^z", self.action_history)
            yield SystemCommand("Help", "Key: ?", self.action_help)
        yield SystemCommand("Switch between light and dark", "Key: ^t", self.action_toggle_dark)
        yield SystemCommand("Quit", "Key: ^q", self.action_quit)

    async def _go(self, name: str, search: str | None) -> None:
        await self.switch_mode(name)
        view = self.view
        if isinstance(view, SearchView) and search not in (None, view.search_text):
            view.set_search(search or "")
        view.refresh_bindings()


def run(path: FilePath, parser: str | None = None, draft_model: str | LanguageModel | None = None) -> None:
    run_app(CalqueApp(path, parser, draft_model))
