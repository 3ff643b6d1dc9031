"""What `?` shows: the current screen in a few words, and its keys."""

from collections.abc import Iterable

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from .dialogs import Dialog
from .text import HEADING, MARK, column, line, lines, plain
from .view import View

_EVERYWHERE = (
    ("F1, F2…", "Go to a screen (or 1, 2…, outside a text box)"),
    ("Tab", "Go to the next pane"),
    ("Enter", "Open the template or example under the cursor"),
    ("Backspace", "Come back from it"),
    ("Esc", "Leave a text box, or close a dialog"),
    ("F7, ^z", "List the edits; ^z there undoes the newest"),
    ("^t", "Switch between light and dark"),
    ("^p", "Find any command by name"),
    ("^q", "Quit. ^ stands for Ctrl"),
)


def _keys(title: str, keys: Iterable[tuple[str, str]]) -> Content:
    return lines("", plain(title, HEADING), *(line(column(plain(key, MARK), 11), meaning) for key, meaning in keys))


class Help(Dialog):
    AUTO_FOCUS = "#help"

    def __init__(self, view: View) -> None:
        super().__init__(f"Help: {view.TITLE}")
        self._view = view

    def compose_body(self) -> ComposeResult:
        own = [(self.app.get_key_display(each), each.tooltip) for each in self._view.own_bindings()]
        with VerticalScroll(id="help"):
            yield Static(
                lines(
                    *(self._view.HELP or "").split("\n"), _keys("On this screen", own), _keys("Everywhere", _EVERYWHERE)
                )
            )
