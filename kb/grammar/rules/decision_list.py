"""A lemma's decision list, and the clues in a sentence that lead to its rows."""

import functools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...analysis.lexicon.classes import default_classes
from ...analysis.sentence import PLACEHOLDER_KINDS
from ...store.selection import Entry
from ...store.templates import StoredTemplate
from ...templates.printing import format_source
from ...templates.template import CATEGORY, CLASS, LEMMA, TIES, WORD, Condition, Neighbour, Target, Template
from .conditions import Match, Tester

FIRM_SHARE = 0.7
"""A class that a user chose decides outright where this share of its examples agree."""
DECIDED = 5.0
"""The strength of a firm choice, which puts it ahead of the dictionary's senses."""
_MOST_UNMEASURED = 3.0
"""The evidence of a row that came from a file, and has only its frequency to go by, is at most this."""
_ONE_CONDITION = re.compile(rf'[^"]*?: (?:-?1:(?:[WS]=|C=(?:{"|".join(PLACEHOLDER_KINDS)})$)|[a-z]+:[LS]=)[^+&]*')
"""The source sides that `clues` can lead to."""


class Clue(NamedTuple):
    """A word beside another or tied to it, as the condition that names it, with the classes that it is in."""

    place: int | str
    kind: str
    value: str
    classes: tuple[str, ...]


def clues(tester: Tester, own_classes: Collection[str]) -> list[list[Clue]]:
    """For each word, what its list may test. With a parse, shipped classes are tested on tied words alone."""
    sentence = tester.sentence
    forms, lemmas = sentence.forms, sentence.lemmas
    found: list[list[Clue]] = [[] for _ in forms]
    for position in range(1, len(forms)):
        found[position].append(_neighbour(-1, forms[position - 1]))
        found[position - 1].append(_neighbour(1, forms[position]))
    has_classes = own_classes or (not sentence.phrases and default_classes(tester.language.code))
    for position, beside in enumerate(found if has_classes else ()):
        for number, clue in enumerate(beside):
            near = {name for each in tester.near(clue.place, position, position + 1) for name in tester.classes(each)}
            if tested := near.intersection(own_classes) if sentence.phrases else near:
                beside[number] = clue._replace(classes=tuple(sorted(tested)))
    for place, tie in zip(TIES, tester.ties, strict=True):
        for position, tied in tie.items():
            if lemmas[tied] not in PLACEHOLDER_KINDS:
                names = () if place == "verb" else tester.head_classes(tied)
                found[position].append(Clue(place, LEMMA, lemmas[tied], names))
    return found


@functools.lru_cache(1 << 16)
def _neighbour(offset: int, form: str) -> Clue:
    return Clue(offset, CATEGORY if form in PLACEHOLDER_KINDS else WORD, form, ())


@functools.lru_cache(1 << 16)
def conditioned(lemma: str, place: int | str, kind: str, value: str) -> str:
    """The source side of the row that tests one condition."""
    return format_source(Template(lemma, (), (), (Neighbour(place, (Condition(kind, value),)),), selects_word=True))


class DecisionList:
    """One lemma's rows. Those of one condition, as all learned ones are, are found without being parsed."""

    def __init__(self, lemma: str, entries: Sequence[Entry]) -> None:
        self._lemma = lemma
        self._by_source: dict[str, Entry] = {}
        self._others: list[Entry] = []
        for entry in sorted(entries, key=evidence_of):
            if _ONE_CONDITION.fullmatch(entry.source_side):
                self._by_source[entry.source_side] = entry
            else:
                self._others.append(entry)
        self._values = {side.rpartition("=")[2].strip('"') for side in self._by_source}

    def __bool__(self) -> bool:
        return bool(self._by_source or self._others)

    def has_twin(self, stored: StoredTemplate) -> bool:
        """Whether a template of another origin is spelled as one of the rows."""
        return any(entry.template.notation == stored.notation for entry in (*self._by_source.values(), *self._others))

    def by_class(self) -> list[Template]:
        """The rows that test a class."""
        rows = [entry.template for entry in (*self._by_source.values(), *self._others)]
        return [row.template for row in rows if f"{CLASS}=" in row.notation]

    def holding(self, word_clues: Sequence[Clue], tester: Tester, position: int) -> Iterator[tuple[Entry, Template]]:
        """The rows that hold of a word. What the examples show of a word itself hides what they show of its classes."""
        for entry in self._others:
            if holds(entry.template.template, tester, position):
                yield entry, entry.template.template
        for place, kind, value, names in word_clues:
            if own := self._row(place, kind, value):
                yield own
            elif names:
                yield from filter(None, [self._row(place, CLASS, name) for name in names])

    def _row(self, place: int | str, kind: str, value: str) -> tuple[Entry, Template] | None:
        if value.isalnum() and value not in self._values:
            return None  # which is quicker to see than to spell the row
        if not (entry := self._by_source.get(conditioned(self._lemma, place, kind, value))):
            return None
        text = entry.template.notation.removeprefix(f"{entry.source_side} -> ")
        if not text.replace(" ", "").isalpha():
            return entry, entry.template.template
        # Loading the notation's parser would take longer than translating a sentence.
        context = (Neighbour(place, (Condition(kind, value),)),)
        return entry, Template(self._lemma, (), (Target((text,)),), context, selects_word=True)


def evidence_of(entry: Entry) -> float:
    """What orders the rows of a list."""
    if entry.evidence is None:
        return min(math.log1p(entry.template.frequency), _MOST_UNMEASURED)
    return entry.evidence


def holds(template: Template, tester: Tester, position: int) -> bool:
    """Whether a row's conditions hold of the word at a position."""
    word = Match(position, position + 1, tester.sentence.tags[position], position)
    return (
        bool(template.context)
        and all(tester.passes(piece.conditions, word) for piece in template.pieces)
        and tester.in_context(template.context, position, position + 1)
    )
