"""Kaji's refined structure templates: a rival with one more condition, on the class or the head word of a slot."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ...analysis.sentence import PLACEHOLDER_KINDS, Span
from ...store import selection
from ...store.database import Database
from ...store.selection import Entry
from ...store.templates import REFINED, StoredTemplate
from ...templates.template import CLASS, HEAD, LEMMA, Condition, Template
from .conditions import Tester
from .decision_list import DECIDED, FIRM_SHARE, Clue, evidence_of

_CONDITION = re.compile(rf'(?P<before>.*)&(?P<kind>{CLASS}|{HEAD})=(?P<value>[^+&"]+)(?P<after>.*)')
_WORD = re.compile(rf":{LEMMA}=(\w+)(?=\+|$)")
_SLOT = re.compile(rf"(\d):(?!{LEMMA}=|C=(?:{'|'.join(PLACEHOLDER_KINDS)}))")


class Refinement(NamedTuple):
    entry: Entry
    rival: int
    """The id of the row that it refines."""
    is_firm: bool
    """Whether it tests a user's class, and its examples agree."""
    piece: int
    """The number of the piece that has the condition."""
    condition: Condition

    @property
    def strength(self) -> float:
        frequency = self.entry.template.frequency
        return DECIDED if self.is_firm else evidence_of(self.entry) * frequency / ((self.entry.held or frequency) + 1)

    @property
    def reason(self) -> str:
        test = "in the class" if self.condition.kind == CLASS else "headed by"
        times = self.entry.template.frequency
        return f"chosen as piece {self.piece} is {test} “{self.condition.value}”; seen {times} times so"


Conditions = dict[tuple[int | str, str, str], Refinement]
"""By the slot that each tests, and the kind and value of its condition."""


def slot_pieces(template: Template) -> list[int]:
    """The places among a learned template's pieces of its slots."""
    firsts = (piece.conditions[0] for piece in template.pieces)
    return [at for at, (kind, value) in enumerate(firsts) if kind != LEMMA and value not in PLACEHOLDER_KINDS]


def slot_clues(tester: Tester, slots: Sequence[Span]) -> list[Clue]:
    clues, heads, lemmas = [], tester.heads, tester.sentence.lemmas
    for slot, span in enumerate(slots):
        head = heads.get(span, span[1] - 1)
        clues.append(Clue(slot, HEAD, lemmas[head], tester.word_classes(head)))
    return clues


def plain_side(source_side: str) -> str | None:
    """A refined source side without its condition. None for any other."""
    found = _CONDITION.fullmatch(source_side)
    return found["before"] + found["after"] if found and "&" not in found["before"] + found["after"] else None


def read_refinements(
    db: Database, disabled: Sequence[StoredTemplate], own_classes: Collection[str]
) -> dict[int, Conditions]:
    """For each row that has refined rivals, or is refined itself: the conditions that tell them apart."""
    by_source: dict[str, Conditions] = defaultdict(dict)
    hidden = [each for each in disabled if each.origin == REFINED]
    entries = [
        each for each in selection.structure_entries(db) if not any(_is_like(each.template, other) for other in hidden)
    ]
    found = [(entry, parts) for entry in entries if (parts := _CONDITION.fullmatch(entry.source_side))]
    rivals = selection.rivals_by_side(db, {parts["before"] + parts["after"] for _, parts in found})
    for entry, parts in found:
        source, stored = parts["before"] + parts["after"], entry.template
        if rival := rivals.get((source, stored.notation.removeprefix(f"{entry.source_side} -> "))):
            condition, numbers = Condition(parts["kind"], parts["value"]), _SLOT.findall(parts["before"])
            is_own = condition.kind == CLASS and condition.value in own_classes
            is_firm = is_own and stored.frequency >= FIRM_SHARE * (entry.held or 0)
            piece = int(numbers[-1]) if numbers else 0
            by_source[source][len(numbers) - 1, *condition] = Refinement(entry, rival, is_firm, piece, condition)
    return {row: by_source[source] for (source, _), row in rivals.items() if source in by_source}


def _is_like(stored: StoredTemplate, other: StoredTemplate) -> bool:
    """Whether it is the other, or says of a word in its structure what that row of the word's list says."""
    template = other.template
    if not template.selects_word or not template.context:
        return stored.id == other.id
    source, _, target = stored.notation.partition(" -> ")
    pieces = {test for piece in source.split("+") for test in piece.rpartition(":")[2].split("&")}
    kind, value = template.context[0].conditions[0]
    tests = {f"{LEMMA}={template.index}", f"{CLASS if kind == CLASS else HEAD}={value}"}
    return tests <= pieces and other.notation.partition(" -> ")[2] in target


def strongest(conditions: Conditions, clues: Sequence[Clue]) -> Refinement | None:
    """The strongest refinement that holds. One for a head word hides those for that word's classes."""
    holding: list[Refinement] = []
    for slot, kind, value, names in clues:
        if (slot, kind, value) in conditions:
            holding.append(conditions[slot, kind, value])
        elif names:
            holding += [conditions[slot, CLASS, name] for name in names if (slot, CLASS, name) in conditions]
    return max(holding, key=lambda each: each.strength) if holding else None


def may_hold(by_test: Mapping[tuple[str, str], Collection[Refinement]], tester: Tester) -> set[tuple[str, float]]:
    """The refinements whose words a sentence has, with their strengths. Only a chart can tell which really hold."""
    lemmas = tester.sentence.lemmas
    tests = {(HEAD, each) for each in lemmas} | {
        (CLASS, name) for at in range(len(lemmas)) for name in tester.word_classes(at)
    }
    words = set(lemmas)
    return {
        (each.entry.template.notation, round(each.strength, 2))
        for test in tests
        for each in by_test.get(test, ())
        if words.issuperset(_WORD.findall(each.entry.source_side))
    }
