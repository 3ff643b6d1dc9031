"""Which form of a source a target's plural category translates."""

import re
from functools import cache

from ..plurals import category
from .arguments import find_arguments

_SMALL_NUMBERS = range(200)
_NUMBERS = {"zero": 0, "one": 1, "two": 2}
_OPTIONAL_ENDING = re.compile(r"(?<=[a-z]{2})(?P<stem>y(?=\(-?ies))?\((?:(?P<one>y)/)?-?(?P<many>e?s|ies|ren)\)")
# An argument, with the element that Android puts around it.
_PROTECTED = r"<xliff:g\b[^<>]*>{0}</xliff:g>|{0}"


@cache
def is_one_number(form: str, language: str) -> bool:
    """Whether a category serves only one number. German's `one` does, but Russian's is 21 too, and French's 0."""
    return all(category(language, number) != form for number in _SMALL_NUMBERS if number != _NUMBERS.get(form))


def source_form(forms: dict[str, str], form: str, language: str, is_ordinal: bool = False) -> str:
    """The text to translate for a category. It shows the number wherever the category covers several."""
    text = _nearest_form(forms, form, language, is_ordinal)
    if not form or "(" not in text:
        return text
    # Qt's sources, which have one text for all forms, write "file(s)".
    if form == "one":
        return _OPTIONAL_ENDING.sub(lambda found: found["stem"] or found["one"] or "", text)
    return _OPTIONAL_ENDING.sub(lambda found: found["many"], text)


def _nearest_form(forms: dict[str, str], form: str, language: str, is_ordinal: bool) -> str:
    general = forms.get("other") or forms.get("") or list(forms.values())[-1]
    text = forms.get(form) or forms.get(f"={_NUMBERS.get(form)}")
    if not text or form == "other" or is_ordinal:
        return general
    shown = {each.name for each in find_arguments(text)}
    lacking = list({each.name: each.text for each in find_arguments(general) if each.name not in shown}.values())
    if not lacking or is_one_number(form, language):
        return text
    numeral = re.compile(rf"(?<![\w%$.,{{]){_NUMBERS.get(form)}(?![\w$.,}}])")
    if len(lacking) == 1 and len(numeral.findall(text)) == 1:
        number = re.findall(_PROTECTED.format(re.escape(lacking[0])), general)[0]
        return numeral.sub(lambda _: number, text)
    return general
