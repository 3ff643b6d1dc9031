"""Lü's bracketing, Kaji's coupling and Wong's trees, on the papers' figures and against brute force."""

import functools
import random
import re
from itertools import accumulate, pairwise

import numpy as np
import pytest

from kb.align import itg
from kb.align.bracketing import BEAM, MARGIN, bracket
from kb.align.correspondence import corresponding_tree, format_interval, parse_interval, relink
from kb.align.coupling import couple, couple_phrases
from kb.align.structure import align_structure
from kb.align.tree import format_brackets
from kb.analysis.sentence import Phrase, Sentence
from kb.errors import InputError


def sentence(marked):
    """From `[NP the/DT *car/NN ]`, where a star marks a word that heads the phrases in which it is first."""
    words, tags, phrases, opened, starred = [], [], [], [], []
    for token in marked.split():
        if token.startswith("["):
            opened.append(len(phrases))
            phrases.append((token[1:], len(words)))
        elif token == "]":
            tag, start = phrases[index := opened.pop()]
            heads = sorted((depth, position) for position, depth in starred if position >= start)
            phrases[index] = Phrase(tag, start, len(words), heads[0][1] if heads else start)
        else:
            if token.startswith("*"):
                starred.append((len(words), len(opened)))
            word, _, tag = token.lstrip("*").partition("/")
            words.append(word)
            tags.append(tag)
    starts = tuple(accumulate((len(word) + 1 for word in words), initial=0))[:-1]
    words = tuple(words)
    return Sentence(" ".join(words), words, starts, words, words, tuple(tags), tuple(phrases))


def read_links(text):
    return [(int(i), int(j)) for i, j in re.findall(r"(\d+)-(\d+)", text)]


def brackets(source, target, links, method=bracket):
    source, target = sentence(source), sentence(target)
    return format_brackets(method(source, target, read_links(links)), source, target)


def random_parse(rng, length):
    def part(size):
        if size == 1:
            return rng.choice(["w/NN", "w/VB", "w/DT", "[NP w/NN ]"])
        cut = rng.randrange(1, size)
        inside = f"{part(cut)} {part(size - cut)}"
        return f"[P {inside} ]" if rng.random() < 0.6 else inside

    return sentence(part(length) if length else "")


def random_pair(rng, longest):
    source, target = (random_parse(rng, rng.randint(1, longest)) for _ in range(2))
    count = rng.randint(0, len(source) + 2)
    return (
        source,
        target,
        sorted({(rng.randrange(len(source)), rng.randrange(len(target))) for _ in range(count)}),
    )


def assert_tiles(root, source, target):
    assert (root.source, root.target) == ((0, len(source)), (0, len(target)))
    for node in root.walk():
        in_target_order = node.children[::-1] if node.inverted else node.children
        for whole, spans in (
            (node.source, [child.source for child in node.children]),
            (node.target, [child.target for child in in_target_order]),
        ):
            if spans:
                assert (spans[0][0], spans[-1][1]) == whole
                assert all(left[1] == right[0] for left, right in pairwise(spans))


TEACHER = "那个 老 教师 是 我们的 顾问 。", "0-0 1-1 2-2 3-3 4-4 5-5 6-6"


def test_lu_figure_3():
    assert (
        brackets("[S [BNP That old teacher ] [VP is [BNP our adviser ] ] . ]", *TEACHER)
        == "[[That/那个 old/老 teacher/教师]BNP [is/是 [our/我们的 adviser/顾问]BNP]VP ./。]S"
    )


def test_with_no_parse_one_order_is_one_node():
    assert (
        brackets("That old teacher is our adviser .", *TEACHER)
        == "[That/那个 old/老 teacher/教师 is/是 our/我们的 adviser/顾问 ./。]X"
    )


def test_lu_figure_4_crosses_the_parse_rather_than_lose_a_link():
    assert brackets("[VP eat [BNP less bread ] ]", "少 吃 面包", "0-1 1-0 2-2") == "[<eat/吃 less/少>X bread/面包]VP"


def test_lu_figure_5():
    assert (
        brackets(
            "[S We [VP [VP play accordion ] [PP in [BNP the park ] ] ] . ]",
            "我们 在 公园 拉 手风琴 。",
            "0-0 1-3 2-4 3-1 5-2 6-5",
        )
        == "[We/我们 <[play/拉 accordion/手风琴]VP [in/在 [the/ε park/公园]BNP]PP>VP ./。]S"
    )


@pytest.mark.parametrize(
    ("target", "fifties"),
    [
        ("出现 于 五十 年代", "[the/ε fifties/五十]BNP]PP ε/年代"),
        ("出现 于 [BNP 五十 年代 ]", "[the/ε fifties/五十 ε/年代]BNP]PP"),
    ],
)
def test_a_base_phrase_of_the_target_places_its_unlinked_word(target, fifties):
    source = "[VP [VBD was brought into existence ] [PP in [BNP the fifties ] ] ]"
    assert (
        brackets(source, target, "1-0 2-0 3-0 4-1 6-2")
        == f"[[was/ε brought into existence/出现]VBD [in/于 {fifties}]VP"
    )


def test_characters_make_one_leaf_and_a_translation_in_two_parts_keeps_the_longer():
    assert brackets("when raining", "当 下 雨 时 候", "0-0 0-3 0-4 1-1 1-2") == "<when/时 候 raining/下 雨 ε/当>X"


def test_an_order_that_no_inversion_gives_loses_one_link():
    tree = bracket(sentence("a b c d"), sentence("B D A C"), read_links("0-2 1-0 2-3 3-1"))
    leaves = [node for node in tree.walk() if not node.children]
    assert sum(node.source[0] < node.source[1] and node.target[0] < node.target[1] for node in leaves) == 3


def test_kernel_against_brute_force():
    def fit(parse, start, end):
        spans = [(phrase.start, phrase.end) for phrase in parse.phrases]
        if (start, end) in spans:
            return itg.CONSTITUENT
        return itg.CROSSING if any(a < start < b < end or start < a < end < b for a, b in spans) else 0.0

    def brute_force(source, target, links):
        @functools.cache
        def trees(s, t):
            """The score and the target span of every tree, with no regard for cost."""
            if t - s == 1:
                found = {(0.0, ())} | {(2 * itg.LINKED + fit(target, j, j + 1), (j, j + 1)) for i, j in links if i == s}
            else:
                found = set()
                for split in range(s + 1, t):
                    for left, a in trees(s, split):
                        for right, b in trees(split, t):
                            if not a or not b:
                                found.add((left + right, a or b))
                            elif a[1] <= b[0] or b[1] <= a[0]:
                                span = min(a + b), max(a + b)
                                found.add((left + right + fit(target, *span), span))
            return {(round(score + fit(source, s, t), 9), span) for score, span in found}

        return max(trees(0, len(source)))[0]

    rng, found_when_pruned = random.Random(1), 0
    for _ in range(300):
        source, target, links = random_pair(rng, 6)
        leaves = np.array([(i, i + 1, j, j + 1) for i, j in links], np.int64).reshape(-1, 4)
        spans = [np.array([p[1:3] for p in side.phrases], np.int64).reshape(-1, 2) for side in (source, target)]
        best = pytest.approx(brute_force(source, target, links), abs=1e-4)
        assert itg.best_tree(len(source), len(target), leaves, *spans, 30, 1e9)[0] == best
        found_when_pruned += itg.best_tree(len(source), len(target), leaves, *spans, BEAM, MARGIN)[0] == best
    assert found_when_pruned >= 294


@pytest.mark.parametrize("method", ["bracketing", "coupling"])
def test_children_always_cover_their_parent(method):
    rng = random.Random(2)
    for longest in [4] * 200 + [12] * 300 + [200] * 2:
        source, target, links = random_pair(rng, longest)
        assert_tiles(align_structure(source, target, links, method), source, target)
    for source, target in (("", ""), ("a", ""), ("", "a b")):
        assert_tiles(
            align_structure(sentence(source), sentence(target), [], method),
            sentence(source),
            sentence(target),
        )


def coupled(source, source_phrases, target, target_phrases, candidates):
    """Kaji's tables hold rival readings, so phrases are given as text."""

    def table(text, phrases):
        for phrase in phrases:
            start = len(text[: text.index(phrase)].split())
            yield Phrase("", start, start + len(phrase.split()), start)

    result = couple_phrases(table(source, source_phrases), table(target, target_phrases), read_links(candidates))
    pairs = {sentence(source).excerpt(*a[1:3]): sentence(target).excerpt(*b[1:3]) for a, b in result.phrases}
    return pairs, result.words


def test_kaji_figure_4_rejects_the_wrong_attachment():
    pairs, _ = coupled(
        "bought a car with four dollars",
        ["a car", "four dollars", "with four dollars", "a car with four dollars", "bought a car"],
        "4 ドル で 車 を 買った",
        ["4 ドル", "4 ドル で", "車", "車 を", "車 を 買った", "4 ドル で 車 を 買った"],
        "0-5 2-3 4-0 5-1",
    )
    assert pairs == {
        "a car": "車",
        "four dollars": "4 ドル",
        "with four dollars": "4 ドル で",
        "bought a car": "車 を 買った",
    }


@pytest.mark.parametrize("current", ["8-6", ""])
def test_kaji_figure_5_settles_a_repeated_word(current):
    pairs, words = coupled(
        "If the path name is omitted , the current path is assumed",
        ["the path name", "the current path"],
        "パス 名 を 省略する と 、 カレント パス が 仮定される",
        ["パス", "パス 名", "カレント パス"],
        f"2-0 2-7 9-0 9-7 3-1 5-3 11-9 {current}",
    )
    assert pairs == {"the path name": "パス 名", "the current path": "カレント パス"}
    assert [(i, j) for i, j in words if j in (0, 7)] == [(2, 0), (9, 7)]


def test_kaji_figure_6_rejects_the_wrong_coordination():
    pairs, _ = coupled(
        "A の B と C",
        ["A の", "A の B", "B と C", "A の B と C"],
        "B and C of A",
        ["of A", "C of A", "B and C", "B and C of A"],
        "0-4 2-0 4-2",
    )
    assert pairs == {"A の": "of A", "B と C": "B and C", "A の B と C": "B and C of A"}


def test_kaji_figure_7_couples_smallest_with_smallest_and_largest_with_largest():
    english, japanese = "If the path name is omitted", "パス 名 を 省略する と"
    pairs, _ = coupled(japanese, [japanese, japanese[:-2]], english, [english[3:], english], "0-2 1-3 3-5")
    assert pairs == {japanese: english, "パス 名 を 省略する": "the path name is omitted"}
    english, japanese = "play the piano", "ピアノ を ひく"
    pairs, _ = coupled(japanese, ["ピアノ", "ピアノ を", japanese], english, ["the piano", english], "0-2")
    assert pairs == {"ピアノ": "the piano", japanese: english}


@pytest.mark.parametrize("method", [bracket, couple])
def test_two_parses_give_both_tags_and_place_the_unlinked_verb(method):
    source = sentence("[S I/PRP [VP play/VB [BNP the/DT piano/NN ] ] ]")
    target = sentence("[IP 私/PN は [VP [PP [NP ピアノ/N ] を ] ひく ] ]")
    assert [
        (node.tag, source.excerpt(*node.source), node.target_tag, target.excerpt(*node.target))
        for node in method(source, target, [(0, 0), (3, 2)]).walk()
        if node.target_tag
    ] == [
        ("S", "I play the piano", "IP", "私 は ピアノ を ひく"),
        ("PRP", "I", "PN", "私"),
        ("VP", "play the piano", "VP", "ピアノ を ひく"),
        ("BNP", "the piano", "NP", "ピアノ"),
        ("NN", "piano", "N", "ピアノ"),
    ]


def test_coupling_drops_a_phrase_with_no_counterpart():
    source = "[VP bought [NP [NP a car ] [PP with/IN [NP four dollars ] ] ] ]"
    target = "[VP [PP [NP 4 ドル ] で/IN ] [VP [PP [NP 車 ] を ] 買った ] ]"
    assert (
        brackets(source, target, "0-5 2-3 3-2 4-0 5-1", couple)
        == "<bought/買った ε/を [a/ε car/車]NP <with/で [four/4 dollars/ドル]NP>PP>VP"
    )


def annotations(source, target, links):
    return [
        f"{node.tag}({'/'.join(map(format_interval, (node.snode, node.stree, node.stc)))})" + "~" * node.inverted
        for node in corresponding_tree(source, target, links)
    ]


BATHHOUSES = (
    sentence("[S Onde/Adv [VP *ficam/V [NP [NP as/Det *barracas/N ] [PP de/Prep praia/N ] ] ] ]"),
    sentence("更 衣 室 在 哪 里"),
)
ACTS = (
    sentence("[S Actos/N [AdjP anteriores/Adj [PP à/Prep [NP publicidade/N [PP da/Prep acção/N ] ] ] ] ]"),
    sentence("在 诉 讼 公 开 前 所 作 之 行 为"),
    read_links("0-9 0-10 1-5 2-0 3-3 3-4 5-1 5-2"),
)


@pytest.mark.parametrize("free", [[], [(i, j) for i in (3, 5) for j in range(3)]])
def test_wong_figure_2_aligns_a_free_translation_at_its_phrase(free):
    assert " ".join(annotations(*BATHHOUSES, [(0, 4), (0, 5), (1, 3), *free])) == (
        "S(2/1-6/1-6)~ Adv(1/1/5-6) VP(2/2-6/1-4)~ V(2/2/4) NP(4/3-6/1-3) NP(4/3-4/∅) Det(3/3/∅) N(4/4/∅) "
        "PP(5/5-6/∅) Prep(5/5/∅) N(6/6/∅)"
    )


def test_wong_figure_10():
    assert " ".join(annotations(*ACTS)) == (
        "S(1/1-6/1-11)~ N(1/1/10-11) AdjP(2/2-6/1-6)~ Adj(2/2/6) PP(3/3-6/1-5) Prep(3/3/1) NP(4/4-6/2-5)~ "
        "N(4/4/4-5) PP(5/5-6/2-3) Prep(5/5/∅) N(6/6/2-3)"
    )
    assert [node.parent for node in corresponding_tree(*ACTS)] == [None, 0, 0, 2, 2, 4, 4, 6, 6, 8, 8]


def test_an_unparsed_sentence_gets_a_root_and_an_interval_may_have_a_gap():
    tree = annotations(sentence("when raining"), sentence("当 下 雨 时"), read_links("0-0 0-3 1-1 1-2"))
    assert tree == ["X(1/1-2/1-4)", "(1/1/1,4)", "(2/2/2-3)"]


def test_mending_a_word_moves_only_the_links_concerned():
    source, _, links = ACTS
    mended = relink(source, links, corresponding_tree(*ACTS)[3], parse_interval("1,6"))
    assert set(mended) ^ set(links) == {(2, 0), (1, 0)}


def test_a_mended_interval_is_the_one_shown():
    rng = random.Random(3)
    for _ in range(2000):
        source, target, links = random_pair(rng, 8)
        tree = corresponding_tree(source, target, links)
        index = rng.randrange(len(tree))
        stc = tuple(j for j in range(len(target)) if rng.random() < 0.3)
        if len(tree[index].stree) < len(source):
            assert corresponding_tree(source, target, relink(source, links, tree[index], stc))[index].stc == stc


def test_the_root_cannot_be_mended():
    with pytest.raises(InputError, match="whole sentence"):
        relink(ACTS[0], ACTS[2], corresponding_tree(*ACTS)[0], (0,))


@pytest.mark.parametrize(("text", "positions"), [("1-3,5", (0, 1, 2, 4)), ("∅", ()), ("2", (1,))])
def test_intervals_print_and_load(text, positions):
    assert (format_interval(positions), parse_interval(text)) == (text, positions)


@pytest.mark.parametrize("text", ["0", "3-1", "a", "1,,2", "1-", "1-7", "1-99999999999"])
def test_a_bad_interval_is_refused(text):
    with pytest.raises(InputError):
        parse_interval(text, length=6)


@pytest.mark.parametrize("length", [340, 3000])
def test_a_very_deep_or_long_sentence_still_has_a_tree(length):
    words = sentence("w " * length)
    zigzag = [(i, i // 2 if i % 2 else length - 1 - i // 2) for i in range(length)]
    root = bracket(words, words, zigzag)
    assert_tiles(root, words, words)
    assert format_brackets(root, words, words).count("w") == 2 * length
