"""A document as a list of units that can be written back, whatever its format."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from ..errors import InputError
from ..files import FilePath, display_name
from ..language_codes import are_siblings, same_language
from ..message import Message
from ..message.choices import BadMessage
from ..message.comparison import placeholder_fault
from ..message.parts import Branches
from ..message.syntaxes import ANY
from .guarded_file import GuardedFile
from .language_tags import LanguageMismatch
from .records import tidy
from .source_file import SourceFile

State = Literal["empty", "draft", "reviewed", "locked"]
EMPTY: State = "empty"
DRAFT: State = "draft"
REVIEWED: State = "reviewed"
LOCKED: State = "locked"

NOTE_START = "Calque: "
STALE_NOTE = f"{NOTE_START}its source has changed since it was translated"
_NOTE = re.compile(rf"{NOTE_START}confidence ([01]\.\d+)")


@dataclass(frozen=True, slots=True)
class Unit:
    """One text of a document and its translation. Each form of a plural is a unit. Inline codes are tags."""

    id: str
    """Unique in the document, and the same whenever it is opened."""
    source: str
    target: str
    state: State
    line: int
    _: KW_ONLY
    key: str | None = None
    """What the units share that are filled together or not at all, such as the forms of a plural."""
    stored_as: str | None = None
    """The `unit` of a pair that is learned from it, where that is not `key`."""
    context: str | None = None
    plural: str | None = None
    max_length: int | None = None
    """In characters."""
    comments: tuple[str, ...] = ()
    previous_source: str | None = None
    """The source that a guessed translation was made for."""
    numbered_source: str | None = None
    """What to translate instead, unless the memory has this form, where the form for 1 also serves 21."""
    confidence: float | None = None
    """The confidence of a draft that Calque made."""
    name: str | None = None
    """The key of its entry as a user writes it, such as `menu.open`."""
    is_stale: bool = False
    """Whether `target` is a person's translation of `previous_source`."""
    previous_target: str | None = None
    """That translation, once a draft has replaced it."""
    syntax: tuple[str, ...] = (ANY,)
    """This, `other_form` and `locked` are as in a `Message`."""
    other_form: str | None = None
    locked: tuple[str, ...] = ()
    may_omit_number: bool = False
    """Whether a person may spell the number out in this form of a plural."""

    @property
    def entry(self) -> str:
        return self.key or self.id

    def message(self, file: str | None = None) -> Message:
        limit = self.max_length and max(1, self.max_length - len(self.source) + len(self.source.strip()))
        unit, old = self.stored_as or self.key, self.target if self.is_stale else self.previous_target
        previous = (tidy(self.previous_source), tidy(old)) if self.previous_source and old else None
        told = self.context or unit, self.comments, previous, self.syntax, self.other_form, self.locked
        return Message(tidy(self.source), self.context, self.plural, limit, unit, file, *told)


@dataclass(frozen=True)
class Suggestion:
    text: str
    confidence: float
    remembered: bool = False
    """Whether a translator gave it for this very text and plural form."""
    is_own: bool = False
    """Whether it was learned from this very unit."""
    verbatim: str | None = None
    """The text as that unit had it, where its white space is not the source's or its accents are not composed."""
    is_models: bool = False
    """Whether a draft model had a hand in it."""


class Change(NamedTuple):
    """A new translation for a unit, as a draft or as reviewed."""

    text: str
    state: State = DRAFT
    confidence: float | None = None
    is_stale: bool = False
    """Whether it is no new text, but the old one, marked as made for another source."""


class Leftover(NamedTuple):
    """An entry of a translation that its source has no place for."""

    name: str
    line: int
    texts: tuple[tuple[str, str], ...] = ()
    """Each of its strings, after what that was stored as."""
    blocks: tuple[str, ...] = ()
    """The names of the source's entries that it stands in the way of, where a key has changed its shape."""
    units: tuple[Unit, ...] = ()
    """Its units, where the file holds its sources too."""


class Leftovers(NamedTuple):
    """`without` gives the file less some of the entries."""

    entries: Sequence[Leftover]
    without: Callable[[Collection[Leftover]], bytes]


class Sides(NamedTuple):
    """A document's source and its translation."""

    original: SourceFile
    translation: SourceFile | None
    """None for a new one. A file that holds both languages is its own."""
    home: Path
    """Where the translation is kept."""
    source: str | None = None
    """This and `target` are the languages that the paths name."""
    target: str | None = None


class Opening(NamedTuple):
    """The languages that a document is opened for, with their regions, and where it will be written."""

    source: str
    target: str
    retag: bool = False
    output: FilePath | None = None
    sides: Sides | None = None
    """The files, where they need not be found from their names."""
    makes_folder: bool = False
    """Whether the output's folder is made when the output is written, if it is missing."""


class Document(ABC):
    """A file's units. A format's class lists them as it is made, and keeps the file as it was then."""

    marks_drafts = True
    """Whether the format can tell a draft from a reviewed translation."""

    has_states = True
    """Whether that mark is a state of the format's own, and not a comment, which other tools may drop."""

    reads_output = False
    """Whether an output that exists is added to, and not replaced."""

    renews_drafts = False
    """Whether filling it makes Calque's own drafts again unasked, as in an output that is apart from its input."""

    def __init__(self, file: SourceFile, opening: Opening) -> None:
        self.name = self.input_name = file.name
        self.opening = opening
        self.home = Path(opening.output or file.name)
        """Where the translations are kept: the output, else this file, or for a keyed source its translation."""
        self.notices = file.notices
        self.units: list[Unit] = []
        self.target: str | None = None
        """The language that the file asks for, if it names one."""
        self.guard: GuardedFile | None = None
        """The output as it was when this was opened."""
        self.displaced: list[Unit] = []
        """Translations in the output that writing it would lose."""
        self.doubtful: list[tuple[int, str]] = []
        """The line and the text of each source that has no unit, as it may or may not be translated."""
        self.is_updated = False
        """Whether it has taken entries from a template, so that it is no longer as its file is."""
        self.find_leftovers: Callable[[], Leftovers] = lambda: Leftovers((), lambda _: self.write({}))

    @property
    def is_kept_elsewhere(self) -> bool:
        """Whether other files hold all its translations, so that it needs no file of its own."""
        return False

    @abstractmethod
    def write(self, changes: Mapping[str, Change]) -> bytes:
        """The file as it was opened, but for these units, by id. It can be called again with other changes."""

    def messages(self, unit: Unit) -> list[Message]:
        """What must be translated to draft a unit."""
        message = unit.message(self.input_name)
        return [message, message._replace(text=tidy(unit.numbered_source))] if unit.numbered_source else [message]

    def assemble(self, unit: Unit, answers: Sequence[Suggestion | None]) -> Suggestion | None:
        """A unit's draft, from the translations of its `messages`."""
        return next((answer for answer in answers if answer and answer.remembered), answers[-1])

    def fault(self, unit: Unit, text: str, remembered: bool = False) -> str | None:
        """Why a text cannot be a unit's translation. `remembered` says that a translator gave it for this form."""
        source = unit.source if remembered else unit.numbered_source or unit.source
        message = Message(
            source, plural=unit.plural, syntax=unit.syntax, other_form=unit.other_form, locked=unit.locked
        )
        if text == source and not remembered:  # as one that is past a limit comes back
            try:
                Branches(message, self.opening.source, self.opening.target)
            except BadMessage as error:
                return f"the source is not a valid message: {error}"
        return placeholder_fault(
            message, text, by_person=remembered, may_omit_number=remembered and unit.may_omit_number
        )

    def excess(self, unit: Unit, text: str) -> str | None:
        """How a text breaks a unit's limit of length, if it does."""
        if unit.max_length is None or len(text) <= unit.max_length:
            return None
        return f"the translation has {len(text)} characters, over the limit of {unit.max_length}"

    def remark(self, unit: Unit) -> str | None:
        """What a draft of this unit leaves for the translator to do."""
        return None

    def broken(self, unit: Unit) -> str | None:
        """What is wrong with the translation that a unit has."""
        return self.fault(unit, unit.target, remembered=True) if unit.target else None

    def place_of(self, unit: Unit) -> str:
        """What finds a unit again in the next release of the file. Empty where the format has no keys."""
        return unit.id

    def can_mark(self, unit: Unit) -> bool:
        """Whether the file will show a draft of this unit to be one."""
        return self.marks_drafts

    def missing_forms(self, units: Sequence[Unit]) -> list[str]:
        """The plural forms that the language needs and a translated entry lacks."""
        return [unit.plural for unit in units if unit.plural and not unit.target]

    def pairs(self, unit: Unit) -> Iterator[tuple[str, str, str | None]]:
        """What a unit teaches: sources, their translations and plural forms. The unit itself comes first."""
        yield unit.source, unit.target, unit.plural

    def withdraw(self, units: Sequence[Unit]) -> bytes | None:
        """The file without the translations of some whole entries. None if they stay, marked as drafts."""
        return None if self.marks_drafts else self.write({unit.id: Change("") for unit in units})

    def make_home(self) -> None:
        """Make the output's folder, where a new language or a filled folder needs one."""
        if self.opening.output and self.opening.makes_folder:
            folder = Path(self.opening.output).parent
            try:
                folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                problem = f"cannot be made ({error.strerror}); choose a place that you can write to"
                raise InputError(problem, display_name(folder)) from None

    def notify(self, notice: str) -> None:
        if f"{self.name}: {notice}" not in self.notices:
            self.notices.append(f"{self.name}: {notice}")

    def check_languages(self, source: str | None, target: str | None) -> tuple[bool, bool]:
        """Whether the file's source and target tags must be replaced. Refuses other languages unless retagging."""
        own_source, own_target, retag = self.opening[:3]
        self.target = self.target or target
        other_source = bool(source and not same_language(source, own_source))
        other_target = bool(target and not same_language(target, own_target))
        if (other_source or other_target) and not retag:
            problem = f"asks for {source or own_source} to {target or own_target}"
            remedy = "use another base, or --retag to fill it and change its tags"
            raise LanguageMismatch(f"{problem}, but the base gives {own_source} to {own_target}; {remedy}", self.name)
        if target and are_siblings(target, own_target):
            other_target = retag
            if not retag:
                self.notify(f"asks for {target}, but the base writes {own_target}; check the drafts' wording")
        return other_source, other_target


def confidence_note(changes: Iterable[Change]) -> str | None:
    """What to note beside an entry: the lowest confidence of its drafts."""
    changes = list(changes)
    if any(change.is_stale for change in changes):
        return STALE_NOTE
    known = [change.confidence for change in changes if change.state == DRAFT and change.confidence is not None]
    return f"{NOTE_START}confidence {min(known):.2f}" if known else None


def noted_confidence(comments: Iterable[str]) -> float | None:
    return next((float(found[1]) for found in map(_NOTE.search, comments) if found), None)
