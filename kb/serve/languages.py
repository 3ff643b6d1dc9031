"""The codes by which tools name a base's languages."""

from ..language_codes import parse_tag, same_language

_LIBRETRANSLATE_CODES = {"zt": "zh-Hant", "pb": "pt-BR"}
_LONGEST_CODE = 35
_SAME_REGION = 2


def listed(code: str) -> str:
    """Weblate falls back from `zh_Hant` to `zh`, so Chinese is always listed with its script."""
    return "zh-Hans" if code == "zh" else code


def names_language(asked: str, code: str) -> bool:
    """Whether a tool's code, in any of the protocols, names this language in this script."""
    is_tag = asked.isascii() and len(asked) <= _LONGEST_CODE
    return is_tag and same_language(_LIBRETRANSLATE_CODES.get(asked.lower(), asked), code)


def is_same_variant(asked: str, locale: str) -> bool:
    """Whether two tags name one region's language. `de` is `de_DE`, but not `de_CH` or `de@formal`."""
    return names_language(asked, locale) and closeness(asked, locale) >= _SAME_REGION


def closeness(asked: str, locale: str) -> int:
    """How well a base's locale fits a code for its language. With no base for its region, the main one fits best."""
    wanted, own = parse_tag(_LIBRETRANSLATE_CODES.get(asked.lower(), asked)), parse_tag(locale)
    if (wanted.region or wanted.usual_region) == (own.region or own.usual_region):
        return _SAME_REGION + (wanted.region == own.region)
    return int(own.region in (None, "", own.usual_region))
