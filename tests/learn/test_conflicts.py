"""Conflicts, and the semantic classes that settle them."""

import itertools
import random

import pytest

from kb import KnowledgeBase

STRATEGIES = ("ranked", "priority")
SPORTS = {"basketball": "篮球", "tennis": "网球", "baseball": "棒球", "volleyball": "排球", "golf": "高尔夫球"}
INSTRUMENTS = {"piano": "钢琴", "guitar": "吉他", "harp": "竖琴", "organ": "风琴"}
SUBJECTS = [("I", "我", ""), ("He", "他", "s"), ("She", "她", "s"), ("We", "我们", ""), ("Tom", "汤姆", "s")]
FRAMES = [
    ("{0} play{2} {3}.", "{1}{4}{5}。"),
    ("{0} play{2} {3} every day.", "{1}每天{4}{5}。"),
    ("{0} can play {3}.", "{1}会{4}{5}。"),
    ("{0} like{2} to play {3}.", "{1}喜欢{4}{5}。"),
    ("{0} played {3} yesterday.", "{1}昨天{4}了{5}。"),
]
CLASSES = "".join(f"{word}\tball game\n" for word in [*SPORTS, "badminton"])
CLASSES += "".join(f"{word}\tplucked\n" for word in [*INSTRUMENTS, "banjo"]) + "piano\tfurniture\n"


def corpus(sports, instruments, frames, article, size):
    """Model-written pairs about playing."""
    chance, lines = random.Random(size), []
    for word in itertools.islice(itertools.cycle([*list(SPORTS)[:sports], *list(INSTRUMENTS)[:instruments]]), size):
        played = (word, "打", SPORTS[word]) if word in SPORTS else (article + word, "弹", INSTRUMENTS[word])
        subject = chance.choice(SUBJECTS)
        lines.append("\t".join(side.format(*subject, *played) for side in chance.choice(FRAMES[:frames])))
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("sports", "instruments", "frames", "article", "size", "classes_first"),
    [
        (4, 3, 1, "the ", 30, False),
        (4, 2, 5, "the ", 36, True),
        (4, 3, 3, "", 31, False),
        (5, 1, 2, "the ", 24, True),
        (2, 4, 5, "", 40, False),
        (2, 2, 1, "the ", 6, True),
    ],
)
def test_an_instrument_that_no_pair_mentions_gets_its_verb(
    calque, write, tmp_path, sports, instruments, frames, article, size, classes_first
):
    base = tmp_path / "kaji.db"
    steps = [
        ("import", base, write("pairs.tsv", corpus(sports, instruments, frames, article, size))),
        ("classes", "load", base, write("classes.tsv", CLASSES)),
    ]
    for step in reversed(steps) if classes_first else steps:
        calque(*step)
    for strategy, (played, verb) in itertools.product(STRATEGIES, [(article + "banjo", "弹"), ("badminton", "打")]):
        texts = [frame.format(*SUBJECTS[1], played) for frame, _ in FRAMES[:frames]]
        for line in calque("translate", base, *texts, "--strategy", strategy).lines:
            assert [character for character in line if character in "弹打"] == [verb], line


@pytest.fixture
def playing(write, tmp_path):
    pairs = (
        corpus(4, 3, 5, "the ", 42) + "\nI play the violin.\t我拉小提琴。\nWe can play the violin.\t我们会拉小提琴。"
    )
    with KnowledgeBase(tmp_path / "playing.db") as base:
        base.import_files(write("pairs.tsv", pairs))
        base.load_classes(write("classes.tsv", CLASSES + "violin\tplucked\n"))
        yield base


def test_the_examples_of_a_member_outweigh_its_class(playing):
    assert playing.translate("She plays the violin.").translation == "她拉小提琴。"
    assert "in the class “plucked”" in " ".join(step.reason for step in playing.explain("She plays the banjo.").steps)


def test_a_conflict_has_its_examples_and_what_would_settle_it(calque, playing):
    [conflict] = [each for each in calque("conflicts", playing.path, "--json").json if each["source"] == "#play:"]
    rivals = {rival["template"]["notation"]: rival for rival in conflict["rivals"]}
    assert "弹" in rivals["#play: -> 弹"]["examples"][0]["target"]
    assert any(":S=" in each["notation"] for each in rivals["#play: -> 弹"]["refinements"])
    assert conflict["offers"][0]["mends"] > conflict["offers"][0]["breaks"]
    calque("templates", "prefer", playing.path, rivals["#play: -> 弹"]["template"]["id"])
    assert "#play:" not in [each.source for each in playing.conflicts()]


def test_the_view_and_the_command_agree_and_put_what_can_be_mended_first(calque, starter):
    told = calque("conflicts", starter, "--json", "--limit", 0).json
    rows = calque("sql", starter, "SELECT source, importance, rivals FROM conflicts", "--json").json
    assert [(each["source"], each["importance"], len(each["rivals"])) for each in told] == [
        tuple(row.values()) for row in rows
    ]
    assert [each["importance"] for each in told] == sorted((each["importance"] for each in told), reverse=True)
    best = told[0]["offers"][0]
    assert told[0]["importance"] == best["mends"] - best["breaks"] > 0


def test_variants_of_spelling_are_no_conflict(write, tmp_path):
    pairs = [f"{subject} like{s} cats.\t{who}喜欢{cat}。" for subject, who, s in SUBJECTS for cat in "猫貓"]
    with KnowledgeBase(tmp_path / "cats.db") as base:
        base.import_files(write("pairs.tsv", "\n".join(pairs)))
        assert base.conflicts() == []


def test_refining_only_what_a_class_touches_equals_relearning(playing):
    playing.prune_class("plucked", ["guitar"])
    refined = sorted(playing.export_templates(origin="refined"))
    playing.relearn()
    assert sorted(playing.export_templates(origin="refined")) == refined != []


def test_a_faulty_file_of_classes_or_terms_loads_nothing(calque, starter, write):
    for command in (("classes", "load"), ("glossary",)):
        assert "line 2" in calque(*command, starter, write("bad.tsv", "piano\t钢琴\nviolin\nharp\t竖琴\n"), code=1).err
    assert calque("history", starter).out == ""


def test_the_room_booking_template_from_induction_to_translation(calque, write, tmp_path):
    chance, base = random.Random(1), tmp_path / "hotel.db"
    frames = ["我想预订{0}个{1}。", "请问{1}多少钱？", "{2}还有{1}吗？", "我要住{0}天。", "我{2}到。"]
    words = ["一两三四五", ["单人间", "双人间", "标准间", "套房"], ["今天", "明天", "后天"]]
    lines = [chance.choice(frames).format(*map(chance.choice, words)) for _ in range(200)]
    calque("classes", "induce", base, write("hotel.txt", "\n".join(lines)), "--language", "zh")
    for each in calque("classes", "list", base, "--json").json:
        for member, name in (("两个", "quantity"), ("套房", "room-type")):
            if member in each["members"]:
                calque("classes", "name", base, each["name"], name)
    patterns = {each["text"]: each["id"] for each in calque("classes", "patterns", base, "--json").json}
    pattern = patterns["我 想 预订 <quantity> <room-type>"]
    calque("classes", "template", base, pattern, "I would like to reserve <quantity> <room-type>")
    calque("classes", "name", base, "room-type", "room")
    for strategy in STRATEGIES:
        assert calque("translate", base, "我想预订两个单人间。", "--strategy", strategy).lines == [
            "I would like to reserve two single room."
        ]
