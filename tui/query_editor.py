"""The editor of the SQL screen, which completes names and brings back earlier queries."""

import re
from collections.abc import Mapping, Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import TextArea

from .text import plain

_KEYWORDS = (
    "SELECT", "FROM", "WHERE", "GROUP BY", "ORDER BY", "LIMIT", "HAVING", "JOIN", "LEFT JOIN", "USING", "DISTINCT",
    "DESC", "AND", "NOT", "LIKE", "GLOB", "REGEXP", "BETWEEN", "EXISTS", "UNION", "WITH", "CASE", "WHEN", "THEN",
    "ELSE", "NULL", "OFFSET",
)  # fmt: skip
_SHORT_KEYWORDS = ("as", "by", "in", "is", "on", "or")
_FUNCTIONS = ("count(", "sum(", "avg(", "min(", "max(", "round(", "length(", "group_concat(", "instr(", "substr(")
_NAME_SO_FAR = re.compile(r"(?:(?P<clause>\b(?:from|join))\s+|(?P<table>\w+)\.)?(?P<start>\w*)\Z", re.IGNORECASE)
_SHOWN = 6


def completions(before: str, query: str, schema: Mapping[str, Sequence[str]]) -> tuple[str, list[str]]:
    """The start of the name that ends `before`, and what it may become: first the columns of the query's tables."""
    found = _NAME_SO_FAR.search(before[-200:])
    assert found is not None
    start, words = found["start"], re.findall(r"\w+", query.lower())
    if before.count("'") % 2 or not (start or found["clause"] or found["table"]) or (found["table"] or "").isdigit():
        return start, []
    named = [table for table in schema if table in words]
    if found["clause"]:
        names = list(schema)
    elif found["table"]:
        alias = re.search(rf"(\w+)\s+(?:as\s+)?{found['table']}\b(?!\.)", query, re.IGNORECASE)
        tables = [name for name in (found["table"].lower(), alias and alias[1].lower()) if name and name in schema]
        names = [column for table in tables[:1] or named for column in schema[table]]
    else:
        keywords = [each.lower() if start.islower() else each for each in _KEYWORDS]
        columns = [column for table in named or schema for column in schema[table]]
        names = [*columns, *keywords, *_FUNCTIONS] if named else [*keywords, *columns, *_FUNCTIONS]
    fitting = [name for name in dict.fromkeys(names) if name.lower().startswith(start.lower())]
    is_whole = start.lower() in (*map(str.lower, fitting), *_SHORT_KEYWORDS)
    return start, [] if is_whole else fitting


class QueryEditor(TextArea):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete", "Complete", key_display="tab"),
        Binding("ctrl+n", "next_completion", "Other name"),
        Binding("ctrl+up", "recall(1)", "Earlier query", show=False),
        Binding("ctrl+down", "recall(-1)", "Later query", show=False),
    ]

    def __init__(self, text: str) -> None:
        self.schema: Mapping[str, Sequence[str]] = {}
        self.past: list[str] = []
        """The newest first."""
        self._start = ""
        self._names: list[str] = []
        self._recalled = -1
        self._unfinished = ""
        super().__init__(text, id="editor", highlight_cursor_line=False)

    def set_query(self, query: str) -> None:
        """Ctrl+Z brings back what was there."""
        self.replace(query, (0, 0), self.document.end, maintain_selection_offset=False)
        self._offer("", [])

    def remember(self, query: str) -> None:
        self.past = list(dict.fromkeys([query.strip(), *self.past]))
        self._recalled = -1

    def update_suggestion(self) -> None:
        self.call_later(self._suggest)

    def on_text_area_selection_changed(self) -> None:
        if not self.get_text_range((0, 0), self.cursor_location).endswith(self._start) or not self._start:
            self._suggest()

    def _suggest(self) -> None:
        before = self.get_text_range((0, 0), self.cursor_location)
        is_inside_a_word = self.text[len(before) : len(before) + 1].isalnum()
        self._offer(
            *(("", []) if is_inside_a_word or self.selected_text else completions(before, self.text, self.schema))
        )

    def _offer(self, start: str, names: list[str]) -> None:
        if (start, names) != (self._start, self._names) or bool(names) != bool(self.suggestion):
            self._start, self._names = start, names
            self.suggestion = plain(names[0][len(start) :]).plain if names else ""
            self.border_subtitle = plain("  ".join(names[:_SHOWN])) if len(names) > 1 else None
            self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return {"complete": bool(self._names), "next_completion": len(self._names) > 1}.get(action, True)

    def action_complete(self) -> None:
        row, column = self.cursor_location
        self.replace(self._names[0], (row, column - len(self._start)), (row, column), maintain_selection_offset=False)

    def action_next_completion(self) -> None:
        self._offer(self._start, [*self._names[1:], self._names[0]])

    def action_cursor_up(self, select: bool = False) -> None:
        """As in a shell, going up from the start of the text brings back the query before."""
        if self.navigator.is_first_wrapped_line(self.cursor_location) and not select:
            self.action_recall(1)
            self.move_cursor((0, 0))
        else:
            super().action_cursor_up(select)

    def action_cursor_down(self, select: bool = False) -> None:
        if self.navigator.is_last_wrapped_line(self.cursor_location) and not select and self._recalled >= 0:
            self.action_recall(-1)
        else:
            super().action_cursor_down(select)

    def action_recall(self, distance: int) -> None:
        if self._recalled < 0:
            self._unfinished = self.text
        queries = [each for each in self.past if each != self._unfinished.strip()]
        if -1 <= (place := self._recalled + distance) < len(queries):
            self._recalled = place
            self.set_query(queries[place] if place >= 0 else self._unfinished)
