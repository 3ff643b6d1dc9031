"""A term is used where it is meant, and costs no other word."""

import pytest

from kb import InputError, KnowledgeBase


def translations(base, *texts):
    return [each.translation for each in base.translate_many(texts)]


def terms(found):
    return [(term.source, term.target) for term in found]


def test_a_name_matches_only_as_a_name(base, cases):
    base.import_files(cases / "glossary-case/pairs.tsv")
    base.load_glossary(cases / "glossary-case/terms.tsv")
    assert translations(base, "Delete the pages", "Delete the page", "Close the window", "Is it open?") == [
        "Die Seiten löschen",
        "Die Seite löschen",
        "Das Fenster schließen",
        "Ist es offen?",
    ]
    assert "Pages" in base.translate("Open Pages").translation


def test_a_capital_that_any_word_would_have_makes_no_name(tmp_path, write):
    with KnowledgeBase(tmp_path / "k.db") as base:
        base.load_glossary(
            write("a.tsv", "en\tde\nWindows\tWindows\nIT\tIT\nTurkey\tTürkei\nturkey\tPute\nox\tOchse\nox cart\tKarren")
        )
        base.add_term("file", "Akte")
        texts = ["Windows is slow.", "Windows are open.", "Ask IT.", "IS IT OPEN?", "Visit Turkey.", "Roast a turkey."]
        found = [[term.target for term in base.terms_in(text)] for text in texts]
    assert found == [["Windows"], [], ["IT"], [], ["Türkei"], ["Pute"]]


def test_a_glossary_may_capitalise_every_term(base, write):
    base.load_glossary(write("a.tsv", "en\tde\nFolder\tOrdner\nUser Account\tKonto\nGitHub\tGitHub\n"))
    assert [term.target for term in base.terms_in("folders of a user account on github")] == ["Ordner", "Konto"]


def test_a_term_does_not_replace_the_verb(tmp_path, cases):
    with KnowledgeBase(tmp_path / "k.db") as base:
        base.import_files(cases / "glossary-drops-words/pairs.tsv")
        base.load_glossary(cases / "glossary-drops-words/terms.csv")
        texts = (cases / "glossary-drops-words/input.txt").read_text("utf-8").splitlines()
        assert translations(base, *texts) == [
            "Akte öffnen",
            "Anwender löschen",
            "Größe ändern",
            "Schaufenster schließen",
        ]
        assert [word.step.template.origin for word in base.explain("Open the file").words] == ["glossary", "memory"]


def test_an_example_of_the_same_shape_shows_where_a_term_stands(base, write):
    base.import_files(write("a.tsv", "en\ttr\nOpen file\tDosya aç\nSave list\tListe kaydet\n"))
    base.add_term("file", "belge")
    assert translations(base, "Open file") == ["Belge aç"]


def test_a_stored_translation_keeps_every_word_but_the_term(base, write, catalogue, filled):
    pairs = [("Folder", "Ordner"), ("New folder", "Neuer Ordner"), ("Empty folder", "Leerer Ordner")]
    long = "Sorry. The folder is gone.", "Tut uns wirklich leid. Der Ordner ist leider weg. "
    base.import_files(catalogue("a.po", "de", *pairs, long))
    base.add_term("folder", "Hefter")
    assert filled(catalogue("b.po", "de", (long[0], ""))) == ["Tut uns wirklich leid. Der Hefter ist leider weg."]


def test_the_statuses_of_tbx_are_obeyed(base, cases, notices):
    assert base.load_glossary(cases / "tbx-status/terms.tbx") == 4
    assert terms(base.glossary()) == [("account", "账户"), ("folder", "文件夹"), ("tab", "选项卡"), ("key", "密钥")]
    assert 'line 8: "key" → 按键 is left out, as line 7 gives 密钥' in notices[-1]


def test_statuses_in_groups_and_in_tbx_3(base, write):
    old = "<ntig><termGrp><term>Platte</term><termNote type='status'>deprecatedTerm</termNote></termGrp></ntig>"
    admitted = "<termSec><term>Disk</term><min:administrativeStatus>admittedTerm</min:administrativeStatus></termSec>"
    sections = {"en": "<termSec><term>disk</term></termSec>", "de": f"{old}{admitted}<tig><term>Laufwerk</term></tig>"}
    entry = "".join(f"<langSec xml:lang='{tag}'>{text}</langSec>" for tag, text in sections.items())
    base.load_glossary(write("a.tbx", f"<tbx xml:lang='en' xmlns:min='m'><conceptEntry>{entry}</conceptEntry></tbx>"))
    assert terms(base.glossary()) == [("disk", "Laufwerk")]


def test_each_change_to_a_term_is_one_edit(base):
    term = base.add_term(" folder ", "文件夹")
    assert base.add_term("folder", "目录").id == term.id
    changed = base.change_term(f"g{term.id}", "tab", "选项卡")
    assert base.remove_term(changed.id) == changed
    states = []
    for _ in range(4):
        states.append(terms(base.glossary()))
        base.undo()
    assert states == [[], [("tab", "选项卡")], [("folder", "目录")], [("folder", "文件夹")]]
    with pytest.raises(InputError, match="no term 7"):
        base.remove_term(7)
    with pytest.raises(InputError, match="no translation"):
        base.add_term("tab", " ")


def test_a_compound_is_not_replaced_by_its_part(base, write):
    base.import_files(write("a.tsv", "en\tde\nfile\tDatei\nupload\tHochladen\nFile upload\tDateiupload\n"))
    base.mend_links(3, [(0, 0)])
    base.add_term("file", "Akte")
    assert base.translate("File upload").translation == "Aktenupload"


def test_a_term_whose_place_nothing_shows_is_doubted(base, write):
    base.import_files(write("a.tsv", "en\ttr\nOpen file\tdosya aç\nfolder\tklasör\n"))
    base.load_glossary(write("b.tsv", "file\tbelge\nfolder\tdizin\n"))
    assert [each.confidence for each in base.translate_many(["Open file", "folder"])] == [0.4, 0.8]
