"""Gettext catalogues, parsed so that every entry knows its lines and can be changed in place."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from ...charset import Decoded, codec_name, decode, evident_encoding
from ...errors import InputError
from ...files import lines_with_ends
from ...language_codes import same_language, same_locale
from ...plurals import SEVERAL, Plurals, form_names
from ..headings import language_named
from ..language_tags import DEFAULT_SOURCE, LanguageMismatch, assumed_languages, choose_languages
from ..records import FOR_REVIEW, UNTRANSLATED, Corpus, timestamp
from ..source_file import SourceFile

NO_LANGUAGE = ("", "LANGUAGE", "LL")
_STRING = r'"((?:[^"\\]++|\\.)*+)"'
_LINE = re.compile(rf"(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?\s*((?:{_STRING}\s*)+)(?:#.*)?")
_LOCALE_FOLDER = re.compile(r"(?:^|[/\\])([a-z]{2,3}(?:[-_@]\w+)*)[/\\]LC_MESSAGES[/\\][^/\\]+$")
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2})+)|\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "a": "\a", "b": "\b", "f": "\f", "v": "\v", '"': '"', "\\": "\\"}
_ESCAPES = str.maketrans({character: f"\\{letter}" for letter, character in _ESCAPED.items()})


@dataclass
class Field:
    """A keyword's text, on the lines from `start` up to `end`, counted from 0."""

    text: str
    start: int
    end: int


@dataclass
class PoEntry:
    comments: dict[int, str] = field(default_factory=dict)
    fields: dict[str, Field] = field(default_factory=dict)

    def text(self, keyword: str) -> str:
        return self.fields[keyword].text if keyword in self.fields else ""

    @property
    def forms(self) -> list[Field]:
        return [value for keyword, value in self.fields.items() if keyword.startswith("msgstr")]

    @property
    def flags(self) -> list[str]:
        return [flag for comment in self.comments.values() for flag in flags_in(comment)]

    @property
    def line(self) -> int:
        return self.fields["msgid"].start + 1

    @property
    def context(self) -> str | None:
        return self.text("msgctxt") or None

    def key_of(self, source: str) -> str:
        """The unit of a pair that has `msgid` or `msgid_plural` as its source."""
        return (f"[{self.text('msgctxt')}] " if "msgctxt" in self.fields else "") + source

    @property
    def is_plural(self) -> bool:
        return "msgid_plural" in self.fields

    @property
    def is_translated(self) -> bool:
        return any(form.text for form in self.forms)


class PoEntries:
    """A catalogue's entries, and what its header says."""

    def __init__(self, entries: list[PoEntry]) -> None:
        self.header = next((e for e in entries if not e.text("msgid") and "msgctxt" not in e.fields), None)
        self.entries = [entry for entry in entries if entry.text("msgid")]

    def setting(self, name: str) -> str:
        """A field of the header, or nothing."""
        text = self.header.text("msgstr") if self.header else ""
        found = re.search(f"^{name}:(.*)", text, re.MULTILINE | re.IGNORECASE)
        return found[1].strip() if found else ""

    @property
    def source(self) -> str | None:
        return self.setting("X-Source-Language") or None

    @property
    def target(self) -> str | None:
        tag = self.setting("Language")
        if tag not in NO_LANGUAGE:
            is_name = len(tag) > 3 and tag.isalpha()
            return (language_named(tag) or tag) if is_name else tag
        # Older catalogues give only a name, and a bare "Chinese" leaves the script open.
        team = re.sub(r"<.*|\(http.*", "", self.setting("X-Poedit-Language") or self.setting("Language-Team"))
        named = language_named(team)
        return None if named == "zh" else named


class Catalogue(PoEntries):
    """A PO or POT file, with its lines."""

    def __init__(self, file: SourceFile) -> None:
        self.decoded = _decode(file)
        self.lines = lines_with_ends(self.decoded.text)
        entries, self.obsolete_lines = _parsed(self.decoded.text, file.name)
        super().__init__(entries)

    @property
    def is_template(self) -> bool:
        return not self.target and not any(entry.is_translated for entry in self.entries)


@lru_cache(maxsize=2)
def _parsed(text: str, name: str) -> tuple[list[PoEntry], list[int]]:
    """The entries, and the lines of obsolete ones. They are cached, as merging reads a catalogue several times."""
    entries, obsolete_lines = [PoEntry()], []
    current = None
    for index, line in enumerate(map(str.strip, lines_with_ends(text))):
        if not line:
            continue
        match = _LINE.fullmatch(line)
        keyword = match and match[1]
        starts_entry = line.startswith("#") or keyword in ("msgctxt", "msgid")
        if starts_entry and "msgid" in entries[-1].fields:
            entries.append(PoEntry())
            current = None
        entry = entries[-1]
        if line.startswith("#~"):
            entry.comments.clear()
            if re.match(r"#~\s*msgid\s", line):
                obsolete_lines.append(index + 1)
        elif line.startswith("#"):
            entry.comments[index] = line
        elif match and keyword and keyword not in entry.fields and (starts_entry or "msgid" in entry.fields):
            current = entry.fields[keyword] = Field(unquote(match[2]), index, index + 1)
        elif match and not keyword and current:
            current.text += unquote(match[2])
            current.end = index + 1
        else:
            raise InputError("not valid PO; check the line's keyword and quotation marks", name, index + 1)
    return [entry for entry in entries if "msgid" in entry.fields], obsolete_lines


def flags_in(comment: str) -> list[str]:
    return comment[2:].replace(",", " ").split() if comment.startswith("#,") else []


def quote(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


def unquote(strings: str) -> str:
    if "\\" not in strings:
        return "".join(strings.split('"')[1::2])
    return "".join(_ESCAPE.sub(_unescape, text) for text in re.findall(_STRING, strings))


def _unescape(match: re.Match[str]) -> str:
    if match[2]:
        return _ESCAPED.get(match[2], match[0])
    codes = (int(code[1:], 16) if code[0] == "x" else int(code, 8) % 256 for code in match[1].split("\\")[1:])
    return bytes(codes).decode("utf-8", "replace")


def _decode(file: SourceFile) -> Decoded:
    """Valid UTF-8 outranks the header's charset, which converters leave behind."""
    declared = re.search(rb"Content-Type:[^\n]*charset=([\w-]+)", file.head)
    encoding = declared and codec_name(declared[1].decode())
    if encoding and not evident_encoding(file.head, file.name, file.options.encoding)[0]:
        try:
            file.data.decode()
        except UnicodeDecodeError:
            return decode(file.data, file.name, encoding)
    return file.decoded


def read_po(file: SourceFile) -> Corpus:
    catalogue = Catalogue(file)
    corpus = read_entries(catalogue, file)
    for line in catalogue.obsolete_lines:
        corpus.skip(file.name, line, "obsolete")
    return corpus


def read_entries(catalogue: PoEntries, file: SourceFile) -> Corpus:
    corpus, backwards = catalogue_languages(catalogue, file)
    plurals = Plurals.parse(catalogue.setting("Plural-Forms"))
    language = _target_of(catalogue, file.name) or assumed_languages(file.options)[1]
    date = timestamp(catalogue.setting("PO-Revision-Date"))
    for entry in catalogue.entries:
        if not any(form.text.strip() for form in entry.forms):
            corpus.skip(file.name, entry.line, UNTRANSLATED)
        elif "fuzzy" in entry.flags:
            corpus.skip(file.name, entry.line, FOR_REVIEW)
        else:
            for msgid, msgstr, plural in _translations(entry, plurals, language):
                source, target, plural = (msgstr, msgid, None) if backwards else (msgid, msgstr, plural)
                corpus.add(
                    source,
                    target,
                    file.name,
                    entry.line,
                    entry.key_of(msgid),
                    context=entry.context,
                    plural=plural,
                    date=date,
                )
    return corpus


def _target_of(catalogue: PoEntries, name: str) -> str | None:
    """The target language, from the header or else the folder, as headers often lack it or its region."""
    in_path = _LOCALE_FOLDER.search(name)
    folder, header = in_path and in_path[1], catalogue.target
    is_fuller = folder and header and re.match(rf"{re.escape(header)}[-_@]", folder)
    return folder if is_fuller or (folder and not header and folder != DEFAULT_SOURCE) else header


def catalogue_languages(catalogue: PoEntries, file: SourceFile) -> tuple[Corpus, bool]:
    """An empty corpus with the catalogue's languages, and whether it is to be read from msgstr to msgid."""
    options, target = file.options, _target_of(catalogue, file.name)
    if not target:
        return Corpus(source=catalogue.source), False
    is_reversed = options.source and same_language(options.source, target)
    source = catalogue.source or (not is_reversed and options.source) or DEFAULT_SOURCE
    if same_locale(source, target):
        raise LanguageMismatch(f"its source and its translations are both {target}; check --source", file.name)
    first, second = choose_languages([source, target], options, file.name)
    if first == source:
        return Corpus(source=catalogue.source, target=target), False
    return Corpus(source=first, target=second), True


def _translations(entry: PoEntry, plurals: Plurals | None, language: str) -> list[tuple[str, str, str | None]]:
    """The source, the translation and the name of each form. The usual forms come first."""
    forms = [form.text for form in entry.forms]
    if not entry.is_plural:
        return [(entry.text("msgid"), forms[0], None)]
    rule = (plurals or Plurals.usual(language)).for_entry(len(forms), language)
    names = form_names(rule, language)
    return [
        (entry.text("msgid" if rule.is_singular(form) else "msgid_plural"), forms[form], names[form])
        for form in dict.fromkeys([rule.form_of[1], rule.form_of[SEVERAL], *range(len(forms))])
        if form < len(forms)
    ]
