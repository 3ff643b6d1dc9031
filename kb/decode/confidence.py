"""How far to trust each word and sentence: two logistic models, fitted on pairs that were not learned from.

A word's confidence estimates the chance that a translator's version holds it, and a sentence's its chrF.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ..analysis.sentence import Span
from ..grammar import features as f
from ..grammar.derivation import Derivation
from .ranked import Ranking

PINNED = 0.95
"""The confidence of a word that a user's template or term gave."""
OTHER_FORMS = 0.75
"""The most confidence in a sentence with a template that was seen only with other forms of its words."""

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
    of_step = {}
    for step, rule in ranking.rule_of.items():
        values = chart.rules["features"][rule].tolist()
        words = step.end - step.start - sum(child.end - child.start for child in step.children)
        of_step[step] = (
            values[f.FORWARD] + values[f.FORWARD_IN_CONTEXT],
            (values[f.LEXICAL_FORWARD] + values[f.PIECE_SHARE] + values[f.COGNATE_ODDS]) / max(values[f.LENGTH], 1),
            values[f.SIMILARITY] / max(words, 1),
            values[f.FREQUENCY],
            min(words, 5),
            ranking.chart.note(rule) != "",  # a sense of the dictionary, or a built word
        )
    rows = [
        (1, share, chart.similarity, *of_step.get(word.step, (0,) * 6), word.unknown, symbol < 0)
        for word, share, symbol in zip(derivation.words, shares, symbols, strict=True)
    ]
    drafted = _drafted_words(ranking, derivation, np.array(symbols, np.int32))
    return np.hstack((np.array(rows, float).reshape(-1, len(WORD_WEIGHTS) - drafted.shape[1]), drafted))


def _drafted_words(ranking: Ranking, derivation: Derivation, symbols: np.ndarray) -> np.ndarray:
    """The last columns of `word_features`, which are 0 without a draft model."""
    chart, columns = ranking.chart, np.zeros((len(symbols), 3))
    if suggestions := chart.suggestions:
        steps = {step for step, rule in ranking.rule_of.items() if chart.suggestion(rule)}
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
    pins = {pin.span for pin in ranking.chart.decoder_input.pins if pin.stored}
    pinned = np.array([_is_pinned(word.step, pins, ranking) for word in derivation.words], bool)
    chances[pinned] = PINNED
    for word, chance in zip(derivation.words, chances.tolist(), strict=True):
        word.confidence = round(chance, 3)
    learned = float(logistic(with_words(sentence_features(ranking, derivation), chances) @ calibration.sentences))
    # A match on lemmas may have lost a plural or a tense, where the target shows them.
    other_forms = ranking.chart.rules["features"][list(ranking.rule_of.values()), f.OTHER_FORMS]
    if other_forms.any() and ranking.chart.decoder_input.rulebook.target.spaced:
        learned = min(learned, OTHER_FORMS)
    share = pinned.mean() if len(pinned) else 0.0
    return share * PINNED + (1 - share) * learned


def _is_pinned(step: Derivation, pins: Collection[Span], ranking: Ranking) -> bool:
    return step not in ranking.rule_of and any(start <= step.start and step.end <= end for start, end in pins)


def compare(derivation: Derivation, assessed: Derivation, confidence: float) -> float:
    """Carry confidence over to another strategy's derivation, as far as it has the same words."""
    known = {word.text: word.confidence for word in assessed.words}
    for word in derivation.words:
        word.confidence = known.get(word.text, 0.05 if word.unknown else 0.25)
    shared = sum(word.text in known for word in derivation.words)
    return confidence * shared / max(len(derivation.words), len(assessed.words), 1)
