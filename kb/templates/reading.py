"""Reads templates from text, and says where a faulty one goes wrong. Lark loads on first use."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, cast

from ..errors import InputError
from .plain import parse_plain
from .quoting import quote
from .template import Template

if TYPE_CHECKING:
    from lark import Lark


MAX_LENGTH = 100_000
MAX_FREQUENCY = 10**12

_FREQUENCY = re.compile(r"(?<=[\s.;])@([0-9]+)$")
_LANGUAGES = re.compile(r"// *languages: *([\w-]+) +([\w-]+)")
_EXCERPT_LENGTH = 20

# In the order in which a message lists them. Quoted text goes unsaid: it fits wherever text does.
_TERMINAL_NAMES = {
    "_HASH": '"#" to begin the template',
    "INDEX": "a phrase tag or a word",
    "POSITION": 'a position such as "1:"',
    "NAME": "a name",
    "WORDS": "a word or a tag",
    "ITEM": "a value",
    "OWNER": 'a feature of a piece such as "2.sem"',
    "NUMBER": "a number",
    "TEXT": "a translation",
    "SLOT": 'a slot such as "T(1)"',
    "_COLON": '":"',
    "_EQUALS": '"="',
    "_PLUS": '"+"',
    "_AND": '"&"',
    "ARROW": '"->"',
    "_BAR": '"|"',
    "_COMMA": '","',
    "_TILDE": '"~"',
    "_OPEN": '"{"',
    "_CLOSE": '"}"',
    "$END": "the end of the template",
}


def parse_template(text: str, file: str | None = None, line: int | None = None) -> Template:
    """Reads one template, ignoring any frequency. `file` and `line` go into the InputError for a fault."""
    return _parse_line(text, file, line)[0]


def read_templates(lines: Iterable[str], file: str | None = None) -> list[tuple[Template, int]]:
    """Every template with its frequency, skipping blank lines and comments. One fault refuses them all."""
    return [_parse_line(text, file, number) for number, text in enumerate(lines, 1) if holds_template(text)]


def holds_template(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("//")


def read_languages(lines: Sequence[str]) -> tuple[str | None, str | None]:
    """The source and target that the first line of a file names, if it does."""
    found = _LANGUAGES.fullmatch(lines[0].strip()) if lines else None
    return (found[1], found[2]) if found else (None, None)


@cache
def _parser() -> "Lark":
    from lark import Lark

    from .building import TemplateBuilder

    grammar = files("kb.templates").joinpath("notation.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=TemplateBuilder())


def _parse_line(text: str, file: str | None, line: int | None) -> tuple[Template, int]:
    try:
        if len(text) > MAX_LENGTH:
            raise InputError(f"expected at most {MAX_LENGTH:,} characters", column=MAX_LENGTH + 1)
        body, frequency = _split_ending(text)
        return parse_plain(body) or _parse(body, text), frequency
    except InputError as error:
        raise InputError(error.problem, file, line, error.column) from None


def _split_ending(text: str) -> tuple[str, int]:
    """Takes off the frequency, and the full stop or semicolon before or after it."""
    body = _without_stop(text)
    match = _FREQUENCY.search(body)
    if not match:
        return body, 1
    if len(match[1]) > len(str(MAX_FREQUENCY)) or not 1 <= int(match[1]) <= MAX_FREQUENCY:
        raise InputError(f"expected a frequency from 1 to {MAX_FREQUENCY:,}", column=match.start() + 1)
    return _without_stop(body[: match.start()]), int(match[1])


def _without_stop(text: str) -> str:
    text = text.rstrip()
    return text[:-1].rstrip() if text.endswith((".", ";")) and not text.endswith("...") else text


def _parse(body: str, text: str) -> Template:
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        return cast(Template, _parser().parse(body))
    except (UnexpectedCharacters, UnexpectedToken) as error:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        position = len(body) if at_end else error.pos_in_stream or 0
        raise InputError(_complaint(body, position, text), column=position + 1) from None


def _complaint(body: str, position: int, text: str) -> str:
    # Lark's error lists what any rule could take here; replaying gives what this template could.
    parser = _parser().parse_interactive(body[:position])
    parser.exhaust_lexer()
    accepted = parser.accepts()
    names = dict(_TERMINAL_NAMES)
    if body[:position].rstrip().endswith((":", "&")):
        names["NAME"] = 'a condition such as "W=the", "C=NN" or "NP"'
    *others, last = [name for terminal, name in names.items() if terminal in accepted]
    expected = f"{', '.join(others)} or {last}" if others else last
    rest = text[position:].strip()
    if not rest:
        return f"expected {expected}, but the line ends"
    if rest[0] == '"' and "QUOTED" in accepted:
        return 'expected a closing " for the quote that opens here'
    problem = f"expected {expected}, but found {quote(rest[:_EXCERPT_LENGTH])}"
    if "TEXT" in accepted and rest[0] in ".;+|{}":
        return f"{problem}; to use this sign as text, put it in double quotes"
    return problem
