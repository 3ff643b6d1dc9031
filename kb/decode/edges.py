"""Lays patterns on the spans of a sentence, which makes the hypergraph that a strategy chooses from."""

from collections.abc import Sequence

import numpy as np

from ..grammar import features as f
from ..grammar.records import COPY, EDGE, FIRST_SLOT, MOST_SLOTS
from ..jit import Record, inner, kernel

# Every chart has these rules, after the derived ones.
JOIN_INSIDE, SWAP, BEGIN, BEGIN_WHOLE, JOIN, FINISH = range(6)
LONGEST_JOIN = 8
REQUIRED = -1
"""The feature of a hint that must be followed."""


@inner
def _add(
    nodes: np.ndarray,
    edges: np.ndarray,
    count: int,
    head: int,
    tails: Sequence[int] | np.ndarray,
    rule: int,
    rules: int,
) -> int:
    """Add an edge if its head and tails are open to it. With no room it only counts."""
    for tail in tails:
        if head < 0 or (tail >= 0 and nodes[tail].zone < 0):
            return count
    if count < len(edges):
        edge = edges[count]
        for slot in range(MOST_SLOTS):
            edge.tails[slot] = tails[slot] if slot < len(tails) else -1
        edge.first_rule, edge.rule_count, edge.next = rule, rules, nodes[head].edges
        edge.inversion = 0.0
        nodes[head].edges = count + 1
    return count + 1


@inner
def _place(pattern: Record, nodes: np.ndarray, zones: np.ndarray, edges: np.ndarray, count: int) -> int:
    head = nodes[pattern.head].inner
    width, zone = len(zones) + 1, nodes[head].zone if pattern.head else zones[pattern.start]
    for position in range(pattern.start, pattern.end):
        if zones[position] != zone and not pattern.gap_start <= position < pattern.gap_end:
            return count
    if pattern.head:
        for tail in pattern.tails:
            if tail >= 0 and nodes[tail].zone != zone:
                return count
        return _add(nodes, edges, count, head, pattern.tails, pattern.first_rule, pattern.rule_count)
    gap = pattern.gap_start * width + pattern.gap_end if pattern.gap_end else -1
    for start in range(0 if pattern.leads else pattern.start, pattern.start + 1 - pattern.leads):
        for end in range(pattern.end + pattern.trails, width if pattern.trails else pattern.end + 1):
            head = nodes[start * width + end].inner
            if head < 0 or nodes[head].zone != zone:
                continue
            first, second = (start * width + pattern.start, gap) if pattern.leads else (gap, -1)
            if pattern.trails and first < 0:
                first = pattern.end * width + end
            elif pattern.trails:
                second = pattern.end * width + end
            count = _add(nodes, edges, count, head, (first, second), pattern.first_rule, pattern.rule_count)
    return count


@inner
def _lay(
    patterns: np.ndarray, nodes: np.ndarray, zones: np.ndarray, fixed: np.ndarray, joins: int, edges: np.ndarray
) -> int:
    count, width = 0, len(zones) + 1
    for row in range(len(fixed)):
        count = _add(nodes, edges, count, fixed[row, 0], fixed[row, 2:], fixed[row, 1], 1)
    for row in range(len(patterns)):
        count = _place(patterns[row], nodes, zones, edges, count)
    prefixes = width * width
    for end in range(1, width):
        if nodes[end].zone == 0:
            count = _add(
                nodes, edges, count, prefixes + end, (end, -1), joins + (BEGIN if end < width - 1 else BEGIN_WHOLE), 1
            )
        for middle in range(1, end):
            if nodes[middle * width + end].zone == 0:
                tails = (prefixes + middle, middle * width + end)
                count = _add(nodes, edges, count, prefixes + end, tails, joins + JOIN, 1)
        for start in range(end - 1):
            head = nodes[start * width + end].inner
            if head < 0:
                continue
            # The slot of a pinned template has to be translated, however long it is.
            if end - start <= LONGEST_JOIN or nodes[head].zone > 0 or nodes[head].is_phrase:
                for middle in range(start + 1, end):
                    tails = (start * width + middle, middle * width + end)
                    count = _add(nodes, edges, count, head, tails, joins + JOIN_INSIDE, 2)
    return _add(nodes, edges, count, prefixes, (prefixes + width - 1, -1), joins + FINISH, 1)


@kernel
def place(patterns: np.ndarray, nodes: np.ndarray, zones: np.ndarray, fixed: np.ndarray, joins: int) -> np.ndarray:
    """Return the edges, and chain them to their heads.

    `zones` says which slot of a pinned template each word lies in, `fixed` holds the pinned edges as rows of
    head, rule and tails, and `joins` is the first of the rules that every chart has. After the spans come
    the goal and then the sentence's prefixes.
    """
    edges = np.empty(_lay(patterns, nodes, zones, fixed, joins, np.empty(0, EDGE)), EDGE)
    _lay(patterns, nodes, zones, fixed, joins, edges)
    return edges


@inner
def apply_hints(
    patterns: np.ndarray, rules: np.ndarray, outputs: np.ndarray, hints: np.ndarray, expected: np.ndarray
) -> None:
    """Reward the rules that give what a hint expects of their words, and penalise or ban the rest."""
    for number in range(len(hints)):
        hint = hints[number]
        for row in range(len(patterns)):
            pattern = patterns[row]
            if pattern.start > hint.start or pattern.end < hint.end:
                continue
            if pattern.gap_start < hint.end and hint.start < pattern.gap_end:
                continue
            for rule_row in range(pattern.first_rule, pattern.first_rule + pattern.rule_count):
                rule, found = rules[rule_row], 0
                for position in range(rule.output, rule.output + rule.length):
                    if found < hint.length and outputs[position] == expected[hint.output + found]:
                        found += 1
                if hint.feature == REQUIRED:
                    rule.banned |= found < hint.length and rule.example >= 0
                else:
                    rule.features[hint.feature] += hint.strength if found == hint.length else -hint.strength


@inner
def mark_phrases(nodes: np.ndarray, width: int, phrases: np.ndarray) -> None:
    """Open the spans that are phrases, and note those that cross one."""
    for row in range(len(phrases)):
        first, last = phrases[row].start, phrases[row].end
        node = nodes[first * width + last]
        node.is_phrase, node.zone, node.inner = True, 0, first * width + last
        for inside in range(first + 1, last):
            for start in range(first):
                nodes[start * width + inside].crosses = 1
            for end in range(last + 1, width):
                nodes[inside * width + end].crosses = 1


@inner
def inversion(edge: Record, rule: Record) -> float:
    """The feature `INVERSION`."""
    return edge.inversion * (rule.features[f.REORDERS] + rule.features[f.SWAPPED] + rule.features[f.CONNECTED])


@inner
def placed_score(nodes: np.ndarray, head: int, edge: Record, rule: Record, weights: np.ndarray) -> float:
    return rule.score + weights[f.INVERSION] * inversion(edge, rule) + weights[f.CROSSES_PARSE] * nodes[head].crosses


@inner
def keeps_order(nodes: np.ndarray, edge: Record, rule: Record, outputs: np.ndarray, width: int) -> bool:
    """Whether placeholders that are filled by position, such as `%s`, come out in the order they came in."""
    last = -1
    for position in range(rule.output, rule.output + rule.length):
        symbol, ordered = outputs[position], -1
        if COPY < symbol < 0:
            ordered = nodes[edge.tails[FIRST_SLOT - symbol]].ordered
        elif symbol < 0:
            ordered = nodes[(COPY - symbol) * (width + 1) + 1].ordered
        if 0 <= ordered < last:
            return False
        last = max(last, ordered)
    return True
