"""The markup inside a paragraph: what is hidden from the engine, and what a translation must keep."""

import functools
import re
from collections import Counter
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.common.utils import normalizeReference

_CODE = r"(?<![`\\])(?P<ticks>`{1,8}+)(?!`)(?:[^`]++|(?!(?P=ticks)(?!`))`++){1,20}+(?P=ticks)"
_BRACES = r"\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}"
_ADDRESS = r"\((?:[^()]++|\([^()]*+\))*+\)"
_LABEL = r"\[[^\[\]]*+\]"
_APART = r"(?<![A-Za-z0-9_\\])"
# The dialects' inline syntax, none of which is prose.
_OPAQUE = "|".join(
    (
        rf"\{{[\w:+-]++\}}`[^`]++`|`[^`]++`(?=\{{[:.#]){_BRACES}",  # a role, and code with attributes
        rf"\$\$[^$]++\$\$|{_APART}(?<!\$)\$(?![\s{{])[^$]++(?<![\s\\])\$(?!\d)|\\\((?:[^\\]++|\\[^()])++\\\)",
        rf"(?<!\\)[$%]?{_BRACES}",  # attributes, shortcodes, templates and expressions
        rf"</?[A-Za-z][\w.:-]*+(?=[^<>{{]*+\{{)(?:[^<>{{}}]++|{_BRACES})*+>|</?[xg]\d++/?>",
        r"<[A-Za-z][\w+.-]*+[:@][^\s<>]++>|<!--(?:[^<-]++|-(?!->)|<(?!!--))*+-->",
        r"!?\[\[[^\[\]]++\]\]|\[\^[^\[\]\s]++\]|\[-?@[^\[\]]++\](?![(\[])",  # wiki links, footnotes and citations
        rf"(?<=\[)!{_LABEL}(?:{_ADDRESS}|{_LABEL})(?=\])|!\[\]{_ADDRESS}|\[\]{_ADDRESS}",  # a badge, and empty links
        rf"{_APART}:[a-z+-][a-z0-9_+-]*+:(?![A-Za-z0-9`])|{_APART}\+\+\w++(?:[+-]\w++)*+\+\+",  # emoji and keys
    )
)
_PIECES = re.compile(
    rf"(?P<opaque>{_OPAQUE})|(?P<code>{_CODE})|(?P<tag></?[A-Za-z][^<>]*+>)"
    rf"|(?P<escape>(?:{_APART}[A-Za-z0-9]++)?(?:\\[!-/:-@\[-`{{-~][A-Za-z0-9]*+)++)"
    rf"|(?P<link_end>\](?:(?:{_ADDRESS}|{_LABEL})(?:(?=\{{[:.# \w]){_BRACES})?|(?=\{{[:.#]){_BRACES}))"
)
_SIMPLE_LINK_END = re.compile(r"\]\((?!x\d+\))[^\s()]++\)|\]\[(?!x\d+\])[A-Za-z0-9_ .-]{1,60}\]")
_REFERENCE = re.compile(
    rf"\\.|{_OPAQUE}|{_CODE}|<[^<>]*+>|\](?:{_ADDRESS}|{_LABEL})|\[(?P<label>[^\[\]]++)\](?:\[\]|(?![(\[]))"
)
_MASK = re.compile(r"<x\d+/>|\]\(x\d+\)")
_EMPHASIS = re.compile(r"(?<![*_\\])(\*{1,3}+|_{1,3}+|~~)([^*_~]++)\1(?![*_])")
_NOT_WORDS = re.compile(r"&\w++;|https?://\S++")
_LANDMARK = re.compile(r"https?://[^\s)>\"]++|\d++|\*\*|\]\(")


class Masked(NamedTuple):
    """A text with stand-ins that the engine copies, and what each stands for."""

    text: str
    hidden: dict[str, str]

    def restore(self, translation: str) -> str:
        return _MASK.sub(lambda mask: self.hidden.get(mask[0], mask[0]), translation)


def mask(text: str) -> Masked:
    hidden: dict[str, str] = {}

    def stand_in(piece: re.Match[str]) -> str:
        if piece["code"] or piece["tag"] or _SIMPLE_LINK_END.fullmatch(piece[0]):
            return piece[0]
        name = f"](x{len(hidden) + 1})" if piece["link_end"] else f"<x{len(hidden) + 1}/>"
        hidden[name] = piece[0]
        return name

    return Masked(_PIECES.sub(stand_in, text), hidden)


def words_of(text: str) -> str:
    """A text without its code, addresses and other syntax."""
    return _NOT_WORDS.sub("", _PIECES.sub(lambda piece: piece[0].replace("\\", "") if piece["escape"] else " ", text))


def landmarks(text: str) -> frozenset[str]:
    """What a translation is likely to have too, whatever its language."""
    quoted = (piece[0] for piece in _PIECES.finditer(text) if piece["opaque"] or piece["code"])
    return frozenset([*quoted, *_LANDMARK.findall(text)])


def with_full_references(text: str, labels: Container[str]) -> str:
    """`[guide]` as `[guide][guide]`, which still resolves when its words are translated."""

    def spelled_out(found: re.Match[str]) -> str:
        label = found["label"]
        return f"[{label}][{label}]" if label and normalizeReference(label) in labels else found[0]

    return _REFERENCE.sub(spelled_out, text) if "[" in text else text


def references(text: str) -> set[str]:
    """The labels that a text's links and footnotes need defined."""
    ends = (piece[0] for piece in _PIECES.finditer(text) if piece["link_end"] or piece["opaque"])
    return {normalizeReference(each) for end in ends for each in re.findall(r"(?:\]|^(?=\[\^))\[([^\[\]]++)\]", end)}


def markup(text: str) -> Counter[str]:
    """All that a text has but its words, as a renderer would see it. The order is the translation's to choose."""
    found: Counter[str] = Counter()

    def counted(piece: re.Match[str]) -> str:
        if piece["opaque"] or piece["link_end"]:
            found[piece[0]] += 1
        return "<x/>" if piece["opaque"] else "](x)" if piece["link_end"] else piece[0]

    found.update(_parsed_markup(_parser().parseInline(_PIECES.sub(counted, text))[0].children))
    return found


def repaired(draft: str, source: str) -> str:
    """Mend a draft's emphasis, which allows no space inside its marks and in Chinese often needs one outside."""
    wanted = markup(source)
    attempts = (
        _EMPHASIS.sub(lambda found, apart=apart: _tightened(found, apart), draft)  # type: ignore[misc]
        for apart in (False, True)
    )
    return draft if markup(draft) == wanted else next((each for each in attempts if markup(each) == wanted), draft)


def plain_text(text: str) -> str:
    """What a reader sees of a heading."""
    tokens = _parser().parseInline(text)[0].children or ()
    return "".join(token.content for token in tokens if token.type in ("text", "code_inline"))


def _tightened(found: re.Match[str], apart: bool) -> str:
    inside, before, after = found[2], found.string[: found.start()][-1:], found.string[found.end() : found.end() + 1]
    left = before.isalnum() and (apart or inside[0] == " ")
    right = after.isalnum() and (apart or inside[-1] == " ")
    return f"{' ' * left}{found[1]}{inside.strip()}{found[1]}{' ' * right}"


def _parsed_markup(tokens: Any) -> Iterator[str]:
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        if token.type == "html_inline":
            # The engine translates these attributes.
            yield re.sub(r"""\b(alt|title|placeholder|aria-label)=(?:"[^"]*+"|'[^']*+')""", r"\1", token.content)
        elif token.type == "code_inline":
            yield f"`{token.content}`"
        elif token.type not in ("text", "softbreak") and token.nesting >= 0:
            yield token.type + " without words" * bool(token.nesting and following and following.nesting < 0)


@functools.cache
def _parser() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("strikethrough")
