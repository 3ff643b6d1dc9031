"""Finding a language by its code."""

import copyreg
import functools
import re

from ...errors import InputError
from .base import Language
from .en import English
from .ja import Japanese
from .pt import Portuguese
from .zh import SIMPLIFIED, TRADITIONAL, Cantonese, Chinese

__all__ = ["Language", "language_for"]

_CODE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{1,8})*")
_ALIASES = {"eng": "en", "zho": "zh", "chi": "zh", "cmn": "zh", "jpn": "ja", "por": "pt"}
_KNOWN = {"en": English, "zh": Chinese, "yue": Cantonese, "ja": Japanese, "pt": Portuguese}
_ONE_SCRIPT = {"en", "ja", "pt"}
_UNSPACED = {"zh", "ja", "yue", "wuu", "lzh", "th", "lo", "km", "my", "bo", "dz"}


def language_for(code: str) -> Language:
    """The language of a code such as en, EN-us or zh_TW. The region is dropped; a script is kept."""
    tidy = code.strip().lower().replace("_", "-")
    if not _CODE.fullmatch(tidy):
        raise InputError(f"{code!r} is not a language code. Use one such as en, pt-BR, zh or zh-Hant.")
    name, *details = tidy.split("-")
    name = _ALIASES.get(name, name)
    if name == "zh":
        traditional = "hans" not in details and {"hant", "tw", "hk", "mo"}.intersection(details)
        name = TRADITIONAL if traditional else SIMPLIFIED
    elif name not in _ONE_SCRIPT and details and len(details[0]) == 4 and details[0].isalpha():
        name += "-" + details[0].title()
    return _language(name)


@functools.cache
def _language(code: str) -> Language:
    name = code.partition("-")[0]
    return _KNOWN.get(name, Language)(code, name not in _UNSPACED)


# A worker process keeps one of each language, with the words that it remembers.
for _kind in {Language, *_KNOWN.values()}:
    copyreg.pickle(_kind, lambda language: (language_for, (language.code,)))
