"""What the writing of a translation draws on, and the names under which invisible characters are stored."""

import functools
import unicodedata
from typing import NamedTuple

from ..analysis.lang import Language
from ..analysis.lang.cldr import LocaleData, locale_data
from ..analysis.sentence import NUMBER, PLACEHOLDER_KINDS, Sentence
from ..store.conventions import Conventions
from ..store.database import Database

NOTHING = "nothing"


class Style(NamedTuple):
    """The examples' conventions come first, and the locales' data stands in where they are silent."""

    source: Language
    target: Language
    conventions: Conventions
    source_locale: LocaleData
    target_locale: LocaleData

    @classmethod
    def of(cls, db: Database, source: Language, target: Language) -> "Style":
        tags = db.setting("source_locale") or source.code, db.setting("target_locale") or target.code
        return cls(source, target, Conventions(db), *map(locale_data, tags))


def kinds_in(sentence: Sentence) -> list[str]:
    """The kind of each word that is a placeholder, and "" for the others."""
    return [form if form in PLACEHOLDER_KINDS else "" for form in sentence.forms]


def kinds_of(units: list[str], source: Sentence) -> list[str]:
    """The same for the units of a translation."""
    copied = dict(zip(source.words, kinds_in(source), strict=True))
    return [copied.get(unit) or (NUMBER if unit[0].isdigit() and not is_word(unit) else "") for unit in units]


def gap_before(sentence: Sentence, at: int) -> str:
    """The white space and invisible marks before a word, or with the sentence's length after the last one."""
    start = sentence.starts[at - 1] + len(sentence.words[at - 1]) if at else 0
    return sentence.text[start : sentence.starts[at] if at < len(sentence) else None]


def is_word(unit: str) -> bool:
    return any(map(str.isalpha, unit))


@functools.lru_cache(1 << 10)
def named(characters: str) -> str:
    """Such as "no-break space", so that a person can read the table."""
    return " + ".join(unicodedata.name(each, "space").lower() for each in characters) or NOTHING


@functools.lru_cache(1 << 10)
def spelled(names: str) -> str:
    """The characters of `named`. A name that Unicode lacks gives nothing."""
    try:
        return "".join(map(unicodedata.lookup, names.split(" + ")))
    except KeyError:
        return ""
