"""The worked examples of Lü, Zhou, Li, Huang and Zhao (2001), and templates out of a base and into another."""

from dataclasses import replace

import pytest

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.analysis.parse.parsed import read_parsed

STRATEGIES = ("ranked", "priority")
# The paper takes these from its own dictionary.
WORDS = (
    "#he: -> 他\n#plan: -> 计划\n#we: -> 我们\n#our: -> 我们的\n#time: -> 时间\n#pleasantly: -> 愉快地\n#his: -> 他的\n"
)
WORDS += "#policeman: -> 警察\n#name: -> 名字\n#address: -> 地址\n"
WORKED = [
    (
        r"[He\PRP [abandoned\VBD [the\ART plan\NN]BNP [of\IN [going abroad\VBG]BNP ]PP ]VP .\FSP ]S",
        "(S (PRP He) (VP (VBD abandoned) (BNP (DT the) (NN plan)) (PP (IN of) (BNP (VBG going) (RB abroad)))) (. .))",
        """#S: 1:C=PRP+2:VP+3:W=. ->T(1)+T(2)+。;
        #VP: 1:C=VBD+2:BNP+3:PP ->T(1)+了+T(3)+T(2);
        #BNP: 1:W=the+2:C=NN ->T(2);
        #PP: 1: W=of+2:BNP->T(2)+的;
        #BNP: 1:W=going abroad ->出国;
        #abandon: -1:C=PRP+1:W=the+2:W=plan ->放弃;""",
        "他放弃了出国的计划。",
    ),
    (
        r"[We\PRP [passed\VBD [our\PRP$ time\NN]BNP pleasantly\RB]VP .\FSP ]S",
        "(S (NP (PRP We)) (VP (VBD passed) (NP (PRP$ our) (NN time)) (ADVP (RB pleasantly))) (. .))",
        """#S: 1:C=PRP+2:VP+3:W=. ->T(1)+T(2)+。;
        #VP: 1:C=VBD+2:BNP+3:C=RB ->T(3)+T(1)+了+T(2);
        #BNP: 1:C=PRP$+2:C=NN ->T(1)+T(2);
        #pass: -1:C=PRP+0:C=VBD+1:W=our+2:W=time ->度过;""",
        "我们愉快地度过了我们的时间。",
    ),
    (
        r"[[The\ART policeman\NN ]BNP [demanded\VBD [his\PRP$ name\NN and\CC address\NN]BNP ]VP . ]S",
        "(S (NP (DT The) (NN policeman)) (VP (VBD demanded) (NP (PRP$ his) (NN name) (CC and) (NN address))) (. .))",
        """#S: 1:BNP+2:VP+3:W=.->T(1)+T(2)+。;
        #BNP: 1:W=the+2:C=NN->T(2);
        #VP: 1:C=VBD+2:BNP->T(1)+T(2)
        #BNP: 1:C=PRP$+2:C=NN+3:W=and+4:C=NN->T(1)+T(2)+和+T(4)
        #demand: -1:W=警察+0:C=VBD+1:W=他的->询问""",
        "警察询问他的名字和地址。",
    ),
]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_worked_translations(calque, write, tmp_path, strategy):
    base = tmp_path / "lu.db"
    calque("templates", "load", base, write("lu.templates", "\n".join([WORDS, *(each[2] for each in WORKED)])))
    for printed, penn, _, expected in WORKED:
        for tree in (printed, penn):
            assert calque("translate", base, "--parsed", "--strategy", strategy, tree).lines == [expected]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_dictionary_gives_the_words_that_no_template_covers(calque, write, tmp_path, strategy):
    for number, (tree, _, printed, expected) in enumerate(WORKED):
        base = tmp_path / f"{number}.db"
        calque("templates", "load", base, write("lu.templates", printed + "\n#policeman: -> 警察"))
        [result] = calque("translate", base, "--parsed", "--json", "--strategy", strategy, tree).json
        assert len(result["templates"]) == printed.count("#") + ("policeman" in tree)
        assert result["unknown"] == []
        assert result["translation"][:2] == expected[:2]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_neighbour_is_tested_by_any_of_its_translations(calque, write, starter, tmp_path, strategy):
    tree, _, printed, _ = WORKED[2]
    for base in (tmp_path / "empty.db", starter):
        calque("templates", "load", base, write("lu.templates", printed))
        assert "询问" not in calque("translate", base, "--parsed", "--strategy", strategy, tree).out
        calque("import", base, "--dictionary", write("words.tsv", "policeman\t巡警\npoliceman\t警察\n"))
        assert "询问" in calque("translate", base, "--parsed", "--strategy", strategy, tree).out


def test_the_papers_misprint_is_named(calque, write, tmp_path):
    misprinted = write("lu.templates", WORKED[2][2].replace("T(4)", "T(3)"))
    assert "Did you mean T(4)?" in calque("templates", "load", tmp_path / "lu.db", misprinted).err


def test_figure_5_gives_its_five_templates_and_one_for_play(calque, write, tmp_path, monkeypatch):
    # The figure's tree nests one verb phrase in another, where Calque's parser gives a flat one.
    tree = "(S (PRP I) (VP (VP (VBP play) (NN accordion)) (PP (IN in) (BNP (DT the) (NN park)))) (. .))"
    [figure], parse = read_parsed(tree, language_for("en")), Analyser.parse

    def as_printed(analyser, sentences):
        found = parse(analyser, sentences)
        return [replace(each, phrases=figure.phrases) if each.words == figure.words else each for each in found]

    monkeypatch.setattr(Analyser, "parse", as_printed)
    pairs = [
        "I play accordion in the park.\t我在公园拉手风琴。",
        "They play games.\t他们玩游戏。",
        "We play cards.\t我们玩牌。",
        "I play games.\t我玩游戏。",
    ]
    calque("import", tmp_path / "figure.db", write("pairs.tsv", "\n".join(pairs)))
    learned = {line.partition(" @")[0] for line in calque("templates", "export", tmp_path / "figure.db").lines}
    # The table tests words by their lemmas, and a slot that took a base noun phrase takes any.
    assert learned >= {
        "#S: 1:C=PRP+2:VP+3:L=. -> T(1)+T(2)+。",
        "#VP: 1:VP+2:PP -> T(2)+T(1)",
        "#VP: 1:C=VBP+2:C=NN -> T(1)+T(2)",
        "#PP: 1:L=in+2:NP -> 在+T(2)",
        "#BNP: 1:L=the+2:C=NN -> T(2)",
        "#play: -1:C=PRP+0:C=VBP+1:W=accordion -> 拉",
        "#play: -> 玩",
    }


def test_awkward_text_survives_export_and_load(calque, write, tmp_path):
    pairs = [
        "Type a ||| b here.\t在这里输入 a ||| b。",
        "Press [] or ((( now.\t现在按 [] 或 (((。",
        "Is 1+2 -> T(1); #NP: W=x ?\t是 1+2 -> T(1); #NP: W=x 吗？",
        'Say "no" & go @5\t说"不"然后走 @5',
        "Wait... // or {not} \\ now;\t等等…… // 或 {not} \\ 现在;",
    ]
    calque("import", tmp_path / "one.db", write("pairs.tsv", "\n".join(pairs)))
    calque("templates", "export", tmp_path / "one.db", "-o", tmp_path / "all.templates")
    calque("templates", "load", tmp_path / "two.db", tmp_path / "all.templates")
    exported = calque("templates", "export", tmp_path / "one.db").lines
    assert len(exported) > 20
    assert calque("templates", "export", tmp_path / "two.db").lines == exported


def test_an_export_alone_translates(calque, starter, tmp_path):
    calque("templates", "export", starter, "-o", tmp_path / "all.templates")
    calque("templates", "load", tmp_path / "copy.db", tmp_path / "all.templates")
    assert calque("templates", "export", tmp_path / "copy.db").out == (tmp_path / "all.templates").read_text("utf-8")
    for strategy in STRATEGIES:
        texts = "She opened the window.", "Mary closed the door."
        result = calque("translate", tmp_path / "copy.db", *texts, "--strategy", strategy)
        assert result.lines == ["她打开了窗户。", "玛丽关上了门。"]


def test_loading_an_edited_export_back_writes_only_what_changed(calque, starter, write):
    exported = calque("templates", "export", starter).out
    calque(
        "templates",
        "load",
        starter,
        write("edited.templates", exported.replace("#window: -> 窗户 @", "#window: -> 窗子 @")),
    )
    with KnowledgeBase(starter) as base:
        assert [each.notation for each in base.templates(origin="written")] == ["#window: -> 窗子"]
        assert base.translate("She opened the window.").translation == "她打开了窗子。"


def test_a_faulty_line_refuses_the_whole_file(calque, starter, write):
    result = calque("templates", "load", starter, write("bad.templates", "#a: -> 一\n#VP: 1:NP -> T(2)\n"), code=1)
    assert "line 2, column" in result.err
    assert calque("history", starter).out == ""
