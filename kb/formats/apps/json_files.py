"""JSON message files: flat or nested, with ICU messages or i18next's plurals, and Flutter's ARB."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ...plurals import CATEGORIES
from .icu import HEAD, Icu
from .json_tree import JsonResource
from .nested import NestedResource, dotted
from .plurals import counting_forms
from .resource import Changes, Entry, Label
from .tree import Home, New, Node, Path, Slot

_SUFFIX = re.compile(rf"(.+?)(_ordinal)?_({'|'.join(CATEGORIES)}|plural)", re.DOTALL)
# A string with notes beside it, as browser extensions, FormatJS and Transifex keep them.
_TEXT_KEYS = ("message", "defaultMessage", "string")
_NOTE_KEYS = {"description", "placeholders", "context", "developer_comment", "character_limit", "id", "meaning"}
_SUFFIXED, _NUMBERED = "suffixed", "numbered"


class Json(JsonResource, NestedResource):
    """An entry's `identity` tells i18next's plurals: `key_one`, or up to its version 20 `key_plural` and `key_0`."""

    syntax = Icu()
    has_zero = needs_every_form = True

    def members(self, node: Node, path: Path) -> Iterator[Entry]:
        children = node.children or {}
        plurals = _suffixed_plurals(node)
        owners = {key: name for name, keys in plurals.items() for key in keys.values()}
        for key, child in children.items():
            if key not in owners:
                yield from () if self.is_metadata(str(key)) else self.member(child, (*path, key))
            elif keys := plurals.pop(owners[str(key)], None):
                stem, scheme = owners[str(key)]
                texts = {Label("", form): children[each].text or "" for form, each in keys.items()}
                home = Home((*path, stem), [Slot((*path, stem), child, "")])
                ordinal = stem.endswith("_ordinal")
                yield Entry(dotted(home.path), child.start, texts, home, is_ordinal=ordinal, identity=scheme)

    def member(self, node: Node, path: Path) -> Iterator[Entry]:
        text_key = _text_key(node) if len(path) == 1 and self._has_notes else None
        return self.group(node, path, [(*path, text_key)]) if text_key else super().member(node, path)

    def is_metadata(self, key: str) -> bool:
        return key in ("$schema", "@metadata") or key.startswith("@@")

    def find(self, entry: Entry) -> Entry | None:
        if not _is_suffixed(entry):
            return super().find(entry)
        paths = {form: self.leaf_path(entry.place.path, form, entry) for form in self._possible_forms(entry)}
        nodes = {form: node for form, path in paths.items() if (node := self.top.at(path))}
        if not nodes:
            blocked = super().find(entry)
            return blocked if blocked and not blocked.texts else None
        texts = {Label("", form): node.text or "" for form, node in nodes.items()}
        return self.found(entry, texts, next(iter(nodes.values())))

    def plural_forms(self, entry: Entry, language: str) -> tuple[str, ...] | None:
        return counting_forms(language) if entry.identity == _NUMBERED else None

    def leaf_path(self, path: Path, form: str, entry: Entry) -> Path:
        if not _is_suffixed(entry):
            return super().leaf_path(path, form, entry)
        suffix = f"_{form}"
        if entry.identity == _NUMBERED:
            forms = counting_forms(self.language)
            suffix = ("", "_plural")[forms.index(form)] if len(forms) == 2 else f"_{forms.index(form)}"
        return (*path[:-1], f"{path[-1]}{suffix}")

    def hold_place(self, top: New, source: Any, entry: Entry) -> None:
        for form in self._possible_forms(entry) if _is_suffixed(entry) else [""]:
            top.put(self.leaf_path(entry.place.path, form, entry), source.top)

    def finish(self, draft: str, source: str) -> str:
        return self.syntax.protect(draft, source) if self._is_icu else draft

    def create(self, changes: Changes, locale: str) -> str:
        around = self.text[: self.root.start] + "{}" + self.text[self.root.end :]
        target = type(self)(around, self.name, locale, is_source=False, encoding=self.encoding)
        target.model, target.newline = self, self.newline
        top = New()
        if self.root.at(["@@locale"]):
            top.put(("@@locale",), None).text = locale.replace("-", "_")
        top.children |= target.additions(self, changes).children
        if self.language_key:
            top = New(children={locale: top})
        return target.spliced(target.replacement(target.root, top)) if top.is_wanted else around

    def update(self, source: Any, changes: Changes) -> str:
        self.model = source
        if changes and not self.root.children and not source.root.at(["@@locale"]) and source.language_key:
            return str(source.create(changes, self.language))
        return super().update(source, changes)

    def _possible_forms(self, entry: Entry) -> tuple[str, ...]:
        return counting_forms(self.language) if entry.identity == _NUMBERED else CATEGORIES

    @cached_property
    def _is_icu(self) -> bool:
        return bool(HEAD.search(self.text))

    @cached_property
    def _has_notes(self) -> bool:
        """Every key must be so, or `error: {message, description}` would lose a text."""
        return all(_text_key(node) for key, node in (self.top.children or {}).items() if not self.is_metadata(str(key)))


class Arb(Json):
    syntax = Icu(quoting=False)

    def read(self) -> Iterator[Entry]:
        yield from super().read()
        self.declared = self.root.text_at("@@locale")

    def members(self, node: Node, path: Path) -> Iterator[Entry]:
        for key, child in (node.children or {}).items():
            if not str(key).startswith("@") and child.text is not None:
                yield from self.member(child, (key,))

    def comments(self, entry: Entry) -> list[str]:
        return list(filter(None, [self.root.text_at(f"@{entry.key}", "description")]))

    def additions(self, source: Any, changes: Changes) -> New:
        """A string goes after its neighbour's metadata, and after the file's own."""
        entries = super().additions(source, changes).children
        top = New(children={key: New() for key in self.root.children or () if str(key).startswith("@@")})
        for key, new in entries.items():
            own, notes = self.root.at([key]), self.root.at([f"@{key}"])
            top.children[key] = new
            if own and notes and notes.start > own.start:
                top.children[f"@{key}"] = New()
        return top


def _is_suffixed(entry: Entry) -> bool:
    return entry.identity in (_SUFFIXED, _NUMBERED)


def _text_key(node: Node) -> str | None:
    keys = set(node.children or ())
    return next((key for key in _TEXT_KEYS if node.text_at(key) is not None and keys - {key} <= _NOTE_KEYS), None)


def _suffixed_plurals(node: Node) -> dict[tuple[str, str], dict[str, str]]:
    """For each stem and scheme, the key of each form. `kind_other` alone is a plural only if it shows a count."""
    groups: dict[tuple[str, str], dict[str, str]] = {}
    for key, child in (node.children or {}).items():
        if child.text is not None and (found := _SUFFIX.fullmatch(str(key))):
            stem = found[1] + (found[2] or "")
            if found[3] != "plural":
                groups.setdefault((stem, _SUFFIXED), {})[found[3]] = str(key)
            elif node.text_at(stem) is not None:
                groups[stem, _NUMBERED] = {"one": stem, "other": str(key)}
    return {
        name: keys
        for name, keys in groups.items()
        if "other" in keys and (len(keys) > 1 or "{{count" in (node.text_at(keys["other"]) or ""))
    }
