"""JSON Lines, or one JSON array, as a table whose header is the keys."""

import json
import re
from collections.abc import Iterable, Iterator

from ...errors import InputError
from ..records import Skipped, drain
from .delimited import Row, Table

MAX_KEYS = 500
_BETWEEN_ITEMS = re.compile(r"[\s,]*")


def read_json_rows(lines: list[str], file: str) -> Table:
    table = Table([])
    columns: dict[str, int] = {}
    is_array = re.match(r"\s*\[\s*[\[{]", "".join(lines[:100]))
    for line, record in _array_items("".join(drain(lines)), file) if is_array else _line_items(drain(lines)):
        if isinstance(record, dict):
            fields = _text_fields(record)
            for key in fields:
                columns.setdefault(key, len(columns))
            if len(columns) > MAX_KEYS:
                raise InputError(f"over {MAX_KEYS} different keys; give each pair the same keys", file, line)
            table.rows.append(Row(line, tuple(fields.get(key, "") for key in columns)))
        elif isinstance(record, list):
            table.rows.append(Row(line, tuple(cell if isinstance(cell, str) else "" for cell in record)))
        else:
            table.faults.append(Skipped(file, line, "not a JSON object on one line"))
    if columns:
        table.rows.insert(0, Row(0, tuple(columns)))
        table.has_header = True
    return table


def _text_fields(record: dict[str, object]) -> dict[str, str]:
    """The strings of a record, with those one level down, as in {"translation": {"en": ...}}."""
    fields: dict[str, str] = {}
    for key, value in record.items():
        for name, text in value.items() if isinstance(value, dict) else [(key, value)]:
            if isinstance(text, str) or text is None:
                fields[key if name == "text" else name] = text or ""
    return fields


def _line_items(lines: Iterable[str]) -> Iterator[tuple[int, object]]:
    for number, line in enumerate(lines, 1):
        line = line.strip().lstrip("\ufeff")
        if line and not line.startswith(("#", "//", "```")):
            try:
                yield number, json.loads(line.removesuffix(","), strict=False)
            except (ValueError, RecursionError):
                yield number, None


def _array_items(text: str, file: str) -> Iterator[tuple[int, object]]:
    decoder = json.JSONDecoder(strict=False)
    position, counted, line = text.index("[") + 1, 0, 1
    while gap := _BETWEEN_ITEMS.match(text, position):
        line += text.count("\n", counted, gap.end())
        counted = gap.end()
        if text.startswith("]", counted) and not text[counted + 1 :].strip():
            return
        try:
            record, position = decoder.raw_decode(text, counted)
        except (ValueError, RecursionError):
            raise InputError("not valid JSON; mend this item", file, line) from None
        yield line, record
