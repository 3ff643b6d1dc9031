"""The list of a document's entries. It draws only the rows in view, so its length costs nothing."""

from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.visual import Visual

from kb import ReviewEntry

from ..marking import DOUBTFUL
from ..text import FAULT, MARK, MUTED, TARGET, column, line, plain

_STATES = {"accepted": ("✓", f"bold {TARGET}"), "translated": ("=", MUTED), "locked": ("#", MUTED)}
_MARGIN = 8


def _row(entry: ReviewEntry, width: int) -> Content:
    if entry.state in _STATES:
        status = plain(f"   {_STATES[entry.state][0]}  ", _STATES[entry.state][1])
    elif (confidence := entry.confidence) is None:
        status = plain("   …  ", MUTED)
    else:
        status = line(
            plain(f"{confidence:>4.0%}", "$text-warning" if confidence < DOUBTFUL else MUTED)
            if entry.is_draft
            else plain("file", MUTED),
            plain("!" if entry.checks else " ", FAULT),
            plain("*" if entry.is_changed else " ", MARK),
        )
    half = max((width - _MARGIN - 2) // 2, 1)
    source, target = (" ".join(text[: 4 * half].split()) for text in (entry.units[0].source, "".join(entry.texts[:1])))
    return line(status, " ", column(source, half), "  ", column(plain(target, TARGET), half))


class Entries(ScrollView, can_focus=True):
    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {"entries--cursor"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", show=False, priority=True),
        Binding("down,j", "move(1)", show=False, priority=True),
        Binding("pageup", "page(-1)", show=False, priority=True),
        Binding("pagedown", "page(1)", show=False, priority=True),
        Binding("home", "move(-1000000000)", show=False, priority=True),
        Binding("end", "move(1000000000)", show=False, priority=True),
        Binding("enter", "screen.edit", show=False, priority=True),
    ]

    @dataclass
    class Moved(Message):
        """The cursor is on another entry, or on none."""

    def __init__(self) -> None:
        super().__init__(id="entries")
        self.items: list[ReviewEntry] = []
        self.cursor = 0
        self.has_cursor = True
        """False while the first drafts are awaited, which decide where it begins."""
        self._empty = ""

    @property
    def current(self) -> ReviewEntry | None:
        return self.items[self.cursor] if self.items and self.has_cursor else None

    def show(self, items: list[ReviewEntry], cursor: int = 0, empty: str = "") -> None:
        self.items, self._empty = items, empty
        self.virtual_size = Size(0, len(items))
        self.move_to(cursor)
        self.call_after_refresh(self._reveal)

    def move_to(self, cursor: int) -> None:
        self.cursor = max(0, min(cursor, len(self.items) - 1))
        self._reveal()
        self.refresh()
        self.post_message(self.Moved())

    def action_move(self, distance: int) -> None:
        self.has_cursor = True
        self.move_to(self.cursor + distance)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self.size.height)

    async def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and (row := offset.y + self.scroll_offset.y) < len(self.items):
            self.action_move(row - self.cursor)
            if event.chain > 1:
                await self.run_action("screen.edit")

    def _reveal(self) -> None:
        """With the rows beside it, where there is room."""
        around = 1 if self.size.height > 2 else 0
        region = Region(0, max(self.cursor - around, 0), 1, 1 + 2 * around)
        self.scroll_to_region(region, animate=False, immediate=True, x_axis=False)

    def render_line(self, y: int) -> Strip:
        row, width, style = y + self.scroll_offset.y, self.scrollable_content_region.width, self.visual_style
        if row < len(self.items):
            is_current = row == self.cursor and self.has_cursor
            content = line("▌" if is_current else " ", _row(self.items[row], width))
            style = self.get_visual_style("entries--cursor") if is_current else style
        else:
            content = plain(f" {self._empty}" if row == 0 else "")
        return Visual.to_strips(self, column(content, width), width, 1, style)[0]
