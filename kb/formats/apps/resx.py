""".NET's resx files, and the resw files of Windows applications."""

import re
from collections.abc import Iterator
from typing import Any

from ..xml.editing import escape
from .flat import FlatResource
from .resource import PLAIN, KeyedEntry, Label, Splice
from .xml_resource import XmlResource, text_of

_LOCKED = re.compile(r"\{Locked\}|@Invariant\b", re.IGNORECASE)
_LOCKED_PARTS = re.compile(r"""\{Locked\s*=((?:"[^"]*+"|[^"}])*+)\}""", re.IGNORECASE)
_PART = re.compile(r'"([^"]*+)"|([^",]++)')
_SETTINGS = frozenset(
    [
        "ImageKey",
        "SelectedImageKey",
        "StateImageKey",
        "ImageLocation",
        "ImageUrl",
        "Source",
        "Glyph",
        "FontFamily",
        "CssClass",
        "Width",
        "Height",
        "DataMember",
        "DataPropertyName",
        "DisplayMember",
        "ValueMember",
        "DefaultExt",
        "Mask",
        "HelpKeyword",
        "HelpNamespace",
        "NavigateUri",
        "NavigateUrl",
        "Modifiers",
        "VirtualKey",
    ]
)
"""A control's properties that are strings, but are read by the program."""


class Resx(XmlResource, FlatResource):
    root_name = "root"

    def read(self) -> Iterator[KeyedEntry]:
        for element in self.root.iterchildren("data", "metadata"):
            place, name, value = self.place(element), element.get("name", ""), element.find("value")
            is_string = element.get("type", "System.String").split(",")[0] == "System.String"
            # The forms designer keeps its own notes under names that start with `>>`.
            note = text_of(element.find("comment"))
            is_locked = (
                name.startswith(">>") or _LOCKED.search(note) or (name.rpartition(".")[2] in _SETTINGS and "." in name)
            )
            if element.tag != "data" or not is_string or element.get("mimetype") or is_locked or value is None:
                self.untranslatable.append((place.lead, place.end))
                continue
            place.values[PLAIN] = self.whole(value)
            parts = (found for listed in _LOCKED_PARTS.findall(note) for found in _PART.findall(listed))
            locked = tuple(
                word for quoted, bare in parts if (word := quoted or bare.strip()) in text_of(value) and word
            )
            yield KeyedEntry(name, self.start(element), {PLAIN: text_of(value)}, place, bool(place.mark), locked=locked)

    def comments(self, entry: KeyedEntry) -> list[str]:
        return [*super().comments(entry), *map(text_of, entry.place.node.iterfind("comment"))]

    def value(self, text: str, source: Any, entry: KeyedEntry, label: Label) -> str:
        return f"<value>{escape(text)}</value>"

    def comment(self, note: str) -> str:
        return f"<!-- {note} -->"

    def end_of_entries(self) -> Splice:
        return self.at_end_of(self.root, "{}")
