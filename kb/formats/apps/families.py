"""Finding which of a project's files are the same file in several languages."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from glob import escape
from pathlib import Path, PurePosixPath

from ...language_codes import same_language
from ..language_tags import DEFAULT_SOURCE, best_match
from .locales import Naming, namings

PAGES = (".md", ".markdown", ".mdx")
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

    @property
    def suffix(self) -> str:
        return next(iter(self.members.values())).suffix

    @property
    def naming(self) -> Naming:
        """How a new translation is named: as the others are, else by the platform's convention."""
        return self.namings[next(iter(self.tags), None)]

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


def group(paths: Mapping[Path, Path], languages: Iterable[str | None]) -> list[Family]:
    """Sort files into families. `paths` gives for each file the part of its path that may name a language."""
    readings = {path: list(namings(telling)) for path, telling in paths.items()}
    wanted, tags = list(filter(None, languages)), defaultdict(set)
    for each in (each for found in readings.values() for each in found):
        tags[each.family].add(each.tag)
    families: dict[str, Family] = {}
    for path, found in readings.items():
        naming = _likeliest(found, wanted, {each.family for each in found if len(tags[each.family]) > 1})
        family = families.setdefault(naming.family, Family())
        family.members[naming.tag], family.namings[naming.tag] = path, naming
    _add_new_pages(list(families.values()))
    return list(families.values())


def family_of(path: Path, *languages: str | None) -> Family:
    """A file with its relatives on the disk."""
    path = path.absolute()
    nearby = [each for home in {path.parent, path.parent.parent} for each in home.glob(f"*/{escape(path.name)}")]
    nearby += path.parent.glob(f"*{escape(path.suffix)}")
    for naming in namings(path):
        if naming.convention == "folder":
            top = Path(naming.place)
            others = (each.name for each in top.iterdir()) if top.is_dir() else ()
            nearby += [Path(naming.family), *(Path(naming.pattern.replace("{language}", each)) for each in others)]
    found = group({each: each for each in [*sorted(filter(Path.is_file, nearby)), path]}, languages)
    return next((each for each in found if path in each.members.values()), None) or group({path: path}, languages)[0]


def _likeliest(found: list[Naming], wanted: list[str], shared: set[str]) -> Naming:
    """Choose a reading of a path. `shared` are the families of several files, whose tags are surely languages."""
    if found[0].convention == "name":  # in `/de/project/en.json` the name decides
        return found[0]
    is_page = found[0].pattern.endswith(PAGES)
    credible = [each for each in found if each.family in shared or not (is_page and each.may_be_word)]
    asked = [each for each in credible if each.tag and any(same_language(each.tag, tag) for tag in wanted)]
    borne_out = [each for each in credible if each.family in shared]
    alone = [
        each
        for each in credible
        if each.convention in ("android", "lproj", "none") or (each.tag and each.depth <= 0 and not is_page)
    ]
    return [*(each for each in asked if each in borne_out), *asked, *borne_out, *alone][0]


def _add_new_pages(families: list[Family]) -> None:
    """A page that has no translation yet is named like the translated pages beside it or above it."""
    mirrors = {}
    for family in families:
        if None in family.members and family.tags and family.suffix in PAGES:
            own, pattern = PurePosixPath(family.namings[None].family), family.naming.pattern
            if not _is_about_the_repository(own):
                mirrors[own.parent] = family.naming, pattern.removesuffix(own.name)
    for family in families:
        if list(family.members) == [None] and family.suffix in PAGES:
            own = PurePosixPath(family.namings[None].family)
            folder = next((each for each in own.parents if each in mirrors), None)
            if folder is not None and not _is_about_the_repository(own):
                model, start = mirrors[folder]
                rest = own.relative_to(folder)
                pattern = f"{start}{rest}" if model.convention == "folder" else family.naming.pattern
                family.namings[None] = Naming(None, str(own), model.convention, pattern)


def _is_about_the_repository(page: PurePosixPath) -> bool:
    """Whether a page is named in capitals, as `README.md` and `CHANGELOG.md` are."""
    return page.stem.isupper()
