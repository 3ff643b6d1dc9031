"""The analysed sentence: the type that passes between every stage."""

from dataclasses import dataclass
from typing import NamedTuple

from ..message.syntaxes import CLOSE as CLOSE
from ..message.syntaxes import CODE as CODE
from ..message.syntaxes import FORMAT as FORMAT
from ..message.syntaxes import NUMBER as NUMBER
from ..message.syntaxes import OPEN as OPEN
from ..message.syntaxes import ORDERED as ORDERED

Span = tuple[int, int]
"""Word positions from 0; the end is excluded."""

NO_CONSTITUENT = "X"

PLACEHOLDER_KINDS = (NUMBER, FORMAT, ORDERED, CODE, OPEN, CLOSE)


class Phrase(NamedTuple):
    """A constituent and the position of its head word."""

    tag: str
    start: int
    end: int
    head: int


@dataclass(frozen=True, slots=True)
class Sentence:
    """Words and what is known of them, in parallel tuples."""

    text: str
    words: tuple[str, ...]
    """As written: `text[starts[i]:]` begins with `words[i]`."""
    starts: tuple[int, ...]
    forms: tuple[str, ...]
    """Lower case, with curly quotes, full-width forms and the like made plain. Never holds white space."""
    lemmas: tuple[str, ...]
    """Normalised like `forms`. A placeholder's form and lemma are its kind, in capitals."""
    tags: tuple[str, ...]
    """Parts of speech; empty strings where nothing tagged the sentence."""
    phrases: tuple[Phrase, ...] = ()
    """Properly nested, each before those inside it. Empty without a parse; a partial parse has no root."""

    def __len__(self) -> int:
        return len(self.words)

    def is_placeholder(self, position: int) -> bool:
        return self.forms[position] in PLACEHOLDER_KINDS

    def plain_words(self) -> list[str]:
        """The forms, but with each placeholder as written."""
        pairs = zip(self.words, self.forms, strict=True)
        return [word if form in PLACEHOLDER_KINDS else form for word, form in pairs]

    def excerpt(self, start: int, end: int) -> str:
        """The text of a span, as written."""
        if start >= end:
            return ""
        return self.text[self.starts[start] : self.starts[end - 1] + len(self.words[end - 1])]
