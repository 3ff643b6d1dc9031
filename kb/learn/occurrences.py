"""Finds all the examples of a learned template. The base stores only the first few."""

from collections.abc import Iterator

import numpy as np

from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.rules.constraints import is_worded_in
from ..grammar.rules.disabled import loosened
from ..grammar.rules.holding import Holders
from ..grammar.rules.matcher import Matcher
from ..grammar.rules.rulebook import Rulebook
from ..grammar.rules.trie import grammar_of
from ..grammar.table import counting, spelling
from ..store import examples
from ..store.templates import Place, StoredTemplate

_AT_ONCE = 40


def occurrences(stored: StoredTemplate, index: ExampleIndex, rulebook: Rulebook) -> Iterator[Place]:
    """The places where the examples show a template, in the examples' order."""
    ids = sorted(Holders(index, rulebook).of_template(loosened(stored.template) or stored.template))
    keys = index.table.rows["key"][index.table.rows["id"] == stored.id]
    return _counted(keys[0], ids, index) if len(keys) else _matched(stored, ids, rulebook)


def _counted(key: int, ids: list[int], index: ExampleIndex) -> Iterator[Place]:
    """A row of the table is cut from the examples again, just as it was counted."""
    for first in range(0, len(ids), _AT_ONCE):
        part = ids[first : first + _AT_ONCE]
        counted = counting.count_all(index, np.array(part))
        counted = counted.only(counted.rows["key"] == key)
        if len(part) > 1 and counted.rows["frequency"].sum() > len(counted.cuts):  # a count keeps only some places
            for half in (part[: len(part) // 2], part[len(part) // 2 :]):
                yield from _counted(key, half, index)
        else:
            yield from sorted(map(tuple, spelling.places(index, counted.cuts).tolist()))


def _matched(stored: StoredTemplate, ids: list[int], rulebook: Rulebook) -> Iterator[Place]:
    """Any other is borne out where it matches, and its words stand on or beside the links of its span."""
    grammar = grammar_of([stored])
    for example in filter(None, (examples.get(rulebook.db, each) for each in ids)):
        matches = Matcher(rulebook.tester(example.source)).all_matches(grammar)
        for (start, end), match in {match.span: match for match in matches}.items():
            if units := [unit for word, unit in example.links if start <= word < end]:
                low, high = min(units), max(units) + 1
                if is_worded_in(match, " ".join(example.symbols[max(low - 1, 0) : high + 1])):
                    yield example.id, start, end, low, high
