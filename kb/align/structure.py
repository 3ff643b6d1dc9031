"""Structure alignment by the method that suits the parses at hand."""

from collections.abc import Sequence
from typing import Literal

from kb.align.bracketing import bracket
from kb.align.coupling import couple
from kb.align.tree import Node
from kb.analysis.sentence import Sentence

Method = Literal["bracketing", "coupling"]
METHODS = {"bracketing": bracket, "coupling": couple}
DEFAULT_METHOD: Method = "bracketing"
"""It needs no parse, and with two it finds more of the treebanks' phrases (benchmarks/structure.py)."""


def align_structure(
    source: Sentence, target: Sentence, links: Sequence[tuple[int, int]], method: Method | None = None
) -> Node:
    """The bilingual tree of a pair. Coupling finds phrases only where both sides are parsed."""
    return METHODS[method or DEFAULT_METHOD](source, target, links)
