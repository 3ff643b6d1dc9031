"""Chooses the form of each word of a translation: a conditional random field over the forms of its lemmas.

After Toutanova, Suzuki and Ruopp (2008). A form is known by its ending, and by itself if it is common. Its evidence is
the forms beside it, the lemmas near it, and the tags and words around the source word that it translates.
"""

from typing import NamedTuple

import numpy as np

from ....analysis.lexicon.paradigms import MOST_FORMS
from ....jit import Record, inner, kernel
from ...hash_table import ROOT, mix
from .part_lexicon import PartLexicon, find_anchors

WEIGHTS = 1 << 19
NOUN, PREPOSITION, VERB = 1, 2, 3
"""The kinds of tag that govern a form from afar."""
_CUES, _PAIR_CUES = 30, 5
_COMMON = 4
_REACH = 5
_RATE = 0.07
_NEGLIGIBLE = 0.01
_LONGEST = 80
_WIDTH = 6
"""How many forms of a word, the likeliest by its own cues, are weighed against its neighbours'."""


class Inflection(NamedTuple):
    forms: np.ndarray
    weights: np.ndarray
    tag_kinds: np.ndarray
    """By tag: `NOUN`, `PREPOSITION`, `VERB` or 0."""


class Lattice(NamedTuple):
    """The rival forms of each word of one translation, with their scores."""

    cues: np.ndarray
    counts: np.ndarray
    rows: np.ndarray
    """The first of each word's is the form that it has."""
    scores: np.ndarray
    pair_scores: np.ndarray
    """By word, its form, and the form of the word before."""


@kernel
def new_lattice(size: int) -> Lattice:
    return Lattice(
        np.zeros((size, _CUES), np.int64),
        np.zeros(size, np.int64),
        np.zeros((size, MOST_FORMS + 1), np.int64),
        np.zeros((size, MOST_FORMS + 1)),
        np.zeros((size, _WIDTH, _WIDTH)),
    )


@inner
def _nearest(words: np.ndarray, kinds: np.ndarray, position: int, step: int, kind: int) -> int:
    """The position of the nearest word of a kind on one side, or -1. Of nouns in a row it is the last."""
    for distance in range(1, _REACH + 1):
        at = position + step * distance
        if 0 <= at < len(words) and _kind(words, kinds, at) == kind:
            while step > 0 and kind == NOUN and _kind(words, kinds, at + 1) == NOUN:
                at += 1
            return at
    return -1


@inner
def _kind(words: np.ndarray, kinds: np.ndarray, position: int) -> int:
    return kinds[_tag(words, position)] if 0 <= _tag(words, position) < len(kinds) else 0


@inner
def _tag(words: np.ndarray, position: int) -> int:
    return words[position].tag if 0 <= position < len(words) else 0


@inner
def _form(words: np.ndarray, position: int) -> int:
    return words[position].form if 0 <= position < len(words) else 0


@inner
def _lemma(forms: np.ndarray, rows: np.ndarray, at: int) -> int:
    return forms[rows[at]].lemma if 0 <= at < len(rows) else 0


@inner
def _lemma_kind(forms: np.ndarray, rows: np.ndarray, at: int) -> int:
    return forms[rows[at]].kind if 0 <= at < len(rows) else 0


@inner
def _set_cues(
    model: Inflection, words: np.ndarray, rows: np.ndarray, anchors: np.ndarray, at: int, cues: np.ndarray
) -> None:
    forms, kinds, source = model.forms, model.tag_kinds, anchors[at]
    is_linked = source >= 0
    # A word without a source, such as an article, goes by the word after it.
    if not is_linked:
        source = anchors[at + 1] if at + 1 < len(rows) and anchors[at + 1] >= 0 else -2 * _REACH
    tag = mix(is_linked, _tag(words, source))
    noun_after, noun_before = _nearest(words, kinds, source, 1, NOUN), _nearest(words, kinds, source, -1, NOUN)
    cues[0] = 0
    cues[1] = tag
    cues[2] = mix(tag, _tag(words, source - 1))
    cues[3] = mix(tag, _tag(words, source + 1))
    cues[4] = mix(is_linked, _form(words, source))
    cues[5] = mix(tag, _form(words, source - 1))
    cues[6] = mix(tag, _form(words, source - 2))
    cues[7] = mix(tag, _tag(words, noun_after))
    cues[8] = mix(tag, _tag(words, noun_before))
    cues[9] = mix(tag, _form(words, _nearest(words, kinds, source, -1, PREPOSITION)))
    cues[10] = mix(tag, _tag(words, _nearest(words, kinds, source, -1, VERB)))
    cues[11] = mix(mix(tag, at == 0), _tag(words, len(words) - 1))
    cues[12] = mix(tag, forms[rows[at]].kind)
    cues[13] = mix(tag, _tag(words, anchors[at - 1]) if at else -1)
    cues[14] = mix(tag, _tag(words, anchors[at + 1]) if at + 1 < len(rows) else -1)
    cues[15] = mix(tag, _lemma(forms, rows, at - 1))
    for number, offset in enumerate((-3, -2, -1, 1, 2)):
        cues[16 + number] = _lemma(forms, rows, at + offset)
    for number, offset in enumerate((-1, 1, 2)):
        cues[21 + number] = _lemma_kind(forms, rows, at + offset)
    # Gender and number come from the nearest nouns of the translation.
    own = _kind(words, kinds, source)
    for number, step in ((24, 1), (27, -1)):
        other = at + step
        while 0 <= other < len(rows) and abs(other - at) < _REACH and _kind(words, kinds, anchors[other]) != NOUN:
            other += step
        noun = _tag(words, anchors[other]) if 0 <= other < len(rows) else 0
        cues[number] = mix(mix(own, noun), _lemma_kind(forms, rows, other))
        cues[number + 1] = mix(mix(own, noun), _lemma(forms, rows, other))
        cues[number + 2] = mix(tag, noun)
    for number in range(_CUES):
        cues[number] = mix(mix(ROOT, number), cues[number])


@inner
def _name(form: Record, own: int) -> int:
    """`own` is 1 for the form that is being learned from, which must not count as evidence for itself."""
    return form.word if form.times - own >= _COMMON else form.kind


@inner
def _slot(key: int, value: int) -> int:
    return (mix(key, value) >> 8) & (WEIGHTS - 1)


@inner
def _word_slot(cues: np.ndarray, form: Record, own: int, number: int) -> int:
    """The weight of one of a form's `3 * _CUES + 1` features."""
    if number == 3 * _CUES:
        return _slot(ROOT, min(form.times - own, _COMMON))
    way = number % 3
    return _slot(cues[number // 3] + way, form.ending if way == 0 else form.last if way == 1 else _name(form, own))


@inner
def _pair_slot(before: Record, own_before: int, form: Record, own: int, number: int) -> int:
    if number == _PAIR_CUES - 1:
        return _slot(mix(number, before.last), form.last)
    first = _name(before, own_before) if number & 1 else before.ending
    return _slot(mix(number, first), _name(form, own) if number & 2 else form.ending)


@inner
def fill_lattice(
    model: Inflection, words: np.ndarray, rows: np.ndarray, anchors: np.ndarray, lattice: Lattice, own: int
) -> None:
    """Score the rival forms of a translation's words, which are given as rows of `forms`."""
    forms, weights = model.forms, model.weights
    cues, counts, rivals, scores, pair_scores = lattice
    for at in range(len(rows)):
        form, count = forms[rows[at]], 1
        rivals[at, 0], scores[at, 0] = rows[at], 0.0
        if form.size > 1:
            _set_cues(model, words, rows, anchors, at, cues[at])
        for row in range(form.first, form.first + form.size if form.size > 1 else 0):
            score, place = 0.0, 0
            for number in range(3 * _CUES + 1):
                score += weights[_word_slot(cues[at], forms[row], own * (row == rows[at]), number)]
            if row != rows[at]:
                place, count = count, count + 1
                while place > 1 and scores[at, place - 1] < score:
                    rivals[at, place], scores[at, place] = rivals[at, place - 1], scores[at, place - 1]
                    place -= 1
            rivals[at, place], scores[at, place] = row, score
        counts[at] = min(count, _WIDTH)
        for k in range(counts[at]):
            for j in range(counts[at - 1] if at else 1):
                score = 0.0
                for number in range(_PAIR_CUES if at else 0):
                    before, this = forms[rivals[at - 1, j]], forms[rivals[at, k]]
                    score += weights[_pair_slot(before, own * (j == 0), this, own * (k == 0), number)]
                pair_scores[at, k, j] = score


@inner
def forward_sums(lattice: Lattice, size: int, shares: np.ndarray) -> float:
    """The log of the sum over all paths. `shares` gets each form's share of the paths that end at its word."""
    total = 0.0
    for at in range(size):
        mass = 0.0
        for k in range(lattice.counts[at]):
            shares[at, k] = 0.0
            for j in range(lattice.counts[at - 1] if at else 1):
                step = np.exp(lattice.scores[at, k] + lattice.pair_scores[at, k, j])
                shares[at, k] += step * (shares[at - 1, j] if at else 1.0)
            mass += shares[at, k]
        for k in range(lattice.counts[at]):
            shares[at, k] /= mass
        total += np.log(mass)
    return total


@inner
def _learn(model: Inflection, squares: np.ndarray, slot: int, error: float) -> None:
    squares[slot] += error * error
    model.weights[slot] += _RATE * error / np.sqrt(squares[slot])


@inner
def _learn_lattice(model: Inflection, lattice: Lattice, size: int, shares: np.ndarray, squares: np.ndarray) -> None:
    """One step of AdaGrad. From the last word back, `shares` becomes each form's posterior."""
    forms, (cues, counts, rivals, _, pair_scores) = model.forms, lattice
    for at in range(size - 1, -1, -1):
        for k in range(counts[at]):
            error = (k == 0) - shares[at, k]
            for number in range(3 * _CUES + 1 if abs(error) > _NEGLIGIBLE else 0):
                _learn(model, squares, _word_slot(cues[at], forms[rivals[at, k]], int(k == 0), number), error)
        if at == 0:
            break
        for k in range(counts[at]):
            mass = 0.0
            for j in range(counts[at - 1]):
                pair_scores[at, k, j] = shares[at - 1, j] * np.exp(pair_scores[at, k, j])
                mass += pair_scores[at, k, j]
            for j in range(counts[at - 1]):
                pair_scores[at, k, j] *= shares[at, k] / mass
        for j in range(counts[at - 1]):
            shares[at - 1, j] = 0.0
            for k in range(counts[at]):
                shares[at - 1, j] += pair_scores[at, k, j]
                error = (j == k == 0) - pair_scores[at, k, j]
                before, this = forms[rivals[at - 1, j]], forms[rivals[at, k]]
                for number in range(_PAIR_CUES if abs(error) > _NEGLIGIBLE else 0):
                    _learn(model, squares, _pair_slot(before, int(j == 0), this, int(k == 0), number), error)


@kernel
def fit_inflection(
    model: Inflection, lexicon: PartLexicon, words: np.ndarray, rows: np.ndarray, bounds: np.ndarray, caution: float
) -> None:
    """`rows` has each unit of the index as a row of `forms`; `bounds`, the two spans of each example in turn."""
    lattice, shares = new_lattice(_LONGEST), np.zeros((_LONGEST, _WIDTH))
    squares, stems = np.full(WEIGHTS, caution, np.float32), np.empty(_LONGEST, np.int32)
    anchors = np.full(len(rows), -1, np.int32)
    for start, end, low, high in bounds:
        if not 0 < high - low <= _LONGEST:
            continue
        for at in range(high - low):
            stems[at] = model.forms[rows[low + at]].stem
        find_anchors(lexicon, words[start:end], stems[: high - low], anchors[low:high])
        fill_lattice(model, words[start:end], rows[low:high], anchors[low:high], lattice, 1)
        forward_sums(lattice, high - low, shares)
        _learn_lattice(model, lattice, high - low, shares, squares)
