"""The units of a PO or POT file. The lines of entries that do not change stay byte for byte."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...message import Message
from ...message.apostrophes import MESSAGE_FORMAT
from ...message.comparison import placeholder_fault
from ...plurals import Plurals, form_names
from ..source_file import SourceFile
from ..units import (
    DRAFT,
    EMPTY,
    NOTE_START,
    REVIEWED,
    Change,
    Document,
    Opening,
    Suggestion,
    Unit,
    confidence_note,
    noted_confidence,
)
from .flags import syntax_of
from .po import NO_LANGUAGE, Catalogue, PoEntry, flags_in, quote, unquote
from .po_editing import Edits, field_lines, line_at, locale_name, replace_forms, write_catalogue

_MAX_LENGTH = re.compile(r"max-length:(\d{1,9})(?::1)?")  # Weblate's flag; a second number counts lines
_PREVIOUS = re.compile(r'#\|\s*msgid\s((?:\s*(?:#\|)?\s*".*")+)')
_COMMENT_SIGN = re.compile(r"#[.:]?\s*")
_OLD_WORDING = f"# {NOTE_START}it was translated as "


class PoDocument(Document):
    def __init__(self, file: SourceFile, opening: Opening) -> None:
        super().__init__(file, opening)
        self._data = file.data
        self._catalogue = catalogue = Catalogue(file)
        other_source, other_target = self.check_languages(catalogue.source, catalogue.target)
        self._must_be_written = other_source or other_target or catalogue.is_template
        self._plurals, self._settings = _plurals(catalogue, opening.target, other_target)
        if other_source:
            self._settings["X-Source-Language"] = locale_name(opening.source)
        if other_target or catalogue.setting("Language") in NO_LANGUAGE:
            self._settings["Language"] = locale_name(opening.target)
        self._places: dict[str, tuple[PoEntry, int]] = {}
        for entry in catalogue.entries:
            self.units += self._units(entry) if entry.text("msgid").strip() else ()

    def assemble(self, unit: Unit, answers: Sequence[Suggestion | None]) -> Suggestion | None:
        """A catalogue's texts keep Java's doubled apostrophes, as translators see them."""
        answer = super().assemble(unit, answers)
        if answer and "java" in unit.syntax and not answer.is_own and "'{" not in unit.source:
            return replace(answer, text=MESSAGE_FORMAT.apply(answer.text))
        return answer

    def missing_forms(self, units: Sequence[Unit]) -> list[str]:
        entry = self._places[units[0].id][0]
        names = form_names(self._plurals, self.opening.target) if entry.is_plural else []
        lacking = [at for at in range(len(names)) if at >= len(entry.forms) or not entry.forms[at].text]
        return [names[at] for at in lacking if at in self._plurals.form_of]

    def write(self, changes: Mapping[str, Change]) -> bytes:
        if not changes and not self._must_be_written:
            return self._data
        by_entry: dict[int, tuple[PoEntry, dict[int, Change]]] = {}
        for unit_id, change in changes.items():
            entry, form = self._places[unit_id]
            by_entry.setdefault(id(entry), (entry, {}))[1][form] = change
        edits: Edits = {}
        for entry, forms in by_entry.values():
            edits |= self._entry_edits(entry, forms)
        return write_catalogue(self._catalogue, edits, self._settings)

    def _rule(self, entry: PoEntry) -> tuple[Plurals, int]:
        """An entry's rule and its number of forms. A translated one keeps those it has, whatever the header says."""
        if not entry.is_plural or not entry.is_translated:
            return self._plurals, self._plurals.count if entry.is_plural else 1
        return self._plurals.for_entry(len(entry.forms), self.opening.target), len(entry.forms)

    def _units(self, entry: PoEntry) -> Iterator[Unit]:
        singular, plural, flags = entry.text("msgid"), entry.text("msgid_plural"), entry.flags
        (rule, count), comments = self._rule(entry), list(entry.comments.values())
        names = form_names(rule, self.opening.target)[:count] if entry.is_plural else [None]
        key, remarks = entry.key_of(singular), "\n".join(comments)
        previous, notes = _PREVIOUS.search(remarks), comments if NOTE_START in remarks else []
        confidence, wordings = noted_confidence(notes), [each for each in notes if each.startswith(_OLD_WORDING)]
        syntax = syntax_of(flags)
        for form, name in enumerate(names):
            target = entry.forms[form].text if form < len(entry.forms) else ""
            is_singular = not name or rule.is_singular(form)
            # Where the form for 1 also serves 21, it must show the number.
            needs_number = name and is_singular and form in rule.form_of[2:]
            lacks_number = needs_number and placeholder_fault(Message(plural, syntax=syntax), singular, by_person=True)
            source = singular if is_singular else plural
            unit_id = f"{key} [{form}]" if name else key
            while unit_id in self._places:
                unit_id += "+"
            self._places[unit_id] = entry, form
            yield Unit(
                unit_id,
                source,
                target,
                EMPTY if not target else DRAFT if "fuzzy" in flags else REVIEWED,
                entry.line,
                key=key,
                stored_as=entry.key_of(source),
                context=entry.context,
                plural=name,
                max_length=next((int(found[1]) for found in map(_MAX_LENGTH.fullmatch, flags) if found), None),
                comments=tuple(filter(None, map(_comment_text, comments))),
                previous_source=unquote(previous[1]) if previous else None,
                numbered_source=plural if lacks_number else None,
                confidence=confidence,
                name=key,
                syntax=syntax,
                other_form=plural if name else None,
                may_omit_number=bool(name and (lacks_number or not rule.serves_many(form))),
                is_stale=bool(previous and target) and "fuzzy" in flags and confidence is None,
                previous_target=unquote(wordings[form]) if form < len(wordings) else None,
            )

    def _entry_edits(self, entry: PoEntry, forms: dict[int, Change]) -> Edits:
        catalogue, old = self._catalogue, entry.forms
        written, is_draft = "", False
        for form in range(self._rule(entry)[1]):
            before = old[form].text if form < len(old) else ""
            text = forms[form].text if form in forms else before
            if text and text == before:
                written += "".join(line_at(catalogue, index) for index in range(old[form].start, old[form].end))
            else:
                written += field_lines(f"msgstr[{form}]" if entry.is_plural else "msgstr", text)
            # The flag is the whole entry's, so it stays until every form is reviewed.
            is_draft |= forms[form].state == DRAFT if form in forms else not text or "fuzzy" in entry.flags
        edits = replace_forms(catalogue, entry, written)
        for index, comment in entry.comments.items():
            # Until a person has settled it, what the entry was stays in view.
            is_history = comment.startswith((_OLD_WORDING, "#|"))
            if comment.startswith((f"# {NOTE_START}", "#|")) and not (is_draft and is_history):
                edits[index] = ""
        if is_draft:
            notes = [f"# {note}"] if (note := confidence_note(forms.values())) else []
            is_replaced = any(form >= len(old) or change.text != old[form].text for form, change in forms.items())
            if is_replaced and entry.is_translated and noted_confidence(entry.comments.values()) is None:
                notes += [_OLD_WORDING + quote(form.text) for form in old]
            self._mark_fuzzy(entry, edits, "".join(f"{each}\n" for each in notes))
        else:
            for index, comment in entry.comments.items():
                if "fuzzy" in flags_in(comment):
                    others = [flag.strip() for flag in comment[2:].split(",") if flag.strip() not in ("", "fuzzy")]
                    edits[index] = f"#, {', '.join(others)}\n" if others else ""
        return edits

    def _mark_fuzzy(self, entry: PoEntry, edits: Edits, notes: str) -> None:
        def insert(text: str, before: tuple[str, ...]) -> None:
            """Gettext's order is the translator's comments, `#.`, `#:`, `#,`, then `#|`."""
            first = min(field.start for field in entry.fields.values())
            index = next((i for i, comment in entry.comments.items() if comment.startswith(before)), first)
            edits[index] = text + edits.get(index, line_at(self._catalogue, index))

        # Of several lines of flags, msgfmt may heed only the last.
        flag_line = max((index for index, comment in entry.comments.items() if comment.startswith("#,")), default=None)
        if flag_line is None:
            insert("#, fuzzy\n", before=("#|",))
        elif "fuzzy" not in flags_in(entry.comments[flag_line]):
            edits[flag_line] = f"#, fuzzy{entry.comments[flag_line][1:].rstrip(',')}\n"
        if notes:
            insert(notes, before=(_OLD_WORDING, "#.", "#:", "#,", "#|"))


def _plurals(catalogue: Catalogue, target: str, retagged: bool) -> tuple[Plurals, dict[str, str]]:
    """The catalogue's rule, else the language's with the header field that states it."""
    own = Plurals.parse(catalogue.setting("Plural-Forms"))
    in_use = next((len(entry.forms) for entry in catalogue.entries if entry.is_plural and entry.is_translated), None)
    if own and (in_use or not (retagged or catalogue.is_template)):
        return own, {}
    usual = Plurals.usual(target, in_use)
    return usual, {"Plural-Forms": str(usual)}


def _comment_text(comment: str) -> str:
    """What a developer or a translator wrote, or a reference to the code."""
    return "" if comment.startswith(("#,", "#|", f"# {NOTE_START}")) else _COMMENT_SIGN.sub("", comment, count=1)
