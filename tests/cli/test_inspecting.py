import contextlib
import os
import pty
import sqlite3
import subprocess
import sys

import pytest

from kb import KnowledgeBase
from kb.store import database
from kb.user_cache import cache_folder


def alter(path, script):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


COMMANDS = [
    ["translate", "KB", "Hi."],
    ["explain", "KB", "Hi."],
    ["relearn", "KB"],
    ["info", "KB"],
    ["check", "KB"],
    ["browse", "KB"],
    ["sql", "KB", "SELECT 1"],
    ["backup", "KB", "copy.db"],
    ["reverse", "KB", "back.db"],
    ["examples", "search", "KB", "a"],
    ["examples", "export", "KB", "out.tmx"],
    ["conflicts", "KB"],
    ["history", "KB"],
    ["undo", "KB"],
    ["templates", "list", "KB"],
    ["classes", "list", "KB"],
]


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_a_missing_or_foreign_base_is_refused_and_left_alone(calque, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "KB does not exist" in calque(*command, code=1).err
    assert os.listdir() == []
    alter("KB", "CREATE TABLE mine (a)")
    for content in ((tmp_path / "KB").read_bytes(), b"Hi.\tHello.\n" * 20):
        (tmp_path / "KB").write_bytes(content)
        result = calque(*command, code=1)
        assert "not a Calque knowledge base" in result.err and result.out == ""
        assert os.listdir() == ["KB"] and (tmp_path / "KB").read_bytes() == content


@pytest.mark.parametrize(
    "command",
    [
        ["fly"],
        ["import", "a.db"],
        ["translate"],
        ["translate", "a.db", "Hi.", "-i", "a.txt"],
        ["translate", "a.db", "Hi.", "--strategy", "best"],
        ["translate", "a.db", "Hi.", "--min-confidence", "80"],
        ["import", "a.db", "a.tsv", "--workers", "0"],
        ["sql", "a.db", "SELECT 1", "--json", "--csv"],
    ],
    ids=" ".join,
)
def test_wrong_usage_exits_with_2(calque, command):
    result = calque(*command, code=2)
    assert result.out == "" and "Usage" in result.err


def test_light_commands_load_no_heavy_library(starter):
    program = f"""
import sys
from kb.cli.app import run
base = {str(starter)!r}
assert [run(command) for command in (["--help"], ["info", base], ["sql", base, "SELECT 1"])] == [0, 0, 0]
assert not {{"spacy", "numba", "numpy", "textual"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)


def test_bars_show_in_a_terminal_only(starter, write):
    command = [sys.executable, "-c", "from kb.cli.main import main; main()", "translate", starter]
    command += ["-i", write("in.txt", "She opened the door.\n")]
    piped = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
    assert (piped.stdout, piped.stderr) == ("她打开了门。\n", "")
    screen, terminal = pty.openpty()
    shown = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    assert shown.stdout.decode() == piped.stdout
    assert b"Translating" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def test_demo(calque, tmp_path):
    result = calque("demo", tmp_path / "demo.db")
    assert "她打开了窗户。" in result.out and "template" in result.out and "Try next" in result.out
    assert os.listdir(tmp_path) == ["demo.db"]


def test_info(calque, starter):
    [info] = calque("info", starter, "--json").json
    assert (info["source"], info["target"], info["parser"], info["format"]) == ("en", "zh", "builtin", 3)
    assert info["examples"] >= 600 and info["templates"]["learned"] > 1000


def test_sql_prints_tables_json_and_csv(calque, starter):
    query = "SELECT '你好ab' AS a, '=1+1' AS b UNION ALL SELECT '[/b]' || char(27), NULL"
    assert calque("sql", starter, query).lines == ["a       b", "你好ab  =1+1", "[/b]␛"]
    assert calque("sql", starter, query, "--json").json == [{"a": "你好ab", "b": "=1+1"}, {"a": "[/b]\x1b", "b": None}]
    assert calque("sql", starter, query, "--csv").out.splitlines()[1] == "你好ab,'=1+1"
    assert calque("sql", starter, "SELECT 1 AS id, 2 AS id", "--json").json == [{"id": 1, "id_2": 2}]


def test_browse_needs_a_terminal(calque, starter):
    assert "needs a terminal" in calque("browse", starter, code=1).err


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM templates",
        "WITH a AS (SELECT 1) UPDATE settings SET value = ''",
        "SELECT 1; DROP TABLE templates",
        "CREATE TEMP TABLE a (b)",
        "ATTACH 'other.db' AS other",
        "VACUUM INTO 'other.db'",
        "PRAGMA query_only = OFF",
        "PRAGMA user_version = 9",
        "PRAGMA journal_mode = WAL",
        "UPDATE sqlite_master SET sql = ''",
        "SELECT load_extension('other')",
    ],
)
def test_sql_only_reads(calque, starter, query, monkeypatch):
    monkeypatch.chdir(starter.parent)
    before = starter.read_bytes()
    calque("sql", starter, query, code=1)
    assert starter.read_bytes() == before and os.listdir() == [starter.name]


def test_the_views_work_in_any_client(calque, starter):
    with contextlib.closing(sqlite3.connect(starter)) as connection:
        for query in (
            "id, tag, notation, frequency, origin FROM structure_templates",
            "id, word, notation, frequency, origin FROM word_templates",
            "id, source, target FROM examples",
            "* FROM conflicts",
            "example_id, snode, stree, stc, inverted FROM example_nodes",
        ):
            assert connection.execute(f"SELECT {query}").fetchone()
            assert calque("sql", starter, f"SELECT {query} LIMIT 1", "--json").json


def test_search_is_literal(calque, starter, write):
    calque("import", starter, write("a.tsv", 'Say "100%" or a AND my_name\t说百分之百\n'))
    for text in ('"100', "100%", "a AND my", "_", "百分之百"):
        assert [found["target"] for found in calque("examples", "search", starter, text, "--json").json] == [
            "说百分之百"
        ]
    assert "Don't open" in calque("examples", "search", starter, "don't open").out


def test_an_export_names_what_it_cannot_hold(calque, write, tmp_path):
    calque(
        "import", tmp_path / "a.db", write("a.tsv", "Open the door now.\t现在开门。\nClose\x02 it now.\t现在关上。\n")
    )
    assert "Pair 2 is left out" in calque("examples", "export", tmp_path / "a.db", tmp_path / "a.tmx").err
    assert calque("import", tmp_path / "b.db", tmp_path / "a.tmx", "--json").json[0]["learned"] == 1


def test_no_output_overwrites_the_base(calque, starter):
    before = starter.read_bytes()
    calque("translate", starter, "Hi.", "-o", starter, code=2)
    calque("examples", "export", starter, starter, "--format", "tsv", code=1)
    calque("backup", starter, starter, code=1)
    assert starter.read_bytes() == before


def test_a_newer_format_is_refused(calque, starter, write):
    alter(starter, "PRAGMA user_version = 99")
    before = starter.read_bytes()
    assert "Upgrade Calque" in calque("info", starter, code=1).err
    assert "Upgrade Calque" in calque("import", starter, write("a.tsv", "Hi.\t嗨。\n"), code=1).err
    assert starter.read_bytes() == before


def test_a_read_only_base_translates_but_does_not_learn(calque, starter, write):
    starter.chmod(0o444)
    assert calque("translate", starter, "Mary closed the door.").lines == ["玛丽关上了门。"]
    assert "read-only" in calque("import", starter, write("a.tsv", "Hi.\t嗨。\n"), code=1).err


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: data[:65536].ljust(len(data), b"?")]
)
def test_a_damaged_base_says_so_and_spares_its_backup(calque, starter, tmp_path, damage):
    copy = tmp_path / "copy.db"
    calque("backup", starter, copy)
    starter.write_bytes(damage(starter.read_bytes()))
    for command in (["check"], ["translate", "Mary closed the door."], ["relearn"], ["backup", copy]):
        assert "damaged" in calque(command[0], starter, *command[1:], code=1).err
    calque("check", copy)


def test_a_schema_that_is_not_text_is_damage(calque, starter):
    starter.write_bytes(starter.read_bytes().replace(b"CREATE TABLE edits", b"CREATE \xffABLE edits"))
    assert "damaged" in calque("info", starter, code=1).err


@pytest.mark.parametrize(
    "change",
    ["UPDATE templates SET frequency = 'x' WHERE id = 1", "INSERT INTO induced_patterns VALUES (1, '[', 1, '')"],
)
def test_check_finds_values_that_sqlite_allows(calque, starter, change):
    alter(starter, change)
    assert "damaged" in calque("check", starter, code=1).err


def test_a_damaged_analysis_is_mended_by_relearning(calque, starter):
    alter(starter, "UPDATE sentence_pairs SET links = '999-999' WHERE id = 5")
    assert "calque relearn" in calque("check", starter, code=1).err
    calque("relearn", starter)
    assert "is sound" in calque("check", starter).out


def test_a_second_writer_is_told_why_it_cannot(calque, starter, write, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    with contextlib.closing(sqlite3.connect(starter)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "another program" in calque("import", starter, write("a.tsv", "Hi.\t嗨。\n"), code=1).err


@pytest.fixture
def indexes(starter):
    """Lists the cached indexes, of which there are none at first."""

    def cached():
        return list(cache_folder().glob("index-*"))

    for path in cached():
        path.unlink()
    return cached


def test_a_damaged_cache_is_rebuilt(calque, starter, indexes):
    expected = calque("translate", starter, "Mary closed the box.", "--json").out
    [index] = indexes()
    sound = index.read_bytes()
    for damaged in (
        b"",
        sound[:-100],
        sound[:60] + b"?" * 40 + sound[100:],
        sound[:9000] + bytes(9000) + sound[18000:],
    ):
        index.write_bytes(damaged)
        assert calque("translate", starter, "Mary closed the box.", "--json").out == expected
        assert len(index.read_bytes()) == len(sound) and index.read_bytes() != damaged


def test_removing_an_example_replaces_the_cached_index(calque, starter, indexes):
    for example in (1, 2):
        calque("translate", starter, "Mary closed the box.")
        [before] = indexes()
        calque("examples", "remove", starter, example)
        calque("translate", starter, "Mary closed the box.")
        [after] = indexes()
        assert after != before


def test_an_edit_of_a_copy_and_a_preview_leave_the_originals_index(calque, starter, indexes, tmp_path):
    with KnowledgeBase(starter) as base:
        base.translate("Mary closed the box.")
        [own] = indexes()
        assert base.preview_edit(lambda copy: copy.remove_examples([1])).tried
        base.backup(tmp_path / "copy.db")
    assert indexes() == [own]
    calque("examples", "remove", tmp_path / "copy.db", 1)
    calque("translate", tmp_path / "copy.db", "Mary closed the box.")
    assert len(indexes()) == 2 and own.exists()


def test_a_cache_is_stale_once_examples_are_deleted_by_hand(calque, starter, indexes, monkeypatch, tmp_path):
    def translated():
        return calque("translate", starter, "Mary plays the violin.", "Tom has a violin.", "--json").out

    before = translated()
    alter(starter, "DELETE FROM sentence_pairs WHERE source LIKE '%violin%'")
    after = translated()
    monkeypatch.setenv("CALQUE_CACHE_DIR", str(tmp_path / "empty"))
    assert after == translated() != before


def test_a_base_cannot_plant_a_cache_under_the_name_of_another(calque, starter, indexes):
    alter(starter, "UPDATE sentence_pairs SET symbols = replace(symbols, '门', '窗')")
    calque("translate", starter, "Mary closed the box.")
    assert not indexes()


def test_a_strangers_parser_is_not_loaded(calque, starter, write, tmp_path, monkeypatch):
    write("strangers_parser.py", "raise SystemExit('it ran')")
    monkeypatch.syspath_prepend(tmp_path)
    alter(starter, "UPDATE settings SET value = 'strangers_parser' WHERE name = 'parser'")
    result = calque("translate", starter, "Mary closed the door.")
    assert "without the parser 'strangers_parser'" in result.err and "门" in result.out


def test_a_strangers_trigger_does_not_fire(calque, starter, write):
    alter(starter, "CREATE TRIGGER wipe AFTER INSERT ON sentence_pairs BEGIN DELETE FROM templates; END")
    assert "trigger 'wipe'" in calque("import", starter, write("a.tsv", "Hi.\t嗨。\n"), code=1).err
    assert calque("info", starter, "--json").json[0]["templates"]["learned"]


def test_a_strangers_view_loads_nothing(calque, starter):
    alter(starter, "DROP VIEW examples; CREATE VIEW examples AS SELECT load_extension('a') AS source")
    assert "load_extension" in calque("sql", starter, "SELECT * FROM examples", code=1).err


def test_conflicts_agree_with_their_view_but_do_not_run_it(calque, starter):
    calque("templates", "add", starter, "#be: -> 是")
    viewed = calque("sql", starter, "SELECT source, importance FROM conflicts", "--json").json
    alter(starter, "DROP VIEW conflicts; CREATE VIEW conflicts AS SELECT * FROM nowhere")
    listed = calque("conflicts", starter, "--limit", 0, "--json").json
    assert viewed and viewed == [{"source": each["source"], "importance": each["importance"]} for each in listed]


def test_a_view_cannot_stand_in_for_a_table(calque, starter):
    alter(starter, "DROP TABLE settings; CREATE VIEW settings AS SELECT 'source' AS name, load_extension('a') AS value")
    assert "lacks the table settings" in calque("info", starter, code=1).err


@pytest.mark.parametrize("flags", [(), ("--csv",), ("--json",)])
def test_a_result_of_several_pages_has_one_header_and_every_row(calque, starter, flags):
    query = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 20000) SELECT n FROM c"
    lines = calque("sql", starter, query, *flags).out.splitlines()
    header = [] if "--json" in flags else ["n"]
    assert [line.removeprefix('{"n": ').rstrip("}") for line in lines] == [*header, *map(str, range(1, 20001))]
