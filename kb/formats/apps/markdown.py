"""Markdown. Only prose is replaced, so code, addresses and layout stay as they are."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from markdown_it import MarkdownIt

from .block_alignment import Shape, align_blocks
from .resource import PLAIN, Changes, Entry, Label, Resource, Span, Splice, splice
from .yaml_files import Yaml

_PARSER = MarkdownIt("commonmark").enable("table").disable(["inline", "text_join"])
_FRONT_MATTER = re.compile(r"(---|\+\+\+)[ \t]*[\r\n](?:[^\r\n]*+[\r\n])*?(?=(?:\1|\.\.\.)[ \t]*(?:[\r\n]|\Z))")
_PROSE_KEYS = ("title", "subtitle", "description", "summary", "excerpt", "sidebar_label", "linkTitle")
# A task's box, an alert's kind, a footnote's name, or the fence of an admonition.
_OPENING = re.compile(r"(?:\[[ xX]\]|\[![A-Za-z]+\]|\[\^[^\]\s]+\]:|:::+ ?\w*|!!! \w+)(?:\s+|\Z)")
_ANCHOR = re.compile(r"\{:? ?[#.][^{}]*+\}\Z")
_CELL = re.compile(r"(?:\\.|[^|\\])++\\?")
_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style|pre|code|textarea)\b.*?(?:</\1>|\Z)", re.DOTALL | re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*+>")
_NOT_PROSE = re.compile(r"<[^<>]*+>|\{%[^{}]*%\}|\{\{[^{}]*\}\}|`[^`]*+`|\]\([^()]*+\)|&\w+;|https?://\S+")
_LANDMARK = re.compile(r"https?://[^\s)>\"]+|`[^`]+`|\d+")
_BLOCK_START = re.compile(r"\A(?:([-+*]|#{1,6})(?=\s|\Z)|(>|```|~~~)|\d{1,9}([.)])(?=\s|\Z))")
_UNTRANSLATED_WORDS = 4


@dataclass
class Prose:
    """An entry's `place`. `kind` is `text`, `heading`, `cell`, `html` or `yaml`."""

    span: Span
    kind: str


@dataclass
class Block:
    """Whole lines that a translation has or lacks together: a paragraph, a heading, a row or some code."""

    kind: str
    end: int
    entries: list[Entry] = field(default_factory=list)


class Markdown(Resource):
    """A text has no keys, so its blocks are paired with a translation's by their order and shape."""

    marks_drafts = has_keys = False
    syntax = None

    def read(self) -> Iterator[Entry]:
        self.blocks: list[Block] = []
        self._language: Span | None = None
        self._found: dict[Entry, Entry] = {}
        body = self._read_front_matter()
        self._read_body(body)
        entries = [entry for block in self.blocks for entry in block.entries]
        for number, entry in enumerate(entries, 1):
            entry.key = entry.key or f"paragraph {number}"
        return iter(entries)

    def pair_with(self, source: Any) -> None:
        self._partners = dict(align_blocks(source._shapes(), self._shapes()))
        last = (-1, -1)
        for ours, theirs in [*self._partners.items(), (len(source.blocks), len(self.blocks))]:
            if theirs > last[1] + 1:
                # The translator has written something else here, so nothing is known to be missing.
                for block in source.blocks[last[0] + 1 : ours]:
                    self._found |= {entry: Entry(entry.key, 0, {}) for entry in block.entries}
            if ours < len(source.blocks):
                self._pair_entries(source.blocks[ours].entries, self.blocks[theirs].entries)
            last = ours, theirs

    def find(self, entry: Entry) -> Entry | None:
        return self._found.get(entry)

    def finish(self, draft: str, source: str) -> str:
        """A draft must not start a list or a heading where its source does not."""
        found = None if _BLOCK_START.match(source) else _BLOCK_START.match(draft)
        at = found.start(found.lastindex or 0) if found else None
        return draft if at is None else f"{draft[:at]}\\{draft[at:]}"

    def can_hold(self, text: str, entry: Entry, label: Label) -> bool:
        return not re.search(r"\n\s*\n", text)

    def create(self, changes: Changes, locale: str) -> str:
        """A block without a translation stays as it is."""
        splices = [self._translating(entry, change.texts[PLAIN]) for entry, change in changes.items()]
        return self.spliced([*splices, *([(*self._language, locale)] if self._language else [])])

    def update(self, source: Any, changes: Changes) -> str:
        splices = [self._translating(own, changes[e].texts[PLAIN]) for e, own in self._found.items() if e in changes]
        at = start = 0
        run: list[Block] = []
        for number, block in enumerate([*source.blocks, None]):
            if block and number not in self._partners:
                run.append(block)
                continue
            lacking = [entry for each in run for entry in each.entries if entry in changes and not self.find(entry)]
            if lacking:
                new = [source._translating(entry, changes[entry].texts[PLAIN]) for entry in lacking]
                splices.append((at, at, splice(source.text, new, start, run[-1].end) + "\n\n" * (at == 0)))
            if block:
                at, start, run = self.blocks[self._partners[number]].end, block.end, []
        return self.spliced(splices)

    def _pair_entries(self, sources: list[Entry], targets: list[Entry]) -> None:
        by_key = {entry.key: entry for entry in targets}
        for at, entry in enumerate(sources):
            own = targets[at] if len(sources) == len(targets) else None
            own = by_key.get(entry.key) if entry.place.kind == "yaml" else own
            if own and own.texts == entry.texts and len(own.texts[PLAIN].split()) >= _UNTRANSLATED_WORDS:
                own = Entry(own.key, own.start, {PLAIN: ""}, own.place)
            self._found[entry] = own or Entry(entry.key, 0, {})

    def _shapes(self) -> list[Shape]:
        texts = (" ".join(entry.texts[PLAIN] for entry in block.entries) for block in self.blocks)
        return [
            Shape(block.kind, len(_NOT_PROSE.sub("", text)), frozenset(_LANDMARK.findall(text)))
            for block, text in zip(self.blocks, texts, strict=True)
        ]

    def _translating(self, entry: Entry, text: str) -> Splice:
        start, end = entry.place.span
        if entry.place.kind == "yaml":
            is_plain = self.text[start] not in "\"'|>" and re.fullmatch(r"[^\W\d][^:#\n]* [^:#\n]*\S", text)
            return start, end, text if is_plain else json.dumps(text, ensure_ascii=False)
        if entry.place.kind == "cell":
            text = re.sub(r"(?<!\\)\|", r"\\|", text)
        margin = re.sub(r"[^>\t]", " ", self.text[self.line_start(start) : start])
        return start, end, text.replace("\n", f"\n{margin}" if entry.place.kind == "text" else " ")

    def _add(self, block: Block, span: Span, text: str, kind: str, key: str = "") -> None:
        if any(map(str.isalpha, _NOT_PROSE.sub("", text))):
            block.entries.append(Entry(key, span[0], {PLAIN: text}, Prose(span, kind)))

    def _read_front_matter(self) -> int:
        """Returns where the body starts."""
        found = _FRONT_MATTER.match(self.text)
        if not found or not re.match(r"\s*+(?:#[^\r\n]*+\s*+)*+[\w-]++\s*[:=]", found[0][3:]):
            return 0
        block = Block("front matter", self.line_end(found.end()))
        self.blocks.append(block)
        if found[1] == "---":
            for key, node in (Yaml(found[0], self.name, "und", is_source=False).root.children or {}).items():
                if key in _PROSE_KEYS and node.text:
                    self._add(block, (node.value_start, node.end), node.text.strip(), "yaml", str(key))
                elif key in ("lang", "language", "locale") and node.text:
                    self._language = node.value_start, node.end
        return block.end

    def _read_body(self, body: int) -> None:
        starts = [body, *(found.end() for found in re.compile(r"\r\n|\n|\r").finditer(self.text, body))]
        enclosing: list[str] = []
        for token in _PARSER.parse(self.text[body:]):
            enclosing = [*enclosing, token.tag] if token.nesting > 0 else enclosing[: len(enclosing) + token.nesting]
            in_table = "table" in enclosing
            if not token.map or (token.nesting and token.type != "tr_open") or (in_table and token.type == "inline"):
                continue
            lines = [(start, self.line_end(start)) for start in starts[slice(*token.map)]]
            while len(lines) > 1 and not self.text[slice(*lines[-1])].strip():
                lines.pop()
            block = Block(" ".join([*enclosing, token.type]), lines[-1][1])
            self.blocks.append(block)
            if token.type == "inline":
                self._read_prose(block, lines, token.content, "text" if enclosing[-1] == "p" else "heading")
            elif token.type == "html_block":
                self._read_html(block, lines)
            elif token.type == "tr_open":
                self._read_row(block, *lines[0])
            # A heading's underline and the rule under a table's head go with them.
            underlined = (
                token.type == "inline"
                and enclosing[-1] != "p"
                and not self.text[slice(*lines[0])].lstrip(" >").startswith("#")
            )
            if (underlined or "thead" in enclosing) and token.map[1] < len(starts):
                block.end = self.line_end(starts[token.map[1]])

    def _read_prose(self, block: Block, lines: list[Span], content: str, kind: str) -> None:
        """Lines that are only wrapped are joined. A hard break stays."""
        rows = [row.lstrip() for row in content.split("\n")]
        if len(rows) > 1 and re.fullmatch(":::+", rows[-1]):
            rows.pop()
        if len(rows) > 1 and _OPENING.fullmatch(rows[0]):
            rows, lines = rows[1:], lines[1:]
        if opening := _OPENING.match(rows[0]):
            rows[0] = rows[0][opening.end() :]
        rows[-1] = _ANCHOR.sub("", rows[-1]).rstrip()
        if not rows[0] or len(rows) > len(lines):
            return
        start, last = self.text.rfind(rows[0], *lines[0]), self.text.rfind(rows[-1], *lines[len(rows) - 1])
        if kind == "heading" and len(rows) == 1:
            start = last = self.text.find(rows[0], *lines[0])
        if min(start, last) >= 0:
            text = "".join(row + "\n" if row.endswith(("  ", "\\")) else row.rstrip() + " " for row in rows[:-1])
            self._add(block, (start, last + len(rows[-1])), text + rows[-1], kind)

    def _read_row(self, block: Block, start: int, end: int) -> None:
        start = end - len(self.text[start:end].lstrip("> \t"))
        for cell in _CELL.finditer(self.text, start, end):
            self._add_trimmed(block, *cell.span(), "cell")

    def _read_html(self, block: Block, lines: list[Span]) -> None:
        """Each line that has words, unless it is in a comment, a script or the like."""
        first = lines[0][0]
        markup = _HIDDEN.sub(lambda found: re.sub(r"[^\r\n]", "\0", found[0]), self.text[first : lines[-1][1]])
        markup = _TAG.sub(lambda tag: re.sub(r"[^\r\n]", "\0", tag[0]) if "\n" in tag[0] else tag[0], markup)
        for stretch in re.finditer(r"[^\0\r\n]+", markup):
            margin = len(stretch[0]) - len(stretch[0].lstrip("> \t"))
            self._add_trimmed(block, first + stretch.start() + margin, first + stretch.end(), "html")

    def _add_trimmed(self, block: Block, start: int, end: int, kind: str) -> None:
        text = self.text[start:end]
        start += len(text) - len(text.lstrip())
        self._add(block, (start, start + len(text.strip())), text.strip(), kind)
