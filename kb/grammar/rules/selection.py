"""Word selection: of the conditions in a word's decision list that hold, the strongest chooses its translation.

The lists are Lü's word-selection templates with Kaji's classes, ordered by their evidence (Yarowsky 1994).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...analysis.lang import Language
from ...analysis.sentence import Sentence, Span
from ...store.selection import Entry
from ...store.templates import REFINED, StoredTemplate
from ...templates.describing import describe_context, describe_place
from ...templates.template import Template
from ..derivation import Derivation
from .conditions import Match, Tester
from .decision_list import DECIDED, FIRM_SHARE, Clue, clues, evidence_of
from .disabled import Ban
from .matcher import standing
from .rulebook import Rulebook


class WordChoice(NamedTuple):
    """What a decision list expects of a word."""

    position: int
    template: StoredTemplate
    parsed: Template
    units: tuple[str, ...]
    share: float
    """The share of the examples with its condition that give this translation, smoothed by one more example."""
    evidence: float
    is_firm: bool = False
    """Whether a user has decided it, so that no learned template may write the word otherwise."""
    is_oblique: bool = False
    """Whether what the row takes for the word's object comes after a preposition."""

    @property
    def by_class(self) -> bool:
        return bool(self.parsed.semantic_class)

    @property
    def span(self) -> Span:
        return self.position, self.position + 1

    @property
    def strength(self) -> float:
        """The evidence, as far as the row is right: a rare translation has much, even where it is seldom the one."""
        return DECIDED if self.is_firm else self.evidence * self.share

    @property
    def condition(self) -> str:
        """What held, in plain words."""
        told = " and ".join(describe_context(self.parsed))
        return told.replace(describe_place("obj"), "the object of its preposition") if self.is_oblique else told

    @property
    def reason(self) -> str:
        """What a trace says where the row writes the word."""
        if self.template.origin != REFINED:
            return f"written by a user, and {self.condition}"
        times = self.template.frequency
        return f"chosen as {self.condition}; seen {'once' if times == 1 else f'{times} times'} so"


def choose_words(tester: Tester, rulebook: Rulebook, written: Sequence[Match] = ()) -> list[WordChoice]:
    """The choice for each word that has a row whose conditions hold.

    One of the `written` matches that is a copy of a row, as accepting an offer makes, comes first and is firm.
    """
    lists = {at: rows for at, lemma in enumerate(tester.sentence.lemmas) if (rows := rulebook.decision_list(lemma))}
    found = clues(tester, rulebook.classes.chosen) if lists else []
    choices = []
    for position, rows in lists.items():
        own = [match for match in written if match.span == (position, position + 1)]
        if own and (stored := max(own, key=standing).stored) and rows.has_twin(stored):
            template = stored.template
            choices.append(WordChoice(position, stored, template, _units(template, rulebook), 1.0, 0.0, is_firm=True))
        elif holding := list(rows.holding(found[position], tester, position)):
            firm = [row for row in holding if _is_firm(*row, found[position], rulebook)]
            entry, template = max(firm or holding, key=lambda row: evidence_of(row[0]))
            stored, units = entry.template, _units(template, rulebook)
            share = stored.frequency / ((entry.held or stored.frequency) + 1)
            choices.append(WordChoice(position, stored, template, units, share, evidence_of(entry), bool(firm)))
    return [choice._replace(is_oblique=tester.ties.is_oblique(choice.position)) for choice in choices]


def standing_alone(choices: Sequence[WordChoice], target: Language) -> list[WordChoice]:
    """The choices whose rows compete as templates. Between spaces words inflect, and a row knows only one form."""
    return [choice for choice in choices if choice.is_firm or not target.spaced]


def overruled(choices: Sequence[WordChoice], sentence: Sentence, rulebook: Rulebook) -> Iterator[Ban]:
    """Where a user's class has chosen a verb, keep the words around it from bringing in the verb that lost."""
    firm = [choice for choice in choices if choice.is_firm]
    wanted = {unit for choice in firm for unit in choice.units}
    for position in [choice.position for choice in firm if sentence.tags[choice.position].startswith("VB")]:
        others = [at for at, tag in enumerate(sentence.tags) if not tag.startswith("VB")]
        for template in rulebook.decision_list(sentence.lemmas[position]).by_class():
            if wanted.isdisjoint(units := _units(template, rulebook)):
                yield from (Ban(frozenset([at]), units) for at in others)


def credit(step: Derivation, choices: Sequence[WordChoice]) -> None:
    """Name the rows that a step agrees with. One whose word and translation are just the step's is its template."""
    for choice in choices:
        at = choice.position
        if not step.start <= at < step.end or any(child.start <= at < child.end for child in step.children):
            continue
        own = [word.text for word in step.words if word.step is step]
        rest = iter(own)
        if (step.start, step.end) == choice.span and tuple(own) == choice.units:
            step.template, step.reason = choice.template, choice.reason
        elif all(unit in rest for unit in choice.units):
            row = f"[{choice.template.id}] {choice.template.notation}"
            step.reason += f"; agrees with {row}, as {choice.condition}"


def _units(template: Template, rulebook: Rulebook) -> tuple[str, ...]:
    return tuple(unit for item in template.targets[0].output if isinstance(item, str) for unit in rulebook.units(item))


def _is_firm(entry: Entry, template: Template, word_clues: Sequence[Clue], rulebook: Rulebook) -> bool:
    """A user's class decides, unless the examples show that this very member is an exception."""
    name = template.semantic_class.lower()
    if name not in rulebook.classes.chosen or entry.template.frequency < FIRM_SHARE * (entry.held or 0):
        return False
    members = {clue.value for clue in word_clues if name in clue.classes and name in rulebook.classes.of(clue.value)}
    shown = [text for member in sorted(members) for text in rulebook.targets_with(template.index, member)]
    units = _units(template, rulebook)
    return 2 * sum(all(unit in text for unit in units) for text in shown) >= len(shown)
