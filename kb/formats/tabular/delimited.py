"""Rows of text files: TSV, CSV and `|||` lines."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...errors import InputError
from ..headings import is_header
from ..language_tags import assumed_languages, order_evidence
from ..records import ReadOptions, Skipped, drain

BARS = "|||"
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " ", "bars": BARS}
_EXCEL_HINT = re.compile(r"sep=(.)[\r\n]+", re.IGNORECASE)
_QUOTED_OR_QUOTE = re.compile(r'(?<![^\t\r\n])"((?:[^"]++|"")*+)"(?![^\t\r\n])|"')


@dataclass(slots=True)
class Row:
    """`line` counts from 1. In a text file the row takes `height` lines."""

    line: int
    cells: tuple[str, ...]
    height: int = 1

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds something."""
        width = len(self.cells)
        while width and not self.cells[width - 1].strip():
            width -= 1
        return width


@dataclass
class Table:
    """The rows that hold something. `separator` is None where cells cannot run into each other."""

    rows: list[Row]
    separator: str | None = None
    quoted: bool = False
    sheet: str | None = None
    has_header: bool | None = None
    faults: list[Skipped] = field(default_factory=list)


def read_delimited(lines: list[str], file: str, format: str, options: ReadOptions, prose: bool) -> Table:
    """Turn lines into rows, finding the separator and whether cells are quoted. Empties `lines`."""
    separator = options.separator and _SEPARATOR_NAMES.get(options.separator.lower(), options.separator)
    if lines and (hint := _EXCEL_HINT.match(lines[0])):
        separator = separator or hint[1]
        lines[0] = ""
    separator = separator or _find_separator([line for line in lines[:500] if line.strip()], format, options, prose)
    quoted = options.quoted
    if quoted is None:
        quoted = separator in (",", ";") or (separator == "\t" and _is_quoted_export(lines, format))
    if quoted and len(separator) > 1:
        raise InputError("quoted cells need a --separator of one character", file)
    rows = _quoted_rows(drain(lines), separator, file) if quoted else _literal_rows(drain(lines), separator)
    return Table([row for row in rows if row.width], separator, quoted)


def _literal_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        yield Row(number, tuple(line.rstrip("\r\n").split(separator)))


def _reader(lines: Iterable[str], separator: str, strict: bool) -> "csv._reader":  # type: ignore[name-defined]
    # Overlong cells are skipped and named later, one by one.
    csv.field_size_limit(2**31 - 1)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _quoted_rows(lines: Iterable[str], separator: str, file: str) -> Iterator[Row]:
    ahead, behind = itertools.tee(lines)
    reader = _reader(ahead, separator, strict=False)
    padded_quote = re.compile(f'" +(?=[{re.escape(separator)}\r\n])')
    done = 0
    try:
        for cells in reader:
            raw = list(itertools.islice(behind, reader.line_num - done))
            if len(raw) > 1 or any(cell.endswith("\n") for cell in cells):
                # A stray quotation mark would swallow the rows after it, so these lines must pass strictly.
                list(_reader((padded_quote.sub('"', line) for line in raw), separator, strict=True))
            elif '"' in raw[0]:
                cells = _keep_typed_quotes(raw[0], cells, separator)
            yield Row(done + 1, tuple(cell.replace("\r\n", "\n") for cell in cells), len(raw))
            done = reader.line_num
    except csv.Error:
        problem = "a quoted cell is not closed, or a cell with a line break is not quoted"
        raise InputError(f"{problem}; mend it, or give --no-quoted if quotes are text", file, done + 1) from None


def _keep_typed_quotes(line: str, cells: list[str], separator: str) -> list[str]:
    """In `"Stop" he said`, the marks are text: they do not enclose the cell."""
    literal = line.rstrip("\r\n").split(separator)
    if len(literal) != len(cells):
        return cells
    return [cell if raw.rstrip().endswith('"') else raw for raw, cell in zip(literal, cells, strict=True)]


def _find_separator(lines: list[str], format: str, options: ReadOptions, prose: bool) -> str:
    if format == "bars":
        return BARS
    counts = {separator: sum(separator in line for line in lines) for separator in ("\t", BARS)}
    plain = max(counts, key=counts.__getitem__)
    if counts[plain] * 2 > len(lines) and (format != "csv" or plain in lines[0]):
        return plain
    evidence = {separator: _evidence(lines, separator, options) for separator in ",;"}
    if counts[plain] * 2 > len(lines) and not any(found for found, _ in evidence.values()):
        return plain
    # A mark that a space follows is likelier to be punctuation.
    spaced = {mark: "".join(lines).count(f"{mark} ") for mark, (_, evenness) in evidence.items() if evenness}
    best = max(evidence, key=lambda mark: (evidence[mark], -spaced.get(mark, 0)))
    # Prose has commas too, so outside a CSV file they must be shown to part two languages.
    return best if format == "csv" or ((evidence[best][0] or not prose) and not counts[plain]) else plain


def _evidence(lines: list[str], separator: str, options: ReadOptions) -> tuple[int, float]:
    """Whether the separator gives a header or parts two scripts, and how evenly it cuts the rows."""
    try:
        rows = list(_reader(lines, separator, strict=False))
    except csv.Error:
        return 0, 0.0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, 0.0
    width, count = widths.most_common(1)[0]
    if any(is_header(row) for row in rows[:10]):
        return 2, count / len(rows)
    if count * 2 <= len(rows):
        return 0, 0.0
    first, second = ([row[column] for row in rows if len(row) == width] for column in (0, 1))
    order = order_evidence(first, second, *assumed_languages(options))
    return int(abs(order) > 0.6), count / len(rows)


def _is_quoted_export(lines: list[str], format: str) -> bool:
    """Whether every quotation mark is a spreadsheet's, and some could be nothing else."""
    if not any(line.startswith('"') or '\t"' in line for line in lines):
        return False
    text = "".join(lines)
    quoted = []
    for match in _QUOTED_OR_QUOTE.finditer(text):
        if match[1] is None:
            return False
        quoted.append(match[1])
    if format == "csv" or any('""' in cell for cell in quoted):
        return True
    if not _QUOTED_OR_QUOTE.sub("", text).strip() and (len(quoted) > 4 or is_header(quoted[:2])):
        return True
    # Literal marks at the start of one cell and the end of a later one enclose tabs.
    if any("\t" in cell and "\n" in cell for cell in quoted):
        return False
    whole_lines = any(line.rstrip("\r") == "\0" for line in _QUOTED_OR_QUOTE.sub("\0", text).split("\n"))
    return not whole_lines and any("\t" in cell or "\n" in cell for cell in quoted)
