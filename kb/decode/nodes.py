"""The nodes of a chart: which spans may be built, in what order, and the edges of matched templates."""

import functools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..analysis.sentence import Span
from ..grammar.records import FIRST_SLOT, MOST_SLOTS, NODE, joined
from .edges import mark_phrases

LONGEST_SPAN = 14
"""A longer span is built only if it is a phrase of the parse, or begins or ends the sentence."""
_PINNED_WORD = -2
_SPARE_NODES = 32

Outline = Sequence[int | Span]
"""A match's output: unit ids, and the spans of its open slots."""
AddRule = Callable[[list[int], Mapping[int, float]], int]


class Spans:
    """The node of a span is `start * width + end`. Then come the goal, the prefixes, and nodes made for matches."""

    def __init__(self, size: int, phrases: np.ndarray, ordered: Sequence[int]) -> None:
        self.width = width = size + 1
        self.goal = width**2
        blank, self._order = _blank_nodes(width)
        self.nodes = joined(blank)
        self._free = len(blank)
        self._before: dict[int, list[int]] = {}
        self.zones = np.zeros(size, np.int32)
        """For each word, the slot of a pin that it lies in; 0 for none."""
        self._last_zone = 0
        self.fixed: list[list[int]] = []
        """Edges of one rule: head, rule and tails."""
        self.inner_slots: dict[int, Span] = {}
        """The nodes that stand under a pin of one piece for its own span."""
        mark_phrases(self.nodes, width, phrases)
        for position in ordered:
            self._grid["ordered"][: position + 1, position + 1 :] = position
            self.nodes["ordered"][self.goal + position + 1 : self.goal + width] = position

    @property
    def _grid(self) -> np.ndarray:
        return self.nodes[: self.goal].reshape(self.width, self.width)

    def node(self, span: Span) -> int:
        return span[0] * self.width + span[1]

    def span(self, node: int) -> Span:
        return self.inner_slots[node] if node > self.goal else divmod(node, self.width)

    def open_node(self, span: Span) -> int:
        """Where a span is built by whatever is not pinned to it; the span's own node if nowhere."""
        inner = int(self.nodes["inner"][self.node(span)])
        return inner if inner >= 0 else self.node(span)

    def order(self) -> np.ndarray:
        """Every node, each after those that it is built from."""
        if not self._before:
            return self._order
        return np.array([node for head in self._order.tolist() for node in (*self._before.get(head, ()), head)])

    def pin(self, span: Span, outline: Outline, add_rule: AddRule) -> int:
        """Close the spans that would cut across a match, and make it the only way to its own. Returns its rule."""
        grid, (first, last) = self._grid, span
        slots = sorted({part for part in outline if isinstance(part, tuple)})
        kept = [grid[start:end, start + 1 : end + 1].copy() for start, end in slots]
        for closed in (grid[first + 1 : last, :], grid[:, first + 1 : last]):
            closed["zone"] = closed["inner"] = -1
        zone, self.zones[first:last] = self.zones[first], _PINNED_WORD
        for (start, end), inside in zip(slots, kept, strict=True):
            self._last_zone += 1
            self.zones[start:end] = self._last_zone
            inside["zone"][0], inside["inner"][0] = 0, start * self.width + np.arange(start + 1, end + 1)
            inside["zone"][inside["zone"] >= 0] = self._last_zone
            grid[start:end, start + 1 : end + 1] = inside
        grid["zone"][span], grid["inner"][span] = zone, -1
        if span in slots:
            inner = self._new_node(span, self._last_zone)
            self._grid["inner"][span] = inner
            self.inner_slots[inner] = span
            self.nodes["ordered"][inner] = grid["ordered"][span]
        return self._build_up(self.node(span), span, outline, add_rule, {})

    def offer(self, span: Span, outline: Outline, add_rule: AddRule, values: Mapping[int, float]) -> int | None:
        """Let a match compete for its span, unless a pin is in its way. Returns its rule."""
        head, slots = self.node(span), [part for part in outline if isinstance(part, tuple)]
        zone = self.nodes["zone"][head]
        own = set(range(*span)).difference(*(range(*slot) for slot in slots))
        if self.nodes["inner"][head] != head or span in slots or any(self.zones[at] != zone for at in own):
            return None
        if any(self._grid["zone"][slot] != zone for slot in slots):
            return None
        return self._build_up(head, span, outline, add_rule, values)

    def _build_up(self, head: int, span: Span, outline: Outline, add_rule: AddRule, values: Mapping[int, float]) -> int:
        """An edge has only so many tails, so a longer output is built up from the left."""
        output: list[int] = []
        tails: list[int] = []
        for part in outline:
            if not isinstance(part, tuple):
                output.append(part)
                continue
            if len(tails) == MOST_SLOTS:
                begun = self._new_node(span, 0)
                self.fixed.append([begun, add_rule(output, {}), *tails])
                output, tails = [FIRST_SLOT], [begun]
            output.append(FIRST_SLOT - len(tails))
            tails.append(self.open_node(part) if part == span else self.node(part))
        self.fixed.append([head, add_rule(output, values), *tails] + [-1] * (MOST_SLOTS - len(tails)))
        return self.fixed[-1][1]

    def _new_node(self, span: Span, zone: int) -> int:
        node, self._free = self._free, self._free + 1
        if node == len(self.nodes):
            self.nodes = joined(self.nodes, np.zeros(_SPARE_NODES, NODE))
        self._before.setdefault(self.node(span), []).append(node)
        self.nodes["zone"][node], self.nodes["ordered"][node] = zone, -1
        return node


@functools.lru_cache(256)
def _blank_nodes(width: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of a sentence without pins, and the order to search them in."""
    nodes = np.zeros(width * (width + 1), NODE)
    nodes["ordered"] = -1
    start, end = np.divmod(np.arange(width * width), width)
    live = (start < end) & ((end - start <= LONGEST_SPAN) | (start == 0) | (end >= width - 2))
    nodes["zone"][: width * width] = np.where(live, 0, -1)
    nodes["inner"][: width * width] = np.where(live, np.arange(width * width), -1)
    spans = np.flatnonzero(start < end)
    by_length = spans[np.argsort((end - start)[spans], kind="stable")]
    return nodes, np.concatenate((by_length, width * width + np.roll(np.arange(width), -1)))
