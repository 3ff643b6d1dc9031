"""Opening a document by its format, and writing it back with its units filled."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name
from .filling import Filled, Translate, fill
from .records import ReadOptions
from .source_file import SourceFile
from .table import TEXT, formats_by_extension, load
from .units import Document, Opening


class NoUnits(InputError):
    """A file in a format that is not filled in."""


def is_document(path: FilePath) -> bool:
    """Whether a file is filled in, not translated line by line. Stdin and pipes are never looked into."""
    # Memories, termbases and JSON count too: they are refused with a reason, not translated as raw markup.
    if Path(path).is_dir() or any(format is not TEXT for format in formats_by_extension(path)):
        return True
    format = SourceFile(path, ReadOptions()).format if Path(path).is_file() else TEXT
    return bool(format.document or format.xml_roots)


def open_document(path: FilePath, opening: Opening, options: ReadOptions) -> Document:
    file = SourceFile(path, replace(options, source=opening.source, target=opening.target))
    if not file.format.document:
        problem = f"a {file.format.name} file has no units to fill"
        raise NoUnits(
            f"{problem}; give PO, XLIFF, xlsx, ods, CSV, TSV or an application's file, or --format text", file.name
        )
    named = formats_by_extension(opening.output) if opening.output else []
    if opening.output and named and not {file.format, TEXT, *formats_by_extension(path)}.intersection(named):
        problem = f"the result is {file.format.name} like its input"
        raise InputError(f"{problem}; give it that extension", display_name(opening.output))
    document: Document = load(file.format.document)(file, opening)
    return document


def fill_document(document: Document, translate: Translate, redraft: bool = False) -> Filled:
    """Fill a document, and write it to the output that it was opened for, or else to stdout."""
    # The output is opened first, so that a bad path fails before the work is done.
    document.make_home()
    with atomic_output(document.opening.output or "-") as stream:
        data, result = fill(document, translate, redraft)
        stream.write(data)
    return result
