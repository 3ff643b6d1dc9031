"""How much likelier two blocks are to be a text and its translation than to be unrelated, as a log of odds."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

Translations = Callable[[Collection[str]], Mapping[str, Collection[str]]]

_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+")
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_WIDE = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")
_LETTERS_OF_A_WIDE = 3
_STEM = 5
_LONGEST_WORD = 40

# How often a translation shows a word that the base knows, a word by its spelling alone, and an address or code.
_KNOWN, _SPELLING, _LANDMARK = 0.5, 0.08, 0.7
# Long words are more often shared between languages.
_LONG_WORD, _LONG_SPELLING = 7, 0.2
# A short page says little about how common a word is, so it is thought this many characters longer.
_UNSEEN_CHARACTERS = 1500
_FREE_TRANSLATIONS = 0.02
# A word and a stem translate each other if so many pairs have both, and Dice's coefficient is at least this.
_LEAST_PAIRS, _LEAST_DICE = 3, 0.5
_MOST_PAIRS_READ = 300
# A block is still in the source's language if it has so many words, and the source page has this share of them.
_UNTRANSLATED_WORDS, _UNTRANSLATED_SHARE = 6, 0.85
_SAME_ENDING, _OTHER_ENDING = 0.2, -1.2


class Shape(NamedTuple):
    """A block's words without its markup, and its addresses, code and numbers."""

    words: str
    landmarks: frozenset[str]


class _Clue(NamedTuple):
    """Something in the source: how often a translation shows it, and how often any character of the page does."""

    kept: float
    rate: float


class Likeness:
    def __init__(self, sources: Sequence[Shape], targets: Sequence[Shape], translations: Translations | None) -> None:
        self._lengths = [_length(each.words) for each in sources], [_length(each.words) for each in targets]
        self._endings = [_ending(each.words) for each in sources], [_ending(each.words) for each in targets]
        logs = [[math.log(length) for length in side if length] or [0.0] for side in self._lengths]
        self._mean = fmean(logs[1])
        self._spread = max(0.7, math.sqrt(fmean((each - self._mean) ** 2 for each in logs[1])))
        self._stretch = _shrunk(self._mean - fmean(logs[0]), min(map(len, logs)) / 4)
        self._sources, self._targets = sources, targets
        self._words = [set(_words(each.words)) for each in sources]
        self._vocabulary = set().union(*self._words)
        self._signs = [_signs(each) for each in targets]
        known = translations(self._vocabulary) if translations and self._vocabulary else {}
        self._stems = {
            word: {_stem(max(parts, key=len)) for each in known.get(word, ()) if (parts := _WORD.findall(each))}
            for word in self._vocabulary
        }
        self._read_clues()

    def calibrate(self, pairs: Sequence[tuple[int, int]]) -> None:
        """Learn from some pairs how much longer this translator writes."""
        lengths = ((self._lengths[0][i], self._lengths[1][j]) for i, j in pairs)
        if stretches := [math.log(target / source) for source, target in lengths if source and target]:
            self._stretch = _shrunk(fmean(stretches), len(stretches))

    def learn_words(self, pairs: Sequence[tuple[int, int]]) -> None:
        """Learn from the page's own pairs the words that the base lacks, as Moore's sentence aligner does."""
        words, stems = defaultdict[str, int](int), defaultdict[str, int](int)
        for at, (i, j) in enumerate(pairs[:: len(pairs) // _MOST_PAIRS_READ + 1]):
            for word in self._words[i]:
                words[word] |= 1 << at
            for stem in map(_stem, _words(self._targets[j].words)):
                stems[stem] |= 1 << at
        common = [(stem, places) for stem, places in stems.items() if places.bit_count() >= _LEAST_PAIRS]
        for word, own in words.items():
            if own.bit_count() >= _LEAST_PAIRS and not self._stems[word]:
                scored = [
                    (2 * both / (own.bit_count() + places.bit_count()), stem)
                    for stem, places in common
                    if (both := (own & places).bit_count()) >= _LEAST_PAIRS
                ]
                self._stems[word] = {stem for dice, stem in sorted(scored)[-1:] if dice >= _LEAST_DICE}
        self._read_clues()

    def is_untranslated(self, target: int) -> bool:
        """Whether a block is in the source's language, as a quotation's original is."""
        words = {word for word in _words(self._targets[target].words) if not _IS_UNSPACED.match(word)}
        is_covered = len(words & self._vocabulary) >= _UNTRANSLATED_SHARE * len(words)
        return len(words) >= _UNTRANSLATED_WORDS and is_covered and not _IS_UNSPACED.search(self._targets[target].words)

    def odds(self, sources: Sequence[int], targets: Sequence[int]) -> float:
        """The log of the odds that some blocks are a pair. Either side may be two blocks that the other has as one."""
        source = sum(self._lengths[0][i] for i in sources)
        target = sum(self._lengths[1][j] for j in targets)
        if not source or not target:
            return 0.0
        shown = self._shown[targets[0]] if len(targets) == 1 else self._shown[targets[0]] | self._shown[targets[1]]
        words = 0.0
        for i in sources:
            words += self._all_missed[i]
            for clue in self._wanted[i] & shown:
                kept, rate = self._clues[clue]
                words += math.log1p(kept / (1 - kept) / -math.expm1(-rate * target))
        is_alike = self._endings[0][sources[-1]] == self._endings[1][targets[-1]]
        return self._length_odds(source, target) + words + (_SAME_ENDING if is_alike else _OTHER_ENDING)

    def _length_odds(self, source: int, target: int) -> float:
        """Lengths agree as Gale and Church found, and less well in short texts."""
        spread = math.sqrt(0.025 + 2.5 / (source + target))
        paired = _density(math.log(target / source) - self._stretch, spread)
        unrelated = _density(min(abs(math.log(target) - self._mean), 2 * self._spread), self._spread)
        return math.log(_FREE_TRANSLATIONS + (1 - _FREE_TRANSLATIONS) * paired / unrelated)

    def _read_clues(self) -> None:
        sources, words = self._sources, self._words
        # The clues that each stem or landmark of the target would show.
        signs: dict[str, set[str]] = {}
        kept: dict[str, float] = {}
        for word, stems in self._stems.items():
            kept[word] = _KNOWN if stems else _LONG_SPELLING if len(word) >= _LONG_WORD else _SPELLING
            for stem in stems | ({_stem(word)} if len(word) > 3 or _IS_UNSPACED.match(word) else set()):
                signs.setdefault(stem, set()).add(word)
        for landmark in {f" {each}" for shape in sources for each in shape.landmarks}:
            kept[landmark], signs[landmark] = _LANDMARK, {landmark}
        self._shown = [{clue for sign in own for clue in signs.get(sign, ())} for own in self._signs]
        self._wanted = [
            own | {f" {each}" for each in shape.landmarks} for own, shape in zip(words, sources, strict=True)
        ]
        counts = Counter(clue for shown in self._shown for clue in shown)
        size = sum(self._lengths[1]) + _UNSEEN_CHARACTERS
        self._clues = {clue: _Clue(kept[clue], (count + _unseen(clue)) / size) for clue, count in counts.items()}
        # What the page never shows says more about the base's words than about any pair.
        missed = {clue: math.log1p(-each) * (1 if clue in counts else 0.3) for clue, each in kept.items()}
        self._all_missed = [math.fsum(missed[clue] for clue in wanted) for wanted in self._wanted]


def _unseen(clue: str) -> float:
    """How often a word is expected in text that is not on the page. Short words are the common ones."""
    return 8 if len(clue) <= 3 else 2 if len(clue) == 4 else 0.5


def _length(words: str) -> int:
    return len(" ".join(words.split())) + (_LETTERS_OF_A_WIDE - 1) * len(_WIDE.findall(words))


def _ending(words: str) -> str:
    last = unicodedata.normalize("NFKC", words.rstrip(" *_\"'”“»)]）")[-1:])
    return {"?": "?", "؟": "?", ":": ":"}.get(last, "" if last.isalnum() else ".")


def _words(text: str) -> list[str]:
    """A text's words in lower case. In a script without spaces, any one or two characters may be a word."""
    words = []
    for run in _WORD.findall(unicodedata.normalize("NFC", text).lower()):
        is_unspaced = _IS_UNSPACED.match(run)
        words += [*run, *map(str.__add__, run, run[1:])] if is_unspaced else [run[:_LONGEST_WORD]]
    return words


def _folded(word: str) -> str:
    return word if word.isascii() else "".join(unicodedata.normalize("NFD", each)[0] for each in word)


def _stem(word: str) -> str:
    """The start of a word, which its inflected forms are likely to share."""
    if _IS_UNSPACED.match(word):
        return word[:2]
    return _folded(word.lower()[: _STEM if len(word) > _STEM else _STEM - 1])


def _signs(shape: Shape) -> set[str]:
    """The stems that a block may hold, inside its compounds too, and its landmarks."""
    signs = {f" {each}" for each in shape.landmarks}
    for word in set(_words(shape.words)):
        word = word if _IS_UNSPACED.match(word) else _folded(word)
        signs |= {word[: _STEM - 1], word[:_STEM], *(word[at : at + _STEM] for at in range(3, len(word) - _STEM + 1))}
    return signs


def _shrunk(stretch: float, evidence: float) -> float:
    """Translations are about a tenth longer than their sources, until a page shows otherwise."""
    return (stretch * evidence + 0.1 * 2) / (evidence + 2)


def _density(deviation: float, spread: float) -> float:
    return math.exp(-0.5 * (deviation / spread) ** 2) / spread
