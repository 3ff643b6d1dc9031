"""Writes counted templates in the notation."""

import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ...analysis.lang import Language
from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS
from ...store.templates import TemplateRow
from ...templates.printing import format_source, format_target
from ...templates.template import CATEGORY, LEMMA, PHRASE, Condition, Output, Piece, Slot, Target, Template
from ..index.corpus_index import ExampleIndex
from ..records import COPY, END, FIRST_SLOT, HIGH, LEADS, LOW, SLOTS, START, TRAILS
from ..rules.conditions import accepts
from .counting import Counted, spell_rows

USUAL_SHARE = 0.8
"""A span or a slot is given a tag if this share of its examples have it. Otherwise it takes any."""
_ANY = Condition(PHRASE, NO_CONSTITUENT)


def spelled(index: ExampleIndex, counted: Counted, language: Language) -> Iterator[TemplateRow]:
    """The rows' notation. Rivals share their source side."""
    rows, firsts = counted.rows, counted.firsts
    outputs = spell_rows(index, counted).tolist()
    _, leaders, patterns = np.unique(rows["words"] + rows["shape"], return_index=True, return_inverse=True)
    lemmas, strings = index.words["lemma"].tolist(), index.lexemes.strings
    bounds = firsts[leaders][["start", "gap_start", "gap_end", "end", "shape"]].tolist()
    sources = []
    for (start, gap_start, gap_end, end, shape), tags in zip(
        bounds, _usual_tags(index, counted, patterns), strict=True
    ):
        runs = [(start, gap_start), (gap_end, end)] if gap_end else [(start, end)]
        sources.append(_source([[strings[each] for each in lemmas[a:b]] for a, b in runs], shape, tags))
    symbols = index.symbols.strings

    @functools.cache
    def text(run: tuple[int, ...]) -> list[str]:
        return _text([symbols[each] for each in run], language)

    for pattern, (first, length) in zip(patterns.tolist(), rows[["output", "length"]].tolist(), strict=True):
        side, kind, head, pieces = sources[pattern]
        output: list[Output] = []
        for is_text, run in itertools.groupby(outputs[first : first + length], (0).__le__):
            items = tuple(run)
            output += text(items) if is_text else [pieces[each] for each in items]
        yield TemplateRow(side, format_target(Target(tuple(output))), kind, head, "")


def places(index: ExampleIndex, cuts: np.ndarray) -> np.ndarray:
    """A row for each cut, with the columns of a `Place`."""
    examples, spans = index.examples, cuts["spans"]
    owners = examples[np.searchsorted(examples["source"], cuts["start"], "right") - 1]
    source = spans[:, [START, END]] - owners["source"][:, None]
    target = (spans[:, [LOW, HIGH]] - owners["target"][:, None]).clip(0)
    return np.column_stack((owners["id"], source, target))


def _source(
    runs: Sequence[Sequence[str]], shape: int, tags: Sequence[Condition]
) -> tuple[str, str, str, dict[int, Slot]]:
    """A source side with its kind and head, and the piece that each symbol of an output names."""
    if not shape and len(runs) == len(runs[0]) == 1 and runs[0][0] not in PLACEHOLDER_KINDS:
        return format_source(Template(runs[0][0], (), (), selects_word=True)), "word", runs[0][0], {}
    items = (
        [None] * bool(shape & LEADS)
        + [each for run in runs for each in (None, *run)][1:]
        + [None] * bool(shape & TRAILS)
    )
    pieces, named, slots = [], {}, 0
    for number, lemma in enumerate(items, 1):
        named[FIRST_SLOT - slots if lemma is None else COPY - (number - 1 - slots)] = Slot(number)
        slots += lemma is None
        pieces.append(Piece((tags[slots],)) if lemma is None else _word_piece(lemma))
    head = tags[0].value if tags[0].kind == PHRASE else NO_CONSTITUENT
    return format_source(Template(head, tuple(pieces), ())), "structure", head, named


@functools.lru_cache(1 << 16)
def _word_piece(lemma: str) -> Piece:
    return Piece((Condition(CATEGORY if lemma in PLACEHOLDER_KINDS else LEMMA, lemma),))


def _text(units: list[str], language: Language) -> list[str]:
    """Units as one text, or apart where that text would be cut into other units."""
    if len(units) == 1:
        return units
    text = (" " if language.spaced else "").join(units)
    return [text] if language.split_units(text) == units else units


def _usual_tags(index: ExampleIndex, counted: Counted, patterns: np.ndarray) -> Iterator[tuple[Condition, ...]]:
    """For each pattern, what its span and its two slots usually are."""
    cuts, conditions = counted.cuts, [_general(tag, is_word) for tag in index.tags.strings for is_word in (False, True)]
    distinct = list(dict.fromkeys(conditions))
    numbers = np.array([distinct.index(each) for each in conditions])
    owners = np.repeat(patterns, counted.cut_counts)
    weights = np.repeat(counted.rows["frequency"] / counted.cut_counts, counted.cut_counts)
    totals, columns = np.bincount(owners, weights), []
    for column, first in enumerate((START, SLOTS, SLOTS + 2)):
        is_word = cuts["spans"][:, first + 1] - cuts["spans"][:, first] == 1
        cells, members = np.unique(
            owners * len(distinct) + numbers[2 * cuts["tags"][:, column] + is_word], return_inverse=True
        )
        usual = cells[np.bincount(members, weights) >= USUAL_SHARE * totals[cells // len(distinct)]]
        chosen = np.full(len(totals), distinct.index(_ANY))
        chosen[usual // len(distinct)] = usual % len(distinct)
        columns.append([distinct[each] for each in chosen.tolist()])
    return zip(*columns, strict=True)


def _general(tag: str, is_word: bool) -> Condition:
    if not tag or tag == NO_CONSTITUENT or tag in PLACEHOLDER_KINDS:
        return _ANY
    wider = next((each for each in ("NP", "VP") if accepts(each, tag)), None)
    return Condition(CATEGORY if is_word and not wider else PHRASE, wider or tag)
