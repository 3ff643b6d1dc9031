"""The analysed sentence: the type that passes between every stage."""

from dataclasses import dataclass
from typing import NamedTuple

Span = tuple[int, int]
"""Word positions from 0; the end is excluded."""

NO_CONSTITUENT = "X"

# The kinds of placeholder. Each is one word of a sentence and is copied byte for byte.
NUMBER = "NUMBER"  # 42, 3.14, 00:01
FORMAT = "FORMAT"  # free to move: %1$s, %(day)s, {city}, ${name}, %PRODUCTNAME, <br/>
ORDERED = "ORDERED"  # filled by position, so they keep their order: %s, %d, {}
CODE = "CODE"  # ``code``, `code`, :role:`text`, *name*, URLs, addresses
OPEN = "OPEN"  # a tag that is closed later in the sentence
CLOSE = "CLOSE"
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
