"""The languages that paths name, by the conventions of each platform."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path, PurePath, PurePosixPath
from typing import Literal, NamedTuple

from ...language_codes import same_language

LANGUAGE = "{language}"
"""Stands for the language in the pattern of a path."""

_SHAPE = re.compile(r"([a-z]{2,3})(?:[-_](?:[A-Za-z]{4}|r?[A-Za-z]{2}|[0-9]{3})){0,2}(?:@[a-z]+)?")
# Codes that Java and Android still use.
OLD_CODES = {"iw": "he", "in": "id", "ji": "yi"}
_ANDROID = re.compile(
    r"(?P<before>values(?:-m[cn]c\d+)*)(?:-(?P<tag>b\+[\w+]+|(?!car|hdr)[a-z]{2,3}(?:-r[A-Z]{2})?))?(?P<after>(?:-\w+)*)"
)
_UNDERSCORED = (".properties", ".arb", ".ts", ".po", ".pot")
_FOLDERS_BELOW_LANGUAGE = 3
_SCRIPTED = (".strings", ".stringsdict", ".resx", ".resw")
_DEFAULT_FOLDERS = ("base", "default")
# Where Docusaurus keeps the translations of each folder of pages.
_DOCUSAURUS = re.compile(r"(.*?)i18n/([^/]+)/docusaurus-plugin-content-(docs/[^/]+|blog|pages)/(.+)")
_DOCUSAURUS_SOURCES = {"docs/current": "docs", "blog": "blog", "pages": "src/pages"}


@lru_cache(maxsize=4096)
def is_locale(name: str) -> bool:
    """Whether this is a tag such as `de`, `pt_BR` or `zh-Hans-CN`, in a language that CLDR knows."""
    from babel.localedata import exists

    found = _SHAPE.fullmatch(name)
    if not found or not (exists(found[1]) or found[1] in (*OLD_CODES, "tl")):
        return False
    scripts = [part for part in re.split("[-_]", name.partition("@")[0]) if len(part) == 4]
    return all(script.title() in ("Hans", "Hant", "Latn", "Cyrl", "Arab", "Deva", "Guru") for script in scripts)


def tag_of(spelling: str) -> str:
    """The tag that a path spells in its platform's way, as in `b+sr+Latn`, `zh-rCN` or `iw`."""
    tag = re.sub("-r(?=[A-Z]{2}$)", "-", spelling.removeprefix("b+").replace("+", "-"))
    return re.sub("^[a-z]+", lambda code: OLD_CODES.get(code[0], code[0]), tag)


def spelled(tag: str, pattern: str) -> str:
    """A tag as the platform of a pattern writes it in a path."""
    (language, *rest), path = re.split("[-_]", tag), PurePosixPath(pattern)
    if path.suffix == ".xml" and path.parent.name.startswith("values"):
        language = next((old for old, new in OLD_CODES.items() if new == language), language)
        is_simple = not rest or (len(rest) == 1 and len(rest[0]) == 2)
        return "-r".join([language, *rest]) if is_simple else "+".join(["b", language, *rest])
    if path.suffix in _UNDERSCORED or "_locales" in path.parts:
        return "_".join([language, *rest])
    return "zh-Hans" if tag == "zh" and path.suffix in _SCRIPTED else tag


class Naming(NamedTuple):
    """One way to read a path: as a language, and what the same file in all languages has in common."""

    tag: str | None
    """None for the file that an application falls back on."""
    family: str
    convention: Literal["android", "lproj", "name", "folder", "prefix", "suffix", "none"]
    pattern: str
    """The path, with forward slashes, and with `LANGUAGE` wherever it names one."""

    def path_for(self, tag: str) -> Path:
        """The path of this file in another language."""
        return Path(self.pattern.replace(LANGUAGE, spelled(tag, self.pattern)))

    @property
    def place(self) -> str:
        """The pattern up to the language."""
        return self.pattern.partition(LANGUAGE)[0]

    @property
    def depth(self) -> int:
        """How many folders lie between the one that names the language and the file."""
        return self.pattern.partition(LANGUAGE)[2].count("/") - 1

    @property
    def may_be_word(self) -> bool:
        """Whether the tag could as well be the last word of the name, as in `how-to.md`."""
        is_usual = self.pattern.endswith(_UNDERSCORED) and self.place.endswith("_")
        return self.convention == "suffix" and not self.place.endswith(".") and not is_usual


def namings(given: PurePath) -> Iterator[Naming]:
    """Each way to read a path, the likeliest first. The last takes it to name no language."""
    path = PurePosixPath(given.as_posix())
    folder, stem, extension = path.parent, path.stem, path.suffix
    if extension == ".xml" and (android := _ANDROID.fullmatch(folder.name)):
        family, pattern = (
            str(folder.with_name(android["before"] + each + android["after"]) / path.name)
            for each in ("", f"-{LANGUAGE}")
        )
        yield Naming(android["tag"] and tag_of(android["tag"]), family, "android", pattern)
        return
    if folder.suffix == ".lproj":
        pattern = str(folder.with_name(f"{LANGUAGE}.lproj") / path.name)
        yield Naming({"English": "en", "Base": None}.get(folder.stem, folder.stem), pattern, "lproj", pattern)
        return
    if (page := _DOCUSAURUS.fullmatch(str(path))) and is_locale(page[2]):
        sources = _DOCUSAURUS_SOURCES.get(page[3]) or f"versioned_{page[3]}"
        pattern = str(path)[: page.start(2)] + LANGUAGE + str(path)[page.end(2) :]
        yield Naming(page[2], f"{page[1]}{sources}/{page[4]}", "folder", pattern)
    in_name = list(_in_name(path))
    for each in in_name:
        # A folder may say again what the name says, as in `de/users.de.yml`.
        if each.tag in folder.parts:
            yield _named_twice(each)
    yield from (each for each in in_name if each.convention == "name")
    for above in path.parents:
        if is_locale(above.name) or (above == folder and above.name in _DEFAULT_FOLDERS):
            rest = path.relative_to(above)
            tag = tag_of(above.name) if is_locale(above.name) else None
            yield Naming(tag, str(above.parent / rest), "folder", str(above.parent / LANGUAGE / rest))
    yield from (each for each in in_name if each.convention != "name")
    sign = "_" if extension in _UNDERSCORED else "."
    yield Naming(None, str(path), "none", str(folder / f"{stem}{sign}{LANGUAGE}{extension}"))


def _in_name(path: PurePosixPath) -> Iterator[Naming]:
    """As in `de.json`, `app_de.arb` or `de.i18n.json`. Shopify marks its source, as `en.default.json`."""
    folder, stem, extension = path.parent, path.stem, path.suffix
    first, *rest = stem.split(".")
    rest = [part for part in rest if part != "default"]
    pattern = str(folder / (".".join([LANGUAGE, *rest]) + extension))
    if is_locale(first) and not rest:
        yield Naming(first, pattern, "name", pattern)
    for sign in re.finditer("[._-]", stem):
        if sign.start() and is_locale(tag := stem[sign.end() :]):
            family = folder / (stem[: sign.start()] + extension)
            yield Naming(tag, str(family), "suffix", str(folder / (stem[: sign.end()] + LANGUAGE + extension)))
    if is_locale(first) and rest:
        yield Naming(first, pattern, "prefix", pattern)


def _named_twice(naming: Naming) -> Naming:
    *folders, name = PurePosixPath(naming.pattern).parts
    at = max(at for at, each in enumerate(folders) if each == naming.tag)
    pattern = str(PurePosixPath(*folders[:at], LANGUAGE, *folders[at + 1 :], name))
    return Naming(naming.tag, pattern, "folder", pattern)


def named_language(path: PurePath, other: PurePath | None, *expected: str | None) -> str | None:
    """The language that a path clearly names. Words such as the end of `how_to.md` count only if expected.

    What the `other` path has in the same way says nothing, since the two are in different languages.
    """
    theirs = list(namings(_absolute(other))) if other else []
    shared = {(each.place, each.tag) for each in theirs if each.convention == "folder"}
    below = {(each.pattern.partition(LANGUAGE)[2], each.tag) for each in theirs if each.convention == "folder"}
    found = [each for each in namings(_absolute(path)) if each.tag and (each.place, each.tag) not in shared]
    for each in found:
        if each.depth <= _FOLDERS_BELOW_LANGUAGE and any(same_language(each.tag or "", tag) for tag in expected if tag):
            return each.tag
        is_topic = (each.pattern.partition(LANGUAGE)[2], each.tag) in below and each is not found[-1]
        is_clear = not (each.may_be_word or is_topic or each.depth > 0 or each.convention == "prefix")
        if is_clear and re.match("[a-z]{2}(?![a-z])", each.tag or ""):
            return each.tag
    return None


def _absolute(path: PurePath) -> PurePath:
    return path.absolute() if isinstance(path, Path) else path
