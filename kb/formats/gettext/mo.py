"""Compiled gettext catalogues."""

import re
import struct
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...charset import codec_name
from ...errors import InputError
from ..records import DAMAGE_MARK, Corpus
from ..source_file import MO_STARTS, SourceFile
from .po import Field, PoEntries, PoEntry, catalogue_languages, read_entries

_BYTE_ORDERS = dict(zip(MO_STARTS, "<>", strict=True))


def read_mo(file: SourceFile) -> Corpus:
    """An entry's `line` is its place in the file, from 1."""
    try:
        strings = _strings(file.data)
        first = list(islice(strings, 1))  # the header sorts first
        declared = re.search(rb"charset=([\w-]+)", dict(first).get(b"", b""))
        encoding = codec_name(file.options.encoding or (declared[1].decode() if declared else "utf-8")) or "utf-8"

        def entries(pairs: Iterable[tuple[bytes, bytes]]) -> PoEntries:
            texts = ([each.decode(encoding, "replace").replace("\ufffd", DAMAGE_MARK) for each in p] for p in pairs)
            return PoEntries([_entry(original, text, place) for place, (original, text) in enumerate(texts)])

        # A system's folder of locales holds thousands of files in other languages, which need no more reading.
        catalogue_languages(entries(first), file)
        return read_entries(entries(chain(first, strings)), file)
    except (KeyError, struct.error):
        raise InputError("not a whole MO file; compile it again, or give its PO file", file.name) from None


def _strings(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Each original with its translation. Strings that depend on the system, as with `%<PRIu64>`, are passed over."""
    order = _BYTE_ORDERS[data[:4]]
    count, *tables = struct.unpack_from(f"{order}3I", data, 8)
    room = len(data)
    for number in range(count):
        spans = [struct.unpack_from(f"{order}2I", data, table + 8 * number) for table in tables]
        # Strings that overlap could make a small file fill the memory.
        room -= sum(length for length, _ in spans)
        if room < 0 or any(offset + length > len(data) for length, offset in spans):
            raise struct.error
        original, translation = (data[offset : offset + length] for length, offset in spans)
        yield original, translation


def _entry(original: str, translation: str, place: int) -> PoEntry:
    context, has_context, ids = original.rpartition("\x04")
    singular, is_plural, plural = ids.partition("\0")
    texts = {"msgctxt": context} if has_context else {}
    texts["msgid"] = singular
    if is_plural:
        texts["msgid_plural"] = plural
    texts |= {f"msgstr[{form}]" if is_plural else "msgstr": text for form, text in enumerate(translation.split("\0"))}
    return PoEntry(fields={keyword: Field(text, place, place + 1) for keyword, text in texts.items()})
