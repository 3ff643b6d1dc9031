"""The record types that the kernels pass between them.

A *pattern* is the source side of a template, placed on the sentence; its *rules* are its rival targets.
A rule's output holds unit ids, `FIRST_SLOT - n` for a slot, and `COPY - position` for a source word as it is.
"""

from typing import NamedTuple

import numpy as np

from ..store.ngrams import ORDER
from . import features

MOST_SLOTS = 4
FIRST_SLOT, SECOND_SLOT, COPY = -1, -2, -1 - MOST_SLOTS

QUERY = np.dtype(
    [
        ("lemma", "i4"),  # -1 if no example has it, or no learned template may take it
        ("form", "i4"),
        ("tag", "i4"),
        ("phrase", "i4"),  # the first that begins here or later
        ("negation", "i4"),  # as `index/negation.py` marks it
        ("copy", "i4"),  # the unit that the language model sees when the word is copied
    ]
)
"""A word of the sentence. A boundary stands after the last, so position -1 is one too."""

PATTERN = np.dtype(
    [
        ("start", "i4"),  # of its words
        ("end", "i4"),
        ("gap_start", "i4"),  # a slot between its words, if not empty
        ("gap_end", "i4"),
        ("leads", "i4"),  # a slot stands before its words
        ("trails", "i4"),
        ("first_rule", "i4"),
        ("rule_count", "i4"),
        ("head", "i4"),  # the node of a typed pattern's phrase; 0 if its slots take any span
        ("tails", "i4", (MOST_SLOTS,)),
    ]
)

START, END, SLOTS = 0, 1, 2
LOW = SLOTS + 2 * MOST_SLOTS
HIGH, IMAGES, SPAN_COLUMNS = LOW + 1, LOW + 2, 2 * LOW
"""The columns of a rule's spans in its example: the source span, the start and end of each of its slots,
the target span, and the start and end of each slot's image there."""

BEFORE, INSIDE, AFTER = 1, 8, 64
"""A template's *shape* is the sum of these for its slots, which stand before its words, between or after them."""
LEADS, TRAILS, SIDES = 1, 2, 4
"""Its *sides* have these bits if it has a slot before its words, or after them."""
GAP = -2
"""Stands among a pattern's lemmas for the slot between its runs. An unknown word is -1."""

UNALIGNED_EDGE, TRIMMED, INCONSISTENT, FLAWS = range(4)
"""How far a template strays from its example's links. Each is the feature of that name."""

_TAGS = (1 + MOST_SLOTS,)

FRAME = np.dtype([("spans", "i4", (LOW,)), ("tags", "i2", _TAGS), ("shape", "i2")])
"""A phrase with the slots that some words leave of it, and the tag of each."""

CUT = np.dtype(
    [
        ("key", "i8"),  # a hash of the template
        ("words", "i8"),  # a hash of its lemmas
        ("source", "i8"),  # a hash of its source side
        ("start", "i4"),  # these four place its words in the index
        ("gap_start", "i4"),
        ("gap_end", "i4"),
        ("end", "i4"),
        ("spans", "i4", (SPAN_COLUMNS,)),
        ("flaws", "f4", (FLAWS,)),
        ("labels", "i2", _TAGS),  # the tags that it names for its span and its slots; all 0 without a slot
        ("tag", "i2"),  # of its span
        ("shape", "i2"),
        ("length", "i1"),  # of its output
        ("is_minimal", "?"),  # one of Lü's: it is one level of the parse, and its words are function words
    ],
    align=True,
)
"""One template in one example. Its output copies a word as `COPY - n`, counting the template's own words."""

ROW = np.dtype(
    [
        ("words", "i8"),
        ("key", "i8"),
        ("text", "i8"),  # a hash of its row in the base, or 0
        ("tags", "i8"),  # a bit for each tag that its span has had
        ("id", "i4"),  # of its row in the base, or 0
        ("frequency", "i4"),  # 0 if that row is disabled or gone
        ("occurrences", "i4"),  # of its source side; 0 if the indexed examples do not show it recurring
        ("output", "i4"),
        ("flaws", "f4", (FLAWS,)),  # their means
        ("labels", "i2", _TAGS),
        ("length", "i2"),
        ("shape", "i2"),
    ],
    align=True,
)
"""A template of the compiled table."""

RULE = np.dtype(
    [
        ("row", "i4"),  # the id of its row in the base, or 0
        ("example", "i4"),  # the row in the index of one that shows it; -1 for a rule that was not learned
        ("spans", "i4", (SPAN_COLUMNS,)),
        ("output", "i4"),
        ("length", "i4"),
        ("frequency", "i4"),
        ("banned", "i4"),
        ("fluency", "f4"),  # of its units alone: a guess at what the language model will say
        ("score", "f4"),
        ("features", "f4", (features.COUNT,)),
    ],
    align=True,
)

MATCHED = -1
"""The frequency of a rule that a stored template's match made, whose placeholders are known to be in order."""
LONGEST_OUTPUT = 40

# The ways in which an occurrence is weighed.
PLAIN, SAME_FORMS, IN_SIMILAR, IN_CONTEXT, WAYS = range(5)

OCCURRENCE = np.dtype(
    [
        ("weights", "f4", (WAYS,)),
        ("similarity", "f4"),
        ("example", "i4"),
        ("is_own", "i4"),  # and not of a background pair
        ("taught", "i4"),
        ("other_forms", "i4"),
        ("same_left", "i4"),
        ("same_right", "i4"),
        ("shift_before", "i4"),  # from the index to the sentence, before the gap and after it
        ("shift_after", "i4"),
    ]
)
"""One occurrence of a pattern's words in an example."""

CANDIDATE = np.dtype(
    [
        ("tags", "i8"),
        ("row", "i4"),  # in the compiled table, or -1
        ("example", "i4"),
        ("next", "i4"),
        ("slot", "i4"),
        ("sampled", "i4"),  # its occurrences in the sample
        ("unmet", "i4"),  # how many tags do not hold, of its row or of the occurrences that fit best
        ("times", "i4"),  # those occurrences
        ("own", "i4"),  # those of them that are not of background pairs
        ("taught", "i4"),
        ("other_forms", "i4"),
        ("same_left", "i4"),
        ("same_right", "i4"),
        ("counts", "f4", (WAYS,)),
        ("similarity", "f4"),
        ("merit", "f4"),  # of the example that names it
        ("flaws", "f4", (FLAWS,)),  # their sums
    ],
    align=True,
)
"""A rule while its occurrences are being counted."""

BUCKET = np.dtype(
    [
        ("totals", "f4", (WAYS,)),
        ("own", "i4"),  # sampled occurrences that are not of background pairs
        ("occurrences", "i4"),  # all that there are, if the table knows
        ("stored", "f4"),  # the sum of its rows' frequencies
        ("first", "i4"),
        ("is_framed", "i4"),  # in the first bucket of some words: whether their frames have been found
    ]
)
"""A pattern while its occurrences are being counted. `first` and `next` count from 1."""

LOOKUP = np.dtype([("key", "i8"), ("row", "i8")])

EDGE = np.dtype(
    [
        ("tails", "i4", (MOST_SLOTS,)),  # -1 for none
        ("first_rule", "i4"),
        ("rule_count", "i4"),
        ("next", "i4"),  # of the same head, counted from 1
        ("inversion", "f4"),  # the log odds that its two parts change places
    ]
)

NODE = np.dtype(
    [
        ("is_phrase", "i4"),
        ("zone", "i4"),  # the slot of a pinned template that it lies in; -1 if nothing may be built on it
        ("inner", "i4"),  # where learned templates build this span: here, under a pinned one, or nowhere (-1)
        ("edges", "i4"),  # its first edge, counted from 1
        ("crosses", "i4"),
        ("ordered", "i4"),  # the position of a placeholder in it that must keep its order, or -1
        ("first", "i4"),  # its hypotheses, best first
        ("count", "i4"),
    ],
    align=True,
)
"""The node of the span (start, end) is number `start * (length + 1) + end`. Others follow those."""

HYPOTHESIS = np.dtype(
    [
        ("text", "i8"),  # a polynomial hash of its units, and the power that shifts a hash past them
        ("shift", "i8"),
        ("node", "i4"),
        ("edge", "i4"),
        ("rule", "i4"),
        ("children", "i4", (MOST_SLOTS,)),
        ("score", "f4"),
        ("fluency", "f4"),
        ("depth", "i4"),  # the language model's state after it
        ("state", "i4", (ORDER,)),
        ("opening_length", "i4"),  # its first units, whose scores depend on what comes before
        ("opening", "i4", (ORDER - 1,)),
        ("opening_scores", "f4", (ORDER - 1,)),
    ],
    align=True,
)

HINT = np.dtype(
    [("start", "i4"), ("end", "i4"), ("output", "i4"), ("length", "i4"), ("feature", "i4"), ("strength", "f4")]
)
"""Units that the words from `start` to `end` are expected to give."""


class SentenceGrammar(NamedTuple):
    """The templates that fit one sentence."""

    patterns: np.ndarray
    rules: np.ndarray
    outputs: np.ndarray
    """The rules' outputs, end to end."""


class Hypergraph(NamedTuple):
    """A sentence's grammar, laid on its spans."""

    nodes: np.ndarray
    edges: np.ndarray
    rules: np.ndarray
    outputs: np.ndarray
    query: np.ndarray


class NBest(NamedTuple):
    """Some translations of a span."""

    values: np.ndarray
    """A row of features for each."""
    symbols: np.ndarray
    """Their outputs, end to end."""
    ends: np.ndarray


def joined(*arrays: np.ndarray) -> np.ndarray:
    """`np.concatenate`, without its slow field-by-field copy of records."""
    return np.concatenate([np.ascontiguousarray(each).view(np.uint8) for each in arrays]).view(arrays[0].dtype)
