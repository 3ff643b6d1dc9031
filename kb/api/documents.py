"""Listing, drafting and filling the units of documents."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..files import FilePath
from ..formats.records import ReadOptions
from ..grammar.derivation import Translation
from ..message import Message
from .base import Base
from .known_words import with_known_words
from .translating import cost_of_drafting, translations

if TYPE_CHECKING:
    from ..draft.answers import DraftCost
    from ..formats.filling import Filled, Translate
    from ..formats.units import Change, Document, Opening, Suggestion, Unit


class Draft(NamedTuple):
    """A unit's draft. `text` is empty if it is withheld, and `fault` says why it must not be written."""

    unit: "Unit"
    text: str
    confidence: float
    translation: Translation | None
    fault: str | None
    remark: str | None
    """What it leaves for the translator to do."""


def _wanted(documents: Sequence["Document"], redraft: bool) -> list[Message]:
    """What filling these would have translated."""
    from ..formats.filling import fill

    asked: dict[Message, None] = {}

    def withhold(messages: list[Message]) -> list[None]:
        asked.update(dict.fromkeys(messages))
        return [None] * len(messages)

    for document in documents:
        fill(document, withhold, redraft)
    return list(asked)


def _answered(messages: list[Message], suggest: "Translate") -> "Translate":
    """Translates all of them now, so that a language model's batches are full however small the files are."""
    answers = dict(zip(messages, suggest(messages) if messages else [], strict=True))
    return lambda some: [answers[message] for message in some]


class Documents(Base):
    @staticmethod
    def is_document(file: FilePath) -> bool:
        """Whether a file or a folder is one for `translate_document`."""
        from ..formats.documents import is_document

        return is_document(file)

    def translate_document(
        self,
        file: FilePath,
        output: FilePath | None = None,
        *,
        strategy: str = "ranked",
        min_confidence: float = 0,
        retag: bool = False,
        redraft: bool = False,
        options: ReadOptions | None = None,
    ) -> "Filled":
        """Fill the empty units of a document, or of those in a folder. Without `output` it goes to stdout.

        `redraft` also replaces translations that are marked for review.
        """
        from ..formats.documents import fill_document
        from ..formats.filling import Filled

        documents, left_out = self._documents_in(file, output, retag, options)
        filled, suggest = Filled(), suggesting(self, strategy, min_confidence)
        with self._reading() as db:
            has_model = self._draft_models.language_model(db) if len(documents) > 1 else None
        if has_model:
            suggest = _answered(_wanted(documents, redraft), suggest)
        for document in documents:
            filled.add(fill_document(document, suggest, redraft, self._note_drafts))
        filled.notices += left_out
        for notice in filled.notices:
            self._progress.notice(notice)
        return filled

    def document_cost(
        self,
        file: FilePath,
        output: FilePath | None = None,
        *,
        retag: bool = False,
        redraft: bool = False,
        options: ReadOptions | None = None,
    ) -> "DraftCost":
        """How much `translate_document` would send to the language model's endpoint. Nothing is sent."""
        return cost_of_drafting(self, _wanted(self._documents_in(file, output, retag, options)[0], redraft))

    def open_document(
        self, file: FilePath, output: FilePath | None = None, *, retag: bool = False, options: ReadOptions | None = None
    ) -> "Document":
        """A document's units, for the base's languages. Its `write` gives the file with some of them changed.

        Stale translations, and Calque's own drafts that the file cannot mark, have the state `draft`.
        """
        return opened_document(self, file, output, retag, options)

    def draft_units(
        self,
        document: "Document",
        units: Sequence["Unit"],
        *,
        strategy: str = "ranked",
        nbest: int = 1,
        min_confidence: float = 0,
        traced: bool = False,
    ) -> list[Draft]:
        """The draft that filling would give each of a document's units. Nothing is written."""
        from ..formats.filling import propose

        made: dict[Message, Translation] = {}

        def suggest(messages: list[Message]) -> list["Suggestion | None"]:
            results = list(translations(self, messages, strategy, nbest, min_confidence, traced))
            made.update(zip(messages, results, strict=True))
            return _suggestions(self, messages, results)

        return [
            Draft(unit, each.text, each.confidence, made.get(each.message), each.fault, each.remark)
            for unit, each in zip(units, propose(document, units, suggest), strict=True)
        ]

    def _documents_in(
        self, file: FilePath, output: FilePath | None, retag: bool, options: ReadOptions | None
    ) -> tuple[list["Document"], list[str]]:
        """The documents of a file or a folder, and notices of the files that are left out."""
        from ..formats.folders import open_folder

        if not Path(file).is_dir():
            return [self.open_document(file, output, retag=retag, options=options)], []
        found, left_out = open_folder(file, _opening_for(self, output, retag), with_known_words(options, self))
        return [_recollected(self, document) for document in found], left_out

    def _note_drafts(self, document: "Document", changes: Mapping[str, "Change"]) -> None:
        from .recollection import note_drafts

        with self._busy:
            if not note_drafts(self._db, document, changes):
                self._progress.notice(
                    f"{self.path} cannot be written now, so it will not know the drafts in {document.home} for its "
                    "own. Review them before you import that file."
                )


def opened_document(
    base: Base, file: FilePath, output: FilePath | None, retag: bool, options: ReadOptions | None
) -> "Document":
    from ..formats.documents import open_document

    return _recollected(base, open_document(file, _opening_for(base, output, retag), with_known_words(options, base)))


def _recollected(base: Base, document: "Document") -> "Document":
    from .recollection import recollected

    with base._reading() as db:
        document.units = recollected(db, document, document.units)
        displaced = recollected(db, document, document.displaced)
        document.displaced = [unit for unit in displaced if unit.confidence is None]
    return document


def _opening_for(base: Base, output: FilePath | None, retag: bool) -> "Opening":
    from ..formats.units import Opening

    if output:
        base._refuse_own_file(output)
    with base._reading():
        return Opening(*base._locales(), retag, output)


def suggesting(base: Base, strategy: str, min_confidence: float, stage: str = "Translating") -> "Translate":
    """The function that filling a document calls for its drafts. `stage` names the work in the progress bar."""

    def suggest(messages: list[Message]) -> list["Suggestion | None"]:
        results = translations(base, messages, strategy, min_confidence=min_confidence)
        return _suggestions(base, messages, list(base._progress.track(stage, results, len(messages))))

    return suggest


def _suggestions(base: Base, messages: Sequence[Message], results: Sequence[Translation]) -> list["Suggestion | None"]:
    from ..formats.units import Suggestion
    from ..translate.precedence import is_form_for
    from ..translate.translation_memory import recalled_pair

    def suggestion(message: Message, result: Translation) -> Suggestion:
        pair = recalled_pair(db, result)
        if not pair or pair.source != message.text or not is_form_for(pair, message, language):
            return Suggestion(result.translation, result.confidence, is_models=bool(result.drafted_by))
        if pair.unit is None or pair.unit != message.unit:
            return Suggestion(result.translation, result.confidence, remembered=True)
        return Suggestion(result.translation, result.confidence, True, is_own=True, verbatim=pair.verbatim)

    with base._reading() as db:
        language = base._target.code
        return [None if each[1].withheld else suggestion(*each) for each in zip(messages, results, strict=True)]
