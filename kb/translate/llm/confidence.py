"""How far to trust a language model's draft, from how well the chart and the user's pairs bear it out.

As elsewhere, a word's confidence estimates the chance that a translator's version holds it, and a string's its chrF.
`python -m benchmarks.language_model_weights` fits the weights.
"""

import math
from collections.abc import Collection, Mapping, Sequence

from rapidfuzz.distance import Indel

from ...grammar.derivation import Translation, Word
from .questions import DraftCase

STRING_WEIGHTS = {
    "bias": 2.12,
    "length": -0.48,
    "same_as_chart": 0.4,
    "like_chart": 0.51,
    "chart": 0.39,
    "supported": 0.12,
    "closest": -0.33,
    "pieces": -0.56,
}
WORD_WEIGHTS = {"bias": -0.09, "supported": 0.19, "in_chart": 1.62, "in_closest": 0.26, "string": 0.87}

Features = dict[str, float]


def string_features(
    cases: Sequence[DraftCase], draft: str, words: Sequence[Word], supported: Collection[Word], chart: Translation
) -> Features:
    size, own = sum(len(case.decoder_input.sentence) for case in cases), chart.translation.strip()
    return {
        "bias": 1,
        "length": math.log(size),
        "same_as_chart": draft == own,
        "like_chart": Indel.normalized_similarity(draft, own),
        "chart": chart.confidence,
        "supported": sum(word in supported for word in words) / max(len(words), 1),
        "closest": max((each.similarity for case in cases for each in case.closest), default=0),
        "pieces": len({word.step for word in words}) / size,
    }


def word_features(
    cases: Sequence[DraftCase],
    words: Sequence[Word],
    supported: Collection[Word],
    chart: Translation,
    confidence: float,
) -> list[Features]:
    units = cases[0].decoder_input.rulebook.units
    in_chart = {word.text.lower() for word in chart.words}
    in_closest = {unit.lower() for case in cases for each in case.closest for unit in units(each.pair.target)}
    return [
        {
            "bias": 1,
            "supported": word in supported,
            "in_chart": word.text.lower() in in_chart,
            "in_closest": word.text.lower() in in_closest,
            "string": confidence,
        }
        for word in words
    ]


def chance(features: Features, weights: Mapping[str, float]) -> float:
    return round(1 / (1 + math.exp(-sum(weights[name] * value for name, value in features.items()))), 3)
