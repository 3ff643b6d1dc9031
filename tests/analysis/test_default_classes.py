import re
from importlib import resources

import pytest

from kb.analysis.lexicon.classes import default_classes


@pytest.mark.parametrize(
    ("name", "lemmas"),
    [
        ("person", "teacher mother child i you she them"),
        ("animal", "dog horse chicken"),
        ("food", "bread rice apple chicken"),
        ("drink", "tea water beer"),
        ("vehicle", "bus train bicycle"),
        ("footwear", "shoe boot"),
        ("headwear", "hat cap"),
        ("instrument", "piano flute drum violin accordion"),
        ("stringed-instrument", "guitar cello harp"),
        ("wind-instrument", "flute trumpet clarinet"),
        ("sport", "tennis baseball football"),
        ("country", "china japan france"),
        ("language", "chinese french english"),
        ("weekday", "monday sunday"),
        ("month", "march may"),
        ("colour", "red green"),
    ],
)
def test_everyday_words_are_in_their_class(name, lemmas):
    classes = default_classes("en")
    assert [lemma for lemma in lemmas.split() if name not in classes.get(lemma, ())] == []


def test_a_word_may_be_in_several_classes():
    assert default_classes("en")["piano"] == ("instrument", "keyboard-instrument", "artifact")


def test_rare_senses_do_not_count():
    classes = default_classes("en")
    assert "person" not in classes["dog"]
    assert "food" not in classes["table"]
    assert not {"a", "in", "have", "can", "it", "won"} & classes.keys()
    assert classes["be"] == ("linking-verb",)


def test_names_and_lemmas_are_plain():
    classes = default_classes("en")
    names = {name for names in classes.values() for name in names}
    assert 60 <= len(names) <= 110
    assert all(re.fullmatch("[a-z-]+", word) for word in (*names, *classes))


def test_only_english_has_defaults():
    assert default_classes("zh") == {}


def test_the_licence_ships_with_the_data():
    notice = (resources.files("kb.analysis") / "data" / "classes-en.LICENSE").read_text(encoding="utf-8")
    assert "WordNet 3.0 Copyright 2006 by Princeton University" in notice
