"""Writing pairs as TSV, CSV or xlsx."""

import io
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from ...errors import InputError
from ...files import lines_with_ends
from ..headings import is_rule
from ..records import Pair, ReadOptions, Writer, xml_obstacle
from .columns import find_layout
from .delimited import read_delimited
from .spreadsheet_text import guard, quoted_rows

XLSX_CELL_CHARACTERS = 32_767
XLSX_ROWS = 1_048_576

Pairs = Sequence[tuple[str, str]]


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which a text that looks like a formula gets an apostrophe first. Numbers stay numbers."""
    return quoted_rows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def _row_obstacle(pair: tuple[str, str]) -> str | None:
    return "only a ruled line" if is_rule(pair) else None


def _xlsx_obstacle(pair: tuple[str, str]) -> str | None:
    too_long = max(map(len, pair)) > XLSX_CELL_CHARACTERS
    length = f"over the {XLSX_CELL_CHARACTERS:,} characters of a cell" if too_long else None
    return xml_obstacle(pair) or length or _row_obstacle(pair)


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

    from .workbook_editing import xlsx_text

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


def _of_texts(write: Callable[[Pairs, str, str], bytes]) -> Callable[[Sequence[Pair], str, str], bytes]:
    """Make a writer of pairs. It writes rival translations once each, so that the first still wins on import."""

    def written(pairs: Sequence[Pair], source: str, target: str) -> bytes:
        rows: list[tuple[str, str]] = []
        for _, group in groupby(((pair.source, pair.target) for pair in pairs), key=lambda row: row[0]):
            same = list(group)
            rows += dict.fromkeys(same) if len(set(same)) > 1 else same
        return write(rows, source, target)

    return written


TSV = Writer(_of_texts(_tsv), _row_obstacle)
CSV = Writer(_of_texts(_csv), _row_obstacle)
XLSX = Writer(_of_texts(_xlsx), _xlsx_obstacle, XLSX_ROWS)
