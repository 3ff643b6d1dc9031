"""Each way to align structure can be chosen, is kept by the base, and shows."""

import re
from collections import Counter

from kb import KnowledgeBase

# Only English has a built-in parser, so these pairs reword English.
PAIRS = """\
He bought a car with four dollars.\tWith four dollars he bought a car.
She sold a book in the old market.\tIn the old market she sold a book.
They gave the red book to the teacher.\tThey gave the teacher the red book.
The boy quickly ate less bread.\tThe boy ate less bread quickly.
The teachers sold old books.\tTeachers sold the old books.
"""
OPTIONS = "--source", "en-US", "--target", "en-GB", "--target-parser", "builtin"


def test_coupling_gives_other_trees_than_bracketing(calque, write):
    pairs = write("pairs.tsv", PAIRS)
    trees = [
        calque("align", pairs, "--trees", *OPTIONS, "--structure", each).lines for each in ("bracketing", "coupling")
    ]
    assert trees[0] == calque("align", pairs, "--trees", *OPTIONS).lines
    assert len(trees[1]) == 5
    assert trees[0] != trees[1]


def test_a_base_learns_and_shows_by_its_method_until_told_otherwise(calque, write, tmp_path):
    base = tmp_path / "kb.db"

    def state():
        shown = [calque("examples", "show", base, number).out for number in range(1, 6)]
        return shown, calque("sql", base, "SELECT source_side, target_side FROM templates ORDER BY 1, 2").out

    calque("import", base, write("pairs.tsv", PAIRS), *OPTIONS, "--structure", "coupling")
    coupled = state()
    calque("relearn", base)
    assert state() == coupled
    calque("relearn", base, "--structure", "bracketing")
    assert all(one != other for one, other in zip(state(), coupled, strict=True))


def test_coupling_without_a_second_parser_and_an_unknown_method_are_refused(calque, write, tmp_path):
    pairs = write("pairs.tsv", "I see.\t我看见。\n")
    assert "--target-parser" in calque("import", tmp_path / "a.db", pairs, "--structure", "coupling", code=1).err
    assert "bracketing or coupling" in calque("align", pairs, "--structure", "kaji", code=1).err


def test_the_links_of_a_coupled_base_are_those_of_its_trees(calque, write, tmp_path):
    calque("import", tmp_path / "kb.db", write("pairs.tsv", PAIRS), *OPTIONS, "--structure", "coupling")
    with KnowledgeBase(tmp_path / "kb.db") as base:
        for example in map(base.example, range(1, 6)):
            leaves = Counter(re.findall(r"([\w.]+)/([\w.]+)", example.brackets))
            linked = Counter((example.words[word], example.units[unit]) for word, unit in example.links)
            assert linked == Counter({pair: times for pair, times in leaves.items() if "ε" not in pair})
