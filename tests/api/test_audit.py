"""Finding faulty pairs, and removing them."""

import pytest

from kb import InputError, KnowledgeBase

FAULTS = {
    "Mary bought a new car yesterday.\t他每天早上在学校喝咖啡。": "does not match",
    "She likes the new teacher.\tShe likes the new teacher.": "untranslated",
    "He closed the big window.\tОн закрыл большое окно.": "wrong language",
    "Tom has 3 cats.\t汤姆有8只猫。": "numbers differ: 3 against 8",
    "Open the %s file.\t打开文件。": "lacks %s",
    "Mary likes the teacher.\t玛丽不喜欢老师。": "negation",
    "Tom does not like the window.\t汤姆喜欢窗户。": "negation",
}


def test_each_kind_of_fault_is_found_and_named(calque, starter, write):
    calque("import", starter, write("faults.tsv", "\n".join(FAULTS)))
    found = calque("audit", starter, "--json", "--limit", len(FAULTS) + 2).json
    reasons = {f"{each['source']}\t{each['target']}": each["reason"] for each in found}
    assert {pair: fault for pair, fault in FAULTS.items() if fault not in reasons.get(pair, "")} == {}
    assert "faults.tsv, line" in calque("audit", starter).out


def test_a_base_without_pairs_has_no_suspect(calque, tmp_path):
    calque("templates", "add", tmp_path / "new.db", "#cat: -> 猫")
    assert "No pair looks wrong" in calque("audit", tmp_path / "new.db").err


@pytest.mark.parametrize(
    ("source", "target", "fault"),
    [
        ("Tom has 1,000 cats.", "汤姆有1000只猫。", None),
        ("Tom has 3 cats.", "汤姆有三只猫。", None),
        ("Come at 3:00.", "15:00来。", None),
        ("Tom has 3 cats.", "汤姆有30只猫。", "numbers"),
        ("%s and %s", "%s和", "lacks %s"),
        ("Hello, {name}.", "你好，{nom}。", "{name}"),
        ("I don't like cats.", "我不喜欢猫。", None),
        ("I like cats.", "我不喜欢猫。", "negation"),
        ("I don't like cats.", "我喜欢猫。", "negation"),
        ("Open the door", "Open the door", "untranslated"),
        ("PDF", "PDF", None),
    ],
)
def test_a_draft_is_checked(base, source, target, fault):
    assert [fault in each for each in base.check_pair(source, target)] == [True] * bool(fault)


def test_a_removed_pair_takes_what_it_taught_with_it(calque, starter, write):
    def state():
        return calque("translate", starter, "I like the zorblat.").out, sorted(
            calque("templates", "export", starter).lines
        )

    without = state()
    calque("import", starter, write("one.tsv", "Tom bought a zorblat.\t汤姆买了一个佐布器。"))
    learned = state()
    [pair] = calque("examples", "search", starter, "zorblat", "--json").json
    assert "zorblat" in calque("examples", "remove", starter, pair["id"]).out
    assert state() == without != learned
    calque("undo", starter)
    assert state() == learned
    calque("check", starter)


def test_pairs_are_removed_all_or_none(base):
    size = base.info().examples
    with pytest.raises(InputError, match="no example 99999"):
        base.remove_examples([1, 99999])
    assert (base.info().examples, base.history()) == (size, [])
    assert [pair.id for pair in base.remove_examples([2, 1, 2])] == [2, 1]
    assert (base.info().examples, len(base.history())) == (size - 2, 1)


def test_undo_does_not_double_a_pair_that_was_imported_again(base, write):
    size = base.info().examples
    [pair] = base.remove_examples([1])
    base.import_files(write("again.tsv", f"{pair.source}\t{pair.target}"))
    base.undo()
    assert (base.info().examples, base.check()) == (size, [])


def test_a_base_can_lose_all_its_pairs_and_get_them_back(tmp_path, write):
    with KnowledgeBase(tmp_path / "small.db") as base:
        base.import_files(write("two.tsv", "I like cats.\t我喜欢猫。\nI like dogs.\t我喜欢狗。\n"))
        before = base.translate("I like birds.").translation
        base.remove_examples([1, 2])
        assert (base.audit(), base.check()) == ([], [])
        assert base.translate("I like cats.").confidence < 0.9
        base.undo()
        assert base.translate("I like birds.").translation == before
