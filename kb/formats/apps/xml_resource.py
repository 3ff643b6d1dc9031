"""What the XML formats share: safe parsing, and the places of elements and of their comments."""

from functools import cached_property

from lxml import etree

from ...charset import Decoded
from ..records import NOT_XML
from ..source_file import SourceFile
from ..units import NOTE_START
from ..xml.editing import XmlEditor
from ..xml.entities import expanded
from ..xml.parsing import Element, decode_xml, local_name, parse_xml
from .flat import EntryPlace
from .resource import KeyedEntry, Label, Resource, Span, Splice


class XmlResource(Resource):
    root_name: str
    entities: list[str]
    """The text of each that the file declares."""

    @staticmethod
    def decode(file: SourceFile) -> Decoded:
        return decode_xml(file)

    @cached_property
    def root(self) -> Element:
        text, self.entities = expanded(self.text, self.name)
        root = parse_xml(text, self.name)
        if local_name(root) != self.root_name:
            raise self.error(f"its root is <{local_name(root)}>, not <{self.root_name}>", 0, "check the file's name")
        return root

    @cached_property
    def editor(self) -> XmlEditor:
        return XmlEditor(self.text, self.root)

    def can_hold(self, text: str, entry: KeyedEntry, label: Label) -> bool:
        return not NOT_XML.search(text)

    def start(self, element: Element) -> int:
        return self.editor.spans[element].start

    def whole(self, element: Element) -> Span:
        return self.editor.spans[element].start, self.editor.spans[element].end

    def content(self, element: Element) -> Span:
        return self.editor.spans[element].content_start, self.editor.spans[element].content_end

    def with_content(self, element: Element, content: str) -> str:
        """The element's own tags around new content."""
        return content.join(self.editor.tags(element))

    def place(self, element: Element) -> EntryPlace:
        """The place of an element, with the comment above it."""
        start, end = self.whole(element)
        before = element.getprevious()
        if before is None or before.tag is not etree.Comment or (before.tail or "").count("\n") > 1:
            return EntryPlace(start, end, node=element)
        lead = self.text.rfind("<!--", 0, start)
        mark = (lead, start) if (before.text or "").strip().startswith(NOTE_START) else None
        if not mark and self.indentation(lead) is None and "\n" in (before.tail or ""):
            return EntryPlace(start, end, node=element)  # a remark on the line above
        return EntryPlace(lead, end, mark=mark, node=element)

    def at_end_of(self, element: Element, markup: str) -> Splice:
        """Add lines as the last content of an element."""
        start, end = self.whole(element)
        content_start, content_end = self.content(element)
        closing = f"\n{self.indentation(start) or ''}"
        if content_start == end:
            return start, end, self.with_content(element, f"\n{markup}{closing}")
        at = content_start + len(self.text[content_start:content_end].rstrip())
        return at, at, f"\n{markup}" + closing * (at == content_end)


def text_of(element: Element | None) -> str:
    return "" if element is None else str(element.xpath("string()"))
