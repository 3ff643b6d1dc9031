"""Why a template was not used."""

import pytest

from kb import KnowledgeBase


def test_a_failed_agreement_names_its_constraint_and_word(calque, german):
    told = calque("explain", german, "caballo negro", "--why-not", 6).out
    assert "the constraints 1.gen=f and 1.gen=m fail, as “caballo” has gen=n" in told
    [root] = calque("explain", german, "caballo negro", "--json").json[0]["derivations"]
    assert [(each["template"]["id"], each["source"]) for each in root["near_misses"]] == [(6, "caballo negro")]
    assert "nearly    #!NP" in calque("explain", german, "caballo negro").out
    assert "piece 2 wants ADJ, but “perro” is N" in calque("explain", german, "gata perro", "--why-not", 6).out
    assert "It is used for “gata negra”" in calque("explain", german, "gata negra", "--why-not", 6).out


@pytest.mark.parametrize(
    ("template", "outcome", "reason"),
    [
        ("#VP: 1:C=VBZ+2:W=the window -> T(1)+窗", "unmatched", "piece 1 wants C=VBZ, but “opened” is VBD"),
        ("#NP: 1:L=open+2:NP -> 开+T(2)", "unmatched", "the parse has “opened the red window” as VP"),
        ("#X: 1:W=the blue+2:C=NN -> 蓝+T(2)", "unmatched", "finds “the red”"),
        ("#open: obj:S=food -> 开", "unmatched", "S=food of its object, but “window” is"),
        ("#close: -> 关", "unmatched", "no form of “close”"),
        ("#red: -> 赤", "beaten", "红色的窗子 takes “red window”, which is wider"),
        ("#X: 1:C=JJ+2:W=window -> T(1)+窗", "beaten", "it tests fewer words"),
        ("#she: -> 伊", "beaten", "the glossary"),
    ],
)
def test_what_failed_or_won_is_named(starter, template, outcome, reason):
    with KnowledgeBase(starter) as base:
        base.add_template("#X: 1:W=red window -> 红色的窗子")
        base.add_term("she", "她")
        text = "She opened the red window." if "the window" not in template else "She opened the window now."
        answer = base.why_not(base.add_template(template).id, text)
    assert answer.outcome == outcome
    assert reason in str(answer)


def test_a_learned_template_loses_to_a_rival_the_memory_or_being_disabled(calque, starter):
    with KnowledgeBase(starter) as base:
        text = "My brother plays a new guitar."
        step, rival = next((s, r.template) for s in base.explain(text).steps for r in s.rivals if r.template)
        assert base.why_not(rival.id, text).winner == step.template
        stored = base.search_examples("door")[0].source
        door = base.templates(word="door")[0]
        assert "memory" in str(base.why_not(door.id, stored))
        base.disable_template(door.id)
    answer = calque("explain", starter, "A big door.", "--why-not", door.id, "--json").json[0]["why_not"]
    assert answer["outcome"] == "disabled"
