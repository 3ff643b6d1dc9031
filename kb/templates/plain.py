"""Reads the plainest templates without the grammar, as a base holds hundreds of thousands of them."""

import functools
import re

from .template import PHRASE, Condition, Output, Piece, Slot, Target, Template

_WORD = re.compile(r"#([^\W_][\w'.-]*):")
_STRUCTURE = re.compile(r"#([A-Z][A-Z0-9]*): (\S+)")
_PIECE = re.compile(r"([1-9][0-9]?):(?:([WLC])=([\w'.,?!$-]+)|([A-Z][A-Z0-9]*))")
_ITEM = re.compile(r"T\(([1-9][0-9]?)\)|([\w,?!\u3001-\uffee-]+(?: [\w-]+)*)")
_CACHE_SIZE = 1 << 16


def parse_plain(text: str) -> Template | None:
    """What the grammar would make of a line that has no quotes, features or context; None for any other."""
    source_side, _, target_side = text.partition(" -> ")
    source, target = _source(source_side), _target(target_side)
    if source is None or target is None or target[1] > len(source[1]):
        return None
    return Template(source[0], source[1], target[0], selects_word=not source[1])


@functools.lru_cache(_CACHE_SIZE)
def _source(side: str) -> tuple[str, tuple[Piece, ...]] | None:
    if word := _WORD.fullmatch(side):
        return word[1], ()
    if not (structure := _STRUCTURE.fullmatch(side)):
        return None
    pieces = [_piece(part, number) for number, part in enumerate(structure[2].split("+"), 1)]
    return None if None in pieces else (structure[1], tuple(filter(None, pieces)))


@functools.lru_cache(_CACHE_SIZE)
def _piece(text: str, number: int) -> Piece | None:
    found = _PIECE.fullmatch(text)
    if not found or int(found[1]) != number:
        return None
    return Piece((Condition(found[2] or PHRASE, found[3] or found[4]),))


@functools.lru_cache(_CACHE_SIZE)
def _target(side: str) -> tuple[tuple[Target], int] | None:
    """The target, and the last piece that it names."""
    output: list[Output] = []
    last = 0
    for part in side.split("+"):
        if not (found := _ITEM.fullmatch(part)):
            return None
        output.append(found[2] or Slot(int(found[1])))
        last = max(last, int(found[1] or 0))
    return (Target(tuple(output)),), last
