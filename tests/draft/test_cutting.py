import random

import pytest

from kb.draft.cutting import completed, decompose, images
from kb.draft.masking import UNKNOWN, mask, mask_pair, restore_characters, unmask, unwritable_contexts


def test_the_cuts_of_any_alignment_hold_each_word_and_unit_once():
    chance = random.Random(0)
    for _ in range(500):
        words, units = chance.randint(1, 9), chance.randint(1, 9)
        links = {(chance.randrange(words), chance.randrange(units)) for _ in range(chance.randint(0, 8))}
        hosts = tuple([chance.random() < 0.8 for _ in range(size)] for size in (words, units))
        whole = completed(links, hosts)
        cuts = list(decompose((0, words), images(whole, words)))
        written = [set(range(*cut.image)).difference(*(range(*image) for _, image in cut.slots)) for cut in cuts]
        assert sorted(word for cut in cuts for word in cut.own) == list(range(words))
        assert sorted(unit for own in written for unit in own) == list(range(units))
        assert all(
            any(word in cut.own and unit in own for cut, own in zip(cuts, written, strict=True)) for word, unit in links
        )


@pytest.mark.parametrize("text", ["Copy {a} to %(b)s", "The X1 has %s of 12", "<b>{a}{a}</b>", "No placeholder"])
def test_masking_loses_nothing(text):
    masked, hidden = mask(text)
    assert not set(masked) & set("{}<>%")
    assert unmask(masked, hidden) == text


def test_both_sides_of_a_pair_share_their_numbers():
    assert mask_pair("{a} in {b}", "In {b}: {a}") == ("X1 in X2", "In X2: X1")
    assert mask_pair("{a}", "{b}") is None


def test_a_character_that_the_model_lacks_is_restored_from_the_pairs():
    contexts = unwritable_contexts(["Änderung", "Ändern", "Öffnen"], {"Ä", "Ö"})
    assert restore_characters(f"{UNKNOWN}ffentlich {UNKNOWN}hnlich", contexts) == "Öffentlich Ähnlich"
