"""A screen whose list is narrowed by a box above it."""

from typing import ClassVar

from textual import on
from textual.binding import Binding, BindingType

from .box import Box
from .view import View


class SearchView(View):
    """A subclass composes a `Box` with the id `search`, and gives `search`."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("down", "leave_box", show=False)]

    def __init__(self) -> None:
        super().__init__()
        self._wanted = ""

    def search(self, text: str, keep_place: bool) -> None:
        raise NotImplementedError

    @property
    def search_text(self) -> str:
        return self._wanted

    def set_search(self, text: str, keep_place: bool = False) -> None:
        self._wanted = text
        self.query_one("#search", Box).value = text
        self.search(text, keep_place)
        self.action_leave_box()

    def reload(self) -> None:
        self.search(self._wanted, keep_place=True)

    def action_search(self) -> None:
        self.set_focus(self.query_one("#search"))

    @on(Box.Changed, "#search")
    def _typed(self, event: Box.Changed) -> None:
        if event.input.value != self._wanted:
            self._wanted = event.input.value
            self.search(self._wanted, keep_place=False)

    @on(Box.Submitted, "#search")
    def _submitted(self) -> None:
        self.action_leave_box()
