"""Builds the example index from the tables, and keeps it abreast of them."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterator

from ...analysis.example import Example
from ...progress import Progress
from ...store import examples, ngrams, snapshots
from ...store.database import Database
from ...store.snapshots import Snapshot
from . import cache
from .corpus_index import ExampleIndex
from .word_lexicon import fit_expectations

SMALLEST_CACHED = 1000
"""With fewer n-grams than this, building is as quick as reading."""
_BATCH = 30_000


class CurrentIndex:
    """The snapshot's index with the later examples added. It is loaded again only if some were taken out."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._held: tuple[ExampleIndex, tuple[Snapshot, str | None], int] | None = None

    def get(self) -> ExampleIndex:
        state = snapshots.current(self._db), self._db.setting("removals")
        # An index that an interruption leaves half extended must not be used again.
        held, self._held = self._held, None
        if held and held[1] == state:
            index, _, last = held
        else:
            del held
            index, last = load(self._db, state[0]), state[0].last_example
        if tail := list(examples.read(self._db, after=last)):
            index.add_examples(tail)
            index.add_ngrams(ngrams.windows(example.symbols for example in tail))
            last = tail[-1].id
        self._held = index, state, last
        return index


def load(db: Database, snapshot: Snapshot) -> ExampleIndex:
    """The index of a snapshot. A cache that is missing or damaged is made again."""
    name = _cache_name(db, snapshot)
    if index := cache.read(name):
        return index
    index = build(db, snapshot.last_example)
    # A base that claims another's digest must not get its own index stored under that name.
    if _is_worth_caching(db) and snapshot.digest == snapshots.digest_of(db, snapshot.last_example):
        cache.write(name, index)
    return index


def prepare(db: Database, progress: Progress) -> None:
    """Cache the index now, so that the first translation need not wait for it."""
    snapshot = snapshots.current(db)
    if snapshot.digest and _is_worth_caching(db) and not cache.has(_cache_name(db, snapshot)):
        progress.stage("Indexing")
        load(db, snapshot)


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


def _is_worth_caching(db: Database) -> bool:
    return ngrams.has_at_least(db, SMALLEST_CACHED)


def _cache_name(db: Database, snapshot: Snapshot) -> str:
    """It counts the examples too, so that rows deleted with another program make a cache stale."""
    return f"{snapshot.digest}-{examples.count(db) - examples.count_after(db, snapshot.last_example)}"
