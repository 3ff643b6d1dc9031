"""A parser of Markdown's blocks that also knows what the common site generators add.

Their plug-ins are used where they exist and keep a block's lines. Two rules serve the rest: a `mark` is a line that is
syntax, perhaps with a title, and a `raw` region runs from an opener to its closer and holds no prose.
"""

import functools
import re
from bisect import bisect_left
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token
from mdit_py_plugins.admon import admon_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

_LONGEST_TAG = 5_000
_CALLOUTS = "note|tip|hint|info|important|attention|caution|warning|danger|error|seealso|admonition|dropdown|details"
_HOLDS_PROSE = re.compile(
    rf"{_CALLOUTS}|alert|callout|notice|aside|margin|sidebar|topic|epigraph|(?:block)?quote|expand|columns?|steps?"
    r"|tab(?:s|pane|-set|-item)?|cards?|grid(?:-item)?(?:-card)?|figure|if|ifversion|unless|for|case|block|content"
)
_HOLDS_CODE = re.compile(r"(?i)highlight|code(?![-_]?group)|math|katex|mermaid|^raw$|comment|^pre$")

_TITLE = r"(?P<title>[^\s{}=\[](?:[^{}=]*[^\s{}=:])?)"
_ATTRIBUTES = r"(?:\s*+\{[^{}]*+\})?"
# The first that matches a whole line gives its title.
_MARKS = [
    re.compile(pattern)
    for pattern in (
        rf"::++ ?[\w-]++\[(?P<title>.+)\]{_ATTRIBUTES}",  # Docusaurus, Starlight
        rf":::++ ?(?:[\w-]++|\{{(?:{_CALLOUTS}|card|tab-item)\}}) ++{_TITLE}{_ATTRIBUTES}",  # VitePress, MyST
        rf"(?:```++|~~~++)\{{[\w-]++\}} ++{_TITLE}",
        r"///++ ?[\w-]++ *+\| *+(?P<title>.+)",  # PyMdown's blocks
        r":::.*|::(?:[a-z][\w-]*+(?:[{\[].*)?)?|///++(?: ?[\w-]++ *+\|?)?",
        r"\[\[?_?(?i:toc)_?\]\]?|\*\[[^\]]++\]:.*|-++8<-++(?: .*)?|<<< .*|%(?: .*)?",  # contents, includes, comments
        r"""(?:@import|!include) +["']?[\w./-]+\.\w+\S*(?: .*)?""",
    )
]
_ALERT = re.compile(r"\[![\w-]++\][-+]?(?: ++(?P<title>.+))?")
_OPTION = re.compile(r":[\w-]++:(?: .*)?")
_DIRECTIVE = re.compile(r"(:::++|```++|~~~++) ?\{([\w:-]++)\}")
_SHORTCODE = re.compile(r"\{(\{<|\{%|%)-?\s*+(/\s*+|end)?([\w./-]*\w)")
_COMPONENT = re.compile(r"<(/?)([A-Z][\w.]*+)(?=[\s/>]|$)")
_VARIABLE = re.compile(r"\{\{(?![<%])")
_MODULE = re.compile(
    r"""import\s++(?:type\s++)?(?:["'{*]|[\w$]++\s*+,\s*+[{*]|[\w$]++\s++from\s++["'])"""
    r"|export\s++(?:[{*]|default\s|(?:async\s++)?function\b|(?:const|let|var|class)\s++[\w${\[][^=\n]*+(?:=|(?<=\{)$))",
    re.MULTILINE,
)
_FORMULA = re.compile(r"\$\$|\\\[\s*+$|\\begin\{([\w*]++)\}")
_CLOSERS = re.compile(
    r"\$\$|\\\]|\\end\{[\w*]++\}|</[A-Z][\w.]*+>|:::++(?= *$)"
    r"|\{(?:\{[<%]\s*+/\s*+|%-?\s*+end)(?P<shortcode>[\w./-]*\w)",
    re.MULTILINE,
)
_TAG_PIECE = re.compile(r"""[{}>]|="[^"\n]*+"|`[^`]*+`|\n[ \t]*+\n""")
_TAB = re.compile(r'^([ \t>]*+)===(?=[+!]? ++")[+!]?', re.MULTILINE)
_INTERRUPTS = {"alt": ["paragraph", "reference", "blockquote", "list"]}


def parse_blocks(text: str, is_mdx: bool) -> list[Token]:
    """The tokens of a text whose lines end in line feeds. Inline content is left unparsed."""
    # MkDocs' tabs are indented as its admonitions are, for which there is a plug-in.
    text = _TAB.sub(lambda tab: tab[1] + "???+"[: len(tab[0]) - len(tab[1])], text)
    return _parser(is_mdx).parse(text, {"directives": []})


def imports_components(text: str) -> bool:
    """Whether a page is MDX, whatever its name. There an indented block is not code."""
    start = re.split(r"^(?:```|~~~)", text, maxsplit=1, flags=re.MULTILINE)[0]
    return any(_MODULE.match(start, line.start()) for line in re.finditer("^import", start, re.MULTILINE))


@functools.cache
def _parser(is_mdx: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"inline_definitions": True, "maxNesting": 40}).enable("table")
    parser.use(admon_plugin).use(deflist_plugin).use(myst_block_plugin)
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    parser.block.ruler.before("table", "raw", _raw, _INTERRUPTS)  # type: ignore[arg-type]
    parser.block.ruler.before("table", "mark", _mark, _INTERRUPTS)  # type: ignore[arg-type]
    return parser.disable(["inline", "text_join", "myst_line_comment", *["code"] * is_mdx])


def _mark(state: StateBlock, line: int, end_line: int, silent: bool) -> bool:
    start, text = _line(state, line)
    if not text or state.is_code_block(line):
        return False
    open_fences: list[str] = state.env["directives"]
    last = state.tokens[-1] if state.tokens else None
    directive = _DIRECTIVE.match(text)
    is_fence = text.startswith(("```", "~~~"))
    opens = is_fence and directive and _HOLDS_PROSE.fullmatch(directive[2])
    closes = is_fence and open_fences and text.startswith(open_fences[-1]) and not text.strip(text[0])
    if is_fence and not (opens or closes):
        return False
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _MARKS)), None)
    if last and not silent and last.type == "blockquote_open":
        found = found or _ALERT.fullmatch(text)
    elif last and not silent and last.meta.get("takes_options") and last.map and last.map[1] == line:
        found = found or _OPTION.fullmatch(text)
    end = start + len(text) if found or is_fence else _end_of_tag(state, start, line, end_line, silent)
    if end is None:
        return False
    if not silent:
        token = _push(state, "mark", line, end)
        token.content = found.groupdict().get("title") or "" if found else ""
        token.meta = {"takes_options": bool(directive or (found and found.re is _OPTION))}
        # Counted from the line's end, since what precedes the mark on its line may have been cut off.
        token.meta["after_title"] = len(text) - found.end("title") if found and token.content else 0
        if opens and directive:
            open_fences.append(directive[1])
        elif closes:
            open_fences.pop()
    return True


def _raw(state: StateBlock, line: int, end_line: int, silent: bool) -> bool:
    start, text = _line(state, line)
    if not text or state.is_code_block(line):
        return False
    end, unknown = None, ""
    if found := _FORMULA.match(text):
        closer = rf"\end{{{found[1]}}}" if found[1] else "$$" if found[0] == "$$" else r"\]"
        end = _next(state, closer, start + found.end())
        if end is not None and end < start + len(text) and re.search(r"\w", re.sub(r"[({].*", "", text[end - start :])):
            return False  # a sentence that starts with a formula
    elif found := _SHORTCODE.match(text):
        # Hugo reads what lies between {{% %}} as Markdown. What lies between others is theirs to read.
        is_code, is_prose = _HOLDS_CODE.search(found[3]), found[1] == "{%" or _HOLDS_PROSE.fullmatch(found[3])
        if not found[2] and (is_code or not is_prose) and not re.search(r"/\s*+[>%]\}\}$", text):
            end, unknown = _next(state, f"shortcode {found[3]}", start + found.end()), "" if is_code else found[3]
    elif found := _COMPONENT.match(text):
        if not found[1] and _HOLDS_CODE.search(found[2]) and not text.endswith("/>"):
            end = _next(state, f"</{found[2]}>", start)
    elif found := _DIRECTIVE.match(text):
        if text[0] == ":" and not _HOLDS_PROSE.fullmatch(found[2]):
            end, unknown = _next(state, found[1], start + found.end()), "" if _HOLDS_CODE.search(found[2]) else found[2]
    elif not silent and not state.level and _MODULE.match(state.src, start, start + _LONGEST_TAG):
        end = _end_of_module(state, line, end_line)
    if end is None or end > state.eMarks[end_line - 1]:
        return False
    if not silent:
        _push(state, "raw", line, end).info = unknown
    return True


def _line(state: StateBlock, line: int) -> tuple[int, str]:
    start = state.bMarks[line] + state.tShift[line]
    return start, state.src[start : state.eMarks[line]].rstrip()


def _push(state: StateBlock, kind: str, line: int, end: int) -> Token:
    """A token for the lines up to the one that holds an offset."""
    token = state.push(kind, "", 0)
    state.line = bisect_left(state.eMarks, end, line) + 1
    token.map = [line, state.line]
    return token


def _next(state: StateBlock, closer: str, start: int) -> int | None:
    """Where the next such closer ends. All are listed at once, so that openers without one cost nothing."""
    env: Any = state.env
    if "closers" not in env:
        env["closers"] = {}
        for found in _CLOSERS.finditer(state.src):
            name = f"shortcode {found['shortcode']}" if found["shortcode"] else found[0]
            env["closers"].setdefault(name, []).append(found.span())
    spans = env["closers"].get(closer, ())
    at = bisect_left(spans, (start, 0))
    return spans[at][1] if at < len(spans) else None


def _end_of_tag(state: StateBlock, start: int, line: int, end_line: int, interrupts: bool) -> int | None:
    """Where a component's tag or anything in braces ends. None unless it has its lines to itself."""
    is_component = bool(_COMPONENT.match(state.src, start))
    if not (is_component or state.src[start] == "{") or (interrupts and _VARIABLE.match(state.src, start)):
        return None
    depth = 0
    for piece in _TAG_PIECE.finditer(state.src, start, min(start + _LONGEST_TAG, state.eMarks[end_line - 1])):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if not depth and piece[0][0] == "\n":
            break
        if not depth and piece[0] == (">" if is_component else "}"):
            rest = state.src[piece.end() : state.eMarks[bisect_left(state.eMarks, piece.end(), line)]]
            return None if rest.strip() else piece.end()
    return None


def _end_of_module(state: StateBlock, line: int, end_line: int) -> int:
    """JavaScript runs to a blank line outside its brackets."""
    depth = 0
    for last in range(line, end_line):
        text = _line(state, last)[1]
        depth += sum(map(text.count, "{([")) - sum(map(text.count, "})]"))
        if last + 1 < end_line and state.isEmpty(last + 1) and depth <= 0:
            break
    return state.eMarks[last]
