"""A translation with its evidence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..store.templates import StoredTemplate

NO_SPACE = "\u2060"
"""The unit that a template's `~` gives. No text is cut into this unit, and none is written with it."""


class Rival(NamedTuple):
    """Another way to translate a step's span. `sentence` is the whole translation with it in place."""

    template: StoredTemplate | None
    translation: str
    sentence: str
    reason: str
    score: float | None = None
    scores: Mapping[str, float] = {}


class NearMiss(NamedTuple):
    """A written template that would match `source` but for one thing."""

    template: StoredTemplate
    source: str
    reason: str


class Evidence(NamedTuple):
    """A stored pair, with the characters of each side that a template came from."""

    id: int
    source: str
    target: str
    source_span: tuple[int, int]
    target_span: tuple[int, int]


@dataclass(eq=False)
class Word:
    """A unit of the output: a word, or a character in a script without spaces."""

    text: str
    step: "Derivation" = field(repr=False)
    confidence: float = 1.0
    unknown: bool = False
    space_before: bool = False


@dataclass(eq=False)
class Derivation:
    """One step of a translation: a span of the source, what translated it, and the steps for its slots."""

    start: int
    end: int
    tag: str
    source: str
    template: StoredTemplate | None
    reason: str
    children: list["Derivation"] = field(default_factory=list)
    words: list[Word] = field(default_factory=list, repr=False)
    gap: int | None = None
    """Where its words break, if it is a translation in two parts."""
    features: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """What a written grammar says of its span."""
    translation: str = ""
    """This and the rest are filled by `explain`."""
    score: float | None = None
    scores: Mapping[str, float] = field(default_factory=dict)
    rivals: list[Rival] = field(default_factory=list)
    examples: list[Evidence] = field(default_factory=list)
    near_misses: list[NearMiss] = field(default_factory=list)

    def walk(self) -> Iterator["Derivation"]:
        """This step and all below it, each before its children."""
        waiting = [self]
        while waiting:
            step = waiting.pop()
            yield step
            waiting += reversed(step.children)

    def write(self, units: Sequence[str]) -> None:
        self.words += [Word(unit, self) for unit in units]


def taken_by(step: Derivation) -> set[int]:
    """The positions of the source words that a step takes itself, and leaves to no child."""
    return set(range(step.start, step.end)).difference(*(range(child.start, child.end) for child in step.children))


def substituted(root: Derivation, step: Derivation, units: list[str]) -> list[str]:
    """The root's units with these in place of the step's."""
    own = set(step.words)
    earlier = {word for each in root.walk() if each.end <= step.start for word in each.words}
    place = next((at for at, word in enumerate(root.words) if word in own), len(earlier))
    kept = [word.text for word in root.words if word not in own]
    return [*kept[:place], *units, *kept[place:]]


@dataclass(frozen=True)
class Translation:
    """`confidence` estimates, from 0 to 1, how much of a translator's version it would match (chrF)."""

    source: str
    translation: str
    confidence: float
    derivations: tuple[Derivation, ...] = field(default=(), repr=False)
    """One for each sentence of the source."""
    trees: tuple[str, ...] = field(default=(), repr=False)
    """The parse of each sentence, in Penn brackets. Filled by `explain`."""
    alternatives: tuple[str, ...] = ()
    """The next best translations, if asked for."""
    withheld: bool = False
    """Whether it fell below `min_confidence`, which leaves `translation` empty."""
    other_order: str = ""
    """The likeliest translation in another order, if the order is in doubt. Filled by `explain`, or with `nbest`."""
    drafted_by: str = ""
    """The name of the draft model that made it, whole or mixed with the chart. Empty if no model had a part in it."""
    draft_fault: str = ""
    """Why a language model's draft of it was not used, if one was asked for."""

    def __str__(self) -> str:
        return self.translation

    @property
    def words(self) -> list[Word]:
        return [word for derivation in self.derivations for word in derivation.words]

    @property
    def steps(self) -> list[Derivation]:
        return [step for derivation in self.derivations for step in derivation.walk()]

    @property
    def templates(self) -> list[int | str]:
        """The ids of the templates used."""
        return list(dict.fromkeys(step.template.id for step in self.steps if step.template))

    @property
    def unknown(self) -> list[str]:
        """The source words that were copied for want of a translation."""
        return list(dict.fromkeys(word.text for word in self.words if word.unknown))
