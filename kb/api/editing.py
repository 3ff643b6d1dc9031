"""Changing templates, and taking edits back."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.example import Example
from ..analysis.parse.trust import NO_PARSER
from ..errors import InputError
from ..formats.records import ReadOptions
from ..grammar.derivation import Derivation
from ..grammar.rules.from_example import Origin
from ..store import classes, edits, examples, snapshots, templates
from ..store.edits import Edit, Journal
from ..store.examples import StoredPair
from ..store.templates import LEARNED, REFINED, TAUGHT, WRITTEN, StoredTemplate
from ..templates.reading import parse_template
from ..templates.template import Template
from .base import Base
from .placeholders import rereading
from .queries import TemplateId, find_template

if TYPE_CHECKING:
    from ..grammar.rules.mistakes import Mistake

_MOST_WARNINGS = 20


class Difference(NamedTuple):
    """How the templates alone translate a stored sentence now, and how they would."""

    source: str
    before: str
    after: str


class Editing(Base):
    def add_template(self, notation: str, *, options: ReadOptions | None = None) -> StoredTemplate:
        """Write a template. It outranks whatever was learned. `options` name a new base's languages."""
        template, options = parse_template(notation), options or ReadOptions()
        with self._editing("add template", notation.strip(), (options.source, options.target)) as journal:
            return self._write_template(journal, template)

    def grammar_mistakes(self) -> list["Mistake"]:
        """Tags, features and classes that written templates test and nothing gives, and templates that never win."""
        return _mistakes(self)

    def _write_template(self, journal: Journal, template: Template) -> StoredTemplate:
        stored = find_template(self, store_template(self, journal, template, WRITTEN))
        warn_of_mistakes(self, {stored.id: ""})
        return stored

    def change_template(self, template_id: TemplateId, notation: str) -> StoredTemplate:
        """Disable a template and write another in its place."""
        template = parse_template(notation)
        with self._editing("change template", f"{template_id} to {notation.strip()}") as journal:
            switch_template(self, journal, find_template(self, template_id), disabled=True)
            return self._write_template(journal, template)

    def prefer_template(self, template_id: TemplateId) -> StoredTemplate:
        """Settle a conflict: make a written copy of a rival, or of a suggested refinement."""
        with self._writing():
            stored = find_template(self, template_id)
            with self._editing("prefer template", stored.notation) as journal:
                return find_template(self, store_template(self, journal, stored.template, WRITTEN))

    def disable_template(self, template_id: TemplateId) -> StoredTemplate:
        """Stop using a template, or a stored sentence. A term or a correction is removed, until that is undone."""
        return self._set_disabled(template_id, "disable template", disabled=True)

    def enable_template(self, template_id: TemplateId) -> StoredTemplate:
        """Use a disabled template again."""
        return self._set_disabled(template_id, "enable template", disabled=False)

    def still_written(self, template: TemplateId | StoredTemplate, text: str) -> list[Derivation]:
        """The steps that write a template's words where it matches a text. After disabling it, there should be none."""
        from ..grammar.rules.same_words import steps_writing
        from ..translate.jobs import Request

        with self._translating() as translator:
            stored = template if isinstance(template, StoredTemplate) else find_template(self, template)
            roots = translator.translate([text], Request(explained=True))[0].derivations
            sentences = translator.analyser.analyse([root.source for root in roots])
            return [
                step
                for root, sentence in zip(roots, sentences, strict=True)
                for step in steps_writing(stored, root, sentence, translator.rulebook)
            ]

    def history(self, *, limit: int | None = None, offset: int = 0) -> list[Edit]:
        """The edits, the newest first."""
        with self._reading() as db:
            return edits.history(db, -1 if limit is None else limit, offset)

    def undo(self) -> Edit:
        """Take the last edit back, and return it."""
        with self._writing() as db, refining(self), rereading(self):
            if not (last := edits.history(db, 1)):
                raise InputError(f"{self.path} has no edit to undo.")
            changes = []
            # Pairs that were only changed are unlearned together, as each unlearning compiles the index again.
            relinked = {
                change.row_id: example
                for change in edits.changes(db, last[0].id)
                if change.table == "sentence_pairs" and change.old_values and not change.removed
                if (example := examples.get(db, change.row_id))
            }
            if restored := dict(relinked):
                self._learner().unlearn(list(relinked.values()))
            for change in edits.to_revert(db, last[0].id):
                changes.append(change)
                if change.table == "sentence_pairs":
                    self._revert_example(change, restored)
                else:
                    edits.revert(db, change)
            if restored and any(change.table == "link_rules" for change in changes):
                self._learner().recount_links(list(relinked.values()), list(restored.values()))
            if restored:
                self._learner().learn_example(*reversed(restored.values()))
            if changed := [change.row_id for change in changes if change.table == "sentence_pairs"]:
                snapshots.refresh(db, min(changed))
            edits.forget(db, last[0].id)
            templates.drop_unlearned(db, [change.row_id for change in changes if change.table == "templates"])
            return last[0]

    def _revert_example(self, change: edits.Change, restored: dict[int, Example]) -> None:
        """`restored` gathers the examples that are back in their rows, and are yet to be learned."""
        if change.removed:
            self._learner().forget(edits.imported_again(self._db, change))
        if not restored.pop(change.row_id, None) and (example := examples.get(self._db, change.row_id)):
            self._learner().unlearn([example])
        edits.revert(self._db, change)
        if example := examples.get(self._db, change.row_id):
            restored[example.id] = example

    def _set_disabled(self, template_id: TemplateId, kind: str, disabled: bool) -> StoredTemplate:
        with self._writing():
            stored = find_template(self, template_id)
            with self._editing(kind, stored.notation) as journal:
                changed = switch_template(self, journal, stored, disabled)
            return find_template(self, changed) if changed is not None else stored._replace(disabled=True)


def store_template(base: Base, journal: Journal, template: Template, origin: str, frequency: int = 1) -> int:
    row = templates.row_of(template, base._source)
    if stored := templates.find(base._db, row.source_side, row.target_side, origin):
        # Writing it again makes it the newest of its rivals.
        newest = max(each.edit_id or 0 for each in templates.with_source(base._db, row.source_side))
        renewed = {"edit_id": journal.id} if (stored.edit_id or 0) < newest else {}
        journal.update("templates", int(stored.id), disabled=0, **renewed)
        return int(stored.id)
    return journal.insert("templates", **row._asdict(), origin=origin, frequency=frequency, edit_id=journal.id)


def store_as_learned(base: Base, journal: Journal, template: Template, frequency: int) -> None:
    from ..grammar.rules.refinements import plain_side
    from ..grammar.table.compiling import source_of

    row = templates.row_of(template, base._source)
    is_refined = template.context if template.selects_word else plain_side(row.source_side)
    origin = REFINED if is_refined else LEARNED
    if not templates.find(base._db, row.source_side, row.target_side, origin):
        values = {"origin": origin, "frequency": frequency, "compiled": source_of(template) is not None}
        journal.insert("templates", **row._asdict(), **values, edit_id=journal.id)


def switch_template(base: Base, journal: Journal, stored: StoredTemplate, disabled: bool) -> TemplateId | None:
    """Returns the template's id afterwards; a term or a correction is removed, and has none."""
    if isinstance(stored.id, int):
        journal.update("templates", stored.id, disabled=int(disabled))
        return stored.id
    if disabled == stored.disabled:
        return stored.id
    if stored.origin == "glossary":
        journal.delete("glossary", int(stored.id[1:]))
        return None
    pair = examples.pair(base._db, int(stored.id[1:])) if stored.origin == "memory" else None
    if pair and pair.origin == TAUGHT:
        remove_pairs(base, journal, [pair])
        return None
    # What is derived on demand gets a row, so that the base can remember that it is off.
    row_id = templates.reserve(base._db, templates.row_of(stored.template, base._source))
    journal.update("templates", row_id, disabled=int(disabled))
    if origin := Origin.named(stored.id):
        templates.link_examples(base._db, [(row_id, origin.example, *origin.source, *origin.target)])
    return stored.id if pair else row_id


def remove_pairs(base: Base, journal: Journal, pairs: Sequence[StoredPair]) -> None:
    """Remove pairs and unlearn them. A correction's templates are disabled, unless another taught them too."""
    db, ids = base._db, {pair.id for pair in pairs}
    for pair in pairs:
        for template_id in edits.taught_by(db, pair.id) if pair.origin == TAUGHT else ():
            if ids.issuperset(place[0] for place in templates.places(db, template_id)):
                journal.update("templates", template_id, disabled=1)
    templates.lessen_uncounted(db, ids)
    base._learner().unlearn([example for pair in pairs if (example := examples.get(db, pair.id))])
    for pair in pairs:
        journal.delete("sentence_pairs", pair.id)
    if ids:
        snapshots.refresh(db, min(ids))


@contextlib.contextmanager
def refining(base: Base) -> Iterator[None]:
    """Settle conflicts again by the classes that change meanwhile."""
    before = set(classes.read(base._db))
    yield
    if changed := before.symmetric_difference(classes.read(base._db)):
        base._progress.stage("Refining")
        base._learner().learn_classes({each.name.lower() for each in changed})


def warn_of_mistakes(base: Base, places: Mapping[TemplateId, str]) -> None:
    """`places` says where each new template was written, if in a file."""
    found = [
        f"{places.get(each.template.id, '')}{each}"
        for each in _mistakes(base)
        if each.template.id in places or (each.overruled_by and each.overruled_by.id in places)
    ]
    for warning in found[:_MOST_WARNINGS]:
        base._progress.notice(f"Warning: {warning}")
    if len(found) > _MOST_WARNINGS:
        base._progress.notice(f"There are {len(found) - _MOST_WARNINGS:,} more warnings. `calque check` lists all.")


def _mistakes(base: Base) -> list["Mistake"]:
    from ..grammar.rules.mistakes import find_mistakes
    from ..grammar.rules.rulebook import Rulebook

    with base._reading() as db:
        has_parser = (base._parser or db.setting("parser") or NO_PARSER) != NO_PARSER
        return find_mistakes(Rulebook(db, base._source, base._target), has_parser)
