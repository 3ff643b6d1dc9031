"""The user's own pairs, indexed by lemma: which are closest to a string, and which show a piece of a draft."""

import functools
import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Indel

from ...analysis.sentence import PLACEHOLDER_KINDS, Sentence, Span
from ...grammar.rules.rulebook import Rulebook
from ...store import examples, own_pairs
from ...store.examples import TAUGHT, StoredPair
from ..translation_memory import memory_template

CLOSEST, CORRECTIONS = 3, 2
"""How many of the closest pairs are sent, and how many corrections besides."""
_RELATED = 0.2
"""The least similarity of such a correction."""
_CANDIDATES = 30
_COMMON = 2000
"""A lemma that more pairs hold does not bring them into the running."""
_LONGEST_EXAMPLE = 300
"""Characters by which an example's source may be longer than the string."""
_MOST_READ = 12

Run = Sequence[str]


class ClosePair(NamedTuple):
    pair: StoredPair
    similarity: float


class ExampleSpans(NamedTuple):
    """Where an example has some words and their translation."""

    example: int
    source: Span
    target: Span


class OwnPairs:
    """Background pairs are left out: what a project needs from its examples is its own terms and tone."""

    def __init__(self, rulebook: Rulebook, hidden: Collection[int] = ()) -> None:
        self._rulebook = rulebook
        self._rows = [row for row in own_pairs.read(rulebook.db) if row.id not in hidden]
        self.targets = [f" {row.symbols.lower()} " for row in self._rows]
        """Each pair's units in lower case, with a space on both sides of each."""
        self.symbols = {symbol for row in self._rows for symbol in row.symbols.split()}
        self.holding: dict[str, list[int]] = defaultdict(list)
        """The places in `targets` of the pairs whose sources have a lemma."""
        for number, row in enumerate(self._rows):
            for lemma in set(row.lemmas.split()):
                self.holding[lemma].append(number)
        self.holding = dict(self.holding)
        self._example = functools.lru_cache(1 << 13)(functools.partial(examples.get, rulebook.db))
        self._rarity = functools.cache(self._rarity_of)
        self._disabled = {stored.notation for stored in rulebook.disabled}
        self.places = functools.lru_cache(1 << 15)(self._places)

    def closest(self, sentence: Sentence) -> list[ClosePair]:
        """The pairs that are most like a sentence: corrections first, and then by their similarity."""
        lemmas = set(filter(is_word, sentence.lemmas))
        votes: Counter[int] = Counter()
        for lemma in sorted(lemmas):
            if len(holding := self.holding.get(lemma, ())) <= _COMMON or not votes:
                votes.update(dict.fromkeys(holding[-_COMMON:], self._rarity(lemma)))
        size = len(" ".join(sentence.lemmas))

        def promise(number: int) -> tuple[float, int]:
            return votes[number] / max(size + len(self._rows[number].lemmas), 2 * size), number

        taught = (number for number in votes if self._rows[number].origin == TAUGHT)
        candidates = {*heapq.nlargest(_CANDIDATES, votes, promise), *heapq.nlargest(_CANDIDATES, taught, promise)}
        ranked = self._usable(sorted(((self._similarity(sentence, at), at) for at in candidates), reverse=True), size)
        chosen, rest = ranked[:CLOSEST], ranked[CLOSEST:]
        chosen += [each for each in rest if each.pair.origin == TAUGHT and each.similarity >= _RELATED][:CORRECTIONS]
        return sorted(chosen, key=lambda each: each.pair.origin != TAUGHT)

    def _usable(self, ranked: Sequence[tuple[float, int]], size: int) -> list[ClosePair]:
        """One pair for each source."""
        found: dict[str, ClosePair] = {}
        for similarity, number in ranked:
            row = self._rows[number]
            is_wanted = len(found) < CLOSEST or (row.origin == TAUGHT and similarity >= _RELATED)
            if not is_wanted or len(row.lemmas) > size + _LONGEST_EXAMPLE:
                continue
            pair = examples.pair(self._rulebook.db, row.id)
            if pair and not (self._disabled and memory_template(pair).notation in self._disabled):
                found.setdefault(pair.source, ClosePair(pair, similarity))
        return list(found.values())

    def _similarity(self, sentence: Sentence, number: int) -> float:
        """Mostly the share of their words that they have in common, rare ones counting for more, and partly order."""
        lemmas = self._rows[number].lemmas.split()
        one, other = (set(filter(is_word, each)) for each in (sentence.lemmas, lemmas))
        shared, total = (math.fsum(map(self._rarity, each)) for each in (one & other, [*one, *other]))
        return round(0.7 * 2 * shared / total + 0.3 * Indel.normalized_similarity(sentence.lemmas, lemmas), 6)

    def _rarity_of(self, lemma: str) -> float:
        # Counts go by powers of two, so that a new pair seldom changes what is sent for strings that are unlike it.
        return 1 + len(self._rows).bit_length() - len(self.holding.get(lemma, ())).bit_length()

    def _places(self, sources: tuple[Run, ...], targets: tuple[Run, ...]) -> list[ExampleSpans]:
        """A few examples that have each run of lemmas and of lower-case units, with a link from one to another."""
        found: list[ExampleSpans] = []
        for _, example_id in zip(range(_MOST_READ), self._having(sources, targets), strict=False):
            if not (example := self._example(example_id)):
                continue
            units = [symbol.lower() for symbol in example.symbols]
            words, images = (
                [span for run in runs for span in _spans_of(run, side)]
                for runs, side in ((sources, example.source.lemmas), (targets, units))
            )
            found += [
                ExampleSpans(example_id, (start, end), (low, high))
                for start, end in words
                for low, high in images
                if any(start <= word < end and low <= unit < high for word, unit in example.links)
            ][:1]
            if len(found) == CLOSEST:
                break
        return found

    def _having(self, sources: Sequence[Run], targets: Sequence[Run]) -> Iterator[int]:
        fewest = min((self.holding.get(lemma, ()) for run in sources for lemma in run), key=len)
        words, units = ([f" {' '.join(run)} " for run in runs] for runs in (sources, targets))
        for number in reversed(fewest[-_COMMON:]):
            row = self._rows[number]
            if all(run in self.targets[number] for run in units) and all(run in f" {row.lemmas} " for run in words):
                yield row.id


def is_word(lemma: str) -> bool:
    return lemma not in PLACEHOLDER_KINDS and any(map(str.isalpha, lemma))


def _spans_of(run: Run, words: Sequence[str]) -> list[Span]:
    return [(at, at + len(run)) for at in range(len(words)) if tuple(words[at : at + len(run)]) == tuple(run)]
