"""The dialog in which a draft is mended and accepted."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import TextArea

from kb import CalqueError, Check, Review, ReviewEntry, Term

from ..box import harmless
from ..dialogs import Dialog
from ..lane import Lane
from ..text import MUTED, lines, plain
from . import card

Accept = Callable[[tuple[str, ...]], Awaitable[None]]


class _Field(TextArea):
    """Leaves Enter to the dialog, and shows control characters instead of obeying them."""

    def __init__(self, text: str, title: str) -> None:
        super().__init__(text, highlight_cursor_line=False)
        self.border_title = plain(title)
        self._given, self._as_loaded = text, self.text
        self.move_cursor(self.document.end)

    @property
    def value(self) -> str:
        """The editor makes line ends alike, which must not alter a text that was left alone."""
        return self._given if self.text == self._as_loaded else self.text

    def get_line(self, line_index: int) -> Text:
        line = super().get_line(line_index)
        line.plain = "\t".join(map(harmless, line.plain.split("\t")))
        return line

    def on_key(self, event: events.Key) -> None:
        if event.key == "enter":
            event.prevent_default()
        elif event.key in ("ctrl+j", "shift+enter"):
            event.stop()
            self.insert("\n")


class EntryEditor(Dialog):
    """It lies over the list, so that the closest pairs stay in view."""

    AUTO_FOCUS = "TextArea"
    DEFAULT_CLASSES = "-above"

    def __init__(
        self, review: Review, entry: ReviewEntry, texts: Sequence[str], terms: Sequence[Term], accept: Accept
    ) -> None:
        intro = lines(*card.sources(entry), *card.context(entry), *card.terms(terms))
        super().__init__("Edit the translation", intro, "Accept")
        self._find_checks = partial(review.checks, entry)
        self._accept = accept
        self._fields = [_Field(text, name) for name, text in zip(card.form_names(entry), texts, strict=True)]
        self._lane = Lane(self)

    @property
    def _texts(self) -> tuple[str, ...]:
        return tuple(field.value for field in self._fields)

    def compose_body(self) -> ComposeResult:
        yield VerticalScroll(*self._fields, id="forms", can_focus=False)

    def on_mount(self) -> None:
        self._check()

    @on(TextArea.Changed)
    def _check(self) -> None:
        self._lane.run(partial(self._find_checks, self._texts), self._checked)

    def _checked(self, checks: Sequence[Check]) -> None:
        hint = "Ctrl+J breaks the line." + " Tab goes to the next form." * (len(self._fields) > 1)
        self.say(*(card.failed(checks) or [plain(hint, MUTED)]))

    def action_accept(self) -> None:
        self._lane.drop()
        self.call_next(self._write)

    async def _write(self) -> None:
        if self.is_active:
            try:
                await self._accept(self._texts)
            except CalqueError as error:
                self._refused(error)
            else:
                self.saved()
