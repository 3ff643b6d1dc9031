"""The Conflicts screen: rivals side by side, and a preview of what settling them would change."""

from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalScroll
from textual.content import Content

from kb import Conflict, KnowledgeBase, Offer, StoredTemplate, TemplateDetail

from .box import Box
from .dialogs import Confirm
from .fixing import described, switcher
from .lists import Entry, PagedRows, Rows, Sheet, section
from .searching import SearchView
from .text import ARROW, MUTED, TAG, TARGET, column, counted, evidence, line, notation, plain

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
    gain = plain(f"{conflict.importance:>+5,}  " if conflict.importance else " " * 7, MUTED)
    return line(gain, column(source, max(source.cell_length, 22)), *targets)


def _offer_row(offer: Offer) -> Content:
    effect = line(plain(f"mends {offer.mends:,}", TARGET), plain(f", breaks {offer.breaks:,}  ", MUTED))
    return line(column(effect, max(effect.cell_length, 21)), notation(offer.template))


def _entries(conflict: Conflict, rival: TemplateDetail) -> list[Entry]:
    stored, total = rival.template, sum(each.template.frequency for each in conflict.rivals)
    share = plain(f"  ×{stored.frequency:,} · {stored.frequency / max(total, 1):.0%}", MUTED)
    return [
        Entry(line(plain(_target(conflict, rival), f"bold {TARGET}"), share), stored),
        *section("Suggested class or context", [Entry(notation(each), each) for each in _suggestions(rival)]),
        *section("Examples", [Entry(evidence(each), each) for each in rival.examples]),
    ]


class ConflictsView(SearchView):
    TITLE = "Conflicts"
    HELP = (
        "A conflict is one source pattern with rival translations. An offer is a condition under which one rival "
        "should win. The number before a conflict is how many more sentences its best offer mends than it breaks, "
        "or how many pairs go against the word's otherwise settled translation.\n\n"
        "Accept an offer, prefer a rival to use it always, or disable a wrong one. Each first shows which stored "
        "sentences would change."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "choose(-1)", "Previous", tooltip="Choose the previous rival", group=_RIVAL, priority=True),
        Binding("right", "choose(1)", "Next", tooltip="Choose the next rival", group=_RIVAL, priority=True),
        Binding("slash", "search", "Search", tooltip="Search the patterns and their rivals"),
        Binding("x", "examples", "Examples", show=False, tooltip="List all this rival's examples"),
        Binding("p", "prefer", "Prefer", tooltip="Prefer this rival"),
        Binding("d", "disable", "Disable", tooltip="Disable this rival"),
        Binding("a", "accept", "Accept", tooltip="Accept the offer, or the suggestion under the cursor"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.conflicts = PagedRows(_row, "Conflicts, the most to gain first", "conflict", id="conflicts", page=30)
        self.offers = Rows(_offer_row, "Offers", id="offers")
        self.columns: list[Sheet] = []
        self.chosen = 0

    def compose_body(self) -> ComposeResult:
        yield Box("Search", placeholder="Text in a pattern or in its rivals", id="search")
        yield self.conflicts.add_class("main")
        yield self.offers
        yield HorizontalScroll(id="rivals", can_focus=False)

    def search(self, text: str, keep_place: bool) -> None:
        base, empty = self.base, "No conflict holds this text." if text.strip() else _NONE
        self.conflicts.load(
            lambda limit, offset: base.conflicts(text, limit=limit, offset=offset, examples=6),
            empty=empty,
            keep_place=keep_place,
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
        self._show_offers(conflict)
        if conflict:
            self.app.warm_up()

    def _show_offers(self, conflict: Conflict | None) -> None:
        self.offers.display = conflict is not None
        if conflict:
            strays = f"Inconsistent in {counted(conflict.strays, 'pair')} or more. Press x on a rival to read them."
            self.offers.show(
                conflict.offers, empty=strays if conflict.strays else "No condition mends more than it breaks."
            )
            pairs = counted(conflict.held_out, "held-out pair") if conflict.held_out else "the stored pairs"
            self.offers.border_subtitle = plain(f"{counted(conflict.errors, 'error')} on {pairs}")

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

    @on(Rows.Opened, "#offers")
    def action_accept(self) -> None:
        if not self._rivals:
            return
        suggestions, under_cursor = _suggestions(self._rivals[self.chosen]), self.columns[self.chosen].subject
        offered = [self.offers.current.template] if self.offers.current else []
        if choices := [*(each for each in suggestions if each == under_cursor), *offered, *suggestions]:
            self._offer("Accept", choices[0])
        else:
            self.app.notify("No class or context sets this rival's examples apart.")

    def action_disable(self) -> None:
        if self._rivals:
            self.app.push_screen(switcher(self._rivals[self.chosen].template))

    def action_examples(self) -> None:
        if self._rivals:
            self.app.search("examples", f"template:{self._rivals[self.chosen].template.id}")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not isinstance(self.focused, Box) if action == "choose" else super().check_action(action, parameters)

    def _offer(self, verb: str, stored: StoredTemplate) -> None:
        def prefer(base: KnowledgeBase) -> str:
            return f"Wrote {base.prefer_template(stored.id).notation}"

        self.app.push_screen(Confirm(f"{verb} this template?", described(stored), verb, prefer))
