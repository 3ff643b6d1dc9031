"""Settles what no strategy may overrule: paired tags, glossary terms, and templates written or taught.

Each becomes a *pin*: a match whose own words are fixed, and whose open slots a strategy fills.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...analysis.sentence import CLOSE, NO_CONSTITUENT, NUMBER, OPEN, ORDERED, Sentence, Span
from ...analysis.text.placeholders import find_placeholders
from ...store.lexicon import Term
from ...store.templates import TAUGHT, StoredTemplate
from ...templates.printing import format_template
from ...templates.template import LEMMA, Condition, Piece, Slot, Target, Template
from .conditions import Match
from .matcher import standing
from .term_match import TermMatch

GLOSSARY = "glossary"


def term_template(term: Term) -> StoredTemplate:
    template = Template(NO_CONSTITUENT, (Piece((Condition(LEMMA, term.source),)),), (Target((term.target,)),))
    return StoredTemplate(f"g{term.id}", format_template(template), GLOSSARY, 1)


def find_tag_pairs(sentence: Sentence) -> list[Match]:
    """Paired tags stay in order around their own text."""
    found, opened = [], []
    for position, form in enumerate(sentence.forms):
        if form == OPEN:
            opened.append(position)
        elif form == CLOSE and opened:
            first = opened.pop()
            spans = [(first, first + 1), (first + 1, position), (position, position + 1)]
            pieces = [Match(start, end, NO_CONSTITUENT, start) for start, end in spans if start < end]
            output = tuple(Slot(number + 1) for number in range(len(pieces)))
            found.append(Match(first, position + 1, NO_CONSTITUENT, first, None, pieces, Target(output)))
    return found


def open_slots(match: Match) -> list[Span]:
    """The spans under a match that come out, and that no template of it translates."""
    return sorted({part for part in match.outline if not isinstance(part, str)})


def own_positions(match: Match) -> set[int]:
    """The positions of a match that lie in none of its open slots."""
    return set(range(*match.span)).difference(*(range(*slot) for slot in open_slots(match)))


def literal_text(match: Match) -> str:
    return " ".join([part for part in match.outline if isinstance(part, str)])


def is_worded_in(match: Match, text: str) -> bool:
    """Whether a text has each run of a match's own words, whatever its capitals, spaces and punctuation."""
    letters = _letters(text)
    return all(_letters(part) in letters for part in match.outline if isinstance(part, str))


def taught_wordings(pins: Sequence[Match], written: Sequence[Match]) -> list[Match]:
    """What corrections ask of a stored translation. A word's template that adds a particle asks only for the word."""
    taught = [match for match in written if match.stored and match.stored.origin == TAUGHT]
    return [
        min(
            (each for each in taught if each.span == pin.span and literal_text(pin).startswith(literal_text(each))),
            key=lambda each: len(literal_text(each)),
            default=pin,
        )
        for pin in pins
        if pin.stored and pin.stored.origin == TAUGHT
    ]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


def respects(match: Match, sentence: Sentence, terms: Sequence[TermMatch]) -> bool:
    """Whether a match leaves the placeholders as they must be, and each term to the glossary or agrees with it."""
    placeholders = [at for at in range(match.start, match.end) if sentence.is_placeholder(at)]
    if placeholders and not (_keeps_placeholders(match, sentence, placeholders) and _keeps_tags(match, sentence)):
        return False
    return all(
        _apart(match, term)
        or _in_slot(term, open_slots(match))
        or (match.start <= term.start and term.end <= match.end and term.places_in(literal_text(match), enough=1))
        for term in terms
    )


def choose(sentence: Sentence, terms: Sequence[TermMatch], written: Sequence[Match]) -> list[Match]:
    """The pins of a sentence, each before those in its slots. Wider matches have their way first."""
    chosen = {pair: open_slots(pair) for pair in find_tag_pairs(sentence)}
    for match in sorted([*terms, *written], key=lambda match: (match.end - match.start, standing(match)), reverse=True):
        slots, carried = open_slots(match), []
        for other, others in chosen.items():
            if _apart(match, other):
                continue
            if not other.stored and _carries(match, other):
                carried.append(other)
            elif not _nest(match, slots, other, others):
                break
        else:
            chosen = {other: others for other, others in chosen.items() if other not in carried} | {match: slots}
    waiting = sorted(chosen, key=lambda match: (match.start, -match.end, match.span not in chosen[match]))
    pins = []
    while waiting:
        match, left = waiting[0], waiting[1:]
        pin = _grafted(match, left)
        if not respects(pin, sentence, terms):
            pin, left = match, [other for other in waiting[1:] if other.span != match.span]
        slots = open_slots(pin)
        waiting = [other for other in left if _apart(other, pin) or _in_slot(other, slots)]
        pins.append(pin)
    return pins


def _nest(match: Match, slots: list[Span], other: Match, others: list[Span]) -> bool:
    """Whether a match and a pin that overlaps it can both hold, one in a slot of the other."""
    if _repeats(match, slots) and _repeats(other, others):
        return False  # or the output could double at every level
    if match.span != other.span:
        return _in_slot(match, others) or _in_slot(other, slots)
    if match.span in slots:
        return not _is_unary(other) and (match.tag != other.tag or not other.pieces or not other.stored)
    return other.span in others and not _is_unary(match)


def _repeats(match: Match, slots: list[Span]) -> bool:
    return sum(not isinstance(part, str) for part in match.outline) > len(slots)


def _is_unary(match: Match) -> bool:
    """Whether its one piece is a slot."""
    assert match.target is not None
    return sum(map(bool, match.pieces)) == 1 and any(isinstance(item, Slot) for item in match.target.output)


def _grafted(match: Match, waiting: list[Match]) -> Match:
    """Put each waiting match that just fills an open slot in its place, so that its two parts can be split."""
    slots, pieces = open_slots(match), []
    for piece in match.pieces:
        if piece and not piece.target and piece.span in slots:
            filler = next((other for other in waiting if other.span == piece.span), None)
            if filler:
                waiting.remove(filler)
                piece = filler
        pieces.append(_grafted(piece, waiting) if piece and piece.target else piece)
    return replace(match, pieces=pieces) if pieces else match


def _keeps_placeholders(match: Match, sentence: Sentence, placeholders: list[int]) -> bool:
    """Each comes out once, and those filled by position in their order. A whole number may be put in words."""
    words, forms = sentence.words, sentence.forms
    written: list[tuple[str, str]] = []
    moved: list[int] = []
    for part in match.outline:
        if isinstance(part, str):
            written += [(part[start:end], kind) for start, end, kind in find_placeholders(part)]
        else:
            inside = [at for at in placeholders if part[0] <= at < part[1]]
            written += [(words[at], forms[at]) for at in inside]
            moved += [at for at in inside if forms[at] == ORDERED]
    times = Counter(word for word, _ in written)
    for word, wanted in Counter(words[at] for at in placeholders).items():
        is_number = (word, NUMBER) in zip(words, forms, strict=True)
        if times[word] != wanted and not (is_number and (times[word] or word.isdecimal())):
            return False
    ordered = [words[at] for at in placeholders if forms[at] == ORDERED]
    return moved == sorted(moved) and [word for word, kind in written if kind == ORDERED] == ordered


def _keeps_tags(match: Match, sentence: Sentence) -> bool:
    return all(
        _apart(match, pair)
        or _in_slot(pair, open_slots(match))
        or (pair.start < match.start and match.end < pair.end)
        or _carries(match, pair)
        for pair in find_tag_pairs(sentence)
    )


def _carries(match: Match, pair: Match) -> bool:
    """Whether a match has a slot for each of two tags, and keeps between them just the slots that were."""
    outline, opening, closing = match.outline, (pair.start, pair.start + 1), (pair.end - 1, pair.end)
    if opening not in outline or closing not in outline:
        return False
    first, last = outline.index(opening), outline.index(closing)
    return first < last and all(
        (pair.start <= part[0] < pair.end) == (first <= place <= last)
        for place, part in enumerate(outline)
        if not isinstance(part, str)
    )


def _apart(one: Match, other: Match) -> bool:
    return one.end <= other.start or other.end <= one.start


def _in_slot(match: Match, slots: Sequence[Span]) -> bool:
    return any(start <= match.start and match.end <= end for start, end in slots)
