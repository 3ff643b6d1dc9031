"""Kernel of the bracketing: the best inversion transduction tree over a set of candidate leaves.

With logarithms, and scores taken relative to leaving every word unlinked, Lü's recurrence is

    δ(leaf)       = LINKED · (its words on both sides) + Fe(s, t) + Fc(u, v)
    δ(s, t, u, v) = max over S of  δ(s, S, ·, ·) + δ(S, t, ·, ·) + Fe(s, t) + Fc(u, v)

where the two target spans do not overlap and (u, v) is the least span that holds both. Target words with
no link are left out and hung on the tree afterwards, so Fe is paid once for a span; so is Fc, since joining
a part with no target does not earn it. Each source span keeps only its most promising target spans.
"""

import math

import numpy as np

from ..jit import kernel

LINKED = -math.log(0.0001)
CONSTITUENT = math.log(10)
CROSSING = math.log(0.0001)
_TIE = 1e-6
_START, _END, _SPLIT, _LEFT, _RIGHT = range(5)


@kernel
def span_scores(length: int, brackets: np.ndarray) -> np.ndarray:
    """Fe or Fc for every span."""
    furthest, earliest = np.zeros(length + 1, np.int64), np.full(length + 1, length, np.int64)
    for k in range(len(brackets)):
        start, end = brackets[k, 0], brackets[k, 1]
        furthest[start], earliest[end] = max(furthest[start], end), min(earliest[end], start)
    scores = np.zeros((length + 1, length + 1))
    for start in range(length):
        right, left = 0, length
        for end in range(start + 2, length + 1):
            right, left = max(right, furthest[end - 1]), min(left, earliest[end - 1])
            if right > end or left < start:
                scores[start, end] = CROSSING
    for k in range(len(brackets)):
        scores[brackets[k, 0], brackets[k, 1]] = CONSTITUENT
    return scores


@kernel
def best_tree(
    height: int,
    width: int,
    leaves: np.ndarray,
    source_brackets: np.ndarray,
    target_brackets: np.ndarray,
    beam: int,
    margin: float,
) -> tuple[float, np.ndarray]:
    """The best score, and its tree in preorder as rows (s, t, u, v, whether it is a leaf).

    `leaves` has rows (s, t, u, v), sorted by length in the source and then by start. A source span keeps
    `beam` target spans at most, within `margin` of the best, and always the empty one, as item 0.
    """
    fe, fc = span_scores(height, source_brackets), span_scores(width, target_brackets)
    scores = np.empty((height + 1, height + 1, beam + 1))
    items = np.empty((height + 1, height + 1, beam + 1, 5), np.int64)
    sizes = np.zeros((height + 1, height + 1), np.int32)
    # The rivals for the current source span, and where each target span stands among them.
    rival_scores, rivals = np.empty(width * width + 1), np.empty((width * width + 1, 5), np.int32)
    slots = np.full((width + 1, width + 1), -1, np.int32)
    leaf = 0
    for length in range(1, height + 1):
        for s in range(height - length + 1):
            t, count = s + length, 1
            slots[0, 0], rival_scores[0] = 0, 0.0 if length == 1 else -np.inf
            rivals[0] = 0
            while leaf < len(leaves) and leaves[leaf, 0] == s and leaves[leaf, 1] == t:
                u, v = leaves[leaf, 2], leaves[leaf, 3]
                slots[u, v], rival_scores[count] = count, LINKED * (length + v - u) + fc[u, v]
                rivals[count, _START], rivals[count, _END], rivals[count, _SPLIT] = u, v, 0
                count, leaf = count + 1, leaf + 1
            for split in range(t - 1, s, -1):
                for a in range(sizes[s, split]):
                    left, u1, v1 = scores[s, split, a], items[s, split, a, _START], items[s, split, a, _END]
                    for b in range(sizes[split, t]):
                        u2, v2 = items[split, t, b, _START], items[split, t, b, _END]
                        score = left + scores[split, t, b]
                        if a == 0 or b == 0:
                            u, v = u1 + u2, v1 + v2
                        elif v1 <= u2 or v2 <= u1:
                            u, v = min(u1, u2), max(v1, v2)
                            score += fc[u, v]
                        else:
                            continue
                        slot = slots[u, v]
                        if slot < 0:
                            slot = slots[u, v] = count
                            count += 1
                        elif score <= rival_scores[slot] + _TIE:
                            continue
                        rival_scores[slot], rivals[slot, _START], rivals[slot, _END] = score, u, v
                        rivals[slot, _SPLIT], rivals[slot, _LEFT], rivals[slot, _RIGHT] = split, a, b
            for slot in range(count):
                slots[rivals[slot, _START], rivals[slot, _END]] = -1

            # A wide target span takes words from the rest of the sentence, so its promise is less.
            rent = LINKED if length < height else 0.0
            kept, chosen, bar = 0, 0, -np.inf
            while chosen >= 0 and kept <= beam:
                scores[s, t, kept] = rival_scores[chosen] + fe[s, t]
                for field in range(5):
                    items[s, t, kept, field] = rivals[chosen, field]
                rival_scores[chosen], kept = -np.inf, kept + 1
                chosen, best = -1, bar
                for slot in range(1, count):
                    promise = rival_scores[slot] - rent * (rivals[slot, _END] - rivals[slot, _START])
                    if promise > best + _TIE:
                        chosen, best = slot, promise
                bar = max(bar, best - margin)
            sizes[s, t] = kept

    top = 1 if sizes[0, height] > 1 and scores[0, height, 1] > scores[0, height, 0] else 0
    tree, size = np.empty((2 * height, 5), np.int64), 0
    waiting = [(0, height, top)]
    while waiting:
        s, t, k = waiting.pop()
        item = items[s, t, k]
        split = item[_SPLIT]
        tree[size, 0], tree[size, 1], tree[size, 2], tree[size, 3] = s, t, item[_START], item[_END]
        tree[size, 4] = split == 0
        size += 1
        if split:
            waiting.append((split, t, item[_RIGHT]))
            waiting.append((s, split, item[_LEFT]))
    return scores[0, height, top], tree[:size]
