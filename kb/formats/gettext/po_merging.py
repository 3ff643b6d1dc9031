"""Giving a catalogue the new entries of its template, as msgmerge does, while every other line stays."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from ...errors import InputError
from ...plurals import Plurals
from ..neighbours import after_neighbours
from ..records import ReadOptions
from ..source_file import SourceFile
from ..units import Leftover, Leftovers
from .po import Catalogue, PoEntry
from .po_editing import Edits, field_lines, line_at, write_catalogue

_SOURCE_FIELDS = ("msgctxt", "msgid", "msgid_plural")
_SAME_WORDS, _SAME_LETTERS = 0.6, 0.85
"""A new source that shares this much with one that has gone is taken for a rewording of it."""

_Key = tuple[str | None, str]


def merge(template: SourceFile, own: SourceFile) -> bytes:
    """A reworded entry starts with the translation of the one that it replaces, fuzzy and with `#| msgid`."""
    given, catalogue = _template(template.data, template.name, template.options.encoding), Catalogue(own)
    wanted, present = ({_key(entry): entry for entry in each.entries} for each in (given, catalogue))
    rule = Plurals.parse(catalogue.setting("Plural-Forms"))
    edits: Edits = {}
    for key in wanted.keys() & present.keys():
        if wanted[key].text("msgid_plural") != present[key].text("msgid_plural"):
            edits |= dict.fromkeys(_lines(present[key]), "")
            edits[_lines(present[key])[0]] = _written(given, wanted[key], present[key], is_reworded=True)
    new = {key: entry for key, entry in wanted.items() if key not in present}
    if not new:
        return write_catalogue(catalogue, edits, {}) if edits else own.data
    gone = [entry for key, entry in present.items() if key not in wanted and _is_finished(entry)]
    obsolete = dict(_obsolete(catalogue))
    for neighbour, run in after_neighbours(wanted, present, new).items():
        added = ""
        for key in run:
            lines, old = obsolete.get(key, (range(0), None))
            edits |= dict.fromkeys(lines, "")
            is_same = old and old.text("msgid_plural") == new[key].text("msgid_plural") and _is_finished(old)
            added += "\n" + _written(given, new[key], old or _reworded(new[key], gone), not is_same, rule)
        before = present[neighbour] if neighbour else catalogue.header
        if before:
            last = _lines(before)[-1]
            edits[last] = edits.get(last, line_at(catalogue, last)) + added
        else:
            edits[0] = f"{added[1:]}\n{edits.get(0, line_at(catalogue, 0))}"
    return write_catalogue(catalogue, edits, {})


def leftovers(template: SourceFile, own: SourceFile) -> Leftovers:
    """The entries that the template lacks."""
    catalogue = Catalogue(own)
    wanted = set(map(_key, _template(template.data, template.name, template.options.encoding).entries))
    unused = {entry.key_of(entry.text("msgid")): entry for entry in catalogue.entries if _key(entry) not in wanted}

    def without(chosen: Collection[Leftover]) -> bytes:
        spans = [_lines(unused[each.name]) for each in chosen]
        gaps = [span[0] - 1 for span in spans if span[0] and not catalogue.lines[span[0] - 1].strip()]
        return write_catalogue(catalogue, dict.fromkeys([*gaps, *(at for span in spans for at in span)], ""), {})

    return Leftovers([Leftover(name, entry.line) for name, entry in unused.items()], without)


def as_template(file: SourceFile) -> bytes:
    """A catalogue without its translations and its language, from which another language's can be made."""
    catalogue = Catalogue(file)
    return "\n".join(_written(catalogue, entry, None, False) for entry in catalogue.entries).encode()


@lru_cache(maxsize=64)
def _template(data: bytes, name: str, encoding: str | None) -> Catalogue:
    """A template is parsed once for all the languages."""
    return Catalogue(SourceFile(name, ReadOptions(encoding=encoding), data))


def _key(entry: PoEntry) -> _Key:
    return entry.text("msgctxt") if "msgctxt" in entry.fields else None, entry.text("msgid")


def _is_finished(entry: PoEntry) -> bool:
    return entry.is_translated and "fuzzy" not in entry.flags


def _lines(entry: PoEntry) -> range:
    fields = entry.fields.values()
    return range(min([*entry.comments, *(each.start for each in fields)]), max(each.end for each in fields))


def _written(
    template: Catalogue, entry: PoEntry, old: PoEntry | None, is_reworded: bool, rule: Plurals | None = None
) -> str:
    """A template's entry, with the translation and the translator's comments of an older one."""
    forms = [form.text for form in old.forms] if old and old.is_translated else []
    is_fuzzy = bool(forms) and is_reworded
    flags = ["fuzzy"] * is_fuzzy + [flag for flag in entry.flags if flag != "fuzzy"]
    lines = [each for each in old.comments.values() if not each.startswith(("#.", "#:", "#,", "#|"))] if old else []
    lines += [each for each in entry.comments.values() if each.startswith(("#.", "#:"))]
    lines += [f"#, {', '.join(flags)}".replace("range:, ", "range: ")] if flags else []
    if old and is_fuzzy:
        previous = "".join(field_lines(name, old.text(name)) for name in _SOURCE_FIELDS if name in old.fields)
        lines += [f"#| {line}" for line in previous.split("\n")[:-1]]
    spans = (range(each.start, each.end) for name, each in entry.fields.items() if name in _SOURCE_FIELDS)
    text = "".join(f"{line}\n" for line in lines) + "".join(line_at(template, at) for span in spans for at in span)
    if not entry.is_plural:
        return text + field_lines("msgstr", forms[0] if forms else "")
    forms = forms or [""] * (rule.count if rule else 2)
    return text + "".join(field_lines(f"msgstr[{at}]", form) for at, form in enumerate(forms))


def _reworded(entry: PoEntry, gone: Sequence[PoEntry]) -> PoEntry | None:
    if not gone:
        return None
    from rapidfuzz.distance import Indel

    def likeness(old: PoEntry) -> float:
        texts = old.text("msgid"), entry.text("msgid")
        if old.context != entry.context or old.is_plural != entry.is_plural:
            return 0
        words = Indel.normalized_similarity(*(re.findall(r"\w+", text.casefold()) for text in texts))
        return max(words / _SAME_WORDS, Indel.normalized_similarity(*texts) / _SAME_LETTERS)

    closest = max(gone, key=likeness)
    return closest if likeness(closest) >= 1 else None


def _obsolete(catalogue: Catalogue) -> Iterator[tuple[_Key, tuple[range, PoEntry]]]:
    """The entries behind `#~`. One that comes back must leave there, or msgfmt finds it twice."""
    if not catalogue.obsolete_lines:
        return
    lines = [re.sub(r"#~(?=\|)", "#", line).removeprefix("#~") if line[:1] == "#" else "\n" for line in catalogue.lines]
    live = {at for entry in (catalogue.header, *catalogue.entries) if entry for at in _lines(entry)}
    text = "".join("\n" if at in live else line.rstrip("\r\n") + "\n" for at, line in enumerate(lines))
    try:
        entries = Catalogue(SourceFile("obsolete.po", ReadOptions(), text.encode())).entries
    except InputError:
        return
    yield from ((_key(entry), (_lines(entry), entry)) for entry in entries)
