"""The mark that ends a translation, and the inverted one that may have to open it."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

import regex

from ..analysis.sentence import NUMBER, Sentence
from ..analysis.text.forms import plain
from ..analysis.text.placeholders import is_layout
from ..store.conventions import Observation
from .style import NOTHING, Style, kinds_of

TOPIC, OPENING = "ending", "opening mark"
_TERMINAL = regex.compile(r"[\p{Terminal_Punctuation}…]|\.{2,}")
_PAUSES = frozenset(".,;:。，；：、")
_INVERTED = {"?": "¿", "!": "¡"}
_QUESTIONS = "of a question or an exclamation"
_USUAL = 0.2
"""An ending that templates gave stays if translators write it this often after the source's."""
_ENOUGH = 2
_LONGEST = 3


def observe(source: Sentence, target: Sentence) -> Iterator[Observation]:
    body, ending = _split(target.words)
    if (context := _context(source)) and body and len(ending) <= _LONGEST and (ending or not _ends_inside(body)):
        yield Observation(TOPIC, context, " ".join(ending) or NOTHING)
    if ending and ending[-1] in _INVERTED:
        yield Observation(OPENING, _QUESTIONS, "inverted" if _INVERTED[ending[-1]] in body else NOTHING)


def with_ending(units: list[str], source: Sentence, style: Style) -> list[str]:
    body, own = _split(units)
    context, theirs = _context(source), _split(source.words)[1]
    if not body or not context:
        return units
    if theirs and (theirs[-1] in ":：" or _is_ellipsis(theirs[-1])):
        # It belongs at the end, wherever the templates put it.
        is_alike = _is_ellipsis if _is_ellipsis(theirs[-1]) else ":：".__contains__
        if not any(map(is_alike, source.words[: -len(theirs)])):
            body = [unit for unit in body if not is_alike(unit)] or body
    if theirs and not own and _ends_inside(body):
        return body
    counts = style.conventions.counts(TOPIC, context)
    if counts.total() >= _ENOUGH:
        if counts[" ".join(own) or NOTHING] >= _USUAL * counts.total():
            return body + own
        [(usual, _)] = counts.most_common(1)
        return body + [mark for mark in usual.split() if _TERMINAL.fullmatch(mark)]
    if " ".join(own) in counts or (theirs and NOTHING in counts and not own):
        return body + own
    if theirs and _is_ellipsis(theirs[-1]):
        return body + (own if own == ["…", "…"] else theirs)  # Chinese prose doubles it
    is_alike_ending = own and theirs and (_kind(own[-1]) == _kind(theirs[-1]) or own[-1] not in ",:，：.。?？!！")
    return body + (own if is_alike_ending else theirs)


def without_stray_pauses(units: list[str], source: Sentence) -> list[str]:
    """Two templates may each bring a comma or a stop, and one may bring it to the very start."""
    sides = set(pairwise(("", *map(_kind, source.words))))
    kept: list[str] = []
    for unit in units:
        before = kept[-1] if kept else ""
        is_doubled = unit in _PAUSES and (not before or before in _PAUSES)
        if not is_doubled or (_kind(before) if before else "", _kind(unit)) in sides:
            kept.append(unit)
        elif before in (",", "，"):
            kept[-1] = unit
    return kept or units


def with_opening(units: list[str], source: Sentence, style: Style) -> list[str]:
    """Each ¿ has its ?, and where the examples open a question or an exclamation, so does this one."""
    closers = {opener: closer for closer, opener in _INVERTED.items()}
    kept = [unit for at, unit in enumerate(units) if unit not in closers or closers[unit] in units[at:]] or units
    opener = _INVERTED.get(kept[-1])
    if not opener or len(kept) == 1:
        return kept
    default = "inverted" if style.target.opens_questions else NOTHING
    if style.conventions.choose(OPENING, [_QUESTIONS], default) == NOTHING:
        return [unit for unit in kept if unit != opener]
    if kept.count(opener) == 1 and kept[kept.index(opener) - 1] in (",", ":", ";", kept[-1]):
        return kept
    if kept.count(kept[-1]) > 1:
        return kept if opener in kept else [opener, *kept]
    kept = [unit for unit in kept if unit != opener]
    kinds = kinds_of(kept, source)
    first = next(at for at, unit in enumerate(kept) if not (kinds[at] and is_layout(unit)))
    return [*kept[:first], opener, *kept[first:]]


def _context(source: Sentence) -> str:
    """What the source ends with; "" after a bracket, a quotation mark or a tag, which may enclose an ending."""
    body, ending = _split(source.words)
    if ending:
        return f"where the source has {''.join(map(_plain, ending))}" if len(ending) <= _LONGEST else ""
    last = len(source) - 1
    is_value = source.is_placeholder(last) and (source.forms[last] == NUMBER or not _ends_inside(body))
    return f"where the source has {NOTHING}" if is_value or body[-1][-1].isalnum() or _is_letter(body[-1]) else ""


def _split(units: Sequence[str]) -> tuple[list[str], list[str]]:
    end = len(units)
    while end and _TERMINAL.fullmatch(units[end - 1]):
        end -= 1
    return list(units[:end]), list(units[end:])


def _ends_inside(body: Sequence[str]) -> bool:
    """Whether the last word has its ending already: in an abbreviation, or before a closing mark or a tag."""
    if body[-1][-1] == ".":
        return True
    last = next((unit for unit in reversed(body) if unit[0] not in "<”’»」』\"')）“*]\\"), "")
    return last is not body[-1] and _TERMINAL.fullmatch(last) is not None


def _is_letter(unit: str) -> bool:
    return unicodedata.category(unit[-1])[0] == "M" and unit[0].isalpha()


def _is_ellipsis(unit: str) -> bool:
    return unit == "…" or unit.startswith("..")


def _plain(mark: str) -> str:
    return mark if mark == "…" else plain(mark)


def _kind(mark: str) -> str:
    return "." if mark == "。" else _plain(mark)
