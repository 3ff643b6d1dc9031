"""Writing pairs as a TMX 1.4 memory."""

import re
from collections.abc import Iterable
from importlib.metadata import version

from lxml import etree

from ..records import NOT_XML, Pair, Writer, xml_obstacle
from .editing import attribute_text, escape
from .inline_codes import TAG, read_content, tagged_texts
from .multilingual import CONTEXT, PLURAL

_CODES = {
    r"&lt;g(\d+)&gt;": r'<bpt i="\1" x="\1"/>',
    r"&lt;/g(\d+)&gt;": r'<ept i="\1"/>',
    r"&lt;x(\d+)/&gt;": r'<ph x="\1"/>',
}


def write_tmx(pairs: Iterable[Pair], source: str, target: str) -> bytes:
    header = {
        "creationtool": "Calque",
        "creationtoolversion": version("calque-kb"),
        "segtype": "sentence",
        "o-tmf": "Calque",
        "adminlang": "en",
        "srclang": source,
        "datatype": "plaintext",
    }
    attributes = " ".join(attribute_text(*attribute) for attribute in header.items())
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<tmx version="1.4">', f"  <header {attributes}/>", "  <body>"]
    languages = [attribute_text("xml:lang", language) for language in (source, target)]
    for pair in pairs:
        variants = zip(languages, _segments((pair.source, pair.target)), strict=True)
        props = ((name, text) for name, text in ((CONTEXT, pair.context), (PLURAL, pair.plural)) if text)
        lines += [
            f'    <tu changedate="{re.sub("[^0-9TZ]", "", pair.date)}">' if pair.date else "    <tu>",
            *(f'      <prop type="{name}">{escape(NOT_XML.sub("", text))}</prop>' for name, text in props),
            *(f"      <tuv {tag}>{segment}</tuv>" for tag, segment in variants),
            "    </tu>",
        ]
    return "\n".join([*lines, "  </body>", "</tmx>\n"]).encode()


def _segments(pair: tuple[str, str]) -> list[str]:
    """Tags such as `<g1>` become inline codes again, provided that those read back as the same tags."""
    coded = literal = [f"<seg>{escape(text)}</seg>" for text in pair]
    if not any(map(TAG.search, pair)):
        return literal
    for tag, code in _CODES.items():
        coded = [re.sub(tag, code, segment) for segment in coded]
    source, target = (read_content(etree.fromstring(segment)) for segment in coded)
    return coded if tagged_texts(source, target) == (pair[0], pair[1]) else literal


TMX = Writer(write_tmx, xml_obstacle)
