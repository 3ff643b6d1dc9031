import contextlib
import sqlite3
from pathlib import Path

import pytest

STARTER = Path(__file__).resolve().parents[2] / "fixtures" / "starter.tsv"
PAIRS = "Open the door.\t开门。\nClose the door.\t关门。\nOpen the window.\t开窗。\n"


@pytest.fixture
def base(tmp_path):
    return tmp_path / "new.db"


def dump(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def rows(path, query):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return connection.execute(query).fetchall()


def stored(path):
    return rows(path, "SELECT source, target FROM examples ORDER BY id")


def catalogue(**entries):
    return 'msgid ""\nmsgstr "Language: zh_CN\\n"\n' + "".join(
        f'\nmsgid "{a}"\nmsgstr "{b}"\n' for a, b in entries.items()
    )


def test_parallel_lines_are_paired_before_any_is_dropped(calque, base, write):
    result = calque("import", base, "--parallel", write("a.en", "Hi.\n\nBye.\n"), write("a.zh", "嗨。\n多余\n再见。"))
    assert stored(base) == [("Hi.", "嗨。"), ("Bye.", "再见。")]
    assert "a.en, line 2: skipped" in result.err
    assert "Learned 2 pairs, skipped 1 (no source text: 1)" in result.out


def test_unequal_files_store_nothing(calque, base, write):
    result = calque("import", base, "--parallel", write("a.en", "A\nB\nC\n"), write("a.zh", "一\n二\n"), code=1)
    assert "3 lines" in result.err and "has 2" in result.err
    assert not list(base.parent.glob("new.db*"))


@pytest.mark.parametrize("options", [["--parser", "nowhere"], ["--target-parser", "builtin"], ["--source", "1x"]])
def test_a_failed_first_import_leaves_no_file(calque, base, write, options):
    assert calque("import", base, write("a.tsv", PAIRS), *options, code=1).err.count("Error:") == 1
    assert not list(base.parent.glob("new.db*"))


def test_one_bad_file_stops_them_all(calque, starter, write):
    before = dump(starter)
    assert "b.tsv" in calque("import", starter, write("a.tsv", PAIRS), write("b.tsv", "no pair here\n"), code=1).err
    calque("import", starter, write("a.tsv", PAIRS), "--target-text", write("empty.txt", "\n"), code=1)
    assert dump(starter) == before


def test_odd_separators_stay_inside_a_pair(calque, base, write):
    calque("import", base, write("a.txt", "Close the door||| 关门\nOne\u2028two\x85three\x0cfour ||| 一二\u2029三四\n"))
    assert stored(base) == [("Close the door", "关门"), ("One\u2028two\x85three\x0cfour", "一二\u2029三四")]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PAIRS, "utf-8-sig"),
        (PAIRS, "utf-16"),
        (PAIRS.replace("\n", "\r\n"), "gb18030"),
        ("English\tChinese\n" + PAIRS, "utf-8"),
        (PAIRS.replace("\n", "\tCC-BY 2.0\n"), "utf-8"),
        ("开门。\tOpen the door.\n关门。\tClose the door.\n开窗。\tOpen the window.\n", "utf-8"),
    ],
)
def test_a_file_as_people_save_it(calque, base, write, text, encoding):
    calque("import", base, write("a.tsv", text, encoding))
    assert stored(base) == [tuple(line.split("\t")) for line in PAIRS.splitlines()]


def test_text_is_never_read_as_syntax(calque, base, write, tmp_path):
    pairs = [
        ("Type a ||| b here.", "在此输入 a ||| b。"),
        ("Press [] or ((( now.", "现在按 [] 或 (((。"),
        ("Is 1+2 -> T(1); #NP: W=x ?", "是 1+2 -> T(1); #NP: W=x 吗？"),
    ]
    calque("import", base, write("a.tsv", "".join(f"{a}\t{b}\n" for a, b in pairs)))
    assert stored(base) == pairs
    assert calque("translate", base, *(a for a, _ in pairs)).lines == [b for _, b in pairs]
    calque("check", base)


def test_oversized_lines_are_named_and_the_rest_learned(calque, base, write):
    text = f"{PAIRS}{'x' * 200_000}\t长\n{'go ' * 1800}\t去\n{'open the door and ' * 70}\t{'开门和' * 70}\n"
    text += f"{'a,b,' * 20_000}\t{'甲,' * 200}\n"
    [report] = calque("import", base, write("a.tsv", text), "--json").json
    assert report["learned"] == 4
    assert [skipped["line"] for skipped in report["skipped"]] == [4, 5, 7]


def test_importing_twice_changes_nothing(calque, base, write):
    lines = STARTER.read_text("utf-8").splitlines(keepends=True)
    arguments = [
        write("a.tsv", "".join(lines[:200] + lines[:3])),
        write("a.po", catalogue(Door="门")),
        write("b.tsv", "Door\t门\nDoor\t门\n"),
        *("--dev", write("dev.tsv", "".join(lines[200:240]))),
        *("--target-text", write("zh.txt", "他打开了盒子。\n")),
        *("--dictionary", write("words.tsv", "zorblax\t佐布\n")),
    ]
    assert calque("import", base, *arguments, "--json").json[0]["tuned"]
    before = dump(base)
    [report] = calque("import", base, *arguments, "--json").json
    assert (report["learned"], report["known"], report["tuned"]) == (0, 206, False)
    assert dump(base) == before


def test_a_small_import_only_adds(calque, starter, write):
    query = "SELECT id, links FROM sentence_pairs WHERE id <= 800"
    before = rows(starter, query)
    calque("import", starter, write("a.tsv", "Tom opened the zorblax.\t汤姆打开了佐布。\n"))
    assert rows(starter, query) == before
    assert calque("translate", starter, "Mary opened the zorblax.").lines == ["玛丽打开了佐布。"]


def test_a_unit_with_a_new_translation_replaces_the_old(calque, starter, write):
    calque("import", starter, write("1.0.po", catalogue(Zorblax="佐布", Glorp="格洛")))
    assert "1 older translation replaced" in calque("import", starter, write("1.1.po", catalogue(Zorblax="卓拉"))).out
    assert stored(starter)[-2:] == [("Glorp", "格洛"), ("Zorblax", "卓拉")]
    assert calque("translate", starter, "Zorblax", "I like zorblax.").lines == ["卓拉", "我喜欢卓拉。"]
    assert rows(starter, "SELECT * FROM word_templates WHERE notation LIKE '%佐布%'") == []
    calque("check", starter)


def test_plain_rows_all_count(calque, base, write):
    calque("import", base, write("a.tsv", "Bank\t河岸\nBank\t银行\nBank\t银行\n"))
    assert calque("translate", base, "Bank", "--nbest", 2).lines == ["银行", "河岸"]


def test_accelerators_are_not_learned_as_words(calque, base, write):
    calque(
        "import", base, write("a.tsv", "_Open\t打开(_O)\nSa_ve\t保存(_V)\nSave _file\t保存文件(_F)\n_File\t文件(_F)\n")
    )
    translations = calque("translate", base, "Sa_ve", "Save", "&Save", "Open f_ile...").lines
    assert translations == ["保存(_V)", "保存", "保存(&S)", "打开文件(_I)..."]


def test_a_base_keeps_its_languages(calque, starter, write):
    assert (
        "source language en, not pt" in calque("import", starter, write("a.tsv", PAIRS), "--source", "pt", code=1).err
    )


CHINESE = """\
我喜欢猫。\tI like cats.
他喜欢狗。\tHe likes dogs.
我喜欢狗。\tI like dogs.
猫很小。\tCats are small.
狗很大。\tDogs are big.
"""
JAPANESE = """\
猫が好きです。\tI like cats.
犬が好きです。\tI like dogs.
猫は小さい。\tCats are small.
犬は大きい。\tDogs are big.
猫\tcats
犬\tdogs
"""
GERMAN = """\
The dog is small.\tDer Hund ist klein.
The dog is big.\tDer Hund ist groß.
The man is small.\tDer Mann ist klein.
"""


@pytest.mark.parametrize(
    ("source", "target", "pairs", "text", "translation"),
    [
        ("zh", "en", CHINESE, "狗很小。我喜欢猫（3）！", "Dogs are small. I like cats (3)!"),
        ("zh-Hant", "en", CHINESE, "貓很大。", "Cats are big."),
        ("en", "zh-Hant", "I like cats.\t我喜歡貓。\nI like dogs.\t我喜歡狗。\n", "I like dragons!", "我喜歡龍！"),
        ("ja", "en", JAPANESE, "犬は小さい。猫が好きです。", "Dogs are small. I like cats."),
        ("en", "ja", JAPANESE, "Dogs are small. I like cats.", "犬は小さい。猫が好きです。"),
        (
            "pt",
            "zh",
            "Abrir o arquivo\t打开文件\nFechar o arquivo\t关闭文件\nAbrir o menu\t打开菜单\n",
            "Fechar o menu:",
            "关闭菜单：",
        ),
        ("en", "de", GERMAN, "The man is big! The dog is small.", "Der Mann ist groß! Der Hund ist klein."),
        ("en", "de", GERMAN, "The &man is big", "Der &Mann ist groß"),
    ],
)
def test_other_pairs_get_their_own_spacing_capitals_and_punctuation(
    calque, base, write, source, target, pairs, text, translation
):
    calque("import", base, write("a.tsv", pairs), "--source", source, "--target", target)
    assert calque("translate", base, text).lines == [translation]


def test_a_language_without_a_parser_is_told_how_to_get_one(calque, base, write):
    result = calque("import", base, write("a.tsv", GERMAN), "--source", "fr", "--target", "de")
    assert "calque parser train" in result.err
    assert 'srclang="fr"' in calque("examples", "export", base, "--format", "tmx").out


def test_the_target_can_have_a_parser(calque, base, write):
    calque("import", base, write("a.tsv", CHINESE), "--source", "zh", "--target", "en", "--target-parser", "builtin")
    assert rows(base, "SELECT value FROM settings WHERE name = 'target_parser'") == [("builtin",)]
    assert calque("translate", base, "狗很小。").lines == ["Dogs are small."]


def test_reverse(calque, base, write, tmp_path):
    calque("import", base, write("a.tsv", CHINESE), "--source", "zh", "--target", "en")
    calque("reverse", base, tmp_path / "back.db")
    assert calque("translate", tmp_path / "back.db", "Dogs are small.").lines == ["狗很小。"]
    assert "exists already" in calque("reverse", base, tmp_path / "back.db", code=1).err


def test_align_prints_a_line_for_each_line(calque, write):
    result = calque("align", write("a.tsv", "open door\t开 门\n\nno target\t\nclose door\t关 门\n"), "--tokenized")
    assert result.lines == ["0-0 1-1", "", "", "0-0 1-1"]
    assert "line 3: skipped" in result.err


def test_align_prints_trees(calque, write):
    lines = calque("align", write("a.tsv", "I read books at home.\t我在家读书。\nx\t\n"), "--trees").lines
    assert "<" in lines[0] and "I/我" in lines[0] and lines[1:] == [""]


def treebank(sentences):
    words = [("Der", "DET", 2, "det"), ("Hund", "NOUN", 3, "nsubj"), ("bellt", "VERB", 0, "root")]
    lines = (
        f"{n}\t{w}\t{w.lower()}\t{tag}\t_\t_\t{head}\t{rel}\t_\t_\n" for n, (w, tag, head, rel) in enumerate(words, 1)
    )
    return ("".join(lines) + "\n") * sentences


@pytest.mark.parametrize(("text", "problem"), [(treebank(2), "at least 10"), ("", "at least 10"), ("a b\n", "line 1")])
def test_a_treebank_that_is_of_no_use(calque, write, tmp_path, text, problem):
    assert problem in calque("parser", "train", write("de_a.conllu", text), "-o", tmp_path / "parser", code=1).err
    assert not (tmp_path / "parser").exists()


def test_a_trained_parser_loads_only_for_a_user_who_has_named_it(calque, base, write, tmp_path, monkeypatch):
    parser = tmp_path / "parser"
    calque("parser", "train", write("de_a.conllu", treebank(12)), "-o", parser, "--epochs", 2)
    calque(
        "import",
        base,
        write("a.tsv", "Der Hund bellt\tThe dog barks\n"),
        "--source=de",
        "--target=en",
        "--parser",
        parser,
    )
    assert calque("translate", base, "Der Hund").err == ""
    monkeypatch.setenv("CALQUE_CONFIG_DIR", str(tmp_path / "another-user"))
    assert "Going on without the parser" in calque("translate", base, "Der Hund").err
    assert calque("translate", base, "Der Hund", "--parser", parser).err == ""
    assert calque("translate", base, "Der Hund").err == ""
