"""Reads applications' files with other parsers than Calque's. Each gives the entries, or raises if the file is bad.

From Debian: aapt, mono-devel, python3-icu, qt6-l10n-tools and ruby. The rest is in the `benchmarks` extra.
"""

import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

Entries = dict[Any, Any]

_ICU = """
import icu, json, sys
for text in json.load(sys.stdin):
    icu.MessageFormat(text, icu.Locale("en"))
"""


def _run(*command: object, text: str | None = None) -> str:
    done = subprocess.run(list(map(str, command)), input=text, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        raise ValueError(f"{command[0]} refuses it: {done.stderr[-500:]}")
    return done.stdout


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _leaves(each, (*path, key))
    else:
        yield path, value


def android(path: Path, _: str) -> Entries:
    with tempfile.TemporaryDirectory() as folder:
        _run("aapt2", "compile", path, "-o", folder)
        dump = "".join(_run("aapt2", "dump", "apc", each) for each in Path(folder).iterdir())
    entries = {}
    for name, value in re.findall(
        r"resource 0x\w+ (\S+)\n +\(.*?\) ((?s:.*?))(?=\n +(?:resource 0x|type )|\nAAPT2|\Z)", dump
    ):
        value = re.sub(r" src=\S+", "", value).strip()
        forms = re.findall(r"^ +(\w+)=(.*)", value, re.MULTILINE) if name.startswith("plurals/") else [("", value)]
        entries |= {(name, form): text for form, text in forms}
    return entries


def plain_json(path: Path, _: str) -> Entries:
    return {key: text for key, text in _leaves(json.loads(path.read_bytes())) if not key[0].startswith("@")}


def icu_json(path: Path, language: str) -> Entries:
    entries = plain_json(path, language)
    _run("/usr/bin/python3", "-c", _ICU, text=json.dumps(list(entries.values())))
    return entries


def apple_strings(path: Path, _: str) -> Entries:
    import openstep_plist

    return dict(openstep_plist.loads(f"{{{path.read_text(encoding='utf-8-sig')}\n}}"))


def string_catalog(path: Path, language: str) -> Entries:
    strings = json.loads(path.read_bytes())["strings"]
    own = {key: entry.get("localizations", {}).get(language, {}) for key, entry in strings.items()}
    return {key: text for key, text in _leaves(own) if key[-1] == "value"}


def properties(path: Path, _: str) -> Entries:
    import javaproperties

    return dict(javaproperties.loads(path.read_text(encoding="utf-8")))


def qt(path: Path, _: str) -> Entries:
    with tempfile.TemporaryDirectory() as folder:
        if "Removed plural forms" in _run("/usr/lib/qt6/bin/lrelease", path, "-qm", Path(folder, "out.qm")):
            raise ValueError("lrelease finds too many plural forms")
    return {
        key: [each.text for each in translation.findall("numerusform") or [translation]]
        for key, translation in _qt_translations(path)
    }


def qt_unfinished(path: Path) -> set[object]:
    return {key for key, translation in _qt_translations(path) if translation.get("type")}


def _qt_translations(path: Path) -> Iterator[tuple[object, ElementTree.Element]]:
    for context in ElementTree.parse(path).iterfind("context"):
        for message in context.iterfind("message"):
            key = context.findtext("name"), message.findtext("source"), message.findtext("comment")
            yield from ((key, translation) for translation in message.iterfind("translation"))


def rails(path: Path, _: str) -> Entries:
    script = "puts YAML.safe_load(File.read(ARGV[0], encoding: 'utf-8'), permitted_classes: [Symbol]).to_json"
    return dict(_leaves(json.loads(_run("ruby", "-ryaml", "-rjson", "-e", script, path))))


def fluent(path: Path, language: str) -> Entries:
    """fluent-rs checks the file. Python's parser, which Calque uses too, only takes it apart."""
    import rustfluent
    from fluent.syntax import FluentParser, ast

    rustfluent.Bundle(language, [str(path)], strict=True)
    body = FluentParser(with_spans=False).parse(path.read_text(encoding="utf-8")).body
    messages = (each.to_json() for each in body if isinstance(each, ast.Message | ast.Term))
    return {(each["type"], each["id"]["name"]): (each["value"], each["attributes"]) for each in messages}


def resx(path: Path, _: str) -> Entries:
    with tempfile.TemporaryDirectory() as folder:
        _run("resgen", path, Path(folder, "out.resources"))
    return {each.get("name"): each.findtext("value") for each in ElementTree.parse(path).iterfind("data")}


def markdown(path: Path, _: str) -> Entries:
    """A text has no keys, so each line of its HTML is its own key."""
    import cmarkgfm

    body = re.sub(r"\A---\n.*?\n---\n", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    html = cmarkgfm.github_flavored_markdown_to_html(body, options=cmarkgfm.Options.CMARK_OPT_UNSAFE)
    lines = (" ".join(line.split()) for line in html.splitlines())
    return {line: line for line in lines if re.sub("<[^>]*>", "", line).strip()}
