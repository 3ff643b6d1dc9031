"""All that a user has given a base, as plain records. Each comes after the number of the edit that made it, or 0."""

import json
from collections.abc import Iterator
from typing import Any

from . import classes, conventions, edits, examples, lexicon, template_files, templates
from .database import Database

Records = Iterator[tuple[int, dict[str, Any]]]


def _record(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}


def placeholders(db: Database) -> Records:
    return ((0, {"pattern": pattern}) for pattern in conventions.own_patterns(db))


def senses(db: Database) -> Records:
    return ((0, {"source": source, "target": target}) for source, target in lexicon.all_senses(db))


def texts(db: Database) -> Records:
    return ((0, {"side": side, "text": text}) for side, text in db.run("SELECT side, text FROM texts ORDER BY id"))


def terms(db: Database) -> Records:
    return ((0, {"source": term.source, "target": term.target}) for term in lexicon.terms(db))


def memory(db: Database) -> Records:
    """The pairs that were imported, apart from those of a project's own files."""
    rows = db.run(
        "SELECT source, target, context, plural, date, background FROM sentence_pairs "
        f"WHERE background != {examples.PACKAGED} AND origin = 'imported' AND batch != ? ORDER BY batch, id",
        [examples.PROJECT_BATCH],
    )
    for source, target, context, plural, date, other in rows:
        yield (
            0,
            _record(source=source, target=target, context=context, plural=plural, date=date, background=bool(other)),
        )


def ignored(db: Database) -> Records:
    """The pairs of a project's own files that a user has removed."""
    rows = db.run(
        "SELECT json_extract(old_values, '$.source'), json_extract(old_values, '$.target') FROM edit_changes "
        "WHERE table_name = 'sentence_pairs' AND removed AND json_extract(old_values, '$.batch') = ?",
        [examples.PROJECT_BATCH],
    )
    return ((0, {"source": source, "target": target}) for source, target in rows)


def corrections(db: Database) -> Records:
    rows = db.run(
        "SELECT id, source, target, context, plural, mended AND links = '', depends FROM sentence_pairs "
        "WHERE origin = 'taught' ORDER BY id"
    ).fetchall()
    made_by = dict(
        db.run("SELECT row_id, edit_id FROM edit_changes WHERE table_name = 'sentence_pairs' AND old_values IS NULL")
    )
    taught: dict[int, dict[str, list[int]]] = {}
    for example_id, notation, *spans in db.run(
        "SELECT example_id, source_side || ' -> ' || target_side, source_start, source_end, target_start, target_end "
        "FROM templates CROSS JOIN template_examples ON id = template_id WHERE origin = 'taught' ORDER BY id"
    ):
        taught.setdefault(example_id, {})[notation] = spans
    for example_id, source, target, context, plural, is_alone, depends in rows:
        if not is_alone and example_id not in taught:  # format 1 may have tied none
            stored = filter(None, (templates.get(db, each) for each in edits.taught_by(db, example_id)))
            taught[example_id] = {each.notation: [0, 0, 0, 0] for each in stored if not each.disabled}
        yield (
            made_by.get(example_id, 0),
            _record(source=source, target=target, context=context, plural=plural, reach="sentence" * is_alone)
            | _record(depends=json.loads(depends or "{}"), templates=taught.get(example_id)),
        )


def mended_links(db: Database) -> Records:
    rows = db.run(
        f"SELECT source, target, links FROM sentence_pairs WHERE background != {examples.PACKAGED} AND mended "
        "AND NOT (origin = 'taught' AND links = '')"
    )
    return ((0, {"source": source, "target": target, "links": links}) for source, target, links in rows)


def members(db: Database) -> Records:
    for name, words, origin in classes.read(db):
        yield from (
            (0, {"class": name, "word": word} | _record(origin=origin * (origin != "loaded"))) for word in words
        )


def patterns(db: Database) -> Records:
    """An item in a list of its own is the name of a class."""
    names = {class_id: name for name, class_id in classes.ids(db).items()}
    for _, items, frequency, sentences in classes.patterns(db):
        named = [[names.get(item, "")] if isinstance(item, int) else item for item in items]
        yield 0, {"items": named, "frequency": frequency, "examples": sentences}


def edited_templates(db: Database) -> Records:
    """Those that were written, loaded or disabled. A correction's own go with it, unless they were disabled alone."""
    rows = db.run(
        "SELECT coalesce(edit_id, 0), source_side || ' -> ' || target_side, origin, frequency, disabled FROM templates "
        "WHERE id IN (SELECT id FROM templates WHERE disabled UNION SELECT id FROM templates WHERE edit_id IS NOT NULL "
        "  UNION SELECT id FROM templates WHERE origin = 'written' AND NOT compiled) "
        "AND (origin != 'taught' OR disabled AND id IN (SELECT template_id FROM template_examples)) ORDER BY id"
    )
    for edit, notation, origin, frequency, disabled in rows:
        is_written = origin == templates.WRITTEN
        is_counted = frequency > 1 if is_written else edit and origin != templates.TAUGHT
        told = _record(origin=origin * (not is_written), frequency=is_counted and frequency, disabled=bool(disabled))
        yield edit, {"template": notation} | told


def loaded_files(db: Database) -> Records:
    made_by = dict(
        db.run(
            "SELECT file, max(edit_id) FROM template_files AS files CROSS JOIN edit_changes "
            "ON table_name = 'template_files' AND row_id = files.id GROUP BY file"
        )
    )
    for file, notations in template_files.read(db).items():
        yield made_by.get(file, 0), {"file": file, "templates": notations}


def link_rules(db: Database) -> Records:
    for word, target, required in lexicon.link_rules(db).values():
        yield 0, {"word": word, "target": target, "required": required}
