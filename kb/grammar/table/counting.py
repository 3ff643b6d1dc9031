"""Counts, exactly, the templates that begin at some positions of the examples.

All templates that begin with one lemma are counted together, so memory is bounded by the commonest word.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ...cores import thread_count
from ...jit import inner
from ..extract.frames import X_TAG, Parse, Words, tagset_of, word_count, words_key
from ..extract.rule_extractor import (
    LONGEST_SLOT,
    MOST_CUTS,
    MOST_UNTYPED_WORDS,
    MOST_WORDS,
    NEVER,
    Corpus,
    CutBuffers,
    cut,
    is_gap,
    is_parsed,
    spell,
)
from ..hash_table import probe
from ..index.corpus_index import BOUNDARY, LONGEST_RUN, UNPAIRED_ID, ExampleIndex
from ..records import CUT, LEADS, LONGEST_OUTPUT, LOOKUP, ROW, SIDES, TRAILS, joined

RECURRING = 2
"""A template that is seen this often is a row. A word's is one from the first, and so is one of Lü's."""
MOST_PLACES, MOST_WORD_PLACES = 3, 24
_MOST_PATTERNS = LONGEST_RUN + LONGEST_SLOT * MOST_WORDS * (MOST_WORDS - 1) // 2
"""That begin at one position."""
_POSITIONS_A_BATCH = 2000
_CUTS_A_CALL = 1 << 16


class Counted(NamedTuple):
    """Templates with their exact frequencies."""

    rows: np.ndarray
    cuts: np.ndarray
    """The first few occurrences of each row, in the rows' order."""
    cut_counts: np.ndarray
    """By row: how many of those it has."""

    @property
    def firsts(self) -> np.ndarray:
        return self.cuts.take(np.cumsum(self.cut_counts) - self.cut_counts)

    def only(self, kept: np.ndarray) -> "Counted":
        return Counted(
            self.rows.compress(kept), self.cuts.compress(kept.repeat(self.cut_counts)), self.cut_counts[kept]
        )


class Search(NamedTuple):
    """Which patterns are looked for."""

    positions: np.ndarray
    lemmas: np.ndarray
    """By lemma: whether a pattern may hold it. Empty if the patterns are those with no words."""
    counts: np.ndarray
    """From the hash of a pattern's words to how often they occur."""
    least: int
    """Words that occur less often are not cut, but for a lone one."""
    is_closed: bool
    """Whether only the keys that `counts` already has are counted."""


class Found(NamedTuple):
    """Room for what a search finds."""

    cuts: np.ndarray
    occurrences: np.ndarray
    """By cut: how often its words occur."""
    sources: np.ndarray
    """The hash of the source side of each frame, whether or not its links gave a template."""


def count_recurring(index: ExampleIndex, like: np.ndarray | None = None) -> Counted:
    """The templates of the user's own examples that deserve a row; or those with the words of some cuts, in `index`."""
    lemmas = index.words["lemma"]
    allowed = starts = np.arange(len(index.lemma_tallies)) > UNPAIRED_ID
    if like is not None:
        allowed, starts = np.zeros_like(allowed), np.zeros_like(allowed)
        starts[lemmas[like["start"][like["start"] != like["gap_start"]]]] = True
        for step in range(LONGEST_RUN + LONGEST_SLOT):
            at = like["start"] + step
            allowed[lemmas[at[(at < like["end"]) & ((at < like["gap_start"]) | (at >= like["gap_end"]))]]] = True
    wanted = None if like is None else np.unique(like["words"])
    batches = list(_batches(index, index.examples["background"] == 0, starts, allowed))
    if like is not None and not (like["start"] == like["gap_start"]).any():
        del batches[0]
    corpus = Corpus.of(index, tagset_of(index))
    with ThreadPoolExecutor(thread_count()) as pool:
        return _together(list(pool.map(lambda batch: _count(corpus, batch[0], batch[1], RECURRING, wanted), batches)))


def count_all(index: ExampleIndex, example_ids: np.ndarray) -> Counted:
    """Every template of some examples."""
    chosen = np.isin(index.examples["id"], example_ids) & (index.examples["background"] == 0)
    allowed, corpus = np.arange(len(index.lemma_tallies)) > UNPAIRED_ID, Corpus.of(index, tagset_of(index))
    return _together([_count(corpus, *batch, 1, None) for batch in _batches(index, chosen, allowed, allowed)])


def cuts_of(index: ExampleIndex, rows: np.ndarray) -> np.ndarray:
    """Every occurrence of some rows in the user's own examples."""
    allowed, corpus = np.arange(len(index.lemma_tallies)) > UNPAIRED_ID, Corpus.of(index, tagset_of(index))
    wanted, keys = np.unique(rows["words"]), np.append(np.sort(rows["key"]), 0)

    def cuts(batch: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        found, _ = _cuts(corpus, *batch, 1, wanted)
        return found.take(np.flatnonzero(keys[np.searchsorted(keys[:-1], found["key"])] == found["key"]))

    batches = _batches(index, index.examples["background"] == 0, allowed, allowed) if len(rows) else ()
    with ThreadPoolExecutor(thread_count()) as pool:
        return joined(np.zeros(0, CUT), *pool.map(cuts, batches))


def spell_rows(index: ExampleIndex, counted: Counted) -> np.ndarray:
    """The rows' outputs end to end, with each row told where its own begins."""
    lengths = counted.rows["length"].astype(np.int32)
    counted.rows["output"] = np.cumsum(lengths) - lengths
    outputs = np.zeros(int(lengths.sum()) + LONGEST_OUTPUT, np.int32)
    _spell_all(index.units, counted.firsts, outputs)
    return outputs[:-LONGEST_OUTPUT]


def is_word(cuts: np.ndarray) -> np.ndarray:
    return (cuts["end"] - cuts["start"] == 1) & (cuts["shape"] == 0)


def _batches(
    index: ExampleIndex, chosen: np.ndarray, starts: np.ndarray, allowed: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The positions and lemmas of each `Search` of the chosen examples: first with no words, then by the first word."""
    firsts, lemmas = index.examples["source"].astype(np.int64), index.words["lemma"]
    sizes = np.diff(firsts, append=len(lemmas))[chosen] - 1
    positions = np.repeat(firsts[chosen] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
    yield positions, allowed[:0]
    positions = positions[starts[lemmas[positions]]]
    positions = positions[np.argsort(lemmas[positions], kind="stable")]
    sorted_lemmas, first = lemmas[positions], 0
    while first < len(positions):
        last = sorted_lemmas[min(first + _POSITIONS_A_BATCH, len(positions)) - 1]
        end = int(np.searchsorted(sorted_lemmas, last, "right"))
        yield np.sort(positions[first:end]), allowed
        first = end


def _together(parts: list[Counted]) -> Counted:
    empty = Counted(np.zeros(0, ROW), np.zeros(0, CUT), np.zeros(0, np.int64))
    return Counted(*(joined(*arrays) for arrays in zip(empty, *parts, strict=True)))


def _count(
    corpus: Corpus, positions: np.ndarray, allowed: np.ndarray, least: int, wanted: np.ndarray | None
) -> Counted:
    return _grouped(*_cuts(corpus, positions, allowed, least, wanted), least)


def _cuts(
    corpus: Corpus, positions: np.ndarray, allowed: np.ndarray, least: int, wanted: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """With how often the source side of each occurs."""
    room, scratch = np.zeros((_MOST_PATTERNS, 4), np.int64), CutBuffers.new()
    size = len(positions) * _MOST_PATTERNS * (len(allowed) > 0) if wanted is None else 4 * len(wanted)
    search = Search(positions, allowed, np.zeros(size + 16, LOOKUP), least, wanted is not None)
    _count_words(corpus.parse, search, np.zeros(0, np.int64) if wanted is None else wanted, room)
    parts: list[tuple[np.ndarray, ...]] = []
    done = 0
    while not parts or done < len(positions):
        found = Found(np.empty(_CUTS_A_CALL, CUT), np.empty(_CUTS_A_CALL, np.int32), np.empty(_CUTS_A_CALL, np.int64))
        done, count, framed = _cut_all(corpus, search, done, room, scratch, found)
        parts.append((found.cuts[:count], found.occurrences[:count], found.sources[:framed]))
    cuts, occurrences, frames = (joined(*arrays) for arrays in zip(*parts, strict=True))
    sources, times = np.unique(frames, return_counts=True)
    is_typed = cuts["labels"][:, 0] > X_TAG
    occurrences[is_typed] = times[np.searchsorted(sources, cuts["source"][is_typed])]
    return cuts, occurrences


def _grouped(cuts: np.ndarray, occurrences: np.ndarray, least: int) -> Counted:
    keys = cuts["key"].copy()
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=0))
    counts = np.diff(starts, append=len(keys))
    kept = (counts >= least) | (is_word(cuts) | cuts["is_minimal"])[order[starts]]
    order, counts = order[np.repeat(kept, counts)], counts[kept]
    starts, owners = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    order = np.sort(owners << 32 | order) & 0xFFFFFFFF  # each template's cuts in the examples' order
    cuts, rows = cuts.take(order), np.zeros(len(counts), ROW)
    firsts = cuts.take(starts)
    for name in ("words", "key", "shape", "length", "labels"):
        rows[name] = firsts[name]
    rows["frequency"], rows["occurrences"] = counts, occurrences[order[starts]]
    if len(rows):
        rows["flaws"] = np.add.reduceat(cuts["flaws"], starts) / counts[:, None]
        rows["tags"] = np.bitwise_or.reduceat(np.int64(1) << cuts["tag"].astype(np.int64) % 63, starts)
    shown = np.minimum(counts, np.where(is_word(firsts), MOST_WORD_PLACES, MOST_PLACES))
    return Counted(rows, cuts.compress(np.arange(len(cuts)) - starts[owners] < shown[owners]), shown)


@inner
def _patterns(parse: Parse, allowed: np.ndarray, start: int, found: np.ndarray) -> int:
    """Fill `found` with the `Words` of each pattern that begins at `start`, and return how many there are."""
    words, count = parse.words, 0
    if not len(allowed):
        for phrase in parse.phrases[words[start].phrase : words[start + 1].phrase]:
            if phrase.end > start + 1 and not (count and found[count - 1, 3] == phrase.end) and count < len(found):
                found[count, 0] = found[count, 1] = start
                found[count, 2] = found[count, 3] = phrase.end
                count += 1
        return count
    most = MOST_WORDS if is_parsed(words, start, start + 1) else MOST_UNTYPED_WORDS
    for end in range(start + 1, start + LONGEST_RUN + 1):
        if not allowed[words[end - 1].lemma]:
            break
        found[count, 0], found[count, 1], found[count, 2], found[count, 3] = start, 0, 0, end
        count += 1
        for resumed in range(end + 1, end + 1 + LONGEST_SLOT * (end - start < most)):
            if words[resumed - 1].lemma == BOUNDARY:
                break
            if not (allowed[words[resumed].lemma] and is_gap(parse, end, resumed)):
                continue
            for last in range(resumed, resumed + most - (end - start)):
                if not allowed[words[last].lemma]:
                    break
                found[count, 0], found[count, 1], found[count, 2], found[count, 3] = start, end, resumed, last + 1
                count += 1
    return count


@inner
def _count_words(parse: Parse, search: Search, wanted: np.ndarray, room: np.ndarray) -> None:
    counts = search.counts
    for key in wanted:
        counts[probe(counts, key)].key = key
    for start in search.positions:
        for row in range(_patterns(parse, search.lemmas, start, room)):
            key = words_key(parse.words, Words(room[row, 0], room[row, 1], room[row, 2], room[row, 3]))
            slot = counts[probe(counts, key)]
            if slot.key or not search.is_closed:
                slot.key = key
                slot.row += 1


@inner
def _cut_all(
    corpus: Corpus, search: Search, done: int, room: np.ndarray, scratch: CutBuffers, found: Found
) -> tuple[int, int, int]:
    """Go on from `done` positions until the room is nearly full. Returns how many are done, cut and framed."""
    words, count, framed = corpus.parse.words, 0, 0
    while done < len(search.positions) and max(count, framed) + _MOST_PATTERNS * MOST_CUTS <= len(found.cuts):
        for row in range(_patterns(corpus.parse, search.lemmas, search.positions[done], room)):
            at = Words(room[row, 0], room[row, 1], room[row, 2], room[row, 3])
            size, times = word_count(at), search.counts[probe(search.counts, words_key(words, at))].row
            if times < (search.least if size > 1 + (at.gap_end > 0) else 1):
                continue
            is_untyped = 0 < size <= MOST_UNTYPED_WORDS and not is_parsed(words, at.start, at.end)
            for number in range(cut(corpus, scratch, at, size <= MOST_WORDS, LEADS + TRAILS if is_untyped else NEVER)):
                found.cuts[count], found.occurrences[count] = scratch.cuts[number], times
                count += 1
            for sides in range(SIDES):
                found.sources[framed] = scratch.sources[sides]
                framed += scratch.frames[sides].shape > 0
        done += 1
    return done, count, framed


@inner
def _spell_all(units: np.ndarray, cuts: np.ndarray, outputs: np.ndarray) -> None:
    used = 0
    for row in range(len(cuts)):
        spell(units, cuts[row], outputs[used:])
        used += cuts[row].length
