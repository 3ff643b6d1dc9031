"""Tells the pairs of a file that are new to a base from those that it has."""

from collections import Counter
from collections.abc import Sequence

from ..analysis.lang import Language
from ..formats.records import Pair
from ..store import edits, examples
from ..store.database import Database
from ..store.examples import IMPORTED, StoredPair

Identity = tuple[str, str, str | None, str | None, str | None]


def sift(
    db: Database, pairs: Sequence[Pair], language: Language, background: bool = False
) -> tuple[list[StoredPair], list[int]]:
    """The pairs that the base lacks, and the ids of those whose unit has come with a newer translation.

    A pair that the base has is only counted, by the most times that any one import held it, and is given the
    context, plural form and date that it lacked.
    """
    distinct = _distinct(pairs)
    first_id, batch = edits.next_id(db, "sentence_pairs"), examples.last_batch(db) + 1
    new: list[StoredPair] = []
    superseded: set[int] = set()
    known: set[int] = set()
    for pair, times in distinct:
        stored = examples.with_source(db, language.tokenize(pair.source)) if first_id > 1 else []
        stored = [old for old in stored if old.source == pair.source and old.origin == IMPORTED]
        superseded.update(old.id for old in stored if old.background >= background and _replaces(pair, old))
        alike = [old for old in stored if _is_same(pair, old)]
        if same := min(alike, key=lambda old: (_identity(old) != _identity(pair), old.file != pair.file), default=None):
            known.add(same.id)
            if same.background >= background:
                examples.update(db, same, _completed(same, pair, times, background))
        else:
            blank = StoredPair(first_id + len(new), pair.source, pair.target, IMPORTED, pair.file, pair.line)
            new.append(_completed(blank._replace(batch=batch), pair, times, background))
    # Links that a user has mended are an edit, which no import takes away.
    return new, sorted(superseded.difference(known, examples.mended(db))) if superseded else []


def _distinct(pairs: Sequence[Pair]) -> list[tuple[Pair, int]]:
    """The newest of each pair's repeats, with their number. Where files disagree on a unit, each keeps its own."""
    with_unit = {(*_identity(pair), pair.verbatim) for pair in pairs if pair.unit is not None}
    translations = Counter((source, unit, plural) for source, _, unit, _, plural, _ in with_unit)
    found: dict[tuple[Identity, str | None], tuple[Pair, int]] = {}
    for pair in pairs:
        key = _identity(pair), pair.file if translations[pair.source, pair.unit, pair.plural] > 1 else None
        kept, times = found.get(key, (pair, 0))
        found[key] = pair if (pair.date or "") > (kept.date or "") else kept, times + 1
    return list(found.values())


def _identity(pair: Pair | StoredPair) -> Identity:
    return pair.source, pair.target, pair.unit, pair.context, pair.plural


def _is_same(pair: Pair, old: StoredPair) -> bool:
    """What only one of the two says is no difference, but for a unit that the stored pair lacks."""
    details = ((pair.context, old.context), (pair.plural, old.plural))
    return (
        old.target == pair.target
        and pair.unit in (None, old.unit)
        and all(own == other or own is None or other is None for own, other in details)
    )


def _replaces(pair: Pair, old: StoredPair) -> bool:
    is_older = pair.date and old.date and pair.date < old.date
    return pair.unit is not None and pair.unit == old.unit and old.plural in (None, pair.plural) and not is_older


def _completed(stored: StoredPair, pair: Pair, times: int, background: bool) -> StoredPair:
    return stored._replace(
        unit=stored.unit or pair.unit,
        times=max(stored.times, times),
        context=stored.context or pair.context,
        plural=stored.plural or pair.plural,
        date=max(stored.date or "", pair.date or "") or None,
        verbatim=pair.verbatim if pair.unit else stored.verbatim,
        background=background,
    )
