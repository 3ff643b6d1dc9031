"""Phrases that hold classes, flattened and ranked as drafts of templates."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .corpus import Ids, UnitText, is_word
from .phrases import best_positions, measure_pairs

MAX_PATTERNS = 200
MAX_SLOTS = 3
MAX_UNITS = 10
MIN_USES = 3
MAX_PHRASES = 5000
FIXED_SHARE = 0.8
"""A slot that one member fills this often is written as that member."""
BRANCHES = 2
"""How many members are tried in place of a slot that a phrase has too many of."""
MIN_NEW_SHARE = 0.5
"""A pattern is a fragment unless this share of its uses lies outside better patterns."""


class Sketch(NamedTuple):
    """For each unit of a pattern its class's number, or None for a literal; and where the pattern starts."""

    slots: tuple[int | None, ...]
    starts: Ids


def find_patterns(corpus: UnitText, classes: list[list[int]], *, cohesion: bool) -> list[Sketch]:
    """The most useful patterns, best first."""
    labels, stops = corpus.labels(classes, kinds=False), corpus.stops()
    first_class = len(corpus.spellings)
    order = np.argsort(labels, kind="stable")
    bounds = labels[order].searchsorted(np.arange(first_class + len(classes) + 1))
    sketches: list[Sketch] = []
    for phrase, _ in _phrases(corpus, labels, cohesion).most_common(MAX_PHRASES):
        if max(phrase) < first_class:
            continue
        starts = order[bounds[phrase[0]] : bounds[phrase[0] + 1]]
        for offset in range(1, len(phrase)):
            starts = starts[labels[starts + offset] == phrase[offset]]
        slots = tuple(label - first_class if label >= first_class else None for label in phrase)
        sketches += _readable(corpus, Sketch(slots, starts))

    def usefulness(sketch: Sketch) -> float:
        """Many fillings, many words that a translation can be written for, and a whole clause."""
        spans = corpus.units[sketch.starts[:, None] + np.arange(len(sketch.slots))]
        wholeness = (1 + 2 * stops[sketch.starts - 1].mean()) * (
            1 + 2 * stops[sketch.starts + len(sketch.slots)].mean()
        )
        return float(len(set(map(tuple, spans.tolist()))) * _literal_words(corpus, sketch) ** 1.5 * wholeness)

    chosen: list[Sketch] = []
    covered = np.zeros(len(labels), dtype=bool)
    for sketch in sorted(sketches, key=usefulness, reverse=True):
        spans = sketch.starts[:, None] + np.arange(len(sketch.slots))
        if (covered[spans].mean(axis=1) <= 0.5).mean() >= MIN_NEW_SHARE:
            covered[spans] = True
            chosen.append(sketch)
            if len(chosen) == MAX_PATTERNS:
                break
    return chosen


def _phrases(corpus: UnitText, labels: Ids, cohesion: bool) -> Counter[tuple[int, ...]]:
    """Join the best neighbours again and again, and count every phrase that is made on the way."""
    phrases = [(label,) for label in range(labels.max() + 1)]
    ids: dict[tuple[int, ...], int] = {}
    made: Counter[tuple[int, ...]] = Counter()
    text, stops = labels.copy(), corpus.stops()
    for _ in range(MAX_UNITS):
        pairs = measure_pairs(text, stops, cohesion=cohesion)
        starts = best_positions(pairs, pairs.uses >= MIN_USES)
        for start, left, right in zip(starts.tolist(), text[starts].tolist(), text[starts + 1].tolist(), strict=True):
            phrase = phrases[left] + phrases[right]
            text[start] = ids.setdefault(phrase, len(phrases))
            if text[start] == len(phrases):
                phrases.append(phrase)
            if len(phrase) <= MAX_UNITS:
                made[phrase] += 1
        text, stops = np.delete(text, starts + 1), np.delete(stops, starts + 1)
    return made


def _literal_words(corpus: UnitText, sketch: Sketch) -> int:
    units = (corpus.units[sketch.starts[0] + offset] for offset, slot in enumerate(sketch.slots) if slot is None)
    return sum(is_word(word) for unit in units for word in corpus.spellings[unit])


def _readable(corpus: UnitText, sketch: Sketch) -> Iterator[Sketch]:
    """Write out the least varied slots, as nobody can translate a row of classes."""
    fillers = {
        offset: Counter(corpus.units[sketch.starts + offset].tolist()).most_common(BRANCHES)
        for offset, slot in enumerate(sketch.slots)
        if slot is not None
    }
    if not fillers or len(sketch.starts) < MIN_USES:
        return
    offset = max(fillers, key=lambda offset: fillers[offset][0][1])
    fixed = fillers[offset][0][1] >= FIXED_SHARE * len(sketch.starts)
    if not fixed and len(fillers) <= min(MAX_SLOTS, _literal_words(corpus, sketch)):
        yield sketch
        return
    slots = (*sketch.slots[:offset], None, *sketch.slots[offset + 1 :])
    for unit, _ in fillers[offset]:
        yield from _readable(corpus, Sketch(slots, sketch.starts[corpus.units[sketch.starts + offset] == unit]))
