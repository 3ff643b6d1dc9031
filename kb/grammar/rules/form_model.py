"""Learns from the examples which form a word takes where it stands, for words that the examples may never show.

Three log-linear models choose among the dictionary's forms: for nouns, for the words that agree with a noun, and for
the rest. A form is known by its ending and its paradigm's shape, so what is learned carries over to a new term.
"""

import functools
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...analysis.example import Example
from ...analysis.lang import Language
from ...analysis.lang.base import is_elided
from ...analysis.lang.inflection import contractions, plain_plural
from ...analysis.lexicon.paradigms import change
from ...analysis.lexicon.word_forms import word_forms
from ...analysis.sentence import Sentence

NOUN, AGREEING, OTHER = range(3)
BEFORE, AFTER = 3, 2
"""How far before and after its noun a word may agree with it."""
_WEIGHTS = 1 << 20
_ROUNDS, _BATCH, _RATE, _CAUTION = 4, 32, 0.06, 1.0
_LEAST_STEPS = 40
"""A small base is gone through more often."""
_PLAIN = 1.5
"""The log odds of a lemma, or of a plain plural for a plural, before anything is learned."""
_MOST_FORMS, _MOST_ALIKE, _LONGEST_ENDING = 80, 40, 3
_LARGE_PARADIGM = 14
_AGREEING_TAGS = ("JJ", "DT", "PDT", "PRP$", "VBN", "VBD", "VBG", "WDT", "CD")
VOWELS = "aeiouhàâéèêîôûœ"


class WordInContext(NamedTuple):
    """A word of a translation, and the source word that it translates; for an agreeing word, that its noun does."""

    words: Sequence[str]
    at: int
    source: Sentence
    anchor: int
    is_plural: bool
    category: str = ""
    """The plural category of the whole text, if it has one."""
    noun: int = -1


class FormModel:
    def __init__(
        self, examples: Iterable[Example], categories: Mapping[int, str], source: Language, target: Language
    ) -> None:
        """`categories` has the plural category of each example that is the form of a plural."""
        self._source, self._code, self.dictionary = source, target.code, word_forms(target.code)
        self.kind = functools.lru_cache(1 << 15)(self._kind)
        self._traits = functools.lru_cache(1 << 15)(self._new_traits)
        self._shape = functools.lru_cache(1 << 15)(self._new_shape)
        self._model = functools.cache(self._fitted)
        self._kinds = defaultdict[str, Counter[int]](Counter)
        self._texts: list[tuple[list[str], list[int], Sentence, str]] = []
        self.seen = Counter[str]()
        for example in examples:
            self._read(example, categories.get(example.id, ""))

    def is_plural(self, source: Sentence, at: int) -> bool:
        """A label's tag is often wrong, so its ending counts too."""
        form, tag = source.forms[at], source.tags[at]
        return tag in ("NNS", "NNPS") or (form.endswith("s") and self._source.lemmatize(form, "NNS") != form)

    def elided(self, letters: str) -> str | None:
        """The word of these letters that the examples elide before nouns, as they write it."""
        return self._elided.get(letters)

    @functools.cached_property
    def _elided(self) -> dict[str, str]:
        pairs = (pair for words, *_ in self._texts for pair in pairwise(words) if is_elided(pair[0]))
        counts = Counter(word.lower() for word, following in pairs if self.kind(following) == NOUN)
        return {word[:-1]: word for word, count in counts.most_common()[::-1] if 4 * count > self.seen[word]}

    def has_learned(self, kind: int) -> bool:
        return sum(map(len, self._model(kind)[1].values())) >= _BATCH

    def forms(self, word: str, kind: int) -> tuple[str, ...]:
        """The forms to choose from. An agreeing word changes only its last letters, and is never elided."""
        forms = self.dictionary.forms(word.replace("’", "'") if kind == NOUN else word.replace("’", "'").lower())
        if kind == AGREEING:
            word = word.lower()
            stem, longest = word[: max(len(word) - _LONGEST_ENDING, 1)], len(word) + _LONGEST_ENDING
            if self.dictionary.is_infinitive(forms[0]):  # a participle stays one
                stem = next((word[:cut] for cut in (-2, -1) if word[:cut] in forms), word)
                longest = len(stem) + 2
            forms = tuple(
                form
                for form in forms
                if form.startswith(stem) and len(form) <= longest
                if form == word or not (is_elided(form) or len(form) == 1 or self.dictionary.is_infinitive(form))
            )
        return forms[:_MOST_FORMS]

    def noun_of(self, words: Sequence[str], at: int) -> int:
        """The position of the noun that a word would agree with, or -1."""
        for step, reach in ((1, BEFORE), (-1, AFTER)):
            for other in range(at + step, at + step * (reach + 1), step):
                if not 0 <= other < len(words) or not words[other][0].isalpha():
                    break
                if self.kind(words[other]) == NOUN:
                    return other
                if step > 0 and self.kind(words[other]) != AGREEING:
                    break
        return -1

    def odds(self, place: WordInContext, kind: int, forms: Sequence[str]) -> np.ndarray:
        """The log probability of each form in a place."""
        scores = self._model(kind)[0][self._slots(place, kind, forms)].sum(axis=1) + self._priors(place, kind, forms)
        return scores - np.logaddexp.reduce(scores)

    def odds_for(self, old: str, kind: int, forms: Sequence[str], is_plural: bool) -> np.ndarray:
        """The same over the places where the examples have a word with the ending of `old`, which shows its case."""
        alike = self._model(kind)[1].get(self._cell(old, kind), [])
        alike = [place for place in alike if kind != NOUN or place.is_plural == is_plural]
        if not alike:
            return np.zeros(len(forms))
        taken = alike[:: len(alike) // _MOST_ALIKE + 1]
        total = sum(np.exp(self.odds(place, kind, forms)) for place in taken) + 1 / len(forms)
        return np.log(total / (len(taken) + 1))

    def _cell(self, word: str, kind: int) -> tuple[str, ...]:
        lemma = self.dictionary.forms(word if kind == NOUN else word.lower())[0].lower()
        return *change(lemma, word.lower()), lemma[-1]

    def _read(self, example: Example, category: str) -> None:
        source, anchors = example.source, {unit: word for word, unit in sorted(example.links)}
        words: list[str] = []
        linked: list[int] = []
        for at, symbol in enumerate(example.symbols):
            parts = contractions(self._code).get(symbol.lower(), (symbol,))
            words += parts
            linked += [anchors.get(at, -1) if len(parts) == 1 else -1] * len(parts)
        self._texts.append((words, linked, source, category))
        for word, anchor in zip(words, linked, strict=True):
            self.seen[word.lower()] += 1
            if word.isalpha() and (known := self.dictionary.spelling(word)):
                tag = source.tags[anchor] if anchor >= 0 else "DT"
                kind = NOUN if tag.startswith("NN") else AGREEING if tag.startswith(_AGREEING_TAGS) else OTHER
                forms = self.dictionary.forms(known)
                # An article is often linked to the verb beside it.
                is_article = max(len(word), len(forms[0])) <= _LONGEST_ENDING < len(forms)
                kind = AGREEING if is_article and kind == OTHER else kind
                # An adjective may well translate a noun that modifies another, or share one with its own noun.
                is_unclear = kind == NOUN and (linked.count(anchor) > 1 or _word(source.tags, anchor + 1)[:2] == "nn")
                if not is_unclear and (anchor >= 0 or len(word) <= _LONGEST_ENDING):
                    for key in (word, " " + forms[0], "  " + self._shape(forms)):
                        self._kinds[key][kind] += 1

    def _kind(self, word: str) -> int | None:
        """What a word mostly translates; if that is not known, its lemma, or else the words that inflect like it."""
        if is_elided(word):
            return AGREEING
        if not word.replace("-", "").isalpha():
            return None
        forms = self.dictionary.forms(word.rpartition("-")[2] or word)
        # The shape of a large paradigm says more than a word's links, which may cross parts of speech.
        votes, by_shape = Counter[int](), 9.0 if len(forms) > _LARGE_PARADIGM else 2.5
        for key, weight in ((word, 4.0), (" " + forms[0], 2.0), ("  " + self._shape(forms), by_shape)):
            if counts := self._kinds.get(key):
                votes.update({kind: round(100 * weight * n / (counts.total() + 2)) for kind, n in counts.items()})
        # A paradigm of its own with capitals is a noun's, where nouns have capitals.
        votes[NOUN] += 300 * (forms[0][0].isupper() and len(forms) > 1)
        return max(sorted(votes), key=votes.__getitem__) if votes.total() else None

    def _new_shape(self, forms: tuple[str, ...]) -> str:
        """The last letters of a paradigm, which go with its declension and often with its gender."""
        return "".join(sorted({form[-1] for form in forms[1:]})) + "^" * forms[0][0].isupper()

    def _places(self, kind: int) -> Iterable[WordInContext]:
        for words, anchors, source, category in self._texts:
            for at, word in enumerate(words):
                noun, anchor, own = -1, anchors[at], self.kind(word)
                if kind == AGREEING and own == AGREEING and (noun := self.noun_of(words, at)) >= 0:
                    anchor = anchors[noun]
                elif kind == AGREEING or (own == NOUN) != (kind == NOUN):
                    continue
                if anchor >= 0 and word.isalpha() and self.dictionary.spelling(word):
                    yield WordInContext(words, at, source, anchor, self.is_plural(source, anchor), category, noun)

    def _fitted(self, kind: int) -> tuple[np.ndarray, dict[tuple[str, ...], list[WordInContext]]]:
        """The weights, by AdaGrad, and the places that were learned from by the ending that each has."""
        cases: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        by_cell = defaultdict[tuple[str, ...], list[WordInContext]](list)
        for place in self._places(kind):
            word = place.words[place.at]
            forms = self.forms(word, kind)
            if len(forms) > 1 and word.lower() in (lower := [form.lower() for form in forms]):
                chosen = np.arange(len(forms)) == lower.index(word.lower())
                cases.append((self._slots(place, kind, forms), self._priors(place, kind, forms), chosen))
                by_cell[self._cell(word, kind)].append(place)
        weights, squares = np.zeros(_WEIGHTS, np.float32), np.full(_WEIGHTS, _CAUTION, np.float32)
        count, batches = len(cases) // _BATCH + 1, []
        for first in range(count if cases else 0):
            batch = cases[first::count]
            sizes = [len(priors) for _, priors, _ in batch]
            batches.append([*map(np.concatenate, zip(*batch, strict=True)), np.repeat(range(len(sizes)), sizes)])
        for slots, priors, chosen, owners in batches * max(_ROUNDS, _LEAST_STEPS // count):
            shares = np.exp((weights[slots].sum(axis=1) + priors).clip(-60, 60))
            errors = (chosen - shares / np.bincount(owners, shares)[owners]).astype(np.float32)
            slots, errors = slots.ravel(), errors.repeat(slots.size // len(errors))
            np.add.at(squares, slots, errors * errors)
            np.add.at(weights, slots, _RATE * errors / np.sqrt(squares[slots]))
        return weights, by_cell

    def _priors(self, place: WordInContext, kind: int, forms: Sequence[str]) -> np.ndarray:
        if kind == AGREEING:
            return np.zeros(len(forms))
        plain = plain_plural(forms, self._code) if kind == NOUN and place.is_plural else None
        return _PLAIN * np.array([form == (plain or forms[0]) for form in forms])

    def _slots(self, place: WordInContext, kind: int, forms: Sequence[str]) -> np.ndarray:
        """For each form, the weight of each of its traits with each cue."""
        cues = _hashes(self._agreement_cues(place) if kind == AGREEING else self._cues(place))
        slots = (cues[None, :, None] * self._traits(tuple(forms), kind)[:, None, :] >> 24) & (_WEIGHTS - 1)
        return slots.reshape(len(forms), -1).astype(np.int32)

    def _new_traits(self, forms: tuple[str, ...], kind: int) -> np.ndarray:
        paradigm = self.dictionary.forms(forms[0])
        lemma, shape = paradigm[0], self._shape(paradigm)
        plural = plain_plural(paradigm, self._code) if kind == NOUN else None
        rows = []
        for form in forms:
            lost, gained = change(lemma, form)
            ending = (
                f"{lost[-2:]}>{gained[-_LONGEST_ENDING:]}" if len(lemma) > _LONGEST_ENDING or kind == NOUN else form
            )
            role = form == lemma, form == plural, bool(plural and form.startswith(plural))
            growth = len(form) - len(lemma), lemma[-1], form[0] == lemma[0]
            rows.append(_hashes([ending, (ending, shape), form[-2:], (form[-1], role), role, growth, form]))
        return np.array(rows)

    def _cues(self, place: WordInContext) -> list[object]:
        words, at, source, anchor, number, category, _ = place
        before, earlier, after = (_word(words, at + offset) for offset in (-1, -2, 1))
        tags = [_word(source.tags, anchor + offset) for offset in (-1, 0, 1)]
        governor = next(
            (_word(words, other) for other in range(at - 1, at - 4, -1) if not self._agrees(words, other)), ""
        )
        role = self.kind(words[at - 1]) if at else "^"
        return [
            number,
            (number, tags[1], source.forms[anchor][-2:] * (tags[1][:2] != "nn")),
            (number, before),
            (number, before[-2:]),
            (number, role),
            (number, governor),
            (number, governor[-2:]),
            (number, earlier),
            (number, after if len(after) <= _LONGEST_ENDING else after[-2:]),
            (number, tags[0], tags[1]),
            (number, tags[2]),
            (number, tags[2][:2] == "nn", role),
            (number, _word(source.forms, anchor - 1)),
            (number, _preposition(source, anchor)),
            (number, at == 0, source.text[-1] == "."),
            (number, category, before[0] == "⟨"),
        ]

    def _agrees(self, words: Sequence[str], at: int) -> bool:
        return at >= 0 and self.kind(words[at]) == AGREEING and len(self.dictionary.forms(words[at].lower())) > 3

    def _agreement_cues(self, place: WordInContext) -> list[object]:
        words, at, source, anchor, number, category, position = place
        noun = words[position].rpartition("-")[2] or words[position]
        forms, noun = self.dictionary.forms(noun), noun.lower()
        lemma, side = forms[0].lower(), at < position
        # A translation need not keep the source's number, and many a noun shows its own.
        if (plural := plain_plural(forms, self._code)) and plural != forms[0]:
            number = noun != lemma and (number or len(forms) == 2)
        before = _word(words, at - 1) if side else ""
        declension = self._shape(forms), lemma[-1] in VOWELS
        ending = change(lemma, noun)[1][-2:], lemma[-1], number
        return [
            side,
            number,
            (lemma, number),
            noun,
            (lemma[-4:], number),
            (lemma[-3:], number),
            (lemma[-2:], number),
            ending,
            (noun[-1], number),
            (declension, number),
            (declension, noun[-1], noun == lemma, number),
            (before, number),
            (before, declension, number),
            (before, lemma[-2:], number),
            (before[-2:], ending),
            (_preposition(source, anchor), declension, number),
            (_word(words, at + 1)[0] in VOWELS, number, category),
        ]


def _word(words: Sequence[str], at: int) -> str:
    return (words[at].lower() or "?") if 0 <= at < len(words) else "^"


def _preposition(source: Sentence, anchor: int) -> str:
    """The source's preposition over a word, or else the tag of whatever stands before its phrase."""
    at = anchor - 1
    while at >= 0 and source.tags[at].startswith(("NN", *_AGREEING_TAGS)):
        at -= 1
    return _word(source.forms if at >= 0 and source.tags[at] in ("IN", "TO") else source.tags, at)


def _hashes(values: Iterable[object]) -> np.ndarray:
    return np.array([_hash(number, value) for number, value in enumerate(values)], np.int64)


@functools.lru_cache(1 << 16)
def _hash(number: int, value: object) -> int:
    return zlib.crc32(f"{number} {value}".encode("utf-8", "replace")) >> 1 | 1
