"""Corrections, the glossary, disabling, and taking all of it back."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from kb import KnowledgeBase

STRATEGIES = ("ranked", "priority")
UNSEEN = Path(__file__).resolve().parents[2] / "fixtures" / "unseen.tsv"
OTHERS = [line.split("\t")[0] for line in UNSEEN.read_text(encoding="utf-8").splitlines()]
CAT, WINDOW = "let the cat out of the bag.", "She opened the window."


def both(base, text):
    return {base.translate(text, strategy=strategy).translation for strategy in STRATEGIES}


def everything(base, texts=OTHERS[:8]):
    found = (base.translate_many([WINDOW, f"Mary {CAT}", *texts], strategy=strategy) for strategy in STRATEGIES)
    return [(each.translation, each.confidence) for results in found for each in results]


@pytest.mark.parametrize("is_empty", [False, True])
def test_a_correction_holds_and_carries_over(calque, starter, tmp_path, is_empty):
    path = tmp_path / "empty.db" if is_empty else starter
    assert "T(1)+说漏了嘴。" in calque("correct", path, f"Tom {CAT}", "汤姆说漏了嘴。").out
    for strategy in STRATEGIES:
        lines = calque("translate", path, f"Tom {CAT}", f"Mary {CAT}", "--strategy", strategy).lines
        assert lines == ["汤姆说漏了嘴。", "玛丽说漏了嘴。"]
    calque("check", path)


def test_unrelated_sentences_stay_as_they_were(base):
    before = [each.translation for each in base.translate_many(OTHERS)]
    base.correct(f"Tom {CAT}", "汤姆说漏了嘴。")
    assert [each.translation for each in base.translate_many(OTHERS)] == before


def test_unseen_words_are_learned(base):
    base.correct("Tom bought a zorblat.", "汤姆买了一个佐布器。")
    assert both(base, "Mary bought a zorblat.") == {"玛丽买了一个佐布器。"}
    assert all(text.endswith("佐布器。") for text in both(base, "I like the zorblat."))
    base.correct("Xantho kicked the bucket.", "赞索翘辫子了。")
    assert both(base, "He kicked the bucket.") == {"他翘辫子了。"}


def test_correcting_again_replaces_the_correction(base):
    base.correct(f"Tom {CAT}", "汤姆说漏了嘴。")
    base.correct(f"Tom {CAT}", "汤姆泄露了秘密。")
    assert both(base, f"Mary {CAT}") == {"玛丽泄露了秘密。"}
    assert (base.info().corrections, base.check()) == (1, [])
    base.undo()
    assert both(base, f"Mary {CAT}") == {"玛丽说漏了嘴。"}
    assert base.explain(f"Mary {CAT}").steps[0].examples[0].target == "汤姆说漏了嘴。"


def test_a_correction_with_placeholders_and_tags(base):
    base.correct("Could not frobnicate %s in {dir}.", "无法在{dir}中调校%s。")
    base.correct("Click <b>Save</b> to keep 3 files.", "点按<b>保存</b>即可留住3个文件。")
    found = both(base, "Could not frobnicate %d in {folder}.") | both(base, "Click <i>Save</i> to keep 7 files.")
    assert {text.replace(" ", "") for text in found} == {"无法在{folder}中调校%d。", "点按<i>保存</i>即可留住7个文件。"}


TERMS = "window\t视窗\nturn on\t启动\nchild\t孩童\nmeeting\t例会\nice cream\t冰激凌\n"


def test_terms_are_used_in_any_case_and_form(base, write):
    base.load_glossary(write("terms.tsv", TERMS))
    assert both(base, WINDOW) == {"她打开了视窗。"}
    for text, term in [
        ("He closed the WINDOWS.", "视窗"),
        ("Windows are expensive.", "视窗"),
        ("Mary turned on the computer.", "启动"),
        ("The children are here.", "孩童"),
        ("I hate meetings.", "例会"),
        ("I like ice-cream.", "冰激凌"),
    ]:
        assert all(term in translation for translation in both(base, text)), text
    assert not any("例会" in translation for translation in both(base, "I met Tom."))


def test_a_term_outranks_the_memory_and_written_templates_but_not_a_correction(base, write):
    assert both(base, "Don't open the window.") == {"不要打开窗户。"}
    base.add_template("#X: 1:W=close the window -> 关窗")
    base.load_glossary(write("terms.tsv", TERMS))
    assert base.translate("Don't open the window.").translation == "不要打开视窗。"
    assert all("打开视窗" in translation for translation in both(base, "Don't open the window."))
    assert all("视窗" in translation for translation in both(base, "They close the window."))
    base.correct(WINDOW, "她开了窗。")
    assert both(base, WINDOW) == {"她开了窗。"}
    assert all("视窗" in translation for translation in both(base, "He opened the window."))


def test_every_id_in_a_trace_can_be_shown_and_disabled(calque, starter, write):
    calque("glossary", starter, write("terms.tsv", "door\t大门\n"))
    calque("correct", starter, f"Tom {CAT}", "汤姆说漏了嘴。")
    texts = [
        "He plays the piano every day.",
        "Mary closed the door.",
        "Don't open the window.",
        f"Tom {CAT}",
        f"He {CAT}",
    ]
    with KnowledgeBase(starter) as base:
        used = {each: text for text in texts for each in base.translate(text).templates}
        assert {base.template(each).template.origin for each in used} >= {"learned", "glossary", "memory", "taught"}
        for template_id, text in used.items():
            assert base.template(template_id).template.notation in calque("templates", "show", starter, template_id).out
            calque("templates", "disable", starter, template_id)
            assert template_id not in base.translate(text).templates
            calque("undo", starter)
            assert template_id in base.translate(text).templates


def test_disabling_a_words_template_rules_out_longer_ones_that_repeat_it(base):
    [usual] = [each for each in base.templates(word="window") if each.notation == "#window: -> 窗户"]
    base.disable_template(usual.id)
    assert not any("窗户" in translation for translation in both(base, WINDOW))
    base.enable_template(usual.id)
    assert both(base, WINDOW) == {"她打开了窗户。"}


def test_a_trace_agrees_with_the_stored_frequencies_and_has_real_rivals(base):
    for step in base.explain(WINDOW).steps:
        if step.template and isinstance(step.template.id, int) and step.template.frequency > 1:
            assert f"seen {base.template(step.template.id).template.frequency} times" in step.reason
        assert not any(rival.sentence.startswith("。") for rival in step.rivals)


def make_every_kind_of_edit(base, write):
    """Yields after each."""
    yield base.correct(f"Tom {CAT}", "汤姆说漏了嘴。")
    yield base.correct(f"Tom {CAT}", "汤姆泄露了秘密。")
    yield (added := base.add_template("#door: -> 房门"))
    yield base.change_template(added.id, "#door: -> 大门")
    yield base.load_templates(write("some.templates", "#box: -> 箱子\n#teacher: -> 教员"))
    yield base.disable_template(base.templates(word="open")[0].id)
    derived = next(each for text in OTHERS for each in base.translate(text).templates if ":" in str(each))
    yield base.disable_template(derived)
    yield base.prefer_template(base.conflicts()[0].rivals[1].template.id)
    yield base.load_glossary(write("terms.tsv", TERMS))
    yield base.load_glossary(write("terms.tsv", "window\t窗子\n"))
    yield base.load_classes(write("classes.tsv", "piano\tkeys\nviolin\tstrings\nguitar\tstrings\ntennis\tgame\n"))
    yield base.name_class("keys", "strings")
    yield base.prune_class("strings", ["violin"])
    yield base.reject_class("game")
    yield base.mend_links(3, [(0, 0)])


def test_undo_restores_the_translations_exactly(base, write):
    exported = sorted(base.export_templates())
    states = [everything(base)] + [everything(base) for _ in make_every_kind_of_edit(base, write)]
    assert len(base.history()) == len(states) - 1
    for state in reversed(states[:-1]):
        edit = base.undo()
        assert everything(base) == state, edit.kind
    assert (base.history(), base.check()) == ([], [])
    assert sorted(base.export_templates()) == exported


def test_edits_survive_an_import_and_relearning(base, write):
    base.correct(f"Tom {CAT}", "汤姆说漏了嘴。")
    base.add_template("#door: -> 大门")
    base.load_glossary(write("terms.tsv", "box\t箱子\n"))
    disabled = base.disable_template(base.templates(word="window")[0].id)
    example = base.example(3)
    node = next(at for at, each in enumerate(example.nodes) if each.stc == "1")
    mended = base.mend_interval(3, node, "∅").links
    assert mended != example.links
    base.import_files(write("more.tsv", f"Tom {CAT}\t汤姆把猫放出了袋子。\nI see the window.\t我看见窗户。\n"))
    for _ in ("imported", "relearned"):
        assert both(base, f"Tom {CAT}") | both(base, f"Mary {CAT}") == {"汤姆说漏了嘴。", "玛丽说漏了嘴。"}
        assert all("大门" in text and "箱子" in text for text in both(base, "He opened the door and the box."))
        assert base.template(disabled.id).template.disabled
        assert base.example(3).links == mended
        if _ == "imported":
            base.relearn()
    while base.history():
        base.undo()
    assert both(base, f"Tom {CAT}") == {"汤姆把猫放出了袋子。"}
    assert base.check() == []


def test_history_and_undo_on_the_command_line(calque, starter):
    calque("correct", starter, WINDOW, "她开了窗。")
    assert [edit["kind"] for edit in calque("history", starter, "--json").json] == ["correction"]
    assert "她开了窗。" in calque("undo", starter).out
    assert "no edit to undo" in calque("undo", starter, code=1).err


def test_check_finds_a_template_that_does_not_parse(calque, starter):
    with closing(sqlite3.connect(starter)) as connection, connection:
        connection.execute("UPDATE templates SET target_side = 'T(' WHERE id = 5")
    result = calque("check", starter, code=1)
    assert "Template 5 does not parse" in result.out + result.err


def test_what_was_guessed_about_a_glossary_is_said(calque, starter, write):
    assert "columns are swapped" in calque("glossary", starter, write("terms.tsv", "窗子\twindow\n大门\tdoor\n")).err
    assert "窗子" in calque("translate", starter, "Open the window.").out


@pytest.mark.parametrize(
    ("text", "languages"),
    [("en\tde\n", ("en", "de")), ("# Our terms\nfr\tde\n", ("fr", "de")), ("", ("en", "zh"))],
)
def test_a_new_base_takes_the_languages_that_its_glossary_names(tmp_path, write, text, languages):
    with KnowledgeBase(tmp_path / "new.db") as base:
        base.load_glossary(write("terms.tsv", f"{text}menu\tSpeisekarte\n"))
        assert base.languages() == languages
        assert base.translate("menu").translation == "Speisekarte"
