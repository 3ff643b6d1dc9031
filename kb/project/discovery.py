"""Finding which of a repository's files are its own strings, and in which languages."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..errors import InputError
from ..formats.apps.families import PAGES, Family, group
from ..formats.apps.locales import LANGUAGE
from ..formats.apps.projects import NOT_THE_PRODUCT, find_families, languages_of, to_translate
from ..formats.headings import read_heading
from ..formats.language_tags import DEFAULT_SOURCE
from ..formats.own_files import LeftOut, own_files
from ..formats.records import ReadOptions
from ..formats.source_file import WORKBOOKS, SourceFile
from ..formats.table import formats_by_extension
from ..formats.tabular.workbooks import read_workbook
from ..language_codes import is_language, same_language, same_locale
from .settings import FilePattern

_APART = "they belong to documentation, examples or tests"


class Strings(NamedTuple):
    """One file in all its languages."""

    pattern: FilePattern
    tags: list[str]


class Discovery:
    def __init__(self, root: Path, source: str | None, targets: Sequence[str]) -> None:
        self._root, self.left_out = root, LeftOut(most_named=8)
        self._paths = own_files(root, self.left_out)
        self._families = find_families(self._paths, root, source or DEFAULT_SOURCE, *targets)
        catalogues = {path: path.relative_to(root) for path in self._paths if _format_of(path) in ("po", "xliff")}
        named = {path.parent.parent.name for path in catalogues if path.parent.name == "LC_MESSAGES"}
        self._catalogues = group(
            {path: _as_catalogue(own) for path, own in catalogues.items()}, [source, *targets, *named]
        )
        self.source = source or self._likely_source()

    def strings(self) -> list[Strings]:
        found = [*self._bilingual(), *self._tables()]
        is_product = [not self._is_apart(each.pattern.source or each.pattern.translation or "") for each in found]
        translated = [family for family in self._families if languages_of(family, self.source)]
        own = [
            family
            for family in translated
            if not self._is_apart(self._name(next(iter(family.members.values()))), family)
        ]
        if own or any(is_product):
            for each in (each for each, is_own in zip(found, is_product, strict=True) if not is_own):
                self.left_out(self._root / (each.pattern.source or each.pattern.translation or ""), _APART)
            for family in (family for family in translated if family not in own):
                self.left_out(family.source(self.source) or next(iter(family.members.values())), _APART)
            found = [each for each, is_own in zip(found, is_product, strict=True) if is_own]
        else:
            own = translated
        families = [family for family in self._families if family in own or family not in translated]
        beside = [self._root / (each.pattern.translation or each.pattern.source or "") for each in found]
        kept = to_translate(families, own, beside, self._root, self.source, self.left_out)
        return sorted(
            [*found, *map(self._keyed, kept)], key=lambda each: each.pattern.source or each.pattern.translation or ""
        )

    def _likely_source(self) -> str:
        """English, or a file that names no language, unless the project has neither. Then the largest."""
        families = [family for family in (*self._families, *self._catalogues) if family.tags]
        if not families or any(None in each.members or each.translation(DEFAULT_SOURCE) for each in families):
            return DEFAULT_SOURCE
        sizes: Counter[str] = Counter()
        for family in self._families:
            sizes.update({tag: family.members[tag].stat().st_size for tag in family.tags if family.suffix != ".ts"})
        return sizes.most_common(1)[0][0] if sizes else DEFAULT_SOURCE

    def _name(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()

    def _is_apart(self, name: str, family: Family | None = None) -> bool:
        """Pages that are translated are a product of their own, though they lie in `docs`."""
        folders = [part for part in PurePosixPath(name).parts[:-1] if NOT_THE_PRODUCT.fullmatch(part)]
        return any(not (part.startswith("doc") and family and family.suffix in PAGES) for part in folders)

    def _keyed(self, family: Family) -> Strings:
        original, tags = family.source(self.source), languages_of(family, self.source)
        source = self._name(original) if original else None
        if family.suffix == ".xcstrings":
            return Strings(FilePattern(source, None), tags)
        top, _, pattern = family.naming.pattern.partition("/")
        if top != self._root.name:  # the folder is itself named for its language
            pattern = f"{LANGUAGE}/{pattern}"
        return Strings(FilePattern(source, pattern), tags)

    def _bilingual(self) -> Iterator[Strings]:
        templates = [family.members[None] for family in self._catalogues if list(family.members) == [None]]
        used = set()
        for family in self._catalogues:
            if not family.tags:
                continue
            pattern = family.naming.pattern
            own = next((path for tag, path in family.members.items() if tag and same_locale(tag, self.source)), None)
            template = (
                family.members.get(None)
                or self._template_for(pattern, templates)
                or own
                or family.translation(self.source)
            )
            used.add(template)
            tags = [tag for tag in family.tags if family.members[tag] != template]
            yield Strings(FilePattern(self._name(template) if template else None, pattern), tags)
        for template in (each for each in templates if each not in used):
            path = PurePosixPath(self._name(template))
            if path.suffix == ".pot":
                is_alone = sum(each.parent == template.parent for each in templates) == 1 and path.parent.name == "po"
                name = f"{LANGUAGE}.po" if is_alone else f"{LANGUAGE}/LC_MESSAGES/{path.stem}.po"
                yield Strings(FilePattern(str(path), str(path.parent / name)), [])
            elif path.suffix != ".po":
                yield Strings(FilePattern(str(path), str(path.with_suffix(f".{LANGUAGE}{path.suffix}"))), [])
            else:
                self.left_out(template, "their paths name no language")

    def _template_for(self, pattern: str, templates: Sequence[Path]) -> Path | None:
        """The nearest `.pot` with the catalogue's name; for `po/de.po`, the only one beside it or just above."""
        place, name = self._root / pattern.partition(LANGUAGE)[0].rpartition("/")[0], PurePosixPath(pattern).stem
        near = [
            each
            for each in templates
            if each.suffix == ".pot" and pattern.endswith(".po") and each.is_relative_to(place.parent)
        ]
        near = [each for each in near if each.is_relative_to(place) or len(each.relative_to(place.parent).parts) <= 2]
        named = [each for each in near if each.stem == name.replace(LANGUAGE, "").strip("._-")]
        beside = [each for each in near if each.parent == place] or near
        return min(named, key=lambda each: not each.is_relative_to(place), default=None) or (
            beside[0] if len(beside) == 1 and name == LANGUAGE else None
        )

    def _tables(self) -> Iterator[Strings]:
        """Those whose columns are headed by the source language and another."""
        for path in self._paths:
            if any(each.document and each.tabular for each in formats_by_extension(path)):
                tags = _headed_languages(path)
                if len(tags) > 1 and any(same_language(tag, self.source) for tag in tags):
                    yield Strings(FilePattern(self._name(path), None), tags)
                else:
                    self.left_out(path, "no languages head their columns")


def _format_of(path: Path) -> str | None:
    return next((each.name for each in formats_by_extension(path)), None)


def _as_catalogue(path: Path) -> Path:
    """So that `app.pot` is of the family of `app_de.po`."""
    return path.with_suffix(".po") if path.suffix == ".pot" else path


def _headed_languages(path: Path) -> list[str]:
    with suppress(InputError, IndexError):
        file = SourceFile(path, ReadOptions())
        if file.format.name in WORKBOOKS:
            cells = list(read_workbook(file.data, file.name)[0].rows[0].cells)
        else:
            cells = [cell.strip('" \ufeff') for cell in re.split("[,;\t]", file.decoded.text.splitlines()[0])]
        return [cell if is_language(cell) else tag for cell in cells if (tag := read_heading(cell).language)]
    return []


def merged(patterns: Iterable[FilePattern], root: Path) -> list[FilePattern]:
    """Files that are all of their kind in a folder get one pattern, so that a new one there is translated too."""
    groups: dict[FilePattern, list[FilePattern]] = defaultdict(list)
    for each in patterns:
        source, translation = (PurePosixPath(name or "_") for name in each[:2])
        is_alike = each.source and each.translation and source.stem == translation.stem and source.suffix != ".xml"
        wide = FilePattern(str(source.with_stem("*")), str(translation.with_stem("*")))
        groups[wide if is_alike else each].append(each)
    found = []
    for wide, members in groups.items():
        is_whole = len(members) > 1 and len(list(root.glob(wide.source or ""))) == len(members)
        found += [wide] if is_whole else members
    return found
