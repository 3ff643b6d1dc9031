"""The Examples screen: search the pairs, read their links and trees, and mend them (Wong's editor)."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import PurePath
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Vertical
from textual.content import Content
from textual.widgets import Static

from kb import Evidence, ExampleDetail, ExampleNode, KnowledgeBase, StoredPair, Suspect

from .box import Box
from .dialogs import Dialog, Prompt
from .lane import Lane
from .links import LinkEditor, Links, numbered_units
from .lists import Overflow, PagedRows, Rows
from .searching import SearchView
from .text import MARK, MUTED, TAG, TARGET, column, guides, line, lines, marked, plain
from .view import HOW_TO_FILL

_DIALOG_WIDTH = 68
_MOST_SUSPECTS = 2000
_SUSPECTS = "is:suspect"


def _matching(base: KnowledgeBase, text: str, limit: int, offset: int) -> Sequence[StoredPair | Evidence]:
    if named := re.fullmatch(r"template:(\S+)", text.strip()):
        return base.template(named[1], examples=offset + limit).examples[offset:]
    if named := re.fullmatch(r"id:([0-9]{1,12})", text):
        return [base.example(int(named[1])).pair]
    return base.search_examples(text, limit=limit, offset=offset)


def _row(pair: StoredPair | Suspect | Evidence) -> Content:
    if isinstance(pair, Evidence):
        target = marked(pair.target, pair.target_span, TARGET)
        return line(plain(f"{pair.id:>6}  ", MUTED), marked(pair.source, pair.source_span), "  ", target)
    row = line(plain(f"{pair.id:>6}  ", MUTED), pair.source, "  ", plain(pair.target, TARGET))
    return lines(row, plain(f"{'':8}{pair.reason}", "$text-warning")) if isinstance(pair, Suspect) else row


def _node_rows(nodes: list[ExampleNode]) -> list[Content]:
    """Under a heading, which comes first."""
    intervals = [("SNODE", "STREE", "STC"), *((node.snode, node.stree, node.stc) for node in nodes)]
    widths = [min(max(map(len, values)), 14) + 1 for values in zip(*intervals, strict=True)]
    texts = [plain("⇄ marks an inversion", MUTED)] + [
        line(
            plain(guide, MUTED),
            plain(f"{node.tag} " if node.tag else "", TAG),
            plain("⇄ " if node.inverted else "", MARK),
            node.source,
            plain(" → ", MUTED),
            plain(node.target or "∅", TARGET),
        )
        for node, guide in zip(nodes, guides([node.parent for node in nodes]), strict=True)
    ]
    return [
        line(*(column(plain(value, MUTED), width) for value, width in zip(values, widths, strict=True)), " ", text)
        for values, text in zip(intervals, texts, strict=True)
    ]


class ExamplesView(SearchView):
    TITLE = "Examples"
    HELP = (
        "The sentence pairs that the base has learned from. Under each source word stands what it is linked to. In "
        "the brackets, [ ] keeps the order of its parts in the target and < > reverses it; in the tree, ⇄ does.\n\n"
        "SNODE is a node's head word, STREE all its words, and STC the target positions that translate them. Mend a "
        "link or an STC interval, and the example's templates are learned again. The audit, or the search is:suspect, "
        "lists the pairs that look wrong."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "search", "Search", tooltip="Search the examples, in both languages"),
        Binding("a", "audit", "Audit", tooltip="List the pairs that look wrong, the worst first; or all again"),
        Binding("d", "remove", "Remove", tooltip="Remove this pair, and forget what it taught"),
        Binding("l", "mend_links", "Links", tooltip="Mend this example's word links"),
        Binding("i", "mend_interval", "Interval", tooltip="Mend the interval of the node under the cursor"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.examples = PagedRows[StoredPair | Suspect | Evidence](
            _row, "Examples", "example", id="examples"
        ).add_class("main")
        self.nodes = Rows[Content](lambda row: row, id="nodes")
        self.detail: ExampleDetail | None = None
        self._suspects: list[Suspect] | None = None
        self._lane = Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Search", placeholder="Text in either language, id:42 or template:42", id="search")
        yield self.examples
        with Container(id="example", classes="split"):
            with Overflow(id="alignment") as alignment:
                alignment.border_title = "Word links"
                yield Links()
                yield Static(id="brackets")
            with Vertical(id="tree") as tree:
                tree.border_title = "Bilingual tree"
                yield Static(id="heading")
                yield self.nodes

    def search(self, text: str, keep_place: bool) -> None:
        base, empty = self.base, "No example holds this text." if text else HOW_TO_FILL
        if is_audit := text.strip() == _SUSPECTS:
            empty = "No pair looks wrong."
            if self._suspects is None:
                self.examples.show([], empty="Reading every pair…")
        self.examples.set_class(is_audit, "-audit").border_title = (
            "Suspect pairs, the worst first" if is_audit else "Examples"
        )
        fetch = self._still_suspect if is_audit else partial(_matching, base, text)
        self.examples.load(fetch, empty=empty, keep_place=keep_place)

    def _still_suspect(self, limit: int, offset: int) -> list[Suspect]:
        """An audit takes seconds, so it is kept while its pairs are removed one by one."""
        if (suspects := self._suspects) is None:
            suspects = self._suspects = self.base.audit(limit=_MOST_SUSPECTS)
        ids = ", ".join(str(each.id) for each in suspects)
        stored = set(self.base.sql(f"SELECT id FROM examples WHERE id IN ({ids})").rows)
        return [each for each in suspects if (each.id,) in stored][offset:][:limit]

    def action_audit(self) -> None:
        self._suspects = None
        self.set_search("" if self.search_text.strip() == _SUSPECTS else _SUSPECTS)

    def action_remove(self) -> None:
        if pair := self.examples.current:

            def remove() -> str:
                self.base.remove_examples([pair.id])
                return f"Removed {pair.source} → {pair.target}"

            intro = lines(pair.source, plain(pair.target, TARGET), plain("What it taught is forgotten too.", MUTED))
            self.app.push_screen(Dialog(f"Remove example {pair.id}?", intro, "Remove", remove))

    @on(Rows.Moved, "#examples")
    def _fetch_detail(self) -> None:
        base, pair = self.base, self.examples.current
        if pair:
            self._lane.run(lambda: base.example(pair.id), self._show)
        else:
            self._lane.drop()
            self._show(None)

    def _show(self, detail: ExampleDetail | None) -> None:
        is_same = detail and self.detail and detail.pair.id == self.detail.pair.id
        self.detail = detail
        heading, *rows = _node_rows(detail.nodes if detail else [])
        self.query_one(Links).show(detail)
        self.query_one("#brackets", Static).update(plain(detail.brackets if detail else "", MUTED))
        self.query_one("#alignment").border_subtitle = plain(_origin(detail.pair) if detail else "")
        self.query_one("#heading", Static).update(heading)
        self.nodes.show(rows, cursor=(self.nodes.highlighted or 0) if is_same else 0)

    @on(Rows.Opened, "#examples")
    def _read_tree(self) -> None:
        self.nodes.focus()

    def action_mend_links(self) -> None:
        if self.detail:
            self.app.push_screen(LinkEditor(self.detail))

    @on(Rows.Opened, "#nodes")
    def action_mend_interval(self) -> None:
        detail, index = self.detail, self.nodes.highlighted
        if detail is None or index is None:
            return
        node = detail.nodes[index]
        if node.parent is None:
            self.nodes.focus()
            self.app.notify("Move to the node that you want to mend, then press i.")
            return

        def mend(base: KnowledgeBase, interval: str) -> str:
            mended = base.mend_interval(detail.pair.id, index, interval).nodes[index]
            return f"Learned example {detail.pair.id} again, with {mended.source} → {mended.target or '∅'}"

        intro = lines(
            line("Which positions translate ", plain(f"«{node.source}»", MARK), "?"),
            plain("Write them as 1-3,5, or leave the box empty for none.", MUTED),
            numbered_units(detail, _DIALOG_WIDTH),
        )
        self.app.push_screen(
            Prompt("Mend the interval", intro, "Save and relearn", mend, value=node.stc.strip("∅"), previews=False)
        )


def _origin(pair: StoredPair) -> str:
    if pair.file is None:
        return pair.origin
    return PurePath(pair.file).name + (f", line {pair.line}" if pair.line else "")
