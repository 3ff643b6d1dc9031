"""Conditions on the words that a parse ties to a word."""

import pytest

from kb import InputError, KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.parsed import read_parsed
from kb.analysis.parse.ties import ties_of


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(S (NP (DT The) (JJ old) (NN man)) (VP (VBZ wears) (NP (DT a) (NN ring))) (. .))",
            "The noun man, old noun man, wears subj man, wears obj ring, a noun ring, ring verb wears",
        ),
        (
            "(S (PRP She) (VP (VBD put) (PP (IN on) (NP (NNS socks)))) (. .))",
            "put subj She, put obj socks, on obj socks, on verb put",
        ),
        (
            "(S (NP (NNS Boxes)) (VP (VBP are) (ADJP (RB too) (JJ heavy))) (. .))",
            "are subj Boxes, heavy noun Boxes",
        ),
        (
            "(S (PRP It) (VP (VBD made) (PRP him) (ADJP (JJ sad))) (. .))",
            "made subj It, made obj him, him verb made, sad noun him",
        ),
    ],
)
def test_ties_follow_from_the_phrases(tree, expected):
    [sentence] = read_parsed(tree, language_for("en"))
    ties, words = ties_of(sentence)._asdict(), sentence.words
    found = {f"{words[word]} {name} {words[tied]}" for name, tie in ties.items() for word, tied in tie.items()}
    assert found == set(expected.split(", "))


@pytest.mark.parametrize(
    ("notation", "holds", "fails"),
    [
        ("#wear: obj:S=headwear -> 甲", "He wears a very old hat.", "The hat wears a coat."),
        ("#wear: obj:L=hat+subj:W=he -> 甲", "He wore two hats.", "She wore two hats."),
        ("#old: noun:S=furniture -> 甲", "The sofa is very old.", "The man on the sofa is old."),
        ("#record: verb:L=break -> 甲", "She broke the world record.", "She played the broken record."),
        ("#X: 1:W=broke+2:NP&H=record -> 甲+T(2)", "She broke two old records.", "She broke the record player."),
        ("#play: obj:S=racket -> 甲", "We play table tennis.", "We play tennis."),
    ],
)
def test_a_written_template_applies_only_where_its_tie_holds(tmp_path, notation, holds, fails):
    with KnowledgeBase(tmp_path / "ties.db") as base:
        base.add_template(notation)
        base.add_to_class("racket", ["table  tennis"])
        assert "甲" in base.translate(holds).translation
        assert "甲" not in base.translate(fails).translation


def test_a_word_added_to_a_shipped_class_joins_its_members_until_that_is_undone(calque, tmp_path):
    base, texts = tmp_path / "hats.db", ("He wears a hat.", "He wears a snapback.")
    calque("templates", "add", base, "#wear: obj:S=headwear -> 甲")
    calque("classes", "add", base, "Headwear", "snapback")
    assert ["甲" in line for line in calque("translate", base, *texts).lines] == [True, True]
    calque("undo", base)
    assert ["甲" in line for line in calque("translate", base, *texts).lines] == [True, False]
    assert "no word" in calque("classes", "add", base, "headwear", " ", code=1).err


def test_a_tie_is_refused_in_a_structure_template():
    with pytest.raises(InputError, match="selects a word"):
        KnowledgeBase.describe_template("#VP: 1:C=VBD+obj:L=hat -> T(1)")
