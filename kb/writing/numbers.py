"""Numbers in the target's notation: 2,500.5 as 2.500,5. Versions, times and dates stay as they are."""

import functools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.lang import Language
from ..analysis.lang.cldr import LocaleData
from ..analysis.sentence import NUMBER, Sentence
from ..store.conventions import Observation
from .style import Style, named, spelled

TOPIC = "numbers"
_THOUSANDS, _DECIMALS, _VERSION, _DIGITS = "between thousands", "before decimals", "in a version", "the digit zero"
_BETWEEN = r"([^\w]?|[٫٬])"


class Quantity(NamedTuple):
    """The digits of a number of the source. `contexts` describe its decimal mark."""

    groups: list[str]
    decimals: str
    contexts: list[str]

    @property
    def is_version(self) -> bool:
        return self.contexts[0] == _VERSION


def observe(source: Sentence, target: Sentence, language: Language, locale: LocaleData) -> Iterator[Observation]:
    if NUMBER not in source.forms:
        return
    western = re.sub(r"\d", lambda digit: str(int(digit[0])), target.text)
    for number in _quantities(source, target.words, language, locale).values():
        parts = [*number.groups, number.decimals] if number.decimals else number.groups
        if found := re.search(rf"(?<!\d){_BETWEEN.join(parts)}(?!\d)", western):
            if len(number.groups) > 1:
                yield Observation(TOPIC, _THOUSANDS, named(found[1]))
            for context in number.contexts if number.decimals and found[len(parts) - 1] else ():
                yield Observation(TOPIC, context, named(found[len(parts) - 1]))
            if not number.is_version:
                digit = target.text[found.start()]
                yield Observation(TOPIC, _DIGITS, chr(ord(digit) - int(digit)))


def converted(units: list[str], source: Sentence, style: Style) -> list[str]:
    if NUMBER not in source.forms:
        return units
    numbers = _quantities(source, units, style.source, style.source_locale)
    written = {text: _written(text, number, style) for text, number in numbers.items()}
    return [written.get(unit, unit) for unit in units]


def _written(text: str, number: Quantity, style: Style) -> str:
    def choose(contexts: Sequence[str], default: str) -> str:
        return spelled(style.conventions.choose(TOPIC, contexts, named(default)))

    found = number.groups[0]
    if len(number.groups) > 1 or number.decimals:
        group, point = style.target_locale.separators
        if number.decimals:
            own = text[-len(number.decimals) - 1]
            point = choose(number.contexts, own if number.is_version else point) or own
        found = choose([_THOUSANDS], group).join(number.groups) + point * bool(number.decimals) + number.decimals
    zero = "0" if number.is_version else style.conventions.choose(TOPIC, [_DIGITS], "0")
    if len(zero) != 1 or unicodedata.decimal(zero, None) != 0:
        return found
    return found.translate({ord("0") + value: ord(zero) + value for value in range(10)})


def _quantities(source: Sentence, units: Sequence[str], language: Language, locale: LocaleData) -> dict[str, Quantity]:
    found: dict[str, Quantity] = {}
    follows_version = False
    for at, word in enumerate(source.words):
        if source.forms[at] != NUMBER:
            continue
        if word.isascii() and word.isdigit():
            found[word] = Quantity([word], "", [_VERSION if _is_label(source, at, units, language) else _DECIMALS])
        elif (number := _notation(*locale.separators).fullmatch(word)) and not _is_address(word):
            groups = re.findall("[0-9]+", number[1])
            # In "3.8 or 3.9", the second is a version because the first is.
            follows_version = len(groups) == 1 and (follows_version or _is_label(source, at, units, language))
            wide = _VERSION if follows_version else _DECIMALS
            before = source.forms[at - 1] if at else "nothing"
            found[word] = Quantity(groups, number[2] or "", [wide, f"{wide}, after “{before}”"])
    return found


def _is_label(source: Sentence, at: int, units: Sequence[str], language: Language) -> bool:
    """Whether a number follows a word such as "version", or a name that the translation keeps."""
    before = source.words[at - 1] if at and not source.is_placeholder(at - 1) else ""
    is_name = before[:1].isalpha() and before in units
    return bool(before) and (is_name or source.forms[at - 1] in language.numbered)


def _is_address(word: str) -> bool:
    return word.count(".") == 3 and "," not in word


@functools.cache
def _notation(group: str, point: str) -> re.Pattern[str]:
    between = "[\u00a0\u202f]" if group.isspace() else re.escape(group)
    return re.compile(rf"([1-9][0-9]{{0,2}}(?:{between}[0-9]{{3}})+|[0-9]+)(?:{re.escape(point)}([0-9]+))?")
