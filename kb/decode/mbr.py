"""Minimum Bayes risk: how far the best translations of a sentence agree with one another, or with a reference."""

import numpy as np

from ..grammar.hash_table import ROOT, mix, probe
from ..jit import inner, kernel

ORDERS = 4
GRAM = np.dtype([("key", "i8"), ("share", "f4"), ("last", "i4")])


@inner
def _visit(
    grams: np.ndarray,
    symbols: np.ndarray,
    start: int,
    end: int,
    rank: int,
    chance: float,
    out: tuple[np.ndarray, np.ndarray],
) -> None:
    """Add `chance` to each n-gram of one translation, or if it is 0 read their shares into `out`."""
    matches, shares = out
    for first in range(start, end):
        key = ROOT
        for order in range(min(ORDERS, end - first)):
            key = mix(key, symbols[first + order])
            gram = grams[probe(grams, key)]
            if gram.last != rank:
                gram.key, gram.last = key, rank
                gram.share += chance
                matches[order] += gram.share
            if order == 0:
                shares[first] = gram.share


@kernel
def mbr_gains(symbols: np.ndarray, ends: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each translation's expected BLEU against the others, and for each symbol the share that hold it."""
    chances = np.exp(scores - scores.max())
    chances /= chances.sum()
    grams = np.zeros(2 * ORDERS * len(symbols) + 8, GRAM)
    matches, shares = np.zeros(ORDERS), np.zeros(len(symbols), np.float32)
    expected, gains = 0.0, np.zeros(len(ends))
    for rank in range(len(ends)):
        start = ends[rank - 1] if rank else 0
        expected += chances[rank] * (ends[rank] - start)
        _visit(grams, symbols, start, ends[rank], rank + 1, chances[rank], (matches, shares))
    for rank in range(len(ends)):
        start = ends[rank - 1] if rank else 0
        length = ends[rank] - start
        matches[:] = 0
        _visit(grams, symbols, start, ends[rank], -rank - 1, 0.0, (matches, shares))
        gain = min(0.0, 1 - expected / max(length, 1))
        for order in range(ORDERS):
            gain += np.log((matches[order] + 1) / (max(length - order, 0) + 1)) / ORDERS
        gains[rank] = np.exp(gain)
    return gains, shares


@kernel
def overlaps(symbols: np.ndarray, ends: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """For each translation, BLEU's counts: its matched n-grams by order, then all its n-grams."""
    counts = np.zeros((len(ends), 2 * ORDERS), np.float32)
    used = np.zeros((ORDERS, len(reference)), np.int32)
    for rank in range(len(ends)):
        for first in range(ends[rank - 1] if rank else 0, ends[rank]):
            longest, matched = min(ORDERS, ends[rank] - first), 0
            for order in range(longest):
                counts[rank, ORDERS + order] += 1
            for at in range(len(reference)):
                for order in range(min(longest, len(reference) - at)):
                    if symbols[first + order] != reference[at + order]:
                        break
                    if used[order, at] <= rank and not matched >> order & 1:
                        used[order, at] = rank + 1
                        matched |= 1 << order
                        counts[rank, order] += 1
    return counts
