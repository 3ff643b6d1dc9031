"""Makes the index forget a few examples for a moment, so that they can be translated as new sentences."""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from ...analysis.example import Example
from ...store import ngrams
from ..index.corpus_index import ExampleIndex
from .compiling import find
from .counting import count_all


@contextlib.contextmanager
def leaving_out(index: ExampleIndex, examples: Sequence[Example]) -> Iterator[None]:
    """Meanwhile they give no template, no count in the table and no n-gram. Their word links are still counted.

    The index is changed in place, so nothing else may use it meanwhile.
    """
    ids, rows, suffixes = np.array([each.id for each in examples], int), index.table.rows, index.suffixes
    own = count_all(index, ids).rows
    places = find(index.table, own["key"])
    places, times = places[places >= 0], own["frequency"][places >= 0]
    is_own = np.isin(index.examples["id"], ids)[suffixes["example"]]
    lemmas, seen = index.words["lemma"][suffixes["position"][is_own]], index.lemma_tallies["seen"].copy()
    frequencies, windows = rows["frequency"][places], ngrams.windows(each.symbols for each in examples)
    index.add_ngrams({text: -count for text, count in windows.items()})
    try:
        rows["frequency"][places] = (frequencies - times).clip(0)
        np.subtract.at(index.lemma_tallies["seen"], lemmas, 1)
        index.suffixes = suffixes.view("i8")[~is_own].view(suffixes.dtype)
        index.cover_vocabularies()
        yield
    finally:
        rows["frequency"][places], index.suffixes = frequencies, suffixes
        index.lemma_tallies["seen"][: len(seen)] = seen
        index.add_ngrams(windows)
