"""Pairs from an application's files, joined by key."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...language_codes import same_language
from ...message.choices import BranchText
from ...message.parts import branch_pairs
from ...message.source_forms import source_form
from ..language_tags import DEFAULT_SOURCE, LanguageMismatch, assumed_languages, choose_languages
from ..own_files import own_files
from ..records import FOR_REVIEW, UNTRANSLATED, Corpus, NoPairs, ReadOptions
from ..source_file import SourceFile
from ..table import format_by_start, formats_by_extension, load
from .families import Family, family_of
from .locales import named_language
from .opening import is_table, keys_as_source, parse, resource_class, source_file
from .projects import find_families, languages_of
from .resource import KeyedEntry, Label, Resource, unescaped, unit_name
from .settings import is_language_field


def read_two(source: SourceFile, target: SourceFile) -> Corpus:
    """The pairs of a file and its translation."""
    kind, options = resource_class(source), source.options
    paths = Path(source.name), Path(target.name)
    expected = options.source or DEFAULT_SOURCE, options.target
    named = [named_language(*order, *expected) for order in (paths, paths[::-1])]
    if options.target and named[0] and same_language(named[0], options.target) and named[0] != options.source:
        corpus = read_two(target, source) if not named[1] or not same_language(named[1], options.target) else None
        if corpus:
            corpus.notices.append(f"{source.name} is in {named[0]}, so the two files are swapped")
            return corpus
    languages = (
        options.source or named[0] or DEFAULT_SOURCE,
        options.target or named[1] or assumed_languages(options)[1],
    )
    original = parse(source, kind, languages[0], is_source=True)
    translation = parse(target, kind, languages[1], is_source=False)
    found = [original.declared or named[0], translation.declared or named[1]]
    for file, tag, wanted in zip((source, target), found, (options.source, options.target), strict=True):
        if tag and wanted and not same_language(tag, wanted):
            raise LanguageMismatch(f"is in {tag}, not in {wanted}; give the file for {wanted}", file.name)
    if found[1] and not same_language(found[1], languages[1]):
        translation = parse(target, kind, found[1], is_source=False)
    corpus = _pairs(original, translation)
    corpus.source, corpus.target = found[0] or (found[1] and languages[0]), found[1]
    return corpus


def read_one(file: SourceFile) -> Corpus:
    """The pairs of a file that has two languages, or of one whose other language is found beside it."""
    kind, options = resource_class(file), file.options
    if kind.is_bilingual:
        held = parse(file, kind, options.source or DEFAULT_SOURCE, is_source=False).languages()
        if len(held) == 1:
            held += filter(None, [named_language(Path(file.name), None) or options.target])
        source, target = choose_languages(held, options, file.name)
        translation = parse(file, kind, target, is_source=False)
        if translation.declared and not same_language(translation.declared, target):
            raise LanguageMismatch(f"translates {target} into {translation.declared}; swap the languages", file.name)
        corpus = _pairs(parse(file, kind, source, is_source=True), translation)
        corpus.source, corpus.target = source, target
        return corpus
    path = Path(file.name)
    if path.is_file():
        own = named_language(path, None, options.target)
        family = family_of(path, options.source or DEFAULT_SOURCE, options.target or own)
        original = family.source(options.source or DEFAULT_SOURCE)
        if original and original.samefile(path) and family.tags:
            with suppress(NoPairs):
                return _read_family(family, _with_languages([family], options, file.name))
        elif original and not original.samefile(path):
            return read_two(SourceFile(original, options), file)
        elif not original and own and (keys := keys_as_source(path, options)):
            return _pairs_by_keys(keys, file, replace(options, target=own))
    if is_table(file):
        file.format = format_by_start(file.head.decode(errors="replace"))
        table: Corpus = load(file.format.reader)(file)
        return table
    raise NoPairs("holds one language; give it with its translation, after --parallel", file.name)


def read_project(
    folder: Path, paths: Sequence[Path], options: ReadOptions, leave_out: Callable[[str], None]
) -> tuple[list[tuple[Path, Corpus]], list[Path]]:
    """The pairs of each file of a folder that is there in both languages, and the files for other readers."""
    own = own_files(folder)
    families = find_families(own, folder, options.source or DEFAULT_SOURCE, options.target)
    if any(family.tags for family in families):
        options = _with_languages(families, options, str(folder))
        families = find_families(own, folder, options.source, options.target)
    parts = []
    for family in families:
        path = family.translation(options.target or "") or next(iter(family.members.values()))
        try:
            corpus = _read_family(family, options)
        except (NoPairs, LanguageMismatch) as error:
            leave_out(f"{error.file}: left out: {error.problem}")
            continue
        if corpus.pairs:
            parts.append((path, corpus))
        elif corpus.skipped:
            leave_out(f"{path}: left out: none of its entries is translated")
    formats = {path: formats_by_extension(path) for path in paths}
    if families:
        # The rest of a project is code, settings and licences, apart from its catalogues.
        return parts, [path for path in paths if any(not (each.resource or each.tabular) for each in formats[path])]
    return parts, list(paths)


def _with_languages(families: Sequence[Family], options: ReadOptions, name: str) -> ReadOptions:
    """Where the user names no target, the one language that the files are translated into."""
    source = options.source or DEFAULT_SOURCE
    if options.target:
        return replace(options, source=source)
    # Alone, `how_to.md` is not in Tongan. A Qt catalogue needs no other file.
    paired = [each for each in families if each.source(source) or languages_of(each, source)]
    tags = list(dict.fromkeys([source, *(tag for family in paired for tag in family.tags)]))
    if len({tag for tag in tags if not same_language(tag, source)}) > 1:
        others = ", ".join(sorted(tags[1:]))
        raise LanguageMismatch(f"has translations into {others}; choose one with --target", name)
    return replace(options, source=source, target=next((tag for tag in tags if not same_language(tag, source)), None))


def _read_family(family: Family, options: ReadOptions) -> Corpus:
    source, target = assumed_languages(options)
    original, translation = family.source(source), family.translation(target)
    any_file = translation or original or next(iter(family.members.values()))
    file = source_file(any_file, options)
    if file.format.resource and resource_class(file).is_bilingual:
        return read_one(file)
    if not original and translation and (keys := keys_as_source(translation, options)):
        return _pairs_by_keys(keys, file, options)
    if not original or not translation or original == translation:
        raise NoPairs(f"no file beside it is in {target if original else source}", str(any_file))
    files = source_file(original, options), file
    corpus = read_two(*files)
    corpus.notices[:0] = [notice for each in files for notice in each.notices]
    return corpus


def _pairs_by_keys(keys: SourceFile, file: SourceFile, options: ReadOptions) -> Corpus:
    kind, (source, target) = resource_class(keys), assumed_languages(options)
    corpus = _pairs(parse(keys, kind, source, is_source=True), parse(file, kind, target, is_source=False))
    corpus.source, corpus.target = source, target
    return corpus


def _pairs(source: Resource, target: Resource) -> Corpus:
    corpus = Corpus()
    target.pair_with(source)
    corpus.notices += target.notices
    for entry in source.current_entries():
        own = target.find(entry)
        if not any(map(str.strip, entry.texts.values())):
            continue
        if not own or not own.texts:
            corpus.skip(source.name, source.line(entry.start), UNTRANSLATED)
        elif own.is_draft:
            corpus.skip(target.name, target.line(own.start), FOR_REVIEW)
        else:
            line = target.line(own.start)
            for label, written in unescaped(own.texts, entry.apostrophes).items():
                context, unit = entry.key + label.part, unit_name(entry, label)
                found = string_pairs(entry, written, label, source, target.language)
                for at, ((text, form), translation) in enumerate(found):
                    name = f"{unit} #{at}" if at else unit
                    corpus.add(text, translation, target.name, line, name, context=context, plural=form or None)
    return corpus


def string_pairs(
    entry: KeyedEntry, translation: str, label: Label, source: Resource, language: str
) -> Iterator[tuple[BranchText, str]]:
    """A string whole, so that it comes back exactly as it was written, and then the sentences of its choices."""
    forms = entry.forms(label.part) or ({} if label.form or not source.is_bilingual else entry.forms(""))
    if not any(map(str.strip, forms.values())):
        return
    form = label.form or ("" if "" in forms else "other")
    text = source_form(forms, form, language, entry.is_ordinal)
    if not is_language_field(entry.key + label.part, text, source.language):
        yield BranchText(text, form), translation
        yield from branch_pairs(source.message(entry, text), translation, source.language, language)
