"""Keeps example indexes in the user's cache folder, as plain arrays.

A file is named for what it holds and for the base that wrote it. Any base may read it, and only that one replaces it.
"""

import contextlib
import hashlib
import json
import os
import time
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...store.examples import PACKAGED
from ...user_cache import cache_folder, try_writing
from ..records import ROW
from .corpus_index import ExampleIndex, TemplateTable, Vocabulary
from .morphology.models import from_arrays

LAYOUT = 12
"""Raise this when the arrays change their meaning."""
KEPT_BYTES = 2 << 30
KEPT_DAYS = 30

_VOCABULARIES = ("lexemes", "symbols", "tags")
_ARRAYS = (
    *("words", "units", "phrases", "examples", "suffixes", "pairs"),
    *("lemma_tallies", "symbol_tallies", "expectable", "cues", "negative_lemmas", "negative_units", "address"),
)
_MODEL_ARRAYS = ("table", "discounts", "spectrum")
_HASHED = ("table", "pairs")
"""These are stored without their free slots."""


def has(name: str) -> bool:
    return _find(name) is not None


def read(name: str) -> ExampleIndex | None:
    """None if it is missing or damaged."""
    if (path := _find(name)) is None:
        return None
    index = ExampleIndex()
    try:
        # The archive's checksums find damage, and without pickles it holds nothing that could run.
        with open(path, "rb") as stream, np.load(stream, allow_pickle=False) as arrays:
            for field, strings in json.loads(arrays["vocabularies"].tobytes()).items():
                setattr(index, field, Vocabulary(strings))
            for owner, fields in ((index, _ARRAYS), (index.model, _MODEL_ARRAYS)):
                for field in fields:
                    setattr(owner, field, _unpacked(arrays, field) if field in _HASHED else arrays[field])
            index.cues = index.cues.astype(np.float32)
            index.has_packages = bool((index.examples["background"] >= PACKAGED).any())
            index.has_background = bool(index.examples["background"].any())
            rows = arrays["rows"].view(ROW)  # a file forgets that it is aligned, which would need other kernels
            index.table = TemplateTable(rows, rows["words"].copy(), arrays["outputs"], bool(arrays["is_complete"]))
            index.morphology = from_arrays(arrays)
    except Exception:  # damage can show as nearly any error of zipfile or NumPy
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return index


def write(name: str, index: ExampleIndex, base: Path | None = None) -> None:
    """With `base`, the index takes the place of the one that was last written for that file."""
    vocabularies = json.dumps({field: getattr(index, field).strings for field in _VOCABULARIES})
    arrays = {field: getattr(index, field) for field in _ARRAYS}
    arrays |= {field: getattr(index.model, field) for field in _MODEL_ARRAYS}
    arrays |= {field: getattr(index.table, field) for field in ("rows", "outputs", "is_complete")}
    arrays |= index.morphology.arrays() if index.morphology else {}
    arrays["cues"] = index.cues.astype(np.float16)
    for field in _HASHED:
        arrays[f"{field}_taken"] = taken = arrays[field]["key"] != 0
        arrays[field] = arrays[field].compress(taken)
    arrays["vocabularies"] = np.frombuffer(vocabularies.encode(), np.uint8)
    path = cache_folder() / f"index-{LAYOUT}-{name}.{_owner(base) if base else 'shared'}.npz"
    try_writing(path, lambda stream: np.savez(stream, **arrays))
    _delete(f"index-{LAYOUT}-{name}.*.npz", keep=path)  # another base's, which was damaged or lacked many rows
    if base:
        forget(base, keep=path)
    with contextlib.suppress(OSError):  # another program may be pruning too
        _prune(keep=path)


def forget(base: Path, keep: Path | None = None) -> None:
    """Delete the indexes that were written for a base."""
    _delete(f"index-*.{_owner(base)}.npz", keep)


def _delete(pattern: str, keep: Path | None) -> None:
    with contextlib.suppress(OSError):
        for path in list(cache_folder().glob(pattern)):
            if path != keep:
                path.unlink()


def _unpacked(arrays: Mapping[str, np.ndarray], field: str) -> np.ndarray:
    taken, entries = arrays[f"{field}_taken"], arrays[field]
    table, whole = np.zeros(len(taken), entries.dtype), f"V{entries.itemsize}"
    table.view(whole)[taken] = entries.view(whole)
    return table


def _prune(keep: Path) -> None:
    room = KEPT_BYTES
    for path in sorted(keep.parent.glob("index-*.npz"), key=os.path.getmtime, reverse=True):
        room -= path.stat().st_size
        if path != keep and (room < 0 or time.time() - path.stat().st_mtime > KEPT_DAYS * 86400):
            path.unlink()


def _find(name: str) -> Path | None:
    with contextlib.suppress(OSError):
        return next(cache_folder().glob(f"index-{LAYOUT}-{name}.*.npz"), None)
    return None


def _owner(base: Path) -> str:
    return hashlib.blake2b(os.fsencode(os.path.realpath(base)), digest_size=6).hexdigest()
