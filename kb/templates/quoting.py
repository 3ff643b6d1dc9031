"""What the reader and the printer must agree on: quotes, escapes and the look of a phrase tag."""

import re

GAP_SPELLINGS = ("…", "...")
WEIGHT = "weight"

_SHORT_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}
_ESCAPE_OF = {character: "\\" + letter for letter, character in _SHORT_ESCAPES.items()}
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)")
_TAG = re.compile(r"[A-Z0-9_$-]+|(?=(?:[^A-Z]*[A-Z]){2})[A-Za-z0-9_$-]+")


def looks_like_tag(index: str) -> bool:
    """Whether an index is spelled like `NP` or `AdjP`, and not like `play` or `Tom`."""
    return _TAG.fullmatch(index) is not None


def quote(text: str) -> str:
    """The text in double quotes, on one line, with nothing invisible in it."""
    return '"' + "".join(map(_escape, text)) + '"'


def unquote(quoted: str) -> str:
    """Undoes `quote`. An unknown escape raises a KeyError that holds its letter."""
    return _ESCAPE.sub(_unescape, quoted[1:-1])


def _escape(character: str) -> str:
    if character.isprintable() or character in _ESCAPE_OF:
        return _ESCAPE_OF.get(character, character)
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def _unescape(match: re.Match[str]) -> str:
    escape = match[1]
    return chr(int(escape[1:], 16)) if len(escape) > 1 else _SHORT_ESCAPES[escape]
