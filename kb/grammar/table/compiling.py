"""Keeps the compiled table equal to the base's rows, whatever program changed them."""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from ...analysis.lang import Language
from ...analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS
from ...analysis.tags import accepts
from ...errors import InputError
from ...jit import inner
from ...store import grammar
from ...store.database import Database
from ...templates.reading import parse_template
from ...templates.template import CATEGORY, JOIN, LEMMA, PHRASE, Piece, Slot, Template
from ..extract.frames import source_key, tagset_of
from ..extract.rule_extractor import MOST_WORDS
from ..hash_table import ROOT, mix, with_room
from ..index.corpus_index import (
    FIRST_LITERAL,
    LONGEST_RUN,
    ExampleIndex,
    LinkCounts,
    TemplateTable,
    first_row,
    pair_slot,
)
from ..records import AFTER, BEFORE, COPY, FIRST_SLOT, GAP, INSIDE, LONGEST_OUTPUT, MOST_SLOTS, ROW, joined

_MOST_FREQUENT = 2**31 - 1
_FROM_THE_BASE = ("id", "frequency", "text")
_SIEVE = 1 << 16
_PRIME = 0x100000001B3
_NEWLINE = ord("\n")


class Source(NamedTuple):
    """A source side as the chart takes it."""

    lemmas: tuple[str | None, ...]
    """None for the slots between two runs."""
    shape: int
    symbols: dict[int, int]
    """By the number of each slot and placeholder: the symbol that writes it."""
    tags: tuple[str, ...]
    """Of the span and the slots."""


_NOTHING = Source((), 0, {}, (NO_CONSTITUENT,))


def source_of(template: Template) -> Source | None:
    """None for a template that only the general matcher can apply."""
    [target, *others] = template.targets
    if (
        others
        or target.constraints
        or JOIN in target.output
        or template.context
        or template.features
        or template.gives_tag
        or template.weight != 1
    ):
        return None
    if template.selects_word:
        words = tuple(template.index.split(" "))
        source = None if template.pieces or len(words) > LONGEST_RUN else Source(words, 0, {}, (NO_CONSTITUENT,))
    else:
        source = _structure(template.index, template.pieces)
    named = [item for item in target.output if not isinstance(item, str)]
    if source and len(named) == len(source.symbols) and all(Slot(piece) in named for piece in source.symbols):
        return source
    return None


@functools.lru_cache(1 << 12)
def _structure(index: str, pieces: tuple[Piece, ...]) -> Source | None:
    lemmas: list[str | None] = []
    symbols: dict[int, int] = {}
    tags = [index]
    for number, piece in enumerate(pieces, 1):
        (kind, value), slots = piece.conditions[0], len(tags) - 1
        if len(piece.conditions) > 1 or piece.optional or " " in value or kind not in (LEMMA, CATEGORY, PHRASE):
            return None
        if kind == LEMMA or (kind == CATEGORY and value in PLACEHOLDER_KINDS):
            symbols |= {} if kind == LEMMA else {number: COPY - (number - 1 - slots)}
            lemmas.append(value)
        elif slots == MOST_SLOTS:
            return None
        else:
            symbols[number] = FIRST_SLOT - slots
            lemmas.append(None)
            tags.append(value)
    places = [at for at, lemma in enumerate(lemmas) if lemma is not None]
    first, last = (places[0], places[-1] + 1) if places else (0, len(lemmas))
    shape = BEFORE * first + INSIDE * (last - first - len(places)) + AFTER * (len(lemmas) - last)
    runs = itertools.groupby(lemmas[first:last], lambda lemma: lemma is None)
    inside = tuple(each for is_gap, run in runs for each in ([None] if is_gap else run))
    if len(places) > (MOST_WORDS if shape else LONGEST_RUN) or inside.count(None) > 1 or lemmas == [None]:
        return None
    return Source(inside, shape, symbols, tuple(tags))


def table_of(rows: np.ndarray, outputs: np.ndarray, is_complete: bool = True) -> TemplateTable:
    rows = rows.take(np.lexsort((rows["key"], -rows["frequency"], rows["shape"], rows["words"])))
    return TemplateTable(rows, rows["words"].copy(), outputs, is_complete)


def find(table: TemplateTable, keys: np.ndarray) -> np.ndarray:
    """The place in the table of each template, or -1."""
    is_sought = np.zeros(_SIEVE, bool)  # which spares sorting the whole table
    is_sought[keys & _SIEVE - 1] = True
    known = np.flatnonzero(is_sought[table.rows["key"] & _SIEVE - 1])
    known = known[np.argsort(table.rows["key"][known])]
    places = np.append(known, -1)[np.searchsorted(table.rows["key"][known], keys)]
    return np.where(table.rows["key"][places] == keys, places, -1) if len(table.rows) else places


def take_as_compiled(rows: np.ndarray, db: Database) -> None:
    """Spare `synchronise` from reading rows that have just been stored from these, which have their ids."""
    _, _, hashes = _lines(db)
    stored = grammar.compiled_counts(db)
    ids, frequencies = np.fromiter(itertools.chain.from_iterable(stored), np.int64).reshape(-1, 2).T
    # Where two are spelled alike, or a word holds a line break, only the notation can say what the row is.
    has_row = (rows["id"] > 0) & (np.bincount(rows["id"])[rows["id"]] == 1) & (len(hashes) == len(ids))
    places = np.searchsorted(ids, rows["id"][has_row])
    rows["text"][has_row], rows["frequency"][has_row] = hashes[places], frequencies[places]
    rows["id"][~has_row] = 0


def _lines(db: Database, ids: list[int] | None = None) -> tuple[bytes, np.ndarray, np.ndarray]:
    """The base's rows as text, with where each line ends and its hash."""
    text = grammar.compiled_lines(db, ids)
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == _NEWLINE)
    hashes = np.zeros(len(ends), np.int64)
    _hash_lines(np.frombuffer(text, np.uint8), ends, hashes)
    return text, ends, hashes


def synchronise(index: ExampleIndex, db: Database, language: Language, ids: list[int] | None = None) -> int:
    """Compile the rows that are new or changed, and withdraw those that are gone. Returns how many were compiled.

    `ids` are the only rows that can have changed, if that is known.
    """
    text, ends, hashes = _lines(db, ids)
    rows = index.table.rows
    asked = np.ones(len(rows), bool) if ids is None else np.isin(rows["id"], ids)
    known = rows["text"][asked]
    if hashes.sum() == known.sum() and not rows["frequency"][rows["id"] == 0].any():
        return 0
    new = np.flatnonzero(~np.isin(hashes, known))
    is_gone = asked.copy()
    is_gone[asked] = ~np.isin(known, hashes)
    # What the examples show recurring stays, unusable, so that it is not derived in its row's place.
    kept = np.flatnonzero(~is_gone | (rows["occurrences"] > 0))
    rows = rows.take(kept)
    for name in _FROM_THE_BASE:
        rows[name][is_gone[kept]] = 0
    bounds = zip((np.append(-1, ends)[new] + 1).tolist(), ends[new].tolist(), strict=True)
    lines = [text[start:end].decode("utf-8", "replace") for start, end in bounds]
    added, outputs = _compile(index, lines, language)
    added["text"] = hashes[new]
    places = find(index.table._replace(rows=rows), added["key"])
    # Of two rows that differ only in how they are spelled, the first has the place, and the second competes beside it.
    is_first = np.zeros(len(added), bool)
    is_first[np.unique(places, return_index=True)[1]] = True
    is_counted = is_first & (places >= 0) & (np.append(rows["id"], 1)[places] == 0)
    for name in _FROM_THE_BASE:
        rows[name][places[is_counted]] = added[name][is_counted]
    outputs, added = outputs[np.repeat(~is_counted, added["length"])], added[~is_counted]
    added["output"] = np.cumsum(added["length"]) - added["length"] + len(index.table.outputs)
    outputs = np.concatenate((index.table.outputs, outputs))
    index.table = table_of(joined(rows, added), outputs, index.table.is_complete)
    return len(new)


def _compile(index: ExampleIndex, lines: list[str], language: Language) -> tuple[np.ndarray, np.ndarray]:
    """A row for each line, and their outputs. A row that the chart cannot read has no words."""
    symbols = index.symbols
    tagset_of(index)  # which adds the tags that others accept

    @functools.cache
    def units(text: str) -> list[int]:
        encoded = symbols.encode([text] if text in symbols.ids else language.split_units(text))
        return [symbol for symbol in encoded if symbol >= FIRST_LITERAL]

    @functools.cache
    def tag_bits(wanted: str) -> int:
        if wanted == NO_CONSTITUENT:
            return 2**63 - 1
        index.tags.encode([wanted])
        return sum({1 << number % 63 for number, tag in enumerate(index.tags.strings) if accepts(wanted, tag)})

    lemmas: list[str | None] = []
    fields, labels, outputs = [], [], []
    for line in lines:
        row_id, frequency, source, output = _read(line)
        written = [each for item in output for each in (units(item) if isinstance(item, str) else (item,))]
        if len(written) > LONGEST_OUTPUT:
            source, written = _NOTHING, []
        fields.append((row_id, frequency, source.shape, len(written), len(source.lemmas), tag_bits(source.tags[0])))
        labels.append(
            (index.tags.encode(source.tags if source.shape else ()) + [0] * (1 + MOST_SLOTS))[: 1 + MOST_SLOTS]
        )
        lemmas += source.lemmas
        outputs += written
    encoded = iter(index.lexemes.encode(lemma for lemma in lemmas if lemma is not None))
    index.cover_vocabularies()
    rows, columns = np.zeros(len(lines), ROW), np.array(fields, np.int64).reshape(-1, 6).T
    rows["id"], rows["frequency"], rows["shape"], rows["length"] = columns[:4]
    rows["tags"], rows["labels"] = columns[5], np.array(labels, np.int16).reshape(-1, 1 + MOST_SLOTS)
    flat = np.array(outputs, np.int32)
    _set_keys(
        rows, np.array([GAP if each is None else next(encoded) for each in lemmas], np.int32), columns[4].copy(), flat
    )
    return rows, flat


def _read(line: str) -> tuple[int, int, Source, list[str | int]]:
    try:
        row_id, frequency, notation = line.split(" ", 2)
        template = parse_template(notation)
        if source := source_of(template):
            output = template.targets[0].output
            items = [source.symbols[item.piece] if isinstance(item, Slot) else str(item) for item in output]
            return int(row_id), min(max(int(frequency), 0), _MOST_FREQUENT), source, items
    except (ValueError, InputError):
        pass  # `calque check` names such a row
    return 0, 0, _NOTHING, []


def count_links_of_rows(index: ExampleIndex) -> None:
    """For the words that no example has, take what their templates give as their links."""
    rows = index.table.rows
    if room := int(rows["length"][(rows["occurrences"] == 0) & (rows["shape"] == 0)].sum()):
        index.pairs = with_room(index.pairs, int(np.count_nonzero(index.pairs["key"])) + room)
        _count_links(index.table, index.link_counts)
        index.cover_vocabularies()


@inner
def _count_links(table: TemplateTable, counts: LinkCounts) -> None:
    pairs, lemmas, symbols = counts
    for lemma in range(len(lemmas)):
        if lemmas[lemma].seen:
            continue
        key = mix(ROOT, lemma)
        for number in range(first_row(table.words, key), len(table.words)):
            row = table.rows[number]
            if row.words != key or row.shape:
                break
            lemmas[lemma].seen += row.frequency
            lemmas[lemma].unlinked += row.frequency * (row.length == 0)
            for symbol in table.outputs[row.output : row.output + row.length]:
                if symbol >= 0:
                    slot, pair = pair_slot(pairs, lemma, symbol)
                    pairs[slot].key = pair
                    pairs[slot].count += row.frequency
                    symbols[symbol].seen += row.frequency


@inner
def _hash_lines(text: np.ndarray, ends: np.ndarray, hashes: np.ndarray) -> None:
    position = 0
    for line in range(len(ends)):
        key = ROOT
        while position <= ends[line]:
            key = (key ^ text[position]) * _PRIME
            position += 1
        hashes[line] = mix(key, 0)


@inner
def _set_keys(rows: np.ndarray, lemmas: np.ndarray, sizes: np.ndarray, outputs: np.ndarray) -> None:
    """Hash rows as `rule_extractor` hashes cuts."""
    word = unit = 0
    for number in range(len(rows)):
        row, key = rows[number], ROOT
        for position in range(word, word + sizes[number]):
            key = mix(key, lemmas[position])
        row.words, key = key, ROOT
        for position in range(unit, unit + row.length):
            key = mix(key, outputs[position])
        row.key = source_key(row) ^ key
        word, unit = word + sizes[number], unit + row.length
