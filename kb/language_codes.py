"""Language tags as files and users spell them, reduced to a language and a region."""

import functools
import re
from typing import NamedTuple

# Gettext's modifiers and Microsoft's old names, which BCP 47 spells otherwise.
_SPELLINGS = {"latin": "latn", "cyrillic": "cyrl", "devanagari": "deva", "cht": "hant", "chs": "hans", "euro": ""}


class Tag(NamedTuple):
    language: str
    """With its script where that is not the usual one: `pt`, `sr-Latn`, `zh-Hant`."""
    region: str
    """With any variants: `BR`, `419`, `valencia`, or nothing."""
    locale: str
    """The shortest tag that says both: `pt-BR`, `zh-TW`."""
    script: str
    usual_region: str
    """Where most of the language's writers live."""


@functools.lru_cache(maxsize=1024)
def parse_tag(text: str) -> Tag:
    """Read `deu`, `sr_RS@latin`, `kk-Cyrl-KZ` or `en_GB.UTF-8`. What is no tag stands for a language of its own."""
    from langcodes import Language  # its tables take a tenth of a second to load

    first, *rest = re.split("[-_@]", re.sub(r"\.[\w-]+", "", text.strip().lower()))
    rest = [part for part in (_SPELLINGS.get(part, part) for part in rest) if part]
    if not {"x", "u", "t"}.intersection(rest):
        rest.sort(key=lambda part: len(part) > 4 or (len(part) != 4 and part not in ("cmn", "yue")))
    try:
        given = Language.get("-".join([first, *rest])).prefer_macrolanguage()
    except ValueError:
        return parse_tag("-".join([first, *rest[:-1]])) if rest else Tag(first, "", first, "", "")
    code = given.language or first
    script = given.maximize().script or ""

    def with_script(implied_by: Language) -> str:
        return code if script == implied_by.maximize().script else f"{code}-{script}"

    region = "-".join(filter(None, [given.territory, *(given.variants or ())]))
    locale = "-".join(filter(None, [with_script(Language.make(code, territory=given.territory)), region]))
    usual_region = Language.make(code, script=script).maximize().territory or ""
    return Tag(with_script(Language.make(code)), region, locale, script, usual_region)


def language_of(tag: str) -> str:
    """A tag without its region, and with its script only where that is unusual: `en`, `zh`, `zh-Hant`."""
    return parse_tag(tag).language


def same_language(first: str, second: str) -> bool:
    """True across case, `-` or `_`, and region, but never across scripts. Norwegian is written as Bokmål."""
    if first == second:
        return True
    languages = {language_of(first), language_of(second)}
    return len(languages) == 1 or languages == {"no", "nb"}


def same_locale(first: str, second: str) -> bool:
    return same_language(first, second) and parse_tag(first).region == parse_tag(second).region


def are_siblings(first: str, second: str) -> bool:
    """Whether two tags name different regions of one language, as `pt-BR` and `pt-PT` do."""
    return (
        same_language(first, second)
        and not same_locale(first, second)
        and all(parse_tag(tag).region for tag in (first, second))
    )


def is_language(tag: str) -> bool:
    """Whether a text is the code of a language that exists, with any script and region."""
    from langcodes import tag_is_valid

    is_shaped = re.fullmatch(r"[A-Za-z]{2,3}(?:[-_@][A-Za-z0-9]{1,12}){0,4}", tag)
    return bool(is_shaped) and tag_is_valid(re.split("[-_@]", tag)[0])


def same_audience(first: str, second: str) -> bool:
    """As `same_locale`, taking a tag without a region to be for the usual one: `zh-Hans` is then `zh_CN`."""
    regions = {tag.region or tag.usual_region for tag in map(parse_tag, (first, second))}
    return same_language(first, second) and len(regions) == 1
