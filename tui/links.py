"""An example's word links: drawn under its words, and as a grid in which to mend them."""

from collections.abc import Iterator
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.coordinate import Coordinate
from textual.widgets import DataTable, Static

from kb import ExampleDetail, KnowledgeBase
from kb.files import visible

from .dialogs import Confirm, Dialog
from .text import MUTED, TARGET, column, counted, line, lines, plain

_LINKED, _UNLINKED = "●", "·"


def _stacked(stacks: list[list[Content]], width: int) -> Iterator[Content]:
    """Stacks of text side by side, each as wide as its widest, wrapped to a width in cells."""
    rows: list[list[Content]] = []
    used = 0
    for stack in stacks:
        needed = min(max(part.cell_length for part in stack) + 1, width)
        if used + needed > width:
            yield from (line(*row) for row in zip(*rows, strict=True))
            rows, used = [], 0
        rows.append([column(part, needed) for part in stack])
        used += needed
    yield from (line(*row) for row in zip(*rows, strict=True))


def numbered_units(detail: ExampleDetail, width: int) -> Content:
    """The target, each unit over its position."""
    stacks = [[plain(unit, TARGET), plain(place, MUTED)] for place, unit in enumerate(detail.units, 1)]
    return lines(*_stacked(stacks, width))


def _gloss(detail: ExampleDetail, word: int) -> str:
    """The units linked to a word, spaced as the target has them, with … for a gap."""
    units, gloss = sorted(unit for linked, unit in detail.links if linked == word), ""
    for unit in units:
        if gloss and unit - 1 not in units:
            gloss += "…"
        elif gloss and detail.units[unit - 1] + detail.units[unit] not in detail.pair.target:
            gloss += " "
        gloss += detail.units[unit]
    return gloss


class Links(Static):
    """Each source word over the target units that are linked to it."""

    def __init__(self) -> None:
        super().__init__(id="links")
        self._detail: ExampleDetail | None = None

    def show(self, detail: ExampleDetail | None) -> None:
        self._detail = detail
        self.on_resize()

    def on_resize(self) -> None:
        detail, width = self._detail, max(self.size.width, 20)
        if detail is None:
            self.update()
            return
        stacks = []
        for place, word in enumerate(detail.words):
            gloss = _gloss(detail, place)
            stacks.append([plain(word), plain(gloss, TARGET) if gloss else plain("∅", MUTED)])
        self.update(lines(*_stacked(stacks, width)))


class _Grid(DataTable[Text]):
    def on_click(self, event: events.Click) -> None:
        """One click switches a link, where a table would need two."""
        event.prevent_default()
        row, place = event.style.meta.get("row", -1), event.style.meta.get("column", -1)
        if row >= 0 and place >= 0 and not event.style.meta.get("out_of_bounds"):
            self.cursor_coordinate = Coordinate(row, place)
            self.action_select_cursor()


class LinkEditor(Dialog):
    """Source words down the side, target units along the top."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "switch", "Link or unlink"),
        Binding("f", "rule(False)"),
        Binding("r", "rule(True)"),
    ]

    def __init__(self, detail: ExampleDetail) -> None:
        intro = plain(
            "Space or a click makes a link (●) or removes it. f forbids it in every pair, and r requires it.", MUTED
        )
        super().__init__(f"Mend the links of example {detail.pair.id}", intro, "Save and relearn")
        self._detail = detail
        self.links = set(detail.links)
        self._grid = _Grid(id="grid", zebra_stripes=True)

    def compose_body(self) -> ComposeResult:
        yield self._grid

    def on_mount(self) -> None:
        units = range(len(self._detail.units))
        self._grid.add_columns(*(Text(visible(unit)) for unit in self._detail.units))
        for place, word in enumerate(self._detail.words):
            self._grid.add_row(*(self._cell((place, unit)) for unit in units), label=Text(visible(word)))

    def on_data_table_cell_selected(self) -> None:
        self.action_switch()

    def action_switch(self) -> None:
        word, unit = self._grid.cursor_coordinate
        self.links ^= {(word, unit)}
        self._grid.update_cell_at(Coordinate(word, unit), self._cell((word, unit)))
        self.say(f"{len(self.links - {*self._detail.links})} added, {len({*self._detail.links} - self.links)} removed")

    def action_rule(self, required: bool) -> None:
        """Mend the link under the cursor in every pair."""
        row, place = self._grid.cursor_coordinate
        word, unit = self._detail.words[row], self._detail.units[place]
        verb, told = (
            "Require" if required else "Forbid",
            f"“{word}” is {'always' if required else 'never'} linked to “{unit}”",
        )

        def rule(base: KnowledgeBase) -> str:
            number = (base.require_link if required else base.forbid_link)(word, unit)
            return f"{told}. Learned {counted(number, 'pair')} again"

        def closed(is_made: bool | None) -> None:
            if is_made:
                self.dismiss(True)

        self.app.push_screen(
            Confirm(f"{verb} this link?", f"In every pair, now and later, {told}.", verb, rule), closed
        )

    def action_accept(self) -> None:
        example_id, links = self._detail.pair.id, set(self.links)

        def mend() -> str:
            self.app.base.mend_links(example_id, links)
            return f"Learned example {example_id} again, with its new links"

        if links == set(self._detail.links):
            self.action_close()
        else:
            self.save(mend)

    def _cell(self, link: tuple[int, int]) -> Text:
        return Text(_LINKED, "bold") if link in self.links else Text(_UNLINKED, "dim")
