"""The files in a project's `.calque` folder: a JSON object a line, which git merges by keeping both sides."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import atomic_output, nearby_name, read_lines
from .records import SURROGATE

SETTINGS_FILE, FOLDER = "calque.toml", ".calque"

Record = dict[str, Any]
Fields = Mapping[str, type | tuple[type, ...]]
Required = Callable[[Record], Iterable[str]]
"""Gives the fields that a record must have."""

_CONFLICT_MARKER = re.compile(r"(?:<{7}|>{7}|\|{7})(?: |$)|={7}$")
_TYPE_NAMES = {str: "text", bool: "true or false", list: "a list", dict: "an object"}
# Editors and other readers break lines at these too.
_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


def refuse_conflict(lines: Iterable[str], name: str) -> None:
    for number, line in enumerate(lines, 1):
        if _CONFLICT_MARKER.match(line):
            remedy = "keep the lines that you want, and delete the markers"
            raise InputError(f"has a conflict marker from a merge; {remedy}", name, number)


def read_records(path: Path, fields: Fields, required: Required = lambda _: ()) -> Iterator[tuple[int, Record]]:
    """Each record with its line. Fields that this release does not know are left in it."""
    lines, name = read_lines(path, "utf-8") if path.is_file() else [], nearby_name(path)
    refuse_conflict(lines, name)
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            record = None
        if problem := _fault(record, line, fields, required):
            raise InputError(f"{problem}; mend the line, or delete it", name, number)
        yield number, record


def as_line(record: object) -> str:
    return json.dumps(record, ensure_ascii=False).translate(_BREAKS)


def write_records(path: Path, records: Iterable[Mapping[str, Any]]) -> bool:
    """Returns whether the file changed. One that has these lines stays, however git has ended them."""
    lines = list(dict.fromkeys(map(as_line, records)))
    if lines == (list(filter(str.strip, read_lines(path, "utf-8"))) if path.is_file() else []):
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    # An emptied file stays, since git cannot merge a deletion with a change.
    with atomic_output(path) as stream:
        stream.write("".join(f"{line}\n" for line in lines).encode())
    return True


def _fault(record: object, line: str, fields: Fields, required: Required) -> str | None:
    if not isinstance(record, dict):
        return "this is not a JSON object"
    if "\\ud" in line.lower() and SURROGATE.search(as_line(record)):
        return "this holds half of a character"
    for name, value in record.items():
        if name in fields and not isinstance(value, kind := fields[name]):
            return f'"{name}" must be {_TYPE_NAMES.get(kind, "a number") if isinstance(kind, type) else "a number"}'
    return next((f'"{name}" is missing' for name in required(record) if name not in record), None)
