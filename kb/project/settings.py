"""Reading `calque.toml`. Each mistake gets its line and a remedy."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, NamedTuple

from ..errors import InputError
from ..files import nearby_name, read_lines
from ..formats.apps.locales import LANGUAGE
from ..formats.shared_lines import refuse_conflict
from ..formats.table import formats_by_extension
from ..language_codes import is_language, same_locale

WILDCARD = re.compile(r"\*\*/|\*")

_TEXTS = "a list of texts in quotes"
_EXPECTED = {str: "a text in quotes", bool: "true or false", float: "a number", list: _TEXTS}
_TOP = {
    "source": str,
    "targets": list,
    "background": bool,
    "parser": str,
    "min_confidence": float,
    "write_drafts": bool,
    "exclude": list,
    "exclude_keys": list,
    "files": None,
    "draft": None,
}
_FILES = {"source": str, "translation": str, "exclude_keys": list}
_DRAFT = {"model": str, "endpoint": str, "instructions": str}
_HEADING = re.compile(r"\s*\[\[?\s*([\w-]+)")
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


class FilePattern(NamedTuple):
    """Without `translation`, the source holds every language. Without `source`, each translation holds its source."""

    source: str | None
    translation: str | None
    exclude_keys: tuple[str, ...] = ()
    line: int | None = None


@dataclass(frozen=True)
class Settings:
    source: str
    targets: tuple[str, ...]
    files: tuple[FilePattern, ...]
    background: bool = False
    parser: str | None = None
    min_confidence: float = 0.0
    write_drafts: bool = True
    exclude: tuple[str, ...] = ()
    exclude_keys: tuple[str, ...] = ()
    draft_model: str | None = None
    draft_endpoint: str | None = None
    draft_instructions: str | None = None


class _Table:
    """A table of the file, which knows where its keys stand."""

    def __init__(self, values: Mapping[str, Any], lines: list[str], file: str, name: str = "", number: int = 0) -> None:
        self.values, self._lines, self._file, self._name = values, lines, file, name
        starts = [at for at, line in enumerate(lines) if (found := _HEADING.match(line)) and found[1] == name]
        self._start = starts[number] if number < len(starts) else 0

    def line(self, key: str = "", value: str = "") -> int:
        """Of a key, or of a value in its list, else of the table."""
        named = re.compile(rf"""(?:^\s*|[{{,\[.]\s*)["']?{re.escape(key)}["']?\s*[=\].]""")
        below = range(self._start, len(self._lines))
        first = next((at for at in below if key and named.search(self._lines[at].partition("#")[0])), self._start)
        return 1 + next((at for at in below if at >= first and value and f'"{value}"' in self._lines[at]), first)

    def error(self, problem: str, key: str = "", value: str = "") -> InputError:
        return InputError(problem, self._file, self.line(key, value))

    def check(self, known: Mapping[str, type | None]) -> None:
        for key, value in self.values.items():
            if key not in known:
                raise self.error(f"there is no setting {key!r} here; {self._remedy(key, known)}", key)
            kind = known[key]
            fits = type(value) in (int, float) if kind is float else isinstance(value, kind or object)
            if kind and not (fits and (kind is not list or all(isinstance(each, str) for each in value))):
                raise self.error(f"{key} must be {_EXPECTED[kind]}; write it so", key)

    def _remedy(self, key: str, known: Mapping[str, object]) -> str:
        if self._name and key in _TOP:
            return "move it above the first heading in brackets"
        close = difflib.get_close_matches(key, known, 1)
        return f"write {close[0]}" if close else f"remove it, or use one of {', '.join(known)}"


def read_settings(path: Path) -> Settings:
    name, lines = nearby_name(path), read_lines(path)
    refuse_conflict(lines, name)
    try:
        values = tomllib.loads("\n".join(lines))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        place, problem = _PLACE.search(str(error)), _PLACE.sub("", str(error))
        remedy = "mend the line: texts take quotes, lists take brackets, and paths take forward slashes"
        raise InputError(f"{problem}; {remedy}", name, int((place and place[1]) or len(lines))) from None
    top = _Table(values, lines, name)
    top.check(_TOP)
    files, draft = values.get("files"), values.get("draft", {})
    if not (isinstance(files, list) and files and all(isinstance(each, dict) for each in files)):
        raise top.error("the files to translate are missing; add [[files]], with a source and a translation", "files")
    if not isinstance(draft, dict):
        raise top.error("draft is a heading; write [draft], and the model below it", "draft")
    if not 0 <= values.get("min_confidence", 0) <= 1:
        raise top.error("min_confidence is out of range; give a number from 0 to 1", "min_confidence")
    _check_languages(top)
    _check_draft(_Table(draft, lines, name, "draft"))
    given: dict[str, Any] = {
        key: tuple(value) if _TOP[key] is list else value for key, value in values.items() if _TOP[key]
    }
    return Settings(
        files=tuple(_pattern(_Table(each, lines, name, "files", at)) for at, each in enumerate(files)),
        **given,
        **{f"draft_{key}": value for key, value in draft.items()},
    )


def _check_languages(top: _Table) -> None:
    for key, example in (("source", '"en"'), ("targets", '["de", "pt-BR"]')):
        if key not in top.values:
            raise top.error(f"{key} is missing; add a line such as {key} = {example} above the first heading")
    seen: list[str] = []
    for key, tag in (("source", top.values["source"]), *(("targets", each) for each in top.values["targets"])):
        if not is_language(tag):
            raise top.error(f"{tag!r} is not a language's code; write one such as de, pt-BR or zh-Hant", key, tag)
        if twin := next((each for each in seen if same_locale(each, tag)), None):
            raise top.error(f"{tag} is named already, as {twin}; remove one of the two", key, tag)
        seen.append(tag)


def _check_draft(table: _Table) -> None:
    table.check(_DRAFT)
    if "endpoint" in table.values:
        from ..draft.language_model import base_url

        if not table.values.get("model"):
            raise table.error('an endpoint serves models by name; add model = "…"', "endpoint")
        try:
            base_url(table.values["endpoint"])
        except InputError as error:
            raise table.error(error.problem, "endpoint") from None


def _pattern(table: _Table) -> FilePattern:
    table.check(_FILES)
    source, translation = (_path(table, key) for key in ("source", "translation"))
    if not (source or translation):
        raise table.error('these files have no path; add one such as source = "locales/en.json"')
    if source and LANGUAGE in source:
        raise table.error(f"the source is in one language; write its code in place of {LANGUAGE}", "source")
    if translation and LANGUAGE not in translation:
        raise table.error(f"every language would have this file; put {LANGUAGE} in its path", "translation")
    if source and translation and WILDCARD.findall(source) != WILDCARD.findall(translation):
        raise table.error("the source has other wildcards; give both the same * and **/, in order", "translation")
    return FilePattern(
        source, translation, tuple(table.values.get("exclude_keys", ())), table.line("source" * bool(source))
    )


def _path(table: _Table, key: str) -> str | None:
    if key not in table.values:
        return None
    path = PurePosixPath(table.values[key].replace("\\", "/"))
    if path.is_absolute() or PureWindowsPath(path).drive or ".." in path.parts or "\0" in str(path):
        raise table.error("this path leaves the project; give one below the folder of calque.toml", key)
    if not any(format.document for format in formats_by_extension(path)):
        raise table.error("Calque fills no file of this kind; end the path with one such as .json, .po or .xml", key)
    return re.sub(r"\*{2,}(?!/)|(?<=[^/*])\*{2,}", "*", str(path))
