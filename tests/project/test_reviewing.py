from contextlib import closing

import pytest

from kb import KnowledgeBase, Project
from kb.tui.review.app import ReviewApp


@pytest.fixture
def two_files(project, calque):
    project.write("app.pot", 'msgid "Open tag list"\nmsgstr ""\n')
    project.write(
        "calque.toml", project.text("calque.toml") + '[[files]]\nsource = "app.pot"\ntranslation = "{language}.po"\n'
    )
    project.edit("en", {"note.delete": "Delete old note"})
    calque("sync")
    return project


def test_a_review_goes_through_every_file_and_keeps_the_state(two_files):
    project, before = Project(), two_files.files()
    with KnowledgeBase(project.base_path("de")) as base:
        review = project.review("de", base)
        entries = {entry.units[0].source: entry for entry in review.listed("open")}
        assert entries.keys() == {"Delete old note", "Open tag", "Share list", "Open tag list"}
        review.accept(entries["Open tag"], ("Tag öffnen",))
        while review.draft_more():
            pass
        assert "schlagwort" not in entries["Open tag list"].texts[0].lower()
        assert "schlagwort" in entries["Open tag list"].units[0].target.lower()
        review.accept(entries["Open tag list"])
        review.accept(entries["Delete old note"], ("Notiz löschen",))
        assert two_files.states() == {("list.share", "draft")}
        assert "Tag öffnen" in two_files.text(".calque/de/corrections")
        for _ in range(3):
            review.undo()
    assert {name: data for name, data in two_files.files().items() if data} == before


def test_a_correction_from_a_review_gives_way_when_the_entry_is_changed_later(project, calque):
    with KnowledgeBase(Project().base_path("de")) as base:
        review = Project().review("de", base)
        review.accept(next(entry for entry in review.entries if entry.units[0].source == "Open tag"), ("Tag auf",))
    project.edit("de", {"tag.open": "Tag öffnen"})
    calque("sync")
    assert calque("translate", "de", "Open tag", "--context", "tag.open").lines == ["Tag öffnen"]


async def test_the_screen_shows_the_old_source_and_the_selection_stays(two_files):
    project = Project()
    app = ReviewApp(project.base_path("de"), lambda base: project.review("de", base))
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        view = app.screen
        selected = view.entries.current
        while app.review.waiting or not all(entry.drafts for entry in app.review.listed("open")):
            await pilot.pause(0.05)
        assert view.entries.current is selected
        assert view.entries.size.height > 5
        await pilot.press("slash", *"old", "enter")
        await pilot.pause(0.5)
        assert "its source was: Delete note → Notiz löschen" in str(view.query_one("#field-stale .value").render())


def test_the_server_with_no_base_serves_every_language(project, calque, monkeypatch):
    from starlette.testclient import TestClient

    from kb.serve import app
    from kb.serve.engine import Engine

    def answer(bases, settings, progress):
        with closing(Engine(bases, settings)) as engine:
            client = TestClient(app.application(engine, progress), base_url="http://127.0.0.1")
            for target in ("de", "nl"):
                print(client.post("/translate", json={"q": "Open note", "source": "en", "target": target}).text)

    project.replace("calque.toml", '["de"]', '["de", "nl"]')
    project.edit("nl", {"note.open": "Notitie openen"})
    monkeypatch.setattr(app, "run", answer)
    assert [each["translatedText"] for each in calque("serve").json] == ["Notiz öffnen", "Notitie openen"]
