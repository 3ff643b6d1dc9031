import json
import shutil
from pathlib import Path

import pytest

from kb import KnowledgeBase, Project

EDITS = {
    "corrections": "SELECT source, target, context, depends FROM sentence_pairs WHERE origin = 'taught'",
    "templates": "SELECT source_side, target_side, origin, disabled FROM templates "
    "WHERE origin = 'written' OR (origin = 'taught') != disabled",
    "glossary": "SELECT source, target FROM glossary",
    "classes": "SELECT name, word FROM classes JOIN class_members ON class_id = classes.id",
    "placeholders": "SELECT pattern FROM placeholder_patterns",
    "links": "SELECT source, links FROM sentence_pairs WHERE mended",
    "files": "SELECT templates FROM template_files",
    "link rules": "SELECT word, target, required FROM link_rules",
    "pairs": "SELECT source, target FROM examples",
    "dictionary": "SELECT source, target FROM dictionary",
    "texts": "SELECT side, text FROM texts",
}


def edits(calque, base="de"):
    return {kind: sorted(calque("sql", base, query, "--json").lines) for kind, query in EDITS.items()}


def make_every_edit(calque, project, base):
    project.write("../terms.tsv", "archive\tAblage\n")
    project.write("../more.tsv", "Print report\tBericht drucken\n")
    project.write("../text.txt", "Die Notiz ist leer.\n")
    calque("placeholders", "add", base, "@@[a-z]+")
    calque("correct", base, "Rename list", "Liste neu benennen")
    calque("correct", base, "Good night", "Gute Nacht", "--reach", "sentence")
    calque("glossary", base, "../terms.tsv")
    calque("import", base, "../more.tsv", "--dictionary", "../terms.tsv", "--target-text", "../text.txt")
    calque("templates", "add", base, "#zebra: -> Zebra")
    calque("links", "forbid", base, "report", "drucken")
    for text in ("#lion: -> Leu\n#ox: -> Ochse\n", "#lion: -> Löwe\n#ox: -> Ochse\n"):
        project.write("../animals.templates", text)
        calque("templates", "load", base, "../animals.templates", "--replace")
    with KnowledgeBase(Project().base_path(base) if base == "de" else base) as opened:
        opened.add_to_class("thing", ["note", "file"])
        opened.disable_template(opened.templates(word="folder")[0].id)
        found = {pair.source: pair.id for pair in opened.search_examples(limit=None)}
        opened.mend_links(found["Open note"], [(0, 1)])
        opened.remove_examples([found["Share file"]] if base == "de" else [])


def test_a_fresh_clone_has_every_edit_and_its_sync_changes_no_file(project, calque, clone):
    make_every_edit(calque, project, "de")
    calque("sync")
    before = edits(calque)
    assert all(before.values())
    clone()
    calque("sync")
    assert project.git("status", "--short") == ""
    assert edits(calque) == before
    assert calque("translate", "de", "Rename list", "zebra").lines == ["Liste neu benennen", "Zebra"]
    assert "Share file" not in {source for source, _ in project.pairs()}


def test_switching_branch_takes_effect_at_the_next_command(project, calque):
    plain = edits(calque)
    project.git("switch", "-qc", "edited")
    make_every_edit(calque, project, "de")
    edited = edits(calque)
    project.commit()
    for branch, expected in (("main", plain), ("edited", edited), ("main", plain)):
        project.git("switch", "-q", branch)
        assert edits(calque) == expected
        assert project.git("status", "--short") == ""


def test_an_edit_that_is_undone_leaves_the_files(project, calque):
    calque("correct", "de", "Open tag", "Tag aufmachen")
    assert "Tag aufmachen" in project.text(".calque/de/corrections")
    calque("undo", "de")
    assert project.text(".calque/de/corrections") == ""


def test_a_dry_run_leaves_the_files_alone(project, calque):
    assert calque("templates", "add", "de", "#note: -> Zettel", "--dry-run", "--json").json[0]["changes"]
    assert project.git("status", "--short") == ""


def test_two_branches_merge_and_a_removed_edit_stays_removed(project, calque):
    calque("correct", "de", "Good day", "Guten Tag")
    calque("sync")
    project.commit()
    project.git("switch", "-qc", "theirs")
    calque("correct", "de", "Good night", "Gute Nacht")
    calque("templates", "add", "de", "#zebra: -> Zebra")
    calque("accept", "de", "tag.open")
    project.commit()
    project.git("switch", "-q", "main")
    with KnowledgeBase(Project().base_path("de")) as base:
        base.remove_examples([pair.id for pair in base.search_examples("Good day")])
    calque("templates", "add", "de", "#lion: -> Löwe")
    calque("accept", "de", "list.share")
    project.commit()
    project.git("merge", "-q", "theirs", "-m", "Merge")
    assert "Guten Tag" in project.text(".calque/de/corrections"), "git has brought the line back"
    assert [json.loads(line)["target"] for line in edits(calque)["corrections"]] == ["Gute Nacht"]
    assert calque("translate", "de", "zebra", "lion").lines == ["Zebra", "Löwe"]
    assert project.states() == set()


def test_an_accepted_text_outlives_a_merge_with_a_newer_draft(project, calque):
    project.git("switch", "-qc", "theirs")
    calque("correct", "de", "Open tag", "Tag aufmachen")
    calque("sync")
    project.commit()
    project.git("switch", "-q", "main")
    calque("accept", "de", "tag.open")
    project.commit()
    project.git("merge", "-q", "theirs", "-m", "Merge")
    calque("sync")
    assert project.read("de")["tag.open"] == "Schlagwort öffnen"
    assert project.states() == {("list.share", "draft")}


@pytest.mark.parametrize("name", ["state", "glossary", "link-rules"])
@pytest.mark.parametrize("command", [("sync",), ("status",), ("translate", "de", "Open note")])
def test_a_conflict_marker_is_named(project, calque, name, command):
    text = '{"source": "note", "target": "Zettel"}\n<<<<<<< HEAD\n=======\n>>>>>>> theirs\n'
    project.write(f".calque/de/{name}", text)
    assert f".calque/de/{name}, line 2: has a conflict marker" in calque(*command, code=1).err
    assert project.text(f".calque/de/{name}") == text


def test_a_line_may_be_written_by_hand_and_a_faulty_one_is_named(project, calque):
    project.write(".calque/de/glossary", '\ufeff{"source": "note", "target": "Zettel"}\r\n\r\n')
    assert calque("translate", "de", "Open note").lines == ["Zettel öffnen"]
    for line, problem in (('{"template": "#note ->"}', "Mend the line"), ('{"template": 3}', "must be text")):
        project.write(".calque/de/templates", f'{{"template": "#zebra: -> Zebra"}}\n{line}\n')
        error = calque("translate", "de", "zebra", code=1).err
        assert "templates, line 2" in error
        assert problem in error


def test_an_existing_base_joins_with_its_edits_and_what_it_knows_of_drafts(repository, calque, clone):
    repository.edit("en", repository.english)
    repository.edit("de", repository.german | {"tag.open": None})
    calque("import", "../old.db", "locales", "--target", "de")
    calque("translate", "../old.db", "-i", "locales/en.json", "-o", "locales/de.json")
    make_every_edit(calque, repository, "../old.db")
    before = edits(calque, "../old.db")
    repository.edit("en", {"note.delete": "Archive note"})
    calque("init", "--no-background", "--base", "../old.db")
    assert repository.states() == {("tag.open", "draft"), ("note.delete", "stale")}
    clone()
    assert edits(calque) == before


def test_a_file_with_a_languages_name_is_the_base(project, calque, starter):
    shutil.copy(starter, "de")
    assert calque("info", "de", "--json").json[0]["target"] == "zh"
    assert "has no language fr" in calque("info", "fr", code=1).err


def test_a_link_out_of_the_project_is_not_followed(project, calque, tmp_path):
    Path("locales/de.json").rename(tmp_path / "other.json")
    Path("locales/de.json").symlink_to(tmp_path / "other.json")
    project.edit("en", {"new": "Open tag list"})
    assert "leaves the project" in calque("sync", code=1).err
    assert "new" not in project.read("de")


def test_a_damaged_base_is_made_again_and_a_respelled_language_keeps_its_state(project, calque):
    calque("correct", "de", "Good night", "Gute Nacht")
    Path(".calque/de.db").write_bytes(b"rubbish" * 1000)
    assert calque("translate", "de", "Good night").lines == ["Gute Nacht"]
    project.replace("calque.toml", '["de"]', '["deu"]')
    calque("sync")
    assert project.states() == {("list.share", "draft"), ("tag.open", "draft")}
