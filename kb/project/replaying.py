"""Making in a base the edits that its project's text files have gained or lost."""

import contextlib
import itertools
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..api import edit_files as kinds
from ..api.classes import add_members, remove_class
from ..api.edit_files import Kind, Line
from ..api.editing import remove_pairs, store_as_learned, store_template
from ..api.examples import set_links
from ..api.glossary import store_term
from ..api.importing import add_senses
from ..api.linking import set_link_rule
from ..errors import InputError
from ..files import nearby_name
from ..formats.records import Corpus, Pair
from ..formats.shared_lines import Record, as_line
from ..knowledge_base import KnowledgeBase
from ..message import own_placeholders
from ..store import classes, conventions, edits, examples, shared_edits, snapshots, template_files, templates
from ..store.edits import Journal
from ..store.examples import StoredPair
from ..store.templates import LEARNED, REFINED, STARTER, TAUGHT, WRITTEN
from ..templates.reading import parse_template

_EDIT_KINDS = {
    kinds.CORRECTIONS.name: "correction",
    kinds.LINKS.name: "mend links",
    kinds.CLASSES.name: "add to class",
    kinds.PATTERNS.name: "add pattern",
    kinds.GLOSSARY.name: "add term",
    kinds.TEMPLATES.name: "add template",
    kinds.TEMPLATE_FILES.name: "load templates",
    kinds.LINK_RULES.name: "rule on a link",
    kinds.PLACEHOLDERS.name: "add placeholder",
}


class Pending(NamedTuple):
    """How a file differs from what the base last saw of it."""

    kind: Kind
    lines: dict[str, Line]
    added: list[Line]
    removed: list[Record]
    """As the base has them. A record that has changed is removed and added."""


class Replaying(KnowledgeBase):
    """Its methods work inside the caller's transaction."""

    @property
    def _folder(self) -> Path:
        return self.path.with_suffix("")

    def _pending(self, kind: Kind, lines: dict[str, Line]) -> Pending:
        agreed = shared_edits.read(self._db, kind.name)
        written = {key: as_line(line.record) for key, line in lines.items()}
        changed = {key for key in agreed.keys() | lines.keys() if agreed.get(key, ("", ""))[1] != written.get(key, "")}
        removed = [json.loads(agreed[key][0])[1] for key in sorted(changed) if agreed.get(key, ("",))[0]]
        return Pending(kind, lines, [line for key, line in lines.items() if key in changed], removed)

    def _agree(self, pending: Pending) -> None:
        db, (kind, lines, _, _) = self._db, pending
        before, now = shared_edits.read(db, kind.name), kinds.in_base(db, kind)
        agreed = {
            key: (as_line(now[key]) if key in now else "", as_line(lines[key].record) if key in lines else "")
            for key in before.keys() | now.keys() | lines.keys()
        }
        shared_edits.save(db, kind.name, {key: both for key, both in agreed.items() if both != before.get(key)})

    @contextlib.contextmanager
    def _at(self, kind: Kind, line: Line) -> Iterator[Record]:
        """Name the line in whatever goes wrong with its record."""
        try:
            yield line.record
        except InputError as error:
            problem = f"{error.problem.rstrip('.')}. Mend the line, or delete it"
            raise InputError(problem, nearby_name(self._folder / kind.name), line.number) from None

    def _pair_of(self, kind: Kind, line: Line) -> Pair:
        with self._at(kind, line) as record:
            corpus, told = Corpus(), {name: record.get(name) for name in ("context", "plural", "date")}
            corpus.add(
                record["source"],
                record["target"],
                f"{self._folder.parent.name}/{self._folder.name}/{kind.name}",
                line.number,
                **told,
            )
            if corpus.skipped:
                raise InputError(f"This cannot be learned: {corpus.skipped[0].reason}")
            return corpus.pairs[0]

    def _replay_words(self, senses: Pending, texts: Pending) -> None:
        from ..learn.monolingual import add_starter_templates, learn_text

        db = self._db
        db.many(
            "DELETE FROM dictionary WHERE source = ? AND target = ?",
            [(r["source"], r["target"]) for r in senses.removed],
        )
        add_senses(self, [(line.record["source"], line.record["target"]) for line in senses.added])
        if texts.removed:
            db.run("DELETE FROM texts")
            db.run("DELETE FROM associations")
        for side in ("source", "target"):
            wanted = texts.lines.values() if texts.removed else texts.added
            if lines := [
                line.record["text"] for line in wanted if line.record["side"] == side and line.record["text"].strip()
            ]:
                learn_text(
                    db, side, lines, self._analyser(side).language, self._progress, self._folder / texts.kind.name
                )
        if texts.removed:
            self._learner().learn_afresh([])
        if texts.added:
            snapshots.take(db)
        if texts.added or senses.added:
            add_starter_templates(db, self._source, self._target)

    def _take_back(self, pending: Sequence[Pending]) -> None:
        for kind, _, _, removed in pending:
            if removed:
                summary = f"{len(removed):,} from {nearby_name(self._folder / kind.name)}"
                with self._editing("remove", summary) as journal:
                    if kind is kinds.CORRECTIONS:
                        remove_pairs(self, journal, self._corrections(removed))
                    for record in () if kind is kinds.CORRECTIONS else removed:
                        self._remove(journal, kind, record)

    def _make(self, pending: Sequence[Pending]) -> None:
        """In the order in which they were first made, since the newer of two templates wins."""
        added = sorted(
            ((line.stamp, at, line) for at, each in enumerate(pending) for line in each.added),
            key=lambda each: each[:2],
        )
        for (_, at), group in itertools.groupby(added, lambda each: each[:2]):
            kind, lines = pending[at].kind, [line for _, _, line in group]
            with self._editing(*_told(kind, lines)) as journal:
                if re.match(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d", lines[0].stamp):
                    self._db.run("UPDATE edits SET made_at = ? WHERE id = ?", [lines[0].stamp[:19] + "Z", journal.id])
                for line in lines:
                    with self._at(kind, line) as record:
                        self._add(journal, kind, record)

    def _corrections(self, records: Sequence[Record]) -> list[StoredPair]:
        wanted = {(each["source"], each["target"], each.get("context"), each.get("plural")) for each in records}
        return [pair for pair in examples.taught(self._db) if (*pair[1:3], pair.context, pair.plural) in wanted]

    def _add(self, journal: Journal, kind: Kind, record: Record) -> None:
        db = self._db
        if kind is kinds.PLACEHOLDERS and record["pattern"] not in conventions.own_patterns(db):
            own_placeholders.check(record["pattern"])
            journal.insert("placeholder_patterns", pattern=record["pattern"])
        elif kind is kinds.CORRECTIONS:
            self._add_lesson(journal, record)
        elif kind is kinds.LINKS:
            if not re.fullmatch(r"(?:\d{1,4}-\d{1,4}(?: |$))*", record["links"]):
                raise InputError('Links are pairs of positions, such as "0-1 1-0"')
            links = [(int(word), int(unit)) for word, unit in re.findall(r"(\d+)-(\d+)", record["links"])]
            for pair in self._with_texts(record):
                set_links(self, journal, pair.id, links)
                journal.update("sentence_pairs", pair.id, mended=1)
        elif kind is kinds.CLASSES:
            origin = record["origin"] if record.get("origin") in ("induced", "named") else "loaded"
            class_id = classes.ids(db).get(record["class"]) or journal.insert(
                "classes", name=record["class"], origin=origin
            )
            add_members(self, journal, class_id, [record["word"]])
        elif kind is kinds.PATTERNS and (items := self._items(record)):
            told = {"frequency": record.get("frequency", 1), "examples": classes.as_json(record.get("examples", []))}
            journal.insert("induced_patterns", items=items, **told)
        elif kind is kinds.GLOSSARY:
            if not record["target"].strip():
                raise InputError("This term has no translation")
            store_term(self, journal, record["source"], record["target"])
        elif kind is kinds.TEMPLATES:
            self._add_template(journal, record)
        elif kind is kinds.LINK_RULES:
            set_link_rule(self, journal, record["word"], record["target"], record.get("required", False))
        elif kind is kinds.TEMPLATE_FILES:
            template_files.save(journal, record["file"], list(map(str, record.get("templates", ()))))

    def _remove(self, journal: Journal, kind: Kind, record: Record) -> None:
        db = self._db
        if kind is kinds.PLACEHOLDERS:
            journal.delete("placeholder_patterns", conventions.own_patterns(db)[record["pattern"]])
        elif kind is kinds.LINKS:
            for pair in self._with_texts(record):
                set_links(self, journal, pair.id, self._learner().link_one(pair).links)
                journal.update("sentence_pairs", pair.id, mended=0)
        elif kind is kinds.CLASSES:
            class_id = classes.ids(db)[record["class"]]
            journal.delete("class_members", classes.member_ids(db, class_id)[record["word"]])
            if not classes.member_ids(db, class_id):
                remove_class(self, journal, class_id, None)
        elif kind is kinds.PATTERNS:
            for (row_id,) in db.run(
                "SELECT id FROM induced_patterns WHERE items = ?", [self._items(record)]
            ).fetchall():
                journal.delete("induced_patterns", row_id)
        elif kind is kinds.GLOSSARY:
            journal.delete("glossary", db.value("SELECT id FROM glossary WHERE source = ?", [record["source"]]))
        elif kind is kinds.TEMPLATE_FILES:
            template_files.save(journal, record["file"], [])
        elif kind is kinds.LINK_RULES:
            set_link_rule(self, journal, record["word"], record["target"], None)
        elif stored := templates.find(
            db, *templates.sides(parse_template(record["template"])), record.get("origin", WRITTEN)
        ):
            if stored.origin == WRITTEN or "frequency" in record:
                journal.delete("templates", int(stored.id))
                db.count_up("removals")
            elif stored.origin != TAUGHT or templates.places(db, int(stored.id)):
                journal.update("templates", int(stored.id), disabled=0)

    def _add_lesson(self, journal: Journal, record: Record) -> None:
        """The pair is learned already. What it taught is stored as it was, not worked out again."""
        db = self._db
        pair = next((each for each in reversed(self._with_texts(record)) if _is_correction(each, record)), None)
        if not pair:
            return
        journal.added("sentence_pairs", pair.id)
        edits.set_dependencies(db, pair.id, {word: str(other) for word, other in record.get("depends", {}).items()})
        if record.get("reach") == "sentence":
            set_links(self, journal, pair.id, ())
            examples.mark_mended(db, pair.id)
        for notation, spans in record.get("templates", {}).items():
            template_id = store_template(self, journal, parse_template(notation), TAUGHT)
            is_place = (
                isinstance(spans, list)
                and [type(each) for each in spans] == [int] * 4
                and 0 <= min(spans) <= max(spans) < 10_000
            )
            templates.link_examples(db, [(template_id, pair.id, *(spans if is_place else [0] * 4))])

    def _add_template(self, journal: Journal, record: Record) -> None:
        template, origin = parse_template(record["template"]), record.get("origin", WRITTEN)
        row, frequency = templates.row_of(template, self._source), min(max(record.get("frequency", 1), 1), 10**9)
        if origin == WRITTEN:
            store_template(self, journal, template, WRITTEN, frequency)
        elif origin not in (LEARNED, REFINED, TAUGHT, STARTER):
            raise InputError(f"There is no origin {origin!r}")
        elif "frequency" in record:
            store_as_learned(self, journal, template, frequency)
            self._db.count_up("removals")
        stored = templates.find(self._db, row.source_side, row.target_side, origin)
        if record.get("disabled") and stored:
            journal.update("templates", int(stored.id), disabled=1)
        elif record.get("disabled") and origin in (LEARNED, REFINED):
            # This base may not have learned it yet.
            journal.insert("templates", **row._asdict(), origin=origin, frequency=0, disabled=1)

    def _with_texts(self, record: Record) -> list[StoredPair]:
        tidied = Corpus()
        tidied.add(record["source"], record["target"], "", 0)
        texts = [(pair.source, pair.target) for pair in tidied.pairs]
        return [
            pair
            for pair in examples.with_source(self._db, self._source.tokenize(record["source"].strip()))
            if pair[1:3] in texts
        ]

    def _items(self, record: Record) -> str | None:
        """A pattern as the base stores it. None if one of its classes has gone."""
        known = classes.ids(self._db)
        items = [known.get(str(item[0])) if isinstance(item, list) and item else str(item) for item in record["items"]]
        return None if None in items else classes.as_json(items)


def _is_correction(pair: StoredPair, record: Record) -> bool:
    return (pair.origin, pair.context, pair.plural) == (TAUGHT, record.get("context") or None, record.get("plural"))


def _told(kind: Kind, lines: Sequence[Line]) -> tuple[str, str]:
    """An edit's kind and summary, for the history."""
    record = lines[0].record
    summary = " → ".join(str(record[name]) for name in kind.required) + f", and {len(lines) - 1:,} more" * (
        len(lines) > 1
    )
    return "disable template" if record.get("disabled") else _EDIT_KINDS[kind.name], summary
