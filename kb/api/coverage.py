"""How much of a text a base can translate, and what to teach it first."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..files import FilePath, display_name, read_lines
from ..formats.records import ReadOptions
from ..message import Message
from .base import Base
from .documents import opened_document
from .translating import batches

_BATCH = 256


class Lesson(NamedTuple):
    """A text that is worth translating by hand. `teaches` are its words and word pairs that no earlier one had."""

    source: str
    line: int | None
    teaches: list[str]


class Coverage(NamedTuple):
    """A word is known if the base does not have to copy it, and a sentence if all its words are.

    `unknown` counts each of the other words, the commonest first, and `lessons` are in the order to teach them.
    """

    words: int
    known_words: int
    sentences: int
    known_sentences: int
    unknown: dict[str, int]
    lessons: list[Lesson]

    @property
    def word_share(self) -> float:
        return self.known_words / self.words if self.words else 1.0

    @property
    def sentence_share(self) -> float:
        return self.known_sentences / self.sentences if self.sentences else 1.0


class Covering(Base):
    def coverage(self, file: FilePath, *, options: ReadOptions | None = None) -> Coverage:
        """How much of a text file, or of a document's sources, the base knows. No draft model is asked."""
        from ..translate.jobs import Request

        texts = self._texts_in(file, options or ReadOptions())
        words = sentences = known = 0
        unknown: Counter[str] = Counter()
        self._progress.stage("Translating", len(texts))
        for batch in batches((message for message, _ in texts), _BATCH):
            with self._busy, self._reading():
                translator, language = self._translator(), self._source
                translator.refresh()
                translator.suggester = None
                results = translator.translate(batch, Request(traced=False))
            for root in (root for result in results for root in result.derivations):
                sentence = language.tokenize(root.source)
                own = [
                    f
                    for at, f in enumerate(sentence.forms)
                    if any(map(str.isalpha, f)) and not sentence.is_placeholder(at)
                ]
                copied = Counter(language.normalize(word.text) for word in root.words if word.unknown) & Counter(own)
                words, sentences, known = words + len(own), sentences + bool(own), known + bool(own and not copied)
                unknown += copied
            self._progress.advance(len(batch))
        lines = {message.text: line for message, line in reversed(texts)}
        sources = [message.text for message, _ in texts]
        lessons = [Lesson(sources[at], lines[sources[at]], new) for at, new in lessons_in(self, sources)]
        return Coverage(words, words - unknown.total(), sentences, known, dict(unknown.most_common()), lessons)

    def _texts_in(self, file: FilePath, options: ReadOptions) -> list[tuple[Message, int | None]]:
        """A text file's lines or a document's messages, each with its line number."""
        from ..formats.documents import is_document

        self._db  # noqa: B018  (a missing base is refused first)
        texts: list[tuple[Message, int | None]]
        if options.format.lower() not in ("text", "txt") if options.format else is_document(file):
            document = opened_document(self, file, None, True, options)
            units = [unit for unit in document.units if unit.state != "locked"]
            texts = [(message, unit.line or None) for unit in units for message in document.messages(unit)]
        else:
            lines = read_lines(file, options.encoding, self._progress.notice)
            texts = [(Message(line.strip()), number) for number, line in enumerate(lines, 1) if line.strip()]
        if not texts:
            raise InputError("holds no text. Give a sentence a line, or a document.", display_name(file))
        return texts


def lessons_in(base: Base, texts: Sequence[str]) -> list[tuple[int, list[str]]]:
    """The texts that are worth teaching, the best first: the position of each, and what it would teach."""
    from ..learn.lessons import best_lessons

    with base._reading() as db:
        return list(best_lessons(db, list(map(base._source.tokenize, texts))))
