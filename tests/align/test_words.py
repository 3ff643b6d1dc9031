"""Word links on small corpora, the Markov kernel against brute force, and hints from a stand-in encoder."""

import itertools
import sys
from collections import Counter

import numpy as np
import pytest

from kb.align import hmm, neural, views
from kb.align.words import NO_LINK, Links, count_links, link_words
from kb.analysis.lang import language_for
from kb.analysis.lexicon.dictionary import Dictionary, pack
from kb.errors import CalqueError, Cancelled
from kb.progress import Progress

ENGLISH, CHINESE, PORTUGUESE = map(language_for, ("en", "zh", "pt"))
PEOPLE = {"Tom": "汤姆", "Mary": "玛丽", "John": "约翰"}
VERBS = {"likes": "喜欢", "needs": "需要", "sells": "出售"}
THINGS = {"piano": "钢琴", "apple": "苹果", "computer": "电脑"}
TIMES = {
    "today": "今天",
    "tomorrow": "明天",
    "now": "现在",
    "often": "经常",
    "sometimes": "有时",
    "too": "也",
}


def dictionary_of(entries):
    return Dictionary(pack({phrase: [(text, 1, "")] for phrase, text in entries.items()}))


def pair(source, target, language=CHINESE):
    return ENGLISH.tokenize(source), language.tokenize(target)


CORPUS = [
    pair(f"{who} {does} the {what} {when}.", f"{PEOPLE[who]}{TIMES[when]}{VERBS[does]}{THINGS[what]}。")
    for who, does, what, when in itertools.product(PEOPLE, VERBS, THINGS, TIMES)
] + [pair(f"The {what}!", f"{THINGS[what]}！") for what in THINGS]


def glosses(linked_pair, links, language=CHINESE):
    source, units = linked_pair[0], language.units(linked_pair[1])
    found = {}
    for i, u in links.units:
        found[source.words[i]] = found.get(source.words[i], "") + units.words[u]
    return found


def link_one(source, target, language=CHINESE, **options):
    only = pair(source, target, language)
    return glosses(only, link_words([only], ENGLISH, language, **options)[0], language)


class Remembered:
    def __init__(self, rows):
        self.rows = rows

    def __call__(self, lemmas, targets):
        source_totals, target_totals = Counter(), Counter()
        for (lemma, target), count in self.rows.items():
            source_totals[lemma] += count * (lemma in lemmas)
            target_totals[target] += count * (target in targets)
        joint = {key: count for key, count in self.rows.items() if key[0] in lemmas and key[1] in targets}
        return joint, +source_totals, +target_totals


def test_statistics_alone_find_reordered_words():
    found = glosses(CORPUS[0], link_words(CORPUS, ENGLISH, CHINESE)[0])
    assert found.items() >= {"Tom": "汤姆", "likes": "喜欢", "piano": "钢琴", "today": "今天", ".": "。"}.items()


def test_links_do_not_depend_on_the_run_or_the_batch(monkeypatch):
    first = link_words(CORPUS, ENGLISH, CHINESE)
    monkeypatch.setattr(views, "BATCH", 7)
    assert link_words(CORPUS, ENGLISH, CHINESE) == first


def test_one_pair_is_linked_by_whole_and_partial_dictionary_matches():
    dictionary = dictionary_of({"he": "他", "sing": "唱", "yesterday": "昨日"})
    found = link_one("He sang yesterday.", "昨天他唱歌。", dictionary=dictionary)
    assert found == {"He": "他", "sang": "唱歌", "yesterday": "昨天", ".": "。"}


def test_a_word_is_split_between_source_words():
    dictionary = dictionary_of({"i": "我", "read": "看", "book": "书"})
    only = pair("I read books.", "我看书。")
    assert only[1].words == ("我", "看书", "。")
    assert link_words([only], ENGLISH, CHINESE, dictionary=dictionary) == [
        Links(((0, 0), (1, 1), (2, 1), (3, 2)), ((0, 0), (1, 1), (2, 2), (3, 3)))
    ]


def test_an_entry_of_two_words_links_both():
    dictionary = dictionary_of({"ice cream": "冰淇淋", "good": "好"})
    only = pair("Good ice cream", "冰淇淋好")
    assert link_words([only], ENGLISH, CHINESE, dictionary=dictionary)[0].words == ((0, 1), (1, 0), (2, 0))


def test_like_spellings_are_linked_against_the_word_order():
    found = link_one("Modern Python libraries", "Bibliotecas Python modernas", PORTUGUESE)
    assert found.items() >= {"Modern": "modernas", "Python": "Python"}.items()


def test_known_links_place_the_unseen_word_of_one_pair():
    known = Remembered(count_links(CORPUS, link_words(CORPUS, ENGLISH, CHINESE), CHINESE))
    found = link_one("Mary sells accordions today.", "玛丽今天出售手风琴。", known=known)
    assert found == {"Mary": "玛丽", "sells": "出售", "accordions": "手风琴", "today": "今天", ".": "。"}


def test_counts_hold_words_units_and_what_had_no_link():
    links = Links(words=((1, 0),), units=((1, 0), (1, 1)))
    assert count_links([pair("the pianos", "钢琴呢")], [links], CHINESE) == {
        ("piano", "钢琴"): 1,
        ("piano", "钢"): 1,
        ("piano", "琴"): 1,
        ("the", NO_LINK): 1,
        (NO_LINK, "呢"): 1,
    }


def test_paired_placeholders_link_to_each_other_only_and_others_to_nothing():
    only = pair("Move {file} to {folder} 3 times %d", "向{folder}移动{file}共3次")
    hints = [np.ones((len(only[0]), len(only[1])))]
    for links in (link_words([only], ENGLISH, CHINESE)[0], link_words([only], ENGLISH, CHINESE, hints=hints)[0]):
        for target, linked in ((only[1], links.words), (CHINESE.units(only[1]), links.units)):
            assert [
                (only[0].words[i], target.words[j])
                for i, j in linked
                if only[0].is_placeholder(i) or target.is_placeholder(j)
            ] == [("{file}", "{file}"), ("{folder}", "{folder}"), ("3", "3")]


def test_empty_and_very_long_sentences():
    long = pair("Tom likes the piano today. " * 100, "汤姆今天喜欢钢琴。" * 100)
    links = link_words([pair("", "好"), pair("Good", ""), pair("%s", "{name}"), long, *CORPUS], ENGLISH, CHINESE)
    assert links[:2] == [Links((), ())] * 2
    assert {(0, 0), (599, 499)} <= set(links[3].words)
    assert link_words([], ENGLISH, CHINESE) == []
    assert link_words([pair("", "")], ENGLISH, CHINESE) == [Links((), ())]


def test_progress_adds_up_and_can_cancel():
    class Counting(Progress):
        def __init__(self, stop_at):
            self.stop_at = stop_at

        def stage(self, name, total=None):
            self.left = total

        def advance(self, steps=1):
            self.left -= steps
            if self.left < self.stop_at:
                raise Cancelled

    link_words(CORPUS, ENGLISH, CHINESE, progress=(progress := Counting(0)))
    assert progress.left == 0
    with pytest.raises(Cancelled):
        link_words(CORPUS, ENGLISH, CHINESE, progress=Counting(200))


@pytest.mark.parametrize("states", [1, 3, 10])
def test_forward_backward_against_every_path(states):
    rng = np.random.default_rng(states)
    words = np.array([0, 1, 1], np.int32)
    emit, null, jumps = rng.random((3, states)), rng.random(3), 1 + rng.random((2, 2 * hmm.REACH + 2))
    jumps[:, -1] = 0.9

    def jump(within_word, start, end):
        def weight(place):
            if abs(place - start) <= hmm.REACH:
                return jumps[within_word, place - start + hmm.REACH]
            return jumps[within_word, -1] / max(states + 2 - hmm.REACH, hmm.REACH)

        return weight(end) / sum(map(weight, range(1, states + 2)))

    expected, total = np.zeros_like(emit), 0.0
    for path in itertools.product(range(states + 1), repeat=3):
        chance, place = 1.0, 0
        for token, state in enumerate(path):
            chance *= jump(int(token == 2), place, state) * emit[token, state - 1] if state else null[token]
            place = state or place
        chance *= jump(0, place, states + 1)
        total += chance
        for token, state in enumerate(path):
            expected[token, state - 1] += chance * (state > 0)

    seen = np.zeros_like(jumps)
    hmm.markov(emit, null, words, jumps, seen)
    assert emit == pytest.approx(expected / total)
    assert seen.sum() == pytest.approx(emit.sum() + 1)


def test_hints_from_an_encoder_link_unseen_words(monkeypatch):
    meanings = {"cats": 0, "猫": 0, "chase": 1, "追": 1, "mice": 2, "老鼠": 2}

    def encode(sentences):
        """Two pieces for each word."""
        owners = [np.repeat(np.arange(len(words)), 2) for words in sentences]
        return [
            neural.Encoded(np.eye(3)[[meanings[words[k]] for k in owner]], owner)
            for words, owner in zip(sentences, owners, strict=True)
        ]

    monkeypatch.setattr(neural, "load_encoder", lambda model: encode)
    pairs = [
        (ENGLISH.from_words(["cats", "chase", "mice"]), CHINESE.from_words(["老鼠", "猫", "追"])),
        (ENGLISH.from_words(["mice"]), CHINESE.from_words([])),
    ]
    hints = neural.neural_hints(pairs)
    assert [hint.shape for hint in hints] == [(3, 3), (1, 0)]
    assert link_words(pairs, ENGLISH, CHINESE, hints=hints)[0].words == ((0, 1), (1, 2), (2, 0))
    assert link_words(pairs, ENGLISH, CHINESE)[0].words == ((0, 0), (1, 1), (2, 2))


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(CalqueError, match=r"pip install .*\[neural\]"):
        neural.neural_hints(CORPUS)


def test_both_parts_of_a_compound_get_their_words():
    german = language_for("de")
    nouns = {"file": "Datei", "filter": "Filter", "project": "Projekt", "glossary": "Glossar", "profile": "Profil"}
    pairs = [
        pair(f"{word} {one}", f"{noun} {other}", german)
        for word, noun in nouns.items()
        for one, other in (("here", "hier"), ("now", "jetzt"))
    ]
    pairs += [
        pair(f"{a} {b} here", f"{nouns[a]}{nouns[b].lower()} hier", german) for a, b in itertools.permutations(nouns, 2)
    ]
    for links in link_words(pairs, ENGLISH, german)[10:]:
        assert links.words == links.units == ((0, 0), (1, 0), (2, 1))
