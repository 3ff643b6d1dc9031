"""Kernels of the word aligner: two hidden Markov models, one a direction, that share their counts.

A link is counted as far as both directions believe in it (Liang, Taskar and Klein 2006). A pair's own
counts are taken out while it is aligned, so a rare word cannot vouch for its own links.
"""

from typing import NamedTuple

import numpy as np

from ..jit import approximate, kernel

WHOLE = 65535
"""Beliefs are stored as 16-bit shares of this."""
REACH = 7
"""Jumps up to this length have a probability each; all longer ones share the last entry of the table."""
FREE, BARRED = -1, -2
"""The anchor of a token that may link to any free token, and of one that may link to none."""
POSITIONLESS, MARKOV, SCORE = 0, 1, 2
"""The kinds of sweep. The last leaves link scores in place of the beliefs."""


class Side(NamedTuple):
    """The tokens of one language, all sentences end to end."""

    offsets: np.ndarray
    """Where each sentence starts, and where the last ends."""
    types: np.ndarray
    words: np.ndarray
    """The position in its sentence of the word that a token is, or is part of."""
    anchors: np.ndarray
    """Paired placeholders share a number; other tokens are FREE or BARRED."""
    totals: np.ndarray
    """By type: how often it was seen."""
    unlinked: np.ndarray
    """By type: how often it had no link. One more entry holds the sum."""
    jumps: np.ndarray
    """Counts of the jumps made while this side is generated: into a new word, and within a word."""


class Cells(NamedTuple):
    """A source-by-target matrix for each pair, all end to end."""

    offsets: np.ndarray
    entries: np.ndarray
    """For each cell, the index in `counts` of its two types."""
    beliefs: np.ndarray
    counts: np.ndarray


class Settings(NamedTuple):
    smoothing: float
    unseen: float
    no_link: float
    positionless: float
    hint_floor: float


@kernel
def index_cells(source: Side, target: Side, offsets: np.ndarray, order: np.ndarray) -> tuple:
    """Number the pairs of types that meet, visiting source tokens in `order`, which groups them by type.

    Returns each cell's entry, where each source type's entries start, and each entry's target type.
    """
    entries = np.empty(offsets[-1], np.int32)
    partners = np.empty(offsets[-1], np.int32)  # only the pages that are written take memory
    rows = np.zeros(len(source.totals) + 1, np.int64)
    latest = np.full(len(target.totals), -1, np.int64)
    pair_of = np.empty(len(order), np.int32)
    for number in range(len(offsets) - 1):
        pair_of[source.offsets[number] : source.offsets[number + 1]] = number
    size = 0
    for token in order:
        kind, pair = source.types[token], pair_of[token]
        first, width = target.offsets[pair], target.offsets[pair + 1] - target.offsets[pair]
        cell = offsets[pair] + (token - source.offsets[pair]) * width
        for j in range(width):
            partner = target.types[first + j]
            if latest[partner] < rows[kind]:
                latest[partner] = size
                partners[size] = partner
                size += 1
            entries[cell + j] = latest[partner]
        rows[kind + 1] = size
    return entries, rows, partners[:size]


@approximate
def _count(source: Side, target: Side, cells: Cells, pair: int, sign: float) -> None:
    """Add a pair's beliefs to the counts, or take them out."""
    s, t = source.offsets[pair], target.offsets[pair]
    height, width = source.offsets[pair + 1] - s, target.offsets[pair + 1] - t
    across, down = np.zeros(height), np.zeros(width)
    cell = cells.offsets[pair]
    for i in range(height):
        for j in range(width):
            if cells.beliefs[cell]:
                belief = cells.beliefs[cell] / WHOLE
                cells.counts[cells.entries[cell]] += sign * belief
                across[i] += belief
                down[j] += belief
            cell += 1
    for side, first, linked in ((source, s, across), (target, t, down)):
        for k in range(len(linked)):
            kind, alone = side.types[first + k], max(0.0, 1.0 - linked[k])
            side.totals[kind] += sign * (linked[k] + alone)
            side.unlinked[kind] += sign * alone
            side.unlinked[-1] += sign * alone


@approximate
def _posteriors(
    emit: np.ndarray, null: np.ndarray, words: np.ndarray, jumps: np.ndarray, seen: np.ndarray, share: float
) -> None:
    """Turn emit[token, state] into posteriors: IBM model 1's for `share`, the Markov model's for the rest.

    Alone, the Markov model links function words that merely stand in the same place, and gives up on
    words that move far.
    """
    tokens, states = emit.shape
    positionless = np.empty((tokens, states))
    for j in range(tokens):
        total = null[j] * states
        for k in range(states):
            total += emit[j, k]
        for k in range(states):
            positionless[j, k] = emit[j, k] / total
    if share < 1.0:
        markov(emit, null, words, jumps, seen)
    for j in range(tokens):
        for k in range(states):
            emit[j, k] = share * positionless[j, k] + (1.0 - share) * emit[j, k]


@approximate
def markov(emit: np.ndarray, null: np.ndarray, words: np.ndarray, jumps: np.ndarray, seen: np.ndarray) -> None:
    """Turn emit[token, state] into posteriors by forward-backward, and add the expected jumps to `seen`.

    Places are states counted from 1, with a start before them and an end after. An unlinked token stays:

        reach[j, k]  = Σ_i mass[j, i] · jump(k - i) / Σ_l jump(l - i)
        mass[j+1, k] = reach[j, k] · emit[j, k] + mass[j, k] · null[j]

    A jump is `far` plus, within REACH, `near`; so a step takes time linear in the number of states.
    """
    tokens, states = emit.shape
    places, band = states + 2, 2 * REACH + 1
    far, near, share = np.empty(2), np.empty((2, band)), np.empty((2, places))
    for c in range(2):
        far[c] = jumps[c, band] / max(places - REACH, REACH)
        for d in range(band):
            near[c, d] = max(jumps[c, d] - far[c], 0.0)
        for i in range(places):
            total = far[c] * (places - 1)
            for k in range(max(1, i - REACH), min(places, i + REACH + 1)):
                total += near[c, k - i + REACH]
            share[c, i] = 1.0 / total

    mass, reach = np.zeros((tokens + 1, places)), np.empty((tokens + 1, places))
    scale, padded = np.ones(tokens + 1), np.zeros(places + band)
    mass[0, 0] = 1.0
    for j in range(tokens + 1):
        c = 1 if 0 < j < tokens and words[j] == words[j - 1] else 0
        leaving = 0.0
        for i in range(places):
            padded[i + REACH] = mass[j, i] * share[c, i]
            leaving += padded[i + REACH]
        for k in range(places):
            total = leaving * far[c]
            for d in range(2 * REACH + 1):
                total += padded[k + 2 * REACH - d] * near[c, d]
            reach[j, k] = total
        if j < tokens:
            total = mass[j + 1, 0] = mass[j, 0] * null[j]
            for k in range(1, places - 1):
                mass[j + 1, k] = reach[j, k] * emit[j, k - 1] + mass[j, k] * null[j]
                total += mass[j + 1, k]
            scale[j] = 1.0 / total
            for k in range(places):
                mass[j + 1, k] *= scale[j]

    rest, expected = np.zeros(places), np.empty(band)
    for j in range(tokens, -1, -1):
        c = 1 if 0 < j < tokens and words[j] == words[j - 1] else 0
        padded[:] = 0.0
        if j == tokens:
            stay = 0.0
            arriving = padded[places - 1 + REACH] = 1.0 / reach[j, places - 1]
        else:
            stay, arriving = null[j] * scale[j], 0.0
            for k in range(1, places - 1):
                padded[k + REACH] = emit[j, k - 1] * rest[k] * scale[j]
                arriving += padded[k + REACH]
                emit[j, k - 1] = reach[j, k] * padded[k + REACH]
        expected[:] = 0.0
        moved = 0.0
        for i in range(places - 1):
            total, leaving = arriving * far[c], mass[j, i] * share[c, i]
            for d in range(2 * REACH + 1):
                total += padded[i + d] * near[c, d]
                expected[d] += padded[i + d] * leaving
            moved += total * leaving
            rest[i] = total * share[c, i] + stay * rest[i]
        for d in range(band):
            expected[d] *= near[c, d] + far[c]
            seen[c, d] += expected[d]
            moved -= expected[d]
        seen[c, band] += max(moved, 0.0)


@approximate
def sweep(
    source: Side,
    target: Side,
    cells: Cells,
    hints: np.ndarray,
    hint_offsets: np.ndarray,
    seen_jumps: np.ndarray,
    settings: Settings,
    kind: int,
    counted: bool,
    start: int,
    stop: int,
) -> None:
    """Align the pairs from `start` to `stop` in turn, updating the counts after each."""
    for pair in range(start, stop):
        s, t, first = source.offsets[pair], target.offsets[pair], cells.offsets[pair]
        height, width = source.offsets[pair + 1] - s, target.offsets[pair + 1] - t
        if height == 0 or width == 0:
            continue
        if counted:
            _count(source, target, cells, pair, -1.0)
        words = target.words[t : t + width]
        source_null, target_null = np.empty(height), np.empty(width)
        source_share, target_share = np.empty(height), np.empty(width)
        for side, at, null, scale in (
            (source, s, source_null, source_share),
            (target, t, target_null, target_share),
        ):
            for k in range(len(null)):
                alone = side.unlinked[side.types[at + k]] + settings.smoothing * settings.unseen
                null[k] = settings.no_link * alone / (side.unlinked[-1] + settings.smoothing)
                scale[k] = 1.0 / (side.totals[side.types[at + k]] + settings.smoothing)

        forward, backward = np.empty((width, height)), np.empty((height, width))
        for i in range(height):
            anchor = source.anchors[s + i]
            for j in range(width):
                count = 0.0
                if anchor == target.anchors[t + j] and anchor != BARRED:
                    count = cells.counts[cells.entries[first + i * width + j]] if anchor == FREE else 1e6
                if len(hints):
                    hint = hints[hint_offsets[pair] + i * (words[-1] + 1) + words[j]]
                    count *= 1.0 + hint / (WHOLE * settings.hint_floor)
                forward[j, i] = count * source_share[i]
                backward[i, j] = count * target_share[j]
        share = 1.0 if kind == POSITIONLESS else settings.positionless
        _posteriors(forward, target_null, words, target.jumps, seen_jumps[1], share)
        _posteriors(backward, source_null, source.words[s : s + height], source.jumps, seen_jumps[0], share)

        if kind == SCORE:
            _count(source, target, cells, pair, 1.0)
        _agree(forward, backward, words, kind, cells.beliefs[first : first + height * width])
        if kind != SCORE:
            _count(source, target, cells, pair, 1.0)


@approximate
def _agree(forward: np.ndarray, backward: np.ndarray, words: np.ndarray, kind: int, out: np.ndarray) -> None:
    """Join the two directions. A source word picks one character, but thereby speaks for its whole word."""
    height, width = backward.shape
    begin = 0
    for end in range(1, width + 1):
        if end < width and words[end] == words[begin]:
            continue
        for i in range(height):
            picked = 0.0
            for j in range(begin, end):
                picked += backward[i, j]
            for j in range(begin, end):
                if kind == SCORE:
                    belief = (forward[j, i] / (end - begin) + backward[i, j]) / 2
                elif kind == MARKOV:
                    belief = forward[j, i] * picked
                else:
                    belief = np.sqrt(forward[j, i] * picked)
                out[i * width + j] = int(min(belief, 1.0) * WHOLE)
        begin = end
