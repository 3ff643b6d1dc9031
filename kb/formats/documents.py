"""Documents that come back with their empty units filled."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name
from .filling import Filled, FillRequest, Translate
from .records import ReadOptions
from .source_file import SourceFile
from .table import TEXT, formats_by_extension, load


def is_document(path: FilePath) -> bool:
    """Whether a file is filled in, not translated line by line. Stdin and pipes are never looked into."""
    # Memories, termbases and JSON count too: they are refused with a reason, not translated as raw markup.
    if any(format is not TEXT for format in formats_by_extension(path)):
        return True
    format = SourceFile(path, ReadOptions()).format if Path(path).is_file() else TEXT
    return bool(format.filler or format.xml_roots)


def fill_document(
    path: FilePath,
    output: FilePath,
    translate: Translate,
    *,
    source: str,
    target: str,
    retag: bool,
    options: ReadOptions,
) -> Filled:
    """Fill a document's empty units, and write it to `output`. `-` is stdout.

    `translate` is called at most once, with distinct trimmed texts that may hold line breaks and tags
    such as `<g1>`. It gives None for a text whose unit is to stay untouched.
    """
    file = SourceFile(path, replace(options, source=source, target=target))
    request = FillRequest(file.name, translate, source, target, retag)
    if not file.format.filler:
        problem = f"a {file.format.name} file has no units to fill"
        raise InputError(f"{problem}; give PO, XLIFF, xlsx, ods, CSV or TSV, or --format text", file.name)
    named = formats_by_extension(output)
    if named and not {file.format, TEXT, *formats_by_extension(path)}.intersection(named):
        problem = f"the result is {file.format.name} like its input"
        raise InputError(f"{problem}; give it that extension", display_name(output))
    # The output is opened first, so that a bad path fails before the work is done.
    with atomic_output(output) as stream:
        stream.write(load(file.format.filler)(file, request))
    request.result.notices[:0] = file.notices
    return request.result
