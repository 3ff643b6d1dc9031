"""Fits the ranking's weights and the confidence on pairs that the index does not hold.

The weights maximise expected BLEU over each sentence's best translations (Smith and Eisner 2006), and are
drawn towards the defaults, so that few pairs move them little.
"""

import copy
import itertools
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from ...decode import confidence
from ...decode.mbr import ORDERS, overlaps
from ...decode.ranked import Ranking, rank
from ...grammar import features as f
from ...grammar.index.corpus_index import ExampleIndex
from ...grammar.rules.decoder_input import DecoderInput
from ...progress import SILENT, Progress

ROUNDS = 3
STEPS = 100
RATE = 0.03
L2_PENALTY = 1.0
"""What it costs, in sentences' worth of log BLEU, to move a weight by 1."""
STRICT_L2_PENALTY = 8.0
"""The same for text that the defaults already suit, where moving far would fit only chance."""
MORPHOLOGY_L2_PENALTY = 40.0
"""The same for a base with models of morphology or packaged pairs. Their defaults were fitted on far more pairs than
it can set aside, and weights that were tuned to just the length of those few would pad new text."""
_SHARP = 4
_FIXED = [
    f.COPIED,
    f.ADDS_NEGATION,
    f.LOSES_NEGATION,
    f.TAUGHT,
    f.OUTVOTED,
    f.UNTYPED,
    f.NO_TEMPLATE,
    f.REFINED,
    f.SELECTED_ALONE,
    f.SELECTED_BY_CLASS,
    f.SELECTED_BY_SLOT,
    f.ASSOCIATED,
    f.STARTER_WEIGHT,
    f.AGAINST_OWN,
    f.OTHER_WORDING,
    f.OTHER_PHRASING,
    f.OTHER_ADDRESS,
    f.AGREED_LABEL,
]
"""These keep promises to the user, and pairs set aside show too little of them."""
_NEVER_NEGATIVE = [f.FORWARD, f.BACKWARD, f.FORWARD_IN_CONTEXT, f.FORWARD_IN_SIMILAR, f.FORWARD_SAME_FORMS]
"""A trace must not say that the rarer translation won for being the usual one."""


class Tuned(NamedTuple):
    ranking: dict[str, float]
    word_confidence: dict[str, float]
    sentence_confidence: dict[str, float]


class Pool:
    """Every translation found so far of some sentences, with its features and n-gram matches."""

    def __init__(self, decoder_inputs: Sequence[DecoderInput], references: Sequence[str], index: ExampleIndex) -> None:
        self._inputs = decoder_inputs
        self._index = index
        language = decoder_inputs[0].rulebook.target
        self._references = [language.split_units(text.lower() if language.spaced else text) for text in references]
        self._values: list[list[np.ndarray]] = [[] for _ in decoder_inputs]
        self._matches: list[list[np.ndarray]] = [[] for _ in decoder_inputs]
        self._seen: list[set[int]] = [set() for _ in decoder_inputs]

    def grow(self, weights: np.ndarray, progress: Progress = SILENT) -> None:
        for _ in self.growing(weights):
            progress.advance()

    def growing(self, weights: np.ndarray) -> Iterator[Ranking]:
        """Translate the sentences again, keeping what is new."""
        for number, ranking in enumerate(rank(self._inputs, self._index, weights)):
            texts = _hashes(ranking)
            new = np.array([text not in self._seen[number] for text in texts])
            self._seen[number].update(texts)
            self._values[number].append(ranking.values[new])
            self._matches[number].append(_matches(ranking, self._references[number])[new])
            yield ranking

    def used_features(self) -> np.ndarray:
        """By feature: whether any translation has it."""
        return np.any([part.any(0) for each in self._values for part in each], 0)

    def half(self, first: int) -> "Pool":
        """Every other sentence, for `gradient` and `counts` alone."""
        half = copy.copy(self)
        half._references, half._values, half._matches = (
            self._references[first::2],
            self._values[first::2],
            self._matches[first::2],
        )
        return half

    def counts(self, weights: np.ndarray) -> np.ndarray:
        """The n-gram counts that these weights lead one to expect, and last the references' length."""
        total = np.zeros(2 * ORDERS)
        for values, matches in zip(self._values, self._matches, strict=True):
            scores = np.concatenate(values) @ weights
            chances = np.exp(scores - scores.max())
            total += chances @ np.concatenate(matches) / chances.sum()
        return np.append(total, sum(map(len, self._references)))

    def gradient(self) -> Callable[[np.ndarray], np.ndarray]:
        """The gradient of the logarithm of expected BLEU, as a function of the weights."""
        sizes = np.array([sum(map(len, each)) for each in self._values])
        starts, owners = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(sizes)), sizes)
        values = np.concatenate([part for each in self._values for part in each])
        values -= values[starts][owners]
        matches = np.concatenate([part for each in self._matches for part in each])
        length = sum(map(len, self._references))

        def gradient_at(weights: np.ndarray) -> np.ndarray:
            scores = values @ weights
            chances = np.exp(scores - np.maximum.reduceat(scores, starts)[owners])
            chances /= np.add.reduceat(chances, starts)[owners]
            expected = (chances @ matches).astype(float) + 1
            gradients = np.concatenate((0.25 / expected[:4], -0.25 / expected[4:]))
            # The brevity penalty, with its corner rounded off.
            is_short = confidence.logistic(np.clip(200 * (1 - expected[4] / length), -30, 30))
            gradients[4] += is_short * length / expected[4] ** 2
            gains = matches @ gradients.astype(np.float32)
            gains -= np.add.reduceat(chances * gains, starts)[owners]
            return (chances * gains) @ values

        return gradient_at


def tune(
    decoder_inputs: Sequence[DecoderInput], references: Sequence[str], index: ExampleIndex, progress: Progress
) -> Tuned:
    pool = Pool(decoder_inputs, references, index)
    is_drafted = any(each.drafts for each in decoder_inputs)
    has_morphology, has_packages = (
        index.morphology is not None and not is_drafted,
        index.has_packages and not is_drafted,
    )
    # The defaults for packaged pairs suit a few hundred of the user's own, and are a worse start for more.
    defaults = weights = f.weight_vector({}, has_morphology)
    pull = MORPHOLOGY_L2_PENALTY / len(decoder_inputs) if has_morphology or has_packages else 0.0
    progress.stage("Tuning", (ROUNDS - 1) * len(decoder_inputs))
    for _ in range(ROUNDS - 1):
        pool.grow(weights, progress)
        pull = pull or _best_pull(pool, defaults, len(decoder_inputs))
        weights = ascend([pool], weights, defaults, pull)
    calibration = calibrate(progress.track("Calibrating", pool.growing(weights), len(decoder_inputs)), references)
    weights = ascend([pool], weights, defaults, pull)
    return Tuned(dict(zip((feature.name for feature in f.FEATURES), weights.tolist(), strict=True)), *calibration)


def _best_pull(pool: Pool, defaults: np.ndarray, sentences: int) -> float:
    """The one under which weights fitted to each half of the sentences serve the other half better."""
    halves = pool.half(0), pool.half(1)

    def bleu(pull: float) -> float:
        fitted = (ascend([half], defaults, defaults, pull) for half in reversed(halves))
        # Sharpened, as a larger scale alone would raise what is expected, and not what is chosen.
        return _bleu(np.sum([half.counts(_SHARP * each) for half, each in zip(halves, fitted, strict=True)], 0))

    return max(L2_PENALTY / sentences, STRICT_L2_PENALTY / sentences, key=bleu)


def _bleu(counts: np.ndarray) -> float:
    """From matched n-grams, all n-grams, and the references' length."""
    counts = counts + 1
    return np.exp(np.log(counts[:ORDERS] / counts[ORDERS:-1]).mean() + min(0, 1 - counts[-1] / counts[ORDERS]))


def _hashes(ranking: Ranking) -> list[int]:
    """One for each translation. Ids of new words differ between searches, which at worst keeps one twice."""
    data, ends = ranking.symbols.tobytes(), (ranking.ends * ranking.symbols.itemsize).tolist()
    return [zlib.crc32(data[start:end]) for start, end in itertools.pairwise([0, *ends])]


def _matches(ranking: Ranking, reference: Sequence[str]) -> np.ndarray:
    """Four columns of matched n-grams, then four of all n-grams."""
    spaced = ranking.chart.decoder_input.rulebook.target.spaced
    ids = {unit: number for number, unit in enumerate(reference)}
    distinct, places = np.unique(ranking.symbols, return_inverse=True)
    texts = map(ranking.chart.text, distinct.tolist())
    known = np.array([ids.get(text.lower() if spaced else text, -1) for text in texts], np.int32)
    return overlaps(known[places], ranking.ends, np.array([ids[unit] for unit in reference], np.int32))


def ascend(
    pools: Sequence[Pool], start: np.ndarray, defaults: np.ndarray, pull: float, held: Sequence[int] = ()
) -> np.ndarray:
    """Climb the pools' mean log BLEU by Adam, with a step that shrinks to nothing. `held` weights stay."""
    gradients = [pool.gradient() for pool in pools]
    weights, mean, square = start.copy(), np.zeros_like(start), np.zeros_like(start)
    # Sums that are split among threads round differently with their number.
    with threadpool_limits(1):
        for step in range(1, STEPS + 1):
            gradient = sum(each(weights) for each in gradients) / len(gradients) - pull * (weights - defaults)
            gradient[[*_FIXED, *held]] = 0
            mean += 0.15 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            direction = mean / (1 - 0.85**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-9)
            weights += (RATE * (1 - step / STEPS) * direction).astype(weights.dtype)
            weights[_NEVER_NEGATIVE] = weights[_NEVER_NEGATIVE].clip(0)
    return weights.round(4)


def calibrate(rankings: Iterable[Ranking], references: Sequence[str]) -> tuple[dict[str, float], dict[str, float]]:
    from sacrebleu.metrics import CHRF

    metric = CHRF()
    words, found, sentences, scores = [], [], [], []
    for ranking, reference in zip(rankings, references, strict=True):
        language = ranking.chart.decoder_input.rulebook.target
        derivation = ranking.derivation(traced=False)
        left = Counter(unit.lower() for unit in language.split_units(reference))
        for word in derivation.words:
            left[word.text.lower()] -= 1
            found.append(left[word.text.lower()] >= 0)
        words.append(confidence.word_features(ranking, derivation))
        sentences.append(confidence.sentence_features(ranking, derivation))
        text = language.join([word.text for word in derivation.words])
        scores.append(metric.sentence_score(language.capitalize(text), [reference]).score / 100)
    word_weights = _regress(np.concatenate(words), np.array(found, float), confidence.WORD_WEIGHTS)
    vector = np.array(list(word_weights.values()))
    rows = [
        confidence.with_words(own, confidence.logistic(values @ vector))
        for own, values in zip(sentences, words, strict=True)
    ]
    return word_weights, _regress(np.array(rows), np.array(scores), confidence.SENTENCE_WEIGHTS)


def _regress(values: np.ndarray, outcomes: np.ndarray, defaults: dict[str, float]) -> dict[str, float]:
    """Logistic regression by Newton's method, drawn towards the defaults."""
    prior = np.array(list(defaults.values()))
    weights = np.zeros_like(prior)
    for _ in range(12):
        chances = confidence.logistic(values @ weights)
        curvature = (values.T * (chances * (1 - chances))) @ values + np.eye(len(prior))
        weights += np.linalg.solve(curvature, values.T @ (outcomes - chances) - (weights - prior))
    return dict(zip(defaults, weights.tolist(), strict=True))
