"""Glossaries, dictionaries and word classes. They are read whole or not at all."""

import re
from collections.abc import Callable
from dataclasses import replace

from ..errors import InputError
from ..files import FilePath, lines_with_ends
from ..language_codes import language_of
from .corpus import checked, read_pairs
from .headings import is_rule
from .language_tags import DEFAULT_SOURCE, DEFAULT_TARGET, LanguageMismatch
from .records import Corpus, NoPairs, Pair, ReadOptions
from .source_file import SourceFile
from .tabular.columns import HEADER_WITHIN_ROWS, Layout, asked_column, is_column_name, usual_width
from .tabular.delimited import Row, Table
from .tabular.tables import pairs_of_tables, read_tables, table_pairs

_WORD_HEADINGS = {"word", "words", "lemma", "term", "member", "noun", "词", "单词", "词语", "詞"}
_CLASS_HEADINGS = {"class", "classes", "category", "semantic class", "word class", "class name", "类", "类别", "類別"}
_CEDICT_ENTRY = re.compile(r"(\S+) (\S+) \[.*?\] /(.+)/\s*")
_CEDICT_REMARK = re.compile(
    r"[\[|\u3400-\u9fff]|^(CL:|surname |(old |erhua )?variant of|see |abbr\.|also (pr|written))"
)
_LONGEST_GLOSS = 4


def read_terms(path: FilePath, options: ReadOptions, notice: Callable[[str], None]) -> list[Pair]:
    """Each term with its translation. A faulty row is an error."""
    file = SourceFile(path, options)
    if file.format.name == "cedict":
        corpus = _read_cedict(file)
    elif not file.format.tabular:
        corpus = read_pairs(file)
    else:
        corpus = pairs_of_tables([_without_remarks(table) for table in read_tables(file)], file, guess_header=False)
        _refuse_faults(corpus)
    checked(corpus, file.name, options)
    for message in dict.fromkeys([*file.notices, *corpus.notices]):
        notice(message)
    return list(map(_single_spaced, corpus.pairs))


def read_classes(path: FilePath, options: ReadOptions, notice: Callable[[str], None]) -> list[tuple[str, str]]:
    """Each word with its class. A faulty row is an error."""
    file = SourceFile(path, options)
    if not file.format.tabular:
        raise InputError("classes come from a table; give rows of a word, then its class", file.name)
    table = next(map(_without_remarks, read_tables(file, prose=False)), Table([]))
    corpus = table_pairs(table, _class_layout(table, options, file.name), options, file.name)
    corpus.skipped += table.faults
    _refuse_faults(corpus, needs="a word, then its class")
    if not corpus.pairs:
        raise InputError("has no classes; give rows of a word, then its class", file.name)
    for message in (*file.notices, *corpus.notices):
        notice(message)
    return [(pair.source, pair.target) for pair in map(_single_spaced, corpus.pairs)]


def refuse_dictionary(file: SourceFile) -> Corpus:
    raise NoPairs("this is a dictionary; give it to --dictionary", file.name)


def _single_spaced(pair: Pair) -> Pair:
    return replace(pair, source=" ".join(pair.source.split()), target=" ".join(pair.target.split()))


def _without_remarks(table: Table) -> Table:
    """Drop `#` comments, and a title that a blank line sets apart."""
    rows = [row for row in table.rows if not (row.width == 1 and row.cells[0].lstrip().startswith("#"))]
    first = next((index for index, row in enumerate(rows) if row.width > 1), 0)
    if first and rows[first].line > rows[first - 1].line + rows[first - 1].height:
        rows = rows[first:]
    return replace(table, rows=rows)


def _refuse_faults(corpus: Corpus, needs: str = "a term and its translation") -> None:
    if corpus.skipped:
        fault = min(corpus.skipped, key=lambda skipped: skipped.line)
        more = f" ({len(corpus.skipped)} rows are faulty)" if len(corpus.skipped) > 1 else ""
        raise InputError(f"{fault.reason}{more}; each row needs {needs}, so mend or remove it", fault.file, fault.line)


def _class_layout(table: Table, options: ReadOptions, name: str) -> Layout:
    rows = [row for row in table.rows if not is_rule(row.cells)]
    header: Row | None = None
    width = max((len(row.cells) for row in rows), default=0)
    columns = [column for column in range(width) if any(row.cell(column).strip() for row in rows)]
    word, group = columns[:2] if len(columns) > 1 else (0, 1)
    for row in rows[: 0 if options.header is False else HEADER_WITHIN_ROWS]:
        labels = [re.sub(r"[\s_]+", " ", cell).strip().lower() for cell in row.cells]
        words, groups = (
            [i for i, label in enumerate(labels) if label in names] for names in (_WORD_HEADINGS, _CLASS_HEADINGS)
        )
        if words and groups:
            header, word, group = row, words[0], groups[0]
            break
    named = is_column_name(options.source_column) or is_column_name(options.target_column)
    if rows and not header and (options.header or table.has_header or named):
        header = rows[0]
    body = [row for row in rows if not header or row.line > header.line]
    source, target = (asked_column(c, header, width, name) for c in (options.source_column, options.target_column))
    return Layout(
        word if source is None else source, group if target is None else target, body, usual_width(header, body)
    )


def _read_cedict(file: SourceFile) -> Corpus:
    """A pair for each short gloss, without its remarks in brackets."""
    source = language_of(file.options.source or DEFAULT_SOURCE)
    target = language_of(file.options.target or ("en" if source.startswith("zh") else DEFAULT_TARGET))
    if {source, target} not in ({"en", "zh"}, {"en", "zh-Hant"}):
        raise LanguageMismatch(f"CC-CEDICT is Chinese and English, not {source} and {target}", file.name)
    corpus = Corpus(source=source, target=target)
    for number, line in enumerate(lines_with_ends(file.decoded.text), 1):
        if not line.strip() or line.startswith("#"):
            continue
        entry = _CEDICT_ENTRY.fullmatch(line)
        if not entry:
            raise InputError("not an entry such as 貓 猫 [mao1] /cat/; mend or remove it", file.name, number)
        word = entry[1] if "zh-Hant" in (source, target) else entry[2]
        for gloss in dict.fromkeys(map(str.strip, re.split("[/;]", re.sub(r"\([^()]*\)", "", entry[3])))):
            gloss = gloss.removeprefix("to ")
            if 0 < len(gloss.split()) <= _LONGEST_GLOSS and not _CEDICT_REMARK.search(gloss):
                first, second = (gloss, word) if source == "en" else (word, gloss)
                corpus.add(first, second, file.name, number)
    return corpus
