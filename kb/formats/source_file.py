"""An input that is opened once, so that stdin works too, and its format."""

import itertools
import re
from collections.abc import Iterator
from functools import cached_property

from ..charset import Decoded, decode, evident_encoding
from ..errors import InputError
from ..files import FilePath, display_name, lines_with_ends, read_chunks
from .records import ReadOptions
from .table import BY_NAME, TEXT, Format, format_by_root, format_by_start, format_named, formats_by_extension, load

WORKBOOKS = ("xlsx", "ods")
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
MO_STARTS = (b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")
"""Little-endian, then big-endian."""

_HEAD_BYTES = 1 << 16
_XML_ROOT = re.compile(r"\s*(?:(?:<\?.*?\?>|<!--.*?-->)\s*)*+<(?:!DOCTYPE\s+)?(?:\w+:)?([\w-]+)", re.DOTALL)


class SourceFile:
    """Read it once: through `chunks`, through `take_lines`, or through the cached `data` and `decoded`."""

    def __init__(self, path: FilePath, options: ReadOptions, content: bytes | None = None) -> None:
        """With `content`, the path is only its name."""
        self.name = display_name(path)
        self.options = options
        self.notices: list[str] = []
        self._rest = read_chunks(path) if content is None else iter([content])
        self.head = b""
        for chunk in self._rest:
            self.head += chunk
            if len(self.head) >= _HEAD_BYTES:
                break
        self.format = self._asked_format() or self._format_of_content(formats_by_extension(path))

    def chunks(self) -> Iterator[bytes]:
        return itertools.chain([self.head], self._rest)

    @cached_property
    def data(self) -> bytes:
        return b"".join(self.chunks())

    @cached_property
    def decoded(self) -> Decoded:
        decoded = decode(self.data, self.name, self.options.encoding)
        if decoded.guessed:
            self.notices.append(decoded.guess_notice(self.name))
        return decoded

    def take_lines(self) -> list[str]:
        """The lines with their ends, leaving no other copy of the file."""
        text = self.decoded.text
        del self.data, self.decoded
        return lines_with_ends(text)

    def _asked_format(self) -> Format | None:
        asked = self.options.format
        if asked and not format_named(asked):
            raise InputError(f"unknown format {asked!r}; --format takes {', '.join(sorted(BY_NAME))}", self.name)
        return format_named(asked) if asked else None

    def _format_of_content(self, by_extension: list[Format]) -> Format:
        if self.head.startswith((b"PK\x03\x04", OLD_EXCEL)):
            return BY_NAME["ods" if b"opendocument" in self.head[:200] or BY_NAME["ods"] in by_extension else "xlsx"]
        if self.head.startswith(MO_STARTS):
            return BY_NAME["mo"]
        encoding, mark = evident_encoding(self.head, self.name, self.options.encoding)
        start = self.head[len(mark) : _HEAD_BYTES].decode(encoding or "utf-8", "replace")
        root = _XML_ROOT.match(start)
        if root and (by_root := format_by_root(root[1])):
            return by_root
        for format in by_extension:
            if format is not TEXT and (not format.claims or load(format.claims)(start)):
                return format
        if root and start.lstrip().startswith("<?xml"):
            raise InputError(f"<{root[1]}> is not TMX, XLIFF or TBX; export one of those", self.name)
        return format_by_start(start)
