"""Reading bracketed trees: Penn's `(S (NP (PRP He)) ...)` and Lü's `[He\\PRP [...]VP ]S`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...errors import InputError

DEEPEST_NESTING = 200
ESCAPES = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}

_PENN_PIECE = re.compile(r"(?P<comment>^#.*)|(?P<open>\()\s*(?P<label>[^\s()]*)|(?P<close>\))|[^\s()]+", re.M)
_LU_PIECE = re.compile(r"(?P<comment>^#.*)|(?P<open>\[)|(?P<close>\])(?P<label>[A-Z][A-Z$]*)?|[^\s\[\]]+", re.M)
_LU_TAGS = {"ART": "DT", "FSP": "."}


@dataclass(slots=True)
class Bracket:
    """A bracket. Its children are brackets and words; one with only words is a tagged leaf."""

    label: str
    children: list["Bracket | str"] = field(default_factory=list)


def read_brackets(text: str, opener: str, file: str | None) -> Iterator[tuple[Bracket, int]]:
    """Each tree and the offset of its first bracket. `opener` is "(" for Penn's trees and "[" for Lü's."""
    unclosed: list[tuple[Bracket, int]] = []
    for piece in (_PENN_PIECE if opener == "(" else _LU_PIECE).finditer(text):
        if piece["comment"]:
            if unclosed:
                raise error_at("a comment inside a tree. Close the tree first.", text, piece.start(), file)
        elif piece["open"]:
            if len(unclosed) == DEEPEST_NESTING:
                problem = f"brackets nest more than {DEEPEST_NESTING} deep. Check that each one is closed."
                raise error_at(problem, text, piece.start(), file)
            unclosed.append((Bracket(piece["label"] or ""), piece.start()))
        elif not unclosed:
            problem = f"{piece[0][:30]!r} stands outside any tree. Check the brackets before it."
            raise error_at(problem, text, piece.start(), file)
        elif piece["close"]:
            node, start = unclosed.pop()
            if opener == "[":
                node = Bracket(piece["label"] or "", _tagged_leaves(node.children))
            if unclosed:
                unclosed[-1][0].children.append(node)
            else:
                yield node, start
        else:
            unclosed[-1][0].children.append(piece[0])
    if unclosed:
        raise error_at("this bracket is never closed. Close it.", text, unclosed[-1][1], file)


def error_at(problem: str, text: str, offset: int, file: str | None) -> InputError:
    return InputError(problem, file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


def _tagged_leaves(children: list[Bracket | str]) -> list[Bracket | str]:
    """Lü's `word\\TAG` as a leaf. Untagged words just before it belong to it, as in `going abroad\\VBG`."""
    result: list[Bracket | str] = []
    for child in children:
        word, _, tag = child.rpartition("\\") if isinstance(child, str) else ("", "", "")
        if not (word and tag):
            result.append(child)
            continue
        words: list[Bracket | str] = [word]
        while word[0].isalnum() and result and isinstance(result[-1], str) and result[-1][0].isalnum():
            words.append(result.pop())
        result.append(Bracket(_LU_TAGS.get(tag, tag), words[::-1]))
    return result
