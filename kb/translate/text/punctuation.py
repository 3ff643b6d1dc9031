"""Checks a translation's punctuation against its source, as a localiser's tools would, and mends it."""

import itertools
import unicodedata
from collections.abc import Container, Sequence
from difflib import SequenceMatcher

from ...analysis.lang import Language
from ...analysis.sentence import Sentence
from ...analysis.text.accelerators import Accelerator, with_accelerator, without
from ..derivation import Derivation, Word

_PAIRS = dict(zip("([“«（「『【《", ")]”»）」』】》", strict=True))
_QUOTES = frozenset('"“”「」')
_COLONS = (":", "：")
_STOPS = (".", "。", "?", "？", "!", "！")
_PAUSES = (",", "，", "、", ";", "；")


def has_words(sentence: Sentence) -> bool:
    return any(_is_word(word) and not sentence.is_placeholder(at) for at, word in enumerate(sentence.words))


def is_sound(units: Sequence[str], source: Sentence) -> bool:
    """Whether a translation says something, and closes its brackets if the source does."""
    placeholders = {word for at, word in enumerate(source.words) if source.is_placeholder(at)}
    says_something = any(_is_word(unit) and unit not in placeholders for unit in units)
    return says_something and (not _stray_marks(units) or bool(_stray_marks(source.words)))


def finished(units: Sequence[str], source: Sentence, language: Language, seen: Container[str]) -> list[str]:
    """The units without stray brackets, and ending as the source does.

    A mark of the source that the examples' targets have never `seen` takes the form that the language writes.
    """
    stray = _stray_marks(units)
    if stray and _stray_marks(source.words):
        stray = set()
    kept = _with_ending([unit for at, unit in enumerate(units) if at not in stray], source)
    kept = _with_matching_parentheses(_with_one_style_of_quotes(kept, source))
    for at, unit in enumerate(kept):
        if unit not in seen and unit in source.words:
            kept[at] = language.own_mark(unit, after_ascii=not at or kept[at - 1].isascii())
    return kept


def rewrite(root: Derivation, units: Sequence[str]) -> None:
    """Make these a derivation's words. Those that stay keep their steps."""
    old, root.words = root.words, []
    for _, start, end, low, high in SequenceMatcher(None, [word.text for word in old], units, False).get_opcodes():
        if end - start == high - low:
            for word, unit in zip(old[start:end], units[low:high], strict=True):
                word.text = unit
            root.words += old[start:end]
        else:
            root.words += [Word(unit, root) for unit in units[low:high]]
    kept = set(root.words)
    for step in root.walk():
        step.words = [word for word in step.words if word in kept]


def with_own_accelerator(text: str, wanted: Accelerator | None, source: Sentence, language: Language) -> str:
    """A translation with the accelerator that its source had, and no other."""
    found = language.accelerator(text)
    bare = text if found and found.mark in source.text else without(text, found)
    return with_accelerator(bare, wanted) if wanted else bare


def _is_word(unit: str) -> bool:
    return any(map(str.isalpha, unit))


def _is_ellipsis(unit: str) -> bool:
    return unit == "…" or unit.startswith("..")


def _stray_marks(units: Sequence[str]) -> set[int]:
    stray, unclosed = set(), []
    for at, unit in enumerate(units):
        if unit in _PAIRS:
            unclosed.append(at)
        elif unit in _PAIRS.values():
            opener = units[unclosed[-1]] if unclosed else ""
            if unicodedata.normalize("NFKC", _PAIRS.get(opener, "")) == unicodedata.normalize("NFKC", unit):
                unclosed.pop()
            else:
                stray.add(at)
    return stray.union(unclosed)


def _with_matching_parentheses(units: list[str]) -> list[str]:
    """A parenthesis closes in the width that it opened in."""
    unclosed = []
    for at, unit in enumerate(units):
        if unit in ("(", "（"):
            unclosed.append(unit)
        elif unit in (")", "）") and unclosed:
            units[at] = _PAIRS[unclosed.pop()]
    return units


def _with_ending(units: list[str], source: Sentence) -> list[str]:
    end = len(units)
    while end and (units[end - 1] in (*_COLONS, *_STOPS, *_PAUSES) or _is_ellipsis(units[end - 1])):
        end -= 1
    body, ending, last = units[:end], units[end:], source.words[-1]
    if not body:
        return units
    if last in _COLONS or _is_ellipsis(last):
        is_alike = _is_ellipsis if _is_ellipsis(last) else _COLONS.__contains__
        if not any(map(is_alike, source.words[:-1])):
            body = [unit for unit in body if not is_alike(unit)]
        own = [unit for unit in ending if is_alike(unit)]
        # Checkers want the source's own ellipsis, but Chinese prose doubles it.
        return body + (own if own and (last in _COLONS or own == ["…", "…"]) else [last])
    if last in _STOPS or last in _PAUSES:
        return units if ending or not body[-1][-1].isalnum() else [*body, last]
    last_word = next(
        (word for at, word in reversed(list(enumerate(source.words))) if not source.is_placeholder(at)), ""
    )
    return body if last[-1].isalnum() or (source.is_placeholder(len(source) - 1) and last_word not in _STOPS) else units


def _with_one_style_of_quotes(units: list[str], source: Sentence) -> list[str]:
    """Templates from different files bring different quotation marks. The first pair that is not straight decides."""
    marks = [at for at, unit in enumerate(units) if unit in _QUOTES]
    opener = next((units[at] for at in marks if units[at] in _PAIRS), None)
    source_styles = {_PAIRS.get(word, word) for word in source.words if word in _QUOTES or word in ("'", "‘")}
    if not opener or len(marks) % 2 or len(source_styles) != 1:
        return units
    styled = dict(zip(marks, itertools.cycle((opener, _PAIRS[opener])), strict=False))
    return [styled.get(at, unit) for at, unit in enumerate(units)]
