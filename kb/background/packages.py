"""Reads `packages.tsv`, the pinned packages whose translations serve as background. It needs no network or engine."""

import csv
import functools
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from ..formats.language_tags import best_match
from ..language_codes import same_language
from ..user_cache import cache_folder

ENGLISH = "en"
"""The language that every package is written in."""


class Package(NamedTuple):
    """A row of the table. `scripts/pin_background.py` writes it."""

    name: str
    version: str
    licence: str
    size: int
    sha256: str
    catalogues: str
    """A regular expression for the paths of its catalogues, whose group `locale` names the language."""
    locales: Mapping[str, int]
    """How many pairs it has for each locale, as its paths spell them."""

    @property
    def label(self) -> str:
        """What its pairs have as their file."""
        return f"{self.name} {self.version}"

    @property
    def wheel(self) -> Path:
        """Where this machine keeps it once it is fetched."""
        return cache_folder() / "background" / f"{self.name}-{self.sha256[:16]}.whl"

    def locale_for(self, language: str) -> str | None:
        return best_match(language, self.locales)


class BackgroundPackage(NamedTuple):
    """A package that gives general vocabulary. Until it is learned, `pairs` is the most that it can give."""

    name: str
    version: str
    licence: str
    megabytes: float
    pairs: int
    downloaded: bool
    """Whether this machine has it already."""


@functools.cache
def table() -> list[Package]:
    lines = resources.files(__package__).joinpath("packages.tsv").read_text("utf-8").splitlines()
    return [
        Package(name, version, licence, int(size), sha256, catalogues, _counts(locales))
        for name, version, licence, size, sha256, catalogues, locales in csv.reader(lines[1:], delimiter="\t")
    ]


def _counts(cell: str) -> dict[str, int]:
    return {locale: int(count) for locale, _, count in (each.rpartition(":") for each in cell.split())}


def pairs_in(package: Package, source: str, target: str) -> int:
    """The most pairs that a package can give for two languages, and 0 if it lacks either."""
    if same_language(source, target):
        return 0
    sides = [package.locale_for(each) for each in (source, target) if not same_language(each, ENGLISH)]
    return min(package.locales[locale] if locale else 0 for locale in sides)


def packages_for(source: str, target: str) -> list[Package]:
    return [package for package in table() if pairs_in(package, source, target)]


def described(package: Package, pairs: int) -> BackgroundPackage:
    megabytes = round(package.size / 1e6, 1)
    return BackgroundPackage(package.name, package.version, package.licence, megabytes, pairs, package.wheel.exists())


def background_packages(source: str, *targets: str) -> list[BackgroundPackage]:
    """The packages that `add_background` needs for these languages, with their pairs summed over the targets."""
    counts = ((package, sum(pairs_in(package, source, target) for target in targets)) for package in table())
    return [described(package, pairs) for package, pairs in counts if pairs]
