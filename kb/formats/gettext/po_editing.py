"""Replacing some lines of a catalogue, and giving its header what gettext needs."""

import re
from datetime import UTC, datetime

from ...charset import codec_name
from .po import Catalogue, PoEntry, quote

_TEMPLATE_VALUES = re.compile("YEAR-MO-DA|FULL NAME|LANGUAGE <|ENCODING")

# New text for some lines, by index. Several lines may stand for one, or none.
Edits = dict[int, str]


def locale_name(tag: str) -> str:
    return tag.replace("-", "_")


def field_lines(keyword: str, text: str) -> str:
    lines = re.findall(r"[^\n]*\n|[^\n]+", text)
    if len(lines) > 1:
        return f'{keyword} ""\n' + "".join(f"{quote(line)}\n" for line in lines)
    return f"{keyword} {quote(text)}\n"


def line_at(catalogue: Catalogue, index: int) -> str:
    return catalogue.lines[index].rstrip("\r\n") + "\n"


def replace_forms(catalogue: Catalogue, entry: PoEntry, lines: str) -> Edits:
    edits = {index: "" for form in entry.forms for index in range(form.start, form.end)}
    last = max(field.end for field in entry.fields.values()) - 1
    edits[last] = edits.get(last, line_at(catalogue, last)) + lines
    return edits


def write_catalogue(catalogue: Catalogue, edits: Edits, settings: dict[str, str]) -> bytes:
    """The edited file, without a BOM: in its declared charset if that is right and suffices, else in UTF-8."""
    charset = catalogue.setting("Content-Type").partition("charset=")[2].strip()
    if codec_name(charset) == catalogue.decoded.encoding:
        try:
            return _apply(catalogue, edits, settings).encode(charset)
        except UnicodeEncodeError:
            pass
    return _apply(catalogue, edits, settings | {"Content-Type": "text/plain; charset=UTF-8"}).encode()


def _apply(catalogue: Catalogue, edits: Edits, settings: dict[str, str]) -> str:
    first = catalogue.lines[0] if catalogue.lines else ""
    end = first[len(first.rstrip("\r\n")) :] or "\n"
    if catalogue.is_template or not catalogue.header:
        settings = _template_settings(catalogue) | settings
    new_header = ""
    if not catalogue.header:
        new_header = 'msgid ""\n' + field_lines("msgstr", _with_settings("", settings)) + "\n"
    elif settings:
        edits = edits | _header_edits(catalogue, catalogue.header, settings)
    lines = (edits[i].replace("\n", end) if i in edits else line for i, line in enumerate(catalogue.lines))
    return new_header.replace("\n", end) + "".join(lines)


def _template_settings(catalogue: Catalogue) -> dict[str, str]:
    values = {
        "Project-Id-Version": "unknown",
        "PO-Revision-Date": datetime.now(UTC).strftime("%Y-%m-%d %H:%M%z"),
        "Last-Translator": "Calque",
        "Language-Team": "none",
        "MIME-Version": "1.0",
        "Content-Transfer-Encoding": "8bit",
    }
    return {
        name: value
        for name, value in values.items()
        if not catalogue.setting(name) or _TEMPLATE_VALUES.match(catalogue.setting(name))
    }


def _with_settings(header: str, settings: dict[str, str]) -> str:
    lines = [line for line in header.split("\n") if line]
    for name, value in settings.items():
        index = next((i for i, line in enumerate(lines) if line.lower().startswith(f"{name.lower()}:")), len(lines))
        lines[index : index + 1] = [f"{name}: {value}"]
    return "".join(f"{line}\n" for line in lines)


def _header_edits(catalogue: Catalogue, header: PoEntry, settings: dict[str, str]) -> Edits:
    text = field_lines("msgstr", _with_settings(header.text("msgstr"), settings))
    edits = replace_forms(catalogue, header, text)
    if catalogue.is_template:
        edits |= {index: "" for index, comment in header.comments.items() if comment == "#, fuzzy"}
    return edits
