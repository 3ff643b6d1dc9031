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
_NUMBERED = re.compile(r"%(\d{1,9})\$(.*)")
_LAYOUT = re.compile(r"^(%(?:\([^)]*\))?)[-+#0']*\d*(?:\.\d+)?(?=[a-zA-Z]+$)")


def keeps_arguments(flags: Iterable[str], source: str, translation: str, may_omit: bool = False) -> bool:
    """Whether a translation uses each argument as its source does. Numbering them lets it change their order."""
    for pattern in filter(None, (_PATTERNS.get(flag.removeprefix("possible-")) for flag in flags)):
        wanted, found = _arguments(pattern, source), _arguments(pattern, translation)
        if wanted is None or found is None:
            if [match[0] for match in pattern.finditer(source)] != [each[0] for each in pattern.finditer(translation)]:
                return False
        elif not (found <= wanted if may_omit else found == wanted):
            return False
    return True


def _arguments(pattern: re.Pattern[str], text: str) -> set[tuple[int | None, str]] | None:
    """Each directive with its position, or without for a named one. None if only some are numbered, as C forbids."""
    matches = [match for match in pattern.finditer(text) if match[0] not in _ESCAPES]
    in_order = [match[0] for match in matches if not match.lastindex]
    arguments: set[tuple[int | None, str]] = {(at, _kind(each)) for at, each in enumerate(in_order, 1)}
    for directive in (match[0] for match in matches if match.lastindex):
        numbered = _NUMBERED.match(directive)
        if numbered and in_order:
            return None
        arguments.add((int(numbered[1]), _kind(f"%{numbered[2]}")) if numbered else (None, _kind(directive)))
    return arguments


def _kind(directive: str) -> str:
    """Width and precision are the translator's to choose."""
    return _LAYOUT.sub(r"\1", directive)
