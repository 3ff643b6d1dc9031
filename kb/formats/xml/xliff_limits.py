"""Limits on a target's size: `maxwidth` and `maxbytes` in XLIFF 1.2, and the size restriction module of XLIFF 2."""

import unicodedata
from typing import NamedTuple

from .parsing import Element
from .xliff import Segment, inherited, is_version_2

_SLR = "{urn:oasis:names:tc:xliff:sizerestriction:2.0}"
_STORAGE = {"xliff:utf8": "utf-8", "xliff:utf16": "utf-16-le", "xliff:utf32": "utf-32-le"}


class SizeLimit(NamedTuple):
    """What the unit may hold, in characters and in bytes. `share` is the part of that which one segment gets."""

    characters: int | None
    bytes: int | None
    encoding: str
    share: float

    @property
    def most(self) -> int:
        """No text of more characters fits."""
        return int(min(size for size in (self.characters, self.bytes) if size is not None) * self.share)

    def excess(self, text: str) -> str | None:
        text = unicodedata.normalize("NFC", text)
        sizes = (len(text), len(text.encode(self.encoding, "replace")))
        for size, limit, name in zip(sizes, (self.characters, self.bytes), ("characters", "bytes"), strict=True):
            if limit is not None and size > limit * self.share:
                return f"the translation has {size} {name}, over the limit of {int(limit * self.share)}"
        return None


def size_limit(segment: Segment) -> SizeLimit | None:
    """A segment's limit in characters or bytes. Limits in pixels depend on a font, and are passed over."""
    unit, encoding = segment.unit, "utf-8"
    if is_version_2(unit):
        characters, in_bytes = (_maximum(unit.get(f"{_SLR}{kind}Restriction")) for kind in ("size", "storage"))
        if characters is not None or in_bytes is not None:
            profiles = _profiles(unit)
            characters = characters if profiles.get("generalProfile") in (None, "xliff:codepoints") else None
            encoding = _STORAGE.get(profiles.get("storageProfile", ""), encoding)
    else:
        width, in_bytes = (_maximum(inherited(unit, name)) for name in ("maxwidth", "maxbytes"))
        size_unit = width is not None and inherited(unit, "size-unit")
        characters = width if size_unit in ("char", "glyph", "col") else None
        in_bytes = width if size_unit == "byte" else in_bytes
    if characters is None and in_bytes is None:
        return None
    return SizeLimit(characters, in_bytes, encoding, segment.share)


def _profiles(unit: Element) -> dict[str, str]:
    found = next(unit.iterancestors("{*}file")).find(f"{_SLR}profiles")
    return {} if found is None else dict(found.items())


def _maximum(restriction: str | None) -> int | None:
    """The upper limit of a restriction such as `35` or `25,35`. None for `25,*`."""
    last = (restriction or "").rpartition(",")[2].strip()
    return int(last) if last.isdecimal() and len(last) < 10 and int(last) else None
