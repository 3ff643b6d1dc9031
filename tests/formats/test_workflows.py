"""Drafts, reviews, folders and limits, as gettext and XLIFF have them."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kb import Change, InputError, ReadOptions
from kb.formats.corpus import read_corpus
from kb.formats.documents import fill_document, open_document
from kb.formats.filling import fill
from kb.formats.folders import open_folder
from kb.formats.units import Opening, Suggestion


def opened(path, target="zh"):
    return open_document(path, Opening("en", target), ReadOptions())


def marked(path):
    """The document with 译 before each text, and what was said of it."""
    document = opened(path)
    changes, result = fill(document, lambda asked: [Suggestion(f"译{each.text}", 0.5) for each in asked])
    return document.write(changes).decode(), result


def test_guesses_are_counted_and_redrafted_on_request(base, cases, calque, tmp_path):
    folder, output = cases / "msgmerge-fuzzy", tmp_path / "out.po"
    base.import_files(folder / "old.po", folder / "other.tsv")
    assert "2 entries are marked for review" in calque("translate", base.path, "-i", folder / "merged.po").err
    assert base.open_document(folder / "merged.po").units[1].previous_source == "Enable notifications"
    calque("translate", base.path, "-i", folder / "merged.po", "-o", output, "--redraft")
    assert [(unit.target.split()[1], unit.state) for unit in base.open_document(output).units] == [
        ("aktivieren", "reviewed"),
        ("deaktivieren", "draft"),
        ("importieren", "reviewed"),
        ("exportieren", "draft"),
    ]
    again = calque("translate", base.path, "-i", output, "--redraft")
    assert again.out == output.read_text("utf-8")
    assert '#| msgid "Enable notifications"' in again.out and "# Calque: it was translated as" in again.out


@pytest.mark.parametrize("name", ["new.po", "new.xlf"])
def test_a_draft_fits_its_limit_or_the_unit_is_named(base, cases, filled, notices, write, name):
    base.import_files(write("a.tsv", "en\tde\nUndo\tRückgängig machen\n"))
    assert filled(cases / "maxwidth" / name) == [""]
    assert "has 17 characters, over the limit of 8" in notices[-1]
    assert '"Undo"' in notices[-1]
    base.import_files(write("b.tsv", "en\tde\nUndo\tZurück\n"))
    base.import_files(write("c.tsv", "en\tde\nUndo\tWiderrufen\n"))
    assert filled(cases / "maxwidth" / name) == ["Zurück"]


def test_a_new_text_gets_shorter_words_to_fit(base, write):
    rows = ["Open settings\tEinstellungen öffnen", "Save settings\tEinstellungen speichern", "settings\tEinstellungen"]
    rows += ["Open file\tDatei öffnen", "Close file\tDatei schließen", "Close\tSchließen", "file\tDatei"]
    base.import_files(write("a.tsv", "\n".join(["en\tde", *rows, "Save file\tDatei speichern", "settings\tOptionen"])))
    found = [base.translate("Close settings", max_length=limit).translation for limit in (None, 20, 10)]
    assert found[0] == found[2] == "Einstellungen schließen"
    assert sorted(found[1].lower().split()) == ["optionen", "schließen"]


def test_a_folder_is_filled_for_the_bases_language_alone(base, catalogue, calque, tmp_path, write):
    base.import_files(catalogue("old.po", "pt_BR", ("Screen", "Tela")))
    for language in ("pt_BR", "pt", "pt_PT", "de"):
        catalogue(f"in/{language}/LC_MESSAGES/a.po", language, ("Screen", ""))
    for name in ("a.pot", "fr.po", "app/pt_BR.po"):
        catalogue(f"in/{name}", "", ("Screen", ""))
    write("in/prices.csv", "Screen,12\n")
    write("in/b.csv", "en,pt-BR\nScreen,\n")
    result = calque("translate", base.path, "-i", tmp_path / "in", "-o", tmp_path / "out")
    written = {path.relative_to(tmp_path / "out").as_posix(): path for path in (tmp_path / "out").rglob("*.*")}
    assert sorted(written) == ["app/pt_BR.po", "b.csv", "pt_BR/LC_MESSAGES/a.po"]
    assert all("Tela" in path.read_text("utf-8") for path in written.values())
    assert "Filled 3 units" in result.err
    assert "Left out" in result.err
    assert "name one with --output" in calque("translate", base.path, "-i", tmp_path / "in", code=1).err


def test_output_folders_are_made_only_when_their_files_are_written(catalogue, write, tmp_path):
    catalogue("in/de/LC_MESSAGES/a.po", "de", ("Yes", ""))
    write("in/en.json", '{"a": "Yes"}')
    output = tmp_path / "out"
    documents, _ = open_folder(tmp_path / "in", Opening("en", "de", output=output), ReadOptions())
    assert not output.exists()
    for document in reversed(documents):
        fill_document(document, lambda asked: [Suggestion("Ja", 0.5) for _ in asked])
    assert {path.relative_to(output).as_posix() for path in output.rglob("*.*")} == {"de/LC_MESSAGES/a.po", "de.json"}


def test_a_faulty_document_stops_a_folder_before_anything_is_written(base, catalogue, tmp_path):
    base.import_files(catalogue("old.po", "de", ("Yes", "Ja")))
    sound = catalogue("in/a.po", "de", ("Yes", ""))
    before = sound.read_bytes()
    catalogue("in/b.po", "de", 'msgid "No\n')
    with pytest.raises(InputError, match=r"b\.po, line 4"):
        base.translate_document(tmp_path / "in", tmp_path / "in")
    assert sound.read_bytes() == before


def test_a_plural_is_fuzzy_until_every_form_is_reviewed(catalogue):
    entry = '# Mine\n{}#. Shelf\n#: a.c:1\n#, {}c-format\n{}msgid "%d box"\nmsgid_plural "%d boxes"\n'
    entry += 'msgstr[0] "%d Box"\nmsgstr[1] "{}"\n'
    note, header = "# Calque: confidence 0.40\n", "Plural-Forms: nplurals=2; plural=n != 1;\\n"
    path = catalogue("a.po", "de", entry.format(note, "fuzzy, ", '#| msgid "Box"\n', "%d Box"), header=header)
    document = opened(path, "de")
    one, other = document.units
    assert (one.plural, other.plural, one.confidence) == ("one", "other", 0.4)
    assert one.comments == ("Mine", "Shelf", "a.c:1")
    changes = {other.id: Change("%d Boxen", "reviewed")}
    assert b"fuzzy" in document.write(changes)
    reviewed = document.write(changes | {one.id: Change(one.target, "reviewed")})
    assert reviewed == catalogue("b.po", "de", entry.format("", "", "", "%d Boxen"), header=header).read_bytes()
    assert document.write({}) == path.read_bytes()


UNITS = {
    "a.po": 'msgid ""\nmsgstr "Language: zh\\n"\n\nmsgid "A"\nmsgstr ""\n\nmsgctxt "c"\nmsgid "A"\nmsgstr ""\n',
    "a.xlf": "<xliff version='1.2'><file source-language='en'><trans-unit id='1' approved='no'><source>A</source>"
    "</trans-unit><trans-unit id='1'><source>B</source><target/></trans-unit></file></xliff>",
    "b.xlf": "<xliff version='2.0' srcLang='en'><file id='f'><unit id='1'>\n <segment><source>A</source></segment>"
    "<segment><source>B</source><target/></segment></unit></file></xliff>",
    "a.csv": "en,zh\nA,\nB,\n",
}
TEXTS = st.text("a字<&\"', \\", min_size=1, max_size=6).map("x{}x".format)


@pytest.mark.parametrize("name", UNITS)
@settings(derandomize=True, max_examples=15, deadline=None, suppress_health_check=list(HealthCheck))
@given(steps=st.lists(st.tuples(st.integers(0, 1), TEXTS, st.sampled_from(["draft", "reviewed"])), max_size=4))
def test_what_is_written_is_listed_and_only_reviews_are_learned(write, name, steps):
    path = write(name, UNITS[name])
    expected = [("", "empty")] * 2
    for number, text, state in steps:
        document = opened(path)
        path.write_bytes(document.write({document.units[number].id: Change(text, state, 0.5)}))
        expected[number] = text, state if document.marks_drafts else "reviewed"
    assert [(unit.target, unit.state) for unit in opened(path).units] == expected
    assert path.read_text("utf-8").count("Calque: confidence") <= [state for _, state in expected].count("draft")
    if reviewed := [text for text, state in expected if state == "reviewed"]:
        assert [pair.target for pair in read_corpus([path], ReadOptions()).pairs] == reviewed


def test_phrase_drafts_are_skipped_its_locks_kept_and_its_tags_codes(cases, write):
    path = cases / "mxliff/job.mxliff"
    with pytest.raises(InputError, match="marked for review: 1"):
        read_corpus([path], ReadOptions())
    document = opened(path)
    assert [(unit.state, unit.source) for unit in document.units] == [
        ("draft", "Close window"),
        ("locked", "Delete page"),
        ("empty", "Delete <g1>image</g1>"),
        ("empty", "<g1>Delete</g1> image and <g2>edit page</g2>"),
    ]
    assert "译{b&gt;Delete&lt;b} image and {i&gt;edit page&lt;i}</target>" in marked(path)[0]
    reviewed = write("b.mxliff", document.write({document.units[0].id: Change("关闭窗口", "reviewed")}).decode())
    assert [pair.target for pair in read_corpus([reviewed], ReadOptions()).pairs] == ["关闭窗口"]


def test_qualified_targets_are_learned_only_when_confirmed(cases, write):
    path = cases / "xliff-details/learn-12.xlf"
    assert [pair.source for pair in read_corpus([path], ReadOptions()).pairs] == ["Close door", "Close box"]
    confirmed = path.read_text("utf-8").replace("<target state-q", '<target state="translated" state-q')
    skipped = read_corpus([write("a.xlf", confirmed)], ReadOptions()).skipped
    assert [each.line for each in skipped] == [4]


def test_xliff_1_names_what_it_leaves_to_do(cases):
    _, result = marked(cases / "xliff-details/fill-12.xlf")
    assert "line 3: left empty, as the translation has 12 characters, over the limit of 2" in result.notices[0]
    assert "line 11: the text in its <sub> is not translated" in result.notices[1]


def test_an_apple_variable_is_copied(base, cases, filled, write):
    base.import_files(write("a.tsv", "Delete\t删除\nfiles\t文件\n"))
    assert filled(cases / "xliff-details/fill-12.xlf")[4] == "删除%#@files@"


def test_xliff_2_marks_and_size_restrictions(cases):
    path = cases / "xliff-details/fill-20.xlf"
    assert [unit.source for unit in opened(path).units[:3]] == ["Delete <x1/>"] * 2 + ["<x1/><g2>Delete page</g2>"]
    text, result = marked(path)
    assert '<target>译Delete <sm id="m1" translate="no"/>image<em startRef="m1"/></target>' in text
    assert 'ACME <mrk id="m1" translate="yes">Delete page</mrk></target>' in text
    assert (result.withheld, "line 6: left empty" in result.notices[0]) == (1, True)


@pytest.mark.parametrize(
    ("limit", "fits"),
    [("maxwidth='2'", True), ("maxwidth='2' size-unit='char'", False), ("maxbytes='4'", False), ("maxbytes='5'", True)],
)
def test_a_limit_is_in_the_unit_that_the_file_names(write, limit, fits):
    group = f"<group {limit}><trans-unit id='1'><source><g id='1'>Go</g></source></trans-unit></group>"
    assert marked(write("a.xlf", f"<xliff version='1.2'><file>{group}</file></xliff>"))[1].filled == fits
