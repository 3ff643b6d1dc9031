"""Dry runs, and regression files."""

import pytest

from kb import KnowledgeBase


@pytest.fixture
def files(write):
    write("terms.tsv", "door\t大门\n")
    write("classes.tsv", "piano\tbowed-instrument\n")
    return write("mine.templates", "#door: -> 大门\n").parent


def test_a_dry_run_says_what_comes_closer_and_what_moves_away(calque, write, tmp_path):
    """Model-written pairs. Only one shows 度过, so it can come closer only if it is left out of its own translation."""
    people = {"Tom": "汤姆", "Mary": "玛丽", "He": "他", "She": "她"}
    pairs = [f"{en} passed the exam.\t{zh}通过了考试。" for en, zh in people.items()]
    pairs += [f"{en} likes the summer.\t{zh}喜欢夏天。" for en, zh in people.items()]
    base = tmp_path / "pass.db"
    calque("import", base, write("pairs.tsv", "\n".join([*pairs, "Tom passed the summer.\t汤姆度过了夏天。"])))
    [effect] = calque("templates", "add", base, "#pass: -> 度过了", "--dry-run", "--json").json
    assert (effect["tried"], effect["closer"], effect["further"]) == (5, 1, 4)
    [mended] = [each for each in effect["changes"] if each["gain"] > 0]
    assert mended["after"] == mended["reference"] == "汤姆度过了夏天。" != mended["before"]
    told = calque("templates", "add", base, "#pass: -> 度过了", "--dry-run", "--sample", 2).out
    assert "2 of 2 sentences would change" in told
    assert "Up to 3 more" in told


@pytest.mark.parametrize(
    "command",
    [
        "templates add KB #door:->大门",
        "templates change KB DOOR #door:->大门",
        "templates load KB mine.templates --replace",
        "templates disable KB DOOR",
        "glossary KB terms.tsv",
        "links forbid KB door 门",
        "placeholders add KB door",
    ],
)
def test_a_dry_run_changes_sentences_and_writes_nothing(calque, starter, files, monkeypatch, command):
    monkeypatch.chdir(files)
    door = calque("templates", "list", starter, "--word", "door", "--json").json[0]["id"]
    before = starter.read_bytes()
    words = [{"KB": starter, "DOOR": door}.get(word, word) for word in command.split()]
    [effect] = calque(*words, "--dry-run", "--json").json
    assert effect["changes"]
    assert all("door" in each["source"] for each in effect["changes"])
    assert starter.read_bytes() == before


def test_a_class_and_its_undoing_are_previewed(calque, starter):
    calque("templates", "add", starter, "#open: obj:S=portal -> 推开")
    [adding] = calque("classes", "add", starter, "portal", "door", "--dry-run", "--json").json
    assert any("推开" in each["after"] for each in adding["changes"])
    calque("classes", "add", starter, "portal", "door")
    [undoing] = calque("undo", starter, "--dry-run", "--json").json
    assert {each["before"] for each in undoing["changes"]} == {each["after"] for each in adding["changes"]}
    assert len(calque("history", starter, "--json").json) == 2


def test_previews_leave_no_trace_in_each_other_or_in_translations(starter):
    with KnowledgeBase(starter) as base:
        texts = ["Please open the big door.", "She opened the door."]
        before = [(each.translation, each.confidence) for each in base.translate_many(texts)]
        first = base.preview_edit(lambda copy: copy.add_term("door", "大门"))
        assert base.preview_edit(lambda copy: copy.add_template("#door: 1:AJD -> 户")).warnings
        assert base.preview_edit(lambda copy: copy.add_term("door", "大门")) == first
        assert [(each.translation, each.confidence) for each in base.translate_many(texts)] == before
        base.add_term("door", "大门")
        assert not base.preview_edit(lambda copy: copy.add_term("door", "大门")).changes


def test_a_dry_run_makes_no_base_and_names_the_real_one(calque, starter, grammar, tmp_path):
    calque("templates", "load", tmp_path / "new.db", grammar, "--dry-run")
    assert not (tmp_path / "new.db").exists()
    assert f"{starter} has no template" in calque("templates", "disable", starter, 10**9, "--dry-run", code=1).err


def test_regress_names_the_template_that_made_the_difference(calque, german, grammar, write):
    file = write("watch.tsv", "// nouns\r\ngata negra\r\nperro negro\t\tschwarzer Köter\r\n")
    assert [each["state"] for each in calque("regress", german, file, "--json").json] == ["new", "new"]
    calque("regress", german, file, "--accept")
    accepted = "// nouns\r\ngata negra\tschwarze Katze\r\nperro negro\tschwarzer Hund\tschwarzer Köter\r\n"
    assert file.read_bytes().decode() == accepted
    assert "0 changed" in calque("regress", german, file).out

    dog = "#!N{gen=m}: 1:W=perro -> Köter"
    [effect] = calque("templates", "add", german, dog, "--dry-run", "--json").json
    assert [(each["after"], each["is_regression"], each["gain"] > 0) for each in effect["changes"]] == [
        ("schwarzer Köter", True, True)
    ]
    calque("templates", "add", german, dog)
    [found] = calque("regress", german, file, "--json", code=1).json
    assert (found["line"], found["is_ideal"], [each["notation"] for each in found["causes"]]) == (3, True, [dog])

    grammar.write_text(grammar.read_text().replace("#!N{gen=f}: 1:W=gata -> Katze", ""))
    calque("templates", "load", german, grammar, "--replace")
    assert "without   [1] #!N{gen=f}: 1:W=gata -> Katze" in calque("regress", german, file, code=1).out
    assert file.read_bytes().decode() == accepted


def test_a_correction_is_previewed_on_the_regression_file(calque, starter, write):
    calque("regress", starter, write("watch.tsv", "Tom opened the door today.\n"), "--accept")
    assert (
        "Tom opened the door today."
        in calque("correct", starter, "She opened the door.", "她推开了门。", "--dry-run").out
    )


def test_a_faulty_regression_file_is_named(calque, german, write):
    assert (
        "watch.tsv, line 2: has no source"
        in calque("regress", german, write("watch.tsv", "gata\n\tHund\n"), code=1).err
    )


def test_changing_a_class_learns_its_rows_as_relearning_does(starter):
    with KnowledgeBase(starter) as base:
        base.add_to_class("fiddle", ["violin", "piano", "guitar", "football"])
        base.prune_class("fiddle", ["football"])
        rows = sorted(each[1:4] for each in base.templates("S=fiddle", origin="refined"))
        base.relearn()
        assert rows == sorted(each[1:4] for each in base.templates("S=fiddle", origin="refined")) != []
        base.undo()
        base.undo()
        assert not base.templates("S=fiddle")
