"""Android's string resources: strings, plurals and arrays."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from lxml import etree

from ...plurals import CATEGORIES
from ..xml.editing import attribute_text, escape
from ..xml.parsing import Element, local_name
from .flat import FlatResource
from .resource import PLAIN, Changes, EntryChange, KeyedEntry, Label, Resource, Splice, join_surrogates, unicode_escapes
from .xml_resource import XmlResource

_XLIFF = "urn:oasis:names:tc:xliff:document:1.2"
_TOKEN = re.compile(r'\\u[0-9A-Fa-f]{4}|\\.?|"|[ \t\r\n]+|[^\\" \t\r\n]+', re.DOTALL)
_TAG = re.compile(r"""(</?([A-Za-z][\w:.-]*+)(?:\s++[\w:.-]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'))*+\s*+/?>)""")
_STYLES = {"xliff:g", "b", "i", "u", "em", "big", "small", "font", "tt", "s", "strike", "sup", "sub", "annotation"}
_ESCAPED = str.maketrans({"\\": "\\\\", "'": "\\'", '"': '\\"', "\n": "\\n", "\t": "\\t"})
_COMPOSE_ESCAPED = str.maketrans({"\\": "\\\\", "\n": "\\n", "\t": "\\t"})
_COMPOSE_ESCAPE = re.compile(r"\\(?:u[0-9A-Fa-f]{4}|[nt\\])")
_REFERENCE = re.compile(r"\s*[@?][\w*+.:/-]+\s*")
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")
_PREFIX = re.compile(r"[<\s](\w++):\w++[\s=>]")
_LOOSE_SPACE = re.compile(r"\A | \Z|(?<= ) ")


class Android(XmlResource, FlatResource):
    root_name = "resources"

    def read(self) -> Iterator[KeyedEntry]:
        for element in self.root.iterchildren(etree.Element):
            place, strings = self.place(element), dict(_strings(element))
            place.elements = strings
            references = {label for label, each in strings.items() if _is_reference(each)}
            is_locked = "false" in (element.get("translatable"), self.root.get("translatable"))
            if self.is_source and (is_locked or len(references) == len(strings)):
                self.untranslatable.append((place.lead, place.end))
            elif strings or element.tag in ("plurals", "string-array"):
                place.values = {label: self.whole(each) for label, each in strings.items()}
                texts = {
                    label: self._text(each)
                    for label, each in strings.items()
                    if not (self.is_source and label in references)
                }
                kind = {"item": "string", "array": "string-array"}.get(element.tag, element.tag)
                key = element.get("name", "")
                identity = f"{kind} {element.get('product', 'default')}"
                names = self._names_in(element, " ".join(texts.values()))
                yield KeyedEntry(
                    key, self.start(element), texts, place, bool(place.mark), identity=identity, locked=names
                )

    def find(self, entry: KeyedEntry) -> KeyedEntry | None:
        """An array of another length is found without its texts, since its items cannot be paired."""
        own = super().find(entry)
        if own and entry.place.node.tag == "string-array" and len(own.place.values) != len(entry.place.values):
            return KeyedEntry(own.key, own.start, {}, own.place)
        return own

    def value(self, text: str, source: Any, entry: KeyedEntry, label: Label) -> str:
        own = None if source is self else self.find(entry)
        model = _model(entry, label)
        content = source._content(text, model)
        if own and label in own.place.values:
            return self.with_content(_model(own, label), content)
        if label.form:
            return f'<item quantity="{label.form}">{content}</item>'
        return str(source.with_content(model, content))

    def markup(self, source: Any, entry: KeyedEntry, change: EntryChange) -> str:
        element = entry.place.node
        if element.tag == "string" or PLAIN in change.texts:
            return self.value(change.texts[PLAIN], source, entry, PLAIN)
        items = {label: source.editor.markup(each) for label, each in _strings(element) if not label.form}
        items |= {label: self.value(text, source, entry, label) for label, text in change.texts.items()}
        layout, model = self._layout(source, element)
        inner = layout.indentation(layout.start(next(_strings(model))[1]))
        opening, closing = (
            ("", "") if inner is None else (f"\n{inner}", f"\n{layout.indentation(layout.start(model)) or ''}")
        )
        return str(source.with_content(element, "".join(opening + item for item in items.values()) + closing))

    def comment(self, note: str) -> str:
        return f"<!-- {note} -->"

    def can_hold(self, text: str, entry: KeyedEntry, label: Label) -> bool:
        return _is_well_formed(self._content(text, _model(entry, label)), self.root)

    def end_of_entries(self) -> Splice:
        return self.at_end_of(self.root, "{}")

    def after(self, entry: KeyedEntry) -> int:
        end = self.line_end(entry.place.end)
        return end if re.fullmatch(r"[ \t]*<!--((?!-->).)*-->", self.text[entry.place.end : end]) else entry.place.end

    def create(self, changes: Changes, locale: str) -> str:
        return self._with_namespaces(super().create(changes, locale), self)

    def update(self, source: Resource, changes: Changes) -> str:
        return self._with_namespaces(super().update(source, changes), source)

    def _names_in(self, element: Element, text: str) -> tuple[str, ...]:
        """The short entities that a string uses. They are taken for names, such as the application's."""
        has_entity = self.entities and "&" in self.editor.markup(element)
        return tuple(each for each in self.entities if has_entity and 0 < len(each.split()) < 4 and each in text)

    @cached_property
    def _is_compose(self) -> bool:
        """Compose Multiplatform reads these files itself, and knows neither escaped quotes nor styling tags."""
        return "composeResources" in Path(self.name).absolute().parts

    def _with_namespaces(self, text: str, source: Any) -> str:
        """Declare the prefixes that the new entries brought along."""
        used = set(_PREFIX.findall(text)).difference(self.root.nsmap)
        known = {"xliff": _XLIFF, **source.root.nsmap}
        if text == self.text or not used.intersection(known):
            return text
        declarations = "".join(f" {attribute_text(f'xmlns:{name}', known[name])}" for name in known if name in used)
        at = self.start(self.root) + len("<resources")
        return text[:at] + declarations + text[at:]

    def _layout(self, source: Any, element: Element) -> tuple["Android", Element]:
        """The element whose indentation a new list of items takes: one of this file's, if it has one."""
        lists = (each for each in self.root.iterchildren("plurals", "string-array") if any(_strings(each)))
        model = None if source is self else next(lists, None)
        return (source, element) if model is None else (self, model)

    def _text(self, element: Element) -> str:
        """A string as the application gets it, with its styling tags as they are written."""
        if self._is_compose:
            written = "".join(piece[0] if isinstance(piece, tuple) else piece for piece in self._pieces(element))
            return join_surrogates(_COMPOSE_ESCAPE.sub(lambda found: _unescape(found[0]), written))
        pieces: list[str] = []
        is_quoted, after_space, last_space = False, True, None
        for piece in self._pieces(element):
            if isinstance(piece, tuple):
                pieces.append(piece[0])
                continue
            for token in _TOKEN.findall(piece):
                if token == '"':
                    is_quoted = not is_quoted
                elif token[0] in " \t\r\n" and not is_quoted:
                    if not after_space:
                        last_space = len(pieces)
                        pieces.append(" ")
                    after_space = True
                else:
                    pieces.append(_unescape(token))
                    after_space = False
        return join_surrogates("".join(pieces[:-1] if last_space == len(pieces) - 1 else pieces))

    def _pieces(self, element: Element) -> Iterator[str | tuple[str]]:
        """Character data, and each tag in a tuple."""
        yield element.text or ""
        for child in element:
            if local_name(child):
                is_empty = self.content(child)[0] == self.whole(child)[1]
                opening, closing = (self.editor.markup(child), "") if is_empty else self.editor.tags(child)
                yield (" ".join(opening.split()),)
                yield from self._pieces(child)
                yield (closing,)
            yield child.tail or ""

    def _content(self, text: str, model: Element) -> str:
        """A text as XML content. A tag is written as markup or as text, whichever it is in the source's string."""
        if self._is_compose:
            return escape(_CONTROL.sub(lambda found: unicode_escapes(found[0]), text.translate(_COMPOSE_ESCAPED)))
        raw = self.text[slice(*self.content(model))]
        elements = {f"{each.prefix}:{local_name(each)}".removeprefix("None:") for each in model.iterdescendants()}
        as_text = {found[2] for found in _TAG.finditer("".join(model.itertext()))}
        markup = elements | (set() if as_text else _STYLES)
        pieces, at = [], 0
        for tag in _TAG.finditer(text):
            if tag[2] in markup:
                pieces += [escape(_escape(text[at : tag.start()])), tag[0]]
                at = tag.end()
        in_cdata = not pieces and raw.lstrip().startswith("<![CDATA[") and "]]>" not in text
        rest = _escape(text[at:])
        content = _LOOSE_SPACE.sub(r"\\u0020", "".join(pieces) + (rest if in_cdata else escape(rest)))
        content = re.sub(r"\A(?!@(?:android:)?string/\w+\Z)[@?]", r"\\\g<0>", content)
        return f"<![CDATA[{content}]]>" if in_cdata else content


def _strings(element: Element) -> Iterator[tuple[Label, Element]]:
    if element.tag == "string" or (element.tag == "item" and element.get("type") == "string"):
        yield PLAIN, element
    elif element.tag == "plurals":
        items = element.iterchildren("item")
        yield from ((Label("", item.get("quantity")), item) for item in items if item.get("quantity") in CATEGORIES)
    elif element.tag == "string-array":
        yield from ((Label(f"[{at}]"), item) for at, item in enumerate(element.iterchildren("item")))


def _model(entry: KeyedEntry, label: Label) -> Element:
    """The element of a string. A plural form that the entry lacks is modelled on its last."""
    return entry.place.elements.get(label, next(reversed(entry.place.elements.values())))


def _is_reference(element: Element) -> bool:
    return not len(element) and bool(_REFERENCE.fullmatch(element.text or ""))


def _unescape(token: str) -> str:
    if token[0] != "\\":
        return token
    return chr(int(token[2:], 16)) if len(token) > 2 else {"n": "\n", "t": "\t"}.get(token[1:], token[1:])


def _escape(text: str) -> str:
    return _CONTROL.sub(lambda found: unicode_escapes(found[0]), text.translate(_ESCAPED))


def _is_well_formed(content: str, root: Element) -> bool:
    prefixes = "".join(f' xmlns:{prefix}="{prefix}"' for prefix in {"xliff", *root.nsmap} if prefix)
    try:
        etree.fromstring(f"<string{prefixes}>{content}</string>", etree.XMLParser(resolve_entities=False))
    except (etree.XMLSyntaxError, ValueError):
        return False
    return True
