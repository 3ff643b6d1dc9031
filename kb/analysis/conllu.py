"""Reading CoNLL-U, the format of Universal Dependencies treebanks."""

import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from kb.analysis.tags import are_penn, penn_tag
from kb.errors import InputError

_COLUMNS = 10
_WORD_ID = re.compile(r"[0-9]{1,9}")
_OTHER_ID = re.compile(r"[0-9]+[-.][0-9]+")  # a contraction's range or an empty node


class Annotated(NamedTuple):
    """A sentence of a treebank. A root is its own head; a lemma is empty where none is given."""

    text: str
    words: list[str]
    lemmas: list[str]
    tags: list[str]
    heads: list[int]
    relations: list[str]


_Rows = list[tuple[int, list[str]]]


def read_conllu(text: str, file: str | None = None) -> list[Annotated]:
    """The sentences of a CoNLL-U text, with Penn tags or the nearest ones."""
    blocks = list(_blocks(text, file))
    own_tags = are_penn({cells[4] for _, rows in blocks for _, cells in rows})
    return [_annotated(written, rows, own_tags, file) for written, rows in blocks]


def read_treebank(path: Path) -> list[Annotated]:
    """The sentences of a .conllu or .conllu.gz file."""
    try:
        data = path.read_bytes()
        text = (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode("utf-8-sig")
    except (OSError, EOFError, zlib.error, UnicodeDecodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({reason}). Give a CoNLL-U file in UTF-8.", str(path)) from error
    return read_conllu(text, str(path))


def _blocks(text: str, file: str | None) -> Iterator[tuple[str, _Rows]]:
    written = ""
    rows: _Rows = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        if not line.strip():
            if rows:
                yield written, rows
            written, rows = "", []
        elif line.startswith("#"):
            key, _, value = line[1:].partition("=")
            if key.strip() == "text":
                written = value.strip()
        else:
            cells = line.rstrip("\r").split("\t")
            if len(cells) != _COLUMNS:
                problem = f"CoNLL-U needs {_COLUMNS} columns separated by tabs; this line has {len(cells)}."
                raise InputError(problem, file, number, 1)
            if not _OTHER_ID.fullmatch(cells[0]):
                rows.append((number, cells))


def _annotated(written: str, rows: _Rows, own_tags: bool, file: str | None) -> Annotated:
    sentence = Annotated(written, [], [], [], [], [])
    for position, (number, cells) in enumerate(rows):
        identifier, word, lemma, universal, tag, features, head, relation = cells[:8]
        if identifier != str(position + 1):
            problem = f"expected word {position + 1}. Put a blank line between sentences."
            raise InputError(problem, file, number, 1)
        if not word.strip():
            raise InputError("the word is empty. Fill it in.", file, number, _column(cells, 1))
        if not _WORD_ID.fullmatch(head) or int(head) > len(rows):
            problem = f"the head must be a number from 0 to {len(rows)}."
            raise InputError(problem, file, number, _column(cells, 6))
        sentence.words.append(word.strip())
        sentence.lemmas.append("" if lemma == "_" else lemma.strip())
        sentence.tags.append(tag if own_tags else penn_tag(word, universal, features))
        sentence.heads.append(int(head) - 1 if int(head) else position)
        sentence.relations.append(relation)
    _refuse_cycles(sentence.heads, rows, file)
    return sentence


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
