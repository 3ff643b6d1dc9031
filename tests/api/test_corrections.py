"""How far a correction reaches, and what is shown of it beforehand."""

import pytest

from kb import InputError, KnowledgeBase

DOOR = "She opened the door.", "她推开了门。"


def texts(base, *sources):
    return [each.translation for each in base.translate_many(sources)]


SIBLINGS = "Tom opened the door.", "Mary opened the big door.", "I want to open the door."
OTHERS = "She opened the window.", "She opened the box.", "He opened the book."


def test_a_changed_verb_keeps_its_object(base):
    before = texts(base, *OTHERS)
    base.correct(*DOOR)
    assert all("推开" in text for text in texts(base, *SIBLINGS))
    assert texts(base, *OTHERS) == before
    base.relearn()
    assert not any("推开" in text for text in texts(base, *OTHERS))


def test_the_wide_template_does_not(base):
    base.correct(*DOOR, reach="wide")
    assert all("推开" in text for text in texts(base, *SIBLINGS, *OTHERS))


def test_a_correction_of_one_sentence_changes_no_other(base):
    before = texts(base, *SIBLINGS, *OTHERS)
    assert base.correct(*DOOR, reach="sentence") == []
    assert texts(base, DOOR[0], *SIBLINGS, *OTHERS) == [DOOR[1], *before]
    base.relearn()
    assert not any("推开" in text for text in texts(base, *SIBLINGS))


def test_a_draft_that_was_right_pins_nothing(base):
    assert base.correct("She opened the window.", *texts(base, "She opened the window.")) == []


def test_an_unknown_reach_is_refused(base):
    with pytest.raises(InputError, match="sentence, similar, wide"):
        base.correct(*DOOR, reach="all")


@pytest.mark.parametrize("reach", ["sentence", "similar", "wide"])
@pytest.mark.parametrize("was_corrected", [False, True])
def test_a_preview_tells_what_the_correction_then_does(base, reach, was_corrected):
    if was_corrected:
        base.correct(DOOR[0], "她拉开了门。")
    stored = [pair.source for pair in base.search_examples("open", limit=None)]
    before, history = texts(base, *stored), base.history()
    preview = base.preview_correction(*DOOR, reach=reach, limit=None)
    assert (texts(base, *stored), base.history()) == (before, history)
    taught = base.correct(*DOOR, reach=reach)
    assert [each.notation for each in preview.templates] == [each.notation for each in taught]
    changed = {source for source, old, new in zip(stored, before, texts(base, *stored), strict=True) if old != new}
    assert {each.source for each in preview.changes} == changed
    assert changed or reach == "sentence"


def test_a_dry_run_writes_nothing(calque, starter):
    before = starter.read_bytes()
    out = calque("correct", starter, *DOOR, "--dry-run").out
    assert "#open: obj:L=door -> 推开" in out
    assert "would change:" in out
    [found] = calque("correct", starter, *DOOR, "--dry-run", "--reach", "wide", "--json").json
    assert all("推开" in change["after"] for change in found["changes"])
    assert starter.read_bytes() == before


@pytest.fixture
def music(tmp_path, write):
    played = {"violin": "拉小提琴", "viola": "拉中提琴", "piano": "弹钢琴", "guitar": "弹吉他", "organ": "弹风琴"}
    people = {"He": "他", "She": "她", "Tom": "汤姆"}
    lines = [f"{who} plays the {what}.\t{people[who]}{played[what]}。" for who in people for what in played]
    lines += [f"{who} likes the {what}.\t{people[who]}喜欢{played[what][1:]}。" for who in people for what in played]
    with KnowledgeBase(tmp_path / "music.db") as base:
        base.import_files(write("music.tsv", "\n".join(lines)))
        yield base


def test_a_class_is_kept_only_if_the_stored_pairs_bear_it_out(music):
    music.add_template("#play: obj:L=cello -> 弹")
    preview = music.preview_correction("He plays the cello.", "他拉大提琴。")
    assert "#play: obj:S=bowed-instrument -> 拉" in [each.notation for each in preview.templates]
    assert "#play: obj:S=instrument -> 拉" in [each.notation for each in preview.refused]
    assert preview.changes == []


def test_a_stored_sentence_that_has_the_new_wording_stays_the_translators(base, write):
    base.import_files(write("more.tsv", "At last Tom opened the door.\t汤姆总算推开了门。\n"))
    base.correct(*DOOR)
    assert base.translate("At last Tom opened the door.").steps[0].template.origin == "memory"


def test_a_template_stays_while_any_correction_that_taught_it_does(base):
    base.correct(*DOOR)
    base.correct("Tom opened the door.", "汤姆推开了门。", reach="wide")
    base.correct("Mary opened the door.", "玛丽推开了门。", reach="wide")
    tom, mary = (base.search_examples(f"{name}推开")[0].id for name in ("汤姆", "玛丽"))
    base.remove_examples([tom])
    assert "推开" in base.translate(OTHERS[0]).translation
    base.remove_examples([mary])
    assert "推开" not in base.translate(OTHERS[0]).translation


def test_each_context_and_plural_form_has_its_own_correction(calque, starter):
    for option, name, target in [
        ("--context", "verb", "打开文件"),
        ("--context", "state", "已打开的文件"),
        ("--plural", "other", "开着的文件"),
    ]:
        calque("correct", starter, "Open files", target, option, name)
        assert calque("translate", starter, "Open files", option, name).lines == [target]
    calque("correct", starter, "Open files", "未关的文件", "--context", "state")
    assert calque("translate", starter, "Open files", "--context", "verb").lines == ["打开文件"]
    assert len(calque("examples", "search", starter, "Open files", "--json").json) == 3
    calque("check", starter)
    assert "no plural form" in calque("correct", starter, "Open files", "文件", "--plural", "lots", code=1).err


def test_a_stored_sentence_keeps_all_but_the_changed_word(base, write):
    base.import_files(write("more.tsv", "Tom opened the door at last.\t好不容易，汤姆打开了门。\n"))
    base.correct(*DOOR)
    result = base.translate("Tom opened the door at last.")
    assert result.translation == "好不容易，汤姆推开了门。"
    assert [step.template.origin for step in result.steps] == ["memory", "taught"]


def test_a_noun_that_only_the_dictionary_knew_carries_over(base):
    base.correct("Tom bought a ukulele.", "汤姆买了一把四弦琴。")
    assert "四弦琴" in base.translate("Where is my ukulele?").translation


def test_an_unknown_word_of_an_idiom_does_not_give_all_of_it(tmp_path):
    with KnowledgeBase(tmp_path / "new.db") as base:
        base.add_template("#tom: -> 汤姆")
        base.correct("Tom let the cat out of the bag.", "汤姆说漏了嘴。")
        assert "说漏" not in base.translate("The cat opened the bag.").translation
