"""Strings under nested keys, as JSON and YAML files keep them."""

import re
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

from ...language_codes import same_language
from ...plurals import CATEGORIES
from .locales import is_locale
from .resource import PLAIN, KeyedEntry, Label
from .tree import Home, Id, KeyPath, TreeNode, TreeResource, TreeSlot, plural_texts

_COUNT = re.compile(r"\{\s*\.?(?i:count|pluralcount)\b")
_ITEM_TEXTS = ("translation", "message", "defaultMessage", "text")


class NestedResource(TreeResource):
    """A list is one entry, since its items are found by position."""

    # The key that holds all the others, in a file that opens with its language.
    language_key: str | None = None

    @property
    @abstractmethod
    def root(self) -> TreeNode: ...

    def read(self) -> Iterator[KeyedEntry]:
        self.top = self.root
        for node in (self.root, *(self.root.children or {}).values()):
            _key_by_ids(node)
        keys = list(self.root.children or ())
        locales = [key for key in keys if isinstance(key, str) and is_locale(key)]
        own = [key for key in locales if same_language(key, self.language)]
        if self.root.children and (own or len(keys) == 1) and locales == keys:
            node = self.root.children[(own or locales)[0]]
            if (node.children is not None or node.is_null) and not node.is_list and (own or self.opens_with_language):
                self.top, self.language_key = node, (own or locales)[0]
                self.declared = self.language_key
        if _is_positional(self.top) or not (self.top.children is not None or self.top.is_null):
            raise self.error("it has no keys", self.top.start, "give a file of keys and their texts")
        if self.is_source:
            yield from _with_keys_as_texts(list(self.members(self.top, ())))

    @property
    def opens_with_language(self) -> bool:
        """Whether a lone first key that could be a language is one, even if it is not the expected one."""
        return False

    def pair_with(self, source: Any) -> None:
        if not source.language_key:
            self.top, self.language_key = self.root, None

    def members(self, node: TreeNode, path: KeyPath) -> Iterator[KeyedEntry]:
        for key, child in (node.children or {}).items():
            yield from self.member(child, (*path, key))

    def member(self, node: TreeNode, path: KeyPath) -> Iterator[KeyedEntry]:
        forms = plural_texts(node)
        if isinstance(path[-1], Id):
            yield from self._item(node, path)
        elif "other" in forms and (len(forms) > 1 or is_counted(forms["other"])):
            texts = {Label("", form): text for form, text in forms.items()}
            yield KeyedEntry(
                dotted(path), node.start, texts, Home(path, [TreeSlot(path, node, "")]), identity=repr(path)
            )
        elif _is_positional(node) or node.text is not None:
            leaves = list(node.leaves(path))
            yield from self.group(node, path, [at for at, leaf in leaves if leaf.text is not None])
        elif node.children:
            yield from self.members(node, path)

    def _item(self, node: TreeNode, path: KeyPath) -> Iterator[KeyedEntry]:
        """The entry of a list's item that has an id. Its id and notes are copied, and its text may be a plural."""
        key = next((each for each in _ITEM_TEXTS if node.at([each])), None)
        holder, at = (node.at([key]), (*path, key)) if key else (node, path)
        assert holder
        texts = {Label("", form): text for form, text in plural_texts(holder).items()} or {PLAIN: holder.text or ""}
        if holder.text is None and PLAIN in texts:
            return
        if list(texts) == [Label("", "other")] and not is_counted(texts[Label("", "other")]):
            holder, at, texts = holder.at(["other"]) or holder, (*at, "other"), {PLAIN: texts[Label("", "other")]}
        slots = []
        for place, leaf in node.leaves(path):
            if place[: len(at)] != at or (at == path and place[-1] not in CATEGORIES):
                slots.append(TreeSlot(place, leaf, None))
            elif not any(slot.part == "" for slot in slots):
                slots.append(TreeSlot(at, holder, ""))
        yield KeyedEntry(dotted(path), node.start, texts, Home(path, slots), identity=repr(path))

    def group(self, node: TreeNode, path: KeyPath, translated: list[KeyPath]) -> Iterator[KeyedEntry]:
        """A node as one entry, with the strings at some paths to translate and the rest to copy."""
        parts = {at: "".join(f"[{key}]" for key in at[len(path) :]) for at in translated}
        slots = [TreeSlot(at, leaf, parts.get(at)) for at, leaf in node.leaves(path)]
        if texts := {Label(slot.part): slot.node.text or "" for slot in slots if slot.part is not None}:
            yield KeyedEntry(dotted(path), node.start, texts, Home(path, slots), identity=repr(path))

    def find(self, entry: KeyedEntry) -> KeyedEntry | None:
        node = self.top
        for key in entry.place.path:
            is_misfit = node.children and node.is_list != isinstance(key, Id)
            if is_misfit or _is_positional(node) or not (node.children is not None or node.is_null):
                # Something else has this key, and nothing can be added under it.
                return self.found(entry, {}, node)
            if (child := node.at([key])) is None:
                return None
            node = child
        if node.is_null or node.children == {}:
            return None
        texts: dict[Label, str] = {}
        for slot in entry.place.slots:
            own = self.top.at(slot.path)
            if own and slot.part is not None:
                forms = {"": own.text} if own.text is not None else plural_texts(own)
                texts |= {Label(slot.part, form): text for form, text in forms.items()}
        if _is_positional(node) and len(list(node.leaves(()))) != len(entry.place.slots):
            texts = {}
        return self.found(entry, texts, node)


def _is_positional(node: TreeNode) -> bool:
    return node.is_list and isinstance(next(iter(node.children or ()), None), int)


def _key_by_ids(node: TreeNode) -> None:
    """A list of `{id, translation}`, as go-i18n, Hugo and gotext have, is joined by its ids."""
    items = list((node.children or {}).values()) if node.is_list else []
    ids = [item.text_at("id") for item in items]
    if (
        items
        and all(ids)
        and len(set(ids)) == len(ids)
        and all(any(item.at([each]) for each in (*_ITEM_TEXTS, "other")) for item in items)
    ):
        node.children = {Id(name): item for name, item in zip(ids, items, strict=True)}


def _with_keys_as_texts(entries: list[KeyedEntry]) -> list[KeyedEntry]:
    """In a source without a single text, as i18next-parser leaves one, keys that read as words are the texts."""
    keys = [str(entry.place.path[-1]) for entry in entries]
    if not any(text for entry in entries for text in entry.texts.values()) and are_sentences(keys):
        for entry, key in zip(entries, keys, strict=True):
            entry.texts = dict.fromkeys(entry.texts, key)
    return entries


def are_sentences(keys: list[str]) -> bool:
    return any(" " in key for key in keys) and 2 * sum(" " in key or key.istitle() for key in keys) > len(keys)


def is_counted(text: str) -> bool:
    return bool(_COUNT.search(text))


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))
