"""Keys that come all at once, as from a fast typist or a terminal that pastes by typing."""

import asyncio

import pytest
from textual import events

from kb.tui.review.app import ReviewApp

TYPED = [
    (["ctrl+u", *"abx", "backspace", *"cd"], "abcd"),
    ([*"xy", "ctrl+u", *"abc"], "abc"),
    (["ctrl+u", *"bd", "left", "c", "home", "a", "end", events.Paste("ef"), "backspace", "g"], "abcdeg"),
]


async def burst(user, keys):
    for key in keys:
        if isinstance(key, str):
            user.app.post_message(events.Key(key, key if len(key) == 1 else None))
        else:
            user.app.post_message(events.Paste(key.text))
    await user.settle()
    async with asyncio.timeout(60):
        while user.app._awaiting_effect:
            await user.settle()


@pytest.fixture
def review(driving, starter, write):
    path = write("zh.po", 'msgid "Tom plays the violin."\nmsgstr ""\n')
    return path, driving(ReviewApp(starter, lambda base: base.review(path)))


async def test_the_reviews_editor_takes_keys_in_order_from_the_one_that_opens_it(review):
    path, reviewing = review
    async with reviewing as user:
        for keys, text in TYPED:
            await burst(user, ["e", *keys])
            assert user.app.focused.text == text
            await user.press("escape")
        await burst(user, ["e", *TYPED[0][0], "enter"])
    assert 'msgstr "abcd"' in path.read_text()


@pytest.mark.parametrize(("tab", "attribute"), [("f2", "value"), ("f5", "text")])
async def test_other_boxes_take_keys_in_order(browsing, starter, tab, attribute):
    async with browsing(starter) as user:
        await user.press(tab)
        for keys, text in TYPED:
            await burst(user, ["end", *keys])
            assert getattr(user.app.focused, attribute).split("\n")[0] == text
