"""Semantic classes: loading, inducing and reviewing them, and making templates of their patterns."""

import itertools
import re
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.lang import language_for
from ..analysis.sentence import NO_CONSTITUENT
from ..errors import InputError
from ..files import FilePath, display_name, read_lines
from ..formats.language_tags import DEFAULT_SOURCE, DEFAULT_TARGET
from ..formats.records import ReadOptions
from ..store import classes
from ..store.classes import SemanticClass
from ..store.edits import Journal
from ..store.templates import WRITTEN, StoredTemplate
from ..templates.template import CLASS, WORD, Condition, Output, Piece, Slot, Target, Template
from .base import Base
from .editing import refining, store_template, switch_template
from .queries import all_templates, find_template

if TYPE_CHECKING:
    from ..learn.induction.inducer import Pattern

_REFERENCE = re.compile(r"<([^<>]+)>")


class InducedPattern(NamedTuple):
    """A phrase such as `我 想 预订 <quantity> 个 <room-type>`, with sentences that hold it."""

    id: int
    text: str
    frequency: int
    examples: list[str]


class Classes(Base):
    def classes(self, *, defaults: bool = False) -> list[SemanticClass]:
        """The base's own classes; with `defaults`, also those that ship for its source language."""
        from ..analysis.lexicon.classes import default_classes

        with self._reading() as db:
            shipped: dict[str, list[str]] = {}
            for word, names in default_classes(self._source.code).items() if defaults else ():
                for name in names:
                    shipped.setdefault(name, []).append(word)
            return classes.read(db) + [SemanticClass(name, tuple(shipped[name]), "default") for name in sorted(shipped)]

    def load_classes(self, file: FilePath, *, options: ReadOptions | None = None) -> int:
        """Add rows of a word and its class, whole or not at all, and refine conflicts by them."""
        from ..formats.terms import read_classes

        options = options or ReadOptions()
        rows = read_classes(file, options, self._progress.notice)
        members: dict[str, list[str]] = {}
        for word, name in rows:
            members.setdefault(name, []).append(word)
        summary = f"{len(rows)} words from {display_name(file)}"
        with self._editing("load classes", summary, (options.source, options.target)) as journal, refining(self):
            known = classes.ids(self._db)
            for name, words in members.items():
                class_id = known.get(name) or journal.insert("classes", name=name, origin="loaded")
                add_members(self, journal, class_id, words)
        return len(rows)

    def induce_classes(
        self, file: FilePath, *, language: str | None = None, options: ReadOptions | None = None
    ) -> list[SemanticClass]:
        """Find classes and patterns in text, by Hu's method. A new base translates from the text's language."""
        from ..learn.induction.inducer import induce

        options, name = options or ReadOptions(), display_name(file)
        source, target = self._languages()
        spoken = language_for(language or source or options.source or DEFAULT_SOURCE)
        lines = [line.strip() for line in read_lines(file, options.encoding) if line.strip()]
        if not lines:
            raise InputError("holds no text. Give a sentence a line.", name)
        induced = induce([spoken.tokenize(line) for line in lines], spoken, progress=self._progress)
        other = options.target or (DEFAULT_TARGET if spoken.code == DEFAULT_SOURCE else DEFAULT_SOURCE)
        languages = (source, target) if source else (spoken.code, other)
        summary = f"{len(induced.classes)} from {name}"
        with self._editing("induce classes", summary, languages) as journal, refining(self):
            ids = {each.name: self._store_induced_class(journal, each.members) for each in induced.classes}
            self._store_patterns(journal, induced.patterns, ids)
            names = {label for label, class_id in classes.ids(self._db).items() if class_id in ids.values()}
            return [each for each in classes.read(self._db) if each.name in names]

    def name_class(self, name: str, new_name: str) -> None:
        """Rename a class, in templates too. If another class has that name, the two are merged."""
        new_name = _checked_name(new_name)
        with self._editing("name class", f"{name} → {new_name}") as journal, refining(self):
            class_id, other = self._class_id(name), classes.ids(self._db).get(new_name)
            if other in (None, class_id):
                journal.update("classes", class_id, name=new_name, origin="named")
            else:
                add_members(self, journal, other, list(classes.member_ids(self._db, class_id)))
                remove_class(self, journal, class_id, other)
            self._rename_in_templates(journal, name, new_name)

    def add_to_class(self, name: str, words: Collection[str]) -> None:
        """Put words in a class: one of the base's own, one that ships with Calque, or a new one."""
        name, members = _checked_name(name), [" ".join(word.split()) for word in words if word.strip()]
        if not members:
            raise InputError(f"There is no word to add to {name}. Give at least one.")
        with self._editing("add to class", f"{', '.join(members)} to {name}") as journal, refining(self):
            known = {label.lower(): class_id for label, class_id in classes.ids(self._db).items()}
            class_id = known.get(name.lower()) or journal.insert("classes", name=name, origin="loaded")
            add_members(self, journal, class_id, members)

    def prune_class(self, name: str, words: Collection[str]) -> None:
        """Take words out of a class."""
        with self._editing("prune class", f"{', '.join(words)} from {name}") as journal, refining(self):
            members = classes.member_ids(self._db, self._class_id(name))
            for word in dict.fromkeys(words):
                if word not in members:
                    raise InputError(f"{word!r} is not in the class {name}. `calque classes list` shows its members.")
                journal.delete("class_members", members[word])

    def reject_class(self, name: str) -> None:
        """Remove a class, and the patterns that hold it."""
        with self._editing("reject class", name) as journal, refining(self):
            remove_class(self, journal, self._class_id(name), None)

    def patterns(self) -> list[InducedPattern]:
        """The induced patterns, the most useful first."""
        with self._reading() as db:
            names = {class_id: f"<{name}>" for name, class_id in classes.ids(db).items()}
            return [
                InducedPattern(
                    number,
                    " ".join(names.get(item, "<?>") if isinstance(item, int) else item for item in items),
                    frequency,
                    examples,
                )
                for number, items, frequency, examples in classes.patterns(db)
            ]

    def add_pattern_template(self, pattern_id: int, translation: str) -> StoredTemplate:
        """Make a template of a pattern. In `translation`, `<name>` or `<2>` stands for a class of the pattern."""
        with self._editing("add template", f"pattern {pattern_id} → {translation}") as journal:
            pattern = next((each for each in classes.patterns(self._db) if each.id == pattern_id), None)
            if pattern is None:
                raise InputError(f"{self.path} has no pattern {pattern_id}. `calque classes patterns` gives ids.")
            names = {class_id: name for name, class_id in classes.ids(self._db).items()}
            conditions = [
                Condition(CLASS, names[item]) if isinstance(item, int) else Condition(WORD, item)
                for item in pattern.items
            ]
            pieces = tuple(Piece((condition,)) for condition in conditions)
            template = Template(NO_CONSTITUENT, pieces, (Target(_output(translation, conditions)),))
            return find_template(self, store_template(self, journal, template, WRITTEN))

    def _store_induced_class(self, journal: Journal, members: tuple[str, ...]) -> int:
        """The id of the class with just these members. A new one gets the first free name of SC1, SC2…"""
        ids = classes.ids(self._db)
        if same := next((each for each in classes.read(self._db) if each.members == members), None):
            return ids[same.name]
        names = (f"SC{number}" for number in itertools.count(1))
        class_id = journal.insert("classes", name=next(name for name in names if name not in ids), origin="induced")
        add_members(self, journal, class_id, members)
        return class_id

    def _store_patterns(self, journal: Journal, patterns: Iterable["Pattern"], class_ids: dict[str, int]) -> None:
        stored = {tuple(pattern.items) for pattern in classes.patterns(self._db)}
        for pattern in patterns:
            items = [part if isinstance(part, str) else class_ids[part.name] for part in pattern.parts]
            if tuple(items) not in stored:
                text, examples = classes.as_json(items), classes.as_json(pattern.examples)
                journal.insert("induced_patterns", items=text, frequency=pattern.frequency, examples=examples)

    def _class_id(self, name: str) -> int:
        if (class_id := classes.ids(self._db).get(name)) is None:
            raise InputError(f"{self.path} has no class {name!r}. `calque classes list` shows them.")
        return class_id

    def _rename_in_templates(self, journal: Journal, name: str, new_name: str) -> None:
        for stored in all_templates(self, f"{CLASS}=", origin=WRITTEN):
            renamed = stored.template.with_condition(Condition(CLASS, name), Condition(CLASS, new_name))
            if renamed != stored.template and not stored.disabled:
                switch_template(self, journal, stored, disabled=True)
                store_template(self, journal, renamed, WRITTEN, stored.frequency)


def _checked_name(name: str) -> str:
    name = name.strip()
    if not name or re.search(r"[<>\n\t]", name):
        raise InputError(f"{name!r} cannot name a class. Use a word such as room-type.")
    return name


def _output(translation: str, conditions: Sequence[Condition]) -> tuple[Output, ...]:
    """A name that the pattern holds twice takes its slots in order."""
    slots = [(number, condition.value) for number, condition in enumerate(conditions, 1) if condition.kind == CLASS]
    output: list[Output] = []
    for place, part in enumerate(_REFERENCE.split(translation)):
        if place % 2 == 0:
            output += [part.strip()] if part.strip() else []
            continue
        fitting = [number for rank, (number, name) in enumerate(slots, 1) if part.strip() in (name, str(rank))]
        if not fitting:
            choices = " ".join(f"<{name}>" for _, name in slots)
            raise InputError(f"The pattern has no class <{part}>. It has {choices}.")
        output.append(next((Slot(number) for number in fitting if Slot(number) not in output), Slot(fitting[0])))
    if not output:
        raise InputError("The translation is empty. Type it, with <name> for each class.")
    return tuple(output)


def add_members(base: Base, journal: Journal, class_id: int, words: Sequence[str]) -> None:
    members = classes.member_ids(base._db, class_id)
    for word in dict.fromkeys(words):
        if word not in members:
            journal.insert("class_members", class_id=class_id, word=word)


def remove_class(base: Base, journal: Journal, class_id: int, heir: int | None) -> None:
    """The patterns that hold the class take the class `heir` in its place, or without one are removed too."""
    for pattern in classes.patterns(base._db):
        if class_id in pattern.items and heir is None:
            journal.delete("induced_patterns", pattern.id)
        elif class_id in pattern.items:
            items = [heir if item == class_id else item for item in pattern.items]
            journal.update("induced_patterns", pattern.id, items=classes.as_json(items))
    for member_id in classes.member_ids(base._db, class_id).values():
        journal.delete("class_members", member_id)
    journal.delete("classes", class_id)
