"""The Templates screen: filter, read, write, disable."""

from collections.abc import Callable
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.content import Content

from kb import ORIGINS, Evidence, KnowledgeBase, StoredTemplate, TemplateDetail

from .box import Box
from .dialogs import Prompt
from .lane import Lane
from .lists import Entry, PagedRows, Rows, Sheet, section
from .searching import SearchView
from .text import FAULT, MARK, MUTED, column, evidence, line, lines, notation, plain, provenance
from .view import HOW_TO_FILL

_SHOWN_RIVALS = 30
_NOTATION = lines(
    line(plain("#play: 1:W=chess -> 下", MARK), plain("             a word, in a context", MUTED)),
    line(plain("#VP: 1:C=VBD+2:NP -> T(1)+了+T(2)", MARK), plain("  a phrase; T(n) is piece n", MUTED)),
    plain("W= word   L= lemma   C= part of speech   S= class   & both", MUTED),
)


def matching(base: KnowledgeBase, text: str, limit: int, offset: int) -> list[StoredTemplate]:
    """The templates that pass a filter such as `tag:VP origin:learned 了`."""
    fields, words = {}, []
    for piece in text.split():
        name, colon, value = piece.partition(":")
        if colon and name in ("tag", "word", "origin", "id"):
            fields[name] = value
        else:
            words.append(piece)
    if fields.get("id"):
        return [base.template(fields["id"], examples=0).template]
    tag, origin = fields.get("tag") or None, fields.get("origin") or None
    return base.templates(
        " ".join(words),
        tag=tag.upper() if tag and tag.islower() else tag,
        word=fields.get("word") or None,
        origin=origin and next((each for each in ORIGINS if each.startswith(origin.lower())), origin),
        limit=limit,
        offset=offset,
    )


def _row(stored: StoredTemplate) -> Content:
    style = MARK if stored.origin in ("written", "taught") else MUTED
    origin = plain("disabled", FAULT) if stored.disabled else plain(stored.origin, style)
    return line(plain(f"{stored.frequency:>6,}× ", MUTED), column(origin, 9), notation(stored))


def _entries(detail: TemplateDetail) -> list[Entry]:
    stored, rivals = detail.template, detail.rivals[:_SHOWN_RIVALS]
    some = f" (the commonest {len(rivals)} of {len(detail.rivals)})" if len(rivals) < len(detail.rivals) else ""
    return [
        Entry(lines(notation(stored), provenance(stored))),
        *(Entry(plain(sentence)) for sentence in detail.description),
        *section("Examples", [Entry(evidence(each), each) for each in detail.examples]),
        *section(f"Rivals{some}", [Entry(_row(each), each) for each in rivals]),
        *section("Refined by", [Entry(_row(each), each) for each in detail.refinements]),
    ]


class TemplatesView(SearchView):
    TITLE = "Templates"
    HELP = (
        "A template says how to translate a phrase (#VP: …) or a word (#play: …). Yours come first, then the most "
        "frequent. In the examples, «…» marks what the template matched.\n\n"
        "The filter takes any text, and tag:VP, word:play, id:42 or origin: with one of "
        f"{', '.join(ORIGINS)}."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "search", "Filter", tooltip="Filter the templates"),
        Binding("a", "add", "Add", tooltip="Add a template"),
        Binding("e", "edit", "Edit", tooltip="Edit this template"),
        Binding("d", "switch", "Disable/enable", tooltip="Disable or enable this template"),
        Binding("r", "rivals", "Rivals", show=False, tooltip="Go to this template's rivals"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.templates = PagedRows(_row, "Templates", "template", id="templates").add_class("main")
        self.detail = Sheet("Template", id="template")
        self._lane = Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Filter", placeholder="Any text, or tag:VP  word:play  origin:written", id="search")
        with Container(classes="split"):
            yield self.templates
            yield self.detail

    def search(self, text: str, keep_place: bool) -> None:
        base = self.base
        empty = (
            "No template passes this filter." if text.strip() else f"{HOW_TO_FILL}\n\nOr press a to write a template."
        )
        self.templates.load(lambda *page: matching(base, text, *page), empty=empty, keep_place=keep_place)

    @on(Rows.Moved, "#templates")
    def _show_detail(self) -> None:
        base, stored = self.base, self.templates.current
        if stored is None:
            self._lane.drop()
            self.detail.show([])
        else:
            self._lane.run(lambda: base.template(stored.id, examples=8), self._fill_detail, self.detail.show_error)

    def _fill_detail(self, detail: TemplateDetail) -> None:
        self.detail.show(_entries(detail))
        self.detail.border_subtitle = plain(f"rivals: {len(detail.rivals)}" if detail.rivals else "no rivals")

    @on(Rows.Opened, "#templates")
    def _read_examples(self) -> None:
        self.detail.focus_next(Evidence)
        self.detail.focus()

    def action_rivals(self) -> None:
        if not self.detail.focus_next(StoredTemplate):
            self.app.notify("This template has no rival.")

    def action_add(self) -> None:
        def add(text: str) -> str:
            return f"Added {self.base.add_template(text).notation}"

        self._ask("Add a template", "", add)

    def action_edit(self) -> None:
        if stored := self.templates.current:

            def change(text: str) -> str:
                return f"Wrote {self.base.change_template(stored.id, text).notation}"

            self._ask("Edit the template", stored.notation, change)

    def action_switch(self) -> None:
        if stored := self.templates.current:
            switch = self.base.enable_template if stored.disabled else self.base.disable_template
            self.app.edit(lambda: f"{'Enabled' if stored.disabled else 'Disabled'} {switch(stored.id).notation}")

    def _ask(self, title: str, value: str, write: Callable[[str], str]) -> None:
        def closed(saved: bool | None) -> None:
            if saved:
                self.set_search("")  # the newest written template leads the whole list

        check = self.base.describe_template
        self.app.push_screen(Prompt(title, _NOTATION, "Save", write, value=value, check=check), closed)
