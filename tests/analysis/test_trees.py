import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.analysis.lang import language_for
from kb.analysis.parse.parsed import format_tree, read_parsed
from kb.analysis.sentence import Phrase
from kb.analysis.treebank.trees import phrase_tree
from kb.errors import InputError

ENGLISH = language_for("en")


def brackets(analysis):
    """The tree of words written as word/tag/head/relation, with heads counted from 0."""
    words, tags, heads, relations = zip(*(word.split("/") for word in analysis.split()), strict=True)
    shown = list(words)
    for phrase in reversed(phrase_tree(words, tags, [int(head) for head in heads], relations)):
        shown[phrase.start] = f"[{phrase.tag} {shown[phrase.start]}"
        shown[phrase.end - 1] += "]"
    return " ".join(shown)


def conllu(*rows):
    return "".join("\t".join([*row.split(), "_", "_"]) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("analysis", "tree"),
    [
        (
            "he/PRP/4/nsubj will/MD/4/aux not/RB/4/advmod be/VB/4/cop late/JJ/4/root ././4/punct",
            "[S he [VP will not [VP be [ADJP late]]] .]",
        ),
        (
            "is/VBZ/4/cop it/PRP/4/nsubj in/IN/4/case the/DT/4/det box/NN/4/root",
            "[SQ is it [PP in [BNP the box]]]",
        ),
        (
            "say/VB/0/root that/IN/3/mark we/PRP/3/nsubj left/VBD/0/ccomp",
            "[VP say [SBAR that [S we [VP left]]]]",
        ),
        (
            "his/PRP$/1/nmod:poss name/NN/1/root and/CC/3/cc address/NN/1/conj",
            "[BNP his name and address]",
        ),
        (
            "a/DT/1/det cup/NN/1/root of/IN/3/case tea/NN/1/nmod",
            "[NP [BNP a cup] [PP of [BNP tea]]]",
        ),
        (
            "it/PRP/1/nsubj is/VBZ/1/ROOT in/IN/1/prep the/DT/4/det box/NN/2/pobj",
            "[S it [VP is [PP in [BNP the box]]]]",
        ),
    ],
)
def test_dependencies_become_phrases(analysis, tree):
    assert brackets(analysis) == tree


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.randoms(use_true_random=False), st.integers(1, 12))
def test_any_dependency_tree_gives_nested_phrases(chance, length):
    order = chance.sample(range(length), length)
    heads = [0] * length
    for rank, word in enumerate(order):
        heads[word] = chance.choice(order[: rank + 1])
    tags = chance.choices(["NN", "VB", "JJ", "IN", "POS", "TO", "."], k=length)
    kinds = ["nsubj", "obj", "case", "aux", "cop", "mark", "conj", "cc", "punct", "det", "advmod", "nmod"]
    phrases = phrase_tree(["a"] * length, tags, heads, chance.choices(kinds, k=length))
    assert phrases[0][1:3] == (0, length)
    for rank, outer in enumerate(phrases):
        assert outer.start <= outer.head < outer.end
        assert all(outer.start <= p.start and (p.end <= outer.end or p.start >= outer.end) for p in phrases[rank:])


def test_penn_brackets():
    text = """( (S (NP-SBJ-1 (PRP She))
        (VP (VBD bought) (NP (-NONE- *T*-1)) (NP (DT a) (-LRB- -LRB-) (JJ red) (-RRB- -RRB-) (NN car)))
        (. .)) )
    (ROOT (NP (NNS Mice)))"""
    first, second = read_parsed(text, ENGLISH)
    assert first.words == ("She", "bought", "a", "(", "red", ")", "car", ".")
    assert first.phrases == (Phrase("S", 0, 8, 1), Phrase("VP", 1, 7, 1), Phrase("BNP", 2, 7, 6))
    assert (first.lemmas[1], second.lemmas) == ("buy", ("mouse",))
    assert read_parsed(format_tree(first), ENGLISH) == [first]


def test_lu_brackets():
    text = r"[He\PRP [abandoned\VBD [the\ART plan\NN]BNP [of\IN [going abroad\VBG]BNP ]PP ]VP . ]S"
    (sentence,) = read_parsed(text, ENGLISH)
    assert format_tree(sentence) == (
        "(S (PRP He) (VP (VBD abandoned) (BNP (DT the) (NN plan)) "
        "(PP (IN of) (BNP (VBG (VBG going) (VBG abroad))))) (. .))"
    )
    assert sentence.lemmas[1] == "abandon"


def test_placeholders_survive_brackets():
    sentence = ENGLISH.tokenize("Use %(day)s or ``a b``")
    assert read_parsed(format_tree(sentence), ENGLISH) == [sentence]


def test_conllu_with_a_contraction_and_no_penn_tags():
    text = "# text = Foi ao mar.\n" + conllu(
        "1 Foi ir VERB _ Tense=Past 0 root",
        "2-3 ao _ _ _ _ _ _",
        "2 a a ADP _ _ 4 case",
        "3 o o DET _ _ 4 det",
        "4 mar mar NOUN _ _ 1 obl",
        "5 . . PUNCT _ _ 1 punct",
    )
    (sentence,) = read_parsed(text, language_for("pt"))
    assert format_tree(sentence) == "(S (VP (VBD Foi) (PP (IN ao) (BNP (NN mar)))) (. .))"
    assert (sentence.text, sentence.lemmas[0]) == ("Foi ao mar.", "ir")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(S (NN a))\n (S (NN b)", "line 2, column 2: this bracket is never closed"),
        ("(S (NN a)))", "line 1, column 11: '.' stands outside"),
        ("\nHello.", "line 2, column 1: this is no parse"),
        ("(S (-NONE- *))", "line 1, column 1: this tree has no words"),
        ("[" * 5000, "line 1, column 201: brackets nest"),
        ("1 a a", "line 1, column 1: CoNLL-U needs 10 columns"),
        (conllu("1 a a X _ _ 7 dep"), "line 1, column 13: the head must be"),
        (conllu("1 a a X _ _ 2 dep", "2 b b X _ _ 1 dep"), "line 1, column 13: the heads form a circle"),
        pytest.param(
            conllu(*(f"{n + 1} a a X _ _ {n} dep" for n in range(1001))), "line 1001, .* over 1,000 words", id="long"
        ),
    ],
)
def test_errors_name_the_place(text, message):
    with pytest.raises(InputError, match=f"trees.txt, {message}"):
        read_parsed(text, ENGLISH, "trees.txt")


def test_the_deepest_tree_allowed_is_read():
    assert len(read_parsed("(S " * 199 + "(NN a)" + ")" * 199, ENGLISH)[0].phrases) == 199
