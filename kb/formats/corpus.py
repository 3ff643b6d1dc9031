"""Reading sentence pairs from files and folders of any format."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, display_name, lines_with_ends, read_lines
from ..language_codes import are_siblings, parse_tag, same_language
from .headings import is_rule
from .language_tags import (
    LanguageMismatch,
    assumed_languages,
    best_match,
    check_region,
    order_evidence,
    script_share,
)
from .records import Corpus, NoPairs, Pair, ReadOptions, spread
from .source_file import SourceFile
from .table import formats_by_extension, load
from .tabular.columns import CLEAR_ORDER
from .tabular.tables import ONE_CELL

_NAMED_FILES = 20

Parts = list[tuple[FilePath, Corpus]]


def read_corpus(paths: Iterable[FilePath], options: ReadOptions) -> Corpus:
    """The pairs of files, folders and `-`. A file that is named and gives no pair is an error."""
    corpus = Corpus()
    parts: Parts = []
    for path in paths:
        if Path(path).is_dir():
            parts += _read_folder(Path(path), options, corpus.notices)
        else:
            parts.append((path, _read_file(SourceFile(path, options))))
    for path, part in _of_one_region(parts, options, corpus.notices):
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
            check_region(corpus.target, options, target.name)
            return checked(corpus, target.name, options)
    return _read_parallel_lines(source_path, target_path, options)


def _read_parallel_lines(source_path: FilePath, target_path: FilePath, options: ReadOptions) -> Corpus:
    """Pair two files line by line. Unusable lines are dropped only afterwards, so that the rest stay in step."""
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
    corpus.source = corpus.source and parse_tag(corpus.source).locale
    corpus.target = corpus.target and parse_tag(corpus.target).locale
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


def _read_folder(folder: Path, options: ReadOptions, notices: list[str]) -> Parts:
    from .apps.pairing import read_project

    left_out: list[str] = []
    project, paths = read_project(folder, _files_below(folder), options, left_out.append)
    parts: Parts = [(path, checked(part, display_name(path), options)) for path, part in project]
    for path in paths:
        if not formats_by_extension(path):
            left_out.append(f"{display_name(path)}: left out, as its extension names no known format")
        elif path.suffix not in (".mo", ".gmo") or not path.with_suffix(".po").is_file():
            try:
                parts.append((path, _read_file(SourceFile(path, options))))
            except (NoPairs, LanguageMismatch) as error:
                left_out.append(f"{error.file}: left out: {error.problem}")
    if not parts:
        details = "".join(f"\n  {notice}" for notice in left_out[:5])
        raise NoPairs(f"no file in this folder has a usable pair{details}", display_name(folder))
    notices += left_out[:_NAMED_FILES]
    if len(left_out) > _NAMED_FILES:
        notices.append(f"{display_name(folder)}: {len(left_out) - _NAMED_FILES:,} more files are left out")
    return parts


def _files_below(folder: Path) -> list[Path]:
    """A folder's files in order, less hidden ones and the locks of office programs."""
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
    ]


def _of_one_region(parts: Parts, options: ReadOptions, notices: list[str]) -> Parts:
    """Leave out the files of other regions than the one asked for, or than the language's main one.

    `pt` beside `pt-BR` is another region where it translates the same texts, and else only another way to say it.
    """
    tags = [part.target for _, part in parts if part.target]
    chosen = best_match(options.target or parse_tag(tags[0]).language, tags) if tags else None
    if not chosen:
        return parts
    check_region(chosen, options, display_name(next(path for path, part in parts if part.target == chosen)))
    if len(set(tags)) == 1:
        return parts
    sources = {pair.source for _, part in parts if part.target == chosen for pair in part.pairs}
    wanted = options.target if options.target and parse_tag(options.target).region else chosen
    wanted += "" if parse_tag(wanted).region else f"-{parse_tag(wanted).usual_region}"
    kept = []
    for path, part in parts:
        is_other = part.target != chosen and same_language(part.target or "", chosen)
        if is_other and (
            are_siblings(part.target or "", wanted)
            or 2 * sum(p.source in sources for p in part.pairs) > len(part.pairs)
        ):
            notices.append(
                f"{display_name(path)}: left out: is in {part.target}, not {chosen}; --target picks a region"
            )
        else:
            kept.append((path, part))
    return kept


def _merge(corpus: Corpus, part: Corpus, path: FilePath) -> None:
    for earlier, now in ((corpus.source, part.source), (corpus.target, part.target)):
        if earlier and now and not same_language(earlier, now):
            problem = f"has {now} where the files before it have {earlier}"
            raise InputError(f"{problem}; choose with --source and --target", display_name(path))
    corpus.extend(part)
