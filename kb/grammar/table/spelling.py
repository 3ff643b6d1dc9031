"""Writes counted templates in the notation."""

import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ...analysis.lang import Language
from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS
from ...analysis.tags import ALSO_ACCEPTS
from ...store.templates import TemplateRow
from ...templates.printing import format_source, format_target
from ...templates.template import CATEGORY, LEMMA, PHRASE, Condition, Output, Piece, Slot, Target, Template
from ..extract.frames import X_TAG
from ..index.corpus_index import ExampleIndex
from ..records import AFTER, BEFORE, COPY, END, FIRST_SLOT, HIGH, INSIDE, LOW, START
from .counting import Counted, spell_rows


def spelled(index: ExampleIndex, counted: Counted, language: Language) -> Iterator[TemplateRow]:
    """The rows' notation. Rivals share their source side."""
    rows, firsts = counted.rows, counted.firsts
    outputs = spell_rows(index, counted).tolist()
    _, leaders, patterns = np.unique(firsts["source"], return_index=True, return_inverse=True)
    lemmas, strings, tags = index.words["lemma"].tolist(), index.lexemes.strings, index.tags.strings
    phrases = {tags[each] for each in np.unique(index.phrases["tag"]).tolist()} | {NO_CONSTITUENT, *ALSO_ACCEPTS}
    slots = [Piece((Condition(PHRASE if tag in phrases else CATEGORY, tag),)) for tag in tags]
    bounds = firsts[leaders][["start", "gap_start", "gap_end", "end", "shape"]].tolist()
    heads, labels = _heads(index, counted, patterns), firsts["labels"][leaders].tolist()
    sources = []
    for (start, gap_start, gap_end, end, shape), head, own in zip(bounds, heads, labels, strict=True):
        first, second = (lemmas[start:gap_start], lemmas[gap_end:end]) if gap_end else (lemmas[start:end], [])
        before, inside, after = ([None] * (shape // place % INSIDE) for place in (BEFORE, INSIDE, AFTER))
        items = [*before, *(strings[each] for each in first), *inside, *(strings[each] for each in second), *after]
        sources.append(_source(tags[own[0]] if shape else head, items, [slots[each] for each in own[1:]]))
    symbols = index.symbols.strings

    @functools.cache
    def text(run: tuple[int, ...]) -> list[str]:
        return _text([symbols[each] for each in run], language)

    for pattern, (first, length) in zip(patterns.tolist(), rows[["output", "length"]].tolist(), strict=True):
        side, kind, head, pieces = sources[pattern]
        output: list[Output] = []
        for is_text, run in itertools.groupby(outputs[first : first + length], (0).__le__):
            part = tuple(run)
            output += text(part) if is_text else [pieces[each] for each in part]
        yield TemplateRow(side, format_target(Target(tuple(output))), kind, head, "")


def places(index: ExampleIndex, cuts: np.ndarray) -> np.ndarray:
    """A row for each cut, with the columns of a `Place`."""
    examples, spans = index.examples, cuts["spans"]
    owners = examples[np.searchsorted(examples["source"], cuts["start"], "right") - 1]
    source = spans[:, [START, END]] - owners["source"][:, None]
    target = (spans[:, [LOW, HIGH]] - owners["target"][:, None]).clip(0)
    return np.column_stack((owners["id"], source, target))


def _source(head: str, lemmas: Sequence[str | None], slots: Sequence[Piece]) -> tuple[str, str, str, dict[int, Slot]]:
    """A source side with its kind and head, and the piece that each symbol of an output names. None is a slot."""
    words = [lemma for lemma in lemmas if lemma and lemma not in PLACEHOLDER_KINDS]
    if len(words) == len(lemmas) and (len(words) == 1 or head == NO_CONSTITUENT):
        entry = " ".join(words)
        return format_source(Template(entry, (), (), selects_word=True)), "word", entry, {}
    pieces, named, filled = [], {}, 0
    for number, lemma in enumerate(lemmas, 1):
        named[FIRST_SLOT - filled if lemma is None else COPY - (number - 1 - filled)] = Slot(number)
        pieces.append(slots[filled] if lemma is None else _word_piece(lemma))
        filled += lemma is None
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


def _heads(index: ExampleIndex, counted: Counted, patterns: np.ndarray) -> list[str]:
    """For each pattern, the tag of its span if that was always one kind of phrase."""
    labels = counted.cuts["tag"].clip(X_TAG)
    owners, size = np.repeat(patterns, counted.cut_counts), patterns.max(initial=-1) + 1
    heads = np.zeros(size, np.int64)
    heads[owners] = labels
    heads[owners[labels != heads[owners]]] = X_TAG
    return [index.tags.strings[each] for each in heads.tolist()]
