"""Builds a template from the rules of `notation.lark`, and checks what a grammar cannot."""

import math
from typing import Any, NamedTuple

from lark import Token, Transformer

from ..errors import InputError
from .quoting import GAP_SPELLINGS, WEIGHT, looks_like_tag, quote, unquote
from .template import (
    JOIN,
    KINDS,
    MAX_DISTANCE,
    MAX_OPTIONAL_PIECES,
    MAX_PIECES,
    PHRASE,
    TIES,
    Condition,
    Constraint,
    Feature,
    Gap,
    Join,
    Neighbour,
    Output,
    Piece,
    Slot,
    Target,
    Template,
)


class _Part(NamedTuple):
    """A piece or a neighbour: which one depends on the kind of template."""

    position: Token
    marks: str
    conditions: tuple[Condition, ...]


class _Reference(NamedTuple):
    owner: Token
    name: str


class TemplateBuilder(Transformer[Token, Template]):
    """Has a method for each rule that makes something. Its errors know only their column."""

    def _children(self, children: list[Any]) -> list[Any]:
        return children

    features = feature = values = source = targets = target = constraints = constraint = _children

    def join(self, _: list[Token]) -> Join:
        return JOIN

    def reference(self, children: list[Token]) -> _Reference:
        return _Reference(children[0], _text(children[1]))

    def condition(self, children: list[Token]) -> Condition:
        name, value = children
        if value is None:
            return Condition(PHRASE, _text(name))
        if name.type == "NAME" and "A" <= name[0] <= "Z" and name not in KINDS:
            expected = "expected W=, C=, L=, H=, S=, T= or a feature in lower case"
            raise _fault(name, f"{expected}, but found {quote(name)}")
        kind = _text(name)
        if not kind:
            raise _fault(name, "expected the name of a feature between the quotes")
        return Condition(kind, _text(value))

    def piece(self, children: list[Any]) -> _Part:
        return _Part(children[0], children[1] or "", tuple(children[2:]))

    def start(self, children: list[Any]) -> Template:
        gives_tag, tag_is, index, braces, parts, arrow, targets = children
        name = _text(index)
        selects_word = not (gives_tag or tag_is or _is_phrase_tag(index, parts))
        pieces, context = _source(parts, selects_word)
        if not selects_word and not pieces:
            raise _fault(arrow, "expected at least one piece, such as 1:C=NN, before the arrow")
        features, weight = _features(braces or [])
        count = 0 if selects_word else len(pieces)
        built = tuple(_target(target, count) for target in targets)
        return Template(name, pieces, built, context, selects_word, bool(gives_tag), features, weight)


def _fault(token: Token, problem: str) -> InputError:
    return InputError(problem, column=(token.start_pos or 0) + 1)


def _text(token: Token) -> str:
    if token.type != "QUOTED":
        return " ".join(token.split())
    try:
        return unquote(token.value)
    except KeyError as error:
        expected = r"expected \", \\, \n, \r, \t or \u and four hex digits"
        raise _fault(token, f"{expected}, but found a backslash before {quote(error.args[0])}") from None


def _is_phrase_tag(index: Token, parts: list[_Part]) -> bool:
    if not looks_like_tag(index.rstrip()):
        return False
    numbers = [int(part.position) for part in parts if part.position.isdecimal()]
    return bool(numbers) and 0 not in numbers


def _source(parts: list[_Part], selects_word: bool) -> tuple[tuple[Piece, ...], tuple[Neighbour, ...]]:
    pieces: list[Piece] = []
    context: dict[int | str, Neighbour] = {}
    for part in parts:
        number = str(part.position) if part.position in TIES else int(part.position.removeprefix(">"))
        if isinstance(number, str) or part.position[0] in "->" or (selects_word and number):
            _check_neighbour(part, number, selects_word)
            if number in context:
                raise _fault(part.position, _repeated(part.position))
            context[number] = Neighbour(number, part.conditions)
            continue
        if selects_word and pieces:
            raise _fault(part.position, _repeated(part.position))
        if not selects_word and number != len(pieces) + 1:
            problem = f"expected piece {len(pieces) + 1}, but found {number}; number the pieces in order"
            raise _fault(part.position, problem)
        if part.marks:
            _check_marks(part, pieces)
        if number > MAX_PIECES:
            raise _fault(part.position, f"expected at most {MAX_PIECES} pieces; split the template")
        pieces.append(Piece(part.conditions, "*" in part.marks, "?" in part.marks))
    if pieces and all(piece.optional for piece in pieces):
        first = next(part for part in parts if part.marks)
        raise _fault(first.position, "expected at least one piece that is not optional; remove a ?")
    return tuple(pieces), tuple(context.values())


def _repeated(position: Token) -> str:
    return f"expected position {position} only once; join its conditions with &"


def _check_neighbour(part: _Part, offset: int | str, selects_word: bool) -> None:
    if isinstance(offset, str) and not selects_word:
        raise _fault(part.position, f'expected a number; "{offset}:" belongs in a template that selects a word')
    if isinstance(offset, int) and not 1 <= abs(offset) <= MAX_DISTANCE:
        raise _fault(part.position, f"expected a neighbour from 1 to {MAX_DISTANCE} words away")
    if part.marks:
        raise _fault(part.position, "expected no * or ? on a neighbour; only a piece takes them")


def _check_marks(part: _Part, earlier: list[Piece]) -> None:
    if "*" in part.marks and any(piece.head for piece in earlier):
        raise _fault(part.position, "expected only one head; remove a *")
    if "?" in part.marks and sum(piece.optional for piece in earlier) >= MAX_OPTIONAL_PIECES:
        raise _fault(part.position, f"expected at most {MAX_OPTIONAL_PIECES} optional pieces")


def _features(braces: list[Any]) -> tuple[tuple[tuple[str, tuple[str, ...]], ...], float]:
    features: dict[str, tuple[str, ...]] = {}
    weight = None
    for name, values in braces:
        if name == WEIGHT and weight is None:
            weight = _weight(values)
        elif name == WEIGHT or _text(name) in features:
            raise _fault(name, f"expected {quote(_text(name))} only once; join several values with |")
        else:
            features[_text(name)] = tuple(map(_text, values))
    return tuple(features.items()), weight or 1.0


def _weight(values: list[Token]) -> float:
    try:
        weight = float("|".join(values))
    except ValueError:
        weight = math.nan
    if not 0 < weight < math.inf:
        raise _fault(values[0], "expected a weight that is a number above 0")
    return weight


def _target(children: list[Any], piece_count: int) -> Target:
    """A count of 0 stands for a word-selection template, here and below."""
    *tokens, constraints = children
    output: list[Output] = []
    for at, token in enumerate(tokens):
        if token is JOIN:
            _check_join(tokens[at - 1], tokens[at + 1])
            output.append(JOIN)
        elif token.type == "SLOT":
            output.append(_slot(token, piece_count))
        elif token.rstrip() not in GAP_SPELLINGS:
            output.append(_text(token))
        elif Gap() in output:
            raise _fault(token, 'expected at most one gap; write "…" in quotes for the text')
        else:
            output.append(Gap())
    return Target(
        () if output == [""] else tuple(output),
        tuple(_constraint(each, piece_count) for each in constraints) if constraints else (),
    )


def _check_join(before: Token, after: Token) -> None:
    has_gap = any(token.rstrip() in GAP_SPELLINGS for token in (before, after))
    if has_gap or "SLOT" not in (before.type, after.type):
        raise _fault(after, "expected ~ to join a slot to text or to another slot, as in T(1)~e; otherwise use +")


def _slot(token: Token, piece_count: int) -> Slot:
    if not piece_count:
        problem = "expected text: this template selects a word, so it has no pieces for T() to name"
        raise _fault(token, f"{problem}; a phrase needs a tag in capitals and pieces numbered from 1")
    piece, _, part = "".join(token.split())[2:-1].partition(".")
    if part not in ("", "1", "2"):
        raise _fault(token, f"expected T({piece}.1) or T({piece}.2): a translation has at most two parts")
    return Slot(_piece_number(token, int(piece), piece_count), int(part or 0))


def _piece_number(token: Token, number: int, piece_count: int) -> int:
    if not 1 <= number <= piece_count:
        choice = f"a piece from 1 to {piece_count}" if piece_count > 1 else "piece 1"
        raise _fault(token, f"expected {choice}, but there is no piece {number}")
    return number


def _constraint(children: list[Any], piece_count: int) -> Constraint:
    left, right, penalty = children
    if penalty is not None and math.isinf(float(penalty)):
        raise _fault(penalty, "expected a smaller penalty; leave it out to make the constraint a must")
    return Constraint(
        _feature(left, piece_count),
        _feature(right, piece_count) if isinstance(right, _Reference) else tuple(map(_text, right)),
        None if penalty is None else float(penalty),
    )


def _feature(reference: _Reference, piece_count: int) -> Feature:
    number = int(reference.owner[:-1])
    if piece_count:
        return Feature(_piece_number(reference.owner, number, piece_count), reference.name)
    if number:
        raise _fault(reference.owner, "expected 0, the word that this template selects")
    return Feature(1, reference.name)
