import pytest

from kb.analysis.lang import language_for
from kb.analysis.text.accelerators import with_accelerator

ENGLISH = language_for("en")


@pytest.mark.parametrize(
    ("label", "forms", "key"),
    [
        ("&Open", "open", "O"),
        ("V_ertical:", "vertical :", "e"),
        ("Page pre~view...", "page preview ...", "v"),
        ("Minor pre_view", "minor preview", "v"),
        ("Delete %(user_name)s's _row(s)", "delete FORMAT 's row ( s )", "r"),
        ("OK(&O)", "ok", "O"),
    ],
)
def test_a_mark_is_no_part_of_a_word(label, forms, key):
    sentence = ENGLISH.tokenize(label)
    assert " ".join(sentence.forms) == forms and ENGLISH.accelerator(label).key == key
    assert all(label.startswith(word, start) for word, start in zip(sentence.words, sentence.starts, strict=True))


@pytest.mark.parametrize(
    "text",
    ["AT&T", "Q&A", "Black & white", "Set user_id", "Error_value", "Call __init__", "Use _thread here.", "_private"],
)
def test_names_are_no_labels(text):
    assert ENGLISH.accelerator(text) is None


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("Speichern", "Sp&eichern"),
        ("%(name)s tun", "%(name)s &tun"),
        ("保存...", "保存(&E)..."),
        ("저장:", "저장(&E):"),
    ],
)
def test_the_key_goes_where_the_language_puts_it(text, marked):
    assert with_accelerator(text, ENGLISH.accelerator("Sav&e")) == marked


def test_a_typo_in_the_treebank_teaches_no_lemma():
    assert ENGLISH.tokenize("buys inks leaned wandering").lemmas == ("buy", "ink", "lean", "wander")
    assert ENGLISH.lemmatize("buys", "JJ") == "buy"
