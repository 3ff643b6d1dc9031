import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.mock_endpoint import MockEndpoint

DRAFTS = {("list.share", "draft"), ("tag.open", "draft")}


def test_missing_strings_are_drafted_and_a_second_run_changes_nothing(project, calque):
    assert project.read("de") == project.german
    assert project.states() == DRAFTS
    before = project.files()
    for _ in range(2):
        assert calque("sync").lines == ["de: nothing to do. Now 2 draft."]
        Path(".calque/de.db-synced").unlink()
    assert project.files() == before
    assert project.git("status", "--short") == ""


def test_status_repeats_the_last_sync_only_until_a_file_changes(project, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("kb.project.project.survey_of", None)
        assert project.states() == DRAFTS
    project.edit("de", {"note.open": None})
    assert project.states() == DRAFTS | {("note.open", "missing")}
    project.git("checkout", "locales")
    project.edit("en", {"note.open": "Close note"})
    assert project.states() == DRAFTS | {("note.open", "stale")}


def test_a_draft_is_not_learned_until_it_is_accepted_or_changed(project, calque):
    assert project.pairs().isdisjoint({("Share list", "Liste teilen"), ("Open tag", "Schlagwort öffnen")})
    calque("import", "de", "locales")
    assert len(project.pairs()) == 18
    assert calque("accept", "de", "list.share").lines == ["Accepted 1."]
    project.edit("de", {"tag.open": "Tag anzeigen"})
    assert project.states() == set()
    assert project.pairs() >= {("Share list", "Liste teilen"), ("Open tag", "Tag anzeigen")}


def test_drafts_follow_what_was_learned(project, calque):
    calque("correct", "de", "Open tag", "Tag aufmachen")
    assert "drafted again 1" in calque("sync").out
    assert project.read("de")["tag.open"] == "Tag aufmachen"
    assert project.states() == DRAFTS


def test_a_changed_source_makes_a_translation_stale_until_a_person_settles_it(project, calque):
    project.edit("en", {"note.delete": "Archive note", "file.open": "Open the file", "tag.open": "Open tag list"})
    assert 'note.delete is stale, as its source was "Delete note"' in calque("sync").err
    assert project.states() == DRAFTS | {("note.delete", "stale"), ("file.open", "stale")}
    assert project.read("de")["note.delete"] == "Notiz löschen"
    assert project.read("de")["tag.open"].lower() == "schlagwort liste öffnen"
    assert {source for source, _ in project.pairs()}.isdisjoint({"Archive note", "Open the file"})
    assert ("Delete note", "Notiz löschen") in project.pairs()
    calque("status", "--fail-on", "stale,missing", code=1)
    calque("accept", "de", "file.open")
    project.edit("de", {"note.delete": "Notiz archivieren"})
    calque("status", "--fail-on", "stale,missing")
    assert project.pairs() >= {("Open the file", "Datei öffnen"), ("Archive note", "Notiz archivieren")}


def test_a_source_that_changes_back_is_current_again(project, calque):
    for source, states in (("Archive note", {("note.delete", "stale")}), ("Delete note", set())):
        project.edit("en", {"note.delete": source})
        calque("sync")
        assert project.states() - DRAFTS == states


def test_redraft_replaces_a_stale_text_and_remembers_the_old_wording(project, calque):
    project.edit("de", {"note.delete": "Notiz wegwerfen"})
    calque("sync")
    project.edit("en", {"note.delete": "Delete note."})
    calque("sync", "--redraft")
    assert project.read("de")["note.delete"] == "Notiz wegwerfen."
    assert ("note.delete", "draft") in project.states()
    assert ("Delete note", "Notiz wegwerfen") in project.pairs()


def test_unused_keys_stay_until_they_are_pruned_and_their_pairs_stay_after_that(project, calque, clone):
    project.edit("en", {"note.share": None})
    calque("sync")
    assert ("note.share", "unused") in project.states()
    assert "note.share" in project.read("de")
    calque("sync", "--prune")
    assert "note.share" not in project.read("de")
    clone()
    assert ("Share note", "Notiz teilen") in project.pairs()


@pytest.mark.parametrize("options", [(), ("--prune",)])
def test_a_renamed_key_gets_a_copy_that_is_a_persons(project, calque, options):
    project.edit("de", {"note.share": "Freigeben"})
    calque("sync")
    project.edit("en", {"note.share": None, "sharing.note": "Share note"})
    calque("sync", *options)
    assert project.read("de")["sharing.note"] == "Freigeben"
    assert project.states() - DRAFTS == (set() if options else {("note.share", "unused")})


def test_drafts_stay_drafts_when_their_folder_or_their_key_is_renamed_in_every_language(project, calque):
    for language in ("en", "de"):
        project.replace(f"locales/{language}.json", "tag.open", "tag.show")
    calque("sync")
    Path("locales").rename("i18n")
    project.write("calque.toml", project.text("calque.toml").replace("locales/", "i18n/"))
    calque("sync")
    assert project.states() == {("list.share", "draft"), ("tag.show", "draft")}


def test_a_deleted_translation_does_not_come_back_from_the_memory(project, calque):
    project.edit("de", {"note.open": "Quatsch"})
    calque("sync")
    project.edit("de", {"note.open": None})
    calque("sync")
    calque("sync")
    assert project.read("de")["note.open"] == "Notiz öffnen"
    assert ("note.open", "draft") in project.states()


def test_a_key_that_changes_its_shape_waits_for_redraft_if_a_person_translated_it(project, calque):
    project.edit("en", {"menu": "Open list", "bar": "Share list"})
    project.edit("de", {"menu": "Liste zeigen"})
    calque("sync")
    project.edit("en", {"menu": {"title": "Open list"}, "bar": {"title": "Share list"}})
    calque("sync")
    assert (project.read("de")["menu"], list(project.read("de")["bar"])) == ("Liste zeigen", ["title"])
    assert {("menu", "unused"), ("menu.title", "missing")} <= project.states()
    calque("sync", "--redraft")
    assert list(project.read("de")["menu"]) == ["title"]


def test_unsure_drafts_are_held_back_and_come_again(project, calque):
    project.edit("en", {"odd": "Quixotic zebras"})
    calque("sync", "--min-confidence", 0.3)
    assert project.states() == DRAFTS | {("odd", "missing")}
    calque("sync", "--min-confidence", 1)
    assert project.read("de").keys().isdisjoint({"odd", "tag.open"})
    calque("accept", "de", "odd", code=1)
    calque("sync")
    assert project.states() == DRAFTS | {("odd", "draft")}


def test_a_project_may_write_drafts_only_once_they_are_accepted(project, calque):
    project.set("write_drafts = false")
    calque("sync")
    assert "tag.open" not in project.read("de")
    assert project.states() == DRAFTS | {("list.share", "missing"), ("tag.open", "missing")}
    calque("accept", "de", "tag.open")
    assert project.read("de")["tag.open"] == "Schlagwort öffnen"
    assert {key for key, _ in project.states()} == {"list.share"}


def test_excluded_keys_are_neither_drafted_nor_counted(project, calque):
    project.set('exclude_keys = ["legal", "*.secret"]')
    project.edit("en", {"legal": {"terms": "Open note"}, "note.secret": "Open list", "legality": "Open file"})
    calque("sync")
    assert project.read("de").keys() - project.german.keys() == {"legality"}
    assert project.states() == DRAFTS | {("legality", "draft")}


def test_a_broken_translation_is_named_and_neither_learned_nor_accepted(project, calque):
    project.edit("en", {"count": "Delete {{n}} notes", "note.open": "Open {{name}}"})
    project.edit("de", {"count": "{{m}} Notizen löschen"})
    assert project.states() - DRAFTS == {("count", "broken"), ("note.open", "broken"), ("note.open", "stale")}
    assert "Delete {{n}} notes" not in {source for source, _ in project.pairs()}
    assert "lacks {{name}}" in calque("accept", "de", "note.open", code=1).err
    assert calque("accept", "de", "--all").lines == ["Accepted 2."]
    assert "Did you mean 'note.open'" in calque("accept", "de", "note.opn", code=1).err


def test_a_new_language_gets_its_file_and_a_faulty_file_stops_no_other(project, calque):
    project.replace("calque.toml", '["de"]', '["de", "fr", "pt-BR"]')
    project.write("locales/fr.json", '{\n  "note.open": "Ouvrir",\n  oops\n}')
    assert "locales/fr.json, line 3" in calque("sync", code=1).err
    assert project.read("pt-BR").keys() == project.english.keys()
    assert "locales/fr.json, line 3" in calque("status", code=1).err


def test_a_file_that_is_faulty_for_a_while_keeps_its_state_and_its_pairs(project, calque):
    good, pairs = project.text("locales/de.json"), project.pairs()
    project.write("locales/de.json", f"<<<<<<< HEAD\n{good}=======\n{good}>>>>>>> theirs\n")
    assert "de.json, line 1: has a conflict marker" in calque("sync", code=1).err
    assert project.pairs() == pairs
    project.write("locales/de.json", good)
    assert project.states() == DRAFTS


def test_a_dry_run_writes_nothing(project, calque):
    project.edit("en", {"new": "Open tag list", "note.share": None})
    before, base = project.files(), Path(".calque/de.db").read_bytes()
    assert "would draft 1, remove 1 unused key, write 1 file" in calque("sync", "--dry-run", "--prune").out
    assert (project.files(), Path(".calque/de.db").read_bytes()) == (before, base)


def test_status_loads_no_engine_and_makes_no_base(project, clone):
    clone()
    script = "import sys; from kb.cli.app import run; run(['status']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd="locales").stdout
    assert "missing" in loaded
    assert set(loaded.split()).isdisjoint({"numpy", "numba", "spacy", "kb.knowledge_base"})
    assert not list(Path(".calque").glob("*.db"))


def test_a_models_drafts_give_way_to_the_charts_only_on_request(project, calque, clone):
    project.edit("en", {f"more.{noun}": f"Open {noun} list" for noun in ("note", "file")})
    answers = {"Open note list": "Notizliste öffnen", "Open file list": "Dateiliste öffnen"}
    with MockEndpoint(lambda string: answers.get(string["source"])) as server:
        project.write("calque.toml", f'{project.text("calque.toml")}[draft]\nmodel = "m"\nendpoint = "{server.url}"\n')
        assert "pass --draft-endpoint" in calque("sync").err
        assert "Would send 4 strings" in calque("sync", "--dry-run").out
        assert server.requests == []
        calque("sync", "--draft-endpoint", server.url)
    assert project.read("de")["more.note"] == "Notizliste öffnen"
    clone()
    calque("correct", "de", "Share list", "Liste freigeben")
    calque("sync", "--draft-model", "none")
    assert project.read("de")["more.note"] == "Notizliste öffnen"
    assert project.read("de")["list.share"] == "Liste freigeben"
    calque("sync", "--draft-model", "none", "--redraft")
    assert project.read("de")["more.note"] != "Notizliste öffnen"


def test_drafts_of_a_plain_translate_are_not_taken_for_a_persons(project, calque):
    project.edit("en", {"new": "Open tag list"})
    calque("translate", "de", "-i", "locales/en.json", "-o", "locales/de.json")
    calque("sync")
    assert ("new", "draft") in project.states()
