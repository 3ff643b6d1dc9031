"""What a newcomer needs of each screen: sorting and grouping, doubts, classes, the glossary, and help with SQL."""

from pathlib import Path

import pytest

from kb import KnowledgeBase
from kb.decode.word_order import inversions
from kb.templates.template import Slot
from kb.tui.query_editor import completions
from kb.tui.trace import Trace

SMALL = (80, 24)
SCHEMA = {"examples": ["id", "source", "target"], "example_nodes": ["example_id", "snode"], "conflicts": ["rivals"]}


async def test_templates_open_on_a_pattern_and_are_sorted_and_grouped(browsing, starter):
    async with browsing(starter, SMALL) as user:
        view = user.view
        output = view.templates.current.template.targets[0].output
        assert sum(isinstance(each, Slot) for each in output) >= 2
        assert any(isinstance(each, str) and any(map(str.isalpha, each)) for each in output)
        assert "Group" in user.lines[-1] and "Help" in user.lines[-1]

        await user.press("s")
        frequencies = [each.frequency for each in view.templates.items]
        assert frequencies == sorted(frequencies, reverse=True) and "by frequency" in user.sees
        await user.press("g", "down")
        group = view.groups.current
        assert group.templates == len(user.base.templates(tag=group.name))
        await user.press("d", "enter")
        assert {each.template.index for each in view.templates.items} == {group.name} and not user.base.history()
        await user.press("g")
        assert view.groups.current == group and view.search_text == ""
        await user.press("g")
        assert "grouped by word" in user.sees and view.groups.current.name.isalpha()


@pytest.mark.parametrize("sort", ["own", "patterns", "frequency", "tag", "word"])
def test_the_pages_of_any_sort_hold_each_template_once(starter, sort):
    with KnowledgeBase(starter) as base:
        base.add_template("#zork: -> 左克")
        whole = base.templates(sort=sort)
        pages = [
            each for at in range(0, len(whole) + 333, 333) for each in base.templates(sort=sort, limit=333, offset=at)
        ]
        assert pages == whole
        assert len({each.id for each in whole}) == len(whole) == sum(base.info().templates.values())


def test_a_templates_own_words_have_a_row(starter):
    with KnowledgeBase(starter) as base:
        base.add_template("#VP: 1:W=zorks+2:NP -> 把+T(2)+左克了")
        base.add_template("#X: 1:W=please+2:W=zork+3:NP+4:W=now -> 请把+T(3)+左克")
        trace = Trace(base.explain("Please zork the violin now"))
    assert any("own Please zork … now → 请把 … 左克" in trace.row(step).plain for step in trace.steps)


async def test_the_order_is_said_to_be_in_doubt_where_rivals_put_the_words_otherwise(browsing, starter, calque):
    unseen = Path(__file__).parents[2] / "fixtures" / "unseen.tsv"
    sources = [line.split("\t")[0] for line in unseen.read_text(encoding="utf-8").splitlines()]
    async with browsing(starter, SMALL) as user:
        doubted = [each for each in user.base.translate_many(sources, nbest=2) if each.other_order]
        assert 0 < len(doubted) < len(sources) / 2
        assert all(inversions(each.translation, each.other_order) for each in doubted)
        assert not user.base.explain("There is a book on the table.").other_order
        await user.press("f2")
        await user.submit(doubted[0].source)
        said = f"The order is in doubt; it may be: {doubted[0].other_order}"
        assert said in user.sees and "No word is in doubt" not in user.sees
    assert said in calque("explain", starter, doubted[0].source).out


async def test_shipped_classes_are_shown_searched_and_added_to(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f6")
        assert len(user.view.class_list.items) >= 90 and "ships with Calque" in user.sees
        await user.press("slash")
        await user.submit("cello")
        name = user.view.class_list.current.name
        assert "cello" in user.view.class_list.current.members
        await user.press("r", "a")
        await user.submit("erhu, zork")
        await user.press("c")
        await user.submit("gadget")
        await user.submit("zork")
        assert {each.name: each.members for each in user.base.classes()} == {
            name: ("erhu", "zork"),
            "gadget": ("zork",),
        }


async def test_the_glossary_is_seen_and_edited(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f8", "a")
        await user.submit("violin")
        await user.submit("梵婀玲")
        assert "梵婀玲" in user.base.translate("Tom likes the violin.").translation
        assert "put it otherwise" in user.sees and "«violin»" in user.sees
        await user.press("e", "tab")
        await user.submit("提琴")
        assert [(term.source, term.target) for term in user.view.terms.items] == [("violin", "提琴")]
        await user.press("d", "enter")
        assert user.base.glossary() == [] and "No terms yet" in user.sees


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("sel|", ["select"]),
        ("SELECT * FROM ex|", ["examples", "example_nodes"]),
        ("SELECT so| FROM examples", ["source"]),
        ("SELECT n.| FROM examples JOIN example_nodes AS n", ["example_id", "snode"]),
        ("SELECT 1 FROM examples WHERE source = 'ta|", []),
        ("SELECT source| FROM examples", []),
        ("SELECT 1.|", []),
    ],
)
def test_what_a_name_in_sql_may_become(query, names):
    assert completions(query.partition("|")[0], query.replace("|", ""), SCHEMA)[1] == names


async def test_sql_completes_remembers_and_sets_the_tables_apart(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f5")
        *views, internal = user.view.query_one("#schema").root.children
        assert "sentence_pairs" not in [str(node.label) for node in views]
        assert "sentence_pairs" in [str(node.label) for node in internal.children] and not internal.is_expanded
        user.view.editor.set_query("SELECT 41 FROM word_te")
        await user.settle()
        await user.press("tab", "ctrl+r")
        assert user.view.editor.text == "SELECT 41 FROM word_templates" and user.view.results.result.rows[0] == (41,)
        await user.query("SELECT 42")
        await user.press("up")
        assert user.view.editor.text == "SELECT 41 FROM word_templates"
        await user.press("down")
        assert user.view.editor.text == "SELECT 42"
    async with browsing(starter, SMALL) as user:
        await user.press("f5", "ctrl+o", "down", "enter")
        assert user.view.editor.text == "SELECT 41 FROM word_templates"
