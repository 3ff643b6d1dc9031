import pickle
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.analysis.lang import ja, language_for
from kb.analysis.sentence import Phrase
from kb.analysis.text.forms import INVISIBLE
from kb.errors import CalqueError, InputError

ENGLISH, CHINESE = language_for("en"), language_for("zh")


def test_codes_are_normalised():
    given_codes = ["EN-us", "zh_CN", "zh-TW", "zh-Hans-HK", "pt-BR", "sr-latn-RS", "th"]
    languages = [pickle.loads(pickle.dumps(language_for(code))) for code in given_codes]
    assert [each.code for each in languages] == ["en", "zh", "zh-Hant", "zh", "pt", "sr-Latn", "th"]
    assert [each.spaced for each in languages] == [True, False, False, False, True, True, False]
    with pytest.raises(InputError, match="not a language code"):
        language_for("English!")


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        ("en", "Mr. Li can't pay Tom's $5.", "Mr. Li ca n't pay Tom 's $ 5 ."),
        ("en", "Done 👩‍💻🎉 e.g. os.path and/or C++...", "Done 👩‍💻 🎉 e.g. os.path and / or C++ ..."),
        ("en", "A well-known 32-bit o'clock", "A well-known 32 -bit o'clock"),
        ("zh", "我们用Python打开了%s窗户。", "我们 用 Python 打开 了 %s 窗户 。"),
        ("ja", "ピアノをひく。", "ピアノ を ひく 。"),
        ("pt", "Ele deu um livro ao José.", "Ele deu um livro ao José ."),
        ("hi", "मैं हिंदी बोलता हूँ।", "मैं हिंदी बोलता हूँ ।"),
    ],
)
def test_tokens(code, text, words):
    assert language_for(code).tokenize(text).words == tuple(words.split())


def test_typography_does_not_change_forms():
    plain = ENGLISH.tokenize('"I don\'t know, Tom!"').forms
    assert ENGLISH.tokenize("“I\u00a0DON’T kn\u00adow，Ｔｏｍ！”").forms == plain


def test_traditional_chinese_has_simplified_forms():
    sentence = language_for("zh-TW").tokenize("我們打開窗戶")
    assert sentence.words == ("我們", "打開", "窗戶")
    assert sentence.forms == ("我们", "打开", "窗户")


def test_english_lemmas():
    cases = (
        "went/VBD/go lying/VBG/lie children/NNS/child knives/NNS/knife better/JJR/good saw/VBD/see "
        "saw/NN/saw leaves/VBZ/leave leaves/NNS/leaf hopped/VBD/hop hoped/VBD/hope skating/VBG/skate "
        "boxes/NNS/box studied/VBD/study bigger/JJR/big 's/VBZ/be 's/POS/'s n't/RB/not wo/MD/will "
        "swam//swim violins//violin this//this morning//morning NUMBER/CD/NUMBER"
    )
    for form, tag, lemma in (case.split("/") for case in cases.split()):
        assert ENGLISH.lemmatize(form, tag) == lemma


def test_other_lemmas():
    assert language_for("pt").tokenize("deu comprou livros opções").lemmas == (
        "dar",
        "comprar",
        "livro",
        "opção",
    )
    assert language_for("ja").tokenize("買った").lemmas == ("買う", "た")


def test_units_keep_latin_and_placeholders_whole_and_move_phrases():
    sentence = replace(CHINESE.tokenize("打开Word文件{name}"), phrases=(Phrase("BNP", 1, 3, 2),))
    units = CHINESE.units(sentence)
    assert units.words == ("打", "开", "Word", "文", "件", "{name}")
    assert units.phrases == (Phrase("BNP", 2, 5, 4),)
    assert units.forms[-1] == "FORMAT"


def test_given_words_stay_as_they_are():
    sentence = ENGLISH.from_words(["<b>", "New York", "</b>", "7"])
    assert sentence.forms == ("OPEN", "new_york", "CLOSE", "NUMBER")
    assert sentence.excerpt(1, 2) == "New York"


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("en", 'He said, "I can\'t (yet) pay $5 or 10%."'),
        ("en", "Click <b>Save</b>, then [read this](a.md) and/or call f()."),
        ("en", "The boys' 32-bit file(s) cannot open."),
        ("zh", "他说：“我用Visual Studio写了3个<b>程序</b>。”"),
        ("zh", "参见 :func:`len`，返回 *x* 的 ``size`` （整数）。"),
        ("zh", "这是 **重要** 的。"),
        ("ja", "私はNew Yorkへ行く。"),
        ("es", "¿Dónde está?"),
    ],
)
def test_joining_restores_spacing(code, text):
    language = language_for(code)
    assert language.join(language.split_units(text)) == text


def test_capitals():
    texts = ['"yes, i\'m here"', "<b>save</b> it", "%s is ``a i b``", "iPhone sales", "os.path works"]
    assert [ENGLISH.capitalize(text) for text in texts] == ['"Yes, I\'m here"', "<b>Save</b> it", *texts[2:]]
    assert CHINESE.capitalize("pip很好") == "pip很好"


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("en", "Dr. J. Smith paid 3.50 in the U.S. today.| Did he?| <b>Yes. Twice.</b>| See ``a. B`` now."),
        ("en", '"Stop. Now!" he said.| 1. Open it|\nClose it'),
        ("zh", "他来了。|“好！”他说。|真的？！|是"),
    ],
)
def test_sentences(code, text):
    whole = text.replace("|", "")
    pieces = [whole[start:end] for start, end in language_for(code).split_sentences(whole)]
    assert pieces == [piece.strip() for piece in text.split("|")]


def test_japanese_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "fugashi", None)
    ja._tagger.cache_clear()
    assert language_for("ja").split_units("猫だ") == ["猫", "だ"]
    with pytest.raises(CalqueError, match=r"'\.\[ja\]'"):
        language_for("ja").tokenize("猫だ")


def visible(text):
    return "".join(character for character in text if not character.isspace() and character not in INVISIBLE)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.sampled_from(["en", "zh", "ja", "th"]),
    st.text(st.sampled_from("an't.%s{}<>/`*1 窗戶のｶﾞกิ。\u0301") | st.characters(max_codepoint=0xD7FF), max_size=30),
)
def test_nothing_is_lost(code, text):
    language = language_for(code)
    sentence = language.tokenize(text)
    assert visible("".join(sentence.words)) == visible(text)
    assert all(text.startswith(word, start) for word, start in zip(sentence.words, sentence.starts, strict=True))
    assert all(form.split() == [form] for form in sentence.forms)
    assert list(language.units(sentence).words) == language.split_units(text)
