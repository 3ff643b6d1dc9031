"""Whether a translation keeps its source's placeholders."""

import subprocess
import sys

import pytest

from kb import Message
from kb.message.comparison import placeholder_fault

PLURAL = "{n, plural, one {# file in {dir}} other {# files in {dir}}}"

BROKEN = [
    ("Delete %1$s now", "Jetzt %1$d löschen", "it has %1$d for %1$s"),
    ("Hello %1$s", "Hallo", "it lacks %1$s"),
    ("Hello", "Hallo %s", "it adds %s"),
    ("Battery at %1$d percent", "Akku bei %1$d %", "lone %"),
    ("%d%% done", "%d % fertig", "lone %"),
    ("%s has %d", "%d hat %s", "changes the order"),
    ("%s has %d", "%2$d hat %s", "numbers only some"),
    ("In %1$S", "In %1 $S", "it lacks %1$S"),
    ("%2$(total)lld results", "%2$(total)@ Ergebnisse", "for %2$(total)lld"),
    ("Welcome {name}", "Willkommen {Name}", "it has {Name} for {name}"),
    ("Open {0} files", "Öffne {0 Dateien", "it lacks {0}"),
    ("Open {0}", "Öffne {0} }", "lone }"),
    ("Hi {{name}}", "Hallo {name}", "it has {name} for {{name}}"),
    ("Hi %{name}", "Hallo % {name}", "for %{name}"),
    ("Hi :name", "Hallo :benutzer", "it has :benutzer for :name"),
    ("%1 of %2", "%1 von", "it lacks %2"),
    ("$1 moved $2", "$1 verschob", "it lacks $2"),
    ("Hi $USER$", "Hallo $BENUTZER$", "for $USER$"),
    ("A <b>bold</b> word", "Ein fettes Wort", "it lacks <b>"),
    ("A <b>bold</b> word", "Ein <b>fettes Wort", "<b> has no partner"),
    ("See <link>it</link>", "Siehe <Verweis>es</Verweis>", "it lacks <link>"),
    ("A [b]page[/b]", "Eine Seite", "it lacks [b]"),
    (PLURAL, "{n, plural, one {# Datei} other {# Dateien in {dir}}}", "it lacks {dir}"),
    (PLURAL, "{m, plural, other {# Dateien in {dir}}}", "it chooses by m"),
    (PLURAL, "{n, plural, eins {x} other {y}}", "eins is not a plural category"),
    (PLURAL, "Dateien in {dir}", "it lacks {n}"),
    ("{g, select, female {She} other {They}}", "{g, select, weiblich {Sie} other {Sie}}", "renames the branch female"),
    ("one file|:count files", "eine Datei|:anzahl Dateien", "for :count"),
    ("{{PLURAL:$1|a file|$1 files}}", "{{PLURAL:$2|eine Datei|$1 Dateien}}", "it chooses by $2"),
    ("Text (*.txt)|*.txt", "Text (*.txt)| *.txt", "file patterns"),
]
SOUND = [
    ("%s has %d", "%2$d hat %1$s"),
    ("%5.2f and %i", "%.1f und %d"),
    ("%(a)s, %(b)s", "%(b)s, %(a)s, %(a)s"),
    ("{} of {}", "{1}: {0}"),
    ("{0:N2} and {when, date, short}", "{0:N0} und {when, date, long}"),
    ("{{ name }}", "{{name}}"),
    ("100% sure", "%100 emin"),
    ("50% off", "%50 indirim"),
    ("It costs $5", "Es kostet 5 $"),
    ("%B %d, %Y", "%e. %B %Y"),
    ("Hi :name", ":Name, hallo"),
    ("Play $t(entity.song)", "Lied abspielen"),
    ("<none>", "<keine>"),
    ("One<br>two", "Eins zwei"),
    ('By <xliff:g id="a">%1$s</xliff:g>', "Von %1$s"),
    ("See https://a.org/b%20d", "Siehe https://a.de/"),
    ("%#@files@ left", "Noch %lld"),
    (PLURAL, "{dir}中有{n}个文件"),
    (PLURAL, "{n, plural, =0 {Nichts} one {Eine Datei in {dir}} other {# Dateien in {dir}}}"),
    ("{n} files", "{n, plural, one {# файл} few {# файла} other {# файлов}}"),
    ("one file|:count files", ":count файл|:count файла|:count файлов"),
    ("car | cars", "车"),
]


@pytest.mark.parametrize(("source", "translation", "said"), BROKEN)
def test_what_would_break_the_program_is_named(source, translation, said):
    assert said in placeholder_fault(source, translation, by_person=True)
    assert placeholder_fault(source, translation) and not placeholder_fault(source, source)


@pytest.mark.parametrize(("source", "translation"), SOUND)
def test_what_a_translator_may_change(source, translation):
    assert placeholder_fault(source, translation, by_person=True) is None


@pytest.mark.parametrize(
    ("source", "translation"),
    [
        ("Run `ls`", "Starte `dir`"),
        ("See [it](a.md)", "Siehe [es] (a.md)"),
        ('<a href="/a">It</a>', '<a href="/b">Es</a>'),
        ("Play $t(entity.song)", "Lied abspielen"),
    ],
)
def test_a_draft_must_also_keep_code_addresses_and_references(source, translation):
    assert placeholder_fault(source, translation) and not placeholder_fault(source, translation, by_person=True)


@pytest.mark.parametrize(
    ("source", "translation", "is_kept"),
    [
        ("Upload a .pot file", "Eine .pot-Datei hochladen", True),
        ("Upload a .pot file", "Lähetä .pot-tiedosto", True),
        ("The .po translation", "Die .po-Übersetzung", True),
        ("The --force option in the /etc folder", "Die --force-Option im /etc-Ordner", True),
        ("Upload a .pot file", "Eine .potx-Datei hochladen", False),
        ("Use --force or --force-all", "Nimm --force-all", False),
        ("Open the /etc folder", "Öffne /etc-alt/neu", False),
        ("See the https://a.org page", "Siehe die https://a.org-Seite", False),
    ],
)
def test_an_extension_a_path_or_an_option_may_begin_a_compound(source, translation, is_kept):
    assert (placeholder_fault(source, translation) is None) == is_kept


def test_a_draft_may_translate_what_a_reader_sees_in_a_tag():
    assert placeholder_fault('<img src="a" alt="A cat"/>', '<img src="a" alt="Eine Katze"/>') is None


def test_a_declared_syntax_sees_what_plain_text_cannot():
    assert placeholder_fault("Got ~a", "Erhalten") is None
    assert "it lacks ~a" in placeholder_fault(Message("Got ~a", syntax=("lisp",)), "Erhalten")
    assert "Python cannot" in placeholder_fault(Message("%s %d", syntax=("printf", "python")), "%2$d %1$s")
    assert placeholder_fault(Message("%s {file}", syntax=("printf",)), "%s {Datei}", by_person=True) is None


def test_a_form_of_a_plural_may_use_the_general_forms_arguments_or_spell_its_number_out():
    one = Message("One file in %2$s", plural="one", other_form="%1$d files in %2$s")
    assert placeholder_fault(one, "%1$d файл в %2$s") is None
    two = Message("%1$d files in %2$s", plural="two")
    assert placeholder_fault(two, "ملفان في %2$s") and not placeholder_fault(two, "ملفان في %2$s", may_omit_number=True)
    assert placeholder_fault(two, "ملفان", may_omit_number=True)


def test_the_comparison_loads_no_engine():
    code = "import sys, kb.message.comparison; print({'numpy', 'spacy', 'numba', 'regex'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_a_person_may_show_an_argument_that_the_source_hands_to_another_message():
    nested, shown = 'Added $t(tracks, {"count": {{n}} })', "{{n}} $t(track_other) hinzugefügt"
    assert placeholder_fault(nested, shown, by_person=True) is None
    assert placeholder_fault(shown, nested, by_person=True) is None
    assert "adds {{m}}" in placeholder_fault(nested, f"{shown} {{{{m}}}}", by_person=True)


def test_a_persons_form_for_few_numbers_may_use_none_of_its_named_arguments():
    named, ordered = Message("%(sel)s of %(cnt)s selected"), Message("%s of %s selected")
    assert not placeholder_fault(named, "لا شيء محدد", by_person=True, may_omit_number=True)
    assert placeholder_fault(named, "لا شيء محدد", by_person=True)
    assert placeholder_fault(named, "لا شيء محدد", may_omit_number=True)
    assert placeholder_fault(ordered, "لا شيء محدد", by_person=True, may_omit_number=True)
