"""The attributes of HTML tags that a reader sees, such as `alt` and `title`."""

import re
from collections.abc import Iterator, Mapping

from ..analysis.sentence import FORMAT, OPEN, Sentence
from ..message.placeholders import READABLE_ATTRIBUTES

_ATTRIBUTE = re.compile(r"""(\s[\w:.@-]+\s*=\s*)(["'])(.*?)\2""", re.DOTALL)
_UNTRANSLATED = re.compile(r"""\stranslate\s*=\s*["']?no\b|\bnotranslate\b""")
_ENTITIES = {'"': "&quot;", "'": "&#39;"}


def readable_values(sentence: Sentence) -> Iterator[tuple[str, str]]:
    """Each such value, after the tag that holds it."""
    for tag, form in zip(sentence.words, sentence.forms, strict=True):
        if form in (OPEN, FORMAT) and tag[0] == "<" and tag[1:2].isalpha() and not _UNTRANSLATED.search(tag):
            yield from ((tag, found[3]) for found in _ATTRIBUTE.finditer(tag) if _is_readable(found))


def with_values(tag: str, translations: Mapping[str, str]) -> str:
    def replaced(found: re.Match[str]) -> str:
        if not _is_readable(found):
            return found[0]
        value = translations[found[3]].replace(found[2], _ENTITIES[found[2]]).replace("<", "&lt;")
        return found[1] + found[2] + value + found[2]

    return _ATTRIBUTE.sub(replaced, tag)


def _is_readable(attribute: re.Match[str]) -> bool:
    name = attribute[1].strip().rstrip("=").rstrip().lower()
    return name in READABLE_ATTRIBUTES and any(map(str.isalpha, attribute[3]))
