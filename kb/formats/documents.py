"""Documents that come back with their empty units filled."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name
from .filling import Filled, FillRequest, Translate
from .records import ReadOptions
from .source_file import SourceFile, format_by_name

_TABLES = ("xlsx", "ods", "csv", "tsv")


def is_document(path: FilePath) -> bool:
    """Whether a file is filled in, not translated line by line. Stdin and pipes are never looked into."""
    # Memories, termbases and JSON count too: they are refused with a reason, not translated as raw markup.
    if format_by_name(path) not in (None, "text"):
        return True
    return Path(path).is_file() and SourceFile(path, ReadOptions()).format in ("po", "xliff", "tmx", "tbx", *_TABLES)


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
    if file.format == "po":
        from .gettext.po_filling import fill_po as fill
    elif file.format == "xliff":
        from .xml.xliff_filling import fill_xliff as fill
    elif file.format in _TABLES:
        from .tabular.table_filling import fill_table as fill
    else:
        problem = f"a {file.format} file has no units to fill"
        raise InputError(f"{problem}; give PO, XLIFF, xlsx, ods, CSV or TSV, or --format text", file.name)
    named = format_by_name(output)
    if named and named not in (file.format, "text", format_by_name(path)):
        raise InputError(f"the result is {file.format} like its input; give it that extension", display_name(output))
    # The output is opened first, so that a bad path fails before the work is done.
    with atomic_output(output) as stream:
        stream.write(fill(file, request))
    request.result.notices[:0] = file.notices
    return request.result
