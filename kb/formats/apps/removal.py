"""The entries of a translation that its source no longer has, and a file's text without some entries."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from ...plurals import CATEGORIES
from .flat import FlatResource
from .nested import NestedResource
from .resource import KeyedEntry, Resource, Splice
from .tree import KeyPath, TreeNode, TreeResource
from .xml_resource import XmlResource

_PLURAL_ENDING = re.compile(rf"_(?:{'|'.join(CATEGORIES)}|plural|\d)\Z")
_COMMA = re.compile(r"(?:\s++|//[^\r\n]*+|(?>/\*.*?\*/))*+,", re.DOTALL)


def own_entries(own: Resource) -> list[KeyedEntry]:
    """A translation's entries, read without its source."""
    if isinstance(own, NestedResource):
        return [each for each in own.members(own.top, ()) if not each.place.slots[0].node.original]
    if isinstance(own, XmlResource) and own.is_bilingual:
        gone = ("obsolete", "vanished")
        return [each for each in own.entries if not any(part.get("type") in gone for part in each.place)]
    return own.entries


def unused_entries(source: Resource, own: Resource) -> list[KeyedEntry]:
    """The translation's entries that the source lacks. One that it has but does not translate is in use."""
    if isinstance(source, TreeResource):
        homes = {entry.place.path for entry in source.entries}
        return [each for each in own_entries(own) if not _is_used(each.place.path, homes, source.top)]
    found = [each for each in own_entries(own) if not source.find(each)]
    if found and isinstance(source, FlatResource):
        whole = type(source)(source.text, source.name, source.language, is_source=False)
        return [each for each in found if not whole.find(each)]
    return found


def _is_used(path: KeyPath, homes: Collection[KeyPath], top: TreeNode) -> bool:
    stem = (*path[:-1], _PLURAL_ENDING.sub("", str(path[-1])))
    if stem in homes and stem != path:
        return top.at(stem) is None or top.at((*path[:-1], f"{stem[-1]}_plural")) is not None or bool(top.at(path))
    return top.at(path) is not None or any(path[:end] in homes for end in range(1, len(path) + 1))


def in_the_way(entry: KeyedEntry, own: Resource) -> list[KeyedEntry]:
    """The translation's entries that stand at a source's entry, above it or under it."""
    if not isinstance(own, TreeResource):
        return [each for each in own.entries if (each.key, each.identity) == (entry.key, entry.identity)]
    path = entry.place.path
    return [
        each
        for each in own_entries(own)
        if path[: len(each.place.path)] == each.place.path[: len(path)]
        or (*each.place.path[:-1], _PLURAL_ENDING.sub("", str(each.place.path[-1]))) == path != each.place.path
        if each.place.path == path or len(each.place.path) != len(path) or not own.top.at(path)
    ]


def without(own: Resource, entries: Collection[KeyedEntry]) -> str:
    """The text of a translation less some of its entries, with the comments above them."""
    if isinstance(own, TreeResource):
        doomed = {node for entry in entries for node in _nodes(own, entry)}
        return own.spliced(_from_map(own, own.top, doomed))
    if isinstance(own, XmlResource) and own.is_bilingual:
        return own.spliced(own.removal(*own.whole(entry.place)) for entry in entries)
    first = own.entries[0] if own.entries else None
    # The comments that open a file may be its heading.
    starts = (
        each.place.lead if each.place.lead or each is not first else (each.place.mark or [each.start])[0]
        for each in entries
    )
    return own.spliced(own.removal(start, entry.place.end) for start, entry in zip(starts, entries, strict=True))


def _nodes(own: Any, entry: KeyedEntry) -> Iterator[TreeNode]:
    """An entry's node, or one for each plural form where those are keys of their own; and ARB's notes on it."""
    if isinstance(entry.place, TreeNode):
        yield entry.place
        return
    *above, last = path = entry.place.path
    siblings = own.top.at(above).children
    if path == entry.place.slots[0].path and entry.place.slots[0].node is not siblings.get(last):
        yield from (node for key, node in siblings.items() if _PLURAL_ENDING.sub("", str(key)) == last != key)
    else:
        yield from filter(None, [siblings.get(last), siblings.get(f"@{last}")])
    if f"{last}_plural" in siblings and len(entry.texts) > 1:
        yield siblings[f"{last}_plural"]


def _is_emptied(node: TreeNode, doomed: Collection[TreeNode]) -> bool:
    if node.original:
        return False
    return node in doomed or bool(node.children and all(_is_emptied(each, doomed) for each in node.children.values()))


def _from_map(own: Resource, parent: TreeNode, doomed: Collection[TreeNode]) -> Iterator[Splice]:
    members = sorted((parent.children or {}).values(), key=lambda node: node.start) if not parent.original else []
    kept = [node for node in members if not _is_emptied(node, doomed)]
    has_commas = own.text.startswith(("{", "["), parent.value_start)
    if has_commas and members and not kept:
        yield parent.value_start, parent.end, "[]" if parent.is_list else "{}"
        return
    for node in members:
        comma = _COMMA.match(own.text, node.end) if has_commas else None
        if node not in kept:
            yield own.removal(node.mark[0] if node.mark else node.start, comma.end() if comma else node.end)
            continue
        yield from _from_map(own, node, doomed)
        if comma and node is kept[-1] and node is not members[-1]:
            yield comma.end() - 1, comma.end(), ""
