"""The bilingual tree that structure alignment gives, and its bracket notation."""

from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.sentence import Sentence, Span

NOTHING = "ε"


class Node(NamedTuple):
    """A span of the source and the span of the target that translates it.

    A leaf is a run of words linked to a run of words, or one word with an empty span on the other side.
    The children of any other node cover both its spans exactly.
    """

    tag: str
    """The source phrase's tag, a word's part of speech, or X; empty for a target word with no link."""
    source: Span
    target: Span
    inverted: bool = False
    """Whether the target has the children in reverse order."""
    children: tuple["Node", ...] = ()
    """In source order."""
    target_tag: str = ""
    """The target phrase's tag or word's part of speech, where that is known."""

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, each before its children."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))


def format_brackets(node: Node, source: Sentence, target: Sentence) -> str:
    """Lü's notation: `[…]` keeps the order of its parts in the target, and `<…>` reverses it."""
    if not node.children:
        return f"{source.excerpt(*node.source) or NOTHING}/{target.excerpt(*node.target) or NOTHING}"
    parts = " ".join([format_brackets(child, source, target) for child in node.children])
    return f"<{parts}>{node.tag}" if node.inverted else f"[{parts}]{node.tag}"
