"""Ranks stored pairs by how wrong they look beside all the others.

Each word is a witness. It speaks for its pair if the other side has a word that other pairs link it to, and against
it if that is usual for it and fails here. A pair's own links never count for it. Scores are roughly log odds.
"""

import heapq
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..analysis.example import UNPAIRED, Example
from ..analysis.lang import Language
from ..analysis.lang.negation import negators
from ..analysis.lexicon.dictionary import Dictionary
from ..message.comparison import placeholder_fault
from ..progress import Progress
from . import checks

BORNE_OUT = 2.0
"""The log of how much oftener than by chance two words must be linked, to bear each other out."""
LEAST_SHARE = 0.05
"""To bear each other out, two words must also be linked in this share of the rarer one's pairs."""
STRONGEST_WITNESS = 4.0
SURE_WITNESS = 2.3
"""A word that is borne out nine times in ten."""
TRUST = 0.9
"""What a word that speaks for a pair counts, beside one that speaks against it."""
SUSPICIOUS = 4.0
GOOD_FIT, SURE_FIT = 10.0, 20.0
_MANY_MOVED = 20
SWAPPED = 8.0
"""What it adds that a side is a good fit for another suspect."""
MISFIT = 16.0
"""The most that a pair's own misfit counts, since an idiom fits no better than another sentence's target."""
RARITY = 2.2
"""A failed check scores this times the log of its rarity, as what many pairs do is a habit and no fault."""
MOST_COMPARED = 1000
_AS_BAD = 0.8
_MOST_HELD = 50_000
"""The pairs of a base up to this size are read once and held in memory."""
_CANDIDATE_SOURCES = 5
_FAMILIAR = 3
"""A word in more pairs than this is known."""
_ORDINARY = 1000
"""In a base of fewer pairs than this, chance is reckoned as if it had this many."""
_STEM = 6
_SHARED_START = 4
_QUARTILES_IN_DEVIATIONS = 1.35
_SOURCE, _TARGET = 0, 1

Support = tuple[dict[str, float], dict[str, float]]
"""For each word of each side, how strongly the other side bears it out."""


class Suspicion(NamedTuple):
    score: float
    reason: str


class Bag(NamedTuple):
    """A pair as it is counted: its lemmas, the stems of its target, and the links between them."""

    example: Example
    source: frozenset[str]
    target: frozenset[str]
    links: frozenset[tuple[str, str]]


class Auditor:
    """`read` gives the examples, of which there are `size`, each time that it is called."""

    def __init__(
        self,
        read: Callable[[], Iterable[Example]],
        size: int,
        source: Language,
        target: Language,
        dictionary: Dictionary | None,
        progress: Progress,
    ) -> None:
        self._read, self._progress = read, progress
        self._held: list[Bag] = []
        self._supports: dict[int, Support] = {}
        self._size, self._source, self._target, self._dictionary = size, source, target, dictionary
        self._chances = max(size, _ORDINARY)
        self._seen = Counter[str](), Counter[str]()
        self._borne_out = Counter[str](), Counter[str]()
        self._linked: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._copied = Counter[str]()
        self._usual_stems: dict[str, list[str]] = {}
        self._senses: dict[str, list[str]] = {}

    def findings(self) -> Iterator[tuple[int, Suspicion]]:
        """The worst that can be said of each suspect, with its id. A correction is the user's word, and no suspect."""
        if not self._size:
            return
        self._count()
        misfits: list[tuple[float, int, Bag]] = []
        failed: defaultdict[str, list[tuple[int, Suspicion]]] = defaultdict(list)
        for bag in self._bags("Judging pairs"):
            if not bag.example.taught:
                support = self._own_support(bag)
                heapq.heappush(misfits, (self._misfit(bag, bag, support), -bag.example.id, bag))
                if len(misfits) > MOST_COMPARED:
                    heapq.heappop(misfits)
                for check, suspicion in self._failed_checks(bag, support):
                    failed[check].append((bag.example.id, suspicion))
        worst = dict(self._mismatches([(score, bag) for score, _, bag in misfits if score > 0]))
        checked: dict[int, Suspicion] = {}
        for each in failed.values():
            weights = sorted(weight for _, (weight, _) in each)
            for example_id, (weight, reason) in each:
                as_bad = len(weights) - bisect_left(weights, weight * _AS_BAD)
                suspicion = Suspicion(weight * RARITY * math.log(1 + self._chances / as_bad), reason)
                checked[example_id] = max(suspicion, checked.get(example_id, suspicion))
        for example_id, (score, reason) in checked.items():
            misfit = worst.get(example_id, Suspicion(0, ""))
            # The numbers of a pair whose target is another's differ too, but that is not what is wrong with it.
            is_plainer = reason.startswith((checks.UNTRANSLATED, checks.WRONG_LANGUAGE)) or score >= misfit.score
            worst[example_id] = Suspicion(max(score, misfit.score), reason if is_plainer else misfit.reason)
        yield from ((example_id, each) for example_id, each in sorted(worst.items()) if each.score >= SUSPICIOUS)

    def _bags(self, stage: str) -> Iterable[Bag]:
        bags = self._progress.track(stage, self._held or map(_bag, self._read()), self._size)
        if not self._held and self._size <= _MOST_HELD:
            self._held = list(bags)
            return self._held
        return bags

    def _own_support(self, bag: Bag) -> Support:
        support = self._supports.get(bag.example.id) or self._support(bag, bag)
        if self._held:
            self._supports[bag.example.id] = support
        return support

    def _count(self) -> None:
        ratios, letters = [], Counter[str]()
        for bag in self._bags("Counting links"):
            self._seen[_SOURCE].update(bag.source)
            self._seen[_TARGET].update(bag.target)
            for word, stem in bag.links:
                self._linked[word][stem] += 1
            self._copied.update({form for form in bag.example.source.forms if form[:_STEM] in bag.target})
            ratios.append(_length_ratio(bag, bag))
        low, self._ratio, high = (sorted(ratios)[len(ratios) * quarter // 4] for quarter in (1, 2, 3))
        self._spread = max((high - low) / _QUARTILES_IN_DEVIATIONS, 0.1)
        for stem, times in self._seen[_TARGET].items():
            letters[checks.script(stem)] += times * stem.isalpha()
        self._scripts = {script for script, count in letters.items() if count * 10 > letters.total()}
        self._negators = self._learned_negators()
        for bag in self._bags("Weighing words"):
            for borne_out, support in zip(self._borne_out, self._own_support(bag), strict=True):
                borne_out.update(word for word, gain in support.items() if gain >= BORNE_OUT)

    def _learned_negators(self) -> tuple[set[str], set[str]]:
        """The listed ones of each side, and the words that are mostly linked to the other side's."""
        listed = negators(self._source.code), {word[:_STEM] for word in negators(self._target.code)}
        times = Counter[str](), Counter[str]()
        for word, stems in self._linked.items():
            for stem, count in stems.items():
                times[_SOURCE][word] += count * (stem in listed[_TARGET])
                times[_TARGET][stem] += count * (word in listed[_SOURCE])
        ours, theirs = (
            {word for word, count in times[side].items() if count > max(2, self._seen[side][word] / 3)}
            for side in (_SOURCE, _TARGET)
        )
        return ours.union(listed[_SOURCE]), theirs.union(listed[_TARGET])

    def _support(self, source: Bag, target: Bag) -> Support:
        """How far the source of one pair and the target of the same or another bear each other out."""
        ours, theirs = dict.fromkeys(source.source, 0.0), dict.fromkeys(target.target, 0.0)
        text = " ".join(target.example.symbols).lower()
        starts = {stem[:_SHARED_START]: stem for stem in theirs}
        for word in ours:
            gains = {
                stem: self._gain(word, stem, (word, stem) in source.links or (word, stem) in target.links)
                for stem in self._linked[word].keys() & theirs.keys()
            }
            alike = [
                stem for sense in self._senses_of(word) if sense in target.example.target for stem in self._stems(sense)
            ]
            for stem in self._usual(word):
                if stem not in theirs and stem in text:  # part of a compound
                    ours[word] = STRONGEST_WITNESS
                    alike += [each.lower()[:_STEM] for each in target.example.symbols if stem in each.lower()]
            alike += [starts[word[:_SHARED_START]]] if word[:_SHARED_START] in starts else []
            gains.update(
                (stem, math.log(self._chances / self._seen[_TARGET][stem])) for stem in alike if stem in theirs
            )
            for stem, gain in gains.items():
                ours[word], theirs[stem] = max(ours[word], gain), max(theirs[stem], gain)
        return ours, theirs

    def _gain(self, word: str, stem: str, is_own: bool = False) -> float:
        links, words, stems = self._linked[word][stem] - is_own, self._seen[_SOURCE][word], self._seen[_TARGET][stem]
        if links < max(1, LEAST_SHARE * (min(words, stems) - 1)):
            return 0.0
        return math.log(links * self._chances / words / stems)

    def _usual(self, word: str) -> list[str]:
        """The stems that a word gives time and again, if they are long enough to be looked for inside others."""
        if word not in self._usual_stems:
            stems = self._linked[word].items() if self._target.spaced else ()
            self._usual_stems[word] = [
                stem
                for stem, times in stems
                if len(stem) >= _SHARED_START and times > max(1, self._seen[_SOURCE][word] / 5)
            ]
        return self._usual_stems[word]

    def _senses_of(self, word: str) -> list[str]:
        if word not in self._senses:
            self._senses[word] = [sense.text for sense in self._dictionary.lookup(word)] if self._dictionary else []
        return self._senses[word]

    def _stems(self, text: str) -> Iterable[str]:
        return (word[:_STEM] for word in text.lower().split()) if self._target.spaced else text

    def _doubts(self, side: int, support: Support) -> dict[str, float]:
        """How surprising it is that each word which is not borne out is not."""
        seen, borne_out = self._seen[side], self._borne_out[side]
        return {
            word: min(
                -math.log(1 - min(borne_out[word] + 0.3, seen[word] - 0.7) / (seen[word] + 0.3)), STRONGEST_WITNESS
            )
            for word, gain in sorted(support[side].items())
            if gain < BORNE_OUT
        }

    def _misfit(self, source: Bag, target: Bag, support: Support) -> float:
        against = sum(sum(self._doubts(side, support).values()) for side in (_SOURCE, _TARGET))
        gains = sum(min(gain, STRONGEST_WITNESS) for side in support for gain in side.values() if gain >= BORNE_OUT)
        deviations = min(abs(_length_ratio(source, target) - self._ratio) / self._spread, 5)
        return against - TRUST * gains + deviations**2 / 4

    def _mismatches(self, misfits: list[tuple[float, Bag]]) -> Iterator[tuple[int, Suspicion]]:
        """A free translation fits badly too. A target that was moved fits another source that has lost its own."""
        holding = defaultdict(list)
        for number, (_, bag) in enumerate(misfits):
            for word in bag.source:
                for stem in self._linked[word]:
                    if (gain := self._gain(word, stem, (word, stem) in bag.links)) >= BORNE_OUT:
                        holding[stem].append((number, min(gain, STRONGEST_WITNESS)))
        fits = []
        for number, (_, bag) in enumerate(misfits):
            gains = Counter[int]()
            for other, gain in (each for stem in sorted(bag.target) for each in holding[stem] if each[0] != number):
                gains[other] += round(gain)
            for other, _ in gains.most_common(_CANDIDATE_SOURCES):
                source = misfits[other][1]
                fits.append((-self._misfit(source, bag, self._support(source, bag)), number, other))
        homes: dict[int, tuple[float, int]] = {}
        robbed: dict[int, float] = {}
        for fit, number, other in sorted(fits, reverse=True):
            if fit > 0 and number not in homes and other not in robbed:
                homes[number], robbed[other] = (fit, other), fit
        # Among thousands of pairs some fit by chance. Where few fit beyond doubt, the others are likely idioms.
        sure = {each for number, (fit, other) in homes.items() if fit >= SURE_FIT for each in (number, other)}
        belief = (1 + min(len(sure) / _MANY_MOVED, 1)) / 2
        for number, (score, bag) in enumerate(misfits):
            fit, home = homes.get(number, (0.0, number))
            reason = "the target does not match the source"
            if fit >= (GOOD_FIT if belief == 1 else SURE_FIT):
                reason += f", and may be that of pair {misfits[home][1].example.id}"
            swapped = sum(min(each / GOOD_FIT, 1) for each in (fit, robbed.get(number, 0)))
            score = MISFIT * math.tanh(score / MISFIT) + SWAPPED * swapped
            yield bag.example.id, Suspicion(score if number in sure else belief * score, reason)

    def _failed_checks(self, bag: Bag, support: Support) -> Iterator[tuple[str, Suspicion]]:
        """The checks that a pair fails, each with its name. The score is a weight, from 0 to about 1."""
        source, text = bag.example.source, bag.example.target
        words = [form for form in checks.worded(source) if self._copied[form] * 2 <= self._seen[_SOURCE][form] + 1]
        if checks.is_copy(source.text, text):
            if words:
                yield "untranslated", Suspicion(min(0.4 * len(words), 1.5), checks.UNTRANSLATED)
            return
        if self._is_foreign(bag):
            yield "language", Suspicion(1.5, checks.WRONG_LANGUAGE)
        has_copies = any(map(source.is_placeholder, range(len(source)))) or UNPAIRED in bag.example.symbols
        if has_copies or any(map(str.isdigit, source.text)):
            target = self._target.tokenize(text)
            if reason := checks.mismatched_numbers(source, target):
                yield "numbers", Suspicion(1, reason)
            if reason := placeholder_fault(source.text, target.text):
                yield "placeholders", Suspicion(1, reason)
        doubts = self._doubts(_SOURCE, support), self._doubts(_TARGET, support)
        negated = [sorted(each.intersection(side)) for each, side in zip(self._negators, support, strict=True)]
        lone = [word for side in (_SOURCE, _TARGET) for word in negated[side] if word in doubts[side]]
        if lone and not all(negated):
            # The more literal the rest is, the less likely that the negation is put another way.
            rest = sum(doubt for side in doubts for word, doubt in side.items() if word not in lone)
            yield "negation", Suspicion(1.2 / (1 + rest / 4), checks.negation_fault(lone[0], bool(negated[_SOURCE])))
        elif all(doubts):
            (ours, word), (theirs, stem) = (max((doubt, word) for word, doubt in side.items()) for side in doubts)
            rest = sum(sum(side.values()) for side in doubts) - ours - theirs
            position = source.lemmas.index(word)
            is_content = source.tags[position][:2] in ("NN", "JJ", "VB", "") and not source.is_placeholder(position)
            if min(ours, theirs) >= SURE_WITNESS and is_content:
                spelled = source.words[position], self._spelled(bag, stem)
                reason = "a word differs: the source has “{}”, and the target “{}”".format(*spelled)
                yield "word", Suspicion((ours + theirs) / 6 / (1 + rest / 4), reason)

    def _spelled(self, bag: Bag, stem: str) -> str:
        words = self._target.tokenize(bag.example.target).words
        return next((word for word in words if stem in word.lower()), stem)

    def _is_foreign(self, bag: Bag) -> bool:
        """Whether a target's own words are in another script, or are several and all but unknown."""
        copied = {form[:_STEM] for form in bag.example.source.forms}
        own = [stem for stem in bag.target - copied if stem.isalpha()]
        if 2 * sum(checks.script(stem) not in self._scripts for stem in own) > len(own) and len(own) * 2 >= len(
            bag.target
        ):
            return True
        known = sum(self._seen[_SOURCE][word] > _FAMILIAR for word in bag.source) / max(len(bag.source), 1)
        strange = sum(self._seen[_TARGET][stem] <= _FAMILIAR for stem in own)
        return self._target.spaced and len(own) > 3 and known > 0.7 and strange >= 0.8 * len(own)


def _bag(example: Example) -> Bag:
    source = [lemma if lemma[0].isalnum() else "" for lemma in example.source.lemmas]
    target = [symbol.lower()[:_STEM] if any(map(str.isalnum, symbol)) else "" for symbol in example.symbols]
    links = frozenset((source[word], target[unit]) for word, unit in example.links if source[word] and target[unit])
    return Bag(example, frozenset(source) - {""}, frozenset(target) - {""}, links)


def _length_ratio(source: Bag, target: Bag) -> float:
    return math.log((len(target.example.target) + 3) / (len(source.example.source.text) + 3))
