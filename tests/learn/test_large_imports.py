"""What a large corpus meets, with the limits lowered until the starter corpus is one."""

import contextlib
import sqlite3
from pathlib import Path

import pytest

from kb.learn import learner

STARTER = Path(__file__).resolve().parents[2] / "fixtures" / "starter.tsv"
LEARNED = "SELECT source_side, target_side, origin, frequency FROM templates"


@pytest.fixture
def in_parts(monkeypatch):
    monkeypatch.setattr(learner, "LARGEST_PART", len(STARTER.read_text(encoding="utf-8")) // 3)


def rows(path, query):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return sorted(connection.execute(query))


def test_a_corpus_learned_in_parts_loses_nothing(calque, in_parts, starter, tmp_path):
    base = tmp_path / "parts.db"
    assert "part 3 of 3" in calque("import", base, STARTER).err
    for query in ("SELECT id, source, target, forms FROM sentence_pairs", "SELECT * FROM ngrams"):
        assert rows(base, query) == rows(starter, query)
    links = [rows(each, "SELECT id, links FROM sentence_pairs") for each in (base, starter)]
    assert 0.7 < len(set(links[0]) & set(links[1])) / len(links[0]) < 1
    toms = "SELECT frequency FROM word_templates WHERE notation = '#tom: -> 汤姆'"
    assert rows(base, toms)[0][0] == pytest.approx(rows(starter, toms)[0][0], rel=0.1)
    assert calque("translate", base, "Mary likes this book.").out == "玛丽喜欢这本书。\n"


def test_relearning_in_parts_gives_the_same_again(calque, in_parts, tmp_path):
    base = tmp_path / "parts.db"
    calque("import", base, STARTER)
    before = [rows(base, query) for query in (LEARNED, "SELECT * FROM word_links")]
    calque("relearn", base, "--workers", 2)
    assert [rows(base, query) for query in (LEARNED, "SELECT * FROM word_links")] == before
