"""Running a spaCy pipeline on Calque's own tokens."""

import functools
import gc
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...errors import InputError
from ..sentence import CLOSE, NUMBER, OPEN, Sentence
from ..text.accelerators import unmarked
from ..text.forms import parser_words
from ..treebank.lemmas import LemmaTable, read_lemmas
from ..treebank.tags import are_penn, penn_tag
from .model import one_sentence, one_thread, use_fast_arithmetic

if TYPE_CHECKING:
    from spacy.tokens import Doc

_LONG_PIECE = 90
_LONGEST_PIECE = 120
_STOPS = (".", "!", "?", "。")
_PAUSES = (",", ";", ":")
_BATCH = 128
# spaCy keeps every word that it meets, so after this many it is loaded afresh. Its memory zones would do
# the same, but are not safe when two threads parse.
_MOST_NEW_STRINGS = 100_000
_UNUSED = ["ner", "lemmatizer", "senter", "textcat", "entity_ruler", "compound_splitter", "bunsetu_recognizer"]
_NUMBER_STAND_IN = "3"
_NAME_STAND_IN = "Google"  # a name that reads well as a subject, an object and a modifier


class Dependencies(NamedTuple):
    """Penn tags, heads and relations for the words of a sentence. A root is its own head."""

    tags: list[str]
    heads: list[int]
    relations: list[str]


class Pipeline:
    """A loaded spaCy pipeline."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._load()
        self._has_penn_tags = are_penn(set(self._spacy.pipe_labels.get("tagger", ())) - {"_SP"})

    def _load(self) -> None:
        import spacy

        name = self._name
        if not Path(name, "config.cfg").is_file() and name not in spacy.util.get_installed_models():
            raise InputError(
                f"There is no parser {name!r}. Name an installed spaCy pipeline, "
                "or a folder made by `calque parser train`."
            )
        try:
            self._spacy = spacy.load(Path(name) if Path(name).is_dir() else name, exclude=_UNUSED)
            self.lemmas: LemmaTable = read_lemmas(self._spacy.path or Path(name))
        except Exception as error:  # a pipeline's own code may raise anything
            reason = str(error).strip().partition("\n")[0]
            raise InputError(f"The parser {name!r} cannot be loaded ({reason}). Install or train it again.") from error
        if "parser" not in self._spacy.pipe_names:
            raise InputError(f"The pipeline {name!r} has no dependency parser. Choose one that has.")
        use_fast_arithmetic(self._spacy)
        self._most_strings = len(self._spacy.vocab.strings) + _MOST_NEW_STRINGS

    def annotate(self, sentences: Sequence[Sentence], parse: bool = True) -> list[Dependencies]:
        """Tag sentences, and parse them unless told not to."""
        if len(self._spacy.vocab.strings) > self._most_strings:
            self._load()
            gc.collect()  # the old pipeline holds cycles
        pieces = [_pieces(sentence) for sentence in sentences]
        documents = (
            one_sentence(self._spacy, _words(sentence, piece))
            for sentence, its_pieces in zip(sentences, pieces, strict=True)
            for piece in its_pieces
        )
        analysed = iter(self._spacy.pipe(documents, batch_size=_BATCH, disable=[] if parse else ["parser"]))
        results = [_unparsed(sentence) for sentence in sentences]
        with one_thread():
            for result, its_pieces in zip(results, pieces, strict=True):
                for piece in its_pieces:
                    self._copy(next(analysed), piece, result)
        return results

    def _copy(self, document: "Doc", positions: list[int], result: Dependencies) -> None:
        for position, token in zip(positions, document, strict=True):
            result.tags[position] = (
                token.tag_ if self._has_penn_tags else penn_tag(token.text, token.pos_, str(token.morph))
            )
            result.heads[position] = positions[token.head.i]
            result.relations[position] = token.dep_


@functools.lru_cache(maxsize=4)
def load_pipeline(name: str) -> Pipeline:
    """The pipeline of this name or path, loaded once in a process."""
    return Pipeline(name)


def _pieces(sentence: Sentence) -> list[list[int]]:
    """The positions that the parser reads, without paired tags: a list for each sentence in the text."""
    pieces: list[list[int]] = []
    for position, form in enumerate(sentence.forms):
        if form not in (OPEN, CLOSE):
            if not pieces or _ends_before(sentence, pieces[-1], position):
                pieces.append([])
            pieces[-1].append(position)
    return pieces


def _ends_before(sentence: Sentence, piece: list[int], position: int) -> bool:
    """Whether a full stop ends the piece, or its length does: long ones end at the next punctuation."""
    last = sentence.forms[piece[-1]]
    if len(piece) >= _LONG_PIECE:
        return len(piece) == _LONGEST_PIECE or last in _STOPS or last in _PAUSES
    if last not in _STOPS or len(piece) < 3:
        return False
    first = sentence.words[position][0]
    return sentence.is_placeholder(position) or (first.isalpha() and not first.islower())


def _words(sentence: Sentence, positions: list[int]) -> list[str]:
    written = [unmarked(sentence.words[at], sentence.forms[at]) for at in positions if not sentence.is_placeholder(at)]
    words = parser_words(written)
    if "".join(written).isupper():
        words = [word.capitalize() if at == 0 or word == "i" else word for at, word in enumerate(words)]
    if len(words) == len(positions):
        return words
    rest = iter(words)
    return [_stand_in(sentence, at) if sentence.is_placeholder(at) else next(rest) for at in positions]


def _stand_in(sentence: Sentence, position: int) -> str:
    word = sentence.words[position]
    counts = sentence.forms[position] == NUMBER or (word[0] == "%" and word[-1] in "diuf")
    return _NUMBER_STAND_IN if counts else _NAME_STAND_IN


def _unparsed(sentence: Sentence) -> Dependencies:
    """What holds for paired tags, which the parser never sees."""
    return Dependencies(["SYM"] * len(sentence), list(range(len(sentence))), ["punct"] * len(sentence))
