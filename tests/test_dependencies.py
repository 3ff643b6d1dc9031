"""What Calque imports is declared, in the versions that it needs."""

import ast
import json
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from kb.jit import TESTED_NUMBA

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = [lines for name, lines in PROJECT["optional-dependencies"].items() if name not in ("dev", "benchmarks")]
DECLARED = {
    canonicalize_name(each.name): each.specifier
    for lines in (PROJECT["dependencies"], *EXTRAS)
    for each in map(Requirement, lines)
}


def imported():
    for path in (path for folder in ("kb", "cli", "tui") for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (each.name.partition(".")[0] for each in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_library_that_is_imported_is_declared():
    providers = packages_distributions()
    libraries = set(imported()) - {"kb", *sys.stdlib_module_names}
    names = {each: set(map(canonicalize_name, providers.get(each, [each]))) for each in libraries}
    assert [each for each in libraries if names[each].isdisjoint(DECLARED)] == []


def test_spacy_is_required_as_the_bundled_parser_needs_it():
    meta = json.loads((ROOT / "kb/analysis/data/english/meta.json").read_text("utf-8"))
    assert DECLARED["spacy"] == SpecifierSet(meta["spacy_version"])


def test_the_newest_numba_that_pip_may_choose_is_a_tested_one():
    major, minor = map(int, TESTED_NUMBA[-1].split("."))
    assert f"{major}.{minor}.99" in DECLARED["numba"] and f"{major}.{minor + 1}" not in DECLARED["numba"]


def test_lean_imports_spare_spacys_commands_and_still_parse():
    program = """
import sys
from kb.lean_imports import keep_imports_lean
keep_imports_lean()
from kb.analysis.lang import language_for
from kb.api.base import analyser_for
analyser = analyser_for(language_for("en"), None)
assert analyser.parse([analyser.language.tokenize("Tom opened the door.")])[0].phrases
assert "spacy" in sys.modules and not {"torch", "weasel", "spacy.cli.download"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
