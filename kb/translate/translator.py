"""From texts to translations, in the order of trust: corrections, pins, the memory, then a strategy."""

import functools
import itertools
import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..analysis.accelerators import Accelerator, without
from ..analysis.analyser import Analyser
from ..analysis.languages import Language
from ..analysis.parsed import format_tree
from ..analysis.sentence import Sentence
from ..progress import SILENT, Progress
from ..store import examples, ngrams, snapshots, weights
from ..store.database import Database
from . import finishing, memory, segments
from .derivation import Derivation, Translation
from .explaining import explain
from .problem import Problem, pose
from .rulebook import Proposal, Rulebook

if TYPE_CHECKING:
    import numpy as np

    from .confidence import Calibration
    from .index import ExampleIndex
    from .ranked import Ranking

RANKED, PRIORITY = "ranked", "priority"
STRATEGIES = (RANKED, PRIORITY)
_SEARCHES_AHEAD = 24
_CHECKED_TRANSLATIONS = 20


@dataclass(frozen=True)
class Request:
    strategy: str = RANKED
    alternatives: int = 0
    explained: bool = False
    traced: bool = True
    """Whether steps name their templates."""
    remembers: bool = True
    """Whether a sentence that the base has seen gives its stored translation."""


@dataclass(eq=False)
class Job:
    """One sentence of a text, on its way."""

    sentence: Sentence
    space: str = ""
    parsed: bool = False
    continues: bool = False
    """Whether it is a later piece of a sentence that was too long."""
    verbatim: bool = False
    """Whether it has no words, and is copied."""
    accelerator: Accelerator | None = None
    """What was taken out of the sentence, to be put into its translation."""
    recollection: memory.Recollection | None = None
    is_stored: bool = False
    """Whether the memory has it spelled just so."""
    derivation: Derivation | None = None
    text: str = ""
    confidence: float = 0.0
    alternatives: list[str] = field(default_factory=list)


class Translator:
    """Loads the parser, the kernels and the index only when a sentence needs them."""

    def __init__(self, db: Database, analyser: Analyser, target: Language, progress: Progress = SILENT) -> None:
        self.db = db
        self.progress = progress
        self.analyser = analyser
        self.target = target
        self._revision: str | None = None
        self._index: ExampleIndex | None = None
        self._indexed = snapshots.Snapshot("", 0), ""

    def refresh(self) -> None:
        """Catch up with whatever was written to the base."""
        revision = self.db.setting("revision") or ""
        if revision != self._revision:
            self.forget_rules()
            self._revision = revision

    def forget_rules(self, proposal: Proposal | None = None) -> None:
        """Read the base afresh, as if a proposal had been carried out, until the next `refresh`."""
        self.rulebook = Rulebook(self.db, self.analyser.language, self.target, proposal)
        self._revision = None
        for name in ("index", "weights", "calibration"):
            self.__dict__.pop(name, None)

    @functools.cached_property
    def index(self) -> "ExampleIndex":
        """The snapshot's index, with the later examples added."""
        from . import cache
        from .hashing import announce_compiling

        announce_compiling(self.progress)
        state = snapshots.current(self.db), self.db.setting("removals") or ""
        index, self._index = self._index, None
        if index is None or state != self._indexed:
            index, self._last_indexed = cache.load(self.db, state[0]), state[0].last_example
        if tail := list(examples.read(self.db, after=self._last_indexed)):
            index.add_examples(tail)
            index.add_ngrams(ngrams.windows(example.symbols for example in tail))
            self._last_indexed = tail[-1].id
        self._index, self._indexed = index, state
        return index

    @functools.cached_property
    def weights(self) -> "np.ndarray":
        from .features import weight_vector

        return weight_vector(weights.read(self.db, "ranking"))

    @functools.cached_property
    def calibration(self) -> "Calibration":
        from .confidence import Calibration

        return Calibration.of(weights.read(self.db, "word_confidence"), weights.read(self.db, "sentence_confidence"))

    def translate(self, texts: Sequence[str | Sentence], request: Request) -> list[Translation]:
        """A `Sentence` is taken as parsed."""
        jobs = [self._jobs(text, request) for text in texts]
        waiting = [job for each in jobs for job in each]
        for job in waiting:
            self._set_accelerator_aside(job)
        needy = [job for job in waiting if not job.parsed and self._needs_parse(job, request)]
        for job, sentence in zip(needy, self.analyser.parse([job.sentence for job in needy]), strict=True):
            job.sentence = sentence
        # A term is forced only where the translation would not have had it anyway, which reads better.
        for pin_terms in (False, True):
            posed = [(job, problem) for job in waiting if (problem := self._pose(job, request, pin_terms))]
            waiting = []
            rankings = self.rank([problem for _, problem in posed])
            for (job, problem), ranking in zip(posed, rankings, strict=True):
                self._choose(job, ranking, request)
                if problem.terms and not memory.holds_terms(job.text, problem):
                    waiting.append(job)
        return [self._assemble(text, each, request) for text, each in zip(texts, jobs, strict=True)]

    def rank(self, problems: Sequence[Problem]) -> Iterator["Ranking"]:
        return rank(problems, self.index, self.weights) if problems else iter(())

    def _jobs(self, text: str | Sentence, request: Request) -> list[Job]:
        def recall(sentence: Sentence) -> memory.Recollection | None:
            return memory.recall(sentence, self.rulebook) if request.remembers else None

        if isinstance(text, Sentence):
            if len(text) <= 4 * segments.LONGEST:
                return [Job(text, parsed=True, recollection=recall(text))]
            text = text.text
        whole = self.analyser.language.tokenize(text.strip())
        if not whole.words:
            return []
        recollection = recall(whole)
        parts = list(segments.segments(whole, self.analyser.language))
        if len(parts) == 1:
            return [Job(whole, recollection=recollection)]
        jobs = [Job(part, space, recollection=recall(part)) for space, part in parts]
        for before, job in itertools.pairwise(jobs):
            job.continues = before.sentence.words[-1] in segments.PAUSES or len(before.sentence) == segments.LONGEST
        if recollection and not recollection.is_correction:
            corrected = any(job.recollection and job.recollection.is_correction for job in jobs)
            if corrected or not self._memory_stands(recollection, whole):
                return jobs
        return [Job(whole, parsed=True, recollection=recollection)] if recollection else jobs

    def _set_accelerator_aside(self, job: Job) -> None:
        language, text = self.analyser.language, job.sentence.text
        job.is_stored = bool(job.recollection and job.recollection.pair.source == text)
        if not job.parsed and (found := language.accelerator(text)):
            job.sentence, job.accelerator = language.tokenize(without(text, found)), found

    def _memory_stands(self, recollection: memory.Recollection, whole: Sentence) -> bool:
        if not self.rulebook.has_pins:
            return True
        return memory.obeys(recollection.pair.target, pose(self.analyser.parse([whole])[0], self.rulebook))

    def _needs_parse(self, job: Job, request: Request) -> bool:
        if job.recollection is None or request.explained or request.alternatives:
            return True
        return self.rulebook.has_pins and not job.recollection.is_correction

    def _pose(self, job: Job, request: Request, pin_terms: bool) -> Problem | None:
        """The problem to solve, or None if the memory has settled the job."""
        found = job.recollection
        if found and not (self.rulebook.has_pins and not found.is_correction):
            stands = True
        else:
            stands = bool(found and memory.obeys(found.pair.target, pose(job.sentence, self.rulebook)))
        if not (found and stands):
            job.recollection = None
            problem = pose(job.sentence, self.rulebook, pin_terms)
            if problem.written or problem.terms or finishing.has_words(job.sentence):
                return problem
            self._copy(job, problem)
            return None
        job.derivation = found.derivation(job.sentence, self.rulebook)
        job.text, job.confidence = found.pair.target, found.confidence
        job.alternatives = [pair.target for pair in found.rivals]
        if not (job.is_stored or job.parsed):
            job.text = self._with_accelerator(job.text, job)
        if request.explained:
            explain(job.derivation, job.sentence, self.rulebook, recollection=found)
        if len(job.alternatives) < request.alternatives and len(job.sentence) <= segments.LONGEST:
            job.alternatives += self._alternatives(job, next(self.rank([pose(job.sentence, self.rulebook)])), request)
        return None

    def _copy(self, job: Job, problem: Problem) -> None:
        job.derivation = problem.step((0, len(job.sentence)), None, "it has no words, so it is kept as it is")
        job.derivation.write(job.sentence.words)
        job.text = job.derivation.translation = self._with_accelerator(job.sentence.text, job)
        job.confidence, job.verbatim = 1.0, True

    def _choose(self, job: Job, ranking: "Ranking", request: Request) -> None:
        from .confidence import assess, compare
        from .priority import Priority

        problem = ranking.chart.problem
        sound = (
            rank
            for rank in ranking.order[:_CHECKED_TRANSLATIONS]
            if finishing.is_sound(ranking.units(rank), job.sentence)
        )
        best = ranking.order[0] if problem.written else next(sound, ranking.order[0])
        ranking.order = [best, *(rank for rank in ranking.order if rank != best)]
        strategy: Ranking | Priority = ranking
        job.derivation = ranking.derivation(traced=request.traced and request.strategy == RANKED)
        job.confidence = assess(ranking, job.derivation, self.calibration)
        if request.strategy == PRIORITY:
            strategy = Priority(ranking.chart)
            ranked, job.derivation = job.derivation, strategy.derivation()
            job.confidence = compare(job.derivation, ranked, job.confidence)
        if not job.derivation.words and not problem.written:
            job.derivation = problem.step(
                (0, len(job.sentence)), None, "the examples only leave it out, so it is copied"
            )
            job.derivation.write(job.sentence.words)
            for word in job.derivation.words:
                word.confidence = job.confidence = 0.0
        units = [word.text for word in job.derivation.words]
        if (finished := self._finished(units, problem)) != units:
            finishing.rewrite(job.derivation, finished)
        job.text = self._write(finished, job)
        job.alternatives = self._alternatives(job, ranking, request)
        if request.explained:
            explain(job.derivation, job.sentence, self.rulebook, problem, strategy.explain)

    def _finished(self, units: list[str], problem: Problem) -> list[str]:
        """What a user's own template gives is left as it is."""
        if any(pin.stored and pin.span == (0, len(problem.sentence)) for pin in problem.pins):
            return units
        return finishing.finished(units, problem.sentence, self.target, self.index.symbols.ids)

    def _write(self, units: Sequence[str], job: Job) -> str:
        return self._with_accelerator(segments.write(units, job.sentence, self.rulebook, job.continues), job)

    def _with_accelerator(self, text: str, job: Job) -> str:
        return finishing.with_own_accelerator(text, job.accelerator, job.sentence, self.target)

    def _alternatives(self, job: Job, ranking: "Ranking", request: Request) -> list[str]:
        problem = ranking.chart.problem
        found: list[str] = []
        for rank in ranking.order:
            if len(found) >= request.alternatives:
                break
            text = self._write(self._finished(ranking.units(rank), problem), job)
            if text not in (job.text, *found) and (not problem.terms or memory.holds_terms(text, problem)):
                found.append(text)
        return found

    def _assemble(self, text: str | Sentence, jobs: Sequence[Job], request: Request) -> Translation:
        source = text if isinstance(text, str) else text.text
        if not jobs:
            return Translation(source, source, 1.0)
        before, after = source[: len(source) - len(source.lstrip())], source[len(source.rstrip()) :]

        def joined(parts: Iterable[str]) -> str:
            pieces = [before]
            for previous, job, part in zip([None, *jobs], jobs, parts, strict=False):
                keeps_space = not previous or previous.verbatim or job.verbatim
                pieces += [
                    job.space if keeps_space else segments.between(pieces[-1], part, job.space, self.target),
                    part,
                ]
            return "".join([*pieces, after])

        translation = joined(job.text for job in jobs)
        derivations = tuple(job.derivation for job in jobs if job.derivation)
        segments.space_out([word for each in derivations for word in each.words], translation.strip())
        for job, derivation in zip(jobs, derivations if request.explained else (), strict=False):
            for step in derivation.walk():
                step.rivals = [
                    rival._replace(sentence=joined(rival.sentence if each is job else each.text for each in jobs))
                    for rival in step.rivals
                ]
        options = [[job.text, *(text for text in dict.fromkeys(job.alternatives) if text != job.text)] for job in jobs]
        alternatives = (
            joined(each[min(rank, len(each) - 1)] for each in options)
            for rank in range(1, min(max(map(len, options)), request.alternatives + 1))
        )
        worded = [job for job in jobs if not job.verbatim] or jobs
        confidence = sum(job.confidence * len(job.sentence) for job in worded) / sum(
            len(job.sentence) for job in worded
        )
        result = Translation(source, translation, round(float(confidence), 3), derivations, (), tuple(alternatives))
        return replace(result, trees=tuple(format_tree(job.sentence) for job in jobs)) if request.explained else result


def rank(problems: Sequence[Problem], index: "ExampleIndex", weights: "np.ndarray") -> Iterator["Ranking"]:
    """Search on every core, while this thread, which alone reads the base, makes charts and uses the results."""
    from .chart import Chart
    from .ranked import Ranking

    index.arrays()
    if len(problems) == 1:
        yield Ranking(Chart(problems[0], index), weights)
        return
    running: deque[Future[Ranking]] = deque()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for problem in problems:
            running.append(pool.submit(Ranking, Chart(problem, index), weights))
            if len(running) == _SEARCHES_AHEAD:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
