"""Filling the empty segments of an XLIFF file. All other markup stays byte for byte."""

from dataclasses import dataclass
from itertools import groupby

from ..filling import FillRequest, confidence_note
from ..records import NOT_XML
from ..source_file import SourceFile
from .editing import XmlEditor, escape, new_element
from .inline_codes import Content, has_text, read_content, restore_codes, tagged_texts
from .parsing import XML, Element, decode_xml, local_name
from .xliff import (
    OWN_SUB_STATE,
    Segment,
    child,
    is_version_2,
    language_attributes,
    parse_xliff,
    segment_marks,
    segments,
)

_REVIEW_1 = {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"}
_REVIEW_2 = {"state": "initial", "subState": OWN_SUB_STATE}
_REVIEW_SDL = {"conf": "Draft", "origin": "mt", "origin-system": "Calque"}


@dataclass
class _Fill:
    segment: Segment
    markup: str
    confidence: float


def fill_xliff(file: SourceFile, request: FillRequest) -> bytes:
    decoded = decode_xml(file)
    root = parse_xliff(decoded.text, file.name)
    editor = XmlEditor(decoded.text, root)
    parts = list(root.iterchildren("{*}file"))
    for part in parts:
        _retag(editor, part, request)
    empty = []
    for segment in (segment for part in parts for segment in segments(part)):
        source, target = segment.contents()
        if has_text(source) and _is_open(segment, source, target):
            empty.append((segment, source, tagged_texts(source, [])[0]))
        elif has_text(source):
            request.result.left += 1

    suggestions = request.suggest(text for *_, text in empty)
    fills = []
    for segment, source, text in empty:
        if text not in suggestions:
            request.withhold(segment.source.sourceline)
        elif (content := restore_codes(suggestions[text].text, source)) is None:
            request.withhold(segment.source.sourceline, "the translation does not keep its inline codes")
        else:
            fills.append(_Fill(segment, _markup(editor, content, segment.unit), suggestions[text].confidence))
    request.result.filled = len(fills)
    for unit, unit_fills in groupby(fills, key=lambda fill: fill.segment.unit):
        write = _write_unit_2 if is_version_2(unit) else _write_unit_1
        write(editor, unit, list(unit_fills))
        holder, _, attribute = language_attributes(next(unit.iterancestors("{*}file")))
        if not holder.get(attribute):
            editor.set(holder, {attribute: request.target})
    return decoded.mark + editor.result().encode(decoded.encoding, "xmlcharrefreplace")


def _retag(editor: XmlEditor, file: Element, request: FillRequest) -> None:
    holder, *attributes = language_attributes(file)
    differs = request.check_languages(*(holder.get(attribute) for attribute in attributes))
    sides = zip(differs, attributes, ("source", "target"), (request.source, request.target), strict=True)
    for is_other, attribute, name, language in sides:
        if is_other:
            editor.set(holder, {attribute: language})
            for element in file.iter(f"{{*}}{name}"):
                if element.get(f"{XML}lang") and local_name(element.getparent()) != "alt-trans":
                    editor.set(element, {"xml:lang": language})


def _is_open(segment: Segment, source: Content, target: Content) -> bool:
    """Whether a segment is empty, or holds only the copy of its source that some extractors put there."""
    if segment.locked:
        return False
    source_text, target_text = tagged_texts(source, target)
    if segment.state in ("new", "needs-translation", "initial") and source_text == target_text:
        return segment.source.getparent().get("subState") != OWN_SUB_STATE
    # In a target that is split into segments, one without its own mark has no place.
    if segment.target is None and segment_marks(child(segment.unit, "target")):
        return False
    return all(isinstance(piece, str) and not piece.strip() for piece in target)


def _markup(editor: XmlEditor, content: Content, unit: Element) -> str:
    """Codes are copied as the source writes them. XLIFF 2 spells control characters as `<cp>`."""
    code_point = f'<{unit.prefix + ":" if unit.prefix else ""}cp hex="{{:04X}}"/>'
    pieces = []
    for piece in content:
        if isinstance(piece, str):
            pieces.append(NOT_XML.sub(lambda match: code_point.format(ord(match[0])), escape(piece)))
        elif piece.is_container:
            start_tag, end_tag = editor.tags(piece.element)
            pieces.append(end_tag if piece.kind == "close" else start_tag)
        else:
            pieces.append(editor.markup(piece.element))
    return "".join(pieces)


def _note(fills: list[_Fill]) -> str:
    return confidence_note(min(fill.confidence for fill in fills))


def _spacing(source: Element) -> dict[str, str]:
    return {"xml:space": source.get(f"{XML}space")} if source.get(f"{XML}space") else {}


def _write_unit_1(editor: XmlEditor, unit: Element, fills: list[_Fill]) -> None:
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
    if target is None:
        editor.insert_after(last, new_element(unit, "target", content or "", _spacing(last) | _REVIEW_1))
    else:
        editor.set(target, _REVIEW_1)
        if content is not None:
            editor.replace_content(target, content)
    editor.insert_after(last, new_element(unit, "note", _note(fills), {"from": "Calque"}))
    if unit.get("approved") == "yes":
        editor.set(unit, {"approved": "no"})
    for fill in fills:
        # Trados takes a segment's status from its own record, not from the target's state.
        if fill.segment.sdl_record is not None:
            editor.set(fill.segment.sdl_record, _REVIEW_SDL)


def _write_unit_2(editor: XmlEditor, unit: Element, fills: list[_Fill]) -> None:
    for fill in fills:
        source, target = fill.segment.source, fill.segment.target
        editor.set(source.getparent(), _REVIEW_2)
        if target is None:
            editor.insert_after(source, new_element(unit, "target", fill.markup, _spacing(source)))
        else:
            editor.replace_content(target, fill.markup)
    note = new_element(unit, "note", _note(fills), {"category": "calque", "appliesTo": "target"})
    notes = child(unit, "notes")
    if notes is None:
        first = next(e for e in unit if local_name(e) in ("originalData", "segment", "ignorable"))
        editor.insert_before(first, new_element(unit, "notes", note, {}))
    elif last := notes.findall("*")[-1:]:
        editor.insert_after(last[0], note)
    else:
        editor.replace_content(notes, note)
