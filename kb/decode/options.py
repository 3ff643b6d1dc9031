"""A translation of some words that comes from no template."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..grammar.rules.decoder_input import DecoderInput


class Option(NamedTuple):
    units: Sequence[str] | None
    """None for a copy."""
    features: Mapping[int, float]
    note: str


def settled_words(decoder_input: DecoderInput) -> set[int]:
    """The words of which a user has said what they must or must not give. Nothing is made up for them."""
    spans = [hint.span for hint in decoder_input.hints] + [term.span for term in decoder_input.terms]
    return set().union(*(range(*span) for span in spans), *(ban.positions for ban in decoder_input.bans))
