"""Which of the plural forms that a language needs a translation lacks."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache

from ...message.choices import Choice, Pattern, all_choices
from ...plurals import WHOLE_NUMBERS, category


def lacking_forms(
    source: Mapping[str, str], own: Mapping[str, str], language: str, is_ordinal: bool, needed: Sequence[str] | None
) -> list[str]:
    """The forms that a translated plural lacks. `needed` are the format's own, where it does not go by CLDR."""
    written = {form for form, text in own.items() if text}
    if "" in source or "" in own or not written or not source.get("other", "any").strip():
        return []
    if needed:
        return [form for form in needed if form not in written]
    return _lacking(written, language, is_ordinal) if set(source) - {"zero", "other"} else []


def lacking_in_choices(source: Pattern, translation: Pattern, language: str) -> Iterator[str]:
    """The forms that the plurals inside a string lack. One whose source has a single wording needs no more."""
    varied = {each.variable for each in _plurals(source) if set(each.branches) - {"=0", "zero", "other"}}
    for choice in _plurals(translation):
        if choice.variable in varied and not choice.rules and len(choice.branches) > 1:
            yield from _lacking(choice.branches, language, choice.kind == "ordinal")


def _plurals(message: Pattern) -> Iterator[Choice]:
    return (choice for choice in all_choices(message) if choice.kind != "select")


def _lacking(written: Collection[str], language: str, is_ordinal: bool) -> list[str]:
    """A form for fractions or for millions alone is not missed. `=1` can stand for a form that only 1 takes."""
    lacking = [
        form
        for form, numbers in _numbers(language, is_ordinal).items()
        if form not in written and any(f"={number}" not in written for number in numbers if number)
    ]
    # An application falls back on `other`, which serves for one form if the language has no other use for it.
    has_spare = "other" in written and "other" not in _numbers(language, is_ordinal)
    return lacking[:-1] if has_spare else lacking


@cache
def _numbers(language: str, is_ordinal: bool) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for number in WHOLE_NUMBERS[1:-1]:
        found.setdefault(category(language, number, is_ordinal), []).append(number)
    return found
