"""The Templates screen: filter, read, write, disable."""

from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.content import Content

from kb import ORIGINS, Evidence, KnowledgeBase, StoredTemplate, TemplateDetail, TemplateGroup

from .box import Box
from .fixing import switcher, template_editor
from .lane import Lane
from .lists import Entry, PagedRows, Rows, Sheet, section
from .searching import SearchView
from .text import FAULT, MARK, MUTED, TAG, column, counted, evidence, line, lines, notation, plain, provenance
from .view import HOW_TO_FILL

_SHOWN_RIVALS = 30
_SORTS = {"patterns": "patterns first", "frequency": "by frequency", "tag": "by tag", "word": "by word"}
_GROUPINGS = (None, "tag", "word")


def _parsed(text: str) -> tuple[str, dict[str, Any], str | None]:
    """Of a filter such as `tag:VP origin:learned 了`: its free text, its arguments for the base, and its id."""
    fields, words = {}, []
    for piece in text.split():
        name, colon, value = piece.partition(":")
        if colon and name in ("tag", "word", "origin", "id"):
            fields[name] = value
        else:
            words.append(piece)
    tag, origin = fields.get("tag") or None, fields.get("origin") or None
    arguments = {
        "tag": tag.upper() if tag and tag.islower() else tag,
        "word": fields.get("word") or None,
        "origin": origin and next((each for each in ORIGINS if each.startswith(origin.lower())), origin),
    }
    return " ".join(words), arguments, fields.get("id")


def matching(base: KnowledgeBase, text: str, limit: int, offset: int, sort: str = "patterns") -> list[StoredTemplate]:
    """The templates that pass a filter."""
    words, arguments, template_id = _parsed(text)
    if template_id:
        return [base.template(template_id, examples=0).template]
    return base.templates(words, **arguments, sort=sort, limit=limit, offset=offset)


def _group_row(group: TemplateGroup) -> Content:
    name = plain(f"{group.name} ", TAG)
    size = plain(counted(group.templates, "template"), MUTED)
    return line(plain(f"{group.frequency:>6,}× ", MUTED), column(name, max(name.cell_length, 18)), size)


def _row(stored: StoredTemplate) -> Content:
    style = MARK if stored.origin in ("written", "taught") else MUTED
    origin = plain("disabled", FAULT) if stored.disabled else plain(stored.origin, style)
    return line(plain(f"{stored.frequency:>6,}× ", MUTED), column(origin, 9), notation(stored))


def _entries(detail: TemplateDetail) -> list[Entry]:
    stored, rivals = detail.template, detail.rivals[:_SHOWN_RIVALS]
    some = f" (the commonest {len(rivals)} of {len(detail.rivals)})" if len(rivals) < len(detail.rivals) else ""
    rest = " (x lists all)" * (stored.frequency > len(detail.examples))
    return [
        Entry(lines(notation(stored), provenance(stored))),
        *(Entry(plain(sentence)) for sentence in detail.description),
        *section(f"Examples{rest}", [Entry(evidence(each), each) for each in detail.examples]),
        *section(f"Rivals{some}", [Entry(_row(each), each) for each in rivals]),
        *section("Refined by", [Entry(_row(each), each) for each in detail.refinements]),
    ]


class TemplatesView(SearchView):
    TITLE = "Templates"
    HELP = (
        "A template says how to translate a phrase (#VP: …) or a word (#play: …). Left of the arrow are its "
        "numbered pieces; right of it, T(n) is the translation of piece n. In the examples, «…» marks what it matched. "
        "Yours come first, then the patterns: those with slots and words of their own.\n\n"
        "The filter takes any text, and tag:VP, word:play, id:42 or origin: with one of "
        f"{', '.join(ORIGINS)}."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "search", "Filter", tooltip="Filter the templates"),
        Binding("a", "add", "Add", tooltip="Add a template"),
        Binding("e", "edit", "Edit", tooltip="Edit this template"),
        Binding("d", "switch", "On/off", tooltip="Disable or enable this template"),
        Binding("x", "examples", "Examples", show=False, tooltip="List all this template's examples"),
        Binding("s", "sort", "Sort", tooltip="Sort: patterns first, by frequency, by tag or by word"),
        Binding("g", "group", "Group", tooltip="Group by tag, by word or not at all"),
        Binding("r", "rivals", "Rivals", show=False, tooltip="Go to this template's rivals"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.templates = PagedRows(_row, "Templates", "template", id="templates").add_class("main")
        self.groups = PagedRows(_group_row, "", "group", id="groups")
        self.detail = Sheet("Template", id="template")
        self.sort = "patterns"
        self.grouping: str | None = None
        self._left_groups: tuple[str, str] | None = None
        """The grouping and the filter from which a group was opened."""
        self._lane = Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Filter", placeholder="Any text, or tag:VP  word:play  origin:written", id="search")
        with Container(classes="split"):
            yield self.templates
            yield self.groups
            yield self.detail

    def search(self, text: str, keep_place: bool) -> None:
        base = self.base
        empty = (
            "No template passes this filter." if text.strip() else f"{HOW_TO_FILL}\n\nOr press a to write a template."
        )
        words, arguments, template_id = _parsed(text)
        self._lay_out(None if template_id else self.grouping)
        if by := self.grouping:
            self.groups.load(
                lambda limit, offset: base.template_groups(by, words, **arguments, limit=limit, offset=offset),
                empty=empty,
                keep_place=keep_place,
            )
        else:
            sort = self.sort
            self.templates.load(
                lambda limit, offset: matching(base, text, limit, offset, sort), empty=empty, keep_place=keep_place
            )

    def _lay_out(self, grouping: str | None) -> None:
        self.grouping = grouping
        shown, hidden = (self.groups, self.templates) if grouping else (self.templates, self.groups)
        had_focus = hidden.has_focus
        for rows in (shown, hidden):
            rows.set_class(rows is shown, "main").display = rows is shown
        shown.border_title = plain(f"Templates, {f'grouped by {grouping}' if grouping else _SORTS[self.sort]}")
        if had_focus:
            shown.focus()
        self.refresh_bindings()

    def action_sort(self) -> None:
        sorts = list(_SORTS)
        self.sort = self.sort if self.grouping else sorts[(sorts.index(self.sort) + 1) % len(sorts)]
        self.grouping = None
        self.search(self.search_text, keep_place=False)

    def action_group(self) -> None:
        """From an opened group it goes back to the groups."""
        if self._left_groups:
            (self.grouping, text), self._left_groups = self._left_groups, None
            self.set_search(text, keep_place=True)
        else:
            self.grouping = _GROUPINGS[(_GROUPINGS.index(self.grouping) + 1) % len(_GROUPINGS)]
            self.search(self.search_text, keep_place=False)

    @on(Rows.Moved, "#groups")
    def _show_members(self) -> None:
        base, group = self.base, self.groups.current
        if not (group and self.grouping):
            self._lane.drop()
            self.detail.show([])
            return
        words, arguments, _ = _parsed(self.search_text)
        arguments |= {self.grouping: group.name, "sort": self.sort}

        def show(members: list[StoredTemplate]) -> None:
            self.detail.show(Entry(_row(each), each) for each in members)
            self.detail.border_title = plain(group.name)
            self.detail.border_subtitle = plain(f"Enter lists all {group.templates:,}")

        self._lane.run(lambda: base.templates(words, **arguments, limit=_SHOWN_RIVALS), show, self.detail.show_error)

    @on(Rows.Opened, "#groups")
    def _open_group(self, event: Rows.Opened) -> None:
        if by := self.grouping:
            self._left_groups, self.grouping = (by, self.search_text), None
            self.set_search(f"{self.search_text} {by}:{event.item.name}".strip())

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("edit", "switch", "rivals", "examples"):
            return not self.grouping
        return super().check_action(action, parameters)

    @on(Rows.Moved, "#templates")
    def _show_detail(self) -> None:
        base, stored = self.base, self.templates.current
        if stored is None:
            self._lane.drop()
            self.detail.show([])
        else:
            self._lane.run(
                lambda: base.template(stored.id, examples=8, search=False), self._fill_detail, self.detail.show_error
            )

    def _fill_detail(self, detail: TemplateDetail) -> None:
        self.detail.show(_entries(detail))
        self.detail.border_title = "Template"
        self.detail.border_subtitle = plain(f"rivals: {len(detail.rivals)}" if detail.rivals else "no rivals")

    @on(Rows.Opened, "#templates")
    def _read_examples(self) -> None:
        self.detail.focus_next(Evidence)
        self.detail.focus()

    def action_rivals(self) -> None:
        if not self.detail.focus_next(StoredTemplate):
            self.app.notify("This template has no rival.")

    def action_examples(self) -> None:
        if stored := self.templates.current:
            self.app.search("examples", f"template:{stored.id}")

    def action_add(self) -> None:
        self.app.push_screen(template_editor(), self._written)

    def action_edit(self) -> None:
        if stored := self.templates.current:
            self.app.push_screen(template_editor(stored.notation, stored), self._written)

    def action_switch(self) -> None:
        if stored := self.templates.current:
            self.app.push_screen(switcher(stored, self.app.traced))

    def _written(self, saved: bool | None) -> None:
        if saved:
            self.sort, self.grouping, self._left_groups = "patterns", None, None
            self.set_search("")  # the newest written template leads the whole list
