"""The lists that every screen is made of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.strip import Strip
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from kb import CalqueError

from .lane import Lane
from .text import FAULT, HEADING, counted, lines, plain

Item = TypeVar("Item")


class Overflow(VerticalScroll):
    """Takes the focus only when there is something to scroll."""

    def allow_focus(self) -> bool:
        return self.max_scroll_y > 0


class Rows(OptionList, Generic[Item]):
    """Items with a cursor. A click moves the cursor; Enter or a double click opens the item."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "select", "Open", show=False),
        # With priority, so that a key typed just after acts on the row that these lead to.
        Binding("up", "cursor_up", show=False, priority=True),
        Binding("down", "cursor_down", show=False, priority=True),
    ]

    @dataclass
    class Moved(Message):
        """The cursor is on another item, or on none."""

        rows: "Rows[Any]"

        @property
        def control(self) -> "Rows[Any]":
            return self.rows

    @dataclass
    class Opened(Message):
        rows: "Rows[Any]"
        item: Any

        @property
        def control(self) -> "Rows[Any]":
            return self.rows

    def __init__(self, draw: Callable[[Item], Content], title: str = "", *, id: str | None = None) -> None:
        super().__init__(id=id, markup=False)
        self.items: list[Item] = []
        self._draw_item = draw
        self.border_title = plain(title)

    @property
    def current(self) -> Item | None:
        return self.items[self.highlighted] if self.items and self.highlighted is not None else None

    def show(self, items: Iterable[Item], *, cursor: int = 0, empty: str | Content = "") -> None:
        """`empty` is said in place of a list with no items."""
        self.items = list(items)
        self.set_class(not self.items, "-empty")
        if self.items:
            self.set_options([self._option(item) for item in self.items])
            self.highlighted = min(cursor, len(self.items) - 1)
        else:
            self.set_options([Option(lines(*empty.split("\n")) if isinstance(empty, str) else empty, disabled=True)])
            self.post_message(self.Moved(self))

    def show_error(self, error: CalqueError) -> None:
        self.show([], empty=plain(error, FAULT))

    def render_line(self, y: int) -> Strip:
        """Marks the cursor with a bar, so that it does not rest on colour."""
        strip = super().render_line(y)
        style = next((segment.style for segment in strip), None)
        if style and self._shows_cursor and style.meta.get("option", -1) == self.highlighted:
            return Strip([Segment("▌", style), *strip.crop(1)], strip.cell_length)
        return strip

    @property
    def _shows_cursor(self) -> bool:
        return True

    def _option(self, item: Item) -> Option:
        return Option(self._draw_item(item))

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        index = event.style.meta.get("option")
        if index is not None and index < self.option_count and not self.options[index].disabled:
            self.highlighted = index
            if event.chain > 1:
                self.action_select()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        event.stop()
        self.post_message(self.Moved(self))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        if self.current is not None:
            self.post_message(self.Opened(self, self.current))


class PagedRows(Rows[Item]):
    """Rows that are fetched a page at a time, as the cursor or the scroll bar nears their end."""

    def __init__(self, draw: Callable[[Item], Content], title: str, noun: str, *, id: str, page: int = 100) -> None:
        super().__init__(draw, title, id=id)
        self._noun = noun
        self._page = page
        self._fetch: Callable[[int, int], Sequence[Item]] | None = None
        self._lane = Lane(self)

    def load(self, fetch: Callable[[int, int], Sequence[Item]], *, empty: str, keep_place: bool = False) -> None:
        """`fetch` takes a limit and an offset."""
        limit = max(self._page, len(self.items)) if keep_place else self._page
        self._fetch = None
        if not self.option_count:
            self.border_subtitle = plain("loading…")

        def arrived(items: Sequence[Item]) -> None:
            scrolled = self.scroll_y
            self.show(items, cursor=(self.highlighted or 0) if keep_place else 0, empty=empty)
            if keep_place:
                self.scroll_to(y=scrolled, animate=False, immediate=True)
            self._note_rest(fetch if len(items) == limit else None)

        self._lane.run(lambda: fetch(limit, 0), arrived, self.show_error)

    def show_error(self, error: CalqueError) -> None:
        self.border_subtitle = None
        super().show_error(error)

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        if new_value + self.size.height >= self.max_scroll_y:
            self._load_more()

    def on_rows_moved(self) -> None:
        if (self.highlighted or 0) >= len(self.items) - self._page // 4:
            self._load_more()

    def _load_more(self) -> None:
        fetch, offset = self._fetch, len(self.items)
        if fetch is None or self._lane.busy:
            return

        def arrived(items: Sequence[Item]) -> None:
            self.items += items
            self.add_options([self._option(item) for item in items])
            self._note_rest(fetch if len(items) == self._page else None)

        self._lane.run(lambda: fetch(self._page, offset), arrived)

    def _note_rest(self, fetch: Callable[[int, int], Sequence[Item]] | None) -> None:
        self._fetch = fetch
        self.border_subtitle = plain(("first " if fetch else "") + counted(len(self.items), self._noun))


class Entry(NamedTuple):
    """A paragraph of a `Sheet`, and what it stands for."""

    content: Content
    subject: object = None
    is_heading: bool = False


def section(title: str, entries: Sequence[Entry]) -> list[Entry]:
    return [Entry(lines("", plain(title, HEADING)), is_heading=True), *entries] if entries else []


class Sheet(Rows[Entry]):
    """Details to read. With the focus it has a cursor, to open the templates and examples that it names."""

    def __init__(self, title: str = "", *, id: str | None = None) -> None:
        super().__init__(lambda entry: entry.content, title, id=id)

    @property
    def subject(self) -> object:
        """What the cursor is on, while it shows."""
        return self.current.subject if self.current and self.screen.focused is self else None

    def focus_next(self, kind: type) -> bool:
        """Put the cursor on the next entry about such a thing, if there is one."""
        places = [index for index, entry in enumerate(self.items) if isinstance(entry.subject, kind)]
        if places:
            after = (self.highlighted or 0) if self.has_focus else -1
            self.highlighted = next((index for index in places if index > after), places[0])
            self.focus()
        return bool(places)

    @property
    def _shows_cursor(self) -> bool:
        return self.has_focus

    def _option(self, item: Entry) -> Option:
        return Option(item.content, disabled=item.is_heading)
