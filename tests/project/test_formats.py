"""The whole cycle in each kind of format: keyed, with a template, holding every language, and without keys."""

import json
from pathlib import Path

import pytest


def lines(pattern, start="", end=""):
    return lambda strings, _: start + "".join(pattern.format(*each) for each in strings.items()) + end


def catalogue(english, german):
    header = 'msgid ""\nmsgstr "Language: de\\nContent-Type: text/plain; charset=UTF-8\\n"\n' * bool(german)
    return header + "".join(f'\nmsgid "{text}"\nmsgstr "{german.get(key, "")}"\n' for key, text in english.items())


def xliff(english, german):
    targets = {key: f"<target>{text}</target>" for key, text in german.items()}
    units = "".join(
        f'<trans-unit id="{key}"><source>{text}</source>{targets.get(key, "")}</trans-unit>\n'
        for key, text in english.items()
    )
    languages = 'source-language="en"' + ' target-language="de"' * bool(german)
    return f'<xliff version="1.2"><file {languages} original="app"><body>\n{units}</body></file></xliff>\n'


def qt(english, german):
    ends = {key: f"<translation>{text}</translation>" for key, text in german.items()}
    blank = '<translation type="unfinished"></translation>'
    messages = "".join(
        f"<message><source>{text}</source>{ends.get(key, blank)}</message>\n" for key, text in english.items()
    )
    language = ' language="de"' * bool(german)
    return f'<TS version="2.1"{language}>\n<context>\n<name>App</name>\n{messages}</context>\n</TS>\n'


def xcstrings(english, german):
    def unit(text):
        return {"stringUnit": {"state": "translated", "value": text}}

    strings = {
        key: {"localizations": {"en": unit(text)} | ({"de": unit(german[key])} if key in german else {})}
        for key, text in english.items()
    }
    return json.dumps({"sourceLanguage": "en", "strings": strings, "version": "1.0"}, indent=2, ensure_ascii=False)


def table(english, german):
    return "key,en,de\n" + "".join(f"{key},{text},{german.get(key, '')}\n" for key, text in english.items())


KEYED = {
    "android": (
        "values/strings.xml",
        "values-de/strings.xml",
        lines('<string name="{}">{}</string>\n', "<resources>\n", "</resources>\n"),
    ),
    "properties": ("messages.properties", "messages_de.properties", lines("{}={}\n")),
    "strings": ("en.lproj/A.strings", "de.lproj/A.strings", lines('"{}" = "{}";\n')),
    "yaml": ("en.yml", "de.yml", lines("{}: {}\n")),
    "fluent": ("en/app.ftl", "de/app.ftl", lines("{} = {}\n")),
    "markdown": ("guide.md", "de/guide.md", lines("<!-- {0} -->\n\n{1}\n\n```\n{0}\n```\n\n")),
}
BILINGUAL = {
    "po": ("app.pot", "de.po", catalogue),
    "xliff": ("messages.xlf", "messages.de.xlf", xliff),
    "qt": ("app.ts", "app_de.ts", qt),
    "xcstrings": (None, "A.xcstrings", xcstrings),
    "csv": (None, "strings.csv", table),
}


def start(repository, calque, name):
    """The last string has no translation."""
    english, german = (
        {key.replace(".", "_"): text for key, text in each.items()} for each in (repository.english, repository.german)
    )
    del german["list_share"]
    source, translation, text = (KEYED | BILINGUAL)[name]
    if source:
        repository.write(source, text(english, {}))
    repository.write(translation, text(german, {}) if name in KEYED else text(english, german))
    calque("init", "--no-background")
    calque("sync")
    return source or translation, translation


def kinds(repository, *languages):
    return sorted(state for _, state in repository.states(*languages))


@pytest.mark.parametrize("name", KEYED | BILINGUAL)
def test_a_release(repository, calque, clone, name):
    source, translation = start(repository, calque, name)
    assert "Liste teilen" in repository.text(translation)
    assert kinds(repository) == ["draft"]
    repository.replace(source, "Delete note", "Delete note now")
    repository.replace("calque.toml", '["de"]', '["de", "nl"]')
    calque("correct", "nl", "Open note", "Notitie openen")
    calque("sync")
    # Where the source is the key, the old entry stays too. Qt leaves it to lupdate to carry its translation over.
    expected = {"po": ["draft", "stale", "unused"], "qt": ["draft", "draft", "unused"]}.get(name, ["draft", "stale"])
    assert kinds(repository, "de") == expected
    assert set(kinds(repository, "nl")) <= {"draft", "missing"}
    assert any(b"Notitie openen" in data for path, data in repository.files().items() if ".calque" not in path)
    assert {"Share list", "Delete note now"}.isdisjoint(source for source, _ in repository.pairs())
    clone()
    calque("sync")
    assert repository.git("status", "--short") == ""
    calque("accept", "de", "--all")
    calque("sync", "de", "--prune")
    assert kinds(repository, "de") == []
    assert "Calque" not in repository.text(translation) or name == "xcstrings"
    assert {"Share list", "Delete note now"} <= {source for source, _ in repository.pairs()}


@pytest.mark.parametrize("name", ["po", "xliff", "android", "qt"])
def test_a_draft_that_a_person_edits_is_theirs_though_its_mark_was_left(repository, calque, name):
    _, translation = start(repository, calque, name)
    repository.replace(translation, "Liste teilen", "Liste freigeben")
    calque("sync", "--redraft")
    assert ("Share list", "Liste freigeben") in repository.pairs()
    assert kinds(repository) == []
    assert "Calque" not in repository.text(translation)


def test_a_fuzzy_flag_is_a_translators_word(repository, calque):
    start(repository, calque, "po")
    repository.replace("de.po", "#, fuzzy\n", "")
    repository.replace("de.po", 'msgid "Open note"', '#, fuzzy\nmsgid "Open note"')
    calque("sync")
    assert repository.states() == {("Open note", "draft")}
    assert {"Share list"} == {"Share list", "Open note"}.intersection(source for source, _ in repository.pairs())


def test_a_stale_mark_that_another_tool_drops_is_put_back(repository, calque):
    source, translation = start(repository, calque, "properties")
    unmarked = repository.text(translation)
    repository.replace(source, "Delete note", "Archive note")
    for _ in range(2):
        repository.write(translation, unmarked)
        calque("sync")
        assert "its source has changed" in repository.text(translation)


@pytest.mark.parametrize("name", ["po", "xliff", "qt"])
def test_a_new_language_is_made_from_another_where_there_is_no_template(repository, calque, name):
    source, translation = start(repository, calque, name)
    Path(source).unlink()
    repository.replace("calque.toml", f'source = "{source}"\n', "")
    repository.replace("calque.toml", '["de"]', '["de", "nl"]')
    calque("sync")
    assert kinds(repository, "nl") == ["draft"] * 20
    assert "Notiz" not in repository.text(translation.replace("de.", "nl."))


def test_a_plural_that_lacks_a_form_is_broken_and_gets_a_draft_of_it(repository, calque):
    repository.edit("en", {"notes_one": "{{count}} note", "notes_other": "{{count}} notes"})
    repository.edit("ru", {"notes_one": "{{count}} заметка", "notes_other": "{{count}} заметок"})
    calque("init", "--no-background")
    assert repository.states() == {("notes", "broken")}
    calque("sync", "--redraft")
    assert repository.states() == {("notes", "draft")}
    assert repository.read("ru")["notes_one"] == "{{count}} заметка"


def test_a_page_keeps_its_paragraphs_apart_as_they_come_change_and_go(repository, calque):
    page = "# Notes\n\nOpen the note with `o`.\n\nDelete the note with `d`.\n\nShare the note with `s`.\n"
    german = "# Notizen\n\nÖffne die Notiz mit `o`.\n\nLösche die Notiz mit `d`.\n\nTeile die Notiz mit `s`.\n"
    repository.write("guide.md", page)
    repository.write("de/guide.md", german)
    calque("init", "--no-background")
    calque("sync")
    repository.replace("guide.md", "Open the note with `o`.\n\n", "")
    repository.replace("guide.md", "Share the note", "Share the whole note")
    repository.write("guide.md", repository.text("guide.md") + "\n## Lists\n")
    calque("sync", "--min-confidence", 1)
    assert repository.states() == {
        ("Öffne die Notiz mit `o`.", "unused"),
        ("Share the whole note with `s`.", "stale"),
        ("Lists", "missing"),
    }
    calque("sync", "--prune", "--min-confidence", 1)
    assert repository.text("de/guide.md") == german.replace("Öffne die Notiz mit `o`.\n\n", "")
