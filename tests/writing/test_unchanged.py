"""What is not language comes through byte for byte."""

import random
import sqlite3

import pytest

from kb.analysis.lang import language_for

KEPT = [
    *[":name", "%count%", "%file%", "$t(file)", '$t(file, {"count": 2})', "@:file", "@.lower:user.name", "[[file]]"],
    *["%1$s %2$s", "{{file}}", "{{{file}}}", "%{file}", "%<file>s", "%#@files@", "%1$#@files@", "%L1", "%,d", "%file"],
    *["{ $file }", "{ -file }", "{ NUMBER($file, user: 1) }", "{0,-10:N2}", "<%= file %>", "\\(file)", "[X12X]"],
    *["@user/file", "a:b"],
    *["/home/user/documents", "~/documents", "./file", "home/user.txt", "C:\\Users\\name\\documents", "*.tmp", ".env"],
    *["C:\\Program Files\\name", "\\\\home\\documents", ".NET", "name=user", "--file", "--user=name", "f(x)", "T(1)"],
    *["open()", "delete_file(name, 2)", "Acme®", "C#", "a+b", "#42", "$5", "3×4", "%dpx", "<kbd>Delete</kbd>"],
    *["<code>file name</code>", '<span translate="no">Settings</span>', '<b class="x notranslate">the file</b>'],
    '<xliff:g id="name">user</xliff:g>',
]


@pytest.mark.parametrize("text", KEPT)
def test_it_is_copied_whole(case, text):
    assert case("labels").translate(f"Open {text}").translation in (f"{text} öffnen", f"Öffnen {text}")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Welcome :name", "Willkommen :name"),
        ("{\\an8}Welcome", "{\\an8}Willkommen"),
        ("Acme® Settings", "Acme® Einstellungen"),
        ("user/file", "Benutzer/Datei"),
        ("user / file", "Benutzer / Datei"),
        ("Welcome<br>Settings", "Willkommen<br>Einstellungen"),
        ("Delete the user.\\nOpen the file.", "Benutzer löschen.\\nDatei öffnen."),
        ("Welcome\\n\\nOpen the file", "Willkommen\\n\\nDatei öffnen"),
        ("Name:\\t%s", "Name:\\t%s"),
        ("Open the file\\n", "Datei öffnen\\n"),
        ("## Settings", "## Einstellungen"),
        ("![Open the file](a.png)", "![Datei öffnen](a.png)"),
        ("[Open the file](a.md)", "[Datei öffnen](a.md)"),
        ("[Open the file][ref]", "[Datei öffnen][ref]"),
        ("- [ ] Open the file", "- [ ] Datei öffnen"),
        ("- [x] Open the file", "- [x] Datei öffnen"),
        ("~~Delete~~", "~~Löschen~~"),
        ("_Delete the name_", "_Name löschen_"),
        ("[b]Delete the name[/b]", "[b]Name löschen[/b]"),
        ("**Delete** the file", "Datei **löschen**"),
        ("| Name | Settings |", "| Name | Einstellungen |"),
        ("> Open the file", "> Datei öffnen"),
        ("<li>Welcome</li><li>Settings</li>", "<li>Willkommen</li><li>Einstellungen</li>"),
        ('<img src="a.png" alt="Open the file">', '<img src="a.png" alt="Datei öffnen">'),
        ('<img translate="no" alt="Settings">', '<img translate="no" alt="Settings">'),
        ('<a href="/a" title="Open the file">Settings</a>', '<a href="/a" title="Datei öffnen">Einstellungen</a>'),
        ("Open the\nfile", "Datei\nöffnen"),
        ("Delete the\nname", "Name\nlöschen"),
        ("Open the file\n", "Datei öffnen\n"),
        ("Welcome\n\nOpen the file\n", "Willkommen\n\nDatei öffnen\n"),
        ("  Name:\t%s\n", "  Name:\t%s\n"),
    ],
)
def test_the_words_round_it_are_translated(case, source, expected):
    assert case("labels").translate(source).translation == expected


@pytest.mark.parametrize("text", ["and/or", "file(s)", "Note: it", "e.g. this", "50% of", "Wait...then", "snake_case"])
def test_ordinary_writing_is_no_placeholder(text):
    assert {kind for _, _, kind in language_for("en").placeholders(text)} <= {"NUMBER"}


def test_a_target_that_was_stored_under_other_rules_keeps_its_units():
    symbols = ["ouvrir", "l’outil", "⟨ORDERED⟩", "dans", "/", "home"]
    units = language_for("fr").stored_units("Ouvrir l’outil %s dans /home", symbols)
    assert units.words == ("Ouvrir", "l’outil", "%s", "dans", "/", "home")
    assert units.forms[2] == "ORDERED"


def test_a_users_pattern_is_kept_learned_from_and_undone(calque, write, tmp_path):
    base = tmp_path / "own.db"
    calque("import", base, write("a.tsv", "en\tde\nOpen §user§\t§user§ öffnen\nfile\tDatei\nuser\tBenutzer\n"))
    before = calque("translate", base, "Open §file§").out
    assert "§file§" not in before
    calque("placeholders", "add", base, r"§\w+§")
    assert calque("placeholders", "list", base).lines == [r"§\w+§"]
    assert calque("translate", base, "Open §file§").out == "§file§ öffnen\n"
    assert calque("translate", base, "Open §user§", "--json").json[0]["confidence"] > 0.9
    calque("placeholders", "remove", base, r"§\w+§")
    assert "§file§" not in calque("translate", base, "Open §file§").out
    calque("undo", base)
    assert calque("translate", base, "Open §file§").out == "§file§ öffnen\n"
    calque("undo", base)
    assert calque("placeholders", "list", base).lines == []
    calque("check", base)


@pytest.mark.parametrize(
    ("pattern", "complaint"),
    [
        ("(", "not a regular expression"),
        ("x*", "plain text"),
        (r"\w+", "plain text"),
        (r"@(a|aa)+@", "too long"),
        ("(?:(?:a{999}){999}){999}", "too large"),
        ("§" * 201, "200 characters"),
    ],
)
def test_a_harmful_pattern_is_refused(calque, starter, pattern, complaint):
    assert complaint in " ".join(calque("placeholders", "add", starter, pattern, code=1).err.split())
    assert calque("placeholders", "list", starter).lines == []


def test_a_runaway_pattern_that_came_with_a_base_is_named_and_can_be_removed(calque, starter):
    with sqlite3.connect(starter) as connection:
        connection.execute("INSERT INTO placeholder_patterns (pattern) VALUES ('(a|aa)+@')")
    connection.close()
    assert "placeholders remove" in " ".join(calque("translate", starter, "a" * 200 + "!@", code=1).err.split())
    calque("placeholders", "remove", starter, "(a|aa)+@")
    assert calque("translate", starter, "She opened the door.").out == "她打开了门。\n"


WORDS = ["Open", "the", "file", "Delete", "l'", "FILE", "4", "1,200.5"]
MARKS = [*".,:?!\"'“”«»()[]-—/|#*_¿…\n\u200f\u2068\u2069", "**", "...", "<b>", "</b>", "<br>", "<li>"]
COPIED = ["%s", "{name}", "%(n)d", "\\t", "`a b`"]


@pytest.mark.parametrize("name", ["fr-spacing", "bidi", "thai-space", "es-inverted"])
def test_no_jumble_of_marks_loses_a_placeholder(case, name):
    chance = random.Random(name)
    pieces = [*WORDS * 4, *MARKS, *(f" {each} " for each in COPIED * 2)]
    texts = [
        "".join(chance.choice(pieces) + chance.choice(["", " "]) for _ in range(chance.randint(1, 9)))
        for _ in range(30)
    ]
    for result in case(name).translate_many(texts):
        for each in COPIED:
            assert result.translation.count(each) == result.source.count(each), result


@pytest.mark.parametrize(
    ("source", "expected"),
    [("Delete the <b>file</b>", "<b>Datei</b> löschen"), ("<i>Open</i> the <b>name</b>", "<b>Name</b> <i>öffnen</i>")],
)
def test_tags_move_with_their_phrase(case, source, expected):
    assert case("labels").translate(source).translation == expected
