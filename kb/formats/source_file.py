"""An input that is opened once, so that stdin works too, and its format."""

import itertools
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from ..charset import Decoded, decode, evident_encoding
from ..errors import InputError
from ..files import FilePath, display_name, lines_with_ends, read_chunks
from .records import ReadOptions

# Each extension is also a name for --format. Format "text" has its separator found from the content.
FORMATS = {
    **{name: name for name in ("tsv", "csv", "xlsx", "ods", "jsonl", "tmx", "tbx", "xliff", "po", "cedict")},
    **dict.fromkeys(("xlf", "sdlxliff", "mqxliff", "mxliff"), "xliff"),
    **dict.fromkeys(("json", "ndjson"), "jsonl"),
    **dict.fromkeys(("xlsm", "xls"), "xlsx"),
    **dict.fromkeys(("txt", "text"), "text"),
    "tab": "tsv",
    "pot": "po",
    "bars": "bars",
}
WORKBOOKS = ("xlsx", "ods")
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_HEAD_BYTES = 1 << 16
_XML_ROOT = re.compile(r"\s*(?:(?:<\?.*?\?>|<!--.*?-->)\s*)*+<(?:!DOCTYPE\s+)?(?:\w+:)?([\w-]+)", re.DOTALL)
_XML_FORMATS = {"tmx": "tmx", "xliff": "xliff", "martif": "tbx", "tbx": "tbx"}
_PO = re.compile(r'(?:\s*#.*\n)*+\s*msg(?:id|ctxt)\s+"')
_JSON = re.compile(r'\s*(?:(?:\[\s*)?\{\s*"[^"\n]*"\s*:|(?:\[\s*)?\[\s*"(?:[^"\\\n]|\\.)*+"\s*,\s*"[^\t\n]*\],?\s*\n)')
_CEDICT = re.compile(r"(?:\s*#.*\n)*+\s*\S+ \S+ \[.*\] /")


def format_by_name(path: FilePath) -> str | None:
    """The format that a file's extension stands for, looking past `.gz`."""
    return FORMATS.get(Path(str(path).lower().removesuffix(".gz")).suffix[1:])


class SourceFile:
    """Read it once: through `chunks`, through `take_lines`, or through the cached `data` and `decoded`."""

    def __init__(self, path: FilePath, options: ReadOptions) -> None:
        self.name = display_name(path)
        self.options = options
        self.notices: list[str] = []
        self._rest = read_chunks(path)
        self.head = b""
        for chunk in self._rest:
            self.head += chunk
            if len(self.head) >= _HEAD_BYTES:
                break
        self.format = self._asked_format() or self._format_of_content(format_by_name(path))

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

    def _asked_format(self) -> str | None:
        asked = self.options.format
        if asked and asked.lower() not in FORMATS:
            known = ", ".join(sorted(set(FORMATS.values())))
            raise InputError(f"unknown format {asked!r}; --format takes {known}", self.name)
        return FORMATS[asked.lower()] if asked else None

    def _format_of_content(self, by_name: str | None) -> str:
        if self.head.startswith((b"PK\x03\x04", OLD_EXCEL)):
            return "ods" if b"opendocument" in self.head[:200] or by_name == "ods" else "xlsx"
        encoding, mark = evident_encoding(self.head, self.name, self.options.encoding)
        start = self.head[len(mark) : _HEAD_BYTES].decode(encoding or "utf-8", "replace")
        root = _XML_ROOT.match(start)
        if root and root[1] in _XML_FORMATS:
            return _XML_FORMATS[root[1]]
        if by_name not in (None, "text"):
            return by_name
        if root and start.lstrip().startswith("<?xml"):
            raise InputError(f"<{root[1]}> is not TMX, XLIFF or TBX; export one of those", self.name)
        patterns = {"po": _PO, "jsonl": _JSON, "cedict": _CEDICT}
        return next((name for name, pattern in patterns.items() if pattern.match(start)), "text")
