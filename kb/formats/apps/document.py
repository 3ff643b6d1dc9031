"""An application's file and its translation as one document, to fill in or to review."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ...errors import InputError
from ...language_codes import same_language
from ...message import Message
from ...message.choices import BadMessage
from ...message.model import padded
from ...message.recognition import choice_syntax
from ...message.source_forms import source_form
from ...plurals import CATEGORIES, SEVERAL, categories, category, serves_many
from ..language_tags import LanguageMismatch
from ..records import tidy
from ..source_file import SourceFile
from ..units import (
    DRAFT,
    EMPTY,
    LOCKED,
    NOTE_START,
    REVIEWED,
    Change,
    Document,
    Leftover,
    Leftovers,
    Opening,
    Suggestion,
    Unit,
    confidence_note,
    noted_confidence,
)
from .opening import parse, resource_class
from .pairing import string_pairs
from .plural_checks import lacking_forms, lacking_in_choices
from .removal import in_the_way, unused_entries, without
from .resource import EntryChange, KeyedEntry, Label, Resource, unescaped, unit_name
from .settings import access_key, is_date_format, is_identifier, is_language_field, is_setting, labelled_by
from .sides import beside, find_sides
from .xml_resource import XmlResource

# The confidence of a translation that was made for another plural form.
_OTHER_FORM = 0.5


class KeyedDocument(Document):
    """It opens from the source or the translation. An existing output is the translation, and is only added to."""

    reads_output = True

    def __init__(self, file: SourceFile, opening: Opening) -> None:
        super().__init__(file, opening._replace(makes_folder=True))
        self._kind = resource_class(file)
        self.marks_drafts, self.has_states = self._kind.marks_drafts, self._kind.is_bilingual
        original, translation, self.home, named_source, named_target = find_sides(file, opening)
        self.name = original.name
        self._locale = named_target if named_target and same_language(named_target, opening.target) else opening.target
        self._source = parse(original, self._kind, opening.source, is_source=True)
        self.check_languages(self._source.declared or named_source, None)
        self._own = self._open_translation(translation, named_target, is_original=translation is original)
        self._decoded = self._kind.decode(translation if translation and self._own else original)
        self.notices += [notice for each in {original, translation or file} - {file} for notice in each.notices]
        self.notices += [notice for notice in self._source.notices if notice not in self.notices]
        self._places: dict[str, tuple[KeyedEntry, Label]] = {}
        # Forms that CLDR does not give the target, but that its translator wrote in this very entry.
        self._recalled: dict[KeyedEntry, dict[Label, str]] = {}
        self._by_entry: dict[KeyedEntry, list[Unit]] = {}
        self._misfits: list[KeyedEntry] = []
        for number, entry in enumerate(self._source.current_entries()):
            self._by_entry[entry] = list(self._units(entry, number))
            self.units += self._by_entry[entry]
        self.find_leftovers = self._leftovers
        for entry in self._misfits:
            problem = f"{self.home} has {entry.key} in a shape that no longer fits its source"
            self.notify(f"{problem}; remove it there to have it drafted")

    @property
    def is_kept_elsewhere(self) -> bool:
        return {unit.state for unit in self.units} == {LOCKED}

    def write(self, changes: Mapping[str, Change]) -> bytes:
        edits = {entry: edit for entry in self._by_entry if (edit := self._entry_change(entry, changes))}
        if edits:
            # An empty text needs no translator, but the application may need its key.
            blank = (entry for entry, units in self._by_entry.items() if not units and not self._found(entry))
            edits |= {entry: EntryChange(entry.texts, None) for entry in blank if len(entry.parts) == len(entry.texts)}
        text = self._own.update(self._source, edits) if self._own else self._source.create(edits, self._locale)
        return self._encoded(text)

    def _encoded(self, text: str) -> bytes:
        try:
            errors = "xmlcharrefreplace" if isinstance(self._source, XmlResource) else "strict"
            return self._decoded.encode(text, errors)
        except UnicodeEncodeError:
            if self._own:
                problem = f"its encoding, {self._decoded.encoding}, cannot hold the translations"
                raise InputError(f"{problem}; save it as UTF-8", self._own.name) from None
            return text.encode()

    def messages(self, unit: Unit) -> list[Message]:
        """The string; then a plural's other forms, or the label that an access key is taken from."""
        whole = unit.message(str(self.home))
        if unit.plural:
            entry, spare = self._places[unit.id][0], self._spare_forms(unit).items()
            others = (whole._replace(text=tidy(text), plural=at.form, unit=unit_name(entry, at)) for at, text in spare)
            return [whole, *others, whole._replace(plural=category(self._locale, SEVERAL))]
        label = self._label_of(unit)
        return [whole, label.message(str(self.home))] if label and label.state != REVIEWED else [whole]

    def assemble(self, unit: Unit, answers: Sequence[Suggestion | None]) -> Suggestion | None:
        entry, whole, usual = self._places[unit.id][0], answers[0], answers[-1]
        for (spare, source), answer in zip(self._spare_forms(unit).items(), answers[1:], strict=False):
            if answer and answer.is_own and not self.fault(self._as_form(unit, spare, source), answer.text, True):
                self._recalled.setdefault(entry, {})[spare] = answer.verbatim or padded(answer.text, source)
        if whole and whole.is_own:
            return whole
        if not self._is_text(unit):
            return self._value(unit, whole, usual)
        if whole and whole.remembered and not (unit.plural and self.fault(unit, whole.text, remembered=True)):
            return whole
        if unit.plural and usual and usual.remembered and (not whole or self.fault(unit, whole.text)):
            # A form that translators leave out, such as Russian's for fractions, must not cost them the others.
            return Suggestion(usual.text, min(usual.confidence, _OTHER_FORM), remembered=True)
        return whole and replace(whole, remembered=False)

    def fault(self, unit: Unit, text: str, remembered: bool = False) -> str | None:
        if not self._source.can_hold(text, *self._places[unit.id]):
            return "the translation's markup is not valid in this format"
        return None if is_date_format(unit.source) else super().fault(unit, text, remembered)

    def broken(self, unit: Unit) -> str | None:
        entry, label = self._places[unit.id]
        written = own.texts.get(label, "") if entry.apostrophes and (own := self._found(entry)) else ""
        if entry.apostrophes and "'" in written and (hidden := entry.apostrophes.hidden(written)):
            return f"an apostrophe of the translation hides {hidden}; double it"
        return super().broken(unit)

    def _is_text(self, unit: Unit) -> bool:
        entry, label = self._places[unit.id]
        return not (
            label.part in entry.literal_parts
            or is_language_field(unit.context or "", unit.source, self.opening.source)
            or is_identifier(entry.key, list(entry.texts.values()))
            or is_setting(entry.key, list(entry.texts.values()))
            or self._label_of(unit)
        )

    def _value(self, unit: Unit, whole: Suggestion | None, of_label: Suggestion | None) -> Suggestion | None:
        """The draft of a string that a program reads."""
        entry, label = self._places[unit.id]
        if labelled := self._label_of(unit):
            text = labelled.target if labelled.state == REVIEWED else of_label.text if of_label else ""
            return Suggestion(access_key(text, unit.source) or unit.source, _OTHER_FORM)
        if label.part in entry.literal_parts or is_identifier(entry.key, list(entry.texts.values())):
            return Suggestion(unit.source, 1.0)
        if is_language_field(unit.context or "", unit.source, self.opening.source):
            return Suggestion(self._locale.replace("-", "_") if "_" in unit.source else self._locale, 1.0)
        if whole and whole.remembered and is_date_format(unit.source):
            return whole
        self.notify(f"{entry.key} is a setting and no text, so it is left for a person to give")
        return None

    def _label_of(self, unit: Unit) -> Unit | None:
        names = labelled_by(unit.context or "", unit.source)
        return next((self._by_context[name] for name in names if name in self._by_context), None) if names else None

    @cached_property
    def _by_context(self) -> dict[str | None, Unit]:
        return {unit.context: unit for units in self._by_entry.values() for unit in units}

    @staticmethod
    def _as_form(unit: Unit, label: Label, source: str) -> Unit:
        return replace(unit, source=source, plural=label.form, may_omit_number=True)

    def remark(self, unit: Unit) -> str | None:
        return None if self.can_mark(unit) else "drafted"

    def place_of(self, unit: Unit) -> str:
        return unit.stored_as or "" if self._kind.has_keys else ""

    def can_mark(self, unit: Unit) -> bool:
        return self.marks_drafts and self._can_mark(self._places[unit.id][0])

    def missing_forms(self, units: Sequence[Unit]) -> list[str]:
        entry, found = self._places[units[0].id][0], []
        for part in entry.parts:
            own = {unit.plural or "": unit.target for unit in units if self._places[unit.id][1].part == part}
            needed = self._source.plural_forms(entry, self._locale)
            found += lacking_forms(entry.forms(part), own, self._locale, entry.is_ordinal, needed)
        for unit in units:
            if "{" in unit.source and (syntax := choice_syntax(Message(unit.source, syntax=unit.syntax))):
                with suppress(BadMessage):
                    patterns = syntax.parse(unit.source), syntax.parse(unit.target, self._locale)
                    found += lacking_in_choices(*patterns, self._locale)
        return list(dict.fromkeys(found))

    def pairs(self, unit: Unit) -> Iterator[tuple[str, str, str | None]]:
        entry, label = self._places[unit.id]
        found = string_pairs(entry, unit.target, label, self._source, self._locale)
        return ((text, translation, form or None) for (text, form), translation in found)

    def withdraw(self, units: Sequence[Unit]) -> bytes | None:
        own, entries = self._own, {self._places[unit.id][0] for unit in units}
        if not own or self._kind.is_bilingual or not self._kind.has_keys:
            return None
        return self._encoded(without(own, {each for entry in entries for each in in_the_way(entry, own)}))

    def _leftovers(self) -> Leftovers:
        own, found = self._own, {}
        if own and self._kind.has_keys and own.text != self._source.text:
            blocking: dict[tuple[str, int], tuple[KeyedEntry, list[str]]] = {}
            for entry in self._misfits:
                for each in in_the_way(entry, own):
                    blocking.setdefault((each.key, each.start), (each, []))[1].append(entry.key)
            unused = [each for each in unused_entries(self._source, own) if (each.key, each.start) not in blocking]
            unused = [each for each in unused if not any(other.find(each) for other in self._sources_beside)]
            for each, blocked in (*blocking.values(), *((each, []) for each in unused)):
                written = unescaped(each.texts, self._source.apostrophes(each))
                texts = tuple((unit_name(each, label), text) for label, text in written.items())
                found[Leftover(each.name or each.key, own.line(each.start), texts, tuple(blocked))] = each

        def less(chosen: Collection[Leftover]) -> bytes:
            return self._encoded(without(own, [found[each] for each in chosen])) if own else self.write({})

        return Leftovers(list(found), less)

    @cached_property
    def _sources_beside(self) -> list[Resource]:
        return beside(Path(self.name), self._kind, self.opening.source)

    @cached_property
    def _translations_beside(self) -> list[Resource]:
        return beside(self.home, self._kind, self._locale)

    def _open_translation(self, file: SourceFile | None, named: str | None, is_original: bool) -> Resource | None:
        is_blank = not file or not self._kind.decode(file).text.strip()
        own = parse(file, self._kind, self._locale, is_source=False) if file and not is_blank else None
        declared = own.declared if own else None
        is_other = is_original and declared and not same_language(declared, self._locale)
        # A catalogue for the source's own language, or one that is retagged, is only a list of the texts.
        if is_other and (self.opening.retag or same_language(declared or "", self.opening.source)):
            own = declared = None
        try:
            self.check_languages(None, declared or named)
        except LanguageMismatch as error:
            error.file = file.name if file and declared else str(self.home)
            raise
        self.target = self.target or self._locale
        if own:
            own.pair_with(self._source)
            self.notices += own.notices
        return own

    def _can_mark(self, entry: KeyedEntry, replaced: Collection[str] = ()) -> bool:
        """Whether an entry can be marked as a draft without letting `--redraft` replace a person's strings in it."""
        kept = (unit for unit in self._by_entry[entry] if unit.id not in replaced)
        return self._kind.marks_each_string or all(unit.state != REVIEWED for unit in kept)

    def _found(self, entry: KeyedEntry) -> KeyedEntry | None:
        return self._own.find(entry) if self._own else None

    def _units(self, entry: KeyedEntry, number: int) -> Iterator[Unit]:
        own = self._found(entry)
        elsewhere = None if own else next(filter(None, (each.find(entry) for each in self._translations_beside)), None)
        own = own or elsewhere
        if own and not own.texts and self._kind.has_keys and not self._kind.adds_parts:
            self._misfits += [entry] if any(map(str.strip, entry.texts.values())) else []
        notes = self._own.comments(own) if self._own and own and own.is_draft and not elsewhere else ()
        written = unescaped(own.texts, entry.apostrophes) if own else {}
        for label in self._labels(entry, own):
            forms, target = entry.forms(label.part) or entry.forms(""), written.get(label, "")
            source = source_form(forms, label.form, self._locale, entry.is_ordinal)
            # Where the source spells its number out, so may a person, though that form serves 21 too.
            is_spelled_out = source != forms.get(label.form, source)
            is_draft = own and own.is_draft and label not in own.approved
            if source.strip():
                unit = Unit(
                    f"{number} {unit_name(entry, label)}",
                    source,
                    target,
                    LOCKED if elsewhere else EMPTY if not target else DRAFT if is_draft else REVIEWED,
                    self._source.line(entry.start),
                    key=f"{number} {entry.key}",
                    stored_as=unit_name(entry, label),
                    context=entry.key + label.part,
                    plural=label.form or None,
                    comments=tuple(self._source.comments(entry)),
                    confidence=noted_confidence(notes),
                    name=(entry.name or entry.key) if self._kind.has_keys else None,
                    syntax=self._source.message(entry, source).syntax,
                    other_form=source_form(forms, "other", self._locale) if label.form else None,
                    locked=entry.locked,
                    may_omit_number=bool(label.form) and (is_spelled_out or not serves_many(self._locale, label.form)),
                )
                self._places[unit.id] = entry, label
                yield unit

    def _labels(self, entry: KeyedEntry, own: KeyedEntry | None) -> Iterator[Label]:
        """The strings that the translation has or needs."""
        # A translation may vary by device where its source does not.
        is_varied = own and own.parts and "" not in own.parts and list(entry.parts) == [""] and self._kind.is_bilingual
        for part in own.parts if own and is_varied else entry.parts:
            forms, present = entry.forms(part) or entry.forms(""), own.forms(part) if own else {}
            wanted = [""] if "" in forms else self._categories(entry, forms)
            if present and ("" in present or "" in forms or not self._kind.needs_every_form):
                wanted = []
            elif own and not present and not self._kind.adds_parts:
                continue
            yield from (Label(part, form) for form in dict.fromkeys([*wanted, *present]))

    def _categories(self, entry: KeyedEntry, forms: dict[str, str]) -> Sequence[str]:
        own_rule = self._source.plural_forms(entry, self._locale)
        extra = {"zero"} if self._kind.has_zero else set()
        extra |= {"one"} if self._source.needs_one else set()
        needed = {*extra.intersection(forms), *categories(self._locale, entry.is_ordinal), "other"}
        return own_rule or [form for form in CATEGORIES if form in needed]

    def _spare_forms(self, unit: Unit) -> dict[Label, str]:
        """The source's forms that a new plural does not need, such as `one` in Chinese. They go with `other`."""
        entry, label = self._places[unit.id]
        if label.form != "other" or self._found(entry) or self._source.plural_forms(entry, self._locale):
            return {}
        forms = entry.forms(label.part)
        spare = {*forms, *["zero"] * self._kind.has_zero}.difference(self._categories(entry, forms))
        texts = {form: source_form(forms, form, self._locale, entry.is_ordinal) for form in CATEGORIES if form in spare}
        return {Label(label.part, form): text for form, text in texts.items()}

    def _entry_change(self, entry: KeyedEntry, changes: Mapping[str, Change]) -> EntryChange | None:
        units = self._by_entry[entry]
        made = {unit.id: changes[unit.id] for unit in units if unit.id in changes and changes[unit.id].text}
        if not made:
            return None
        is_new = not self._found(entry)
        texts = {label: text for label, text in entry.texts.items() if is_new and not text.strip() and not label.form}
        if all(change.state == DRAFT for change in made.values()):
            texts |= self._recalled.get(entry, {})
        states = []
        for unit in units:
            label, change = self._places[unit.id][1], made.get(unit.id)
            if not change and unit.state == EMPTY and (is_new or self._kind.is_bilingual):
                # A review may be saved halfway through an entry, and the application needs all of it.
                alike = (made[each.id].text for each in units if each.id in made and each.context == unit.context)
                change = Change(next(alike, unit.source))
            if change:
                texts[label] = change.text
            states.append(change or Change(unit.target, unit.state, unit.confidence))
        is_stale = any(each.is_stale for each in states)
        is_draft = any(each.state == DRAFT for each in states) and (self._can_mark(entry, made) or is_stale)
        positions = {part: at for at, part in enumerate(entry.parts)}
        in_order = dict(sorted(texts.items(), key=lambda item: positions.get(item[0].part, 0)))
        if apostrophes := entry.apostrophes:
            in_order = {label: apostrophes.apply(text) for label, text in in_order.items()}
        return EntryChange(in_order, (confidence_note(states) or f"{NOTE_START}draft") if is_draft else None)
