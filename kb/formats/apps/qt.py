"""Qt Linguist's `.ts` files, which hold each source text beside its translation."""

import re
from collections.abc import Iterator
from typing import Any

from ...language_codes import same_language
from ...message.syntaxes import ANY
from ...plurals import forms_in
from ..neighbours import after_neighbours
from ..xml.editing import attribute_text, escape
from ..xml.parsing import Element
from .resource import PLAIN, Changes, EntryChange, KeyedEntry, Label, Splice, splice
from .xml_resource import XmlResource

_TYPE = re.compile(r"""\s+type\s*=\s*(?:"[^"]*"|'[^']*')""")
_LANGUAGE = re.compile(r"""\s+language\s*=\s*(?:"[^"]*"|'[^']*')""")
_CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f]")
_STEP = "    "


class QtLinguist(XmlResource):
    """Each entry's `place` is its message element."""

    root_name = "TS"
    is_bilingual = True
    needs_every_form = True
    syntax = ("qt", ANY)

    def read(self) -> Iterator[KeyedEntry]:
        self.declared = self.root.get("sourcelanguage" if self.is_source else "language") or None
        for message in self.root.iterfind("context/message"):
            translation = message.find("translation")
            state = None if translation is None else translation.get("type")
            if state in ("obsolete", "vanished") and self.is_source:
                continue
            source = _text(message.find("source"))
            names = _text(message.getparent().find("name")), _text(message.find("comment"))
            key = message.get("id") or " ".join(filter(None, names))
            if self.is_source:
                texts = {Label("", "other") if message.get("numerus") == "yes" else PLAIN: source}
            else:
                texts = {label: _text(each) for label, each in self._strings(message).items()}
                texts = texts or {Label("", self._forms[0]) if message.get("numerus") == "yes" else PLAIN: ""}
            is_draft = state in ("unfinished", "obsolete", "vanished") and any(texts.values()) and not self.is_source
            identity = "" if message.get("id") else source
            name = f"{key}: {identity}" if identity else None
            yield KeyedEntry(key, self.start(message), texts, message, is_draft, identity=identity, name=name)

    def languages(self) -> list[str]:
        named = [self.root.get("sourcelanguage") or self.language, self.root.get("language")]
        return list(filter(None, named))

    def comments(self, entry: KeyedEntry) -> list[str]:
        return [_text(each) for each in entry.place.iterchildren("extracomment", "translatorcomment")]

    def plural_forms(self, entry: KeyedEntry, language: str) -> tuple[str, ...]:
        return forms_in("qt", language)

    def can_hold(self, text: str, entry: KeyedEntry, label: Label) -> bool:
        return super().can_hold(_CONTROL.sub("", text), entry, label)

    def create(self, changes: Changes, locale: str) -> str:
        """The source with none of its own translations, unless they are in the target's language."""
        language = self.root.get("language")
        splices: list[Splice] = []
        if not language or not same_language(language, locale):
            splices.append(self._declaring(locale))
        if language and not same_language(language, locale):
            for entry in self.entries:
                forms = self.plural_forms(entry, locale) if PLAIN not in entry.texts else ("",)
                empty = EntryChange({Label("", form): "" for form in forms}, "empty")
                splices.append(self._translating(entry.place, empty, whole=True))
        target = QtLinguist(self.spliced(splices), self.name, locale, is_source=False)
        return target.update(self, changes)

    def update(self, source: Any, changes: Changes) -> str:
        present = {entry: own for entry in source.entries if (own := self.find(entry))}
        changed = {present[entry].place: change for entry, change in changes.items() if entry in present}
        splices = [self._translating(message, change) for message, change in changed.items()]
        if changes and not self.root.get("language"):
            splices.append(self._declaring(self.language))
        contexts = {_text(each.find("name")): each for each in self.root.iterfind("context")}
        members: dict[str, list[KeyedEntry]] = {}
        for entry in source.entries:
            members.setdefault(_text(entry.place.getparent().find("name")), []).append(entry)
        new_contexts = {}
        for name, entries in members.items():
            for neighbour, run in after_neighbours(entries, present, changes).items():
                added = "".join(source._message(entry.place, changes[entry]) for entry in run)
                if name not in contexts:
                    new_contexts[name] = f"<context>\n{_STEP}<name>{escape(name)}</name>{added}\n</context>"
                    continue
                before = present[neighbour].place if neighbour else contexts[name].find("name")
                at = self.content(contexts[name])[0] if before is None else self.whole(before)[1]
                splices.append((at, at, added))
        for neighbour, run in after_neighbours(members, contexts, new_contexts).items():
            added = "\n".join(new_contexts[name] for name in run)
            if neighbour is None and not contexts:
                splices.append(self.at_end_of(self.root, added))
            else:
                at = self.content(self.root)[0] if neighbour is None else self.whole(contexts[neighbour])[1]
                splices.append((at, at, f"\n{added}"))
        return self.spliced(splices)

    def _declaring(self, locale: str) -> Splice:
        start, end = self.start(self.root), self.content(self.root)[0]
        tag = _LANGUAGE.sub("", self.text[start:end])
        cut = len(tag[:-1].removesuffix("/").rstrip())
        # Only the attributes are replaced, so that content can still be added to `<TS/>`.
        attributes = f"{tag[3:cut]} {attribute_text('language', locale.replace('-', '_'))}"
        return start + 3, end - len(tag[cut:]), attributes

    def _strings(self, message: Element) -> dict[Label, Element]:
        translation = message.find("translation")
        if translation is None:
            return {}
        if message.get("numerus") != "yes":
            return {PLAIN: translation}
        forms = zip(self._forms, translation.iterfind("numerusform"), strict=False)
        return {Label("", form): each for form, each in forms}

    @property
    def _forms(self) -> tuple[str, ...]:
        return forms_in("qt", self.language)

    def _message(self, message: Element, change: EntryChange) -> str:
        """A message of this source, translated, on lines of its own."""
        markup = splice(self.text, [self._translating(message, change, whole=True)], *self.whole(message))
        return f"\n{self.indentation(self.start(message)) or ''}{markup}"

    def _translating(self, message: Element, change: EntryChange, whole: bool = False) -> Splice:
        """Replace a message's translation. Unless `whole`, plural forms that are not changed stay."""
        translation = message.find("translation")
        indent = (self.indentation(self.start(message)) or "") + _STEP
        if PLAIN in change.texts:
            content = _escape(change.texts[PLAIN])
        else:
            forms = {} if whole else {label: self.editor.markup(each) for label, each in self._strings(message).items()}
            forms |= {label: f"<numerusform>{_escape(text)}</numerusform>" for label, text in change.texts.items()}
            content = "".join(f"\n{indent}{_STEP}{form}" for form in forms.values()) + f"\n{indent}"
        tag = "<translation>" if translation is None else _TYPE.sub("", self.editor.tags(translation)[0])
        tag = tag.replace(' variants="yes"', "")[:-1] + (' type="unfinished">' if change.note else ">")
        markup = f"{tag}{content}</translation>"
        return self.at_end_of(message, indent + markup) if translation is None else (*self.whole(translation), markup)


def _text(element: Element | None) -> str:
    """An element's text, or its first length variant's. `<byte value="x9"/>` is a control character."""
    if element is None:
        return ""
    if (variant := element.find("lengthvariant")) is not None:
        return _text(variant)
    pieces = [element.text or ""]
    for child in element:
        if child.tag == "byte" and (code := re.fullmatch(r"x([0-9A-Fa-f]{1,2})|([0-9]{1,3})", child.get("value", ""))):
            pieces.append(chr(int(code[1], 16) if code[1] else int(code[2])))
        pieces.append(child.tail or "")
    return "".join(pieces)


def _escape(text: str) -> str:
    """Escape a text as lupdate does, so that running lupdate changes nothing."""
    escaped = escape(text).replace('"', "&quot;").replace("'", "&apos;")
    return _CONTROL.sub(lambda found: f'<byte value="x{ord(found[0]):x}"/>', escaped)
