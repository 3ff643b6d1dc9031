"""The segments of XLIFF 1.2 and 2.x, and the pairs that are learned from them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import InputError
from ...language_codes import are_siblings, same_language, same_locale
from ..language_tags import LanguageMismatch, check_region, choose_languages
from ..records import FOR_REVIEW, UNTRANSLATED, Corpus, ReadOptions, timestamp
from ..source_file import SourceFile
from .inline_codes import Content, frees_text, has_text, read_content, tagged_texts
from .parsing import XML, Element, decode_xml, local_name, parse_xml
from .xliff_states import PHRASE, SDL, awaits_review_1, awaits_review_2, is_confirmed_in_trados, is_locked_1

_INDENTATION = re.compile(r"(?<![ \t])[ \t]*\n\s*[ \t]")


@dataclass
class Segment:
    """`source` and `target` are the elements around the text: a `<source>`, a `<target>` or an `<mrk>`."""

    id: str | None
    unit: Element
    source: Element
    target: Element | None
    state: str | None
    locked: bool
    for_review: bool
    sdl_record: Element | None = None
    share: float = 1.0
    """Its part of the unit's source text."""

    @property
    def context(self) -> str | None:
        return _key(self.unit)

    @property
    def is_translatable(self) -> bool:
        return inherited(self.unit, "translate") != "no" or frees_text(self.source)

    def contents(self) -> tuple[Content, Content]:
        return _content(self.source, self.unit), [] if self.target is None else _content(self.target, self.unit)


def parse_xliff(text: str, name: str) -> Element:
    root = parse_xml(text, name)
    if local_name(root) != "xliff":
        raise InputError(f"its root is <{local_name(root)}>, not <xliff>; check --format", name)
    return root


def is_version_2(element: Element) -> bool:
    root = element.getroottree().getroot()
    return root.get("version", "").startswith("2") or "document:2" in root.tag


def language_attributes(file: Element) -> tuple[Element, str, str]:
    """The element that names the languages of a `<file>`, and its two attributes."""
    if is_version_2(file):
        return file.getparent(), "srcLang", "trgLang"
    return file, "source-language", "target-language"


def child(parent: Element, name: str) -> Element | None:
    """The first child of this name in the parent's own namespace."""
    return parent.find(_qualified(parent, name))


def segments(file: Element) -> Iterator[Segment]:
    """The segments of a `<file>`, in order."""
    name = file.get("id") if is_version_2(file) else file.get("original")
    for unit in file.iter(_qualified(file, "unit"), _qualified(file, "trans-unit")):
        key = _key(unit)
        unit_id = key and "/".join(filter(None, (name, key)))
        found = list(_segments_2(unit, unit_id) if local_name(unit) == "unit" else _segments_1(unit, unit_id))
        sizes = [len("".join(segment.source.itertext())) for segment in found]
        for segment, size in zip(found, sizes, strict=True):
            segment.locked |= not segment.is_translatable
            segment.share = size / sum(sizes) if size else 1.0
        yield from found


def segment_marks(element: Element | None) -> dict[str, Element]:
    """The `<mrk mtype="seg">` elements of XLIFF 1.2, by id."""
    marks = [] if element is None else [mark for mark in element.iter("{*}mrk") if mark.get("mtype") == "seg"]
    return {mark.get("mid", str(index)): mark for index, mark in enumerate(marks)}


def _key(unit: Element) -> str | None:
    """Some tools number their units afresh, and keep the stable key in `resname`."""
    key: str | None = unit.get("resname") or unit.get("id")
    return key


def _qualified(relative: Element, name: str) -> str:
    return relative.tag.removesuffix(local_name(relative)) + name


def inherited(element: Element, attribute: str) -> str | None:
    return next((e.get(attribute) for e in (element, *element.iterancestors()) if e.get(attribute)), None)


def _content(element: Element, unit: Element) -> Content:
    is_phrase = any(name.startswith(PHRASE) for name in unit.attrib)
    content = read_content(element, inherited(unit, "translate") != "no" or not frees_text(element), is_phrase)
    if inherited(element, f"{XML}space") == "preserve":
        return content
    return [_INDENTATION.sub(" ", piece) if isinstance(piece, str) else piece for piece in content]


def _segments_2(unit: Element, unit_id: str | None) -> Iterator[Segment]:
    parts = unit.findall(_qualified(unit, "segment"))
    for number, part in enumerate(parts, 1):
        source, state = child(part, "source"), part.get("state")
        if source is not None:
            locked, for_review = state == "final", awaits_review_2(part)
            part_id = unit_id and (f"{unit_id}/{part.get('id', number)}" if len(parts) > 1 else unit_id)
            yield Segment(part_id, unit, source, child(part, "target"), state, locked, for_review)


def _segments_1(unit: Element, unit_id: str | None) -> Iterator[Segment]:
    source, target = child(unit, "source"), child(unit, "target")
    state = None if target is None else target.get("state")
    locked, for_review = is_locked_1(unit, target), awaits_review_1(unit, target)
    source_marks, target_marks = segment_marks(child(unit, "seg-source")), segment_marks(target)
    if source_marks and (target_marks or target is None or not has_text(read_content(target))):
        records = {record.get("id"): record for record in unit.iter(f"{SDL}seg")}
        for mark_id, mark in source_marks.items():
            part_id = unit_id and f"{unit_id}/{mark_id}"
            segment = Segment(part_id, unit, mark, target_marks.get(mark_id), state, locked, for_review)
            if (record := records.get(mark_id.replace("_x0020_", " "))) is not None:
                segment.sdl_record = record
                segment.locked |= record.get("locked") == "true"
                segment.for_review = not is_confirmed_in_trados(record)
            yield segment
    elif source is not None:
        yield Segment(unit_id, unit, source, target, state, locked, for_review)


def read_xliff(file: SourceFile) -> Corpus:
    corpus = Corpus()
    mismatch = None
    options = file.options
    for part in parse_xliff(decode_xml(file).text, file.name).iterchildren("{*}file"):
        try:
            source, target, backwards = _direction(part, options, file.name)
            check_region(target, options, file.name)
        except LanguageMismatch as error:
            mismatch = error
            corpus.skip(file.name, part.sourceline, "a <file> in other languages")
            continue
        if (
            corpus.target
            and target
            and (not same_language(corpus.target, target) or are_siblings(corpus.target, target))
        ):
            raise LanguageMismatch(f"has both {corpus.target} and {target}; choose with --target", file.name)
        corpus.source, corpus.target = corpus.source or source, corpus.target or target
        for segment in segments(part):
            contents = segment.contents()
            line = segment.source.sourceline
            if not has_text(contents[0]):
                continue
            if not has_text(contents[1]):
                corpus.skip(file.name, line, UNTRANSLATED)
            elif not segment.is_translatable:
                corpus.skip(file.name, line, "marked as not to be translated")
            elif segment.for_review:
                corpus.skip(file.name, line, FOR_REVIEW)
            else:
                first, second = reversed(contents) if backwards else contents
                texts = tagged_texts(first, second)
                corpus.add(
                    *texts, file.name, line, segment.id, context=segment.context, date=timestamp(part.get("date"))
                )
    if mismatch and not corpus.pairs:
        raise mismatch
    return corpus


def _direction(file: Element, options: ReadOptions, name: str) -> tuple[str | None, str | None, bool]:
    """The languages to learn, and whether they run from the file's target to its source."""
    holder, *attributes = language_attributes(file)
    source, target = (holder.get(attribute) for attribute in attributes)
    target = target or next(filter(None, (t.get(f"{XML}lang") for t in file.iter("{*}target"))), None)
    if source and target and not same_locale(source, target):
        first, second = choose_languages([source, target], options, name)
        return first, second, first != source
    for named, wanted in ((source, options.source), (target, options.target)):
        if named and wanted and not same_language(named, wanted):
            raise LanguageMismatch(f"is in {named}, not {wanted}; check --source and --target", name)
    return source, target, False
