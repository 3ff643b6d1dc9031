"""Placeholders, choices, escapes and values that are no text, in every format. The pairs are model-written."""

import json
import random
import shutil
import tracemalloc

import pytest

from kb import KnowledgeBase, ReadOptions

GERMAN = {
    "Delete the file": "Die Datei löschen",
    "Open the file": "Die Datei öffnen",
    "Open the project": "Das Projekt öffnen",
    "Delete the project": "Das Projekt löschen",
    "Save the changes": "Die Änderungen speichern",
    "Open the project.": "Das Projekt öffnen.",
    "Delete the file.": "Die Datei löschen.",
    "Read the guide": "Die Anleitung lesen",
    "guide": "Anleitung",
    "project": "Projekt",
    "changes": "Änderungen",
    "file": "Datei",
    "year": "Jahr",
    "month": "Monat",
    "day": "Tag",
    "import": "importieren",
    "time": "Zeit",
    "settings": "Einstellungen",
    "one file": "eine Datei",
    "%lld file deleted": "%lld Datei gelöscht",
    "%n file": "%n Datei",
    "%n files": "%n Dateien",
    ":count files": ":count Dateien",
    "files": "Dateien",
    "{n} file": "{n} Datei",
    "{n} files": "{n} Dateien",
    "Text files": "Textdateien",
    "Don't delete {0}": "Gibt's {0} noch?",
    "See {name}": "Sieh' d'{name}",
    "See the <b>tool</b>": "Sieh d'<b>Werkzeug</b>",
    "First place": "1. Platz",
    # These break their placeholders.
    "Delete %1$s now": "Jetzt %1$d löschen",
    "Hello %1$s": "Hallo",
    "Battery at %1$d percent": "Akku bei %1$d %",
    "Welcome {name}": "Willkommen {Name}",
    "Open {0} files": "Öffne {0 Dateien",
}


@pytest.fixture(scope="session")
def german_file(tmp_path_factory, private_folders):
    folder = tmp_path_factory.mktemp("german")
    (folder / "pairs.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in GERMAN.items()), encoding="utf-8")
    with KnowledgeBase(folder / "de.db") as base:
        base.import_files(folder / "pairs.tsv", options=ReadOptions("en", "de"))
    return folder / "de.db"


@pytest.fixture
def german(german_file, tmp_path):
    return shutil.copy(german_file, tmp_path / "de.db")


@pytest.fixture
def filled(calque, german, project):
    """Fill the first file into another, and give what that holds and what was said."""

    def fill(files, output, base=german):
        folder = project(files)
        said = calque("translate", base, "-i", folder / next(iter(files)), "-o", folder / output).err
        return (folder / output).read_text("utf-8"), said

    return fill


def android(text):
    return f'<resources><string name="a">{text}</string></resources>'


def resx(name, text, note=""):
    return f'<root><data name="{name}"><value>{text}</value><comment>{note}</comment></data></root>'


def qt(text):
    return f'<TS><context><name>A</name><message numerus="yes"><source>{text}</source></message></context></TS>'


def xcstrings(strings):
    return json.dumps({"sourceLanguage": "en", "strings": strings})


ONE_STRING = {
    "values/a.xml": ("values-de/a.xml", android),
    "app_en.arb": ("app_de.arb", lambda text: json.dumps({"a": text})),
    "en.json": ("de.json", lambda text: json.dumps({"a": text})),
    "en.yml": ("de.yml", lambda text: f'a: "{text}"'),
    "messages.properties": ("messages_de.properties", lambda text: f"a={text}"),
    "en.lproj/a.strings": ("de.lproj/a.strings", lambda text: f'"a" = "{text}";'),
    "A.resx": ("A.de.resx", lambda text: resx("a", text)),
    "app.pot": ("de.po", lambda text: f'msgid "{text}"\nmsgstr ""\n'),
    "a.csv": ("b.csv", lambda text: f"en,de\n{text},\n"),
    "a.xlf": (
        "b.xlf",
        lambda text: (
            f'<xliff version="1.2"><file><trans-unit id="a"><source>{text}</source></trans-unit></file></xliff>'
        ),
    ),
}


@pytest.mark.parametrize("name", ONE_STRING)
def test_a_text_that_breaks_its_placeholders_is_written_neither_from_the_memory_nor_by_a_review(german, project, name):
    output, text = ONE_STRING[name]
    with KnowledgeBase(german) as base:
        for source, broken in list(GERMAN.items())[-5:]:
            folder = project({name: text(source)})
            result = base.translate_document(folder / name, folder / output)
            assert (result.filled, result.withheld) == (0, 1)
            assert "does not keep its placeholders" in result.notices[-1]
            (folder / output).unlink()
            review = base.review(folder / name, folder / output)
            assert any(check.blocks for check in review.checks(review.entries[0], (broken,)))


WRITTEN = {
    "doubled apostrophes": ({"m.properties": "a=Don''t delete {0}"}, "m_de.properties", "a=Gibt''s {0} noch?"),
    "another formatter": ({"m.properties": "a=Don't delete {0}"}, "m_de.properties", "a=Gibt's {0} noch?"),
    "icu": ({"en.json": '{"a": "{n, select, other {See the <b>tool</b>}}"}'}, "de.json", "{Sieh d''<b>Werkzeug</b>}"),
    "arb": ({"l/app_en.arb": '{"a": "See {name}"}'}, "l/app_de.arb", "Sieh' d'{name}"),
    "arb escaping": (
        {"l/app_en.arb": '{"a": "See {name}"}', "l10n.yaml": "use-escaping: true\n"},
        "l/app_de.arb",
        "Sieh' d''{name}",
    ),
    "compose": (
        {"composeResources/values/a.xml": android("See {name}")},
        "composeResources/values-de/a.xml",
        ">Sieh' d'{name}<",
    ),
    "vue literal": ({"en.json": '{"a": "Open the project a{\'@\'}b.org"}'}, "de.json", "a{'@'}b.org"),
    "vue": ({"en.json": '{"a": "one file | {n} files"}'}, "de.json", '"eine Datei | {n} Dateien"'),
    "laravel": ({"en.json": '{"a": "one file|:count files"}'}, "de.json", '"eine Datei|:count Dateien"'),
    "wiki": ({"en.json": '{"a": "{{PLURAL:$1|one file|$1 files}}"}'}, "de.json", "{{PLURAL:$1|eine Datei|$1 Dateien}}"),
    "angular": ({"en.json": '{"a": "{N, plural, =1 {one file} other {{X} files}}"}'}, "de.json", "other {{X} Dateien}"),
    "identifiers": (
        {"en.json": '{"icon": "day", "_note": "year", "b": "day"}'},
        "de.json",
        '"day", "_note": "year", "b": "Tag"',
    ),
    "include": ({"en/a.md": '@import "day.md"\n'}, "de/a.md", '@import "day.md"\n'),
    "inflect": (
        {"A.xcstrings": xcstrings({"^[%lld file](inflect: true) deleted": {}})},
        "A.xcstrings",
        "^[%lld Datei](inflect: true) gelöscht",
    ),
    "optional plural": ({"app.ts": qt("%n file(s)")}, "app_de.ts", ">%n Datei</numerusform>"),
    "language field": ({"en.json": '{"culture": "en-US", "a": "Open the file"}'}, "de.json", '"culture": "de"'),
    "locked word": (
        {"A.resx": resx("a", "Open the settings", '{Locked="settings"}')},
        "A.de.resx",
        "<value>Die settings",
    ),
    "filter": ({"A.resx": resx("d.Filter", "Text files (*.txt)|*.txt")}, "A.de.resx", "Textdateien (*.txt)|*.txt<"),
    "access key": ({"en/a.ftl": "a =\n .label = Open the project\n .accesskey = h\n"}, "de/a.ftl", ".accesskey = D"),
    "flat access key": ({"m.properties": "a.label=Open the file\na.accesskey=f"}, "m_de.properties", "a.accesskey=f"),
    "modifiers": ({"en/a.ftl": "a =\n .modifiers = import,time\n"}, "de/a.ftl", ".modifiers = import,time"),
    "ids in json": (
        {
            "en.json": '[{"id": "day", "translation": "Open the file"}, {"id": "b", "translation": "year"}]',
            "de.json": '[{"id": "b", "translation": "Meins"}]',
        },
        "de.json",
        '[{"id": "day", "translation": "Die Datei öffnen"}, {"id": "b", "translation": "Meins"}]',
    ),
    "ids in yaml": (
        {
            "en.yaml": "- id: b\n  translation: year\n- id: day\n  translation: month\n",
            "de.yaml": "- id: b\n  translation: Meins\n",
        },
        "de.yaml",
        "- id: b\n  translation: Meins\n# Calque: confidence 0.98\n- id: day\n  translation: Monat\n",
    ),
    "empty source": ({"en.json": '{"Open the file": ""}'}, "de.json", '"Open the file": "Die Datei öffnen"'),
    "no source": ({"lang/de.json": '{"Open the file": ""}'}, "lang/de.json", '"Open the file": "Die Datei öffnen"'),
    "alias": ({"en.yml": "a: &a\n  b: year\nc:\n  <<: *a\n"}, "de.yml", "c:\n  # Calque: confidence 0.98\n  b: Jahr"),
    "alias in the translation": (
        {"en.yml": "a: &a\n  b: year\nc:\n  <<: *a\n  d: day\n", "de.yml": "a: &a\n  b: Meins\nc:\n  <<: *a\n"},
        "de.yml",
        "a: &a\n  b: Meins\nc:\n  <<: *a\n  # Calque: confidence 0.98\n  d: Tag\n",
    ),
    "alias that lacks a key": (
        {"en.yml": "a:\n  b: year\nc:\n  b: year\n  d: day\n", "de.yml": "a: &a\n  b: Meins\nc: *a\n"},
        "de.yml",
        "a: &a\n  b: Meins\nc:\n  b: Meins\n  # Calque: confidence 0.98\n  d: Tag\n",
    ),
    "merged map that lacks a key": (
        {"en.yml": "c:\n  e:\n    b: year\n    d: day\n", "de.yml": "a: &a\n  e:\n    b: Meins\nc:\n  <<: *a\n"},
        "de.yml",
        "c:\n  <<: *a\n  e:\n    b: Meins\n    # Calque: confidence 0.98\n    d: Tag\n",
    ),
    "entity": (
        {"values/a.xml": '<!DOCTYPE resources [<!ENTITY app "guide">]>' + android("Open &app;")},
        "values-de/a.xml",
        "guide öffnen<",
    ),
    "admonition": (
        {"en/a.md": '!!! note "Open the file"\n    Delete the file.\n'},
        "de/a.md",
        '"Die Datei öffnen"\n    Die Datei löschen.\n',
    ),
    "container": (
        {"en/a.md": "::: tip Open the file\nDelete the file.\n:::\n"},
        "de/a.md",
        "::: tip Die Datei öffnen\nDie Datei löschen.\n:::",
    ),
    "attributes": (
        {"en/a.md": "## Open the file {/* #day */}\n\nDelete the file.\n{: .day }\n"},
        "de/a.md",
        "öffnen {/* #day */}\n\nDie Datei löschen.\n{: .day }",
    ),
    "anchor": (
        {"en/a.md": "[guide](#open-the-file)\n\n## Open the file\n"},
        "de/a.md",
        "[Anleitung](#die-datei-öffnen)",
    ),
    "reference": ({"en/a.md": "Open the [guide]\n\n[guide]: a.html\n"}, "de/a.md", "][guide]"),
    "front matter": ({"en/a.md": "---\ntitle: First place\n---\n"}, "de/a.md", 'title: "1. Platz"'),
    "missing block": (
        {
            "en/a.md": "- Open the project\n- Delete the file\n- Save the changes\n",
            "de/a.md": "- Das Projekt öffnen\n- Die Änderungen speichern\n",
        },
        "de/a.md",
        "- Das Projekt öffnen\n- Die Datei löschen\n- Die Änderungen speichern\n",
    ),
}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_format_gets_its_own_syntax(filled, name):
    files, output, expected = WRITTEN[name]
    assert expected in filled(files, output)[0]


def test_code_outside_fences_stays(filled):
    page = "import Day from 'day';\n\n{% highlight ruby %}\nimport time\n{% endhighlight %}\n\n$$\ntime = day\n$$\n"
    assert filled({"en/a.md": page}, "de/a.md")[0] == page


def test_paragraphs_are_paired_by_their_words(calque, project, tmp_path):
    english = "# Guide\n\nThis is a brand new introduction to the tool.\n\nInstall the package.\n\n"
    english += "Open the settings and choose a language.\n"
    german = "# Anleitung\n\nInstallieren Sie das Paket.\n\n"
    german += "Öffnen Sie die Einstellungen und wählen Sie eine Sprache.\n\nÜbersetzt von Anna.\n"
    calque("import", tmp_path / "m.db", project({"en/g.md": english, "de/g.md": german}), "--target", "de")
    learned = calque("examples", "export", tmp_path / "m.db").lines
    assert "Install the package.\tInstallieren Sie das Paket." in learned
    assert not any("introduction" in line or "Anna" in line for line in learned)


LEFT_OUT = {
    "en.yml": (
        'en:\n  date:\n    order: [year, month, day]\n    long: "%B %d, %Y"\n  delimiter: ","\n',
        "de.yml",
        "setting",
    ),
    "en.json": ('{"date": "MM/dd/yyyy", "dir": "ltr"}', "de.json", "setting"),
    "A.resx": (resx("b.ImageKey", "day").replace("</root>", resx("c", "day", "@Invariant")[6:]), "A.de.resx", ""),
    "A.xcstrings": (
        xcstrings({"day": {"localizations": {"en": {"stringSet": {"values": ["day"]}}}}}),
        "A.xcstrings",
        "phrases",
    ),
    "app_en.arb": (json.dumps({"a": "{v, select, other {" * 9 + "day" + "}}" * 9}), "app_de.arb", "over 8 deep"),
    "big/en.json": (
        json.dumps({"a": "{v, select, " + "".join(f"k{n} {{day {n}}} " for n in range(501)) + "other {day}}"}),
        "big/de.json",
        "over 500 sentences",
    ),
}


@pytest.mark.parametrize("name", LEFT_OUT)
def test_what_is_no_text_or_past_a_limit_is_left_out_and_named(filled, name):
    text, output, reason = LEFT_OUT[name]
    said = filled({name: text}, output)[1]
    assert "Filled 0 units" in said and reason in said


def test_apostrophes_are_learned_undoubled_and_a_lone_one_is_broken(calque, project, tmp_path):
    folder = project(
        {"m.properties": "a=Don''t delete {0}\nb=See {0}", "m_fr.properties": "a=N''effacez pas {0}\nb=Voir l'{0}"}
    )
    calque("import", tmp_path / "fr.db", folder, "--target", "fr")
    assert "Don't delete {0}\tN'effacez pas {0}" in calque("examples", "export", tmp_path / "fr.db").lines
    with KnowledgeBase(tmp_path / "fr.db") as base:
        document = base.open_document(folder / "m_fr.properties")
        assert [bool(document.broken(unit)) for unit in document.units] == [False, True]


@pytest.mark.parametrize(
    ("language", "name", "text", "forms"),
    [
        ("cs", "app.ts", qt("%n files"), ["one", "few", "other"]),
        ("fil", "app.ts", qt("%n files"), ["one", "other"]),
        ("ja", "en.yml", "en:\n  a:\n    one: a file\n    other: files\n", ["one", "other"]),
        ("ru", "en.yml", "a_one: a file\na_other: files\n", ["one", "few", "many", "other"]),
        (
            "ru",
            "en.json",
            '{"a": {"description": "b", "one": "a file", "other": "files"}}',
            ["one", "few", "many", "other"],
        ),
        ("lv", "en.json", '{"a": "a file", "a_plural": "files"}', ["one", "other", "zero"]),
    ],
)
def test_each_format_has_its_own_plural_forms(project, tmp_path, language, name, text, forms):
    with KnowledgeBase(tmp_path / "new.db", parser="none") as base:
        base.add_template("#file: -> x", options=ReadOptions("en", language))
        found = [unit.plural for unit in base.open_document(project({name: text}) / name).units]
    assert len(found) == len(forms) and (language == "fil" or found == forms)


@pytest.mark.parametrize("placeholder", ["%1$S", "%2$(total)lld", "%1$(name)@", "print(value)"])
def test_a_placeholder_of_any_dialect_comes_through_whole(calque, german, placeholder):
    [translation] = calque("translate", german, f"Open the file {placeholder}").lines
    assert placeholder in translation.split() and "Datei" in translation


def test_an_offset_keeps_the_exact_branch_from_serving_as_one(calque, german):
    message = "{n, plural, offset:1 =1 {guide} other {# files}}"
    assert "one {# Datei" in calque("translate", german, message).out


def test_an_article_is_elided_as_the_examples_show(calque, write, tmp_path):
    pairs = "Save the file\tSalva il file\nSave the text\tSalva il testo\nClose the text\tChiudi il testo\n"
    pairs += "Close the editor\tChiudi l'editor\nClose the archive\tChiudi l'archivio\narchive\tarchivio\ntext\ttesto\n"
    calque("import", tmp_path / "it.db", write("it.tsv", pairs), "--target", "it")
    assert calque("translate", tmp_path / "it.db", "Save the archive").lines == ["Salva l'archivio"]


def test_memory_grows_no_faster_than_a_word(german):
    peaks = []
    with KnowledgeBase(german) as base:
        base.translate("Open the wugs")
        for letters in (2000, 20_000):
            tracemalloc.start()
            assert "ab" * 1000 in base.translate("ab" * (letters // 2)).translation
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
    assert peaks[1] < 12 * peaks[0] and peaks[1] < 50e6


MARKUP = [
    "<b>{}</b>",
    "[b]{}[/b]",
    "[{}](a.md)",
    "![{}](a.png)",
    "**{}**",
    "&{}",
    "_{}",
    "{} %1$s",
    "{{n}} {}",
    "{} `a`",
    '"{}"',
    "{}…",
    "<x/>{}",
]


@pytest.mark.parametrize("seed", range(2))
def test_a_text_with_any_markup_comes_back_as_it_was_taught(german, seed):
    chance = random.Random(seed)
    with KnowledgeBase(german) as base:
        for _ in range(20):
            words = chance.sample([("Reload", "Laden"), ("file", "Datei"), ("page", "Seite"), ("now", "jetzt")], 3)
            marked = [
                [mark.format(side) for side in pair] for mark, pair in zip(chance.sample(MARKUP, 3), words, strict=True)
            ]
            source, target = (
                " ".join(each[0] for each in marked),
                " ".join(each[1] for each in chance.sample(marked, 3)),
            )
            base.correct(source, target)
            assert base.translate(source).translation == target
