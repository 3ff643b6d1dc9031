"""Keeps the table of templates abreast of the examples: a row, with its exact frequency, for each that recurs."""

import itertools
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ..analysis.lang import Language
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.table import counting, spelling
from ..grammar.table.compiling import find
from ..grammar.table.counting import MOST_PLACES, MOST_WORD_PLACES, RECURRING, Counted
from ..grammar.table.pruning import pruned, stays_when_seen_once
from ..store import grammar
from ..store.database import Database
from ..store.templates import Place, TemplateRow, link_examples

_LINKED_AT_ONCE = 50_000


def store(db: Database, index: ExampleIndex, counted: Counted, language: Language) -> None:
    """Store the templates of all the examples, and give `counted` the ids of their rows."""
    is_kept = counted.rows["frequency"] > 0
    kept = counted.only(is_kept)
    _put(db, index, kept, list(spelling.spelled(index, kept, language)))
    counted.rows["id"][is_kept] = kept.rows["id"]


def _put(db: Database, index: ExampleIndex, counted: Counted, rows: Sequence[TemplateRow]) -> None:
    """Store rows with the examples that show them."""
    counted.rows["id"] = grammar.put(db, rows, counted.rows["frequency"].tolist())
    owners = np.repeat(counted.rows["id"], counted.cut_counts)
    order = np.argsort(owners, kind="stable")
    for first in range(0, len(order), _LINKED_AT_ONCE):
        part = order[first : first + _LINKED_AT_ONCE]
        link_examples(db, np.column_stack((owners[part], spelling.places(index, counted.cuts.take(part)))).tolist())


def add(db: Database, index: ExampleIndex, example_ids: Collection[int], language: Language) -> set[str]:
    """Count in some examples that the index holds and the table does not. Returns the source sides that changed."""
    own = counting.count_all(index, np.array(list(example_ids)))
    ids, frequencies = _stored(index, own)
    old = own.only(frequencies > 0)
    most = np.where(counting.is_word(old.firsts), MOST_WORD_PLACES, MOST_PLACES).tolist()
    changed = ids[frequencies > 0].tolist()
    grammar.add_occurrences(db, zip(changed, old.rows["frequency"].tolist(), _places(index, old), most, strict=True))
    # The rest may have been seen once before, anywhere.
    lacking = own.only(frequencies == 0)
    found = pruned(index, counting.count_recurring(index, lacking.firsts))
    new = found.only(np.isin(found.rows["key"], lacking.rows["key"]) & (found.rows["frequency"] > 0))
    rows = list(_beside_rivals(db, index, new, language))
    _put(db, index, new, rows)
    return {row.source_side for row in rows}.union(side for side, *_ in grammar.source_sides(db, changed).values())


def subtract(db: Database, index: ExampleIndex, example_ids: Collection[int]) -> set[str]:
    """Take back what some examples of the index gave the table. Returns the source sides that changed."""
    own = counting.count_all(index, np.array(list(example_ids)))
    ids, _ = _stored(index, own)
    changed = ids[ids > 0].tolist()
    sources = {side for side, *_ in grammar.source_sides(db, changed).values()}
    least = np.where(stays_when_seen_once(index, own), 1, RECURRING)[ids > 0].tolist()
    grammar.subtract_occurrences(db, list(zip(own.rows["frequency"][ids > 0].tolist(), least, changed, strict=True)))
    return sources


def _stored(index: ExampleIndex, counted: Counted) -> tuple[np.ndarray, np.ndarray]:
    """The id and the frequency that the table has for each template, or 0."""
    places, rows = find(index.table, counted.rows["key"]), index.table.rows
    return np.append(rows["id"], 0)[places], np.append(rows["frequency"], 0)[places]


def _places(index: ExampleIndex, counted: Counted) -> list[list[Place]]:
    places, ends = spelling.places(index, counted.cuts).tolist(), np.cumsum(counted.cut_counts).tolist()
    return [places[start:end] for start, end in itertools.pairwise([0, *ends])]


def _beside_rivals(db: Database, index: ExampleIndex, new: Counted, language: Language) -> Iterator[TemplateRow]:
    """The notation of new rows, and for a run of words under the tag that its stored rivals have."""
    table, rivals = index.table, []
    for words, shape in new.rows[["words", "shape"]].tolist():
        rows = table.rows[np.searchsorted(table.words, words) : np.searchsorted(table.words, words, "right")]
        rivals.append(int(rows["id"][(rows["shape"] == 0) & (shape == 0)].max(initial=0)))
    sides = grammar.source_sides(db, rivals)
    for row, rival in zip(spelling.spelled(index, new, language), rivals, strict=True):
        yield (
            row._replace(source_side=sides[rival][0], kind=sides[rival][1], head=sides[rival][2])
            if rival in sides
            else row
        )
