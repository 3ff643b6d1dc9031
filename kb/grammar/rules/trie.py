"""Templates arranged by their pieces, so that those that begin alike are matched together."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ...analysis.sentence import NO_CONSTITUENT
from ...store.templates import StoredTemplate
from ...templates.template import LEMMA, Condition, Piece, Template


@dataclass(slots=True)
class Branch:
    """The templates that end here, and the pieces that others go on with."""

    templates: list[tuple[StoredTemplate, Template]] = field(default_factory=list)
    following: dict[Piece, "Branch"] = field(default_factory=dict)


Grammar = list[tuple[str, Branch]]
"""Each branch with the tag that a span needs for its templates. Two grammars join as lists do."""


def pieces_of(template: Template) -> tuple[Piece, ...]:
    """A word-selection template is a template of one piece, its lemma."""
    if not template.selects_word:
        return template.pieces
    own = template.pieces[0].conditions if template.pieces else ()
    return (Piece((Condition(LEMMA, template.index), *own)),)


def grammar_of(templates: Iterable[StoredTemplate]) -> Grammar:
    roots: dict[str, Branch] = {}
    for stored in templates:
        template = stored.template
        tag = NO_CONSTITUENT if template.selects_word or template.gives_tag else template.index
        branch = roots.setdefault(tag, Branch())
        for piece in pieces_of(template):
            branch = branch.following.setdefault(piece, Branch())
        branch.templates.append((stored, template))
    return list(roots.items())
