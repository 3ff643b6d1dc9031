"""Reviewing a document, through the API and through the screen."""

import contextlib
import shutil
import sqlite3
from pathlib import Path

import pytest
from translate.storage import po

from kb import InputError, KnowledgeBase, ReadOptions, StoreError
from kb.store import database
from kb.tui.review.app import ReviewApp

WEBLATE = Path(__file__).resolve().parents[3] / "shared" / "data" / "catalogues" / "weblate"
CATALOGUE = """msgid ""
msgstr ""
"Language: zh\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=1; plural=0;\\n"

msgid "Tom plays the violin."
msgstr ""

#. Shown on the [b]door[/b]
msgctxt "sign"
msgid "The zork"
msgstr ""

msgid "Mary likes the zork."
msgstr ""

#, fuzzy, python-format
#| msgid "%(name)s reads."
msgid "%(name)s opened the door."
msgstr "%(name)s 读书。"

msgid "Done"
msgstr "完成"
"""
XLIFF = """<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
<file original="a" datatype="plaintext" source-language="en" target-language="zh"><body>
<trans-unit id="1"><source>Tom plays the violin.</source></trans-unit>
<trans-unit id="2" translate="no"><source>Zork</source></trans-unit>
</body></file></xliff>"""


@pytest.fixture
def catalogue(write):
    return write("zh.po", CATALOGUE)


@pytest.fixture
def reviewing(driving):
    return lambda kb, file: driving(ReviewApp(kb, lambda base: base.review(file)))


def finished(path):
    """By another reader than Calque's."""
    return {unit.source: unit.target for unit in po.pofile.parsefile(str(path)).units if unit.istranslated()}


def entry_of(review, source):
    return next(entry for entry in review.entries if entry.units[0].source == source)


async def test_accepting_writes_teaches_and_redrafts_and_undo_takes_it_back(reviewing, starter, catalogue):
    async with reviewing(starter, catalogue) as user:
        view, entries = user.view, user.view.entries
        confidences = [entry.confidence for entry in entries.items]
        assert len(confidences) == 4 and confidences == sorted(confidences)
        await user.press("slash")
        await user.submit("SIGN")
        assert all(text in user.sees for text in ("sign", "Shown on the [b]door[/b]", "unknown: zork", "Closest"))
        await user.press("e")
        user.app.focused.text = "左克"
        await user.press("enter")
        assert finished(catalogue) == {"The zork": "左克", "Done": "完成"}
        assert user.base.translate("The zork", context="sign").translation == "左克"

        await user.press("slash")
        await user.submit("")
        await user.press("f", "down", "down", "down", "enter")
        assert [entry.units[0].source for entry in entries.items] == ["Mary likes the zork."]
        assert "左克" in entries.current.texts[0] and "*" in user.lines[2] and "Was" in user.sees

        await user.press("u")
        assert catalogue.read_text(encoding="utf-8") == CATALOGUE and user.base.history() == []
        assert view.review.count("changed") == 0 and view.review.count("open") == 4
        await user.press("u")
        assert "nothing to undo" in user.sees


async def test_alternatives_the_trace_and_a_draft_that_would_break_the_file(reviewing, starter, catalogue):
    async with reviewing(starter, catalogue) as user:
        await user.press("s", "s", "t")
        assert user.view.trace.result.source == "Tom plays the violin."
        await user.press("backspace", "o")
        other = user.view.aids.alternatives[0].texts[0]
        assert other != user.view.entries.current.texts[0]
        await user.press("a")
        assert finished(catalogue)["Tom plays the violin."] == other
        assert user.view.entries.current.units[0].source == "The zork"

        await user.press("end")
        assert "读书。  (in the file)" in user.sees
        await user.press("e")
        user.app.focused.text = "他打开了门。"
        await user.press("enter")
        assert "cannot be accepted" in user.sees and len(finished(catalogue)) == 2
        user.app.focused.text = "%(name)s 打开了门。"
        await user.press("enter")
        assert "fuzzy" not in catalogue.read_text(encoding="utf-8")

        await user.press("f7", "ctrl+z", "ctrl+z", "escape")
        assert catalogue.read_text(encoding="utf-8") == CATALOGUE and user.base.history() == []


async def test_a_file_that_another_program_changed_is_read_again_not_overwritten(reviewing, starter, catalogue):
    async with reviewing(starter, catalogue) as user:
        await user.press("e")
        user.app.focused.text = typed = "我的译文"
        source, theirs = user.view.entries.current.units[0].source, CATALOGUE.replace("完成", "好了")
        catalogue.write_text(theirs, encoding="utf-8")
        await user.press("enter")
        assert "another program" in user.sees and user.app.focused.text == typed
        assert catalogue.read_text(encoding="utf-8") == theirs and user.base.history() == []
        await user.press("enter")
        assert finished(catalogue) == {source: typed, "Done": "好了"}

        catalogue.write_text(theirs, encoding="utf-8")
        await user.press("u")
        assert catalogue.read_text(encoding="utf-8") == theirs and len(user.base.history()) == 1


def test_what_was_written_before_a_kill_is_taught_by_the_next_review(starter, catalogue):
    with KnowledgeBase(starter) as base:
        review = base.review(catalogue)
        review.write(entry_of(review, "Mary likes the zork."), ("玛丽爱左克。",))
    assert finished(catalogue)["Mary likes the zork."] == "玛丽爱左克。"
    with KnowledgeBase(starter) as base:
        base.review(catalogue).teach()
        assert [edit.summary for edit in base.history()] == ["Mary likes the zork. → 玛丽爱左克。"]
        assert not base.review(catalogue).has_untaught


def test_a_locked_base_delays_the_teaching_and_later_edits_are_undone_first(starter, catalogue, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    with KnowledgeBase(starter) as base:
        review = base.review(catalogue)
        with contextlib.closing(sqlite3.connect(starter, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            with pytest.raises(StoreError, match="locked"):
                review.accept(entry_of(review, "The zork"), ("左克",))
        review.teach()
        base.add_term("violin", "提琴")
        checks = review.checks(entry_of(review, "Tom plays the violin."), ("汤姆拉胡琴。",))
        assert [check.problem for check in checks] == ["the glossary has violin → 提琴"]
        assert review.undo().startswith("add term") and "The zork" in finished(catalogue)
        review.undo()
        assert "The zork" not in finished(catalogue) and base.history() == []


@pytest.mark.parametrize(
    ("name", "text", "output"),
    [
        ("a.xlf", XLIFF, None),
        ("a.csv", "en,zh\r\nTom plays the violin.,\r\n", None),
        ("a.csv", "en,zh\r\nTom plays the violin.,一个草稿\r\n", None),
        ("a.pot", 'msgid "Tom plays the violin."\nmsgstr ""\n', "zh.po"),
        ("en.json", '{"play": "Tom plays the violin."}\n', "zh.json"),
    ],
)
def test_any_document_is_reviewed_and_taken_up_again(starter, write, name, text, output):
    file = write(name, text)
    written = file.with_name(output or name)
    with KnowledgeBase(starter) as base:
        review = base.review(file, output and written)
        [entry] = review.listed()
        review.accept(entry, ("汤姆奏琴。",))
        assert "汤姆奏琴。" in written.read_text(encoding="utf-8")
        again = base.review(written)
        assert again.listed() == [] and again.listed("translated")[0].texts == ("汤姆奏琴。",)
        review.undo()
    assert file.read_bytes() == text.encode() and written.exists() == (not output)


def test_plural_forms_are_accepted_and_taught_together(tmp_path, write):
    plural = 'msgid "%d file"\nmsgid_plural "%d files"\nmsgstr[0] ""\nmsgstr[1] ""\nmsgstr[2] ""\n'
    template, forms = write("a.pot", "#, c-format\n" + plural), ("%d файл", "%d файла", "%d файлов")
    with KnowledgeBase(tmp_path / "ru.db") as base:
        base.import_files(write("a.tsv", "file\tфайл\n"), options=ReadOptions(source="en", target="ru"))
        review = base.review(template, tmp_path / "ru.po")
        review.accept(*review.entries, forms)
        assert tuple(finished(tmp_path / "ru.po")["%d file"].strings) == forms
        fresh = base.review(template, tmp_path / "other.po")
        assert fresh.draft_more()[0].texts == forms
        review.undo()
        assert base.history() == []


def test_what_cannot_be_reviewed_is_refused_before_the_screen_opens(calque, starter, catalogue, write):
    template = write("a.pot", 'msgid "Hello"\nmsgstr ""\n')
    for arguments, advice in (
        ([catalogue], "needs a terminal"),
        ([catalogue.with_name("none.po")], "no such file"),
        ([catalogue.parent], "Name one file"),
        ([template], "-o FILE.po"),
        ([template, "-o", catalogue], "exists already"),
        ([write("de.po", CATALOGUE.replace("zh", "de"))], "--retag"),
        ([starter], "knowledge base itself"),
    ):
        assert advice in calque("review", starter, *arguments, code=1).err
    with KnowledgeBase(starter) as base, pytest.raises(InputError, match="locked"):
        review = base.review(write("a.xlf", XLIFF))
        review.accept(entry_of(review, "Zork"), ("左克",))


@pytest.mark.skipif(not WEBLATE.exists(), reason="needs ../shared")
async def test_weblates_catalogue(reviewing, starter, tmp_path):
    path = Path(shutil.copy(WEBLATE / "new" / "zh" / "django.po", tmp_path))
    catalogue = po.pofile.parsefile(str(path))
    for unit in [unit for unit in catalogue.units if unit.istranslated()][::100]:
        unit.markfuzzy()
    catalogue.save()
    before, done = path.read_bytes(), finished(path)
    async with reviewing(starter, path) as user:
        assert len(user.view.review.entries) > 3000 and user.view.review.waiting == 0
        await user.press("s", "a", "a")
        accepted = {entry.units[0].source: entry.texts[0] for entry in user.view.review.listed("accepted")}
        assert len(accepted) == 2 and finished(path) == done | accepted
        await user.press("u", "u", "f", "end", "enter", "end")
        assert path.read_bytes() == before and user.view.entries.current.state == "translated"
