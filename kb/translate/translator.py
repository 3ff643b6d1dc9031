"""From texts to translations, in the order of trust: corrections, pins, the memory, then a strategy."""

import functools
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from ..analysis.lang import Language
from ..analysis.parse.analyser import Analyser
from ..analysis.sentence import Sentence
from ..cores import thread_count
from ..grammar.default_weights import TABLE, default_weights
from ..grammar.derivation import NO_SPACE, Derivation, Translation
from ..grammar.rules.counted_words import in_their_number
from ..grammar.rules.decoder_input import DecoderInput, apply_constraints
from ..grammar.rules.rulebook import Proposal, Rulebook
from ..message import Message
from ..progress import SILENT, Progress
from ..store import grammar, weights
from ..store.database import Database
from ..writing import casing, detokenize, punctuation, sentences
from ..writing.style import Style
from . import branches, translation_memory
from .branches import Text
from .jobs import PRIORITY, Job, Outcome, Request, assemble, cut, translate_attributes
from .suggester import WITH_DRAFTS, Suggester
from .trace import Rivals, explain

if TYPE_CHECKING:
    import numpy as np

    from ..decode.confidence import Calibration
    from ..decode.ranked import Ranking
    from ..grammar.index.corpus_index import ExampleIndex
    from ..grammar.table.builder import CurrentIndex

_CHECKED_TRANSLATIONS = 20
_LONGEST_TREE = 4 * sentences.LONGEST
"""A sentence that comes parsed and has more words than this is cut and parsed again."""


class Translator:
    """Loads the parser, the kernels and the index only when a sentence needs them."""

    def __init__(self, db: Database, analyser: Analyser, target: Language, progress: Progress = SILENT) -> None:
        self.db = db
        self.progress = progress
        self.analyser = analyser
        self.target = target
        self._revision: str | None = None
        self.suggester: Suggester | None = None

    def refresh(self) -> None:
        """Catch up with whatever was written to the base."""
        revision = self.db.setting("revision") or ""
        if self.db.is_changed_elsewhere() or revision != self._revision:
            self.forget_rules()
            self._revision = revision

    def forget_rules(self, proposal: Proposal | None = None) -> None:
        """Read the base afresh, as if a proposal had been carried out, until the next `refresh`."""
        self.rulebook = Rulebook(self.db, self.analyser.language, self.target, proposal)
        self._revision = None
        for name in ("style", "index", "weights", "calibration", "with_drafts"):
            self.__dict__.pop(name, None)

    @functools.cached_property
    def style(self) -> Style:
        return Style.of(self.db, self.analyser.language, self.target)

    @functools.cached_property
    def index(self) -> "ExampleIndex":
        return self.current_index.get()

    @functools.cached_property
    def current_index(self) -> "CurrentIndex":
        from ..grammar.table.builder import CurrentIndex
        from ..jit import announce_compiling

        announce_compiling(self.progress)
        if grammar.is_outdated(self.db):
            self.progress.notice(
                f"{self.db.path} was learned by an older Calque, so many templates are derived from its examples. "
                "Run `calque relearn` to have them stored as rows; every edit is kept."
            )
        return CurrentIndex(self.db)

    @functools.cached_property
    def weights(self) -> "np.ndarray":
        from ..grammar.features import weight_vector

        rows, has_morphology = self.index.table.rows, self.index.morphology is not None
        is_loaded = (
            not has_morphology and grammar.has_loaded_rows(self.db) and 2 * (rows["occurrences"] == 0).sum() > len(rows)
        )
        return weight_vector(
            weights.read(self.db, "ranking") or (default_weights(TABLE) if is_loaded else {}),
            has_morphology,
            self.target.code if self.index.has_packages else None,
        )

    @functools.cached_property
    def calibration(self) -> "Calibration":
        from ..decode.confidence import Calibration

        # The plain defaults were fitted to Chinese, in which one wrong word costs far more chrF.
        make = Calibration.for_projects if self.target.spaced or self.index.has_packages else Calibration.of
        return make(weights.read(self.db, "word_confidence"), weights.read(self.db, "sentence_confidence"))

    @functools.cached_property
    def with_drafts(self) -> tuple["np.ndarray", "Calibration"]:
        """The weights and the calibration for sentences that a model has drafted."""
        from ..decode.confidence import Calibration
        from ..grammar.features import weight_vector

        ranking, *rest = (weights.read(self.db, WITH_DRAFTS + name) for name in weights.MODELS)
        return weight_vector(ranking), Calibration.with_drafts(*rest)

    def translate(self, texts: Sequence[Text], request: Request) -> list[Translation]:
        """One translation for each text. A `Sentence` is taken to be parsed already."""
        return branches.translate(texts, request, self.rulebook, self._translate_whole, self.progress)

    def warm_up(self, request: Request) -> None:
        """Load all that such a request needs."""
        self.translate(["Calque starts to serve 1 base."], request)

    def _translate_whole(self, texts: Sequence[Text], request: Request) -> list[Translation]:
        jobs = [self.jobs(text, request) for text in texts]
        waiting = [job for each in jobs for job in each]
        for job in waiting:
            job.set_accelerator_aside(self.analyser.language)
        unparsed = [job for job in waiting if not job.parsed and self._needs_parse(job, request)]
        for job, sentence in zip(unparsed, self._parse(unparsed), strict=True):
            job.sentence = sentence
        # A term is forced only where the translation would not have had it anyway, which reads better.
        for pin_terms in (False, True):
            constrained = [
                (job, decoder_input) for job in waiting if (decoder_input := self._constrained(job, request, pin_terms))
            ]
            waiting = []
            decoded = self._by_priority if request.strategy == PRIORITY else self._by_ranking
            for (job, decoder_input), outcome in zip(constrained, decoded(constrained, request), strict=True):
                job.settle(outcome)
                job.drafted_by = self.suggester.name if self.suggester and decoder_input.drafts else ""
                if not decoder_input.is_obeyed_by(job.text):
                    waiting.append(job)
        if self.suggester:
            self.suggester.keep_names()
        translate_attributes([job for each in jobs for job in each], lambda values: self.translate(values, request))
        sources = (text if isinstance(text, str) else text.text for text in texts)
        return [assemble(source, each, request, self.target) for source, each in zip(sources, jobs, strict=True)]

    def rank(
        self, decoder_inputs: Sequence[DecoderInput], drafted: bool = True, threads: int | None = None
    ) -> Iterator["Ranking"]:
        if decoder_inputs:
            from ..decode.ranked import rank

            drafted = drafted and bool(self.suggester and self.suggester.add_drafts(decoder_inputs, self.index))
            yield from rank(decoder_inputs, self.index, self.with_drafts[0] if drafted else self.weights, threads)

    def _parse(self, jobs: Sequence[Job]) -> list[Sentence]:
        sentences = [job.sentence for job in jobs]
        if "current_index" in self.__dict__ or thread_count() == 1 or all(job.memory_match for job in jobs):
            return self.analyser.parse(sentences)
        import numpy  # noqa: F401  (both threads need it, and a package is safely imported by one alone)

        # The first time, the parser loads while the index is read from the disk.
        with ThreadPoolExecutor(1) as pool:
            parsing = pool.submit(self.analyser.parse, sentences)
            self.index  # noqa: B018
            return parsing.result()

    def jobs(self, text: Text, request: Request) -> list[Job]:
        """A text's sentences, each with what the memory has for it."""
        message = text if isinstance(text, Message) else None

        def recall(sentence: Sentence) -> translation_memory.MemoryMatch | None:
            return translation_memory.recall(sentence, self.rulebook, message) if request.remembers else None

        if isinstance(text, Sentence) and len(text) <= _LONGEST_TREE:
            return [Job(text, recall(text), parsed=True)]
        whole = self.analyser.language.tokenize((text if isinstance(text, str) else text.text).strip())
        jobs = cut(whole, self.style, recall) if whole.words else []
        for job in jobs:
            job.plural = message and message.plural
        if message and len(jobs) == 1:
            jobs[0].max_length = message.max_length
        if len(jobs) < 2 or not (memory_match := recall(whole)):
            return jobs
        # The memory has the whole text, but what the user said of its sentences comes first.
        if not memory_match.is_correction and self.rulebook.has_pins:
            decoder_input = apply_constraints(self.analyser.parse([whole])[0], self.rulebook)
            whole, memory_match = (
                decoder_input.sentence,
                translation_memory.within_constraints(memory_match, decoder_input),
            )
        if memory_match and (memory_match.is_correction or not any(job.is_corrected for job in jobs)):
            return [Job(whole, memory_match, parsed=True)]
        return jobs

    def _needs_parse(self, job: Job, request: Request) -> bool:
        if job.memory_match is None or request.explained or request.alternatives:
            return True
        return self.rulebook.has_pins and not job.is_corrected

    def _constrained(self, job: Job, request: Request, pin_terms: bool) -> DecoderInput | None:
        """What to decode, or None if the memory or a copy has settled the job."""
        found = job.memory_match
        if found and self.rulebook.has_pins and not found.is_correction:
            found = translation_memory.within_constraints(found, apply_constraints(job.sentence, self.rulebook))
        if found:
            self._recall(job, found, request)
            return None
        job.memory_match = None
        decoder_input = apply_constraints(job.sentence, self.rulebook, pin_terms)
        if decoder_input.written or decoder_input.terms or punctuation.has_words(job.sentence):
            return decoder_input
        self._copy(job, decoder_input)
        return None

    def _recall(self, job: Job, found: translation_memory.MemoryMatch, request: Request) -> None:
        job.derivation = found.derivation(job.sentence, self.rulebook)
        # The sentence has lost its accelerator, so it is no longer spelled as the stored one is.
        is_as_stored = job.is_stored and job.accelerator
        stored = job.sentence.text if is_as_stored else found.pair.source
        job.text = detokenize.like_source(found.pair.target, stored, job.sentence, self.style)
        job.confidence = found.confidence
        job.alternatives = [pair.target for pair in found.rivals]
        if not (job.is_stored or job.parsed):
            job.text = self._with_accelerator(job.text, job)
        if request.explained:
            explain(job.derivation, job.sentence, self.rulebook, self.style, memory_match=found)
        if len(job.alternatives) < request.alternatives and len(job.sentence) <= sentences.LONGEST:
            ranking = next(self.rank([apply_constraints(job.sentence, self.rulebook)]))
            job.alternatives += self._alternatives(job, ranking, job.derivation, job.text, request.alternatives)

    def _copy(self, job: Job, decoder_input: DecoderInput) -> None:
        job.derivation = _copied(decoder_input, "it has no words, so it is kept as it is")
        job.text = job.derivation.translation = self._with_accelerator(job.sentence.text, job)
        job.confidence, job.verbatim = 1.0, True

    def _by_ranking(self, constrained: Sequence[tuple[Job, DecoderInput]], request: Request) -> Iterator[Outcome]:
        rankings = self.rank([decoder_input for _, decoder_input in constrained], threads=request.threads)
        for (job, decoder_input), ranking in zip(constrained, rankings, strict=True):
            from ..decode.confidence import assess
            from ..decode.word_order import other_order

            best = self._best_rank(job, ranking)
            ranking.order = [best, *(rank for rank in ranking.order if rank != best)]
            derivation = ranking.derivation(request.traced)
            calibration = self.with_drafts[1] if decoder_input.drafts else self.calibration
            confidence = assess(ranking, derivation, calibration) if request.assessed else 0.0
            outcome = self._written(job, decoder_input, derivation, confidence)
            if (request.explained or request.alternatives) and (other := other_order(ranking)):
                units = self._finished(other, decoder_input, job, outcome.derivation)
                outcome = outcome._replace(other_order=self._write(units, job))
            yield self._with_details(outcome, job, decoder_input, ranking, ranking.explain, request)

    def _by_priority(self, constrained: Sequence[tuple[Job, DecoderInput]], request: Request) -> Iterator[Outcome]:
        for job, decoder_input in constrained:
            from ..decode.chart import Chart
            from ..decode.confidence import assess_alone
            from ..decode.priority import Priority
            from ..decode.sources import SOURCES

            chart = Chart(decoder_input, self.index, SOURCES)
            chart.build(self.weights)
            priority = Priority(chart)
            derivation = priority.derivation()
            confidence = assess_alone(chart, priority.rule_of, derivation, self.calibration)
            outcome = self._written(job, decoder_input, derivation, confidence)
            ranking = next(self.rank([decoder_input], drafted=False)) if request.alternatives else None
            yield self._with_details(outcome, job, decoder_input, ranking, priority.explain, request)

    def _written(self, job: Job, decoder_input: DecoderInput, derivation: Derivation, confidence: float) -> Outcome:
        if copy := _copy_instead(derivation, job.sentence, decoder_input):
            derivation, confidence = copy, 0.0
        units = [word.text for word in derivation.words]
        if (finished := self._finished(units, decoder_input, job, derivation)) != units:
            punctuation.rewrite(derivation, finished)
        return Outcome(derivation, self._write(finished, job), confidence, [], "")

    def _with_details(
        self,
        outcome: Outcome,
        job: Job,
        decoder_input: DecoderInput,
        ranking: "Ranking | None",
        rivals: Rivals,
        request: Request,
    ) -> Outcome:
        """Add the alternatives and the trace to an outcome, if the request asks for them."""
        root = outcome.derivation
        others = self._alternatives(job, ranking, root, outcome.text, request.alternatives) if ranking else []
        if request.explained:
            explain(root, job.sentence, self.rulebook, self.style, decoder_input, rivals)
        for step in root.walk() if any(word.text == NO_SPACE for word in root.words) else ():
            step.words = [word for word in step.words if word.text != NO_SPACE]
        return outcome._replace(alternatives=others)

    def _best_rank(self, job: Job, ranking: "Ranking") -> int:
        """The best translation whose punctuation is sound, and that keeps to the job's limits."""
        if ranking.chart.decoder_input.written:
            return ranking.order[0]
        sound = (
            rank
            for rank in ranking.order[:_CHECKED_TRANSLATIONS]
            if punctuation.is_sound(ranking.units(rank), job.sentence)
        )
        best = next(sound, ranking.order[0])
        if sorted(ranking.units(best)) == sorted(job.sentence.words):  # nothing is translated, so nothing should move
            return next((rank for rank in ranking.order if ranking.units(rank) == list(job.sentence.words)), best)
        return self._best_within_limits(ranking, [best, *sound], job) if job.derivation or job.max_length else best

    def _best_within_limits(self, ranking: "Ranking", ranks: list[int], job: Job) -> int:
        """The first rank that fits the length limit. A second try, with terms pinned, stays close to the first."""
        from rapidfuzz.distance import Indel

        if job.derivation:
            unpinned = [word.text for word in job.derivation.words]
            ranks.sort(key=lambda rank: Indel.distance(ranking.units(rank), unpinned))
        return next((rank for rank in ranks if self._fits(ranking, rank, ranks[0], job)), ranks[0])

    def _fits(self, ranking: "Ranking", rank: int, best: int, job: Job) -> bool:
        """Whether a translation keeps to a length limit by other words, not by dropping or copying them."""
        from ..grammar.features import WORDLESS

        if ranking.values[rank, WORDLESS] > ranking.values[best, WORDLESS]:
            return False
        units, usual = ranking.units(rank), ranking.units(best)
        text = self._write(self._finished(units, ranking.chart.decoder_input, job, job.derivation), job)
        is_whole = 3 * len(units) > 2 * len(usual) and set(units).intersection(job.sentence.words) <= set(usual)
        return is_whole and len(text) <= (job.max_length or len(text))

    def _finished(
        self, units: list[str], decoder_input: DecoderInput, job: Job, derivation: Derivation | None
    ) -> list[str]:
        if job.plural and not (decoder_input.terms or decoder_input.written):
            units = in_their_number(units, job.sentence, self.rulebook.db, (self.rulebook.source, self.rulebook.target))
            units = self.rulebook.counted_words.inflected(units, job.plural)
        units = decoder_input.with_fitting_terms(units, job.plural, derivation)
        return punctuation.finished(units, decoder_input, self.style, derivation, self.index.symbols.ids)

    def _write(self, units: Sequence[str], job: Job) -> str:
        return self._with_accelerator(detokenize.write(units, job.sentence, self.style, job.continues), job)

    def _with_accelerator(self, text: str, job: Job) -> str:
        return punctuation.with_own_accelerator(text, job.accelerator, job.sentence, self.target)

    def _alternatives(self, job: Job, ranking: "Ranking", derivation: Derivation, chosen: str, most: int) -> list[str]:
        decoder_input = ranking.chart.decoder_input
        found: list[str] = []
        for rank in ranking.order:
            if len(found) >= most:
                break
            text = self._write(self._finished(ranking.units(rank), decoder_input, job, derivation), job)
            if text not in (chosen, *found) and decoder_input.is_obeyed_by(text):
                found.append(text)
        return found


def _copy_instead(derivation: Derivation, sentence: Sentence, decoder_input: DecoderInput) -> Derivation | None:
    """A copy of the source with no confidence, if it is an acronym or its translation has no words."""
    is_acronym = casing.is_acronym(sentence) and not decoder_input.pins and not decoder_input.terms
    if not is_acronym and (derivation.words or decoder_input.written):
        return None
    reason = "it looks like an acronym" if is_acronym else "the examples only leave it out"
    copy = _copied(decoder_input, f"{reason}, so it is copied")
    for word in copy.words:
        word.confidence = 0.0
    return copy


def _copied(decoder_input: DecoderInput, reason: str) -> Derivation:
    step = decoder_input.step((0, len(decoder_input.sentence)), None, reason)
    step.write(decoder_input.sentence.words)
    return step
