"""The bilingual dictionary that Calque brings: CC-CEDICT, between English and Chinese."""

import contextlib
import functools
import struct
import zlib
from array import array
from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import regex

from ...user_cache import cache_folder, try_writing
from ..lang import Language
from ..lang.zh import SIMPLIFIED, TRADITIONAL
from ..text.forms import UNSPACED
from . import cedict

_HEADER = struct.Struct("=III")  # checksum of the rest, buckets, most words in a key
_KEYS_A_BUCKET = 2
_NEEDLESS_SPACE = regex.compile(f"(?<=[{UNSPACED}]) | (?=[{UNSPACED}])")
_WORD = regex.compile(f"[{UNSPACED}]|[^ {UNSPACED}]+")


class Sense(NamedTuple):
    """A translation, how likely it is out of context (above 0, at most 1), and N, V, J or nothing."""

    text: str
    weight: float
    tag: str


class Dictionary:
    """A hash table in one block of bytes, so that opening it builds nothing.

    After the header come the buckets' offsets, then a line for each key: the key and its senses, in tabs.
    """

    def __init__(self, table: bytes) -> None:
        self._table = table
        _, self._buckets, longest = _HEADER.unpack_from(table)
        self.longest: int = longest
        """The most words in a key. A Chinese character counts as a word."""
        self._offsets = array("I")
        self._lines = _HEADER.size + (self._buckets + 1) * self._offsets.itemsize
        self._offsets.frombytes(table[_HEADER.size : self._lines])

    def lookup(self, phrase: str) -> Sequence[Sense]:
        """The senses of forms or lemmas joined by spaces, likeliest first."""
        key = _key(phrase).encode(errors="replace")
        bucket = zlib.crc32(key) % self._buckets
        start, end = self._lines + self._offsets[bucket], self._lines + self._offsets[bucket + 1]
        found = self._table.find(b"\n%b\t" % key, start, end)
        if found < 0:
            return ()
        cells = self._table[found + len(key) + 2 : self._table.index(b"\n", found + 1)].decode().split("\t")
        return [Sense(cells[at], float(cells[at + 1]), cells[at + 2]) for at in range(0, len(cells), 3)]


def default_dictionary(source: Language, target: Language) -> Dictionary | None:
    """CC-CEDICT between English and Chinese; nothing for other pairs. The first use builds its cache."""
    if {source.code, target.code} in ({"en", SIMPLIFIED}, {"en", TRADITIONAL}):
        return _cedict(cache_folder(), target.code)
    return None


@functools.cache
def _cedict(folder: Path, target: str) -> Dictionary:
    path = folder / f"cedict-{cedict.edition()}-to-{target}.table"
    with contextlib.suppress(OSError):
        table = path.read_bytes()
        if len(table) > _HEADER.size and _HEADER.unpack_from(table)[0] == zlib.crc32(memoryview(table)[4:]):
            return Dictionary(table)
    table = pack(cedict.into_english() if target == "en" else cedict.into_chinese(target == TRADITIONAL))
    try_writing(path, lambda stream: stream.write(table))
    return Dictionary(table)


def _key(phrase: str) -> str:
    """Chinese and Japanese keys have no spaces, so they are found however they were segmented."""
    return phrase if phrase.isascii() else _NEEDLESS_SPACE.sub("", phrase)


def pack(senses: Mapping[str, Sequence[tuple[str, float, str]]]) -> bytes:
    """The table of a `Dictionary` with these senses."""
    buckets = [b""] * (len(senses) // _KEYS_A_BUCKET + 1)
    for phrase, rivals in senses.items():
        key = _key(phrase).encode(errors="replace")
        line = "".join([f"\t{text}\t{weight:.3g}\t{tag}" for text, weight, tag in rivals])
        buckets[zlib.crc32(key) % len(buckets)] += b"\n" + key + line.encode(errors="replace")
    longest = max((len(_WORD.findall(phrase)) for phrase in senses), default=0)
    offsets = array("I", accumulate(map(len, buckets), initial=0))
    rest = b"".join([struct.pack("=II", len(buckets), longest), offsets.tobytes(), *buckets, b"\n"])
    return struct.pack("=I", zlib.crc32(rest)) + rest
