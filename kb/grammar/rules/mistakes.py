"""Finds the mistakes in a written grammar: names that nothing gives, and templates that can never win."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS
from ...analysis.tags import ALSO_ACCEPTS
from ...store import examples, templates
from ...store.templates import StoredTemplate
from ...templates.describing import PENN_TAGS
from ...templates.template import CATEGORY, CLASS, KINDS, LEMMA, PHRASE, WORD, Condition, Feature, Slot, Template
from .rulebook import Rulebook
from .trie import pieces_of

_SAMPLED_EXAMPLES = 2000
_MOST_HEAVIER = 200
"""Each template is compared with so many of the heaviest, which bounds the work on a large weighted grammar."""
_ANY_SPAN = Condition(PHRASE, NO_CONSTITUENT)


class Mistake(NamedTuple):
    """What is probably wrong with a written template. `overruled_by` is the one that always beats it, if any."""

    template: StoredTemplate
    problem: str
    overruled_by: StoredTemplate | None = None

    def __str__(self) -> str:
        return f"[{self.template.id}] {self.template.notation}: {self.problem}"


def find_mistakes(rulebook: Rulebook, has_parser: bool) -> list[Mistake]:
    written = templates.written(rulebook.db)
    if not written:
        return []
    parsed = examples.tags_in_use(rulebook.db, _SAMPLED_EXAMPLES) | (PENN_TAGS if has_parser else set())
    names = _Names([each.template for each in written], parsed, rulebook)
    found = [Mistake(each, problem) for each in written for problem in dict.fromkeys(names.unknown(each.template))]
    found += [
        Mistake(each, problem)
        for each in written
        for problem in (*_idle_targets(each.template), *_slips(each.template))
    ]
    return sorted([*found, *_overruled(written)], key=lambda mistake: int(mistake.template.id))


def _slips(template: Template) -> Iterator[str]:
    """A target that leaves out a slot and translates the fixed word beside it has probably miscounted."""
    is_fixed = [any(kind in (WORD, LEMMA) for kind, _ in piece.conditions) for piece in template.pieces]
    for target in () if template.selects_word else template.targets:
        written = {item.piece for item in target.output if isinstance(item, Slot)}
        for left in (number for number, fixed in enumerate(is_fixed, 1) if not fixed and number not in written):
            for near in (each for each in (left - 1, left + 1) if each in written and is_fixed[each - 1]):
                yield f"piece {left} is left out, and T({near}) is a word that it names. Did you mean T({left})?"


class _Names:
    """The tags, features and classes that something gives."""

    def __init__(self, grammar: Sequence[Template], parsed: set[str], rulebook: Rulebook) -> None:
        self._rulebook, self._has_parse = rulebook, bool(parsed)
        self._categories = parsed | set(PLACEHOLDER_KINDS)
        given = {each.index for each in grammar if not each.selects_word and (each.gives_tag or not parsed)}
        self._tags = parsed | given | {NO_CONSTITUENT}
        self._tags |= {tag for tag, others in ALSO_ACCEPTS.items() if others & self._tags}
        self._features: dict[str, set[str]] = defaultdict(set)
        for name, values in (feature for each in grammar for feature in each.features):
            self._features[name].update(values)

    def unknown(self, template: Template) -> Iterator[str]:
        if not template.selects_word and template.index not in self._tags:
            remedy = f"Write #!{template.index} to have this template give it."
            yield _nothing_gives("tag", template.index, self._tags, remedy)
        for conditions in [each.conditions for each in template.pieces] + [
            each.conditions for each in template.context
        ]:
            for kind, value in conditions:
                yield from self._condition(kind, value)
        for feature, expected, _ in (each for target in template.targets for each in target.constraints):
            if isinstance(expected, Feature):
                yield from self._feature(feature.name)
                yield from self._feature(expected.name)
            else:
                yield from self._feature(feature.name, expected)

    def _condition(self, kind: str, value: str) -> Iterator[str]:
        if kind == PHRASE and value not in self._tags:
            yield _nothing_gives("tag", value, self._tags, f"Give it with a template that begins #!{value}.")
        elif kind == CATEGORY and value not in self._categories:
            if value in self._tags:
                yield f"C= tests the parser's parts of speech, but a template gives {value}. Write it without C=."
            elif value != value.lower() or value.upper() in self._categories:  # C= also accepts the word itself
                remedy = "`calque explain` shows the tags." if self._has_parse else "The base has no parser."
                yield _nothing_gives("part of speech", value, self._categories, remedy)
        elif kind == CLASS and value.lower() not in self._rulebook.classes.names:
            yield _nothing_gives("class", value, self._rulebook.classes.names, "Make it with `calque classes add`.")
        elif kind not in (PHRASE, *KINDS):
            yield from self._feature(kind, (value,))

    def _feature(self, name: str, values: Sequence[str] = ()) -> Iterator[str]:
        if name not in self._features:
            remedy = f"Give it in braces after a tag, as in #!N{{{name}=...}}."
            yield _nothing_gives("feature", name, self._features, remedy)
        elif values and self._features[name].isdisjoint(values):
            known = self._features[name]
            yield _nothing_gives(f"{name} value", values[0], known, f"It may be {', '.join(sorted(known)[:8])}.")


def _nothing_gives(kind: str, name: str, known: Collection[str], remedy: str) -> str:
    def unlikeness(other: str) -> tuple[int, int]:
        """One last letter may be missing too, as in AJD for ADJP."""
        whole, cut = (OSA.distance(name.lower(), each.lower()) for each in (other, other[:-1]))
        return min(whole, cut) if len(name) > 2 else whole, whole

    least = min(map(unlikeness, known), default=(len(name), 0))
    # Letters that were swapped or doubled are likelier slips than a wrong letter.
    nearest = sorted(each for each in known if unlikeness(each) == least)
    nearest = [each for each in nearest if set(each) == set(name)] or nearest
    is_likely = least[0] <= min(len(name) - 1, 1 + len(name) // 6)
    return f"nothing gives the {kind} {name}. " + (f"Did you mean {' or '.join(nearest[:3])}?" if is_likely else remedy)


def _idle_targets(template: Template) -> Iterator[str]:
    first: dict[object, int] = {}
    for number, target in enumerate(template.targets, 1):
        if (earlier := first.setdefault(frozenset(target.constraints), number)) != number:
            yield f"target {number} is never chosen, as target {earlier} applies whenever it does. Add a constraint."


def _overruled(written: Sequence[StoredTemplate]) -> Iterator[Mistake]:
    """At equal weight only a template with the same conditions can always win. A heavier one may have fewer."""
    sure = [each for each in written if any(not target.constraints for target in each.template.targets)]
    alike = defaultdict(list)
    for each in sorted(written, key=_rank, reverse=True):
        alike[_conditions(each.template)].append(each)
    heaviest = sorted(sure, key=lambda each: -each.template.weight)[:_MOST_HEAVIER]
    for stored in written:
        weight = stored.template.weight
        heavier = [each for each in heaviest if each.template.weight > weight] if _any_over(heaviest, weight) else []
        rivals = (*alike[_conditions(stored.template)], *heavier)
        if winner := next((each for each in rivals if _always_beats(each, stored)), None):
            why = "weighs more" if winner.template.weight > weight else "is newer"
            if winner.template.weight == weight and winner.edit_id == stored.edit_id:
                why = "is more frequent" if winner.frequency > stored.frequency else "comes first in their file"
            problem = f"it is always overruled by [{winner.id}] {winner.notation}, which {why}."
            yield Mistake(stored, f"{problem} Disable one, or give one a condition.", winner)


def _any_over(heaviest: Sequence[StoredTemplate], weight: float) -> bool:
    return bool(heaviest) and heaviest[0].template.weight > weight


def _conditions(template: Template) -> tuple[object, ...]:
    def loose(conditions: Collection[Condition]) -> frozenset[tuple[str, str]]:
        return frozenset(
            (WORD, value.lower()) if kind in (WORD, LEMMA) else (kind, value) for kind, value in conditions
        )

    return frozenset(template.context), *(loose(piece.conditions) for piece in pieces_of(template))


def _rank(stored: StoredTemplate) -> tuple[float, int, int, int]:
    return stored.template.weight, stored.edit_id or 0, stored.frequency, -int(stored.id)


def _always_beats(stored: StoredTemplate, other: StoredTemplate) -> bool:
    if _rank(stored) <= _rank(other):
        return False
    winner, loser = stored.template, other.template
    own, others = ({frozenset(target.constraints) for target in each.targets} for each in (winner, loser))
    if not (others <= own or (frozenset() in own and winner.weight > loser.weight)):
        return False
    # One that says something else of its span may still be a piece of a template that the other does not fit.
    tags = [NO_CONSTITUENT if each.selects_word else each.index for each in (winner, loser)]
    if tags[0] != tags[1] and (tags[0] != NO_CONSTITUENT or loser.gives_tag or not loser.selects_word):
        return False
    if set(winner.features) != set(loser.features) or loser.gives_tag > winner.gives_tag:
        return False
    pieces = pieces_of(winner), pieces_of(loser)
    return (
        set(winner.context) <= set(loser.context)
        and len(pieces[0]) == len(pieces[1])
        and all(
            one.optional >= two.optional
            and one.head == two.head
            and all(_follows(condition, two.conditions) for condition in one.conditions)
            for one, two in zip(*pieces, strict=True)
        )
    )


def _follows(condition: Condition, given: Collection[Condition]) -> bool:
    kinds = {WORD: (WORD,), LEMMA: (WORD, LEMMA)}.get(condition.kind, ())
    is_spelled = any(kind in kinds and value.lower() == condition.value.lower() for kind, value in given)
    return is_spelled or condition == _ANY_SPAN or condition in given
