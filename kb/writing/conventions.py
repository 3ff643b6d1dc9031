"""Counts how pairs are written. No links are needed, so the counts can be made again from the texts alone."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ..analysis.lang import Language, language_for
from ..analysis.lang.cldr import locale_data
from ..analysis.sentence import Sentence
from ..store import conventions, examples
from ..store.conventions import BACKGROUND, Observation
from ..store.database import Database
from ..store.examples import StoredPair
from . import casing, direction, elision, endings, gaps, numbers, quotes, stops

_LONGEST = 400
"""A text with more units than this is passed over, as some of the counting takes more than linear time."""


def observe(pairs: Iterable[StoredPair], source: Language, target: Language) -> Counter[Observation]:
    own: Counter[Observation] = Counter()
    background: Counter[Observation] = Counter()
    for pair in pairs:
        # A string that was left as it is shows how the source's language is written.
        if pair.source != pair.target:
            seen = _observations(source.tokenize(pair.source), target.cut(pair.target), source, target)
            (background if pair.background else own).update(seen)
    own.update({seen._replace(topic=seen.topic + BACKGROUND): count for seen, count in background.items()})
    return own


def _observations(words: Sentence, units: Sentence, source: Language, target: Language) -> Iterator[Observation]:
    if not (0 < len(words) <= _LONGEST and 0 < len(units) <= _LONGEST):
        return
    yield from quotes.observe(words, units)
    yield from gaps.observe(words, units, source)
    yield from direction.observe(units, locale_data(target.code).is_right_to_left)
    yield from endings.observe(words, units)
    yield from casing.observe(words, units, target)
    yield from numbers.observe(words, units, source, locale_data(source.code))
    yield from stops.observe(words, units, source, target)
    if target.spaced and target.splits_joined_words:
        yield from elision.observe(units)


def recount(db: Database, source: Language, target: Language) -> None:
    """Read the stored pairs by today's rules for tokens: count their conventions, and renew the keys that find them."""
    pairs = list(examples.pairs(db))
    conventions.clear(db)
    conventions.add(db, observe(pairs, source, target))
    keys = [(examples.source_key(source.tokenize(pair.source)), pair.id) for pair in pairs]
    db.many("UPDATE sentence_pairs SET source_key = ?1 WHERE id = ?2 AND source_key != ?1", keys)


def finish_migration(db: Database) -> None:
    with db.migrating():
        recount(db, language_for(db.setting("source") or "und"), language_for(db.setting("target") or "und"))
        db.run("DELETE FROM settings WHERE name = 'uncounted'")
