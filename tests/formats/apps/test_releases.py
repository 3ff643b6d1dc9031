"""Plain `import` and `translate` on files that change from release to release."""

import json
import sqlite3
from contextlib import closing

import pytest

from kb import InputError, KnowledgeBase, Progress

HEADER = 'msgid ""\nmsgstr "Language: ru\\nContent-Type: text/plain; charset=UTF-8\\n"\n'


def po(**entries):
    return HEADER + "".join(f'\nmsgid "{source}"\nmsgstr "{target}"\n' for source, target in entries.items())


def xliff(**entries):
    units = (
        f'<trans-unit id="{source}"><source>{source}</source>{target and f"<target>{target}</target>"}</trans-unit>'
        for source, target in entries.items()
    )
    file = f'<file source-language="en" target-language="ru"><body>{"".join(units)}</body></file>'
    return f'<xliff version="1.2">{file}</xliff>'


def table(**entries):
    return "en,ru\n" + "".join(f"{source},{target}\n" for source, target in entries.items())


def pairs(base):
    with closing(sqlite3.connect(base)) as db:
        return set(db.execute("select source, target from examples"))


def test_a_translation_whose_source_changed_is_named_and_not_learned(calque, russian, project):
    folder = project({"en.json": '{"a": "Delete the file"}', "ru.json": '{"a": "Стереть файл"}'})
    calque("import", russian, folder)
    project({"en.json": '{"a": "Open files"}'})
    assert (
        'stale, as its source was "Delete the file" (a:' in calque("translate", russian, "-i", folder, "-o", folder).err
    )
    assert "its source has changed" in calque("import", russian, folder).err
    assert ("Open files", "Стереть файл") not in pairs(russian)

    calque("translate", russian, "-i", folder, "-o", folder, "--redraft")
    assert json.loads((folder / "ru.json").read_bytes()) == {"a": "Открыть файлы"}


def test_a_stale_translation_can_be_accepted(calque, russian, project):
    folder = project({"en.json": '{"a": "Colour"}', "ru.json": '{"a": "Цвет"}'})
    calque("import", russian, folder)
    calque("import", russian, project({"en.json": '{"a": "Color"}'}), "--accept")
    assert ("Color", "Цвет") in pairs(russian)
    assert "stale" not in calque("translate", russian, "-i", folder, "-o", folder).err


@pytest.mark.parametrize(
    ("files", "source", "target"),
    [
        ({"en.json": '{"a": "Open", "b": "Close file"}', "ru.json": '{"a": "Моё"}'}, "en.json", "ru.json"),
        ({"a.csv": table(Open="Моё", **{"Close file": ""})}, "a.csv", "a.csv"),
    ],
)
def test_drafts_that_a_file_cannot_mark_are_made_again_and_not_learned(calque, russian, project, files, source, target):
    folder = project(files)
    fill = ("translate", russian, "-i", folder / source, "-o", folder / target)
    calque(*fill)
    assert "a draft of Calque's" in calque("import", russian, folder / target).err
    assert "Close file" not in dict(pairs(russian))

    calque("correct", russian, "Close file", "Спрятать файл")
    calque(*fill, "--redraft")
    text = (folder / target).read_text(encoding="utf-8")
    assert "Спрятать файл" in text and "Моё" in text

    project({target: text.replace("Спрятать", "Убрать")})
    calque("import", russian, folder / target)
    assert ("Close file", "Убрать файл") in pairs(russian)


def test_a_reviews_json_drafts_follow_what_it_teaches(calque, russian, project):
    folder = project({"en.json": '{"a": "Share file", "b": "Share files"}'})
    calque("translate", russian, "-i", folder, "-o", folder)
    with KnowledgeBase(russian) as base:
        review = base.review(folder / "ru.json")
        first, second = review.entries
        review.accept(first, ("Отправить файл",))
        review.draft_more()
        assert second.texts[0].startswith("Отправить ")
        review.accept(second)
        assert [each.state for each in base.review(folder / "ru.json").entries] == ["translated"] * 2


def test_an_entry_that_changed_its_shape_is_named(calque, russian, project):
    source = {"dialog": {"title": "Open"}, "steps": ["Open", "Close"]}
    folder = project({"en.json": json.dumps(source), "ru.json": '{"dialog": "Моё", "steps": ["Моё"]}'})
    said = calque("translate", russian, "-i", folder, "-o", folder).err
    assert "has dialog.title in a shape" in said and "has steps in a shape" in said


@pytest.mark.parametrize(("name", "text"), [("a.po", po), ("a.xlf", xliff), ("a.csv", table)])
def test_an_output_keeps_its_translations_and_gains_what_it_lacks(calque, russian, project, name, text):
    folder = project({name: text(Open="", Close="", Save="Их"), f"out/{name}": text(Open="Моё")})
    calque("translate", russian, "-i", folder / name, "-o", folder / "out" / name)
    with KnowledgeBase(russian) as base:
        units = base.open_document(folder / "out" / name).units
    assert [(each.target, each.state) for each in units] == [
        ("Моё", "reviewed"),
        ("Закрыть", "draft"),
        ("Их", "reviewed"),
    ]

    calque("correct", russian, "Close", "Спрятать")
    project({name: text(Close="")})
    calque("translate", russian, "-i", folder / name, "-o", folder / "out" / name)
    assert "Спрятать" in (folder / "out" / name).read_text(encoding="utf-8")
    assert any("Моё" in each.read_text(encoding="utf-8") for each in (folder / "out").iterdir())


def test_an_obsolete_entry_that_comes_back_brings_its_translation(calque, russian, project):
    folder = project({"a.pot": po(Open=""), "ru.po": po(Save="Их") + '\n#~ msgid "Open"\n#~ msgstr "Моё"\n'})
    calque("translate", russian, "-i", folder / "a.pot", "-o", folder / "ru.po")
    assert (folder / "ru.po").read_text(encoding="utf-8").strip() == po(Open="Моё", Save="Их").strip()


def test_what_another_program_writes_meanwhile_is_not_lost(russian, project):
    folder = project({"en.json": '{"a": "Open", "b": "Close"}', "ru.json": "{}"})

    class Meddling(Progress):
        def stage(self, name, total=None):
            project({"ru.json": '{"a": "Моё"}'})

    with KnowledgeBase(russian, progress=Meddling()) as base, pytest.raises(InputError, match="another program"):
        base.translate_document(folder, folder)
    assert (folder / "ru.json").read_text(encoding="utf-8") == '{"a": "Моё"}'


def test_xcodes_copies_are_drafted_and_its_machine_translations_not_learned(calque, russian, project):
    def string(state, value):
        return {"stringUnit": {"state": state, "value": value}}

    by_device = {"variations": {"device": {"mac": string("translated", "Моё"), "other": string("new", "Close")}}}
    own = {"Open": string("new", "Open"), "Close": by_device, "Print": string("machine_translated", "Печать")}
    catalog = {"sourceLanguage": "en", "strings": {key: {"localizations": {"ru": each}} for key, each in own.items()}}
    folder = project({"A.xcstrings": json.dumps(catalog)})
    calque("translate", russian, "-i", folder, "-o", folder)
    own["Open"] |= string("needs_review", "Открыть")
    by_device["variations"]["device"]["other"] = string("needs_review", "Закрыть")
    assert json.loads((folder / "A.xcstrings").read_bytes()) == catalog
    assert "marked for review" in calque("import", russian, folder / "A.xcstrings", code=1).err


def test_a_scanners_marker_counts_as_empty(calque, russian, project):
    marked = '{"a": "__STRING_NOT_TRANSLATED__", "b": "Моё"}'
    folder = project({"en.json": '{"a": "Open files", "b": "Close"}', "ru.json": marked})
    calque("import", russian, folder)
    calque("translate", russian, "-i", folder, "-o", folder)
    assert json.loads((folder / "ru.json").read_bytes()) == {"a": "Открыть файлы", "b": "Моё"}
    assert not any("STRING" in target for _, target in pairs(russian))
