"""The languages that paths name, by the conventions of each platform."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from ...language_codes import same_language

_SHAPE = re.compile(r"([a-z]{2,3})(?:[-_](?:[A-Za-z]{4}|[A-Za-z]{2}|[0-9]{3})){0,2}(?:@[a-z]+)?")
# Codes that Java and Android still use.
OLD_CODES = {"iw": "he", "in": "id", "ji": "yi"}
_ANDROID = re.compile(
    r"(?P<before>values(?:-m[cn]c\d+)*)(?:-(?P<tag>b\+[\w+]+|(?!car|hdr)[a-z]{2,3}(?:-r[A-Z]{2})?))?(?P<after>(?:-\w+)*)"
)
_UNDERSCORED = (".properties", ".arb", ".ts")
_FOLDERS_BELOW_LANGUAGE = 3
_SCRIPTED = (".strings", ".stringsdict", ".resx", ".resw")


@lru_cache(maxsize=4096)
def is_locale(name: str) -> bool:
    """Whether this is a tag such as `de`, `pt_BR` or `zh-Hans-CN`, in a language that CLDR knows."""
    from babel.localedata import exists

    found = _SHAPE.fullmatch(name)
    if not found or not (exists(found[1]) or found[1] in (*OLD_CODES, "tl")):
        return False
    scripts = [part for part in re.split("[-_]", name.partition("@")[0]) if len(part) == 4]
    return all(script.title() in ("Hans", "Hant", "Latn", "Cyrl", "Arab", "Deva", "Guru") for script in scripts)


class Naming(NamedTuple):
    """One way to read a path: as a language, and what the same file in all languages has in common."""

    # None for the file that an application falls back on.
    tag: str | None
    family: Path
    convention: Literal["android", "lproj", "name", "folder", "suffix", "none"]
    # The path's text before the language and after it.
    before: str
    after: str

    def path_for(self, tag: str) -> Path:
        """The path of this file in another language."""
        language, *rest = re.split("[-_]", tag)
        if self.convention == "android":
            is_simple = not rest or (len(rest) == 1 and len(rest[0]) == 2)
            tag = "-r".join([language, *rest]) if is_simple else "+".join(["b", language, *rest])
        elif self.family.suffix in _UNDERSCORED or "_locales" in self.family.parts:
            tag = "_".join([language, *rest])
        elif tag == "zh" and self.family.suffix in _SCRIPTED:
            tag = "zh-Hans"
        return Path(self.before + tag + self.after)


def namings(path: Path) -> Iterator[Naming]:
    """Each way to read a path, the likeliest first. The last takes it to name no language."""
    folder, stem, extension = path.parent, path.stem, path.suffix
    if extension == ".xml" and (android := _ANDROID.fullmatch(folder.name)):
        tag = (android["tag"] or "").removeprefix("b+").replace("+", "-").replace("-r", "-")
        tag = re.sub("^[a-z]+", lambda code: OLD_CODES.get(code[0], code[0]), tag)
        family = folder.with_name(android["before"] + android["after"]) / path.name
        before = str(folder.with_name(android["before"])) + "-"
        yield Naming(tag or None, family, "android", before, f"{android['after']}/{path.name}")
        return
    if folder.suffix == ".lproj":
        tag = {"English": "en", "Base": ""}.get(folder.stem, folder.stem)
        yield Naming(
            tag or None, folder.with_name(".lproj") / path.name, "lproj", f"{folder.parent}/", f".lproj/{path.name}"
        )
        return
    if is_locale(stem):
        yield Naming(stem, folder / f"*{extension}", "name", f"{folder}/", extension)
    for each in path.parents:
        if is_locale(each.name):
            rest = path.relative_to(each)
            yield Naming(each.name, each.parent / rest, "folder", f"{each.parent}/", f"/{rest}")
    for sign in re.finditer("[._-]", stem):
        if sign.start() and is_locale(stem[sign.end() :]):
            family = folder / (stem[: sign.start()] + extension)
            yield Naming(stem[sign.end() :], family, "suffix", str(folder / stem[: sign.end()]), extension)
    yield Naming(None, path, "none", str(folder / stem) + ("_" if extension in _UNDERSCORED else "."), extension)


def naming_of(path: Path, languages: Iterable[str | None]) -> Naming:
    """The reading that gives one of these languages, else the likeliest. A folder far above names none."""
    wanted, found = list(filter(None, languages)), list(namings(path))
    matches = (each for each in found if each.tag and any(same_language(each.tag, tag) for tag in wanted))
    near = [each for each in found if each.convention != "folder" or each.after.count("/") == 1]
    # In `/de/project/en.json` the name decides.
    return found[0] if found[0].convention == "name" else next(matches, near[0])


def named_language(path: Path, other: Path | None, *expected: str | None) -> str | None:
    """The language that a path clearly names. Words such as the end of `how_to.md` count only if expected.

    A folder that the `other` path is in too says nothing, since the two are in different languages.
    """
    shared = {each.before + (each.tag or "") for each in namings(other.absolute())} if other else set()
    for each in namings(path.absolute()):
        if not each.tag or (each.convention == "folder" and each.before + each.tag in shared):
            continue
        is_near = each.convention != "folder" or each.after.count("/") <= _FOLDERS_BELOW_LANGUAGE + 1
        if is_near and any(same_language(each.tag, tag) for tag in expected if tag):
            return each.tag
        is_word = each.convention == "suffix" and each.before[-1] != "." and path.suffix not in _UNDERSCORED
        is_above = each.convention == "folder" and each.after.count("/") > 1
        if not is_word and not is_above and re.match("[a-z]{2}(?![a-z])", each.tag):
            return each.tag
    return None
