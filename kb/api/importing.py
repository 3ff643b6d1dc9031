"""Learning from files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..analysis.parse import trust
from ..errors import InputError
from ..files import FilePath, read_lines
from ..formats.records import Corpus, Pair, ReadOptions, Skipped
from ..language_codes import parse_tag
from ..store import examples, lexicon, snapshots, templates, weights
from ..store.examples import StoredPair
from .base import Base, analyser_for
from .known_words import with_known_words
from .recollection import without_unreviewed
from .sifting import sift

if TYPE_CHECKING:
    from ..learn.learner import Learner

LARGE_IMPORT = 1000
ALIGNERS = ("statistical", "neural")


@dataclass
class ImportReport:
    """What an import did. `known` pairs were in the base already; `replaced` ones gave way to new translations."""

    learned: int = 0
    known: int = 0
    replaced: int = 0
    skipped: list[Skipped] = field(default_factory=list)
    sentences: int = 0
    """How many sentences of text in one language were added."""
    senses: int = 0
    """How many of a dictionary's senses were added."""
    tuned: bool = False
    templates: int = 0
    """How many the base now stores."""


def encoder_for(aligner: str, model: str | None) -> str | None:
    """The neural aligner's model, or None for the statistical aligner."""
    from ..align.neural import DEFAULT_MODEL, require_extra

    if aligner not in ALIGNERS:
        raise InputError(f"There is no aligner {aligner!r}. Choose {' or '.join(ALIGNERS)}.")
    if aligner != "neural" and model is None:
        return None
    require_extra()
    return model or DEFAULT_MODEL


class Importing(Base):
    def import_files(
        self,
        *files: FilePath,
        parallel: tuple[FilePath, FilePath] | None = None,
        source_text: FilePath | None = None,
        target_text: FilePath | None = None,
        dictionary: FilePath | None = None,
        dev: FilePath | None = None,
        options: ReadOptions | None = None,
        target_parser: str | None = None,
        aligner: str = "statistical",
        aligner_model: str | None = None,
        structure: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        background: bool = False,
        accept: bool = False,
    ) -> ImportReport:
        """Learn from pairs, from text in one language and from a dictionary: all of it, or nothing.

        A small import only adds. One that is large beside the base learns and tunes everything afresh.
        With `background` the pairs are from other products: they fill gaps, and are never an exact match.
        Calque's own drafts and stale translations are skipped, unless `accept` says that they are right as they stand.
        """
        from ..formats.corpus import read_corpus, read_parallel
        from ..formats.terms import read_terms
        from ..learn.monolingual import add_starter_templates, learn_text

        if not (files or parallel or source_text or target_text or dictionary):
            raise InputError("There is nothing to import. Name a file of sentence pairs.")
        options, encoder = self._read_options(options), encoder_for(aligner, aligner_model)
        self._progress.stage("Reading")
        options = with_known_words(options, self)
        corpus = read_corpus(files, options) if files else Corpus()
        if parallel:
            corpus.extend(read_parallel(*parallel, options))
        languages = options.source or corpus.source, options.target or corpus.target
        side_options = ReadOptions(*languages, encoding=options.encoding)
        held_out = self._read_dev(dev, side_options)
        senses = read_terms(dictionary, side_options, self._progress.notice) if dictionary else []
        texts = {
            side: (path, read_lines(path, options.encoding, self._progress.notice))
            for side, path in (("source", source_text), ("target", target_text))
            if path
        }
        for notice in corpus.notices:
            self._progress.notice(notice)

        report = ImportReport(skipped=corpus.skipped)
        with self._writing(languages) as db:
            self._draft_models.choose(db)
            reparse = self._adopt_parsers(target_parser, structure)
            learner = self._learner()
            self._advise_on_parser(learner)
            report.senses = add_senses(self, [(sense.source, sense.target) for sense in senses])
            for side, (path, lines) in texts.items():
                report.sentences += learn_text(db, side, lines, self._analyser(side).language, self._progress, path)
            if texts or senses:
                add_starter_templates(db, self._source, self._target)
            old = examples.count(db)
            if not accept:
                corpus.pairs = without_unreviewed(db, corpus.pairs, report.skipped)
            new, superseded = sift(db, corpus.pairs, learner.source.language, background)
            if not background and (not old or len(new) < len(corpus.pairs) / 2):
                self._adopt_regions(corpus)
            report.known, report.replaced = len(corpus.pairs) - len(new), len(superseded)
            afresh = learn_pairs(self, new, superseded, workers, scheduler, encoder, reparse)
            if report.sentences:
                snapshots.take(db)
            if afresh or (held_out and (new or report.sentences or report.senses or not weights.read(db, "ranking"))):
                report.tuned = self._tune(learner, held_out)
            report.learned, report.templates = len(new), sum(templates.counts(db).values())
        self._warm_cache()
        adapt_draft_model(self, afresh, held_out)
        return report

    def relearn(
        self,
        *,
        dev: FilePath | None = None,
        target_parser: str | None = None,
        aligner: str = "statistical",
        aligner_model: str | None = None,
        structure: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> ImportReport:
        """Align, extract and tune afresh from all the examples. Every edit is kept."""
        from ..learn.workers import worker_pool

        encoder = encoder_for(aligner, aligner_model)
        with self._writing() as db:
            held_out = self._read_dev(dev, self._read_options(None))
            self._draft_models.choose(db)
            self._adopt_parsers(target_parser, structure)
            with worker_pool(examples.count(db), workers, scheduler) as pool:
                learner = replace(self._learner(), workers=pool, encoder=encoder)
                learner.learn_afresh([])
            tuned = self._tune(learner, held_out)
            report = ImportReport(examples.count(db), tuned=tuned, templates=sum(templates.counts(db).values()))
        self._warm_cache()
        adapt_draft_model(self, True, held_out)
        self._measure_language_model(held_out)
        return report

    def _read_dev(self, dev: FilePath | None, options: ReadOptions) -> list[Pair]:
        from ..formats.corpus import read_corpus

        corpus = read_corpus([dev], options) if dev else Corpus()
        for notice in (*corpus.notices, *corpus.skipped):
            self._progress.notice(str(notice))
        return corpus.pairs

    def _adopt_regions(self, corpus: Corpus) -> None:
        """A base that has no region takes that of the files which it was learned from."""
        for side, tag in (("source", corpus.source), ("target", corpus.target)):
            if tag and parse_tag(tag).region and not self._db.setting(f"{side}_locale"):
                self._db.set(f"{side}_locale", tag)

    def _adopt_parsers(self, target_parser: str | None, structure: str | None) -> bool:
        """Store the parsers and the method that the user named. Returns whether the examples need learning again."""
        from ..align.structure import structure_method

        changed = False
        for name, language, parser in (
            ("parser", self._source, self._parser),
            ("target_parser", self._target, target_parser),
        ):
            chosen = parser and (analyser_for(language, parser).parser or trust.NO_PARSER)
            if chosen and chosen != (self._db.setting(name) or trust.NO_PARSER):
                self._db.set(name, chosen)
                changed = True
        stored = self._db.setting("structure")
        method = structure_method(
            structure or stored, bool(self._analyser().parser and self._analyser("target").parser)
        )
        if method != structure_method(stored):
            self._db.set("structure", method)
            changed = True
        return changed

    def _advise_on_parser(self, learner: "Learner") -> None:
        is_unparsed = self._db.setting("parser") == trust.NO_PARSER and learner.source.parser is None
        if is_unparsed and not self._parser and not examples.last_id(self._db):
            self._progress.notice(
                f"Calque has no parser for {self._source.code}, so it works unparsed. To get one, run "
                "`calque parser train` on a UD treebank or install a spaCy pipeline, and pass it with --parser."
            )

    def _tune(self, learner: "Learner", held_out: Sequence[Pair]) -> bool:
        tuned = learner.tune([(pair.source, pair.target) for pair in held_out])
        if held_out and not tuned:
            self._progress.notice(f"{held_out[0].file} has too few unseen pairs to tune on, so the weights stay.")
        return tuned

    def _measure_language_model(self, held_out: Sequence[Pair]) -> None:
        with self._reading():
            analyser, dev = self._analyser(), [(pair.source, pair.target) for pair in held_out]
        if finding := self._draft_models.measure(self._db, analyser, dev):
            with self._writing() as db:
                self._draft_models.keep(db, finding)


def add_senses(base: Base, senses: Sequence[tuple[str, str]]) -> int:
    language = base._source
    space = " " if language.spaced else ""
    return lexicon.add_senses(
        base._db, [(space.join(language.tokenize(source).forms), target) for source, target in senses]
    )


def learn_pairs(
    base: Base,
    new: Sequence[StoredPair],
    superseded: Sequence[int],
    workers: int | None,
    scheduler: str | None = None,
    encoder: str | None = None,
    reparse: bool = False,
) -> bool:
    """Forget some pairs and learn others. Returns whether the new ones were so many that all was learned afresh."""
    from ..learn.workers import worker_pool

    old, learner = examples.count(base._db), base._learner()
    learner.forget(superseded)
    afresh = bool(new or old) and (reparse or len(new) >= min(old, max(LARGE_IMPORT, old / 4)))
    if afresh:
        learner.source.load()  # once, for this process and those that are forked from it
    with worker_pool(len(new) + old * afresh, workers, scheduler) as pool:
        learner = replace(learner, workers=pool, encoder=encoder)
        if afresh:
            learner.learn_afresh(new)
        elif new:
            learner.learn_more(new)
    return afresh


def adapt_draft_model(base: Base, afresh: bool, held_out: Sequence[Pair]) -> None:
    """This takes long, so it comes once the pairs are stored, and others can use the base meanwhile."""
    models = base._draft_models
    if model := models.adapt(base._db, afresh):
        tuned = models.tune(base._db, base._analyser(), model, [(pair.source, pair.target) for pair in held_out])
        with base._writing() as db:
            models.store(db, model.key, tuned)
