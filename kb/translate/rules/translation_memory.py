"""Sentences that the base has seen."""

from collections import Counter
from typing import NamedTuple

from ...analysis.sentence import Sentence
from ...message import Message
from ...store import examples
from ...store.examples import StoredPair
from ...store.templates import TAUGHT, StoredTemplate
from ...templates.printing import format_template
from ...templates.template import WORD, Condition, Piece, Target, Template
from ..derivation import Derivation
from .constraints import is_worded_in, literal_text, open_slots
from .decoder_input import DecoderInput
from .disabled import times_held
from .rulebook import Rulebook

MEMORY = "memory"
_SURE, _CONTESTED = 0.98, 0.85


class MemoryMatch(NamedTuple):
    pair: StoredPair
    rivals: list[StoredPair]

    @property
    def is_correction(self) -> bool:
        return self.pair.origin == TAUGHT

    @property
    def confidence(self) -> float:
        return 1.0 if self.is_correction else _CONTESTED if self.rivals else _SURE

    def derivation(self, sentence: Sentence, rulebook: Rulebook) -> Derivation:
        reason = "you corrected this sentence" if self.is_correction else "the memory holds this sentence"
        step = Derivation(0, len(sentence), "S", sentence.text, memory_template(self.pair), reason)
        step.write(rulebook.units(self.pair.target))
        for word in step.words:
            word.confidence = self.confidence
        return step


def memory_template(pair: StoredPair) -> StoredTemplate:
    """A whole pair as a template, named after its example."""
    template = Template("X", (Piece((Condition(WORD, " ".join(pair.source.split())),)),), (Target((pair.target,)),))
    return StoredTemplate(f"e{pair.id}", format_template(template), MEMORY, pair.times)


def recall(sentence: Sentence, rulebook: Rulebook, message: Message | None = None) -> MemoryMatch | None:
    """The last correction; else the translation seen most, of a source spelled just so if there is one."""
    found = examples.with_source(rulebook.db, sentence)
    if found and rulebook.disabled:
        off = {stored.notation for stored in rulebook.disabled}
        found = [pair for pair in found if pair.origin == TAUGHT or memory_template(pair).notation not in off]
    if not found:
        return None
    times: Counter[str] = Counter()
    for pair in found:
        times[pair.target] += pair.times

    def standing(pair: StoredPair) -> tuple[int, ...]:
        exact = pair.source == sentence.text
        return (1, exact, pair.id) if pair.origin == TAUGHT else (0, exact, times[pair.target], -pair.id)

    best, *others = sorted(found, key=standing, reverse=True)
    return MemoryMatch(best, list({pair.target: pair for pair in others if pair.target != best.target}.values()))


def holds_terms(text: str, decoder_input: DecoderInput) -> bool:
    """Whether a translation has each glossary term, as whole words and as often as the source asks."""
    wanted = Counter(literal_text(match) for match in decoder_input.terms)
    return all(times_held(term, text, decoder_input.rulebook.target) >= times for term, times in wanted.items())


def obeys(text: str, decoder_input: DecoderInput) -> bool:
    """Whether a stored translation already does what the glossary and the user's templates demand."""
    plain = "".join(text.lower().split())
    for pin in decoder_input.pins:
        if pin.stored and pin.stored.origin == TAUGHT:
            if not is_worded_in(pin, text):
                return False
        elif pin.stored and pin not in decoder_input.terms:
            # Where a template puts its slots cannot be read off a finished text, unless they hold placeholders.
            sentence = decoder_input.sentence
            if not pin.outline or not all(
                sentence.is_placeholder(start) and end == start + 1 for start, end in open_slots(pin)
            ):
                return False
            parts = (part if isinstance(part, str) else sentence.words[part[0]] for part in pin.outline)
            if "".join("".join(parts).lower().split()) not in plain:
                return False
    return holds_terms(text, decoder_input)
