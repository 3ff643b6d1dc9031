"""The arguments and tags of a text, as the program that formats it sees them."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from .placeholders import Placeholder, compiled, paired, syntax_of
from .syntaxes import ANY, SYNTAXES, Syntax

_ANY_SIGN = re.compile(r"[%{$~]|(?<!\w):\w|\[X")
_PRINTF = re.compile(r"%(?:(\d+)[$:](?:\(\w+\))?|\(([^()]*)\))?[-+#0,' I(]*([\d*]*(?:\.[\d*]+)?)(.+?)(?:%%)?")
_SAME_TYPE = str.maketrans("iXEGFeg", "dxfffff")
_VARIABLE = re.compile(r"\$[\w-]+")
_NAME = re.compile(r"[\w.\[\]-]*[\w\]]")
_ADDRESS = re.compile(r"://[^\s\"'<>]++")
_ENCODED = re.compile("%(?=[0-9A-F]{2}|2[0-9a-f]|3[a-f])")
_DATE = re.compile(r"(?<![\d%])%[-_^]?[YyBbHMmAaI](?![A-Za-z])")
_LONGEST_REMEMBERED = 1000
_ESCAPES = ("{{", "}}", "~~")


class Argument(NamedTuple):
    """A value that a program puts in. Two that have one `name` are the same, however they are laid out."""

    name: str
    text: str
    start: int
    syntax: str
    type: str = ""
    """Printf's length and conversion, such as `ld`."""
    is_ordered: bool = False
    """Whether only its place in the text gives it its number."""


def find_arguments(text: str, declared: tuple[str, ...] = (ANY,)) -> list[Argument]:
    """The arguments of a text, in order. References to other messages, and quoted signs, are none."""
    if not _ANY_SIGN.search(text):
        return []
    return list((_remembered if len(text) <= _LONGEST_REMEMBERED else _arguments)(text, declared))


def _arguments(text: str, declared: tuple[str, ...]) -> list[Argument]:
    found: list[Argument] = []
    ordered = 0
    is_date = "printf" not in declared and bool(_DATE.search(text))
    for match, syntax in _matches(text, declared):
        if is_date and syntax in ("printf", "qt") and "$" not in match[0]:
            continue
        name, conversion = _identity(match[0], syntax, declared)
        if name is not None:
            ordered += not name
            number = f"%{ordered}$" if syntax == "printf" else f"{{{ordered - 1}}}"
            found.append(Argument(name or number, match[0], match.start(), syntax, conversion, not name))
    if "qt" not in declared and any(each.syntax == "printf" for each in found):
        return [each for each in found if each.syntax != "qt"]  # Java's %n is a line break
    return found


_remembered = functools.lru_cache(1 << 12)(_arguments)
"""A project's sources are checked once for each language."""


def stray_signs(text: str, signs: str, declared: tuple[str, ...]) -> set[str]:
    """Which of some signs a text has outside its placeholders."""
    if not any(sign in text for sign in signs):
        return set()
    text, at, outside = _decoded(text), 0, []
    for match, syntax in _matches(text, declared):
        if syntax != "qt" or "qt" in declared or match[0] == "%n":
            outside.append(text[at : match.start()])
            at = match.end()
    return set(signs).intersection("".join(outside) + text[at:])


def find_tags(text: str) -> list[Placeholder]:
    """The tags of HTML, XML and BBCode. One without a partner is a FORMAT."""
    if "<" not in text and "[" not in text:
        return []
    pattern, syntaxes = _tag_scanner()
    return paired(text, ((*match.span(), syntax_of(match, syntaxes).kind) for match in pattern.finditer(text)))


def _matches(text: str, declared: tuple[str, ...]) -> Iterator[tuple[re.Match[str], str]]:
    pattern, syntaxes = _scanner(declared)
    for match in pattern.finditer(_decoded(text)) if syntaxes else ():
        yield match, syntax_of(match, syntaxes).name


def _decoded(text: str) -> str:
    """The `%20` of an address is no argument."""
    return _ADDRESS.sub(lambda found: _ENCODED.sub("_", found[0]), text) if "://" in text else text


@functools.cache
def _scanner(declared: tuple[str, ...]) -> tuple[re.Pattern[str], list[Syntax]]:
    """What a format declares comes first, in its order and in its full form."""
    syntaxes = []
    for name in declared:
        named = [each for each in SYNTAXES if each.name == name]
        syntaxes += [each for each in named if not each.in_plain_text] or named
    if ANY in declared:
        syntaxes += [each for each in SYNTAXES if each.in_plain_text and each.name not in ("", "tag", *declared)]
    return compiled(syntaxes), syntaxes


@functools.cache
def _tag_scanner() -> tuple[re.Pattern[str], list[Syntax]]:
    syntaxes = [each for each in SYNTAXES if each.name == "tag"]
    return compiled(syntaxes), syntaxes


def _identity(text: str, syntax: str, declared: tuple[str, ...]) -> tuple[str | None, str]:
    """An argument's name and type. The name is empty for one that is filled in order, and None for no argument."""
    if syntax == "reference" or text in _ESCAPES or (syntax == "laravel" and text.endswith(":")):
        return None, ""
    if syntax == "printf":
        parts = _PRINTF.fullmatch(text)
        if not parts or parts[4] in ("%", "n", "m"):
            return None, ""
        conversion = "" if parts[4].endswith("@") and "#" in text else parts[4].translate(_SAME_TYPE)
        name = f"%{int(parts[1])}$" if parts[1] else "" if parts[2] is None else f"%({parts[2]})"
        return name, "*" * parts[3].count("*") + conversion
    if syntax == "fluent" or ("fluent" in declared and syntax == "braces"):
        variable = _VARIABLE.search(text)
        return variable and f"{{{variable[0]}}}", ""
    if syntax == "braces":
        name = re.split("[,:!}]", text[1:])[0].strip()
        # Only its conversion tells one that is filled in order from the next.
        return name and f"{{{name}}}", "" if name or ":" not in text else text[-2] * text[-2].isalpha()
    if syntax == "mustache":
        # MediaWiki's {{SITENAME}} and {{int:ok}} are references.
        named = None if "dollar" in declared else _NAME.search(text.lstrip("{-& "))
        return named and f"{{{{{named[0]}}}}}", ""
    if syntax in ("ruby", "shell"):
        named = _NAME.search(text)
        # A browser reads $NAME$ in any case.
        return named and text[0] + (named[0].lower() if text.endswith("$") else named[0]), ""
    if syntax == "lisp":
        return (None, "") if text == "~%" else ("", text[-1].lower())
    # Laravel's :Name is :name with a capital, and Qt's %L1 is %1 in the locale's digits.
    return text.lower() if syntax == "laravel" else text.replace("%L", "%") if syntax == "qt" else text, ""
