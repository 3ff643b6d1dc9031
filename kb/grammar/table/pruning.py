"""Chooses the counted templates that deserve a row, so that the table stays small enough to read."""

import numpy as np

from ...sizes import FEWEST_TO_SPARE
from ..extract.frames import X_TAG
from ..index.corpus_index import ExampleIndex
from ..records import HIGH, LOW, UNALIGNED_EDGE
from .counting import RECURRING, Counted, is_word

LEAST_SHARE = 0.2
"""Of its source side's occurrences, for a rival that has a stray word or is seen just twice."""


def pruned(index: ExampleIndex, counted: Counted) -> Counted:
    """Without what is left to be derived, and with a frequency of 0 for what is not to be used at all."""
    rows, firsts = counted.rows, counted.firsts
    times, is_lone = rows["frequency"], is_word(firsts)
    is_barred, has_stray = _is_scrap(index, counted), _has_stray(rows)
    is_once = times < RECURRING

    def has_rival(better: np.ndarray) -> np.ndarray:
        return np.isin(rows["words"], rows["words"][is_lone & ~is_barred & (rows["length"] > 0) & better])

    is_derived = is_once & is_lone & has_stray & has_rival(~is_once | ~has_stray)
    if _is_large(index):
        is_derived |= is_once & (~is_lone | has_rival(~is_once))
        is_minor = times < LEAST_SHARE * rows["occurrences"]
        is_run = (rows["shape"] == 0) & ~is_lone & (rows["tags"] == 1 << X_TAG) & (len(index.phrases) > 0)
        is_barred |= ~is_once & (has_stray & is_minor | (times == RECURRING) & (is_minor | is_run))
    is_derived &= ~is_barred
    kept = counted.only(~is_derived)
    kept.rows["frequency"][is_barred[~is_derived]] = 0
    return kept


def stays_when_seen_once(index: ExampleIndex, counted: Counted) -> np.ndarray:
    """By row, as far as that can be told without its rivals."""
    firsts = counted.firsts
    return is_word(firsts) & ~_has_stray(counted.rows) | firsts["is_minimal"] & (not _is_large(index))


def _is_large(index: ExampleIndex) -> bool:
    return int(np.count_nonzero(index.examples["background"] == 0)) >= FEWEST_TO_SPARE


def _has_stray(rows: np.ndarray) -> np.ndarray:
    return rows["flaws"][:, UNALIGNED_EDGE] > 0.5


def _is_scrap(index: ExampleIndex, counted: Counted) -> np.ndarray:
    """By row: whether it gives a word what was only ever part of a target word, though it has whole translations.

    A part that recurs beside another word's translation is no scrap: 玩 in 玩游戏, for "play games".
    """
    low, high, words = counted.cuts["spans"][:, LOW], counted.cuts["spans"][:, HIGH], counted.rows["words"]
    is_inner, is_linked = index.units["is_inner"] > 0, index.units["last"] >= 0
    owners = np.repeat(np.arange(len(words)), counted.cut_counts)
    recurs = counted.rows["frequency"][owners] >= RECURRING
    is_cut = (is_inner[low] & ~(recurs & is_linked[low - 1])) | (is_inner[high] & ~(recurs & is_linked[high]))
    is_whole = np.bincount(owners, ~is_cut, len(words)) > 0
    is_lone = is_word(counted.firsts) & (counted.rows["length"] > 0)
    return is_lone & ~is_whole & np.isin(words, words[is_lone & is_whole])
