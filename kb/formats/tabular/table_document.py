"""The rows of a spreadsheet, CSV or TSV file as units. It gets a target column if it has none."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ...errors import InputError
from ...files import lines_with_ends
from ...language_codes import same_language
from ..headings import Heading, read_heading
from ..language_tags import best_match, script_share
from ..records import ReadOptions
from ..source_file import WORKBOOKS, SourceFile
from ..units import EMPTY, REVIEWED, Change, Document, Opening, Unit
from .columns import asked_column, prose_columns, sample, split_header
from .delimited import Row, Table, read_delimited
from .spreadsheet_text import guard, quoted_rows
from .workbook_editing import Column, write_ods, write_xlsx
from .workbooks import read_workbook


@dataclass
class _Plan:
    table: Table
    header: Row | None
    body: list[Row]
    source: int
    target: int
    retagged: bool


class TableDocument(Document):
    marks_drafts = False

    def __init__(self, file: SourceFile, opening: Opening) -> None:
        super().__init__(file, opening)
        self._file = file
        self._plans = self._plan_workbook() if file.format.name in WORKBOOKS else self._plan_text()
        self._places: dict[str, tuple[int, int]] = {}
        for number, plan in enumerate(self._plans):
            for row in plan.body:
                source, target = row.cell(plan.source), row.cell(plan.target)
                if source.strip():
                    unit_id = f"{plan.table.sheet}!{row.line}" if plan.table.sheet else str(row.line)
                    self._places[unit_id] = number, row.line
                    others = (cell for at, cell in enumerate(row.cells) if at not in (plan.source, plan.target))
                    comments = tuple(filter(None, map(str.strip, others)))
                    state = REVIEWED if target.strip() else EMPTY
                    self.units.append(Unit(unit_id, source, target.strip(), state, row.line, comments=comments))

    def place_of(self, unit: Unit) -> str:
        return ""

    def write(self, changes: Mapping[str, Change]) -> bytes:
        file, columns = self._file, [Column(plan.target, {}) for plan in self._plans]
        for plan, column in zip(self._plans, columns, strict=True):
            if plan.header and (plan.retagged or not plan.header.cell(plan.target).strip()):
                column.texts[plan.header.line] = self.opening.target
        for unit_id, change in changes.items():
            number, line = self._places[unit_id]
            columns[number].texts[line] = change.text.strip()
        if file.format.name in WORKBOOKS:
            by_sheet = {plan.table.sheet or "": column for plan, column in zip(self._plans, columns, strict=True)}
            return (write_ods if file.format.name == "ods" else write_xlsx)(file.data, by_sheet, file.name)
        if not columns:
            return file.data
        text = _write_delimited(file.decoded.text, self._plans[0].table, columns[0])
        try:
            return file.decoded.encode(text)
        except UnicodeEncodeError:
            self.notify(f"written as UTF-8, as {file.decoded.encoding} lacks some characters")
            return text.encode("utf-8-sig")

    def _plan_text(self) -> list[_Plan]:
        file = self._file
        lines = lines_with_ends(file.decoded.text)
        table = read_delimited(lines, file.name, file.format.name, file.options, prose=True)
        plans = [_plan(table, file.options, self)] if table.rows else []
        if plans and table.quoted:
            _refuse_cut_texts(plans[0], file.name)
        return plans

    def _plan_workbook(self) -> list[_Plan]:
        """Every sheet with a header is filled; if none has one, the first."""
        file = self._file
        if not file.head.startswith(b"PK"):
            raise InputError("only xlsx and ods files can be filled; save it as one of them", file.name)
        tables = read_workbook(file.data, file.name)
        chosen = [table for table in tables if _split(table, file.options)[0]] or tables[:1]
        for table in tables:
            if not any(table is each for each in chosen):
                self.notify(f"sheet {table.sheet} has no header, so it is left as it is")
        return [_plan(table, file.options, self) for table in chosen]


def _refuse_cut_texts(plan: _Plan, name: str) -> None:
    """Refuse a row with too many cells, as an unquoted comma would leave half a sentence untranslated."""
    usual = len(plan.header.cells) if plan.header else min((len(row.cells) for row in plan.body), default=0)
    for row in plan.body:
        # Without a header, a wider row may be one that has its translation.
        if row.width > usual and (plan.header or row.width <= plan.target):
            raise InputError("has more cells than other rows; quote its text", name, row.line)


def _split(table: Table, options: ReadOptions) -> tuple[Row | None, list[Row]]:
    """The header and the body. In a file to translate, a heading for the source is enough to make a header."""
    header, body = split_header(table, options)
    if not header and body and options.header is None:
        source = options.source or ""
        for heading in map(read_heading, body[0].cells):
            if heading.role == "source" or (heading.language and same_language(heading.language, source)):
                return body[0], body[1:]
    return header, body


def _plan(table: Table, options: ReadOptions, document: Document) -> _Plan:
    header, body = _split(table, options)
    width = max(row.width for row in table.rows)
    headings = [read_heading(cell) for cell in header.cells] if header else []
    source = asked_column(options.source_column, header, width, document.name)
    target = asked_column(options.target_column, header, width + 1, document.name)
    source = _headed_column(headings, document.opening.source, "source", target) if source is None else source
    target = _headed_column(headings, document.opening.target, "target", source) if target is None else target
    if source is None:
        source = _source_by_content(body, target, document)
    if source == target:
        raise InputError("--source-column and --target-column name the same column", document.name)
    if target is None:
        # Without a header, a column is the target if what it holds is in a script of its own.
        texts = {column: sample(body, column) for column in range(0 if header else width) if column != source}
        translated = (
            c
            for c in texts
            if script_share(texts[c], document.opening.target) > 0.5 > script_share(texts[c], document.opening.source)
        )
        target = next(translated, width)
    named = [headings[column].language if column < len(headings) else None for column in (source, target)]
    return _Plan(table, header, body, source, target, retagged=document.check_languages(*named)[1])


def _headed_column(headings: list[Heading], language: str, role: str, taken: int | None) -> int | None:
    free = [(column, heading) for column, heading in enumerate(headings) if column != taken]
    tag = best_match(language, (heading.language for _, heading in free if heading.language))
    return next(
        (column for column, heading in free if (heading.language == tag if tag else heading.role == role)),
        None,
    )


def _source_by_content(body: list[Row], target: int | None, document: Document) -> int:
    filled = [c for c in prose_columns(body) if c != target and any(sample(body, c))]
    fitting = [column for column in filled if script_share(sample(body, column), document.opening.source) > 0.5]
    source, *rivals = fitting or filled or [0]
    if rivals:
        document.notify(f"column {source + 1} is translated; --source-column picks another")
    return source


def _write_delimited(text: str, table: Table, column: Column) -> str:
    lines = lines_with_ends(text)
    separator = table.separator or "\t"
    quoted_cell = re.compile(f' *"(?:[^"]++|"")*+"[^{re.escape(separator)}]*|[^{re.escape(separator)}]*')
    for row in table.rows:
        if row.line not in column.texts and column.index < len(row.cells):
            continue
        raw = "".join(lines[row.line - 1 : row.line - 1 + row.height])
        content = raw.rstrip("\r\n")
        cells = _raw_cells(content, quoted_cell) if table.quoted else content.split(separator)
        cells += [""] * (column.index + 1 - len(cells))
        if new := column.texts.get(row.line):
            cells[column.index] = _cell(new, table)
        lines[row.line - 1 : row.line - 1 + row.height] = [
            separator.join(cells) + raw[len(content) :],
            *[""] * (row.height - 1),
        ]
    return "".join(lines)


def _raw_cells(content: str, cell: re.Pattern[str]) -> list[str]:
    """The cells as the file writes them, quotes and all."""
    cells, position = [], 0
    while position <= len(content) and (match := cell.match(content, position)):
        cells.append(match[0])
        position = match.end() + 1
    return cells


def _cell(text: str, table: Table) -> str:
    separator = table.separator or "\t"
    if table.quoted:
        return quoted_rows([[guard(text)]], separator).removesuffix("\r\n")
    return re.sub(f"[\r\n]+|{re.escape(separator)}", " ", text)
