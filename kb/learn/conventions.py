"""Counts how pairs are written. No links are needed, so the counts can be made again from the texts alone."""

from collections import Counter
from collections.abc import Iterable

from ..analysis.lang import Language, language_for
from ..analysis.lang.cldr import locale_data
from ..analysis.sentence import Sentence
from ..store import conventions, examples
from ..store.conventions import Observation
from ..store.database import Database
from ..translate.text import casing, direction, elision, endings, gaps, numbers, quotes, stops

_LONGEST = 400
"""Units. A longer text is passed over, as some of the counting takes more than linear time."""


def observe(pairs: Iterable[tuple[Sentence, Sentence]], source: Language, target: Language) -> Counter[Observation]:
    """Each pair is a source and the units of its translation."""
    counts: Counter[Observation] = Counter()
    locale, is_right_to_left = locale_data(source.code), locale_data(target.code).is_right_to_left
    for words, units in pairs:
        # A string that was left as it is shows how the source's language is written.
        if not (0 < len(words) <= _LONGEST and 0 < len(units) <= _LONGEST) or words.text == units.text:
            continue
        counts.update(quotes.observe(words, units))
        counts.update(gaps.observe(words, units, source))
        counts.update(direction.observe(units, is_right_to_left))
        counts.update(endings.observe(words, units))
        counts.update(casing.observe(words, units, target))
        counts.update(numbers.observe(words, units, source, locale))
        counts.update(stops.observe(words, units, source, target))
        if target.spaced and target.splits_joined_words:
            counts.update(elision.observe(units))
    return counts


def of_texts(pairs: Iterable[tuple[str, str]], source: Language, target: Language) -> Counter[Observation]:
    return observe(((source.tokenize(one), target.cut(other)) for one, other in pairs), source, target)


def recount(db: Database, source: Language, target: Language) -> None:
    """Read the stored pairs by today's rules for tokens: count their conventions, and renew the keys that find them."""
    rows = db.run("SELECT id, source, target, source_key FROM sentence_pairs").fetchall()
    conventions.clear(db)
    conventions.add(db, of_texts(((one, other) for _, one, other, _ in rows), source, target))
    keys = ((examples.source_key(source.tokenize(text)), row, old) for row, text, _, old in rows)
    db.many(
        "UPDATE sentence_pairs SET source_key = ? WHERE id = ?", [(key, row) for key, row, old in keys if key != old]
    )


def finish_migration(db: Database) -> None:
    with db.migrating():
        recount(db, language_for(db.setting("source") or "und"), language_for(db.setting("target") or "und"))
        db.run("DELETE FROM settings WHERE name = 'uncounted'")
