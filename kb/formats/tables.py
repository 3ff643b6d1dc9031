"""Pairs from every format that has rows and columns."""

import re

from ..errors import InputError
from .columns import Layout, find_layout
from .delimited import Row, Table, read_delimited
from .json_rows import read_json_rows
from .language_tags import DEFAULT_SOURCE, DEFAULT_TARGET, order_evidence
from .records import Corpus, ReadOptions
from .source_file import WORKBOOKS, SourceFile
from .spreadsheet_text import unguard
from .workbooks import read_workbook

ONE_CELL = "no separator between source and target"
TOO_MANY_CELLS = "a separator inside a cell"
_OWN_EXPORT = re.compile(r"[a-z]{2,3}(-\w+)*,[a-z]{2,3}(-\w+)*\r\n")


def read_tables(file: SourceFile, prose: bool = True) -> list[Table]:
    """The one table of a text file, or those of a workbook. Commas in `prose` may be mere text."""
    if file.format in WORKBOOKS:
        return read_workbook(file.data, file.name)
    if file.format == "jsonl":
        return [read_json_rows(file.decoded.text, file.name)]
    table = read_delimited(file.decoded.text, file.name, file.format, file.options, prose)
    # Elsewhere an apostrophe may be text, as in '=' expected.
    if file.decoded.mark and _OWN_EXPORT.match(file.decoded.text):
        for row in table.rows:
            row.cells = [unguard(cell) for cell in row.cells]
    return [table]


def read_table_pairs(file: SourceFile) -> Corpus:
    return pairs_of_tables(read_tables(file), file, guess_header=True)


def pairs_of_tables(tables: list[Table], file: SourceFile, guess_header: bool) -> Corpus:
    """Of several sheets, those that evidently hold pairs are read; else the first."""
    corpus = Corpus(skipped=[fault for table in tables for fault in table.faults])
    if file.format not in WORKBOOKS and file.decoded.guessed:
        corpus.notices.append(file.decoded.guess_notice(file.name))
    found, errors = [], []
    for table in tables:
        name = f"{file.name} [{table.sheet}]" if len(tables) > 1 else file.name
        try:
            if table.rows:
                found.append((table, name, find_layout(table, file.options, name, guess_header)))
        except InputError as error:
            errors.append(error)
    chosen = [item for item in found if item[2].evident]
    if errors and not chosen:
        raise errors[0]
    chosen = chosen or found[:1]
    corpus.notices += [f"{error} (sheet left out)" for error in errors]
    corpus.notices += [f"{item[1]}: no language columns, so left out" for item in found if item not in chosen]
    for table, name, layout in chosen:
        corpus.extend(table_pairs(table, layout, file.options, name))
    return corpus


def table_pairs(table: Table, layout: Layout, options: ReadOptions, name: str) -> Corpus:
    corpus = Corpus(notices=layout.notices, source=layout.languages[0], target=layout.languages[1])
    for row in layout.body:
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
    languages = options.source or DEFAULT_SOURCE, options.target or DEFAULT_TARGET
    first, second = sorted((layout.source, layout.target))
    in_place, one_on = (abs(order_evidence([row.cell(first)], [row.cell(c)], *languages)) for c in (second, second + 1))
    return one_on > in_place
