"""Each journey through the terminal UI, driven by a pilot on a real base."""

import asyncio
import contextlib
import csv
import sqlite3
import threading

import pytest
from rich.cells import cell_len

from kb import KnowledgeBase
from kb.store import database
from kb.tui.box import Box
from kb.tui.dialogs import Prompt
from kb.tui.lane import Lane
from kb.tui.sql import STARTERS
from kb.tui.trace import Trace

SMALL = (80, 24)
MARKUP = "[/b] [x=1, y] see [b \x1b[31m"
SHOWN_MARKUP = "[/b] [x=1, y] see [b ␛[31m"


@pytest.fixture
def rooms(tmp_path, write):
    """A base with classes and patterns induced from bookings."""
    lines = [
        f"{start}{number}个{room}"
        for start in ("我想预订", "请给我", "你们还有")
        for number in ("两", "三", "四", "五")
        for room in ("单人间", "双人间", "标准间", "套房")
    ]
    with KnowledgeBase(tmp_path / "rooms.db") as base:
        base.induce_classes(write("bookings.txt", "\n".join(lines * 2)), language="zh")
    return tmp_path / "rooms.db"


async def test_templates_are_paged_filtered_and_explained(browsing, starter):
    async with browsing(starter) as user:
        rows = user.view.templates
        assert rows.items == user.base.templates(sort="patterns", limit=100)
        await user.press("end")
        assert rows.items == user.base.templates(sort="patterns", limit=200)

        await user.press("slash", *"tag:vp")
        assert rows.items == user.base.templates(tag="VP", sort="patterns", limit=100)
        await user.type("origin:ref")
        assert {each.origin for each in rows.items} == {"refined"}
        await user.type("origin:nonsense")
        assert "There is no origin" in user.sees
        await user.submit("word:play 弹")
        assert rows.current.notation == "#play: -> 弹"
        assert "Applies to the word “play”" in user.sees
        assert "«弹»" in user.sees and "«play" in user.sees and "#play: -> 打" in user.sees

        await user.press("r", "enter")
        assert rows.current.notation.startswith("#play: -> ") and rows.current.notation != "#play: -> 弹"
        await user.press("backspace")
        assert rows.current.notation == "#play: -> 弹"


async def test_a_template_is_added_edited_disabled_and_undone(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("a")
        await user.submit("#VP: 1:W=zork -> T(9)")
        assert "there is no piece 9" in user.sees and user.app.focused.has_class("-faulty")
        assert user.base.history() == []
        await user.submit("#zork: -> 左克")
        assert user.view.templates.current.notation == "#zork: -> 左克"

        await user.press("e")
        await user.submit("#zork: -> 佐克")
        written = {each.notation: each.disabled for each in user.base.templates(origin="written")}
        assert written == {"#zork: -> 左克": True, "#zork: -> 佐克": False}
        await user.press("d", "enter")
        assert user.view.templates.current.disabled
        await user.press("d", "enter")
        assert not user.view.templates.current.disabled

        await user.press("ctrl+z")
        assert [edit.kind for edit in user.app.screen.edits.items][:2] == ["enable template", "disable template"]
        await user.press(*["ctrl+z"] * 5, "escape")
        assert user.base.history() == []
        assert user.view.templates.current.origin == "learned"


async def test_stepping_through_a_translation(browsing, starter):
    async with browsing(starter) as user:
        await user.press("f2")
        await user.submit("Mary plays the violin in the zork.")
        view, trace = user.view, user.view.trace
        assert trace.result.translation == user.base.translate("Mary plays the violin in the zork.").translation
        assert "unknown: zork" in user.sees
        assert "⟨" in trace.output_so_far(trace.steps[0]).plain
        assert trace.output_so_far(trace.steps[-1]).plain == trace.result.translation
        assert all(f"«{step.source}»" in trace.source_span(step).plain for step in trace.steps)

        await user.press("right", "right", "left")
        assert view.steps.current is trace.steps[1]
        assert f"Step 2 of {len(trace.steps)}" in user.sees and f"«{trace.steps[1].source}»" in user.sees
        await user.press("s")
        assert (
            view.trace.result.translation == user.base.translate(trace.result.source, strategy="priority").translation
        )


async def test_from_a_word_to_its_template_and_the_sentences_that_taught_it(browsing, starter):
    async with browsing(starter) as user:
        await user.press("f2")
        await user.submit("Mary plays the violin.")
        word = next(each for each in user.view.trace.words if each.text == "拉")
        await user.click("拉")
        assert user.view.steps.current is word.step
        await user.press("right", "left", "enter")
        assert user.view.templates.current.notation == word.step.template.notation
        await user.press("enter", "enter")
        assert user.view.detail.pair.id == word.step.examples[0].id
        await user.press("backspace", "backspace")
        assert user.view.steps.current is word.step


async def test_a_rival_is_tried_and_kept_and_a_correction_typed(browsing, starter):
    source = "Mary plays the violin in the park."
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.submit(source)
        while not user.view.steps.current.rivals:
            await user.press("right")
        rival = user.view.steps.current.rivals[0]
        await user.press("r")
        assert "with this rival" in user.lines[2] and rival.sentence in user.lines[3]
        await user.press("k")
        assert user.view.trace.result.translation == rival.sentence

        await user.press("c")
        await user.submit("玛丽在公园演奏小提琴。")
        assert "玛丽在公园演奏小提琴。" in user.lines[3]
        assert user.base.translate(source).translation == "玛丽在公园演奏小提琴。"


@pytest.mark.parametrize("text", ["Tom is tall. The cat and the dog saw the cat.", "**Note:** - &Open the door..."])
def test_a_trace_spells_out_the_translation_and_finds_each_span(starter, text):
    with KnowledgeBase(starter) as base:
        trace = Trace(base.explain(text))
    assert "".join(space + word for _, space, word in trace.pieces()) == trace.result.translation
    for step in trace.steps:
        assert f"«{step.source}»" in trace.source_span(step).plain


async def test_conflicts_are_previewed_and_settled(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f3")
        view, conflict = user.view, user.view.conflicts.current
        assert conflict.source == user.base.conflicts(limit=1)[0].source
        assert any("Rival 1" in line and "Rival 2" in line for line in user.lines)

        second = conflict.rivals[1].template
        await user.press("right", "p")
        expected = user.base.preview_edit(lambda copy: copy.prefer_template(second.id)).changes
        assert [each[:3] for each in user.app.screen.pane.effect.changes] == [each[:3] for each in expected] != []
        await user.press("escape")
        assert user.base.history() == []
        await user.press("p", "enter")
        assert [each.notation for each in user.base.templates(origin="written")] == [second.notation]
        assert conflict.source not in [each.source for each in view.conflicts.items]

        doomed = view.conflicts.current.rivals[-1].template
        await user.press("left", "d", "enter")
        assert user.base.template(doomed.id).template.disabled

        while not view.conflicts.current.offers:
            await user.press("down")
        offer = view.conflicts.current.offers[0]
        assert f"mends {offer.mends}, breaks {offer.breaks}" in user.sees
        await user.press("a", "enter")
        assert user.base.templates(origin="written")[0].notation == offer.template.notation


async def test_examples_are_searched_and_mended(browsing, starter):
    async with browsing(starter) as user:
        await user.press("f4", "slash")
        await user.type("100%")
        assert user.view.examples.items == []
        await user.submit("桌子上有一本书")
        before = user.view.detail
        assert before.pair.source == "There is a book on the table."
        assert "PP ⇄ on the table" in user.sees
        words = next(place for place, line in enumerate(user.lines) if "Word links" in line) + 1
        above, below = user.lines[words : words + 2]
        assert cell_len(above[: above.index("table")]) == cell_len(below[: below.index("桌子")])

        await user.press("l", "down", "space")
        await user.click("●   ·")
        await user.press("enter")
        assert set(user.base.example(before.pair.id).links) == set(before.links) ^ {(1, 0), before.links[0]}
        await user.press("ctrl+z", "ctrl+z", "escape")
        assert user.view.detail.links == before.links

        book = next(place for place, node in enumerate(before.nodes) if node.source == "book")
        await user.click("NN book", times=2)
        await user.submit("99")
        assert "past the end" in user.sees
        await user.submit("7")
        assert user.view.detail.nodes[book].target == "书"
        assert [edit.kind for edit in user.base.history()] == ["mend links"]


async def test_classes_are_reviewed_and_a_pattern_becomes_a_template(browsing, rooms):
    def members():
        return {each.name: set(each.members) for each in user.base.classes()}

    async with browsing(rooms, SMALL) as user:
        await user.press("f6")
        view, first = user.view, user.view.class_list.current
        await user.press("n")
        await user.submit("[b]kind")
        assert members()["[b]kind"] == set(first.members) and "[b]kind" in user.lines[3]

        await user.press("t", "t")
        pattern = view.pattern_list.current
        await user.submit("I want <nothing>")
        assert "has no class" in user.sees
        await user.submit("I want <1>")
        assert user.base.templates(origin="written")[0].notation.split(" -> ")[1].startswith("I want+T(")
        assert user.base.history()[0].summary.startswith(f"pattern {pattern.id} ")

        await user.press("shift+tab", "p", "space", "down", "space", "enter")
        assert members()["[b]kind"] == set(first.members[2:])
        other = view.class_list.items[1]
        await user.press("m", "enter")
        assert "[b]kind" not in members() and members()[other.name] == {*other.members, *first.members[2:]}
        await user.press("r", "enter")
        assert other.name not in members()


async def test_sql_reads_exports_and_is_cancelled(browsing, starter, tmp_path):
    async with browsing(starter) as user:
        await user.press("f5")
        results = user.view.results
        assert "structure_templates" in [str(node.label) for node in user.view.query_one("#schema").root.children]
        await user.click("Templates by tag", times=2)
        assert results.result.columns == ["tag", "templates", "uses"]
        await user.query("DELETE FROM templates")
        assert "can only read" in user.sees

        await user.query("SELECT id, '=1+1' AS formula, target FROM examples")
        assert (results.row_count, len(results.result.rows)) == (100, 825)
        await user.click("=1+1  ")
        await user.press("ctrl+end", "ctrl+s")
        assert results.row_count > 100
        await user.submit(str(starter))
        assert "exists" in user.sees
        await user.submit(str(tmp_path / "out.csv"))
        rows = list(csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))
        assert len(rows) == 826 and rows[1][:2] == ["1", "'=1+1"]

        user.view.editor.text = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"
        await user.pilot.press("ctrl+r")
        assert "Running" in user.sees
        await user.press("escape")
        assert "The query was cancelled." in user.sees


@pytest.mark.parametrize("title", STARTERS)
def test_every_starter_query_runs(starter, title):
    with KnowledgeBase(starter) as base:
        assert base.sql(STARTERS[title]).columns


async def test_text_is_never_markup(browsing, starter, tmp_path):
    path = starter.rename(tmp_path / "[b]ase.db")
    async with browsing(path) as user:
        assert "[b]ase.db" in user.lines[0]
        await user.press("f2")
        await user.submit(f"Open {MARKUP}")
        assert f"Open {SHOWN_MARKUP}" in user.lines[2] and "\x1b" not in user.sees
        await user.press("c")
        await user.submit(f"打开 {MARKUP}")
        assert f"Learned 打开 {SHOWN_MARKUP}" in user.sees
        await user.press("f7")
        assert f"Open {SHOWN_MARKUP} →" in user.sees
        await user.press("escape", "f4", "slash")
        await user.submit("[/b]")
        assert f"Open {SHOWN_MARKUP}" in user.sees and "\x1b" not in user.sees
        await user.press("l")
        assert "\x1b" not in user.sees
        await user.press("escape", "f1", "a")
        await user.submit('#zork: -> "[/b]"')
        assert "Writes “[/b]”" in user.sees
        await user.press("f5")
        await user.query("SELECT source AS \"[/i]\" FROM examples WHERE origin = 'taught'")
        assert f"Open {SHOWN_MARKUP}" in user.sees and "\x1b" not in user.sees
        await user.query('SELECT "[/u]" FROM "[/u]"')
        assert "no such table: [/u]" in user.sees


async def test_a_locked_or_read_only_base_gets_a_message_and_loses_no_typing(browsing, starter, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    async with browsing(starter) as user:
        with contextlib.closing(sqlite3.connect(starter, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            await user.press("a")
            await user.submit("#zork: -> 左克")
            assert isinstance(user.app.screen, Prompt) and "locked" in user.sees
        await user.press("enter")
        assert user.view.templates.current.notation == "#zork: -> 左克"
        starter.chmod(0o444)
        await user.press("d", "enter")
        assert "read-only" in user.sees and not user.view.templates.current.disabled


async def test_an_empty_base_says_how_to_fill_it_and_every_key_is_harmless(browsing, tmp_path):
    with KnowledgeBase(tmp_path / "empty.db") as base:
        base.add_template("#zork: -> 左克")
        base.undo()
    async with browsing(tmp_path / "empty.db", SMALL) as user:
        for screen, advice, keys in (
            ("f1", "calque import", "e d enter"),
            ("f3", "calque import", "p d a right enter"),
            ("f4", "calque import", "l i enter"),
            ("f6", "calque classes", "n m p r t t"),
            ("f8", "calque glossary", "e d enter"),
            ("f9", "No sentence is watched", "a A r t enter"),
            ("f2", "Type a sentence", "escape r k c t right n a m y"),
        ):
            await user.press(screen)
            assert advice in user.sees
            await user.press(*keys.split())
            assert user.app.screen is user.view
        assert user.base.history() == []


async def test_help_palette_tabs_theme_and_quitting(browsing, starter):
    async with browsing(starter, SMALL) as user:
        assert "Help" in user.lines[-1] and "Quit" in user.lines[-1]
        await user.press("question_mark")
        assert "Add a template" in user.sees
        await user.press("escape", "ctrl+t")
        assert not user.app.current_theme.dark
        await user.click("Examples")
        assert user.app.current_mode == "examples"
        await user.press("slash", "1")
        assert user.view.query_one(Box).value == "1"
        await user.press("escape", "1")
        assert user.app.current_mode == "templates"

        await user.press("ctrl+p")
        await user.type("add a templ")
        await user.pilot.pause(0.4)
        await user.press("enter")
        assert isinstance(user.app.screen, Prompt)
        await user.pilot.press("ctrl+q")
    assert user.app.return_code == 0
    assert [file.name for file in starter.parent.iterdir()] == ["starter.db"]


async def test_quitting_waits_for_an_edit(browsing, starter):
    gate = threading.Event()
    async with browsing(starter, SMALL) as user:
        user.app.edit(lambda: gate.wait() and user.base.add_template("#zork: -> 左克").notation)
        await user.pilot.press("ctrl+q")
        assert user.app.return_code is None
        gate.set()
        while user.app.return_code is None:
            await asyncio.sleep(0.01)
        assert user.app.return_code == 0
        assert [edit.summary for edit in user.base.history()] == ["#zork: -> 左克"]


async def test_only_the_newest_job_of_a_lane_is_answered(browsing, starter):
    async with browsing(starter, SMALL) as user:
        lane, gate, ran, answers = Lane(user.view), threading.Event(), [], []
        lane.run(gate.wait, answers.append)
        for text in ("p", "pl", "play"):
            lane.run(lambda text=text: ran.append(text) or text, answers.append)
        gate.set()
        await user.settle()
        assert ran == answers == ["play"]
