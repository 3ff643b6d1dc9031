"""What the examples' targets show of how words are made: the parts of compounds, and the forms of each lemma."""

import functools
import itertools
import zlib
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ....analysis.lexicon.compounds import Splitter
from ....analysis.lexicon.paradigms import MOST_FORMS, Form, Lemmas, change, paradigms

STEM = 6
"""Lemmas that share this many first letters, as a verb and its noun do, count as one meaning."""
FORM = np.dtype(
    [
        ("word", "i4"),  # this and the next five are hashes
        ("lemma", "i4"),
        ("ending", "i4"),  # how it differs from its lemma, and its last letters
        ("last", "i4"),  # its last letter
        ("kind", "i4"),  # its lemma's last letters, which hint at part of speech and gender
        ("category", "i4"),  # itself if it is one of the commonest words, and else its last letter
        ("times", "i4"),
        ("first", "i4"),  # the rows of its lemma's forms
        ("size", "i4"),
        ("stem", "i4"),
    ]
)
_COMMONEST = 1 / 300
_STRANGERS = ("⟨name⟩", "⟨word⟩")
"""The first rows, which stand for the words that have none."""


class Part(NamedTuple):
    text: str
    """As written."""
    start: int


class Morphology:
    def __init__(self, counts: Mapping[str, int], forms: Sequence[Form], is_compounding: bool | None = None) -> None:
        """`counts` has the targets' words in lower case."""
        self.counts, self.forms = counts, forms
        self.splitter = Splitter(counts, is_compounding)
        self.row_of = {form.text: row for row, form in enumerate(forms)}
        self.row = functools.lru_cache(1 << 16)(self._row)
        self.parts = functools.lru_cache(1 << 16)(self._parts)

    @classmethod
    def of(
        cls, words: Mapping[str, int], lemmas: Lemmas, negative: Container[str], known: "Morphology | None" = None
    ) -> "Morphology":
        """With `known`, which was made of most of the same words, only the others are looked up."""
        counts: Counter[str] = Counter()
        for word, count in words.items():
            counts[word.lower()] += count
        splitting, parts = cls(counts, [], known.splitter.is_compounding if known else None), Counter[str]()
        for word, count in words.items():
            for text, start in () if known and word.lower() in known.counts else splitting.parts(word):
                # In a closed compound the capital of a noun stands on the first part.
                is_inside = start and word[start - 1] != "-" and word[0].isupper()
                parts[text.title() if is_inside else text] += count
        forms = paradigms(parts, lemmas, negative)
        if known:
            forms = [*known.forms[len(_STRANGERS) :], *(form for form in forms if form.text not in known.row_of)]
            forms.sort(key=lambda form: (form.lemma, -form.times))
        forms = [*(Form(name, name, 0) for name in _STRANGERS), *forms]
        return cls(counts, forms, splitting.splitter.is_compounding)

    def _parts(self, word: str) -> list[Part]:
        if len(lower := word.lower()) != len(word):
            return [Part(word, 0)]
        found, start = [], 0
        for part in self.splitter.split(lower):
            start = lower.index(part, start)
            found.append(Part(word[start : start + len(part)], start))
            start += len(part)
        return found

    def _row(self, word: str) -> int:
        """The row of a word's last part, which is the one that inflects."""
        return self.row_of.get(self.parts(word)[-1].text.lower(), int(word.islower()))

    def inflected(self, word: str, row: int) -> str:
        """A word with its last part in the form of a row."""
        (old, start), new = self.parts(word)[-1], self.forms[row].text
        shared = len(old) - len(change(old.lower(), new)[0])
        return word[: start + shared] + (new.capitalize() if old[0].isupper() and not shared else new[shared:])

    def table(self) -> np.ndarray:
        """The forms as the kernels read them."""
        rows: list[tuple[int, ...]] = []
        stems: dict[str, int] = {}
        common = _COMMONEST * sum(self.counts.values())
        for lemma, group in itertools.groupby(self.forms, key=lambda form: form.lemma):
            forms, first = list(group), len(rows)
            stem = stems.setdefault(lemma[:STEM], len(stems))
            for rank, (text, _, times) in enumerate(forms):
                names = [text, lemma, f"{change(lemma, text)[1][-3:]} {text[-2:]}", text[-1:], lemma[-3:]]
                names.append(text if times >= common or not text.isalpha() else "-" + text[-1:])
                rivals = (first, min(len(forms), MOST_FORMS)) if rank < MOST_FORMS else (first + rank, 1)
                rows.append((*map(_hash, names), times, *rivals, stem))
        return np.array(rows, FORM)


def _hash(text: str) -> int:
    return zlib.crc32(text.encode("utf-8", "replace")) >> 1
