"""Word classes and phrase patterns from text in one language, after Hu, Zong and Xu (2003).

Rounds alternate between joining cohesive neighbours into phrases and merging what has like contexts into
classes. The cohesion degree is Calque's own (see `phrases.py`), as are the use of endings and frames.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...analysis.lang import Language
from ...analysis.sentence import Sentence
from ...errors import InputError
from ...progress import SILENT, Progress
from .classes import find_classes
from .corpus import UnitText
from .patterns import Sketch, find_patterns
from .phrases import join_fillers, join_terms

ROUNDS = 4
JOINS_PER_ROUND = 3
"""A join makes one unit of two, and a name may have many words."""
SMALL_CORPUS = 500
"""Up to this many sentences, words seen once may join classes: there is little else to go on."""
MIN_EVIDENCE = 4
"""In a larger corpus, a class needs this many uses besides those of its commonest member."""


@dataclass(frozen=True, slots=True)
class InducedClass:
    """Words and phrases that are used alike, as written, most frequent first."""

    name: str
    members: tuple[str, ...]
    frequency: int
    examples: tuple[str, ...]


class ClassReference(NamedTuple):
    """A place in a pattern that any member of a class can fill."""

    name: str

    def __str__(self) -> str:
        return f"<{self.name}>"


@dataclass(frozen=True, slots=True)
class Pattern:
    """A phrase of literal words, as written, and at least one class."""

    parts: tuple[str | ClassReference, ...]
    frequency: int
    examples: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join(map(str, self.parts))


@dataclass(frozen=True, slots=True)
class Induced:
    """Classes and patterns, most useful first. Frequencies count a repeated sentence once."""

    classes: tuple[InducedClass, ...]
    patterns: tuple[Pattern, ...]


def induce(
    sentences: Sequence[Sentence],
    language: Language,
    *,
    extended_context: bool = True,
    cohesion: bool = True,
    rounds: int = ROUNDS,
    progress: Progress = SILENT,
) -> Induced:
    """Find classes and patterns in tokenised sentences. The same input always gives the same result.

    `extended_context` compares two neighbours on each side instead of one. `cohesion` ranks neighbours by
    cohesion degree instead of mutual information. The two give the paper's four variants.
    """
    if rounds < 1:
        raise InputError(f"cannot induce classes in {rounds} rounds; ask for one or more")
    corpus = UnitText(sentences, language)
    classes: list[list[int]] = []
    small = len(corpus.sentences) <= SMALL_CORPUS
    rare = set(corpus.units.tolist()) if small else set()
    progress.stage("Inducing classes", rounds + 1)
    for _ in range(rounds):
        for _ in range(JOINS_PER_ROUND):
            join_terms(corpus, cohesion=cohesion)
        rare |= join_fillers(corpus, classes)
        classes = find_classes(corpus, classes, rare, extended_context=extended_context)
        progress.advance()
    counts = corpus.counts()
    classes = [members for members in classes if small or counts[members[1:]].sum() >= MIN_EVIDENCE]
    # The first member's uses are left out, or any class that holds a very common word would lead.
    classes.sort(key=lambda members: -len(members) * int(counts[members[1:]].sum()))
    sketches = find_patterns(corpus, classes, cohesion=cohesion)
    induced = Induced(_describe_classes(corpus, classes), tuple(_describe(corpus, sketch) for sketch in sketches))
    progress.advance()
    return induced


def _name(number: int) -> str:
    return f"SC{number + 1}"


def _describe_classes(corpus: UnitText, classes: list[list[int]]) -> tuple[InducedClass, ...]:
    occurrences = corpus.occurrences(unit for members in classes for unit in members)
    described = []
    for number, members in enumerate(classes):
        places = [next(occurrences) for _ in members]
        spellings = tuple(dict.fromkeys(map(corpus.usual_spelling, places)))
        examples = corpus.examples([positions[0] for positions in places] + places[0][1:])
        described.append(InducedClass(_name(number), spellings, sum(map(len, places)), examples))
    return tuple(described)


def _describe(corpus: UnitText, sketch: Sketch) -> Pattern:
    parts: list[str | ClassReference] = []
    for offset, slot in enumerate(sketch.slots):
        if slot is None:
            parts += corpus.written_words((sketch.starts + offset).tolist())
        else:
            parts.append(ClassReference(_name(slot)))
    return Pattern(tuple(parts), len(sketch.starts), corpus.examples(sketch.starts.tolist()))
