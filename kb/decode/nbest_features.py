"""The features that can be told only of a whole translation."""

import numpy as np

from ..grammar import features as f
from ..grammar.hash_table import ROOT, mix, probe
from ..grammar.index.corpus_index import BOUNDARY
from ..grammar.index.fuzzy_match import FuzzyMatches, closeness
from ..grammar.records import COPY, NBest
from ..jit import kernel
from .mbr import GRAM, ORDERS


@kernel
def add_nbest_features(
    nbest: NBest, units: np.ndarray, examples: np.ndarray, matches: FuzzyMatches, copies: np.ndarray
) -> None:
    """Add the features that need a whole translation: its runs that the closest examples share, and its repeats."""
    values, symbols, ends = nbest
    closest, similarities = matches
    size, total = 8, 1.0
    for rank in range(len(closest)):
        position = examples[closest[rank]].target if closest[rank] >= 0 else 0
        total += closeness(similarities[rank]) if position else 0.0
        while units[position].symbol != BOUNDARY:
            size, position = size + 2 * ORDERS, position + 1
    grams = np.zeros(size, GRAM)
    for rank in range(len(closest)):
        first = examples[closest[rank]].target if closest[rank] >= 0 else 0
        while units[first].symbol != BOUNDARY:
            key = mix(ROOT, units[first].symbol)
            for order in range(1, ORDERS):
                if units[first + order].symbol == BOUNDARY:
                    break
                key = mix(key, units[first + order].symbol)
                gram = grams[probe(grams, key)]
                if gram.last != rank + 1:
                    gram.key, gram.last = key, rank + 1
                    gram.share += closeness(similarities[rank]) / total
            first += 1
    for rank in range(len(ends)):
        start = ends[rank - 1] if rank else 0
        for first in range(start, ends[rank]):
            key = ROOT
            for order in range(min(ORDERS, ends[rank] - first)):
                symbol = symbols[first + order]
                key = mix(key, symbol if symbol >= 0 else copies[COPY - symbol])
                gram = grams[probe(grams, key)]
                # A run counts once, or saying a close example's words again would pay.
                if order and gram.last != -rank - 1:
                    gram.last = -rank - 1
                    values[rank, f.CLOSEST_RUNS if order > 1 else f.CLOSEST_PAIRS] += gram.share
            if first > start and symbols[first - 1] == symbols[first]:
                values[rank, f.ADJACENT_REPEATS] += 1
            for earlier in range(start, first):
                if symbols[earlier] == symbols[first]:
                    values[rank, f.REPEATS] += 1
                    break
