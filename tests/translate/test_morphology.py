"""Word order, agreement and built words, on a small model-written German memory that no one template covers."""

import itertools
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb import KnowledgeBase, ReadOptions
from kb.analysis.lexicon.compounds import Splitter

# The noun, its gender, and its form before another noun.
NOUNS = {
    "file": ("Datei", "f", "Datei"),
    "language": ("Sprache", "f", "Sprach"),
    "translation": ("Übersetzung", "f", "Übersetzungs"),
    "group": ("Gruppe", "f", "Gruppen"),
    "filter": ("Filter", "m", "Filter"),
    "key": ("Schlüssel", "m", "Schlüssel"),
    "report": ("Bericht", "m", "Berichts"),
    "project": ("Projekt", "n", "Projekt"),
    "glossary": ("Glossar", "n", "Glossar"),
    "profile": ("Profil", "n", "Profil"),
}
ADJECTIVES = {"new": "neu", "old": "alt", "small": "klein", "important": "wichtig", "empty": "leer"}
VERBS = {"Delete": "löschen", "Create": "erstellen", "Remove": "entfernen", "Publish": "veröffentlichen"}
THE, ENDING = {"m": "Der", "f": "Die", "n": "Das"}, {"m": "er", "f": "e", "n": "es"}


def memory():
    for (noun, (word, gender, _)), (adjective, stem) in itertools.product(NOUNS.items(), ADJECTIVES.items()):
        if adjective == "empty" and gender == "n":
            continue  # so "leeres" is nowhere
        yield f"{adjective.title()} {noun}", f"{stem.title()}{ENDING[gender]} {word}"
        yield f"The {adjective} {noun} is missing.", f"{THE[gender]} {stem}e {word} fehlt."
        yield f"The {noun} is {adjective}.", f"{THE[gender]} {word} ist {stem}."
    for (noun, (word, _, _)), (verb, infinitive) in itertools.product(NOUNS.items(), VERBS.items()):
        yield f"{verb} {noun}", f"{word} {infinitive}"
    for number, (first, second) in enumerate(itertools.permutations(NOUNS, 2)):
        if {first, second} != {"translation", "key"}:
            word, gender = NOUNS[first][2] + NOUNS[second][0].lower(), NOUNS[second][1]
            yield f"The {first} {second} is missing.", f"{THE[gender]} {word} fehlt."
            verb = list(VERBS)[number % len(VERBS)]
            yield f"{verb} the {first} {second}", f"{word} {VERBS[verb]}"
    yield "CSRF verification", "CSRF-Verifizierung"
    yield "The CSRF verification is missing.", "Die CSRF-Verifizierung fehlt."
    yield "The CSRF key is missing.", "Der CSRF-Schlüssel fehlt."


@pytest.fixture(scope="module")
def german_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("german")
    (folder / "memory.tsv").write_text("".join(f"{one}\t{other}\n" for one, other in memory()), encoding="utf-8")
    with KnowledgeBase(folder / "de.db") as base:
        base.import_files(folder / "memory.tsv", options=ReadOptions("en", "de"), workers=1)
    return folder / "de.db"


@pytest.fixture
def german(german_file, tmp_path):
    return shutil.copy(german_file, tmp_path / "de.db")


@pytest.mark.parametrize(
    ("source", "draft", "reason"),
    [
        (
            "The translation key is missing.",
            "Der Übersetzungsschlüssel fehlt.",
            "a compound of Übersetzungs + Schlüssel",
        ),
        ("Empty project", "Leeres Projekt", "becomes leeres"),
        ("Delete verification", "Verifizierung löschen", "a part of CSRF-Verifizierung"),
        ("Delete key-translation", "Schlüssel-Übersetzung löschen", "translated by its parts"),
    ],
)
def test_a_word_that_no_example_has_is_made_and_traced(calque, german, source, draft, reason):
    assert calque("translate", german, source).lines == [draft]
    assert reason in " ".join(calque("explain", german, source).out.split())


def test_a_term_agrees_with_its_noun_and_is_not_built_into_a_compound(calque, german, write):
    calque("glossary", german, write("terms.tsv", "empty\tleere\nkey\tKennwort\n"))
    assert calque("translate", german, "Empty project").lines == ["Leeres Projekt"]
    assert "Kennwort" in calque("translate", german, "The translation key is missing.").out.split()


def test_the_cache_and_a_fresh_index_give_the_same_drafts(german, tmp_path, monkeypatch):
    texts = ["Empty glossary", "Publish the key translation", "The old verification is empty."]
    found = []
    for _ in range(2):
        monkeypatch.setenv("CALQUE_CACHE_DIR", str(tmp_path / "cache"))
        with KnowledgeBase(german) as base:
            found.append([(each.translation, each.confidence) for each in base.translate_many(texts, nbest=3)])
    assert found[0] == found[1]
    assert list((tmp_path / "cache").glob("index-*"))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.text("abs-", min_size=1, max_size=6), min_size=1, max_size=8))
def test_the_parts_of_a_compound_spell_it(words):
    compounds = [first + second for first, second in itertools.product(words, repeat=2)]
    splitter = Splitter(dict.fromkeys(compounds, 1) | dict.fromkeys(words, 3))
    for word in compounds:
        parts = splitter.split(word)
        assert all(parts)
        assert "".join(parts).replace("-", "") == word.replace("-", "")


def test_a_whole_background_sentence_gives_way_to_the_users_wording(calque, german, write):
    pairs = "The old printer file is missing.\tDie alte Drucker-Akte fehlt.\nDelete printer\tDrucker löschen\n"
    calque("import", german, write("other.tsv", pairs), "--background")
    [draft] = calque("translate", german, "The old printer file is missing.").lines
    assert "drucker" in draft.lower()
    assert "datei" in draft.lower()


def test_a_base_too_small_to_tune_is_confident_of_a_right_draft_and_not_of_unknown_words(german):
    with KnowledgeBase(german) as base:
        right, unknown = base.translate("Empty project"), base.translate("Zebras juggle purple marmalade")
    assert right.translation == "Leeres Projekt"
    assert right.confidence > 0.5 > unknown.confidence
