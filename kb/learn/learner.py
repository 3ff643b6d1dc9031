"""Learns from sentence pairs: all of them afresh, or a few more on top of what a base knows."""

import contextlib
import functools
import gc
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..align.neural import neural_hints
from ..align.words import KnownCounts, Links, count_links, link_words
from ..analysis.analyser import Analyser
from ..analysis.example import Example
from ..progress import SILENT, Progress
from ..store import examples, lexicon, ngrams, snapshots, templates, texts, weights
from ..store.database import Database
from ..store.examples import StoredPair
from ..translate.problem import pose
from ..translate.rulebook import Rulebook, base_dictionary
from ..translate.segments import LONGEST
from . import analysing
from .analysing import Analysed
from .extraction import Harvest
from .refining import drop_scattered, refine
from .workers import Workers

FEWEST_TO_TUNE = 1500
"""With fewer pairs than this and no others to tune on, the default weights serve better."""
FEWEST_TUNING_PAIRS = 30
MOST_TUNING_PAIRS = 2000
SET_ASIDE = 1000
LARGE_BASE = 3000


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Learning keeps millions of small objects, and Python would spend a third of its time looking them over."""
    thresholds = gc.get_threshold()
    gc.set_threshold(50_000, 20, 1000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


class StoredLinks:
    """The base's link counts, as the aligner asks for them."""

    def __init__(self, db: Database) -> None:
        self._db = db

    def counts(self, lemmas: Collection[str], targets: Collection[str]) -> KnownCounts:
        return KnownCounts(*lexicon.link_counts(self._db, lemmas, targets))


@dataclass
class Learner:
    """Works inside the caller's transaction."""

    db: Database
    source: Analyser
    target: Analyser
    progress: Progress = SILENT
    workers: Workers = field(default_factory=Workers)
    encoder: str | None = None
    """The model of the neural aligner, if that is to be used."""

    @_collecting_seldom()
    def learn_afresh(self, new: Sequence[StoredPair]) -> None:
        """Learn from the stored pairs and the new ones. The user's edits stay."""
        items = self._analyse([*examples.pairs(self.db), *new])
        lexicon.clear_links(self.db)
        items = self._link(items, known=None)
        mended = examples.mended(self.db)
        items = [replace(item, links=mended[item.pair.id]) if item.pair.id in mended else item for item in items]
        self.db.set("pads_latin", int(analysing.pads_latin(item.pair.target for item in items)))
        templates.reset_learned(self.db)
        ngrams.clear(self.db)
        ngrams.add(self.db, texts.target_symbols(self.db))
        self._store(items, afresh=True)
        self.progress.stage("Refining")
        drop_scattered(self.db)
        refine(self.db, self.source.language, self.target.language)
        snapshots.take(self.db)

    def learn_more(self, new: Sequence[StoredPair]) -> None:
        """Add pairs, leaving older links as they are."""
        self._store(self._link(self._analyse(new), StoredLinks(self.db)), afresh=False)
        snapshots.refresh(self.db)

    def learn_linked(self, item: Analysed) -> None:
        """Learn one pair whose links are settled."""
        self._store([item], afresh=False)

    def link_one(self, pair: StoredPair) -> Analysed:
        """Analyse and link a pair, storing nothing."""
        [item] = self._analyse([pair])
        return replace(item, links=self._links([item], StoredLinks(self.db))[0].units)

    def learn_example(self, example: Example) -> None:
        """Learn a stored example again, with the links that it is given."""
        self._store([self._analysed(example)], afresh=False)

    def unlearn(self, old: Sequence[Example]) -> None:
        """Take back examples' templates and n-grams. Their rows are the caller's to change or delete."""
        if not old:
            return
        source, target = self.source.language, self.target.language
        proper = {example.symbols[0] for example in old if example.symbols}
        harvest = analysing.learn(source, target, proper, [self._analysed(example) for example in old]).harvest
        counts = [(tally.row, tally.count) for tally in harvest.tallies.values()]
        templates.subtract_learned(self.db, counts, [example.id for example in old if not example.taught])
        refine(self.db, source, target, {row.source_side for row, _ in counts})
        ngrams.remove(self.db, [example.symbols for example in old])
        self.db.set("removals", int(self.db.setting("removals") or 0) + 1)

    @_collecting_seldom()
    def tune(self, dev: Sequence[tuple[str, str]] = ()) -> bool:
        """Tune on `dev`, or on a slice of the examples that is left out of the index meanwhile."""
        from ..translate import cache
        from ..translate.hashing import announce_compiling
        from .tuning import tune

        set_aside: set[int] = set()
        if not dev:
            dev, set_aside = self._slice()
        dev = dev[:: len(dev) // MOST_TUNING_PAIRS + 1]
        sentences = self.source.analyse([source for source, _ in dev])
        rulebook = Rulebook(self.db, self.source.language, self.target.language)
        # What the memory would answer tells nothing about ranking.
        usable = [
            (pose(sentence, rulebook), target)
            for sentence, (_, target) in zip(sentences, dev, strict=True)
            if 0 < len(sentence) <= LONGEST
            and all(pair.id in set_aside for pair in examples.with_source(self.db, sentence))
        ]
        if len(usable) < FEWEST_TUNING_PAIRS:
            return False
        announce_compiling(self.progress)
        self.progress.stage("Indexing")
        if set_aside:
            index = cache.build(self.db, examples.last_id(self.db), set_aside)
        else:
            snapshots.take(self.db)
            index = cache.load(self.db, snapshots.current(self.db))
        tuned = tune([problem for problem, _ in usable], [target for _, target in usable], index, self.progress)
        for model, values in tuned._asdict().items():
            weights.save(self.db, model, values)
        return True

    def _slice(self) -> tuple[list[tuple[str, str]], set[int]]:
        """Some pairs chosen by their text alone, and the ids of all that share their sources."""
        pairs = [pair for pair in examples.pairs(self.db) if pair.origin != templates.TAUGHT]
        if len(pairs) < FEWEST_TO_TUNE:
            return [], set()
        pairs.sort(key=lambda pair: zlib.crc32(pair.source.lower().encode("utf-8", "replace")))
        chosen = {pair.source: pair.target for pair in pairs[: min(SET_ASIDE, len(pairs) // 5)]}
        tokenize = self.source.language.tokenize
        ids = {pair.id for source in chosen for pair in examples.with_source(self.db, tokenize(source))}
        return list(chosen.items()), ids

    def _analysed(self, example: Example) -> Analysed:
        pair = examples.pair(self.db, example.id)
        assert pair is not None
        return Analysed(pair, example.source, self.target.analyse([example.target])[0], example.links)

    def _analyse(self, pairs: Sequence[StoredPair]) -> list[Analysed]:
        work = functools.partial(analysing.analyse, self.source, self.target)
        return [item for batch in self.workers.map("Parsing", work, pairs, self.progress) for item in batch]

    def _links(self, items: Sequence[Analysed], known: StoredLinks | None) -> list[Links]:
        pairs = [(item.source, item.target) for item in items]
        hints = neural_hints(pairs, self.encoder, self.progress) if self.encoder else None
        dictionary = base_dictionary(self.db, self.source.language, self.target.language)
        return link_words(
            pairs,
            self.target.language,
            dictionary=dictionary,
            known=known,
            hints=hints,
            progress=self.progress,
        )

    def _link(self, items: Sequence[Analysed], known: StoredLinks | None) -> list[Analysed]:
        links = self._links(items, known)
        pairs = ((item.source, item.target) for item in items)
        lexicon.add_links(self.db, count_links(pairs, links, self.target.language))
        return [replace(item, links=each.units) for item, each in zip(items, links, strict=True)]

    def _store(self, items: Sequence[Analysed], afresh: bool) -> None:
        language = self.target.language
        proper: set[str] = set()
        if language.spaced:
            proper = analysing.proper_words(item.target for item in items)
            proper.update((self.db.setting("proper_words") or "").split() if not afresh else ())
            if afresh:
                self.db.set("proper_words", " ".join(sorted(word for word in proper if word.isalpha())))
        work = functools.partial(analysing.learn, self.source.language, language, proper)
        harvest, symbols = Harvest(), []
        known: dict[tuple[str, str], int] = {}
        sparing = max(examples.count(self.db), len(items)) >= LARGE_BASE
        for learned in self.workers.map("Extracting templates", work, items, self.progress):
            examples.save(self.db, learned.rows)
            symbols += learned.symbols
            if not afresh:
                known |= templates.frequencies(self.db, {source for source, _ in learned.harvest.tallies})
            harvest.merge(learned.harvest, sparing, known)
        self.progress.stage("Storing")
        ngrams.add(self.db, symbols)
        templates.add_learned(
            self.db, ((tally.row, tally.count, tally.places) for tally in harvest.worth_storing(known))
        )
        if not afresh:
            refine(self.db, self.source.language, language, {source for source, _ in harvest.tallies})
