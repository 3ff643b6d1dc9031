"""Kaji's structure alignment: phrases of two parses are coupled when they hold the same words."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..analysis.example import Link
from ..analysis.sentence import Phrase, Sentence
from .bracketing import bracket
from .tree import Node

FUNCTION_TAGS = frozenset({"DT", "ART", "IN", "TO", "CC", "POS", "RP", "MD", "EX", ",", ".", ":", "``", "''"})
"""Words with these tags have no dependable counterpart, so their links do not decide a coupling."""


class Coupling(NamedTuple):
    phrases: list[tuple[Phrase, Phrase]]
    """Shorter source phrases first. A phrase that is not here has no counterpart."""
    words: list[Link]
    """The candidates that the coupled phrases did not rule out."""


def couple_phrases(
    source_phrases: Iterable[Phrase], target_phrases: Iterable[Phrase], candidates: Iterable[Link]
) -> Coupling:
    """Couple phrases, which may overlap as rival readings do, given the possible pairs of content words.

    Each coupling discards the candidates that leave it, which settles repeated words for longer phrases.
    A phrase with counterparts in two places waits until other couplings have ruled one out.
    """
    words = sorted(set(candidates))
    waiting = _by_content(source_phrases, (i for i, _ in words))
    targets = _by_content(target_phrases, (j for _, j in words))
    coupled: list[tuple[Phrase, Phrase]] = []
    while True:
        undecided = {}
        for content, group in waiting.items():
            fitting = _counterparts(content, targets, words)
            if len(fitting) > 1:
                undecided[content] = group
            elif fitting:
                partners = targets[fitting[0]]
                coupled.append((group[0], partners[0]))
                if len(group) > 1 and len(partners) > 1:
                    coupled.append((group[-1], partners[-1]))
                words = [(i, j) for i, j in words if content >> i & 1 == fitting[0] >> j & 1]
        if len(undecided) == len(waiting):
            return Coupling(sorted(coupled, key=lambda pair: _size(pair[0])), words)
        waiting = undecided


def couple(source: Sentence, target: Sentence, links: Sequence[Link]) -> Node:
    """The tree of the coupled phrases. Between them, X nodes give the order of the words."""
    content = [(i, j) for i, j in links if source.tags[i] not in FUNCTION_TAGS and target.tags[j] not in FUNCTION_TAGS]
    pairs = couple_phrases(source.phrases, target.phrases, content).phrases
    kept = [(i, j) for i, j in links if all((a.start <= i < a.end) == (b.start <= j < b.end) for a, b in pairs)]
    return bracket(_only(source, {a for a, _ in pairs}), _only(target, {b for _, b in pairs}), kept)


def _only(sentence: Sentence, coupled: set[Phrase]) -> Sentence:
    """Whole sentences always correspond."""
    kept = (phrase for phrase in sentence.phrases if phrase in coupled or _size(phrase) == len(sentence))
    return replace(sentence, phrases=tuple(kept))


def _size(phrase: Phrase) -> int:
    return phrase.end - phrase.start


def _by_content(phrases: Iterable[Phrase], positions: Iterable[int]) -> dict[int, list[Phrase]]:
    """Phrases, shortest first, by the bit set of the coupled words in them."""
    coupled = sum(1 << position for position in set(positions))
    groups: dict[int, list[Phrase]] = {}
    for phrase in sorted(phrases, key=_size, reverse=True)[::-1]:
        if content := coupled & ((1 << phrase.end) - (1 << phrase.start)):
            groups.setdefault(content, []).append(phrase)
    return groups


def _counterparts(content: int, targets: Iterable[int], words: Sequence[Link]) -> list[int]:
    """The target contents that leave every word a counterpart on its own side of the phrase's edge."""
    options: dict[int, int] = {}
    inside = outside = 0
    for i, j in words:
        options[i] = options.get(i, 0) | 1 << j
        if content >> i & 1:
            inside |= 1 << j
        else:
            outside |= 1 << j
    required = inside & ~outside
    return [
        other
        for other in targets
        if other & ~inside == 0
        and other & required == required
        and all(places & (other if content >> i & 1 else ~other) for i, places in options.items())
    ]
