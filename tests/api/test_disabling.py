"""A disabled template's words must not come back by another route."""

import re

from kb import KnowledgeBase

SENTENCES = "She opened the window.", "Mary bought a red car.", "Tom wants to read the letter.", "Does he like cats?"


def has_slots_and_words(stored):
    return "T(" in stored.notation and re.search(r"[WL]=\w", stored.notation)


def test_disabling_a_template_with_slots_changes_the_translation_or_says_why_not(base):
    changed = []
    for text in SENTENCES:
        before = base.translate(text)
        for stored in {step.template for step in before.steps if step.template and has_slots_and_words(step.template)}:
            assert base.still_written(stored, text)
            disabled = base.disable_template(stored.id)
            changed.append(base.translate(text).translation != before.translation)
            assert changed[-1] or base.still_written(disabled, text)
            base.undo()
    assert sum(changed) >= 0.75 * len(changed) > 0


def test_a_correction_does_not_bring_back_its_disabled_template(base):
    [idiom, *others] = base.correct("Tom let the cat out of the bag.", "汤姆说漏了嘴。")
    for each in (idiom, *others):
        base.disable_template(each.id)
    assert "说漏了嘴" not in base.translate("Mary let the cat out of the bag.").translation
    assert base.translate("Tom let the cat out of the bag.").translation == "汤姆说漏了嘴。"


def test_what_still_gives_the_words_is_named(calque, starter):
    with KnowledgeBase(starter) as base:
        [usual] = [each for each in base.templates(word="window") if each.notation == "#window: -> 窗户"]
    out = calque("templates", "disable", starter, usual.id, "--sentence", "Don't open the window.").out
    assert "stays as it was" in out
    assert "the memory holds this sentence" in out
    out = calque("templates", "disable", starter, usual.id, "--sentence", "She opened the window.").out
    assert "given by" not in out
