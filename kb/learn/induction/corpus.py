"""The text that induction works on: one array of units, each a word or a phrase joined from two units."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ...analysis.lang import Language
from ...analysis.sentence import PLACEHOLDER_KINDS, Sentence

Ids = NDArray[np.int64]
Scores = NDArray[np.float64]
Flags = NDArray[np.bool_]

EDGE = 0
"""The unit that stands between sentences."""
MARGIN = 2
"""How many edges do, so that no context reaches into another sentence."""
RARE = 0.001
"""A unit is rare if it makes up no more of the text than this."""
EXAMPLES = 3

_CLAUSE_MARKS = frozenset(',.;:!?…、。¿¡"«»،؛؟।')


def is_word(form: str) -> bool:
    return any(character.isalnum() for character in form)


def is_whole(text: str) -> bool:
    """Could this stand alone as a term: are its brackets paired, and is neither end a loose mark?"""
    kinds = [unicodedata.category(character) for character in text]
    depth = 0
    for kind in kinds:
        depth += (kind == "Ps") - (kind == "Pe")
        if depth < 0:
            return False
    return depth == 0 and is_word(text) and kinds[0][0] != "P" and kinds[-1] not in ("Pd", "Po")


class UnitText:
    """Distinct sentences, end to end. A position is an index into `units`."""

    def __init__(self, sentences: Iterable[Sentence], language: Language) -> None:
        self.language = language
        # A repeated sentence is no new evidence, and would make all its words look like one phrase.
        self.sentences = list({sentence.words: sentence for sentence in sentences if sentence.words}.values())
        self.spellings: list[tuple[str, ...]] = [()]
        """The words of each unit: their forms, but placeholders as written."""
        self._ids: dict[tuple[str, ...], int] = {(): EDGE}
        self._kinds: dict[int, int] = {}
        units = [EDGE] * MARGIN
        starts = []
        for sentence in self.sentences:
            starts.append(len(units))
            for word, form in zip(sentence.words, sentence.forms, strict=True):
                unit = self._unit_for((form,))
                if form in PLACEHOLDER_KINDS:
                    kind, unit = unit, self._unit_for((word,))
                    self._kinds[unit] = kind
                units.append(unit)
            units += [EDGE] * MARGIN
        self.units: Ids = np.array(units, dtype=np.int64)
        self.offsets: Ids = np.arange(len(units), dtype=np.int64)
        """Where each position was before any words were joined."""
        self._starts = np.array(starts, dtype=np.int64)
        self._stops = [unit for (unit, words) in enumerate(self.spellings) if set("".join(words)) <= _CLAUSE_MARKS]

    def _unit_for(self, words: tuple[str, ...]) -> int:
        if words not in self._ids:
            self._ids[words] = len(self.spellings)
            self.spellings.append(words)
        return self._ids[words]

    def counts(self) -> Ids:
        return np.bincount(self.units, minlength=len(self.spellings))

    def stops(self) -> Flags:
        """The positions that no phrase crosses: sentence edges and the marks between clauses."""
        return np.isin(self.units, self._stops)

    def labels(self, classes: list[list[int]], *, kinds: bool) -> Ids:
        """The text with each member replaced by its class, numbered on from the last unit.

        With `kinds`, other placeholders are replaced by their kind, so that all numbers look alike.
        """
        label = np.arange(len(self.spellings))
        if kinds:
            label[list(self._kinds)] = list(self._kinds.values())
        for number, members in enumerate(classes):
            label[members] = len(self.spellings) + number
        return label[self.units]

    def join(self, spans: Iterable[tuple[int, int]]) -> set[int]:
        """Make one unit of each span of positions, and return those units. The spans do not overlap."""
        made = set()
        keep = np.ones(len(self.units), dtype=bool)
        for start, end in spans:
            words = tuple(word for unit in self.units[start:end].tolist() for word in self.spellings[unit])
            self.units[start] = self._unit_for(words)
            made.add(int(self.units[start]))
            keep[start + 1 : end] = False
        self.units, self.offsets = self.units[keep], self.offsets[keep]
        return made

    def locate(self, start: int, end: int) -> tuple[Sentence, int, int]:
        """The sentence that holds a span of positions, and the span of its words."""
        number = int(self._starts.searchsorted(self.offsets[start], side="right")) - 1
        base = self._starts[number]
        return self.sentences[number], int(self.offsets[start] - base), int(self.offsets[end] - base)

    def occurrences(self, units: Iterable[int]) -> Iterator[list[int]]:
        """The positions of each of these units."""
        order = np.argsort(self.units, kind="stable")
        ordered = self.units[order]
        for unit in units:
            yield order[ordered.searchsorted(unit) : ordered.searchsorted(unit, side="right")].tolist()

    def examples(self, positions: Iterable[int]) -> tuple[str, ...]:
        """The texts of the first few distinct sentences that hold these positions."""
        texts: dict[str, None] = {}
        for position in positions:
            texts[self.locate(position, position + 1)[0].text] = None
            if len(texts) == EXAMPLES:
                break
        return tuple(texts)

    def usual_spelling(self, positions: list[int]) -> str:
        """How a unit is most often written, where no sentence's start gave it a capital."""
        inner = [position for position in positions if self.units[position - 1] != EDGE]
        places = (self.locate(position, position + 1) for position in (inner or positions)[:20])
        written = Counter(sentence.excerpt(start, end) for sentence, start, end in places)
        return " ".join(written.most_common(1)[0][0].split())

    def written_words(self, positions: list[int]) -> tuple[str, ...]:
        """The words of a unit as written at one of these positions, not a sentence's start if possible."""
        position = min(positions, key=lambda position: self.units[position - 1] == EDGE)
        sentence, start, end = self.locate(position, position + 1)
        return sentence.words[start:end]
