"""Wong's translation corresponding tree: the source's parse, with each node's part of the target."""

import functools
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from ..analysis.example import Link
from ..analysis.sentence import NO_CONSTITUENT, Phrase, Sentence
from ..errors import InputError

EMPTY = "∅"
_RANGE = re.compile(r"(\d{1,5})(?:\s*[-–]\s*(\d{1,5}))?")


class TreeNode(NamedTuple):
    """A phrase or a word. Positions count from 0."""

    tag: str
    parent: int | None
    """The parent's index in the tree; None for the root."""
    snode: tuple[int, ...]
    """The head word."""
    stree: tuple[int, ...]
    """All the source words below the node."""
    stc: tuple[int, ...]
    """The target positions that translate them."""
    inverted: bool
    """Whether the translations of its children cross."""


def corresponding_tree(source: Sentence, target: Sentence, links: Iterable[Link]) -> list[TreeNode]:
    """The nodes in preorder, under an X root if the parse has none. `links` count in `target`'s tokens.

    A target position belongs to the lowest node that holds all the words linked to it. A phrase also takes
    the unlinked positions between its own, and the whole sentence takes the whole target.
    """
    return _tree(source, len(target), links)


def relink(source: Sentence, links: Iterable[Link], node: TreeNode, stc: Collection[int]) -> tuple[Link, ...]:
    """The links after a user has given `node` the interval `stc`, which their tree then shows."""
    wanted = set(stc)
    if wanted == set(node.stc):
        return tuple(sorted(links))
    phrases, parents, leaves = _skeleton(source)
    index = next(k for k, phrase in enumerate(phrases) if (parents[k], phrase.start) == (node.parent, node.stree[0]))
    if len(node.stree) == len(source) and index not in leaves:
        raise InputError("The whole sentence corresponds to the whole translation. Mend one of its parts.")

    mended = {(i, j) for i, j in links if (i in node.stree) == (j in wanted)}
    # With no link of its own the node is a free translation, which belongs to all its words alike.
    takers = node.snode if any(i in node.stree for i, _ in mended) else node.stree
    length = max([*wanted, *(j for _, j in mended)], default=0) + 1
    while (shown := set(_tree(source, length, mended)[index].stc)) != wanted:
        if wanted - shown:
            mended |= {(i, j) for i in takers for j in wanted - shown}
        else:
            # The tree would hand these unlinked positions back, so they go to the words around the node.
            mended |= {(_neighbour(phrases, parents, index), j) for j in shown - wanted}
    return tuple(sorted(mended))


def format_interval(positions: Iterable[int]) -> str:
    """Positions as people count them: `(0, 1, 2, 4)` is `1-3,5`."""
    parts = []
    for _, run in groupby(enumerate(sorted(set(positions))), key=lambda entry: entry[1] - entry[0]):
        first, *rest = (position + 1 for _, position in run)
        parts.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ",".join(parts) or EMPTY


def parse_interval(text: str, length: int | None = None) -> tuple[int, ...]:
    """The reverse of `format_interval`; no text is empty too. `length` is the last position allowed."""
    if text.strip() in ("", EMPTY):
        return ()
    positions: set[int] = set()
    for part in re.split("[,，]", text):
        match = _RANGE.fullmatch(part.strip())
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last:
            raise InputError(f"{text!r} is not an interval. Count from 1, as in 1-3,5, or write {EMPTY}.")
        if length is not None and last > length:
            raise InputError(f"{text!r} goes past the end of the sentence. Use positions 1 to {length}.")
        positions.update(range(first - 1, last))
    return tuple(sorted(positions))


def _skeleton(source: Sentence) -> tuple[list[Phrase], list[int | None], list[int]]:
    """Phrases and words in preorder, the parent of each, and the index of each word."""
    waiting = list(reversed(source.phrases))
    if not waiting or waiting[-1].end - waiting[-1].start < len(source):
        waiting.append(Phrase(NO_CONSTITUENT, 0, len(source), waiting[-1].head if waiting else 0))
    phrases: list[Phrase] = []
    parents: list[int | None] = []
    leaves: list[int] = []
    above: list[int] = []
    for position, tag in enumerate(source.tags):
        while above and phrases[above[-1]].end <= position:
            above.pop()
        while waiting and waiting[-1].start == position:
            parents.append(above[-1] if above else None)
            above.append(len(phrases))
            phrases.append(waiting.pop())
        parents.append(above[-1])
        leaves.append(len(phrases))
        phrases.append(Phrase(tag, position, position + 1, position))
    return phrases, parents, leaves


def _tree(source: Sentence, target_length: int, links: Iterable[Link]) -> list[TreeNode]:
    """Sets of target positions are held as the bits of an integer."""
    phrases, parents, leaves = _skeleton(source)
    children: list[list[int]] = [[] for _ in phrases]
    for index, parent in enumerate(parents):
        if parent is not None:
            children[parent].append(index)
    owners: dict[int, int] = {}
    taken = linked_words = 0
    for i, j in links:
        owner = owners.get(j, leaves[i])
        while not phrases[owner].start <= i < phrases[owner].end:
            owner = parents[owner] or 0
        owners[j] = owner
        taken |= 1 << j
        linked_words |= 1 << i
    stcs = [0] * len(phrases)
    for j, owner in owners.items():
        stcs[owner] |= 1 << j

    for index in range(len(phrases) - 1, -1, -1):
        if not children[index]:
            continue
        stc = stcs[index]
        free = []  # the phrases and nouns among its children that have no link
        for child in children[index]:
            stc |= stcs[child]
            tag, start, end, _ = phrases[child]
            if not linked_words & ((1 << end) - (1 << start)) and (children[child] or tag.startswith("N")):
                free.append(child)
        runs = _unlinked_runs(taken) if stc else ()
        if len(free) == 1 and len(near := [run for run in runs if (run << 1 | run >> 1) & stc]) == 1:
            # One unlinked part on each side: a free translation.
            below = free
            while len(below) == 1:
                stcs[below[0]], below = near[0], children[below[0]]
            stc |= near[0]
        for run in runs:
            after, before = (run << 1) & ~run, (run >> 1) & ~run
            if after & stc and before & stc:
                stc |= run
        taken |= stc
        is_whole = phrases[index].end - phrases[index].start == len(leaves)
        stcs[index] = (1 << target_length) - 1 if is_whole else stc

    return [
        TreeNode(
            tag,
            parent,
            (head,),
            tuple(range(start, end)),
            _positions(stc),
            len(below) > 1 and _crosses([stcs[child] for child in below]),
        )
        for (tag, start, end, head), parent, stc, below in zip(phrases, parents, stcs, children, strict=True)
    ]


def _crosses(stcs: Sequence[int]) -> bool:
    firsts = [stc & -stc for stc in stcs if stc]
    return firsts != sorted(firsts)


@functools.lru_cache(maxsize=4096)
def _positions(bits: int) -> tuple[int, ...]:
    return tuple(position for position in range(bits.bit_length()) if bits >> position & 1)


@functools.lru_cache(maxsize=4096)
def _unlinked_runs(taken: int) -> tuple[int, ...]:
    """The unbroken runs of positions that are not taken and come before one that is."""
    runs = []
    rest = ~taken & ((1 << taken.bit_length()) - 1)
    while rest:
        lowest_bit = rest & -rest
        runs.append(rest & ~(rest + lowest_bit))  # the carry clears just the lowest run
        rest ^= runs[-1]
    return tuple(runs)


def _neighbour(phrases: Sequence[Phrase], parents: Sequence[int | None], index: int) -> int:
    """The head of the smallest wider phrase, or if that lies in this node, a word of it next to the node."""
    node = wider = phrases[index]
    while (wider.start, wider.end) == (node.start, node.end):
        index = parents[index] or 0
        wider = phrases[index]
    if not node.start <= wider.head < node.end:
        return wider.head
    return node.end if node.end < wider.end else node.start - 1
