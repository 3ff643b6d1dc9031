import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from lxml import etree
from python_calamine import CalamineWorkbook

from kb.errors import InputError
from kb.formats.corpus import read_corpus
from kb.formats.documents import fill_document, is_document, open_document
from kb.formats.records import ReadOptions
from kb.formats.units import Opening, Suggestion


def mark(messages):
    return [None if "Withheld" in text else Suggestion(f"译{text}", 0.75) for text, *_ in messages]


@pytest.fixture
def fill(tmp_path):
    def fill(name, text=None, translate=mark, target="zh", retag=False):
        path, output = tmp_path / name, tmp_path / f"out-{name}"
        if text is not None:
            path.write_bytes(text.encode())
        assert is_document(path)
        output.unlink(missing_ok=True)
        filled = fill_document(open_document(path, Opening("en", target, retag, output), ReadOptions()), translate)
        return output.read_bytes().decode(errors="replace"), (filled.filled, filled.withheld, filled.left)

    return fill


def answering(text):
    return lambda texts: [Suggestion(text, 0.5) for _ in texts]


def header(language="zh_CN", rule="nplurals=1; plural=0;", charset="UTF-8"):
    return (
        f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n'
        f'"Content-Type: text/plain; charset={charset}\\n"\n"Plural-Forms: {rule}\\n"\n\n'
    )


BOXES = '#, c-format\nmsgid "One box"\nmsgid_plural "%d boxes"\nmsgstr[0] ""\nmsgstr[1] ""\n'
KEPT = 'msgid "Yes"\nmsgstr   ""\n"是"\n\nmsgid "Withheld"\nmsgstr ""\n\n#~ msgid "Old"\n#~ msgstr ""\n\n'


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_only_the_empty_po_entry_changes(fill, end):
    before = header() + KEPT + '# Mine\n#: a.py:1\nmsgid "\\nSay \\"hi\\"\\n"\nmsgstr ""'
    after = (
        f"{header()}{KEPT}# Mine\n# Calque: confidence 0.75\n#: a.py:1\n#, fuzzy\n"
        'msgid "\\nSay \\"hi\\"\\n"\nmsgstr ""\n"\\n"\n"译Say \\"hi\\"\\n"\n'
    )
    assert fill("a.po", before.replace("\n", end)) == (after.replace("\n", end), (1, 1, 1))


@pytest.mark.parametrize(
    ("rule", "forms"),
    [
        ("nplurals=1; plural=0;", ["%d boxes"]),
        ("nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;", ["One box", "%d boxes", "%d boxes"]),
        ("nplurals=2; plural=n%10!=1;", ["%d boxes", "%d boxes"]),
    ],
)
def test_plural_forms_follow_the_header(fill, rule, forms):
    text, _ = fill("a.po", header(rule=rule) + BOXES)
    assert text.endswith('boxes"\n' + "".join(f'msgstr[{n}] "译{form}"\n' for n, form in enumerate(forms)))
    assert "#, fuzzy, c-format\n" in text


@pytest.mark.parametrize("translation", ["%s 没有", "%d 在 %s", "%s 有 %d%"])
def test_a_translation_that_breaks_a_format_string_is_withheld(fill, translation):
    before = header() + '#, python-format\nmsgid "%s has %d"\nmsgstr ""\n'
    assert fill("a.po", before, answering(translation)) == (before, (0, 1, 0))


@pytest.mark.parametrize(
    ("flag", "source", "broken", "sound"),
    [
        ("c", "% d files", "% 个 d", "% d 个"),
        ("possible-c", "%s has %d", "%d 在 %s", "%s 有 %d"),
        ("lua", "%s has %d", "%d 在 %s", "%s 有 %d"),
        ("python-brace", "{:s} has {:d} {a}", "{:d} 在 {:s} {a}", "{a} {:s} 有 {:d}"),
        ("java", "Open {0}", "l'{1}", "l''{0}"),
        ("ruby", "%{a} of %<b>d", "%{c} %<b>d", "%<b>d 的 %{a}"),
        ("boost", "%1% of %2%", "%1%", "%2% 的 %1%"),
        ("qt-plural", "%n files", "文件", "%n 个文件"),
        ("lisp", "~A has ~D", "~D 在 ~A", "~A 有 ~D"),
    ],
)
def test_each_flag_has_its_own_directives(fill, flag, source, broken, sound):
    before = header() + f'#, {flag}-format\nmsgid "{source}"\nmsgstr ""\n'
    assert [fill("a.po", before, answering(text))[1] for text in (broken, sound)] == [(0, 1, 0), (1, 0, 0)]


def test_a_draft_for_java_has_its_apostrophe_doubled(fill):
    before = header() + '#, java-format\nmsgid "Open {0}"\nmsgstr ""\n'
    assert "msgstr \"l''{0}\"" in fill("a.po", before, answering("l'{0}"))[0]


def test_fuzzy_goes_on_the_last_line_of_flags(fill):
    text, _ = fill("a.po", header() + '#, c-format\n#, no-wrap\nmsgid "Go"\nmsgstr ""\n')
    assert "#, c-format\n#, fuzzy, no-wrap\n" in text


def test_a_template_becomes_a_catalogue(fill, tmp_path):
    template = "#, fuzzy\n" + header("", "nplurals=INTEGER; plural=EXPRESSION;", "CHARSET")
    text, _ = fill("a.pot", template + BOXES + "\n" + BOXES.replace("One box", "Withheld").replace("boxes", "Withheld"))
    assert text.startswith(header("zh")[:-1])
    if shutil.which("msgfmt"):
        subprocess.run(["msgfmt", "--check", "--use-fuzzy", "out-a.pot"], cwd=tmp_path, check=True)


def test_another_language_is_refused_unless_retagged(fill, tmp_path):
    before = header("zh_TW", charset="ISO-8859-1") + BOXES
    with pytest.raises(InputError, match=r"zh_TW.* en to zh;.*--retag"):
        fill("a.po", before)
    assert [path.name for path in tmp_path.iterdir()] == ["a.po"]
    assert fill("a.po", before, retag=True)[0].startswith(header("zh"))


def xliff_1(units):
    return (
        "<?xml version='1.0'?>\n<xliff version='1.2' xmlns='urn:oasis:names:tc:xliff:document:1.2' "
        "xmlns:sdl='http://sdl.com/FileTypes/SdlXliff/1.0'><!-- <a> -->"
        "<file original='f' source-language='en-US' target-language='zh-CN'>"
        f"<body>{units}</body></file></xliff>"
    )


REVIEW = 'state="needs-review-translation" state-qualifier="mt-suggestion"'
NOTE = '<note from="Calque">Calque: confidence 0.75</note>'
CODED = "<g id='a'>Save</g> &amp; <ph id='b'>&lt;br></ph>"


def test_only_the_empty_xliff_unit_changes(fill, tmp_path):
    kept = (
        "<trans-unit id='1'><source><![CDATA[<Yes>]]></source><target>是</target></trans-unit>"
        "<group translate='no'><trans-unit id='2'><source>Locked</source></trans-unit></group>"
        "<trans-unit id='3'><source>Withheld</source><target /></trans-unit>"
    )
    unit = f"<trans-unit id='4'><source>{CODED}</source>{{}}<note>Mine</note></trans-unit>"
    after = xliff_1(kept + unit.format(f"<target {REVIEW}>译{CODED}</target>{NOTE}"))
    assert fill("a.xlf", xliff_1(kept + unit.format(""))) == (after, (1, 1, 2))
    corpus = read_corpus([tmp_path / "out-a.xlf"], ReadOptions())
    assert [(pair.source, pair.unit) for pair in corpus.pairs] == [("<Yes>", "f/1")]
    assert corpus.skipped[-1].reason == "marked for review"


@pytest.mark.parametrize(
    "translation", ["<g1>存</g1>", "</g1>存<g1><x2/>", "<g1>存</g1><x2/><x2/>", "<g1>\x02</g1><x2/>"]
)
def test_broken_codes_are_never_written(fill, translation):
    before = xliff_1(f"<trans-unit id='1'><source>{CODED}</source></trans-unit>")
    assert fill("a.xlf", before, answering(translation)) == (before, (0, 1, 0))


def test_trados_segments(fill):
    def unit(target, record):
        return xliff_1(
            "<trans-unit id='1'><source>Go. Stop.</source><seg-source><mrk mtype='seg' mid='1'>Go.</mrk> "
            f"<mrk mtype='seg' mid='2'>Stop.</mrk></seg-source>{target}"
            f"<sdl:seg-defs><sdl:seg id='1'{record}/>"
            "<sdl:seg id='2' locked='true'/></sdl:seg-defs></trans-unit>"
        )

    filled = "<target {}><mrk mtype='seg' mid='1'>译Go.</mrk> <mrk mtype='seg' mid='2'{}</target>" + NOTE
    draft = ' conf="Draft" origin="mt" origin-system="Calque"'
    empty = "<target><mrk mtype='seg' mid='1'/> <mrk mtype='seg' mid='2'/></target>"
    assert fill("a.sdlxliff", unit(empty, "")) == (unit(filled.format(REVIEW, "/>"), draft), (1, 0, 1))
    assert fill("a.sdlxliff", unit("", ""))[0] == unit(filled.format(REVIEW, "></mrk>"), draft)


def test_xliff_2(fill):
    document = (
        '<x:xliff xmlns:x="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en"{}>'
        '<x:file id="f"><x:unit id="u">{}<x:segment{}>'
        '<x:source><x:pc id="1">Go</x:pc><x:cp hex="0002"/></x:source>{}'
        "</x:segment></x:unit></x:file></x:xliff>"
    )
    assert fill("a.xliff", document.format("", "", "", ""))[0] == document.format(
        ' trgLang="zh"',
        '<x:notes><x:note category="calque" appliesTo="target">Calque: confidence 0.75</x:note></x:notes>',
        ' state="initial" subState="calque:needs-review"',
        '<x:target>译<x:pc id="1">Go</x:pc><x:cp hex="0002"/></x:target>',
    )


def xliff_2(source, encoding="UTF-8"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?><xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" '
        f'version="2.0" srcLang="en"><file id="f"><unit id="u"><segment><source>{source}</source></segment>'
        "</unit></file></xliff>"
    )


@pytest.mark.parametrize("encoding", ["GB2312", "Shift_JIS", "Big5", "ISO-8859-1"])
def test_xliff_stays_within_its_declared_encoding(fill, tmp_path, encoding):
    fill("a.xlf", xliff_2("Go", encoding), answering("中镕①€"))
    assert etree.parse(tmp_path / "out-a.xlf").findtext(".//{*}target") == "中镕①€"


def test_codes_that_may_not_be_reordered(fill):
    before = xliff_2('<ph id="1" canReorder="firstNo"/> of <ph id="2" canReorder="no"/>')
    assert fill("a.xlf", before, answering("<x2/>的<x1/>"))[1] == (0, 1, 0)
    assert fill("a.xlf", before, answering("<x1/>共<x2/>"))[1] == (1, 0, 0)


def test_half_a_character_never_reaches_the_translator(fill):
    assert fill("a.xlf", xliff_2('Go <cp hex="D800"/>'))[1] == (0, 1, 0)


def test_json_is_not_translated_as_text(fill):
    with pytest.raises(InputError, match="--format text"):
        fill("a.jsonl", '{"en": "Go"}\n')


def test_a_segment_confirmed_in_an_editor_is_learned(fill, tmp_path):
    reviewed = fill("a.xlf", xliff_2("Go"))[0].replace('state="initial"', 'state="translated"')
    (tmp_path / "b.xlf").write_text(reviewed, "utf-8")
    assert read_corpus([tmp_path / "b.xlf"], ReadOptions()).pairs[0].target == "译Go"


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        (
            "a.csv",
            'id,English\r\n"1","Hi,\nyou"\r\n2,Withheld',
            'id,English,zh\r\n"1","Hi,\nyou","译Hi,\nyou"\r\n2,Withheld,',
        ),
        ("a.csv", "source;target;note\nHi;;x\nNo;不;y\n", "source;target;note\nHi;译Hi;x\nNo;不;y\n"),
        ("a.csv", "Stop; wait\nGo\nRun\n", "Stop; wait,译Stop; wait\nGo,译Go\nRun,译Run\n"),
        ("a.tsv", '"Hi", you\n\nGo, now\n', '"Hi", you\t译"Hi", you\n\nGo, now\t译Go, now\n'),
        ("a.tsv", "Hi\nNo\t不\n", "Hi\t译Hi\nNo\t不\n"),
    ],
)
def test_text_tables_get_a_target_column(fill, name, before, after):
    assert fill(name, before)[0] == after


def test_half_a_sentence_is_not_translated(fill):
    with pytest.raises(InputError, match="line 2"):
        fill("a.csv", "Go\nHello, you\n")


def test_a_formula_stays_text_in_csv(fill):
    assert fill("a.csv", "Sum\n", answering("=1+1"))[0] == "Sum,'=1+1\n"


def test_xlsx_keeps_its_formulas_and_styles(fill, tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["English", "zh-CN", "Length"], ["Sum", None, "=LEN(A2)"], [], ["No", "不"]):
        workbook.active.append(row)
    workbook.active["B2"].font = openpyxl.styles.Font(bold=True)
    workbook.create_sheet("Notes").append(["Read me", "first"])
    workbook.save(tmp_path / "a.xlsx")
    assert fill("a.xlsx", translate=answering("=总和"))[1] == (1, 0, 1)
    sheet = openpyxl.load_workbook(tmp_path / "out-a.xlsx").active
    assert [cell.value for cell in sheet[2]] == ["Sum", "=总和", "=LEN(A2)"]
    assert (sheet["B2"].data_type, sheet["B2"].font.bold) == ("s", True)
    corpus = read_corpus([tmp_path / "out-a.xlsx"], ReadOptions())
    assert [(pair.target, pair.line) for pair in corpus.pairs] == [("=总和", 2), ("不", 4)]


def test_a_formula_is_never_overwritten(fill, tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["en", "zh"], ["Go", "=C2"]):
        workbook.active.append(row)
    workbook.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="cell B2 holds a formula"):
        fill("a.xlsx")


def test_ods_with_repeated_rows_and_cells(fill, tmp_path):
    def row(text, times):
        cell = f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        rest = '<table:table-cell table:number-columns-repeated="1000"/>'
        cells = cell + rest if text else rest
        return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'

    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="S">'
            f"{row('', 2)}{row('en', 1)}{row('Go', 2)}{row('', 100000)}"
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert fill("a.ods")[1] == (2, 0, 0)
    sheet = CalamineWorkbook.from_path(str(tmp_path / "out-a.ods")).get_sheet_by_index(0, load_merged_cells=False)
    assert sheet.to_python() == [["en", "zh"], ["Go", "译Go"], ["Go", "译Go"]]
    assert len(read_corpus([tmp_path / "out-a.ods"], ReadOptions()).pairs) == 2
    fill("a.ods", translate=answering("走  吧"))
    assert "走 <text:s/>吧" in zipfile.ZipFile(tmp_path / "out-a.ods").read("content.xml").decode()


def test_without_an_output_the_document_goes_to_stdout(tmp_path, capsysbinary):
    (tmp_path / "a.tsv").write_text("Go\n")
    fill_document(open_document(tmp_path / "a.tsv", Opening("en", "zh"), ReadOptions()), mark)
    assert capsysbinary.readouterr().out == "Go\t译Go\n".encode()
    assert not is_document(tmp_path / "a.txt")
