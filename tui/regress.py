"""The Regress screen: the user's own sentences, and which of them are no longer translated as accepted."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.content import Content

from kb import Message, Regression, StoredTemplate

from .fixing import Corrector, switcher
from .lane import Lane
from .lists import Entry, Rows, Sheet, section
from .text import FAULT, MARK, MUTED, TARGET, column, counted, line, lines, notation, plain, provenance
from .view import View

_STATES = {"differs": FAULT, "new": MARK, "same": MUTED}
_NONE = (
    "No sentence is watched yet. Press a in Translate to add the one on screen, with its translation.\n\n"
    "Or name a file of your own from a shell: calque regress KB sentences.tsv"
)


def _row(found: Regression) -> Content:
    state = column(plain(found.state, _STATES[found.state]), 9)
    return line(state, found.source, "  ", plain(found.translation, TARGET))


def _entries(found: Regression) -> list[Entry]:
    texts = [("Accepted", found.accepted), ("Now", found.translation), *(("Ideal", each) for each in found.ideals)]
    return [
        Entry(plain(found.source)),
        *(Entry(line(column(plain(name, MUTED), 10), plain(text, TARGET))) for name, text in texts if text),
        *section(
            "What made the difference", [Entry(lines(notation(each), provenance(each)), each) for each in found.causes]
        ),
    ]


class RegressView(View):
    TITLE = "Regress"
    HELP = (
        "Your own sentences, each with the translation that you accepted, from the file that `calque regress` reads. "
        "Those that an edit has changed come first, with the template that did it. Every preview tries them too.\n\n"
        "Accept a difference to record it. Reject it to switch off the template of yours that made it, or else to "
        "teach the accepted translation."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("a", "accept", "Accept", tooltip="Accept this sentence's new translation"),
        Binding("A", "accept_all", "Accept all", tooltip="Accept every new translation"),
        Binding("r", "reject", "Reject", tooltip="Reject this difference, and take back what made it"),
        Binding("t", "trace", "Trace", tooltip="Step through this sentence's translation"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.cases = Rows(_row, "Watched sentences", id="cases").add_class("main")
        self.detail = Sheet("Sentence", id="case")
        self._lane = Lane(self)

    def compose_body(self) -> ComposeResult:
        with Container(classes="split"):
            yield self.cases
            yield self.detail

    def reload(self) -> None:
        self.cases.border_subtitle = plain("translating…")
        self._lane.run(self.base.regress, self._show, self.cases.show_error)

    def _show(self, found: list[Regression]) -> None:
        found.sort(key=lambda each: list(_STATES).index(each.state))
        self.cases.show(found, cursor=self.cases.highlighted or 0, empty=_NONE)
        changed = sum(each.state == "differs" for each in found)
        name = self.base.regression_file().name
        self.cases.border_subtitle = plain(f"{name} · {counted(len(found), 'sentence')} · {changed:,} changed")

    @on(Rows.Moved, "#cases")
    def _show_case(self) -> None:
        self.detail.show(_entries(self.cases.current) if self.cases.current else [])

    @on(Rows.Opened, "#cases")
    def action_trace(self) -> None:
        if found := self.cases.current:
            self.app.trace(Message(found.source))

    def action_accept(self) -> None:
        self._accept([self.cases.current] if self.cases.current else [])

    def action_accept_all(self) -> None:
        self._accept(self.cases.items)

    def _accept(self, chosen: list[Regression]) -> None:
        base, changed = self.base, [each for each in chosen if each.state != "same"]

        def accept() -> str:
            base.accept_translations(changed)
            return f"Accepted {counted(len(changed), 'translation')}"

        if changed:
            self.app.edit(accept)
        else:
            self.app.notify("There is no difference to accept.")

    def action_reject(self) -> None:
        found = self.cases.current
        if not found or found.state == "same":
            self.app.notify("There is no difference to reject.")
            return
        # A removed template has no edit, and cannot be enabled.
        own = [
            each
            for each in found.causes
            if each.edit_id or each.origin == "glossary" or (each.disabled and each.origin != "written")
        ]
        chosen = self.detail.subject if self.detail.subject in own else next(iter(own), None)
        if isinstance(chosen, StoredTemplate):
            self.app.push_screen(switcher(chosen))
        else:
            self.app.push_screen(Corrector(Message(found.source), found.accepted or found.translation))
