"""What only a base with background pairs weighs: whole labels, and the form of address."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..analysis.lang.address import addressing_words
from ..grammar import features as f
from ..grammar.index import address
from ..grammar.index.corpus_index import BOUNDARY, ExampleIndex
from ..grammar.index.fuzzy_match import FuzzyMatches
from ..grammar.records import COPY, NBest, SentenceGrammar
from ..grammar.rules.decoder_input import DecoderInput

_LEAST_REWORDING = 0.2
"""A label that has this much of `OTHER_WORDING` or `OTHER_PHRASING` goes against the user's own pairs."""


class LabelSupport(NamedTuple):
    """What the background says of one translation of the whole sentence."""

    share: float
    """The share of the products with this sentence that translate it so."""
    is_agreed: bool
    """Whether several products have it, and they are most of those."""


class BackgroundEvidence:
    """What background pairs say of one sentence. Making it gives the rules their features, for the search."""

    def __init__(
        self,
        decoder_input: DecoderInput,
        index: ExampleIndex,
        grammar: SentenceGrammar,
        query: np.ndarray,
        closest: FuzzyMatches,
    ) -> None:
        self._query = query
        self._avoided = _avoided_units(decoder_input, index)
        self._labels: dict[tuple[int, ...], LabelSupport] = {}
        patterns, rules, outputs = grammar
        values = rules["features"]
        counts = np.append(0, np.cumsum(np.isin(outputs, self._avoided)))
        is_own = (rules["example"] >= 0) & (values[:, f.BACKGROUND_ONLY] == 0)
        values[:, f.OTHER_ADDRESS] = (counts[rules["output"] + rules["length"]] - counts[rules["output"]]) * ~is_own
        labels = _labels(index, query, closest)
        is_whole = (patterns["start"] == 0) & (patterns["end"] == len(query) - 1) & (patterns["gap_end"] == 0)
        for first, count in patterns[is_whole & bool(labels)][["first_rule", "rule_count"]].tolist():
            for rule in rules[first : first + count]:
                units = tuple(self._units(outputs[rule["output"] : rule["output"] + rule["length"]]).tolist())
                against = rule["features"][[f.OTHER_WORDING, f.OTHER_ADDRESS, f.OTHER_PHRASING]].sum()
                if units in labels and against < _LEAST_REWORDING:
                    self._labels[units] = labels[units]
                    rule["features"][[f.KNOWN_LABEL, f.AGREED_LABEL]] = labels[units]

    def weigh(self, nbest: NBest, origins: np.ndarray) -> None:
        """`origins` has the rank of the translation that each one is, or is a variant of in other word forms."""
        values, symbols, ends = nbest
        units = self._units(symbols)
        counts = np.diff(np.append(0, np.cumsum(np.isin(units, self._avoided)))[np.append(0, ends)])
        values[:, f.OTHER_ADDRESS] = (values[:, f.OTHER_ADDRESS] + counts - counts[origins]).clip(0)
        values[:, [f.KNOWN_LABEL, f.AGREED_LABEL]] = 0
        for rank, translation in enumerate(np.split(units, ends)[:-1] if self._labels else ()):
            if label := self._labels.get(tuple(translation.tolist())):
                values[rank, [f.KNOWN_LABEL, f.AGREED_LABEL]] = label

    def _units(self, symbols: np.ndarray) -> np.ndarray:
        """With each copy as the unit that the examples would have for it."""
        return np.where(symbols <= COPY, self._query["copy"][(COPY - symbols).clip(0)], symbols)


def weigh_background(
    decoder_input: DecoderInput, index: ExampleIndex, grammar: SentenceGrammar, query: np.ndarray, closest: FuzzyMatches
) -> BackgroundEvidence | None:
    """None for a base without background pairs."""
    return BackgroundEvidence(decoder_input, index, grammar, query, closest) if index.has_background else None


def _avoided_units(decoder_input: DecoderInput, index: ExampleIndex) -> np.ndarray:
    """The units of the form of address that the base does not use, if the sentence may speak to its reader."""
    sentence, source = decoder_input.sentence, decoder_input.rulebook.source.code
    if not len(index.address):
        return np.zeros(0, np.int64)
    if index.avoided_units is None:
        index.avoided_units = np.flatnonzero(
            (index.address > 0) & (index.address != address.preferred_form(index, source))
        )
    pronouns = addressing_words(source)
    may_address = not pronouns or any(map(pronouns.fullmatch, sentence.forms)) or "VB" in sentence.tags
    return index.avoided_units if may_address else index.avoided_units[:0]


def _labels(index: ExampleIndex, query: np.ndarray, closest: FuzzyMatches) -> dict[tuple[int, ...], LabelSupport]:
    products = defaultdict(set)
    for product, units in _same_sentences(index, query, closest):
        products[units].add(product)
    total = len(set().union(*products.values()))
    most = sorted(map(len, products.values()), reverse=True)
    return {
        units: LabelSupport(len(found) / (total + 0.5), len(found) > max(1, total / 2, *most[1:2]))
        for units, found in products.items()
    }


def _same_sentences(
    index: ExampleIndex, query: np.ndarray, closest: FuzzyMatches
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The product and the translation of each background pair that has just the sentence's words."""
    for example in index.examples[closest.examples[(closest.examples >= 0) & (closest.similarities > 0.5)]]:
        forms = index.words["form"][example["source"] : example["source"] + len(query)]
        if example["background"] and np.array_equal(forms, query["form"]):
            units = index.units["symbol"][example["target"] : example["target"] + 8 * len(query)].tolist()
            if BOUNDARY in units:
                yield int(example["background"]), tuple(units[: units.index(BOUNDARY)])
