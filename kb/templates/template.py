"""What a template is. `docs/notation.md` gives the spelling of each part."""

from dataclasses import dataclass, replace
from typing import NamedTuple

# What a condition tests. Any other kind is the name of a feature.
WORD = "W"
CATEGORY = "C"
LEMMA = "L"
HEAD = "H"
CLASS = "S"
TRANSLATION = "T"
PHRASE = ""
KINDS = (WORD, CATEGORY, LEMMA, HEAD, CLASS, TRANSLATION)

TIES = ("obj", "subj", "noun", "verb")
"""The places of the words that a parse ties to a word."""

MAX_PIECES = 200
MAX_OPTIONAL_PIECES = 8  # each one doubles the ways to match
MAX_DISTANCE = 20


class Condition(NamedTuple):
    """One test of a word or phrase. The value of `W=` and `L=` may be several words."""

    kind: str
    value: str


class Piece(NamedTuple):
    """A part of the source side, which must pass all its conditions."""

    conditions: tuple[Condition, ...]
    head: bool = False
    optional: bool = False


class Neighbour(NamedTuple):
    """Conditions on a word outside the span: -1 is the word before it, 1 the word after it, or one of `TIES`."""

    offset: int | str
    conditions: tuple[Condition, ...]


class Slot(NamedTuple):
    """The translation of a piece, counted from 1. `part` 1 or 2 takes one half of a two-part translation."""

    piece: int
    part: int = 0


class Gap(NamedTuple):
    """The break between the halves of a translation in two parts."""


class Join(str):
    """Stands between two items that are written with no space. As it is empty text, readers of words pass over it."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Join)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(Join)


JOIN = Join()

Output = str | Slot | Gap


class Feature(NamedTuple):
    """A feature of one piece, counted from 1."""

    piece: int
    name: str


class Constraint(NamedTuple):
    """A feature must share a value with a list of values or another feature.

    With a penalty it is a preference: failing costs that much of the reading's weight.
    """

    feature: Feature
    expected: Feature | tuple[str, ...]
    penalty: float | None = None


class Target(NamedTuple):
    """One way to translate the source side, and when it applies."""

    output: tuple[Output, ...]
    constraints: tuple[Constraint, ...] = ()


@dataclass(frozen=True, slots=True)
class Template:
    """A structure template, indexed by phrase tag, or a word-selection template, indexed by lemma.

    A word-selection template has at most one piece: the conditions on the word itself.
    """

    index: str
    pieces: tuple[Piece, ...]
    targets: tuple[Target, ...]
    context: tuple[Neighbour, ...] = ()
    selects_word: bool = False
    gives_tag: bool = False
    """Makes any span that it matches a phrase of its tag, whatever the parse says."""
    features: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Names and values that it gives its span, over those inherited from its head."""
    weight: float = 1.0

    @property
    def semantic_class(self) -> str:
        """The first class that it tests, or nothing."""
        conditions = [each for piece in self.pieces for each in piece.conditions]
        conditions += [each for neighbour in self.context for each in neighbour.conditions]
        return next((value for kind, value in conditions if kind == CLASS), "")

    def with_condition(self, old: Condition, new: Condition) -> "Template":
        """The same template, testing `new` wherever it tested `old`."""

        def swapped(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
            return tuple(new if condition == old else condition for condition in conditions)

        return replace(
            self,
            pieces=tuple(piece._replace(conditions=swapped(piece.conditions)) for piece in self.pieces),
            context=tuple(each._replace(conditions=swapped(each.conditions)) for each in self.context),
        )
