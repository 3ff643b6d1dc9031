"""The Conflicts screen: rivals side by side, and a preview of what settling them would change."""

from collections.abc import Callable
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalScroll
from textual.content import Content

from kb import Conflict, Difference, StoredTemplate, TemplateDetail

from .dialogs import Dialog
from .lane import Lane
from .lists import Entry, PagedRows, Rows, Sheet, section
from .text import ARROW, MUTED, TAG, TARGET, column, counted, evidence, line, lines, notation, plain
from .view import View

_RIVAL = Binding.Group("Rival", compact=True)
_SIDE_BY_SIDE = 4
_NONE = (
    "No conflicts. One arises when the examples translate the same pattern in several ways.\n\n"
    "Add sentence pairs with: calque import KB pairs.tsv"
)


def _target(conflict: Conflict, rival: TemplateDetail) -> str:
    return rival.template.notation.removeprefix(conflict.source + ARROW)


def _suggestions(rival: TemplateDetail) -> list[StoredTemplate]:
    return [each for each in rival.refinements if not each.disabled]


def _row(conflict: Conflict) -> Content:
    source = plain(f"{conflict.source}  ", TAG)
    targets = [
        line(plain(_target(conflict, rival), TARGET), plain(f" ×{rival.template.frequency:,}  ", MUTED))
        for rival in conflict.rivals
    ]
    return line(plain(f"{conflict.importance:>6,}  ", MUTED), column(source, max(source.cell_length, 30)), *targets)


def _entries(conflict: Conflict, rival: TemplateDetail) -> list[Entry]:
    stored, total = rival.template, sum(each.template.frequency for each in conflict.rivals)
    share = plain(f"  ×{stored.frequency:,} · {stored.frequency / max(total, 1):.0%}", MUTED)
    return [
        Entry(line(plain(_target(conflict, rival), f"bold {TARGET}"), share), stored),
        *section("Suggested class or context", [Entry(notation(each), each) for each in _suggestions(rival)]),
        *section("Examples", [Entry(evidence(each), each) for each in rival.examples]),
    ]


def _change(difference: Difference) -> Content:
    return lines(
        difference.source,
        line(plain("  now   ", MUTED), difference.before),
        line(plain("  then  ", MUTED), plain(difference.after, TARGET)),
    )


class Preview(Dialog):
    """Lists the stored sentences that an edit would change, and then makes it."""

    def __init__(
        self, verb: str, stored: StoredTemplate, preview: Callable[[], list[Difference]], apply: Callable[[], str]
    ) -> None:
        super().__init__(f"{verb} this template?", notation(stored), verb, apply)
        self.changes = Rows(_change, "Stored sentences that would change", id="changes")
        self._preview = preview

    def compose_body(self) -> ComposeResult:
        yield self.changes

    def on_mount(self) -> None:
        self.changes.show([], empty="Translating its examples and its rivals', with and without this edit…")
        Lane(self).run(self._preview, self._previewed, self.changes.show_error)

    def _previewed(self, differences: list[Difference]) -> None:
        self.changes.show(differences, empty="None of its examples or its rivals' would change.")
        self.changes.border_subtitle = plain(f"{counted(len(differences), 'sentence')}, from a sample")


class ConflictsView(View):
    TITLE = "Conflicts"
    HELP = (
        "A conflict is one source pattern with rival translations. The number before it grows with how often a rival "
        "other than the commonest was right.\n\n"
        "Prefer a rival to use it always, disable a wrong one, or accept a suggestion, which uses the rival only with "
        "a certain class (S=) or neighbour. Each first shows which stored sentences would change."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "choose(-1)", "Previous", tooltip="Choose the previous rival", group=_RIVAL, priority=True),
        Binding("right", "choose(1)", "Next", tooltip="Choose the next rival", group=_RIVAL, priority=True),
        Binding("p", "prefer", "Prefer", tooltip="Prefer this rival"),
        Binding("d", "disable", "Disable", tooltip="Disable this rival"),
        Binding("a", "accept", "Accept", tooltip="Accept this rival's suggested class or context"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.conflicts = PagedRows(_row, "Conflicts, the weightiest first", "conflict", id="conflicts", page=30)
        self.columns: list[Sheet] = []
        self.chosen = 0

    def compose_body(self) -> ComposeResult:
        yield self.conflicts.add_class("main")
        yield HorizontalScroll(id="rivals", can_focus=False)

    def reload(self) -> None:
        base = self.base
        self.conflicts.load(
            lambda limit, offset: base.conflicts(limit=limit, offset=offset, examples=6), empty=_NONE, keep_place=True
        )

    @property
    def _rivals(self) -> list[TemplateDetail]:
        return self.conflicts.current.rivals if self.conflicts.current else []

    @on(Rows.Moved, "#conflicts")
    async def _show_rivals(self) -> None:
        conflict, rivals = self.conflicts.current, self._rivals
        row = self.query_one("#rivals").set_class(len(rivals) > _SIDE_BY_SIDE, "-many")
        if added := [Sheet() for _ in rivals[len(self.columns) :]]:
            self.columns += added
            await row.mount_all(added)
        if self.focused in self.columns:
            self.conflicts.focus()
        for index, sheet in enumerate(self.columns):
            sheet.display = index < len(rivals)
            if conflict and sheet.display:
                sheet.show(_entries(conflict, rivals[index]))
        self._mark(0)
        if conflict:
            self.app.warm_up()

    @on(Rows.Opened, "#conflicts")
    def _read_rival(self) -> None:
        self.columns[self.chosen].focus()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(event.widget, Sheet):
            self._mark(self.columns.index(event.widget))

    def _mark(self, chosen: int) -> None:
        self.chosen, count = chosen, len(self._rivals)
        for index, sheet in enumerate(self.columns[:count]):
            sheet.set_class(index == chosen, "-chosen")
            sheet.border_title = plain(f"{'▶ ' if index == chosen else ''}Rival {index + 1} of {count}")
            if index == chosen:
                sheet.scroll_visible(animate=False)

    def action_choose(self, distance: int) -> None:
        if self._rivals:
            self._mark((self.chosen + distance) % len(self._rivals))
            if self.focused in self.columns:
                self.columns[self.chosen].focus()

    def action_prefer(self) -> None:
        if self._rivals:
            self._offer("Prefer", self._rivals[self.chosen].template)

    def action_accept(self) -> None:
        if not self._rivals:
            return
        if suggestions := _suggestions(self._rivals[self.chosen]):
            under_cursor = self.columns[self.chosen].subject
            self._offer("Accept", next((each for each in suggestions if each == under_cursor), suggestions[0]))
        else:
            self.app.notify("No class or context sets this rival's examples apart.")

    def action_disable(self) -> None:
        if self._rivals:
            base, stored = self.base, self._rivals[self.chosen].template

            def disable() -> str:
                return f"Disabled {base.disable_template(stored.id).notation}"

            self.app.push_screen(Preview("Disable", stored, lambda: base.preview(disable=stored.id), disable))

    def _offer(self, verb: str, stored: StoredTemplate) -> None:
        base = self.base

        def prefer() -> str:
            return f"Wrote {base.prefer_template(stored.id).notation}"

        self.app.push_screen(Preview(verb, stored, lambda: base.preview(prefer=stored.id), prefer))
