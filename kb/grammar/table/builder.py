"""Builds the index of the examples and the compiled table, and keeps them abreast of the base."""

from collections.abc import Collection

from ...progress import Progress
from ...sizes import FEWEST_NGRAMS_TO_CACHE
from ...store import examples, grammar, ngrams, packaged, snapshots
from ...store.database import Database
from ...store.snapshots import Snapshot
from ..index import cache
from ..index.building import index_examples, language_of
from ..index.corpus_index import ExampleIndex
from .compiling import count_links_of_rows, synchronise, table_of, take_as_compiled
from .counting import Counted, count_recurring, spell_rows
from .pruning import pruned

_MOST_UNCACHED = 2000
"""Once more rows than this differ from the cache's, it is written again."""


class CurrentIndex:
    """The snapshot's index with the later examples added. It is loaded again only if some were taken out."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._watch = grammar.Watch(db)
        self._held: tuple[ExampleIndex, tuple[Snapshot, str | None], int] | None = None

    def get(self) -> ExampleIndex:
        state = snapshots.current(self._db), self._db.setting("removals")
        # An index that an interruption leaves half extended must not be used again.
        held, self._held = self._held, None
        changed = self._watch.changed()
        if held and held[1] == state:
            index, _, last = held
            synchronise(index, self._db, language_of(self._db, "target"), changed)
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
    cached = cache.read(_cache_name(db, snapshot))
    make = index_examples if grammar.is_outdated(db) else build
    return _stored(db, snapshot, cached or make(db, snapshot.last_example), is_new=cached is None)


def adopt(db: Database, index: ExampleIndex, counted: Counted) -> None:
    """Cache an index of all the examples, whose templates have just been stored."""
    take_as_compiled(counted.rows, db)
    index.table = table_of(counted.rows, spell_rows(index, counted))
    _stored(db, snapshots.current(db), index, is_new=True)


def _stored(db: Database, snapshot: Snapshot, index: ExampleIndex, is_new: bool) -> ExampleIndex:
    """The index with the base's rows in its table, which is cached if that took long."""
    compiled = synchronise(index, db, language_of(db, "target"))
    is_changed = (is_new or compiled > _MOST_UNCACHED) and _is_worth_caching(db)
    # A base that claims another's digest must not get its own index stored under that name.
    if is_changed and snapshot.digest == snapshots.digest_of(db, snapshot.last_example):
        cache.write(_cache_name(db, snapshot), index, db.path)
    if grammar.has_loaded_rows(db):
        count_links_of_rows(index)
    return index


def prepare(db: Database, progress: Progress) -> None:
    """Cache the index now, so that the first translation need not wait for it."""
    snapshot = snapshots.current(db)
    if snapshot.digest and _is_worth_caching(db) and not cache.has(_cache_name(db, snapshot)):
        progress.stage("Indexing")
        load(db, snapshot)


def build(db: Database, last_example: int, without: Collection[int] = ()) -> ExampleIndex:
    """The index of the examples up to an id, less some that are set aside, with a table of what recurs in them."""
    index = index_examples(db, last_example, without)
    counted = pruned(index, count_recurring(index))
    index.table = table_of(counted.rows, spell_rows(index, counted))
    return index


def _is_worth_caching(db: Database) -> bool:
    return bool(packaged.origin(db)) or ngrams.has_at_least(db, FEWEST_NGRAMS_TO_CACHE)


def _cache_name(db: Database, snapshot: Snapshot) -> str:
    """It counts the examples too, so that rows deleted with another program make a cache stale."""
    count = examples.count_through(db, snapshot.last_example)
    return f"{snapshot.digest}-{count}{'-derived' * grammar.is_outdated(db)}"
