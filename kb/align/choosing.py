"""Kernel that turns the scores of both views into links."""

import numpy as np

from ..jit import kernel
from .hmm import BARRED, FREE, WHOLE


@kernel
def choose_links(
    by_word: np.ndarray,
    by_unit: np.ndarray,
    hints: np.ndarray,
    word_of: np.ndarray,
    source_anchors: np.ndarray,
    target_anchors: np.ndarray,
    thresholds: tuple[float, float, float, float, float],
) -> tuple[np.ndarray, np.ndarray]:
    """One pair's word links and unit links, each as ascending indexes into its source-by-target matrix."""
    sure, likely, split, unit_share, hint_share = thresholds
    height, width, units = len(source_anchors), len(target_anchors), len(word_of)
    scores = np.zeros((height, width))
    for i in range(height):
        for u in range(units):
            scores[i, word_of[u]] += unit_share * by_unit[i * units + u] / WHOLE
        for j in range(width):
            scores[i, j] += (1 - unit_share) * by_word[i * width + j] / WHOLE
            if len(hints):
                scores[i, j] += hint_share * (hints[i * width + j] / WHOLE - scores[i, j])
            if source_anchors[i] != target_anchors[j] or source_anchors[i] == BARRED:
                scores[i, j] = 0.0
            elif source_anchors[i] != FREE:
                scores[i, j] = 1.0
    linked = _grow(scores, sure, likely)

    # The units of a word with several links go to the source words that claim them most.
    best_of_unit = np.zeros(units)
    best_in_word = np.zeros((height, width))
    for i in range(height):
        for u in range(units):
            if linked[i, word_of[u]]:
                best_of_unit[u] = max(best_of_unit[u], by_unit[i * units + u])
                best_in_word[i, word_of[u]] = max(best_in_word[i, word_of[u]], by_unit[i * units + u])
    unit_linked = np.zeros((height, units), np.bool_)
    for i in range(height):
        for u in range(units):
            if linked[i, word_of[u]]:
                bar = min(split * best_of_unit[u], best_in_word[i, word_of[u]])
                unit_linked[i, u] = by_unit[i * units + u] >= bar
    return _indexes(linked), _indexes(unit_linked)


@kernel
def _grow(scores: np.ndarray, sure: float, likely: float) -> np.ndarray:
    """Sure links; then likely ones, best first, that join two unlinked words or extend a link to one."""
    height, width = scores.shape
    linked = np.zeros((height, width), np.bool_)
    source_linked, target_linked = np.zeros(height, np.bool_), np.zeros(width, np.bool_)
    waiting = []
    for i in range(height):
        for j in range(width):
            if scores[i, j] >= sure:
                linked[i, j] = source_linked[i] = target_linked[j] = True
            elif scores[i, j] >= likely:
                waiting.append((i, j))
    while True:
        best, row, column = 0.0, 0, 0
        for i, j in waiting:
            if scores[i, j] <= best or (source_linked[i] and target_linked[j]):
                continue
            beside = linked[max(i - 1, 0), j] or linked[min(i + 1, height - 1), j]
            beside = beside or linked[i, max(j - 1, 0)] or linked[i, min(j + 1, width - 1)]
            if beside or not (source_linked[i] or target_linked[j]):
                best, row, column = scores[i, j], i, j
        if best == 0.0:
            return linked
        linked[row, column] = source_linked[row] = target_linked[column] = True


@kernel
def _indexes(matrix: np.ndarray) -> np.ndarray:
    found, size = np.empty(matrix.size, np.int64), 0
    for index, value in enumerate(matrix.flat):
        if value:
            found[size] = index
            size += 1
    return found[:size]
