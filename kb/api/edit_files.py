"""A project's base writes each edit to text files, from which any clone can make the base again.

The base remembers what it and the files held when they last agreed, so each side's changes can be told apart.
"""

import hashlib
import json
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from ..formats.guarded_file import turn_at
from ..formats.shared_lines import FOLDER, SETTINGS_FILE, Fields, Record, as_line, read_records, write_records
from ..store import edit_records, shared_edits
from ..store.database import Database

_PAIR = {"source": str, "target": str, "context": str, "plural": str}
_STAMP, _REMOVED = "at", "removed"
_UNSTAMPED = "9"
"""A line that was written by hand counts as the newest."""


class Kind(NamedTuple):
    """A file of edits. A later record with the same `key` takes the place of an earlier one."""

    name: str
    fields: Fields
    required: tuple[str, ...]
    key: tuple[str, ...]
    read: Callable[[Database], Iterable[tuple[int, Record]]]
    """Gives each record after the number of the edit that made it."""

    def key_of(self, record: Record) -> str:
        if _REMOVED in record:
            return record[_REMOVED]
        return hashlib.sha256(json.dumps([record.get(name) for name in self.key]).encode()).hexdigest()[:16]


_SIDES = ("source", "target")
KINDS = (
    PLACEHOLDERS := Kind("placeholders", {"pattern": str}, ("pattern",), ("pattern",), edit_records.placeholders),
    DICTIONARY := Kind("dictionary", _PAIR, _SIDES, _SIDES, edit_records.senses),
    TEXTS := Kind("texts", {"side": str, "text": str}, ("side", "text"), ("side", "text"), edit_records.texts),
    MEMORY := Kind("memory", _PAIR | {"date": str, "background": bool}, _SIDES, tuple(_PAIR), edit_records.memory),
    IGNORED := Kind("ignored", _PAIR, _SIDES, _SIDES, edit_records.ignored),
    CORRECTIONS := Kind(
        "corrections",
        _PAIR | {"reach": str, "depends": dict, "templates": dict},
        _SIDES,
        ("source", "context", "plural"),
        edit_records.corrections,
    ),
    LINKS := Kind("links", _PAIR | {"links": str}, (*_SIDES, "links"), _SIDES, edit_records.mended_links),
    CLASSES := Kind(
        "classes",
        {"class": str, "word": str, "origin": str},
        ("class", "word"),
        ("class", "word"),
        edit_records.members,
    ),
    PATTERNS := Kind(
        "patterns", {"items": list, "frequency": int, "examples": list}, ("items",), ("items",), edit_records.patterns
    ),
    GLOSSARY := Kind("glossary", _PAIR, _SIDES, ("source",), edit_records.terms),
    TEMPLATES := Kind(
        "templates",
        {"template": str, "origin": str, "frequency": int, "disabled": bool},
        ("template",),
        ("template", "origin"),
        edit_records.edited_templates,
    ),
    TEMPLATE_FILES := Kind(
        "template-files", {"file": str, "templates": list}, ("file",), ("file",), edit_records.loaded_files
    ),
    LINK_RULES := Kind(
        "link-rules",
        {"word": str, "target": str, "required": bool},
        ("word", "target"),
        ("word", "target"),
        edit_records.link_rules,
    ),
)


class Line(NamedTuple):
    record: Record
    """The line's fields, without its time stamp."""
    stamp: str
    number: int


def folder_of(base: Path) -> Path | None:
    """Where a base's edits are kept, if it is a project's."""
    folder = base.absolute().parent
    is_projects = folder.name == FOLDER and base.suffix == ".db" and (folder.parent / SETTINGS_FILE).is_file()
    return folder / base.stem if is_projects else None


def in_file(folder: Path, kind: Kind) -> dict[str, Line]:
    """The records that hold, by key, the oldest first."""
    newest: dict[str, Line] = {}
    for line in sorted(_lines(folder, kind), key=lambda line: line.stamp):
        newest.pop(key := kind.key_of(line.record), None)
        newest[key] = line
    return {key: line for key, line in newest.items() if _REMOVED not in line.record}


def in_base(db: Database, kind: Kind) -> dict[str, tuple[int, Record]]:
    return {kind.key_of(record): (edit, record) for edit, record in kind.read(db)}


def write_edits(db: Database, folder: Path) -> None:
    """Bring the files what has changed in the base since they last agreed."""
    changes: dict[str, dict[str, tuple[int, Record | None]]] = {}
    for kind in _kinds_to_compare(db):
        before, now = shared_edits.read(db, kind.name), in_base(db, kind)
        changes[kind.name] = {key: found for key, found in now.items() if before.get(key, ("",))[0] != as_line(found)}
        changes[kind.name] |= {key: (0, None) for key, (known, _) in before.items() if known and key not in now}
    add_records(folder, changes)
    for name, changed in changes.items():
        agreed = {key: (as_line(found), as_line(found[1])) if found[1] else ("", "") for key, found in changed.items()}
        shared_edits.save(db, name, agreed)


def add_records(folder: Path, changes: Mapping[str, Mapping[str, tuple[int, Record | None]]]) -> None:
    """By the name of a kind and by key: the number of an edit, and its record or None for a removal."""
    edits = sorted({edit for changed in changes.values() for edit, _ in changed.values()})
    kinds, now = [kind for kind in KINDS if changes.get(kind.name)], datetime.now(UTC)
    stamps = {edit: _stamp(now - timedelta(milliseconds=rank)) for rank, edit in enumerate(reversed(edits))}
    with turn_at(folder):
        # All are read first, so that a faulty one stops the edit whole.
        for kind, lines in [(kind, list(_lines(folder, kind))) for kind in kinds]:
            write_records(folder / kind.name, _with_changes(folder, kind, lines, changes[kind.name], stamps))


def _with_changes(
    folder: Path,
    kind: Kind,
    lines: list[Line],
    changed: Mapping[str, tuple[int, Record | None]],
    stamps: Mapping[int, str],
) -> Iterator[Record]:
    older: dict[str, str] = {}
    for record, stamp, _ in lines:
        if (key := kind.key_of(record)) not in changed:
            yield record | ({} if stamp == _UNSTAMPED else {_STAMP: stamp})
        elif stamp != _UNSTAMPED:
            older[key] = max(stamp, older.get(key, ""))
    committed = _committed(folder, kind) if not all(record for _, record in changed.values()) else set()
    for key, (edit, found) in sorted(changed.items(), key=lambda item: item[1][0]):
        # A merge brings a deleted line back if the other side changed its neighbour, so a newer one denies it.
        if found or key in committed:
            # A teammate's clock may be ahead.
            stamp = stamps[edit] if stamps[edit] > older.get(key, "") else f"{older[key]}+"
            yield (found or {_REMOVED: key}) | {_STAMP: stamp}


def _kinds_to_compare(db: Database) -> Iterator[Kind]:
    """All kinds, but for a dictionary or text whose size has not changed: these may be large, and only ever grow."""
    for kind in KINDS:
        table = {DICTIONARY.name: "dictionary", TEXTS.name: "texts"}.get(kind.name)
        if not table or db.value(f"SELECT count(*) FROM {table}") != shared_edits.count_in_base(db, kind.name):
            yield kind


def _lines(folder: Path, kind: Kind) -> Iterator[Line]:
    fields = {**kind.fields, _STAMP: str, _REMOVED: str}
    for number, record in read_records(
        folder / kind.name, fields, lambda each: () if _REMOVED in each else kind.required
    ):
        yield Line(record, record.pop(_STAMP, _UNSTAMPED), number)


def _committed(folder: Path, kind: Kind) -> set[str]:
    """The keys that git's last commit has in a file. No other branch can have had the others from this one."""
    try:
        command = ["git", "cat-file", "blob", f"HEAD:./{kind.name}"]
        lines = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL).stdout.splitlines()
        return {kind.key_of(json.loads(line)) for line in lines if line.startswith(b"{")}
    except (OSError, ValueError):
        return set()


def _stamp(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
