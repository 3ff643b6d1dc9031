"""Sentences that the base has seen."""

from collections import Counter
from typing import NamedTuple

from ..analysis.sentence import Sentence
from ..store import examples
from ..store.examples import StoredPair
from ..store.templates import TAUGHT, StoredTemplate
from ..templates.printing import format_template
from ..templates.template import WORD, Condition, Piece, Target, Template
from .derivation import Derivation
from .pins import literal_text
from .problem import Problem
from .rulebook import Rulebook

MEMORY = "memory"
_SURE, _CONTESTED = 0.98, 0.85


class Recollection(NamedTuple):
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


def recall(sentence: Sentence, rulebook: Rulebook) -> Recollection | None:
    """The last correction; else the translation seen most, of a source spelled just so if there is one."""
    found = examples.with_source(rulebook.db, sentence)
    if not found:
        return None
    times: Counter[str] = Counter()
    for pair in found:
        times[pair.target] += pair.times

    def standing(pair: StoredPair) -> tuple[int, ...]:
        exact = pair.source == sentence.text
        return (1, exact, pair.id) if pair.origin == TAUGHT else (0, exact, times[pair.target], -pair.id)

    best, *others = sorted(found, key=standing, reverse=True)
    return Recollection(best, list({pair.target: pair for pair in others if pair.target != best.target}.values()))


def holds_terms(text: str, problem: Problem) -> bool:
    """Whether a translation has each glossary term, as whole words and as often as the source asks."""
    language = problem.rulebook.target
    target = language.tokenize(text)
    starts, ends = (
        set(target.starts),
        {at + len(word) for at, word in zip(target.starts, target.words, strict=True)},
    )
    for term, times in Counter(literal_text(match) for match in problem.terms).items():
        if sum(text.startswith(term, at) and at + len(term) in ends for at in starts) < times:
            return False
    return True


def obeys(text: str, problem: Problem) -> bool:
    """Whether a stored translation already does what the glossary and the user's templates demand."""
    for pin in problem.pins:
        if pin.stored and pin not in problem.terms:
            outline = problem.outline(pin)
            if not all(isinstance(part, str) for part in outline) or not outline:
                return False
            if "".join(map(str, outline)) not in "".join(text.split()):
                return False
    return holds_terms(text, problem)
