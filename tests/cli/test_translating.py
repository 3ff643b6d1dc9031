import io
import re
import sys
from collections import Counter

import pytest

from kb import KnowledgeBase
from kb.analysis.text.placeholders import find_placeholders
from kb.errors import InputError


@pytest.fixture(params=["ranked", "priority"])
def translate(request, calque, starter):
    return lambda *arguments: calque("translate", starter, "--strategy", request.param, *arguments)


@pytest.fixture
def one(translate):
    def translation(text):
        [result] = translate("--json", "--", text).json
        return result["translation"]

    return translation


def placeholders(text):
    return Counter(text[start:end] for start, end, _ in find_placeholders(text))


def test_json_has_the_promised_fields(translate):
    [result] = translate("--json", "I like zorblax.").json
    assert (result["source"], result["translation"]) == ("I like zorblax.", "我喜欢zorblax。")
    assert result["unknown"] == ["zorblax"]
    assert result["templates"] and 0 < result["confidence"] < 1


def test_unknown_words_are_named_on_stderr_only(translate):
    result = translate("I like zorblax.")
    assert result.out == "我喜欢zorblax。\n"
    assert "Unknown, so copied: zorblax" in result.err


@pytest.mark.parametrize(
    "text",
    [
        "Send %1$s to {city} by %(day)s.",
        "Tom gave {{ name }} 1,234.5 books at 10:30.",
        "See https://example.com/a_b?x=1&y=2, or write to tom@example.com.",
        "Open ``the door`` with :func:`os.open`.",
        "Open the \x1b[31mdoor\x1b[0m.",
    ],
)
def test_each_placeholder_comes_back_once(one, text):
    assert placeholders(one(text)) == placeholders(text)


def test_unnumbered_placeholders_keep_their_order(one):
    assert re.findall("%[sdf]", one("Tom bought %s for %d in %f.")) == ["%s", "%d", "%f"]


def test_tags_wrap_their_text(one):
    assert "<b>保存文件</b>" in one("<b>Save the file</b> now")


def test_tags_wrap_a_text_of_any_length(one):
    assert one("<p>" + "She opened the door. " * 39 + "She opened the door.</p>") == f"<p>{'她打开了门。' * 40}</p>"
    assert re.fullmatch("<b>[^<]+</b> 42", one("<b>" + "open the door and " * 35 + "stop</b> 42"))


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("Done 🎉 Close it.", ".*🎉.*关.*"),
        ("Check that 4 < 5 and/or 6 > 2.", ".*4 ?< ?5.*6 ?> ?2.*"),
        ("Open door № 30.", ".*№ ?30.*"),
        ("Tom's note [7] & more", r"汤姆.*\[7\].*&(?!amp).*"),
    ],
)
def test_symbols_survive(one, text, pattern):
    assert re.fullmatch(pattern, one(text))


@pytest.mark.parametrize("text", ["00:01 --> 00:02", "%s", "{name}: %(count)d", "<b></b>", "100%", "***"])
def test_a_text_without_words_is_kept_with_confidence(translate, text):
    [result] = translate("--json", text).json
    assert (result["translation"], result["confidence"], result["unknown"]) == (text, 1, [])


def test_a_lone_article_is_not_lost_or_trusted(translate):
    [result] = translate("--json", "the").json
    assert result["translation"] and result["confidence"] < 0.5


def test_lines_out_equal_lines_in(translate, write):
    file = write("in.txt", "She opened the door.\r\n\r\n  She opened the door.\r\nthe\u2028door\x0c\x85window\r\n\r\n")
    lines = translate("-i", file).lines
    assert len(lines) == 5
    assert [*lines[:3], lines[4]] == ["她打开了门。", "", "  她打开了门。", ""]


def test_stdin_to_a_file(translate, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("She opened the door.".encode("utf-16"))))
    assert translate("-o", tmp_path / "out.txt").out == ""
    assert (tmp_path / "out.txt").read_text("utf-8") == "她打开了门。\n"


def test_a_guessed_encoding_is_named(calque, starter, write):
    result = calque("translate", starter, "-i", write("in.txt", "Don’t open the window.\n" * 3, "cp1252"))
    assert result.lines == ["不要打开窗户。"] * 3 and "read as cp1252" in result.err


def test_a_very_long_line_keeps_its_tail(translate):
    [result] = translate("--json", "go and " * 300 + "stop 42").json
    assert "42" in result["translation"][-8:]
    assert result["translation"].count("去") >= 250


def test_a_paragraph_is_translated_by_sentence(one):
    assert one("She opened the door. Don't open the window.\nShe opened the door.") == (
        "她打开了门。不要打开窗户。\n她打开了门。"
    )


@pytest.mark.parametrize("text", ["DON'T OPEN THE WINDOW.", "don’t open the window.", "Ｄon't\xa0open  the window．"])
def test_the_memory_ignores_case_and_typography(translate, text):
    [result] = translate("--json", text).json
    assert result["translation"] == "不要打开窗户。"
    assert result["confidence"] > 0.9


@pytest.mark.parametrize(
    ("text", "translation"),
    [
        ("Save the file", "保存文件"),
        ("Save the file:", "保存文件："),
        ("Save the file...", "保存文件..."),
        ("Sa&ve the file...", "保存文件(&V)..."),
        ("Save the _file:", "保存文件(_F)："),
        ("~Save the file\tCtrl+S", "保存文件(~S)\tCtrl+S"),
        ("\x1b[32mSave the file.\x1b[0m", "\x1b[32m保存文件。\x1b[0m"),
        ("2. Save the file", "2. 保存文件"),
        ("• Save the file", "• 保存文件"),
    ],
)
def test_a_label_keeps_its_frame(one, text, translation):
    assert one(text) == translation


def test_an_inflected_word_is_found_by_its_lemma(translate):
    [result] = translate("--json", "He buys a book.").json
    assert "买" in result["translation"] and result["unknown"] == []


def test_low_confidence_is_withheld_as_an_empty_line(translate):
    assert translate("--min-confidence", 0.9, "Zorblax glorps.", "She opened the door.").lines == ["", "她打开了门。"]


def test_nbest_gives_different_translations_best_first(calque, starter):
    best = calque("translate", starter, "Mary closed the box.").lines
    lines = calque("translate", starter, "Mary closed the box.", "--nbest", 2).lines
    assert lines[:1] == best and len(set(lines)) == len(lines) == 2


@pytest.mark.parametrize(("text", "nbest", "message"), [("Go \udce9", 1, "not valid Unicode"), ("Go", 0, "nbest")])
def test_the_api_refuses_what_it_cannot_translate(starter, text, nbest, message):
    with KnowledgeBase(starter) as base, pytest.raises(InputError, match=message):
        base.translate(text, nbest=nbest)


def test_parsed_input(translate):
    tree = "(S (NP (NNP Mary)) (VP (VBD closed) (NP (DT the) (NN door))) (. .))"
    assert translate("--parsed", tree).lines == ["玛丽关上了门。"]


def test_a_broken_tree_is_named(calque, starter, write):
    result = calque("translate", starter, "--parsed", "-i", write("a.ptb", "(S (NN door))\n(S (NN door)"), code=1)
    assert "a.ptb, line 2" in result.err and result.out == ""


def test_evaluate(calque, starter, write):
    [scores] = calque("evaluate", starter, write("test.tsv", "She opened the door.\t她打开了门。\n"), "--json").json
    assert (round(scores["bleu"]), round(scores["chrf"]), scores["sentences"]) == (100, 100, 1)


@pytest.mark.parametrize(("forms", "rule"), [(1, "0"), (3, "n==1 ? 0 : n==2 ? 1 : 2")])
def test_a_catalogue_gets_as_many_forms_as_it_declares(translate, write, forms, rule):
    catalogue = f"""msgid ""
msgstr "Language: zh_CN\\nContent-Type: text/plain; charset=UTF-8\\nPlural-Forms: nplurals={forms}; plural={rule};\\n"

msgid "One box"
msgid_plural "%d boxes"
msgstr[0] ""

msgid "She opened the door."
msgstr "旧译文"
"""
    result = translate("-i", write("zh.po", catalogue))
    filled = re.findall(r'msgstr\[\d\] "(.+)"', result.out)
    assert len(filled) == forms and "%d" in filled[-1]
    assert 'msgstr "旧译文"' in result.out and result.out.count("#, fuzzy") == 1
    assert "Filled 1 unit" in result.err


def test_a_withheld_unit_stays_untouched(calque, starter, write):
    catalogue = 'msgid ""\nmsgstr "Language: zh_CN\\n"\n\nmsgid "Zorblax glorps."\nmsgstr ""\n'
    assert calque("translate", starter, "-i", write("zh.po", catalogue), "--min-confidence", 0.9).out == catalogue


def test_xliff_comes_back_filled_around_its_codes(translate, write):
    document = (
        '<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2"><file original="a" datatype="plaintext" '
        'source-language="en" target-language="zh-CN"><body><trans-unit id="1">'
        '<source><g id="7">Save the file</g> now</source></trans-unit></body></file></xliff>'
    )
    assert '<g id="7">保存文件</g>' in translate("-i", write("a.xlf", document)).out


def test_a_document_for_another_language_is_refused(calque, starter, write, tmp_path):
    file = write("de.po", 'msgid ""\nmsgstr "Language: de\\n"\n\nmsgid "door"\nmsgstr ""\n')
    assert "--retag" in calque("translate", starter, "-i", file, "-o", tmp_path / "out.po", code=1).err
    assert not (tmp_path / "out.po").exists()
    assert "Language: zh" in calque("translate", starter, "-i", file, "--retag").out


def test_an_icu_message_is_translated_branch_by_branch(calque, starter):
    plural = "{n, plural, one {# file} other {# files}}"
    alone, inside, plain = calque("translate", starter, plural, f"Open {plural}.", "Open {name}.", "--json").json
    assert alone["translation"] == "{n, plural, other {# 个文件}}"
    assert inside["translation"].startswith("{n, plural, other {") and "file" not in inside["translation"]
    assert min(each["confidence"] for each in (alone, inside, plain)) > 0
