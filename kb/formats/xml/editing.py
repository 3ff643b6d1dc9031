"""Changing a few places in an XML text while every other character stays."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass

from lxml import etree

from .parsing import Element

_MARKUP = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!(?:[^<>"']++|"[^"]*"|'[^']*')*+"""
    r"""|(<(?:[^>"']++|"[^"]*"|'[^']*')*+>)""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""(\s+)([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


def escape(text: str) -> str:
    return html.escape(text, quote=False).replace("\r", "&#13;")


def attribute_text(name: str, value: str) -> str:
    return '{}="{}"'.format(name, escape(value).replace('"', "&quot;"))


def new_element(relative: Element, name: str, content: str, attributes: dict[str, str]) -> str:
    """The markup of an element in the namespace of `relative`."""
    tag = f"{relative.prefix}:{name}" if relative.prefix else name
    start = " ".join([tag, *(attribute_text(*attribute) for attribute in attributes.items())])
    return f"<{start}>{content}</{tag}>"


@dataclass(slots=True)
class ElementSpan:
    """Offsets of an element and of its content. In `<a/>` the content is at the end."""

    start: int
    content_start: int
    content_end: int
    end: int


class XmlEditor:
    """Collects changes to a well-formed text, by the elements of its parsed tree."""

    def __init__(self, text: str, root: Element) -> None:
        self.text = text
        self.spans: dict[Element, ElementSpan] = {}
        self._attributes: dict[Element, dict[str, str | None]] = {}
        self._contents: dict[Element, str] = {}
        self._insertions: list[tuple[int, int, str]] = []
        elements, enclosing = root.iter(etree.Element), []
        for match in _MARKUP.finditer(text):
            if match[1] and not match[1].startswith("</"):
                self.spans[next(elements)] = span = ElementSpan(match.start(), match.end(), match.end(), match.end())
                if not match[1].endswith("/>"):
                    enclosing.append(span)
            elif match[1]:
                span = enclosing.pop()
                span.content_end, span.end = match.span()

    def __copy__(self) -> "XmlEditor":
        """An editor with the changes so far, which takes further ones alone."""
        twin = object.__new__(XmlEditor)
        twin.text, twin.spans = self.text, self.spans
        twin._attributes = {element: dict(values) for element, values in self._attributes.items()}
        twin._contents, twin._insertions = dict(self._contents), list(self._insertions)
        return twin

    def markup(self, element: Element) -> str:
        return self.text[self.spans[element].start : self.spans[element].end]

    def tags(self, element: Element) -> tuple[str, str]:
        """The element's start tag and end tag, made up if it is written `<a/>`."""
        span = self.spans[element]
        start = self.text[span.start : span.content_start]
        if span.content_start < span.end:
            return start, self.text[span.content_end : span.end]
        return f"{start[:-2].rstrip()}>", f"</{start[1:-2].split()[0]}>"

    def content_with(self, element: Element, contents: dict[Element, str]) -> str:
        """The element's content, with new content for some elements inside it."""
        changes = [(self.spans[e].start, self.spans[e].end, new.join(self.tags(e))) for e, new in contents.items()]
        return self._spliced(changes, self.spans[element].content_start, self.spans[element].content_end)

    def set(self, element: Element, attributes: Mapping[str, str | None]) -> None:
        """A value of None takes an attribute away."""
        self._attributes.setdefault(element, {}).update(attributes)

    def replace_content(self, element: Element, content: str) -> None:
        self._contents[element] = content

    def insert_after(self, sibling: Element, markup: str) -> None:
        position = self.spans[sibling].end
        self._insertions.append((position, position, self._indentation(sibling) + markup))

    def insert_before(self, sibling: Element, markup: str) -> None:
        position = self.spans[sibling].start
        self._insertions.append((position, position, markup + self._indentation(sibling)))

    def remove(self, element: Element) -> None:
        span = self.spans[element]
        self._insertions.append((span.start - len(self._indentation(element)), span.end, ""))

    def result(self) -> str:
        changes = list(self._insertions)
        for element in self._attributes.keys() | self._contents.keys():
            span, attributes = self.spans[element], self._attributes.get(element, {})
            if element in self._contents:
                start, end = self.tags(element)
                changes.append((span.start, span.end, _with(start, attributes) + self._contents[element] + end))
            else:
                start = self.text[span.start : span.content_start]
                changes.append((span.start, span.content_start, _with(start, attributes)))
        return self._spliced(changes, 0, len(self.text))

    def _indentation(self, element: Element) -> str:
        start = self.spans[element].start
        found = re.search(r"\r?\n[ \t]*\Z", self.text[max(0, start - 200) : start])
        return found[0] if found else ""

    def _spliced(self, changes: list[tuple[int, int, str]], position: int, stop: int) -> str:
        pieces = []
        for start, end, new in sorted(changes, key=lambda change: change[:2]):
            pieces += [self.text[position:start], new]
            position = end
        return "".join(pieces) + self.text[position:stop]


def _with(start_tag: str, attributes: Mapping[str, str | None]) -> str:
    new = {name: "" if value is None else attribute_text(name, value) for name, value in attributes.items()}

    def replaced(match: re.Match[str]) -> str:
        text = new.pop(match[2], None)
        return match[0] if text is None else text and match[1] + text

    start_tag = _ATTRIBUTE.sub(replaced, start_tag)
    cut = len(start_tag[:-1].removesuffix("/").rstrip())
    return " ".join([start_tag[:cut], *filter(None, new.values())]) + start_tag[cut:]
