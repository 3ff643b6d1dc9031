"""Where spaces go when units are written out as text."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import regex

from .forms import UNSPACED
from .placeholders import is_inline_markup

_OPENING = frozenset("([{“‘„«¿¡$£€¥#@/\\—–") | {"!["}
_CLOSING = frozenset([*".,;:!?)]}”’»%…°/\\—–،؛؟।", "...", "%%", "::"])
_TWO_FACED = frozenset(['"', "'", "**", "*", "~~", "_", "__"])
_EMPHASIS = ("**", "*")
_WIDE = regex.compile(f"[{UNSPACED}\u3000-\u303f\u30fb\uff01-\uff65]")
_ALL_WIDE = regex.compile(f"{_WIDE.pattern}*")
_WIDE_IN_UNSPACED_TEXT = frozenset("“”‘’…—·")
_TAG = re.compile(r"[<\[](/?)([A-Za-z0-9][\w:.-]*+)[^<]*(?<!/)[>\]]")
_ISOLATES = dict.fromkeys("\u202a\u202b\u2066\u2067\u2068", "<bdi>") | dict.fromkeys("\u202c\u2069", "</bdi>")
# The punctuation that reStructuredText allows next to inline markup.
_BEFORE_MARKUP = ("Ps", "Pi", "Pf", "Pd", "Po")
_AFTER_MARKUP = ("Pe", "Pi", "Pf", "Pd", "Po")


def spaces_before(units: Sequence[str], spaced: bool, clings: Callable[[str, str], bool]) -> list[bool]:
    """Whether a space goes before each unit. `clings` tells the language's own pairs that take none."""
    if not spaced and _ALL_WIDE.fullmatch("".join(units)):
        return [False] * len(units)
    opening, closing = _paired_marks(units)
    opening_tags, closing_tags = paired_tags(units)
    spaces = [False] * len(units)
    previous = -1
    for position, unit in enumerate(units):
        if not unit or position in opening_tags or position in closing_tags:
            continue
        if previous >= 0:
            before = units[previous]
            if _markup_needs_space(before, unit, previous in closing, position in opening):
                space = previous not in opening and position not in closing
            else:
                space = not (
                    previous in opening
                    or position in closing
                    or _punctuation_clings(units, previous, position)
                    or _wide_clings(before[-1], unit[0], spaced)
                    or clings(before, unit)
                )
            # Tags hug the text that they wrap, so the space goes outside them.
            gap = range(previous + 1, position)
            spaces[next((tag for tag in gap if tag in opening_tags), position)] = space
        previous = position
    return spaces


def _wide_clings(last: str, first: str, spaced: bool) -> bool:
    """Where words have spaces, a Chinese word that was copied has them too."""
    wide = [character for character in (last, first) if _is_wide(character, spaced)]
    return bool(wide) and not (spaced and len(wide) == 1 and wide[0].isalnum())


def _is_wide(character: str, spaced: bool) -> bool:
    if character.isascii():
        return False
    return _WIDE.match(character) is not None or (not spaced and character in _WIDE_IN_UNSPACED_TEXT)


def _markup_needs_space(before: str, unit: str, after_closing: bool, at_opening: bool) -> bool:
    if is_inline_markup(unit) or (at_opening and unit in _EMPHASIS):
        mark = before[-1]
        if mark.isascii():
            return mark not in "([{</-"
        return unicodedata.category(mark) not in _BEFORE_MARKUP
    if is_inline_markup(before) or (after_closing and before in _EMPHASIS):
        mark = unit[0]
        if mark.isascii():
            return mark not in ".,;:!?)]}>/\\-'"
        return unicodedata.category(mark) not in _AFTER_MARKUP
    return False


def _punctuation_clings(units: Sequence[str], previous: int, position: int) -> bool:
    before, unit = units[previous], units[position]
    if before == "\\" and previous and is_inline_markup(units[previous - 1]):
        return False  # an escaped space
    if before in _OPENING or unit in _CLOSING or unit.startswith(("](", "][")):
        return True
    if unit == "(":
        return tuple(units[position + 1 : position + 3]) == ("s", ")") or ")" in units[position + 1 : position + 2]
    if unit == "-":
        return before.isdigit() and position + 1 < len(units) and units[position + 1].isdigit()
    if before == "-":
        return unit[0].isdigit()
    # The rest of a compound, as in 32-bit.
    return unit[0] == "-" and len(unit) > 2 and unit[1].isalpha() and not before[-1].isalpha()


def _paired_marks(units: Sequence[str]) -> tuple[set[int], set[int]]:
    """The positions of straight quotes and stars that open, and of those that close."""
    opening: set[int] = set()
    closing: set[int] = set()
    unclosed: dict[str, int] = {}
    for position, unit in enumerate(units):
        if unit in _TWO_FACED:
            if unit in unclosed:
                opening.add(unclosed.pop(unit))
                closing.add(position)
            else:
                unclosed[unit] = position
    for unit, position in unclosed.items():
        if unit not in _EMPHASIS:
            (closing if position else opening).add(position)
    return opening, closing


def paired_tags(units: Sequence[str]) -> tuple[set[int], set[int]]:
    """The positions of the tags that open a pair, and of those that close one."""
    opening: set[int] = set()
    closing: set[int] = set()
    unclosed: dict[str, list[int]] = {}
    for position, unit in enumerate(units):
        if len(unit := _ISOLATES.get(unit, unit)) > 2 and (tag := _TAG.fullmatch(unit)):
            namesakes = unclosed.setdefault(tag[2].lower(), [])
            if not tag[1]:
                namesakes.append(position)
            elif namesakes:
                opening.add(namesakes.pop())
                closing.add(position)
    return opening, closing
