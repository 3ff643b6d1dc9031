"""What speaks for a link before any counting: the dictionary, spelling and punctuation."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ..analysis.text.forms import IDEOGRAPHS
from ..jit import kernel

STEM = 5
"""Words that share this many first letters are taken for forms of one word."""
WHOLE_MATCH = 2.0
"""The links that a dictionary entry or an identical spelling is worth."""
PART_MATCH = 0.4
"""The same for a word all of whose pieces occur among the translations."""
PART_POWER = 2.0
BOTH_MARKS = 0.05
"""The links that any two punctuation marks are given."""
MARK_AND_WORD = 0.1
"""How much less likely an unseen link is between a mark and a word."""

_PIECE = re.compile(rf"[{IDEOGRAPHS}]|\d+|[^\W\d_{IDEOGRAPHS}]+")
_ACCENTS = re.compile(r"[\u0300-\u036f]")


class Ragged(NamedTuple):
    """Lists of numbers of different lengths, end to end."""

    starts: np.ndarray
    """Where each list begins, and where the last one ends."""
    numbers: np.ndarray


class Worth(NamedTuple):
    """The prior count that each kind of evidence gives a link."""

    whole_match: float
    part_match: float
    part_power: float
    both_marks: float
    two_words: float
    """With no evidence at all."""
    mark_and_word: float


def stem(form: str) -> str:
    return form if form.isupper() else form[:STEM]


def _pieces(text: str) -> list[str]:
    """Ideographs, numbers, and the stems of other words without their accents."""
    return [piece[:STEM] for piece in _PIECE.findall(_ACCENTS.sub("", unicodedata.normalize("NFD", text)))]


def _ragged(rows: Sequence[Sequence[int] | Mapping[int, float]]) -> Ragged:
    starts = np.fromiter(accumulate(map(len, rows), initial=0), np.int64)
    return Ragged(starts, np.fromiter(chain.from_iterable(rows), np.int64))


def prior_counts(
    translations: Sequence[Mapping[str, float]],
    source_marks: Sequence[bool],
    targets: Sequence[str],
    rows: np.ndarray,
    partners: np.ndarray,
    unseen: float,
) -> np.ndarray:
    """A count for each pair of types that meet, from each source type's likely `translations`."""
    # A clue is a whole target type, numbered as the type is, or a piece of one, numbered after them.
    wholes = {text: number for number, text in enumerate(targets)}
    pieces: dict[str, int] = {}
    spelled = [[pieces.setdefault(piece, len(wholes) + len(pieces)) for piece in _pieces(text)] for text in targets]
    clues = []
    for senses in translations:
        found: dict[int, float] = {}
        for text, weight in senses.items():
            if text in wholes:
                found[wholes[text]] = weight
            for piece in _pieces(text):
                if piece in pieces:
                    found[pieces[piece]] = max(weight, found.get(pieces[piece], 0.0))
        clues.append(found)
    weights = np.fromiter(chain.from_iterable(found.values() for found in clues), np.float64)
    worth = Worth(WHOLE_MATCH, PART_MATCH, PART_POWER, BOTH_MARKS, unseen, unseen * MARK_AND_WORD)
    strengths = np.zeros(len(wholes) + len(pieces))
    marks = np.array(source_marks, np.bool_)
    return _match(rows, partners, _ragged(clues), weights, _ragged(spelled), marks, strengths, worth)


def is_mark(text: str) -> bool:
    return not _PIECE.search(text)


@kernel
def _match(
    rows: np.ndarray,
    partners: np.ndarray,
    clues: Ragged,
    weights: np.ndarray,
    spelled: Ragged,
    marks: np.ndarray,
    strengths: np.ndarray,
    worth: Worth,
) -> np.ndarray:
    """`clues` and their `weights` are by source type, and `spelled` has the pieces of each target type."""
    counts = np.empty(len(partners))
    for kind in range(len(marks)):
        for clue in range(clues.starts[kind], clues.starts[kind + 1]):
            strengths[clues.numbers[clue]] = weights[clue]
        for entry in range(rows[kind], rows[kind + 1]):
            partner = partners[entry]
            begin, end = spelled.starts[partner], spelled.starts[partner + 1]
            if begin == end:
                count = worth.both_marks if marks[kind] else worth.mark_and_word
            else:
                count = worth.mark_and_word if marks[kind] else worth.two_words
                covered = 0.0
                for piece in range(begin, end):
                    covered += strengths[spelled.numbers[piece]]
                if covered:
                    count += worth.part_match * (covered / (end - begin)) ** worth.part_power
            counts[entry] = count + worth.whole_match * strengths[partner]
        for clue in range(clues.starts[kind], clues.starts[kind + 1]):
            strengths[clues.numbers[clue]] = 0.0
    return counts
