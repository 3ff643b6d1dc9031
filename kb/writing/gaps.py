"""What stands between two units: nothing, a space, or a space of some other kind.

A gap is described from wide to narrow: by the mark beside it, then by the classes of both neighbours, then by the very
word. Where the source spaces the same sign in its own way, that is part of each description, and is the default.
"""

import functools
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..analysis.lang import Language
from ..analysis.lang.base import is_elided
from ..analysis.sentence import CLOSE, CODE, NUMBER, OPEN, Sentence
from ..analysis.text.forms import UNSPACED_LETTER, plain
from ..analysis.text.placeholders import is_layout
from ..analysis.text.spacing import paired_tags
from ..store.conventions import Observation
from . import quotes
from .style import Style, gap_before, kinds_in, kinds_of, named, spelled

TOPIC = "space"
_WORDS = _LATIN, _OTHER, _CHARACTER = "a Latin word", "a word", "a character"
_COPIES = _NUMBER, _CODE, _PLACEHOLDER = "a number", "code", "a placeholder"
_MARKUP = "markup"
_OPENING, _CLOSING = "an opening ", "a closing "
_TIGHT, _SPACED = ", which the source writes tight", ", which the source spaces"
_ADDED = ", which the source lacks"
_ON_A_COPY = ", where no word is before the hyphen"
_PAUSES = frozenset([*".,;:!?", "...", "…"])
_TALL = frozenset(";:!?")
_OPENERS, _CLOSERS = frozenset("([¿¡"), frozenset(")]")
_JOINERS = frozenset("-'’")
_DASHES = str.maketrans("–—―", "---")
_LONGEST_GAP = 2
_TIGHT_WEIGHT = 5
"""The examples that it takes to part what the source joins, unless it is a dash or the sign of a unit."""


class Item(NamedTuple):
    """A unit that is no tag. `sort` is its class, or for a mark the mark, and `key` finds it in the other language."""

    at: int
    text: str
    sort: str
    key: str

    @property
    def is_mark(self) -> bool:
        return self.sort not in _WORDS and self.sort not in _COPIES

    @property
    def opens(self) -> bool:
        return self.key in _OPENERS or self.sort.startswith(_OPENING)

    @property
    def closes(self) -> bool:
        return self.key in _CLOSERS or self.sort.startswith(_CLOSING)

    @property
    def is_punctuation(self) -> bool:
        return self.key in _PAUSES or self.opens or self.closes


class UnitGap(NamedTuple):
    left: Item
    right: Item
    source_spacing: str
    wide: list[str]
    narrow: list[str]


def observe(source: Sentence, target: Sentence, source_language: Language) -> Iterator[Observation]:
    """`target` is cut into units."""
    for gap in _gaps(target.words, kinds_in(target), source, source_language):
        space = _spaces("".join(gap_before(target, at) for at in range(gap.left.at + 1, gap.right.at + 1)))
        if len(space) <= _LONGEST_GAP and "\n" not in space and "\t" not in space:
            # A closing mark stands before a pause as a word does. Other marks may be what decides the gap.
            are_marks = gap.left.is_mark and gap.right.is_mark and not (gap.left.closes and gap.right.key in _PAUSES)
            for context in gap.narrow if are_marks else gap.wide + gap.narrow:
                yield Observation(TOPIC, context, named(space[:1]))


def gaps_before(units: list[str], source: Sentence, style: Style) -> list[str]:
    """The white space before each unit."""
    spaces = [" " * space for space in style.target.spacing(units)]
    if not style.target.spaced and not style.target.wide_marks:
        # Thai and its like write ASCII marks, and space them as English does.
        in_latin = style.target.spacing(["a" if UNSPACED_LETTER.match(unit) else unit for unit in units])
        for at in range(1, len(units)):
            if not (units[at - 1][0].isalpha() and units[at][0].isalpha()):
                spaces[at] = " " * in_latin[at]
    opening_tags, _ = paired_tags(units)
    for gap in _gaps(units, kinds_of(units, source), source, style.source):
        between = range(gap.left.at + 1, gap.right.at + 1)
        default = named(_default(gap, spaces, style))
        if gap.source_spacing == _TIGHT and not _is_spaced_by_custom(gap.left) and not _is_spaced_by_custom(gap.right):
            chosen = spelled(style.conventions.choose(TOPIC, gap.wide[-1:] or gap.narrow[:1], default, _TIGHT_WEIGHT))
        else:
            chosen = spelled(style.conventions.choose(TOPIC, gap.wide + gap.narrow, default))
        for at in between:
            spaces[at] = ""
        # Tags hug the text that they wrap, so the space goes outside them.
        spaces[next((at for at in between if at in opening_tags), gap.right.at)] = _spaces(chosen)
    for at, unit in enumerate(units):
        if unit[0] in "'’" and unit[1:].isalpha() and unit in source.words:
            spaces[at] = ""  # a clitic that was copied with its word
    tags = [at for at, form in enumerate(source.forms) if form in (OPEN, CLOSE) and source.words[at][0] == "<"]
    joined = {source.words[a : b + 1]: gap_before(source, b) for a, b in pairwise(tags) if b == a + 1}
    for at, two in enumerate(pairwise(units), 1):
        if two in joined and two[0].startswith("</") and at in opening_tags:
            spaces[at] = _spaces(joined[two])
    return spaces


def _is_spaced_by_custom(item: Item) -> bool:
    return item.text in ("%", "‰", "°", "–", "—") or unicodedata.category(item.text[0]) == "Sc"


def _default(gap: UnitGap, spaces: list[str], style: Style) -> str:
    left, right = gap.left, gap.right
    usual = "".join(spaces[left.at + 1 : right.at + 1])
    if gap.source_spacing == _TIGHT:
        return ""
    if gap.source_spacing == _SPACED and _CHARACTER not in (left.sort, right.sort):
        return " "
    if left.sort.startswith(_OPENING) or right.sort.startswith(_CLOSING):
        return ""
    if left.closes or right.opens:
        # The general rules take „ and “ both for marks that open.
        plain_marks = [")" if left.closes else left.text, "(" if right.opens else right.text]
        is_quote = left.sort.startswith(_CLOSING) or right.sort.startswith(_OPENING)
        if is_quote and style.target.spaced and "-" not in plain_marks:
            return " " * style.target.spacing([plain_marks[0], ")" if right.closes else plain_marks[1]])[1]
    is_hyphen = any(each.text in _JOINERS and each.sort == each.text for each in (left, right))
    return "" if is_hyphen and gap.source_spacing != _SPACED and "-" in (left.text, right.text) else usual


def _gaps(units: Sequence[str], kinds: Sequence[str], source: Sentence, source_language: Language) -> Iterator[UnitGap]:
    """The gaps of a translation that there is anything to learn about."""
    is_quoted = bool(quotes.written_pairs(source))
    items = _items(units, kinds, quotes.drafted_pairs(units, is_quoted))
    models = _Source(source, items) if source_language.spaced else None
    for number, (left, right) in enumerate(pairwise(items)):
        if (left.sort == right.sort and left.sort in _WORDS) or is_elided(left.text) or _is_clitic(right):
            continue
        owns_left = left.is_mark and (not right.is_mark or left.opens or right.opens)
        spacing = models.spacing(left, right, owns_left) if models else ""
        if owns_left and left.text == ":" and units.count(":") > source.words.count(":") and right.text.islower():
            spacing = _ADDED  # Finnish joins a suffix with one
        elif left.text == "-" and not spacing and number and items[number - 1].sort not in _WORDS:
            spacing = _ON_A_COPY  # %s-Datei is not written as "Ein- und Ausgabe" is
        wide = []
        if owns_left:
            wide = [f"after {left.sort}{spacing}"]
        elif right.is_mark:
            wide = [f"before any of ;:!?{spacing}"] * (right.text in _TALL) + [f"before {right.sort}{spacing}"]
        if spacing in (_TIGHT, _SPACED) and left.is_mark and right.is_mark:
            wide = []
        narrow = [f"between {left.sort} and {right.sort}{spacing}"]
        if wide and (left.sort.startswith(_OPENING) or right.sort.startswith(_CLOSING)):
            narrow = []  # or the two ends of a quotation could differ
        elif right.sort in _WORDS and (
            left.sort in _COPIES or left.closes or left.text in _JOINERS or spacing == _ADDED
        ):
            narrow.append(f"between {_bearer(left)} and “{right.text.lower()}”{spacing}")
        elif left.sort in _WORDS and (right.sort in _COPIES or right.opens or right.text in _JOINERS):
            narrow.append(f"between “{left.text.lower()}” and {_bearer(right)}{spacing}")
        elif (left.sort, right.sort) == (_LATIN, _OTHER):
            narrow.append(f"between {_PLACEHOLDER} and “{right.text.lower()}”")
        yield UnitGap(left, right, spacing, wide, narrow)


def _bearer(item: Item) -> str:
    """A particle or a unit of measure follows any kind of placeholder alike."""
    return _PLACEHOLDER if item.sort in _COPIES else item.sort


def _is_clitic(item: Item) -> bool:
    return item.sort in _WORDS and item.text[0] in "-'’."


class _Source:
    """How the source spaces the signs and placeholders that a translation shares with it."""

    def __init__(self, source: Sentence, own: Sequence[Item]) -> None:
        self._source = source
        self._items = items = _items(source.words, kinds_in(source), quotes.written_pairs(source))
        self._places: defaultdict[str, list[int]] = defaultdict(list)
        for place, item in enumerate(items):
            self._places[item.key].append(place)
        self._twins: defaultdict[str, list[int]] = defaultdict(list)
        for item in own:
            self._twins[item.key].append(item.at)

    def spacing(self, left: Item, right: Item, owns_left: bool) -> str:
        if left.is_mark and right.is_mark:
            if left.is_punctuation and right.is_punctuation and not {left.key, right.key} <= _PAUSES:
                return ""
            found = {self._is_tight(at) for at in self._after(left) if self._items[at + 1].key == right.key}
            if len(found) == 1:
                return _TIGHT if found.pop() else _SPACED
            if (left if owns_left else right).is_punctuation:
                return ""
        if left.is_mark or right.is_mark:
            return self._beside(left if owns_left else right, owns_left)
        sides = [(item, is_left) for item, is_left in ((left, True), (right, False)) if item.sort in _COPIES]
        if len(sides) == 2:
            found = {self._is_tight(at) for at in self._after(left) if self._items[at + 1].key == right.key}
            return _TIGHT if found == {True} else ""
        # %dpx keeps its unit, wherever the two go.
        return next((_TIGHT for item, after in sides if self._is_fused(item, right if after else left, after)), "")

    def _is_tight(self, gap: int) -> bool:
        between = range(self._items[gap].at + 1, self._items[gap + 1].at + 1)
        return not any(_spaces(gap_before(self._source, at)) for at in between)

    def _is_fused(self, copy: Item, word: Item, after: bool) -> bool:
        """Whether a placeholder touches this word in the source, or touches words on both sides, as a tag would."""
        touching = [self._items[gap + after] for gap in self._sides(copy, after) if self._is_tight(gap)]
        words = [item for item in touching if item.sort in _WORDS and not _is_clitic(item)]
        return any(item.key == word.key or len(item.text) > 2 for item in words)

    def _beside(self, mark: Item, after: bool) -> str:
        gaps = [gap for gap in self._sides(mark, after) if not self._items[gap + after].is_punctuation]
        found = {self._is_tight(gap) for gap in gaps}
        if len(found) != 1:
            return ""
        is_tight = found.pop()
        if mark.is_punctuation and is_tight == (after == mark.opens):
            return ""  # as any text spaces it
        return _TIGHT if is_tight else _SPACED

    def _after(self, item: Item) -> list[int]:
        return self._sides(item, after=True)

    def _sides(self, item: Item, after: bool) -> list[int]:
        """The gaps on one side of the source's items that this one may stand for."""
        places, twins = self._places.get(item.key, []), self._twins[item.key]
        if len(places) == len(twins):
            places = [places[twins.index(item.at)]]
        return [gap for place in places if 0 <= (gap := place - (not after)) < len(self._items) - 1]


def _items(units: Sequence[str], kinds: Sequence[str], quotations: Sequence[tuple[int, int]]) -> list[Item]:
    roles = {at: role for pair in quotations for at, role in zip(pair, (_OPENING, _CLOSING), strict=True)}
    tags = set[int]().union(*paired_tags(units)) if OPEN in kinds or CLOSE in kinds else set()
    is_open: dict[str, bool] = {}
    items = []
    for at, (unit, kind) in enumerate(zip(units, kinds, strict=True)):
        if at in roles:
            items.append(Item(at, unit, roles[at] + unit, roles[at]))
        elif kind in (OPEN, CLOSE) and at not in tags:
            # A draft's kinds cannot tell the two ends of **this** apart.
            is_open[unit] = unit[-1] == "[" or (unit[0] != "]" and not is_open.get(unit))
            role = (_OPENING if is_open[unit] else _CLOSING) + ("link" if unit[0] in "![]" else unit)
            items.append(Item(at, unit, role, role))
        elif at not in tags:
            items.append(Item(at, unit, *_sort_and_key(unit, kind)))
    return items


@functools.lru_cache(1 << 16)
def _sort_and_key(unit: str, kind: str) -> tuple[str, str]:
    if kind in (NUMBER, CODE):
        return _NUMBER if kind == NUMBER else _CODE, unit
    if kind:
        return _MARKUP if is_layout(unit) else _PLACEHOLDER, unit
    letter = next(filter(str.isalnum, unit), "")
    if not letter:
        return unit, plain(unit).translate(_DASHES)
    if UNSPACED_LETTER.match(letter):
        return _CHARACTER, unit
    return _LATIN if letter.isascii() or unicodedata.name(letter, "").startswith("LATIN") else _OTHER, unit


def _spaces(gap: str) -> str:
    return gap if gap in ("", " ") else "".join(filter(str.isspace, gap))
