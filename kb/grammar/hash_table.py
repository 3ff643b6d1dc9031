"""Open-addressing hash tables in record arrays, shared by the compiled kernels."""

import numpy as np

from ..jit import inner

ROOT = 0x2545F4914F6CDD1D
"""The key of the empty sequence."""


@inner
def mix(key: int, symbol: int) -> int:
    """The key of a sequence one symbol longer. Never 0, which marks a free slot."""
    mixed = (np.uint64(key) ^ np.uint64(symbol + 0x632BE5AB)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return np.int64((mixed ^ (mixed >> np.uint64(32))) | np.uint64(1))  # type: ignore[return-value]


@inner
def probe(table: np.ndarray, key: int) -> int:
    """The slot that holds `key`, or the free slot where it belongs."""
    slot = (((key >> 8) & 0x7FFFFFFF) * len(table)) >> 31
    while table[slot].key != 0 and table[slot].key != key:
        slot = slot + 1 if slot + 1 < len(table) else 0
    return slot


@inner
def _move(old: np.ndarray, new: np.ndarray) -> None:
    for slot in range(len(old)):
        if old[slot].key != 0:
            new[probe(new, old[slot].key)] = old[slot]


def resized(table: np.ndarray, entries: int) -> np.ndarray:
    """A copy of the table that has comfortable room for `entries` in all."""
    new = np.zeros(entries * 3 // 2 + 4096, table.dtype)
    _move(table, new)
    return new


def with_room(table: np.ndarray, entries: int) -> np.ndarray:
    """The table, or a larger copy if `entries` in all would crowd it."""
    return table if entries < len(table) * 0.8 else resized(table, entries * 3 // 2)
