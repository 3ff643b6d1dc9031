"""The sheets of xlsx and ods files, as tables."""

import io
import re
import zipfile
import zlib

from ...errors import InputError
from ...files import check_unpacked_size
from ..source_file import OLD_EXCEL
from .delimited import Row, Table

MAX_CELLS = 50_000_000
_CELL_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]+)(\d{1,12})""")


def read_workbook(data: bytes, file: str) -> list[Table]:
    """A table for each visible sheet that holds something."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    tables = []
    try:
        if not data.startswith(OLD_EXCEL):
            _check_size(data, file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in workbook.sheets_metadata:
            if sheet.visible == SheetVisibleEnum.Visible:
                values = workbook.get_sheet_by_name(sheet.name, load_merged_cells=False).to_python(
                    skip_empty_area=False
                )
                rows = (Row(number, tuple(map(_text, cells))) for number, cells in enumerate(values, 1))
                tables.append(Table([row for row in rows if row.width], sheet=sheet.name))
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        problem = f"not a spreadsheet that can be opened ({error})"
        raise InputError(f"{problem}; save it again as xlsx or ods, without a password", file) from None
    return [table for table in tables if table.rows]


def _check_size(data: bytes, file: str) -> None:
    from openpyxl.utils import column_index_from_string

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked_size(len(data), sum(part.file_size for part in archive.infolist()), file)
        for name in archive.namelist():
            # A sheet is read as a full grid, so one far cell would cost gigabytes.
            if "worksheets/" in name and (cells := _CELL_ADDRESS.findall(archive.read(name))):
                width = max(column_index_from_string(letters.decode()) for letters in {letters for letters, _ in cells})
                if width * max(int(row) for _, row in cells) > MAX_CELLS:
                    raise InputError(f"a sheet spans over {MAX_CELLS:,} cells; clear those far out", file)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
