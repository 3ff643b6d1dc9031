"""How far to trust each word and sentence: two logistic models, fitted on pairs that were not learned from.

A word's confidence estimates the chance that a translator's version holds it, and a sentence's its chrF.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..grammar import features as f
from ..grammar.derivation import Derivation
from .chart import Chart
from .ranked import Ranking
from .suggestions import SuggestedCut

PINNED = 0.95
"""The confidence of a word that a user's template or term gave."""
OTHER_FORMS = 0.75
"""The most confidence in a sentence with a template that was seen only with other forms of its words."""
_DRAFT_COLUMNS = 3
_UNSEARCHED_SHARE = 0.75
"""Stands for the share of the good translations that hold a word, where none were searched for."""

WORD_WEIGHTS = {
    "bias": -3.74,
    "share": 4.35,
    "closest_example": 0.0,
    "forward": 0.4,
    "lexical": 0.38,
    "similarity": 1.4,
    "frequency": 0.18,
    "words": 0.13,
    "from_dictionary": -0.18,
    "unknown": -2.42,
    "copied": -1.71,
    "in_drafts": 0.0,
    "draft_certainty": 0.0,
    "suggested": 0.0,
}
SENTENCE_WEIGHTS = {
    "mean_word": 2.4,
    "least_word": 0.03,
    "bias": -3.67,
    "consensus": 1.61,
    "closest_example": 1.09,
    "fluency": 0.31,
    "templates": 0.02,
    "backward": 0.18,
    "length": 0.11,
    "unknown": -1.12,
    "copied": 0.48,
    "draft_certainty": 0.0,
    "whole_draft": 0.0,
}
# What differs for software's strings in a base that is too small to tune, from `benchmarks/confidence_weights.py`.
_SMALL_WORD_WEIGHTS = {
    **{"bias": -3.67, "share": 3.4, "closest_example": 0.63, "forward": 0.17, "lexical": 0.28, "similarity": 0.54},
    **{"frequency": 0.31, "words": 0.24, "from_dictionary": -0.75, "unknown": -4.69, "copied": 2.34},
}
_SMALL_SENTENCE_WEIGHTS = {
    **{"mean_word": 1.46, "least_word": 0.33, "bias": -2.09, "consensus": 1.24, "closest_example": 1.07},
    **{"fluency": -0.02, "templates": -0.23, "backward": 0.44, "length": 0.14, "unknown": -1.23, "copied": 1.24},
}
# What differs with a draft model, as fitted on the pairs that `weblate-en-de` set aside.
_DRAFTED_WORD_WEIGHTS = {
    **{"bias": -4.34, "share": 1.96, "closest_example": -0.65, "forward": 0.73, "lexical": 0.09, "similarity": 1.79},
    **{
        "frequency": 0.05,
        "words": 0.05,
        "copied": 0.51,
        "in_drafts": 2.57,
        "draft_certainty": 2.41,
        "suggested": -1.32,
    },
}
_DRAFTED_SENTENCE_WEIGHTS = {
    **{"mean_word": 2.63, "least_word": 0.43, "bias": -3.1, "consensus": 1.26, "closest_example": 0.55, "fluency": 0.0},
    **{"templates": -0.26, "backward": -0.04, "length": -0.23, "draft_certainty": 1.3, "whole_draft": 0.38},
}


class Calibration(NamedTuple):
    words: np.ndarray
    sentences: np.ndarray

    @classmethod
    def of(cls, words: Mapping[str, float], sentences: Mapping[str, float]) -> "Calibration":
        return cls(
            np.array([words.get(name, weight) for name, weight in WORD_WEIGHTS.items()]),
            np.array([sentences.get(name, weight) for name, weight in SENTENCE_WEIGHTS.items()]),
        )

    @classmethod
    def for_projects(cls, words: Mapping[str, float], sentences: Mapping[str, float]) -> "Calibration":
        return cls.of({**_SMALL_WORD_WEIGHTS, **words}, {**_SMALL_SENTENCE_WEIGHTS, **sentences})

    @classmethod
    def with_drafts(cls, words: Mapping[str, float], sentences: Mapping[str, float]) -> "Calibration":
        return cls.of({**_DRAFTED_WORD_WEIGHTS, **words}, {**_DRAFTED_SENTENCE_WEIGHTS, **sentences})


def logistic(scores: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-scores))


def word_features(ranking: Ranking, derivation: Derivation) -> np.ndarray:
    """A row for each word, in the order of `WORD_WEIGHTS`."""
    chart, best = ranking.chart, ranking.bounds(ranking.order[0])
    # The search may fill a slot that a template writes twice in two ways, where the derivation has one.
    shares, symbols = (
        np.resize(each[best], len(derivation.words)).tolist() for each in (ranking.shares, ranking.symbols)
    )
    drafted = _drafted_words(ranking, derivation, np.array(symbols, np.int32))
    return np.hstack(
        (_own_features(chart, ranking.rule_of, derivation, shares, [each < 0 for each in symbols]), drafted)
    )


def _own_features(
    chart: Chart, rule_of: Mapping[Derivation, int], root: Derivation, shares: Sequence[float], copies: Sequence[bool]
) -> np.ndarray:
    of_step = {}
    for step, rule in rule_of.items():
        values, origin = chart.rules["features"][rule].tolist(), chart.origin(rule)
        words = step.end - step.start - sum(child.end - child.start for child in step.children)
        of_step[step] = (
            values[f.FORWARD] + values[f.FORWARD_IN_CONTEXT],
            (values[f.LEXICAL_FORWARD] + values[f.PIECE_SHARE]) / max(values[f.LENGTH], 1),
            values[f.SIMILARITY] / max(words, 1),
            math.log(max(chart.rules["frequency"][rule], 1)),
            min(words, 5),
            isinstance(origin, str) and origin != "",  # a sense of the dictionary, or a built word
        )
    rows = [
        (1, share, chart.similarity, *of_step.get(word.step, (0,) * 6), word.unknown, is_copy)
        for word, share, is_copy in zip(root.words, shares, copies, strict=True)
    ]
    return np.array(rows, float).reshape(-1, len(WORD_WEIGHTS) - _DRAFT_COLUMNS)


def _drafted_words(ranking: Ranking, derivation: Derivation, symbols: np.ndarray) -> np.ndarray:
    """The last columns of `word_features`, which are 0 without a draft model."""
    chart, columns = ranking.chart, np.zeros((len(symbols), _DRAFT_COLUMNS))
    if suggestions := chart.suggestions:
        steps = {step for step, rule in ranking.rule_of.items() if isinstance(chart.origin(rule), SuggestedCut)}
        columns[:, 0], columns[:, 1] = suggestions.shares(symbols), suggestions.drafts.certainty
        columns[:, 2] = [word.step in steps for word in derivation.words]
        columns[:, :2] *= suggestions.drafts.trust
    return columns


def sentence_features(ranking: Ranking, derivation: Derivation) -> np.ndarray:
    """In the order of `SENTENCE_WEIGHTS`, but for those that `with_words` puts first."""
    best, words = ranking.order[0], derivation.words
    values, size, length = ranking.values[best], len(ranking.chart.decoder_input.sentence), max(len(words), 1)
    drafts = ranking.chart.decoder_input.drafts
    copies = np.resize(ranking.symbols[ranking.bounds(best)] < 0, len(words))
    return np.array(
        [
            1,
            ranking.gains[best],
            ranking.chart.similarity,
            values[f.FLUENCY] / (length + 1),
            len(ranking.rule_of) / size,
            values[f.LEXICAL_BACKWARD] / size,
            np.log(length),
            sum(word.unknown for word in words) / size,
            sum(len(word.text) for word, copy in zip(words, copies, strict=True) if copy and not word.unknown)
            / max(sum(len(word.text) for word in words), 1),
            drafts.certainty * drafts.trust if drafts else 0,
            values[f.WHOLE_DRAFT],
        ]
    )


def with_words(values: np.ndarray, chances: np.ndarray) -> np.ndarray:
    return np.concatenate(([chances.sum() / max(len(chances), 1), chances.min(initial=1)], values))


def assess(ranking: Ranking, derivation: Derivation, calibration: Calibration) -> float:
    """Give each word its confidence, and return the sentence's."""
    chances = logistic(word_features(ranking, derivation) @ calibration.words)
    pinned = _give_to_words(chances, ranking.chart, ranking.rule_of, derivation)
    learned = float(logistic(with_words(sentence_features(ranking, derivation), chances) @ calibration.sentences))
    # A match on lemmas may have lost a plural or a tense, where the target shows them.
    other_forms = ranking.chart.rules["features"][list(ranking.rule_of.values()), f.OTHER_FORMS]
    if other_forms.any() and ranking.chart.decoder_input.rulebook.target.spaced:
        learned = min(learned, OTHER_FORMS)
    return pinned * PINNED + (1 - pinned) * learned


def assess_alone(chart: Chart, rule_of: Mapping[Derivation, int], root: Derivation, calibration: Calibration) -> float:
    """The same for a derivation that no search has compared with others. A run of two words is right if both are."""
    shares, copies = [_UNSEARCHED_SHARE] * len(root.words), [word.unknown for word in root.words]
    chances = logistic(_own_features(chart, rule_of, root, shares, copies) @ calibration.words[:-_DRAFT_COLUMNS])
    pinned = _give_to_words(chances, chart, rule_of, root)
    return pinned * PINNED + (1 - pinned) * float(chances.sum() / max(len(chances), 1)) ** 2


def _give_to_words(chances: np.ndarray, chart: Chart, rule_of: Collection[Derivation], root: Derivation) -> float:
    """Set the words' confidence, and in `chances` too that of the pinned ones. Returns their share."""
    pins = [pin.span for pin in chart.decoder_input.pins if pin.stored]
    pinned = [
        word.step not in rule_of and any(start <= word.step.start and word.step.end <= end for start, end in pins)
        for word in root.words
    ]
    chances[np.array(pinned, bool)] = PINNED
    for word, chance in zip(root.words, chances.tolist(), strict=True):
        word.confidence = round(chance, 3)
    return sum(pinned) / max(len(pinned), 1)
