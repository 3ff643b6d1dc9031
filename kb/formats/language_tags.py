"""Matching the language codes that files use, and telling languages apart by their script."""

from collections.abc import Iterable, Sequence

import regex

from ..errors import InputError
from ..language_codes import are_siblings, language_of, parse_tag, same_language, same_locale
from .records import ReadOptions

DEFAULT_SOURCE = "en"
DEFAULT_TARGET = "zh"

_HAN = "\u3400-\u9fff\U00020000-\U0003ffff"
_KANA = "\u3041-\u30fa"
_LETTERS = {
    "zh yue": _HAN,
    "ja": _HAN + _KANA,
    "ko": "\uac00-\ud7a3",
    "ru uk be bg sr mk kk ky mn tg": "\u0400-\u04ff",
    "ar fa ur ps ug": "\u0600-\u06ff",
    "he yi": "\u0590-\u05ff",
    "el": "\u0370-\u03ff",
    "hi mr ne": "\u0900-\u097f",
    "th": "\u0e00-\u0e7f",
}
_SCRIPTS = {code: regex.compile(f"[{letters}]") for codes, letters in _LETTERS.items() for code in codes.split()}
_LATIN = regex.compile("[A-Za-z]")
_NOT_LATIN = regex.compile(f"[{''.join(_LETTERS.values())}]")
_HAS_KANA = regex.compile(f"[{_KANA}]")


class LanguageMismatch(InputError):
    """A file in other languages than those asked for."""


def assumed_languages(options: ReadOptions) -> tuple[str, str]:
    """The source and the target of a file that names no languages."""
    return options.source or DEFAULT_SOURCE, options.target or DEFAULT_TARGET


def best_match(wanted: str, tags: Iterable[str]) -> str | None:
    """The tag itself, else the one without a region, else that of the usual region, else the first of its language."""

    def distance(tag: str) -> tuple[bool, ...]:
        found = parse_tag(tag)
        return not same_locale(tag, wanted), bool(found.region), found.region != found.usual_region

    return min((tag for tag in tags if same_language(tag, wanted)), key=distance, default=None)


def check_region(target: str | None, options: ReadOptions, file: str) -> None:
    """Refuse a file for another region than the one asked for."""
    if target and options.target and are_siblings(target, options.target):
        remedy = f"--target {language_of(target)} takes any region"
        raise LanguageMismatch(f"is in {target}, not {options.target}; {remedy}", file)


def choose_languages(found: Sequence[str], options: ReadOptions, file: str) -> tuple[str, str]:
    """Which of a file's tags are the source and the target. `found` has the file's own source first."""
    listing = ", ".join(found) or "none"

    def match(wanted: str | None, taken: str | None) -> str | None:
        tag = wanted and best_match(wanted, (tag for tag in found if tag != taken))
        if wanted and not tag:
            problem = f"has no text in {wanted}; its languages are {listing}"
            raise LanguageMismatch(f"{problem}. Choose among them with --source and --target", file)
        return tag

    source = match(options.source, None)
    target = match(options.target, source)
    if not source:  # two regions of one language are a pair only where the file has no other language
        others = [tag for tag in found if tag != target]
        source = min(others, key=lambda tag: bool(target and same_language(tag, target)), default=None)
    if source and not target:
        others = [tag for tag in found if not same_language(tag, source)]
        others = others or [tag for tag in found if not same_locale(tag, source)]
        only_one = len({language_of(tag) for tag in others}) == 1
        target = best_match(language_of(others[0]) if only_one else DEFAULT_TARGET, others)
    if not source or not target:
        raise LanguageMismatch(f"its languages are {listing}; choose two with --source and --target", file)
    return source, target


def is_written_in(text: str, language: str) -> bool:
    """Whether a text has the script of a language. Any script may quote Latin words."""
    code = language_of(language).partition("-")[0]
    if code not in _SCRIPTS or parse_tag(language).script == "Latn":
        return bool(_LATIN.search(text)) and not _NOT_LATIN.search(text)
    return bool(_SCRIPTS[code].search(text)) and (code == "ja" or not _HAS_KANA.search(text))


def script_share(texts: Iterable[str], language: str) -> float:
    """The share of the texts, blank ones aside, that have the script of a language."""
    fits = [is_written_in(text, language) for text in texts if text.strip()]
    return sum(fits) / len(fits) if fits else 0.0


def order_evidence(first: Sequence[str], second: Sequence[str], source: str, target: str) -> float:
    """From 1, when scripts show `first` to be the source and `second` the target, to -1 for the reverse."""
    straight = script_share(first, source) + script_share(second, target)
    return (straight - script_share(first, target) - script_share(second, source)) / 2
