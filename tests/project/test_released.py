"""A project that a release stored opens whole. `scripts/store_project.py` made it."""

import tarfile
from pathlib import Path

import pytest

from kb import KnowledgeBase, Project

RELEASED = Path(__file__).resolve().parents[1] / "released"
FINDINGS = {
    ("list.share", "draft"),
    ("share", "draft"),
    ("Delete archive", "draft"),
    ("note.delete", "stale"),
    ("tag.rename", "unused"),
}


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file() and ".db" not in path.name}


@pytest.fixture(params=["with its base", "as a fresh clone"])
def stored(request, tmp_path, monkeypatch):
    with tarfile.open(RELEASED / "project-3.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path / "project")
    if request.param == "as a fresh clone":
        for path in list(Path(".calque").glob("de.db*")):
            path.unlink()


def test_a_sync_changes_no_file(stored, calque):
    before = files()
    for _ in range(2):
        assert {(each["key"], each["state"]) for each in calque("status", "--json").json} == FINDINGS
        calque("sync")
        assert files() == before


def test_it_opens_whole(stored):
    with KnowledgeBase(Project().base_path("de")) as base:
        info = base.info()
        assert (info.corrections, info.terms, info.dictionary_senses, info.text_sentences) == (2, 1, 1, 1)
        assert base.check() == [] and base.placeholders() == ["@@[a-z]+"] and base.patterns()
        assert {each.notation for each in base.templates(origin="written")} == {"#zebra: -> Zebra", "#lion: -> Löwe"}
        assert [each.notation for each in base.templates(origin="disabled")] == ["#folder: -> ordner"]
        assert base.link_rules() == [("report", "drucken", False)]
        assert {each.name: set(each.members) for each in base.classes()}["thing"] == {"note", "file"}
        pairs = {each.source: each for each in base.search_examples(limit=None)}
        assert {"Print report", "Open tag", "Delete note", "%d notes", "Notes"} <= set(pairs)
        assert {"Share file", "Share list", "Discard note", "Delete archive"}.isdisjoint(pairs)
        assert list(base.example(pairs["Open note"].id).links) == [(0, 1)]
        assert base.translate("Print list").translation == "Liste ausdrucken"
        assert base.translate("Open", context="state").translation == "Offen"
        assert "Ablage" in base.translate("Open archive").translation


def test_the_newest_format_has_a_stored_project(tmp_path):
    with KnowledgeBase(tmp_path / "new.db") as new:
        new.add_template("#play: -> 玩")
        assert (RELEASED / f"project-{new.info().format}.tar.gz").exists()
