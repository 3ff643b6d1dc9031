"""The stored templates, and the examples behind them."""

import functools
import json
import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from ..analysis.lang import Language
from ..analysis.sentence import Sentence
from ..templates.printing import format_source, format_target
from ..templates.reading import parse_template
from ..templates.template import LEMMA, WORD, Template
from .database import Database

LEARNED, REFINED, TAUGHT, WRITTEN = "learned", "refined", "taught", "written"
STARTER = "starter"
MOST_EXAMPLES = 24
"""A template points to this many of its examples at most."""
_MOST_FOR_AN_ANCHOR = 1000

Place = tuple[int, int, int, int, int]
"""An example's id, a span of its source, and a span of its target's units."""
_UNCOUNTED = f"origin = '{LEARNED}' AND NOT compiled"


class TemplateRow(NamedTuple):
    """The columns that follow from a template alone."""

    source_side: str
    target_side: str
    kind: str
    head: str
    anchor: str


class StoredTemplate(NamedTuple):
    """A template of the base. One that is derived from an example on demand has a name for its id."""

    id: int | str
    notation: str
    origin: str
    frequency: int
    disabled: bool = False
    edit_id: int | None = None

    @property
    def template(self) -> Template:
        return _parsed(self.notation)


_parsed = functools.lru_cache(1 << 16)(parse_template)
_READ = "SELECT id, source_side || ' -> ' || target_side, origin, frequency, disabled, edit_id FROM templates"


def sides(template: Template) -> tuple[str, str]:
    targets = [format_target(target, template.selects_word) for target in template.targets]
    return format_source(template), " | ".join(targets)


def row_of(template: Template, language: Language, spelled: tuple[str, str] | None = None) -> TemplateRow:
    """`spelled` saves printing its `sides` again."""
    kind = "word" if template.selects_word else "structure"
    return TemplateRow(*(spelled or sides(template)), kind, template.index, _anchor(template, language))


@functools.lru_cache(1 << 16)
def _anchor_words(text: str, language: Language) -> list[str]:
    # Without spaces the same text may be cut into other words, but not into other characters.
    return language.units(language.tokenize(text)).plain_words()


def _anchor(template: Template, language: Language) -> str:
    """The two longest words that the template needs, as long words tend to be rare."""
    conditions = [each for piece in template.pieces if not piece.optional for each in piece.conditions]
    texts = [value for kind, value in conditions if kind in (WORD, LEMMA)]
    if template.selects_word:
        texts.append(template.index)
    for neighbour in template.context:
        # A neighbour in another script is tested by its translation.
        texts += [value for kind, value in neighbour.conditions if kind in (WORD, LEMMA) and value.isascii()]
    words = {word for text in texts for word in _anchor_words(text, language)}
    return " ".join(sorted(sorted(words, key=lambda word: (-len(word), word))[:2]))


def anchors_in(sentence: Sentence, language: Language) -> list[str]:
    """Every anchor that a template matching the sentence could have."""
    found = {*language.units(sentence).plain_words(), *sentence.lemmas}
    tagged = zip(sentence.forms, sentence.tags, strict=True)
    # A word that was mistaken for a name still has its ending.
    found.update([language.lemmatize(form, "NNS") for form, tag in tagged if tag == "NNP"])
    if not language.spaced:
        found.update("".join(sentence.lemmas))
    words = sorted(found)
    return [
        "",
        *words,
        *[f"{word} {later}" for rank, word in enumerate(words) for later in words[rank + 1 :]],
    ]


def anchors(db: Database, origin: str) -> set[str]:
    rows = db.run("SELECT DISTINCT anchor FROM templates WHERE origin = ? AND NOT compiled", [origin])
    return {row[0] for row in rows}


def anchored(db: Database, origin: str, anchor: str) -> list[StoredTemplate]:
    limit = _MOST_FOR_AN_ANCHOR if origin == LEARNED else -1
    test = "origin = ? AND anchor = ? AND NOT compiled AND NOT disabled AND frequency > 0"
    return select(db, f"WHERE {test} ORDER BY +frequency DESC, id LIMIT ?", [origin, anchor, limit])


def of_word(db: Database, lemma: str) -> list[StoredTemplate]:
    """A word's learned translations that are in use, the commonest first."""
    test = f"kind = 'word' AND head = ? AND +origin = '{LEARNED}' AND NOT disabled AND frequency > 0"
    return select(db, f"""WHERE {test} AND target_side != '""' ORDER BY +frequency DESC, id""", [lemma])


def disabled(db: Database) -> list[StoredTemplate]:
    return select(db, "WHERE disabled ORDER BY id")


def written(db: Database) -> list[StoredTemplate]:
    """Those that a user wrote, and that are in use."""
    return select(db, f"WHERE origin = '{WRITTEN}' AND NOT compiled AND NOT disabled ORDER BY +id")


def given(db: Database, notation: str) -> list[StoredTemplate]:
    """The rows that a user wrote or loaded in this spelling. Quoted text may hold an arrow, so each is tried."""
    test = f"source_side = ? AND target_side = ? AND (+origin = '{WRITTEN}' OR +edit_id AND +origin != '{TAUGHT}')"
    cuts = [(notation[: arrow.start()], notation[arrow.end() :]) for arrow in re.finditer(" -> ", notation)]
    return [stored for both in cuts for stored in select(db, f"WHERE {test}", both)]


def withdrawn(db: Database) -> list[StoredTemplate]:
    """The disabled templates, and the written ones that an edit has removed and none has brought back."""
    rows = db.run(
        "SELECT row_id, source || ' -> ' || target FROM ("
        "  SELECT id, row_id, json_extract(old_values, '$.source_side') AS source,"
        "    json_extract(old_values, '$.target_side') AS target FROM edit_changes"
        "  WHERE table_name = 'templates' AND removed AND json_extract(old_values, '$.origin') = ?1"
        ") AS old WHERE NOT EXISTS ("
        "  SELECT 1 FROM templates WHERE source_side = source AND target_side = target AND origin = ?1"
        ") ORDER BY id DESC LIMIT ?2",
        [WRITTEN, _MOST_FOR_AN_ANCHOR],
    )
    return disabled(db) + [StoredTemplate(row_id, notation, WRITTEN, 1, True) for row_id, notation in rows]


def get(db: Database, template_id: int) -> StoredTemplate | None:
    return next(iter(select(db, "WHERE id = ?", [template_id])), None)


def find(db: Database, source_side: str, target_side: str, origin: str) -> StoredTemplate | None:
    clause = "WHERE source_side = ? AND target_side = ? AND origin = ?"
    return next(iter(select(db, clause, [source_side, target_side, origin])), None)


def holds(db: Database, template: Template, frequency: int) -> bool:
    """Whether a template is in use with this frequency, whatever its origin."""
    test = "source_side = ? AND target_side = ? AND +frequency = ? AND NOT disabled"
    return bool(select(db, f"WHERE {test}", [*sides(template), frequency]))


def reserve(db: Database, row: TemplateRow) -> int:
    """The id of a learned template. One that is not stored gets a row of frequency 0."""
    return db.value(
        "INSERT INTO templates (source_side, target_side, kind, head, anchor, origin, frequency) "
        f"VALUES (?, ?, ?, ?, ?, '{LEARNED}', 0) ON CONFLICT DO UPDATE SET frequency = frequency RETURNING id",
        row,
    )


def with_source(db: Database, source_side: str) -> list[StoredTemplate]:
    return select(db, "WHERE source_side = ? ORDER BY +frequency DESC, id", [source_side])


def refining(db: Database, template_id: int) -> list[StoredTemplate]:
    return select(db, "WHERE refines = ? ORDER BY +frequency DESC, id", [template_id])


def add_starters(db: Database, rows: Iterable[TemplateRow]) -> None:
    db.many(
        "INSERT INTO templates (source_side, target_side, kind, head, anchor, origin, frequency) "
        f"VALUES (?, ?, ?, ?, ?, '{STARTER}', 1)",
        rows,
    )


def link_examples(db: Database, links: Iterable[tuple[int, ...]]) -> None:
    db.many("INSERT OR IGNORE INTO template_examples VALUES (?, ?, ?, ?, ?, ?)", links)


def unlink_examples(db: Database, example_ids: Collection[int]) -> None:
    """Let no row that is counted from the examples point to some of them."""
    drop_unlearned(db, _unlinked(db, example_ids, f"origin != '{TAUGHT}' AND NOT ({_UNCOUNTED})"))


def lessen_uncounted(db: Database, example_ids: Collection[int]) -> None:
    """Take some examples that are to go from the rows of an outdated base, which the table does not count."""
    ids = _unlinked(db, example_ids, _UNCOUNTED)
    _count_by(db, ids, -1)
    drop_unlearned(db, ids)


def recount_uncounted(db: Database, example_id: int, links: Collection[tuple[int, int]], change: int) -> None:
    """Count an example in or out of an outdated base's rows, where its links still couple their two spans."""
    places = db.run(
        "SELECT template_id, source_start, source_end, target_start, target_end FROM template_examples "
        f"WHERE example_id = ? AND (SELECT {_UNCOUNTED} FROM templates WHERE id = template_id)",
        [example_id],
    ).fetchall()
    for template_id, start, end, low, high in places:
        units = [unit for word, unit in links if start <= word < end]
        if units and (min(units), max(units) + 1) == (low, high):
            _count_by(db, [template_id], change)


def _unlinked(db: Database, example_ids: Collection[int], test: str) -> list[int]:
    """Part some examples from the templates that pass a test. Returns a template's id for each link."""
    linked = db.run(
        "DELETE FROM template_examples WHERE example_id IN (SELECT value FROM json_each(?)) "
        f"AND (SELECT {test} FROM templates WHERE id = template_id) RETURNING template_id",
        [json.dumps(list(example_ids))],
    ).fetchall()
    return [each for (each,) in linked]


def _count_by(db: Database, ids: Sequence[int], change: int) -> None:
    db.many("UPDATE templates SET frequency = max(0, frequency + ?) WHERE id = ?", [(change, each) for each in ids])


def reset_learned(db: Database) -> None:
    """Before relearning. The rows stay, so a template that is learned again keeps its id. Loaded ones stay whole."""
    db.run(
        f"DELETE FROM template_examples WHERE template_id NOT IN (SELECT id FROM templates WHERE origin = '{TAUGHT}')"
    )
    db.run(f"UPDATE templates SET frequency = 0, variant_of = NULL WHERE origin = '{LEARNED}' AND edit_id IS NULL")


def drop_unlearned(db: Database, among: Sequence[int] | None = None) -> None:
    """Delete the templates that no example bears out any more, unless a user has touched them."""
    test, values = ("1", []) if among is None else ("id IN (SELECT value FROM json_each(?))", [json.dumps(among)])
    db.run(
        f"DELETE FROM templates WHERE {test} AND +origin IN ('{LEARNED}', '{REFINED}') AND frequency = 0 "
        "AND NOT disabled AND id NOT IN (SELECT row_id FROM edit_changes WHERE table_name = 'templates')",
        values,
    )


def places(db: Database, template_id: int, limit: int = MOST_EXAMPLES) -> list[Place]:
    return db.run(
        "SELECT example_id, source_start, source_end, target_start, target_end FROM template_examples "
        "WHERE template_id = ? LIMIT ?",
        [template_id, limit],
    ).fetchall()


def counts(db: Database) -> dict[str, int]:
    return dict(db.run("SELECT origin, count(*) FROM templates GROUP BY origin"))


def select(db: Database, clause: str, values: Sequence[Any] = ()) -> list[StoredTemplate]:
    """The templates that a clause such as `WHERE disabled` picks."""
    rows = db.run(f"{_READ} {clause}", values)
    return [StoredTemplate._make((*row[:4], bool(row[4]), row[5])) for row in rows]
