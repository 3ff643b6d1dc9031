import pytest

from kb.analysis.lang import language_for
from kb.store.database import Database
from kb.writing.punctuation import is_sound, punctuated
from kb.writing.style import Style


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    db = Database(tmp_path_factory.mktemp("empty") / "empty.db", create=True)
    yield db
    db.close()


@pytest.mark.parametrize(
    ("pair", "source", "draft", "expected"),
    [
        ("en zh", "Save changes", "保存更改。", "保存更改"),
        ("en zh", "Save changes", "保存更改:", "保存更改"),
        ("en zh", "Save changes.", "保存更改", "保存更改。"),
        ("en zh", "Name of file:", "文件:名称", "文件名称："),
        ("en zh", "Uploading…", "上传...", "上传…"),
        ("en zh", "Well...", "嗯……", "嗯……"),
        ("en zh", "Click OK", "点击「确定", "点击确定"),
        ("en zh", "a) Click OK", "a)点击确定", "a)点击确定"),
        ("en zh", 'Move "a" to "b".', '将「a」移到"b"。', "将“a”移到“b”。"),
        ("en de", "Save (all files).", "Speichern (alle Dateien.", "Speichern (alle Dateien)."),
        ("en de", "The files' names", ", die Dateien' Namen", "die Dateien Namen"),
        ("zh en", "书、猫（３）。", "books、cats（３）。", "books, cats (3)."),
        ("en ja", "Yes, please!", "はい,どうぞ!", "はい、どうぞ！"),
    ],
)
def test_punctuation_follows_the_source(empty, pair, source, draft, expected):
    one, other = map(language_for, pair.split())
    units = punctuated(other.split_units(draft), one.tokenize(source), Style.of(empty, one, other), seen=())
    assert other.join(units) == expected


def test_a_mark_that_the_examples_show_keeps_its_form(empty):
    style = Style.of(empty, language_for("en"), language_for("zh"))
    assert punctuated([*"名称:"], style.source.tokenize("Name:"), style, seen={":"}) == [*"名称:"]


def test_a_sound_translation_says_something_and_closes_its_brackets():
    source = language_for("en").tokenize("(the) %s")
    drafts = (["(", "这", ")", "%s"], ["(", ")", "%s"], [")", "这", "(", "%s"])
    assert [is_sound(draft, source) for draft in drafts] == [True, False, False]
