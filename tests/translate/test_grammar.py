"""Written grammars: Wong's productions, and each thing that the notation can say."""

from pathlib import Path

import pytest

from kb import KnowledgeBase, ReadOptions

WONG = Path(__file__).resolve().parents[2] / "fixtures" / "wong.templates"
GAVE, BOUGHT = "Ele deu um livro ao José", "Ele comprou um livro ao José"


@pytest.fixture
def grammar(tmp_path, write):
    """Load templates into an unparsed base; what it returns translates, the same under both strategies."""
    with KnowledgeBase(tmp_path / "grammar.db") as base:

        def translate(text):
            ranked, priority = (base.explain(text, strategy=strategy) for strategy in ("ranked", "priority"))
            assert ranked.translation == priority.translation
            return ranked

        def load(text):
            base.load_templates(write("grammar.templates", text), options=ReadOptions("pt", "zh"))
            return translate

        yield load


@pytest.mark.parametrize("strategy", ["ranked", "priority"])
@pytest.mark.parametrize("options", [(), ("--source", "pt", "--target", "zh"), ("--source", "en")])
def test_wongs_two_sentences(calque, tmp_path, strategy, options):
    calque("templates", "load", tmp_path / "wong.db", WONG, *options)
    result = calque("translate", tmp_path / "wong.db", GAVE, BOUGHT, BOUGHT + ".", "--strategy", strategy)
    assert result.lines == ["他给了若泽一本书", "他向若泽买了一本书", "他向若泽买了一本书。"]


def test_an_export_keeps_its_languages(calque, tmp_path):
    calque("templates", "load", tmp_path / "wong.db", WONG)
    calque("templates", "export", tmp_path / "wong.db", "-o", tmp_path / "out.templates")
    calque("templates", "load", tmp_path / "copy.db", tmp_path / "out.templates")
    with KnowledgeBase(tmp_path / "copy.db") as base:
        assert base.languages() == ("pt", "zh")
        assert base.translate(BOUGHT).translation == "他向若泽买了一本书"


def test_the_trace_shows_features_constraints_and_parts(calque, tmp_path):
    calque("templates", "load", tmp_path / "wong.db", WONG)
    trace = calque("explain", tmp_path / "wong.db", BOUGHT).out
    for told in ("target 1 of 2, as 2.cate=vb1 holds", "gives the tag NP", "sem=artifact|book", "comprou → 向…买了"):
        assert told in trace
    [root] = calque("explain", tmp_path / "wong.db", GAVE, "--json").json[0]["derivations"]
    assert (root["tag"], root["features"]["cate"]) == ("S", ["vb0"])
    assert "target 2 of 2" in root["reason"]


NOUNS = """
#N{sem=book}: 1:W=livro -> 书
#N{sem=car}: 1:W=carro -> 车
#N{sem=fruit}: 1:W=limão -> 柠檬
"""


def test_the_most_specific_target_that_holds_is_taken(grammar):
    translate = grammar(NOUNS + "#NP: 1:W=um+2*:N -> 一个+T(2) | 一本+T(2) {2.sem=book} | 一辆+T(2) {2.sem=car|bus}")
    assert [str(translate(f"um {noun}")) for noun in ("livro", "carro", "limão")] == ["一本书", "一辆车", "一个柠檬"]
    assert "no more specific one applies" in translate("um limão").steps[0].reason


def test_a_constraint_between_slots_chooses_a_words_sense(grammar):
    translate = grammar("""
        #N{sem=fruit}: 1:W=manga -> 芒果
        #N{sem=cloth}: 1:W=manga -> 袖子
        #V{object=fruit}: 1:W=come -> 吃
        #V{object=cloth}: 1:W=rasga -> 撕
        #VP: 1*:V+2:N -> T(1)+T(2) {1.object=2.sem}""")
    assert [str(translate(text)) for text in ("come manga", "rasga manga")] == ["吃芒果", "撕袖子"]


def test_a_preference_costs_weight_and_a_constraint_forbids(grammar):
    translate = grammar(
        NOUNS + "#VP: 1:W=lê+2:N -> 读+T(2) {2.sem=book ~0.4}\n#VP: 1:W=guia+2:N -> 开+T(2) {2.sem=car}"
    )
    assert str(translate("lê carro")) == "读车"
    assert "2.sem=book ~0.4 fails; weight 0.6" in translate("lê carro").steps[0].reason
    assert translate("guia livro").unknown == ["guia"]
    translate = grammar("#VP{weight=0.8}: 1:W=lê+2:N -> 看+T(2)")
    assert [str(translate(text)) for text in ("lê livro", "lê carro")] == ["读书", "看车"]
    assert [rival.reason for rival in translate("lê carro").steps[0].rivals] == ["it weighs less"]


def test_an_optional_slot(grammar):
    translate = grammar(NOUNS + "#ADJ: 1:W=novo -> 新\n#NP: 1:W=o+2*:N+3?:ADJ -> 这+T(3)+T(2)")
    assert [str(translate(text)) for text in ("o carro", "o carro novo")] == ["这车", "这新车"]
    assert "optional piece 3 is absent" in translate("o carro").steps[0].reason


def test_a_word_in_two_parts_wraps_a_clause(grammar):
    translate = grammar("#quando: -> 当+…+时\n#chove: -> 下雨\n#SBAR: 1:L=quando+2:X -> T(1.1)+T(2)+T(1.2)")
    assert str(translate("quando chove")) == "当下雨时"
    assert str(translate("quando")) == "当时"


def test_left_recursion(grammar):
    translate = grammar(NOUNS + "#NP: 1:N -> T(1)\n#NP: 1*:NP+2:W=de+3:N -> T(3)+的+T(1)")
    assert str(translate("livro de carro de limão de carro")) == "车的柠檬的车的书"


def test_a_template_of_one_piece_wraps_another(tmp_path):
    with KnowledgeBase(tmp_path / "wrap.db") as base:
        base.add_template("#S: 1:VP -> T(1)+吧")
        base.add_template("#VP: 1:W=go+2:W=home -> 回家")
        [result] = base.translate_many(["(S (VP (VB Go) (RB home)))"], parsed=True)
    assert result.translation == "回家吧"


@pytest.mark.parametrize(
    "templates",
    [
        "#A: 1:W=a -> 甲\n" + "".join(f"#{x}{{weight=2}}: 1:{y} -> T(1)\n" for x in "ABCDEFGH" for y in "ABCDEFGH"),
        "#A: 1:W=a -> 甲\n#A: 1:A+2:A -> T(2)+T(1)\n#A: 1:A+2:A+3:A -> T(1)+T(3)+T(2)",
        "#a: -> 甲\n#S: "
        + "+".join(f"{n}:X" for n in range(1, 21))
        + " -> "
        + "+".join(f"T({n})" for n in range(1, 21)),
        "#a: -> 甲\n#S: 1:X+"
        + "+".join(f"{n}?:X" for n in range(2, 9))
        + " -> "
        + "+".join(f"T({n})" for n in range(1, 9)),
        "#A: 1:W=a -> 甲\n#A: 1:A+2:W=a -> T(1)+T(1)\n#X: 1:W=a+2:X -> T(2)+T(2)+T(2)",
        "#A: 1:W=a -> 甲\n" + "".join(f"#A{{f{n}=x}}: 1*:A+2:A -> T(1)+T(2)\n" for n in range(12)),
    ],
    ids=["cycles", "ambiguous", "many slots", "optional slots", "doubling", "features"],
)
def test_a_pathological_grammar_ends(tmp_path, write, templates):
    with KnowledgeBase(tmp_path / "wild.db") as base:
        base.load_templates(write("wild.templates", templates), options=ReadOptions("pt", "zh"))
        translation = base.translate("a " * 21 + "a").translation
    assert set(translation) == {"甲"}
    assert 20 < len(translation) < 5000


def test_a_template_may_not_reorder_or_lose_placeholders(grammar):
    translate = grammar("#X: 1:X+2:W=de+3:X -> T(3)+的+T(1)\n#X: 1:W=sem+2:X -> 没有")
    assert str(translate("{a} de {b}")).replace(" ", "") == "{b}的{a}"
    assert str(translate("%s de %d")).replace(" ", "") == "%sde%d"
    assert "{name}" in str(translate("sem {name}"))


def test_reverse_carries_the_glossary_and_the_templates_that_turn(calque, write, tmp_path):
    base, turned = tmp_path / "en.db", tmp_path / "zh.db"
    calque(
        "import",
        base,
        write("pairs.tsv", "I like cats.\t我喜欢猫。\nI like dogs.\t我喜欢狗。\nI have a dog.\t我有狗。\n"),
    )
    calque("glossary", base, write("terms.tsv", "gizmo\t小装置\n"))
    calque("templates", "add", base, "#X: 1:W=down with+2:X -> 打倒+T(2)")
    calque("templates", "add", base, "#X: 1:W=one+2:X -> 一个+T(2) | 一本+T(2) {2.sem=book}")
    assert "1 of your templates" in calque("reverse", base, turned).err
    for strategy in ("ranked", "priority"):
        lines = calque("translate", turned, "我喜欢小装置。", "打倒小装置", "--strategy", strategy).lines
        assert lines == ["I like gizmo.", "Down with gizmo"]


@pytest.mark.parametrize("strategy", ["ranked", "priority"])
def test_terms_and_slots_are_found_inside_the_segmenters_words(calque, write, tmp_path, strategy):
    base = tmp_path / "zh.db"
    template = "#X: 1:W=我想预订+2:S=quantity+3:W=个+4:S=room -> I want to reserve+T(2)+T(4)"
    calque("templates", "add", base, template, "--source", "zh", "--target", "en")
    calque("classes", "load", base, write("classes.tsv", "两\tquantity\n三\tquantity\n单人间\troom\n"))
    calque("glossary", base, write("terms.tsv", "篮球\thoops\n"))
    booking, game = calque("translate", base, "我想预订两个单人间", "我打篮球", "--strategy", strategy).lines
    assert booking == "I want to reserve two single room"
    assert game.endswith(" hoops")
