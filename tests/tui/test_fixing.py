"""Fixing from the screens: previews, disabling, and the audit."""

from kb import KnowledgeBase

SMALL = (80, 24)


async def test_a_correction_is_previewed_as_it_is_typed_and_its_reach_chosen(browsing, starter):
    source, target = "Mary plays the violin in the park.", "玛丽在公园演奏小提琴。"
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.submit(source)
        await user.press("c")
        await user.type(target)
        await user.until("It would learn the sentence, and")
        [first, *_] = user.base.preview_correction(source, target).templates
        assert first.notation.split(" -> ")[0] in user.sees and user.base.history() == []
        await user.click("This sentence only")
        assert "the sentence alone" in user.sees
        await user.press("enter")
        assert user.view.trace.result.translation == target and user.base.templates(origin="taught") == []


async def test_disabling_says_what_became_of_the_sentence(browsing, starter):
    with KnowledgeBase(starter) as base:
        base.add_template("#zork: -> 左克")
        base.add_template("#zork: 0:W=zork -> 左克")
    async with browsing(starter) as user:
        await user.press("f2")
        await user.submit("zork")
        await user.press("d", "enter")
        other = user.view.steps.current.template.notation
        assert user.told.endswith(f"The sentence is unchanged, as its words now come from {other}")
        await user.press("t", "d", "enter")
        assert user.told == f"Disabled {other}. The sentence is now: zork"


async def test_a_faulty_pair_is_found_removed_and_put_back(browsing, starter, write):
    with KnowledgeBase(starter) as base:
        base.import_files(write("bad.tsv", "Tom has 3 books.\t我不喜欢在公园里游泳7次。\n"))
    async with browsing(starter, SMALL) as user:
        await user.press("f4", "a")
        suspect = user.view.examples.current
        assert suspect.source == "Tom has 3 books." and suspect.reason[:40] in user.sees
        await user.press("d", "enter")
        assert user.base.search_examples(suspect.source) == [] and suspect not in user.view.examples.items
        await user.press("ctrl+z", "ctrl+z", "escape")
        assert user.view.examples.current.source == suspect.source
