"""What the `ranked` strategy weighs. `default_weights.tsv` says how much, until a base is tuned.

Bases store weights under these names, so a name never changes.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .default_weights import MORPHOLOGY, PLAIN, default_weights, kind_with_packages


class RankingFeature(NamedTuple):
    name: str
    meaning: str
    """What `explain` adds it up under."""


FEATURES: list[RankingFeature] = []


def _feature(name: str, meaning: str) -> int:
    FEATURES.append(RankingFeature(name, meaning))
    return len(FEATURES) - 1


_USUAL = "usual translation"
FORWARD = _feature("forward", _USUAL)
"""The log of the template's share among the translations of its source side."""
BACKWARD = _feature("backward", _USUAL)
"""The log of its share among the occurrences of its target side."""
_WORDS = "word for word"
LEXICAL_FORWARD = _feature("lexical_forward", _WORDS)
"""Each unit's log probability, given the word of the template that best explains it."""
LEXICAL_BACKWARD = _feature("lexical_backward", _WORDS)
"""Each word's log probability, given the unit of the template that best explains it."""
_EVIDENCE = "times seen"
SEEN_ONCE = _feature("seen_once", _EVIDENCE)
"""1 if it was seen once."""
OUTVOTED = _feature("outvoted", _EVIDENCE)
"""1 if it was seen once, and goes against what many examples agree on."""
_FORMS = "same word forms"
FORWARD_SAME_FORMS = _feature("forward_same_forms", _FORMS)
"""What `forward` gains when only the occurrences that have the sentence's inflections count."""
OTHER_FORMS = _feature("other_forms", _FORMS)
"""How many of its words are inflected otherwise, in the occurrence that differs least."""
_CONTEXT = "same neighbours"
FORWARD_IN_CONTEXT = _feature("forward_in_context", _CONTEXT)
"""What `forward` gains when occurrences count by how like the sentence's their neighbours are."""
SAME_LEFT = _feature("same_left", _CONTEXT)
"""1 if it was seen after the same word as here."""
SAME_RIGHT = _feature("same_right", _CONTEXT)
"""1 if it was seen before the same word as here."""
_SIMILAR = "similar examples"
FORWARD_IN_SIMILAR = _feature("forward_in_similar", _SIMILAR)
"""What `forward` gains when occurrences count by how like the sentence their examples are."""
SIMILARITY = _feature("similarity", _SIMILAR)
"""The similarity of its closest example, times its words."""
IN_CLOSEST = _feature("in_closest", _SIMILAR)
"""For each unit, the share of the closest examples that hold it."""
CLOSEST_PAIRS = _feature("closest_pairs", _SIMILAR)
"""The same for each two units in a row of the whole translation."""
CLOSEST_RUNS = _feature("closest_runs", _SIMILAR)
"""The same for each three and four."""
EXPECTED = _feature("expected", "expected in such a sentence")
"""For each particle, the log odds that this sentence's translation holds it."""
EXPECTABLE = _feature("expectable", "expected in such a sentence")
"""How many such particles it writes."""
TAUGHT = _feature("taught", "from a correction")
"""`similarity`, if a correction is among its examples."""
REFINED = _feature("refined", "semantic class")
"""1 for each word on which it agrees with a conditioned template, and -1 where it does not."""
_SELECTION = "word selection"
SELECTED_BY_WORD = _feature("selected_by_word", _SELECTION)
"""For each word that a decision list chooses for by another word: its strength if it agrees, else less that."""
SELECTED_BY_CLASS = _feature("selected_by_class", _SELECTION)
"""The same where the list chooses by a class."""
SELECTED_BY_SLOT = _feature("selected_by_slot", _SELECTION)
"""For a structure template that the class or head word of a slot speaks for, the strength of that."""
SELECTED_ALONE = _feature("selected_alone", _SELECTION)
"""1 for the row of a decision list, taken as a template by itself."""
_BACKGROUND = "background pairs"
BACKGROUND_ONLY = _feature("background_only", _BACKGROUND)
"""1 if only background pairs show it."""
AGAINST_OWN = _feature("against_own", _BACKGROUND)
"""1 if they do, although the user's own pairs have its source side."""
OTHER_PHRASING = _feature("other_phrasing", _BACKGROUND)
"""`other_wording` for the words that are no terms: all but nouns, and verbs that the user's pairs repeat."""
OTHER_ADDRESS = _feature("other_address", "form of address")
"""How many units address the reader otherwise than the user's own pairs do, as Sie does where they say du."""
KNOWN_LABEL = _feature("known_label", "other products have it whole")
"""If the whole translation is a background pair's of this very sentence, the share of the products that agree."""
AGREED_LABEL = _feature("agreed_label", "other products have it whole")
"""1 if those are several, and most."""
ADDS_NEGATION = _feature("adds_negation", "negation")
"""1 if it writes a negation that nothing in the source accounts for."""
LOSES_NEGATION = _feature("loses_negation", "negation")
"""1 if its words hold a negation, and it writes none."""
_PARSE = "fits the parse"
SAME_TAG = _feature("same_tag", _PARSE)
"""1 if the span has a tag that it had in the examples."""
SAME_SLOT_TAGS = _feature("same_slot_tags", _PARSE)
"""1 for each slot, less 2 for each tag of the template that does not hold."""
OTHER_TAGS = _feature("other_tags", _PARSE)
"""1 for a typed template that has a tag that does not hold."""
UNTYPED = _feature("untyped", _PARSE)
"""In a parsed sentence, 1 for a template whose span or slots may be no phrases."""
CROSSES_PARSE = _feature("crosses_parse", _PARSE)
"""1 if the span cuts across a phrase of the parse."""
_SHAPE = "shape of the template"
TEMPLATES = _feature("templates", _SHAPE)
"""1 for each learned template."""
ONE_SLOT = _feature("one_slot", _SHAPE)
"""1 if it has one slot."""
TWO_SLOTS = _feature("two_slots", _SHAPE)
"""1 if it has more."""
ONLY_SLOTS = _feature("only_slots", _SHAPE)
"""1 if its source side has no word."""
REORDERS = _feature("reorders", _SHAPE)
"""1 if it moves a slot past its words or past the other slot."""
UNALIGNED_EDGE = _feature("widened", _SHAPE)
"""How many unlinked units it takes in at its edges."""
TRIMMED = _feature("trimmed", _SHAPE)
"""At how many edges it leaves unlinked units out."""
INCONSISTENT = _feature("tangled", _SHAPE)
"""The share of its occurrences in which its units were linked to other words too."""
WORDLESS = _feature("wordless", _SHAPE)
"""1 if it writes no unit of its own, and 1 more for each of its words that has a meaning of its own."""
_ORDER = "joining without a template"
NO_TEMPLATE = _feature("no_template", _ORDER)
"""In a parsed sentence, 1 for each span that is put together with no template."""
JOINED = _feature("joined", _ORDER)
"""1 for each part of the sentence that is put after the parts before it."""
JOINED_INSIDE = _feature("joined_inside", _ORDER)
"""1 for two spans put side by side inside a larger one."""
SWAPPED = _feature("swapped", _ORDER)
"""1 for two spans put the other way round."""
_DICTIONARY = "dictionary"
FROM_DICTIONARY = _feature("from_dictionary", _DICTIONARY)
"""1 for a sense of the dictionary."""
SENSE_WEIGHT = _feature("sense_weight", _DICTIONARY)
"""The log of the dictionary's weight for that sense."""
SENSE_LENGTH = _feature("sense_length", _DICTIONARY)
"""Its units."""
SENSE_WORDS = _feature("sense_words", _DICTIONARY)
"""Its source words after the first."""
DESPITE_EXAMPLES = _feature("despite_examples", _DICTIONARY)
"""For a sense or a name, the log of how often the examples hold the word."""
ASSOCIATED = _feature("associated", "word association")
"""1 if word association chose the sense."""
_STARTER = "starter templates"
STARTER = _feature("starter", _STARTER)
"""1 for each starter template."""
STARTER_WORDS = _feature("starter_words", _STARTER)
"""The words that it tests."""
STARTER_WEIGHT = _feature("starter_weight", _STARTER)
"""The log of its own weight."""
_STEMS = "says all and no more"
STEM_FORWARD = _feature("stem_forward", _STEMS)
"""`lexical_forward` by stems, for each part of a compound."""
STEM_BACKWARD = _feature("stem_backward", _STEMS)
"""`lexical_backward` by stems."""
DROPPED = _feature("dropped", _STEMS)
"""How many of its words it leaves untranslated, each as far as that word is usually translated."""
BORROWED = _feature("borrowed", _STEMS)
"""How many of its stems translate no word of the sentence, each as far as that stem usually has a source."""
SAID_TWICE = _feature("said_twice", _STEMS)
"""How often the whole translation has one stem twice for one word."""
OTHER_WORDING = _feature("other_wording", "background pairs")
"""For a template of background pairs, how many of its terms the user's own pairs translate otherwise."""
_USUAL_ORDER = "usual word order"
INVERSION = _feature("inversion", _USUAL_ORDER)
"""For a step that changes the order of two spans, the log odds that their words change places."""
WORD_ORDER = _feature("word_order", _USUAL_ORDER)
"""The same, summed over all the words that change places in the whole translation."""
CONNECTED = _feature("connected", _USUAL_ORDER)
"""1 for two spans put the other way round with a word between."""
CONNECTOR_SHARE = _feature("connector_share", _USUAL_ORDER)
"""The log of how often that happens to words with these tags."""
AGREEMENT = _feature("agreement", "word forms agree")
"""The log probability of the whole translation's forms, given their lemmas and the sentence."""
INFLECTED = _feature("inflected", "word forms agree")
"""How many of its words are not in the form that their template wrote."""
_BUILT = "built from parts"
PIECE_SHARE = _feature("piece_share", _BUILT)
"""For a built word, the log of how often its source words gave its pieces."""
PART_ALONE = _feature("part_alone", _BUILT)
"""1 for a part of a compound that is used as a word."""
COMPOUND = _feature("compound", _BUILT)
"""How many joints a new compound has."""
COMPOUND_NAME = _feature("compound_name", _BUILT)
"""How many of its pieces are the source's own words."""
LEMMA_FLUENCY = _feature("lemma_fluency", "fluency")
"""The log probability of the whole translation's lemmas."""
CLASS_FLUENCY = _feature("class_fluency", "fluency")
"""The same of its classes of words."""
_COPY = "left untranslated"
COPIED_WORD = _feature("copied_word", _COPY)
"""1 for a copied word that is no name, where the examples are enough to weigh that against other choices."""
COPIED = _feature("copied", _COPY)
"""1 for a word that is copied for want of anything else."""
COPIED_NAME = _feature("copied_name", _COPY)
"""1 for a name, a sign or a placeholder that is copied."""
FLUENCY = _feature("fluency", "fluency")
"""The language model's log probability."""
REPEATS = _feature("repeats", "fluency")
"""How many units of the whole translation repeat an earlier one."""
ADJACENT_REPEATS = _feature("stutters", "fluency")
"""How many repeat the one just before."""
LENGTH = _feature("length", "length")
"""How many units it writes."""
_DRAFT = "agrees with the draft model"
DROPPED_FROM_DRAFT = _feature("dropped_from_draft", _DRAFT)
"""How many units of the drafts it lacks. Here and below, each draft counts by its share."""
OFF_DRAFT = _feature("off_draft", _DRAFT)
"""How many of its units the drafts lack."""
OFF_DRAFT_PAIRS = _feature("off_draft_pairs", _DRAFT)
"""The same for each two units in a row."""
OFF_DRAFT_RUNS = _feature("off_draft_runs", _DRAFT)
"""The same for each three and four."""
OFF_DRAFT_NEAR_EXAMPLE = _feature("off_draft_near_example", _DRAFT)
"""The units that it lacks or adds, times the similarity of the closest example."""
OFF_SURE_DRAFT = _feature("off_sure_draft", _DRAFT)
"""The units that it lacks or adds, times the model's certainty."""
WHOLE_DRAFT = _feature("whole_draft", _DRAFT)
"""The share of the draft that the whole translation equals."""
_SUGGESTED = "suggested by the draft model"
SUGGESTED = _feature("suggested", _SUGGESTED)
"""1 for each suggested template."""
SUGGESTED_WORDS = _feature("suggested_words", _SUGGESTED)
"""Its source words."""
SUGGESTED_DESPITE_EXAMPLES = _feature("suggested_despite_examples", _SUGGESTED)
"""The log of how often the examples hold the rarest of them."""
SUGGESTED_NEW = _feature("suggested_new", _SUGGESTED)
"""Its units that no example has, which the language model marks down."""

COUNT = len(FEATURES)
_CLASS_SHARE = 0.5
"""About how a translation's log probability by classes compares with that by words."""


def weight_vector(tuned: Mapping[str, float], has_morphology: bool = False, packaged: str | None = None) -> np.ndarray:
    """A weight for each feature: the tuned one, or else the default for the kind of base.

    `packaged` is the target language of a base that has packaged pairs.
    """
    defaults = default_weights(kind_with_packages(packaged) or (MORPHOLOGY if has_morphology else PLAIN))
    return np.array([tuned.get(feature.name, defaults[feature.name]) for feature in FEATURES], np.float32)


def for_search(weights: np.ndarray, has_morphology: bool) -> np.ndarray:
    """The search has one language model, which stands in for those that only the whole translation gets."""
    weights = weights.copy()
    weights[FLUENCY] += has_morphology * (weights[LEMMA_FLUENCY] + _CLASS_SHARE * weights[CLASS_FLUENCY])
    return weights


def by_meaning(values: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    """A score's parts, under names that a translator understands."""
    parts: dict[str, float] = {}
    for feature, part in zip(FEATURES, (values * weights).tolist(), strict=True):
        if part:
            parts[feature.meaning] = parts.get(feature.meaning, 0.0) + part
    return {meaning: round(part, 2) for meaning, part in parts.items()}
