"""A bilingual file and an output that exists already, as one document that keeps the translations of both."""

from collections.abc import Callable
from dataclasses import replace
from pkgutil import resolve_name
from types import ModuleType

from .source_file import SourceFile
from .units import EMPTY, LOCKED, REVIEWED, Change, Document, Leftovers, Unit

_MERGING = {"po": "gettext.po_merging", "xliff": "xml.xliff_merging"}

Open = Callable[[SourceFile], Document]


def merging(file: SourceFile) -> ModuleType | None:
    """The module that has `merge`, `leftovers` and `as_template` for a file's format."""
    name = _MERGING.get(file.format.name)
    return resolve_name(f"{__package__}.{name}") if name else None


def with_content(file: SourceFile, data: bytes) -> SourceFile:
    return SourceFile(file.name, replace(file.options, format=file.format.name), data)


def updated(template: SourceFile, own: SourceFile, open_file: Open) -> Document:
    """A translated file with the entries that its template has now. Those that it no longer has are set aside."""
    module = merging(template)
    assert module is not None
    data = module.merge(template, own)
    file = own if data == own.data else with_content(own, data)
    document = open_file(file)
    found: Leftovers = module.leftovers(template, file)
    units: dict[str, list[Unit]] = {each.name: [] for each in found.entries}
    before = {} if file is own else {unit.id: unit for unit in open_file(own).units}
    current: list[Unit] = []
    for unit in document.units:
        old = before.get(unit.id)
        if old and old.target and old.source != unit.source and old.confidence is None:
            unit = replace(unit, is_stale=True, previous_source=old.source)
        units.get(unit.name or unit.context or "", current).append(unit)
    entries = [
        each._replace(texts=tuple((unit.id, unit.target) for unit in own), units=tuple(own))
        for each in found.entries
        for own in [units[each.name]]
    ]
    document.units, document.find_leftovers = current, lambda: Leftovers(entries, found.without)
    document.is_updated = file is not own
    return document


def joined(given: SourceFile, own: SourceFile, open_file: Open) -> Document:
    """Join an input with its existing output. Where both have a person's translation, the output's stays."""
    theirs = open_file(given)
    if not merging(given):
        return _joined_tables(theirs, given, open_file(own), open_file)
    document, offered = updated(given, own, open_file), {unit.id: unit for unit in theirs.units}
    changes, differing = {}, 0
    for unit in document.units:
        new = offered.get(unit.id)
        if new and new.target and (new.target, new.state) != (unit.target, unit.state) and new.source == unit.source:
            is_free = unit.state == EMPTY or (unit.confidence is not None and new.state in (REVIEWED, LOCKED))
            if is_free and not document.fault(unit, new.target, remembered=True):
                changes[unit.id] = Change(new.target, REVIEWED if new.state == LOCKED else new.state, new.confidence)
            differing += not is_free and new.state == REVIEWED and new.target != unit.target
    if changes:
        document = updated(given, with_content(own, document.write(changes)), open_file)
    _finish(document, given, differing)
    if unused := document.find_leftovers().entries:
        document.notify(f"keeps {len(unused):,} of its entries, which {given.name} lacks")
    return document


def _joined_tables(theirs: Document, given: SourceFile, own: Document, open_file: Open) -> Document:
    """Rows have no keys, so they are found by their source, and among several by their other cells."""
    written: dict[str, list[Unit]] = {}
    for unit in own.units:
        written.setdefault(unit.source, []).append(unit)
    changes, differing = {}, 0
    for unit in theirs.units:
        if rows := written.get(unit.source):
            rows.remove(row := min(rows, key=lambda row: row.comments != unit.comments))
            if row.target and row.target != unit.target:
                changes[unit.id] = Change(row.target, REVIEWED)
                differing += bool(unit.target)
    document = open_file(with_content(given, theirs.write(changes))) if changes else theirs
    document.displaced = [row for rows in written.values() for row in rows if row.target]
    _finish(document, given, differing)
    return document


def _finish(document: Document, given: SourceFile, differing: int) -> None:
    document.renews_drafts, document.input_name = True, given.name
    if differing:
        problem = f"{document.home} and {given.name} differ in {differing:,} of their translations"
        document.notices.append(f"{problem}, and the output's are kept; remove the output to take the others")
