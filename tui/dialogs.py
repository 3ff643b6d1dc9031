"""Dialogs. One that changes the base stays open until that has worked, so a locked base loses no typing."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Button, Static

from kb import CalqueError, InputError, KnowledgeBase

from .box import Box
from .effect import PAUSE, Edit, EffectPane
from .host import Host
from .lists import Overflow, Rows
from .text import FAULT, MARK, MUTED, line, lines, plain


class Dialog(ModalScreen[bool]):
    """A title, a body and buttons. As it stands, it asks whether to make the edit `apply`.

    `apply` runs in a worker and returns what to tell the user. The result is whether it was made.
    With `previews`, a pane shows what the edit that `edit_to_try` gives would do.
    """

    app: Host
    AUTO_FOCUS = "Box, Rows, DataTable, #accept"
    ACCEPT_KEY = "enter"
    CLOSE_LABEL = ""
    """By default Cancel, or Close where there is nothing to do."""
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close", "Close")]

    def __init__(
        self,
        title: str,
        intro: str | Content = "",
        verb: str = "",
        apply: Callable[[], str] | None = None,
        previews: bool = False,
    ) -> None:
        super().__init__()
        self._heading = title
        self._intro = intro
        self._verb = verb
        self._apply = apply
        self._saving = False
        self.pane = EffectPane() if previews else None

    def compose(self) -> ComposeResult:
        with Vertical(id="dialog") as frame:
            frame.border_title = plain(self._heading)
            if self._intro:
                with Overflow(id="intro"):
                    yield Static(lines(self._intro))
            yield from self.compose_body()
            yield Static(id="status")
            if self.pane:
                frame.add_class("-previewing")
                yield self.pane
            with Horizontal(id="buttons"):
                if self._verb:
                    yield Button(
                        plain(f"{self._verb} ({self.ACCEPT_KEY.title()})"), "primary", id="accept", compact=True
                    )
                label = self.CLOSE_LABEL or ("Cancel" if self._verb else "Close")
                yield Button(f"{label} (Esc)", id="close", compact=True)

    def compose_body(self) -> ComposeResult:
        yield from ()

    def on_screen_resume(self) -> None:
        self.app.clear_notifications()  # which would lie over the buttons

    def edit_to_try(self) -> Edit | None:
        return None

    def try_out(self, pause: float = PAUSE) -> None:
        if self.pane:
            self.pane.try_out(self.edit_to_try(), pause)

    def say(self, *parts: str | Content) -> None:
        self.query_one("#status", Static).update(lines(*parts))

    def on_key(self, event: events.Key) -> None:
        if event.key == self.ACCEPT_KEY and not (event.key == "enter" and isinstance(self.focused, Button)):
            event.stop()
            self.action_accept()

    @on(Button.Pressed, "#close")
    def action_close(self) -> None:
        if self.is_active:
            self.dismiss(False)

    @on(Button.Pressed, "#accept")
    def _pressed(self) -> None:
        self.action_accept()

    def action_accept(self) -> None:
        if self._apply:
            self.save(self._apply)
        elif not self._verb:
            self.action_close()

    def save(self, apply: Callable[[], str]) -> None:
        if not self._saving:
            self._saving = True
            if self.pane:
                self.pane.stop()
            self.say(plain("Saving…", MUTED))
            self.app.edit(apply, self.saved, self._refused)

    def saved(self) -> None:
        if self.is_active:
            self.dismiss(True)

    def _refused(self, error: CalqueError) -> None:
        self._saving = False
        if self.is_active:
            self.say(plain(f"✗ {error}", FAULT))
        else:
            self.app.notify(str(error), severity="error", timeout=10)


class Confirm(Dialog):
    """Shows what an edit would do, and then makes it. `edit` returns what to tell the user."""

    def __init__(
        self,
        title: str,
        intro: str | Content,
        verb: str,
        edit: Callable[[KnowledgeBase], str],
        trial: Edit | None = None,
    ) -> None:
        """`trial` is the edit alone, if `edit` does more."""
        super().__init__(title, intro, verb, lambda: edit(self.app.base), previews=True)
        self._trial = trial or edit

    def edit_to_try(self) -> Edit:
        return self._trial

    def on_mount(self) -> None:
        self.try_out(0)


class Form(Dialog):
    """Asks for some lines of text by their titles, and gives `apply` a base and them. Enter goes on to an empty one."""

    def __init__(
        self, title: str, verb: str, apply: Callable[..., str], values: Mapping[str, str], intro: str | Content = ""
    ) -> None:
        super().__init__(title, intro, verb, previews=True)
        self._apply_texts = apply
        self._boxes = [Box(name, value=value) for name, value in values.items()]

    def compose_body(self) -> ComposeResult:
        yield from self._boxes

    def edit_to_try(self) -> Edit | None:
        texts = [box.value for box in self._boxes]
        return (lambda base: self._apply_texts(base, *texts)) if all(map(str.strip, texts)) else None

    def on_mount(self) -> None:
        self.try_out()

    @on(Box.Changed)
    def _typed(self) -> None:
        self.try_out()

    def action_accept(self) -> None:
        if empty := next((box for box in self._boxes if not box.value.strip()), None):
            empty.focus()
        else:
            texts = [box.value for box in self._boxes]
            self.save(lambda: self._apply_texts(self.app.base, *texts))


class Picker(Dialog):
    """Asks for one of some rows or, with `several`, for any number of them. `take` gets their places.

    With `edits`, `take` gets a base first, changes it, and returns what to tell the user.
    """

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "tick", "Tick")]

    def __init__(
        self,
        title: str,
        verb: str,
        rows: Sequence[Content],
        take: Callable[..., object],
        *,
        edits: bool = False,
        several: bool = False,
        cursor: int = 0,
    ) -> None:
        hint = "Move to a word, or tick several with Space or a click."
        super().__init__(title, plain(hint, MUTED) if several else "", verb, previews=edits)
        self._rows, self._take, self._edits, self._several, self._cursor = rows, take, edits, several, cursor
        self._ticked: set[int] = set()
        self._choices = Rows(self._row, id="choices")

    def compose_body(self) -> ComposeResult:
        yield self._choices

    def on_mount(self) -> None:
        self._choices.show(range(len(self._rows)), cursor=self._cursor)

    def on_click(self, event: events.Click) -> None:
        if "option" in event.style.meta:
            self.action_tick()
            if event.chain > 1 and not self._several:
                self.action_accept()

    def action_tick(self) -> None:
        if self._several and (place := self._choices.current) is not None:
            self._ticked ^= {place}
            self._choices.replace_option_prompt_at_index(place, self._row(place))
            self.try_out()

    @property
    def _places(self) -> list[int]:
        return sorted(self._ticked) or [self._choices.current or 0]

    def edit_to_try(self) -> Edit:
        places = self._places
        return lambda base: self._take(base, places)

    @on(Rows.Moved, "#choices")
    def _moved(self) -> None:
        if not self._ticked:
            self.try_out()

    def action_accept(self) -> None:
        places = self._places
        if self._edits:
            self.save(lambda: str(self._take(self.app.base, places)))
        elif self.is_active:
            self.dismiss(True)
            self._take(places)

    def _row(self, place: int) -> Content:
        tick = plain("[x] ", MARK) if place in self._ticked else plain("[ ] ", MUTED)
        return line(tick if self._several else "", self._rows[place])


class Prompt(Dialog):
    """Asks for a line of text, and gives `apply` a base and it.

    `check` comments on the text as it is typed, or raises `InputError` to have the mistake marked.
    """

    def __init__(
        self,
        title: str,
        intro: str | Content,
        verb: str,
        apply: Callable[[KnowledgeBase, str], str],
        *,
        value: str = "",
        placeholder: str = "",
        check: Callable[[str], Sequence[str]] = lambda _: (),
        previews: bool = True,
    ) -> None:
        super().__init__(title, intro, verb, previews=previews)
        self._apply_text = apply
        self._check = check
        self._box = Box(value=value, placeholder=placeholder)

    def compose_body(self) -> ComposeResult:
        yield self._box

    def edit_to_try(self) -> Edit | None:
        text = self._box.value
        return (lambda base: self._apply_text(base, text)) if self._review() and text.strip() else None

    def on_mount(self) -> None:
        self.try_out()

    @on(Box.Changed)
    def _typed(self) -> None:
        if self.pane:
            self.try_out()
        else:
            self._review()

    def _review(self) -> bool:
        text, fault = self._box.value, None
        try:
            self.say(*(self._check(text) if text.strip() else ()))
        except InputError as error:
            fault = error
            self.say(plain(f"✗ {error}", FAULT))
        self._box.mark_fault(fault.column if fault else None)
        self._box.set_class(fault is not None, "-faulty")
        return fault is None

    def action_accept(self) -> None:
        text = self._box.value
        if self._review():
            self.save(lambda: self._apply_text(self.app.base, text))
