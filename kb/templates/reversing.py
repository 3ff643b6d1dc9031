"""Turns a template round, to translate in the other direction."""

from .describing import PLACEHOLDER_NAMES
from .template import (
    CATEGORY,
    JOIN,
    LEMMA,
    MAX_PIECES,
    PHRASE,
    WORD,
    Condition,
    Gap,
    Output,
    Piece,
    Slot,
    Target,
    Template,
)

_ANY_SPAN = "X"


def reverse_template(template: Template) -> Template | None:
    """The same template from target to source, or None where it does not say enough for that.

    It needs one target, with no constraints, gap, join or context, and each slot used once and whole.
    The target must hold some text: slots alone, having lost their tags, would match everything.
    """
    if len(template.targets) != 1 or template.context:
        return None
    output, constraints = template.targets[0]
    if constraints or JOIN in output or any(isinstance(item, Gap) for item in output):
        return None
    items = [item for item in output if isinstance(item, Slot) or (isinstance(item, str) and item.strip())]
    texts = [item for item in items if isinstance(item, str)]
    if not texts or len(items) > MAX_PIECES:
        return None
    return _reverse_word(template, texts) if template.selects_word else _reverse_structure(template, items)


def _reverse_word(template: Template, texts: list[str]) -> Template | None:
    word = (_words(template.pieces[0]) if template.pieces else None) or template.index
    if not word:
        return None
    targets = (Target((word,)),)
    if len(texts) == 1 and len(texts[0].split()) == 1:
        return Template(texts[0].strip().lower(), (), targets, selects_word=True, weight=template.weight)
    return Template(_ANY_SPAN, tuple(map(_text_piece, texts)), targets, weight=template.weight)


def _reverse_structure(template: Template, items: list[str | Slot]) -> Template | None:
    pieces: list[Piece] = []
    new_numbers: dict[int, int] = {}
    for item in items:
        if isinstance(item, str):
            pieces.append(_text_piece(item))
        elif item.part or item.piece in new_numbers:
            return None
        else:
            pieces.append(_slot_piece(template.pieces[item.piece - 1]))
            new_numbers[item.piece] = len(pieces)
    output: list[Output] = []
    for number, piece in enumerate(template.pieces, 1):
        if number in new_numbers:
            output.append(Slot(new_numbers[number]))
        elif not piece.optional:
            words = _words(piece)
            if words is None:
                return None
            output.append(words)
    return Template(_ANY_SPAN, tuple(pieces), (Target(tuple(output)),), weight=template.weight)


def _words(piece: Piece) -> str | None:
    values = dict(piece.conditions)
    return values.get(WORD) or values.get(LEMMA)


def _text_piece(text: str) -> Piece:
    return Piece((Condition(WORD, " ".join(text.split())),))


def _slot_piece(piece: Piece) -> Piece:
    # Of all tags, only the kinds of placeholder mean the same in every language.
    kept = tuple(each for each in piece.conditions if each.kind == CATEGORY and each.value in PLACEHOLDER_NAMES)
    return Piece(kept or (Condition(PHRASE, _ANY_SPAN),), optional=piece.optional)
