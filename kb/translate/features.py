"""What the `ranked` strategy weighs, with the weights that serve a corpus too small to tune on."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np


class RankingFeature(NamedTuple):
    name: str
    weight: float
    meaning: str
    """What `explain` adds it up under."""


FEATURES: list[RankingFeature] = []


def _feature(name: str, weight: float, meaning: str) -> int:
    FEATURES.append(RankingFeature(name, weight, meaning))
    return len(FEATURES) - 1


_USUAL = "usual translation"
FORWARD = _feature("forward", -0.98, _USUAL)
BACKWARD = _feature("backward", 0.15, _USUAL)
_WORDS = "word for word"
LEXICAL_FORWARD = _feature("lexical_forward", 0.49, _WORDS)
LEXICAL_BACKWARD = _feature("lexical_backward", 0.34, _WORDS)
LEXICAL_SENTENCE = _feature("lexical_sentence", 0.11, _WORDS)
OMITTED = _feature("omitted", 0.53, _WORDS)
INSERTED = _feature("inserted", -0.11, _WORDS)
_EVIDENCE = "times seen"
FREQUENCY = _feature("frequency", -0.23, _EVIDENCE)
SEEN_ONCE = _feature("seen_once", -1.55, _EVIDENCE)
SOURCE_SEEN_ONCE = _feature("source_seen_once", 0.14, _EVIDENCE)
_FORMS = "same word forms"
FORWARD_SAME_FORMS = _feature("forward_same_forms", 0.48, _FORMS)
OTHER_FORMS = _feature("other_forms", -0.95, _FORMS)
_CONTEXT = "same neighbours"
FORWARD_IN_CONTEXT = _feature("forward_in_context", 1.96, _CONTEXT)
SAME_LEFT = _feature("same_left", -0.19, _CONTEXT)
SAME_RIGHT = _feature("same_right", 1.25, _CONTEXT)
_SIMILAR = "similar examples"
FORWARD_IN_SIMILAR = _feature("forward_in_similar", 1.01, _SIMILAR)
SIMILARITY = _feature("similarity", 2.28, _SIMILAR)
IN_CLOSEST = _feature("in_closest", 1.68, _SIMILAR)
CLOSEST_PAIRS = _feature("closest_pairs", 0.57, _SIMILAR)
CLOSEST_RUNS = _feature("closest_runs", 0.59, _SIMILAR)
EXPECTED = _feature("expected", 0.59, "expected in such a sentence")
EXPECTABLE = _feature("expectable", 1.06, "expected in such a sentence")
TAUGHT = _feature("taught", 1.0, "from a correction")
REFINED = _feature("refined", 2.0, "semantic class")
_PARSE = "fits the parse"
SAME_TAG = _feature("same_tag", 1.35, _PARSE)
SAME_SLOT_TAGS = _feature("same_slot_tags", 1.05, _PARSE)
CROSSES_PARSE = _feature("crosses_parse", -2.92, _PARSE)
_SHAPE = "shape of the template"
TEMPLATES = _feature("templates", 0.02, _SHAPE)
ONE_SLOT = _feature("one_slot", 0.14, _SHAPE)
TWO_SLOTS = _feature("two_slots", 0.68, _SHAPE)
REORDERS = _feature("reorders", 0.97, _SHAPE)
UNALIGNED_EDGE = _feature("widened", -0.8, _SHAPE)
TRIMMED = _feature("trimmed", -0.9, _SHAPE)
INCONSISTENT = _feature("tangled", -1.61, _SHAPE)
WORDLESS = _feature("wordless", -2.95, _SHAPE)
_ORDER = "joining without a template"
JOINED = _feature("joined", -0.16, _ORDER)
JOINED_INSIDE = _feature("joined_inside", -1.02, _ORDER)
SWAPPED = _feature("swapped", -5.42, _ORDER)
_DICTIONARY = "dictionary"
FROM_DICTIONARY = _feature("from_dictionary", -0.8, _DICTIONARY)
SENSE_WEIGHT = _feature("sense_weight", 3.75, _DICTIONARY)
SENSE_LENGTH = _feature("sense_length", 2.56, _DICTIONARY)
SENSE_WORDS = _feature("sense_words", -0.67, _DICTIONARY)
DESPITE_EXAMPLES = _feature("despite_examples", -0.76, _DICTIONARY)
ASSOCIATED = _feature("associated", 1.6, "word association")
_STARTER = "starter templates"
STARTER = _feature("starter", -0.3, _STARTER)
STARTER_WORDS = _feature("starter_words", 0.15, _STARTER)
STARTER_WEIGHT = _feature("starter_weight", 2.0, _STARTER)
_COPY = "left untranslated"
COPIED = _feature("copied", -40.0, _COPY)
COPIED_NAME = _feature("copied_name", -1.24, _COPY)
FLUENCY = _feature("fluency", 0.88, "fluency")
REPEATS = _feature("repeats", -1.28, "fluency")
ADJACENT_REPEATS = _feature("stutters", -2.0, "fluency")
LENGTH = _feature("length", 2.85, "length")

COUNT = len(FEATURES)


def weight_vector(tuned: Mapping[str, float]) -> np.ndarray:
    return np.array([tuned.get(feature.name, feature.weight) for feature in FEATURES], np.float32)


def by_meaning(values: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    """A score's parts, under names that a translator understands."""
    parts: dict[str, float] = {}
    for feature, part in zip(FEATURES, (values * weights).tolist(), strict=True):
        if part:
            parts[feature.meaning] = parts.get(feature.meaning, 0.0) + part
    return {meaning: round(part, 2) for meaning, part in parts.items()}
