"""What a release promises: its public surface stays, and the bases that it stored open whole."""

import dataclasses
import gzip
import inspect
import re
from pathlib import Path

import pytest
from typer.main import get_command

import kb
from kb import KnowledgeBase
from kb.cli.main import app

RELEASED = Path(__file__).parent / "released"
PYTHON_PAGE = (Path(__file__).resolve().parents[1] / "docs" / "python.md").read_text("utf-8")
INTERNAL = {"Derivation": {"write", "gap"}, "StoredTemplate": {"template"}}
VIEWS = ("structure_templates", "word_templates", "examples", "example_nodes", "conflicts")


def python_surface():
    for name in kb.__all__:
        yield f"python {name}"
        value = getattr(kb, name)
        if not inspect.isclass(value):
            continue
        fields = [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        members = {*dir(value), *fields} - {*dir(tuple), *dir(Exception), *INTERNAL.get(name, ())}
        for member in ("__init__", *sorted(each for each in members if not each.startswith("_"))):
            method = getattr(value, member, None)
            if member != "__init__":
                yield f"python {name}.{member}"
            for parameter in inspect.signature(method).parameters.values() if inspect.isfunction(method) else ():
                if parameter.name != "self" and (member != "__init__" or name in ("KnowledgeBase", "ReadOptions")):
                    yield f"python {name}.{member}({parameter.name})"


def command_surface(command, path="calque"):
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"command {path} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts) if flag[0] == "-")
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_surface(inner, f"{path} {name}")


def surface(base):
    views = [f"view {view}.{column}" for view in VIEWS for column in base.schema()[view]]
    return [*python_surface(), *command_surface(get_command(app)), *views]


@pytest.fixture
def first_format(tmp_path):
    path = tmp_path / "format-1.db"
    path.write_bytes(gzip.decompress((RELEASED / "format-1.db.gz").read_bytes()))
    with KnowledgeBase(path) as base:
        yield base


def test_no_public_name_flag_or_view_has_gone(first_format):
    promised, present = set((RELEASED / "surface.txt").read_text("utf-8").splitlines()), set(surface(first_format))
    assert promised - present == set(), "These were released, and must keep working."
    assert present - promised == set(), "Add these to tests/released/surface.txt."


def test_the_python_page_names_every_method_and_its_example_runs(tmp_path, monkeypatch, capsys):
    assert [name for name in dir(KnowledgeBase) if name[0] != "_" and f"`{name}`" not in PYTHON_PAGE] == ["close"]
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", PYTHON_PAGE, re.DOTALL)[1], {})
    assert "玛丽说漏了嘴。" in capsys.readouterr().out


def test_a_base_of_the_first_format_is_whole(first_format):
    info = first_format.info()
    assert (info.source, info.target, info.examples, info.corrections) == ("en", "zh", 61, 1)
    assert (info.terms, info.classes, info.dictionary_senses, info.text_sentences) == (1, 1, 1, 2)
    assert first_format.search_examples("cat out")[0].target == "汤姆说漏了嘴。"
    assert [each.notation for each in first_format.templates(origin="disabled")] == ["#box: -> 盒子"]
    assert first_format.classes()[0].members == ("piano", "violin")
    assert first_format.example(1).links
    assert first_format.check() == []


@pytest.mark.parametrize("strategy", ["ranked", "priority"])
@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Tom let the cat out of the bag.", "汤姆说漏了嘴。"),
        ("Mary let the cat out of the bag.", "玛丽说漏了嘴。"),
        ("Tom opened the door.", "汤姆打开了门。"),
        ("Tom opened the window.", "汤姆打开了窗子。"),
        ("Mary misses Tom.", "玛丽想念汤姆。"),
    ],
)
def test_a_base_of_the_first_format_translates(first_format, strategy, source, expected):
    assert first_format.translate(source, strategy=strategy).translation == expected


def test_the_edits_in_a_base_of_the_first_format_can_be_undone(first_format):
    kinds = [first_format.undo().kind for _ in first_format.history()]
    assert kinds == ["disable template", "load classes", "glossary", "add template", "correction"]
    assert first_format.translate("Tom opened the window.").translation == "汤姆打开了窗户。"
