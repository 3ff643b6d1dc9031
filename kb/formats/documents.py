"""Opening a document by its format, and writing it back with its units filled."""

import itertools
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name
from .filling import Filled, Translate, fill
from .guarded_file import GuardedFile
from .joining import joined
from .records import ReadOptions
from .source_file import SourceFile
from .table import TEXT, formats_by_extension, load
from .units import Change, Document, Opening

ReadFile = Callable[[FilePath, ReadOptions], SourceFile]
NoteDrafts = Callable[[Document, Mapping[str, Change]], None]


class NoUnits(InputError):
    """A file in a format that is not filled in."""


def is_document(path: FilePath) -> bool:
    """Whether a file is filled in, not translated line by line. Stdin and pipes are never looked into."""
    # Memories, termbases and JSON count too: they are refused with a reason, not translated as raw markup.
    if Path(path).is_dir() or any(format is not TEXT for format in formats_by_extension(path)):
        return True
    format = SourceFile(path, ReadOptions()).format if Path(path).is_file() else TEXT
    return bool(format.document or format.xml_roots)


def open_document(path: FilePath, opening: Opening, options: ReadOptions, read: ReadFile = SourceFile) -> Document:
    """Open a file as a document to fill. An output that exists keeps its translations."""
    output = opening.output
    is_file = output and str(output) != "-" and (os.path.isfile(output) or not os.path.exists(output))
    guard = GuardedFile(output) if output and is_file else None
    file = read(path, replace(options, source=opening.source, target=opening.target))
    named = formats_by_extension(output) if output and file.format.document else []
    if output and named and not {file.format, TEXT, *formats_by_extension(path)}.intersection(named):
        problem = f"the result is {file.format.name} like its input"
        raise InputError(f"{problem}; give it that extension", display_name(output))
    is_apart = guard and (guard.original or b"").strip() and not _is_same(path, guard.path)
    if guard and is_apart and file.format.document and not file.format.resource:
        own = SourceFile(guard.path, replace(file.options, format=file.format.name), guard.original)
        document = joined(file, own, lambda each: document_of(each, opening))
    else:
        document = document_of(file, opening)
    document.guard = guard
    return document


def document_of(file: SourceFile, opening: Opening) -> Document:
    if not file.format.document:
        problem = f"a {file.format.name} file has no units to fill"
        raise NoUnits(
            f"{problem}; give PO, XLIFF, xlsx, ods, CSV, TSV or an application's file, or --format text", file.name
        )
    document: Document = load(file.format.document)(file, opening)
    return document


def fill_document(
    document: Document, translate: Translate, redraft: bool = False, note: NoteDrafts | None = None
) -> Filled:
    """Fill a document, and write it to the output that it was opened for, or else to stdout.

    `note` hears of the drafts before they are written.
    """
    document.make_home()
    guard = document.guard
    if guard:
        _check_writable(guard.path)
    changes, result = fill(document, translate, redraft)
    data = document.write(changes)
    result.notices[:0] = document.notices
    if note:
        note(document, changes)
    if not guard:
        with atomic_output(document.opening.output or "-") as stream:
            stream.write(data)
    elif data != guard.original and (guard.original is not None or not document.is_kept_elsewhere):
        if document.displaced:
            copy = _keep_copy(guard)
            result.notices.append(f"{display_name(guard.path)} had translations of other texts; it is kept as {copy}")
        guard.write(data)
    return result


class _Tried(Exception):
    """Gives up a write that was only a trial."""


def _check_writable(path: FilePath) -> None:
    """Try a write and give it up, so that a bad path fails before the work is done."""
    try:
        with atomic_output(path):
            raise _Tried
    except _Tried:
        pass


def _keep_copy(guard: GuardedFile) -> str:
    names = (f"{os.fspath(guard.path)}.{number or ''}bak" for number in itertools.count())
    copy = next(name for name in names if not os.path.lexists(name))
    with atomic_output(copy) as stream:
        stream.write(guard.original or b"")
    return display_name(copy)


def _is_same(path: FilePath, other: FilePath) -> bool:
    return os.path.exists(path) and os.path.samefile(path, other)
