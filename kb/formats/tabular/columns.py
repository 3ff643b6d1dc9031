"""Finding a table's header and the columns that hold the two languages."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from ...errors import InputError
from ...language_codes import same_language
from ..headings import Heading, is_header, is_rule, read_heading
from ..language_tags import (
    DEFAULT_TARGET,
    LanguageMismatch,
    assumed_languages,
    best_match,
    choose_languages,
    is_written_in,
    order_evidence,
    script_share,
)
from ..records import ReadOptions, spread
from .delimited import Row, Table

HEADER_WITHIN_ROWS = 12
CLEAR_ORDER = 0.25
NAME_COLUMNS = "name them with --source-column and --target-column"
# Row numbers, dates, keys such as menu.file_open, addresses and credits.
_NOT_PROSE = re.compile(r"[\W\d_]*$|[!-~]*[A-Za-z0-9][_.:/#-]?\d+$|[!-~]+[_./]\w+$|https?:|#\d|CC[- ]BY", re.ASCII)


@dataclass
class Layout:
    """Where the pairs are. `width` is that of a sound row; `evident` says that headings or scripts bear it out."""

    source: int
    target: int
    body: list[Row]
    width: int = 0
    languages: tuple[str | None, str | None] = (None, None)
    evident: bool = True
    notices: list[str] = field(default_factory=list)


def split_header(table: Table, options: ReadOptions) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it, without ruled lines and repeats of the header."""
    rows = [row for row in table.rows if not is_rule(row.cells)]
    wanted = table.has_header or options.header
    if wanted is False or not rows:
        return None, rows
    names = {str(c).strip().lower() for c in (options.source_column, options.target_column) if is_column_name(c)}
    for index, row in enumerate(rows[: 1 if table.has_header else HEADER_WITHIN_ROWS]):
        if names & {cell.strip().lower() for cell in row.cells} or is_header(row.cells):
            return row, [later for later in rows[index + 1 :] if later.cells != row.cells]
        if _is_translation(row, options):
            break
    return (rows[0], rows[1:]) if wanted else (None, rows)


def _is_translation(row: Row, options: ReadOptions) -> bool:
    return abs(order_evidence([row.cell(0)], [row.cell(1)], *assumed_languages(options))) == 1


def is_column_name(column: int | str | None) -> bool:
    """Whether the user gave a heading, not a number."""
    return column is not None and not str(column).strip().lstrip("-").isdecimal()


def asked_column(column: int | str | None, header: Row | None, width: int, file: str) -> int | None:
    """The index of a column that the user gave by number or by heading."""
    if column is None:
        return None
    names = [cell.strip() for cell in header.cells] if header else []
    if is_column_name(column):
        for index, name in enumerate(names):
            if name.lower() == str(column).strip().lower():
                return index
    elif 1 <= int(column) <= width:
        return int(column) - 1
    known = f", or one of {', '.join(filter(None, names))}" if names else ""
    raise InputError(f"has no column {column}; give a number from 1 to {width}{known}", file)


def sample(rows: list[Row], column: int) -> list[str]:
    """Some hundreds of a column's cells, from all over the table."""
    return [row.cell(column).strip()[:500] for row in spread(rows)]


def prose_columns(rows: list[Row]) -> list[int]:
    """The columns that mostly hold words."""
    columns = []
    for column in range(max((len(row.cells) for row in spread(rows)), default=0)):
        cells = [cell for cell in sample(rows, column) if cell]
        if sum(map(_is_prose, cells)) * 2 > len(cells):
            columns.append(column)
    return columns


def _is_prose(cell: str) -> bool:
    return not _NOT_PROSE.match(cell) if cell.isascii() else any(map(str.isalpha, cell)) and cell[0] != "#"


def usual_width(header: Row | None, body: list[Row]) -> int:
    """How many cells a sound row has."""
    widths = Counter(len(row.cells) for row in body if len(row.cells) > 1)
    return len(header.cells) if header else max(widths, key=lambda w: (widths[w], -w), default=2)


def find_layout(table: Table, options: ReadOptions, file: str, guess_header: bool) -> Layout:
    """Columns come from the options, else from the headings, else from their order and scripts."""
    header, body = split_header(table, options)
    width = max(len(row.cells) for row in table.rows)
    headings = [read_heading(cell) for cell in header.cells] if header else []
    headings += [Heading()] * (width + 2 - len(headings))
    source = asked_column(options.source_column, header, width, file)
    target = asked_column(options.target_column, header, width, file)
    if source is not None and source == target:
        raise InputError("--source-column and --target-column name the same column", file)
    if source is None or target is None:
        source, target = _by_headings(headings, source, target, options, file)
    if source is None or target is None:
        layout = _by_content(body, source, target, options, file)
    else:
        layout = Layout(source, target, body)
    layout.width = usual_width(header, body)
    layout.languages = headings[layout.source].language, headings[layout.target].language
    if header and header is not table.rows[0]:
        layout.notices.append(f"{file}: the rows above the header on line {header.line} are left out")
    if guess_header and not header and options.header is None and _starts_with_unknown_header(layout, options):
        layout.notices.append(f"{file}: line {body[0].line} is taken as a header; --no-header keeps it")
        layout.body = body[1:]
    return layout


def _by_headings(
    headings: list[Heading], source: int | None, target: int | None, options: ReadOptions, file: str
) -> tuple[int | None, int | None]:
    named = [(h.language, column) for column, h in enumerate(headings) if h.language]
    # Unless a role says otherwise, Chinese is the target wherever its column stands.
    named.sort(key=lambda item: (headings[item[1]].role != "source", item[0].startswith(DEFAULT_TARGET)))
    columns = dict(reversed(named))
    if len(columns) > 1:
        if source is not None:
            options = replace(options, source=headings[source].language)
        if target is not None:
            options = replace(options, target=headings[target].language)
        first, second = choose_languages(list(dict.fromkeys(tag for tag, _ in named)), options, file)
        return columns[first] if source is None else source, columns[second] if target is None else target
    roles = [heading.role for heading in headings]
    for tag, column in columns.items():
        wanted = [language for language in (options.source, options.target) if language]
        if options.source and same_language(tag, options.source):
            roles[column] = "source"
        elif not roles[column]:
            is_target = "source" in roles or same_language(tag, options.target or DEFAULT_TARGET)
            roles[column] = "target" if is_target and "target" not in roles else "source"
        asked = options.source if roles[column] == "source" else options.target
        if asked and not best_match(tag, wanted):
            raise LanguageMismatch(f"column {column + 1} is in {tag}, not {asked}; {NAME_COLUMNS}", file)
    if source is None:
        source = next((c for c, role in enumerate(roles) if role == "source" and c != target), None)
    if target is None:
        target = next((c for c, role in enumerate(roles) if role == "target" and c != source), None)
    return source, target


def _by_content(body: list[Row], source: int | None, target: int | None, options: ReadOptions, file: str) -> Layout:
    languages = assumed_languages(options)
    full = [row for row in body if row.width > 1]
    prose = prose_columns(full)
    if len(prose) < 2:
        prose = sorted([*prose, *(column for column in (0, 1) if column not in prose)][:2])
    free = [column for column in prose if column not in (source, target)]
    if source is not None or target is not None:
        missing = languages[0] if source is None else languages[1]
        other = max(free, key=lambda column: script_share(sample(full, column), missing) > 0.5)
        return Layout(other if source is None else source, other if target is None else target, body)
    first, second, *others = free
    order = order_evidence(sample(full, first), sample(full, second), *languages)
    layout = Layout(first, second, body, evident=abs(order) > CLEAR_ORDER)
    if order < -CLEAR_ORDER:
        layout.source, layout.target = second, first
        layout.notices.append(f"{file}: {languages[1]} comes before {languages[0]}, so the columns are swapped")
    elif not layout.evident:
        for column in others:
            if abs(order_evidence(sample(full, first), sample(full, column), *languages)) > 0.6:
                problem = f"columns {first + 1} and {second + 1} have the same script"
                raise InputError(f"{problem}, so the pair is unclear; {NAME_COLUMNS}", file)
    if (first, second) != (0, 1):
        layout.notices.append(f"{file}: the pairs are in columns {layout.source + 1} and {layout.target + 1}")
    return layout


def _starts_with_unknown_header(layout: Layout, options: ReadOptions) -> bool:
    """Two short labels in one script, above rows that all have two scripts."""
    if len(layout.body) < 3:
        return False
    source, target = assumed_languages(options)
    first, rest = layout.body[0], layout.body[1:]
    labels = first.cell(layout.source).strip(), first.cell(layout.target).strip()
    return (
        all(re.fullmatch(r"[\w -]{1,20}", label) for label in labels)
        and labels[0].lower() != labels[1].lower()
        and not labels[1].isupper()
        and any(all(is_written_in(label, language) for label in labels) for language in (source, target))
        and order_evidence(sample(rest, layout.source), sample(rest, layout.target), source, target) > 0.9
    )
