"""The plural categories of a language, from CLDR."""

import functools
from typing import TYPE_CHECKING

from .language_codes import parse_tag

if TYPE_CHECKING:
    from babel.plural import PluralRule

CATEGORIES = ("zero", "one", "two", "few", "many", "other")
WHOLE_NUMBERS = (*range(200), 1_000_000)
"""Enough to meet every category that a whole number can have."""
SEVERAL = 5
"""The number whose form stands for a plural of which nothing more is known. That for 2 may be a dual."""


@functools.cache
def _rule(language: str, ordinal: bool) -> "PluralRule":
    """A language that CLDR lacks counts as English does."""
    from babel import Locale, localedata

    locale = parse_tag(language).locale
    names = (locale.replace("-", "_"), locale.partition("-")[0], "en")
    found = Locale.parse(next(name for name in names if name.replace("_", "").isalnum() and localedata.exists(name)))
    return found.ordinal_form if ordinal else found.plural_form


@functools.lru_cache(1 << 12)
def category(language: str, number: float, ordinal: bool = False) -> str:
    """The category of a number: `few` for 22 in Russian."""
    return str(_rule(language, ordinal)(number))


@functools.cache
def categories(language: str, ordinal: bool = False) -> dict[str, float]:
    """Each category, in CLDR's order, with a number that takes it: a whole one above 0 where there is one."""
    samples: dict[str, float] = {}
    for number in (*WHOLE_NUMBERS[1:], 0, 1.5, 0.5, 2.5):
        samples.setdefault(category(language, number, ordinal), number)
    return {name: samples[name] for name in CATEGORIES if name in samples}


def only_one(language: str) -> bool:
    """Whether the form for 1 serves no larger number, so that it need not show the number."""
    return all(category(language, number) != category(language, 1) for number in WHOLE_NUMBERS[2:])
