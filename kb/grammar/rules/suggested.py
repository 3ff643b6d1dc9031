"""A draft model's translations of a sentence, and the suggested templates that are cut from them."""

import hashlib
from dataclasses import dataclass, field

from ...analysis.example import Example
from ...analysis.sentence import Span
from ...draft.cutting import Cut
from ...store import templates
from ...store.templates import StoredTemplate
from .from_example import Cutter
from .rulebook import Rulebook

SUGGESTED = "suggested"
NAMES = "template"
"""What a model's memo keeps suggested templates under, so that a later command finds them by name."""


@dataclass
class AlignedDraft:
    units: list[str | int]
    """A placeholder is the position of its twin in the source."""
    example: Example
    share: float
    """Its share of the probability that the model gives to all its drafts of the sentence."""
    cuts: list[Cut]

    def outline(self, cut: Cut) -> tuple[str | int | Span, ...]:
        """What a cut writes: units, copies, and the span of each slot."""
        parts: list[str | int | Span] = list(self.units[cut.image[0] : cut.image[1]])
        for slot, (low, high) in sorted(cut.slots, key=lambda slot: slot[1], reverse=True):
            parts[low - cut.image[0] : high - cut.image[0]] = [slot]
        return tuple(parts)


@dataclass
class Drafts:
    """The drafts of one sentence, the best first."""

    aligned: list[AlignedDraft]
    certainty: float
    """The model's mean probability for a piece of its best draft."""
    trust: float
    named: dict[str, str] = field(repr=False)
    """Takes the notation of each template that a trace names."""

    def template(self, draft: AlignedDraft, cut: Cut, rulebook: Rulebook) -> StoredTemplate | None:
        """None for a cut that only puts its slots in order."""
        template = cut.own and Cutter(draft.example, rulebook.target).template(cut.span, cut.image, cut.slots)
        if not template:
            return None
        notation = " -> ".join(templates.sides(template))
        name = "s" + hashlib.blake2b(notation.encode(), digest_size=5).hexdigest()
        self.named[name] = notation
        return StoredTemplate(name, notation, SUGGESTED, 0)
