"""Plurals and selects get the target's categories, whatever the format."""

import json
import plistlib
from xml.etree import ElementTree

import pytest
import yaml
from fluent.syntax import parse, serialize

RUSSIAN = {"one": "файл", "few": "файла", "many": "файлов", "other": "файла"}


def android(name, forms):
    items = "".join(f'<item quantity="{form}">{text}</item>' for form, text in forms.items())
    return f'<resources><plurals name="{name}">{items}</plurals></resources>'


def counted(number, forms=RUSSIAN):
    return {form: f"{number} {word}" for form, word in forms.items()}


def icu(variable, forms):
    return f"{{{variable}, plural,{''.join(f' {form} {{{text}}}' for form, text in forms.items())}}}"


@pytest.fixture(scope="module")
def counting(russian_file, tmp_path_factory):
    """A base that has learned `%d files` from Android, and `# files` from an ICU message."""
    import shutil

    from kb import KnowledgeBase

    folder = tmp_path_factory.mktemp("counting")
    texts = {
        "values/s.xml": android("n", {"one": "1 file", "other": "%d files"}),
        "values-ru/s.xml": android("n", counted("%d")),
        "en.json": json.dumps({"n": icu("count", {"one": "# file", "other": "# files"})}),
        "ru.json": json.dumps({"n": icu("count", counted("#"))}),
    }
    for name, text in texts.items():
        (folder / "app" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "app" / name).write_text(text, encoding="utf-8")
    with KnowledgeBase(shutil.copy(russian_file, folder / "ru.db")) as base:
        base.import_files(folder / "app")
    return folder / "ru.db"


@pytest.fixture
def translated(calque, counting, project):
    def run(source, text, target, existing=None):
        folder = project({source: text} | ({target: existing} if existing else {}))
        calque("translate", counting, "-i", folder / source, "-o", folder / target)
        return (folder / target).read_text(encoding="utf-8")

    return run


def test_a_form_that_also_serves_21_shows_its_number(translated):
    text = translated("values/s.xml", android("m", {"one": "One file", "other": "%d files"}), "values-ru/s.xml")
    forms = {item.get("quantity"): item.text for item in ElementTree.fromstring(text).iter("item")}
    assert list(forms) == list(RUSSIAN) and all(each.startswith("%d ") for each in forms.values())


def test_android(translated):
    text = translated("values/s.xml", android("m", {"one": "1 file", "other": "%d files"}), "values-ru/s.xml")
    assert {item.get("quantity"): item.text for item in ElementTree.fromstring(text).iter("item")} == counted("%d")


def test_a_plural_that_falls_back_on_other_stays(translated):
    existing = android("m", {"other": "Моё"})
    assert translated("values/s.xml", android("m", {"other": "%d files"}), "values-ru/s.xml", existing) == existing


def test_a_form_that_the_translator_left_out_takes_the_usual_plural(calque, russian, project):
    forms = {"a_one": "песня", "a_few": "{{count}} песни", "a_many": "{{count}} песен"}
    folder = project({"en.json": '{"a_one": "song", "a_other": "songs"}', "ru.json": json.dumps(forms)})
    calque("import", russian, folder)
    result = calque("translate", russian, "-i", folder / "en.json")
    assert json.loads(result.out) == forms | {"a_other": "{{count}} песен"}


def test_a_form_beyond_cldr_comes_back_only_to_its_own_entry(calque, russian, project):
    english, forms = {"one": "a song", "other": "songs"}, {"zero": "ни одной", **RUSSIAN}
    folder = project(
        {"en.yml": yaml.dump({"en": {"a": english, "b": dict(english)}}), "ru.yml": yaml.dump({"ru": {"a": forms}})}
    )
    calque("import", russian, folder)
    written = yaml.safe_load(calque("translate", russian, "-i", folder / "en.yml").out)
    assert written == {"ru": {"a": forms, "b": RUSSIAN}}


def test_i18next_needs_every_form(translated):
    source = {"a_zero": "Close", "a_one": "%d file", "a_other": "%d files", "kind_other": "Open"}
    text = translated("en.json", json.dumps(source), "ru.json", '{"a_one": "Моё"}')
    forms = {f"a_{form}": each for form, each in counted("%d").items()}
    expected = {"a_zero": "Закрыть", **forms, "a_one": "Моё", "kind_other": "Открыть"}
    assert list(json.loads(text).items()) == list(expected.items())


def test_i18next_before_version_21_numbers_its_forms(translated):
    text = translated("en.json", json.dumps({"a": "%d file", "a_plural": "%d files"}), "ru.json")
    assert json.loads(text) == {"a_0": "%d файл", "a_1": "%d файла", "a_2": "%d файлов"}


def test_rails(translated):
    text = translated("en.yml", "en:\n  a:\n    one: '%d file'\n    other: '%d files'\n", "ru.yml")
    assert yaml.safe_load(text) == {"ru": {"a": counted("%d")}}


def test_qt_has_three_forms_for_russian(translated):
    message = '<message numerus="yes"><source>%d files</source><translation type="unfinished"/></message>'
    text = translated("a.ts", f"<TS><context><name>A</name>{message}</context></TS>", "a_ru.ts")
    _, few, many = (each.text for each in ElementTree.fromstring(text).iter("numerusform"))
    assert (few, many) == ("%d файла", "%d файлов")


def test_stringsdict(translated):
    def entry(forms):
        rule = {"NSStringFormatSpecTypeKey": "NSStringPluralRuleType", "NSStringFormatValueTypeKey": "d"}
        return {"a": {"NSStringLocalizedFormatKey": "%#@n@", "n": rule | forms}}

    source = plistlib.dumps(entry({"one": "%d file", "other": "%d files"}))
    text = translated("en.lproj/A.stringsdict", source, "ru.lproj/A.stringsdict")
    assert plistlib.loads(text.encode()) == entry(counted("%d"))


def test_a_string_catalog_is_written_as_xcode_would(translated):
    def language(state, text, forms):
        def unit(value):
            return {"stringUnit": {"state": state, "value": value}}

        plural = {"argNum": 1, "variations": {"plural": {form: unit(each) for form, each in forms.items()}}}
        return unit(text) | {"substitutions": {"n": plural}}

    def dumped(catalog):
        return json.dumps(catalog, indent=2, separators=(",", " : "), sort_keys=True, ensure_ascii=False)

    english = language("translated", "%#@n@", {"one": "%d file", "other": "%d files"})
    strings = {"Open": {"comment": "A verb"}, "Save": {"shouldTranslate": False}}
    catalog = {"sourceLanguage": "en", "strings": strings | {"n": {"localizations": {"en": english, "uk": english}}}}
    text = translated("A.xcstrings", dumped(catalog), "A.xcstrings")
    strings["Open"]["localizations"] = {"ru": {"stringUnit": {"state": "needs_review", "value": "Открыть"}}}
    catalog["strings"]["n"]["localizations"]["ru"] = language("needs_review", "%#@n@", counted("%d"))
    assert text == dumped(catalog)


def test_icu_branches_are_learned_and_drafted_as_whole_sentences(translated):
    source = {
        "plural": icu("count", {"=0": "Close", "one": "# file", "other": "# files"}),
        "select": "{who, select, female {She} other {They}} left",
    }
    assert json.loads(translated("en.json", json.dumps(source), "ru.json")) == {
        "plural": icu("count", {"=0": "Закрыть", **counted("#")}),
        "select": "{who, select, female {Она ушла} other {Они ушли}}",
    }


def test_fluent(translated):
    source = (
        "a = { $n ->\n [0] Close\n [one] %d file\n *[other] %d files\n"
        "}\nb = { $who ->\n *[she] She\n [x] They\n} left\n"
    )
    forms = "".join(f" {'*' * (form == 'other')}[{form}] {text}\n" for form, text in counted("%d").items())
    expected = f"a = {{ $n ->\n [0] Закрыть\n{forms}}}\nb = {{ $who ->\n *[she] Она ушла\n [x] Они ушли\n}}\n"
    lines = translated("en/a.ftl", source, "ru/a.ftl").splitlines(keepends=True)
    assert "".join(line for line in lines if not line.startswith("#")) == serialize(parse(expected))


def test_java_keeps_its_ranges(translated):
    text = translated("a.properties", "# é\na={0,choice,0#Close|1<Open files}\n", "a_ru.properties")
    assert text.endswith("\na={0,choice,0#Закрыть|1<Открыть файлы}\n")


@pytest.mark.parametrize(
    ("source", "target", "frame"),
    [
        ("a.properties", "a_ru.properties", "# é\na=TEXT"),
        ("values/a.xml", "values-ru/a.xml", '<resources><string name="a">TEXT</string></resources>'),
    ],
)
def test_icu_messages_in_other_formats(translated, source, target, frame):
    text = translated(source, frame.replace("TEXT", icu("count", {"one": "# file", "other": "# files"})), target)
    assert icu("count", counted("#")) in text


def test_a_broken_message_is_named_and_left_out(calque, counting, project):
    folder = project({"en.json": '{\n"a": "{n, plural, one {file}}",\n"b": "Open"}'})
    result = calque("translate", counting, "-i", folder / "en.json")
    assert json.loads(result.out) == {"b": "Открыть"}
    assert "line 2" in result.err and "has no `other`" in result.err
