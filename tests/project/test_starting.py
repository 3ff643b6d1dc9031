import json
import tomllib

import pytest

STRINGS = json.dumps({"open": "Open the note", "close": "Close the note"})
CATALOGUE = 'msgid "Open"\nmsgstr ""\n'
ANDROID = '<resources><string name="open">Open the note</string></resources>'


def started(repository, calque, files, *options):
    for name, text in files.items():
        repository.write(name, text)
    said = calque("init", "--no-background", *options).err
    settings = tomllib.loads(repository.text("calque.toml"))
    return settings["targets"], [(each.get("source"), each.get("translation")) for each in settings["files"]], said


def test_only_the_projects_own_strings_are_proposed(repository, calque):
    files = dict.fromkeys(["src/i18n/en.json", "src/i18n/de.json", "src/i18n/en-GB.json"], STRINGS)
    files |= dict.fromkeys(
        ["node_modules/x/en.json", "out/en.json", "tests/i18n/en.json", "tests/i18n/fr.json"], STRINGS
    )
    files |= {".gitignore": "out/\n", "docs/privacy.md": "# Privacy\n", "api/openapi.en.yaml": "openapi: 3.0.0\n"}
    targets, patterns, said = started(repository, calque, files)
    assert (targets, patterns) == (["de"], [("src/i18n/en.json", "src/i18n/{language}.json")])
    assert all(name in said for name in ("node_modules", "out", "tests/i18n/en.json", "en-GB"))
    assert "exists already" in calque("init", code=1).err


@pytest.mark.parametrize(
    ("files", "patterns"),
    [
        ({"po/app.pot": CATALOGUE, "po/de.po": CATALOGUE}, [("po/app.pot", "po/{language}.po")]),
        (
            {"locale/app.pot": CATALOGUE, "locale/de/LC_MESSAGES/app.po": CATALOGUE},
            [("locale/app.pot", "locale/{language}/LC_MESSAGES/app.po")],
        ),
        ({"locale/de/LC_MESSAGES/app.po": CATALOGUE}, [(None, "locale/{language}/LC_MESSAGES/app.po")]),
        (
            {f"locales/{tag}/{name}.json": STRINGS for tag in ("en", "de") for name in ("common", "menu")},
            [("locales/en/*.json", "locales/{language}/*.json")],
        ),
        ({"strings.csv": "key,en,de\nopen,Open,Öffnen\n", "prices.csv": "a,b\n1,2\n"}, [("strings.csv", None)]),
    ],
)
def test_usual_layouts(repository, calque, files, patterns):
    assert started(repository, calque, files)[:2] == (["de"], patterns)


def test_each_platform_keeps_its_own_spelling_of_a_language(repository, calque):
    files = {"web/en.json": STRINGS, "web/zh_Hans.json": STRINGS, "res/values/strings.xml": ANDROID}
    files |= {"res/values-zh-rCN/strings.xml": ANDROID}
    assert started(repository, calque, files)[0] in (["zh_Hans"], ["zh-CN"])
    repository.replace("calque.toml", "targets = [", 'targets = ["pt-BR", "he", ')
    found = {(each["language"], each["file"]) for each in calque("status", "--json").json}
    assert found == {
        ("pt-BR", "web/pt_BR.json"),
        ("pt-BR", "res/values-pt-rBR/strings.xml"),
        ("he", "web/he.json"),
        ("he", "res/values-iw/strings.xml"),
    }


def test_init_says_what_will_be_downloaded(repository, calque):
    repository.write("locales/en.json", STRINGS)
    assert "will download" in calque("init", "--target", "de").err
    assert tomllib.loads(repository.text("calque.toml"))["background"]


def test_without_strings_or_a_project_the_remedy_is_named(repository, calque):
    assert "calque init" in calque("sync", code=1).err
    assert "--source" in calque("init", code=1).err
    calque("serve", code=2)


SETTINGS = 'source = "en"\ntargets = ["de"]\n\n[[files]]\nsource = "en.json"\ntranslation = "{language}.json"\n'


@pytest.mark.parametrize(
    ("old", "new", "line", "remedy"),
    [
        ("targets", "target", 2, "write targets"),
        ('["de"]', '"de"', 2, "a list"),
        ('["de"]', '[\n"de",\n"German",\n]', 4, "such as de"),
        ('["de"]', '["de", "en"]', 2, "remove one"),
        ('"en"', "en", 1, "quotes"),
        ("\n\n", "\nmin_confidence = 50\n", 3, "from 0 to 1"),
        ("{language}.json", "de.json", 6, "put {language}"),
        ("{language}.json", "../{language}.json", 6, "below the folder"),
        ("en.json", "nowhere.json", 5, "mend the path"),
        ("en.json", "en/*.json", 6, "the same *"),
        ('e}.json"\n', 'e}.json"\nbackground = true\n', 7, "move it above"),
        ('e}.json"\n', 'e}.json"\n[draft]\nmodel = "m"\nendpoint = "nonsense"\n', 9, "Give one such as"),
    ],
)
def test_a_mistake_gets_its_line_and_a_remedy(repository, calque, old, new, line, remedy):
    repository.write("en.json", STRINGS)
    repository.write("calque.toml", SETTINGS.replace(old, new, 1))
    error = calque("status", code=1).err
    assert f"calque.toml, line {line}: " in error
    assert remedy in error
