"""Filling the empty entries of a PO or POT file. Other lines stay byte for byte."""

import re
from datetime import UTC, datetime

from ...charset import codec_name
from ..filling import FillRequest, Suggestion, confidence_note
from ..language_tags import language_of
from ..source_file import SourceFile
from .format_strings import same_directives
from .po import NO_LANGUAGE, Catalogue, Entry, Plurals, flags_in, quote

_TEMPLATE_VALUES = re.compile("YEAR-MO-DA|FULL NAME|LANGUAGE <|ENCODING")

# New text for some lines, by index. Several lines may stand for one, or none.
Edits = dict[int, str]


def fill_po(file: SourceFile, request: FillRequest) -> bytes:
    catalogue = Catalogue(file)
    other_source, other_target = request.check_languages(catalogue.source, catalogue.target)
    plurals, settings = _plurals(catalogue, request.target, other_target)
    if other_source:
        settings["X-Source-Language"] = request.source.replace("-", "_")
    if other_target or catalogue.setting("Language") in NO_LANGUAGE:
        settings["Language"] = request.target.replace("-", "_")

    wanted = [(entry, _empty_forms(entry, plurals)) for entry in catalogue.entries]
    suggestions = request.suggest(text for _, sources in wanted for text in sources.values())
    edits: Edits = {}
    for entry, sources in wanted:
        line = entry.fields["msgid"].start + 1
        if not sources:
            request.result.left += 1
        elif any(text not in suggestions for text in sources.values()):
            request.withhold(line)
        elif not all(same_directives(entry.flags, text, suggestions[text].text) for text in sources.values()):
            request.withhold(line, "the translation does not keep its placeholders")
        else:
            request.result.filled += 1
            edits |= _fill_entry(catalogue, entry, {form: suggestions[text] for form, text in sources.items()}, plurals)
    if not edits and not other_source and not other_target and not _is_template(catalogue):
        return file.data
    return _write(catalogue, edits, settings)


def _is_template(catalogue: Catalogue) -> bool:
    return not catalogue.target and not any(form.text for entry in catalogue.entries for form in entry.forms)


def _plurals(catalogue: Catalogue, target: str, retagged: bool) -> tuple[Plurals, dict[str, str]]:
    """The catalogue's rule, else the language's with the header field that states it."""
    from translate.lang.data import languages

    own = Plurals.parse(catalogue.setting("Plural-Forms"))
    in_use = [len(e.forms) for e in catalogue.entries if "msgid_plural" in e.fields and any(f.text for f in e.forms)]
    if own and (in_use or not (retagged or _is_template(catalogue))):
        return own, {}
    code = language_of(target).partition("-")[0]
    _, count, formula = languages.get("zh_CN" if code == "zh" else code, ("", 2, "n != 1"))
    if in_use and in_use[0] != count:
        count, formula = in_use[0], "0" if in_use[0] == 1 else "n != 1"
    return Plurals.from_formula(count, formula), {"Plural-Forms": f"nplurals={count}; plural={formula};"}


def _empty_forms(entry: Entry, plurals: Plurals) -> dict[int, str]:
    """The source text for each form that has no translation."""
    existing = [form.text for form in entry.forms]
    singular, plural = entry.text("msgid"), entry.text("msgid_plural")
    if not singular.strip():
        return {}
    if "msgid_plural" not in entry.fields:
        return {} if any(existing) else {0: singular}
    if any(existing) and (all(existing) or len(existing) != plurals.count):
        return {}
    one = plurals.form_of[1]
    # Where the form for 1 also serves 21, it must show the number.
    shows_number = same_directives([*entry.flags, "c-format", "python-brace-format"], singular, plural)
    has_singular = one not in plurals.form_of[2:] or (shows_number and len(set(plurals.form_of)) > 1)
    return {
        form: singular if form == one and has_singular else plural
        for form in range(plurals.count)
        if not any(existing[form : form + 1])
    }


def _field_lines(keyword: str, text: str) -> str:
    lines = re.findall(r"[^\n]*\n|[^\n]+", text)
    if len(lines) > 1:
        return f'{keyword} ""\n' + "".join(f"{quote(line)}\n" for line in lines)
    return f"{keyword} {quote(text)}\n"


def _line(catalogue: Catalogue, index: int) -> str:
    return catalogue.lines[index].rstrip("\r\n") + "\n"


def _replace_forms(catalogue: Catalogue, entry: Entry, lines: str) -> Edits:
    edits = {index: "" for form in entry.forms for index in range(form.start, form.end)}
    last = max(field.end for field in entry.fields.values()) - 1
    edits[last] = edits.get(last, _line(catalogue, last)) + lines
    return edits


def _fill_entry(catalogue: Catalogue, entry: Entry, forms: dict[int, Suggestion], plurals: Plurals) -> Edits:
    is_plural = "msgid_plural" in entry.fields
    written = ""
    for form in range(plurals.count if is_plural else 1):
        if form in forms:
            written += _field_lines(f"msgstr[{form}]" if is_plural else "msgstr", forms[form].text)
        else:
            kept = entry.forms[form]
            written += "".join(_line(catalogue, index) for index in range(kept.start, kept.end))
    edits = _replace_forms(catalogue, entry, written)

    def insert(text: str, before: tuple[str, ...]) -> None:
        """Gettext's order is the translator's comments, `#.`, `#:`, `#,`, then `#|`."""
        first = min(field.start for field in entry.fields.values())
        index = next((i for i, comment in entry.comments.items() if comment.startswith(before)), first)
        edits[index] = text + edits.get(index, _line(catalogue, index))

    edits |= {index: "" for index, comment in entry.comments.items() if comment.startswith("# Calque: ")}
    # Of several lines of flags, msgfmt may heed only the last.
    flag_line = max((index for index, comment in entry.comments.items() if comment.startswith("#,")), default=None)
    if flag_line is None:
        insert("#, fuzzy\n", before=("#|",))
    elif "fuzzy" not in flags_in(entry.comments[flag_line]):
        edits[flag_line] = f"#, fuzzy{entry.comments[flag_line][1:].rstrip(',')}\n"
    note = confidence_note(min(suggestion.confidence for suggestion in forms.values()))
    insert(f"# {note}\n", before=("#.", "#:", "#,", "#|"))
    return edits


def _write(catalogue: Catalogue, edits: Edits, settings: dict[str, str]) -> bytes:
    """In the catalogue's charset if that is true and large enough, else UTF-8. Gettext takes no BOM."""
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
    if _is_template(catalogue) or not catalogue.header:
        settings = _template_settings(catalogue) | settings
    new_header = ""
    if not catalogue.header:
        new_header = 'msgid ""\n' + _field_lines("msgstr", _with_settings("", settings)) + "\n"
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


def _header_edits(catalogue: Catalogue, header: Entry, settings: dict[str, str]) -> Edits:
    text = _field_lines("msgstr", _with_settings(header.text("msgstr"), settings))
    edits = _replace_forms(catalogue, header, text)
    if _is_template(catalogue):
        edits |= {index: "" for index, comment in header.comments.items() if comment == "#, fuzzy"}
    return edits
