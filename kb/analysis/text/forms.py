"""Making written words plain, so that typography does not change how they are understood."""

import functools
import unicodedata
from collections.abc import Sequence

import regex

from ...message.syntaxes import HANGUL as HANGUL
from ...message.syntaxes import UNSPACED as UNSPACED

UNSPACED_LETTER = regex.compile(f"[{UNSPACED}]")
"""`re` takes milliseconds to compile a class of so many letters, so such patterns are `regex`'s."""
IDEOGRAPHS = r"\u3400-\u9fff"
"""Letters that each have a meaning, as the inside of a character class."""
DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
INVISIBLE = "\u00ad\u200b\u200c\u200d\u2060\ufeff" + DIRECTION_MARKS
_PLAIN = str.maketrans(
    dict.fromkeys("‘’‚‛ʼ´", "'")
    | dict.fromkeys("“”„‟«»「」", '"')
    | dict.fromkeys("『』", "'")
    | dict.fromkeys("‐‑−", "-")
    | dict.fromkeys(INVISIBLE, "")
)


@functools.lru_cache(maxsize=1 << 17)
def plain(word: str) -> str:
    """A word with straight quotes and no full-width forms or white space. Capitals stay."""
    if word.isascii():
        return "_".join(word.split()) or "_"
    if len(word) == 1 and unicodedata.category(word) == "So":
        return word  # № is no "no"
    folded = unicodedata.normalize("NFKC", word.translate(_PLAIN))
    return "_".join(folded.split()) or "_"


def parser_words(words: Sequence[str]) -> list[str]:
    """Words as a parser reads them, in training and in use. Text all in capitals is lowered."""
    plain_words = [plain(word) for word in words]
    if "".join(plain_words).isupper():
        return [word.lower() for word in plain_words]
    return plain_words
