import gzip

import pytest

from kb.analysis.lang import language_for
from kb.analysis.lexicon import cedict, dictionary
from kb.analysis.lexicon.dictionary import Dictionary, Sense, default_dictionary, pack

ENGLISH, CHINESE = language_for("en"), language_for("zh")
ENTRIES = """\
# A few lines in CC-CEDICT's format.
鋼琴 钢琴 [gang1 qin2] /piano/CL:架[jia4]/
放棄 放弃 [fang4 qi4] /to abandon (a plan); to give up/
馬 马 [Ma3] /surname Ma/
馬 马 [ma3] /horse/variant of 碼|码[ma3]/
波士頓 波士顿 [Bo1 shi4 dun4] /Boston, capital of Massachusetts/
"""


@pytest.fixture
def small_cedict(tmp_path, monkeypatch):
    """Stands a short file in for CC-CEDICT, and returns the cache folder."""
    (tmp_path / "cedict.gz").write_bytes(gzip.compress(ENTRIES.encode()))
    monkeypatch.setattr(cedict, "_file", lambda: tmp_path / "cedict.gz")
    monkeypatch.setenv("CALQUE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def texts(words, phrase):
    return [sense.text for sense in words.lookup(phrase)]


def test_common_words_get_their_everyday_sense_first():
    words = default_dictionary(ENGLISH, CHINESE)
    expected = {"window": "窗户", "violin": "小提琴", "mary": "玛丽", "apple": "苹果", "give up": "放弃"}
    assert {word: texts(words, word)[0] for word in expected} == expected
    assert not words.lookup("NUMBER")
    assert all(0 < sense.weight <= 1 for sense in words.lookup("go"))
    assert default_dictionary(ENGLISH, language_for("ja")) is None


def test_glosses_are_cleaned(small_cedict):
    words = default_dictionary(CHINESE, ENGLISH)
    assert [(sense.text, sense.tag) for sense in words.lookup("放 弃")] == [
        ("abandon", "V"),
        ("give up", "V"),
    ]
    assert [texts(words, word) for word in ("钢琴", "马", "波士顿")] == [["piano"], ["horse"], ["Boston"]]
    assert default_dictionary(ENGLISH, language_for("zh-TW")).lookup("piano") == [Sense("鋼琴", 1, "N")]


def test_a_damaged_cache_is_built_again(small_cedict):
    default_dictionary(CHINESE, ENGLISH)
    (path,) = small_cedict.iterdir()
    sound = path.read_bytes()
    path.write_bytes(sound.replace(b"horse", b"mouse"))
    dictionary._cedict.cache_clear()
    assert texts(default_dictionary(CHINESE, ENGLISH), "马") == ["horse"]
    assert path.read_bytes() == sound


def test_no_cache_folder_is_needed(small_cedict):
    small_cedict.write_text("a file in the way")
    assert texts(default_dictionary(CHINESE, ENGLISH), "马") == ["horse"]


def test_a_key_is_found_only_whole():
    words = Dictionary(pack({"ice cream": [("冰淇淋", 1, "N"), ("雪糕", 0.5, "")]}))
    assert words.lookup("ice cream") == [Sense("冰淇淋", 1, "N"), Sense("雪糕", 0.5, "")]
    assert (texts(words, "ice"), texts(words, "cream"), words.longest) == ([], [], 2)
    assert not Dictionary(pack({})).lookup("ice")
