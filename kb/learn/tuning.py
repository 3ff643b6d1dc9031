"""Fits the ranking's weights and the confidence on pairs that the index does not hold.

The weights maximise expected BLEU over each sentence's best translations (Smith and Eisner 2006), and are
drawn towards the defaults, so that few pairs move them little.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..progress import Progress
from ..translate import confidence
from ..translate import features as f
from ..translate.consensus import overlaps
from ..translate.index import ExampleIndex
from ..translate.problem import Problem
from ..translate.ranked import SHARPNESS, Ranking
from ..translate.translator import rank

ROUNDS = 3
STEPS = 120
CAUTION = 1.0
"""What it costs, in sentences' worth of log BLEU, to move a weight by 1."""
_FIXED = [f.COPIED, f.TAUGHT, f.REFINED, f.ASSOCIATED]
"""These keep promises to the user, and pairs set aside show too little of them."""


class Tuned(NamedTuple):
    ranking: dict[str, float]
    word_confidence: dict[str, float]
    sentence_confidence: dict[str, float]


class _Pool:
    """Every translation of every sentence found so far, with its features and n-gram matches."""

    def __init__(self, size: int) -> None:
        self.values: list[list[np.ndarray]] = [[] for _ in range(size)]
        self.matches: list[list[np.ndarray]] = [[] for _ in range(size)]
        self._seen: list[set[int]] = [set() for _ in range(size)]

    def add(self, number: int, ranking: Ranking, reference: Sequence[str]) -> None:
        texts = ranking.hypotheses["text"][ranking.first : ranking.first + len(ranking.ends)].tolist()
        new = np.array([text not in self._seen[number] for text in texts])
        self._seen[number].update(texts)
        self.values[number].append(ranking.values[new])
        self.matches[number].append(_matches(ranking, reference)[new])

    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        sizes = np.array([sum(map(len, each)) for each in self.values])
        return (
            np.concatenate([part for each in self.values for part in each]),
            np.concatenate([part for each in self.matches for part in each]),
            np.cumsum(sizes) - sizes,
        )


def tune(problems: Sequence[Problem], references: Sequence[str], index: ExampleIndex, progress: Progress) -> Tuned:
    language = problems[0].rulebook.target
    units = [language.split_units(reference) for reference in references]
    if language.spaced:
        units = [[unit.lower() for unit in each] for each in units]
    defaults = weights = f.weight_vector({})
    pool = _Pool(len(problems))
    progress.stage("Tuning", ROUNDS * len(problems))
    for _ in range(ROUNDS):
        for number, ranking in enumerate(rank(problems, index, weights)):
            pool.add(number, ranking, units[number])
            progress.advance()
        weights = _maximise(*pool.arrays(), sum(map(len, units)), weights, defaults).round(4)
    names = [feature.name for feature in f.FEATURES]
    calibration = _calibrate(progress.track("Calibrating", rank(problems, index, weights), len(problems)), references)
    return Tuned(dict(zip(names, weights.tolist(), strict=True)), *calibration)


def _matches(ranking: Ranking, reference: Sequence[str]) -> np.ndarray:
    spaced = ranking.chart.problem.rulebook.target.spaced
    ids = {unit: number for number, unit in enumerate(reference)}
    distinct, places = np.unique(ranking.symbols, return_inverse=True)
    texts = map(ranking.chart.text, distinct.tolist())
    known = np.array([ids.get(text.lower() if spaced else text, -1) for text in texts], np.int32)
    return overlaps(known[places], ranking.ends, np.array([ids[unit] for unit in reference], np.int32))


def _maximise(
    values: np.ndarray,
    matches: np.ndarray,
    starts: np.ndarray,
    length: int,
    weights: np.ndarray,
    defaults: np.ndarray,
) -> np.ndarray:
    """`matches` has four columns of matched n-grams, then four of all n-grams."""
    owners = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(values)))
    values = values - values[starts][owners]
    free = np.ones(f.COUNT, np.float32)
    free[_FIXED] = 0

    def gradient(weights: np.ndarray) -> np.ndarray:
        scores = SHARPNESS * (values @ weights)
        chances = np.exp(scores - np.maximum.reduceat(scores, starts)[owners])
        chances /= np.add.reduceat(chances, starts)[owners]
        expected = (chances @ matches).astype(float) + 1
        slopes = np.concatenate((0.25 / expected[:4], -0.25 / expected[4:]))
        # The brevity penalty, with its corner rounded off.
        slopes[4] += length / expected[4] ** 2 * confidence.logistic(np.clip(200 * (1 - expected[4] / length), -30, 30))
        gains = matches @ slopes.astype(np.float32)
        gains -= np.add.reduceat(chances * gains, starts)[owners]
        return free * (SHARPNESS * ((chances * gains) @ values) - CAUTION / len(starts) * (weights - defaults))

    return _ascend(gradient, weights, STEPS, 0.03)


def _ascend(gradient: Callable[[np.ndarray], np.ndarray], start: np.ndarray, steps: int, rate: float) -> np.ndarray:
    """Adam, with a step that shrinks to nothing."""
    point, mean, square = start.copy(), np.zeros_like(start), np.zeros_like(start)
    for step in range(1, steps + 1):
        slope = gradient(point)
        mean += 0.15 * (slope - mean)
        square += 0.01 * (slope**2 - square)
        direction = mean / (1 - 0.85**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-9)
        point += (rate * (1 - step / steps) * direction).astype(point.dtype)
    return point


def _calibrate(rankings: Iterable[Ranking], references: Sequence[str]) -> tuple[dict[str, float], dict[str, float]]:
    from sacrebleu.metrics import CHRF

    metric = CHRF()
    words, found, sentences, scores = [], [], [], []
    for ranking, reference in zip(rankings, references, strict=True):
        language = ranking.chart.problem.rulebook.target
        derivation = ranking.derivation(traced=False)
        left = Counter(unit.lower() for unit in language.split_units(reference))
        for word in derivation.words:
            left[word.text.lower()] -= 1
            found.append(left[word.text.lower()] >= 0)
        words.append(confidence.word_signs(ranking, derivation))
        sentences.append(confidence.sentence_signs(ranking, derivation))
        text = language.join([word.text for word in derivation.words])
        scores.append(metric.sentence_score(language.capitalize(text), [reference]).score / 100)
    word_weights = _regress(np.concatenate(words), np.array(found, float), confidence.WORD_WEIGHTS)
    vector = np.array(list(word_weights.values()))
    rows = [
        confidence.with_words(own, confidence.logistic(signs @ vector))
        for own, signs in zip(sentences, words, strict=True)
    ]
    return word_weights, _regress(np.array(rows), np.array(scores), confidence.SENTENCE_WEIGHTS)


def _regress(signs: np.ndarray, outcomes: np.ndarray, defaults: dict[str, float]) -> dict[str, float]:
    """Logistic regression by Newton's method, drawn towards the defaults."""
    prior = np.array(list(defaults.values()))
    weights = np.zeros_like(prior)
    for _ in range(12):
        chances = confidence.logistic(signs @ weights)
        curvature = (signs.T * (chances * (1 - chances))) @ signs + np.eye(len(prior))
        weights += np.linalg.solve(curvature, signs.T @ (outcomes - chances) - (weights - prior))
    return dict(zip(defaults, weights.tolist(), strict=True))
