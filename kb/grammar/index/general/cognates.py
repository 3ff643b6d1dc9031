"""Guesses an unknown word's translation from its spelling: a word of the target language that differs from it as the
examples' cognates do ("authority", autoridad; "observed", observé).
"""

import functools
import heapq
import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel, Levenshtein

SHORTEST = 5
FEWEST_COGNATES = 60
"""With fewer among the examples' words, the two languages are too unlike."""
_ALIKE = 0.58
"""The least likeness of two cognates' spellings."""
_LONGEST_ENDING, _SHORTEST_STEM = 6, 4
_PREFIX = 3
_STEMS, _TRIED, _KEPT = 40, 400, 3
_OTHER_TAGS = 0.1
"""How much a change of ending counts for words with another tag."""
_LEAST_ODDS = -7.0

Changes = Mapping[str, Sequence[tuple[str, float]]]
"""What some letters may become, with the log probability of each."""


class Translated(NamedTuple):
    """A link of the examples, in lower case."""

    source: str
    tag: str
    target: str


class Respelling(NamedTuple):
    inside: Changes
    endings: Changes
    """By a tag, a space and the ending. An empty tag stands for any."""


def learn_respelling(links: Iterable[Translated]) -> Respelling | None:
    words = sorted({link for link in links if len(link.source) >= SHORTEST and link.source.isalpha()})
    cognates = [link for link in words if Indel.normalized_similarity(link.source, link.target) >= _ALIKE]
    if sum(source != target for source, _, target in cognates) < FEWEST_COGNATES:
        return None
    inside, endings = defaultdict[str, Counter[str]](Counter), defaultdict[str, Counter[str]](Counter)
    ends = Counter[str]()
    for source, tag, target in cognates:
        *changes, (old, new) = _changes(source, target)
        for each, becomes in changes:
            inside[each][becomes] += 1
        for key in {f"{tag} ", " "}:
            endings[key + old][new] += 1
            ends.update(key + source[len(source) - size :] for size in range(min(_LONGEST_ENDING, len(source)) + 1))
    text = " ".join(source for source, _, _ in cognates)

    def odds(counts: Mapping[str, Counter[str]], totals: Mapping[str, int]) -> Changes:
        return {
            old: [(new, round(math.log((times - 0.5) / (totals[old] + 1)), 3)) for new, times in news.most_common()]
            for old, news in counts.items()
            if totals[old]
        }

    return Respelling(odds(inside, {old: text.count(old) for old in inside}), odds(endings, ends))


def fingerprints(words: Iterable[str]) -> np.ndarray:
    """A hash of each word, which takes less room than its letters."""
    return np.array([zlib.crc32(word.encode("utf-8", "replace")) for word in words], np.uint32)


class Cognates:
    def __init__(self, respelling: Respelling, vocabulary: np.ndarray) -> None:
        """`vocabulary` has the sorted `fingerprints` of the target language's words."""
        self.respelling, self.vocabulary = respelling, vocabulary
        self.guess = functools.lru_cache(1 << 12)(self._guess)

    def _guess(self, word: str, tag: str) -> list[tuple[str, float]]:
        """The likeliest translations of a word in lower case, with their log probabilities."""
        if len(word) < SHORTEST or not word.isalpha():
            return []
        spellings: dict[str, float] = {}
        stems = self._stems(word)
        for cut in range(max(len(word) - _LONGEST_ENDING, _SHORTEST_STEM), len(word) + 1):
            endings = [
                *(
                    (new, odds + math.log(_OTHER_TAGS))
                    for new, odds in self.respelling.endings.get(f" {word[cut:]}", ())
                ),
                *self.respelling.endings.get(f"{tag} {word[cut:]}", ()),
            ]
            for stem, stem_odds in stems[cut] if endings else ():
                for ending, odds in endings:
                    if stem_odds + odds > spellings.get(stem + ending, _LEAST_ODDS):
                        spellings[stem + ending] = stem_odds + odds
        tried = heapq.nlargest(_TRIED, spellings, key=spellings.__getitem__)
        keys = fingerprints(tried)
        is_word = self.vocabulary.take(np.searchsorted(self.vocabulary, keys), mode="clip") == keys
        return [(text, spellings[text]) for text, found in zip(tried, is_word, strict=True) if found][:_KEPT]

    def _stems(self, stem: str) -> list[list[tuple[str, float]]]:
        """The likeliest respellings of each beginning of a word, by its length."""
        reaching: list[list[tuple[str, float]]] = [[("", 0.0)], *([] for _ in stem)]
        for at in range(len(stem)):
            best = reaching[at] = heapq.nlargest(_STEMS, reaching[at], key=lambda each: each[1])
            reaching[at + 1] += [(text + stem[at], odds) for text, odds in best]
            for end in range(at + 1, min(at + 3, len(stem)) + 1):
                for new, cost in self.respelling.inside.get(stem[at:end], ())[:4]:
                    if at < _PREFIX and len(new) < end - at:
                        continue  # it might drop a prefix such as un-
                    reaching[end] += [(text + new, odds + cost) for text, odds in best if odds + cost > _LEAST_ODDS]
        return reaching


def _changes(source: str, target: str) -> Iterator[tuple[str, str]]:
    """The runs of letters that differ, and last the two endings. An insertion comes with the letter before it."""
    blocks = [block for block in Levenshtein.opcodes(source, target).as_matching_blocks() if block.size]
    # A short match near the end is part of the ending, as the t of -ity and -ité is.
    while len(blocks) > 1 and len(source) - blocks[-1].a <= 3 and blocks[-2].a + blocks[-2].size >= _SHORTEST_STEM:
        blocks.pop()
    i = j = 0
    for first, second, size in blocks:
        if (first, second) != (i, j) and first:
            yield source[i - (first == i) : first], target[j - (first == i) : second]
        i, j = first + size, second + size
    yield source[i:], target[j:]
