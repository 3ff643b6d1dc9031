"""What a base takes from general vocabulary, and where its own pairs win. The German is model-written."""

import pytest

from kb import KnowledgeBase, ReadOptions


@pytest.fixture
def drafted(index, write, tmp_path):
    def draft(pairs, *texts):
        with KnowledgeBase(tmp_path / "own.db") as base:
            base.add_background(source="en", target="de")
            base.import_files(write("own.tsv", pairs), options=ReadOptions("en", "de"))
            return list(map(str, base.translate_many(texts)))

    return draft


@pytest.mark.parametrize(
    ("own", "expected"),
    [("Speichere deine Notiz.", "Wähle einen Drucker."), ("Speichern Sie Ihre Notiz.", "Wählen Sie einen Drucker.")],
)
def test_the_form_of_address_is_the_projects(drafted, own, expected):
    assert drafted(f"Save your note.\t{own}\nNote\tNotiz\n", "Select a printer.") == [expected]


def test_an_agreed_label_comes_whole_unless_the_project_has_its_own_term(drafted):
    pairs = "Folder\tMappe\nOpen folder\tMappe öffnen\nOpen note\tNotiz öffnen\nTry\tProbieren\n"
    assert drafted(pairs, "Yes", "Delete printer", "Delete folder") == ["Ja", "Drucker löschen", "Mappe löschen"]
