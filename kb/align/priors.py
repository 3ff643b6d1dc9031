"""What speaks for a link before any counting: the dictionary, spelling and punctuation."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain

import numpy as np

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

_PIECE = re.compile(r"[\u3400-\u9fff]|\d+|[^\W\d_\u3400-\u9fff]+")
_ACCENTS = re.compile(r"[\u0300-\u036f]")


def stem(form: str) -> str:
    return form if form.isupper() else form[:STEM]


def _pieces(text: str) -> list[str]:
    """Chinese characters, numbers, and the stems of other words without their accents."""
    return [piece[:STEM] for piece in _PIECE.findall(_ACCENTS.sub("", unicodedata.normalize("NFD", text)))]


def _ragged(rows: Sequence[Sequence[int] | Mapping[int, float]]) -> tuple[np.ndarray, np.ndarray]:
    starts = np.fromiter(accumulate(map(len, rows), initial=0), np.int64)
    return starts, np.fromiter(chain.from_iterable(rows), np.int64)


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
    worth = (WHOLE_MATCH, PART_MATCH, PART_POWER, BOTH_MARKS, unseen, unseen * MARK_AND_WORD)
    strengths = np.zeros(len(wholes) + len(pieces))
    marks = np.array(source_marks, np.bool_)
    return _match(rows, partners, _ragged(clues), weights, _ragged(spelled), marks, strengths, worth)


def is_mark(text: str) -> bool:
    return not _PIECE.search(text)


@kernel
def _match(
    rows: np.ndarray,
    partners: np.ndarray,
    clues: tuple,
    weights: np.ndarray,
    spelled: tuple,
    marks: np.ndarray,
    strengths: np.ndarray,
    worth: tuple,
) -> np.ndarray:
    whole, part, power, both_marks, two_words, mark_and_word = worth
    (clue_starts, clue_numbers), (piece_starts, piece_numbers) = clues, spelled
    counts = np.empty(len(partners))
    for kind in range(len(marks)):
        for clue in range(clue_starts[kind], clue_starts[kind + 1]):
            strengths[clue_numbers[clue]] = weights[clue]
        for entry in range(rows[kind], rows[kind + 1]):
            partner = partners[entry]
            begin, end = piece_starts[partner], piece_starts[partner + 1]
            if begin == end:
                count = both_marks if marks[kind] else mark_and_word
            else:
                count = mark_and_word if marks[kind] else two_words
                covered = 0.0
                for piece in range(begin, end):
                    covered += strengths[piece_numbers[piece]]
                if covered:
                    count += part * (covered / (end - begin)) ** power
            counts[entry] = count + whole * strengths[partner]
        for clue in range(clue_starts[kind], clue_starts[kind + 1]):
            strengths[clue_numbers[clue]] = 0.0
    return counts
