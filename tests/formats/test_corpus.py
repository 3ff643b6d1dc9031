import gzip
import io
import sys
import tracemalloc

import pytest

from kb.errors import InputError
from kb.files import CHUNK_BYTES
from kb.formats.corpus import read_corpus, read_in_place, read_parallel
from kb.formats.records import ReadOptions
from kb.formats.terms import read_classes, read_terms

PAIRS = [("Hi, Tom.", "嗨，汤姆。"), ("Close the door", "关门")]


@pytest.fixture
def save(tmp_path):
    def save(name, text):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return save


@pytest.fixture
def read(save):
    return lambda name, text, **options: read_corpus([save(name, text)], ReadOptions(**options))


def texts(corpus):
    return [(pair.source, pair.target) for pair in corpus.pairs]


def reasons(corpus):
    return [(skipped.line, skipped.reason) for skipped in corpus.skipped]


def tmx(*units, doctype=""):
    body = "".join(
        f'<tu tuid="u{number}">'
        + "".join(f'<tuv xml:lang="{tag}"><seg>{text}</seg></tuv>' for tag, text in unit.items())
        + "</tu>\n"
        for number, unit in enumerate(units, 1)
    )
    return f'{doctype}<tmx version="1.4"><header srclang="en"/><body>\n{body}</body></tmx>'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tsv", "Hi, Tom.\t嗨，汤姆。\r\n\r\nClose the door\t关门\tCC-BY Ann"),
        ("a.tsv", "嗨，汤姆。\tHi, Tom.\n关门\tClose the door\n"),
        (
            "a.tsv",
            "Title\n\nChinese (Simplified)\tid\tEnglish\n嗨，汤姆。\t1\tHi, Tom.\n关门\t2\tClose the door\n",
        ),
        ("a.tsv", "menu.hi\tHi, Tom.\t嗨，汤姆。\nmenu.close\tClose the door\t关门\n"),
        ("a.tsv", "Left\tRight\nHi, Tom.\t嗨，汤姆。\nClose the door\t关门\n"),
        ("a.tsv", '"en"\t"zh"\n"Hi, Tom."\t"嗨，汤姆。"\n"Close the door"\t"关门"\n'),
        ("a.txt", "Hi, Tom. ||| 嗨，汤姆。\nClose the door||| 关门\n"),
        ("a.csv", 'source,target\n"Hi, Tom.",嗨，汤姆。\nClose the door,关门\n'),
        ("a.csv", "Hi, Tom.;嗨，汤姆。\nClose the door;关门\n"),
        ("a.csv", "sep=|\n原文|译文\nHi, Tom.|嗨，汤姆。\nClose the door|关门\n"),
        (
            "a.jsonl",
            '{"translation":{"zh":"嗨，汤姆。","en":"Hi, Tom."}}\n{"en":"Close the door","zh":"关门"}',
        ),
        ("a.json", '[\n["Hi, Tom.", "嗨，汤姆。"],\n["Close the door", "关门"]\n]'),
        ("a.xml", tmx(*({"EN-us": source, "zh_Hans": target} for source, target in PAIRS))),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_shape_gives_the_same_pairs(read, name, text, encoding):
    corpus = read(name, text.encode(encoding))
    assert (texts(corpus), corpus.skipped) == (PAIRS, [])


@pytest.mark.parametrize(
    "sources",
    [
        ["Type a ||| b here.", "Press [] or ((( now.", "Is 1+2 -> T(1); #NP: W=x ?"],
        ['"Stop," he said.', '"Go."', 'Say ""'],
        ['"Hello', 'again"'],
        ["one\u2028two\x85three\ffour"],
        ["Simplified Chinese"],
    ],
)
def test_tsv_cells_are_literal(read, sources):
    corpus = read("a.tsv", "".join(f"{source}\t简体中文\n" for source in sources))
    assert texts(corpus) == [(source, "简体中文") for source in sources]


def test_a_spreadsheets_quotes_are_undone_unless_the_user_objects(read):
    text = '"Say ""hi"""\t说嗨\n"Two\nlines"\t两行\n'
    assert texts(read("a.tsv", text)) == [('Say "hi"', "说嗨"), ("Two\nlines", "两行")]
    assert read("a.tsv", text, quoted=False).pairs[0].source == '"Say ""hi"""'


def test_bad_lines_are_named_and_the_rest_is_read(read):
    lines = [
        "Hi\t嗨",
        "alone",
        "a" * 200_000 + "\t长",
        "go " * 1800 + "\t走",
        "No\t",
        "A\tcut\t切",
        "Bye\t再见",
    ]
    corpus = read("a.tsv", "\n".join(lines))
    assert [pair.line for pair in corpus.pairs] == [1, 7]
    assert [line for line, _ in reasons(corpus)] == [2, 3, 4, 5, 6]


def test_a_comma_that_is_not_quoted_costs_only_its_row(read):
    assert reasons(read("a.csv", "en,zh\nHi, Tom,嗨\nBye,再见\n")) == [(2, "a separator inside a cell")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.tsv", "", "no usable pair"),
        ("a.txt", "Hello, you.\nWell, bye.\n", "--separator"),
        ("a.csv", 'en,zh\n"Hi,嗨\nBye,再见\n', "line 2: a quoted cell"),
        ("a.tsv", "Good day\tBom dia\t你好\n", "--source-column"),
        ("a.csv", "en,fr,de\nYes,Oui,Ja\n", "en, fr, de"),
        ("a.po", 'msgid "a"\nmsgstr "b\n', "line 2: not valid PO"),
        ("a.tmx", "<tmx><body>\n<tu></body>", "line 2: not well-formed"),
        ("a.tmx", tmx({"en": "&e;"}, doctype='<!DOCTYPE tmx [<!ENTITY e SYSTEM "a.txt">]>'), "entities"),
        ("a.tmx", tmx({"en": "<hi>" * 2000 + "</hi>" * 2000}), "depth"),
        ("a.xlf", "<xliff>" + "<g>" * 220 + "</g>" * 220 + "</xliff>", "nest over"),
        ("a.json", "[" * 5000, "not valid JSON"),
        ("a.xlsx", "PK\x03\x04 broken", "not a spreadsheet"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_say_why(read, name, text, message):
    with pytest.raises(InputError, match=message):
        read(name, text)


def test_columns_by_name_or_number(read):
    corpus = read("a.csv", "note,mine,pt\nA,Yes,Sim\n", source_column="mine", target_column="3")
    assert (texts(corpus), corpus.target) == ([("Yes", "Sim")], "pt")


def test_parallel_lines_are_paired_before_any_is_dropped(save):
    corpus = read_parallel(save("en", "Hi.\n\nBye.\n"), save("zh", "嗨。\n多余\n再见。"), ReadOptions())
    assert (texts(corpus), reasons(corpus)) == (
        [("Hi.", "嗨。"), ("Bye.", "再见。")],
        [(2, "no source text")],
    )
    with pytest.raises(InputError, match=r"3 lines but .* has 2"):
        read_parallel(save("en", "a\nb\nc\n"), save("zh", "一\n二\n"), ReadOptions())


def test_lines_without_a_pair_keep_their_places(save):
    path = save("a.tsv", "Hi\t嗨\n\n---\t---\nalone\nBye\t再见\n")
    assert read_in_place(path, ReadOptions())[1] == [0, None, None, None, 1]


def test_the_script_asked_for_wins(read):
    text = tmx({"en": "Door", "zh-TW": "門", "zh-CN": "门"}, {"en": "Cat", "zh-TW": "貓"})
    assert texts(read("a.tmx", text)) == [("Door", "门")]
    traditional = read("a.tmx", text, target="zh_Hant")
    assert (texts(traditional), traditional.target) == ([("Door", "門"), ("Cat", "貓")], "zh-TW")
    assert texts(read("a.tmx", text, source="zh", target="en")) == [("门", "Door")]
    with pytest.raises(InputError, match="en, zh-TW, zh-CN"):
        read("a.tmx", text, target="ja")


def test_tmx_codes_are_numbered_alike(read):
    bold, mark = '<bpt i="{0}" x="7">&lt;b></bpt>{1}<ept i="{0}">&lt;/b></ept>', "<ph>{0}</ph>"
    unit = {"en": f"{bold.format(1, 'Save')} {mark}", "zh": f"{mark}{bold.format(2, '保存')}"}
    corpus = read("a.tmx", tmx(unit, {"en": "Bell&#x2;", "zh": "铃"}))
    assert texts(corpus) == [("<g1>Save</g1> <x2/>", "<x2/><g1>保存</g1>")]
    assert (corpus.pairs[0].unit, reasons(corpus)) == ("u1", [(3, "a character that is not text")])


def test_a_reused_id_does_not_join_different_texts(read):
    text = tmx({"en": "One", "zh": "一"}, {"en": "Two", "zh": "二"}).replace("u2", "u1")
    assert [pair.unit for pair in read("a.tmx", text).pairs] == ["u1", "u1 (2)"]


@pytest.mark.parametrize("name", ["a.tsv", "a.csv", "a.jsonl", "a.tmx"])
def test_reading_holds_little_more_than_the_pairs(save, name):
    pairs = [(f"Close the door of room {n} when you leave.", f"离开时请关上 {n} 号房间的门。") for n in range(6000)]
    shapes = {"a.tsv": "{}\t{}\n", "a.csv": '"{}",{}\n', "a.jsonl": '{{"en": "{}", "zh": "{}"}}\n'}
    units = ({"en": source, "zh": target} for source, target in pairs)
    path = save(name, "".join(shapes[name].format(*pair) for pair in pairs) if name in shapes else tmx(*units))
    read_corpus([save("first.tmx", tmx({"en": "Go", "zh": "走"})), save("first.csv", "en,zh\nGo,走")], ReadOptions())
    tracemalloc.start()
    try:
        corpus = read_corpus([path], ReadOptions())
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert texts(corpus) == pairs
    assert peak < 1.4 * kept + 4 * CHUNK_BYTES


PO = r"""msgid ""
msgstr "Language: zh_CN\nContent-Type: text/plain; charset=GBK\nPlural-Forms: nplurals=1; plural=0;\n"

msgctxt "menu"
msgid "Say "
"\"hi\""
msgstr "说嗨"

#, fuzzy
msgid "Close"
msgstr "近"

msgid "One box"
msgid_plural "%d boxes"
msgstr[0] "%d 个盒子"

msgid "Empty"
msgstr ""

#~ msgid "Old"
#~ msgstr "旧"
"""


def test_po_gives_only_finished_entries(read):
    corpus = read("a.po", PO.encode("gbk"))
    assert texts(corpus) == [('Say "hi"', "说嗨"), ("%d boxes", "%d 个盒子")]
    assert (corpus.pairs[0].unit, corpus.target) == ('[menu] Say "hi"', "zh-CN")
    assert reasons(corpus) == [(10, "marked for review"), (17, "no translation"), (20, "obsolete")]


def test_stdin_is_recognised_by_its_content(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(PO.encode()))))
    assert read_corpus(["-"], ReadOptions()).pairs[0].file == "stdin"


def test_a_folder_of_several_languages_needs_a_choice(save, tmp_path):
    save("zh.po", PO)
    save("ja.po", PO.replace("zh_CN", "ja"))
    save("README.txt", "Some words.\n")
    corpus = read_corpus([tmp_path], ReadOptions(target="zh"))
    assert (len(corpus.pairs), len(corpus.notices)) == (2, 2)
    with pytest.raises(InputError, match="--target"):
        read_corpus([tmp_path], ReadOptions())


TBX = """<martif xml:lang="en"><text><body><termEntry id="1">
<langSet xml:lang="zh-CN"><tig><term>视窗</term><termNote>deprecatedTerm-admn-sts</termNote></tig>
<tig><term>窗口</term></tig></langSet>
<langSet xml:lang="en"><tig><term>window</term></tig><tig><term>pane</term></tig></langSet>
</termEntry></body></text></martif>"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tbx", TBX),
        ("a.txt", "# My terms\nwindow\t窗口\ton a screen\npane\t窗口\n"),
        ("a.csv", "Term,Translation\nwindow,窗口\npane,窗口\n"),
        ("a.u8", "# CC-CEDICT\n窗口 窗口 [chuang1 kou3] /window (on a screen); pane/CL:個|个[ge4]/\n"),
    ],
)
def test_terms(save, name, text):
    terms = read_terms(save(name, text), ReadOptions(), print)
    assert [(term.source, term.target) for term in terms] == [("window", "窗口"), ("pane", "窗口")]


@pytest.mark.parametrize(
    "text",
    [
        "piano\tinstrument\ntea\tdrink\n",
        "Class,Word\ninstrument,piano\ndrink,tea\n",
        "piano;instrument\ntea;drink",
    ],
)
def test_classes(save, text):
    assert read_classes(save("a.txt", text), ReadOptions(), print) == [("piano", "instrument"), ("tea", "drink")]


@pytest.mark.parametrize("reader", [read_terms, read_classes])
def test_one_faulty_row_refuses_the_list(save, reader):
    with pytest.raises(InputError, match="line 2"):
        reader(save("a.tsv", "door\t门\nwindow\ncat\t猫\n"), ReadOptions(), print)
