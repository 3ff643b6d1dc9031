import math
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.analysis.lang import language_for
from kb.errors import Cancelled, InputError
from kb.learn.induction import classes
from kb.learn.induction.corpus import UnitText
from kb.learn.induction.inducer import ClassReference, induce
from kb.progress import Progress

BOOKINGS = """
我想预订一个单人间。 我想预订两个单人间。 我想预订三个双人间。 我想预订一个标准间。 我想预订两个双人间。
我想预订四个标准间。 我想预订一个套房。 我想预订三个套房。 我想预订四个单人间。 我想预订两个标准间。
还有单人间吗？ 还有双人间吗？ 还有套房吗？ 标准间多少钱？ 单人间多少钱？ 套房多少钱？ 双人间多少钱？
我们明天入住。 我们今天入住。 我们后天入住。 我们明天退房。 我们后天退房。 请给我钥匙。 请给我发票。
餐厅在哪里？ 电梯在哪里？ 前台在哪里？ 早餐几点开始？ 谢谢你。 可以刷卡吗？
""".split()  # noqa: SIM905

ROOMS = ["single", "double", "twin"]
ENGLISH_BOOKINGS = [
    *(f"I want to book {n} {room} rooms." for n, room in product(["two", "three", "four"], ROOMS)),
    *(f"Is there a {room} room free?" for room in ROOMS),
    *(f"We {verb} on {day}." for verb, day in product(["arrive", "leave"], ["Monday", "Friday", "Sunday"])),
    *(f"Where is the {place}?" for place in ["lift", "bar", "pool"]),
    "Thank you very much.",
    "Can I pay by card?",
]


def run(texts, code, **options):
    language = language_for(code)
    return induce([language.tokenize(text) for text in texts], language, **options)


def class_of(induced, member):
    (found,) = [found for found in induced.classes if member in found.members]
    return found


def test_the_room_booking_pattern():
    induced = run(BOOKINGS, "zh")
    rooms = class_of(induced, "单人间")
    assert set(rooms.members) == {"单人间", "双人间", "标准间", "套房"}
    assert rooms.frequency == 17
    assert len(rooms.examples) == 3 and set(rooms.examples) <= set(BOOKINGS)
    # The segmenter keeps a numeral and its measure word together.
    quantity = class_of(induced, "两个")
    assert set(quantity.members) == {"一个", "两个", "三个", "四个"}
    best = induced.patterns[0]
    assert best.parts == ("我", "想", "预订", ClassReference(quantity.name), ClassReference(rooms.name))
    assert (best.frequency, best.examples) == (10, tuple(BOOKINGS[:3]))


def test_the_papers_own_segmentation():
    chinese = language_for("zh")
    split = [" ".join(chinese.tokenize(text).words).replace("个", " 个").split() for text in BOOKINGS]
    induced = induce([chinese.from_words(words) for words in split], chinese)
    quantity, rooms = class_of(induced, "两"), class_of(induced, "单人间")
    assert set(quantity.members) == set("一两三四")
    assert str(induced.patterns[0]) == f"我 想 预订 <{quantity.name}> 个 <{rooms.name}>"


@pytest.mark.parametrize(("extended_context", "cohesion"), list(product([False, True], repeat=2)))
def test_every_variant_works_in_english(extended_context, cohesion):
    induced = run(ENGLISH_BOOKINGS, "en", extended_context=extended_context, cohesion=cohesion)
    assert set(class_of(induced, "Monday").members) == {"Monday", "Friday", "Sunday"}
    quantity, rooms = class_of(induced, "two"), class_of(induced, "twin")
    assert set(rooms.members) == set(ROOMS)
    assert str(induced.patterns[0]) == f"I want to book <{quantity.name}> <{rooms.name}> rooms"


def test_fragments_of_a_pattern_are_left_out():
    assert sum("book" in pattern.parts for pattern in run(ENGLISH_BOOKINGS, "en").patterns) == 1


def test_numbers_are_members_as_written():
    induced = run([f"We need {n} {room} rooms." for n, room in product(["2", "3", "12"], ROOMS)], "en")
    assert set(class_of(induced, "2").members) == {"2", "3", "12"}


def test_the_extended_context_parts_words_with_the_same_neighbours():
    kinds = {
        "we rent one {} little room": ["cheap", "quiet"],
        "we eat one {} little fruit": ["fresh", "ripe"],
    }
    english = language_for("en")
    texts = [frame.format(word) for frame, words in kinds.items() for word in words]
    corpus = UnitText(map(english.tokenize, texts), english)
    words = [corpus.spellings.index((word,)) for word in ["cheap", "quiet", "fresh"]]

    def likeness_to_cheap(offsets):
        contexts = classes._contexts(corpus, words, [corpus.units], offsets)
        return classes._likeness(contexts, 3)[0, 1:].tolist()

    assert likeness_to_cheap([-1, 1]) == pytest.approx([1, 1])
    quiet, fresh = likeness_to_cheap([-2, -1, 1, 2])
    assert quiet == pytest.approx(1) and fresh < 0.5


@pytest.fixture(scope="module")
def town():
    """Hotels with names of two words, among enough other talk to make them rare."""
    hotels = [f"Grand{letter} Inn{letter}" for letter in "abcdefghij"]
    frames = ["We stay at {} tonight.", "Is {} far?", "Please call {} for me."]
    texts = [frame.format(hotel) for frame, hotel in product(frames, hotels)]
    texts.append("We stay at Old Mill House tonight.")
    words = ["".join(letters) for letters in product("klmnp", "aeiou", "rst")]
    chance = random.Random(1)
    texts += [" ".join(chance.choices(words, k=6)) for _ in range(600)]
    return hotels, texts, run(texts, "xx")


def test_a_name_of_several_words_is_one_member_even_if_seen_once(town):
    hotels, _, induced = town
    assert set(class_of(induced, hotels[0]).members) == {*hotels, "Old Mill House"}


def test_induction_is_repeatable_and_ignores_repeated_sentences(town):
    _, texts, induced = town
    assert run(texts + texts[:50], "xx") == induced


def test_classes_stay_small_enough_to_review():
    names = ["".join(letters) for letters in product("bcdfg", "aeiou", "klmn")]
    induced = run([frame.format(name) for name in names for frame in ["I met {} today.", "Is {} here?"]], "en")
    assert {member for found in induced.classes for member in found.members} >= set(names)
    assert max(len(found.members) for found in induced.classes) == classes.MAX_MEMBERS


def test_distance_is_the_papers_divergence():
    neighbours = [[0, 0, 1], [0, 1, 2, 2], [3]]
    background = np.array([5, 3, 4, 8])
    rows = np.array([row for row, seen in enumerate(neighbours) for _ in seen])
    observed = classes._Observations(rows, np.concatenate(neighbours), background)
    distance = 1 - classes._likeness([observed], 3)

    def smoothed(seen):
        return [0.5 * seen.count(word) / len(seen) + 0.5 * background[word] / 20 for word in range(4)]

    def divergence(p, q):
        return sum(a * math.log(a / b) + b * math.log(b / a) for a, b in zip(p, q, strict=True))

    p, q, unseen = smoothed(neighbours[0]), smoothed(neighbours[1]), 0.5 * background / 20
    assert distance[0, 1] == pytest.approx(divergence(p, q) / (divergence(p, unseen) + divergence(q, unseen)))
    assert distance[0, 2] == 1


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(
        st.lists(st.sampled_from(["a", "b", "c", "猫", "7", "%s", "(", ")", ",", "-"]), max_size=8),
        max_size=25,
    )
)
def test_any_text_gives_consistent_results(sentences):
    induced = run([" ".join(words) for words in sentences], "zh")
    members = [member for found in induced.classes for member in found.members]
    assert len(members) == len(set(members))
    names = [found.name for found in induced.classes]
    assert names == [f"SC{number + 1}" for number in range(len(names))]
    for pattern in induced.patterns:
        used = {part.name for part in pattern.parts if isinstance(part, ClassReference)}
        assert used and used <= set(names)


def test_it_can_be_cancelled():
    class Stop(Progress):
        def advance(self, steps=1):
            raise Cancelled

    with pytest.raises(Cancelled):
        run(BOOKINGS, "zh", progress=Stop())


def test_it_needs_a_round():
    with pytest.raises(InputError, match="one or more"):
        run(BOOKINGS, "zh", rounds=0)
