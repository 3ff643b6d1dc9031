"""What an edit does to stored sentences, each translated as if the base had never seen it."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sacrebleu.metrics import CHRF

from ..analysis.example import Example
from ..analysis.sentence import Sentence
from ..grammar.rules.decoder_input import apply_constraints
from ..grammar.rules.refinements import may_hold
from ..grammar.table.leaving_out import leaving_out
from ..store import examples
from ..translate.jobs import Request
from ..translate.translator import Translator

_AFRESH = Request(traced=False, remembers=False, assessed=False)
_METRIC = CHRF()


class Probe(NamedTuple):
    """A stored source, with all the pairs that translate it."""

    sentence: Sentence
    pairs: list[Example]

    @property
    def references(self) -> list[str]:
        return [pair.target for pair in self.pairs]


def in_fair_order(example_ids: Iterable[int]) -> list[int]:
    """So that the first few are from all over the base, and the same each time."""
    return sorted(example_ids, key=lambda each: zlib.crc32(b"%d" % each))


def probe_of(translator: Translator, example_id: int) -> Probe | None:
    """None for a sentence that was corrected, which no other edit changes."""
    example = examples.get(translator.db, example_id)
    pairs = _pairs_of(translator, example.source) if example else []
    return Probe(example.source, pairs) if example and pairs and not any(each.taught for each in pairs) else None


def _pairs_of(translator: Translator, sentence: Sentence) -> list[Example]:
    stored = examples.with_source(translator.db, translator.analyser.language.tokenize(sentence.text))
    return [example for pair in stored if not pair.background and (example := examples.get(translator.db, pair.id))]


def afresh(translator: Translator, sentence: Sentence) -> str:
    """The translation of a stored sentence without what its own pairs taught."""
    return afresh_by_each([translator], sentence)[0]


def afresh_by_each(translators: Sequence[Translator], sentence: Sentence) -> list[str]:
    """The same by several translators that share one index."""
    pairs = _pairs_of(translators[0], sentence)
    stored = next((pair.source for pair in pairs if pair.source.text == sentence.text), sentence)
    with leaving_out(translators[0].index, pairs):
        return [each.translate([stored], _AFRESH)[0].translation for each in translators]


def demands(translator: Translator, sentence: Sentence) -> object:
    """All that templates, terms and classes ask of a sentence. An edit of those can act only through this."""
    asked = apply_constraints(sentence, translator.rulebook)
    return (
        [(pin.span, pin.outline) for pin in asked.pins],
        frozenset(asked.bans),
        [(choice.position, choice.units, choice.is_firm, round(choice.strength, 2)) for choice in asked.choices],
        may_hold(translator.rulebook.refinements_by_test, asked.tester),
    )


def closest(text: str, references: Sequence[str]) -> str:
    return max(references, key=lambda reference: _likeness(text, [reference]), default="")


def gain(before: str, after: str, references: Sequence[str]) -> float:
    """How many points of chrF a translation comes closer to the nearest of some references."""
    return round(_likeness(after, references) - _likeness(before, references), 1) if references else 0.0


def _likeness(text: str, references: Sequence[str]) -> float:
    return _METRIC.sentence_score(text, references).score
