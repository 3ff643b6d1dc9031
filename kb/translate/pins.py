"""Settles what no strategy may overrule: paired tags, glossary terms, and templates written or taught.

Each becomes a *pin*: a match whose own words are fixed, and whose open slots a strategy fills.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..analysis.sentence import CLOSE, NO_CONSTITUENT, OPEN, Sentence, Span
from ..store.lexicon import Term
from ..store.templates import StoredTemplate
from ..templates.printing import format_template
from ..templates.template import LEMMA, Condition, Piece, Slot, Target, Template
from .conditions import Reading, Tester
from .matching import rank

GLOSSARY = "glossary"


def term_template(term: Term) -> StoredTemplate:
    template = Template(NO_CONSTITUENT, (Piece((Condition(LEMMA, term.source),)),), (Target((term.target,)),))
    return StoredTemplate(f"g{term.id}", format_template(template), GLOSSARY, 1)


def find_terms(tester: Tester, terms: Sequence[Term]) -> list[Reading]:
    """The longest terms that do not overlap. Of two for the same words, the one spelled as in the sentence."""
    found = []
    for term in terms:
        for start in range(len(tester.sentence)):
            if end := tester.end_of(term.source, start, by_lemma=True):
                exact = tester.end_of(term.source, start, by_lemma=False) == end
                match = Reading(start, end, NO_CONSTITUENT, end - 1, term_template(term), (), Target((term.target,)))
                found.append((start - end, start, not exact, -term.id, match))
    chosen: list[Reading] = []
    for *_, match in sorted(found, key=lambda entry: entry[:4]):
        if all(_apart(match, other) for other in chosen):
            chosen.append(match)
    return chosen


def find_tag_pairs(sentence: Sentence) -> list[Reading]:
    """Paired tags stay in order around their own text."""
    found, opened = [], []
    for position, form in enumerate(sentence.forms):
        if form == OPEN:
            opened.append(position)
        elif form == CLOSE and opened:
            first = opened.pop()
            spans = [(first, first + 1), (first + 1, position), (position, position + 1)]
            pieces = [Reading(start, end, NO_CONSTITUENT, start) for start, end in spans if start < end]
            output = tuple(Slot(number + 1) for number in range(len(pieces)))
            found.append(Reading(first, position + 1, NO_CONSTITUENT, first, None, pieces, Target(output)))
    return found


def open_slots(match: Reading) -> Iterator[Span]:
    """The spans under a match that no template of it translates."""
    assert match.target is not None
    for number in sorted({item.piece for item in match.target.output if isinstance(item, Slot)}):
        if piece := match.pieces[number - 1]:
            yield from open_slots(piece) if piece.target else [piece.span]


def literal_text(match: Reading) -> str:
    own = [item for item in match.target.output if isinstance(item, str)] if match.target else []
    return " ".join([*own, *(literal_text(piece) for piece in match.pieces if piece and piece.target)])


def respects(match: Reading, sentence: Sentence, terms: Sequence[Reading]) -> bool:
    """Whether a match loses no placeholder, and leaves each term to the glossary or agrees with it."""
    slots = list(open_slots(match))
    text = literal_text(match)
    for position in range(match.start, match.end):
        lost = sentence.is_placeholder(position) and not any(start <= position < end for start, end in slots)
        if lost and sentence.words[position] not in text and not sentence.words[position].isdecimal():
            return False
    return all(
        _apart(match, term)
        or _in_slot(term, slots)
        or (match.start <= term.start and term.end <= match.end and literal_text(term) in text)
        for term in terms
    )


def choose(tag_pairs: Sequence[Reading], terms: Sequence[Reading], written: Sequence[Reading]) -> list[Reading]:
    """The pins of a sentence, each before those in its slots. Wider matches have their way first."""
    ranked = sorted([*terms, *written], key=lambda match: (match.end - match.start, *rank(match)), reverse=True)
    chosen: list[tuple[Reading, list[Span]]] = []
    for match in [*tag_pairs, *ranked]:
        slots = list(open_slots(match))
        if (
            all(
                _apart(match, other) or _in_slot(match, others) or (match.span != other.span and _in_slot(other, slots))
                for other, others in chosen
            )
            and sum(match.span == other.span for other, _ in chosen) < 2
        ):
            chosen.append((match, slots))
    waiting = sorted((match for match, _ in chosen), key=lambda match: (match.start, -match.end))
    pins = []
    while waiting:
        pins.append(_grafted(waiting.pop(0), waiting))
    return pins


def _grafted(match: Reading, waiting: list[Reading]) -> Reading:
    """Put each waiting match that just fills an open slot in its place, so that its two parts can be split."""
    slots = set(open_slots(match))
    pieces = []
    for piece in match.pieces:
        if piece and not piece.target and piece.span in slots:
            filler = next((other for other in waiting if other.span == piece.span), None)
            if filler:
                waiting.remove(filler)
                piece = filler
        pieces.append(_grafted(piece, waiting) if piece and piece.target else piece)
    return replace(match, pieces=pieces)


def _apart(one: Reading, other: Reading) -> bool:
    return one.end <= other.start or other.end <= one.start


def _in_slot(match: Reading, slots: Sequence[Span]) -> bool:
    return any(start <= match.start and match.end <= end for start, end in slots)
