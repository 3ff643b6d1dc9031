"""Finding a language by its code."""

import copyreg
import functools
import re

from ...errors import InputError
from ...language_codes import language_of
from .base import Language
from .casing import Dutch, Greek, Turkic
from .en import English
from .es import Spanish
from .ja import Japanese
from .pt import Portuguese
from .zh import Cantonese, Chinese

__all__ = ["Language", "language_for"]

_CODE = re.compile(r"[a-z]{2,3}([-_.@][a-z0-9]{1,10})*")
_KNOWN = {"en": English, "zh": Chinese, "yue": Cantonese, "ja": Japanese, "pt": Portuguese}
_KNOWN |= {"tr": Turkic, "az": Turkic, "nl": Dutch, "el": Greek, "es": Spanish}
_ONE_SCRIPT = {"en", "ja", "pt"}
_UNSPACED = {"zh", "ja", "yue", "wuu", "lzh", "th", "lo", "km", "my", "bo", "dz"}


def language_for(code: str, own_patterns: tuple[str, ...] = ()) -> Language:
    """The language of a code such as en, EN-us or zh_TW. The region is dropped; a script is kept."""
    tidy = code.strip().lower()
    if not _CODE.fullmatch(tidy):
        raise InputError(f"{code!r} is not a language code. Use one such as en, pt-BR, zh or zh-Hant.")
    # Most codes are two letters, and need none of the tables that are slow to load.
    name = tidy if len(tidy) == 2 else language_of(tidy)
    bare = name.partition("-")[0]
    return _language(bare if bare in _ONE_SCRIPT else name, own_patterns)


@functools.cache
def _language(code: str, own_patterns: tuple[str, ...]) -> Language:
    name = code.partition("-")[0]
    return _KNOWN.get(name, Language)(code, name not in _UNSPACED, own_patterns)


# A worker process keeps one of each language, with the words that it remembers.
for _kind in {Language, *_KNOWN.values()}:
    copyreg.pickle(_kind, lambda language: (language_for, (language.code, language.own_patterns)))
