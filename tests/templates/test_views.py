"""The views that take templates apart, and REGEXP. `test_notation.py` checks them against the reader."""

import pytest


def test_both_sides_read_as_a_linguist_writes_them(calque, tmp_path):
    base = tmp_path / "one.db"
    calque("templates", "add", base, '#VP: 1:L=add+2:NP&S=food+3:W="+"+4:C=DT+5:X -> 把+T(5)+"+"+T(2) | T(2)')
    assert calque("sql", base, "SELECT source, target, slots FROM template_sides", "--json").json == [
        {"source": "add [2 food] + (DT) [5]", "target": "把 [5] + [2]", "slots": 2}
    ]


def test_the_shares_of_rivals_add_up_and_sightings_quote_their_words(calque, starter):
    def rows(query):
        return [tuple(row.values()) for row in calque("sql", starter, query, "--json").json]

    shares = rows("SELECT share, rank FROM template_shares WHERE source_side = '#play:' ORDER BY frequency DESC")
    assert len(shares) > 1 and shares[0][1] == 1 and sum(share for share, _ in shares) == pytest.approx(1, abs=0.01)
    seen = rows(
        "SELECT DISTINCT lower(source_words), target_units FROM template_sightings "
        "JOIN word_templates ON id = template_id WHERE notation = '#window: -> 窗户'"
    )
    assert seen and set(seen) <= {("window", "窗 户"), ("windows", "窗 户")}


def test_regexp_matches_and_says_what_is_wrong_with_a_pattern(calque, starter):
    query = r"SELECT '窗户' REGEXP '^\p{Han}{2}$' AS han, 12 REGEXP '^2' AS number, NULL REGEXP 'a' AS empty"
    assert calque("sql", starter, query, "--json").json == [{"han": 1, "number": 0, "empty": None}]
    assert "'T(1' is faulty" in calque("sql", starter, "SELECT 'a' REGEXP 'T(1'", code=1).err
