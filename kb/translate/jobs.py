"""A text as the sentences that are translated one at a time, and their results joined again."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..analysis.lang import Language
from ..analysis.parse.parsed import format_tree
from ..analysis.sentence import Sentence
from ..analysis.text.accelerators import Accelerator, without
from ..analysis.text.placeholders import hides_text
from ..grammar.derivation import Derivation, Translation
from ..writing import attributes, detokenize, sentences
from ..writing.style import Style
from .translation_memory import MemoryMatch

RANKED, PRIORITY = "ranked", "priority"
STRATEGIES = (RANKED, PRIORITY)


@dataclass(frozen=True)
class Request:
    strategy: str = RANKED
    alternatives: int = 0
    explained: bool = False
    traced: bool = True
    """Whether steps name their templates."""
    remembers: bool = True
    """Whether a sentence that the base has seen gives its stored translation."""
    threads: int | None = None
    """How many search at once; by default, one a core."""
    assessed: bool = True
    """Whether the chart's translations get a confidence."""


class Outcome(NamedTuple):
    """What decoding one sentence gave."""

    derivation: Derivation
    text: str
    confidence: float
    alternatives: list[str]
    other_order: str


@dataclass(eq=False)
class Job:
    """The state of one sentence during translation."""

    sentence: Sentence
    memory_match: MemoryMatch | None
    space: str = ""
    """What parts it from the sentence before."""
    parsed: bool = False
    continues: bool = False
    """Whether it is a later piece of a sentence that was too long."""
    verbatim: bool = False
    """Whether it has no words, and is copied."""
    accelerator: Accelerator | None = None
    """What was taken out of the sentence, to be put into its translation."""
    is_stored: bool = False
    """Whether the memory has it spelled just so."""
    plural: str | None = None
    """The CLDR category of the form that is wanted."""
    max_length: int | None = None
    """The most characters that its translation should have."""
    derivation: Derivation | None = None
    text: str = ""
    confidence: float = 0.0
    alternatives: list[str] = field(default_factory=list)
    other_order: str = ""
    drafted_by: str = ""
    """The draft model whose suggestions its chart had."""

    @property
    def is_corrected(self) -> bool:
        return bool(self.memory_match and self.memory_match.is_correction)

    def settle(self, outcome: Outcome) -> None:
        self.derivation, self.text, self.confidence, self.alternatives, other_order = outcome
        self.other_order = other_order or self.other_order

    def set_accelerator_aside(self, language: Language) -> None:
        text = self.sentence.text
        self.is_stored = bool(self.memory_match and self.memory_match.pair.source == text)
        if not self.parsed and (found := language.accelerator(text)):
            self.sentence, self.accelerator = language.tokenize(without(text, found)), found


def cut(whole: Sentence, style: Style, recall: Callable[[Sentence], MemoryMatch | None]) -> list[Job]:
    parts = sentences.segments(whole, style.source, style)
    jobs = [Job(part, recall(part), space) for space, part in parts]
    for before, job in itertools.pairwise(jobs):
        job.continues = before.sentence.words[-1] in sentences.PAUSES or len(before.sentence) == sentences.LONGEST
    return jobs


def translate_attributes(jobs: Sequence[Job], translate: Callable[[list[str]], list[Translation]]) -> None:
    """Translate what a reader sees inside the tags that finished jobs have copied."""
    held = [(job, found) for job in jobs if not job.memory_match for found in attributes.readable_values(job.sentence)]
    if not held:
        return
    results = {each.source: each for each in translate(list(dict.fromkeys(value for _, (_, value) in held)))}
    values = {value: each.translation for value, each in results.items()}
    for job, (tag, value) in held:
        new = attributes.with_values(tag, values)
        job.text, *job.alternatives = (text.replace(tag, new) for text in (job.text, *job.alternatives))
        job.confidence = min(job.confidence, results[value].confidence)
        for word in job.derivation.words if job.derivation else ():
            word.text = new if word.text == tag else word.text


def assemble(source: str, jobs: Sequence[Job], request: Request, target: Language) -> Translation:
    """The translation of a text whose jobs are done."""
    if not jobs:
        return Translation(source, source, 1.0)
    before, after = source[: len(source) - len(source.lstrip())], source[len(source.rstrip()) :]

    def joined(parts: Iterable[str]) -> str:
        pieces = [before]
        for previous, job, part in zip([None, *jobs], jobs, parts, strict=False):
            keeps_space = not previous or previous.verbatim or job.verbatim
            pieces += [job.space if keeps_space else detokenize.between(pieces[-1], part, job.space, target), part]
        return "".join([*pieces, after])

    translation = joined(job.text for job in jobs)
    derivations = tuple(job.derivation for job in jobs if job.derivation)
    detokenize.space_out([word for each in derivations for word in each.words], translation.strip())
    for job, derivation in zip(jobs, derivations if request.explained else (), strict=False):
        for step in derivation.walk():
            step.rivals = [
                rival._replace(sentence=joined(rival.sentence if each is job else each.text for each in jobs))
                for rival in step.rivals
            ]
    options = [list(dict.fromkeys([job.text, *job.alternatives])) for job in jobs]
    alternatives = tuple(
        joined(each[min(rank, len(each) - 1)] for each in options)
        for rank in range(1, min(max(map(len, options)), request.alternatives + 1))
    )
    trees = tuple(format_tree(job.sentence) for job in jobs) if request.explained else ()
    other = joined(job.other_order or job.text for job in jobs) if any(job.other_order for job in jobs) else ""
    confidence, model = _mean_confidence(jobs), max(job.drafted_by for job in jobs)
    return Translation(
        source, translation, confidence, derivations, trees, alternatives, other_order=other, drafted_by=model
    )


def _mean_confidence(jobs: Sequence[Job]) -> float:
    if any(hides_text(job.sentence) and not job.memory_match for job in jobs):
        return 0.0  # part of it is still in the source's language
    worded = [job for job in jobs if not job.verbatim] or jobs
    total = sum(job.confidence * len(job.sentence) for job in worded)
    return round(float(total / sum(len(job.sentence) for job in worded)), 3)
