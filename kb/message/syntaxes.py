"""The one table of placeholder syntaxes: format codes, markup, code, addresses and numbers.

Every repeat in the patterns is bounded, or stops at the character that could start the next match,
so a search takes time linear in the text.
"""

from typing import NamedTuple

# The kinds of placeholder. Each is one word of a sentence and is copied byte for byte.
NUMBER = "NUMBER"  # 42, 3.14, 00:01
FORMAT = "FORMAT"  # free to move: %1$s, %(day)s, {city}, ${name}, %PRODUCTNAME, <br/>
ORDERED = "ORDERED"  # filled by position, so they keep their order: %s, %d, {}
CODE = "CODE"  # ``code``, `code`, :role:`text`, *name*, URLs, addresses
OPEN = "OPEN"  # a tag that is closed later in the sentence
CLOSE = "CLOSE"

ANY = "any"
"""A format declares this to accept whatever else is recognised in plain text."""
UNESCAPED = "unescaped"
"""A format declares this if it has undone the escapes, so that an apostrophe is only an apostrophe."""

UNSPACED = (
    "\u0e00-\u0eff\u0f40-\u0fbc\u1000-\u103f\u1780-\u17d3"  # Thai, Lao, Tibetan, Burmese, Khmer
    "\u3005-\u3007\u3041-\u309f\u30a1-\u30fa\u30fc-\u30ff\u31f0-\u31ff\uff66-\uff9f"  # kana
    "\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"  # Chinese characters
)
"""The letters of scripts written without spaces, for use inside a pattern's brackets."""
HANGUL = "\uac00-\ud7a3"


class Syntax(NamedTuple):
    """One way to write a placeholder. Of those that match at one place, the first in the table wins."""

    kind: str
    pattern: str
    name: str = ""
    """What a format declares it as. Only the syntaxes that a program reads have a name."""
    in_plain_text: bool = True
    """Whether it is safe to recognise where no format has declared it."""


# A Chinese neighbour or a Korean particle is a boundary, just as a space is.
_LETTER = rf"[^\W{UNSPACED}{HANGUL}]"
_APART = rf"(?<![^\s(\[\"'“‘„«>{UNSPACED}，。：；（、])"
"""At the start of a word, and not after a sign that would make it part of something else."""
_NAME = "[A-Za-z_][A-Za-z0-9_]*+"
ROLE = "(?::[A-Za-z][A-Za-z0-9_+.-]{0,30}+){1,3}:"
_KEY = r"[A-Za-z_][A-Za-z0-9_]*+(?:[.-][A-Za-z0-9_]++){0,20}+"
_FILE = r"[A-Za-z0-9_.*~+@-]*+"
_PATH_END = r"(?:[A-Za-z0-9_.*~+@/-]*[A-Za-z0-9_*/])"
_VALUE = r"""(?:"[^"\n]{0,80}+"|'[^'\s]{0,80}+'|[A-Za-z0-9_./:,*+-]{0,80}[A-Za-z0-9_/*])"""
_ARGUMENTS = r"""[A-Za-z0-9_.,=*'" +-]{0,80}+"""
_WORD_ENDING = "(?:e?s|ies|e?d|ing|ly|ren|e?[nrm]|[aeio]|[aeio]s|in(?:nen)?|ne|ère|le|se|te)"
_LITERAL_TAGS = "code|kbd|samp|var|tt|pre|script|style|xliff:g"
_UNTRANSLATED = r"""translate\s*+=\s*+["']?no\b|class\s*+=\s*+["'][^"'<>]{0,200}?\bnotranslate\b"""
_LONGEST_ELEMENT = 2000
ISOLATE = r"[\u202a\u202b\u2066-\u2068]"
_MORE_DIGITS = r"(?:[.,:．٫٬]\d++|[\u00a0\u202f’]\d{3}(?!\d)){0,8}+"
_BB_TAGS = "b|i|u|s|url|color|size|font|quote|center|link"
EMPHASIS = "emphasis"
"""Stands for a mark that both opens and closes, until its partner is found."""
_SPECIFICATION = r"(?:![rsa])?(?::[^{}\s]{0,30})?"
_URL_PART = r"[A-Za-z0-9À-ɏ_~:/?#@!$&+,;=%.'-]"
TAG_NAME = "[A-Za-z0-9][A-Za-z0-9_:.-]*+"
_ATTRIBUTE = r"""\s++[A-Za-z_:@][\w:.-]*+(?:\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s<>"']++))?"""
_LINK_END = r"""\](?:\((?:[^\s()]|\([^\s()]*+\))++(?: "[^"()]*+")?\)|\[[A-Za-z0-9_ .-]{0,60}+\])"""
_SWIFT_ATTRIBUTES = r"\]\(\w++: [^()\n]{1,200}+\)"
_ICU_TYPE = "plural|selectordinal|select|choice|number|date|time|spellout|ordinal|duration"
_ICU_DEPTH = 8  # a plural inside a select, with a name in one branch, takes 5


def _balanced(depth: int) -> str:
    """A pattern of text whose braces pair up and nest at most so deep. ICU quotes a literal brace as '{'."""
    inner = rf"|\{{{_balanced(depth - 1)}\}}" if depth else ""
    return rf"(?:'[{{}}]++'|[^{{}}]{inner})*+"


def _conversion(letters: str, flags: str = "-+#0") -> str:
    """What follows the argument's position in printf: flags, width, precision, length and type."""
    return rf"[{flags}]{{0,4}}{_WIDTH}(?:hh?|ll?|[qzjtL])?(?:{letters})"


_WIDTH = r"(?:[0-9]{1,3}|\*)?(?:\.(?:[0-9]{1,3}|\*))?"
_POSITION = r"(?:[0-9]{1,2}\$(?:\(\w++\))?|\([\w.-]++\))"
_TYPES = "[sdifuxXoeEgGcrp@]|S(?![a-z])"
# A per cent sign stays with its number.
CONVERSION = rf"(?:{_conversion(_TYPES)}|[,']{_WIDTH}[df](?![a-z]))(?:%%)?"
_ANY_CONVERSION = _conversion(r"[A-Za-z@]|<\w++>", "-+#0,'")
_SPACED_CONVERSION = _conversion(r"[A-Za-z@]|<\w++>", "-+#0,' I(")
LITERAL = r"\{'(?!\}(?![{}]*+'\}))(?:[^'\n]|'(?!\})){1,300}+'\}"
"""Text that must not be read as syntax, such as `{'@'}`. It is vue-i18n's notation, and Calque's for any format."""

SYNTAXES = (
    Syntax(CODE, rf"```[^`]++```|``[^`]++(?:`[^`]++){{0,6}}?``|(?:{ROLE})?`[^`]++`_{{0,2}}"),
    Syntax(CODE, rf"(?<!{_LETTER})(?<!\*)\*[A-Za-z_][A-Za-z0-9_.-]*+\*(?!{_LETTER}|\*)"),
    Syntax(CODE, rf"(?<!{_LETTER})\|[A-Za-z][A-Za-z0-9_-]*+\|(?!{_LETTER})|\[(?:#[A-Za-z0-9_-]*+|[0-9]++|\*)\]_"),
    Syntax(
        CODE,
        rf"(?<![A-Za-z0-9])(?i:(?:https?|s?ftp|file|ssh|git|wss?)://|mailto:|www\.)(?=[\w/%])"
        rf"(?:{_URL_PART}|\({_URL_PART}*+\))+(?<![.,;:!?'])",
    ),
    Syntax(
        CODE,
        r"(?<![A-Za-z0-9_.+-])[A-Za-z0-9_.+-]{1,64}+(?:@|\{'@'\})[A-Za-z0-9-]{1,63}+(?:\.[A-Za-z0-9-]{1,63}+){1,8}",
    ),
    Syntax(
        CODE,
        rf"<(?P<literal>(?i:{_LITERAL_TAGS})(?=[\s>])|{TAG_NAME}(?=[^<>]{{0,300}}?\s(?:{_UNTRANSLATED})))[^<>]*+(?<!/)>"
        rf"(?:[^<]|<(?!/?(?P=literal)[\s>])|<(?P=literal)(?:\s[^<>]*+)?>[^<]*+</(?P=literal)>){{0,{_LONGEST_ELEMENT}}}+"
        r"</(?P=literal)\s*+>",
    ),
    # Paths of Windows and of Unix. "and/or" is none.
    Syntax(
        CODE,
        rf"{_APART}(?:[A-Za-z]:|\\(?=\\[A-Za-z]{{2}})|\.\.?|%[A-Za-z_]++%|HK[A-Z_]++)\\"
        rf"(?:(?:[A-Za-z0-9_.$()-]++(?: [A-Z(][A-Za-z0-9_.()-]*+){{0,3}})?\\){{0,30}}+"
        r"(?:[A-Za-z0-9_.*$-]*[A-Za-z0-9_*$])?",
    ),
    Syntax(CODE, rf"{_APART}(?<!>)(?:~|\.\.?|\${_NAME})?/(?=[A-Za-z_.*]){_PATH_END}"),
    Syntax(
        CODE,
        rf"{_APART}(?:[A-Za-z0-9_.*-]{{1,60}}+/){{1,12}}+[A-Za-z0-9_*-]{{0,60}}+(?:\.[a-z][a-z0-9]{{0,9}}+){{1,3}}+",
    ),
    Syntax(
        CODE, rf"{_APART}(?<![>\"'“])\*?\.[A-Za-z]{{2}}{_FILE}(?<!\.)|{_APART}\*?\.[A-Za-z][A-Za-z0-9]*+(?=[\"'”“.])"
    ),
    Syntax(
        CODE, rf"{_APART}\*\.[A-Za-z0-9*]++|{_APART}--[A-Za-z][A-Za-z0-9_-]*+(?:={_VALUE})?|{_APART}{_KEY}={_VALUE}"
    ),
    Syntax(CODE, rf"{_APART}{_KEY}=(?=[%{{$])"),
    # A call. "file(s)" and "child(ren)" are none.
    Syntax(
        CODE,
        rf"{_APART}(?:[A-Za-z]\((?!s\))|(?=[a-z]*+[_.A-Z0-9])[a-z_][A-Za-z0-9_.]{{1,60}}+\((?!e?s\))"
        rf"|{_KEY}\((?=\))|[a-z]{{2,30}}+\((?!{_WORD_ENDING}\)))(?<!\.\(){_ARGUMENTS}\)",
    ),
    Syntax(FORMAT, r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|x[0-9A-Fa-f]{2}|[nrt\\]|N(?![a-z])|\([\w.]++\))"),
    Syntax(FORMAT, r"\[X[0-9]{1,6}X\]", "weblate"),  # as Weblate hides its placeholders from an engine
    Syntax(FORMAT, r"\{\\[^{}]{1,200}+\}|\{#[\w-]++\}|\[\^[\w-]++\]|(?<=[-*+] )\[[ xX]\]"),  # subtitles and Markdown
    Syntax(FORMAT, r"\[\[[^\[\]\n]{1,200}+\]\]|<%[^<>]{1,200}+(?<=%)>|<\?[^<>]{1,200}+(?<=\?)>"),
    Syntax(FORMAT, rf"{LITERAL}|\$t\((?:[^()]|\([^()]*+\)){{1,300}}+\)", "reference"),  # vue-i18n, i18next
    Syntax(FORMAT, rf"@(?:\.[a-z]++)?:(?:{_KEY}|\({_KEY}\)|\{{[^{{}}]++\}})", "reference"),
    Syntax(FORMAT, rf"{_APART}(?:@{_KEY}(?:/{_KEY}){{1,4}}|@{_KEY})(?::(?![\w`])(?<=[a-z]:))?"),
    Syntax(FORMAT, rf"(?:{_APART}|(?<=\|)):{_KEY}(?::(?![\w`])(?<=[a-z]:))?", "laravel"),
    Syntax(FORMAT, rf"%(?:[0-9]{{1,2}}\$)?#@{_NAME}@", "printf"),  # Apple's plurals
    Syntax(FORMAT, rf"%<{_NAME}>(?:{CONVERSION})?", "ruby"),
    Syntax(FORMAT, r"%L(?:n|[0-9]{1,2})", "qt"),
    Syntax(FORMAT, r"%(?:[0-9]{1,2}\$|<)?t[A-Zabhjkmyz](?![A-Za-z])", "printf"),  # Java's dates
    Syntax(FORMAT, rf"(?<![0-9])%(?=[\w.-]{{3}}){_KEY}%(?![\w%(.])", "variable"),
    Syntax(FORMAT, r"(?<![0-9])%(?![sd]|l?l[dux])(?:[a-z][a-z_]{3,}+|arg)", "variable"),  # Drupal's %name
    Syntax(FORMAT, r"\{\{\{[^{}]++\}\}\}|\{\{[^{}]++\}\}", "mustache"),
    Syntax(FORMAT, r"\{%(?:[^{}%]|%(?!\}))++%\}"),
    Syntax(FORMAT, r"[%#]\{[^{}]++\}", "ruby"),
    Syntax(FORMAT, rf"\$\{{[^{{}}]++\}}|\$\({_NAME}\)|\$\[{_NAME}\]", "shell"),
    Syntax(FORMAT, rf"(?<![A-Za-z])\${_NAME}(?:\$(?![A-Za-z_]))?", "shell"),
    Syntax(FORMAT, rf"(?:(?<!{_LETTER})(?<!\.)[0-9]{{1,9}}(?:\.[0-9]{{1,9}})?)?%%", "printf"),
    Syntax(FORMAT, rf"%(?:{_POSITION}{CONVERSION}|[0-9]{{1,2}}\${_ANY_CONVERSION})", "printf"),
    Syntax(FORMAT, r"(?<![0-9])%[A-Z][A-Z0-9_]++(?:%(?![A-Za-z0-9(]))?", "variable"),
    Syntax(FORMAT, r"%[1-9](?=[A-Za-z]{3})", "qt"),
    Syntax(ORDERED, rf"(?<![0-9])%{CONVERSION}|%{CONVERSION}(?![A-Za-z])", "printf"),
    Syntax(ORDERED, rf"\{{{_SPECIFICATION}\}}", "braces"),
    Syntax(FORMAT, r"(?<![0-9])%(?:[0-9]{1,2}(?![0-9])|n(?![A-Za-z]))", "qt"),
    Syntax(FORMAT, r"(?<![0-9])%[A-Za-z](?![A-Za-z])"),  # strftime's %Y
    Syntax(FORMAT, rf"\{{\w[\w.\[\]-]*+{_SPECIFICATION}\}}", "braces"),
    Syntax(FORMAT, rf"\{{\s*+\w++\s*+,\s*+(?:{_ICU_TYPE})\s*+(?:,{_balanced(_ICU_DEPTH - 1)})?\}}", "braces"),
    # .NET and ICU.
    Syntax(FORMAT, rf"\{{[0-9]{{1,2}}(?:,-?[0-9]{{1,3}})?(?::[^{{}}\n]{{1,40}}+)?\}}|\{{ *+{_KEY} *+\}}", "braces"),
    Syntax(
        FORMAT, rf'\{{\s*+(?:"[^"\n]{{0,20}}+"\s*+|(?:[$-][A-Za-z]|[A-Z]++\(){_balanced(_ICU_DEPTH - 1)})\}}', "fluent"
    ),
    Syntax(FORMAT, r"\x1b\[[0-9;]{0,20}[A-Za-z]"),  # a terminal's colour codes
    Syntax(FORMAT, r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});|<!--[^<>]*+(?<=--)>"),
    Syntax(OPEN, rf"<{TAG_NAME}(?:(?=[^<>=]*+=)(?:{_ATTRIBUTE})++)?\s*+/?>", "tag"),
    Syntax(OPEN, rf"\[(?:{_BB_TAGS})(?:=[^\[\]]{{1,200}}+)?\](?![(\[](?!{_BB_TAGS}))", "tag"),
    Syntax(OPEN, rf"\^\[(?=[^\[\]]++{_SWIFT_ATTRIBUTES})"),
    Syntax(OPEN, rf"(?:!|(?<![A-Za-z0-9_\]]))\[(?=[^\[\]]++{_LINK_END})|\[(?=[^\[\]]++\]\()|{ISOLATE}(?=[^\W\d])"),
    Syntax(CLOSE, rf"</{TAG_NAME}\s*+>|\[/(?:{_BB_TAGS})\]", "tag"),
    Syntax(CLOSE, rf"{_LINK_END}|{_SWIFT_ATTRIBUTES}|[\u202c\u2069]"),
    Syntax(EMPHASIS, rf"\*\*|~~|(?<!{_LETTER})(?:\*|_(?!_)|__(?!\w*__))(?=[^\W_])|(?<=[^\s_*])(?:\*|__?)(?!{_LETTER})"),
    Syntax(NUMBER, rf"(?<!{_LETTER})(?<!{_LETTER}\.)(?<![A-Za-z]-)\d++{_MORE_DIGITS}(?!{_LETTER})"),
    # These would take prose for code, unless a format vouches for them.
    Syntax(FORMAT, rf"%%|%(?:{_POSITION}|[0-9]{{1,2}}:|\([^()]{{0,80}}+\))?{_SPACED_CONVERSION}", "printf", False),
    Syntax(FORMAT, r"\{\{|\}\}|\{[^{}]*+\}", "braces", False),
    Syntax(FORMAT, r"%L?(?:[0-9]{1,2}|n)", "qt", False),
    Syntax(FORMAT, r"%[0-9]{1,2}%|%\|[^|]{0,30}+\|", "boost", False),
    Syntax(FORMAT, r"~[0-9,#:@]{0,20}+.?", "lisp", False),
    Syntax(FORMAT, r"\$[1-9](?![0-9]|[.,][0-9])", "dollar", False),  # MediaWiki and browser extensions
)
