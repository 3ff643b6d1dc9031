"""Cube pruning (Chiang 2007) over the chart, under the language model."""

from typing import NamedTuple

import numpy as np

from ..grammar import features as f
from ..grammar.extract.rule_features import fluency_alone, rule_score
from ..grammar.hash_table import ROOT, mix, probe
from ..grammar.index.corpus_index import END_ID, START_ID
from ..grammar.index.language_model import HISTORY, Ngrams, advance
from ..grammar.records import COPY, FIRST_SLOT, HYPOTHESIS, MATCHED, MOST_SLOTS, Hypergraph, NBest
from ..jit import Record, inner, kernel
from .edges import inversion, keeps_order, placed_score

BEAM, PREFIX_BEAM = 16, 64
POPS, PREFIX_POPS, WHOLE_POPS = 56, 40, 110
"""How many hypotheses are tried for a span, for the start of the sentence, and for all of it."""
UNTAGGED_POPS, CROSSING_POPS = 24, 8
"""In a parsed sentence: for a span that is no phrase, and for one that cuts across a phrase."""
ALIKE = 3
"""How many hypotheses a span keeps that the language model cannot tell apart."""
MARGIN = 30.0
"""How far behind the best of its span a hypothesis may be."""
_BASE = 1_000_003
_BANNED = 1e6

CUBE = np.dtype([("score", "f4"), ("edge", "i4"), ("corner", "i8")])
"""A corner has a byte for each side of its cube: the rank of the rule, then of the hypothesis in each tail."""


class Cubes(NamedTuple):
    """Each edge is a cube, whose sides are its rules and the hypotheses of its tails."""

    nodes: np.ndarray
    edges: np.ndarray
    rules: np.ndarray
    ranked: np.ndarray
    """Each pattern's rules, best first."""
    hypotheses: np.ndarray
    weights: np.ndarray


class BeamBuffers(NamedTuple):
    """Room to sort one node's hypotheses, and for what the language model sees of those that are kept."""

    order: np.ndarray
    signatures: np.ndarray


@inner
def _note_opening(hypothesis: Record, unit: int, score: float) -> None:
    if hypothesis.opening_length < HISTORY:
        hypothesis.opening[hypothesis.opening_length], hypothesis.opening_scores[hypothesis.opening_length] = (
            unit,
            score,
        )
        hypothesis.opening_length += 1


@inner
def _append(table: np.ndarray, discounts: np.ndarray, hypothesis: Record, child: Record) -> None:
    """Rescore a child's first units for as long as their history reaches back before it."""
    reaches = hypothesis.depth > 0
    for position in range(child.opening_length):
        score = child.opening_scores[position]
        if reaches:
            score, hypothesis.depth = advance(
                table, discounts, hypothesis.state, hypothesis.depth, child.opening[position]
            )
            hypothesis.fluency += score - child.opening_scores[position]
            reaches = hypothesis.depth > position + 1
        _note_opening(hypothesis, child.opening[position], score)
    if not reaches:
        hypothesis.depth = child.depth
        for order in range(1, child.depth + 1):
            hypothesis.state[order] = child.state[order]
    hypothesis.text = hypothesis.text * child.shift + child.text
    hypothesis.shift *= child.shift


@inner
def _build(
    model: Ngrams, query: np.ndarray, outputs: np.ndarray, hypotheses: np.ndarray, rule: Record, hypothesis: Record
) -> None:
    """Write out a hypothesis whose rule and children are set; `fluency` becomes what it adds to theirs."""
    table, discounts, state = model
    hypothesis.text, hypothesis.shift, hypothesis.fluency, hypothesis.depth, hypothesis.opening_length = 0, 1, 0, 0, 0
    hypothesis.state[0] = state[0]
    for position in range(rule.output, rule.output + rule.length):
        symbol = outputs[position]
        if COPY < symbol < 0:
            _append(table, discounts, hypothesis, hypotheses[hypothesis.children[FIRST_SLOT - symbol]])
            continue
        unit = symbol if symbol >= 0 else query[COPY - symbol].copy
        score, hypothesis.depth = advance(table, discounts, hypothesis.state, hypothesis.depth, unit)
        if unit == START_ID:
            hypothesis.opening_length = 0
            continue
        hypothesis.fluency += score
        _note_opening(hypothesis, unit, score)
        hypothesis.text = hypothesis.text * _BASE + symbol
        hypothesis.shift *= _BASE


@inner
def _push(heap: np.ndarray, size: int, chart: Cubes, head: int, number: int, corner: int) -> int:
    """Queue a corner of an edge's cube, if it exists, by its score before its parts are joined."""
    nodes, edges, rules, ranked, hypotheses, weights = chart
    edge, rank, places = edges[number], corner & 255, corner
    if rank >= edge.rule_count or size == len(heap):
        return size
    rule = rules[ranked[edge.first_rule + rank]]
    if rule.banned:
        return size
    score = placed_score(nodes, head, edge, rule, weights) + weights[f.FLUENCY] * rule.fluency
    for tail in edge.tails:
        if tail < 0:
            break
        places >>= 8
        if places & 255 >= nodes[tail].count:
            return size
        score += hypotheses[nodes[tail].first + (places & 255)].score
    row = size
    while row > 0 and heap[(row - 1) // 2].score < score:
        heap[row] = heap[(row - 1) // 2]
        row = (row - 1) // 2
    cube = heap[row]
    cube.score, cube.edge, cube.corner = score, number, corner
    return size + 1


@inner
def _pop(heap: np.ndarray, size: int) -> int:
    size -= 1
    row = 0
    while 2 * row + 1 < size:
        child = 2 * row + 1
        if child + 1 < size and heap[child + 1].score > heap[child].score:
            child += 1
        if heap[child].score <= heap[size].score:
            break
        heap[row] = heap[child]
        row = child
    heap[row] = heap[size]
    return size


@inner
def _signature(hypothesis: Record) -> int:
    key = mix(ROOT, hypothesis.state[hypothesis.depth])
    for position in range(hypothesis.opening_length):
        key = mix(key, hypothesis.opening[position])
    return key


@inner
def _keep(
    hypotheses: np.ndarray, first: int, popped: np.ndarray, count: int, scratch: BeamBuffers, beam: int, alike: int
) -> int:
    """Copy the best distinct hypotheses to their node, best first."""
    order, signatures = scratch
    for row in range(count):
        place = row
        while place > 0 and popped[order[place - 1]].score < popped[row].score:
            order[place] = order[place - 1]
            place -= 1
        order[place] = row
    kept = 0
    for rank in range(count):
        hypothesis = popped[order[rank]]
        if kept == beam:
            break
        signatures[kept], twins = _signature(hypothesis), 0
        for other in range(kept):
            if hypotheses[first + other].text == hypothesis.text:
                twins = alike
                break
            twins += signatures[other] == signatures[kept]
        if twins < alike:
            hypotheses[first + kept] = hypothesis
            kept += 1
    return kept


@inner
def _rank_rules(rules: np.ndarray, ranked: np.ndarray, edges: np.ndarray, weights: np.ndarray) -> None:
    """Order each pattern's rules in `ranked`, the banned last."""
    for number in range(len(edges)):
        first = edges[number].first_rule
        if ranked[first] >= 0:
            continue
        for row in range(first, first + edges[number].rule_count):
            place, rule = row, rules[row]
            while place > first:
                other = rules[ranked[place - 1]]
                lead = other.score - rule.score + weights[f.FLUENCY] * (other.fluency - rule.fluency)
                if lead + _BANNED * (rule.banned - other.banned) >= 0:
                    break
                ranked[place] = ranked[place - 1]
                place -= 1
            ranked[place] = row


@inner
def _pops(nodes: np.ndarray, head: int, width: int) -> int:
    goal, is_parsed = width * width, nodes[width - 1].is_phrase
    if goal <= head < goal + width:
        return WHOLE_POPS if head in (goal, goal + width - 1) else PREFIX_POPS
    if head > goal or nodes[head].is_phrase or not is_parsed:
        return POPS
    return CROSSING_POPS if nodes[head].crosses else UNTAGGED_POPS


@kernel
def cube_prune(graph: Hypergraph, order: np.ndarray, model: Ngrams, weights: np.ndarray) -> np.ndarray:
    """Fill the nodes, taken in `order`, with their best hypotheses, and return them all."""
    nodes, edges, rules, outputs, query = graph
    width = len(query)
    model.state[0] = probe(model.table, ROOT)
    for row in range(len(rules)):
        rule = rules[row]
        rule.score = rule_score(rule, weights)
        if rule.example < 0:
            rule.fluency = 0
            output = outputs[rule.output : rule.output + rule.length]
            if rule.length and output[0] != START_ID and output[-1] != END_ID:
                rule.fluency = fluency_alone(model, query, output)
    ranked = np.full(len(rules), -1, np.int32)
    _rank_rules(rules, ranked, edges, weights)
    hypotheses = np.empty(len(order) * BEAM + width * PREFIX_BEAM, HYPOTHESIS)
    popped, heap = (
        np.empty(4 * WHOLE_POPS, HYPOTHESIS),
        np.empty(len(edges) + 4 * (1 + MOST_SLOTS) * WHOLE_POPS, CUBE),
    )
    scratch = BeamBuffers(np.empty(len(popped), np.int32), np.empty(PREFIX_BEAM + 1, np.int64))
    chart = Cubes(nodes, edges, rules, ranked, hypotheses, weights)
    filled = 0
    for head in order:
        node, size = nodes[head], 0
        prefix = width * width <= head < width * (width + 1)
        pops = _pops(nodes, head, width)
        number = node.edges
        while number:
            size = _push(heap, size, chart, head, number - 1, np.int64(0).item())
            number = edges[number - 1].next
        count, best = 0, -np.inf
        for _ in range(len(popped)):
            if size == 0 or count == pops or heap[0].score < best - MARGIN:
                break
            number, corner, estimate = np.int64(heap[0].edge).item(), heap[0].corner, heap[0].score
            edge, hypothesis, size = edges[number], popped[count], _pop(heap, size)
            # Each corner is reached from one other only, so none is queued twice.
            for side in range(1 + MOST_SLOTS):
                if corner & (1 << 8 * side) - 1 or (side and edge.tails[side - 1] < 0):
                    break
                size = _push(heap, size, chart, head, number, corner + (1 << 8 * side))
            hypothesis.node, hypothesis.edge, hypothesis.rule = head, number, ranked[edge.first_rule + (corner & 255)]
            rule = rules[hypothesis.rule]
            if node.ordered >= 0 and rule.frequency != MATCHED and not keeps_order(nodes, edge, rule, outputs, width):
                continue
            for slot, tail in enumerate(edge.tails):
                hypothesis.children[slot] = nodes[tail].first + (corner >> 8 * (slot + 1) & 255) if tail >= 0 else -1
            _build(model, query, outputs, hypotheses, rule, hypothesis)
            hypothesis.score = estimate + weights[f.FLUENCY] * (hypothesis.fluency - rule.fluency)
            best = max(best, hypothesis.score)
            count += 1
        node.first = filled
        alike = PREFIX_BEAM if head == width * width else 4 * ALIKE if prefix else ALIKE
        node.count = _keep(hypotheses, filled, popped, count, scratch, PREFIX_BEAM if prefix else BEAM, alike)
        filled += node.count
    return hypotheses[:filled]


@kernel
def spell_out(graph: Hypergraph, hypotheses: np.ndarray, first: int, count: int) -> NBest:
    """The features and symbols of `count` hypotheses."""
    nodes, edges, rules, outputs, _ = graph
    values = np.zeros((count, f.COUNT), np.float32)
    symbols, ends = np.empty(64 * count, np.int32), np.zeros(count, np.int32)
    stack = np.empty((len(nodes), 2), np.int32)
    written = 0
    for rank in range(count):
        stack[0, 0], stack[0, 1], depth = first + rank, 0, 1
        while depth:
            hypothesis, step = hypotheses[stack[depth - 1, 0]], stack[depth - 1, 1]
            rule = rules[hypothesis.rule]
            if step == 0:
                for feature in range(f.COUNT):
                    values[rank, feature] += rule.features[feature]
                values[rank, f.CROSSES_PARSE] += nodes[hypothesis.node].crosses
                values[rank, f.INVERSION] += inversion(edges[hypothesis.edge], rule)
                values[rank, f.FLUENCY] += hypothesis.fluency
            if step == rule.length:
                depth -= 1
                continue
            stack[depth - 1, 1] += 1
            symbol = outputs[rule.output + step]
            if COPY < symbol < 0:
                stack[depth, 0], stack[depth, 1] = hypothesis.children[FIRST_SLOT - symbol], 0
                depth += 1
            elif symbol not in (START_ID, END_ID):
                if written == len(symbols):
                    symbols = np.concatenate((symbols, symbols))
                symbols[written] = symbol
                written += 1
        ends[rank] = written
    return NBest(values, symbols[:written], ends)
