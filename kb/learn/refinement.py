"""Refines conflicting structure templates as Kaji does: by the class or the head word of a slot.

The evidence is weighed as that of a word's decision list is, with the rivals in place of the word's translations.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from ..analysis.sentence import PLACEHOLDER_KINDS
from ..grammar.extract.frames import X_TAG
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.records import LOW, SLOTS, START
from ..grammar.rules.conditions import Tester
from ..grammar.rules.decision_list import Clue
from ..grammar.rules.holding import Holders
from ..grammar.rules.refinements import slot_clues, slot_pieces
from ..grammar.rules.rulebook import Rulebook
from ..grammar.table import counting, spelling
from ..store import conflicts, examples, selection, templates
from ..store.selection import LearnedEntry
from ..store.templates import StoredTemplate
from ..templates.template import CLASS, Condition
from .selection import SHOWN_EXAMPLES, Usage, indicators

PRIOR = 4.0
"""How many occurrences a template's usual shares count for. A slot's head says less than a verb's object."""
MOST_CONDITIONS = 6
"""How many conditions one rival may get, besides those that test a user's classes."""


def refine_structures(index: ExampleIndex, rulebook: Rulebook, classes: Collection[str] | None = None) -> None:
    """Learn all the refined structure templates again, or those that test some classes."""
    db, rivals = rulebook.db, dict[int | str, tuple[str, StoredTemplate]]()
    for source, found in conflicts.contested(db, "structure").items():
        rivals |= {each.id: (source, each) for each in found if len(found) > 1}
    rows = index.table.rows
    rows = rows[np.isin(rows["id"], list(rivals)) & (rows["labels"][:, 0] > X_TAG)]
    cuts = _widest(counting.cuts_of(index, rows))
    places, usages = spelling.places(index, cuts), defaultdict[str, Usage](Usage)
    giving = {
        key: (usages[rivals[row][0]], ((), (f"row {row}",), ()))
        for key, row in zip(rows["key"].tolist(), rows["id"].tolist(), strict=True)
    }
    is_read = np.ones(len(cuts), bool)
    if classes is not None:  # an example without a member only counts towards the usual shares
        is_read = np.isin(places[:, 0], list(Holders(index, rulebook).of_any(rulebook.classes.members_of(classes))))
    for key, times in Counter(cuts["key"][~is_read].tolist()).items():
        usage, rendering = giving[key]
        usage.linked += [(0, 0, 0, rendering)] * times
        usage.clues += [[]] * times
    keys, places = cuts["key"][is_read].tolist(), places[is_read]
    spans = cuts["spans"][is_read]
    slots = spans[:, SLOTS:LOW] - (spans[:, START] - places[:, 1])[:, None]
    tester, held = None, 0
    for number, (key, example_id) in enumerate(zip(keys, places[:, 0].tolist(), strict=True)):
        if example_id != held:
            example = examples.get(db, example_id)
            tester, held = example and rulebook.tester(example.source), example_id
        usage, rendering = giving[key]
        usage.linked.append((example_id, number, 0, rendering))
        usage.clues.append(_clues(tester, slots[number].tolist()) if tester else [])
    named = {f"row {rival.id}": rival for _, rival in rivals.values()}
    told = sorted(source for source, usage in usages.items() if any(usage.clues))
    learned = [entry for source in told for entry in _refined(source, usages[source], named, places, rulebook)]
    selection.replace_structures(db, learned, classes)


def _clues(tester: Tester, edges: list[int]) -> list[Clue]:
    spans = [span for span in zip(edges[::2], edges[1::2], strict=True) if span[1] > 0]
    return [clue for clue in slot_clues(tester, spans) if clue.value not in PLACEHOLDER_KINDS]


def _widest(cuts: np.ndarray) -> np.ndarray:
    """For each occurrence of a source side, the cut that takes in most unlinked units, in the examples' order."""
    cuts = cuts.take(np.lexsort((cuts["key"], -cuts["length"], cuts["source"], cuts["gap_start"], cuts["start"])))
    is_new = np.zeros(len(cuts), bool)
    for name in ("start", "gap_start", "source"):
        is_new |= np.diff(cuts[name], prepend=-1) != 0
    return cuts.compress(is_new)


def _refined(
    source: str, usage: Usage, named: dict[str, StoredTemplate], places: np.ndarray, rulebook: Rulebook
) -> Iterator[LearnedEntry]:
    left: dict[str, int] = defaultdict(lambda: MOST_CONDITIONS)
    found = indicators(usage, rulebook.classes, PRIOR)
    for (slot, kind, value), [name], giving, held, evidence, offer in sorted(
        found, key=lambda each: (-each.evidence * len(each.giving), each.test)
    ):
        if not (kind == CLASS and value in rulebook.classes.chosen):
            left[name] -= 1
            if left[name] < 0:
                continue
        template = named[name].template
        pieces, at = list(template.pieces), slot_pieces(template)[int(slot)]
        pieces[at] = pieces[at]._replace(conditions=(*pieces[at].conditions, Condition(kind, value)))
        row = templates.row_of(replace(template, pieces=tuple(pieces)), rulebook.source)
        shown = [tuple(places[each[1]].tolist()) for each in giving[:: math.ceil(len(giving) / SHOWN_EXAMPLES)]]
        yield LearnedEntry(row, source, len(giving), held, evidence, shown, offer)
