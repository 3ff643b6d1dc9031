"""The directives of format strings, by the gettext flag that announces them."""

import re
from collections.abc import Iterable

# In each pattern, a group matches only where a directive names or numbers its argument, and so may move.
_CONVERSION = r"[-+ #0']*[\d*]*(?:\.[\d*]+)?(?:hh|ll|[hlLqjzt])?(?:[a-zA-Z@]|<\w+>)"
_PRINTF = rf"%%|%(\([^)]*\)|\d+[$:])?{_CONVERSION}|%"
_BRACES = r"\{\{|\}\}|\{(\w)?[^{}]*\}|[{}]"
_LANGUAGES = {
    _PRINTF: "c objc python php perl javascript java-printf go d lua awk tcl elisp librep modula2 ocaml "
    "object-pascal gcc-internal gfc-internal",
    _BRACES: "python-brace perl-brace csharp c++ rust",
    # In Java's MessageFormat, a lone apostrophe turns what follows it into text.
    rf"''|('[^']*'?)|{_BRACES}": "java",
    rf"%(\{{\w+\}})|%(<\w+>){_CONVERSION}|{_PRINTF}": "ruby",
    rf"%(\d+%|\|\d+\$[^|]*\|)|%\|[^|]*\||{_PRINTF}": "boost",
    r"%(L?\d+)": "qt kde kde-kuit smalltalk ycp",
    r"%(L?n)": "qt-plural",
    r"~[\d,#:@]*.?": "lisp scheme",
    r"\$(\w+|\{\w+\})": "sh",
}
_PATTERNS = {
    f"{language}-format": re.compile(pattern, re.ASCII)
    for pattern, languages in _LANGUAGES.items()
    for language in languages.split()
}
_ESCAPES = ("%%", "{{", "}}", "''")


def same_directives(flags: Iterable[str], first: str, second: str) -> bool:
    """Whether two texts have the same directives, with the unnumbered ones in the same order."""
    patterns = filter(None, (_PATTERNS.get(flag.removeprefix("possible-")) for flag in flags))
    return all(_directives(pattern, first) == _directives(pattern, second) for pattern in patterns)


def _directives(pattern: re.Pattern[str], text: str) -> tuple[list[str], list[str]]:
    matches = [match for match in pattern.finditer(text) if match[0] not in _ESCAPES]
    return sorted(match[0] for match in matches), [match[0] for match in matches if not match.lastindex]
