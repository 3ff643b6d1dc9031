"""Values that a program reads, and people do not: the file's language, formats of dates and numbers, access keys."""

import re

from ...language_codes import same_language
from .locales import is_locale

_LAST_NAME = re.compile(r"(?:^|[.\[/:])([^.\[\]/:]+)\]?(?:\[\d+\])?$")
_LANGUAGE_KEY = re.compile(r"(?i)[_@$]*(?:locale|culture|lang|language)(?:[-_]?(?:code|id|tag|name))?")
_SETTING_KEY = re.compile(
    r"(?i).*(?:delimiter|separator|format|pattern|precision|decimal|thousands|unit)s?(?:[-_]?\w{0,6})?"
)
_STRFTIME = re.compile(r"%[-_^0:]?[EO]?[A-Za-z]")
_DATE_CODE = re.compile(r"(?<![\d%])%[-_^0:]?[YyBbHMmAaI](?![A-Za-z])")
# As CLDR, .NET and Moment write one.
_DATE_FIELD = re.compile(r"yyyy|YYYY|yy|YY|M{1,4}|L{1,4}|d{1,4}|Do|D{1,2}|E{1,4}|HH?|hh?|mm|ss|tt|[aAT]")
_LONG_FIELD = re.compile(r"yy|YY|MM|dd|DD|HH|mm|EEE")
_MESSAGE_FORMAT_2 = re.compile(r"\s*\.(?:input|local|match)\s+[{$]")
_NOTE_KEY = re.compile(r"(?i)[_$#]+(?:comment|note|todo)s?[\w-]*")
_IDENTIFIER = re.compile(r"[a-z][a-z\d_-]*")
_IDENTIFIER_KEY = re.compile(
    r"(?:.*[-_])?(?:icon|id|slug|class|className|color|route|href|src)|.*[a-z](?:Icon|Id|Slug|Route)"
)
_IDENTIFIERS_KEY = re.compile(r"(?i)(?:.*[-_a-z])?(?:values|keys|ids)")
_ORDERS = {"year", "month", "day"}
_ACCESS_KEY = re.compile(r"(?i)(.*?)[-_.]?(?:access[-_]?key|mnemonic)$")


def is_language_field(key: str, text: str, language: str) -> bool:
    """Whether an entry states the file's own language, as `"locale": "en-US"` does."""
    return (
        len(text) < 16
        and is_locale(text)
        and bool(_LANGUAGE_KEY.fullmatch(_last(key)))
        and same_language(text, language)
    )


def is_setting(key: str, texts: list[str]) -> bool:
    """Whether an entry's values differ between languages, but cannot be had by translating words."""
    if len(texts) > 1:
        return {text.lstrip(":") for text in texts} == _ORDERS and "order" in key.lower()
    [text] = texts
    if text in ("ltr", "rtl") or is_date_format(text) or _MESSAGE_FORMAT_2.match(text):
        return True
    bare = _STRFTIME.sub("", text)
    is_wordless = len(text) < 16 and not re.search(r"[^\W\d_]|\{|\$\d", bare) and not re.search("%[sd@]|%\\d", text)
    return is_wordless and bool(_SETTING_KEY.fullmatch(_last(key)))


def is_identifier(key: str, texts: list[str]) -> bool:
    """Whether an entry is a developer's note, or names things for the program. It is the same in any language."""
    name = _last(key)
    if _NOTE_KEY.fullmatch(name):
        return True
    is_named_so = (_IDENTIFIER_KEY if len(texts) == 1 else _IDENTIFIERS_KEY).fullmatch(name)
    return bool(is_named_so) and all(_IDENTIFIER.fullmatch(text) and not name.lower().endswith(text) for text in texts)


def is_date_format(text: str) -> bool:
    if len(text) > 60:
        return False
    if "%" in text:
        return bool(_DATE_CODE.search(text)) and not re.search(r"[^\W\d_]{3}", _STRFTIME.sub(" ", text))
    words = re.findall(r"[^\W\d_]+", text)
    return len(words) > 1 and all(map(_DATE_FIELD.fullmatch, words)) and any(map(_LONG_FIELD.search, words))


def labelled_by(name: str, text: str) -> list[str]:
    """For an access key, the names that its label may have, the likeliest first. Empty for any other string."""
    if len(text) != 1 or not (found := _ACCESS_KEY.fullmatch(name)):
        return []
    return [found[1] + each for each in (".label", "label", "-label", "Label", "", ".value", ".text", ".title")]


def access_key(label: str, source_key: str) -> str | None:
    """The source's letter if the label has it, else its first. A label in characters keeps the source's."""
    letters = [each for each in re.sub(r"\{[^{}]*\}|<[^<>]*>|%\S+", "", label) if each.lower() != each.upper()]
    if not letters:
        return source_key if label.strip() else None
    return next((each for each in letters if each.lower() == source_key.lower()), letters[0])


def _last(key: str) -> str:
    found = _LAST_NAME.search(key)
    return found[1] if found else key
