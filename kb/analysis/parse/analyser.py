"""From text to tagged and parsed sentences."""

import contextlib
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace

from ...errors import InputError
from ..lang import Language
from ..lang.en import PIPELINE
from ..sentence import Sentence
from ..treebank.lemmas import LemmaTable
from .chunker import load_chunker
from .markup import tree_with_markup
from .pipeline import load_pipeline

BUILTIN = "builtin"
CHUNKER = "chunker"
BUILTIN_PARSERS = (BUILTIN, CHUNKER)
"""The parsers that ship with Calque. Both are for English."""


_remembered: ContextVar["dict[Analyser, dict[Sentence, Sentence]] | None"] = ContextVar("parses", default=None)


@contextlib.contextmanager
def remembering_parses(parses: "dict[Analyser, dict[Sentence, Sentence]]") -> Iterator[None]:
    """Meanwhile no sentence is parsed twice, as a project's source would be for each of its languages."""
    token = _remembered.set(parses)
    try:
        yield
    finally:
        _remembered.reset(token)


def default_parser(language: Language) -> str | None:
    """The parser that a language gets unless the user names one."""
    return BUILTIN if language.code == "en" else None


@dataclass(frozen=True)
class Analyser:
    """A language with a parser: None, one of `BUILTIN_PARSERS`, or a spaCy pipeline's name or path.

    The parser is loaded on first use, once in each process.
    """

    language: Language
    parser: str | None

    def __post_init__(self) -> None:
        if self.parser in BUILTIN_PARSERS and self.language.code != "en":
            raise InputError(
                f"The parser {self.parser!r} is for English. For {self.language.code}, name a spaCy pipeline "
                "or make one with `calque parser train`."
            )

    def load(self) -> None:
        """Load the parser now, and not on its first use."""
        self._parse([self.language.tokenize("a")])

    def analyse(self, texts: Sequence[str]) -> list[Sentence]:
        """Tokenise and parse each text as one sentence."""
        return self.parse([self.language.tokenize(text) for text in texts])

    def parse(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Give tokenised sentences their tags, lemmas and phrases."""
        if (known := _remembered.get()) is None or self.parser is None:
            return self._parse(sentences)
        parses = known.setdefault(self, {})
        new = list(dict.fromkeys(sentence for sentence in sentences if sentence not in parses))
        parses.update(zip(new, self._parse(new), strict=True))
        return [parses[sentence] for sentence in sentences]

    def _parse(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        if self.parser is None or not sentences:
            return list(sentences)
        builtin = self.parser in BUILTIN_PARSERS
        pipeline = load_pipeline(str(PIPELINE) if builtin else self.parser)
        learned = {} if builtin else pipeline.lemmas
        chunking = self.parser == CHUNKER
        parsed = []
        for sentence, found in zip(sentences, pipeline.annotate(sentences, parse=not chunking), strict=True):
            if chunking:
                phrases = load_chunker(PIPELINE).phrases(sentence.forms, found.tags)
            else:
                phrases = tree_with_markup(sentence.forms, *found)
            lemmas = self._lemmas(sentence, found.tags, learned)
            parsed.append(replace(sentence, lemmas=lemmas, tags=tuple(found.tags), phrases=phrases))
        return parsed

    def _lemmas(self, sentence: Sentence, tags: Sequence[str], learned: LemmaTable) -> tuple[str, ...]:
        if not self.language.spaced:
            return sentence.lemmas  # the segmenter knew them already
        return tuple(
            (tag in learned and learned[tag].get(form)) or self.language.lemmatize(form, tag)
            for form, tag in zip(sentence.forms, tags, strict=True)
        )
