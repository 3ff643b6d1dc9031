"""Builds the index of a base's examples. That of its packaged pairs is cached by itself, and the others go on top."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from ...analysis.example import Example
from ...analysis.lang import Language, language_for
from ...analysis.lang.negation import negators
from ...store import examples, ngrams, packaged
from ...store.database import Database
from . import cache
from .address import find_forms
from .corpus_index import ExampleIndex
from .morphology_fitting import fit_morphology
from .negation import find_negators
from .word_lexicon import adapt_expectations, fit_expectations

_BATCH = 30_000


def index_examples(db: Database, last_example: int, without: Collection[int] = ()) -> ExampleIndex:
    """The index of the examples up to an id, less some that are set aside. Its table is empty."""
    index = _index_packaged(db)
    first = len(index.examples)
    left_out = list(examples.read(db, after=last_example))

    def kept() -> Iterator[Example]:
        for example in examples.read(db, through=last_example):
            if example.id in without:
                left_out.append(example)
            else:
                yield example

    for batch in _batches(kept()):
        index.add_examples(batch)
    surplus: Counter[str] = ngrams.windows(example.symbols for example in left_out)
    counts = ngrams.read(db)
    while rows := list(itertools.islice(counts, 8 * _BATCH)):
        index.add_ngrams({text: left for text, count in rows if (left := count - surplus.get(text, 0)) > 0})
    _fit(index, db, first)
    return index


def _fit(index: ExampleIndex, db: Database, first: int) -> None:
    """Fit the models to the examples from a row on. They have been fitted to any before it."""
    source, target = language_of(db, "source"), language_of(db, "target")
    index.model.settle()
    if first:
        adapt_expectations(index.words, index.units, index.examples[first:], index.expectable, index.cues)
    else:
        index.expectable, index.cues = fit_expectations(index.words, index.units, index.examples, index.symbol_tallies)
    find_negators(index, negators(source.code), negators(target.code))
    index.address = find_forms(index, source.code, target.code)
    if len(index.examples) > first:
        index.morphology = fit_morphology(index, target, first)


def language_of(db: Database, side: str) -> Language:
    return language_for(db.setting(side) or "und")


def _index_packaged(db: Database) -> ExampleIndex:
    rows = packaged.numbered(db)
    if not rows:
        return ExampleIndex()
    name = f"packaged-{packaged.digest(db)}"
    if (index := cache.read(name)) is None:
        index = ExampleIndex()
        for batch in _batches(examples.read_packaged(db)):
            index.add_examples(batch)
            index.add_ngrams(ngrams.windows(example.symbols for example in batch))
        index.examples["background"] = [package for _, package in rows]
        _fit(index, db, 0)
        cache.write(name, index)
    index.examples["id"] = [example_id for example_id, _ in rows]
    index.has_packages = True
    return index


def _batches(found: Iterable[Example]) -> Iterator[list[Example]]:
    stream = iter(found)
    while batch := list(itertools.islice(stream, _BATCH)):
        yield batch
