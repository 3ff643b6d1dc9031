"""Finding the encoding of a file's bytes, and decoding them."""

import codecs
import itertools
import re
from dataclasses import dataclass
from functools import cache

from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
# Files that claim the narrow standard often use its vendor's additions.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "shift_jis": "cp932", "euc_kr": "cp949"}
# For each double-byte encoding, the byte ranges of its punctuation and its everyday characters.
_EVERYDAY_RANGES = {
    "gb18030": ((0xA1A1, 0xA1FE), (0xA3A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp950": ((0xA140, 0xA1FE), (0xA440, 0xC67E)),
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),
    "euc_jp": ((0xA1A1, 0xA1FE), (0xA3A1, 0xA5F6), (0xB0A1, 0xCFD3)),
    "cp949": ((0xA1A1, 0xA1FE), (0xB0A1, 0xC8FE)),
}
_FREQUENT_HAN = (
    "的一是不了在人有我他她你它中大上下到要就出也可以能好天去很吃看想小多少日月年文件用打水家生子"
    "和地得着那都把请没这个们来为说国时会对学开关门见么吗欢书车电话语东买爱猫错误设选择"
    "請沒這個們來為說國時會對學開關門見麼嗎歡書車電話語東買愛貓錯誤設選擇喜再保存名字工作茶。，？！"
)
_FREQUENT = {
    "gb18030": re.compile(f"[{_FREQUENT_HAN}]"),
    "cp950": re.compile(f"[{_FREQUENT_HAN}]"),
    "cp932": re.compile("[ぁ-んァ-ヶー。、]"),
    "euc_jp": re.compile("[ぁ-んァ-ヶー。、]"),
    "cp949": re.compile("[이다는의에을를하가고지한로서기사은도리자니습요세어나있수해합안]"),
}
_WESTERN = re.compile("[àáâãäåæçèéêëíîïñòóôõöøùúûüßœ‘’“”„–—…•€£¥©®™°±×½§«»¿¡ºªµ·\xa0]|ì\\b", re.IGNORECASE)
_ALPHABETIC = re.compile("[\t\n\r -~\xa0-\u06ff\u1e00-\u1eff\u2010-\u206f\U0001f300-\U0001faff]")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x1a]")
_SAMPLE = 1 << 14


@dataclass(frozen=True)
class Decoded:
    """A file's text, with what it takes to write it back alike."""

    text: str
    encoding: str
    mark: bytes = b""
    guessed: bool = False

    def guess_notice(self, name: str) -> str:
        return f"{name}: read as {self.encoding}; --encoding overrides that"

    def encode(self, text: str, errors: str = "strict") -> bytes:
        """Encode `text` as the file was. Raises UnicodeEncodeError where the encoding is too small."""
        return self.mark + text.encode(self.encoding, errors)


def codec_name(encoding: str) -> str | None:
    """Python's name for a text encoding, or None if there is no such encoding."""
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        return None
    name = codecs.lookup(encoding).name
    return _SUPERSETS.get(name, name)


def evident_encoding(head: bytes, name: str, encoding: str | None = None) -> tuple[str | None, bytes]:
    """The encoding given by a byte-order mark, else by the user, else by wide characters; and the mark."""
    if encoding and not codec_name(encoding):
        raise InputError(f"unknown encoding {encoding!r}; give --encoding a name such as gb18030", name)
    for mark, marked in _MARKS:
        if head.startswith(mark):
            return marked, mark
    if encoding and codec_name(encoding) not in ("utf-16", "utf-32"):
        return codec_name(encoding), b""
    return _wide_encoding(head[:_SAMPLE]) or encoding, b""


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """Decode a whole file. Where its encoding stays in doubt, the error names --encoding."""
    encoding, mark = evident_encoding(data, name, encoding)
    data = data[len(mark) :]
    controls = len(_CONTROL_BYTES.findall(data[:_SAMPLE]))
    if not encoding and controls > 2 + len(data[:_SAMPLE]) // 25:
        raise InputError("this is not a text file; save it as UTF-8 text, or give --encoding", name)
    try:
        return Decoded(data.decode(encoding or "utf-8"), encoding or "utf-8", mark)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
        if encoding or _is_mostly_utf8(data):
            problem = f"byte 0x{data[error.start]:02X} is not valid {encoding or 'utf-8'}"
            raise InputError(f"{problem}; mend the line, or give --encoding", name, line) from None
    encoding = _legacy_encoding(data, name, line)
    return Decoded(data.decode(encoding), encoding, guessed=True)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\ufffd") * 4 <= beyond_ascii


def _is_everyday(character: str, encoding: str) -> bool:
    code = character.encode("gb2312" if encoding == "gb18030" else encoding, "ignore")
    return any(low <= int.from_bytes(code) <= high for low, high in _EVERYDAY_RANGES[encoding])


@cache
def _is_familiar(character: str) -> bool:
    return bool(_ALPHABETIC.match(character)) or any(_is_everyday(character, e) for e in _EVERYDAY_RANGES)


def _wide_encoding(sample: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: the reading that gives familiar characters, some of them ASCII."""
    if b"\0" not in sample:
        return None
    scores = {}
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = sample.decode(encoding, "replace")
        if text and sum(map(_is_familiar, text)) >= 0.85 * len(text):
            scores[encoding] = len(text.encode("ascii", "ignore")) / len(text)
    return max(scores, key=scores.__getitem__, default=None)


def _likelihood(text: str, encoding: str) -> float:
    """Score a decoding. It gets about 1 or more if its characters beyond ASCII are common in this encoding."""
    runs = list(itertools.islice(re.finditer("[^\0-\x7f]+", text), 2000))
    characters = "".join(run[0] for run in runs)
    if encoding == "cp1252":
        # Accents come singly or in twos; a double-byte text read this way gives long runs.
        usual = sum(len(_WESTERN.findall(run[0])) for run in runs if len(run[0]) <= 3)
        return usual / len(characters) * (1 if usual >= 0.95 * len(characters) else 0.5)
    # A lone ideograph inside a Latin word is a misread accent or apostrophe.
    lone_letters = (run.start() for run in runs if len(run[0]) == 1 and run[0].isalpha())
    in_word = sum(text[start - 1 : start].isalpha() for start in lone_letters)
    everyday: float = sum(_is_everyday(character, encoding) for character in characters)
    if encoding == "gb18030":
        everyday += 0.9 * sum(not _is_everyday(c, encoding) and _is_everyday(c, "cp950") for c in characters)
    return (everyday - in_word + 2 * len(_FREQUENT[encoding].findall(characters))) / len(characters)


def _legacy_encoding(data: bytes, name: str, line: int) -> str:
    scores = {}
    for encoding in (*_EVERYDAY_RANGES, "cp1252"):
        try:
            scores[encoding] = _likelihood(data.decode(encoding), encoding)
        except UnicodeDecodeError:
            continue
    ranked = sorted((e for e in scores if scores[e] >= 0.9), key=scores.__getitem__, reverse=True)
    # In a few words, one frequent character may be chance, so it takes a wider lead.
    lead = max(0.1, 4.5 / len(data.translate(None, bytes(range(128)))))
    rivals = [encoding for encoding in ranked if scores[encoding] > scores[ranked[0]] - lead]
    if len(rivals) == 1:
        return rivals[0]
    if not rivals:
        from charset_normalizer import from_bytes

        rivals = [match.encoding for match in from_bytes(data)][:3]
    hint = f" (perhaps {' or '.join(rivals)})" if rivals else ""
    raise InputError(f"not UTF-8, and its encoding is unclear{hint}; name it with --encoding", name, line)
