"""Which files of a folder are filled, and where their translations go."""

from pathlib import PurePosixPath, PureWindowsPath

import pytest

from kb.formats.apps.locales import named_language

OPEN, BOTH, OWN = '{"a": "Open"}', '{"a": "Open", "b": "Close"}', '{"a": "Моё"}'
ANDROID = '<resources><string name="{}">{}</string></resources>'.format
DOCS = "i18n/ru/docusaurus-plugin-content-docs/current"

# The files of a project, and those that filling it in place makes or changes.
LAYOUTS = {
    "only the kinds and places that are translated": (
        {
            "locales/en.json": BOTH,
            "locales/ru.json": OWN,
            "docs/en/privacy.md": "# Open\n",
            "docs/en/labels.json": OPEN,
            "api/en/openapi.json": '{"openapi": "3.0.0", "info": {"title": "Open files", "summary": "Close"}}',
            "server/en.yml": "en:\n  a: Open\n",
        },
        {"locales/ru.json"},
    ),
    "an empty file, and keys that look like a header": (
        {"a/en.json": BOTH, "a/ru.json": OWN, "a/ar.json": "", "c/en/l.json": '{"en": "Open", "ru": "Close"}'},
        {"a/ru.json", "c/ru/l.json"},
    ),
    "copies and others' code": (
        {f"{folder}/en.json": OPEN for folder in ("lang", "vendor/a", "dist/lang", "env/lib/a", "target/lang")}
        | {"env/pyvenv.cfg": "", "venv/a/ru/LC_MESSAGES/a.po": 'msgid "Open"\nmsgstr ""\n'},
        {"lang/ru.json"},
    ),
    "what git ignores": (
        {".gitignore": "/gen\n*.yml\n!", "a/.gitignore": "!en.yml\n"}
        | {"gen/en.json": OPEN, "a/gen/en.json": OPEN, "a/en.yml": "en:\n  a: Open\n", "b/en.yml": "en:\n  a: Open\n"},
        {"a/gen/ru.json", "a/ru.yml"},
    ),
    "settings whose names end like a language": (
        {
            "messages.properties": "a=Open",
            "application.properties": "sql.init.mode=always",
            "application-it.properties": "sql.init.mode=never",
            "tsconfig.json": '{"outDir": "project"}',
            "tsconfig.es.json": '{"extends": "./tsconfig.json"}',
        },
        {"messages_ru.properties"},
    ),
    "the language named twice": (
        {"l/en/users.en.yml": "en:\n  a: Open\n  b: Close\n", "l/ru/users.ru.yml": "ru:\n  b: Моё\n"},
        {"l/ru/users.ru.yml"},
    ),
    "the language at the start of a name": (
        {"p/en.default.json": OPEN, "p/ru.json": "{}", "q/en.i18n.json": OPEN, "q/ru.i18n.json": "{}"},
        {"p/ru.json", "q/ru.i18n.json"},
    ),
    "Docusaurus": (
        {
            "docs/intro.md": "# Open\n",
            "docs/more/new.md": "# Close\n",
            f"{DOCS}/intro.md": "# Моё\n",
            "README.md": "Open",
        },
        {f"{DOCS}/more/new.md"},
    ),
    "moko": (
        {"m/base/strings.xml": ANDROID("a", "Open"), "m/ru/strings.xml": "<resources/>"},
        {"m/ru/strings.xml"},
    ),
    "pages whose names end like a language": (
        {"intro.md": "# Open\n", "ru/intro.md": "# Моё\n", "sign-in.md": "# Close\n", "README.md": "Open"},
        {"ru/sign-in.md"},
    ),
    "a folder that is called like a language": (
        {"en/intro.md": "# Open\n", "ru/intro.md": "# Моё\n", "en/os/linux.md": "# Close\n"},
        {"ru/os/linux.md"},
    ),
    "a key that another Android file translates": (
        {
            "values/strings.xml": ANDROID("a", "Open"),
            "values/more.xml": ANDROID("b", "Close"),
            "values-ru/more.xml": ANDROID("a", "Моё"),
        },
        {"values-ru/more.xml"},
    ),
}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_folder_gains_just_the_translations_that_it_wants(calque, russian, project, name):
    files, written = LAYOUTS[name]
    folder = project(files)
    before = contents(folder)
    calque("translate", russian, "-i", folder, "-o", folder)
    assert {name for name, data in contents(folder).items() if data != before.get(name)} == written


def test_what_is_left_out_is_named_once(calque, russian, project):
    folder = project(LAYOUTS["only the kinds and places that are translated"][0])
    said = calque("translate", russian, "-i", folder, "-o", folder).err
    assert [said.count(name) for name in ("privacy.md", "labels.json", "openapi.json", "en.yml")] == [1] * 4


def test_articles_are_filled_whatever_their_last_word(calque, russian, project, tmp_path):
    calque("translate", russian, "-i", project({"how-to.md": "# Open\n", "a.md": "# Close\n"}), "-o", tmp_path / "out")
    assert contents(tmp_path / "out") == {"how-to.md": "# Открыть\n".encode(), "a.md": "# Закрыть\n".encode()}


@pytest.mark.parametrize(("language", "folder"), [("he", "values-iw"), ("id", "values-in"), ("pt-BR", "values-pt-rBR")])
def test_android_gets_the_folder_that_it_looks_in(calque, project, write, tmp_path, language, folder):
    base, app = tmp_path / "a.db", project({"values/strings.xml": ANDROID("a", "Open")})
    calque("import", base, write("a.tsv", "Open\tBuka\n"), "--target", language, "--parser", "none")
    calque("translate", base, "-i", app, "-o", app)
    assert set(contents(app)) == {"values/strings.xml", f"{folder}/strings.xml"}


@pytest.mark.parametrize(
    ("path", "language"),
    [("work/ml/shop/res/Strings.resx", None), ("work/res/Strings.de.resx", "de"), ("work/fr/a.json", "fr")],
)
def test_a_path_names_the_same_language_on_windows(path, language):
    assert named_language(PureWindowsPath("C:/", path), None, "en") == language
    assert named_language(PurePosixPath("/", path), None, "en") == language
