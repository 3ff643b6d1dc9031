"""Finding which of a project's files are the same file in two languages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from glob import escape
from pathlib import Path

from ...errors import InputError
from ...language_codes import same_language
from ..language_tags import DEFAULT_SOURCE, best_match
from ..records import ReadOptions
from ..source_file import SourceFile
from ..table import formats_by_extension
from .locales import Naming, naming_of
from .opening import parse, resource_class

# Copies and other people's code.
_LEFT_OUT = {"node_modules", "Pods", "build", "obj"}
# These hold strings whatever they are called. A lone `config.json` or `README.md` may be anything.
_ALWAYS_STRINGS = (".xml", ".resx", ".resw", ".ts", ".xcstrings", ".arb", ".ftl", ".strings", ".stringsdict")
# A translation that is smaller than this share of the default file only overrides parts of it.
_COMPLETE = 0.8


@dataclass
class Family:
    """One file in all its languages, by their tags. None is for the file that names no language."""

    members: dict[str | None, Path] = field(default_factory=dict)
    namings: dict[str | None, Naming] = field(default_factory=dict)

    @property
    def tags(self) -> list[str]:
        return list(filter(None, self.members))

    def translation(self, language: str) -> Path | None:
        tag = best_match(language, self.tags)
        return self.members[tag] if tag else None

    def source(self, language: str) -> Path | None:
        """The default file is taken to be in the source language, unless that language has a file of its own."""
        own, default = self.translation(language), self.members.get(None)
        if own and default and same_language(language, DEFAULT_SOURCE):
            is_whole = self.members.get(language) == own and own.stat().st_size >= _COMPLETE * default.stat().st_size
            return own if is_whole else default
        return own or default

    def path_for(self, tag: str) -> Path:
        """Where a new translation goes: as the others do, else by the platform's convention."""
        return self.namings[next(iter(self.tags), None)].path_for(tag)


def is_application_file(path: Path) -> bool:
    """Whether the extension is one that applications use, whatever the file turns out to hold."""
    return any(format.resource for format in formats_by_extension(path))


def find_families(paths: Iterable[Path], folder: Path, *languages: str | None) -> list[Family]:
    """The families among the files of a folder."""
    kept = (path for path in paths if _LEFT_OUT.isdisjoint(path.relative_to(folder).parts))
    # What the folders above this one are called says nothing.
    name = folder.resolve().name
    families = _families({path: name / path.relative_to(folder) for path in kept}, languages)
    return [family for family in families.values() if _holds_strings(family)]


def family_of(path: Path, *languages: str | None) -> Family:
    """A file with its relatives on the disk."""
    path = path.absolute()
    naming = naming_of(path, languages)
    name, homes = naming.family.name, {path.parent, path.parent.parent}
    nearby = [each for home in homes for each in home.glob(f"*/{escape(name)}")] if name[0] != "*" else []
    nearby += path.parent.glob(f"*{escape(path.suffix)}")
    if naming.convention == "folder":
        nearby += [naming.family, *Path(naming.before).glob(f"*{escape(naming.after)}")]
    found = _families({each: each for each in [*sorted(filter(Path.is_file, nearby)), path]}, languages)
    return found.get(naming.family) or Family({naming.tag: path}, {naming.tag: naming})


def find_documents(
    paths: Sequence[Path], folder: Path, output: Path, source: str, target: str
) -> Iterator[tuple[Path, Path]]:
    """Each file of a folder that is to be filled, with the path of its result."""
    families = find_families(paths, folder, source, target)
    # A new file joins the project's `values-zh-rCN`, and does not start a `values-zh`.
    tag = best_match(target, (tag for family in families for tag in family.tags)) or target
    is_in_place = output.resolve() == folder.resolve()
    for family in families:
        original, translation = family.source(source), family.translation(target)
        if translation and (translation.suffix == ".ts" or (original and not is_in_place)):
            yield translation, output / translation.relative_to(folder)
        elif original and translation:
            yield original, translation
        elif original and _has_entries(original, source):
            top, *place = family.path_for(tag).parts
            # Where the folder is itself the source's, as `locales/en` is, the output is the target's.
            keeps_name = original.suffix == ".xcstrings" or top != folder.resolve().name
            yield original, output / (original.relative_to(folder) if keeps_name else Path(*place))
    formats = {each.name for path in paths for each in formats_by_extension(path)[:1] if each.document}
    if not is_in_place and not families and formats.isdisjoint({"po", "xliff"}):
        # A folder of plain articles. Beside strings, a README is not what the user wants translated.
        yield from ((path, output / path.relative_to(folder)) for path in paths if path.suffix in (".md", ".markdown"))


def _families(paths: dict[Path, Path], languages: Iterable[str | None]) -> dict[Path, Family]:
    """Each path comes with the part of it that may name a language."""
    families: dict[Path, Family] = {}
    for path, telling in paths.items():
        if is_application_file(path) and not path.name.startswith("donottranslate"):
            naming = naming_of(telling, languages)
            family = families.setdefault(naming.family, Family())
            family.members[naming.tag], family.namings[naming.tag] = path, naming
    return families


def _holds_strings(family: Family) -> bool:
    path, naming = next(zip(family.members.values(), family.namings.values(), strict=True))
    if path.suffix == ".xml" and naming.convention != "android":
        return False
    if not family.tags and path.suffix not in _ALWAYS_STRINGS and not _is_default_bundle(path):
        return False
    if path.suffix not in (".ts", ".xml", ".json"):
        return True
    try:
        return bool(SourceFile(path, ReadOptions()).format.resource)
    except InputError:
        return False


def _is_default_bundle(path: Path) -> bool:
    return path.suffix == ".properties" and path.stem.lower() in ("messages", "strings", "bundle")


def _has_entries(path: Path, language: str) -> bool:
    """Android keeps colours, and .NET pictures, in the same kind of file as strings."""
    if path.suffix not in (".xml", ".resx"):
        return True
    file = SourceFile(path, ReadOptions())
    try:
        return bool(parse(file, resource_class(file), language, is_source=True).entries)
    except InputError:
        return True  # filling it reports the fault
