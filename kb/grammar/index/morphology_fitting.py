"""Fits the models of morphology and order to an index of examples."""

from collections import Counter

import numpy as np

from ...analysis.lang import Language
from ...analysis.lexicon.paradigms import Lemmas
from ...sizes import FEWEST_TO_GENERALISE
from .corpus_index import BOUNDARY, ExampleIndex
from .language_model import model_of
from .morphology import inflection, word_order
from .morphology.connectors import find_connectors
from .morphology.lemmas import Morphology
from .morphology.models import MorphologyModels
from .morphology.part_lexicon import count_parts
from .morphology.word_stock import PartLink, WordStock, take_stock

_ROUNDS, _MOST_STEPS = 4, 25_000
"""The examples are learned from this many times over, or until this many have been."""
_FORM_CAUTION, _ORDER_CAUTION = 2.0, 0.1
"""Where AdaGrad's sums begin, so that a feature which is seen once moves little."""
_SETTLED = 4.0
"""They begin so many times higher in a model that has learned from the packaged pairs."""
_STRIDE = 1_000_003
_TAG_KINDS = {
    **dict.fromkeys(("NN", "PR"), inflection.NOUN),
    **dict.fromkeys(("IN", "TO"), inflection.PREPOSITION),
    **dict.fromkeys(("VB", "MD"), inflection.VERB),
}


def fit_morphology(index: ExampleIndex, target: Language, first: int = 0) -> MorphologyModels | None:
    """None for a target without spaces, whose units are no words, and for too few examples.

    Models that the index has, of its examples before the row `first`, are taken further.
    """
    if not target.spaced or len(index.examples) < FEWEST_TO_GENERALISE:
        return None
    known = index.morphology
    words, units, symbols, tags = index.words, index.units, index.symbols.strings, index.tags.strings
    lemmas, times = Lemmas(target.code), Counter(units["symbol"].tolist())
    negative = {symbols[each].lower() for each in np.flatnonzero(index.negative_units).tolist()}
    morphology = Morphology.of(
        {symbols[each]: count for each, count in times.items() if each != BOUNDARY},
        lemmas,
        negative,
        known.morphology if known else None,
    )
    forms = morphology.table()
    rows = [[morphology.row_of.get(part.text.lower(), 0) for part in morphology.parts(text)] for text in symbols]
    starts, parts = np.cumsum([0, *map(len, rows)]), np.array([row for each in rows for row in each])
    heads = parts[starts[1:] - 1][units["symbol"]]
    is_own = index.examples["background"] == 0
    own_words, own_units = (
        np.append(True, is_own).repeat(np.diff(index.examples[side], prepend=0, append=size).tolist())
        for side, size in (("source", len(words)), ("target", len(units)))
    )
    sizes = len(index.lexemes.strings), int(forms["stem"].max()) + 1
    lexicon, links = count_parts(words, units, (starts, forms["stem"][parts]), sizes)

    is_new = np.arange(len(is_own)) >= (first if known else 0)
    schedule = np.concatenate([_schedule(np.flatnonzero(rows & is_new)) for rows in (~is_own, is_own)])
    caution = _SETTLED if known else 1.0
    order = known.order if known else np.zeros(word_order.WEIGHTS, np.float32)
    weights = known.inflection.weights if known else np.zeros(inflection.WEIGHTS, np.float32)
    sources = _spans(index.examples["source"], len(words))[schedule]
    targets = _spans(index.examples["target"], len(units))[schedule]
    kinds = np.array([_TAG_KINDS.get(tag[:2], 0) for tag in tags], np.int8)
    agreement = inflection.Inflection(forms, weights, kinds)
    inflection.fit_inflection(agreement, lexicon, words, heads, np.hstack((sources, targets)), caution * _FORM_CAUTION)
    phrases = np.column_stack([index.phrases[name] for name in ("start", "end", "tag")]).astype(np.int64)
    # Grammar is learned from all the pairs, the user's own last; wording from those alone, if they are enough.
    # Packaged pairs are software's strings too, so their wording counts.
    wording = own_units | (is_own.sum() < FEWEST_TO_GENERALISE or index.has_packages)
    bounds = np.hstack((sources, np.searchsorted(phrases[:, 0], sources)))
    return MorphologyModels(
        word_order.fit_order(order, words, phrases, bounds, caution * _ORDER_CAUTION),
        morphology,
        lexicon,
        agreement,
        _stock(index, links, own_words, morphology),
        find_connectors(words, units, tags, symbols),
        _capitalises_nouns(index, links),
        model_of(forms["lemma"][heads][wording], (units["symbol"] == BOUNDARY)[wording]),
        model_of(forms["category"][heads], units["symbol"] == BOUNDARY),
    )


def _schedule(rows: np.ndarray) -> np.ndarray:
    """The rows of the examples to learn from, in order. They are taken in strides, as a corpus is often sorted."""
    return rows[np.arange(min(_ROUNDS * len(rows), _MOST_STEPS)) * _STRIDE % max(len(rows), 1)]


def _spans(starts: np.ndarray, size: int) -> np.ndarray:
    return np.column_stack((starts, np.append(starts[1:], size) - 1)).astype(np.int64)


def _stock(index: ExampleIndex, links: np.ndarray, is_own: np.ndarray, morphology: Morphology) -> WordStock:
    """Background pairs give pieces only for the lemmas that the user's own pairs never translate."""
    lemmas, symbols, words = index.lexemes.strings, index.symbols.strings, index.words
    counted = is_own | ~np.isin(words["lemma"], words["lemma"][is_own & (words["last"] >= 0)])
    links, seen = links[counted[links[:, 0]]], np.bincount(words["lemma"][counted], minlength=len(lemmas))
    counts = Counter(zip(index.words["lemma"][links[:, 0]].tolist(), *links[:, 1:].T.tolist(), strict=True))
    found = (PartLink(lemmas[lemma], symbols[symbol], given, times) for (lemma, symbol, given), times in counts.items())
    return take_stock(found, dict(zip(lemmas, seen.tolist(), strict=True)), morphology)


def _capitalises_nouns(index: ExampleIndex, links: np.ndarray) -> bool:
    nouns = np.array([tag.startswith("NN") for tag in index.tags.strings])[index.words["tag"][links[:, 0]]]
    capitals = np.array([text[:1].isupper() for text in index.symbols.strings])[links[nouns, 1]]
    return bool(2 * capitals.sum() > len(capitals))
