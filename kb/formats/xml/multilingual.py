"""TMX memories and TBX termbases: entries in any number of languages, streamed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from ..language_tags import best_match, choose_languages, same_language
from ..records import FOR_REVIEW, NO_SOURCE, UNTRANSLATED, Corpus, ReadOptions, drain
from ..source_file import SourceFile
from .inline_codes import Content, detached, has_text, read_content, tagged_texts
from .parsing import XML, Element, stream_elements

_UNCONFIRMED = ("Draft", "RejectedTranslation", "RejectedSignOff")
_DISUSED = ("deprecated", "superseded", "notrecommended", "forbidden")


@dataclass(slots=True)
class _Entry:
    """Which languages to pair is known only at the file's end, so entries wait, as small as they can be."""

    line: int
    id: str | None
    tags: tuple[str, ...]
    texts: tuple[str | Content, ...]
    for_review: bool = False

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
            for_review = any(
                prop.get("type") == "x-ConfirmationLevel" and prop.text in _UNCONFIRMED
                for prop in element.iterchildren("{*}prop")
            )
            entries.append(_Entry(element.sourceline, element.get("tuid"), tags, texts, for_review))
    return _pairs(entries, list(languages), declared, file, synonyms=False)


def read_tbx(file: SourceFile) -> Corpus:
    """Every synonym in the source language is paired with the preferred term in the target."""
    languages: dict[str, None] = {}
    declared = None
    entries = []
    for element in stream_elements(file, ("termEntry", "conceptEntry")):
        declared = declared or element.getroottree().getroot().get(f"{XML}lang")
        terms = sorted(_terms(element, languages, file.options), key=lambda term: "preferred" not in term[2])
        in_use = ((tag, text) for tag, text, status in terms if text and not any(word in status for word in _DISUSED))
        entries.append(_Entry(element.sourceline, element.get("id"), *_tags_and_texts(in_use)))
    return _pairs(entries, list(languages), declared, file, synonyms=True)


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
                notes = term.getparent().iter("{*}termNote", "{*}administrativeStatus")
                status = " ".join(note.text or "" for note in notes).lower().replace("not recommended", "forbidden")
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

    @cache
    def choose(tags: tuple[str, ...]) -> tuple[str | None, str | None]:
        source_tag = best_match(file.options.source or source, tags)
        return source_tag, best_match(file.options.target or target, (tag for tag in tags if tag != source_tag))

    for entry in drain(entries):
        source_tag, target_tag = choose(entry.tags)
        if not source_tag or not target_tag or entry.for_review:
            reason = NO_SOURCE if not source_tag else FOR_REVIEW if target_tag else UNTRANSLATED
            corpus.skip(file.name, entry.line, reason)
            continue
        for content in entry.contents(source_tag)[: None if synonyms else 1]:
            corpus.add(*tagged_texts(content, entry.contents(target_tag)[0]), file.name, entry.line, entry.id)
    return corpus
