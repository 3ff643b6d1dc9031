"""Says in a trace what a written template did, and why its rivals lost."""

from collections.abc import Iterator

from ...analysis.sentence import NO_CONSTITUENT, Sentence
from ...templates.printing import format_constraint
from ...templates.template import Slot
from .conditions import Reading, accepts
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


def loss(match: Reading, winner: Reading) -> str:
    behind = (why for why, own, won in zip(_LOSSES, standing(match), standing(winner), strict=True) if own != won)
    return next(behind, "") if standing(match) < standing(winner) else "it does not fit the template above it"


def particulars(match: Reading, sentence: Sentence) -> Iterator[str]:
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
