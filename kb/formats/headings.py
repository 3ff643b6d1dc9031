"""What a column's heading says: a language, a role, or both."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from ..language_codes import parse_tag

_ROLES = {
    "source": "source src original msgid 原文 源文 源文本 源语言 源語言 术语 術語 origem",
    "target": "target tgt trg translation translated msgstr 译文 譯文 翻译 翻譯 目标语言 訳文 tradução",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
# Alone they head the source; beside a role or a language they add nothing.
_TEXT_WORDS = {"text", "sentence", "segment", "string", "term", "word", "phrase", "headword"}
_OWN_NAMES = {
    "en": "英文 英语 英語 inglês anglais englisch inglés",
    "zh": "chinese mandarin 中文 汉语 漢語 简体中文 简体 中国語 chinês cn",
    "zh-Hant": "繁體中文 繁体中文 繁體 正體中文",
    "ja": "日本語 日语 日語 日文 jp",
    "pt": "português portugues 葡萄牙语 葡语 葡文",
    "fr": "français 法语 法文",
    "de": "deutsch 德语 德文",
    "es": "español 西班牙语",
    "ru": "русский 俄语",
    "ko": "한국어 韩语",
}
_QUALIFIERS = {"simplified": "Hans", "简体": "Hans", "traditional": "Hant", "繁體": "Hant", "繁体": "Hant"}
_QUALIFIERS |= {"taiwan": "TW", "brazilian": "BR", "brazil": "BR", "china": "CN", "mandarin": "CN"}
# Most other codes of three letters are also words, such as cat, run and may.
_LONG_CODES = ("eng", "zho", "chi", "cmn", "jpn", "por", "kor", "fra", "fre", "deu", "ger", "spa", "ita", "rus")
_RULE = re.compile(r"[-=_*+:| ]{3,}|```\w*")
_TAG = re.compile(r"[a-z]{2,3}(-(hans|hant|latn|cyrl))?(-([a-z]{2}|\d{3}))?")


@dataclass(frozen=True)
class Heading:
    language: str | None = None
    role: str | None = None

    def __bool__(self) -> bool:
        return bool(self.language or self.role)


@cache
def _codes_by_name() -> dict[str, str]:
    from translate.lang.data import languages

    codes = {name.split(";")[0].lower(): code for code, (name, *_) in languages.items() if code.isalpha()}
    return codes | {name: code for code, names in _OWN_NAMES.items() for name in names.split()}


def language_named(text: str) -> str | None:
    """The tag for a code or a name, such as `zh_CN`, `English (US)` or `Traditional Chinese`."""
    words = re.findall(r"[^\W_]+", text.lower())
    codes = _codes_by_name()
    tag = "-".join(words)
    # In a table, "id" and "no" head a column of row numbers.
    if _TAG.fullmatch(tag) and tag not in ("id", "no", "nr") and words[0] in {*codes.values(), *_LONG_CODES}:
        return tag
    name = next((word for word in words if word in codes), None)
    if not name:
        return None
    rest = [word for word in words if word != name]
    qualifiers = [_QUALIFIERS[word] for word in rest if word in _QUALIFIERS]
    qualifiers += [word.upper() for word in rest if word in ("tw", "hk", "cn", "us", "uk", "gb", "br")]
    if len(qualifiers) < len(rest) and not re.search(r"[(（\[]", text):
        return None
    return "-".join([codes[name], *qualifiers])


def read_heading(cell: str) -> Heading:
    """An empty `Heading` for a cell that is none."""
    if len(cell) > 50 or cell.rstrip().endswith((".", "?", "!", "。", "？", "！")):
        return Heading()
    words = re.findall(r"[^\W_]+", re.sub("(?<=[a-z]{3})(?=[A-Z])", " ", cell).lower())
    role = next((_ROLE_OF[word] for word in words if word in _ROLE_OF), None)
    rest = [word for word in words if word not in _ROLE_OF and word.removesuffix("s") not in _TEXT_WORDS]
    if not rest:
        return Heading(role=role or ("source" if words else None))
    language = language_named(" ".join(rest) if len(rest) < len(words) else cell)
    return Heading(language, role) if language else Heading()


def is_rule(cells: Iterable[str]) -> bool:
    """Whether a row is blank, only dashes, or the fence of a pasted code block."""
    return all(_RULE.fullmatch(cell) for cell in map(str.strip, cells) if cell)


def is_header(cells: Iterable[str]) -> bool:
    """Whether a row heads two different columns. `English, 英语` is a pair, not a header."""
    headings = [heading for heading in map(read_heading, cells) if heading]
    meanings = {parse_tag(heading.language).locale if heading.language else heading.role for heading in headings}
    return len(meanings) > 1
