"""Finding what must be copied, not translated: format codes, markup, addresses and numbers.

Every repeat in the patterns is bounded, or stops at the character that could start the next match,
so a search takes time linear in the text.
"""

import functools
import re
import unicodedata
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from ..sentence import CLOSE, CODE, FORMAT, NUMBER, OPEN, ORDERED, Sentence
from .forms import HANGUL, UNSPACED


class Placeholder(NamedTuple):
    """A range of characters and its kind."""

    start: int
    end: int
    kind: str


# A Chinese neighbour or a Korean particle is a boundary, just as a space is.
_LETTER = rf"[^\W{UNSPACED}{HANGUL}]"
_APART = rf"(?<![^\s(\[\"'“‘„«>{UNSPACED}，。：；（、])"
"""At the start of a word, and not after a sign that would make it part of something else."""
_NAME = "[A-Za-z_][A-Za-z0-9_]*+"
_ROLE = "(?::[A-Za-z][A-Za-z0-9_+.-]{0,30}+){1,3}:"
# A per cent sign stays with its number.
_WIDTH = r"(?:[0-9]{1,3}|\*)?(?:\.(?:[0-9]{1,3}|\*))?"
_CONVERSION = rf"(?:[-+#0]{{0,4}}{_WIDTH}(?:hh?|ll?|[zjtL])?[sdifuxXoeEgGcrp@]|[,']{_WIDTH}[df](?![a-z]))(?:%%)?"
_KEY = r"[A-Za-z_][A-Za-z0-9_]*+(?:[.-][A-Za-z0-9_]++){0,20}+"
_FILE = r"[A-Za-z0-9_.*~+@-]*+"
_PATH_END = r"(?:[A-Za-z0-9_.*~+@/-]*[A-Za-z0-9_*/])"
_VALUE = r"""(?:"[^"\n]{0,80}+"|'[^'\s]{0,80}+'|[A-Za-z0-9_./:,*+-]{0,80}[A-Za-z0-9_/*])"""
_ARGUMENTS = r"""[A-Za-z0-9_.,=*'" +-]{0,80}+"""
_LITERAL_TAGS = "code|kbd|samp|var|tt|pre|script|style|xliff:g"
_UNTRANSLATED = r"""translate\s*+=\s*+["']?no\b|class\s*+=\s*+["'][^"'<>]{0,200}?\bnotranslate\b"""
_LONGEST_ELEMENT = 2000
_ISOLATE = r"[\u202a\u202b\u2066-\u2068]"
_MORE_DIGITS = r"(?:[.,:．٫٬]\d++|[\u00a0\u202f’]\d{3}(?!\d)){0,8}+"
_BB_TAGS = "b|i|u|s|url|color|size|font|quote|center|link"
_EMPHASIS = "emphasis"
"""Stands for a mark that both opens and closes, until its partner is found."""
_SPECIFICATION = r"(?:![rsa])?(?::[^{}\s]{0,30})?"
_URL_PART = r"[A-Za-z0-9À-ɏ_~:/?#@!$&+,;=%.'-]"
_TAG_NAME = "[A-Za-z0-9][A-Za-z0-9_:.-]*+"
_ATTRIBUTE = r"""\s++[A-Za-z_:@][\w:.-]*+(?:\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s<>"']++))?"""
_LINK_END = r"""\](?:\((?:[^\s()]|\([^\s()]*+\))++(?: "[^"()]*+")?\)|\[[A-Za-z0-9_ .-]{0,60}+\])"""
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
    (
        CODE,
        rf"<(?P<literal>(?i:{_LITERAL_TAGS})(?=[\s>])|{_TAG_NAME}(?=[^<>]{{0,300}}?\s(?:{_UNTRANSLATED})))[^<>]*+(?<!/)>"
        rf"(?:[^<]|<(?!/?(?P=literal)[\s>])|<(?P=literal)(?:\s[^<>]*+)?>[^<]*+</(?P=literal)>){{0,{_LONGEST_ELEMENT}}}+"
        r"</(?P=literal)\s*+>",
    ),
    # Paths of Windows and of Unix. "and/or" is none.
    (
        CODE,
        rf"{_APART}(?:[A-Za-z]:|\\(?=\\[A-Za-z]{{2}})|\.\.?|%[A-Za-z_]++%|HK[A-Z_]++)\\"
        rf"(?:(?:[A-Za-z0-9_.$()-]++(?: [A-Z(][A-Za-z0-9_.()-]*+){{0,3}})?\\){{0,30}}+"
        r"(?:[A-Za-z0-9_.*$-]*[A-Za-z0-9_*$])?",
    ),
    (CODE, rf"{_APART}(?<!>)(?:~|\.\.?|\${_NAME})?/(?=[A-Za-z_.*]){_PATH_END}"),
    (
        CODE,
        rf"{_APART}(?:[A-Za-z0-9_.*-]{{1,60}}+/){{1,12}}+[A-Za-z0-9_*-]{{0,60}}+(?:\.[a-z][a-z0-9]{{0,9}}+){{1,3}}+",
    ),
    (CODE, rf"{_APART}(?<![>\"'“])\*?\.[A-Za-z]{{2}}{_FILE}(?<!\.)|{_APART}\*?\.[A-Za-z][A-Za-z0-9]*+(?=[\"'”“.])"),
    (CODE, rf"{_APART}\*\.[A-Za-z0-9*]++|{_APART}--[A-Za-z][A-Za-z0-9_-]*+(?:={_VALUE})?|{_APART}{_KEY}={_VALUE}"),
    (CODE, rf"{_APART}{_KEY}=(?=[%{{$])"),
    # A call. "file(s)" is none.
    (
        CODE,
        rf"{_APART}(?:[A-Za-z]\((?!s\))|(?=[a-z]*+[_.A-Z0-9])[a-z_][A-Za-z0-9_.]{{1,60}}+\((?!e?s\))"
        rf"|{_KEY}\((?=\))|[a-z]{{2,30}}+\((?![a-z]{{1,5}}\))|[a-z]{{2,30}}+\((?=[xyz]\)))(?<!\.\(){_ARGUMENTS}\)",
    ),
    (FORMAT, r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|x[0-9A-Fa-f]{2}|[nrt\\]|N(?![a-z])|\([\w.]++\))"),
    (FORMAT, r"\[X[0-9]{1,6}X\]"),  # as Weblate hides its placeholders from an engine
    (FORMAT, r"\{\\[^{}]{1,200}+\}|\{#[\w-]++\}|\[\^[\w-]++\]|(?<=[-*+] )\[[ xX]\]"),  # subtitles and Markdown
    (FORMAT, r"\[\[[^\[\]\n]{1,200}+\]\]|<%[^<>]{1,200}+(?<=%)>|<\?[^<>]{1,200}+(?<=\?)>|\{\{\{[^{}]++\}\}\}"),
    (FORMAT, r"\$t\((?:[^()]|\([^()]*+\)){1,300}+\)"),  # i18next
    (
        FORMAT,
        rf"@(?:\.[a-z]++)?:(?:{_KEY}|\({_KEY}\)|\{{[^{{}}]++\}})|{_APART}(?:@{_KEY}(?:/{_KEY}){{1,4}}|[:@]{_KEY})(?::(?![\w`])(?<=[a-z]:))?",
    ),
    (FORMAT, rf"%(?:[0-9]{{1,2}}\$)?#@{_NAME}@|%<{_NAME}>(?:{_CONVERSION})?|%L(?:n|[0-9]{{1,2}})"),  # Apple, Ruby, Qt
    (FORMAT, rf"%(?:[0-9]{{1,2}}\$|<)?t[A-Zabhjkmyz](?![A-Za-z])|(?<![0-9])%(?=[\w.-]{{3}}){_KEY}%(?![\w%(.])"),
    (FORMAT, r"(?<![0-9])%(?![sd]|l?l[dux])(?:[a-z][a-z_]{3,}+|arg)"),  # Drupal's %name
    (FORMAT, r"\{\{[^{}]++\}\}|\{%(?:[^{}%]|%(?!\}))++%\}|[$%#]\{[^{}]++\}"),
    (FORMAT, rf"\$\({_NAME}\)|\$\[{_NAME}\]|(?<![A-Za-z])\${_NAME}(?:\$(?![A-Za-z_]))?"),
    (FORMAT, rf"(?:(?<!{_LETTER})(?<!\.)[0-9]{{1,9}}(?:\.[0-9]{{1,9}})?)?%%"),
    (FORMAT, rf"%(?:[0-9]{{1,2}}\$|\([\w.-]++\)){_CONVERSION}"),
    (FORMAT, r"(?<![0-9])%[A-Z][A-Z0-9_]++(?:%(?![A-Za-z0-9(]))?|%[1-9](?=[A-Za-z]{3})"),
    (ORDERED, rf"(?<![0-9])%{_CONVERSION}|%{_CONVERSION}(?![A-Za-z])|\{{{_SPECIFICATION}\}}"),
    (FORMAT, r"(?<![0-9])%(?:[0-9]{1,2}(?![0-9])|[A-Za-z](?![A-Za-z]))"),  # Qt's %1, strftime's %Y
    (FORMAT, rf"\{{\w[\w.\[\]-]*+{_SPECIFICATION}\}}"),
    (FORMAT, rf"\{{\s*+\w++\s*+,\s*+(?:{_ICU_TYPE})\s*+(?:,{_balanced(_ICU_DEPTH - 1)})?\}}"),
    (FORMAT, rf"\{{[0-9]{{1,2}}(?:,-?[0-9]{{1,3}})?(?::[^{{}}\n]{{1,40}}+)?\}}|\{{ *+{_KEY} *+\}}"),  # .NET, ICU
    (FORMAT, rf'\{{\s*+(?:"[^"\n]{{0,20}}+"\s*+|(?:[$-][A-Za-z]|[A-Z]++\(){_balanced(_ICU_DEPTH - 1)})\}}'),  # Fluent
    (FORMAT, r"\x1b\[[0-9;]{0,20}[A-Za-z]"),  # a terminal's colour codes
    (FORMAT, r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});|<!--[^<>]*+(?<=--)>"),
    (OPEN, rf"<{_TAG_NAME}(?:(?=[^<>=]*+=)(?:{_ATTRIBUTE})++)?\s*+/?>"),
    (OPEN, rf"\[(?:{_BB_TAGS})(?:=[^\[\]]{{1,200}}+)?\](?![(\[](?!{_BB_TAGS}))"),
    (OPEN, rf"(?:!|(?<![A-Za-z0-9_\]]))\[(?=[^\[\]]++{_LINK_END})|\[(?=[^\[\]]++\]\()|{_ISOLATE}(?=[^\W\d])"),
    (CLOSE, rf"</{_TAG_NAME}\s*+>|\[/(?:{_BB_TAGS})\]|{_LINK_END}|[\u202c\u2069]"),
    (_EMPHASIS, rf"\*\*|~~|(?<!{_LETTER})(?:\*|_(?!_)|__(?!\w*__))(?=[^\W_])|(?<=[^\s_*])(?:\*|__?)(?!{_LETTER})"),
    (NUMBER, rf"(?<!{_LETTER})(?<!{_LETTER}\.)(?<![A-Za-z]-)\d++{_MORE_DIGITS}(?!{_LETTER})"),
]
_KINDS = {f"kind{number}": kind for number, (kind, _) in enumerate(_PATTERNS)}
# Trying each pattern at each letter would be slow, and only a word with a sign in it can start one.
_MAY_START = r"(?=[^\sA-Za-z]|(?<![A-Za-z])[A-Za-z]++[^\sA-Za-z])"
_ANY_SIGN = re.compile(rf"[`*|\[\]@{{$%&<\d\x1b/\\=~_]|{_ISOLATE}|--|\w\(|(?<![A-Za-z])[.:][A-Za-z]|[wW]{{3}}\.")
_NAMED_TAG = re.compile(rf"[<\[]/?({_TAG_NAME})")
_MARKUP = re.compile(rf"{_ROLE}|`+|[*|]")
_BRANCHES = re.compile(r"\{\s*+(?:\w++\s*+,\s*+(?:plural|selectordinal|select|choice)\s*+,|[^{}]*?->)")
_FILLED_IN_ORDER = re.compile(rf"%{_CONVERSION}|\{{\}}")
_LAYOUT = re.compile(r"&|\\(?:[nrtN\\]|[uUx][0-9A-Fa-f]+)$|\{\\|\x1b|<(?i:br|hr|wbr|p|li) ?/?>$")
_THOUSANDS = re.compile(r",(?=[0-9]{3}(?![0-9]))")


def hides_text(sentence: Sentence) -> bool:
    """Whether a placeholder holds words that a reader will see: the branches of an ICU or Fluent selector."""
    return FORMAT in sentence.forms and any(map(_BRANCHES.match, sentence.words))


def find_placeholders(text: str, own_patterns: Sequence[str] = ()) -> list[Placeholder]:
    """The placeholders of a text, in order. Tags that pair up are properly nested; the others are FORMAT."""
    if not own_patterns and not _ANY_SIGN.search(text):
        return []
    found: list[Placeholder] = []
    unclosed: list[tuple[str, int]] = []
    waiting: Counter[str] = Counter()
    for start, end, kind in _matches(text, own_patterns):
        if kind in (OPEN, CLOSE, _EMPHASIS):
            tag = text[start:end]
            name = tag if kind == _EMPHASIS else _tag_name(tag)
            opens, closes = kind == OPEN and not tag.endswith("/>"), kind == CLOSE
            if kind == _EMPHASIS:
                opens, closes = bool(text[end : end + 1].strip()), bool(text[start - 1 : start].strip())
            if closes and waiting[name]:
                inner = None
                while inner != name:
                    inner, opening = unclosed.pop()
                    waiting[inner] -= 1
                found[opening], kind = found[opening]._replace(kind=OPEN), CLOSE
            else:
                if opens:
                    unclosed.append((name, len(found)))
                    waiting[name] += 1
                # Without a partner, only what looks like a tag is more than punctuation.
                kind = FORMAT if tag[0] == "<" or tag.startswith("](") else ""
        elif kind == CODE and text[start] == "<" and _FILLED_IN_ORDER.search(text, start, end):
            kind = ORDERED
        found.append(Placeholder(start, end, kind))
    return [each for each in found if each.kind]


def _matches(text: str, own_patterns: Sequence[str]) -> Iterator[tuple[int, int, str]]:
    """A user's patterns come first, except inside a longer placeholder, such as a tag or an address."""
    spans = deque[tuple[int, int]]()
    if own_patterns:
        from .own_placeholders import own_spans

        spans += own_spans(text, own_patterns)
    position, match = 0, _pattern().search(text)
    while match or spans:
        if spans and spans[0][0] < position:
            spans.popleft()
        elif match and match.start() < position:
            match = _pattern().search(text, position)
        elif match and not (spans and spans[0][0] < match.end() and not _holds(match.span(), spans[0])):
            position = match.end()
            yield *match.span(), _KINDS[match.lastgroup or ""]
        else:
            start, position = spans.popleft()
            yield start, position, FORMAT


def _holds(outer: tuple[int, int], inner: tuple[int, int]) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


@functools.cache
def _pattern() -> re.Pattern[str]:
    kinds = "|".join(f"(?P<{name}>{pattern})" for name, (_, pattern) in zip(_KINDS, _PATTERNS, strict=True))
    return re.compile(f"{_MAY_START}(?:{kinds})")


def is_layout(placeholder: str) -> bool:
    """Whether a placeholder stands for no word: an entity, an escape, a colour, or a tag such as <br>."""
    return _LAYOUT.match(placeholder) is not None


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
    return named[1].lower() if named else "[" if tag.isascii() or tag[0] == "]" else "isolate"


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
        return kind, *(tuple(map(int, run)) for run in re.findall(r"\d+", word))  # whatever parts them
    if word.startswith("<"):
        return kind, _tag_name(word)
    if markup := _MARKUP.match(word):
        return kind, markup[0]
    return kind, "@" in word if word[0].isalnum() else word[0]
