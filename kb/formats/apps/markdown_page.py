"""A Markdown page as a list of blocks, with the places in them that hold prose."""

import json
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field

from markdown_it.common.utils import normalizeReference
from markdown_it.token import Token

from .markdown_dialects import imports_components, parse_blocks
from .markdown_inline import with_full_references, words_of
from .resource import LINE_BREAK, Span, splice
from .yaml_files import Yaml

MAX_PARAGRAPH = 20_000
"""In characters."""

FRONT_MATTER = "front matter"
HEADING_ID = re.compile(
    r"""\\?\{(?:/\*|:)? *+#(?P<id>[^\s{}*]++)[^{}]*+\}|<a (?:id|name)="(?P<anchor>[^"<>]++)"></a>"""
)

_FRONT_MATTER = re.compile(r"(---|\+\+\+)[ \t]*[\r\n](?:[^\r\n]*+[\r\n])*?(?=(?:\1|\.\.\.)[ \t]*(?:[\r\n]|\Z))")
_PROSE_KEYS = ("title", "subtitle", "description", "summary", "excerpt", "sidebar_label", "linkTitle")
_LANGUAGE_KEYS = ("lang", "language", "locale")
_TOML_STRING = re.compile(r"""^(?:(\w++) *+= *+("(?:[^"\\\r\n]|\\.)*+"|'[^'\r\n]*+')(?!["'])|\[)""", re.MULTILINE)
_TASK = re.compile(r"\[[ xX]\](?:\s+|\Z)")
_ATTRIBUTES = re.compile(r"""(?:\\?\{(?:/\*|:| *+[#.])[^{}]*+\}|<a (?:id|name)="[^"<>]++"></a>|(?<= )\^[\w-]++)\Z""")
_ADMONITION_TITLE = re.compile(r'[^"]*+"(.+)"\s*+')
_CELL = re.compile(r"(?:\\.|[^|\\])++\\?")
_HIDDEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style|pre|code|textarea|math|svg)\b.*?(?:</\1\s*>|\Z)|(\$\$|```).*?(?:\2|\Z)"
    r"|\{[{%][<%]?-? *+(highlight|raw|comment)\b.*?(?:(?:end|/ *+)\3[^{}]*+\}+|\Z)",
    re.DOTALL | re.IGNORECASE,
)
_TAG_OR_BRACES = re.compile(r"<(?:[^<>{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+>|\{(?:[^{}]++|\{[^{}]*+\})*+\}")
# Where a line of a paragraph needs a backslash, or it would start another kind of block.
_BLOCK_START = r"(?=[-+*:%](?:\s|$)|#{1,6}(?:\s|$)|>|```(?![^`]*+`)|~~~|(?:-++|=++|\*{3,}+|_{3,}+)\s*+$)"
_NUMBER_END = r"(?=[.)](?:\s|$))"
_UNESCAPED = re.compile(rf"^(\d{{1,9}}{_NUMBER_END}|{_BLOCK_START})", re.MULTILINE)
_ESCAPED = re.compile(rf"^(\d{{1,9}}(?=\\{_NUMBER_END})|(?=\\{_BLOCK_START}))\\", re.MULTILINE)


@dataclass(eq=False)
class Prose:
    """A text, without its escapes. `kind` is `text`, `heading`, `title`, `cell`, `html`, `yaml` or `toml`."""

    span: Span
    kind: str
    text: str
    slot: str = ""
    """Its key in front matter, or its column in a table."""


@dataclass(eq=False)
class Block:
    """Whole lines that a translation has or lacks together: a paragraph, a heading, a row, a mark or some code."""

    kind: str
    """With the kinds of all that encloses it."""
    start: int
    end: int
    prose: list[Prose] = field(default_factory=list)
    label: str = ""
    """What it defines: a link's label, or a footnote's with its caret."""

    @property
    def text(self) -> str:
        return " ".join(each.text for each in self.prose)

    @property
    def is_heading(self) -> bool:
        return bool(re.search(r"\bh\d inline$", self.kind))


class Page:
    def __init__(self, text: str, name: str, is_mdx: bool | None = None) -> None:
        self.text, self.name = text, name
        self.is_mdx = name.endswith(".mdx") or imports_components(text) if is_mdx is None else is_mdx
        self.blocks: list[Block] = []
        self.language: Prose | None = None
        """Where the front matter names the page's language."""
        self.unread: list[tuple[int, str]] = []
        """What may be prose but is left alone, with the reason."""
        self._read_body(self._read_front_matter())
        self.labels = {block.label for block in self.blocks if block.label}
        for prose in (each for block in self.blocks if block.kind != FRONT_MATTER for each in block.prose):
            prose.text = with_full_references(prose.text, self.labels) if self.labels else prose.text

    def frame(self, block: Block) -> str:
        """All of a block that is not prose, without its white space and the marks of what encloses it."""
        holes = [(*each.span, "\0") for each in block.prose]
        return re.sub(r"[\s>]+", "", splice(self.text, holes, block.start, block.end))

    def written(self, prose: Prose, text: str) -> str:
        """A text as it must stand in a place."""
        start = prose.span[0]
        if prose.kind in ("yaml", "toml"):
            is_plain = self.text[start] not in "\"'|>" and re.fullmatch(r"[^\W\d][^:#\n ]*+ [^:#\n]*[^\s:#]", text)
            return text if is_plain and text.isprintable() else json.dumps(text, ensure_ascii=False)
        if prose.kind == "cell":
            text = re.sub(r"(?<!\\)\|", r"\\|", text)
        if prose.kind != "text":
            return LINE_BREAK.sub(" ", text)
        line_start = max(self.text.rfind(mark, max(0, start - MAX_PARAGRAPH), start) for mark in "\r\n") + 1
        margin = re.sub(r"[^>\t]", " ", self.text[line_start:start])
        return _UNESCAPED.sub(r"\1\\", text).replace("\n", f"\n{margin}")

    def _line_end(self, offset: int) -> int:
        found = LINE_BREAK.search(self.text, offset)
        return found.start() if found else len(self.text)

    def _add(self, span: Span, kind: str, text: str, slot: str = "") -> None:
        if len(text) > MAX_PARAGRAPH:
            self.unread.append((span[0], f"it has over {MAX_PARAGRAPH:,} characters"))
        elif any(map(str.isalpha, words_of(text))):
            self.blocks[-1].prose.append(Prose(span, kind, text, slot))

    def _read_front_matter(self) -> int:
        """Read the front matter, if there is any, and return where the body starts."""
        found = _FRONT_MATTER.match(self.text)
        if not found or not re.match(r"\s*+(?:#[^\r\n]*+\s*+)*+[\w-]++\s*[:=]", found[0][3:]):
            return 0
        self.blocks.append(Block(FRONT_MATTER, 0, self._line_end(found.end())))
        for value in _yaml_values(found[0], self.name) if found[1] == "---" else _toml_values(found[0]):
            if value.slot in _PROSE_KEYS:
                self._add(value.span, value.kind, value.text, value.slot)
            elif value.slot in _LANGUAGE_KEYS:
                self.language = value
        return self.blocks[0].end

    def _read_body(self, body: int) -> None:
        starts = [body, *(found.end() for found in LINE_BREAK.finditer(self.text, body))]
        enclosing: list[Token] = []
        for token in parse_blocks(LINE_BREAK.sub("\n", self.text[body:]), self.is_mdx):
            enclosing = [*enclosing, token] if token.nesting > 0 else enclosing[: len(enclosing) + token.nesting]
            parent = enclosing[-1].type if enclosing else ""
            is_block = not token.nesting or token.type in ("tr_open", "admonition_open")
            if not token.map or not is_block or parent in ("th_open", "td_open", "admonition_title_open"):
                continue
            first, last = token.map
            if token.type == "admonition_open" or last == first:
                last = first + 1
            lines = [(start, self._line_end(start)) for start in starts[first:last]]
            while len(lines) > 1 and not self.text[slice(*lines[-1])].strip():
                lines.pop()
            notes = [f"^{each.meta['label']}" for each in enclosing if each.type == "footnote_reference_open"]
            label = token.meta["id"] if token.type == "definition" else normalizeReference("".join(notes[:1]))
            kind = " ".join([*(each.tag or "footnote" for each in enclosing), token.type])
            block = Block(f"{label} {kind}" if label else kind, lines[0][0], lines[-1][1], label=label)
            self.blocks.append(block)
            self._read_block(token, parent, lines)
            # A heading's underline and the rule under a table's head go with them.
            is_underlined = parent == "heading_open" and enclosing[-1].markup in "=-"
            if (is_underlined or "thead" in kind) and last < len(starts):
                block.end = self._line_end(starts[last])

    def _read_block(self, token: Token, parent: str, lines: list[Span]) -> None:
        start, end = lines[0]
        if token.type == "inline":
            self._read_prose(lines, token.content, "heading" if parent == "heading_open" else "text")
        elif token.type == "html_block":
            self._read_html(lines, token.content)
        elif token.type == "tr_open":
            self._read_row(start, end)
        elif token.type == "admonition_open" and (title := _ADMONITION_TITLE.fullmatch(self.text, start, end)):
            self._add_trimmed(*title.span(1), "title")
        elif token.type == "mark" and token.content:
            end = start + len(self.text[start:end].rstrip()) - token.meta["after_title"]
            self._add_trimmed(end - len(token.content), end, "title")
        elif token.type == "raw" and token.info:
            self.unread.append((start, f"Calque does not know what {token.info} holds"))

    def _read_prose(self, lines: list[Span], content: str, kind: str) -> None:
        """Lines that are only wrapped are joined. A hard break stays."""
        rows = [row.lstrip() for row in content.split("\n")]
        if kind == "text" and (task := _TASK.match(rows[0])):
            rows[0] = rows[0][task.end() :]
        whole_last_row = rows[-1]
        while (found := _ATTRIBUTES.search(rows[-1][-MAX_PARAGRAPH:])) and len(whole_last_row) - len(rows[-1]) < 500:
            rest = rows[-1][: -len(found[0])]
            if kind == "text" and rest[-1:] in ("]", ")", "`", "*", "_"):
                break  # they are a link's or a span's, and move with it
            rows[-1] = rest.rstrip()
        if not rows[0] or not rows[-1] or len(rows) > len(lines):
            return
        last = self.text.rfind(whole_last_row, *lines[len(rows) - 1])
        start = self.text.rfind(rows[0], *lines[0]) if len(rows) > 1 else last
        if min(start, last) >= 0:
            text = "".join(row + "\n" if row.endswith(("  ", "\\")) else row.rstrip() + " " for row in rows[:-1])
            text += rows[-1]
            self._add((start, last + len(rows[-1])), kind, _ESCAPED.sub(r"\1", text) if kind == "text" else text)

    def _read_row(self, start: int, end: int) -> None:
        start = end - len(self.text[start:end].lstrip("> \t"))
        for column, cell in enumerate(_CELL.finditer(self.text, start, end)):
            self._add_trimmed(*cell.span(), "cell", str(column))

    def _read_html(self, lines: list[Span], content: str) -> None:
        """Each line that has words, unless it is in a comment, a script or the like."""
        first = max(lines[0][0], self.text.rfind(content.partition("\n")[0].strip(), *lines[0]))
        markup = _HIDDEN.sub(_blanked, self.text[first : lines[-1][1]])
        markup = _TAG_OR_BRACES.sub(lambda tag: _blanked(tag) if LINE_BREAK.search(tag[0]) else tag[0], markup)
        for stretch in re.finditer(r"[^\0\r\n]+", markup):
            margin = len(stretch[0]) - len(stretch[0].lstrip("> \t"))
            self._add_trimmed(first + stretch.start() + margin, first + stretch.end(), "html")

    def _add_trimmed(self, start: int, end: int, kind: str, slot: str = "") -> None:
        text = self.text[start:end]
        start += len(text) - len(text.lstrip())
        text = text.strip()
        self._add((start, start + len(text)), kind, text.replace("\\|", "|") if kind == "cell" else text, slot)


def _blanked(found: re.Match[str]) -> str:
    return re.sub(r"[^\r\n]", "\0", found[0])


def _yaml_values(text: str, name: str) -> list[Prose]:
    nodes = (Yaml(text, name, "und", is_source=False).root.children or {}).items()
    return [
        Prose((node.value_start, len(text[: node.end].rstrip())), "yaml", node.text.strip(), str(key))
        for key, node in nodes
        if node.text and key in (*_PROSE_KEYS, *_LANGUAGE_KEYS)
    ]


def _toml_values(text: str) -> list[Prose]:
    """The one-line strings before the first table."""
    values = []
    for found in _TOML_STRING.finditer(text):
        if not found[1]:
            break
        with suppress(tomllib.TOMLDecodeError):
            values.append(Prose(found.span(2), "toml", tomllib.loads(f"v = {found[2]}")["v"].strip(), found[1]))
    return values
