"""Finding what must be copied, not translated: format codes, markup, addresses and numbers.

Every repeat in the patterns is bounded, or stops at the character that could start the next match,
so a search takes time linear in the text.
"""

import re
import unicodedata
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable
from typing import NamedTuple

from ..sentence import CLOSE, CODE, FORMAT, NUMBER, OPEN, ORDERED, Sentence
from .forms import UNSPACED


class Placeholder(NamedTuple):
    """A range of characters and its kind."""

    start: int
    end: int
    kind: str


# A Chinese neighbour is a boundary, just as a space is.
_LETTER = rf"[^\W{UNSPACED}]"
_NAME = "[A-Za-z_][A-Za-z0-9_]*+"
_ROLE = "(?::[A-Za-z][A-Za-z0-9_+.-]{0,30}+){1,3}:"
# A per cent sign stays with its number.
_CONVERSION = r"[-+#0]{0,4}(?:[0-9]{1,3}|\*)?(?:\.(?:[0-9]{1,3}|\*))?(?:hh?|ll?|[zjtL])?[sdifuxXoeEgGcrp@](?:%%)?"
_SPECIFICATION = r"(?:![rsa])?(?::[^{}\s]{0,30})?"
_URL_PART = r"[A-Za-z0-9À-ɏ_~:/?#@!$&+,;=%.'-]"
_TAG_NAME = "[A-Za-z0-9][A-Za-z0-9_:.-]*+"
_ATTRIBUTE = r"""\s++[A-Za-z_:@][\w:.-]*+(?:\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s<>"']++))?"""
_LINK_END = r"""\]\((?:[^\s()]|\([^\s()]*+\))++(?: "[^"()]*+")?\)"""
_ICU_TYPE = "plural|selectordinal|select|choice|number|date|time|spellout|ordinal|duration"
_ICU_DEPTH = 8  # a plural inside a select, with a name in one branch, takes 5


def _balanced(depth: int) -> str:
    """A pattern of text whose braces pair up and nest at most so deep. ICU quotes a literal brace as '{'."""
    inner = rf"|\{{{_balanced(depth - 1)}\}}" if depth else ""
    return rf"(?:'[{{}}]++'|[^{{}}]{inner})*+"


_PATTERNS = [
    (CODE, rf"```[^`]++```|``[^`]++(?:`[^`]++){{0,6}}?``|(?:{_ROLE})?`[^`]++`_{{0,2}}"),
    (CODE, rf"(?<!{_LETTER})(?<!\*)\*[A-Za-z_][A-Za-z0-9_.-]*+\*(?!{_LETTER}|\*)"),
    (CODE, rf"(?<!{_LETTER})\|[A-Za-z][A-Za-z0-9_-]*+\|(?!{_LETTER})|\[(?:#[A-Za-z0-9_-]*+|[0-9]++|\*)\]_"),
    (
        CODE,
        rf"(?<![A-Za-z0-9])(?i:(?:https?|s?ftp|file|ssh|git|wss?)://|mailto:|www\.)(?=[\w/%])"
        rf"(?:{_URL_PART}|\({_URL_PART}*+\))+(?<![.,;:!?'])",
    ),
    (CODE, r"(?<![A-Za-z0-9_.+-])[A-Za-z0-9_.+-]{1,64}+@[A-Za-z0-9-]{1,63}+(?:\.[A-Za-z0-9-]{1,63}+){1,8}"),
    (FORMAT, r"\{\{[^{}]++\}\}|\{%(?:[^{}%]|%(?!\}))++%\}|[$%#]\{[^{}]++\}"),
    (FORMAT, rf"\$\({_NAME}\)|\$\[{_NAME}\]|(?<![A-Za-z])\${_NAME}(?:\$(?![A-Za-z_]))?"),
    (FORMAT, rf"(?:(?<!{_LETTER})(?<!\.)[0-9]{{1,9}}(?:\.[0-9]{{1,9}})?)?%%"),
    (FORMAT, rf"%(?:[0-9]{{1,2}}\$|\([\w.-]++\)){_CONVERSION}"),
    (FORMAT, r"(?<![0-9])%[A-Z][A-Z0-9_]++(?:%(?![A-Za-z0-9(]))?|%[1-9](?=[A-Za-z]{3})"),
    (ORDERED, rf"(?<![0-9])%{_CONVERSION}|%{_CONVERSION}(?![A-Za-z])|\{{{_SPECIFICATION}\}}"),
    (FORMAT, r"(?<![0-9])%(?:[0-9]{1,2}(?![0-9])|[A-Za-z](?![A-Za-z]))"),  # Qt's %1, strftime's %Y
    (FORMAT, rf"\{{\w[\w.\[\]-]*+{_SPECIFICATION}\}}"),
    (FORMAT, rf"\{{\s*+\w++\s*+,\s*+(?:{_ICU_TYPE})\s*+(?:,{_balanced(_ICU_DEPTH - 1)})?\}}"),
    (FORMAT, r"\x1b\[[0-9;]{0,20}[A-Za-z]"),  # a terminal's colour codes
    (FORMAT, r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});|<!--[^<>]*+(?<=--)>"),
    (OPEN, rf"<{_TAG_NAME}(?:(?=[^<>=]*+=)(?:{_ATTRIBUTE})++)?\s*+/?>|\[(?=[^\[\]]++{_LINK_END})"),
    (CLOSE, rf"</{_TAG_NAME}\s*+>|{_LINK_END}"),
    (NUMBER, rf"(?<!{_LETTER})(?<!{_LETTER}\.)(?<![A-Za-z]-)\d++(?:[.,:．]\d++){{0,8}}+(?!{_LETTER})"),
]
_KINDS = ["", *(kind for kind, _ in _PATTERNS)]
_PLACEHOLDER = re.compile("|".join(f"({pattern})" for _, pattern in _PATTERNS))
_ANY_SIGN = re.compile(r"[`*|\[\]@{$%&<\d\x1b]|://|[wW]{3}\.")
_NAMED_TAG = re.compile(f"</?({_TAG_NAME})")
_MARKUP = re.compile(rf"{_ROLE}|`+|[*|]")
_ICU_BRANCHES = re.compile(r"\{\s*+\w++\s*+,\s*+(?:plural|selectordinal|select|choice)\s*+,")
_THOUSANDS = re.compile(r",(?=[0-9]{3}(?![0-9]))")


def hides_text(sentence: Sentence) -> bool:
    """Whether a placeholder holds words that a reader will see: the branches of an ICU plural or select."""
    return FORMAT in sentence.forms and any(map(_ICU_BRANCHES.match, sentence.words))


def find_placeholders(text: str) -> list[Placeholder]:
    """The placeholders of a text, in order. Tags that pair up are properly nested; the others are FORMAT."""
    if not _ANY_SIGN.search(text):
        return []
    found: list[Placeholder] = []
    unclosed: list[tuple[str, int]] = []
    waiting: Counter[str] = Counter()
    for match in _PLACEHOLDER.finditer(text):
        kind = _KINDS[match.lastindex or 0]
        if kind in (OPEN, CLOSE):
            name = _tag_name(match[0])
            if kind == OPEN and not match[0].endswith("/>"):
                unclosed.append((name, len(found)))
                waiting[name] += 1
            if kind == CLOSE and waiting[name]:
                inner = None
                while inner != name:
                    inner, opening = unclosed.pop()
                    waiting[inner] -= 1
                found[opening] = found[opening]._replace(kind=OPEN)
            else:
                kind = FORMAT
        found.append(Placeholder(match.start(), match.end(), kind))
    return found


def is_inline_markup(unit: str) -> bool:
    """Whether this is markup that reStructuredText only sees when spaces or punctuation surround it."""
    return len(unit) > 2 and unit[-1] in "`*|_" and _MARKUP.match(unit) is not None


def pair_placeholders(source: Sentence, target: Sentence) -> dict[int, int]:
    """The target position of each source placeholder that has a counterpart."""
    sources = [position for position in range(len(source)) if source.is_placeholder(position)]
    if not sources:
        return {}
    targets = [position for position in range(len(target)) if target.is_placeholder(position)]
    pairs: dict[int, int] = {}
    likenesses: list[Callable[[str, str], Hashable]] = [_same_text, _same_referent, _same_role]
    for likeness in likenesses:
        taken = set(pairs.values())
        free: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for position in targets:
            if position not in taken:
                free[likeness(target.words[position], target.forms[position])].append(position)
        for position in sources:
            if position not in pairs:
                alike = free.get(likeness(source.words[position], source.forms[position]))
                if alike:
                    pairs[position] = alike.popleft()
    return dict(sorted(pairs.items()))


def _tag_name(tag: str) -> str:
    named = _NAMED_TAG.match(tag)
    return named[1].lower() if named else "["


def _same_text(word: str, kind: str) -> Hashable:
    return kind, word


def _same_referent(word: str, kind: str) -> Hashable:
    """A number's value, or what a cross-reference points to whatever its label."""
    if kind == NUMBER:
        return kind, _THOUSANDS.sub("", unicodedata.normalize("NFKC", word))
    if kind == CODE and (markup := _MARKUP.match(word)):
        return kind, markup[0], word[markup.end() :].rpartition("<")[2].strip("`>_~!").lower()
    return kind, word


def _same_role(word: str, kind: str) -> Hashable:
    if kind == NUMBER:
        return _same_referent(word, kind)
    if word.startswith("<"):
        return kind, _tag_name(word)
    if markup := _MARKUP.match(word):
        return kind, markup[0]
    return kind, "@" in word if word[0].isalnum() else word[0]
