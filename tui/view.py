"""What the screens share: the bar of tabs, the footer, and the keys that work everywhere."""

from collections.abc import Iterator
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Footer, Input, Label, TextArea

from kb import Evidence, KnowledgeBase, StoredTemplate

from .host import Host
from .lists import Entry, Rows
from .text import MUTED, line, plain

HOW_TO_FILL = (
    "Nothing has been learned yet. Fill this base from a shell:\n\n"
    "  calque import KB pairs.tsv    learns from your sentence pairs\n"
    "  calque demo KB                learns the starter corpus"
)


class Tab(Label):
    ALLOW_SELECT = False

    def __init__(self, number: int, title: str, is_current: bool) -> None:
        super().__init__(id=f"tab-{title.lower()}")
        self._number, self._title = number, title
        self.set_class(is_current, "-current")

    def label(self, is_short: bool) -> None:
        self.update(line(plain(self._number if is_short else f"F{self._number} ", MUTED), self._title))

    async def on_click(self) -> None:
        await self.app.run_action(f"tab({self._number})")


class View(Screen[None]):
    """A subclass gives `compose_body`, `reload`, and in `HELP` what `?` says of it."""

    app: Host
    TITLE: ClassVar[str]
    AUTO_FOCUS = ".main"
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(f"f{number},{number}", f"app.tab({number})", show=False, priority=True) for number in range(1, 10)),
        Binding("escape", "leave_box", "Leave box"),
        Binding("backspace", "app.back", "Back"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._revision: int | None = None

    @property
    def base(self) -> KnowledgeBase:
        return self.app.base

    def compose(self) -> ComposeResult:
        with Horizontal(id="tabs"):
            yield Label("Calque", id="brand")
            for number, title in enumerate(self.app.TABS, 1):
                yield Tab(number, title, title == self.TITLE)
            yield Label(id="about")
            yield Label(id="activity")
        yield from self.compose_body()
        yield Footer(compact=True)

    def compose_body(self) -> ComposeResult:
        raise NotImplementedError

    def reload(self) -> None:
        """Read the base: when the screen first shows, and again after an edit."""
        raise NotImplementedError

    def on_resize(self) -> None:
        is_short = self.size.width < sum(len(f" F1 {title} ") for title in self.app.TABS)
        for tab in self.query(Tab):
            tab.label(is_short)
        # The footer's Undo leads there too.
        self.query_one("#tab-history").display = self.size.width >= sum(len(f" 1{title}") for title in self.app.TABS)

    def on_screen_resume(self) -> None:
        self.catch_up()

    def catch_up(self) -> None:
        self.query_one("#about", Label).update(plain(self.app.about))
        activity = self.query_one("#activity", Label)
        activity.update(plain(self.app.activity))
        activity.display = bool(self.app.activity)
        if self._revision != self.app.revision:
            self._revision = self.app.revision
            self.reload()

    def own_bindings(self) -> Iterator[Binding]:
        """This screen's commands, for the help and the palette."""
        return (each for each in type(self).BINDINGS if isinstance(each, Binding) and each.tooltip)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return isinstance(self.focused, Input | TextArea) if action == "leave_box" else True

    def action_leave_box(self) -> None:
        self.set_focus(self.query_one(".main"))

    def on_rows_opened(self, event: Rows.Opened) -> None:
        subject = event.item.subject if isinstance(event.item, Entry) else None
        if isinstance(subject, StoredTemplate):
            self.app.jump("templates", subject.id)
        elif isinstance(subject, Evidence):
            self.app.jump("examples", subject.id)
