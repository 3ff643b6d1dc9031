"""Markdown. Only prose is replaced, so code, addresses and layout stay as they are."""

import re
from collections.abc import Iterator
from typing import Any

from . import markdown_anchors as anchors
from .markdown_page import Block, Page, Prose
from .markdown_pairing import Pairing, comparable
from .markdown_writing import PageWriter, fits
from .resource import PLAIN, Changes, KeyedEntry, Label, Resource, Span

# A shorter text may well be the same in both languages.
_UNTRANSLATED_WORDS = 4
_MOST_LINES_NAMED = 10
_BLANK_LINE_BEFORE = re.compile(r"\n[ \t]*\r?\n\Z")
_LINE_ENDS = re.compile(r"\r?\n?"), re.compile(r"\r?\n?(?:[ \t]*\r?\n)?")


class Markdown(Resource):
    """A text has no keys, so a translation's blocks are paired with its source's by their order and their words."""

    marks_drafts = has_keys = False

    def read(self) -> Iterator[KeyedEntry]:
        self._found: dict[KeyedEntry, KeyedEntry] = {}
        self.previous_sources: dict[KeyedEntry, str] = {}
        """For each of the source's entries whose translation was made from another text, that text."""
        self.doubtful: list[KeyedEntry] = []
        """The source's entries that may or may not be translated here."""
        self.unpaired: list[KeyedEntry] = []
        self.refused: list[KeyedEntry] = []
        """The source's entries whose changes the last writing gave up."""
        return self._index(Page(self.text, self.name))

    def _index(self, page: Page) -> Iterator[KeyedEntry]:
        self.page = page
        self._entry_of: dict[Prose, KeyedEntry] = {}
        for number, prose in enumerate((each for block in page.blocks for each in block.prose), 1):
            key = prose.slot if prose.kind in ("yaml", "toml") else f"paragraph {number}"
            self._entry_of[prose] = KeyedEntry(key, prose.span[0], {PLAIN: prose.text}, prose)
        return iter(self._entry_of.values())

    def pair_with(self, source: Any) -> None:
        if source.page.is_mdx and not self.page.is_mdx:
            self.entries = list(self._index(Page(self.text, self.name, is_mdx=True)))
        self._pairing = Pairing(source.page, self.page, self.options.known_pairs, self.options.known_words)
        self._found, self.previous_sources, self.doubtful = {}, {}, []
        renamed = self._renamed_anchors(source.page)
        for at, block in enumerate(source.page.blocks):
            partner = self._pairing.partners.get(at)
            places = self._pair_prose(block, self.page.blocks[partner]) if partner is not None else {}
            for prose in block.prose if at not in self._pairing.missing else ():
                entry = source._entry_of[prose]
                if prose in places:
                    self._found[entry] = self._translation(entry, places[prose], renamed)
                else:
                    self._found[entry] = KeyedEntry(entry.key, 0, {})
                    self.doubtful.append(entry)
        paired = {own.place for own in self._found.values()}
        self.unpaired = [entry for entry in self.entries if entry.place not in paired]
        if self.doubtful:
            problem = f"cannot tell which text of {self.name} translates this, so it is neither learned nor drafted"
            self.notices.append(f"{source.named(self.doubtful)}: {problem}; give both pages the same blocks there")
        if self.unpaired:
            self.notices.append(f"{self.named(self.unpaired)}: paired with nothing in {source.name}, and left alone")

    def find(self, entry: KeyedEntry) -> KeyedEntry | None:
        return self._found.get(entry)

    def outlived(self, source: "Markdown") -> Iterator[tuple[Span, list[str]]]:
        """The lines and the texts of each unpaired block whose known source has gone."""
        present = {comparable(entry.texts[PLAIN]) for entry in source.entries}
        unpaired = {entry.place for entry in self.unpaired}
        for block in self.page.blocks:
            known = [self._pairing.known.get(comparable(each.text)) for each in block.prose if each in unpaired]
            is_whole = known and len(known) == len(block.prose) and all(known)
            if is_whole and present.isdisjoint(comparable(old) for pairs in known for old, _ in pairs or ()):
                has_gap = not block.start or _BLANK_LINE_BEFORE.search(self.text, max(0, block.start - 80), block.start)
                end = _LINE_ENDS[bool(has_gap)].match(self.text, self.line_end(max(block.start, block.end - 1)))
                yield (block.start, end.end() if end else block.end), [pairs[0][1] for pairs in known if pairs]

    def can_hold(self, text: str, entry: KeyedEntry, label: Label) -> bool:
        return fits(entry.place, text.strip())

    def create(self, changes: Changes, locale: str) -> str:
        """A block without a translation stays as it is."""
        writer = PageWriter(self.page, _by_place(changes), self.newline)
        text = writer.create(locale)
        self.refused = [self._entry_of[prose] for prose in writer.refused]
        return text

    def update(self, source: Any, changes: Changes) -> str:
        writer = PageWriter(source.page, _by_place(changes), self.newline)
        places = {entry.place: own.place for entry, own in self._found.items() if own.place}
        text = writer.update(self.page, self._pairing, places, self.language)
        self.refused = [source._entry_of[prose] for prose in writer.refused]
        return text

    def named(self, entries: list[KeyedEntry]) -> str:
        """The file and the lines of some entries."""
        lines = list(dict.fromkeys(str(self.line(entry.start)) for entry in entries))
        more = f" and {len(lines) - _MOST_LINES_NAMED:,} more" * (len(lines) > _MOST_LINES_NAMED)
        return f"{self.name}, line{'s' * (len(lines) > 1)} {', '.join(lines[:_MOST_LINES_NAMED])}{more}"

    def _pair_prose(self, ours: Block, theirs: Block) -> dict[Prose, Prose]:
        """Inside two paired blocks: by key or column, else by what is known, else in order if they have as many."""
        if ours.prose and theirs.prose and ours.prose[0].slot and theirs.prose[0].slot:
            slots = {prose.slot: prose for prose in theirs.prose}
            return {prose: slots[prose.slot] for prose in ours.prose if prose.slot in slots}
        made_from = {
            comparable(source): prose
            for prose in theirs.prose
            for source, _ in self._pairing.known.get(comparable(prose.text), ())
        }
        pairs = {prose: own for prose in ours.prose if (own := made_from.pop(comparable(prose.text), None))}
        taken = set(pairs.values())
        rest = [each for each in ours.prose if each not in pairs], [each for each in theirs.prose if each not in taken]
        return pairs | (dict(zip(*rest, strict=True)) if len(rest[0]) == len(rest[1]) else {})

    def _translation(self, entry: KeyedEntry, own: Prose, renamed: dict[str, str]) -> KeyedEntry:
        """A text as it was given: with the source's anchors in its links. A copy of the source is no translation."""
        source = entry.texts[PLAIN]
        named = {anchors.key(anchor): anchor for anchor in anchors.anchors_named(source)}
        text = anchors.relinked(own.text, lambda anchor: named.get(renamed.get(anchors.key(anchor), ""), anchor))
        if known := self._pairing.known.get(comparable(own.text)):
            made_from, earlier = next((pair for pair in known if comparable(pair[0]) == comparable(source)), known[0])
            text = earlier if anchors.anchors_named(own.text) else text
            if comparable(made_from) != comparable(source):
                self.previous_sources[entry] = made_from
        elif text == source and len(source.split()) >= _UNTRANSLATED_WORDS:
            text = ""
        return KeyedEntry(self._entry_of[own].key, own.span[0], {PLAIN: text}, own)

    def _renamed_anchors(self, source: Page) -> dict[str, str]:
        """The keys of the source's anchors, by those of their translations."""
        ours, theirs = anchors.of_headings(source), anchors.of_headings(self.page)
        pairs = ((source.blocks[i], self.page.blocks[j]) for i, j in self._pairing.partners.items())
        return {
            anchors.key(theirs[own]): anchors.key(ours[block])
            for block, own in pairs
            if block in ours and own in theirs
        }


def _by_place(changes: Changes) -> dict[Prose, str]:
    return {entry.place: change.texts[PLAIN].strip() for entry, change in changes.items()}
