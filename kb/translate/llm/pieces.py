"""Cuts a draft that is kept whole into templates, to show which the user's pairs support and which the model gave."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ...analysis.example import Link
from ...analysis.sentence import Sentence, Span
from ...draft.cutting import Cut, decompose, images
from ...grammar.derivation import Derivation, Word
from ...grammar.rules.constraints import open_slots
from ...grammar.rules.decoder_input import DecoderInput
from ...grammar.rules.from_example import Origin
from ...grammar.rules.rulebook import DERIVED
from ...grammar.rules.suggested import AlignedDraft, Drafts
from ...store import templates
from ...store.templates import LEARNED, StoredTemplate
from ..suggester import aligned_draft, linked
from .own_pairs import ExampleSpans, OwnPairs
from .questions import DraftCase

LONGEST = 400
"""A string with more words than this is not cut, and is one step."""
ONLY_THE_MODEL = "only the language model gave it"


class CutDraft(NamedTuple):
    units: Sentence
    links: Sequence[Link]
    """Those that the aligner found, before every word was given one."""
    aligned: AlignedDraft
    tree: dict[Span, Cut]
    bare: list[Cut]
    """Single words with their own units, less any that were joined to them."""


def cut_draft(decoder_input: DecoderInput, draft: str, pairs: OwnPairs) -> CutDraft | None:
    sentence, rulebook = decoder_input.sentence, decoder_input.rulebook
    target = rulebook.target.tokenize(draft)
    if not target.words or max(len(sentence), len(target)) > LONGEST:
        return None
    units, [links] = rulebook.target.units(target), linked(sentence, [target], rulebook)
    aligned = aligned_draft(sentence, units, links, 1.0, pairs.symbols)
    tree = decompose((0, len(sentence)), images(aligned.example.links, len(sentence)))
    bare = [Cut(span, image) for span, image in images(links, len(sentence)).items() if span[1] - span[0] == 1]
    return CutDraft(units, sorted(links), aligned, {cut.span: cut for cut in tree}, bare)


class DraftSteps:
    """The derivation of one draft. `supported` holds the words that an example, a term or a user's template gives."""

    def __init__(self, case: DraftCase, draft: CutDraft, pairs: OwnPairs, named: dict[str, str] | None) -> None:
        """`named` takes the notation of each template that only the model gave. Without it, steps name no template."""
        self._input, self._draft, self._pairs = case.decoder_input, draft, pairs
        self._naming = None if named is None else Drafts([], 1, 1, named)
        self._required = {match.span: match for match in (*self._input.terms, *case.templates)}
        self.supported: set[Word] = set()
        self.places: dict[Derivation, list[ExampleSpans]] = {}
        self.root = self._step(draft.tree[0, len(self._input.sentence)])

    def _step(self, cut: Cut) -> Derivation:
        """The largest phrases that the examples have are not cut further."""
        whole = Cut(cut.span, cut.image)
        if cut.slots and self._is_one_piece(whole):
            cut = whole
        parts = [self._draft.tree[span] for span, _ in cut.slots]
        parts = parts if cut.own else list(self._merged(parts))
        step = self._input.step(cut.span, None, "")
        step.children = [self._step(part) for part in parts]
        step.words = [Word(unit, step) for unit in self._draft.units.words[slice(*cut.image)]]
        for part, child in zip(parts, step.children, strict=True):
            step.words[part.image[0] - cut.image[0] : part.image[1] - cut.image[0]] = child.words
        self._credit(step, cut)
        return step

    def _merged(self, parts: Sequence[Cut]) -> Iterator[Cut]:
        """Neighbours that are one phrase of an example or of the glossary, as one cut."""
        first = 0
        while first < len(parts):
            runs = (
                (last, _joined(parts[first : last + 1])) for last in range(min(first + 6, len(parts) - 1), first, -1)
            )
            last, cut = next((run for run in runs if run[1] and self._is_one_piece(run[1])), (first, parts[first]))
            yield cut or parts[first]
            first = last + 1

    def _is_one_piece(self, cut: Cut) -> bool:
        if any(map(self._input.sentence.is_placeholder, range(*cut.span))):
            return False
        if (match := self._required.get(cut.span)) and not open_slots(match):
            return True
        holds_another = any(cut.span[0] <= start and end <= cut.span[1] for start, end in self._required)
        return not holds_another and bool(self._places_of(cut))

    def _credit(self, step: Derivation, cut: Cut) -> None:
        """Give a step its template and its reason."""
        own, match = [word for word in step.words if word.step is step], self._required.get(cut.span)
        if match and (own or open_slots(match)):
            step.template, step.reason = match.stored, self._input.apply(match, self._blank).reason
        elif not cut.own:
            step.reason = (
                "its parts stay in order" if cut.is_straight else "the language model put its parts in this order"
            )
        elif len(own) == len(cut.own) == 1 and self._input.sentence.is_placeholder(min(cut.own)):
            step.reason = "kept as it is"
        elif places := self._places_of(cut):
            step.reason, self.places[step] = "your pairs have it too", places
            step.template = self._learned(cut, places) if self._naming else None
        else:
            step.reason = ONLY_THE_MODEL
            step.template = (
                self._naming.template(self._draft.aligned, cut, self._input.rulebook) if self._naming else None
            )
            return self._credit_single_words(step, cut)
        self.supported.update(own)

    def _credit_single_words(self, step: Derivation, cut: Cut) -> None:
        """The examples may well have "Notiz" for "note", though not the article that the model put before it."""
        for bare in self._draft.bare:
            low, high = (at - cut.image[0] for at in bare.image)
            is_inside = bare.span[0] in cut.own and bare.image != cut.image and 0 <= low < high <= len(step.words)
            if not is_inside or any(word.step is not step for word in step.words[low:high]):
                continue
            if self._is_one_piece(bare) or (self._input.sentence.is_placeholder(bare.span[0]) and high - low == 1):
                step.children.append(child := self._step(bare))
                step.words[low:high] = child.words
        step.children.sort(key=lambda child: child.start)

    def _blank(self, span: Span) -> Derivation:
        return self._input.step(span, None, "")

    def _places_of(self, cut: Cut) -> list[ExampleSpans]:
        sentence, own = self._input.sentence, cut.own
        lemmas = (
            sentence.lemmas[at] if at in own and not sentence.is_placeholder(at) else None for at in range(*cut.span)
        )
        units = (part.lower() if isinstance(part, str) else None for part in self._draft.aligned.outline(cut))
        sources, targets = _runs(lemmas), _runs(units)
        return self._pairs.places(sources, targets) if sources and targets else []

    def _learned(self, cut: Cut, places: Sequence[ExampleSpans]) -> StoredTemplate | None:
        """The stored template for a piece, or else one that is derived from its example."""
        assert self._naming
        rulebook, (example, source, target) = self._input.rulebook, places[0]
        if not cut.slots and not any(map(self._input.sentence.is_placeholder, cut.own)):
            return rulebook.derived(Origin(example, source, target, (), source[1] - source[0] > 1))
        if not (own := self._naming.template(self._draft.aligned, cut, rulebook)):
            return None
        stored = templates.find(rulebook.db, *templates.sides(own.template), LEARNED)
        return stored or own._replace(origin=DERIVED, frequency=len(places))


def _joined(parts: Sequence[Cut]) -> Cut | None:
    """Neighbours in the source as one cut, if they are neighbours in the draft too."""
    low, high = min(part.image[0] for part in parts), max(part.image[1] for part in parts)
    is_whole = high - low == sum(part.image[1] - part.image[0] for part in parts)
    return Cut((parts[0].span[0], parts[-1].span[1]), (low, high)) if is_whole else None


def _runs(items: Iterable[str | None]) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(filter(None, run)) for is_text, run in groupby(items, bool) if is_text)
