"""Structure alignment by the method that suits the parses at hand."""

from collections.abc import Sequence
from typing import Literal, cast

from ..analysis.example import Link
from ..analysis.lang import Language
from ..analysis.sentence import Sentence
from ..errors import InputError
from .bracketing import bracket
from .coupling import couple
from .link_rules import with_words
from .tree import Node
from .words import Links

Method = Literal["bracketing", "coupling"]
METHODS = {"bracketing": bracket, "coupling": couple}
DEFAULT_METHOD: Method = "bracketing"
"""It needs no parse, and with two it finds more of the treebanks' phrases (benchmarks/structure.py)."""


def structure_method(name: str | None, are_parsed: bool = True) -> Method:
    """The method that a user or a base names. `are_parsed` says whether both sides have a parser."""
    if name is None:
        return DEFAULT_METHOD
    if name not in METHODS:
        raise InputError(f"There is no way to align structure called {name!r}. Choose {' or '.join(METHODS)}.")
    if name == "coupling" and not are_parsed:
        raise InputError(
            "Coupling needs a parse of both languages. Name a parser with --target-parser, and with --parser "
            "if the source is not English, or use --structure bracketing."
        )
    return cast(Method, name)


def align_structure(source: Sentence, target: Sentence, links: Sequence[Link], method: Method | None = None) -> Node:
    """The bilingual tree of a pair. Coupling finds phrases only where both sides are parsed."""
    return METHODS[method or DEFAULT_METHOD](source, target, links)


def coupled_links(source: Sentence, target: Sentence, links: Links, language: Language) -> Links:
    """The links that the coupled tree bears out. Templates are cut along links, so this is how coupling shapes them."""
    units, kept = language.units(target), links.units
    while source.words and units.words:
        leaves = [node for node in couple(source, units, kept).walk() if not node.children]
        inside = {(i, j) for leaf in leaves for i in range(*leaf.source) for j in range(*leaf.target)}
        if inside.issuperset(kept):
            break
        kept = tuple(link for link in kept if link in inside)
    return with_words(kept, target, language)
