"""Tells, from what a base remembers, which translations in a file are stale and which are Calque's own drafts."""

import contextlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath, PureWindowsPath
from typing import NamedTuple

from ..errors import StoreError
from ..formats.records import Pair, Skipped, tidy
from ..formats.table import formats_by_extension
from ..formats.units import DRAFT, REVIEWED, Change, Document, Unit
from ..message.apostrophes import MESSAGE_FORMAT
from ..message.source_forms import source_form
from ..store import written_drafts
from ..store.database import Database
from ..store.examples import PACKAGED, TAUGHT
from ..store.written_drafts import WrittenDraft

OWN_DRAFT = "a draft of Calque's that nobody has changed or accepted"
STALE = "its source has changed, and it has not"

_DISTINCTIVE = 20
"""Characters. Where there are no keys, a shorter translation may well serve two sources."""
_SENTENCE_OF = re.compile(r" #\d+\Z")


class PlacedText(NamedTuple):
    """A translation where it stands. `unit` is empty where the format has no keys."""

    source: str
    target: str
    unit: str
    file: str
    """The last part of its name, since a project may be checked out anywhere."""

    @classmethod
    def of(cls, source: str, target: str, unit: str | None, file: str) -> "PlacedText":
        is_page = any(each.name == "markdown" for each in formats_by_extension(file))
        return cls(tidy(source), tidy(target), "" if is_page else unit or "", PureWindowsPath(file).name)

    def as_draft(self, confidence: float | None = None) -> WrittenDraft:
        return WrittenDraft(self.target, PurePath(self.file).suffix.lower(), self.unit, self.source, confidence or 0)


class Recollection:
    """What a base knows of some translations."""

    def __init__(self, db: Database, present: Sequence[PlacedText]) -> None:
        targets = list({each.target for each in present})
        self._present = set(present)
        self._drafts: dict[tuple[str, ...], list[WrittenDraft]] = {}
        self._learned: dict[tuple[str, str], list[PlacedText]] = {}
        self._taught: set[tuple[str, str]] = set()
        for draft in written_drafts.with_targets(db, targets):
            self._drafts.setdefault(draft[:3], []).append(draft)
        rows = db.run(
            "SELECT source, target, unit, file, origin FROM sentence_pairs "
            f"WHERE background != {PACKAGED} AND NOT background "  # the first test lets SQLite use its partial index
            "AND target IN (SELECT value FROM json_each(?)) ORDER BY id",
            [json.dumps(targets)],
        )
        for source, target, unit, file, origin in rows:
            if origin == TAUGHT:
                self._taught.add((source, target))
            else:
                old = PlacedText.of(source, target, unit, file or "")
                self._learned.setdefault((target, old.unit), []).append(old)

    def draft(self, text: PlacedText) -> WrittenDraft | None:
        """The draft that it is, unless a person's file has shown it in this place."""
        found = self._drafts.get(text.as_draft()[:3], [])
        found = [each for each in found if each.source == text.source or _is_one_place(text)]
        return found[0] if found and not self._is_learned(text) else None

    def previous_source(self, text: PlacedText) -> str | None:
        """The other source that it was learned with in this place, unless a person has since given it for this one."""
        if not _is_one_place(text) or self._is_learned(text) or (text.source, text.target) in self._taught:
            return None
        earlier = (old for old in reversed(self._learned.get((text.target, text.unit), [])) if old.file == text.file)
        found = next((old.source for old in earlier if old not in self._present), None)
        return None if found and text.source in _as_read_now(found) else found

    def _is_learned(self, text: PlacedText) -> bool:
        found = self._learned.get((text.target, text.unit), ())
        return any(old.source == text.source and (text.unit or old.file == text.file) for old in found)


def without_unreviewed(db: Database, pairs: Sequence[Pair], skipped: list[Skipped]) -> list[Pair]:
    """The pairs that a person stands behind. The others are added to `skipped`."""
    is_filled = {file: any(each.document for each in formats_by_extension(file)) for file in {p.file for p in pairs}}
    if not db.value("SELECT 1 FROM written_drafts") and not any(pair.unit for pair in pairs):
        return list(pairs)
    texts = [PlacedText.of(pair.source, pair.target, pair.unit, pair.file) for pair in pairs]
    known, kept, reason = Recollection(db, texts), [], None
    for pair, text in zip(pairs, texts, strict=True):
        # The sentences of a string's choices follow it, and go with it.
        if not (reason and _SENTENCE_OF.search(pair.unit or "")):
            is_stale = is_filled[pair.file] and pair.unit and known.previous_source(text)
            if reason := OWN_DRAFT if known.draft(text) else STALE if is_stale else None:
                skipped.append(Skipped(pair.file, pair.line, reason))
        if not reason:
            kept.append(pair)
    return kept


def recollected(db: Database, document: Document, units: Sequence[Unit]) -> list[Unit]:
    """The units, with those that the file shows as finished but are stale or drafts set to await review."""
    texts = [_written(document, unit, unit.target) for unit in units]
    known = Recollection(db, [text for text in texts if text.target])

    def restated(unit: Unit, text: PlacedText) -> Unit:
        if unit.state == REVIEWED and (draft := known.draft(text)):
            return replace(unit, state=DRAFT, confidence=draft.confidence)
        is_persons = unit.state == REVIEWED or (unit.state == DRAFT and unit.confidence is None and not unit.is_stale)
        if is_persons and unit.stored_as and (previous := known.previous_source(text)):
            return replace(unit, state=DRAFT, is_stale=True, previous_source=previous)
        return unit

    return list(map(restated, units, texts))


def note_drafts(db: Database, document: Document, changes: Mapping[str, Change]) -> bool:
    """Remember the drafts that a file cannot mark. False if the base cannot be written."""
    drafts = [
        _written(document, unit, change.text).as_draft(change.confidence)
        for unit in document.units
        if (change := changes.get(unit.id)) and not document.can_mark(unit)
    ]
    with contextlib.suppress(StoreError):
        if drafts:
            with db.writing():
                written_drafts.add(db, drafts)
        return True
    return False


def forget_drafts(db: Database, document: Document, accepted: Iterable[tuple[Unit, str]]) -> None:
    written_drafts.forget(db, [_written(document, unit, text).as_draft() for unit, text in accepted])


def _written(document: Document, unit: Unit, text: str) -> PlacedText:
    return PlacedText.of(unit.source, text, unit.stored_as, str(document.home))


def _as_read_now(source: str) -> set[str]:
    """A base of format 2 has sources with their apostrophes still doubled, and Qt's "file(s)" for every form."""
    return {MESSAGE_FORMAT.undo(source), *(source_form({"other": source}, form, "en") for form in ("one", "other"))}


def _is_one_place(text: PlacedText) -> bool:
    """Whether its key or its length shows it to be the very text that was seen before."""
    return bool(text.unit) or len(text.target) > _DISTINCTIVE
