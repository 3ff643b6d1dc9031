"""Pairs from every format that has rows and columns."""

import re

from ...errors import InputError
from ..language_tags import assumed_languages, order_evidence
from ..records import Corpus, ReadOptions, drain
from ..source_file import WORKBOOKS, SourceFile
from .columns import Layout, find_layout
from .delimited import Row, Table, read_delimited
from .json_rows import read_json_rows
from .spreadsheet_text import unguard
from .workbooks import read_workbook

ONE_CELL = "no separator between source and target"
TOO_MANY_CELLS = "a separator inside a cell"
_OWN_EXPORT = re.compile(rb"\xef\xbb\xbf[a-z]{2,3}(-\w+)*,[a-z]{2,3}(-\w+)*\r\n")


def read_table_pairs(file: SourceFile) -> Corpus:
    return pairs_of_tables(read_tables(file), file, guess_header=True)


def read_tables(file: SourceFile, prose: bool = True) -> list[Table]:
    """The one table of a text file, or those of a workbook. Commas in `prose` may be mere text."""
    if file.format.name in WORKBOOKS:
        return read_workbook(file.data, file.name)
    if file.format.name == "jsonl":
        return [read_json_rows(file.take_lines(), file.name)]
    table = read_delimited(file.take_lines(), file.name, file.format.name, file.options, prose)
    # Elsewhere an apostrophe may be text, as in '=' expected.
    if _OWN_EXPORT.match(file.head):
        for row in table.rows:
            row.cells = tuple(map(unguard, row.cells))
    return [table]


def pairs_of_tables(tables: list[Table], file: SourceFile, guess_header: bool) -> Corpus:
    """Of several sheets, those that evidently hold pairs are read; else the first."""
    corpus = Corpus(skipped=[fault for table in tables for fault in table.faults])
    found, errors = [], []
    for table in tables:
        name = f"{file.name} [{table.sheet}]" if len(tables) > 1 else file.name
        try:
            if table.rows:
                found.append((table, name, find_layout(table, file.options, name, guess_header)))
        except InputError as error:
            errors.append(error)
    any_evident = any(layout.evident for *_, layout in found)
    if errors and not any_evident:
        raise errors[0]
    corpus.notices += [f"{error} (sheet left out)" for error in errors]
    for index, (table, name, layout) in enumerate(found):
        if layout.evident if any_evident else index == 0:
            corpus.extend(table_pairs(table, layout, file.options, name))
        else:
            corpus.notices.append(f"{name}: no language columns, so left out")
    return corpus


def table_pairs(table: Table, layout: Layout, options: ReadOptions, name: str) -> Corpus:
    """The pairs of a table. Its rows are emptied as they are read, to save memory."""
    corpus = Corpus(notices=layout.notices, source=layout.languages[0], target=layout.languages[1])
    table.rows.clear()
    for row in drain(layout.body):
        if table.separator and len(row.cells) == 1:
            corpus.skip(name, row.line, ONE_CELL)
        elif table.separator and row.width > layout.width and _has_slipped(row, table, layout, options):
            corpus.skip(name, row.line, TOO_MANY_CELLS)
        else:
            corpus.add(row.cell(layout.source), row.cell(layout.target), name, row.line)
    return corpus


def _has_slipped(row: Row, table: Table, layout: Layout, options: ReadOptions) -> bool:
    """Whether a row is too wide because a text was cut. Tabs are rare in text, so there it takes proof."""
    if table.separator != "\t":
        return True
    languages = assumed_languages(options)
    first, second = sorted((layout.source, layout.target))
    in_place, one_on = (abs(order_evidence([row.cell(first)], [row.cell(c)], *languages)) for c in (second, second + 1))
    return one_on > in_place
