"""What the `ranked` strategy weighs, with the weights that serve a corpus too small to tune on.

Bases store weights under these names, so a name never changes.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .default_weights import GENERAL_WEIGHTS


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
FORWARD = _feature("forward", 2.53, _USUAL)
"""The log of the template's share among the translations of its source side."""
BACKWARD = _feature("backward", 0.17, _USUAL)
"""The log of its share among the occurrences of its target side."""
_WORDS = "word for word"
LEXICAL_FORWARD = _feature("lexical_forward", 0.49, _WORDS)
"""Each unit's log probability, given the word of the template that best explains it."""
LEXICAL_BACKWARD = _feature("lexical_backward", -0.01, _WORDS)
"""Each word's log probability, given the unit of the template that best explains it."""
LEXICAL_SENTENCE = _feature("lexical_sentence", 0.18, _WORDS)
"""Each unit's log probability, given all the words of the sentence."""
OMITTED = _feature("omitted", 0.79, _WORDS)
"""For each of its words without a link, the log of how often that word has none."""
INSERTED = _feature("inserted", 0.38, _WORDS)
"""How many of its units have no link."""
_EVIDENCE = "times seen"
FREQUENCY = _feature("frequency", -0.34, _EVIDENCE)
"""The log of how often it was seen."""
SEEN_ONCE = _feature("seen_once", -2.03, _EVIDENCE)
"""1 if it was seen once."""
SOURCE_SEEN_ONCE = _feature("source_seen_once", -0.73, _EVIDENCE)
"""1 if its source side was seen once."""
_FORMS = "same word forms"
FORWARD_SAME_FORMS = _feature("forward_same_forms", 0.51, _FORMS)
"""What `forward` gains when only the occurrences that have the sentence's inflections count."""
OTHER_FORMS = _feature("other_forms", -0.43, _FORMS)
"""How many of its words are inflected otherwise, in the occurrence that differs least."""
_CONTEXT = "same neighbours"
FORWARD_IN_CONTEXT = _feature("forward_in_context", 1.16, _CONTEXT)
"""What `forward` gains when occurrences count by how like the sentence's their neighbours are."""
SAME_LEFT = _feature("same_left", -0.27, _CONTEXT)
"""1 if it was seen after the same word as here."""
SAME_RIGHT = _feature("same_right", 1.28, _CONTEXT)
"""1 if it was seen before the same word as here."""
_SIMILAR = "similar examples"
FORWARD_IN_SIMILAR = _feature("forward_in_similar", 0.94, _SIMILAR)
"""What `forward` gains when occurrences count by how like the sentence their examples are."""
SIMILARITY = _feature("similarity", 2.45, _SIMILAR)
"""The similarity of its closest example, times its words."""
IN_CLOSEST = _feature("in_closest", 1.25, _SIMILAR)
"""For each unit, the share of the closest examples that hold it."""
CLOSEST_PAIRS = _feature("closest_pairs", 1.19, _SIMILAR)
"""The same for each two units in a row of the whole translation."""
CLOSEST_RUNS = _feature("closest_runs", 1.22, _SIMILAR)
"""The same for each three and four."""
EXPECTED = _feature("expected", 0.81, "expected in such a sentence")
"""For each particle, the log odds that this sentence's translation holds it."""
EXPECTABLE = _feature("expectable", 1.33, "expected in such a sentence")
"""How many such particles it writes."""
TAUGHT = _feature("taught", 1.0, "from a correction")
"""`similarity`, if a correction is among its examples."""
REFINED = _feature("refined", 2.0, "semantic class")
"""1 for each word on which it agrees with a conditioned template, and -1 where it does not."""
_SELECTION = "word selection"
SELECTED_BY_WORD = _feature("selected_by_word", 0.52, _SELECTION)
"""For each word that a decision list chooses for by another word: its strength if it agrees, else less that."""
SELECTED_BY_CLASS = _feature("selected_by_class", 3.0, _SELECTION)
"""The same where the list chooses by a class."""
SELECTED_ALONE = _feature("selected_alone", 0.0, _SELECTION)
"""1 for the row of a decision list, taken as a template by itself."""
_BACKGROUND = "background pairs"
BACKGROUND_ONLY = _feature("background_only", -1.0, _BACKGROUND)
"""1 if only background pairs show it."""
AGAINST_OWN = _feature("against_own", -4.0, _BACKGROUND)
"""1 if they do, although the user's own pairs have its source side."""
ADDS_NEGATION = _feature("adds_negation", -15.0, "negation")
"""1 if it writes a negation that nothing in the source accounts for."""
LOSES_NEGATION = _feature("loses_negation", -15.0, "negation")
"""1 if its words hold a negation, and it writes none."""
_PARSE = "fits the parse"
SAME_TAG = _feature("same_tag", 1.34, _PARSE)
"""1 if the span has a tag that it had in the examples."""
SAME_SLOT_TAGS = _feature("same_slot_tags", 1.47, _PARSE)
"""1 for each slot that takes a tag that it took in the examples, and -1 for each other."""
CROSSES_PARSE = _feature("crosses_parse", -1.88, _PARSE)
"""1 if the span cuts across a phrase of the parse."""
_SHAPE = "shape of the template"
TEMPLATES = _feature("templates", 0.49, _SHAPE)
"""1 for each learned template."""
ONE_SLOT = _feature("one_slot", 0.43, _SHAPE)
"""1 if it has one slot."""
TWO_SLOTS = _feature("two_slots", 1.0, _SHAPE)
"""1 if it has two."""
REORDERS = _feature("reorders", 0.7, _SHAPE)
"""1 if it moves a slot past its words or past the other slot."""
UNALIGNED_EDGE = _feature("widened", -0.52, _SHAPE)
"""How many unlinked units it takes in at its edges."""
TRIMMED = _feature("trimmed", 0.17, _SHAPE)
"""At how many edges it leaves unlinked units out."""
INCONSISTENT = _feature("tangled", -1.57, _SHAPE)
"""The share of its occurrences in which its units were linked to other words too."""
WORDLESS = _feature("wordless", -3.18, _SHAPE)
"""1 if it writes no unit of its own."""
_ORDER = "joining without a template"
JOINED = _feature("joined", -0.23, _ORDER)
"""1 for each part of the sentence that is put after the parts before it."""
JOINED_INSIDE = _feature("joined_inside", -1.5, _ORDER)
"""1 for two spans put side by side inside a larger one."""
SWAPPED = _feature("swapped", -5.46, _ORDER)
"""1 for two spans put the other way round."""
_DICTIONARY = "dictionary"
FROM_DICTIONARY = _feature("from_dictionary", -0.7, _DICTIONARY)
"""1 for a sense of the dictionary."""
SENSE_WEIGHT = _feature("sense_weight", 3.3, _DICTIONARY)
"""The log of the dictionary's weight for that sense."""
SENSE_LENGTH = _feature("sense_length", 2.8, _DICTIONARY)
"""Its units."""
SENSE_WORDS = _feature("sense_words", -0.57, _DICTIONARY)
"""Its source words after the first."""
DESPITE_EXAMPLES = _feature("despite_examples", -0.73, _DICTIONARY)
"""For a sense or a name, the log of how often the examples hold the word."""
ASSOCIATED = _feature("associated", 1.6, "word association")
"""1 if word association chose the sense."""
_STARTER = "starter templates"
STARTER = _feature("starter", -0.52, _STARTER)
"""1 for each starter template."""
STARTER_WORDS = _feature("starter_words", 0.59, _STARTER)
"""The words that it tests."""
STARTER_WEIGHT = _feature("starter_weight", 2.0, _STARTER)
"""The log of its own weight."""
_STEMS = "says all and no more"
STEM_FORWARD = _feature("stem_forward", 0.1, _STEMS)
"""`lexical_forward` by stems, for each part of a compound."""
STEM_BACKWARD = _feature("stem_backward", 0.2, _STEMS)
"""`lexical_backward` by stems."""
DROPPED = _feature("dropped", -2.5, _STEMS)
"""How many of its words it leaves untranslated, each as far as that word is usually translated."""
BORROWED = _feature("borrowed", -3.0, _STEMS)
"""How many of its stems translate no word of the sentence, each as far as that stem usually has a source."""
SAID_TWICE = _feature("said_twice", -2.0, _STEMS)
"""How often the whole translation has one stem twice for one word."""
OTHER_WORDING = _feature("other_wording", -25.0, "background pairs")
"""For a template of background pairs, how many of its words the user's own pairs translate otherwise."""
_USUAL_ORDER = "usual word order"
INVERSION = _feature("inversion", 2.0, _USUAL_ORDER)
"""For a step that changes the order of two spans, the log odds that their words change places."""
WORD_ORDER = _feature("word_order", 0.3, _USUAL_ORDER)
"""The same, summed over all the words that change places in the whole translation."""
CONNECTED = _feature("connected", -1.0, _USUAL_ORDER)
"""1 for two spans put the other way round with a word between."""
CONNECTOR_SHARE = _feature("connector_share", 1.0, _USUAL_ORDER)
"""The log of how often that happens to words with these tags."""
AGREEMENT = _feature("agreement", 2.5, "word forms agree")
"""The log probability of the whole translation's forms, given their lemmas and the sentence."""
INFLECTED = _feature("inflected", 0.0, "word forms agree")
"""How many of its words are not in the form that their template wrote."""
_BUILT = "built from parts"
PIECE_SHARE = _feature("piece_share", 3.0, _BUILT)
"""For a built word, the log of how often its source words gave its pieces."""
PART_ALONE = _feature("part_alone", 0.0, _BUILT)
"""1 for a part of a compound that is used as a word."""
COMPOUND = _feature("compound", 1.0, _BUILT)
"""How many joints a new compound has."""
COMPOUND_NAME = _feature("compound_name", -2.0, _BUILT)
"""How many of its pieces are the source's own words."""
BY_KIN = _feature("by_kin", -8.0, _BUILT)
"""1 for an unknown word that is translated as a related word is."""
BY_PARTS = _feature("by_parts", -2.0, _BUILT)
"""1 for an unknown word with hyphens that is translated part by part."""
COGNATE = _feature("cognate", -1.0, _BUILT)
"""1 for an unknown word that is respelled as a word of the target language."""
COGNATE_ODDS = _feature("cognate_odds", 1.0, _BUILT)
"""The log probability of that respelling."""
LEMMA_FLUENCY = _feature("lemma_fluency", 0.0, "fluency")
"""The log probability of the whole translation's lemmas."""
CLASS_FLUENCY = _feature("class_fluency", 0.0, "fluency")
"""The same of its classes of words."""
_COPY = "left untranslated"
COPIED_WORD = _feature("copied_word", -8.0, _COPY)
"""1 for a copied word that is no name, where the examples are enough to weigh that against other choices."""
COPIED = _feature("copied", -40.0, _COPY)
"""1 for a word that is copied for want of anything else."""
COPIED_NAME = _feature("copied_name", -0.81, _COPY)
"""1 for a name, a sign or a placeholder that is copied."""
FLUENCY = _feature("fluency", 0.95, "fluency")
"""The language model's log probability."""
REPEATS = _feature("repeats", -1.3, "fluency")
"""How many units of the whole translation repeat an earlier one."""
ADJACENT_REPEATS = _feature("stutters", -1.58, "fluency")
"""How many repeat the one just before."""
LENGTH = _feature("length", 3.01, "length")
"""How many units it writes."""
_DRAFT = "agrees with the draft model"
DROPPED_FROM_DRAFT = _feature("dropped_from_draft", -5.5, _DRAFT)
"""How many units of the drafts it lacks. Here and below, each draft counts by its share."""
OFF_DRAFT = _feature("off_draft", -1.5, _DRAFT)
"""How many of its units the drafts lack."""
OFF_DRAFT_PAIRS = _feature("off_draft_pairs", -1.4, _DRAFT)
"""The same for each two units in a row."""
OFF_DRAFT_RUNS = _feature("off_draft_runs", -1.5, _DRAFT)
"""The same for each three and four."""
OFF_DRAFT_NEAR_EXAMPLE = _feature("off_draft_near_example", 1.5, _DRAFT)
"""The units that it lacks or adds, times the similarity of the closest example."""
OFF_SURE_DRAFT = _feature("off_sure_draft", -1.3, _DRAFT)
"""The units that it lacks or adds, times the model's certainty."""
WHOLE_DRAFT = _feature("whole_draft", 3.5, _DRAFT)
"""The share of the draft that the whole translation equals."""
_SUGGESTED = "suggested by the draft model"
SUGGESTED = _feature("suggested", -2.0, _SUGGESTED)
"""1 for each suggested template."""
SUGGESTED_WORDS = _feature("suggested_words", -1.3, _SUGGESTED)
"""Its source words."""
SUGGESTED_DESPITE_EXAMPLES = _feature("suggested_despite_examples", 0.4, _SUGGESTED)
"""The log of how often the examples hold the rarest of them."""
SUGGESTED_NEW = _feature("suggested_new", 1.7, _SUGGESTED)
"""Its units that no example has, which the language model marks down."""

COUNT = len(FEATURES)
TEMPERING = 0.4
"""Scales the weights of a base with the general models. Tuned, they are so sure that the beam would keep too few
translations to rescore."""
_CLASS_SHARE = 0.5
"""About how a translation's log probability by classes compares with that by words."""


def weight_vector(tuned: Mapping[str, float], is_general: bool = False) -> np.ndarray:
    """`is_general` says that the base has the general models, which call for other defaults until it is tuned."""
    tuned = tuned or (GENERAL_WEIGHTS if is_general else {})
    return np.array([tuned.get(feature.name, feature.weight) for feature in FEATURES], np.float32)


def for_search(weights: np.ndarray, is_general: bool) -> np.ndarray:
    """The search has one language model, which stands in for those that only the whole translation gets."""
    weights = weights.copy()
    weights[FLUENCY] += is_general * (weights[LEMMA_FLUENCY] + _CLASS_SHARE * weights[CLASS_FLUENCY])
    return weights


def by_meaning(values: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    """A score's parts, under names that a translator understands."""
    parts: dict[str, float] = {}
    for feature, part in zip(FEATURES, (values * weights).tolist(), strict=True):
        if part:
            parts[feature.meaning] = parts.get(feature.meaning, 0.0) + part
    return {meaning: round(part, 2) for meaning, part in parts.items()}
