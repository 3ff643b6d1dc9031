"""Writing a rule in the terminal UI, at its smallest size."""

from kb.tui.trace import _difference

SMALL = (80, 24)


async def test_a_template_is_begun_from_a_step_previewed_and_asked_about(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.submit("Mary opened the big door.")
        assert "opened/VBD" in user.sees
        assert "score" not in user.sees
        await user.press("m")
        assert " score " in user.sees
        await user.press("m", "n")
        begun = user.app.focused.value
        assert user.base.preview_edit(lambda base: base.add_template(begun)).warnings == ()
        await user.press("enter")
        assert user.view.trace.steps[0].template.notation == begun
        await user.press("n")
        await user.type("#door: -1:C=JJJ -> 大门")
        await user.until("Did you mean JJ?")
        await user.type("#door: -1:C=DT -> 大门")
        await user.until("▼ further")
        assert len(user.base.history()) == 1
        await user.press("enter", "y", "enter")
        assert "C=DT of the word before it" in " ".join(user.sees.replace("│", " ").split())


async def test_a_watched_sentence_shows_its_difference_which_is_rejected_or_accepted(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.submit("Mary opened the door.")
        accepted = user.view.trace.result.translation
        await user.press("a")
        file = user.base.regression_file()
        assert file.read_text("utf-8") == f"Mary opened the door.\t{accepted}\n"
        for target, key in (("大门", "r"), ("房门", "a")):
            await user.press("f1", "a")
            await user.type(f"#door: -> {target}")
            await user.until("watched")
            await user.press("enter", "f9")
            assert "differs" in user.sees
            assert f"#door: -> {target}" in user.sees
            await user.press(key, *["enter"] * (key == "r"))
            assert "0 changed" in user.sees
            assert (target in file.read_text("utf-8")) == (key == "a")


async def test_conflicts_are_searched_and_a_rival_leads_to_all_its_examples(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f3", "slash")
        await user.submit("#play:")
        [conflict] = user.view.conflicts.items
        await user.press("x")
        assert len(user.view.examples.items) == conflict.rivals[0].template.frequency > 3


async def test_a_link_is_forbidden_everywhere_from_the_grid(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f4")
        detail = user.view.detail
        word, unit = detail.links[-2]
        await user.press("l", *["down"] * word, *["right"] * unit, "f", "enter")
        assert user.base.link_rules() == [(detail.words[word].lower(), detail.units[unit], False)]
        assert (word, unit) not in user.view.detail.links


async def test_a_sentence_that_is_longer_than_its_box_stays_in_view(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.type("Mary opened the big door, " * 4)
        assert "Mary opened the big door, Mary" in user.lines[1]


async def test_the_trace_keeps_its_place_through_an_edit_and_no_message_covers_a_dialog(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.submit("Mary opened the big door.")
        await user.press(*["right"] * (len(user.view.trace.steps) - 1))
        last = user.view.steps.current.source
        await user.press("a")
        assert user.view.steps.current.source == last != user.view.trace.steps[0].source
        assert user.app._notifications
        await user.press("c")
        assert not user.app._notifications


async def test_the_parse_shows_a_placeholder_as_it_is_written(browsing, starter):
    async with browsing(starter, SMALL) as user:
        await user.press("f2")
        await user.submit("Open %(name)s")
        assert "%(name)s/" in user.sees


def test_a_long_rival_shows_only_where_it_differs():
    winner = "Не удалось удалить файлы из проекта, так как он заблокирован."
    assert _difference(winner.replace("файлы", "файлов"), winner) == "…удалось удалить файлов из проекта…"
    assert _difference("我的叔叔上周去世了没有人告诉过我。", "我的叔叔上周去世了，没有人告诉过我。") == "…世了没有…"
    tagged = "Не удалось удалить %(count)s старых из <b>этого</b> проекта сейчас"
    assert _difference(tagged.replace("старых", "старое"), tagged) == "…удалить %(count)s старое из <b>этого</b>…"
    assert _difference("файлов", "файлы") == "файлов"
