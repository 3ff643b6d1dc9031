"""The units of an XLIFF file. All markup but that of the segments that change stays byte for byte."""

import copy
from collections.abc import Mapping
from typing import NamedTuple

from ..records import NOT_XML
from ..source_file import SourceFile
from ..units import (
    DRAFT,
    EMPTY,
    LOCKED,
    NOTE_START,
    REVIEWED,
    Change,
    Document,
    Opening,
    State,
    Unit,
    confidence_note,
    noted_confidence,
)
from .editing import XmlEditor, escape, new_element
from .inline_codes import TAG, Content, has_subflow, has_text, read_content, restore_codes, tagged_texts
from .parsing import XML, Element, decode_xml, local_name
from .xliff import Segment, child, is_version_2, language_attributes, parse_xliff, segment_marks, segments
from .xliff_limits import size_limit
from .xliff_states import OWN_SUB_STATE, mark_segment_2, mark_tools, target_state_1


class _Fill(NamedTuple):
    segment: Segment
    markup: str
    change: Change


class XliffDocument(Document):
    def __init__(self, file: SourceFile, opening: Opening) -> None:
        super().__init__(file, opening)
        self._decoded = decode_xml(file)
        root = parse_xliff(self._decoded.text, file.name)
        self._editor = XmlEditor(self._decoded.text, root)
        self._segments: dict[str, tuple[Segment, Content]] = {}
        self._ids_in: dict[Element, list[str]] = {}
        for part in root.iterchildren("{*}file"):
            self._retag(part)
            for segment in segments(part):
                self._list(segment)
        self._states = {unit.id: unit.state for unit in self.units}

    def fault(self, unit: Unit, text: str, remembered: bool = False) -> str | None:
        is_sound = restore_codes(text, self._segments[unit.id][1]) is not None
        return super().fault(unit, text, remembered) if is_sound else "the translation does not keep its inline codes"

    def excess(self, unit: Unit, text: str) -> str | None:
        limit = size_limit(self._segments[unit.id][0])
        return limit.excess(TAG.sub("", text)) if limit else None

    def remark(self, unit: Unit) -> str | None:
        return "the text in its <sub> is not translated" if has_subflow(self._segments[unit.id][1]) else None

    def write(self, changes: Mapping[str, Change]) -> bytes:
        editor = copy.copy(self._editor)
        for element in dict.fromkeys(self._segments[unit_id][0].unit for unit_id in changes):
            ids = self._ids_in[element]
            fills = [self._fill(unit_id, changes[unit_id]) for unit_id in ids if unit_id in changes]
            states = {changes[each].state if each in changes else self._states[each] for each in ids}
            if is_version_2(element):
                _write_unit_2(editor, element, fills)
            else:
                _write_unit_1(editor, element, fills, is_reviewed=states <= {REVIEWED, LOCKED})
            holder, _, attribute = language_attributes(next(element.iterancestors("{*}file")))
            if not holder.get(attribute):
                editor.set(holder, {attribute: self.opening.target})
        return self._decoded.encode(editor.result(), "xmlcharrefreplace")

    def _retag(self, file: Element) -> None:
        holder, *attributes = language_attributes(file)
        differs = self.check_languages(*(holder.get(attribute) for attribute in attributes))
        sides = zip(differs, attributes, ("source", "target"), self.opening[:2], strict=True)
        for is_other, attribute, name, language in sides:
            if is_other:
                self._editor.set(holder, {attribute: language})
                for element in file.iter(f"{{*}}{name}"):
                    if element.get(f"{XML}lang") and local_name(element.getparent()) != "alt-trans":
                        self._editor.set(element, {"xml:lang": language})

    def _list(self, segment: Segment) -> None:
        source, target = segment.contents()
        if not has_text(source):
            return
        texts, state = tagged_texts(source, target), _state(segment, source, target)
        unit_id = segment.id or str(len(self.units) + 1)
        unit_id += f" ({len(self.units) + 1})" if unit_id in self._segments else ""
        self._segments[unit_id] = segment, source
        self._ids_in.setdefault(segment.unit, []).append(unit_id)
        notes, limit = [note.text or "" for note in _notes(segment.unit)], size_limit(segment)
        self.units.append(
            Unit(
                unit_id,
                texts[0],
                "" if state == EMPTY else texts[1],
                state,
                segment.source.sourceline,
                stored_as=segment.id,
                context=segment.context,
                max_length=limit and limit.most + sum(map(len, TAG.findall(texts[0]))),
                comments=tuple(note.strip() for note in notes if note.strip() and not note.startswith(NOTE_START)),
                confidence=noted_confidence(notes),
            )
        )

    def _fill(self, unit_id: str, change: Change) -> _Fill:
        segment, source = self._segments[unit_id]
        content = restore_codes(change.text, source)
        if content is None:
            raise ValueError(f"the translation of {unit_id} has a fault")
        return _Fill(segment, _markup(self._editor, content, segment.unit), change)


def _state(segment: Segment, source: Content, target: Content) -> State:
    """A target that only holds the copy of its source that some extractors put there is empty."""
    # In a target that is split into segments, one without its own mark has no place.
    if segment.locked or (segment.target is None and segment_marks(child(segment.unit, "target"))):
        return LOCKED
    source_text, target_text = tagged_texts(source, target)
    is_own_draft = segment.source.getparent().get("subState") == OWN_SUB_STATE
    is_copy = segment.state in ("new", "needs-translation", "initial") and source_text == target_text
    if not target_text.strip() or (is_copy and not is_own_draft):
        return EMPTY
    return DRAFT if segment.for_review else REVIEWED


def _markup(editor: XmlEditor, content: Content, unit: Element) -> str:
    """Codes are copied as the source writes them. XLIFF 2 spells control characters as `<cp>`."""
    code_point = f'<{unit.prefix + ":" if unit.prefix else ""}cp hex="{{:04X}}"/>'
    pieces = []
    for piece in content:
        if isinstance(piece, str):
            pieces.append(NOT_XML.sub(lambda match: code_point.format(ord(match[0])), escape(piece)))
        elif piece.parts:
            pieces += [escape(part) if isinstance(part, str) else editor.markup(part) for part in piece.parts]
        elif piece.is_container:
            start_tag, end_tag = editor.tags(piece.element)
            pieces.append(end_tag if piece.kind == "close" else start_tag)
        else:
            pieces.append(editor.markup(piece.element))
    return "".join(pieces)


def _notes(unit: Element) -> list[Element]:
    holder = child(unit, "notes")
    return list((unit if holder is None else holder).iterchildren("{*}note"))


def _own_notes(unit: Element) -> list[Element]:
    return [note for note in _notes(unit) if (note.text or "").startswith(NOTE_START)]


def _spacing(source: Element) -> dict[str, str]:
    return {"xml:space": source.get(f"{XML}space")} if source.get(f"{XML}space") else {}


def _write_unit_1(editor: XmlEditor, unit: Element, fills: list[_Fill], is_reviewed: bool) -> None:
    target, segmented = child(unit, "target"), child(unit, "seg-source")
    last = next(element for element in (target, segmented, child(unit, "source")) if element is not None)
    content: str | None = fills[0].markup
    if local_name(fills[0].segment.source) == "mrk":
        if segment_marks(target):
            content = None
            for fill in fills:
                editor.replace_content(fill.segment.target, fill.markup)
        else:
            marks = segment_marks(segmented).values()
            # Segments of codes alone need no translator, so they are copied.
            contents = {mark: "" for mark in marks if has_text(read_content(mark))}
            content = editor.content_with(segmented, contents | {f.segment.source: f.markup for f in fills})
    state = target_state_1(is_reviewed)
    if target is None:
        attributes = _spacing(last) | {name: value for name, value in state.items() if value}
        editor.insert_after(last, new_element(unit, "target", content or "", attributes))
    else:
        editor.set(target, state)
        if content is not None:
            editor.replace_content(target, content)
    for old in _own_notes(unit):
        editor.remove(old)
    if note := confidence_note(fill.change for fill in fills):
        editor.insert_after(last, new_element(unit, "note", note, {"from": "Calque"}))
    mark_tools(editor, unit, is_reviewed, [(fill.segment.sdl_record, fill.change.state == REVIEWED) for fill in fills])


def _write_unit_2(editor: XmlEditor, unit: Element, fills: list[_Fill]) -> None:
    for fill in fills:
        source, target = fill.segment.source, fill.segment.target
        mark_segment_2(editor, source.getparent(), fill.change.state == REVIEWED)
        if target is None:
            editor.insert_after(source, new_element(unit, "target", fill.markup, _spacing(source)))
        else:
            editor.replace_content(target, fill.markup)
    text, notes, own = confidence_note(fill.change for fill in fills), child(unit, "notes"), _own_notes(unit)
    if not text:
        # The schema allows no empty <notes>.
        for old in [notes] if own and own == _notes(unit) else own:
            editor.remove(old)
        return
    note = new_element(unit, "note", text, {"category": "calque", "appliesTo": "target"})
    if own:
        editor.replace_content(own[0], text)
    elif notes is None:
        first = next(e for e in unit if local_name(e) in ("originalData", "segment", "ignorable"))
        editor.insert_before(first, new_element(unit, "notes", note, {}))
    elif last := notes.findall("*")[-1:]:
        editor.insert_after(last[0], note)
    else:
        editor.replace_content(notes, note)
