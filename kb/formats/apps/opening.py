"""Recognising an application's file, and parsing it."""

import json
import re
from contextlib import suppress
from functools import lru_cache

from ...errors import InputError
from ...files import FilePath
from ..headings import is_header, is_rule, read_heading
from ..records import ReadOptions
from ..source_file import SourceFile
from ..table import BY_NAME, load
from .nested import are_sentences
from .resource import Resource

_JSON_START = re.compile(r"(?:\s|//.*|/\*(?s:.*?)\*/)*+\{")
_ID_LIST = re.compile(
    r'\s*\[\s*\{\s*"id"\s*:\s*"(?:[^"\\]|\\.)*+"\s*,\s*"(?:translation"\s*:\s*(?:"(?:[^"\\]|\\.)*+"\s*\}|\{\s*"(?:zero|one|other)")|(?:defaultMessage|description)")'
)


def is_keyed_json(start: str) -> bool:
    """Whether JSON is one object of keys, and not an array or lines of pairs."""
    if _ID_LIST.match(start):
        return True
    if not _JSON_START.match(start):
        return False
    try:
        first, end = json.JSONDecoder(strict=False).raw_decode(start.lstrip())
    except (ValueError, RecursionError):
        return not re.search(r"\}[ \t\r]*\n\{", start)
    return not start.lstrip()[end:].lstrip(", \t\r\n").startswith(("{", "[")) and not _is_pair(first)


def _is_pair(record: dict[str, object]) -> bool:
    """Whether an object is a pair of texts, and so the only line of a JSON Lines file."""
    fields = next((each for each in record.values() if isinstance(each, dict)), record) if len(record) == 1 else record
    return is_header(fields) and sum(not read_heading(key) for key in fields) <= len(fields) / 2


def is_table(file: SourceFile) -> bool:
    """Whether a `.md` file is a pasted table of pairs, and not prose."""
    lines = [line for line in file.head.decode(errors="replace").splitlines() if not is_rule([line])]
    rows = sum("\t" in line.strip() or "|" in line for line in lines)
    return file.format.name == "markdown" and 2 * rows > len(lines)


def is_never(start: str) -> bool:
    """Claim no file by its extension. Only the root element shows the format of an `.xml` or `.ts` file."""
    return False


def source_file(path: FilePath, options: ReadOptions, content: bytes | None = None) -> SourceFile:
    """Open a file that is known to be an application's, so that one JSON object is never read as a pair."""
    file = SourceFile(path, options, content)
    if file.format.name == "jsonl" and file.name.endswith(".json") and not options.format:
        with suppress(ValueError, RecursionError):
            if not file.data.strip() or isinstance(found := json.loads(file.data), dict) or found == []:
                file.format = BY_NAME["keyed-json"]
    return file


def keys_as_source(path: FilePath, options: ReadOptions) -> SourceFile | None:
    """Make a source from a JSON translation whose keys are sentences, as Laravel's are. None for any other."""
    with suppress(InputError, ValueError, RecursionError):
        file = source_file(path, options)
        strings = json.loads(file.decoded.text) if file.format.name == "keyed-json" else None
        if (
            isinstance(strings, dict)
            and all(isinstance(each, str) for each in strings.values())
            and are_sentences(list(strings))
        ):
            return source_file(path, options, json.dumps({key: key for key in strings}, indent=0).encode())
    return None


def resource_class(file: SourceFile) -> type[Resource]:
    kind: type[Resource] = load(file.format.resource or "")
    return kind


def parse(file: SourceFile, kind: type[Resource], language: str, *, is_source: bool) -> Resource:
    decoded = kind.decode(file)
    if is_source:
        return _parsed_source(kind, decoded.text, file.name, language, decoded.encoding)
    return kind(decoded.text, file.name, language, is_source=False, encoding=decoded.encoding, options=file.options)


@lru_cache(maxsize=256)
def _parsed_source(kind: type[Resource], text: str, name: str, language: str, encoding: str) -> Resource:
    """A source is parsed once, however many languages it has."""
    return kind(text, name, language, is_source=True, encoding=encoding)
