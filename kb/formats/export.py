"""Writing examples and query results for other tools."""

from collections.abc import Iterable

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name
from .records import Pair, Skipped, Writer
from .table import format_named, formats_by_extension, load
from .tabular.table_writing import csv_text

__all__ = ["csv_text", "write_examples"]


def write_examples(
    pairs: Iterable[Pair], path: FilePath, *, source: str, target: str, format: str | None = None
) -> list[Skipped]:
    """Write TMX, TSV, CSV or xlsx, whole or not at all. `-` is stdout.

    Returns the pairs that the format cannot hold, with `line` as their place in `pairs`, from 1.
    """
    name = display_name(path)
    asked = format or ("tsv" if str(path) == "-" else None)
    chosen = format_named(asked) if asked else next(iter(formats_by_extension(path)), None)
    if not chosen or not chosen.writer or (not format and name.lower().endswith((".xls", ".xlsm"))):
        raise InputError("examples are written as tmx, tsv, csv or xlsx; use such an extension, or --format", name)
    writer: Writer = load(chosen.writer)
    kept, skipped = [], []
    for place, pair in enumerate(pairs, 1):
        if reason := writer.obstacle((pair.source, pair.target)):
            skipped.append(Skipped(name, place, reason))
        else:
            kept.append(pair)
    if writer.max_rows and len(kept) >= writer.max_rows:
        raise InputError(f"a sheet holds at most {writer.max_rows:,} rows; export TSV or TMX", name)
    with atomic_output(path) as stream:
        stream.write(writer.write(kept, source, target))
    return skipped
