"""Two kinds of feature for a chart: whether a rule says what its words say, and whether its order is likely."""

import numpy as np

from ..analysis.sentence import Sentence
from ..grammar import features as f
from ..grammar.extract.rule_features import is_own_word
from ..grammar.index.corpus_index import ExampleIndex, LinkCounts, pair_slot
from ..grammar.index.morphology.part_lexicon import PartLexicon, chances
from ..grammar.index.morphology.word_order import inversion_odds
from ..grammar.records import COPY, FIRST_SLOT, Hypergraph, SentenceGrammar
from ..jit import Record, inner, kernel

_FLOOR = 0.003
_SURE = 0.25
"""A stem that a word gives, or that comes from it, this often is wholly its translation."""


def weigh_reordering(graph: Hypergraph, sentence: Sentence, index: ExampleIndex, order: np.ndarray) -> np.ndarray:
    """Give a chart's edges their odds of inversion, and return the odds that each two words change places."""
    phrases = [(start, end, index.tags.ids.get(tag, 0)) for tag, start, end, _ in sentence.phrases]
    odds = inversion_odds(order, graph.query[:-1], np.array(phrases, np.int64).reshape(-1, 3))
    weigh_inversions(graph, odds)
    return odds


@inner
def _need(tally: Record) -> float:
    """From 0 for a word or stem that often has no partner to 1 for one that always has."""
    return ((tally.linked + 0.9) / (tally.seen + 1)) ** 3


@kernel
def weigh_adequacy(grammar: SentenceGrammar, query: np.ndarray, lexicon: PartLexicon, links: LinkCounts) -> None:
    """Give the learned rules their features by stems. Words and units that are newer than `lexicon` pass."""
    patterns, rules, outputs = grammar
    size, known = len(query) - 1, len(lexicon.starts) - 1
    rows = np.zeros(len(lexicon.stems), np.int32)
    table, used = np.empty((min(len(rows), len(outputs) * 2) + 2, size, 2), np.float32), 0
    explained, backward = np.zeros(size), np.zeros(size)
    for pattern in patterns:
        for rule in rules[pattern.first_rule : pattern.first_rule + pattern.rule_count]:
            if rule.example < 0:
                continue
            values = rule.features
            for position in range(pattern.start, pattern.end):
                explained[position] = backward[position] = 0.0
            for at in range(rule.output, rule.output + rule.length):
                unit = outputs[at]
                if unit <= COPY:
                    explained[COPY - unit] = backward[COPY - unit] = 1.0
                for position in range(pattern.start, pattern.end) if unit >= 0 else range(0):
                    lemma = query[position].lemma
                    if lemma >= 0 and links.pairs[pair_slot(links.pairs, lemma, unit)[0]].count > 0:
                        explained[position] = max(explained[position], 0.5)
                        if unit >= known:
                            explained[position] = backward[position] = 1.0
                for part in range(lexicon.starts[unit], lexicon.starts[unit + 1]) if 0 <= unit < known else range(0):
                    stem = lexicon.parts[part]
                    if rows[stem] == 0:
                        if used + 1 == len(table):
                            continue
                        rows[stem] = used = used + 1
                        for position in range(size):
                            table[used, position, 0], table[used, position, 1] = chances(
                                lexicon, query[position].lemma, stem
                            )
                    forward = anywhere = 0.0
                    for position in range(size):
                        there, back = table[rows[stem], position, 0], table[rows[stem], position, 1]
                        anywhere = max(anywhere, there, back)
                        if is_own_word(pattern, position):
                            forward, backward[position] = max(forward, there), max(backward[position], back)
                            explained[position] = max(explained[position], there / _SURE, back / _SURE)
                    need = _need(lexicon.stems[stem])
                    values[f.STEM_FORWARD] += need * np.log(forward + _FLOOR)
                    values[f.BORROWED] += need * max(1 - anywhere / _SURE, 0.0)
            for position in range(pattern.start, pattern.end):
                lemma = query[position].lemma
                if is_own_word(pattern, position) and 0 <= lemma < len(lexicon.lemmas) and lexicon.lemmas[lemma].seen:
                    need = _need(lexicon.lemmas[lemma])
                    values[f.STEM_BACKWARD] += need * np.log(backward[position] + _FLOOR)
                    values[f.DROPPED] += need * max(1 - explained[position], 0.0)


@inner
def _odds(odds: np.ndarray, low: int, high: int, first: int, last: int) -> float:
    """The log odds that the words from `low` to `high` change places with those from `first` to `last`."""
    total = 0.0
    for i in range(low, high):
        for j in range(first, last):
            total += odds[i, j]
    return total / np.sqrt(max((high - low) * (last - first), 1))


@kernel
def weigh_inversions(graph: Hypergraph, odds: np.ndarray) -> None:
    """Give each edge the odds that its two tails, or its one tail and the rest of its span, change places.

    With more tails it matters which, and its rules, which have no other edge, get the odds themselves.
    """
    nodes, edges, rules, outputs, _ = graph
    width = len(odds) + 1
    for head in range(width * width):
        start, end = divmod(head, width)
        number = nodes[head].edges
        while number:
            edge = edges[number - 1]
            number = edge.next
            if edge.tails[0] < 0 or edge.tails.max() >= width * width:
                continue
            low, high = divmod(edge.tails[0], width)
            if edge.tails[1] < 0:
                edge.inversion = (
                    _odds(odds, low, high, high, end) if low == start else _odds(odds, start, low, low, high)
                )
            elif edge.tails[2] < 0:
                edge.inversion = _odds(odds, low, high, *divmod(edge.tails[1], width))
            for rule in rules[edge.first_rule : edge.first_rule + edge.rule_count * (edge.tails[2] >= 0)]:
                output = outputs[rule.output : rule.output + rule.length * int(rule.features[f.REORDERS])]
                for at, symbol in enumerate(output):
                    for later in output[at + 1 :]:
                        if COPY < symbol < later < 0:
                            low, high = divmod(edge.tails[FIRST_SLOT - later], width)
                            first, last = divmod(edge.tails[FIRST_SLOT - symbol], width)
                            rule.features[f.INVERSION] += _odds(odds, low, high, first, last)
