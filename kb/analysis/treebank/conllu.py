"""Reading CoNLL-U, the format of Universal Dependencies treebanks."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...files import read_lines
from .tags import PENN_TAGS, are_penn, penn_tag

_COLUMNS = 10
_MOST_PARTS = 8
_MOST_WORDS = 1000  # building the phrases of a very deep tree takes quadratic time
_WORD_ID = re.compile(r"[0-9]{1,9}")
_CONTRACTION_ID = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_EMPTY_NODE_ID = re.compile(r"[0-9]+\.[0-9]+")


class Annotated(NamedTuple):
    """A sentence of a treebank. A root is its own head; a lemma is empty where none is given."""

    text: str
    words: list[str]
    lemmas: list[str]
    tags: list[str]
    heads: list[int]
    relations: list[str]


_Rows = list[tuple[int, list[str]]]
_Contractions = dict[int, tuple[int, str]]  # by first word: the end, and the contraction as written


def read_conllu(text: str, file: str | None, language: str) -> list[Annotated]:
    """The sentences of a CoNLL-U text, with Penn tags or the nearest ones.

    Only English contractions are split by Calque's tokenisers, so those of other languages are made whole.
    """
    blocks = list(_blocks(text, file))
    own_tags = are_penn({cells[4] for _, rows, _ in blocks for _, cells in rows})
    return [
        _contracted(_annotated(written, rows, own_tags, file), {} if language == "en" else contractions)
        for written, rows, contractions in blocks
    ]


def read_treebank(path: Path, language: str) -> list[Annotated]:
    """The sentences of a .conllu or .conllu.gz file."""
    return read_conllu("\n".join(read_lines(path)), str(path), language)


def _blocks(text: str, file: str | None) -> Iterator[tuple[str, _Rows, _Contractions]]:
    written = ""
    rows: _Rows = []
    contractions: _Contractions = {}
    for number, line in enumerate([*text.split("\n"), ""], 1):
        if not line.strip():
            if rows:
                yield written, rows, contractions
            written, rows, contractions = "", [], {}
        elif line.startswith("#"):
            key, _, value = line[1:].partition("=")
            if key.strip() == "text":
                written = value.strip()
        else:
            cells = line.rstrip("\r").split("\t")
            if len(cells) != _COLUMNS:
                problem = f"CoNLL-U needs {_COLUMNS} columns separated by tabs; this line has {len(cells)}."
                raise InputError(problem, file, number, 1)
            if (parts := _CONTRACTION_ID.fullmatch(cells[0])) and cells[1].strip():
                contractions[int(parts[1]) - 1] = int(parts[2]), cells[1].strip()
            elif not _EMPTY_NODE_ID.fullmatch(cells[0]):
                rows.append((number, cells))


def _annotated(written: str, rows: _Rows, own_tags: bool, file: str | None) -> Annotated:
    sentence = Annotated(written, [], [], [], [], [])
    for position, (number, cells) in enumerate(rows):
        identifier, word, lemma, universal, tag, features, head, relation = cells[:8]
        if identifier != str(position + 1):
            problem = f"expected word {position + 1}. Put a blank line between sentences."
            raise InputError(problem, file, number, 1)
        if position == _MOST_WORDS:
            raise InputError(f"the sentence has over {_MOST_WORDS:,} words. Split it.", file, number, 1)
        if not word.strip():
            raise InputError("the word is empty. Fill it in.", file, number, _column(cells, 1))
        if not _WORD_ID.fullmatch(head) or int(head) > len(rows):
            problem = f"the head must be a number from 0 to {len(rows)}."
            raise InputError(problem, file, number, _column(cells, 6))
        sentence.words.append(word.strip())
        # A typo's lemma is that of the word that was meant: "buys" for "busy".
        sentence.lemmas.append("" if lemma == "_" or "Typo=Yes" in features else lemma.strip())
        sentence.tags.append(tag if own_tags and tag in PENN_TAGS else penn_tag(word, universal, features))
        sentence.heads.append(int(head) - 1 if int(head) else position)
        sentence.relations.append(relation)
    _refuse_cycles(sentence.heads, rows, file)
    return sentence


def _contracted(sentence: Annotated, contractions: _Contractions) -> Annotated:
    """The sentence with each contraction as one word, in the place of its part that is nearest the root."""
    if not contractions:
        return sentence
    kept: list[tuple[int, str]] = []
    moved: list[int] = []
    while (start := len(moved)) < len(sentence.words):
        end, word = contractions.get(start, (0, ""))
        if not start < end <= min(len(sentence.words), start + _MOST_PARTS):
            end, word = start + 1, sentence.words[start]
        moved += [len(kept)] * (end - start)
        parts = range(start, end)
        kept.append((min(parts, key=lambda part: _depth(sentence.heads, part)) if parts[1:] else start, word))
    return Annotated(
        sentence.text,
        [word for _, word in kept],
        [sentence.lemmas[part] for part, _ in kept],
        [sentence.tags[part] for part, _ in kept],
        [moved[sentence.heads[part]] for part, _ in kept],
        [sentence.relations[part] for part, _ in kept],
    )


def _depth(heads: list[int], word: int) -> int:
    depth = 0
    while heads[word] != word:
        word = heads[word]
        depth += 1
    return depth


def _refuse_cycles(heads: list[int], rows: _Rows, file: str | None) -> None:
    reached_from = [-1] * len(heads)
    for start in range(len(heads)):
        word = start
        while reached_from[word] < 0:
            reached_from[word] = start
            word = heads[word]
        if reached_from[word] == start and heads[word] != word:
            number, cells = rows[word]
            problem = "the heads form a circle. Give one of its words the head 0."
            raise InputError(problem, file, number, _column(cells, 6))


def _column(cells: list[str], index: int) -> int:
    return sum(len(cell) + 1 for cell in cells[:index]) + 1
