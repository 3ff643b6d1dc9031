import json
import subprocess
import sys

import pytest

from kb import KnowledgeBase, background_packages
from kb.background import packages

OWN = "Delete note\tNotiz löschen\nOpen note\tNotiz öffnen\nNote\tNotiz\nFolder\tMappe\nOpen folder\tMappe öffnen\n"
GERMAN = ("--source", "en", "--target", "de")


@pytest.fixture
def base(index, calque, write, tmp_path):
    calque("import", tmp_path / "own.db", write("own.tsv", OWN), *GERMAN)
    return tmp_path / "own.db"


def test_it_fills_gaps_names_the_package_and_can_be_removed(base, calque):
    assert calque("translate", base, "Rename printer").out == "Rename printer\n"
    assert "none of these yet" in calque("background", base, "--list").err
    assert "86 background pairs from 2 packages" in calque("background", base).out
    assert calque("translate", base, "Rename printer").out == "Drucker umbenennen\n"
    assert calque("translate", base, "Rename note").out == "Notiz umbenennen\n"
    trace = calque("explain", base, "Rename note").out
    assert "office 1.0" in trace or "webapp 1.0" in trace
    listed = [json.loads(line) for line in calque("background", base, "--list", "--json").out.splitlines()]
    assert [(each["name"], each["licence"], each["pairs"]) for each in listed] == [
        ("office", "MIT", 44),
        ("webapp", "MIT", 42),
    ]
    assert "already" in calque("background", base).out
    calque("relearn", base)
    calque("check", base)
    assert calque("translate", base, "Rename printer").out == "Drucker umbenennen\n"
    assert "Removed 86" in calque("background", base, "--remove").out
    assert calque("translate", base, "Rename printer").out == "Rename printer\n"
    assert "no general vocabulary" in calque("background", base, "--remove").out


def test_its_pairs_are_never_the_users_own(base, calque, write, tmp_path):
    with KnowledgeBase(base) as kb:
        kb.add_background()
        assert (kb.info().examples, kb.info().background) == (5, 86)
        assert kb.translate("Yes").confidence < 0.95
        assert kb.search_examples("Drucker") == []
        assert all(match.pair.file.endswith("own.tsv") for match in kb.closest_examples("Delete printer"))
        # A pair that a package has too is the user's all the same, and outlives the background.
        assert kb.import_files(write("more.tsv", "Yes\tJa\n")).learned == 1
        kb.export_examples(tmp_path / "out.tsv")
        assert len((tmp_path / "out.tsv").read_text().splitlines()) == 6
        kb.remove_background()
        assert kb.translate("Yes").translation == "Ja" and not kb.has_background


def test_either_order_gives_the_same_base_and_a_further_base_needs_no_network(base, index, calque, tmp_path):
    calque("background", base)
    index.asked.clear()
    other = tmp_path / "other.db"
    assert "Learning" not in calque("background", other, *GERMAN).err
    calque("import", other, tmp_path / "own.tsv")
    assert index.asked == []
    query = "SELECT source, symbols, links FROM sentence_pairs ORDER BY background, id"
    assert calque("sql", other, query).out == calque("sql", base, query).out


def test_a_pair_that_is_removed_leaves_nothing_behind(base, write):
    with KnowledgeBase(base) as kb:
        kb.add_background()
        kb.import_files(write("more.tsv", "Printer\tDruckgerät\nCopy printer\tDruckgerät kopieren\n"))
        kb.relearn()
        assert kb.translate("Rename printer").translation == "Druckgerät umbenennen"
        kb.remove_examples([pair.id for pair in kb.search_examples("Druckgerät")])
        assert kb.translate("Rename printer").translation == "Drucker umbenennen"


@pytest.mark.parametrize(
    ("source", "target", "text", "expected"),
    [("fr", "de", "Renommer le copieur", "Drucker umbenennen"), ("de", "en", "Drucker löschen", "Delete printer")],
)
def test_other_sources_are_joined_through_english(index, tmp_path, source, target, text, expected):
    with KnowledgeBase(tmp_path / "new.db") as kb:
        assert not kb.has_background
        assert kb.add_background(source=source, target=target).added
        assert kb.translate(text).translation == expected


def test_without_the_network_it_goes_on_and_asks_once(base, index, new_machine, calque):
    index.is_down = True
    assert "Going on without general vocabulary" in calque("background", base).err
    assert len(index.asked) == 1
    with KnowledgeBase(base) as kb:
        report = kb.add_background()
        assert report.problem and not report.added and not kb.has_background
        assert kb.translate("Delete note").translation == "Notiz löschen"
    assert len(index.asked) == 1


def test_another_file_than_the_pinned_one_is_left_out_until_the_index_has_it(
    base, index, new_machine, calque, monkeypatch
):
    office, webapp = index.table
    monkeypatch.setattr(index, "table", [office._replace(sha256="0" * 64), webapp])
    result = calque("background", base)
    assert "another file for office 1.0" in result.err and "42 background pairs" in result.out
    assert [path.name.split("-")[0] for path in new_machine.glob("*.whl")] == ["webapp"]
    monkeypatch.setattr(index, "table", [office, webapp])
    assert "Added 86 background pairs" in calque("background", base).out


def test_a_source_distribution_is_never_fetched(base, index, new_machine, calque, monkeypatch):
    (index.root / "sources").mkdir()
    (index.root / "sources" / "sources-1.0.tar.gz").write_bytes(b"")
    monkeypatch.setattr(index, "table", [index.table[0]._replace(name="sources")])
    assert "could not download sources 1.0" in calque("background", base).err
    assert index.asked == ["/sources/"]


def test_a_damaged_cache_is_learned_again(base, index, calque, tmp_path):
    calque("background", base)
    for path in (index.cache / "background").glob("en-de-*.db"):
        path.write_bytes(path.read_bytes()[:20_000])
    assert "Added 86" in calque("background", tmp_path / "other.db", *GERMAN).out


def test_a_language_that_no_package_has_and_wrong_usage(index, calque, tmp_path):
    assert "no package has" in calque("background", tmp_path / "new.db", "--target", "tlh").err
    assert "does not exist" in calque("background", tmp_path / "missing.db", code=1).err
    calque("background", tmp_path / "new.db", "--list", "--remove", code=2)
    assert index.asked == []


def test_the_table_is_pinned_permissive_and_broad():
    assert all(len(each.sha256) == 64 and each.size for each in packages.table())
    assert {each.licence for each in packages.table()} <= {"MIT", "BSD-3-Clause", "Apache-2.0"}

    def pairs(language):
        return sum(each.pairs for each in background_packages("en", language))

    assert min(map(pairs, ("de", "fr", "es", "ru", "ja", "zh"))) >= 20_000
    languages = {locale.replace("_", "-").split("-")[0] for each in packages.table() for locale in each.locales}
    assert sum(pairs(language) >= 3000 for language in languages) >= 30


def test_saying_what_would_be_downloaded_loads_no_engine():
    code = "import kb, sys; assert kb.background_packages('en', 'de', 'pt-BR'); assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
