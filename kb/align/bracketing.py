"""Lü's structure alignment: an inversion transduction tree, guided by whatever parses there are."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ..analysis.example import Link
from ..analysis.sentence import NO_CONSTITUENT, Phrase, Sentence, Span
from .tree import Node

BEAM = 4
"""The target spans kept for one source span."""
MARGIN = 20.0
"""How far behind the best they may be, as a logarithm; a word that loses its link costs 9.2."""
LONG_SENTENCE = 100
"""Beyond this many words the beam is halved."""
LONGEST_SENTENCE = 500
"""Time is cubic in the length, so a longer sentence is one leaf."""
DEEPEST = 150
"""A deeper subtree is one leaf too, so that a tree can be walked by recursion."""

Box = tuple[int, int, int, int]
"""A source span and a target span."""


class _BareNode(NamedTuple):
    """A node before the target's unlinked words are added. `core` counts linked target words only."""

    source: Span
    core: Span
    inverted: bool | None
    """None if fewer than two children have a target, so that either order fits."""
    children: Sequence["_BareNode"]
    depth: int = 0


def bracket(source: Sentence, target: Sentence, links: Sequence[Link]) -> Node:
    """The tree that keeps the most links and phrases. `links` count in the tokens of `target`."""
    from .itg import best_tree

    builder = _Builder(source, target, links)
    if not source.words:
        return builder.root([])
    rank = builder.rank
    if len(source) > LONGEST_SENTENCE:
        return builder.root([(0, len(source), 0, rank[-1], True)])
    leaves = [(start, end, rank[low], rank[high]) for start, end, low, high in _candidate_leaves(links)]
    _, rows = best_tree(
        len(source),
        rank[-1],
        _matrix(leaves, 4),
        _matrix(builder.source_tags, 2),
        _matrix(builder.target_phrases, 2),
        BEAM if len(source) <= LONG_SENTENCE else BEAM // 2,
        MARGIN,
    )
    return builder.root(rows.tolist())


def _matrix(rows: Iterable[Sequence[int]], columns: int) -> np.ndarray:
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, columns)


def _candidate_leaves(links: Sequence[Link]) -> list[Box]:
    """Each word with each unbroken run of its links, and neighbours joined by the links they share."""
    runs: list[Box] = []
    for i, j in sorted(set(links)):
        if runs and runs[-1][0] == i and runs[-1][3] == j:
            runs[-1] = (i, i + 1, runs[-1][2], j + 1)
        else:
            runs.append((i, i + 1, j, j + 1))
    joined: set[Box] = set()
    ending: dict[int, list[Box]] = {}
    for word, end, run_low, run_high in runs:
        start, low, high = word, run_low, run_high
        for other_start, _, other_low, other_high in ending.get(word, ()):
            if other_low < run_high and run_low < other_high:
                start, low, high = min(start, other_start), min(low, other_low), max(high, other_high)
        ending.setdefault(end, []).append((start, end, low, high))
        if start < word:
            joined.add((start, end, low, high))
    return runs + sorted(joined, key=lambda box: (box[1] - box[0], box))


class _Builder:
    """Flattens the kernel's binary tree, tags it and hangs the target's unlinked words on it."""

    def __init__(self, source: Sentence, target: Sentence, links: Sequence[Link]) -> None:
        self.source, self.target = source, target
        linked = {j for _, j in links}
        self.positions = sorted(linked)
        self.rank = list(accumulate([j in linked for j in range(len(target))], initial=0))
        """How many linked words come before each target position."""
        self.source_tags = {(phrase.start, phrase.end): phrase.tag for phrase in reversed(source.phrases)}
        self.target_phrases: dict[Span, list[Phrase]] = {}
        """By their linked words, largest first."""
        for phrase in target.phrases:
            core = self.rank[phrase.start], self.rank[phrase.end]
            if core[0] < core[1]:
                self.target_phrases.setdefault(core, []).append(phrase)

    def root(self, rows: Sequence[Sequence[int]]) -> Node:
        whole = 0, len(self.target)
        bare = self._flatten(rows) if rows else _BareNode((0, 0), (0, 0), None, ())
        tag = next((phrase.tag for phrase in self.target.phrases if (phrase.start, phrase.end) == whole), "")
        return self._branch(bare, whole, tag)

    def _flatten(self, rows: Sequence[Sequence[int]]) -> _BareNode:
        """A child gives way to its own children, unless it is a phrase or orders them the other way."""
        stack: list[_BareNode] = []
        for start, end, low, high, is_leaf in reversed(rows):
            span, core = (start, end), (low, high)
            if is_leaf:
                stack.append(_BareNode(span, core, None, ()))
                continue
            left, right = stack.pop(), stack.pop()
            inverted = left.core > right.core if left.core[1] and right.core[1] else None
            children: list[_BareNode] = []
            for child in (left, right):
                if (
                    not child.children
                    or child.source in self.source_tags
                    or (child.inverted is not None and inverted is not None and child.inverted != inverted)
                    or (child.core != core and child.core in self.target_phrases)
                ):
                    children.append(child)
                else:
                    children += child.children
                    inverted = child.inverted if inverted is None else inverted
            depth = 1 + max([child.depth for child in children])
            branch = _BareNode(span, core, inverted, children, depth)
            stack.append(branch if depth <= DEEPEST else _BareNode(span, core, None, ()))
        return stack[0]

    def _node(self, bare: _BareNode, room: Span, outermost: bool) -> Node:
        """Of nodes and target phrases with the same links, the largest go together and so do the smallest."""
        fitting = [
            phrase
            for phrase in self.target_phrases.get(bare.core, ())
            if room[0] <= phrase.start and phrase.end <= room[1]
        ]
        if bare.children or bare.source in self.source_tags:
            if not fitting:
                return self._branch(bare, room, None)
            wraps = any(part.core == bare.core and part.source in self.source_tags for part in bare.children)
            phrase = fitting[0 if outermost and wraps else -1]
            return self._branch(bare, (phrase.start, phrase.end), phrase.tag)
        span = self._tight(bare, room)
        if fitting and outermost and (fitting[-1].start, fitting[-1].end) != span:
            return self._branch(bare, (fitting[-1].start, fitting[-1].end), fitting[-1].tag)
        return self._leaf(bare.source, span)

    def _tight(self, bare: _BareNode, room: Span) -> Span:
        start, end = bare.core
        return (self.positions[start], self.positions[end - 1] + 1) if end else (room[0], room[0])

    def _leaf(self, source: Span, target: Span) -> Node:
        length = source[1] - source[0]
        tag = self.source.tags[source[0]] if length == 1 else NO_CONSTITUENT if length else ""
        target_tag = self.target.tags[target[0]] if target[1] - target[0] == 1 else ""
        return Node(tag, source, target, False, (), target_tag)

    def _branch(self, bare: _BareNode, room: Span, target_tag: str | None) -> Node:
        """Lay the children out in target order, with a leaf for each target word between them.

        A node with a `target_tag` fills its room; any other takes only what its children need.
        """
        inverted = bool(bare.inverted)
        parts = bare.children[:: -1 if inverted else 1] or ([bare] if bare.source[1] else [])

        def place(part: _BareNode, start: int) -> Node:
            if part is bare:
                return self._leaf(part.source, self._tight(part, (start, start)))
            return self._node(part, (start, room[1]), part.core != bare.core)

        first = next((part for part in parts if part.core[1]), None)
        leading = place(first, room[0]) if first else None
        start = done = leading.target[0] if leading and target_tag is None else room[0]
        nodes: list[Node] = []
        for part in parts:
            node = leading if leading and part is first else place(part, done)
            if done < node.target[0]:
                nodes += self._unlinked(part.source[inverted], done, node.target[0])
            nodes.append(node)
            done = node.target[1]
        if target_tag is not None:
            nodes += self._unlinked(bare.source[not inverted], done, room[1])
            done = room[1]
        tag = self.source_tags.get(bare.source, NO_CONSTITUENT)
        children = tuple(nodes[::-1] if inverted else nodes)
        return Node(tag, bare.source, (start, done), inverted, children, target_tag or "")

    def _unlinked(self, position: int, start: int, end: int) -> list[Node]:
        return [self._leaf((position, position), (j, j + 1)) for j in range(start, end)]
