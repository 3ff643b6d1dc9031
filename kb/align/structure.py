"""Structure alignment by the method that suits the parses at hand."""

from collections.abc import Sequence
from typing import Literal

from ..analysis.example import Link
from ..analysis.sentence import Sentence
from .bracketing import bracket
from .coupling import couple
from .tree import Node

Method = Literal["bracketing", "coupling"]
METHODS = {"bracketing": bracket, "coupling": couple}
DEFAULT_METHOD: Method = "bracketing"
"""It needs no parse, and with two it finds more of the treebanks' phrases (benchmarks/structure.py)."""


def align_structure(source: Sentence, target: Sentence, links: Sequence[Link], method: Method | None = None) -> Node:
    """The bilingual tree of a pair. Coupling finds phrases only where both sides are parsed."""
    return METHODS[method or DEFAULT_METHOD](source, target, links)
