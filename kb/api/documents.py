"""Listing, drafting and filling the units of documents."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..files import FilePath
from ..formats.records import ReadOptions
from ..grammar.derivation import Translation
from ..message import Message
from .translating import Translating

if TYPE_CHECKING:
    from ..formats.filling import Filled
    from ..formats.units import Document, Opening, Suggestion, Unit


class Draft(NamedTuple):
    """A unit's draft. `text` is empty if it is withheld, and `fault` says why it must not be written."""

    unit: "Unit"
    text: str
    confidence: float
    translation: Translation | None
    fault: str | None
    remark: str | None
    """What it leaves for the translator to do."""


class Documents(Translating):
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
        from ..formats.folders import fill_folder

        def suggest(messages: list[Message]) -> list["Suggestion | None"]:
            results = self._translations(messages, strategy, min_confidence=min_confidence)
            return self._suggestions(messages, list(self._progress.track("Translating", results, len(messages))))

        if Path(file).is_dir():
            filled = fill_folder(file, self._opening_for(output, retag), options or ReadOptions(), suggest, redraft)
        else:
            filled = fill_document(self.open_document(file, output, retag=retag, options=options), suggest, redraft)
        for notice in filled.notices:
            self._progress.notice(notice)
        return filled

    def open_document(
        self, file: FilePath, output: FilePath | None = None, *, retag: bool = False, options: ReadOptions | None = None
    ) -> "Document":
        """A document's units, for the base's languages. Its `write` gives the file with some of them changed."""
        from ..formats.documents import open_document

        return open_document(file, self._opening_for(output, retag), options or ReadOptions())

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
            results = list(self._translations(messages, strategy, nbest, min_confidence, traced))
            made.update(zip(messages, results, strict=True))
            return self._suggestions(messages, results)

        return [
            Draft(unit, each.text, each.confidence, made.get(each.message), each.fault, each.remark)
            for unit, each in zip(units, propose(document, units, suggest), strict=True)
        ]

    def _opening_for(self, output: FilePath | None, retag: bool) -> "Opening":
        from ..formats.units import Opening

        if output:
            self._refuse_own_file(output)
        with self._reading():
            return Opening(*self._locales(), retag, output)

    def _suggestions(self, messages: Sequence[Message], results: Sequence[Translation]) -> list["Suggestion | None"]:
        from ..formats.units import Suggestion
        from ..translate.precedence import is_form_for
        from ..translate.translation_memory import recalled_pair

        def suggestion(message: Message, result: Translation) -> Suggestion:
            pair = recalled_pair(db, result)
            if not pair or pair.source != message.text or not is_form_for(pair, message, language):
                return Suggestion(result.translation, result.confidence)
            if pair.unit is None or pair.unit != message.unit:
                return Suggestion(result.translation, result.confidence, remembered=True)
            return Suggestion(result.translation, result.confidence, True, is_own=True, verbatim=pair.verbatim)

        with self._reading() as db:
            language = self._target.code
            return [None if each[1].withheld else suggestion(*each) for each in zip(messages, results, strict=True)]
