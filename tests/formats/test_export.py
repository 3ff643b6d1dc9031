import openpyxl
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from kb.errors import InputError
from kb.formats import export
from kb.formats.corpus import read_corpus
from kb.formats.export import csv_text
from kb.formats.records import Pair, ReadOptions


def write_examples(pairs, path, **settings):
    return export.write_examples([Pair(*pair, "", 0) for pair in pairs], path, **settings)


PIECES = [*"a字\"',;\t\n\r=-<&#\u2028 ", "|||", "en", "source", "---", "_x0041_", "<g1>", "</g1>", "<x2/>", "sep=", "1"]
TEXTS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=6).map(lambda p: "".join(p).strip()).filter(bool)


@pytest.mark.parametrize("extension", ["tmx", "tsv", "csv", "xlsx", "tmx.gz"])
@settings(derandomize=True, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck))
@given(pairs=st.lists(st.tuples(TEXTS.map("a{}".format), TEXTS), min_size=1, max_size=4, unique=True))
@example(pairs=[("a|||", "a\t\na"), ("a|||", "a")])
@example(pairs=[("English", "中文"), ("=1", "'=1"), ('"""a"""', '"字"')])
def test_exports_read_back(tmp_path, extension, pairs):
    pairs = [(source.replace("\r\n", "\n"), target.replace("\r\n", "\n")) for source, target in pairs]
    path = tmp_path / f"a.{extension}"
    assert write_examples(pairs, path, source="en", target="zh") == []
    assert [(pair.source, pair.target) for pair in read_corpus([path], ReadOptions()).pairs] == pairs


def test_tags_become_inline_codes_in_tmx(tmp_path):
    pairs = [("<g1>Save</g1> <x2/>", "<x2/><g1>保存</g1>"), ("Type <g7>", "输入 <g7>")]
    write_examples(pairs, tmp_path / "a.tmx", source="en", target="zh")
    text = (tmp_path / "a.tmx").read_text("utf-8")
    assert '<seg><ph x="2"/><bpt i="1" x="1"/>保存<ept i="1"/></seg>' in text
    assert "<seg>Type &lt;g7&gt;</seg>" in text
    assert [(pair.source, pair.target) for pair in read_corpus([tmp_path / "a.tmx"], ReadOptions()).pairs] == pairs


def test_ordinary_tsv_is_bare(tmp_path):
    write_examples([('Say "hi"', "说嗨")], tmp_path / "a.tsv", source="en", target="zh")
    assert (tmp_path / "a.tsv").read_text("utf-8") == 'Say "hi"\t说嗨\n'


@pytest.mark.parametrize("extension", ["tmx", "xlsx"])
def test_a_control_character_is_reported_and_tags_come_from_the_base(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    skipped = write_examples([("Sim", "是"), ("Sino\x02", "铃")], path, source="pt", target="zh")
    corpus = read_corpus([path], ReadOptions())
    assert ([s.line for s in skipped], len(corpus.pairs), corpus.source) == ([2], 1, "pt")


def test_formulas_stay_text(tmp_path):
    assert csv_text([["n", "text"], (-1, "=A1"), (None, "@x,y")]) == "n,text\r\n-1,'=A1\r\n,\"'@x,y\"\r\n"
    write_examples([("Sum", "=A1")], tmp_path / "a.xlsx", source="en", target="zh")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=A1", "s")


def test_an_unknown_format_writes_nothing(tmp_path):
    with pytest.raises(InputError, match="--format"):
        write_examples([], tmp_path / "a.docx", source="en", target="zh")
    assert not list(tmp_path.iterdir())
