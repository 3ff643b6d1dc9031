"""Reading sentence pairs from files and folders of any format."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, display_name, lines_with_ends, read_lines
from .headings import is_rule
from .language_tags import (
    LanguageMismatch,
    assumed_languages,
    language_of,
    order_evidence,
    script_share,
)
from .records import Corpus, NoPairs, Pair, ReadOptions, spread
from .source_file import SourceFile
from .table import formats_by_extension, load
from .tabular.columns import CLEAR_ORDER
from .tabular.tables import ONE_CELL


def read_corpus(paths: Iterable[FilePath], options: ReadOptions) -> Corpus:
    """The pairs of files, folders and `-`. A file that is named and gives no pair is an error."""
    corpus = Corpus()
    for path in paths:
        part = _read_folder(Path(path), options) if Path(path).is_dir() else _read_file(SourceFile(path, options))
        _merge(corpus, part, path)
    return corpus


def read_parallel(source_path: FilePath, target_path: FilePath, options: ReadOptions) -> Corpus:
    """Pair two files by key, if their format has keys, else line by line."""
    if any(format.pair_reader for format in formats_by_extension(source_path)) or options.format:
        source = SourceFile(source_path, options) if Path(source_path).is_file() else None
        if source and source.format.pair_reader:
            target = SourceFile(target_path, options)
            corpus: Corpus = load(source.format.pair_reader)(source, target)
            corpus.notices[:0] = [*source.notices, *target.notices]
            return checked(corpus, target.name, options)
    return _read_parallel_lines(source_path, target_path, options)


def _read_parallel_lines(source_path: FilePath, target_path: FilePath, options: ReadOptions) -> Corpus:
    """Lines are paired first and dropped after, so none slips."""
    name, other = display_name(source_path), display_name(target_path)
    corpus = Corpus()
    sources, targets = (
        read_lines(path, options.encoding, corpus.notices.append) for path in (source_path, target_path)
    )
    shared = min(len(sources), len(targets))
    if any(line.strip() for line in sources[shared:] + targets[shared:]):
        counts = f"has {len(sources)} lines but {other} has {len(targets)}"
        raise InputError(f"{counts}; line-parallel files need a line each for every pair", name)
    source, target = assumed_languages(options)
    if order_evidence(sources[:500], targets[:500], source, target) < -CLEAR_ORDER:
        sources, targets = targets, sources
        corpus.notices.append(f"{name} is in {target} and {other} in {source}, so they are swapped")
    for line, texts in enumerate(zip(sources, targets, strict=False), 1):
        corpus.add(*texts, name, line)
    return checked(corpus, name, options)


def read_in_place(path: FilePath, options: ReadOptions) -> tuple[Corpus, list[int | None]]:
    """A file's pairs, and for each line or unit the number of its pair, or None if it gave none."""
    file = SourceFile(path, options)
    lines = lines_with_ends(file.decoded.text) if file.format.line_per_pair else []
    corpus = _read_file(file)
    empty = [skipped.line for skipped in corpus.skipped]
    empty += {number for number, line in enumerate(lines, 1) if is_rule(line.split("\t"))}.difference(empty)
    places = [*((pair.line, number) for number, pair in enumerate(corpus.pairs)), *((line, None) for line in empty)]
    return corpus, [number for _, number in sorted(places, key=lambda place: place[0])]


def _read_file(file: SourceFile) -> Corpus:
    corpus = read_pairs(file)
    corpus.notices[:0] = file.notices
    return checked(corpus, file.name, file.options)


def read_pairs(file: SourceFile) -> Corpus:
    """Whatever pairs a file has, by the reader of its format."""
    if not file.format.reader:
        raise NoPairs("holds one language; give it with its translation, after --parallel", file.name)
    corpus: Corpus = load(file.format.reader)(file)
    return corpus


def checked(corpus: Corpus, name: str, options: ReadOptions) -> Corpus:
    """Refuse a file without pairs, and settle its languages and unit ids."""
    if not corpus.pairs:
        reasons = Counter(skipped.reason for skipped in corpus.skipped)
        why = ", ".join(f"{reason}: {count}" for reason, count in reasons.most_common()) or "it is empty"
        remedy = "give a file that holds translations"
        if ONE_CELL in reasons:
            remedy = "put a tab between source and target, or give --separator, --format or --parallel"
        raise NoPairs(f"no usable pair ({why}); {remedy}", name)
    corpus.source = corpus.source and language_of(corpus.source)
    corpus.target = corpus.target and language_of(corpus.target)
    some = spread(corpus.pairs)
    for side, language in zip(("source", "target"), assumed_languages(options), strict=True):
        if not getattr(corpus, side) and script_share((getattr(pair, side) for pair in some), language) < 0.2:
            corpus.notices.append(f"{name}: the {side} text does not look like {language}; check --{side}")
    _separate_reused_ids(corpus.pairs)
    return corpus


def _separate_reused_ids(pairs: list[Pair]) -> None:
    """Merged files reuse ids. Different texts under one id must not replace each other."""
    first_source: dict[str, str] = {}
    later_sources: dict[str, dict[str, int]] = {}
    for index, pair in enumerate(pairs):
        if pair.unit is not None and first_source.setdefault(pair.unit, pair.source) != pair.source:
            ranks = later_sources.setdefault(pair.unit, {})
            pairs[index] = replace(pair, unit=f"{pair.unit} ({ranks.setdefault(pair.source, len(ranks) + 2)})")


def _read_folder(folder: Path, options: ReadOptions) -> Corpus:
    corpus = Corpus()
    for path in sorted(folder.rglob("*")):
        hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        if hidden or not path.is_file():
            continue
        if not formats_by_extension(path):
            corpus.notices.append(f"{display_name(path)}: left out, as its extension names no known format")
            continue
        try:
            part = _read_file(SourceFile(path, options))
        except (NoPairs, LanguageMismatch) as error:
            corpus.notices.append(f"{error.file}: left out: {error.problem}")
        else:
            _merge(corpus, part, path)
    if not corpus.pairs:
        details = "".join(f"\n  {notice}" for notice in corpus.notices[:5])
        raise NoPairs(f"no file in this folder has a usable pair{details}", display_name(folder))
    return corpus


def _merge(corpus: Corpus, part: Corpus, path: FilePath) -> None:
    for earlier, now in ((corpus.source, part.source), (corpus.target, part.target)):
        if earlier and now and earlier != now:
            problem = f"has {now} where the files before it have {earlier}"
            raise InputError(f"{problem}; choose with --source and --target", display_name(path))
    corpus.extend(part)
