"""Lays a template on a sentence as well as it will go, and says what keeps it from matching."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...analysis.sentence import NO_CONSTITUENT, Span
from ...analysis.tags import accepts
from ...store.templates import TAUGHT, WRITTEN, StoredTemplate
from ...templates.describing import describe_place
from ...templates.printing import format_conditions, format_constraint
from ...templates.template import (
    CATEGORY,
    CLASS,
    HEAD,
    LEMMA,
    PHRASE,
    TRANSLATION,
    WORD,
    Condition,
    Constraint,
    Feature,
    Neighbour,
    Piece,
    Template,
)
from .conditions import Match, spelling
from .constraints import respects
from .decoder_input import DecoderInput
from .matcher import Matcher, holds
from .trie import Branch, pieces_of

# What each fault counts for. A word that is not there at all is the surest sign that this is the wrong place.
_ABSENT, _OTHER_WORD, _OTHER_TAG, _AFTER_PIECES = 1.7, 1.6, 1.1, 0.5
_SLIGHT = 0.01
"""What only settles a tie."""
_KEPT_WAYS = 24
_MOST_TRIED = 300
"""How many of the written templates that might match a sentence are tried."""


class Attempt(NamedTuple):
    """A template on a span. With no `faults` it matches. `held` counts the pieces that tested something and passed."""

    span: Span
    faults: tuple[str, ...]
    held: int


class _Way(NamedTuple):
    cost: float
    pieces: tuple[Match | None, ...]
    failed: tuple[int, ...]
    """The places of the pieces that do not pass."""


class Fitter:
    def __init__(self, decoder_input: DecoderInput) -> None:
        self._input, self._tester, self._sentence = decoder_input, decoder_input.tester, decoder_input.sentence
        self._grammar = decoder_input.rulebook.templates_for(self._sentence, WRITTEN, TAUGHT)
        self._matcher = Matcher(self._tester)
        self._matcher.parse(self._grammar, lambda match: respects(match, self._sentence, decoder_input.terms))

    def written(self) -> list[StoredTemplate]:
        """The written templates whose words the sentence may hold."""
        waiting: list[Branch] = [root for _, root in self._grammar]
        found: list[StoredTemplate] = []
        while waiting and len(found) < _MOST_TRIED:
            branch = waiting.pop()
            found += [stored for stored, _ in branch.templates if stored.origin == WRITTEN]
            waiting += branch.following.values()
        return sorted(found, key=lambda stored: str(stored.id).zfill(12))

    def attempts(self, template: Template) -> list[Attempt]:
        """The best attempt on each span, the nearest to a match first."""
        pieces, best = pieces_of(template), dict[Span, tuple[float, Attempt]]()
        for start in range(len(self._sentence)):
            for end, way in self._ways(pieces, start):
                later = list(self._later_faults(template, (start, end), way.pieces))
                faults = (*(self._piece_fault(template, at, way.pieces[at]) for at in way.failed), *later)
                held = sum(
                    match is not None and at not in way.failed and piece.conditions != ((PHRASE, NO_CONSTITUENT),)
                    for at, (piece, match) in enumerate(zip(pieces, way.pieces, strict=True))
                )
                cost = way.cost + _AFTER_PIECES * len(later) - _SLIGHT * held
                if (start, end) not in best or cost < best[start, end][0]:
                    best[start, end] = cost, Attempt((start, end), faults, held)
        return [attempt for _, attempt in sorted(best.values())]

    def _ways(self, pieces: Sequence[Piece], start: int) -> list[tuple[int, _Way]]:
        ways, size = [(start, _Way(0.0, (), ()))], len(self._sentence)
        for at, piece in enumerate(pieces):
            longer = []
            for position, (cost, before, failed) in ways:
                passing, present = self._matcher.candidates_at(piece.conditions, position)
                longer += [(each.end, _Way(cost, (*before, each), failed)) for each in passing]
                if piece.optional:
                    longer.append((position, _Way(cost, (*before, None), failed)))
                elif position == size:
                    longer.append((position, _Way(cost + _ABSENT, (*before, None), (*failed, at))))
                for each in present + self._as_long(piece, position):
                    if not self._tester.passes(piece.conditions, each):
                        longer.append((each.end, _Way(cost + self._cost(piece, each), (*before, each), (*failed, at))))
            ways = sorted(longer, key=lambda each: each[1].cost)[:_KEPT_WAYS]
        return [(end, way) for end, way in ways if end > start]

    def _as_long(self, piece: Piece, start: int) -> list[Match]:
        """The words that stand where a piece wants several."""
        texts = [value for kind, value in piece.conditions if kind in (WORD, LEMMA)]
        ends = [start + len(spelling(text, self._tester.language)[0]) for text in texts]
        return [Match(start, end, NO_CONSTITUENT, end - 1) for end in ends if start + 1 < end <= len(self._sentence)]

    def _cost(self, piece: Piece, match: Match) -> float:
        failed = self._failed(piece.conditions, match)
        wanted = {word for kind, value in failed if kind in (WORD, LEMMA) for word in value.lower().split()}
        is_alike = any(wanted.intersection(bases) for bases in self._tester.bases[match.start : match.end])
        cost = _OTHER_WORD if wanted and not is_alike else _OTHER_TAG
        # Among equal faults, one on a short span that the grammar has tagged is the most telling.
        return cost * len(failed) / len(piece.conditions) + _SLIGHT * (match.end - match.start - bool(match.stored))

    def _failed(self, conditions: Sequence[Condition], match: Match) -> list[Condition]:
        return [each for each in conditions if not self._tester.passes([each], match)]

    def _piece_fault(self, template: Template, at: int, match: Match | None) -> str:
        name, conditions = (
            "the word" if template.selects_word else f"piece {at + 1}",
            pieces_of(template)[at].conditions,
        )
        if match is None:
            return f"{name} wants {format_conditions(conditions)}, but the sentence ends before it"
        condition = self._failed(conditions, match)[0]
        return f"{name} wants {format_conditions((condition,))}, but {self._instead(condition, match)}"

    def _later_faults(self, template: Template, span: Span, pieces: Sequence[Match | None]) -> Iterator[str]:
        """The faults that show once the pieces are placed: of the span's tag, its context and the constraints."""
        needs_tag = self._sentence.phrases and not (template.selects_word or template.gives_tag)
        tags = self._tags(span, given=False)
        if needs_tag and not any(accepts(template.index, tag) for tag in (*tags, NO_CONSTITUENT)):
            found = f"as {' and '.join(tags)}" if tags else "as no phrase"
            remedy = f"#X matches any span, and #!{template.index} gives the tag"
            yield f"it wants a span tagged {template.index}, but the parse has {self._quoted(span)} {found} ({remedy})"
        for neighbour in template.context:
            if not self._tester.in_context([neighbour], *span):
                yield self._context_fault(neighbour, span)
        failing = [
            [each for each in target.constraints if each.penalty is None and not holds(each, pieces)]
            for target in template.targets
        ]
        if all(failing):
            tests = " and ".join(format_constraint(each[0], template.selects_word) for each in failing)
            facts = dict.fromkeys(fact for each in failing for fact in self._features(each[0], pieces))
            failure = f"the constraints {tests} fail" if len(failing) > 1 else f"the constraint {tests} fails"
            yield f"{failure}, as {' and '.join(facts)}"

    def _context_fault(self, neighbour: Neighbour, span: Span) -> str:
        near, place = self._tester.near(neighbour.offset, *span), describe_place(neighbour.offset)
        if not near:
            lack = (
                "there is none" if self._sentence.phrases or isinstance(neighbour.offset, int) else "there is no parse"
            )
            return f"it wants {format_conditions(neighbour.conditions)} of {place}, but {lack}"
        condition = next(
            each
            for each in neighbour.conditions
            if not self._tester.in_context([Neighbour(neighbour.offset, (each,))], *span)
        )
        return f"it wants {format_conditions((condition,))} of {place}, but {self._instead(condition, near[0])}"

    def _features(self, constraint: Constraint, pieces: Sequence[Match | None]) -> Iterator[str]:
        for feature in (each for each in constraint[:2] if isinstance(each, Feature)):
            piece = pieces[feature.piece - 1]
            yield self._instead(Condition(feature.name, ""), piece) if piece else f"piece {feature.piece} is absent"

    def _instead(self, condition: Condition, match: Match) -> str:
        """Say what a span has where a condition wants something else."""
        kind, text, lemma = condition.kind, self._quoted(match.span), self._sentence.lemmas[match.head]
        if kind in (WORD, LEMMA):
            return f"finds {text}"
        if kind in (PHRASE, CATEGORY):
            tags = self._tags(match.span, given=kind == PHRASE)
            return f"{text} is {' and '.join(tags)}" if tags else f"{text} has no tag"
        if kind == HEAD:
            return f"the head of {text} is “{lemma}”"
        if kind == CLASS:
            names = sorted(self._tester.classes(match))
            return f"{text} is only in {', '.join(names)}" if names else f"{text} is in no class"
        if kind == TRANSLATION:
            return f"{text} is usually translated “{self._input.rulebook.default_translation(lemma)}”"
        values = match.features.get(kind)
        return f"{text} has {kind}={'|'.join(values)}" if values else f"{text} has no {kind}"

    def _tags(self, span: Span, given: bool) -> list[str]:
        found = [each for each in self._matcher.candidates_at((), span[0])[1] if each.end == span[1]]
        tags = (each.tag for each in found if given or not each.stored)
        return [tag for tag in dict.fromkeys(tags) if tag not in ("", NO_CONSTITUENT)]

    def _quoted(self, span: Span) -> str:
        return f"“{self._sentence.excerpt(*span)}”"
