"""The Glossary screen: the terms that every translation must use."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.content import Content

from kb import Evidence, KnowledgeBase, Term

from .box import Box
from .dialogs import Confirm, Form
from .lane import Lane
from .lists import Entry, PagedRows, Rows, Sheet, section
from .searching import SearchView
from .text import HEADING, MUTED, TARGET, column, evidence, line, plain

_NONE = (
    "No terms yet. A term is a word or phrase that must always be translated one way.\n\n"
    "Press a to add one, or load a file from a shell: calque glossary KB terms.tsv"
)
_SEARCHED, _SHOWN = 200, 8


def _row(term: Term) -> Content:
    source = plain(f"{term.source}  ")
    return line(column(source, max(source.cell_length, 28)), plain(term.target, TARGET))


def _span(part: str, text: str) -> tuple[int, int]:
    start = text.lower().find(part.lower())
    return (start, start + len(part)) if start >= 0 else (0, 0)


def _uses(base: KnowledgeBase, term: Term) -> list[Entry]:
    """The stored pairs that hold the term as it is spelled, those that go against it first."""
    found = [
        Evidence(pair.id, pair.source, pair.target, _span(term.source, pair.source), _span(term.target, pair.target))
        for pair in base.search_examples(term.source, limit=_SEARCHED)
        if term.source.lower() in pair.source.lower()
    ]
    entries = [Entry(line(plain(term.source, HEADING), plain(" → ", MUTED), plain(term.target, TARGET)))]
    for title, follows in (("Examples that put it otherwise", False), ("Examples that use it", True)):
        some = [each for each in found if bool(each.target_span[1]) == follows][:_SHOWN]
        entries += section(title, [Entry(evidence(each), each) for each in some])
    return entries if found else [*entries, Entry(plain("No example holds it.", MUTED))]


def term_editor(old: Term | None = None, intro: str | Content = "") -> Form:
    """A dialog that adds a term, or changes `old`."""

    def store(base: KnowledgeBase, source: str, target: str) -> str:
        term = base.change_term(old.id, source, target) if old else base.add_term(source, target)
        return f"The glossary has {term.source} → {term.target}"

    values = {"Term": old.source if old else "", "Its translation": old.target if old else ""}
    return Form("Edit the term" if old else "Add a term", "Save", store, values, intro)


class GlossaryView(SearchView):
    TITLE = "Glossary"
    HELP = (
        "A term is a word or phrase that must always be translated one way. It outranks templates and the memory, "
        "and gives way only to a correction of the very sentence."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "search", "Search", tooltip="Search the glossary, in both languages"),
        Binding("a", "add", "Add", tooltip="Add a term"),
        Binding("e", "edit", "Edit", tooltip="Edit this term"),
        Binding("d", "remove", "Remove", tooltip="Remove this term"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.terms = PagedRows(_row, "Glossary", "term", id="terms").add_class("main")
        self.detail = Sheet("Term", id="term")
        self._lane = Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Search", placeholder="Text in either language", id="search")
        with Container(classes="split"):
            yield self.terms
            yield self.detail

    def search(self, text: str, keep_place: bool) -> None:
        base, wanted = self.base, text.strip().casefold()

        def fetch(limit: int, offset: int) -> list[Term]:
            terms = [term for term in base.glossary() if wanted in f"{term.source}\n{term.target}".casefold()]
            return sorted(terms, key=lambda term: term.source.casefold())[offset:][:limit]

        self.terms.load(fetch, empty="No term holds this text." if wanted else _NONE, keep_place=keep_place)

    @on(Rows.Moved, "#terms")
    def _show_uses(self) -> None:
        base, term = self.base, self.terms.current
        if term:
            self._lane.run(lambda: _uses(base, term), self.detail.show, self.detail.show_error)
        else:
            self._lane.drop()
            self.detail.show([])

    def action_add(self) -> None:
        self.app.push_screen(term_editor())

    @on(Rows.Opened, "#terms")
    def action_edit(self) -> None:
        if term := self.terms.current:
            self.app.push_screen(term_editor(term))

    def action_remove(self) -> None:
        if term := self.terms.current:

            def remove(base: KnowledgeBase) -> str:
                base.remove_term(term.id)
                return f"Removed {term.source} → {term.target}"

            self.app.push_screen(Confirm("Remove this term?", _row(term), "Remove", remove))
