"""The list of edits, from which the newest can be taken back."""

from datetime import datetime

from textual.app import ComposeResult
from textual.content import Content

from kb import Edit

from .dialogs import Dialog
from .lists import PagedRows
from .text import MUTED, TAG, column, line, plain


def _row(edit: Edit) -> Content:
    try:
        when = f"{datetime.fromisoformat(edit.made_at).astimezone():%Y-%m-%d %H:%M}"
    except ValueError:
        when = edit.made_at
    return line(column(plain(when, MUTED), 18), column(plain(edit.kind, TAG), 18), edit.summary)


class History(Dialog):
    """There is no redo, so Ctrl+Z opens this first, to show what would be undone."""

    ACCEPT_KEY = "ctrl+z"
    CLOSE_LABEL = "Close"

    def __init__(self) -> None:
        super().__init__("History", verb="Undo the newest")
        self.edits = PagedRows(_row, "Newest first", "edit", id="edits")

    def compose_body(self) -> ComposeResult:
        yield self.edits

    def on_mount(self) -> None:
        self._load()

    def action_accept(self) -> None:
        if self.edits.items:
            self.save(self.app.undo)

    def saved(self) -> None:
        self._saving = False
        if self.is_active:
            self.say()
            self._load()

    def _load(self) -> None:
        base = self.app.base
        self.edits.load(
            lambda limit, offset: base.history(limit=limit, offset=offset),
            empty="No edits to undo. Whatever you teach, write or disable is listed here.",
        )
