"""Lays patterns on the spans of a sentence, which makes the hypergraph that a strategy chooses from."""

import numpy as np

from ..grammar import features as f
from ..grammar.extract.rule_extractor import X_BIT, tag_bit
from ..grammar.records import COPY, EDGE, FIRST_SLOT, SECOND_SLOT
from ..jit import Record, inner, kernel

# Every chart has these rules, after the derived ones.
JOIN_INSIDE, SWAP, BEGIN, JOIN, FINISH = range(5)
LONGEST_JOIN = 8
REQUIRED = -1
"""The feature of a hint that must be followed."""


@inner
def _add(
    nodes: np.ndarray, edges: np.ndarray, count: int, head: int, tails: tuple[int, int], rule: int, rules: int
) -> int:
    """Add an edge if its head and tails are open to it. With no room it only counts."""
    first, second = tails
    if head < 0 or (first >= 0 and nodes[first].zone < 0) or (second >= 0 and nodes[second].zone < 0):
        return count
    if count < len(edges):
        edge = edges[count]
        edge.tails[0], edge.tails[1] = first, second
        edge.first_rule, edge.rule_count, edge.next = rule, rules, nodes[head].edges
        edge.inversion = 0.0
        nodes[head].edges = count + 1
    return count + 1


@inner
def _place(pattern: Record, nodes: np.ndarray, zones: np.ndarray, edges: np.ndarray, count: int) -> int:
    width, zone = len(zones) + 1, zones[pattern.start]
    for position in range(pattern.start, pattern.end):
        if zones[position] != zone and not pattern.gap_start <= position < pattern.gap_end:
            return count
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
        count = _add(nodes, edges, count, fixed[row, 0], (fixed[row, 1], fixed[row, 2]), fixed[row, 3], 1)
    for row in range(len(patterns)):
        count = _place(patterns[row], nodes, zones, edges, count)
    prefixes = width * width
    for end in range(1, width):
        if nodes[end].zone == 0:
            count = _add(nodes, edges, count, prefixes + end, (end, -1), joins + BEGIN, 1)
        for middle in range(1, end):
            if nodes[middle * width + end].zone == 0:
                tails = (prefixes + middle, middle * width + end)
                count = _add(nodes, edges, count, prefixes + end, tails, joins + JOIN, 1)
        for start in range(end - 1):
            head = nodes[start * width + end].inner
            if head < 0:
                continue
            # The slot of a pinned template has to be translated, however long it is.
            if end - start <= LONGEST_JOIN or nodes[head].zone > 0 or nodes[head].tags > X_BIT:
                for middle in range(start + 1, end):
                    tails = (start * width + middle, middle * width + end)
                    count = _add(nodes, edges, count, head, tails, joins + JOIN_INSIDE, 2)
    return _add(nodes, edges, count, prefixes, (prefixes + width - 1, -1), joins + FINISH, 1)


@kernel
def place(patterns: np.ndarray, nodes: np.ndarray, zones: np.ndarray, fixed: np.ndarray, joins: int) -> np.ndarray:
    """Return the edges, and chain them to their heads.

    `zones` says which slot of a pinned template each word lies in, `fixed` holds the pinned edges as rows of
    head, tails and rule, and `joins` is the first of the rules that every chart has. After the spans come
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
    """Give spans their tags from rows of start, end and tag, and note those that cross a phrase."""
    for row in range(len(phrases)):
        first, last = phrases[row, 0], phrases[row, 1]
        node = nodes[first * width + last]
        node.tags = node.tags & ~X_BIT | tag_bit(phrases[row, 2])
        node.zone, node.inner = 0, first * width + last
        for inside in range(first + 1, last):
            for start in range(first):
                nodes[start * width + inside].crosses = 1
            for end in range(last + 1, width):
                nodes[inside * width + end].crosses = 1


@inner
def fit(nodes: np.ndarray, head: int, edge: Record, rule: Record) -> tuple[int, int, int]:
    """The features of a rule that depend on its place: `SAME_TAG`, `SAME_SLOT_TAGS` and `CROSSES_PARSE`."""
    if rule.example < 0:
        return 0, 0, nodes[head].crosses
    slots = 0
    for slot in range(2):
        if edge.tails[slot] >= 0:
            slots += 1 if rule.tags[slot + 1] & nodes[edge.tails[slot]].tags else -1
    return int(rule.tags[0] & nodes[head].tags > X_BIT), slots, nodes[head].crosses


@inner
def inversion(edge: Record, rule: Record) -> float:
    """The feature `INVERSION`."""
    return edge.inversion * (rule.features[f.REORDERS] + rule.features[f.SWAPPED] + rule.features[f.CONNECTED])


@inner
def placed_score(nodes: np.ndarray, head: int, edge: Record, rule: Record, weights: np.ndarray) -> float:
    tag, slots, crosses = fit(nodes, head, edge, rule)
    score = rule.score + weights[f.INVERSION] * inversion(edge, rule)
    return score + weights[f.SAME_TAG] * tag + weights[f.SAME_SLOT_TAGS] * slots + weights[f.CROSSES_PARSE] * crosses


@inner
def keeps_order(nodes: np.ndarray, edge: Record, rule: Record, outputs: np.ndarray, width: int) -> bool:
    """Whether placeholders that are filled by position, such as `%s`, come out in the order they came in."""
    last = -1
    for position in range(rule.output, rule.output + rule.length):
        symbol, ordered = outputs[position], -1
        if symbol in (FIRST_SLOT, SECOND_SLOT):
            ordered = nodes[edge.tails[FIRST_SLOT - symbol]].ordered
        elif symbol < 0:
            ordered = nodes[(COPY - symbol) * (width + 1) + 1].ordered
        if 0 <= ordered < last:
            return False
        last = max(last, ordered)
    return True
