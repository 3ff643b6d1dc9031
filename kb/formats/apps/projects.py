"""Which of a project's files hold its strings, and where their translations go."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ...errors import InputError
from ...language_codes import same_locale
from ..language_tags import DEFAULT_SOURCE, best_match
from ..own_files import LeaveOut
from ..records import ReadOptions
from ..source_file import SourceFile
from ..table import formats_by_extension
from ..units import Opening
from .families import PAGES, Family, group
from .opening import keys_as_source, parse, resource_class, source_file
from .settings import is_language_field, is_setting

# These hold strings whatever they are called. A lone `config.json` or `README.md` may be anything.
_ALWAYS_STRINGS = (".xml", ".resx", ".resw", ".ts", ".xcstrings", ".arb", ".ftl", ".strings", ".stringsdict")
NOT_THE_PRODUCT = re.compile(r"docs?|documentation|examples?|samples?|_*(?:tests?|fixtures?|mocks?)_*|testdata")
_NOT_PROSE = re.compile(r"[a-z\d#$./@_][!-~]*|[\W\d_]*")
_SCHEMA_KEY = re.compile(r"(?:^|\.)(?:\$ref|\$id)$|^(?:openapi|swagger|apiVersion)$")
_LEAST_PROSE = 0.5

NOT_STRINGS, OTHER_KIND = "they look like settings or data", "no file of their kind and place is translated"


def find_families(paths: Iterable[Path], folder: Path, *languages: str | None) -> list[Family]:
    """The families of applications' files among those of a folder."""
    kept = (
        path
        for path in paths
        if any(format.resource for format in formats_by_extension(path)) and not path.name.startswith("donottranslate")
    )
    # What the folders above this one are called says nothing.
    name = folder.resolve().name
    families = group({path: name / path.relative_to(folder) for path in kept}, languages)
    return [family for family in families if _may_hold_strings(family)]


def to_translate(
    families: Sequence[Family],
    translated: Sequence[Family],
    catalogues: Sequence[Path],
    folder: Path,
    source: str,
    leave_out: LeaveOut,
) -> Iterator[Family]:
    """The families that are `translated`, and of the rest those that are plainly strings of the same kinds.

    `catalogues` are the translated files that hold their sources too.
    """
    kinds = {each.suffix for each in translated} | {each.suffix for each in catalogues}
    places = {each.naming.place for each in translated}
    places |= {(folder.resolve().name / each.relative_to(folder).parent).as_posix() + "/" for each in catalogues}
    for family in families:
        original = family.source(source)
        if family in translated:
            yield family
        elif not original or not has_entries(original, source):
            continue
        elif not _is_like(original.relative_to(folder), kinds, family.naming.place in places):
            leave_out(original, OTHER_KIND)
        elif family.suffix in (*PAGES, *_ALWAYS_STRINGS) or is_prose(original, source, family.naming.place in places):
            yield family
        else:
            leave_out(original, NOT_STRINGS)


def find_documents(
    paths: Sequence[Path], catalogues: Sequence[Path], folder: Path, opening: Opening, leave_out: LeaveOut
) -> Iterator[tuple[Path, Path]]:
    """Each of the applications' files in a folder that is to be filled, with the path of its result."""
    source, target, output = opening.source, opening.target, Path(opening.output or folder)
    families = find_families(paths, folder, source, target)
    # A new file joins the project's `values-zh-rCN`, and does not start a `values-zh`.
    tag = best_match(target, (tag for family in families for tag in family.tags)) or target
    is_in_place = output.resolve() == folder.resolve()
    translated = [each for each in families if best_match(target, languages_of(each, source))]
    for family in to_translate(families, translated, catalogues, folder, source, leave_out):
        original, translation = family.source(source), family.translation(target)
        if translation and (translation.suffix == ".ts" or not original or not is_in_place):
            yield translation, output / translation.relative_to(folder)
        elif original and translation:
            yield original, translation
        elif original:
            top, *place = family.naming.path_for(tag).parts
            # Where the folder is itself the source's, as `locales/en` is, the output is the target's.
            keeps_name = original.suffix == ".xcstrings" or top != folder.resolve().name
            yield original, output / (original.relative_to(folder) if keeps_name else Path(*place))
    formats = {each.name for path in paths for each in formats_by_extension(path)[:1] if each.document}
    if not is_in_place and not families and formats.isdisjoint({"po", "xliff"}):
        # A folder of plain articles. Beside strings, a README is not what the user wants translated.
        yield from ((path, output / path.relative_to(folder)) for path in paths if path.suffix in PAGES)


def languages_of(family: Family, source: str) -> list[str]:
    """The languages of a family's translations. Settings, such as `application-it.properties`, have none."""
    original, tags = family.source(source), family.tags
    if original and original.suffix == ".xcstrings":
        with suppress(InputError):
            file = SourceFile(original, ReadOptions())
            tags = parse(file, resource_class(file), source, is_source=True).languages()
    elif not original and family.suffix != ".ts":  # a Qt catalogue needs no other file
        return [tag for tag in tags if family.suffix == ".json" and keys_as_source(family.members[tag], ReadOptions())]
    elif original and original == family.members.get(None) and family.suffix not in (*PAGES, *_ALWAYS_STRINGS):
        tags = tags if is_prose(original, source) else []
    return [tag for tag in tags if family.members.get(tag, tag) != original and not same_locale(tag, source)]


def is_prose(path: Path, language: str, is_likely: bool = False) -> bool:
    """Whether a file's values are mostly words for people. With `is_likely`, only a schema is taken for data."""
    try:
        file = source_file(path, ReadOptions())
        entries = parse(file, resource_class(file), language, is_source=True).entries
    except InputError:
        return True  # filling it reports the fault
    if any(_SCHEMA_KEY.search(entry.key) for entry in entries):
        return False
    entries = [entry for entry in entries if entry.texts and not is_setting(entry.key, list(entry.texts.values()))]
    texts = [
        text for each in entries for text in each.texts.values() if not is_language_field(each.key, text, language)
    ]
    return is_likely or sum(not _NOT_PROSE.fullmatch(text) for text in texts) > _LEAST_PROSE * len(texts)


def has_entries(path: Path, language: str) -> bool:
    """Whether a file holds any string. Android keeps colours, and .NET pictures, in the same kind of file."""
    if path.suffix not in (".xml", ".resx"):
        return True
    try:
        file = SourceFile(path, ReadOptions())
        return bool(parse(file, resource_class(file), language, is_source=True).entries)
    except InputError:
        return True  # filling it reports the fault


def _is_like(path: Path, kinds: set[str], is_in_place: bool) -> bool:
    """Whether a file is of a kind that the project translates. `is_in_place` says that translations lie beside it."""
    if path.suffix in PAGES:
        return not kinds or (is_in_place and not kinds.isdisjoint(PAGES))
    is_apart = any(map(NOT_THE_PRODUCT.fullmatch, path.parts[:-1]))
    return (is_in_place and not kinds <= {*PAGES}) or (not is_apart and (not kinds or path.suffix in kinds))


def _may_hold_strings(family: Family) -> bool:
    path, naming = family.source(DEFAULT_SOURCE) or next(iter(family.members.values())), family.naming
    if path.suffix == ".xml" and naming.convention not in ("android", "folder"):
        return False
    if naming.convention == "none" and path.suffix not in _ALWAYS_STRINGS and not _is_default_bundle(path):
        return False
    if path.suffix not in (".ts", ".xml", ".json"):
        return True
    try:
        return bool(source_file(path, ReadOptions()).format.resource)
    except InputError:
        return False


def _is_default_bundle(path: Path) -> bool:
    return path.suffix == ".properties" and path.stem.lower() in ("messages", "strings", "bundle")
