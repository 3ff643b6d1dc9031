"""The entities that an application's file declares for a word, such as its own name. No other kind is expanded."""

import html
import re

from ...errors import InputError

MAX_EXPANSION = 1_000_000
"""The characters that all references together may add."""
_MAX_DEPTH = 8

_PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_SUBSET = re.compile(r"""<!DOCTYPE\s+[\w:.-]+\s*\[((?:<!--.*?-->|"[^"]*+"|'[^']*+'|[^\]"'])*+)\]\s*>""", re.DOTALL)
_DECLARATION = re.compile(r"""\s+|<!--.*?-->|<!ENTITY\s+([\w.-]+)\s+(?:"([^"<%]*)"|'([^'<%]*)')\s*>""", re.DOTALL)
_REFERENCE = re.compile(r"<!\[CDATA\[.*?\]\]>|<!--.*?-->|&([\w.-]+);", re.DOTALL)


def expanded(text: str, name: str) -> tuple[str, list[str]]:
    """A document without its entities, with the same elements on the same lines; and the text of each."""
    prolog = "<!ENTITY" in text and _PROLOG.match(text)
    if not prolog or not (subset := _SUBSET.match(text, prolog.end())):
        return text, []
    values: dict[str, str] = {}
    at = subset.start(1)
    while at < subset.end(1):
        if not (found := _DECLARATION.match(text, at)):
            problem = "declares an XML entity that is external or holds markup, which is never expanded"
            raise InputError(f"{problem}; write its text out", name, text.count("\n", 0, at) + 1)
        if found[1]:
            values.setdefault(
                found[1], re.sub(r"\s", " ", found[2] or found[3] or "").replace("'", "&apos;").replace('"', "&quot;")
            )
        at = found.end()
    added = 0

    def expand(piece: str, depth: int) -> str:
        def value(reference: re.Match[str]) -> str:
            nonlocal added
            if reference[1] not in values:
                return reference[0]
            added += len(values[reference[1]]) + 1
            if added > MAX_EXPANSION or depth >= _MAX_DEPTH:
                problem = (
                    f"its XML entities expand to over {MAX_EXPANSION:,} characters, or nest over {_MAX_DEPTH} deep"
                )
                raise InputError(f"{problem}; write their text out", name)
            return expand(values[reference[1]], depth + 1)

        return _REFERENCE.sub(value, piece)

    body = expand(text[subset.end() :], 0)
    words = [html.unescape(expand(each, 1)) for each in values.values()]
    return text[: subset.start()] + "\n" * subset[0].count("\n") + body, words
