"""Word selection: of the conditions in a word's decision list that hold, the strongest chooses its translation.

The lists are Lü's word-selection templates with Kaji's classes, ordered by their evidence (Yarowsky 1994).
"""

import functools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...analysis.lang import Language
from ...analysis.lexicon.classes import default_classes
from ...analysis.sentence import PLACEHOLDER_KINDS, Sentence, Span
from ...store.selection import Entry
from ...store.templates import REFINED, StoredTemplate
from ...templates.describing import describe_context
from ...templates.printing import format_source
from ...templates.template import CATEGORY, CLASS, LEMMA, TIES, WORD, Condition, Neighbour, Target, Template
from ..derivation import Derivation
from .conditions import Reading, Tester
from .disabled import Ban
from .matcher import standing

if TYPE_CHECKING:
    from .rulebook import Rulebook

FIRM_SHARE = 0.7
"""A class that a user chose decides outright where this share of its examples agree."""
_DECIDED = 5.0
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


class Choice(NamedTuple):
    """What a decision list expects of a word."""

    position: int
    template: StoredTemplate
    parsed: Template
    units: tuple[str, ...]
    share: float
    """Of the examples where its condition held, and one more."""
    evidence: float
    is_firm: bool = False
    """Whether a user has decided it, so that no learned template may write the word otherwise."""

    @property
    def by_class(self) -> bool:
        return bool(self.parsed.semantic_class)

    @property
    def span(self) -> Span:
        return self.position, self.position + 1

    @property
    def strength(self) -> float:
        """The evidence, as far as the row is right: a rare translation has much, even where it is seldom the one."""
        return _DECIDED if self.is_firm else self.evidence * self.share

    @property
    def condition(self) -> str:
        """What held, in plain words."""
        return " and ".join(describe_context(self.parsed))

    @property
    def reason(self) -> str:
        """What a trace says where the row writes the word."""
        if self.template.origin != REFINED:
            return f"written by a user, and {self.condition}"
        times = self.template.frequency
        return f"chosen as {self.condition}; seen {'once' if times == 1 else f'{times} times'} so"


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
        for entry in sorted(entries, key=_evidence):
            if _ONE_CONDITION.fullmatch(entry.source_side):
                self._by_source[entry.source_side] = entry
            else:
                self._others.append(entry)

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
            else:
                yield from filter(None, [self._row(place, CLASS, name) for name in names])

    def _row(self, place: int | str, kind: str, value: str) -> tuple[Entry, Template] | None:
        if not (entry := self._by_source.get(conditioned(self._lemma, place, kind, value))):
            return None
        text = entry.template.notation.removeprefix(f"{entry.source_side} -> ")
        if not text.replace(" ", "").isalpha():
            return entry, entry.template.template
        # Loading the notation's parser would take longer than translating a sentence.
        context = (Neighbour(place, (Condition(kind, value),)),)
        return entry, Template(self._lemma, (), (Target((text,)),), context, selects_word=True)


def choose_words(tester: Tester, rulebook: "Rulebook", written: Sequence[Reading] = ()) -> list[Choice]:
    """The choice for each word that has a row whose conditions hold.

    One of the `written` matches that is a copy of a row, as accepting an offer makes, comes first and is firm.
    """
    lists = {at: rows for at, lemma in enumerate(tester.sentence.lemmas) if (rows := rulebook.decision_list(lemma))}
    found = clues(tester, rulebook.chosen_classes) if lists else []
    choices = []
    for position, rows in lists.items():
        own = [match for match in written if match.span == (position, position + 1)]
        if own and (stored := max(own, key=standing).stored) and rows.has_twin(stored):
            template = stored.template
            choices.append(Choice(position, stored, template, _units(template, rulebook), 1.0, 0.0, is_firm=True))
        elif holding := list(rows.holding(found[position], tester, position)):
            firm = [row for row in holding if _is_firm(*row, found[position], rulebook)]
            entry, template = max(firm or holding, key=lambda row: _evidence(row[0]))
            stored, units = entry.template, _units(template, rulebook)
            share = stored.frequency / ((entry.held or stored.frequency) + 1)
            choices.append(Choice(position, stored, template, units, share, _evidence(entry), bool(firm)))
    return choices


def standing_alone(choices: Sequence[Choice], target: Language) -> list[Choice]:
    """The choices whose rows compete as templates. Between spaces words inflect, and a row knows only one form."""
    return [choice for choice in choices if choice.is_firm or not target.spaced]


def overruled(choices: Sequence[Choice], sentence: Sentence, rulebook: "Rulebook") -> Iterator[Ban]:
    """Where a user's class has chosen a verb, keep the words around it from bringing in the verb that lost."""
    firm = [choice for choice in choices if choice.is_firm]
    wanted = {unit for choice in firm for unit in choice.units}
    for position in [choice.position for choice in firm if sentence.tags[choice.position].startswith("VB")]:
        others = [at for at, tag in enumerate(sentence.tags) if not tag.startswith("VB")]
        for template in rulebook.decision_list(sentence.lemmas[position]).by_class():
            if wanted.isdisjoint(units := _units(template, rulebook)):
                yield from (Ban(frozenset([at]), units) for at in others)


def credit(step: Derivation, choices: Sequence[Choice]) -> None:
    """Name the rows that a step agrees with. One whose word and translation are just the step's is its template."""
    own = [word.text for word in step.words if word.step is step]
    for choice in choices:
        in_slot = any(child.start <= choice.position < child.end for child in step.children)
        if in_slot or not step.start <= choice.position < step.end:
            continue
        rest = iter(own)
        if (step.start, step.end) == choice.span and tuple(own) == choice.units:
            step.template, step.reason = choice.template, choice.reason
        elif all(unit in rest for unit in choice.units):
            row = f"[{choice.template.id}] {choice.template.notation}"
            step.reason += f"; agrees with {row}, as {choice.condition}"


def _units(template: Template, rulebook: "Rulebook") -> tuple[str, ...]:
    return tuple(unit for item in template.targets[0].output if isinstance(item, str) for unit in rulebook.units(item))


def _evidence(entry: Entry) -> float:
    if entry.evidence is None:
        return min(math.log1p(entry.template.frequency), _MOST_UNMEASURED)
    return entry.evidence


def holds(template: Template, tester: Tester, position: int) -> bool:
    """Whether a row's conditions hold of the word at a position."""
    word = Reading(position, position + 1, tester.sentence.tags[position], position)
    return (
        bool(template.context)
        and all(tester.passes(piece.conditions, word) for piece in template.pieces)
        and tester.in_context(template.context, position, position + 1)
    )


def _is_firm(entry: Entry, template: Template, word_clues: Sequence[Clue], rulebook: "Rulebook") -> bool:
    """A user's class decides, unless the examples show that this very member is an exception."""
    name = template.semantic_class.lower()
    if name not in rulebook.chosen_classes or entry.template.frequency < FIRM_SHARE * (entry.held or 0):
        return False
    members = {clue.value for clue in word_clues if name in clue.classes and name in rulebook.classes_of(clue.value)}
    shown = [text for member in sorted(members) for text in rulebook.targets_with(template.index, member)]
    units = _units(template, rulebook)
    return 2 * sum(all(unit in text for unit in units) for text in shown) >= len(shown)
