"""The Review screen: go through a document's drafts, accept or mend each, and see the rest improve."""

import asyncio
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from kb import REVIEW_FILTERS, REVIEW_SORTS, CalqueError, Review, ReviewAids, ReviewEntry

from ..box import Box
from ..dialogs import Picker
from ..glossary import term_editor
from ..lane import Lane
from ..searching import SearchView
from ..text import MUTED, column, line, lines, plain
from . import card
from .editor import EntryEditor
from .entries import Entries

_FILTER_NAMES = {
    "open": "To review",
    "doubtful": "Doubtful",
    "failing": "Failing a check",
    "changed": "Changed by teaching",
    "accepted": "Accepted",
    "translated": "Translated before",
    "all": "All",
}
_SORT_NAMES = {
    "doubtful": "doubtful first",
    "confident": "surest first",
    "file": "in the file's order",
    "teaching": "what teaches most first",
}
_key = partial(Binding, priority=True)
_AHEAD = 12
"""This many entries from the cursor on are drafted before any other."""


def _is_same(entry: ReviewEntry, other: ReviewEntry) -> bool:
    ours, theirs = ([(unit.id, unit.source, unit.target) for unit in each.units] for each in (entry, other))
    return ours == theirs


class ReviewView(SearchView):
    TITLE = "Review"
    HELP = (
        "Accepting writes the unit to the file as reviewed, and teaches it. The other drafts are then made again.\n\n"
        "In the list, the number is the draft's confidence. ! marks a failed check, * a draft that your teaching has "
        "changed, ✓ what you have accepted, = what was translated before, and # what is locked."
    )
    # With priority, a key has acted before the next is read, so text that is typed ahead is not taken for commands.
    BINDINGS: ClassVar[list[BindingType]] = [
        _key("a", "accept", "Accept", tooltip="Accept the translation shown: write it and teach it"),
        _key("e", "edit", "Edit", tooltip="Edit the translation, then accept it"),
        _key("t", "trace", "Trace", tooltip="See how the draft was made"),
        _key("o", "other", "Other", tooltip="Show the next alternative in the draft's place"),
        _key("f", "filter", "Filter", tooltip="Choose which units are listed"),
        _key("ctrl+z,u", "undo", "Undo", tooltip="Take back the last edit, in the file too"),
        _key(
            "s",
            "sort",
            "Sort",
            show=False,
            tooltip="Sort: doubtful first, surest first, as in the file, or what teaches most",
        ),
        _key("slash", "search", "Search", show=False, tooltip="Search sources, translations and comments"),
        _key("g", "term", "Term", show=False, tooltip="Add a term to the glossary"),
    ]

    def __init__(self, review: Review, sort: str = "doubtful") -> None:
        super().__init__()
        self.review = review
        self.entries = Entries().add_class("main")
        self.card = card.Card()
        self.filter = "open" if review.listed("open") else "all"
        self.sort = sort
        self.entries.has_cursor = any(each.confidence is not None for each in review.entries) or self.filter != "open"
        self.aids: ReviewAids | None = None
        self._listed_from: list[ReviewEntry] | None = None
        self._on_card: ReviewEntry | None = None
        self._chosen = 0
        self._texts: tuple[str, ...] = ()
        self._is_outdated = self._is_sorting = True
        """Until every entry has a draft, the list is sorted again as they arrive."""
        self._drafting, self._helping = Lane(self), Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Search", placeholder="Text in the source, the translation or the comments", id="search")
        with Container(classes="split"):
            yield self.entries
            yield self.card

    def on_mount(self) -> None:
        self.app.warm_up()
        for notice in self.review.notices:
            self.app.notify(notice, severity="warning", timeout=15)
        if self.review.has_untaught:
            self._teach()

    def reload(self) -> None:
        if self._listed_from is not self.review.entries:
            self._list(keep=self.entries.current)
        self._show_entry()
        self._is_outdated = True
        self._draft_more()

    def search(self, text: str, keep_place: bool) -> None:
        self._list()

    def action_search(self) -> None:
        self.query_one("#search").display = True
        super().action_search()

    def on_descendant_focus(self) -> None:
        box = self.query_one("#search")
        box.display = self.focused is box or bool(self.search_text)

    # The list

    def _list(self, keep: ReviewEntry | None = None) -> None:
        self._listed_from = self.review.entries
        items = self.review.listed(self.filter, self.search_text, self.sort)
        places = (place for place, each in enumerate(items) if keep and _is_same(each, keep))
        is_done = self.filter == "open" and not self.search_text
        self.entries.show(items, next(places, 0), "Nothing is left to review." if is_done else "No unit passes.")

    def _sort_ahead(self) -> None:
        """What the user has passed, and the entry that they are reading, stay where they are."""
        entries = self.entries
        fixed = entries.items[: entries.cursor + 1] if entries.has_cursor else []
        entries.has_cursor = True
        passed = set(fixed)
        rest = [each for each in self.review.listed(self.filter, self.search_text, self.sort) if each not in passed]
        if fixed + rest != entries.items:
            entries.show(fixed + rest, entries.cursor)

    def _count(self) -> None:
        review, entries = self.review, self.entries
        place = f"{entries.cursor + 1:,} of {len(entries.items):,}" if entries.items else "none"
        entries.border_title = plain(f"{_FILTER_NAMES[self.filter]}, {_SORT_NAMES[self.sort]}: {place}")
        facts = [f"{review.count('open'):,} left"]
        facts += [f"{number:,} {name}" for name in ("accepted", "changed") if (number := review.count(name))]
        if waiting := review.waiting:
            facts.append(f"drafting {waiting:,}…")
        entries.border_subtitle = plain(" · ".join([review.name, *facts]))
        entries.refresh()

    async def action_filter(self) -> None:
        names = list(REVIEW_FILTERS)
        rows = [line(column(_FILTER_NAMES[name], 22), plain(f"{self.review.count(name):>6,}", MUTED)) for name in names]

        def chosen(places: list[int]) -> None:
            self.filter = names[places[0]]
            self._list()

        await self.app.push_screen(Picker("Which units?", "List", rows, chosen, cursor=names.index(self.filter)))

    def action_sort(self) -> None:
        names = list(REVIEW_SORTS)
        self.sort = names[(names.index(self.sort) + 1) % len(names)]
        self._list()

    # Drafting, a few entries at a time, so that an edit or a key never waits long for the base

    def _draft_more(self) -> None:
        is_free = not (self._drafting.busy or self._helping.busy or self.app.activity)
        if is_free and (self._is_outdated or self.review.waiting):
            self._is_outdated = False
            ahead = self.entries.items[self.entries.cursor :][:_AHEAD]
            self._drafting.run(partial(self.review.draft_more, ahead), self._drafted)
        self._count()

    def _drafted(self, drafted: list[ReviewEntry]) -> None:
        if self._is_sorting:
            self._is_sorting = any(each.state == "open" and not each.drafts for each in self.review.entries)
            self._sort_ahead()
        if self.entries.current is not self._on_card or self._on_card in drafted:
            self._show_entry()
        self._draft_more()

    # The entry under the cursor

    def on_entries_moved(self) -> None:
        if self.entries.current is not self._on_card or self._on_card is None:
            self._show_entry()
        self._count()

    def _show_entry(self) -> None:
        entry = self.entries.current
        if entry is not self._on_card:
            self._on_card, self.aids, self._chosen = entry, None, 0
        self._draw_card()
        self._helping.drop()
        self.call_after_refresh(self._fetch_aids)

    def _fetch_aids(self) -> None:
        """Only once the card is on the screen, as a worker slows the drawing."""
        entry = self._on_card
        self._helping.run(lambda: self.review.aids(entry) if entry else None, self._helped)

    def _helped(self, aids: ReviewAids | None) -> None:
        if not self._chosen:
            self.aids = aids
            self._draw_card()
        self._draft_more()

    def _draw_card(self) -> None:
        """A draft may change in another thread, so what is accepted is noted as it is drawn."""
        entry = self._on_card
        chosen = self.aids.alternatives[self._chosen - 1] if self.aids and self._chosen else entry
        self._texts = chosen.texts if chosen else ()
        self.card.show(entry, self.aids, self._chosen)

    def _taken_up(self) -> ReviewEntry | None:
        self.entries.has_cursor = True
        if self.entries.current is not self._on_card:
            self._show_entry()
        return self._on_card

    def action_other(self) -> None:
        if self._taken_up() and self.aids and self.aids.alternatives:
            self._chosen = (self._chosen + 1) % (len(self.aids.alternatives) + 1)
            self._draw_card()
        elif self.aids:
            self.app.notify("There is no other translation. Press e to type one.")

    def action_trace(self) -> None:
        if entry := self._taken_up():
            self.app.trace(entry.units[0].message())

    async def action_term(self) -> None:
        entry = self._taken_up()
        await self.app.push_screen(term_editor(intro=lines(*card.sources(entry), *self._texts) if entry else ""))

    # Accepting

    async def action_accept(self) -> None:
        if not (entry := self._taken_up()):
            return
        if not self._texts:
            self.app.notify("Its draft is still being made.")
            return
        try:
            await self._accept(entry, self._texts)
        except CalqueError as error:
            self.app.notify(str(error), severity="error", timeout=10)

    async def action_edit(self) -> None:
        if entry := self._taken_up():
            texts, terms = self._texts or ("",) * len(entry.units), self.aids.terms if self.aids else ()
            await self.app.push_screen(EntryEditor(self.review, entry, texts, terms, partial(self._accept, entry)))

    async def _accept(self, entry: ReviewEntry, texts: tuple[str, ...]) -> None:
        """The next key waits until the file has it, and the cursor has moved on. Teaching follows."""
        # After the file was read again, a dialog that is still open holds the entry as it was.
        if entry not in self.review.entries:
            entry = next((each for each in self.review.entries if _is_same(each, entry)), entry)
        try:
            await asyncio.to_thread(self.review.write, entry, texts)
        except CalqueError:
            self.reload()
            raise
        self._teach()
        items, cursor, is_wanted = self.entries.items, self.entries.cursor, REVIEW_FILTERS[self.filter]
        order = [*range(cursor + 1, len(items)), *range(cursor)]
        self.entries.move_to(
            next((at for at in order if items[at].state != "accepted" and is_wanted(items[at])), cursor)
        )
        self._show_entry()

    def _teach(self) -> None:
        def refused(error: CalqueError) -> None:
            message = f"It is in the file, but not taught yet: {error} It is tried again at the next accept."
            self.app.notify(message, severity="warning", timeout=10)
            self._draft_more()

        def teach() -> str:
            done = [] if self.review.count("open") else [f"Nothing is left to review, and {self.review.name} is saved."]
            return " ".join([*self.review.teach(), *done])

        self.app.edit(teach, failed=refused)

    def action_undo(self) -> None:
        accepted = self.review.listed("accepted")

        def undone() -> None:
            for place, entry in enumerate(self.entries.items):
                if entry in accepted and entry.state != "accepted":
                    self.entries.move_to(place)

        def refused(error: CalqueError) -> None:
            self.app.notify(str(error), severity="error", timeout=10)
            self.reload()

        self.app.edit(lambda: f"Undid {self.review.undo()}", undone, refused)
