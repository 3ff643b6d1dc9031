"""Keeps example indexes in the user's cache folder, as plain arrays."""

import contextlib
import json
import os
import time
from pathlib import Path

import numpy as np

from ...store.examples import PACKAGED
from ...user_cache import cache_folder, try_writing
from ..records import ROW
from .corpus_index import ExampleIndex, Table, Vocabulary
from .general.models import from_arrays

LAYOUT = 8
"""Raise this when the arrays change their meaning."""
KEPT_BYTES = 2 << 30
KEPT_DAYS = 30

_VOCABULARIES = ("lexemes", "symbols", "tags")
_ARRAYS = (
    *("words", "units", "phrases", "examples", "suffixes", "pairs"),
    *("lemma_tallies", "symbol_tallies", "expectable", "cues", "negative_lemmas", "negative_units", "address"),
)
_MODEL_ARRAYS = ("table", "discounts", "spectrum")


def has(name: str) -> bool:
    return os.path.exists(_path(name))


def read(name: str) -> ExampleIndex | None:
    """None if it is missing or damaged."""
    index = ExampleIndex()
    try:
        # The archive's checksums find damage, and without pickles it holds nothing that could run.
        with open(_path(name), "rb") as stream, np.load(stream, allow_pickle=False) as arrays:
            for field, strings in json.loads(arrays["vocabularies"].tobytes()).items():
                setattr(index, field, Vocabulary(strings))
            for owner, fields in ((index, _ARRAYS), (index.model, _MODEL_ARRAYS)):
                for field in fields:
                    setattr(owner, field, arrays[field])
            index.has_packages = bool((index.examples["background"] >= PACKAGED).any())
            index.has_background = bool(index.examples["background"].any())
            rows = arrays["rows"].view(ROW)  # a file forgets that it is aligned, which would need other kernels
            index.table = Table(rows, rows["words"].copy(), arrays["outputs"], bool(arrays["is_complete"]))
            index.general = from_arrays(arrays)
    except Exception:  # damage can show as nearly any error of zipfile or NumPy
        return None
    with contextlib.suppress(OSError):
        os.utime(_path(name))
    return index


def write(name: str, index: ExampleIndex) -> None:
    vocabularies = json.dumps({field: getattr(index, field).strings for field in _VOCABULARIES})
    arrays = {field: getattr(index, field) for field in _ARRAYS}
    arrays |= {field: getattr(index.model, field) for field in _MODEL_ARRAYS}
    arrays |= {field: getattr(index.table, field) for field in ("rows", "outputs", "is_complete")}
    arrays |= index.general.arrays() if index.general else {}
    arrays["vocabularies"] = np.frombuffer(vocabularies.encode(), np.uint8)
    try_writing(_path(name), lambda stream: np.savez(stream, **arrays))
    with contextlib.suppress(OSError):  # another program may be pruning too
        _prune(keep=_path(name))


def _prune(keep: Path) -> None:
    room = KEPT_BYTES
    for path in sorted(keep.parent.glob("index-*.npz"), key=os.path.getmtime, reverse=True):
        room -= path.stat().st_size
        if path != keep and (room < 0 or time.time() - path.stat().st_mtime > KEPT_DAYS * 86400):
            path.unlink()


def _path(name: str) -> Path:
    return cache_folder() / f"index-{LAYOUT}-{name}.npz"
