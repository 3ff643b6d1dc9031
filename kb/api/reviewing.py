"""Reviewing a document: each accepted unit is written back and taught, and the other drafts are made again."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files import FilePath, display_name
from ..formats import units
from ..formats.guarded_file import FileChanged, GuardedFile
from ..formats.records import NOT_XML, ReadOptions, padded
from ..formats.units import Change, Document, Unit
from ..grammar.derivation import Translation
from ..store import listing
from ..store.edits import Edit
from ..store.lexicon import Term
from .browsing import FuzzyMatch
from .core import Core
from .coverage import lessons_in
from .documents import Draft
from .recollection import forget_drafts
from .review_entries import (
    ACCEPTED,
    LOCKED,
    OPEN,
    REVIEW_FILTERS,
    REVIEW_SORTS,
    TRANSLATED,
    Check,
    ReviewEntry,
    Texts,
    grouped,
    holds,
)
from .review_file import ReviewedFile, Untaught
from .review_queue import DraftQueue

_BATCH = 16
"""Entries drafted at one go. An edit waits for the batch in hand."""
_ALTERNATIVES = 3


class Alternative(NamedTuple):
    texts: Texts
    checks: tuple[Check, ...]
    is_in_file: bool


class ReviewAids(NamedTuple):
    """What helps to judge an entry."""

    closest: list[FuzzyMatch]
    terms: list[Term]
    alternatives: list[Alternative]


@dataclass(eq=False)
class _Acceptance:
    entry: ReviewEntry
    texts: Texts
    before: tuple[str, Texts, dict[str, Change]]
    """The entry's state and kept texts, and the document's changes."""
    edits: list[Edit] = field(default_factory=list)
    """The edits that teaching it made."""
    newest_edit: float = math.inf
    """The id of the base's newest edit, once it was taught."""

    def pairs(self) -> Iterator[tuple[str, str]]:
        return zip((unit.source for unit in self.entry.units), self.texts, strict=True)


class Reviewing(Core):
    def review(
        self, file: FilePath, output: FilePath | None = None, *, retag: bool = False, options: ReadOptions | None = None
    ) -> "Review":
        """Open a document for review. What is accepted goes to `output`, or else into the file itself."""
        written = output or file
        if "-" in (str(file), str(written)) or (os.path.exists(written) and not os.path.isfile(written)):
            raise InputError("cannot be reviewed, as it cannot be written back. Name one file.", display_name(written))
        if str(written).lower().endswith(".pot"):
            raise InputError("is a template. Name the catalogue to make of it, with -o FILE.po", display_name(written))
        self._refuse_own_file(written)
        name = Path(display_name(written)).name

        def read() -> list[ReviewedFile]:
            guard, document = GuardedFile(written), self.open_document(file, written, retag=retag, options=options)
            if guard.original is not None and not document.reads_output and not os.path.samefile(file, written):
                raise InputError("exists already. Review that file itself, or name a new one.", display_name(written))
            return [ReviewedFile(guard, document, name)]

        return Review(self, name, written, read)


class Review:
    """One sitting at a document, or at a language's files. Any thread may call it, but only one may teach and undo."""

    def __init__(self, base: Core, name: str, place: FilePath, read: Callable[[], list[ReviewedFile]]) -> None:
        """`place` tells this review from others of the same base."""
        self.name = name
        self.entries: list[ReviewEntry] = []
        """In the documents' order. It is another list once the files have been read again."""
        self._base, self._read_files = base, read
        self._writing = threading.RLock()
        self._note = Untaught(base.path, place)
        self._untaught: list[_Acceptance] = []
        self._read()
        noted = self._note.read()
        finished = (_Acceptance(each, each.kept, (each.state, each.kept, {})) for each in self.entries if each.kept)
        self._untaught = [each for each in finished if noted and noted.issuperset(each.pairs())]

    @property
    def notices(self) -> list[str]:
        return [notice for document in self._files for notice in document.notices]

    def listed(self, which: str = "open", text: str = "", sort: str = "doubtful") -> list[ReviewEntry]:
        """The entries that pass one of `REVIEW_FILTERS` and hold a text, in one of `REVIEW_SORTS`."""
        if sort == "teaching" and any(entry.lesson is None for entry in self.entries):
            self._rank_lessons()
        passing = filter(REVIEW_FILTERS[which], self.entries)
        return sorted((each for each in passing if not text or holds(each, text)), key=REVIEW_SORTS[sort])

    def _rank_lessons(self) -> None:
        """Rank the entries by what they teach. Once is enough, as each rank allows for the entries before it."""
        waiting = [entry for entry in self.entries if entry.state == OPEN]
        lessons = lessons_in(self._base, [entry.units[0].source for entry in waiting])
        ranks = {waiting[at]: rank for rank, (at, _) in enumerate(lessons)}
        for entry in self.entries:
            entry.lesson = ranks.get(entry, len(ranks))

    def count(self, which: str) -> int:
        return sum(map(REVIEW_FILTERS[which], self.entries))

    @property
    def waiting(self) -> int:
        """How many entries had no draft, or one from before the last edit, when `draft_more` last looked."""
        return len(self._queue)

    def draft_more(self, first: Sequence[ReviewEntry] = ()) -> list[ReviewEntry]:
        """Draft a few of the entries that are waiting, `first` before the others, and return them."""
        with self._base._busy:
            queue, revision = self._queue, self._base_revision()
            queue.catch_up(revision)
            batch = queue.next(first, _BATCH)
            if batch:
                self._draft(batch)
        return batch

    def aids(self, entry: ReviewEntry) -> ReviewAids:
        """An entry's closest examples, terms and alternatives. This drafts it afresh, with its trace."""
        with self._base._busy:
            [others] = self._draft([entry], nbest=_ALTERNATIVES + 1)
            in_file = tuple(unit.target for unit in entry.units)
            texts = [
                each for each in dict.fromkeys([in_file, entry.drafts, *others]) if all(each) and each != entry.texts
            ]
            alternatives = [
                Alternative(each, self.checks(entry, each), each == in_file and entry.state == OPEN)
                for each in texts[:_ALTERNATIVES]
            ]
            source = entry.units[0].message().text
            return ReviewAids(self._base.closest_examples(source), self._base.terms_in(source), alternatives)

    def checks(self, entry: ReviewEntry, texts: Texts) -> tuple[Check, ...]:
        """What is wrong with some texts for an entry."""
        found = self._faults(entry, texts)
        for unit, text in zip(entry.units, texts, strict=True):
            if not text.strip():
                continue
            sources = filter(None, (unit.source, unit.numbered_source))
            failed = min((self._base.check_pair(each.strip(), text.strip()) for each in sources), key=len)
            problems = [
                entry.document.excess(unit, text),
                *failed,
                None if failed else entry.document.fault(unit, text),
            ]
            found += [Check(problem) for problem in problems if problem and Check(problem, True) not in found]
            found += [
                Check(f"the glossary has {term.source} → {term.target}")
                for term in self._base.missing_terms(unit.source, text)
            ]
        return tuple(dict.fromkeys(found))

    def accept(self, entry: ReviewEntry, texts: Texts | None = None) -> None:
        """Write an entry back as reviewed, with its draft or these texts, and teach it."""
        if texts is None and not entry.texts:
            self._draft([entry])
        self.write(entry, texts or entry.texts)
        self.teach()

    def write(self, entry: ReviewEntry, texts: Texts) -> None:
        """The first half of `accept`, which does not wait for the base. After it, a kill loses nothing."""
        if entry.state == LOCKED:
            raise InputError("This unit is locked. Unlock it in the tool that made the file.")
        for fault in self._faults(entry, texts):
            raise InputError(f"This cannot be accepted: {fault.problem}. Edit it first.")
        with self._writing:
            if not (file := self._files.get(entry.document)):
                raise InputError("has been read again since this unit was shown. Choose it again.", self.name)
            acceptance = _Acceptance(entry, texts, (entry.state, entry.kept, file.changes))
            changes = {unit.id: Change(text, units.REVIEWED) for unit, text in zip(entry.units, texts, strict=True)}
            self._note.write([pair for each in (*self._untaught, acceptance) for pair in each.pairs()])
            self._save(file, file.changes | changes)
            entry.state, entry.kept, entry.checks = ACCEPTED, texts, ()
            self._accepted.append(acceptance)
            self._untaught.append(acceptance)

    @property
    def has_untaught(self) -> bool:
        return bool(self._untaught)

    def teach(self) -> list[str]:
        """Teach what has been written, now or in a sitting that was cut short. Returns what could not be learned."""
        problems = []
        while self._untaught:
            acceptance = self._untaught[0]
            with self._base._writing():
                earlier = self._base.history(limit=1)
                for unit, text in zip(acceptance.entry.units, acceptance.texts, strict=True):
                    try:
                        source = unit.message().text
                        self._base.correct(source, text.strip(), context=unit.context, plural=unit.plural)
                    except InputError as error:
                        problems.append(str(error))
                accepted = zip(acceptance.entry.units, acceptance.texts, strict=True)
                forget_drafts(self._base._db, acceptance.entry.document, accepted)
                made = self._base.history(limit=len(acceptance.texts))
            acceptance.edits = [edit for edit in made if not earlier or edit.id > earlier[0].id]
            acceptance.newest_edit = made[0].id if made else 0
            with self._writing:
                self._untaught.pop(0)
                self._note.write([pair for each in self._untaught for pair in each.pairs()])
            self._queue.hurry(acceptance.entry)
        return problems

    @property
    def can_undo(self) -> bool:
        """Whether anything was accepted or edited since the file was read."""
        return bool(self._accepted) or self._base.history(limit=1) not in ([], self._last_edit)

    def undo(self) -> str:
        """Take back the newest edit; if that is an acceptance, in the file too. Returns what it was."""
        with self._base._writing(), self._writing:
            if not self.can_undo:
                raise InputError(f"There is nothing to undo since {self.name} was read.")
            history = self._base.history(limit=len(self._accepted[-1].edits) + 1 if self._accepted else 1)
            if not self._accepted or (history and history[0].id > self._accepted[-1].newest_edit):
                edit = self._base.undo()
                return f"{edit.kind}: {edit.summary}"
            acceptance = self._accepted[-1]
            for _ in (edit for edit in history if edit in acceptance.edits):
                self._base.undo()
            state, kept, changes = acceptance.before
            self._save(self._files[acceptance.entry.document], changes)
            entry = self._accepted.pop().entry
            entry.state, entry.kept = state, kept
            self._untaught = [each for each in self._untaught if each is not acceptance]
        self._queue.hurry(entry)
        return f"the acceptance of {entry.units[0].source}"

    def _read(self) -> None:
        """Read the files into entries. Those that are as they were keep their drafts."""
        files = self._read_files()
        drafted = {(each.file, each.units): each for each in self.entries if each.state == OPEN}
        unsure = [file for file in files if not (file.document.marks_drafts or file.knows_drafts)]
        with self._base._reading() as db:
            known = listing.pairs_with_targets(db, [unit.target.strip() for file in unsure for unit in file.units])
            self._last_edit = self._base.history(limit=1)

        def entry_of(number: int, file: ReviewedFile, forms: tuple[Unit, ...]) -> ReviewEntry:
            states, texts = {unit.state for unit in forms}, tuple(unit.target for unit in forms)
            entry = ReviewEntry(number, file.document, forms, OPEN, file=file.name if len(files) > 1 else None)
            if units.LOCKED in states:
                return replace(entry, state=LOCKED, kept=texts)
            if states == {units.REVIEWED}:
                # Where a file cannot mark drafts, only the base knows what a person has approved.
                is_sure = file not in unsure or known.issuperset(
                    (unit.message().text, unit.target.strip()) for unit in forms
                )
                return replace(entry, state=TRANSLATED if is_sure else OPEN, kept=texts)
            if earlier := drafted.get((entry.file, forms)):
                return replace(earlier, number=number, document=file.document)
            kept = tuple(file.kept.get(unit.id, unit.target * (unit.state == units.REVIEWED)) for unit in forms)
            noted = [unit.confidence for unit in forms if unit.confidence is not None]
            return replace(entry, kept=kept * all(kept), confidence=min(noted, default=None))

        found = ((file, forms) for file in files for forms in grouped(file.units))
        entries = [entry_of(number, *each) for number, each in enumerate(found, 1)]
        self._files, self._queue, self.entries = {file.document: file for file in files}, DraftQueue(entries), entries
        self._accepted: list[_Acceptance] = []

    def _save(self, file: ReviewedFile, changes: dict[str, Change]) -> None:
        try:
            file.save(changes)
        except FileChanged:
            self._read()
            problem = "was changed by another program, so nothing was written. It has been read again"
            raise InputError(f"{problem}; look at the unit once more.", file.name) from None

    def _base_revision(self) -> int:
        with self._base._reading() as db:
            return int(db.setting("revision") or 0)

    def _draft(self, entries: Sequence[ReviewEntry], nbest: int = 1) -> list[list[Texts]]:
        """Returns each entry's next best drafts."""
        with self._base._busy:
            revision, others = self._base_revision(), []
            wanted: dict[Document, list[Unit]] = {}
            for entry in entries:
                wanted.setdefault(entry.document, []).extend(entry.units)
            drafts = {
                document: iter(self._base.draft_units(document, own, nbest=nbest, traced=nbest > 1))
                for document, own in wanted.items()
            }
            for entry in entries:
                own = [next(drafts[entry.document]) for _ in entry.units]
                # The forms that a person has finished stay.
                texts = tuple(each.unit.target if _is_finished(each.unit, entry) else each.text for each in own)
                checks = self.checks(entry, entry.kept or texts) if entry.state != ACCEPTED else ()
                entry.set_drafts(texts, tuple(map(_whole_translation, own)), checks, revision)
                if not entry.kept or entry.kept == texts or entry.confidence is None:
                    entry.confidence = min(each.confidence for each in own)
                sources = [unit.source for unit in entry.units]
                ranked = [each.alternatives if each else () for each in entry.translations]
                others.append([tuple(map(padded, rank, sources)) for rank in zip(*ranked, strict=False)])
            self._queue.discard(entries)
        return others

    def _faults(self, entry: ReviewEntry, texts: Texts) -> list[Check]:
        faults = (
            entry.document.fault(unit, text, remembered=True) or _unwritable(unit, text)
            for unit, text in zip(entry.units, texts, strict=True)
        )
        return [Check(fault, blocks=True) for fault in faults if fault]


def _whole_translation(draft: Draft) -> Translation | None:
    """None for a draft that its format has put together from several, or has left empty."""
    is_whole = draft.translation and draft.translation.translation.strip() == draft.text.strip()
    return draft.translation if is_whole else None


def _is_finished(unit: Unit, entry: ReviewEntry) -> bool:
    return unit.state == units.REVIEWED and not entry.kept


def _unwritable(unit: Unit, text: str) -> str | None:
    if not text.strip():
        return "the translation is empty"
    if set(NOT_XML.findall(text)).difference(unit.source):
        return "the translation has a control character that its source lacks"
    return None
