"""Strings under nested keys, as JSON and YAML files keep them."""

import re
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

from ...language_codes import same_language
from .locales import is_locale
from .resource import Entry, Label
from .tree import Home, Node, Path, Slot, TreeResource, plural_texts

_COUNT = re.compile(r"\{\s*\.?(?i:count|pluralcount)\b")


class NestedResource(TreeResource):
    """A list is one entry, since its items are found by position."""

    # The key that holds all the others, in a file that opens with its language.
    language_key: str | None = None

    @property
    @abstractmethod
    def root(self) -> Node: ...

    def read(self) -> Iterator[Entry]:
        self.top = self.root
        keys = list(self.root.children or ())
        locales = [key for key in keys if isinstance(key, str) and is_locale(key)]
        own = [key for key in locales if same_language(key, self.language)]
        if self.root.children and (own or len(keys) == 1) and locales == keys:
            node = self.root.children[(own or locales)[0]]
            if (node.children is not None or node.is_null) and not node.is_list and (own or self.opens_with_language):
                self.top, self.language_key = node, (own or locales)[0]
                self.declared = self.language_key
        if self.top.is_list or not (self.top.children is not None or self.top.is_null):
            raise self.error("it has no keys", self.top.start, "give a file of keys and their texts")
        if self.is_source:
            yield from self.members(self.top, ())

    @property
    def opens_with_language(self) -> bool:
        """Whether a lone first key that could be a language is one, even if it is not the expected one."""
        return False

    def pair_with(self, source: Any) -> None:
        if not source.language_key:
            self.top, self.language_key = self.root, None

    def members(self, node: Node, path: Path) -> Iterator[Entry]:
        for key, child in (node.children or {}).items():
            yield from self.member(child, (*path, key))

    def member(self, node: Node, path: Path) -> Iterator[Entry]:
        forms = plural_texts(node)
        if "other" in forms and (len(forms) > 1 or _COUNT.search(forms["other"])):
            texts = {Label("", form): text for form, text in forms.items()}
            yield Entry(dotted(path), node.start, texts, Home(path, [Slot(path, node, "")]), identity=repr(path))
        elif node.is_list or node.text is not None:
            leaves = list(node.leaves(path))
            yield from self.group(node, path, [at for at, leaf in leaves if leaf.text is not None])
        elif node.children:
            yield from self.members(node, path)

    def group(self, node: Node, path: Path, translated: list[Path]) -> Iterator[Entry]:
        """A node as one entry, with the strings at some paths to translate and the rest to copy."""
        parts = {at: "".join(f"[{key}]" for key in at[len(path) :]) for at in translated}
        slots = [Slot(at, leaf, parts.get(at)) for at, leaf in node.leaves(path)]
        if texts := {Label(slot.part): slot.node.text or "" for slot in slots if slot.part is not None}:
            yield Entry(dotted(path), node.start, texts, Home(path, slots), identity=repr(path))

    def find(self, entry: Entry) -> Entry | None:
        node = self.top
        for key in entry.place.path:
            if node.is_list or not (node.children is not None or node.is_null):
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
        if node.is_list and len(list(node.leaves(()))) != len(entry.place.slots):
            texts = {}
        return self.found(entry, texts, node)


def dotted(path: Path) -> str:
    return ".".join(map(str, path))
