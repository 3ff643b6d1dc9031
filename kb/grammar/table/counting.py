"""Counts, exactly, the templates that begin at some positions of the examples.

All templates that begin with one lemma are counted together, so memory is bounded by the commonest word.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ...cores import thread_count
from ...jit import inner
from ..extract.rule_extractor import (
    LONGEST_SLOT,
    MOST_CUTS,
    MOST_WORDS,
    Scratch,
    Words,
    cut,
    is_phrase,
    spell,
    word_count,
    words_key,
)
from ..hash_table import probe
from ..index.corpus_index import BOUNDARY, LONGEST_RUN, UNPAIRED_ID, AlignedText, ExampleIndex
from ..records import CUT, HIGH, LEADS, LONGEST_OUTPUT, LOOKUP, LOW, ROW, TRAILS, joined

RECURRING = 2
"""A template that is seen this often is a row. A word's is one from the first."""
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
        return self.cuts[np.cumsum(self.cut_counts) - self.cut_counts]

    def only(self, kept: np.ndarray) -> "Counted":
        return Counted(self.rows[kept], self.cuts[np.repeat(kept, self.cut_counts)], self.cut_counts[kept])


class Search(NamedTuple):
    """Which patterns are looked for."""

    positions: np.ndarray
    lemmas: np.ndarray
    """By lemma: whether a pattern may hold it."""
    counts: np.ndarray
    """From the hash of a pattern's words to how often they occur."""
    least: int
    """Words that occur less often are not cut, but for a lone one."""
    is_closed: bool
    """Whether only the keys that `counts` already has are counted."""


def count_recurring(index: ExampleIndex, like: np.ndarray | None = None) -> Counted:
    """The templates of the user's own examples that deserve a row; or those with the words of some cuts, in `index`."""
    lemmas = index.words["lemma"]
    allowed = starts = np.arange(len(index.lemma_tallies)) > UNPAIRED_ID
    if like is not None:
        allowed, starts = np.zeros_like(allowed), np.zeros_like(allowed)
        starts[lemmas[like["start"]]] = True
        for step in range(LONGEST_RUN + LONGEST_SLOT):
            at = like["start"] + step
            allowed[lemmas[at[(at < like["end"]) & ((at < like["gap_start"]) | (at >= like["gap_end"]))]]] = True
    suffixes = index.suffixes
    positions = suffixes["position"][
        starts[lemmas[suffixes["position"]]] & (index.examples["background"][suffixes["example"]] == 0)
    ]
    wanted = None if like is None else np.unique(like["words"])
    with ThreadPoolExecutor(thread_count()) as pool:
        parts = list(
            pool.map(lambda batch: _count(index, batch, allowed, RECURRING, wanted), _batches(positions, lemmas))
        )
    return _together(parts)


def count_all(index: ExampleIndex, example_ids: np.ndarray) -> Counted:
    """Every template of some examples."""
    examples, lemmas, suffixes = index.examples, index.words["lemma"], index.suffixes
    chosen = np.isin(examples["id"], example_ids) & (examples["background"] == 0)
    positions, allowed = (
        suffixes["position"][chosen[suffixes["example"]]],
        np.arange(len(index.lemma_tallies)) > UNPAIRED_ID,
    )
    return _together([_count(index, batch, allowed, 1, None) for batch in _batches(positions, lemmas)])


def spell_rows(index: ExampleIndex, counted: Counted) -> np.ndarray:
    """The rows' outputs end to end, with each row told where its own begins."""
    lengths = counted.rows["length"].astype(np.int32)
    counted.rows["output"] = np.cumsum(lengths) - lengths
    outputs = np.zeros(int(lengths.sum()) + LONGEST_OUTPUT, np.int32)
    _spell_all(index.units, counted.firsts, outputs)
    return outputs[:-LONGEST_OUTPUT]


def is_word(cuts: np.ndarray) -> np.ndarray:
    return (cuts["end"] - cuts["start"] == 1) & (cuts["shape"] == 0)


def is_scrap(index: ExampleIndex, counted: Counted) -> np.ndarray:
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


def _batches(positions: np.ndarray, lemmas: np.ndarray) -> Iterator[np.ndarray]:
    """Cut positions that are sorted by lemma, never inside a lemma's."""
    sorted_lemmas, first = lemmas[positions], 0
    while first < len(positions):
        last = sorted_lemmas[min(first + _POSITIONS_A_BATCH, len(positions)) - 1]
        end = int(np.searchsorted(sorted_lemmas, last, "right"))
        yield np.sort(positions[first:end]).astype(np.int64)
        first = end


def _together(parts: list[Counted]) -> Counted:
    empty = Counted(np.zeros(0, ROW), np.zeros(0, CUT), np.zeros(0, np.int64))
    return Counted(*(joined(*arrays) for arrays in zip(empty, *parts, strict=True)))


def _count(
    index: ExampleIndex, positions: np.ndarray, allowed: np.ndarray, least: int, wanted: np.ndarray | None
) -> Counted:
    size = len(positions) * _MOST_PATTERNS if wanted is None else 4 * len(wanted)
    search = Search(positions, allowed, np.zeros(size + 16, LOOKUP), least, wanted is not None)
    room, scratch = np.zeros((_MOST_PATTERNS, 4), np.int64), Scratch.new()
    _count_words(index.text, search, np.zeros(0, np.int64) if wanted is None else wanted, room)
    parts, done = [], 0
    while done < len(positions):
        cuts, occurrences = np.empty(_CUTS_A_CALL, CUT), np.empty(_CUTS_A_CALL, np.int32)
        done, count = _cut_all(index.text, index.lemma_tallies, search, done, room, scratch, cuts, occurrences)
        parts.append((cuts[:count], occurrences[:count]))
    cuts, occurrences = (joined(*arrays) for arrays in zip(*parts, strict=True))
    return _grouped(cuts, occurrences, least)


def _grouped(cuts: np.ndarray, occurrences: np.ndarray, least: int) -> Counted:
    keys = cuts["key"].copy()
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=0))
    counts = np.diff(starts, append=len(keys))
    kept = (counts >= least) | is_word(cuts)[order[starts]]
    order, counts = order[np.repeat(kept, counts)], counts[kept]
    starts, owners = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    order = np.sort(owners << 32 | order) & 0xFFFFFFFF  # each template's cuts in the examples' order
    cuts, rows = cuts.take(order), np.zeros(len(counts), ROW)
    firsts = cuts.take(starts)
    for name in ("words", "key", "shape", "length"):
        rows[name] = firsts[name]
    rows["frequency"], rows["occurrences"] = counts, occurrences[order[starts]]
    if len(rows):
        rows["flaws"] = np.add.reduceat(cuts["flaws"], starts) / counts[:, None]
        rows["tags"] = np.bitwise_or.reduceat(np.int64(1) << cuts["tags"] % 63, starts)
    shown = np.minimum(counts, np.where(is_word(firsts), MOST_WORD_PLACES, MOST_PLACES))
    return Counted(rows, cuts[np.arange(len(cuts)) - starts[owners] < shown[owners]], shown)


@inner
def _patterns(text: AlignedText, allowed: np.ndarray, start: int, found: np.ndarray) -> int:
    """Fill `found` with the `Words` of each pattern that begins at `start`, and return how many there are."""
    words, count = text.words, 0
    for end in range(start + 1, start + LONGEST_RUN + 1):
        if not allowed[words[end - 1].lemma]:
            break
        found[count, 0], found[count, 1], found[count, 2], found[count, 3] = start, 0, 0, end
        count += 1
        for resumed in range(end + 1, end + 1 + LONGEST_SLOT * (end - start < MOST_WORDS)):
            if words[resumed - 1].lemma == BOUNDARY:
                break
            if not (allowed[words[resumed].lemma] and is_phrase(text, end, resumed)):
                continue
            for last in range(resumed, resumed + MOST_WORDS - (end - start)):
                if not allowed[words[last].lemma]:
                    break
                found[count, 0], found[count, 1], found[count, 2], found[count, 3] = start, end, resumed, last + 1
                count += 1
    return count


@inner
def _count_words(text: AlignedText, search: Search, wanted: np.ndarray, room: np.ndarray) -> None:
    counts = search.counts
    for key in wanted:
        counts[probe(counts, key)].key = key
    for start in search.positions:
        for row in range(_patterns(text, search.lemmas, start, room)):
            key = words_key(text.words, Words(room[row, 0], room[row, 1], room[row, 2], room[row, 3]))
            slot = counts[probe(counts, key)]
            if slot.key or not search.is_closed:
                slot.key = key
                slot.row += 1


@inner
def _cut_all(
    text: AlignedText,
    tallies: np.ndarray,
    search: Search,
    done: int,
    room: np.ndarray,
    scratch: Scratch,
    cuts: np.ndarray,
    occurrences: np.ndarray,
) -> tuple[int, int]:
    """Go on from `done` positions until `cuts` is nearly full. Returns how many are done, and the count of cuts."""
    count = 0
    while done < len(search.positions) and count + _MOST_PATTERNS * MOST_CUTS <= len(cuts):
        for row in range(_patterns(text, search.lemmas, search.positions[done], room)):
            at = Words(room[row, 0], room[row, 1], room[row, 2], room[row, 3])
            times = search.counts[probe(search.counts, words_key(text.words, at))].row
            if times >= (search.least if at.end - at.start > 1 else 1):
                for number in range(cut(text, tallies, scratch, at, (LEADS + TRAILS) * (word_count(at) <= MOST_WORDS))):
                    cuts[count], occurrences[count] = scratch.cuts[number], times
                    count += 1
        done += 1
    return done, count


@inner
def _spell_all(units: np.ndarray, cuts: np.ndarray, outputs: np.ndarray) -> None:
    used = 0
    for row in range(len(cuts)):
        spell(units, cuts[row], outputs[used:])
        used += cuts[row].length
