"""TMX memories and TBX termbases: entries in any number of languages, streamed."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from ...language_codes import are_siblings, parse_tag, same_language
from ..language_tags import best_match, choose_languages
from ..records import FOR_REVIEW, NO_SOURCE, UNTRANSLATED, Corpus, ReadOptions, drain, timestamp
from ..source_file import SourceFile
from .inline_codes import Content, detached, has_text, read_content, tagged_texts
from .parsing import XML, Element, local_name, stream_elements

_UNCONFIRMED = ("Draft", "RejectedTranslation", "RejectedSignOff")
CONTEXT, PLURAL = "x-context", "x-plural"
"""The types of `<prop>` in which an export keeps what TMX has no place for."""
_DISUSED = re.compile("deprecated|supersed|not ?recommended|forbidden|obsolete|rejected|prohibited|banned|do ?not ?use")
_STATUS = re.compile("status|normativeauthorization", re.IGNORECASE)


@dataclass(slots=True)
class _Entry:
    """Which languages to pair is known only at the file's end, so entries wait, as small as they can be."""

    line: int
    id: str | None
    tags: tuple[str, ...]
    texts: tuple[str | Content, ...]
    for_review: bool = False
    context: str | None = None
    plural: str | None = None
    date: str | None = None

    def contents(self, tag: str) -> list[Content]:
        texts = (text for own, text in zip(self.tags, self.texts, strict=True) if own == tag)
        return [[text] if isinstance(text, str) else text for text in texts]


def read_tmx(file: SourceFile) -> Corpus:
    languages: dict[str, None] = {}
    declared = None
    entries = []
    for element in stream_elements(file, ("header", "tu")):
        declared = declared or element.get("srclang")
        if element.tag.endswith("tu"):
            tags, texts = _tags_and_texts(_variants(element, languages, file.options))
            props = {prop.get("type"): prop.text for prop in element.iterchildren("{*}prop")}
            for_review = props.get("x-ConfirmationLevel") in _UNCONFIRMED
            # OmegaT calls the key of a string its id.
            details = props.get(CONTEXT) or props.get("id"), props.get(PLURAL), _date(element, tags)
            entries.append(_Entry(element.sourceline, element.get("tuid"), tags, texts, for_review, *details))
    return _pairs(entries, list(languages), declared, file, synonyms=False)


def read_tbx(file: SourceFile) -> Corpus:
    """Every synonym in the source language is paired with the preferred term in the target."""
    languages: dict[str, None] = {}
    declared = None
    entries = []
    for element in stream_elements(file, ("termEntry", "conceptEntry")):
        declared = declared or element.getroottree().getroot().get(f"{XML}lang")
        terms = sorted(_terms(element, languages, file.options), key=lambda term: _rank(term[2]))
        in_use = ((tag, text) for tag, text, status in terms if text and not _DISUSED.search(status))
        entries.append(_Entry(element.sourceline, element.get("id"), *_tags_and_texts(in_use)))
    return _pairs(entries, list(languages), declared, file, synonyms=True)


def _date(unit: Element, tags: tuple[str, ...]) -> str | None:
    """The last change to a unit, or to its text in one of these languages."""
    variants = [each for each in unit.iterchildren("{*}tuv") if (each.get(f"{XML}lang") or each.get("lang")) in tags]
    dates = (timestamp(each.get("changedate") or each.get("creationdate")) for each in (unit, *variants))
    return max(filter(None, dates), default=None)


def _rank(status: str) -> int:
    return 0 if "preferred" in status else 2 if "admitted" in status else 1


def _status(holder: Element) -> str:
    """What an entry, a language's section or a term's group says of its own status. A note on usage says nothing."""
    notes = [each for child in holder for each in (child if local_name(child).endswith("Grp") else [child])]
    said = (note.text or "" for note in notes if _STATUS.search(note.get("type") or local_name(note)))
    # A note of no type that is one word can be nothing else.
    bare = (note.text or "" for note in notes if local_name(note) == "termNote" and not note.get("type"))
    return " ".join(
        [holder.get("weblate-flags", ""), *said, *(text for text in bare if " " not in text.strip())]
    ).lower()


def _tags_and_texts(variants: Iterable[tuple[str, str | Content]]) -> tuple[tuple[str, ...], tuple[str | Content, ...]]:
    tags, texts = tuple(zip(*variants, strict=True)) or ((), ())
    return _shared(tags), texts


@lru_cache(maxsize=1024)
def _shared(tags: tuple[str, ...]) -> tuple[str, ...]:
    """One copy for all the entries that have these languages."""
    return tags


def _variants(unit: Element, languages: dict[str, None], options: ReadOptions) -> Iterator[tuple[str, str | Content]]:
    """Each segment's language and text."""
    for variant in unit.iterchildren("{*}tuv"):
        if tag := _wanted_language(variant, languages, options):
            for content in filter(has_text, map(read_content, variant.iterchildren("{*}seg"))):
                yield tag, detached(content)


def _terms(entry: Element, languages: dict[str, None], options: ReadOptions) -> Iterator[tuple[str, str, str]]:
    """Each term's language, text and status."""
    for section in entry.iter("{*}langSet", "{*}langSec"):
        if tag := _wanted_language(section, languages, options):
            for term in section.iter("{*}term"):
                holders = (each for each in term.iterancestors() if each is entry or entry in each.iterancestors())
                status = " ".join(map(_status, holders))
                yield tag, " ".join("".join(term.itertext()).split()), status


def _wanted_language(element: Element, seen: dict[str, None], options: ReadOptions) -> str | None:
    """Note the element's language, and return it unless it is known to be of no use."""
    tag = (element.get(f"{XML}lang") or element.get("lang") or "").strip()
    if not tag:
        return None
    seen[tag] = None
    if options.source and options.target:
        return tag if same_language(tag, options.source) or same_language(tag, options.target) else None
    return tag


def _pairs(
    entries: list[_Entry], languages: list[str], declared: str | None, file: SourceFile, synonyms: bool
) -> Corpus:
    if not languages:
        return Corpus()
    first = best_match(declared or languages[0], languages) or languages[0]
    source, target = choose_languages(sorted(languages, key=lambda tag: tag != first), file.options, file.name)
    corpus = Corpus(source=source, target=target)
    region = target if parse_tag(target).region else f"{target}-{parse_tag(target).usual_region}"

    @cache
    def choose(tags: tuple[str, ...]) -> tuple[str | None, str | None]:
        source_tag = best_match(source, (tag for tag in tags if tag != target))
        others = (tag for tag in tags if tag != source_tag and not are_siblings(tag, region))
        return source_tag, best_match(target, others)

    for entry in drain(entries):
        source_tag, target_tag = choose(entry.tags)
        if not source_tag or not target_tag or entry.for_review:
            reason = NO_SOURCE if not source_tag else FOR_REVIEW if target_tag else UNTRANSLATED
            corpus.skip(file.name, entry.line, reason)
            continue
        for content in entry.contents(source_tag)[: None if synonyms else 1]:
            texts = tagged_texts(content, entry.contents(target_tag)[0])
            plural = entry.plural if source == first else None
            corpus.add(*texts, file.name, entry.line, entry.id, context=entry.context, plural=plural, date=entry.date)
    return corpus
