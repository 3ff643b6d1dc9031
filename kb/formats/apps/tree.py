"""What the formats of nested keys share: nodes, entries made of them, and adding nodes to a text."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ...plurals import CATEGORIES
from ..neighbours import after_neighbours
from .resource import (
    NOT_TRANSLATED,
    Changes,
    EntryChange,
    KeyedEntry,
    Label,
    Resource,
    Span,
    Splice,
    by_part,
)


class Id(str):
    """The key of an item in a list whose items have ids."""


# A number is a position in a list.
Key = str | int
KeyPath = tuple[Key, ...]
_PLURAL_NOTES = ("description", "hash", "id", "leftDelim", "rightDelim")


@dataclass(eq=False, slots=True)
class TreeNode:
    """A value and its key, which starts at `start`. It has `children`, or `text`, or is another kind of scalar."""

    start: int
    value_start: int
    end: int
    key_markup: str = ""
    text: str | None = None
    children: dict[Key, "TreeNode"] | None = None
    is_list: bool = False
    is_null: bool = False
    style: Any = None
    # The comment that marks a draft, with the space after it.
    mark: Span | None = None
    # What it repeats, if it is an alias or lies under one. Its own place is then the alias's.
    original: "TreeNode | None" = None

    def at(self, path: Iterable[Key]) -> "TreeNode | None":
        node: TreeNode | None = self
        for key in path:
            node = node.children.get(key) if node and node.children else None
        return node

    def text_at(self, *path: Key) -> str | None:
        node = self.at(path)
        return node.text if node else None

    def markup(self, text: str) -> str:
        node = self.original or self
        return text[node.value_start : node.end]

    def leaves(self, path: KeyPath) -> Iterator[tuple[KeyPath, "TreeNode"]]:
        """The scalars and empty containers at or under this node."""
        if not self.children:
            yield path, self
        for key, child in (self.children or {}).items():
            yield from child.leaves((*path, key))


class TreeSlot(NamedTuple):
    """A place under an entry. Without a `part` it is copied into a new translation as it is."""

    path: KeyPath
    node: TreeNode
    part: str | None


@dataclass
class NewNode:
    """A node to write: `children`, or `text`, or the `markup` of what is copied. `model` is the source's node."""

    model: TreeNode | None = None
    text: str | None = None
    markup: str | None = None
    children: dict[Key, "NewNode"] = field(default_factory=dict)
    # Whether it is an entry, and if so its note.
    change: EntryChange | None = None

    @cached_property
    def is_wanted(self) -> bool:
        """Nodes without content only hold the source's order."""
        return self.text is not None or self.markup is not None or any(c.is_wanted for c in self.children.values())

    @property
    def is_list(self) -> bool:
        return isinstance(next(iter(self.children), None), int | Id)

    def wanted(self) -> dict[Key, "NewNode"]:
        return {key: child for key, child in self.children.items() if child.is_wanted}

    def put(self, path: KeyPath, models: TreeNode | None) -> "NewNode":
        new = self
        for key in path:
            models = models and models.at([key])
            new = new.children.setdefault(key, NewNode(models))
        return new


class Home(NamedTuple):
    """An entry's `place`: the path of its own node, and what is under it."""

    path: KeyPath
    slots: list[TreeSlot]


class TreeResource(Resource):
    """Paths start at `top`."""

    top: TreeNode

    @abstractmethod
    def insertion(self, parent: TreeNode, after: TreeNode | None, members: dict[Key, NewNode]) -> list[Splice]:
        """Add members to a map, after one that it has or else first."""

    @abstractmethod
    def replacement(self, node: TreeNode, new: NewNode) -> list[Splice]:
        """Give a node another value."""

    def comments(self, entry: KeyedEntry) -> list[str]:
        node = entry.place if isinstance(entry.place, TreeNode) else self.top.at(entry.place.path)
        notes = [node.text_at("description"), node.text_at("comment")] if node else []
        return [self.text[slice(*node.mark)]] if node and node.mark else list(filter(None, notes))

    def marking(self, node: TreeNode, note: str | None) -> list[Splice]:
        return []

    def unaliasing(self, parent: TreeNode, key: Key, new: NewNode) -> list[Splice]:
        """Change a member that repeats another, in a format that has such."""
        raise NotImplementedError

    def order(self, node: TreeNode, new: NewNode) -> Iterable[Key]:
        return new.children

    def leaf_path(self, path: KeyPath, form: str, entry: KeyedEntry) -> KeyPath:
        """Where the string of a slot is, or one plural form of it."""
        return (*path, form) if form else path

    def leaves(self, source: Any, entry: KeyedEntry, change: EntryChange) -> Iterator[tuple[KeyPath, NewNode]]:
        is_new, parts = self.find(entry) is None, by_part(change.texts)
        for slot in entry.place.slots:
            if slot.part is None and is_new:
                yield slot.path, NewNode(markup=slot.node.markup(source.text))
            for form, text in parts.get(slot.part or "", {}).items() if slot.part is not None else ():
                yield self.leaf_path(slot.path, form, entry), NewNode(slot.node.at(["other"]) or slot.node, text)

    def update(self, source: Any, changes: Changes) -> str:
        return self.spliced(self._merge(self.top, self.additions(source, changes))) if changes else self.text

    def additions(self, source: Any, changes: Changes) -> NewNode:
        """The changes as a tree, with the source's other keys in their places."""
        top = NewNode(source.top)
        for entry in source.entries:
            self.hold_place(top, source, entry)
            if change := changes.get(entry):
                for path, leaf in self.leaves(source, entry, change):
                    new = top.put(path, source.top)
                    new.model, new.text, new.markup = new.model or leaf.model, leaf.text, leaf.markup
                if self.marks_drafts:
                    top.put(self.marked_path(entry, change), source.top).change = change
        return top

    def marked_path(self, entry: KeyedEntry, change: EntryChange) -> KeyPath:
        """The node that an entry's mark stands above."""
        return entry.place.path

    def hold_place(self, top: NewNode, source: Any, entry: KeyedEntry) -> None:
        top.put(entry.place.path, source.top)

    def found(self, entry: KeyedEntry, texts: dict[Label, str], node: TreeNode) -> KeyedEntry:
        texts = {label: "" if text == NOT_TRANSLATED else text for label, text in texts.items()}
        return KeyedEntry(entry.key, node.start, texts, node, is_draft=bool(node.mark))

    def _merge(self, node: TreeNode, new: NewNode) -> Iterator[Splice]:
        if node.original:
            return  # a whole language that is another's alias follows it
        if new.change:
            yield from self.marking(node, new.change.note)
        if not new.children or not node.children:
            yield from self.replacement(node, new)
            return
        wanted = new.wanted()
        for key in wanted.keys() & node.children.keys():
            child = node.children[key]
            yield from self.unaliasing(node, key, wanted[key]) if child.original else self._merge(child, wanted[key])
        for neighbour, run in after_neighbours(self.order(node, new), node.children, wanted).items():
            after = None if neighbour is None else node.children[neighbour]
            yield from self.insertion(node, after, {key: wanted[key] for key in run})


def plural_texts(node: TreeNode) -> dict[str, str]:
    """The forms of a map such as `{one: ..., other: ...}`. Any other node has none."""
    forms = node.children or {}
    if "other" in forms:  # go-i18n keeps its notes among them
        forms = {key: each for key, each in forms.items() if key not in _PLURAL_NOTES}
    if all(form in CATEGORIES and (each.text is not None or each.is_null) for form, each in forms.items()):
        return {str(form): each.text or "" for form, each in forms.items()}
    return {}
