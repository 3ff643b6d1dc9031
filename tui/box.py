"""The one-line text box."""

from rich.highlighter import Highlighter
from rich.text import Text
from textual.widgets import Input

from kb.files import visible

from .text import plain


def harmless(text: str) -> str:
    """With a sign for each control character: one for one, so that a cursor stays in step with the text."""
    return "".join(shown if len(shown := visible(character)) == 1 else "�" for character in text)


class _Marker(Highlighter):
    fault: int | None = None

    def highlight(self, text: Text) -> None:
        text.plain = harmless(text.plain)
        if self.fault is not None:
            text.stylize("bold underline reverse red", min(self.fault, len(text)) - 1)


class Box(Input):
    """Shows control characters instead of obeying them, and can mark where a mistake begins."""

    def __init__(self, title: str = "", *, value: str = "", placeholder: str = "", id: str | None = None) -> None:
        self._marker = _Marker()
        super().__init__(value, visible(placeholder), self._marker, select_on_focus=not value, id=id)
        self.border_title = plain(title)

    def mark_fault(self, column: int | None) -> None:
        """Columns count from 1."""
        self._marker.fault = column
        self.refresh()
