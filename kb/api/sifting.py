"""Tells the pairs of a file that are new to a base from those that it has."""

from collections import Counter
from collections.abc import Sequence

from ..analysis.lang import Language
from ..formats.records import Pair
from ..store import edits, examples
from ..store.database import Database
from ..store.examples import IMPORTED, StoredPair


def sift(db: Database, pairs: Sequence[Pair], language: Language) -> tuple[list[StoredPair], list[int]]:
    """The pairs that the base lacks, and the ids of those whose unit has come with a new translation.

    A pair that the base has is only counted, by the most times that any one import held it.
    """
    times = Counter((pair.source, pair.target, pair.unit) for pair in pairs)
    first_id = edits.next_id(db, "sentence_pairs")
    new: list[StoredPair] = []
    superseded: set[int] = set()
    for pair in pairs:
        key = (pair.source, pair.target, pair.unit)
        count, times[key] = times[key], 0
        if not count:
            continue
        stored = examples.with_source(db, language.tokenize(pair.source)) if first_id > 1 else []
        stored = [old for old in stored if old.source == pair.source and old.origin == IMPORTED]
        if pair.unit is not None:
            same_unit = (old for old in stored if old.unit == pair.unit)
            superseded.update(old.id for old in same_unit if (old.source, old.target, old.unit) not in times)
        alike = [old for old in stored if old.target == pair.target and pair.unit in (None, old.unit)]
        same = min(alike, key=lambda old: old.unit != pair.unit, default=None)
        if same is None:
            place = pair.file, pair.line, pair.unit
            new.append(StoredPair(first_id + len(new), pair.source, pair.target, IMPORTED, *place, count))
        elif count > same.times:
            examples.set_times(db, same.id, count)
    # Links that a user has mended are an edit, which no import takes away.
    return new, sorted(superseded.difference(examples.mended(db))) if superseded else []
