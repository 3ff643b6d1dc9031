"""The sentence pairs, with their analyses and links. Whatever lists or counts them leaves out those of packages."""

import functools
import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from ..analysis.example import Example, Link
from ..analysis.sentence import Phrase, Sentence
from ..errors import StoreError
from .database import Database

IMPORTED, TAUGHT = "imported", "taught"
PACKAGED = 2
"""The column `background` of a pair that `calque background` brought. One that the user imported as such has 1."""
PROJECT_BATCH = 2**31
"""The batch of the pairs that a project's own files hold. They are newer than any import."""
_IMPORTED_HERE = f"background != {PACKAGED}"
_CUT_ANEW = re.compile(r"%\d+\$(?![sd@])|%[-\d.]*[Sq]|\{'|\^\[|\]\(\w+: |\|:\w|[a-z]\((?!e?s\))[a-z]{1,5}\)")
"""Placeholders that earlier releases cut apart, and so stored under another key."""
_UNIT = itemgetter(1)
_ANALYSIS = ("source_key", "offsets", "forms", "lemmas", "tags", "phrases", "symbols", "links", "nodes", "inner_units")
_READ = (
    "SELECT id, source, target, origin, offsets, forms, lemmas, tags, phrases, symbols, links, inner_units, background "
    "FROM sentence_pairs"
)


class StoredPair(NamedTuple):
    """A pair and where it came from. `times` is how often its file held it."""

    id: int
    source: str
    target: str
    origin: str = IMPORTED
    file: str | None = None
    line: int | None = None
    unit: str | None = None
    times: int = 1
    context: str | None = None
    """A msgctxt, the id of an XLIFF unit, or the key of an application's string."""
    plural: str | None = None
    """The CLDR category of a plural's form."""
    date: str | None = None
    """When its file says that it was last changed: ISO 8601, in UTC."""
    verbatim: str | None = None
    """The translation as its unit had it, where its white space is not the source's or its accents not composed."""
    batch: int = 0
    """Which import brought it, from 1."""
    background: int = False
    """True if it is from another product, and only fills gaps; 2 if that is a package, which `file` then names."""


_PAIR = ", ".join(StoredPair._fields)


def source_key(sentence: Sentence) -> int:
    """The same for texts that differ only in case, spacing or the style of their quotes."""
    plain = " ".join(sentence.plain_words()).encode("utf-8", "replace")
    return int.from_bytes(hashlib.blake2b(plain, digest_size=8).digest(), signed=True)


def analysis_row(example: Example, nodes: Sequence[Sequence[object]]) -> tuple[Any, ...]:
    """The columns that learning fills."""
    source = example.source
    return (
        source_key(source),
        " ".join([f"{at}-{at + len(word)}" for at, word in zip(source.starts, source.words, strict=True)]),
        " ".join(source.forms),
        " ".join(source.lemmas),
        " ".join(source.tags),
        " ".join([f"{tag}:{start}:{end}:{head}" for tag, start, end, head in source.phrases]),
        " ".join(example.symbols),
        " ".join([f"{word}-{unit}" for word, unit in example.links]),
        json.dumps(nodes, ensure_ascii=False, separators=(",", ":")),
        " ".join(map(str, example.inner_units)),
    )


def save(db: Database, rows: Iterable[tuple[StoredPair, tuple[Any, ...]]]) -> None:
    """Add pairs with their `analysis_row`, or give those already stored a new one."""
    columns = (*StoredPair._fields, *_ANALYSIS)
    db.many(
        f"INSERT INTO sentence_pairs ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))}) "
        f"ON CONFLICT (id) DO UPDATE SET {', '.join(f'{name} = excluded.{name}' for name in _ANALYSIS)}",
        ((*pair, *analysis) for pair, analysis in rows),
    )


def read(db: Database, after: int = 0, through: int = 2**62) -> Iterator[Example]:
    for row in db.run(f"{_READ} WHERE id > ? AND id <= ? AND {_IMPORTED_HERE} ORDER BY id", [after, through]):
        yield _example(db.path, row)


class Unread:
    """The user's own examples as their rows, which are quick to send to another process and read there."""

    def __init__(self, db: Database) -> None:
        self._path = db.path
        self._rows = db.run(f"{_READ} WHERE NOT background ORDER BY id").fetchall()

    def __iter__(self) -> Iterator[Example]:
        return (_example(self._path, row) for row in self._rows)


def read_packaged(db: Database) -> Iterator[Example]:
    return (_example(db.path, row) for row in db.run(f"{_READ} WHERE background = {PACKAGED} ORDER BY id"))


def get(db: Database, example_id: int) -> Example | None:
    rows = db.run(f"{_READ} WHERE id = ?", [example_id]).fetchall()
    return _example(db.path, rows[0]) if rows else None


def pairs(db: Database) -> Iterator[StoredPair]:
    return map(StoredPair._make, db.run(f"SELECT {_PAIR} FROM sentence_pairs WHERE {_IMPORTED_HERE} ORDER BY id"))


def pair(db: Database, example_id: int) -> StoredPair | None:
    rows = db.run(f"SELECT {_PAIR} FROM sentence_pairs WHERE id = ?", [example_id]).fetchall()
    return StoredPair(*rows[0]) if rows else None


def with_source(db: Database, sentence: Sentence) -> list[StoredPair]:
    where, values = "source_key = ?", list[object]([source_key(sentence)])
    if _CUT_ANEW.search(sentence.text):
        where, values = f"{where} OR source = ?", [*values, sentence.text]
    rows = db.run(f"SELECT {_PAIR} FROM sentence_pairs WHERE {where} ORDER BY id", values)
    return [pair for row in rows if (pair := StoredPair(*row)).background != PACKAGED]


def package_of(db: Database, example_id: int) -> str | None:
    """The name and version of the package that a pair is from, if it is from one."""
    return db.value(f"SELECT file FROM sentence_pairs WHERE id = ? AND background = {PACKAGED}", [example_id])


def with_tags(db: Database, tags: Sequence[str], limit: int) -> list[Example]:
    """Examples whose sources have just these parts of speech. It reads the whole table."""
    return [
        _example(db.path, row) for row in db.run(f"{_READ} WHERE tags = ? LIMIT ?", [" ".join(tags), limit]).fetchall()
    ]


def tags_in_use(db: Database, most: int) -> set[str]:
    """The parts of speech and phrase tags of the newest examples."""
    rows = db.run("SELECT tags, phrases FROM sentence_pairs ORDER BY id DESC LIMIT ?", [most]).fetchall()
    phrases = {phrase for _, text in rows for phrase in text.split()}
    return {tag for text, _ in rows for tag in text.split()} | {phrase.rsplit(":", 3)[0] for phrase in phrases}


def plurals(db: Database) -> list[StoredPair]:
    """The forms of plurals, each entry's together."""
    rows = db.run(f"SELECT {_PAIR} FROM sentence_pairs WHERE plural IS NOT NULL ORDER BY file, line, context")
    return [StoredPair(*row) for row in rows]


def taught(db: Database) -> list[StoredPair]:
    return [StoredPair(*row) for row in db.run(f"SELECT {_PAIR} FROM sentence_pairs WHERE origin = 'taught'")]


def mended(db: Database) -> dict[int, tuple[Link, ...]]:
    rows = db.run("SELECT id, links FROM sentence_pairs WHERE mended")
    return {example_id: _number_pairs(links) for example_id, links in rows}


def search(db: Database, text: str, limit: int, offset: int = 0) -> list[StoredPair]:
    """The pairs that hold `text` on either side, literally but for the case of Latin letters."""
    rows = db.run(
        f"SELECT {_PAIR} FROM sentence_pairs WHERE (source LIKE ?1 ESCAPE '\\' OR target LIKE ?1 ESCAPE '\\') "
        f"AND {_IMPORTED_HERE} ORDER BY id LIMIT ?2 OFFSET ?3",
        [containing(text), limit, offset],
    )
    return [StoredPair(*row) for row in rows]


def ids_holding(db: Database, text: str) -> set[int]:
    """The pairs whose source holds a text."""
    query = "SELECT id FROM sentence_pairs WHERE source LIKE ? ESCAPE '\\'"
    return {row[0] for row in db.run(query, [containing(text)])}


def ids_with_word(db: Database, word: str) -> list[int]:
    """The pairs whose source has a form or a lemma."""
    holds = "instr(' ' || forms || ' ' || lemmas || ' ', ' ' || ? || ' ')"
    return [row[0] for row in db.run(f"SELECT id FROM sentence_pairs WHERE {_IMPORTED_HERE} AND {holds}", [word])]


def source_forms(db: Database) -> Iterator[list[str]]:
    """The source words of every pair, packaged or not."""
    return (forms.split() for (forms,) in db.run("SELECT forms FROM sentence_pairs"))


def sources_like(db: Database, pattern: str, limit: int = 50) -> list[str]:
    query = f"SELECT source FROM sentence_pairs WHERE source LIKE ? ESCAPE '\\' AND {_IMPORTED_HERE}"
    return [source for (source,) in db.run(f"{query} ORDER BY origin != 'taught', id DESC LIMIT ?", [pattern, limit])]


def containing(text: str) -> str:
    """A LIKE pattern, escaped with a backslash, for whatever holds the text."""
    return "%" + text.replace("\\", "\\\\").replace("%", "\\%").replace("_", "\\_") + "%"


def update(db: Database, old: StoredPair, new: StoredPair) -> None:
    """Change what is known of a pair. Its texts stay."""
    if changed := {name: value for name, value in new._asdict().items() if value != getattr(old, name)}:
        assignments = ", ".join(f"{name} = ?" for name in changed)
        db.run(f"UPDATE sentence_pairs SET {assignments} WHERE id = ?", [*changed.values(), old.id])


def last_batch(db: Database) -> int:
    return db.value("SELECT max(batch) FROM sentence_pairs WHERE batch != ?", [PROJECT_BATCH]) or 0


def mark_mended(db: Database, example_id: int) -> None:
    db.run("UPDATE sentence_pairs SET mended = 1 WHERE id = ?", [example_id])


def delete(db: Database, example_id: int) -> None:
    db.run("DELETE FROM sentence_pairs WHERE id = ?", [example_id])


def count(db: Database) -> int:
    return db.value(f"SELECT count(*) FROM sentence_pairs WHERE {_IMPORTED_HERE}")


def count_through(db: Database, example_id: int) -> int:
    """How many pairs there are up to an id, packaged or not."""
    return db.value(
        "SELECT (SELECT count(*) FROM sentence_pairs) - count(*) FROM sentence_pairs WHERE id > ?", [example_id]
    )


def last_id(db: Database) -> int:
    return db.value("SELECT max(id) FROM sentence_pairs") or 0


def _number_pairs(text: str) -> tuple[tuple[int, int], ...]:
    return tuple(map(_number_pair, text.split()))


# A corpus repeats the same few thousand spans and links, and indexing reads millions.
@functools.lru_cache(1 << 16)
def _number_pair(text: str) -> tuple[int, int]:
    first, second = text.split("-")
    return int(first), int(second)


def _example(path: Path, row: tuple[Any, ...]) -> Example:
    """Kernels trust these positions, so a row that does not hold together is refused here."""
    example_id, text, target, origin, offsets, forms, lemmas, tags, phrases, symbols, links, inner_units, other = row
    try:
        ranges = _number_pairs(offsets)
        source = Sentence(
            text,
            tuple([text[start:end] for start, end in ranges]),
            tuple([start for start, _ in ranges]),
            tuple(forms.split()),
            tuple(lemmas.split()),
            tuple(tags.split(" ")),
            tuple(map(_phrase, phrases.split())),
        )
        inner = tuple(map(int, inner_units.split()))
        example = Example(
            example_id,
            source,
            target,
            tuple(symbols.split()),
            _number_pairs(links),
            origin == TAUGHT,
            inner,
            bool(other),
        )
        size, units = len(ranges), len(example.symbols)
        sound = (
            size == len(source.forms) == len(source.lemmas) == len(source.tags)
            and (not example.links or (max(example.links)[0] < size and max(map(_UNIT, example.links)) < units))
            and (not inner or 0 < min(inner) <= max(inner) < units)
            and all(0 <= start <= head < end <= size for _, start, end, head in source.phrases)
        )
    except (ValueError, TypeError, AttributeError):
        sound = False
    if not sound:
        raise StoreError(f"{path}: the analysis of example {example_id} is damaged. Run `calque relearn`.")
    return example


@functools.lru_cache(1 << 16)
def _phrase(text: str) -> Phrase:
    tag, start, end, head = text.rsplit(":", 3)
    return Phrase(tag, int(start), int(end), int(head))
