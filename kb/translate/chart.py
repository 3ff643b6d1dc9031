"""The hypergraph of one sentence: every derived template, dictionary sense and pin, laid on its spans."""

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from ..analysis.example import PLACEHOLDER_SYMBOLS
from ..analysis.sentence import CLOSE, OPEN, Span
from . import features as f
from .conditions import Reading
from .derived import Origin
from .deriving import derive
from .fallbacks import fallbacks
from .index import BOUNDARY, END_ID, FIRST_LITERAL, START_ID, ExampleIndex
from .layout import COPY, FIRST_SLOT, HINT, NODE, PATTERN, QUERY, RULE, SECOND_SLOT
from .pins import open_slots
from .placing import REQUIRED, apply_hints, mark_phrases, place
from .problem import Problem
from .sighting import X_BIT

LONGEST_SPAN = 14
"""A longer span is built only if it is a phrase of the parse, or begins or ends the sentence."""
_PINNED_WORD = -2
_JOINS: list[tuple[list[int], dict[int, float]]] = [
    ([FIRST_SLOT, SECOND_SLOT], {f.JOINED_INSIDE: 1}),
    ([SECOND_SLOT, FIRST_SLOT], {f.SWAPPED: 1}),
    ([START_ID, FIRST_SLOT], {}),
    ([FIRST_SLOT, SECOND_SLOT], {f.JOINED: 1}),
    ([FIRST_SLOT, END_ID], {}),
]


class Chart:
    """Making one reads the base. `build` does not, so it can run in another thread."""

    def __init__(self, problem: Problem, index: ExampleIndex) -> None:
        self.problem = problem
        self.index = index
        self.width = len(problem.sentence) + 1
        self.goal = self.width**2
        self._new_units: dict[str, int] = {}
        self._extra_rules: list[tuple[list[int], Mapping[int, float]]] = list(_JOINS)
        self._extra_patterns: list[tuple[int, ...]] = []
        self._fixed: list[tuple[int, int, int, int]] = []
        self.pin_at: dict[int, Reading] = {}
        """By node."""
        self.slot_at: dict[int, Span] = {}
        """The open slots of the pins, by node."""
        self.query = self._query()
        self._add_fallbacks()
        self._lay_out_nodes()

    def build(self, weights: np.ndarray) -> None:
        model = self.index.model
        patterns, rules, outputs, self.similarity = derive(
            self.index.arrays(), model.table, model.discounts, self.query, weights
        )
        self.joins = len(rules)
        extra_patterns = np.array(self._extra_patterns, np.int32).reshape(-1, len(PATTERN)).view(PATTERN)[:, 0]
        extra_patterns["first_rule"] += self.joins
        extra_outputs = [symbol for output, _ in self._extra_rules for symbol in output]
        self.patterns = _joined(patterns, extra_patterns)
        self.rules = _joined(rules, self._extra_rule_records(len(outputs)))
        self.outputs = np.concatenate((outputs, np.array(extra_outputs, np.int32)))
        self._apply_hints()
        self._apply_bans()
        fixed = np.array(self._fixed, np.int64).reshape(-1, 4)
        fixed[:, 3] += self.joins
        self.rules["frequency"][fixed[:, 3]] = -1
        self.edges = place(self.patterns, self.nodes, self.zones, fixed, self.joins)

    def span(self, node: int) -> Span:
        return self.slot_at[node] if node > self.goal else divmod(node, self.width)

    def output(self, rule: int) -> list[int]:
        record = self.rules[rule]
        return self.outputs[record["output"] : record["output"] + record["length"]].tolist()

    def text(self, symbol: int) -> str:
        """The unit that a symbol other than a slot stands for."""
        if symbol < 0:
            return self.problem.sentence.words[COPY - symbol]
        strings = self.index.symbols.strings
        return strings[symbol] if symbol < len(strings) else list(self._new_units)[symbol - len(strings)]

    def origin(self, rule: int) -> Origin:
        """Where the examples show a derived rule."""
        record = self.rules[rule]
        example_id, source, target, _ = self.index.examples[record["example"]].tolist()
        start, end, *slots, low, high = (int(at) for at in record["spans"][:8])
        return Origin(
            example_id,
            (start - source, end - source),
            (low - target, high - target) if high else (0, 0),
            tuple((slots[k] - source, slots[k + 1] - source) for k in (0, 2) if slots[k]),
            bool(record["features"][f.OTHER_FORMS]) and end - start > 1,
        )

    def _unit(self, text: str) -> int:
        known = self.index.symbols.ids.get(text, 0)
        if known >= FIRST_LITERAL:
            return known
        return self._new_units.setdefault(text, len(self.index.symbols.strings) + len(self._new_units))

    def _query(self) -> np.ndarray:
        sentence, index = self.problem.sentence, self.index
        lexemes, tags = index.lexemes.ids, index.tags.ids
        rows = [
            (
                -1 if form in (OPEN, CLOSE) else lexemes.get(lemma, -1),
                lexemes.get(form, -1),
                tags.get(tag, -1),
                index.symbols.ids[PLACEHOLDER_SYMBOLS[form]] if form in PLACEHOLDER_SYMBOLS else self._unit(word),
            )
            for word, form, lemma, tag in zip(
                sentence.words, sentence.forms, sentence.lemmas, sentence.tags, strict=True
            )
        ]
        return np.array([*rows, (BOUNDARY, BOUNDARY, BOUNDARY, BOUNDARY)], QUERY)

    def _add_fallbacks(self) -> None:
        lemmas = self.query["lemma"][:-1]
        self.seen: list[int] = np.where(lemmas >= 0, self.index.lemma_tallies["seen"][lemmas], 0).tolist()
        """How often the examples hold each word's lemma."""
        for (start, end), options in fallbacks(self.problem, self.seen):
            self._extra_patterns.append((start, end, 0, 0, 0, 0, len(self._extra_rules), len(options)))
            for units, values in options:
                output = [COPY - start] if units is None else [self._unit(unit) for unit in units]
                self._extra_rules.append((output, {**values, f.LENGTH: len(output)}))

    def _lay_out_nodes(self) -> None:
        sentence, width, tags = self.problem.sentence, self.width, self.index.tags.ids
        nodes, self.order = _blank_nodes(width)
        spare = sum(len(list(open_slots(pin))) + len(pin.target.output) + 1 for pin in self.problem.pins if pin.target)
        self.nodes = _joined(nodes, np.zeros(4 * spare, NODE))
        self._free_node = len(nodes)
        phrases = [(start, end, tags.get(tag, 0)) for tag, start, end, _ in sentence.phrases]
        phrases += [(at, at + 1, tags.get(tag, 0)) for at, tag in enumerate(sentence.tags)]
        mark_phrases(self.nodes, width, np.array(phrases, np.int64))
        spans = self.nodes[: self.goal].reshape(width, width)
        for position in self.problem.ordered:
            spans["ordered"][: position + 1, position + 1 :] = position
        for position in self.problem.ordered:
            self.nodes["ordered"][self.goal + position + 1 : self.goal + width] = position
        self.zones = np.zeros(width - 1, np.int32)
        before: dict[int, list[int]] = {}
        for pin in self.problem.pins:
            before[pin.start * width + pin.end] = self._pin(pin, spans)
        if before:
            order = [node for head in self.order.tolist() for node in (*before.get(head, ()), head)]
            self.order = np.array(order, np.int64)

    def _pin(self, pin: Reading, spans: np.ndarray) -> list[int]:
        """Close the spans that would cut across a pin, and add its edges. Returns the nodes that it adds."""
        head, zone = pin.start * self.width + pin.end, self.zones[pin.start]
        slots = list(open_slots(pin))
        kept = [spans[start:end, start + 1 : end + 1].copy() for start, end in slots]
        for closed in (spans[pin.start + 1 : pin.end, :], spans[:, pin.start + 1 : pin.end]):
            closed["zone"] = closed["inner"] = -1
        self.zones[pin.start : pin.end] = _PINNED_WORD
        added: list[int] = []
        nodes = {}
        for (start, end), inside in zip(slots, kept, strict=True):
            self.zones[start:end] = slot_zone = max(self.zones.max(), spans["zone"].max(), zone) + 1
            inside["zone"][0], inside["inner"][0] = 0, start * self.width + np.arange(start + 1, end + 1)
            inside["zone"][inside["zone"] >= 0] = slot_zone
            spans[start:end, start + 1 : end + 1] = inside
            nodes[start, end] = start * self.width + end
        spans["zone"][pin.span], spans["inner"][pin.span] = zone, -1
        if pin.span in nodes:  # a template of one piece: its slot needs a node of its own
            nodes[pin.span] = spans["inner"][pin.span] = self._new_node(added, self.zones[pin.start])
        self.slot_at.update({node: span for span, node in nodes.items()})
        self.pin_at[head] = pin

        # An edge has at most two tails, so a longer output is built up from the left.
        output: list[int] = []
        tails: list[int] = []
        for part in self.problem.outline(pin):
            if isinstance(part, str):
                output.append(self._unit(part))
                continue
            if len(tails) == 2:
                tails = [self._fix(self._new_node(added, 0), output, tails)]
                output = [FIRST_SLOT]
            output.append(FIRST_SLOT - len(tails))
            tails.append(nodes[part])
        self._fix(head, output, tails)
        return added

    def _new_node(self, added: list[int], zone: int) -> int:
        added.append(self._free_node)
        self._free_node += 1
        self.nodes["zone"][added[-1]], self.nodes["ordered"][added[-1]] = zone, -1
        return added[-1]

    def _fix(self, head: int, output: list[int], tails: list[int]) -> int:
        first, second = [*tails, -1, -1][:2]
        self._fixed.append((head, first, second, len(self._extra_rules)))
        self._extra_rules.append((output, {}))
        return head

    def _extra_rule_records(self, first_output: int) -> np.ndarray:
        rules = np.zeros(len(self._extra_rules), RULE)
        lengths = np.array([len(output) for output, _ in self._extra_rules])
        rules["example"], rules["length"], rules["output"] = (
            -1,
            lengths,
            np.cumsum(lengths) - lengths + first_output,
        )
        cells = [(row, *cell) for row, (_, values) in enumerate(self._extra_rules) for cell in values.items()]
        rows, columns, values = zip(*cells, strict=True)
        rules["features"][rows, columns] = values
        return rules

    def _apply_hints(self) -> None:
        expected: list[int] = []
        rows = []
        for span, units, template in self.problem.hints:
            rows.append((*span, len(expected), len(units), f.REFINED if template else REQUIRED))
            expected += [self._unit(unit) for unit in units]
        if rows:
            apply_hints(self.patterns, self.rules, self.outputs, np.array(rows, HINT), np.array(expected, np.int32))

    def _apply_bans(self) -> None:
        for ban in self.problem.bans:
            near = (self.patterns["start"] <= min(ban.positions)) & (self.patterns["end"] > max(ban.positions))
            for start, end, gap_start, gap_end, _, _, first, count in self.patterns[near].tolist():
                positions = set(range(start, end)) - set(range(gap_start, gap_end))
                for rule in range(first, first + count):
                    output = tuple(self.text(symbol) if symbol >= 0 else None for symbol in self.output(rule))
                    if not self.is_copy(rule) and ban.forbids(positions, output, self.problem.rulebook.target):
                        self.rules["banned"][rule] = True

    def is_copy(self, rule: int) -> bool:
        values = self.rules["features"][rule]
        return bool(values[f.COPIED] or values[f.COPIED_NAME])


def _joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """`np.concatenate`, without its slow field-by-field copy of records."""
    parts: Sequence[np.ndarray] = (first.view(np.uint8), np.ascontiguousarray(second).view(np.uint8))
    return np.concatenate(parts).view(first.dtype)


@functools.lru_cache(256)
def _blank_nodes(width: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of a sentence without pins, and the order to search them in."""
    nodes = np.zeros(width * (width + 1), NODE)
    nodes["tags"], nodes["ordered"] = X_BIT, -1
    start, end = np.divmod(np.arange(width * width), width)
    live = (start < end) & ((end - start <= LONGEST_SPAN) | (start == 0) | (end >= width - 2))
    nodes["zone"][: width * width] = np.where(live, 0, -1)
    nodes["inner"][: width * width] = np.where(live, np.arange(width * width), -1)
    spans = np.flatnonzero(start < end)
    by_length = spans[np.argsort((end - start)[spans], kind="stable")]
    return nodes, np.concatenate((by_length, width * width + np.roll(np.arange(width), -1)))
