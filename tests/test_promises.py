"""What a release promises: its public surface stays, and the bases that it stored open whole."""

import ast
import contextlib
import gzip
import inspect
import re
import subprocess
import sys
import typing
from enum import EnumType
from pathlib import Path

import pytest
from typer.main import get_command

import kb
from kb import KnowledgeBase
from kb.cli.app import app
from kb.serve.app import application
from kb.serve.engine import Engine
from kb.serve.settings import Settings

RELEASED = Path(__file__).parent / "released"
PYTHON_PAGE = (Path(__file__).resolve().parents[1] / "docs" / "python.md").read_text("utf-8")
INTERNAL = {
    "Derivation": {"write", "gap"},
    "StoredTemplate": {"template"},
    "Document": {"messages", "assemble", "check_languages", "notify", "make_home", "can_mark", "has_states"}
    | {"is_kept_elsewhere", "missing_forms", "pairs", "place_of", "renews_drafts", "withdraw"},
    "ReviewEntry": {"set_drafts"},
}
CONSTRUCTED = ("KnowledgeBase", "ReadOptions")
CLASSES = {name: value for name in kb.__all__ if inspect.isclass(value := getattr(kb, name))}


def fields(value):
    """The attributes that a class and its bases declare, with their types."""
    return {name: kind for each in value.__mro__ for name, kind in inspect.get_annotations(each).items()}


def members(name, value):
    found = {*dir(value), *fields(value)} - {*dir(tuple), *dir(Exception), *INTERNAL.get(name, ())}
    return sorted(each for each in found if not each.startswith("_"))


def arguments(function):
    """A caller relies on an argument's name, on its place unless it is keyword-only, and on leaving it out."""
    own = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(own, 1):
        yield each.name
        if each.kind != each.KEYWORD_ONLY:
            yield f"{each.name} at {place}"
        if each.default is not each.empty:
            yield f"{each.name} optional"


def python_surface():
    yield from (f"python {name}" for name in kb.__all__)
    for name, value in CLASSES.items():
        if name in CONSTRUCTED:
            yield from (f"python {name}({each})" for each in arguments(value.__init__))
        for member in members(name, value):
            yield f"python {name}.{member}"
            if inspect.isfunction(method := getattr(value, member, None)):
                yield from (f"python {name}.{member}({each})" for each in arguments(method))


def choices(command, name):
    kinds = classes_in(typing.get_args(inspect.signature(command.callback).parameters[name].annotation)[0])
    return [each.value for kind in kinds if isinstance(kind, EnumType) for each in kind]


def command_surface(command, path="calque"):
    yield f"command {path}"
    positional = [each for each in command.params if each.param_type_name == "argument"]
    for place, each in enumerate(positional, 1):
        yield f"command {path} {each.name} at {place}"
        if not each.required:
            yield f"command {path} {each.name} optional"
    for each in command.params:
        for flag in () if each in positional else (*each.opts, *each.secondary_opts):
            yield f"command {path} {flag}"
            yield from (f"command {path} {flag} {choice}" for choice in choices(command, each.name))
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_surface(inner, f"{path} {name}")


def view_surface(base):
    schema = base.schema()
    for (view,) in base.sql("SELECT name FROM sqlite_schema WHERE type = 'view'").rows:
        yield from (f"view {view}.{column}" for column in schema[view])


def route_surface(base):
    with contextlib.closing(Engine([base], Settings("127.0.0.1", 0, None, None, None, ()))) as engine:
        for route in application(engine, kb.Progress()).routes:
            yield from (f"route {method} {route.path_format}" for method in route.methods - {"HEAD"})


def surface(base):
    return sorted({*python_surface(), *command_surface(get_command(app)), *view_surface(base), *route_surface(base)})


def classes_in(annotation):
    if isinstance(annotation, list):
        return [each for inner in annotation for each in classes_in(inner)]
    if typing.get_origin(annotation) is typing.Literal:
        return []
    if isinstance(annotation, str | typing.ForwardRef):
        return classes_in(eval(getattr(annotation, "__forward_arg__", annotation), dict(CLASSES)))
    return [annotation, *classes_in(list(typing.get_args(annotation)))]


@pytest.fixture
def first_format(tmp_path):
    with KnowledgeBase(unpacked(tmp_path)) as base:
        yield base


def test_no_public_name_flag_or_view_has_gone(tmp_path):
    with KnowledgeBase(tmp_path / "new.db") as new:
        new.add_template("#play: -> 玩")
        present = set(surface(new))
    promised = set((RELEASED / "surface.txt").read_text("utf-8").splitlines())
    assert promised - present == set(), "These were released, and must keep working."
    assert present - promised == set(), "Add these to tests/released/surface.txt."


def test_a_base_of_the_first_format_has_every_view(first_format):
    promised = (RELEASED / "surface.txt").read_text("utf-8").splitlines()
    assert set(view_surface(first_format)) == {line for line in promised if line.startswith("view ")}


def test_type_checkers_see_the_names_that_load_on_first_use():
    imports = [each for each in ast.walk(ast.parse(inspect.getsource(kb))) if isinstance(each, ast.ImportFrom)]
    typed = {alias.asname: f".{each.module}" for each in imports if each.level for alias in each.names}
    assert typed == kb._MODULE_OF


def test_only_public_types_pass_through_the_api():
    annotations = []
    for name, value in CLASSES.items():
        for member in ("__init__",) * (name not in ("Document", "Review")) + tuple(members(name, value)):
            attribute = getattr(value, member, None)
            if inspect.isfunction(function := getattr(attribute, "fget", attribute)):
                annotations += inspect.get_annotations(function).values()
            annotations.append(fields(value).get(member))
    own = {each for each in classes_in(annotations) if inspect.isclass(each) and each.__module__.startswith("kb.")}
    assert kb.ReadOptions in own and kb.Skipped in own and own <= set(CLASSES.values())


def test_the_python_page_names_everything_and_its_example_runs(tmp_path, monkeypatch, capsys):
    names = [*kb.__all__, *(member for name, value in CLASSES.items() for member in members(name, value))]
    assert [name for name in names if not re.search(rf"`{name}[`(]", PYTHON_PAGE)] == []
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


def unpacked(tmp_path, number=1):
    (path := tmp_path / "old.db").write_bytes(gzip.decompress((RELEASED / f"format-{number}.db.gz").read_bytes()))
    return path


def test_the_newest_format_has_a_stored_base(tmp_path):
    with KnowledgeBase(tmp_path / "new.db") as new:
        new.add_template("#play: -> 玩")
        assert (RELEASED / f"format-{new.info().format}.db.gz").exists()


def test_a_base_of_the_second_format_is_whole_and_its_edits_can_be_undone(tmp_path):
    with KnowledgeBase(unpacked(tmp_path, 2)) as base:
        info = base.info()
        assert (info.examples, info.corrections, info.terms, info.edits, base.check()) == (68, 1, 1, 22, [])
        assert base.sql("SELECT count(*) FROM templates WHERE compiled").rows[0][0] > 100
        assert [base.translate("Open", context=each).translation for each in ("verb", "state")] == ["打开", "已打开"]
        assert base.translate("Mary let the cat out of the bag.").translation == "玛丽说漏了嘴。"
        assert "窗子" in base.translate("Tom closed my window.").translation
        assert base.placeholders() == ["@@\\w+@@"]
        for _ in base.history():
            base.undo()
        assert "窗户" in base.translate("Tom closed my window.").translation
        assert (base.info().corrections, base.placeholders(), base.check()) == (0, [], [])


def test_a_base_of_the_third_format_is_whole_and_its_edits_can_be_undone(tmp_path):
    """Until the format is released, `python -m benchmarks.released_base` follows a change to its script."""
    with KnowledgeBase(unpacked(tmp_path, 3)) as base, KnowledgeBase(tmp_path / "new.db") as new:
        new.add_template("#play: -> 玩")
        assert base.schema() == new.schema()
        info = base.info()
        assert (info.examples, info.corrections, info.terms, info.edits, base.check()) == (63, 1, 1, 28, [])
        assert list(map(tuple, base.link_rules())) == [("door", "门", True), ("the", "了", False)]
        assert base.sql("SELECT file FROM template_files").rows == [("own.templates",)]
        assert base.sql("SELECT unit FROM written_drafts").rows == [("window",)]
        written = {each.notation for each in base.templates(origin="written")}
        assert "#giraffe: -> 长颈鹿" in written and "#zebra: -> 斑马" not in written
        assert base.translate("Mary let the cat out of the bag.").translation == "玛丽说漏了嘴。"
        for _ in base.history():
            base.undo()
        assert "窗户" in base.translate("Tom closed my window.").translation
        assert (base.link_rules(), base.sql("SELECT * FROM template_files").rows, base.check()) == ([], [], [])


def test_a_read_only_base_of_the_first_format_translates_and_stays_as_it_is(calque, tmp_path):
    (path := unpacked(tmp_path)).chmod(0o444)
    before = path.read_bytes()
    assert calque("translate", path, "Tom opened the door.", "Mary opened the window.").lines[0] == "汤姆打开了门。"
    assert "read-only" in calque("undo", path, code=1).err
    assert path.read_bytes() == before


def test_a_kill_during_the_migration_loses_nothing(calque, tmp_path):
    program = """
import os, sys
from pathlib import Path
from kb.store.database import Database
run = Database.run
Database.run = lambda db, sql, *rest: os._exit(9) if "user_version =" in sql else run(db, sql, *rest)
Database(Path(sys.argv[1]))
"""
    path = unpacked(tmp_path)
    assert subprocess.run([sys.executable, "-c", program, path]).returncode == 9
    with KnowledgeBase(path) as base:
        assert (base.info().examples, len(base.history()), base.check()) == (61, 5, [])


def test_a_base_of_the_first_format_asks_to_be_learned_again_and_keeps_its_edits(calque, tmp_path):
    path, text = unpacked(tmp_path), "Tom closed my window."
    assert "calque relearn" in calque("translate", path, text).err
    calque("relearn", path)
    after = calque("translate", path, text, "Mary let the cat out of the bag.")
    assert "窗子" in after.lines[0] and after.lines[1] == "玛丽说漏了嘴。" and "relearn" not in after.err
    assert calque("sql", path, "SELECT count(*) > 0 AS any FROM templates WHERE compiled", "--json").json == [
        {"any": 1}
    ]


def test_undoing_mended_links_in_a_base_of_the_first_format_restores_its_word_templates(first_format):
    def words():
        query = "SELECT source_side, target_side, frequency FROM templates WHERE kind = 'word' AND origin = 'learned'"
        return sorted(first_format.sql(query, limit=None).rows)

    before, links = words(), first_format.example(1).links
    first_format.mend_links(1, links[1:])
    assert first_format.example(1).links == links[1:]
    assert words() != before
    first_format.undo()
    assert (words(), first_format.example(1).links) == (before, links)
    first_format.remove_examples([1])
    assert sum(row[2] for row in words()) < sum(row[2] for row in before)
