"""i18next's plurals, whose forms are keys of their own: `key_one`, or up to its version 20 `key_plural` and `key_0`."""

import re
from collections.abc import Iterator
from typing import Any

from ...plurals import CATEGORIES, forms_in
from .nested import NestedResource, dotted
from .resource import EntryChange, KeyedEntry, Label
from .tree import Home, KeyPath, NewNode, TreeNode, TreeSlot

_SUFFIX = re.compile(rf"(.+?)(_ordinal)?_({'|'.join(CATEGORIES)}|plural)", re.DOTALL)
_SUFFIXED, _NUMBERED = "suffixed", "numbered"


class SuffixedPlurals(NestedResource):
    """An entry's `identity` tells which of the two schemes it has."""

    def members(self, node: TreeNode, path: KeyPath) -> Iterator[KeyedEntry]:
        children = node.children or {}
        plurals = _suffixed_plurals(node)
        owners = {key: name for name, keys in plurals.items() for key in keys.values()}
        for key, child in children.items():
            if key not in owners:
                yield from () if self.is_metadata(str(key)) else self.member(child, (*path, key))
            elif keys := plurals.pop(owners[str(key)], None):
                stem, scheme = owners[str(key)]
                texts = {Label("", form): children[each].text or "" for form, each in keys.items()}
                home = Home((*path, stem), [TreeSlot((*path, stem), child, "")])
                ordinal = stem.endswith("_ordinal")
                yield KeyedEntry(dotted(home.path), child.start, texts, home, is_ordinal=ordinal, identity=scheme)

    def is_metadata(self, key: str) -> bool:
        return False

    def find(self, entry: KeyedEntry) -> KeyedEntry | None:
        if not _is_suffixed(entry):
            return super().find(entry)
        paths = {form: self.leaf_path(entry.place.path, form, entry) for form in self._possible_forms(entry)}
        nodes = {form: node for form, path in paths.items() if (node := self.top.at(path))}
        if not nodes:
            blocked = super().find(entry)
            return blocked if blocked and not blocked.texts else None
        texts = {Label("", form): node.text or "" for form, node in nodes.items()}
        return self.found(entry, texts, next(iter(nodes.values())))

    def plural_forms(self, entry: KeyedEntry, language: str) -> tuple[str, ...] | None:
        return forms_in("i18next", language) if entry.identity == _NUMBERED else None

    def leaf_path(self, path: KeyPath, form: str, entry: KeyedEntry) -> KeyPath:
        if not _is_suffixed(entry):
            return super().leaf_path(path, form, entry)
        suffix = f"_{form}"
        if entry.identity == _NUMBERED:
            forms = forms_in("i18next", self.language)
            suffix = ("", "_plural")[forms.index(form)] if len(forms) == 2 else f"_{forms.index(form)}"
        return (*path[:-1], f"{path[-1]}{suffix}")

    def marked_path(self, entry: KeyedEntry, change: EntryChange) -> KeyPath:
        first = next(iter(change.texts), Label())
        if not _is_suffixed(entry):
            return super().marked_path(entry, change)
        paths = [self.leaf_path(entry.place.path, form, entry) for form in self._possible_forms(entry)]
        return next(
            path for path in paths if self.top.at(path) or path == self.leaf_path(entry.place.path, first.form, entry)
        )

    def hold_place(self, top: NewNode, source: Any, entry: KeyedEntry) -> None:
        for form in self._possible_forms(entry) if _is_suffixed(entry) else [""]:
            top.put(self.leaf_path(entry.place.path, form, entry), source.top)

    def _possible_forms(self, entry: KeyedEntry) -> tuple[str, ...]:
        return forms_in("i18next", self.language) if entry.identity == _NUMBERED else CATEGORIES


def _is_suffixed(entry: KeyedEntry) -> bool:
    return entry.identity in (_SUFFIXED, _NUMBERED)


def _suffixed_plurals(node: TreeNode) -> dict[tuple[str, str], dict[str, str]]:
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
