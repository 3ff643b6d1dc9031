"""Learns from sentence pairs: all of them afresh, or a few more on top of what a base knows."""

import bisect
import contextlib
import functools
import gc
import itertools
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..align.link_rules import LinkRule, LinkRules, with_words
from ..align.neural import neural_hints
from ..align.structure import Method, coupled_links, structure_method
from ..align.words import KnownLinks, Links, count_links, link_words
from ..analysis.example import Example
from ..analysis.parse.analyser import Analyser
from ..decode.warm_up import start_compiling
from ..grammar.index.building import index_examples
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.rules.rulebook import Rulebook, base_dictionary
from ..grammar.table import builder, counting, pruning
from ..jit import announce_compiling
from ..progress import SILENT, Progress
from ..sizes import FEWEST_TO_KEEP_LISTS
from ..store import conventions, examples, lexicon, ngrams, packaged, selection, snapshots, templates, texts
from ..store.database import Database
from ..store.examples import StoredPair
from ..store.grammar import has_table, is_outdated, mark_current
from ..store.selection import LearnedEntry
from . import grammar, preprocess
from .conflicts import refine
from .preprocess import Analysed
from .refinement import refine_structures
from .selection import MOST_UPDATED, Basis, learned_lists, update_class_rows, update_lists
from .tuning.held_out import tune_on_held_out
from .workers import SELDOM, Workers

LARGEST_PART = 8_000_000
"""The characters of text that are analysed and linked together, which bounds the memory that this takes."""


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Learning keeps millions of small objects, and Python would spend a third of its time looking them over."""
    thresholds = gc.get_threshold()
    gc.set_threshold(*SELDOM)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@dataclass
class Learner:
    """Works inside the caller's transaction."""

    db: Database
    source: Analyser
    target: Analyser
    index: Callable[[], ExampleIndex]
    """Gives the index of the examples as they are stored now."""
    progress: Progress = SILENT
    workers: Workers = field(default_factory=Workers)
    encoder: str | None = None
    """The model of the neural aligner, if that is to be used."""

    @property
    def structure(self) -> Method:
        return structure_method(self.db.setting("structure"))

    @_collecting_seldom()
    def learn_afresh(self, new: Sequence[StoredPair]) -> None:
        """Learn from the stored pairs and the new ones. The user's edits stay."""
        announce_compiling(self.progress)
        start_compiling()
        pairs = [*examples.pairs(self.db), *new]
        mended = examples.mended(self.db)
        mark_current(self.db)
        lexicon.clear_links(self.db)
        templates.reset_learned(self.db)
        ngrams.clear(self.db)
        ngrams.add(self.db, texts.target_symbols(self.db))
        conventions.clear(self.db)
        has_packages = packaged.is_present(self.db)
        self.db.set("proper_words", packaged.proper_words(self.db))
        number = 0
        for number, part in enumerate(self._parts(pairs)):
            items = self._link(self._analyse(part), self._stored_links if number or has_packages else None)
            items = [replace(item, links=mended[item.pair.id]) if item.pair.id in mended else item for item in items]
            self.db.set("proper_words", " ".join(sorted(filter(str.isalpha, self._proper_words(items)))))
            self._store(items)
            del items  # before the next part's are made
        if number:  # a corpus of several parts has no memory to spare for working beside the counting
            self.workers.dismiss()
        lists = self._begin_lists()
        self.workers.dismiss()
        snapshots.take(self.db)
        self._count_afresh()
        self.progress.stage("Refining")
        selection.replace(self.db, lists())
        self._refine()
        self._refine_structures()

    @_collecting_seldom()
    def learn_examples(self, pairs: Sequence[StoredPair]) -> None:
        """Analyse, link and store background pairs in an empty base, from which others copy them."""
        announce_compiling(self.progress)
        start_compiling()
        items = self._link(self._analyse(pairs), None)
        self.db.set("proper_words", " ".join(sorted(filter(str.isalpha, self._proper_words(items)))))
        self._store(items)

    def learn_more(self, new: Sequence[StoredPair]) -> None:
        """Add pairs, leaving older links as they are."""
        for part in self._parts(new):
            self._store(self._link(self._analyse(part), self._stored_links))
            self.progress.stage("Counting templates")
            changed = self._count_in([pair.id for pair in part])
            self.progress.stage("Refining")
            self._refine(changed)
        update_lists(self.db, self.source.language, self.target.language, [pair.id for pair in new])
        snapshots.refresh(self.db)
        self._refine_structures(len(new))

    def learn_linked(self, item: Analysed) -> None:
        """Learn one pair whose links are settled."""
        self._store([item])
        self._refine(self._count_in([item.pair.id]))
        update_lists(self.db, self.source.language, self.target.language, [item.pair.id])
        self._refine_structures(1)

    def link_one(self, pair: StoredPair) -> Analysed:
        """Analyse and link a pair, storing nothing."""
        [item] = self._analyse([pair])
        return replace(item, links=self._links([item], self._stored_links)[0].units)

    def link_rules(self) -> LinkRules:
        return LinkRules(map(LinkRule._make, lexicon.link_rules(self.db).values()), self.target.language)

    def linked_afresh(self, stored: Sequence[Example]) -> list[Example]:
        """Stored examples with the links that the aligner gives them now. Nothing is stored."""
        links = self._links([self._analysed(each) for each in stored], self._stored_links)
        return [replace(example, links=linked.units) for example, linked in zip(stored, links, strict=True)]

    def recount_links(self, old: Sequence[Example], new: Sequence[Example]) -> None:
        """Give the counts that guide the aligner some examples' new links in place of their old."""
        language, changes = self.target.language, Counter[tuple[str, str]]()
        for change, stored in ((changes.subtract, old), (changes.update, new)):
            items = [self._analysed(each) for each in stored]
            links = [with_words(item.links, item.target, language) for item in items]
            change(count_links(((item.source, item.target) for item in items), links, language))
        lexicon.change_links(self.db, {words: count for words, count in changes.items() if count})

    def example_of(self, item: Analysed) -> Example:
        """A linked pair as it would be stored."""
        language = self.target.language
        return preprocess.example_of(item, language.units(item.target), language, self._proper_words([item]))

    def learn_example(self, *stored: Example) -> None:
        """Learn stored examples again, with the links that they are given. Many at once cost no more than one."""
        self.learn_again([self._analysed(each) for each in stored])

    def learn_again(self, items: Sequence[Analysed]) -> None:
        """Learn pairs that are stored, and were unlearned."""
        self._store(items)
        for item in items:
            templates.recount_uncounted(self.db, item.pair.id, item.links, 1)
        ids = [item.pair.id for item in items]
        snapshots.refresh(self.db, min(ids))
        self.db.count_up("removals")
        self._refine(self._count_in(ids))
        update_lists(self.db, self.source.language, self.target.language, ids)
        self._refine_structures(len(ids))

    def learn_classes(self, names: Collection[str]) -> None:
        """Learn again the conditions that test some classes, which have changed."""
        update_class_rows(self.db, self.source.language, self.target.language, names)
        self._refine_structures(classes=names)

    def forget(self, example_ids: Sequence[int]) -> None:
        """Delete examples, and all that was learned from them."""
        templates.lessen_uncounted(self.db, example_ids)
        self.unlearn([example for each in example_ids if (example := examples.get(self.db, each))])
        for example_id in example_ids:
            examples.delete(self.db, example_id)
        if example_ids:
            snapshots.refresh(self.db, min(example_ids))
            self._refine_structures(len(example_ids))

    def unlearn(self, old: Sequence[Example]) -> None:
        """Take back examples' templates and n-grams. Their rows are the caller's to change or delete."""
        if not old:
            return
        source, target = self.source.language, self.target.language
        proper = {example.symbols[0] for example in old if example.symbols}
        learned = preprocess.learn(source, target, proper, [self._analysed(example) for example in old])
        conventions.remove(self.db, learned.conventions)
        ids = [example.id for example in old]
        changed = grammar.subtract(self.db, self.index(), ids)
        templates.unlink_examples(self.db, ids)
        for example in old:
            templates.recount_uncounted(self.db, example.id, example.links, -1)
        self._refine(changed)
        update_lists(self.db, source, target, [example.id for example in old], leaving=True)
        ngrams.remove(self.db, [example.symbols for example in old if not examples.package_of(self.db, example.id)])
        self.db.count_up("removals")

    @_collecting_seldom()
    def tune(self, dev: Sequence[tuple[str, str]] = ()) -> bool:
        """Tune the weights, and return whether there were pairs enough for that."""
        return tune_on_held_out(self.db, self.source, self.target.language, dev, self.progress, self.index)

    @property
    def _stored_links(self) -> KnownLinks:
        return functools.partial(lexicon.link_counts, self.db)

    def _parts(self, pairs: Sequence[StoredPair]) -> Iterator[Sequence[StoredPair]]:
        """As few runs of pairs as `LARGEST_PART` allows, of about the same size."""
        ends = list(itertools.accumulate(len(pair.source) + len(pair.target) for pair in pairs))
        count = math.ceil(ends[-1] / LARGEST_PART) if pairs else 0
        first = 0
        for number in range(1, count + 1):
            if count > 1:
                self.progress.notice(f"Learning part {number} of {count}.")
            last = bisect.bisect_right(ends, ends[-1] * number // count)
            yield pairs[first:last]
            first = last

    def _analysed(self, example: Example) -> Analysed:
        pair = examples.pair(self.db, example.id)
        assert pair is not None
        target = preprocess.stored_target(example, self.target)
        return Analysed(pair, example.source, target, example.links)

    def _analyse(self, pairs: Sequence[StoredPair]) -> list[Analysed]:
        work = functools.partial(preprocess.analyse, self.source, self.target)
        return [item for batch in self.workers.map("Parsing", work, pairs, self.progress) for item in batch]

    def _links(self, items: Sequence[Analysed], known: KnownLinks | None) -> list[Links]:
        pairs = [(item.source, item.target) for item in items]
        hints = neural_hints(pairs, self.encoder, self.progress) if self.encoder else None
        dictionary = base_dictionary(self.db, self.source.language, self.target.language)
        links = link_words(
            pairs,
            self.source.language,
            self.target.language,
            dictionary=dictionary,
            known=known,
            hints=hints,
            progress=self.progress,
            share=self.workers.run if self.workers.are_remote else None,
        )
        if self.structure == "coupling":
            links = [
                coupled_links(*pair, linked, self.target.language) for pair, linked in zip(pairs, links, strict=True)
            ]
        rules = self.link_rules()
        return [rules.applied_to(*pair, linked) for pair, linked in zip(pairs, links, strict=True)]

    def _link(self, items: Sequence[Analysed], known: KnownLinks | None) -> list[Analysed]:
        links = self._links(items, known)
        pairs = ((item.source, item.target) for item in items)
        lexicon.add_links(self.db, count_links(pairs, links, self.target.language))
        return [replace(item, links=each.units) for item, each in zip(items, links, strict=True)]

    def _proper_words(self, items: Sequence[Analysed]) -> set[str]:
        """The target's words that keep their capital, by these pairs and those that were learned afresh."""
        if not self.target.language.spaced:
            return set()
        return preprocess.proper_words(item.target for item in items).union(
            (self.db.setting("proper_words") or "").split()
        )

    def _begin_lists(self) -> Callable[[], list[LearnedEntry]]:
        basis = Basis.of(self.db, self.source.language, self.target.language)
        found = examples.Unread(self.db) if self.workers.are_remote else examples.read(self.db)
        return self.workers.begin(functools.partial(learned_lists, basis, found), self.progress)

    def _count_afresh(self) -> None:
        self.progress.stage("Counting templates")
        index = index_examples(self.db, examples.last_id(self.db))
        counted = pruning.pruned(index, counting.count_recurring(index))
        self.progress.stage("Storing")
        grammar.store(self.db, index, counted, self.target.language)
        templates.drop_unlearned(self.db)
        builder.adopt(self.db, index, counted)
        self.db.count_up("removals")

    def _count_in(self, example_ids: Sequence[int]) -> set[str]:
        """Give the table what some stored examples add to it. Returns the source sides that changed."""
        if is_outdated(self.db) and not has_table(self.db):
            return set()
        return grammar.add(self.db, self.index(), example_ids, self.target.language)

    def _refine(self, sources: Collection[str] | None = None) -> None:
        refine(self.db, self.source.language, self.target.language, sources)

    def _refine_structures(self, changed: int = MOST_UPDATED, classes: Collection[str] | None = None) -> None:
        """This reads every example, so in a large base it waits until many have `changed`."""
        is_due = changed >= MOST_UPDATED or examples.last_id(self.db) < FEWEST_TO_KEEP_LISTS
        if is_due and examples.last_id(self.db) and not is_outdated(self.db):
            refine_structures(self.index(), Rulebook(self.db, self.source.language, self.target.language), classes)

    def _store(self, items: Sequence[Analysed]) -> None:
        """Store examples with their n-grams and their habits of writing."""
        languages, symbols = (self.source.language, self.target.language), []
        work = functools.partial(preprocess.learn, *languages, self._proper_words(items))
        for learned in self.workers.map("Storing", work, items, self.progress):
            examples.save(self.db, learned.rows)
            conventions.add(self.db, learned.conventions)
            symbols += learned.symbols
        ngrams.add(self.db, symbols)
