"""Endings, warnings about a grammar, and loading its file again."""

from pathlib import Path

import pytest

from kb import KnowledgeBase


def written(calque, base):
    return {each["notation"]: each["id"] for each in calque("templates", "list", base, "--json").json}


@pytest.mark.parametrize("strategy", ["ranked", "priority"])
def test_text_is_joined_to_a_slot(calque, german, strategy):
    calque("templates", "add", german, "#X: 1:W=muy+2?:ADJ+3:W=bien -> ur~T(2)~lich+gut")
    calque("templates", "add", german, "#X: 1:N+2:W=de+3:N -> T(3)~-~T(1)")
    calque("templates", "add", german, "#X: 1:W=con+2:N -> T(2)+~e")
    texts = ["gata negra", "perro negro", "muy negro bien", "muy bien", "gata de perro"]
    expected = ["schwarze Katze", "schwarzer Hund", "urschwarzlich gut", "gut", "Hund-Katze"]
    assert calque("translate", german, *texts, "--strategy", strategy).lines == expected
    assert "~" in calque("translate", german, "con gata").out, "a tilde after a plus is still text"


def test_a_join_shows_in_traces_views_and_descriptions(calque, german):
    [trace] = calque("explain", german, "gata negra", "--json").json
    assert trace["derivations"][0]["translation"] == "schwarze Katze"
    assert [word["text"] for word in trace["words"]] == ["schwarz", "e", "Katze"]
    query = "SELECT text, piece FROM template_outputs WHERE template_id = 6 AND alternative = 1 ORDER BY position"
    assert [list(row.values()) for row in calque("sql", german, query, "--json").json] == [
        [None, 2],
        ["e", None],
        [None, 1],
    ]
    assert "“e” with no space before it" in calque("templates", "show", german, 6).out
    assert "T(1)~e" in calque("templates", "add", german, '#X: 1:N -> "a"~"b"', code=1).err


@pytest.mark.parametrize(
    ("template", "warning"),
    [
        ("#!NP: 1:N+2:AJD -> T(2)+T(1)", "the tag AJD. Did you mean ADJ?"),
        ("#!NP: 1:N+2:ADJJ -> T(2)+T(1)", "the tag ADJJ. Did you mean ADJ?"),
        ("#!NP: 1:W=el+2:N -> das+T(2) {2.gne=n}", "the feature gne. Did you mean gen?"),
        ("#!NP: 1:W=el+2:N&gen=neuter -> das+T(2)", "gen value neuter. It may be f, m, n."),
        ("#!NP: 1:W=el+2:C=N -> das+T(2)", "without C="),
        ("#el: 1:S=animl -> das", "Did you mean animal?"),
        ("#!N{gen=f}: 1:W=gata -> Mieze", "[1] #!N{gen=f}: 1:W=gata -> Katze: it is always overruled by [7]"),
        ("#!ADJ{weight=2}: 1:L=negro -> dunkel", "weighs more"),
        ("#el: -> der | das", "target 2 is never chosen"),
    ],
)
def test_a_mistake_is_named_on_adding_and_by_check(calque, german, template, warning):
    calque("classes", "add", german, "animal", "gata")
    assert warning in calque("templates", "add", german, template).err
    checked = calque("check", german, "--strict", code=1)
    assert warning in checked.err
    assert "sound" not in calque("check", german).out


def test_sound_grammars_get_no_warning(calque, german, starter, tmp_path):
    assert calque("templates", "add", german, "#!N{gen=m}: 1:W=gata -> Kater").err == "", "another reading"
    assert calque("templates", "add", starter, "#VP: 1:C=VBD+2:NP&S=food -> T(1)+了+T(2)").err == ""
    wong = Path(__file__).parents[2] / "fixtures" / "wong.templates"
    assert calque("templates", "load", tmp_path / "wong.db", wong).err == ""


def test_loading_names_the_line_of_a_mistake(calque, starter, write):
    file = write("mine.templates", "// mine\n\n#PV: 1:C=VDB+2:AJD -> T(1)+T(2)\n")
    warnings = calque("templates", "load", starter, file).err.splitlines()
    assert all("mine.templates, line 3" in line for line in warnings)
    assert [line.split()[-1] for line in warnings] == ["VP?", "VBD?", "ADJP?"]


def test_replacing_removes_only_what_the_file_no_longer_gives(calque, german, grammar, write):
    calque("templates", "add", german, "#y: -> und")
    calque("templates", "load", german, write("other.templates", "#!N{gen=m}: 1:W=perro -> Hund\n"))
    before = written(calque, german)
    lines = [line for line in grammar.read_text().splitlines() if "perro" not in line and "caballo" not in line]
    grammar.write_text("\n".join(lines).replace("Katze", "Mieze"))
    calque("templates", "load", german, grammar, "--replace")
    assert calque("translate", german, "gata negra y perro", "caballo").lines == ["schwarze Mieze und Hund", "caballo"]
    assert written(calque, german)["#!ADJ: 1:W=negra -> schwarz"] == before["#!ADJ: 1:W=negra -> schwarz"]
    calque("templates", "load", german, grammar, "--replace")
    calque("undo", german)
    assert written(calque, german) == before, "loading the same file again was no edit"
    assert "--replace removes them" in calque("templates", "load", german, grammar).err


def test_after_replacing_the_first_rival_in_the_file_wins(tmp_path, write):
    with KnowledgeBase(tmp_path / "order.db") as base:
        for targets in ("甲", "甲乙", "丙甲乙", "乙丙"):
            base.load_templates(write("g", "".join(f"#zork: -> {each}\n" for each in targets)), replace=True)
            assert base.translate("zork").translation == targets[0]
        base.load_templates(write("g", ""), replace=True)
        assert base.templates(origin="written") == []
