"""Kaji's refinement of structure templates, and what keeps the table small and sound."""

import itertools

import pytest

from kb import KnowledgeBase, ReadOptions
from kb.grammar.rules.matcher import Matcher
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.rules.trie import grammar_of
from kb.grammar.table import pruning
from kb.store import examples

STRATEGIES = ("ranked", "priority")
KAJI = "play baseball\t野球をする\nplay tennis\tテニスをする\n"
KAJI += "play the piano\tピアノをひく\nplay the violin\tバイオリンをひく\n"
SPORTS = {"baseball": "野球", "tennis": "テニス", "golf": "ゴルフ"}
INSTRUMENTS = {"piano": "ピアノ", "violin": "バイオリン", "guitar": "ギター"}


@pytest.fixture
def kaji(write, tmp_path):
    words = write("words.tsv", "".join(f"{word}\t{text}\n" for word, text in (SPORTS | INSTRUMENTS).items()))
    classes = [*(f"{word}\tsport" for word in SPORTS), *(f"{word}\tinstrument" for word in INSTRUMENTS)]
    with KnowledgeBase(tmp_path / "kaji.db") as base:
        base.import_files(write("pairs.tsv", KAJI), options=ReadOptions("en", "ja"), dictionary=words)
        base.load_classes(write("classes.tsv", "\n".join(classes)))
        yield base


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_kajis_own_pairs(kaji, strategy):
    for text, expected, name in (
        ("play golf", "ゴルフをする", "sport"),
        ("play the guitar", "ギターをひく", "instrument"),
    ):
        result = kaji.explain(text, strategy=strategy)
        assert result.translation == expected
        assert any(f"in the class “{name}”" in step.reason for step in result.steps)


def test_a_structure_conflict_shows_what_tells_its_rivals_apart(starter):
    with KnowledgeBase(starter) as base:
        rivals = [rival for each in base.conflicts("#VP:", limit=200) for rival in each.rivals]
    refined = [each.notation for rival in rivals for each in rival.refinements]
    assert any("&S=" in each for each in refined) and any("&H=" in each for each in refined)


def test_a_refined_template_matches_each_example_that_it_points_to(starter):
    with KnowledgeBase(starter) as base, base._reading() as db:
        rulebook = Rulebook(db, base._source, base._target)
        rows = [each for each in base.templates(origin="refined") if not each.template.selects_word]
        assert len(rows) > 10
        for row in rows:
            places = db.run(
                "SELECT example_id, source_start, source_end FROM template_examples WHERE template_id = ?", [row.id]
            ).fetchall()
            assert places
            for example_id, start, end in places:
                matches = Matcher(rulebook.tester(examples.get(db, example_id).source)).matches(
                    grammar_of([row]), start
                )
                assert end in {match.end for match in matches}


def test_a_word_has_no_rare_rival_with_a_stray_word(starter, monkeypatch):
    def violins():
        return {each.notation for each in base.templates(word="violin", origin="learned")}

    with KnowledgeBase(starter) as base:
        base.correct("He plays the violin well.", "他小提琴拉得很好。")
        size = len(base.templates())
        assert violins() == {"#violin: -> 小提琴"}
        monkeypatch.setattr(pruning, "FEWEST_TO_SPARE", 0)
        base.relearn()
        assert len(base.templates()) < 0.7 * size
        assert base.translate("She opened the window.").translation == "她打开了窗户。"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_one_faulty_pair_does_not_outvote_many(write, tmp_path, strategy):
    people, verbs = (
        {"I": "我", "We": "我们", "You": "你", "They": "他们"},
        {"like": "喜欢", "see": "看见", "feed": "喂"},
    )
    pets = {"cats": "猫", "dogs": "狗"}
    pairs = [
        f"{who} {verb} {pet}.\t{people[who]}{verbs[verb]}{pets[pet]}。"
        for who, verb, pet in itertools.product(people, verbs, pets)
    ]
    pairs += [
        "I have a lot of cats.\t我有很多狗。",
        "I have books.\t我有书。",
        "We see a lot of books.\t我们看见很多书。",
    ]
    with KnowledgeBase(tmp_path / "pets.db") as base:
        base.import_files(write("pairs.tsv", "\n".join(pairs)))
        base.correct("Tom has a soft spot for dogs.", "汤姆对狗情有独钟。")
        for text in ("Mary has a soft spot for cats.", "We have a lot of cats."):
            assert [each for each in base.translate(text, strategy=strategy).translation if each in "猫狗"] == ["猫"]
