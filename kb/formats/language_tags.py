"""Matching the language codes that files use, and telling languages apart by their script."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..errors import InputError
from .records import ReadOptions

DEFAULT_SOURCE = "en"
DEFAULT_TARGET = "zh"

_ALIASES = {
    **{"eng": "en", "zho": "zh", "chi": "zh", "cmn": "zh", "jpn": "ja", "por": "pt", "kor": "ko"},
    **{"fra": "fr", "fre": "fr", "deu": "de", "ger": "de", "spa": "es", "ita": "it", "rus": "ru"},
}
_USUAL_SCRIPTS = {"zh": "hans", "sr": "cyrl", "ja": "jpan", "ko": "kore"}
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
_SCRIPTS = {code: re.compile(f"[{letters}]") for codes, letters in _LETTERS.items() for code in codes.split()}
_LATIN = re.compile("[A-Za-z]")
_NOT_LATIN = re.compile(f"[{''.join(_LETTERS.values())}]")
_HAS_KANA = re.compile(f"[{_KANA}]")


class LanguageMismatch(InputError):
    """A file in other languages than those asked for."""


def assumed_languages(options: ReadOptions) -> tuple[str, str]:
    """The source and the target of a file that names no languages."""
    return options.source or DEFAULT_SOURCE, options.target or DEFAULT_TARGET


@lru_cache(maxsize=1024)
def _subtags(tag: str) -> tuple[str, ...]:
    first, *rest = re.split("[-_@]", re.sub(r"\.[\w-]+", "", tag.strip().lower()).replace("@latin", "@latn"))
    return (_ALIASES.get(first, first), *rest)


@lru_cache(maxsize=1024)
def language_of(tag: str) -> str:
    """A tag without its region, and with its script only where that is unusual: `en`, `zh`, `zh-Hant`."""
    language, *rest = _subtags(tag)
    script = next((part for part in rest if len(part) == 4 and part.isalpha()), None)
    if language == "zh" and not script and {"tw", "hk", "mo", "cht"} & set(rest):
        script = "hant"
    usual = _USUAL_SCRIPTS.get(language, None if language in _SCRIPTS else "latn")
    return f"{language}-{script.title()}" if script and script != usual else language


def same_language(first: str, second: str) -> bool:
    """True across case, `-` or `_`, and region, but never across scripts."""
    return language_of(first) == language_of(second)


def best_match(wanted: str, tags: Iterable[str]) -> str | None:
    """The tag itself, else the one without a region, else the first of the same language and script."""
    matches = [tag for tag in tags if same_language(tag, wanted)]
    return min(matches, key=lambda tag: (_subtags(tag) != _subtags(wanted), len(_subtags(tag)) > 1), default=None)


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
    source = source or next((tag for tag in found if not (target and same_language(tag, target))), None)
    if source and not target:
        others = [tag for tag in found if not same_language(tag, source)]
        only_one = len({language_of(tag) for tag in others}) == 1
        target = others[0] if only_one else best_match(DEFAULT_TARGET, others)
    if not source or not target:
        raise LanguageMismatch(f"its languages are {listing}; choose two with --source and --target", file)
    return source, target


def is_written_in(text: str, language: str) -> bool:
    """Whether a text has the script of a language. Any script may quote Latin words."""
    code = _subtags(language)[0]
    if code not in _SCRIPTS or "latn" in _subtags(language):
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
