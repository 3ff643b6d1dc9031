"""The SQL screen: a read-only editor, with the schema and some queries to start from."""

import os
import threading
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import DataTable, Static, Tree

from kb import CalqueError, InputError, KnowledgeBase
from kb import Rows as Result
from kb.files import atomic_output, visible

from .dialogs import Picker, Prompt
from .lane import Lane
from .lists import Rows
from .query_editor import QueryEditor
from .text import FAULT, MUTED, counted, plain
from .view import View

STARTERS = {
    "Commonest structures": "SELECT frequency, notation\nFROM structure_templates\nORDER BY frequency DESC LIMIT 100",
    "Words of many senses": (
        "SELECT word, count(*) AS templates, sum(frequency) AS uses\nFROM word_templates\n"
        "GROUP BY word ORDER BY templates DESC LIMIT 100"
    ),
    "Templates by tag": (
        "SELECT tag, count(*) AS templates, sum(frequency) AS uses\nFROM structure_templates\n"
        "GROUP BY tag ORDER BY uses DESC"
    ),
    "Worst conflicts": "SELECT importance, source, targets\nFROM conflicts LIMIT 100",
    "Inverted phrases": (
        "SELECT tag, count(*) AS nodes, sum(inverted) AS inverted\nFROM example_nodes WHERE example_id <= 5000\n"
        "GROUP BY tag HAVING sum(inverted) > 0 ORDER BY 3 DESC"
    ),
    "Your corrections": "SELECT id, source, target\nFROM examples WHERE origin = 'taught'",
}
_VIEWS = "SELECT name FROM sqlite_schema WHERE type = 'view'"
MOST_ROWS = 10_000
_PAGE = 100
_WIDEST_CELL = 100


def _cell(value: object) -> Text:
    if value is None or isinstance(value, bytes):
        return Text("NULL" if value is None else counted(len(value), "byte"), "dim italic")
    if isinstance(value, int | float):
        return Text(str(value), justify="right")
    cell = Text(visible(str(value)[: _WIDEST_CELL + 1]))
    cell.truncate(_WIDEST_CELL, overflow="ellipsis")
    return cell


def _widths(result: Result) -> list[int]:
    """Of whole columns, so that no later page is cut short."""
    columns = zip(result.columns, *result.rows, strict=True)
    return [max(_cell(value).cell_len for value in set(values)) for values in columns]


class Results(DataTable[Text]):
    """Lays its rows out a page at a time, as they are scrolled to."""

    def __init__(self) -> None:
        super().__init__(id="results", zebra_stripes=True)
        self.result = Result([], [], False)

    def show(self, result: Result, widths: list[int]) -> None:
        self.result = Result([], [], False)
        self.clear(columns=True)
        self.result = result
        for name, width in zip(result.columns, widths, strict=True):
            self.add_column(_cell(name), width=width)
        self._add_page()

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        if new_value + 2 * self.size.height >= self.row_count:
            self._add_page()

    def _add_page(self) -> None:
        self.add_rows([map(_cell, row) for row in self.result.rows[self.row_count : self.row_count + _PAGE]])


class SqlView(View):
    TITLE = "SQL"
    AUTO_FOCUS = "#editor"
    HELP = (
        "Query the base with SQLite's SELECT. Nothing here can change it.\n\n"
        "Enter on a starter runs it. Enter on a view shows its columns, and on a column puts its name "
        f"in the editor. The table shows {MOST_ROWS:,} rows at most; an export holds them all.\n\n"
        "As you type, the rest of a name shows in grey: Tab takes it, and Ctrl+N offers another. Up on the first line "
        "brings back earlier queries."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+r,ctrl+j,ctrl+enter", "run", "Run", tooltip="Run the query"),
        Binding("escape", "cancel", "Cancel", tooltip="Cancel the running query"),
        Binding("escape", "leave_box", "Leave editor", show=False),
        Binding("ctrl+o", "past", "Past", tooltip="Choose one of your earlier queries"),
        Binding("ctrl+s", "export", "CSV", tooltip="Export the result as CSV"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.editor = QueryEditor(next(iter(STARTERS.values())))
        self.results = Results().add_class("main")
        self._starters = Rows[str](plain, "Starters", id="starters")
        self._schema = Tree[str]("", id="schema")
        self._status = Static(plain("Press Ctrl+R to run the query.", MUTED), id="outcome")
        self._answered: str | None = None
        self._stop = threading.Event()
        self._queries, self._reads = Lane(self), Lane(self)

    def compose_body(self) -> ComposeResult:
        with Horizontal(classes="split"):
            with Vertical(id="reference"):
                yield self._starters
                yield self._schema
            with Vertical():
                yield self.editor
                yield self.results
                yield self._status

    def on_mount(self) -> None:
        self._starters.show(STARTERS)
        self._schema.show_root, self._schema.guide_depth = False, 2
        self._schema.border_title, self.editor.border_title = "Views", "Query (read-only)"
        self.results.border_title = "Result"

    def on_unmount(self) -> None:
        self._stop.set()

    def reload(self) -> None:
        if not self._schema.root.children:
            base = self.base
            self._reads.run(lambda: (base.schema(), base.sql(_VIEWS), base.past_queries()), self._show_schema)

    def _show_schema(self, found: tuple[dict[str, list[str]], Result, list[str]]) -> None:
        schema, views, self.editor.past = found
        self.editor.schema, root = schema, self._schema.root
        nodes = [(root.add(Text(visible(name))), name) for name in schema if (name,) in views.rows]
        internal = root.add(Text("Internal tables", "dim italic"))
        nodes += [(internal.add(Text(visible(name))), name) for name in schema if (name,) not in views.rows]
        for node, table in nodes:
            for name in schema[table]:
                node.add_leaf(Text(visible(name)), visible(name))

    def on_tree_node_selected(self, event: Tree.NodeSelected[str]) -> None:
        if event.node.data:
            self.editor.insert(event.node.data)
            self.editor.focus()

    @on(Rows.Opened, "#starters")
    def _start_from(self, event: Rows.Opened) -> None:
        self.editor.set_query(STARTERS[event.item])
        self.action_run()

    def action_past(self) -> None:
        if not (queries := self.editor.past):
            self.app.notify("The queries that you run are listed here.")
            return
        rows = [plain(" ".join(query.split())) for query in queries]

        def chosen(places: list[int]) -> None:
            self.editor.set_query(queries[places[0]])
            self.editor.focus()

        self.app.push_screen(Picker("Earlier queries", "Edit", rows, chosen))

    def action_run(self) -> None:
        self._stop.set()
        self._stop = stop = threading.Event()
        base, query = self.base, self.editor.text

        def ask() -> tuple[Result, list[int]]:
            result = base.sql(query, limit=MOST_ROWS, cancelled=stop.is_set)
            base.remember_query(query)
            return result, _widths(result)

        def answered(answer: tuple[Result, list[int]]) -> None:
            result, widths = answer
            self._answered = query
            self.results.show(result, widths)
            rows = counted(len(result.rows), "row")
            self._say(plain(f"The first {rows}; an export holds them all." if result.more else rows, MUTED))

        self.editor.remember(query)
        self._say(plain("Running… Esc cancels."))
        self._queries.run(ask, answered, self._failed)

    def _failed(self, error: CalqueError) -> None:
        self._say(plain(f"✗ {error}", FAULT))

    def action_cancel(self) -> None:
        self._stop.set()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._queries.busy if action == "cancel" else super().check_action(action, parameters)

    def _say(self, outcome: Content) -> None:
        self._status.update(outcome)
        self.refresh_bindings()

    def action_export(self) -> None:
        if (query := self._answered) is None:
            self.app.notify("Run a query first, with Ctrl+R.")
            return
        self._stop.set()
        self._stop = stop = threading.Event()

        def export(base: KnowledgeBase, name: str) -> str:
            from kb.formats.export import csv_text

            path = _new_file(name)
            result = base.sql(query, cancelled=stop.is_set)
            with atomic_output(path) as file:
                file.write(csv_text([result.columns, *result.rows]).encode("utf-8"))
            return f"Wrote {counted(len(result.rows), 'row')} to {path}"

        prompt = Prompt(
            "Export as CSV", "The name of a new file:", "Export", export, value="result.csv", previews=False
        )
        self.app.push_screen(prompt, lambda _: stop.set())


def _new_file(name: str) -> Path:
    """Never one that exists, which might be the base itself."""
    if not name.strip() or not name.isprintable():
        raise InputError("Type a file name, such as result.csv.")
    path = os.path.abspath(os.path.expanduser(name.strip()))
    if os.path.lexists(path):
        raise InputError("exists already. Choose another name.", path)
    return Path(path)
