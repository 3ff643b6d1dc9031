"""The files that the patterns of `calque.toml` name for a language."""

import glob
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pathspec import GitIgnoreSpec

from ..errors import InputError
from ..files import nearby_name
from ..formats.apps.locales import LANGUAGE, is_locale, spelled, tag_of
from ..formats.shared_lines import FOLDER, SETTINGS_FILE
from ..language_codes import is_language, same_audience, same_locale
from .settings import WILDCARD, FilePattern, Settings

_PIECES = re.compile(rf"({WILDCARD.pattern}|{re.escape(LANGUAGE)})")


class ProjectFile(NamedTuple):
    """One translation. Paths are from the project's folder, with forward slashes."""

    name: str
    source: str | None
    """None where it holds its own source."""
    tag: str
    """Its language, as its path has it."""
    exclude_keys: tuple[str, ...]
    is_modelled: bool = False
    """Whether `source` is only another language's catalogue, from which this one is yet to be made."""


class _Found(NamedTuple):
    name: str
    wildcards: tuple[str, ...]
    spelling: str


def located(root: Path, name: str) -> Path:
    """A pulled commit may hold a link to anywhere, and nothing outside the project is read or written."""
    if not (root / name).resolve().is_relative_to(root.resolve()):
        raise InputError("is a link that leaves the project; put the file itself there", nearby_name(root / name))
    return Path(nearby_name(root / name))


def folder_for(root: Path, language: str) -> Path:
    """Where a language's state and edits are. Its base lies beside that."""
    folder = root / FOLDER / language
    if not folder.is_dir():  # its code may have been respelled since
        others = (each for each in folder.parent.glob("*/") if is_language(each.name))
        folder = next((each for each in others if same_locale(each.name, language)), folder)
    for path in (folder, folder.with_suffix(".db"), *folder.glob("*")):
        located(root, path.relative_to(root).as_posix())
    return folder


class Paths:
    """Looks at the disk once, for all languages."""

    def __init__(self, root: Path, settings: Settings) -> None:
        self._root, self._settings = root, settings
        self._found: dict[str, list[_Found]] = {}

    def files(self, language: str) -> list[ProjectFile]:
        found: dict[str, ProjectFile] = {}
        for pattern in self._settings.files:
            for file in self._of_pattern(pattern, language):
                if not any(self._is_excluded(name) for name in (file.name, file.source) if name):
                    found.setdefault(file.name, file)
        return list(found.values())

    def faults(self) -> Iterator[InputError]:
        """The patterns that name no file."""
        for pattern in self._settings.files:
            if not self._matches(named := pattern.source or pattern.translation or ""):
                problem = f"no file matches {named}; mend the path, or remove these [[files]]"
                yield InputError(problem, nearby_name(self._root / SETTINGS_FILE), pattern.line)

    def _of_pattern(self, pattern: FilePattern, language: str) -> Iterator[ProjectFile]:
        excluded = (*self._settings.exclude_keys, *pattern.exclude_keys)
        if not pattern.translation:
            yield from (
                ProjectFile(each.name, None, language, excluded) for each in self._matches(pattern.source or "")
            )
            return
        existing = self._matches(pattern.translation)
        spellings = self._spellings({each.spelling for each in existing}, language)
        own = {each.wildcards: each for wanted in reversed(spellings) for each in existing if each.spelling == wanted}
        usual = spellings[0] if spellings else _spelled_like(language, pattern.translation, existing)
        sources = self._matches(pattern.source) if pattern.source else existing
        # In `docs/**/*.md`, the translations lie among their sources.
        translated = {each.name for each in existing if pattern.source and self._is_translation(each)}
        for wildcards, source in sorted({each.wildcards: each for each in reversed(sources)}.items()):
            found = own.get(wildcards)
            spelling = found.spelling if found else usual
            name = found.name if found else _filled(pattern.translation, wildcards, spelling)
            if not pattern.source:
                yield ProjectFile(name, None if found else source.name, tag_of(spelling), excluded, not found)
            elif name != source.name and not (wildcards and source.name in translated):
                yield ProjectFile(name, source.name, tag_of(spelling), excluded)

    def _is_translation(self, found: _Found) -> bool:
        tag = tag_of(found.spelling)
        return is_locale(tag) and not same_locale(tag, self._settings.source)

    def _spellings(self, present: set[str], language: str) -> list[str]:
        """How existing paths write a language, the closest first. `pt` is `pt_BR` only if no other target is."""
        others = [each for each in (self._settings.source, *self._settings.targets) if each != language]
        tags = {each: tag_of(each) for each in present}
        alike = [each for each, tag in tags.items() if same_audience(tag, language)]
        free = [each for each in alike if not any(same_locale(tags[each], other) for other in others)]
        return sorted(free, key=lambda each: (each != language, not same_locale(tags[each], language), each))

    def _matches(self, pattern: str) -> list[_Found]:
        if pattern not in self._found:
            pieces = _PIECES.split(pattern)
            wide = "".join(
                "*" if each == LANGUAGE else each if at % 2 else glob.escape(each) for at, each in enumerate(pieces)
            )
            names = glob.glob(re.sub(r"\*{2,}(?!/)|(?<=[^/*])\*{2,}", "*", wide), root_dir=self._root, recursive=True)
            shape, found = _shape(pieces), []
            for name in sorted(Path(each).as_posix() for each in names):
                if (match := shape.fullmatch(name)) and (self._root / name).is_file():
                    groups = match.groupdict()
                    spelling = groups.pop("language", "")
                    if not spelling or is_language(tag_of(spelling)):
                        found.append(_Found(name, tuple(groups.values()), spelling))
            self._found[pattern] = found
        return self._found[pattern]

    def _is_excluded(self, name: str) -> bool:
        return bool(self._settings.exclude) and self._exclusions.match_file(name)

    @cached_property
    def _exclusions(self) -> GitIgnoreSpec:
        try:
            return GitIgnoreSpec.from_lines(self._settings.exclude)
        except ValueError as error:
            raise InputError(
                f"{error}; write exclude as in .gitignore", nearby_name(self._root / SETTINGS_FILE)
            ) from None


def _shape(pieces: Sequence[str]) -> re.Pattern[str]:
    parts, first = [], pieces.index(LANGUAGE) if LANGUAGE in pieces else -1
    for at, piece in enumerate(pieces):
        if piece == LANGUAGE:
            parts.append(r"(?P<language>[A-Za-z]{1,3}(?:[-_+@][A-Za-z0-9]+)*)" if at == first else "(?P=language)")
        elif at % 2:
            parts.append(f"(?P<wildcard{at}>{'[^/]*?' if piece == '*' else '(?:[^/]+/)*'})")
        else:
            parts.append(re.escape(piece))
    return re.compile("".join(parts))


def _filled(pattern: str, wildcards: Sequence[str], spelling: str) -> str:
    values = iter(wildcards)
    return _PIECES.sub(lambda found: spelling if found[0] == LANGUAGE else next(values), pattern)


def _spelled_like(language: str, pattern: str, existing: Sequence[_Found]) -> str:
    """A new language takes the platform's spelling, with the sign that the project's other paths have."""
    usual = spelled(language, pattern)
    signs = {sign for each in existing for sign in re.findall("[-_]", each.spelling)}
    return re.sub("[-_]", signs.pop(), usual) if len(signs) == 1 and "-r" not in usual else usual
