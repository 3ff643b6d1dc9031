"""How often each source lemma gave each stem, counting the parts of a compound apart.

Whole forms are too many to count well in a small base, and a compound hides which word gave which part.
"""

from typing import NamedTuple

import numpy as np

from ....jit import inner, kernel
from ...hash_table import ROOT, mix, probe

LINK = np.dtype([("key", "i8"), ("count", "f4")])
STEM_TALLY = np.dtype([("seen", "f4"), ("linked", "f4")])
_ROUNDS = 4
_DOUBT = 0.3
"""What is taken off each count, since a link that was seen once is often wrong."""


class PartLexicon(NamedTuple):
    links: np.ndarray
    """A hash table by lemma and stem."""
    lemmas: np.ndarray
    """A `STEM_TALLY` for each lemma that was known when this was counted."""
    stems: np.ndarray
    starts: np.ndarray
    """By unit: where its parts begin in `parts`, and where the last one's end."""
    parts: np.ndarray
    """The stem of each."""


def count_parts(
    words: np.ndarray, units: np.ndarray, parts: tuple[np.ndarray, np.ndarray], sizes: tuple[int, int]
) -> tuple[PartLexicon, np.ndarray]:
    """Share out each unit's links among its parts by EM.

    `parts` are as in `PartLexicon`, and `sizes` are the numbers of lemmas and of stems.
    Each link is returned too, as a row of the word's position, the unit, and a bit for each part that the word gave.
    """
    starts, part_stems = parts
    linked = np.flatnonzero(units["last"] >= 0)
    unit, word = _ranges(linked, units["first"][linked], units["last"][linked] + 1)
    holds = (words["first"][word] <= unit) & (unit <= words["last"][word])
    unit, word = unit[holds], word[holds]
    symbols = units["symbol"]
    link, part = _ranges(np.arange(len(unit)), starts[symbols[unit]], starts[symbols[unit] + 1])
    lemma, stem = words["lemma"][word[link]].astype(np.int64), part_stems[part]
    keys, pair = np.unique(lemma * sizes[1] + stem, return_inverse=True)
    place = np.unique(unit[link] * len(part_stems) + part, return_inverse=True)[1]
    lemmas, stems = np.zeros(sizes[0], STEM_TALLY), np.zeros(sizes[1], STEM_TALLY)
    lemmas["seen"] = np.bincount(words["lemma"], minlength=sizes[0])
    lemmas["linked"] = np.bincount(words["lemma"][words["last"] >= 0], minlength=sizes[0])
    for name, counted in (("seen", symbols), ("linked", symbols[linked])):
        times = np.repeat(np.bincount(counted, minlength=len(starts) - 1), np.diff(starts))
        stems[name] = np.bincount(part_stems, times, sizes[1])
    shares = np.ones(len(pair))
    for _ in range(_ROUNDS):
        fit = np.bincount(pair, shares)[pair] ** 2 / (lemmas["seen"][lemma] * stems["seen"][stem]) + 1e-9
        # A word takes the part that fits it best, and a part the word.
        shares = np.maximum(fit / np.bincount(link, fit)[link], fit / np.bincount(place, fit)[place])
    table = np.zeros(2 * len(keys) + 8, LINK)
    _fill(table, *np.divmod(keys, sizes[1]), np.bincount(pair, shares))
    given = np.bincount(link, (shares > 0.5) * 2.0 ** (part - starts[symbols[unit[link]]]), len(unit))
    return PartLexicon(table, lemmas, stems, starts, part_stems), np.column_stack(
        (word, symbols[unit], given.astype(int))
    )


def _ranges(owners: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every number of some ranges, with its range's owner."""
    sizes = ends - starts
    return np.repeat(owners, sizes), np.arange(sizes.sum()) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)


@kernel
def _fill(table: np.ndarray, lemmas: np.ndarray, stems: np.ndarray, counts: np.ndarray) -> None:
    for row in range(len(counts)):
        key = mix(mix(ROOT, lemmas[row]), stems[row])
        link = table[probe(table, key)]
        link.key, link.count = key, counts[row]


@inner
def chances(lexicon: PartLexicon, lemma: int, stem: int) -> tuple[float, float]:
    """The chance of a stem given a lemma, and of the lemma given the stem."""
    count = lexicon.links[probe(lexicon.links, mix(mix(ROOT, lemma), stem))].count - _DOUBT
    if count <= 0:
        return 0.0, 0.0
    return min(count / lexicon.lemmas[lemma].seen, 1.0), min(count / lexicon.stems[stem].seen, 1.0)


@inner
def find_anchors(lexicon: PartLexicon, words: np.ndarray, stems: np.ndarray, anchors: np.ndarray) -> None:
    """Give each stem of a translation the position of the word that it most likely translates, or -1.

    Those that have a position keep it. `words` are the sentence's alone.
    """
    last = -1
    for at in range(len(stems)):
        best = 0.01 if anchors[at] < 0 else np.inf
        for position in range(len(words)):
            forward, backward = chances(lexicon, words[position].lemma, stems[at])
            fit = np.sqrt(forward * backward) / (1 + 0.05 * abs(position - last - 1.2))
            if fit > best:
                best, anchors[at] = fit, position
        last = anchors[at] if anchors[at] >= 0 else last
