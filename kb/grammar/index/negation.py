"""Which words and units negate, learned from the examples with the help of either language's short list."""

from collections.abc import Set

import numpy as np

from .corpus_index import BOUNDARY, FIRST_LITERAL, ExampleIndex

PLAIN_WORD, NEGATOR, BEARER = range(3)
"""A bearer is no negation, but is often translated with one, as "wrong" is with 不对."""
_NEGATOR_SHARE = 0.6
"""Of a negator's links, at least this share lead to the other side's negators."""
_FEWEST_LINKS = 3
_BEARER_SHARE = 0.3
"""A bearer is linked to a negator in at least this share of the sentences that have no other reason for one."""


def find_negators(index: ExampleIndex, source: Set[str], target: Set[str]) -> None:
    """Fill the index's `negative_lemmas` and `negative_units`."""
    words, units = index.words, index.units
    listed = np.array([text in source for text in index.lexemes.strings])
    is_negator = listed[words["lemma"]] | listed[words["form"]]
    negative = np.array([text.lower() in target for text in index.symbols.strings])
    if not source:
        listed = _mostly_linked(words["lemma"], words, negative[units["symbol"]], len(listed))
        is_negator = listed[words["lemma"]]
    negative |= _mostly_linked(units["symbol"], units, is_negator, len(negative))
    negative[:FIRST_LITERAL] = False

    writes = negative[units["symbol"]]
    sentences = np.cumsum(words["lemma"] == BOUNDARY)
    is_positive = np.bincount(sentences, is_negator)[sentences] == 0
    # A negator in the same word, or without a link just before the translation, belongs to it too.
    writes[1:] |= writes[:-1] & ((units["last"][:-1] < 0) | (units["is_inner"][1:] > 0))
    bears = _is_linked_to(words, writes)
    seen, borne = (np.bincount(words["lemma"], each, len(listed)) for each in (is_positive, is_positive & bears))
    # A word that mostly stands by a negator, as "afford" does, has only borrowed that one's translation.
    is_bearer = (borne > _BEARER_SHARE * seen) & (2 * seen > index.lemma_tallies["seen"])
    index.negative_lemmas = np.where(listed, NEGATOR, BEARER * is_bearer).astype(np.int8)
    index.negative_units = negative


def _is_linked_to(side: np.ndarray, marked: np.ndarray) -> np.ndarray:
    """For each position of one side, whether its first or last link leads to a marked position of the other."""
    is_linked = side["last"] >= 0
    return is_linked & (marked[side["first"] * is_linked] | marked[side["last"]])


def _mostly_linked(ids: np.ndarray, side: np.ndarray, marked: np.ndarray, size: int) -> np.ndarray:
    hits, linked = (np.bincount(ids, each, size) for each in (_is_linked_to(side, marked), side["last"] >= 0))
    return (hits >= _FEWEST_LINKS) & (hits >= _NEGATOR_SHARE * linked)
