"""The syntax of placeholders that each of gettext's flags announces."""

from collections.abc import Iterable
from functools import lru_cache

from ...message.syntaxes import ANY

_LANGUAGES = {
    ("printf",): "c objc php perl javascript java-printf go d lua awk tcl elisp librep modula2 ocaml object-pascal "
    "gcc-internal gfc-internal",
    ("printf", "python"): "python",
    ("braces",): "python-brace perl-brace csharp c++ rust",
    ("braces", "java"): "java",
    ("ruby", "printf"): "ruby",
    ("boost", "printf"): "boost",
    ("qt",): "qt qt-plural kde kde-kuit smalltalk ycp",
    ("lisp",): "lisp scheme",
    ("shell",): "sh",
}
_SYNTAXES = {f"{language}-format": names for names, languages in _LANGUAGES.items() for language in languages.split()}


def syntax_of(flags: Iterable[str]) -> tuple[str, ...]:
    """The syntaxes that an entry's flags declare, followed by whatever is recognised in plain text."""
    return _syntax(tuple(flags))


@lru_cache(maxsize=256)
def _syntax(flags: tuple[str, ...]) -> tuple[str, ...]:
    names = (name for flag in flags for name in _SYNTAXES.get(flag.removeprefix("possible-"), ()))
    return (*dict.fromkeys(names), ANY)
