"""Matches stored templates to spans. When the matches are fed back as phrases, this is a chart parser."""

from collections.abc import Callable, Iterable, Sequence

from ..analysis.sentence import NO_CONSTITUENT
from ..store.templates import StoredTemplate
from ..templates.template import (
    CATEGORY,
    CLASS,
    LEMMA,
    PHRASE,
    WORD,
    Condition,
    Constraint,
    Feature,
    Piece,
    Target,
    Template,
)
from .conditions import Reading, Tester, accepts

MOST_WAYS = 24
"""How many ways of matching a template's first pieces are kept for each end position."""
_MOST_ROUNDS = 50

Pieces = tuple[Reading | None, ...]


def rank(reading: Reading) -> tuple[float, ...]:
    """Among written rivals: the heaviest, then the most specific, then the newest, then the most frequent."""
    stored = reading.stored
    age = (stored.edit_id or 0, stored.frequency) if stored else (0, 0)
    return reading.weight, reading.words_tested, reading.tests, *age


def pieces_of(template: Template) -> tuple[Piece, ...]:
    """A word-selection template is a template of one piece, its lemma."""
    if not template.selects_word:
        return template.pieces
    own = template.pieces[0].conditions if template.pieces else ()
    return (Piece((Condition(LEMMA, template.index), *own)),)


class Matcher:
    def __init__(self, tester: Tester) -> None:
        self.tester = tester
        sentence = tester.sentence
        self.readings = [[Reading(at, at + 1, tag, at)] for at, tag in enumerate(sentence.tags)] + [[]]
        """By start."""
        for tag, start, end, head in sentence.phrases:
            self.readings[start].append(Reading(start, end, tag, head))
        self._heads = {(phrase.start, phrase.end): phrase.head for phrase in sentence.phrases}

    def parse(self, templates: Sequence[StoredTemplate], allowed: Callable[[Reading], bool]) -> list[Reading]:
        """All matches, right to left, each of which may serve as a piece of another."""
        matches: list[Reading] = []
        for start in reversed(range(len(self.tester.sentence))):
            found: list[Reading] = []
            best: dict[object, Reading] = {}
            plain = self.readings[start]
            for _ in range(_MOST_ROUNDS):
                found = [match for match in self.matches(templates, start, giving=True) if allowed(match)]
                changed = False
                for match in found:
                    key = (match.end, match.tag, tuple(sorted(match.features.items())))
                    if key not in best or rank(match) > rank(best[key]):
                        best[key], changed = match, True
                if not changed:
                    break
                self.readings[start] = [*plain, *best.values()]
            matches += found
        return matches

    def matches(self, templates: Iterable[StoredTemplate], start: int, giving: bool = False) -> list[Reading]:
        """The matches that begin at `start`. With `giving`, templates may give a span its tag."""
        found = []
        unparsed = not self.tester.sentence.phrases
        for stored in templates:
            template = stored.template
            ends = None
            free = template.selects_word or template.index == NO_CONSTITUENT
            if not free and not (giving and (template.gives_tag or unparsed)):
                ends = {each.end for each in self.readings[start] if accepts(template.index, each.tag)}
                if not ends:
                    continue
            for end, ways in self._cover(pieces_of(template), start).items():
                if (ends is None or end in ends) and self.tester.in_context(template.context, start, end):
                    found += filter(None, [self._reading(stored, start, end, way) for way in ways])
        return found

    def _cover(self, pieces: Sequence[Piece], start: int) -> dict[int, list[Pieces]]:
        """The ways that the pieces cover consecutive spans from `start`, by where they end."""
        ways: dict[int, list[Pieces]] = {start: [()]}
        for piece in pieces:
            longer: dict[int, list[Pieces]] = {}
            for position, begun in ways.items():
                for reading in self._candidates(piece.conditions, position):
                    longer.setdefault(reading.end, []).extend([(*way, reading) for way in begun])
                if piece.optional:
                    longer.setdefault(position, []).extend([(*way, None) for way in begun])
            if not longer:
                return {}
            ways = {end: sorted(each, key=self._merit, reverse=True)[:MOST_WAYS] for end, each in longer.items()}
        return ways

    @staticmethod
    def _merit(way: Pieces) -> tuple[float, int, int]:
        present = [piece for piece in way if piece]
        return (
            sum(piece.weight - 1 for piece in present),
            sum(piece.tests for piece in present),
            sum(piece.tag != NO_CONSTITUENT for piece in present),
        )

    def _candidates(self, conditions: Sequence[Condition], start: int) -> list[Reading]:
        tester, size = self.tester, len(self.tester.sentence)
        if start == size:
            return []
        known = self.readings[start]
        ends: Iterable[int] = ()
        for kind, value in conditions:
            if kind in (WORD, LEMMA):
                end = tester.end_of(value, start, kind == LEMMA)
                if end is None:
                    return []
                if len(conditions) == 1:
                    known = [each for each in known if each.end == end and not each.stored][:1]
                ends = [end]
                break
            if kind == CLASS:
                known = known + tester.member_spans(start, value.lower())
        else:
            if (PHRASE, NO_CONSTITUENT) in conditions and all(kind != CATEGORY for kind, _ in conditions):
                ends = range(start + 2, size + 1)
        covered = {each.end for each in known if not each.stored}
        loose = [Reading(start, end, NO_CONSTITUENT, end - 1) for end in ends if end not in covered]
        return [each for each in known + loose if tester.passes(conditions, each)]

    def _reading(self, stored: StoredTemplate, start: int, end: int, way: Pieces) -> Reading | None:
        template = stored.template
        pieces = pieces_of(template)
        present = [(piece, reading) for piece, reading in zip(pieces, way, strict=True) if reading]
        if len(present) == 1 and _wraps(present[0][1], stored):
            return None
        chosen = _choose_target(template.targets, way)
        if chosen is None:
            return None
        target, penalty = chosen
        heads = [reading for piece, reading in present if piece.head or len(present) == 1]
        tested = [
            reading.end - reading.start
            for piece, reading in present
            if any(kind in (WORD, LEMMA) for kind, _ in piece.conditions)
        ]
        conditions = [each for piece, _ in present for each in piece.conditions if each.value != NO_CONSTITUENT]
        conditions += [each for neighbour in template.context for each in neighbour.conditions]
        return Reading(
            start,
            end,
            self.tester.sentence.tags[start] if template.selects_word else template.index,
            heads[0].head if heads else self._heads.get((start, end), end - 1),
            stored,
            way,
            target,
            {**(heads[0].features if heads else {}), **dict(template.features)},
            template.weight - penalty + sum(reading.weight - 1 for _, reading in present),
            sum(tested) + sum(reading.words_tested for _, reading in present),
            len(conditions) + len(target.constraints) + sum(reading.tests for _, reading in present),
        )


def _wraps(reading: Reading, stored: StoredTemplate) -> bool:
    """Whether a template of one piece would stand on its own match, or a word's template on another's."""
    if reading.stored and (reading.stored.id == stored.id or stored.template.selects_word):
        return True
    inner = [piece for piece in reading.pieces if piece]
    return len(inner) == 1 and _wraps(inner[0], stored)


def _choose_target(targets: Sequence[Target], way: Pieces) -> tuple[Target, float] | None:
    """The target that costs least; of equals, the one with the most constraints."""
    best = None
    for target in sorted(targets, key=lambda target: -len(target.constraints)):
        failed = [each.penalty for each in target.constraints if not _holds(each, way)]
        if None not in failed:
            penalty = sum(each or 0.0 for each in failed)
            if best is None or penalty < best[1]:
                best = target, penalty
    return best


def _holds(constraint: Constraint, way: Pieces) -> bool:
    def values(feature: Feature) -> tuple[str, ...]:
        piece = way[feature.piece - 1]
        return piece.features.get(feature.name, ()) if piece else ()

    expected = constraint.expected
    return not set(values(constraint.feature)).isdisjoint(
        values(expected) if isinstance(expected, Feature) else expected
    )
