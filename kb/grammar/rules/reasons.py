"""Says in a trace what a written template did, why its rivals lost, and which tags of a learned one did not hold."""

from collections.abc import Iterator, Sequence

from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS, Sentence, Span
from ...analysis.tags import accepts
from ...templates.printing import format_constraint
from ...templates.template import CATEGORY, PHRASE, Condition, Slot, Template
from .conditions import Match
from .matcher import holds, standing

_LOSSES = (
    "it weighs less",
    "it tests fewer words",
    "it has fewer conditions",
    "the grammar accounts for less of what lies under it",
    "it is older",
    "it is less frequent",
    "it comes later in its file",
)


def loss(match: Match, winner: Match) -> str:
    behind = (why for why, own, won in zip(_LOSSES, standing(match), standing(winner), strict=True) if own != won)
    return next(behind, "") if standing(match) < standing(winner) else "it does not fit the template above it"


def particulars(match: Match, sentence: Sentence) -> Iterator[str]:
    """What a match did beyond putting its pieces in order."""
    assert match.stored is not None and match.target is not None
    template, target = match.stored.template, match.target
    is_parsed = any((start, end) == match.span and accepts(match.tag, tag) for tag, start, end, _ in sentence.phrases)
    if not template.selects_word and match.tag != NO_CONSTITUENT and not is_parsed:
        yield f"gives the tag {match.tag}"
    tests = [
        f"{format_constraint(each, template.selects_word)} {'holds' if holds(each, match.pieces) else 'fails'}"
        for each in target.constraints
    ]
    if len(template.targets) > 1:
        why = ", ".join(tests) or "no more specific one applies"
        yield f"target {template.targets.index(target) + 1} of {len(template.targets)}, as {why}"
    elif tests:
        yield ", ".join(tests)
    if round(match.weight, 6) != 1:
        yield f"weight {match.weight:g}"
    for number, piece in enumerate(match.pieces, 1):
        if piece is None:
            yield f"optional piece {number} is absent"
        elif piece.gap is not None and Slot(number, 2) in target.output:
            yield f"piece {number} is written in its two parts"


def other_tags(template: Template, span: Span, slots: Sequence[Span], sentence: Sentence) -> str:
    """A learned template's tags are preferences. This names those that do not hold, to follow a step's reason."""
    if template.selects_word:
        return ""
    pieces = [(number, piece.conditions[0]) for number, piece in enumerate(template.pieces, 1)]
    tagged = [(number, each) for number, each in pieces if each.kind in (PHRASE, CATEGORY)]
    # One of Lü's has a step for each placeholder, and one of the table's copies it.
    if len(tagged) > len(slots):
        tagged = [(number, each) for number, each in tagged if each.value not in PLACEHOLDER_KINDS]
    wanted = [("the whole", Condition(PHRASE, template.index)), *((f"piece {number}", each) for number, each in tagged)]
    unmet = [
        f"{name} is not {condition.value}"
        for (name, condition), each in zip(wanted, (span, *slots), strict=False)
        if not _has_tag(condition, each, sentence)
    ]
    return f"; learned under other tags: {', '.join(unmet)}" if unmet else ""


def _has_tag(condition: Condition, span: Span, sentence: Sentence) -> bool:
    start, end = span
    own = [sentence.tags[start], sentence.forms[start]] if end - start == 1 else []
    if condition.kind == CATEGORY:
        return condition.value in own
    tags = [NO_CONSTITUENT, *own[:1], *(each.tag for each in sentence.phrases if (each.start, each.end) == span)]
    return any(accepts(condition.value, tag) for tag in tags)
