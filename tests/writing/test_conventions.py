"""The target is written as its examples are, and as CLDR says where they are silent."""

import gzip
from pathlib import Path

import pytest

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.writing import quotes

NO_BREAK, NARROW, RLM = "\u00a0", "\u202f", "\u200f"
COUNTS = "SELECT * FROM conventions ORDER BY 1, 2, 3"


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("de-quotes", "The calendar “%s” is empty.", "Der Kalender „%s“ ist leer."),
        ("de-quotes", 'Delete calendar "%s"?', "Kalender „%s“ löschen?"),
        ("de-quotes", "Delete calendar '%s'?", "Kalender „%s“ löschen?"),
        ("cs-quotes", "The calendar “%s” is empty.", "Kalendář „%s“ je prázdný."),
        ("fr-spacing", "Delete the group?", f"Supprimer le groupe{NO_BREAK}?"),
        ("fr-spacing", "Name of the group:", f"Nom du groupe{NO_BREAK}:"),
        ("fr-spacing", "The group “%s” is ready!", "Le groupe «_%s_» est prêt_!".replace("_", NO_BREAK)),
        ("fr-spacing", "file; group", f"fichier{NO_BREAK}; groupe"),
        ("es-inverted", "Open the folder?", "¿Abrir la carpeta?"),
        ("es-inverted", "Open the window!", "¡Abrir la ventana!"),
        ("es-inverted", "Save the file", "Guardar el archivo"),
        ("es-inverted", "Close the window", "Cerrar la ventana"),
        ("ko-particle", "%s opened the group.", "%s님이 그룹 열기를 했습니다."),
        ("ko-particle", "group in %d days", "%d일 후 그룹"),
        ("suffix-tr", "Add group to %s", "%s'e grup ekle"),
        ("suffix-de", "Open the %s group", "%s-Gruppe öffnen"),
        ("ru-dash", "Address — required", "Адрес — обязательно"),
        ("thai-space", "The file is missing. Try again.", "ไม่พบไฟล์ ลองอีกครั้ง"),
        ("thai-space", "No. Delete the file.", "ไม่ ลบไฟล์"),
        ("thai-space", "No; try again.", "ไม่; ลองอีกครั้ง"),
        ("bidi", "Delete %s", f"מחק את {RLM}%s{RLM}"),
        ("bidi", "Open %s today", f"פתח את {RLM}%s{RLM} היום"),
        ("bidi", "Open \u2068%s\u2069 today", "פתח את \u2068%s\u2069 היום"),
        ("fr-elision", "Delete the tool", "Supprimer l’outil"),
        ("fr-elision", "Delete the album", "Supprimer l’album"),
        ("fr-elision", "Delete the article", "Supprimer l’article"),
        ("fr-elision", "Open the article", "Ouvrir l’article"),
        ("fr-elision", "Open the report", "Ouvrir le rapport"),
        ("de-noun-case", "The group is empty.", "Die Gruppe ist leer."),
        ("de-noun-case", "File and Settings", "Datei and Einstellungen"),
        ("tr-dotted-i", "Permission name", "İzin adı"),
        ("tr-dotted-i", "Content list", "İçerik listesi"),
        ("tr-dotted-i", "CONTENT LIST", "İÇERİK LİSTESİ"),
        ("caps", "DELETE THE NAME", "NAME LÖSCHEN"),
        ("caps", "DELETE %s", "%s LÖSCHEN"),
        ("caps", "OPEN THE FILE", "DATEI ÖFFNEN"),
        ("caps", "US", "US"),
        ("caps", "Acme's Settings", "Acme's Einstellungen"),
        ("ru-dash", "address", "адрес"),
        ("bidi", "Open \u2068%s\u2069 now", "פתח את \u2068%s\u2069 עכשיו"),
        ("numbers", "The box weighs 7.125 kg.", "Die Kiste wiegt 7,125 kg."),
        ("numbers", "The box holds 2,500 screws.", "Die Kiste fasst 2.500 Schrauben."),
        ("numbers", "The bag weighs 1,234.5 kg.", "Die Tasche wiegt 1.234,5 kg."),
        ("numbers", "The box weighs 9 kg.", "Die Kiste wiegt 9 kg."),
        ("de-ordinal", "Der Laden öffnet am 4. Mai.", "The shop opens on May 4."),
        ("de-ordinal", "Das Büro öffnet am 12. Mai.", "The office opens on May 12."),
        ("de-ordinal", "Das Büro kauft ca. 8 Stühle.", "The office buys about 8 chairs."),
        ("de-ordinal", "Das Büro verkauft z. B. Brot.", "The office sells e.g. bread."),
        ("de-ordinal", "Der Laden öffnet am 4. Mai. Das Büro schließt.", "The shop opens on May 4. The office closes."),
    ],
)
def test_a_draft_is_written_as_the_examples_are(case, name, source, expected):
    result = case(name).translate(source)
    assert result.translation == expected
    shown = "".join(" " * word.space_before + word.text for word in result.words)
    assert [each for each in shown if each.isalnum()] == [each for each in expected if each.isalnum()]


@pytest.mark.parametrize("number", ["version 2.5", "Python 3.11", "1.2.3", "10:30", "192.168.100.200", "2024"])
def test_versions_times_and_addresses_are_not_converted(case, number):
    assert number.split()[-1] in case("numbers").translate(f"The box holds {number} screws.").translation


@pytest.mark.parametrize(
    ("code", "word", "source", "expected"),
    [
        ("sv", "fil", 'file "%s"', "fil ”%s”"),
        ("pl", "plik", 'file "%s"', "plik „%s”"),
        ("ru", "файл", 'file "%s"', "файл «%s»"),
        ("pt", "arquivo", "file (1,200.5)", "arquivo (1.200,5)"),
        ("fr", "fichier", "file (1,200.5)", f"fichier (1{NARROW}200,5)"),
        ("ar", "ملف", "file?", "ملف؟"),
        ("es", "archivo", "file?", "¿archivo?"),
        ("nl", "ijs", "File!", "IJs!"),
    ],
)
def test_cldr_stands_in_where_the_examples_are_silent(taught, code, word, source, expected):
    assert taught(f"en {code}", f"file|{word}").translate(source).translation == expected


@pytest.mark.parametrize(
    ("languages", "rows", "source", "expected"),
    [
        ("en de", ['file "%s"|Datei »%s«', "list|Liste"], 'list "%d"', "Liste »%d«"),
        ("en de", ["1.5 file|1.5 Datei", "list|Liste"], "2.5 list", "2.5 Liste"),
        ("en hi", ["A file.|फ़ाइल।", "A list.|सूची।", "page|पृष्ठ"], "Page.", "पृष्ठ।"),
        ("en el", ["File?|Αρχείο;", "List?|Λίστα;", "page|σελίδα"], "Page?", "Σελίδα;"),
        ("en fa", ["3 file|۳ پرونده", "list|فهرست"], "25 list", "۲۵ فهرست"),
        (
            "en fi",
            ["file of %s|%s:n tiedosto", "list of %s|%s:n lista", "file|tiedosto", "list|lista"],
            "file of %d",
            "%d:n tiedosto",
        ),
        ("en fi", ["file of %s|%s:n tiedosto", "list of %s|%s:n lista", "page|sivu"], "page: page", "sivu: sivu"),
        ("en sv", [f"50% file|50{NO_BREAK}% fil", "list|lista"], "20% list", f"20{NO_BREAK}% lista"),
        (
            "en it",
            ["of the user|dell'utente", "of the page|della pagina", "of the list|della lista", "entry|entrata"],
            "of the entry",
            "dell'entrata",
        ),
    ],
)
def test_the_examples_come_before_cldr(taught, languages, rows, source, expected):
    assert taught(languages, *rows).translate(source).translation == expected


def test_a_correction_teaches_a_convention_until_it_is_undone(taught):
    base = taught("en fr", "file|fichier", "list|liste")
    before = base.sql(COUNTS).rows
    base.correct("file?", f"fichier{NARROW}?")
    assert base.translate("list?").translation == f"liste{NARROW}?"
    assert ("space", "before ?", "narrow no-break space", 1) in base.sql(COUNTS).rows
    base.undo()
    assert base.translate("list?").translation == "liste?"
    assert base.sql(COUNTS).rows == before


def test_importing_in_parts_counts_what_relearning_does(taught):
    taught("en fr", "the tool|l’outil", "The file: “%s”|Le fichier : « %s »")
    base = taught("en fr", "1,200 tools!|1 200 outils !", "the list|la liste")
    in_parts = base.sql(COUNTS).rows
    base.relearn()
    assert in_parts == base.sql(COUNTS).rows != []


def test_a_base_of_format_1_is_counted_when_it_is_opened(tmp_path):
    path = tmp_path / "old.db"
    path.write_bytes(gzip.decompress((Path(__file__).parents[1] / "released" / "format-1.db.gz").read_bytes()))
    with KnowledgeBase(path) as base:
        assert ("ending", "where the source has .", "。") in [row[:3] for row in base.sql(COUNTS).rows]


def test_a_term_keeps_the_case_that_its_user_gave_it(taught, write):
    base = taught("en de", "The file is empty.|Die Datei ist leer.", "The list is empty.|Die Liste ist leer.")
    base.load_glossary(write("terms.tsv", "en\tde\ndocument\tdatei\n"))
    assert base.translate("The document is empty.").translation == "Die datei ist leer."


def test_a_match_takes_the_capitals_and_line_breaks_of_its_source(taught):
    base = taught("en de", "It is empty. Open the file.|Sie ist völlig leer. Datei öffnen.", "SAVE ALL|ALLE SPEICHERN")
    assert base.translate("It is empty.\nOpen the file.").translation == "Sie ist völlig leer.\nDatei öffnen."
    assert base.translate("Save all").confidence < 0.85


def test_background_pairs_count_only_where_the_users_own_are_silent(taught, write):
    base = taught("en de", 'file "%s"|Datei »%s«', "list|Liste")
    rows = "".join(f'{word} "%s"!\t{word.upper()} „%s“ !\n' for word in ("one", "two", "three"))
    base.import_files(write("other.tsv", "en\tde\n" + rows), background=True)
    assert base.translate('List "%d"!').translation == "Liste »%d« !"


def test_a_noun_that_a_correction_taught_keeps_its_capital(taught):
    base = taught(
        "en de", "The file is empty.|Die Datei ist leer.", "The list is empty.|Die Liste ist leer.", "the|die"
    )
    base.correct("Main character", "Hauptfigur")
    assert base.translate("The main character is empty.").translation == "Die Hauptfigur ist leer."


def test_an_abbreviations_stop_stays_out_of_the_translation(case):
    assert case("de-ordinal").translate("Der Laden kauft ca. 8 Stühle.").translation.endswith(" about 8 chairs.")


def test_half_a_quotation_is_unsound_though_the_source_has_none():
    source = language_for("pt").tokenize("Escolha Arquivo")
    assert quotes.are_sound(list("选择「文件」"), source) and quotes.are_sound(list("选择文件"), source)
    assert not quotes.are_sound(list("选择「文件"), source) and not quotes.are_sound(list("选择「」文件"), source)
