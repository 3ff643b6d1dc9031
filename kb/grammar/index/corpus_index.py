"""The examples as arrays, with a suffix array over their lemmas, so that templates can be derived on demand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...analysis.example import END, PLACEHOLDER_SYMBOLS, START, UNPAIRED, Example
from ...analysis.sentence import NO_CONSTITUENT
from ...jit import inner
from ...store.ngrams import ORDER
from ..hash_table import ROOT, mix, probe, with_room
from ..records import ROW, joined
from .language_model import NgramModel
from .morphology.models import MorphologyModels

LONGEST_RUN = 16
"""The most consecutive words that a template can hold."""
NO_LINK = 2**31 - 1
SAMPLE_KEYS = 1 << 16
_SCATTER = 40503
"""The golden ratio of `SAMPLE_KEYS`, which spreads consecutive ids evenly over them."""
_LEAST_RARITY = 0.5
_ORDINARY_CORPUS = 30_000
"""Rarity is measured against a fixed size, so that one more example does not change every word's."""

# Ids that every vocabulary begins with. A boundary follows each example on both sides.
BOUNDARY, UNPAIRED_ID, START_ID, END_ID = range(4)
FIRST_LITERAL = 4 + len(PLACEHOLDER_SYMBOLS)

_LINKED = [("first", "i4"), ("last", "i4")]  # positions on the other side; NO_LINK and -1 without a link
_ENCLOSED = [("back", "i2"), ("ahead", "i2")]  # how far the least phrase that holds it and the word before reaches
UNENCLOSED = 2**15 - 1
WORD = np.dtype([("lemma", "i4"), ("form", "i4"), ("tag", "i4"), ("phrase", "i4"), *_ENCLOSED, *_LINKED])
UNIT = np.dtype([("symbol", "i4"), ("is_inner", "i4"), *_LINKED])  # an inner unit continues a word
PHRASE = np.dtype([("start", "i4"), ("end", "i4"), ("tag", "i4")])
EXAMPLE = np.dtype([("id", "i4"), ("source", "i4"), ("target", "i4"), ("taught", "i4"), ("background", "i4")])
"""`background` is 0 for the user's own, 1 for what was imported as background, and a higher number for each package."""
SUFFIX = np.dtype([("position", "i4"), ("example", "i4")])
PAIR = np.dtype([("key", "i8"), ("count", "i8")])
TALLY = np.dtype([("seen", "i4"), ("unlinked", "i4"), ("links", "i4")])


class SuffixArray(NamedTuple):
    """Where each run of lemmas occurs."""

    suffixes: np.ndarray
    examples: np.ndarray
    rarity: np.ndarray
    """By lemma: how much it counts towards the similarity of two sentences."""
    sample_keys: np.ndarray
    """By example: a fixed number below `SAMPLE_KEYS`. A sample takes the examples with the lowest."""


class LinkCounts(NamedTuple):
    """How often each lemma and unit was seen, and how often each two were linked."""

    pairs: np.ndarray
    lemmas: np.ndarray
    symbols: np.ndarray


class TemplateTable(NamedTuple):
    """The templates that recur, and every word's, sorted by their words, then by shape, the commonest first."""

    rows: np.ndarray
    words: np.ndarray
    """That column of `rows`, to search."""
    outputs: np.ndarray
    is_complete: bool
    """False for a base that an older Calque learned, which derives the templates that have no row."""


class Vocabulary:
    """Numbers strings in the order they are first met."""

    def __init__(self, strings: Iterable[str]) -> None:
        self.strings = list(strings)
        self.ids = dict(zip(self.strings, range(len(self.strings)), strict=True))

    def encode(self, strings: Iterable[str]) -> list[int]:
        ids = self.ids
        encoded = [ids.setdefault(string, len(ids)) for string in strings]
        if len(ids) > len(self.strings):
            self.strings = list(ids)
        return encoded


@dataclass
class ExampleIndex:
    """Everything that translation needs of the examples. It only grows, and gives the same answers
    whether it grew at once or in steps."""

    lexemes: Vocabulary = field(default_factory=lambda: Vocabulary(["", UNPAIRED]))
    """Source forms and lemmas."""
    symbols: Vocabulary = field(
        default_factory=lambda: Vocabulary(["", UNPAIRED, START, END, *PLACEHOLDER_SYMBOLS.values()])
    )
    tags: Vocabulary = field(default_factory=lambda: Vocabulary(["", NO_CONSTITUENT]))
    words: np.ndarray = field(default_factory=lambda: np.zeros(1, WORD))
    units: np.ndarray = field(default_factory=lambda: np.zeros(1, UNIT))
    phrases: np.ndarray = field(default_factory=lambda: np.zeros(0, PHRASE))
    examples: np.ndarray = field(default_factory=lambda: np.zeros(0, EXAMPLE))
    suffixes: np.ndarray = field(default_factory=lambda: np.zeros(0, SUFFIX))
    pairs: np.ndarray = field(default_factory=lambda: np.zeros(4096, PAIR))
    """How often each lemma is linked to each target symbol."""
    lemma_tallies: np.ndarray = field(default_factory=lambda: np.zeros(2, TALLY))
    symbol_tallies: np.ndarray = field(default_factory=lambda: np.zeros(FIRST_LITERAL, TALLY))
    expectable: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int32))
    """With `cues`, the model of `word_lexicon.py`. It is fitted to a snapshot, and later examples leave it alone."""
    cues: np.ndarray = field(default_factory=lambda: np.zeros((1, 0), np.float32))
    negative_lemmas: np.ndarray = field(default_factory=lambda: np.zeros(2, np.int8))
    """With `negative_units`, what `negation.py` finds. It too is fitted to a snapshot."""
    negative_units: np.ndarray = field(default_factory=lambda: np.zeros(FIRST_LITERAL, np.bool_))
    table: TemplateTable = field(
        default_factory=lambda: TemplateTable(np.zeros(0, ROW), np.zeros(0, np.int64), np.zeros(0, np.int32), False)
    )
    model: NgramModel = field(default_factory=NgramModel)
    morphology: MorphologyModels | None = None
    """None for a target without spaces, and for too few examples."""
    address: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int8))
    """For each unit, the form of address that it shows, if any. `address.py` finds these in a snapshot."""
    avoided_units: np.ndarray | None = None
    """The units of the form of address that the examples do not prefer. None until a sentence needs them."""
    has_background: bool = False
    has_packages: bool = False
    _suffix_array: SuffixArray | None = None

    @property
    def link_counts(self) -> LinkCounts:
        return LinkCounts(self.pairs, self.lemma_tallies, self.symbol_tallies)

    @property
    def suffix_array(self) -> SuffixArray:
        if self._suffix_array is None:
            rarity = np.log(_ORDINARY_CORPUS / (self.lemma_tallies["seen"] + 1.0)).clip(_LEAST_RARITY)
            rarity[BOUNDARY] = np.log(_ORDINARY_CORPUS)  # stands for a word that no example has
            keys = (self.examples["id"].astype(np.int64) * _SCATTER % SAMPLE_KEYS).astype(np.uint16)
            # The user's own examples are sampled as if there were no others.
            is_own = self.examples["background"] == 0
            keys[is_own] = keys[is_own] * (is_own.sum() / max(len(is_own), 1))
            self._suffix_array = SuffixArray(self.suffixes, self.examples, rarity.astype(np.float32), keys)
        return self._suffix_array

    def add_ngrams(self, counts: Mapping[str, int]) -> None:
        if not counts:
            return
        ids = np.array(self.symbols.encode(" ".join(counts).split(" ")), np.int32)
        lengths = np.array([text.count(" ") + 1 for text in counts])
        back = np.arange(ORDER, 0, -1)
        windows = np.where(back <= lengths[:, None], ids[(np.cumsum(lengths)[:, None] - back).clip(0)], -1)
        self.model.add(windows, np.fromiter(counts.values(), np.int32))
        self.cover_vocabularies()

    def cover_vocabularies(self) -> None:
        """Give every lexeme and symbol its place in the arrays that they index."""
        lexemes, symbols = len(self.lexemes.strings), len(self.symbols.strings)
        self.lemma_tallies, self.negative_lemmas = (
            _padded(self.lemma_tallies, lexemes),
            _padded(self.negative_lemmas, lexemes),
        )
        self.symbol_tallies, self.negative_units = (
            _padded(self.symbol_tallies, symbols),
            _padded(self.negative_units, symbols),
        )
        self._suffix_array = None

    def add_examples(self, examples: Sequence[Example]) -> None:
        """Add examples, though not their n-grams."""
        if not examples:
            return
        self._suffix_array = self.avoided_units = None
        self.has_background |= any(example.background for example in examples)
        rows = np.zeros(len(examples), EXAMPLE)
        rows["id"] = [example.id for example in examples]
        rows["taught"] = [example.taught for example in examples]
        rows["background"] = [example.background for example in examples]
        lengths = np.array([len(example.source) + 1 for example in examples])
        rows["source"] = _starts(lengths, len(self.words))
        rows["target"] = _starts(np.array([len(e.symbols) + 1 for e in examples]), len(self.units))
        first_word, first_unit, first_example = len(self.words), len(self.units), len(self.examples)
        self.examples = joined(self.examples, rows)
        self._add_words(examples, rows["source"].tolist())
        self._add_units(examples, rows["target"].tolist())
        self._add_links(examples, rows, first_word, first_unit)
        self._add_suffixes(first_word, np.repeat(np.arange(len(examples)) + first_example, lengths))

    def _add_words(self, examples: Sequence[Example], starts: list[int]) -> None:
        sources = [example.source for example in examples]
        words = _unlinked(WORD, sum(len(source) + 1 for source in sources))
        words["lemma"] = self.lexemes.encode(_bounded(_matchable_lemmas(e) for e in examples))
        words["form"] = self.lexemes.encode(_bounded(source.forms for source in sources))
        words["tag"] = self.tags.encode(_bounded(source.tags for source in sources))
        found = [(at, phrase) for at, source in zip(starts, sources, strict=True) for phrase in source.phrases]
        phrases = np.zeros(len(found), PHRASE)
        phrases["start"] = [at + phrase.start for at, phrase in found]
        phrases["end"] = [at + phrase.end for at, phrase in found]
        phrases["tag"] = self.tags.encode(phrase.tag for _, phrase in found)
        positions = np.arange(len(words)) + len(self.words)
        words["phrase"] = np.searchsorted(phrases["start"], positions) + len(self.phrases)
        words["back"] = words["ahead"] = UNENCLOSED
        self.words = joined(self.words, words)
        _enclose(self.words, phrases)
        self.phrases = joined(self.phrases, phrases)

    def _add_units(self, examples: Sequence[Example], starts: list[int]) -> None:
        symbols = self.symbols.encode(_bounded(example.symbols for example in examples))
        units = _unlinked(UNIT, len(symbols))
        units["symbol"] = symbols
        self.units = joined(self.units, units)
        inner = [at + unit for at, example in zip(starts, examples, strict=True) for unit in example.inner_units]
        self.units["is_inner"][inner] = 1

    def _add_links(self, examples: Sequence[Example], rows: np.ndarray, word: int, unit: int) -> None:
        flat = chain.from_iterable(chain.from_iterable(example.links for example in examples))
        links = np.fromiter(flat, np.int32).reshape(-1, 2)
        owners = np.repeat(rows, [len(example.links) for example in examples])
        links += np.column_stack((owners["source"], owners["target"]))
        self.cover_vocabularies()
        self.pairs = with_room(self.pairs, int(np.count_nonzero(self.pairs["key"])) + len(links))
        _link(self.words, self.units, self.pairs, links)
        _complete_words(self.words, self.units, unit)
        for tallies, ids, last, linked in (
            (self.lemma_tallies, self.words["lemma"], self.words["last"][word:], links[:, 0]),
            (self.symbol_tallies, self.units["symbol"], self.units["last"][unit:], links[:, 1]),
        ):
            new = ids[len(ids) - len(last) :]
            for name, counted in (("seen", new), ("unlinked", new[last < 0]), ("links", ids[linked])):
                tallies[name] += np.bincount(counted, minlength=len(tallies)).astype(np.int32)

    def _add_suffixes(self, first_word: int, owners: np.ndarray) -> None:
        lemmas = self.words["lemma"][first_word:]
        order = _suffix_order(lemmas)
        order = order[lemmas[order] > UNPAIRED_ID]
        new = np.zeros(len(order), SUFFIX)
        new["position"], new["example"] = order + first_word, owners[order]
        places = np.zeros(len(new), np.int64)
        _find_places(self.words, self.suffixes, new, places)
        self.suffixes = np.insert(self.suffixes.view("i8"), places, new.view("i8")).view(SUFFIX)


def _matchable_lemmas(example: Example) -> Sequence[str]:
    """A placeholder that the translation dropped must match nothing, or templates would drop it too."""
    source = example.source
    if PLACEHOLDER_SYMBOLS.keys().isdisjoint(source.forms):
        return source.lemmas
    kept = {i for i, j in example.links if example.symbols[j] == PLACEHOLDER_SYMBOLS.get(source.forms[i])}
    return [
        UNPAIRED if source.is_placeholder(position) and position not in kept else lemma
        for position, lemma in enumerate(source.lemmas)
    ]


def _bounded(rows: Iterable[Sequence[str]]) -> Iterable[str]:
    return chain.from_iterable((*row, "") for row in rows)


def _starts(lengths: np.ndarray, first: int) -> np.ndarray:
    return np.cumsum(lengths) - lengths + first


def _unlinked(dtype: np.dtype, size: int) -> np.ndarray:
    rows = np.zeros(size, dtype)
    rows["first"], rows["last"] = NO_LINK, -1
    return rows


def _padded(rows: np.ndarray, size: int) -> np.ndarray:
    return joined(rows, np.zeros(size - len(rows), rows.dtype))


def _suffix_order(lemmas: np.ndarray) -> np.ndarray:
    """Positions sorted by the next `LONGEST_RUN` lemmas of their sentence, by prefix doubling."""
    ranks = lemmas.astype(np.int64)
    boundaries = np.flatnonzero(lemmas == BOUNDARY)
    positions = np.arange(len(lemmas))
    ends = boundaries[np.searchsorted(boundaries, positions)]
    reach = 1
    while reach < LONGEST_RUN:
        ranks = np.unique(ranks << 32 | ranks[np.minimum(positions + reach, ends)], return_inverse=True)[1]
        reach *= 2
    return np.argsort(ranks, kind="stable")


@inner
def _enclose(words: np.ndarray, phrases: np.ndarray) -> None:
    for row in range(len(phrases)):
        start, end = phrases[row].start, phrases[row].end
        for position in range(start + 1, end):
            word = words[position]
            word.back, word.ahead = min(word.back, position - start), min(word.ahead, end - position)


@inner
def _find_places(words: np.ndarray, old: np.ndarray, new: np.ndarray, places: np.ndarray) -> None:
    for row in range(len(new)):
        low, high = 0, len(old)
        while low < high:
            middle = (low + high) // 2
            difference = 0
            for step in range(LONGEST_RUN):
                lemma = words[new[row].position + step].lemma
                difference = words[old[middle].position + step].lemma - lemma
                if difference != 0 or lemma == BOUNDARY:
                    break
            if difference <= 0:
                low = middle + 1
            else:
                high = middle
        places[row] = low


@inner
def first_row(words: np.ndarray, key: int) -> int:
    """Where the table's rows with some words begin, or would."""
    low, high = 0, len(words)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if words[middle] < key else (low, middle)
    return low


@inner
def pair_slot(pairs: np.ndarray, lemma: int, symbol: int) -> tuple[int, int]:
    key = mix(mix(ROOT, lemma), symbol)
    return probe(pairs, key), key


@inner
def _link(words: np.ndarray, units: np.ndarray, pairs: np.ndarray, links: np.ndarray) -> None:
    for row in range(len(links)):
        word, unit = words[links[row, 0]], units[links[row, 1]]
        word.first, word.last = min(word.first, links[row, 1]), max(word.last, links[row, 1])
        unit.first, unit.last = min(unit.first, links[row, 0]), max(unit.last, links[row, 0])
        slot, key = pair_slot(pairs, word.lemma, unit.symbol)
        pairs[slot].key = key
        pairs[slot].count += 1


@inner
def _complete_words(words: np.ndarray, units: np.ndarray, first: int) -> None:
    """Link each unlinked unit as the rest of its word is, so that no template gives a fragment of that word."""
    for step in (1, -1):
        for position in range(first, len(units) - 1) if step > 0 else range(len(units) - 2, first - 1, -1):
            unit, other = units[position], units[position - step]
            is_same_word = unit.is_inner if step > 0 else other.is_inner
            if is_same_word and unit.last < 0 <= other.last and min(unit.symbol, other.symbol) >= FIRST_LITERAL:
                unit.first, unit.last = other.first, other.last
                for word in (words[other.first], words[other.last]):
                    word.first, word.last = min(word.first, position), max(word.last, position)
