"""All of a language's files, read beside its state. This needs no base."""

import fnmatch
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..formats import units
from ..formats.guarded_file import GuardedFile
from ..formats.records import Corpus, ReadOptions
from ..formats.shared_lines import refuse_conflict
from ..formats.units import Document, Leftover, Leftovers, Unit
from .opening import open_file
from .paths import Paths, ProjectFile, folder_for, located
from .settings import Settings
from .standing import FLAGGED, PERSONS, STALE, Standing, standing_of
from .state import Fact, State


class SheetEntry(NamedTuple):
    """What a file has under one key: a text, or the forms of a plural, or the items of a list."""

    name: str
    """Its key, or where the format has none its source."""
    forms: list[Standing]
    is_excluded: bool

    @property
    def units(self) -> list[Unit]:
        return [each.unit for each in self.forms]

    def of_kind(self, *kinds: str) -> list[Standing]:
        return [each for each in self.forms if each.kind in kinds]


@dataclass(eq=False)
class Sheet:
    """One file, as it was read or as it is about to be written."""

    file: ProjectFile
    guard: GuardedFile
    content: bytes | None
    document: Document
    leftovers: Leftovers
    entries: list[SheetEntry] = field(default_factory=list)
    unused: dict[Leftover, list[Fact]] = field(default_factory=dict)
    """Each entry that the source lacks, with what is known of its texts."""
    _broken: dict[tuple[str, str, str], str | None] = field(default_factory=dict)

    @property
    def included(self) -> list[SheetEntry]:
        return [entry for entry in self.entries if not entry.is_excluded]

    def broken(self, unit: Unit) -> str | None:
        if (asked := (unit.id, unit.source, unit.target)) not in self._broken:
            self._broken[asked] = self.document.broken(unit)
        return self._broken[asked]

    def is_excluded(self, name: str) -> bool:
        """A key is excluded with all that is nested in it."""
        patterns = self.file.exclude_keys
        return any(name == each or fnmatch.fnmatchcase(f"{name}.", f"{each}.*") for each in patterns)


class Survey:
    def __init__(self, root: Path, files: Sequence[ProjectFile], options: ReadOptions, state: State) -> None:
        self.root, self.state, self._options = root, state, options
        self.sheets: list[Sheet] = []
        self.faults: list[InputError] = []
        self.unread: set[str] = set()
        """The files that have a fault."""
        for file in files:
            try:
                guard = GuardedFile(located(root, file.name).absolute())
                self.sheets.append(Sheet(file, guard, guard.original, *self._opened(file, guard.original, ())))
            except InputError as error:
                self.faults.append(error)
                self.unread.add(file.name)
        self.judge(state.facts)

    def reopen(self, sheet: Sheet, content: bytes, facts: Sequence[Fact] = ()) -> None:
        """Read a file as it will be. `judge` must follow."""
        sheet.document, sheet.leftovers = self._opened(sheet.file, content, facts)
        sheet.content = content

    def judge(self, facts: Sequence[Fact]) -> None:
        """Find every unit's standing by these facts."""
        self._facts = facts
        self._by_place: dict[tuple[str, str, str], list[Fact]] = defaultdict(list)
        for fact in facts:
            self._by_place[_place(fact.file, fact.key, fact.source)].append(fact)
        self._find_moved()
        for sheet in self.sheets:
            shown = (unit for unit in sheet.document.units if unit.state != units.LOCKED)
            sheet.entries = [
                self._entry(sheet, list(forms)) for _, forms in itertools.groupby(shown, lambda u: u.entry)
            ]
            sheet.unused = {each: list(self._left_over(sheet, each)) for each in sheet.leftovers.entries}

    @property
    def contents(self) -> dict[str, bytes | None]:
        return {sheet.file.name: sheet.content for sheet in self.sheets}

    def forms(self) -> list[Standing]:
        return [form for sheet in self.sheets for entry in sheet.entries for form in entry.forms]

    def facts(self) -> list[Fact]:
        """What the state is to hold of the files as they are."""
        forms = self.forms()
        kept = [each.fact for each in forms if each.is_recorded] + [
            each.overwritten for each in forms if each.overwritten
        ]
        kept += [
            fact._replace(unused=True) for sheet in self.sheets for known in sheet.unused.values() for fact in known
        ]
        kept += [fact for fact in self._facts if fact.file in self._unseen]
        # A paragraph whose pairing is in doubt has no unit for now, but is still a person's or a draft.
        doubtful = {(sheet.file.name, text) for sheet in self.sheets for _, text in sheet.document.doubtful}
        kept += [fact for fact in self._facts if (fact.file, fact.source) in doubtful]
        return kept + self._retired(kept)

    def corpus(self) -> Corpus:
        """The pairs that people stand behind, each with the source that it was made for."""
        corpus = Corpus()
        for sheet in self.sheets:
            for each in (each for entry in sheet.included for each in entry.forms):
                unit, fact = each.unit, each.overwritten or each.fact
                where = sheet.file.name, unit.line
                if each.kind == PERSONS and not sheet.broken(unit):
                    for at, (source, text, plural) in enumerate(sheet.document.pairs(unit)):
                        name = unit.message().unit
                        name = f"{name} #{at}" if at and name else name
                        corpus.add(source, text, *where, name, context=unit.context, plural=plural)
                elif each.kind == STALE or each.overwritten:
                    corpus.add(fact.source, fact.text, *where, context=unit.context, plural=unit.plural)
                elif fact.old_source and fact.old_text:
                    corpus.add(fact.old_source, fact.old_text, *where, context=unit.context, plural=unit.plural)
        for fact in self.facts():
            if not fact.draft and (not fact.file or (fact.unused and fact.file not in self._unseen)):
                corpus.add(fact.source, fact.text, fact.file, 0, plural=fact.plural)
        return corpus

    def renamed_from(self, entry: SheetEntry) -> list[Fact | None] | None:
        """A person's texts for a missing entry's sources, under a key that has left since the state was written."""
        for facts in self._departed.get(entry.forms[0].unit.source, ()):
            by_source = {(fact.source, fact.plural): fact for fact in facts}
            found = [by_source.get((unit.source, unit.plural)) for unit in entry.units]
            if found[0]:
                return found
        return None

    def _opened(self, file: ProjectFile, content: bytes | None, facts: Sequence[Fact]) -> tuple[Document, Leftovers]:
        for name, data in ((file.name, content), (file.source, None)):
            path = located(self.root, name) if name else None
            data = data or (path.read_bytes() if path and name == file.source else b"")
            # Some formats would take a marker for a key, or for a heading's line.
            if b"<<<<<<< " in data and b"\n>>>>>>> " in data and not _is_quoted(data):
                lines = data.decode(errors="replace").split("\n")
                refuse_conflict((line * line.startswith("<") for line in lines), str(path))
        keyless = (fact for fact in (*self.state.facts, *facts) if fact.file == file.name and not fact.key)
        pairs = tuple((fact.source, fact.text) for fact in keyless if not fact.held)
        document = open_file(self.root, file, replace(self._options, known_pairs=pairs), content)
        return document, document.find_leftovers()

    def _find_moved(self) -> None:
        """Sort out the facts whose text has left their place. They follow it to another key or file."""
        read = {sheet.file.name for sheet in self.sheets}
        named = {fact.file for fact in self._facts if fact.file} - read
        self._unseen = {name for name in named if name in self.unread or (self.root / name).is_file()}
        self._live, standing, left_over = set(), set(), set()
        for sheet in self.sheets:
            for unit in sheet.document.units:
                self._live.add(place := _place(sheet.file.name, sheet.document.place_of(unit), unit.source))
                standing.add((place, unit.target))
            for leftover in sheet.leftovers.entries:
                left_over |= {(_place(sheet.file.name, key, ""), text) for key, text in leftover.texts if key}
        self._moved: dict[str, list[Fact]] = defaultdict(list)
        for fact in self._facts:
            place = _place(fact.file, fact.key, fact.source)
            if not fact.file or fact.file in self._unseen or fact.held:
                continue
            if (place, fact.text) not in standing and (place, fact.text) not in left_over:
                self._moved[fact.text].append(fact)

    @cached_property
    def _departed(self) -> dict[str, list[list[Fact]]]:
        """By source, the facts of each entry of a person's that has left since the state was written."""
        by_entry: dict[tuple[str, str], list[Fact]] = defaultdict(list)
        for fact in self.state.facts:
            is_gone = fact.key and fact.file not in self._unseen and _place(*fact[:3]) not in self._live
            if is_gone and not (fact.draft or fact.held or fact.unused):
                by_entry[fact.file, fact.key.rpartition("[")[0] if fact.plural else fact.key].append(fact)
        departed = defaultdict(list)
        for facts in by_entry.values():
            for source in {fact.source for fact in facts}:
                departed[source].append(facts)
        return departed

    def _entry(self, sheet: Sheet, forms: list[Unit]) -> SheetEntry:
        document, file, found = sheet.document, sheet.file.name, []
        for unit in forms:
            key = document.place_of(unit)
            here = self._by_place.get(_place(file, key, unit.source), [])
            if not key and unit.target == unit.source and any(fact.held for fact in here):
                unit = replace(unit, target="", state=units.EMPTY)  # a page shows its source where it has no draft
            matching = [fact for fact in here if fact.text == unit.target and not fact.held] or [
                fact for fact in self._moved.get(unit.target, ()) if self._has_moved(fact, file, key, unit)
            ]
            found.append(standing_of(document, unit, file, here, matching))
        if any(each.kind == STALE for each in found):
            # The mark is on the whole entry, so it says nothing of a form whose own source has stayed.
            found = [replace(each, kind=PERSONS) if each.kind == FLAGGED else each for each in found]
        name = (
            forms[0].name or (document.place_of(forms[0]) and (forms[0].context or forms[0].entry)) or forms[0].source
        )
        return SheetEntry(name, found, sheet.is_excluded(name))

    def _has_moved(self, fact: Fact, file: str, key: str, unit: Unit) -> bool:
        if not key and fact.file == file:
            return unit.previous_source in (None, fact.source)
        is_gone = _place(fact.file, fact.key, fact.source) not in self._live
        return is_gone and (fact.source == unit.source or (bool(key) and fact.key == key))

    def _left_over(self, sheet: Sheet, leftover: Leftover) -> Iterator[Fact]:
        finished = {unit.id: unit for unit in leftover.units if unit.state == units.REVIEWED and not sheet.broken(unit)}
        for key, text in leftover.texts:
            here = self._by_place.get(_place(sheet.file.name, key, ""), []) if key else []
            moved = (
                fact for fact in self._moved.get(text, ()) if fact.key == key and (key or fact.file == sheet.file.name)
            )
            found = [fact for fact in here if fact.text == text and not fact.held] or list(moved)
            if not found and (unit := finished.get(key)):
                found = [Fact(sheet.file.name, key, unit.source, text, unit.plural)]
            yield from (fact._replace(file=sheet.file.name) for fact in sorted(found, key=lambda f: bool(f.draft))[:1])

    def _retired(self, kept: list[Fact]) -> list[Fact]:
        """People's translations whose entries have gone, unless a person's text for their source is still there."""
        sources = {(fact.source, fact.plural) for fact in kept if not fact.draft}
        texts = {(fact.file, fact.text) for fact in kept if not fact.key}
        sources |= {(fact.old_source or "", fact.plural) for fact in kept}
        gone = [
            Fact("", "", source, text, fact.plural)
            for fact in self._facts
            if fact.file not in self._unseen and _place(fact.file, fact.key, fact.source) not in self._live
            for source, text in [(fact.old_source, fact.old_text) if fact.draft else (fact.source, fact.text)]
            if source and text and (fact.file, text) not in texts
        ]
        return [fact for fact in gone if (fact.source, fact.plural) not in sources]


def survey_of(root: Path, settings: Settings, paths: Paths, language: str) -> Survey:
    state = State.read(folder_for(root, language) / "state")
    survey = Survey(root, paths.files(language), ReadOptions(settings.source), state)
    survey.faults[:0] = paths.faults()
    return survey


def _place(file: str, key: str, source: str) -> tuple[str, str, str]:
    """Where there are no keys, a text is found by its source."""
    return file, key, "" if key else source


def _is_quoted(data: bytes) -> bool:
    """Whether a page shows a conflict in a block of code, as a guide to git does."""
    return data.partition(b"<<<<<<< ")[0].count(b"```") % 2 == 1
