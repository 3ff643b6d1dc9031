"""Builds the example index from the tables, and keeps it in the user's cache folder as plain arrays."""

import contextlib
import itertools
import json
import os
import time
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

from ..analysis.cache import cache_folder
from ..analysis.example import Example
from ..errors import CalqueError
from ..files import atomic_output
from ..progress import Progress
from ..store import examples, ngrams, snapshots
from ..store.database import Database
from ..store.snapshots import Snapshot
from .expecting import fit_expectations
from .index import ExampleIndex, Vocabulary

LAYOUT = 1
"""Raise this when the arrays change their meaning."""
SMALLEST_CACHED = 1000
"""With fewer n-grams than this, building is as quick as reading."""
KEPT_BYTES = 2 << 30
KEPT_DAYS = 30

_VOCABULARIES = ("lexemes", "symbols", "tags")
_ARRAYS: tuple[str, ...] = ("words", "units", "phrases", "examples", "suffixes", "pairs")
_ARRAYS += ("lemma_tallies", "symbol_tallies", "expectable", "cues")
_MODEL_ARRAYS = ("table", "discounts", "spectrum")
_BATCH = 30_000


def load(db: Database, snapshot: Snapshot) -> ExampleIndex:
    """The index of a snapshot. A cache that is missing or damaged is made again."""
    path = _path(db, snapshot)
    with contextlib.suppress(Exception):  # damage can show as nearly any error of zipfile or NumPy
        return _read(path)
    index = build(db, snapshot.last_example)
    # A base that claims another's digest must not get its own index stored under that name.
    is_large = index.model.spectrum[-1, 0] >= SMALLEST_CACHED
    if is_large and snapshot.digest == snapshots.digest_of(db, snapshot.last_example):
        with contextlib.suppress(OSError, CalqueError):  # without a cache it is only slower
            _write(index, path)
    return index


def prepare(db: Database, progress: Progress) -> None:
    """Cache the index now, so that the first translation need not wait for it."""
    snapshot = snapshots.current(db)
    if snapshot.digest and not _path(db, snapshot).exists():
        progress.stage("Indexing")
        load(db, snapshot)


def _path(db: Database, snapshot: Snapshot) -> Path:
    """The name counts the examples too, so that rows deleted with another program make a cache stale."""
    size = examples.count(db) - examples.count_after(db, snapshot.last_example)
    return cache_folder() / f"index-{LAYOUT}-{snapshot.digest}-{size}.npz"


def build(db: Database, last_example: int, without: Collection[int] = ()) -> ExampleIndex:
    """The index of the examples up to an id, less some that are set aside."""
    index = ExampleIndex()
    left_out = list(examples.read(db, after=last_example))

    def kept() -> Iterator[Example]:
        for example in examples.read(db, through=last_example):
            if example.id in without:
                left_out.append(example)
            else:
                yield example

    stream = kept()
    while batch := list(itertools.islice(stream, _BATCH)):
        index.add_examples(batch)
    surplus: Counter[str] = ngrams.windows(example.symbols for example in left_out)
    counts = ngrams.read(db)
    while rows := list(itertools.islice(counts, 8 * _BATCH)):
        index.add_ngrams({text: left for text, count in rows if (left := count - surplus.get(text, 0)) > 0})
    index.model.settle()
    index.expectable, index.cues = fit_expectations(index.words, index.units, index.examples, index.symbol_tallies)
    return index


def _read(path: Path) -> ExampleIndex:
    index = ExampleIndex()
    # The archive's checksums find damage, and without pickles it holds nothing that could run.
    with open(path, "rb") as stream, np.load(stream, allow_pickle=False) as arrays:
        for name, strings in json.loads(arrays["vocabularies"].tobytes()).items():
            setattr(index, name, Vocabulary(strings))
        for owner, names in ((index, _ARRAYS), (index.model, _MODEL_ARRAYS)):
            for name in names:
                setattr(owner, name, arrays[name])
    with contextlib.suppress(OSError):
        os.utime(path)
    return index


def _write(index: ExampleIndex, path: Path) -> None:
    vocabularies = json.dumps({name: getattr(index, name).strings for name in _VOCABULARIES})
    arrays = {name: getattr(index, name) for name in _ARRAYS}
    arrays |= {name: getattr(index.model, name) for name in _MODEL_ARRAYS}
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_output(path) as stream:
        np.savez(stream, vocabularies=np.frombuffer(vocabularies.encode(), np.uint8), **arrays)
    room = KEPT_BYTES
    for other in sorted(path.parent.glob("index-*.npz"), key=os.path.getmtime, reverse=True):
        room -= other.stat().st_size
        if other != path and (room < 0 or time.time() - other.stat().st_mtime > KEPT_DAYS * 86400):
            other.unlink()
