"""Parsing XML safely: nothing is fetched, no entity is expanded, and nesting is bounded."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from lxml import etree

from ...charset import Decoded, codec_name, decode, evident_encoding
from ...errors import InputError
from ..records import DAMAGE_MARK, NOT_XML
from ..source_file import SourceFile

Element = Any  # lxml ships no types
XML = "{http://www.w3.org/XML/1998/namespace}"
MAX_DEPTH = 200

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_CONTROL_REFERENCE = re.compile("&#(?:0*(?:[0-8]|1[124-9]|2[0-9]|3[01])|x0*(?i:[0-8bcef]|1[0-9a-f]|fff[ef]));")
_DECLARES_ENTITY = re.compile(r"(?:[^<]++|<\?.*?\?>|<!--.*?-->|<!(?!ENTITY))*+<!ENTITY", re.DOTALL)
_SAFE = {"encoding": "utf-8", "resolve_entities": False, "no_network": True, "load_dtd": False}


def local_name(element: Element) -> str:
    """The tag without its namespace; empty for a comment, an instruction or an entity."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def decode_xml(file: SourceFile) -> Decoded:
    """The encoding is the very one declared, where it suffices, so that nothing beyond it is written back."""
    encoding, mark = _encoding(file)
    declared = _declared_encoding(file)
    if declared and not mark and codec_name(declared) == encoding:
        with suppress(UnicodeDecodeError):
            return Decoded(file.data.decode(declared), declared)
    return decode(file.data, file.name, encoding)


def parse_xml(text: str, name: str) -> Element:
    """The root of a whole document, which may embed large files."""
    _refuse_entities(text, name)
    try:
        root = etree.fromstring(text.lstrip().encode(), etree.XMLParser(huge_tree=True, **_SAFE))
    except etree.XMLSyntaxError as error:
        raise _syntax_error(error, name) from None
    if too_deep := root.xpath("/*" * (MAX_DEPTH + 1)):
        raise InputError(f"elements nest over {MAX_DEPTH} deep; export it again", name, too_deep[0].sourceline)
    return root


def stream_elements(file: SourceFile, names: Iterable[str]) -> Iterator[Element]:
    """Yield the elements of these names, and forget each. A control character costs only its own unit."""
    parser = etree.XMLPullParser(tag=[f"{{*}}{name}" for name in names], **_SAFE)
    try:
        for index, text in enumerate(_text_chunks(file)):
            if index == 0:
                text = text.lstrip()
                _refuse_entities(text, file.name)
            parser.feed(NOT_XML.sub(DAMAGE_MARK, _CONTROL_REFERENCE.sub(DAMAGE_MARK, text)).encode())
            for _, element in parser.read_events():
                yield element
                element.clear()
                while element.getprevious() is not None and element.getparent() is not None:
                    del element.getparent()[0]
        parser.close()
    except etree.XMLSyntaxError as error:
        raise _syntax_error(error, file.name) from None


def _declared_encoding(file: SourceFile) -> str | None:
    declaration = _DECLARED.match(file.head)
    return declaration[1].decode() if declaration else None


def _encoding(file: SourceFile) -> tuple[str, bytes]:
    encoding, mark = evident_encoding(file.head, file.name, file.options.encoding)
    if not encoding and (declared := _declared_encoding(file)):
        encoding = codec_name(declared)
        if not encoding:
            raise InputError(f"declares the unknown encoding {declared}; give --encoding", file.name, 1)
        # The declaration was readable as ASCII, so it outlived a conversion.
        if encoding.startswith(("utf-16", "utf-32")):
            encoding = None
    return encoding or "utf-8", mark


def _text_chunks(file: SourceFile) -> Iterator[str]:
    encoding, mark = _encoding(file)
    decoder = codecs.getincrementaldecoder(encoding)()
    held, line = "", 1
    for chunk in file.chunks():
        try:
            text = held + decoder.decode(chunk.removeprefix(mark))
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            raise InputError(f"not valid {encoding}; mend the line, or give --encoding", file.name, line) from None
        # A character reference must not be cut in two.
        cut = text.rfind("&", -12)
        text, held = (text, "") if cut < 0 else (text[:cut], text[cut:])
        mark = b""
        line += text.count("\n")
        yield text
    yield held


def _refuse_entities(text: str, name: str) -> None:
    if "<!ENTITY" in text and _DECLARES_ENTITY.match(text):
        raise InputError("declares XML entities, which are never expanded; export it without them", name)


def _syntax_error(error: etree.XMLSyntaxError, name: str) -> InputError:
    cause = re.sub(r",? (use|try) XML_PARSE_HUGE.*|\s*, line \d+, column \d+$", "", error.msg or "", flags=re.DOTALL)
    return InputError(f"not well-formed XML ({cause}); mend it or export it again", name, error.lineno)
