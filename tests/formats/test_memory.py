"""What is learned comes back as it was, and only a true match is sure."""

import gzip
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from kb import InputError, KnowledgeBase, ReadOptions
from kb.formats.corpus import read_corpus
from kb.language_codes import parse_tag, same_language
from kb.plurals import Plurals, categories, form_names, only_one

RUSSIAN = "Plural-Forms: nplurals=3; plural=n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && n%100/10!=1 ? 1 : 2;\\n"
needs_gettext = pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs msgfmt")


def plural(singular, several, *forms):
    texts = "".join(f'msgstr[{number}] "{form}"\n' for number, form in enumerate(forms))
    return f'#, c-format\nmsgid "{singular}"\nmsgid_plural "{several}"\n{texts}'


def dated(date):
    return f"PO-Revision-Date: {date} 12:00+0200\\n"


def emptied(path):
    head, _, body = path.read_text("utf-8").partition("\n\n")
    empty = path.with_name(f"empty-{path.name}")
    empty.write_text(head + "\n\n" + re.sub(r'(?m)^(msgstr\S*) ".*"', r'\1 ""', body), "utf-8")
    return empty


def test_each_russian_form_comes_back(base, cases, filled):
    base.import_files(cases / "plural-ru/old.po")
    assert filled(cases / "plural-ru/new.po") == ["%d фотография", "%d фотографии", "%d фотографий"]
    assert base.translate("%d photos").translation == "%d фотографий"


@pytest.mark.parametrize(
    ("language", "header", "forms"),
    [
        ("ru", RUSSIAN, ["Одна коробка", "%d коробки", "%d коробок"]),
        ("ar", "", ["لا صناديق", "صندوق واحد", "صندوقان", "%d صناديق", "%d صندوقًا", "%d صندوق"]),
        ("ja", "Plural-Forms: nplurals=2; plural=n != 1;\\n", ["箱一つ", "箱%d個"]),
        (
            "cs",
            "Plural-Forms: nplurals=4; plural=n==1 ? 0 : n<5 ? 1 : 3;\\n",
            ["Bedna", "%d bedny", "%d b.", "%d beden"],
        ),
    ],
)
def test_forms_come_back_with_or_without_their_number(base, catalogue, filled, language, header, forms):
    learned = catalogue("a.po", language, plural("One box", "%d boxes", *forms), header=header)
    base.import_files(learned)
    assert filled(emptied(learned)) == forms


def test_another_form_is_no_true_match(base, write):
    base.import_files(write("a.tsv", "en\tru\n%d photos\t%d фотографий\n"))
    assert [base.translate("%d photos", plural=form).confidence for form in ("many", "few")] == [0.98, 0.5]


def test_forms_and_categories_have_their_names():
    assert categories("ru") == {"one": 1, "few": 2, "many": 5, "other": 1.5}
    assert list(categories("en", ordinal=True)) == ["one", "two", "few", "other"]
    assert [only_one(language) for language in ("de", "ru", "zh-Hant", "tlh")] == [True, False, False, True]
    assert form_names(Plurals.usual("pl"), "pl") == ["one", "few", "many"]
    assert form_names(Plurals(2, "n != 1"), "ja") == ["=1", "other"]
    assert [Plurals.usual(tag).form_of[0] for tag in ("pt-BR", "pt-PT")] == [0, 1]


def test_white_space_and_accents_come_back_as_written(base, catalogue, filled):
    entries = [("Name: ", "Tên:"), ("Name:", "Họ tên:"), ("Save", "Lu\u031bu "), ("save", "lưu"), ("%s: %s", "%s : %s")]
    base.import_files(learned := catalogue("a.po", "vi", *entries))
    assert filled(emptied(learned)) == [target for _, target in entries]


def test_each_context_has_its_own_translation(base, cases, filled):
    base.import_files(cases / "msgctxt/old.po")
    assert filled(cases / "msgctxt/new.po") == ["Öffnen", "Offen", "Buchen", "Buch"]
    assert [base.translate("Open", context=each).confidence for each in ("verb", "sign", None)] == [0.98, 0.85, 0.85]
    base.correct("Open", "Aufmachen")
    assert filled(cases / "msgctxt/new.po")[:2] == ["Aufmachen", "Offen"]


def test_a_unit_id_is_a_context(base, write, filled, calque):
    def xliff(name, original, *targets):
        units = "".join(f"<trans-unit id='{key}'><source>Open</source>{text}</trans-unit>" for key, text in targets)
        file = f"<file original='{original}' source-language='en' target-language='fr'><body>{units}</body></file>"
        return write(name, f"<xliff version='1.2'>{file}</xliff>")

    base.import_files(xliff("a.xlf", "1", ("menu", "<target>Ouvrir</target>"), ("state", "<target>Ouvert</target>")))
    assert filled(xliff("b.xlf", "2", ("state", ""), ("menu", ""))) == ["Ouvert", "Ouvrir"]
    assert calque("translate", base.path, "Open", "--context", "state").lines == ["Ouvert"]


def test_catalogues_that_disagree_each_get_their_own(base, catalogue, filled, tmp_path):
    for app, word in (("admin", "Eintrag"), ("auth", "Zugang"), ("blog", "Eintrag")):
        catalogue(f"old/{app}/de.po", "de", ("Entry", word))
    base.import_files(tmp_path / "old")
    found = [filled(catalogue(f"new/{app}/de.po", "de", ("Entry", "")))[0] for app in ("admin", "auth", "blog")]
    assert found == ["Eintrag", "Zugang", "Eintrag"]


def test_newer_beats_older_in_whichever_order_they_come(base, catalogue, write):
    base.import_files(catalogue("b.po", "de", ("Sign in", "Anmelden"), header=dated("2024-05-01")))
    base.import_files(catalogue("a.po", "de", ("Sign in", "Einloggen"), header=dated("2015-05-01")))
    assert base.translate("Sign in").translation == "Anmelden"
    base.import_files(write("c.tsv", "Sign in\tLogin\n"))
    assert base.translate("Sign in").translation == "Login"


@pytest.mark.parametrize("extension", ["tmx", "csv"])
def test_an_export_keeps_what_wins(base, cases, tmp_path, extension):
    def after_export(name):
        base.export_examples(tmp_path / f"{name}.{extension}")
        with KnowledgeBase(tmp_path / f"{name}.db", parser="none") as other:
            other.import_files(tmp_path / f"{name}.{extension}")
            return other.translate("Sign in").translation

    base.import_files(cases / "tmx-dates/dated.tmx")
    assert base.translate("Sign in").translation == after_export("dated") == "登录"
    base.correct("Sign in", "登入")
    assert after_export("corrected") == "登入"


def test_tmx_keeps_contexts_forms_and_dates(base, catalogue, tmp_path):
    entries = 'msgctxt "a<b"\nmsgid "Open"\nmsgstr "Открыт"\n', plural("%d box", "%d boxes", "%d а", "%d б", "%d в")
    base.import_files(learned := catalogue("a.po", "ru", *entries, header=RUSSIAN + dated("2020-01-01")))
    base.export_examples(tmp_path / "a.tmx")
    before, after = (
        {(pair.source, pair.target, pair.context, pair.plural, pair.date) for pair in corpus.pairs}
        for corpus in (read_corpus([path], ReadOptions()) for path in (learned, tmp_path / "a.tmx"))
    )
    assert before == after
    assert ("%d boxes", "%d б", None, "few", "2020-01-01T10:00:00Z") in after


def test_importing_again_gives_format_1_pairs_their_details(tmp_path, catalogue):
    path = tmp_path / "old.db"
    path.write_bytes(gzip.decompress((Path(__file__).parents[1] / "released/format-1.db.gz").read_bytes()))
    learned = catalogue("a.po", "zh", 'msgctxt "verb"\nmsgid "Book"\nmsgstr "预订"\n', header=dated("2020-01-01"))
    with KnowledgeBase(path, parser="none") as old:
        old.import_files(learned)
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE sentence_pairs SET context = NULL, date = NULL, batch = 0")
    with KnowledgeBase(path, parser="none") as old:
        report = old.import_files(learned)
        rows = old.sql("SELECT context, date FROM examples WHERE source = 'Book'").rows
    assert (report.learned, report.known, report.replaced) == (0, 1, 0)
    assert list(map(tuple, rows)) == [("verb", "2020-01-01T10:00:00Z")]


def test_importing_again_adds_only_the_forms_that_format_1_lacked(base, cases, filled):
    base.import_files(cases / "plural-ru/old.po")
    base.close()
    with closing(sqlite3.connect(base.path)) as db, db:
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("DELETE FROM sentence_pairs WHERE plural = 'few'")
        db.execute("UPDATE sentence_pairs SET plural = NULL, batch = 0")
    report = base.import_files(cases / "plural-ru/old.po")
    assert (report.learned, report.known, report.replaced) == (1, 2, 0)
    assert filled(cases / "plural-ru/new.po") == ["%d фотография", "%d фотографии", "%d фотографий"]


def test_a_case_that_matters_is_no_true_match(base, cases):
    base.import_files(cases / "caps/pairs.tsv")
    results = list(base.translate_many(["Polish", "Delete The User", "polish", "US", "Contact US", "Open the\nfile"]))
    assert [each.confidence for each in results[:3]] == [0.98, 0.95, 0.6]
    assert [each.steps[0].reason.startswith("the memory") for each in results] == [True] * 3 + [False] * 2 + [True]
    assert results[-1].confidence < 0.98


def test_background_pairs_are_no_match_until_they_are_the_users(base, catalogue):
    base.import_files(catalogue("own.po", "de", ("Save", "Speichern")))
    other = catalogue("other.po", "de", ("Save", "Sichern"), ("Quit", "Beenden"))
    assert base.import_files(other, background=True).replaced == 0
    saved, quit = base.translate_many(["Save", "Quit"])
    assert (saved.translation, saved.confidence, quit.translation) == ("Speichern", 0.98, "Beenden")
    assert not quit.steps[0].reason.startswith("the memory")
    assert base.import_files(catalogue("more.po", "de", ("Quit", "Beenden"))).known == 1
    assert base.translate("Quit").confidence == 0.98


def test_only_the_region_asked_for_is_learned(base, cases, filled, notices, write, tmp_path):
    base.import_files(cases / "pt-variants/locale", options=ReadOptions(target="pt_PT"))
    assert filled(cases / "pt-variants/new.po") == ["Guardar ficheiro", "Eliminar utilizador", "Ecrã"]
    assert any("pt_BR" in notice and "left out" in notice for notice in notices)
    with pytest.raises(InputError, match="is in pt-BR, not pt-PT; --target pt takes"):
        base.import_files(cases / "pt-variants/locale/pt_BR/app.po")
    base.translate_document(write("a.pot", 'msgid "Screen"\nmsgstr ""\n'), tmp_path / "a.po")
    base.export_examples(tmp_path / "a.tmx")
    assert "Language: pt_PT" in (tmp_path / "a.po").read_text("utf-8")
    assert 'xml:lang="pt-PT"' in (tmp_path / "a.tmx").read_text("utf-8")


def test_another_regions_file_gets_a_notice(base, cases, filled, notices):
    base.import_files(cases / "pt-variants/locale/pt_BR/app.po")
    assert filled(cases / "pt-variants/new.po")[2] == "Tela"
    assert "asks for pt_PT, but the base writes pt-BR" in notices[-1]


@pytest.mark.parametrize(("asked", "kept"), [("es", "AD"), ("es_MX", "B"), ("es-CL", "A"), ("es_ES", "D")])
def test_a_bare_language_is_a_region_of_its_own_where_it_has_the_same_texts(catalogue, tmp_path, asked, kept):
    for language, entry in {"es": "xA", "es_MX": "xB", "es_AR": "xC", "es_ES": "yD"}.items():
        catalogue(f"{language}.po", language, tuple(entry))
    expected = kept + "A" * (asked == "es_ES")
    assert sorted(pair.target for pair in read_corpus([tmp_path], ReadOptions(target=asked)).pairs) == sorted(expected)


def test_a_memory_does_not_fall_back_on_a_sibling(write):
    unit = "<tu><tuv xml:lang='en'><seg>{}</seg></tuv><tuv xml:lang='{}'><seg>{}</seg></tuv></tu>"
    path = write("a.tmx", f"<tmx><body>{unit.format('A', 'fr-FR', 'a')}{unit.format('B', 'fr-CA', 'b')}</body></tmx>")
    found = [[pair.target for pair in read_corpus([path], ReadOptions(target=tag)).pairs] for tag in ("fr", "fr_CA")]
    assert found == [["a"], ["b"]]


@pytest.mark.parametrize("name", ["en_GB.po", "pairs.tmx"])
def test_one_language_may_be_translated_for_another_region(base, cases, filled, name):
    assert base.import_files(cases / "en-gb" / name).learned == 5
    assert base.import_files(cases / "en-gb/en_GB.po").replaced == 0
    assert filled(cases / "en-gb/new.po") == ["Choose a favourite colour"]


@pytest.mark.parametrize(
    ("option", "header", "code"),
    [("sr@latin", "sr_Latn", "sr-Latn"), ("kk", "kk-Cyrl-KZ", "kk"), ("deu", "de_DE", "de"), ("nb", "no", "nb")],
)
def test_a_language_has_many_spellings(base, catalogue, option, header, code):
    base.import_files(catalogue("a.po", header, ("Yes", "Ja")), options=ReadOptions(target=option))
    assert base.languages() == ("en", code)


def test_tags_keep_what_tells_them_apart():
    tags = ["sr_RS@latin", "zh_Hant_HK", "zh-CHT", "ca@valencia", "en_GB.UTF-8", "iw", "zh-cmn-Hans", "not a tag"]
    locales = ["sr-Latn-RS", "zh-HK", "zh-Hant", "ca-valencia", "en-GB", "he", "zh", "not a tag"]
    assert [parse_tag(tag).locale for tag in tags] == locales
    assert not any(same_language(*pair) for pair in [("sr", "sr@latin"), ("nb", "nn"), ("zh", "zh_TW"), ("zh", "yue")])


@needs_gettext
@pytest.mark.parametrize(("order", "encoding"), [("little", "UTF-8"), ("big", "KOI8-R")])
def test_a_compiled_catalogue_gives_the_pairs_of_its_source(catalogue, tmp_path, order, encoding):
    entries = 'msgctxt "state"\nmsgid "Open"\nmsgstr "Открыт"\n', plural("%d box", "%d boxes", "%d а", "%d б", "%d в")
    source, compiled = catalogue("a.po", "ru", *entries, header=RUSSIAN), tmp_path / "a.mo"
    source.write_bytes(source.read_text("utf-8").replace("UTF-8", encoding).encode(encoding))
    subprocess.run(["msgfmt", f"--endianness={order}", "-o", compiled, source], check=True)
    before, after, both = (
        sorted((pair.unit, pair.target, pair.context, pair.plural) for pair in read_corpus([path], ReadOptions()).pairs)
        for path in (source, compiled, tmp_path)
    )
    assert len(before) == 4
    assert before == after == both
    compiled.write_bytes(compiled.read_bytes()[:-20])
    with pytest.raises(InputError, match="not a whole MO file"):
        read_corpus([compiled], ReadOptions())


@needs_gettext
def test_arguments_may_be_renumbered(base, catalogue, filled, tmp_path):
    entry = '#, c-format\nmsgid "Page %d of %s"\nmsgstr "%2$s 的第 %1$d 页"\n'
    base.import_files(learned := catalogue("a.po", "zh", entry))
    assert filled(emptied(learned)) == ["%2$s 的第 %1$d 页"]
    subprocess.run(["msgfmt", "--check-format", "--use-fuzzy", "filled.po"], cwd=tmp_path, check=True)
    document = base.open_document(learned)
    assert all(document.fault(document.units[0], text) for text in ("%1$s %2$d", "%2$s %d", "%2$s", "%3$s %1$d"))


def test_a_new_plural_inflects_its_counted_words_as_stored_ones_do(base, catalogue, filled):
    learned = plural("%d file", "%d files", "%d файл", "%d файла", "%d файлов"), ("Deleted", "Удалено"), ("%d", "%d")
    base.import_files(catalogue("a.po", "ru", *learned, header=RUSSIAN))
    new = catalogue("b.po", "ru", plural("Deleted: %d file", "Deleted: %d files", "", "", ""), header=RUSSIAN)
    assert filled(new) == ["Удалено: %d файл", "Удалено: %d файла", "Удалено: %d файлов"]


@pytest.mark.parametrize("text", ["The strings were changed", "The string is changed"])
def test_a_match_on_lemmas_is_no_true_match(base, write, text):
    base.import_files(write("a.tsv", "en\tde\n" + "The string was changed\tDie Zeichenkette wurde geändert\n" * 9))
    assert base.translate(text).confidence <= 0.75


def test_catalogues_that_differ_only_in_white_space_each_get_their_own(base, catalogue, filled, tmp_path):
    for app, text in (("admin", "删除 "), ("snippets", "删除")):
        catalogue(f"old/{app}.po", "zh", ("Delete ", text))
    base.import_files(tmp_path / "old")
    assert base.import_files(tmp_path / "old").learned == 0
    assert [filled(catalogue(f"{app}.po", "zh", ("Delete ", ""))) for app in ("admin", "snippets")] == [
        ["删除 "],
        ["删除"],
    ]


def test_an_entry_is_not_overruled_by_a_like_one_in_a_newer_catalogue(base, catalogue, filled, tmp_path):
    catalogue("old/a.po", "zh", ("Delete", "删除"), header=dated("2015-01-01"))
    catalogue("old/b.po", "zh", ("Delete ", "删除"), header=dated("2014-01-01"))
    base.import_files(tmp_path / "old")
    assert filled(catalogue("b.po", "zh", ("Delete ", ""))) == ["删除"]
