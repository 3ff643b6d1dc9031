"""Finding an application's files, learning from them, and reviewing them."""

import json
import sqlite3
from contextlib import closing
from typing import NamedTuple

import pytest

from kb import Change, KnowledgeBase


class Sample(NamedTuple):
    """The usual names of a format's files, and the text of one with one entry."""

    source: str
    target: str
    template: str

    def text(self, language, key, text):
        return self.template.replace("LANGUAGE", language).replace("KEY", key).replace("TEXT", text)


SAMPLES = {
    "android": Sample("values/a.xml", "values-ru/a.xml", '<resources><string name="KEY">TEXT</string></resources>'),
    "json": Sample("en.json", "ru.json", '{"a": {"KEY": "TEXT"}}'),
    "arb": Sample("app_en.arb", "app_ru.arb", '{"@@locale": "LANGUAGE", "KEY": "TEXT"}'),
    "strings": Sample("Base.lproj/A.strings", "ru.lproj/A.strings", '"KEY" = "TEXT";'),
    "stringsdict": Sample(
        "en.lproj/A.stringsdict",
        "ru.lproj/A.stringsdict",
        "<plist><dict><key>KEY</key><string>TEXT</string></dict></plist>",
    ),
    "xcstrings": Sample(
        "A.xcstrings",
        "A.xcstrings",
        '{"sourceLanguage": "en", "strings": {"KEY": {"localizations": {"en": {"stringUnit": {"value": "Open"}}, '
        '"LANGUAGE": {"stringUnit": {"value": "TEXT"}}}}}}',
    ),
    "properties": Sample("messages.properties", "messages_ru.properties", "# é\nKEY=TEXT\n"),
    "qt": Sample(
        "app_en.ts",
        "app_ru.ts",
        '<TS language="LANGUAGE"><context><name>KEY</name><message><source>Open</source>'
        "<translation>TEXT</translation></message></context></TS>",
    ),
    "yaml": Sample("devise.en.yml", "devise.ru.yml", "LANGUAGE:\n  KEY: TEXT\n"),
    "fluent": Sample("en-US/menus/a.ftl", "ru/menus/a.ftl", "KEY = TEXT\n"),
    "resx": Sample("A.resx", "A.ru.resx", '<root><data name="KEY"><value>TEXT</value></data></root>'),
    "markdown": Sample("en/a.md", "ru/a.md", "# TEXT\n"),
}


def examples(base):
    with closing(sqlite3.connect(base)) as db:
        return set(db.execute("select source, target, context from examples where context is not null"))


def test_a_project_is_learned_and_written_again(calque, russian, project):
    """`Open` has another translation under each key, and the rest of the project is left alone."""
    files = {"package.json": '{"name": "Open"}', "README.md": "Open\n", "LICENSE.txt": "a\tb\n", "src/de.ts": "let a"}
    files["res/values/colors.xml"] = '<resources><color name="a">#fff</color></resources>'
    translations = {}
    for number, sample in enumerate(SAMPLES.values()):
        files[f"{number}/{sample.source}"] = sample.text("en", f"key{number}", "Open")
        translations[f"{number}/{sample.target}"] = sample.text("ru", f"key{number}", f"Слово {number}")
    folder = project(files | translations)
    calque("import", russian, folder)
    assert {target for _, target, _ in examples(russian)} == {f"Слово {number}" for number in range(len(SAMPLES))}

    for name in translations:
        (folder / name).unlink()
    project(files)
    calque("translate", russian, "-i", folder, "-o", folder)
    assert {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()} == {*files, *translations}
    for number, name in enumerate(translations):
        assert f"Слово {number}" in (folder / name).read_text(encoding="utf-8"), name


@pytest.mark.parametrize("name", SAMPLES)
def test_a_review_changes_a_draft_into_a_translation(calque, russian, project, name):
    sample = SAMPLES[name]
    folder = project({sample.source: sample.text("en", "key", "Open")})
    result = calque("translate", russian, "-i", folder / sample.source, "-o", folder / sample.target)
    with KnowledgeBase(russian) as base:
        document = base.open_document(folder / sample.target)
        (unit,) = document.units
        assert (unit.source, unit.target) == ("Open", "Открыть")
        assert unit.state == "draft" if document.marks_drafts else '"Open"' in result.err
        assert document.write({}) == (folder / sample.target).read_bytes()

        text = "Это \"его\" & 'её' <\\> = #1: да"
        review = base.review(folder / sample.target)
        (entry,) = review.entries
        review.write(entry, (text,))
        assert [(each.target, each.state) for each in base.open_document(folder / sample.target).units] == [
            (text, "reviewed")
        ]
        assert b"Calque" not in document.home.read_bytes()


def test_a_review_that_stops_inside_an_array_writes_all_of_it(russian_file, project):
    folder = project({"en.yml": "en:\n  a: [Open, Close]\n"})
    with KnowledgeBase(russian_file) as base:
        document = base.open_document(folder / "en.yml")
    assert document.home == folder / "ru.yml"
    written = document.write({document.units[1].id: Change("Моё", "reviewed")})
    assert written.decode() == "ru:\n  # Calque: draft\n  a:\n    - Open\n    - Моё\n"


def test_drafts_are_not_learned_but_can_be_redrafted(calque, russian, project):
    folder = project({"a.properties": "a=Open\nb=Close", "a_ru.properties": "# Calque: draft\na=Старое\nb=Моё"})
    calque("import", russian, "--parallel", folder / "a_ru.properties", folder / "a.properties")
    assert examples(russian) == {("Close", "Моё", "b")}
    calque("translate", russian, "-i", folder, "-o", folder, "--redraft")
    assert (folder / "a_ru.properties").read_text(encoding="utf-8").endswith("\na=Открыть\nb=Моё")


def test_redrafting_spares_what_a_person_wrote_beside_a_draft(calque, russian_file, project):
    def plural(**forms):
        units = {form: {"stringUnit": {"state": state, "value": text}} for form, (state, text) in forms.items()}
        return {"variations": {"plural": units}}

    russian = plural(one=("translated", "Моё"), other=("needs_review", "Старое"))
    catalog = {"sourceLanguage": "en", "strings": {"Open": {"localizations": {"ru": russian}}}}
    folder = project(
        {"en/a.ftl": "a = Open\n .b = Save\n", "ru/a.ftl": "a = Моё\n", "A.xcstrings": json.dumps(catalog)}
    )
    assert 'drafted (a.b: "Save")' in calque("translate", russian_file, "-i", folder, "-o", folder).err
    calque("translate", russian_file, "-i", folder, "-o", folder, "--redraft")
    assert (folder / "ru/a.ftl").read_text(encoding="utf-8") == "a = Моё\n    .b = Сохранить\n"
    russian |= plural(one=("translated", "Моё"), other=("needs_review", "Открыть"))
    assert json.loads((folder / "A.xcstrings").read_bytes()) == catalog


def test_a_folder_can_be_filled_into_another(calque, russian_file, project, tmp_path):
    folder = project({"l/en/a.json": '{"a": "Open", "b": "Close"}', "l/ru-RU/a.json": '{"a": "Моё"}'})
    project({"l/en/b.json": '{"a": "Save"}'})
    calque("translate", russian_file, "-i", folder, "-o", tmp_path / "all")
    calque("translate", russian_file, "-i", folder / "l/en", "-o", tmp_path / "ru")
    assert json.loads((tmp_path / "all/l/ru-RU/a.json").read_bytes()) == {"a": "Моё", "b": "Закрыть"}
    assert json.loads((tmp_path / "all/l/ru-RU/b.json").read_bytes()) == {"a": "Сохранить"}
    assert json.loads((tmp_path / "ru/b.json").read_bytes()) == {"a": "Сохранить"}
    assert (folder / "l/ru-RU/a.json").read_text(encoding="utf-8") == '{"a": "Моё"}'


def test_a_new_base_must_be_told_which_of_several_languages(calque, project, tmp_path):
    folder = project({f"{tag}.json": '{"a": "Open"}' for tag in ("en", "de", "pt-BR", "how_to")})
    assert "de, pt-BR; choose one with --target" in calque("import", tmp_path / "new.db", folder, code=1).err


@pytest.mark.parametrize(("source", "output"), [("en.json", "en.json"), ("en.json", "de.json"), ("de.json", "ru.json")])
def test_a_file_in_another_language_is_never_written_to(calque, russian_file, project, source, output):
    folder = project({"en.json": '{"a": "Open"}', "de.json": "{}"})
    calque("translate", russian_file, "-i", folder / source, "-o", folder / output, code=1)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"en.json": '{"a": "Open"}', "de.json": "{}"}


def test_a_table_of_pairs_is_still_read_from_a_markdown_file(calque, russian, project):
    folder = project({"pairs.md": "Copy\tКопировать\nPaste\tВставить\n"})
    calque("import", russian, folder / "pairs.md")
    assert calque("translate", russian, "Paste").lines == ["Вставить"]


def test_a_reference_that_a_translator_wrote_stays_one(calque, russian, project):
    text = SAMPLES["android"].text
    folder = project({"values/a.xml": text("", "a", "Shut"), "values-ru/a.xml": text("", "a", "@string/close")})
    calque("import", russian, folder)
    assert '"a">@string/close<' in calque("translate", russian, "-i", folder / "values/a.xml").out


LAUGHS = '<!ENTITY a0 "ha">' + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(7))
BAD_FILES = {
    "deep.json": ('{"a":\n' + "[" * 100_000, "line 2: its values nest over 100 deep"),
    "comma.json": ('{"a": "b",\n"c": "d"\n"e": "f"}', "line 2: not valid JSON: a comma"),
    "deep.yml": ("en:\n  a: " + "[" * 100_000, "line 2: its values nest over 100 deep"),
    "alias.yml": (
        "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)),
        "over 100,000",
    ),
    "circle.yml": ("en:\n  a: &a [*a]\n", "line 2: the alias *a has no whole anchor"),
    "object.yml": ("en:\n  a: !!python/object/apply:print [x]\n", "line 2: it has the tag"),
    "entity.xml": (f"<!DOCTYPE resources [{LAUGHS}]><resources>&a7;</resources>", "over 1,000,000 characters"),
    "entity.ts": (
        '<!DOCTYPE TS [<!ENTITY a SYSTEM "a.txt">]><TS>&a;</TS>',
        "line 1: declares an XML entity that is external",
    ),
    "deep.resx": ("<root>" + "<a>" * 300 + "</a>" * 300 + "</root>", "nest over 200 deep"),
    "deep.ftl": ("a = " + "{" * 5000, "nest too deep"),
    "cr.ftl": ("# a\rb = c\r", "line 1: its lines end in CR"),
    "junk.ftl": ("a = b\nc d\n", "line 2: not valid Fluent"),
    "escape.properties": ("a=b\nc=C:\\users\n", "line 2: \\u is not followed"),
    "semicolon.strings": ('"a" = "b";\n"c" = "d"\n', "line 2: this is not"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_is_refused_with_its_line(calque, russian_file, project, name):
    text, error = BAD_FILES[name]
    folder = project({name: text})
    result = calque(
        "translate", russian_file, "-i", folder / name, "-o", folder / f"ru{name[name.index('.') :]}", code=1
    )
    assert name in result.err and error in " ".join(result.err.split())
    assert [path.name for path in folder.iterdir()] == [name]
