"""Matches stored templates to spans. When the matches are fed back as phrases, this is a chart parser."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...analysis.sentence import NO_CONSTITUENT, Span
from ...analysis.tags import accepts
from ...store.templates import StoredTemplate
from ...templates.template import CATEGORY, CLASS, LEMMA, PHRASE, WORD, Condition, Constraint, Feature, Target, Template
from .conditions import Match, Tester
from .trie import Branch, Grammar, pieces_of

MOST_WAYS = 24
"""How many ways of matching a template's first pieces are kept for each end position."""
# These bound what a grammar that is cyclic, or wildly ambiguous, can cost.
_MOST_WORK = 8000
"""How many pieces may be tried for each start position and each branch of a grammar."""
_WORK_OF_A_MATCH = 4
_MOST_KINDS = 16
"""How many matches with different tags or features one span may offer to the templates above it."""
_LONGEST_CHAIN = 6
"""How many templates of one piece may stand one on another."""
_DEEPEST = 100
_LONGEST_OUTLINE = 400

Pieces = tuple[Match | None, ...]


class Way(NamedTuple):
    """Some pieces in a row. Its merit is their weight, their support, and how many are constituents."""

    merit: tuple[float, int, int]
    pieces: Pieces
    features: tuple[object, ...]
    """Ways that are alike in this pass the same constraints."""


class MatchStanding(NamedTuple):
    """What decides between written rivals, in order."""

    weight: float
    words: int
    conditions: int
    support: int
    edit: int
    frequency: int
    earliness: int


def standing(match: Match) -> MatchStanding:
    stored = match.stored
    assert stored is not None
    return MatchStanding(
        round(match.weight, 6),
        match.words_tested,
        match.tests,
        match.support,
        stored.edit_id or 0,
        stored.frequency,
        -stored.id if isinstance(stored.id, int) else 0,
    )


class Matcher:
    def __init__(self, tester: Tester, uncut: Sequence[Span] = ()) -> None:
        """No piece that is matched as `X` lies partly inside a span of `uncut` and partly outside."""
        self.tester = tester
        sentence = tester.sentence
        self._uncut = uncut
        self._phrases = [[Match(at, at + 1, tag, at)] for at, tag in enumerate(sentence.tags)] + [[]]
        for tag, start, end, head in sentence.phrases:
            self._phrases[start].append(Match(start, end, tag, head))
        self._heads = tester.heads
        self._given: list[list[Match]] = [[] for _ in self._phrases]
        self._passing: list[dict[tuple[Condition, ...], list[Match]]] = [{} for _ in self._phrases]
        self._is_parsing = False
        self._tried: int | None = None
        """A position whose own words and phrases have had their turn."""
        self._work = 0
        self._spent: dict[int, int] = {}

    def matches(self, grammar: Grammar, start: int) -> list[Match]:
        """The matches that begin at `start`."""
        self._spent = {}
        return list(self._matches(grammar, start))

    def all_matches(self, grammar: Grammar) -> Iterator[Match]:
        """The matches at every position, from left to right."""
        for start in range(len(self.tester.sentence)):
            yield from self.matches(grammar, start)

    def parse(self, grammar: Grammar, allowed: Callable[[Match], bool]) -> list[Match]:
        """All matches, right to left. One that gives its span a tag or features may be a piece of another."""
        self._is_parsing, matches = True, []
        for start in reversed(range(len(self.tester.sentence))):
            self._spent = {}
            best: dict[object, Match] = {}
            kinds: Counter[int] = Counter()
            while True:
                found = sorted(filter(allowed, self._matches(grammar, start)), key=standing, reverse=True)
                matches += found
                fresh = []
                for match in filter(self._says_more, found):
                    key = (match.end, match.tag, _frozen(match))
                    if standing(match) > standing(best[key]) if key in best else kinds[match.end] < _MOST_KINDS:
                        kinds[match.end] += key not in best
                        best[key] = match
                        fresh.append(match)
                if not fresh:
                    break
                # Only what begins with a fresh match can be new in the next round.
                self._given[start], self._passing[start], self._tried = fresh, {}, start
            self._given[start], self._passing[start], self._tried = list(best.values()), {}, None
        return matches

    def candidates_at(self, conditions: tuple[Condition, ...], start: int) -> tuple[list[Match], list[Match]]:
        """After `parse`: what passes a piece's conditions from `start`, and all that stands there."""
        return self._candidates(conditions, start), self._given[start] + self._phrases[start]

    def _says_more(self, match: Match) -> bool:
        """Whether a match says something of its span that the parse does not."""
        if match.features or match.weight > 1:
            return True
        return match.tag != NO_CONSTITUENT and not any(
            each.end == match.end and accepts(match.tag, each.tag) for each in self._phrases[match.start]
        )

    def _matches(self, grammar: Grammar, start: int) -> Iterator[Match]:
        gives_tags = self._is_parsing and not self.tester.sentence.phrases
        ends_of: dict[str, set[int]] = {}
        for number, (tag, root) in enumerate(grammar):
            ends = None
            if tag != NO_CONSTITUENT and not gives_tags:
                if tag not in ends_of:
                    ends_of[tag] = {each.end for each in self._phrases[start] if accepts(tag, each.tag)}
                if not (ends := ends_of[tag]):
                    continue
            self._work = self._spent.get(number, 0)
            for branch, ways in self._cover(root, start, max(ends) if ends else len(self._phrases)):
                for end in ways.keys() & ends if ends else ways:
                    for stored, template in branch.templates if end > start else ():
                        if not template.context or self.tester.in_context(template.context, start, end):
                            self._work += _WORK_OF_A_MATCH * len(ways[end])
                            found = (self._match(stored, template, (start, end), way.pieces) for way in ways[end])
                            yield from filter(None, found)
            self._spent[number] = self._work

    def _cover(self, root: Branch, start: int, last: int) -> Iterator[tuple[Branch, dict[int, list[Way]]]]:
        """Each branch that ends a template, with the ways that its pieces cover the words from `start`, by end."""
        waiting = [(root, {start: [Way((0, 0, 0), (), ())]})]
        while waiting and self._work < _MOST_WORK:
            branch, ways = waiting.pop()
            if branch.templates:
                yield branch, ways
            for piece, following in branch.following.items():
                longer: dict[int, list[Way]] = {}
                for position, begun in ways.items():
                    for match in self._candidates(piece.conditions, position):
                        if match.end <= last and self._work < _MOST_WORK:
                            self._work += len(begun)
                            longer.setdefault(match.end, []).extend(_extended(begun, match))
                    if piece.optional:
                        longer.setdefault(position, []).extend(_extended(begun, None))
                if longer:
                    waiting.append((following, {end: self._best(each) for end, each in longer.items()}))

    def _best(self, ways: list[Way]) -> list[Way]:
        if len(ways) == 1:
            return ways
        ways.sort(key=lambda way: way.merit, reverse=True)
        if self._is_parsing:
            distinct: dict[object, Way] = {}
            for way in ways:
                distinct.setdefault(way.features, way)
            ways = list(distinct.values())
        return ways[:MOST_WAYS]

    def _candidates(self, conditions: tuple[Condition, ...], start: int) -> list[Match]:
        passing = self._passing[start]
        found = passing.get(conditions)
        if found is None:
            is_wording = len(conditions) == 1 and conditions[0].kind in (WORD, LEMMA)
            found = [] if start == self._tried else self._spans(conditions, start)
            found += [] if is_wording else self._given[start]
            found = [each for each in found if self.tester.passes(conditions, each)]
            passing[conditions] = found = found[:1] if is_wording else found
        return found

    def _spans(self, conditions: Sequence[Condition], start: int) -> list[Match]:
        """The words, phrases and loose spans from `start` that might pass."""
        tester, size = self.tester, len(self.tester.sentence)
        known, ends = list(self._phrases[start]), []
        for kind, value in conditions:
            if kind in (WORD, LEMMA):
                if (end := tester.end_of(value, start, kind == LEMMA)) is None:
                    return []
                ends = [end]
                break
            if kind == CLASS:
                known += tester.member_spans(start, value.lower())
        else:
            if (PHRASE, NO_CONSTITUENT) in conditions and all(kind != CATEGORY for kind, _ in conditions):
                ends = [end for end in range(start + 2, size + 1) if not self._cuts(start, end)]
        covered = {each.end for each in known}
        return known + [Match(start, end, NO_CONSTITUENT, end - 1) for end in ends if end not in covered]

    def _cuts(self, start: int, end: int) -> bool:
        return any(start < low < end < high or low < start < high < end for low, high in self._uncut)

    def _match(self, stored: StoredTemplate, template: Template, span: Span, way: Pieces) -> Match | None:
        present = [(piece, part) for piece, part in zip(pieces_of(template), way, strict=True) if part]
        inner = present[0][1] if len(present) == 1 else None
        if inner and inner.stored and (template.selects_word or not _may_wrap(inner, stored)):
            return None
        chosen = _choose_target(template.targets, way)
        if chosen is None:
            return None
        target, penalty = chosen
        head = inner or next((part for piece, part in present if piece.head), None)
        match = Match(
            *span,
            self.tester.sentence.tags[span[0]] if template.selects_word else template.index,
            head.head if head else self._heads.get(span, span[1] - 1),
            stored,
            way,
            target,
            {**(head.features if head else {}), **dict(template.features)},
            template.weight - penalty,
            tests=len(target.constraints) + sum(len(neighbour.conditions) for neighbour in template.context),
        )
        for piece, part in present:
            if any(kind in (WORD, LEMMA) for kind, _ in piece.conditions):
                match.words_tested += part.end - part.start
            match.tests += sum(condition != (PHRASE, NO_CONSTITUENT) for condition in piece.conditions)
            match.weight += part.weight - 1
            match.support += _support(part)
            match.depth = max(match.depth, part.depth + 1)
        if inner:  # as it stands for the match under it, it is no less specific
            match.words_tested = max(match.words_tested, inner.words_tested)
            match.tests += inner.tests
        return match if match.depth <= _DEEPEST and len(match.outline) <= _LONGEST_OUTLINE else None


def _frozen(match: Match) -> tuple[object, ...]:
    return tuple(sorted(match.features.items())) if match.features else ()


def _support(match: Match) -> int:
    return match.support + match.words_tested + len(match.target.constraints) if match.target else 0


def _extended(ways: list[Way], match: Match | None) -> list[Way]:
    if match is None:
        return [Way(merit, (*pieces, None), (*features, None)) for merit, pieces, features in ways]
    gain, held, is_tagged, own = match.weight - 1, _support(match), match.tag != NO_CONSTITUENT, _frozen(match)
    return [
        Way((weight + gain, support + held, tagged + is_tagged), (*pieces, match), (*features, own))
        for (weight, support, tagged), pieces, features in ways
    ]


def _may_wrap(match: Match, stored: StoredTemplate) -> bool:
    """Whether a template of one piece may stand on a match: not on its own, nor on a long chain."""
    for _ in range(_LONGEST_CHAIN):
        if match.stored and match.stored.id == stored.id:
            return False
        inner = [piece for piece in match.pieces if piece]
        if len(inner) != 1:
            return True
        match = inner[0]
    return False


def _choose_target(targets: Sequence[Target], way: Pieces) -> tuple[Target, float] | None:
    """The target that costs least; of equals, the one with the most constraints."""
    best = None
    for target in sorted(targets, key=lambda target: -len(target.constraints)):
        failed = [each.penalty for each in target.constraints if not holds(each, way)]
        if None not in failed:
            penalty = sum(each or 0.0 for each in failed)
            if best is None or penalty < best[1]:
                best = target, penalty
    return best


def holds(constraint: Constraint, pieces: Sequence[Match | None]) -> bool:
    def values(feature: Feature) -> tuple[str, ...]:
        piece = pieces[feature.piece - 1]
        return piece.features.get(feature.name, ()) if piece else ()

    expected = constraint.expected
    return not set(values(constraint.feature)).isdisjoint(
        values(expected) if isinstance(expected, Feature) else expected
    )
