"""Giving a translated XLIFF file the new and the changed units of the one that was extracted from the code."""

from collections.abc import Collection

from ...errors import InputError
from ..neighbours import after_neighbours
from ..source_file import SourceFile
from ..units import Leftover, Leftovers
from .editing import XmlEditor
from .parsing import Element, decode_xml, local_name
from .xliff import Segment, child, is_version_2, parse_xliff, segments

_Key = tuple[str | None, str | None]


class _File:
    def __init__(self, file: SourceFile) -> None:
        self.decoded = decode_xml(file)
        self.root = parse_xliff(self.decoded.text, file.name)
        self.editor = XmlEditor(self.decoded.text, self.root)
        self.parts = list(self.root.iterchildren("{*}file"))
        self.units: dict[_Key, list[Segment]] = {}
        for part in self.parts:
            name = part.get("id" if is_version_2(part) else "original") if len(self.parts) > 1 else None
            for segment in segments(part):
                self.units.setdefault((name, segment.context), []).append(segment)

    def result(self) -> bytes:
        return self.decoded.encode(self.editor.result(), "xmlcharrefreplace")

    def content(self, element: Element) -> str:
        span = self.editor.spans[element]
        return self.editor.text[span.content_start : span.content_end]


def merge(template: SourceFile, own: SourceFile) -> bytes:
    """A unit whose source has changed keeps its target, marked for review."""
    given, file = _File(template), _File(own)
    if not file.units:
        return template.data
    if is_version_2(given.root) != is_version_2(file.root) or (len(given.parts) > 1) != (len(file.parts) > 1):
        problem = f"has another version of XLIFF, or other <file>s, than {template.name}"
        raise InputError(f"{problem}; fill this file itself, or name a new output", own.name)
    for key in given.units.keys() & file.units.keys():
        if len(given.units[key]) == len(file.units[key]) == 1:
            _update_source(file, file.units[key][0], given, given.units[key][0])
    for neighbour, run in after_neighbours(given.units, file.units, given.units).items():
        beside = file.units[neighbour or next(iter(file.units))][0].unit
        for key in run:
            insert = file.editor.insert_after if neighbour else file.editor.insert_before
            insert(beside, given.editor.markup(given.units[key][0].unit))
    merged = file.result()
    return own.data if merged == file.decoded.encode(file.decoded.text) else merged


def leftovers(template: SourceFile, own: SourceFile) -> Leftovers:
    """The units that the template lacks."""
    wanted = _File(template).units
    unused = {key[1] or "": found[0].unit.sourceline for key, found in _File(own).units.items() if key not in wanted}

    def without(chosen: Collection[Leftover]) -> bytes:
        file, names = _File(own), {each.name for each in chosen}
        for key, found in file.units.items():
            if key not in wanted and (key[1] or "") in names:
                file.editor.remove(found[0].unit)
        return file.result()

    return Leftovers([Leftover(name, line) for name, line in unused.items()], without)


def as_template(file: SourceFile) -> bytes:
    """A file without its targets and its target language, from which another language's can be made."""
    blank = _File(file)
    for holder in blank.root.iter("{*}segment", "{*}trans-unit"):
        if (target := child(holder, "target")) is not None:
            blank.editor.remove(target)
        blank.editor.set(holder, dict.fromkeys(("approved", "state", "subState")))
    for element in (blank.root, *blank.parts):
        blank.editor.set(element, dict.fromkeys(("trgLang", "target-language")))
    return blank.result()


def _update_source(file: _File, old: Segment, given: _File, new: Segment) -> None:
    if local_name(old.source) != "source" or _plain(old) == _plain(new):
        return
    file.editor.replace_content(old.source, given.content(new.source))
    if old.target is not None and is_version_2(old.unit):
        file.editor.set(old.source.getparent(), {"state": "initial", "subState": None})
    elif old.target is not None:
        file.editor.set(old.target, {"state": "needs-review-translation"})
        file.editor.set(old.unit, {"approved": None})


def _plain(segment: Segment) -> list[str]:
    """A source's words and codes, however a tool has laid them out."""
    codes = [f"{local_name(each)} {each.get('id')}" for each in segment.source.iterdescendants()]
    return [*"".join(segment.source.itertext()).split(), *codes]
