"""Holds the options that come from no template to what `rule_features.py` asks of a negation."""

from collections.abc import Sequence

import numpy as np

from ..analysis.sentence import Span
from ..grammar import features as f
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.index.negation import NEGATOR
from .options import Option

_USUAL_NEGATOR = {f.FROM_DICTIONARY: 1.0, f.SENSE_WEIGHT: -3.0}
"""It ranks as a rare sense of the dictionary does."""


class Negation:
    def __init__(self, index: ExampleIndex, query: np.ndarray) -> None:
        self._index = index
        self._marks: list[int] = query["negation"].tolist()

    def features(self, units: Sequence[str], span: Span) -> dict[int, float]:
        ids, marks = self._index.symbols.ids, self._marks[span[0] : span[1]]
        writes = any(self._index.negative_units[ids.get(unit, 0)] for unit in units)
        adds = writes and not any(marks) and NEGATOR not in self._marks
        return {f.ADDS_NEGATION: adds, f.LOSES_NEGATION: NEGATOR in marks and not writes}

    def kept_in(self, options: list[Option], span: Span) -> list[Option]:
        """A span's options. Those of a negator pay for losing it, and the target's commonest negator joins them."""
        index = self._index
        if NEGATOR not in self._marks[span[0] : span[1]] or not index.negative_units.any():
            return options
        options = [
            each._replace(features={**each.features, **self.features(each.units, span)}) if each.units else each
            for each in options
        ]
        if span[1] - span[0] == 1:
            usual = index.symbols.strings[int(np.argmax(index.negative_units * (index.symbol_tallies["seen"] + 1)))]
            options.append(Option([usual], _USUAL_NEGATOR, "the commonest negator, so that the negation is not lost"))
        return options
