"""The keyboard accelerators of interface labels: &Open, Sa_ve, ~Print, 打开(&O). They are no part of a word."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..sentence import PLACEHOLDER_KINDS
from .forms import UNSPACED
from .placeholders import find_placeholders

_LONGEST_LABEL = 80
_MARK = re.compile("[&_~]")
_APPENDED = re.compile(r"(?<=\S) ?[(（]([&_~])([A-Z0-9])[)）](?=[ :：.…。?？]*(?:$|\t))")
_MARKED_WORD = re.compile(rf"(?<![^\s(\"'/-])([^\W\d_]*)([&_~])([^\W\d_{UNSPACED}]+)(?![\w=\[]|\((?!s\))|\.\w)")
_ENDING = re.compile(r"[ :：.…。?？]{0,8}$")


class Accelerator(NamedTuple):
    """`start` and `end` bound the characters that are only there for the key."""

    start: int
    end: int
    mark: str
    key: str


def find_accelerator(text: str, is_word: Callable[[str], bool], own_patterns: Sequence[str] = ()) -> Accelerator | None:
    """A label has one mark and starts with a capital. `is_word` tells file_name from Page pre_view."""
    if len(text) > _LONGEST_LABEL or not _MARK.search(text):
        return None
    if appended := _APPENDED.search(text):
        return Accelerator(*appended.span(), appended[1], appended[2])
    bare = _without_placeholders(text, own_patterns)
    marked = _MARKED_WORD.search(bare)
    if not marked or len(_MARK.findall(bare)) > 1 or re.search(r"[^.]\.$", text):
        return None
    left, mark, right = marked.groups()
    is_label = next(filter(str.isalpha, text)).isupper() and (not left or right.islower())
    has_two_words = all(len(part) > 3 and is_word(part.lower()) for part in (left, right))
    is_name = left and mark == "_" and (has_two_words or not left.istitle()) and not is_word((left + right).lower())
    return Accelerator(*marked.span(2), mark, right[0]) if is_label and not is_name else None


def unmarked(word: str, form: str) -> str:
    """A word as written, less the mark of an accelerator, which its form lacks."""
    if word.isalnum() or form in PLACEHOLDER_KINDS or _MARK.search(form):
        return word
    return _MARK.sub("", word)


def without(text: str, accelerator: Accelerator | None) -> str:
    return text[: accelerator.start] + text[accelerator.end :] if accelerator else text


def with_accelerator(text: str, accelerator: Accelerator, own_patterns: Sequence[str] = ()) -> str:
    """Mark the same letter, else the first. A script that keyboards cannot type directly gets (&O) at the end."""
    bare = _without_placeholders(text, own_patterns)
    letters = [at for at, character in enumerate(bare) if character.isalpha()]
    if not letters or re.search(f"[{UNSPACED}가-힣]", bare):
        end = next(_ENDING.finditer(text)).start()
        return f"{text[:end]}({accelerator.mark}{accelerator.key.upper()}){text[end:]}"
    at = next((at for at in letters if bare[at].lower() == accelerator.key.lower()), letters[0])
    return text[:at] + accelerator.mark + text[at:]


def _without_placeholders(text: str, own_patterns: Sequence[str]) -> str:
    for start, end, _ in find_placeholders(text, own_patterns):
        text = text[:start] + "0" * (end - start) + text[end:]
    return text
