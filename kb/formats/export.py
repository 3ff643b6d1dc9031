"""Writing examples and query results for other tools."""

import io
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name, lines_with_ends
from .headings import is_rule
from .records import NOT_XML, ReadOptions, Skipped
from .source_file import FORMATS, format_by_name
from .tabular.columns import find_layout
from .tabular.delimited import read_delimited
from .tabular.spreadsheet_text import guard, quoted_rows

XLSX_CELL_CHARACTERS = 32_767
XLSX_ROWS = 1_048_576

Pairs = Sequence[tuple[str, str]]


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which a text that looks like a formula gets an apostrophe first. Numbers stay numbers."""
    return quoted_rows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def write_examples(
    pairs: Iterable[tuple[str, str]], path: FilePath, *, source: str, target: str, format: str | None = None
) -> list[Skipped]:
    """Write TMX, TSV, CSV or xlsx, whole or not at all. `-` is stdout.

    Returns the pairs that the format cannot hold, with `line` as their place in `pairs`, from 1.
    """
    from .xml.tmx_writing import write_tmx

    name = display_name(path)
    by_name = "tsv" if str(path) == "-" else format_by_name(path)
    chosen = FORMATS.get(format.lower()) if format else by_name
    writers = {"tmx": write_tmx, "tsv": _tsv, "text": _tsv, "csv": _csv, "xlsx": _xlsx}
    if chosen not in writers or (not format and name.lower().endswith((".xls", ".xlsm"))):
        raise InputError("examples are written as tmx, tsv, csv or xlsx; use such an extension, or --format", name)
    kept, skipped = [], []
    for place, pair in enumerate(pairs, 1):
        if reason := _obstacle(pair, chosen):
            skipped.append(Skipped(name, place, reason))
        else:
            kept.append(pair)
    if chosen == "xlsx" and len(kept) >= XLSX_ROWS:
        raise InputError(f"a sheet holds at most {XLSX_ROWS:,} rows; export TSV or TMX", name)
    with atomic_output(path) as stream:
        stream.write(writers[chosen](kept, source, target))
    return skipped


def _obstacle(pair: tuple[str, str], format: str) -> str | None:
    if format in ("tmx", "xlsx") and any(map(NOT_XML.search, pair)):
        return "a control character, which XML cannot hold"
    if format == "xlsx" and max(map(len, pair)) > XLSX_CELL_CHARACTERS:
        return f"over the {XLSX_CELL_CHARACTERS:,} characters of a cell"
    if format != "tmx" and is_rule(pair):
        return "only a ruled line"
    return None


def _tsv(pairs: Pairs, source: str, target: str) -> bytes:
    """Bare literal rows. A header, then quotes, are added only if the rows would not read back without."""
    headed = [(source, target), *pairs]
    for rows in (pairs, headed):
        text = "".join(f"{first}\t{second}\n" for first, second in rows)
        if _reads_back(text, pairs, source, target):
            return text.encode()
    text = quoted_rows(headed, "\t")
    return (text if _reads_back(text, pairs, source, target) else quoted_rows(headed, "\t", quote_all=True)).encode()


def _reads_back(text: str, pairs: Pairs, source: str, target: str) -> bool:
    if not pairs:
        return True
    options = ReadOptions(source=source, target=target)
    try:
        table = read_delimited(lines_with_ends(text), "", "tsv", options, prose=True)
        layout = find_layout(table, options, "", guess_header=True)
    except InputError:
        return False
    return [(row.cell(layout.source), row.cell(layout.target)) for row in layout.body] == list(map(tuple, pairs))


def _csv(pairs: Pairs, source: str, target: str) -> bytes:
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    return csv_text([(source, target), *pairs]).encode("utf-8-sig")


def _xlsx(pairs: Pairs, source: str, target: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    from .tabular.workbook_editing import xlsx_text

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Examples")
    sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = 60
    for pair in ((source, target), *pairs):
        cells = [WriteOnlyCell(sheet, xlsx_text(text)) for text in pair]
        for cell in cells:
            cell.data_type = "s"
        sheet.append(cells)
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()
