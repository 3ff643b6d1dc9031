"""The rows that SQL shows are the templates that translate."""

import contextlib
import re
import sqlite3
from dataclasses import replace
from pathlib import Path

import pytest

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.analysis.sentence import NO_CONSTITUENT, PLACEHOLDER_KINDS
from kb.decode import ranked
from kb.grammar.rules.constraints import open_slots
from kb.grammar.rules.matcher import Matcher
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.rules.trie import grammar_of
from kb.store.database import Database
from kb.templates import reading
from kb.templates.plain import parse_plain
from kb.templates.printing import format_template
from kb.templates.template import PHRASE, Condition, Piece

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
UNSEEN = [line.split("\t") for line in (FIXTURES / "unseen.tsv").read_text("utf-8").splitlines()]
SOURCES = [source for source, _ in UNSEEN]


def sql(path, statement, *values):
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def table(path):
    return sql(path, "SELECT id, source_side, target_side, frequency FROM templates WHERE compiled ORDER BY id")


def learned_steps(base, source):
    steps = base.explain(source).steps
    return [step for step in steps if step.template and step.template.origin in ("learned", "derived")]


def test_a_step_has_the_id_and_frequency_of_its_row_or_was_seen_once(starter):
    rows = {row[0]: (f"{row[1]} -> {row[2]}", row[3]) for row in table(starter)}
    with KnowledgeBase(starter) as base:
        steps = [step for source in SOURCES for step in learned_steps(base, source)]
    derived = [step for step in steps if step.template.origin == "derived"]
    assert 0 < len(derived) < len(steps) / 5
    assert all(step.template.frequency == 1 and "seen once, and derived" in step.reason for step in derived)
    for step in set(steps).difference(derived):
        assert rows[step.template.id] == (step.template.notation, step.template.frequency)
        assert re.match(f"seen (once|{step.template.frequency} times)", step.reason)


def test_every_condition_of_a_step_holds_unless_the_step_says_otherwise(starter):
    analyser, loose, excused = Analyser(language_for("en"), "builtin"), Piece((Condition(PHRASE, NO_CONSTITUENT),)), 0
    with KnowledgeBase(starter) as base, contextlib.closing(Database(starter)) as db:
        rulebook = Rulebook(db, analyser.language, language_for("zh"))
        for sentence in analyser.analyse(
            [*SOURCES, "The driver bought a dog.", "Very old and tired he opened 3 doors."]
        ):
            for step in learned_steps(base, sentence.text):
                template = step.template.template
                unmet = set(map(int, re.findall(r"piece (\d+) is not", step.reason)))
                pieces = tuple(loose if at in unmet else each for at, each in enumerate(template.pieces, 1))
                index = NO_CONSTITUENT if "the whole is not" in step.reason else template.index
                said = replace(template, index=index, pieces=pieces)
                grammar = grammar_of([step.template._replace(notation=format_template(said))])
                matches = Matcher(rulebook.tester(sentence)).matches(grammar, step.start)
                slots = {(child.start, child.end) for child in step.children}
                assert any(each.end == step.end and slots <= set(open_slots(each)) for each in matches), step
                excused += said != template
    assert excused


@pytest.mark.parametrize(
    "change",
    ["UPDATE templates SET target_side = '门'", "UPDATE templates SET disabled = 1", "DELETE FROM templates"],
)
def test_a_row_that_another_program_changes_no_longer_does_what_it_did(starter, change):
    def window():
        return next(step for step in learned_steps(base, "Tom saw my window.") if "窗户" in step.template.notation)

    with KnowledgeBase(starter) as base:
        before = window().template
        assert before.frequency > 1
        sql(starter, f"{change} WHERE id = ?", before.id)
        after = [step.template.notation for step in learned_steps(base, "Tom saw my window.")]
    assert after and before.notation not in after


def test_rows_that_another_program_changes_change_the_translation(starter):
    with KnowledgeBase(starter) as base:
        assert base.translate("She opened the window.").translation == "她打开了窗户。"
        sql(starter, "UPDATE templates SET target_side = replace(target_side, '窗户', '窗口')")
        assert base.translate("She opened the window.").translation == "她打开了窗口。"


@pytest.mark.parametrize("change", ["UPDATE templates SET disabled = 1", "DELETE FROM templates"])
def test_rows_that_another_program_withdraws_are_in_no_step(starter, change):
    with KnowledgeBase(starter) as base:
        withdrawn = {f"{row[1]} -> {row[2]}" for row in table(starter) if "窗户" in row[2] and row[3] > 1}
        assert withdrawn & {step.template.notation for step in learned_steps(base, "She opened the window.")}
        sql(starter, f"{change} WHERE target_side LIKE '%窗户%'")
        assert not withdrawn & {step.template.notation for step in learned_steps(base, "She opened the window.")}


def test_both_strategies_read_one_table_whose_slots_are_typed(starter):
    assert not sql(starter, "SELECT 1 FROM templates WHERE origin = 'learned' AND NOT compiled")
    slotted = [source for _, source, target, _ in table(starter) if "T(" in target]
    untyped = [each for each in slotted if re.search(r"[#:]X\b", each)]
    assert "#VP: 1:C=VBD+2:NP" in slotted
    # A run of words may copy a placeholder, which is no slot.
    assert {value for each in untyped for value in re.findall(r"\d:(?!L=)(?:C=)?(\w+)", each)} <= set(PLACEHOLDER_KINDS)


def test_priority_makes_no_search(starter, monkeypatch):
    monkeypatch.setattr(ranked, "cube_prune", None)
    with KnowledgeBase(starter) as base:
        result = base.explain("She opened the window.", strategy="priority")
    assert result.translation == "她打开了窗户。" and 0.3 < result.confidence < 1


def test_without_its_rows_a_base_derives_only_what_was_seen_once(starter):
    with KnowledgeBase(starter) as base:
        before = [each.translation for each in base.translate_many(SOURCES)]
    sql(starter, "DELETE FROM templates")
    with KnowledgeBase(starter) as base:
        after = list(base.translate_many(SOURCES))
    assert sum(old != new.translation for old, new in zip(before, after, strict=True)) > len(SOURCES) / 2
    assert {step.template.frequency for each in after for step in each.steps if step.template} == {1}


def test_a_correction_is_counted_in_and_undo_counts_it_out(starter):
    before = table(starter)
    with KnowledgeBase(starter) as base:
        base.correct("She closed the old window.", "她关上了旧窗户。")
        frequencies = {row[1:3]: row[3] for row in table(starter)}
        assert frequencies["#window:", "窗户"] == 1 + next(row[3] for row in before if row[1:3] == ("#window:", "窗户"))
        base.undo()
    assert table(starter) == before


def test_an_export_loaded_as_learned_translates_with_no_examples(calque, starter, write, tmp_path):
    targets = [line.split("\t")[1] for line in (FIXTURES / "starter.tsv").read_text("utf-8").splitlines()]
    alone = tmp_path / "alone.db"
    calque("import", alone, "--target-text", write("zh.txt", "\n".join(targets)))
    calque("templates", "export", starter, "-o", tmp_path / "all.templates")
    calque("templates", "load", alone, tmp_path / "all.templates", "--as-learned")
    assert sql(alone, "SELECT count(*) FROM templates WHERE origin = 'written'") == [(0,)]
    assert {row[1:] for row in table(alone)} >= {row[1:] for row in table(starter)}

    def bleu():
        return calque("evaluate", alone, FIXTURES / "unseen.tsv", "--json").json[0]["bleu"]

    loaded = bleu()
    calque("relearn", alone)
    assert bleu() == loaded > 60
    calque("undo", alone)
    assert table(alone) == [] and bleu() < loaded - 10


def test_the_quick_reader_agrees_with_the_grammar(starter):
    lines = [
        f"{source} -> {target}" for source, target in sql(starter, "SELECT source_side, target_side FROM templates")
    ]
    lines += ["#NP: 1:L=a -> T(2)", "#A1: -> a b+c", "#a: -> T(1)", "#X: 2:L=a -> b", "#S: 1:W=.+2:C=PRP$ -> a-b+T(2)"]
    plain = {line: template for line in lines[::5] + lines[-5:] if (template := parse_plain(line))}
    assert len(plain) > len(lines) / 10
    assert plain == {line: reading._parse(line, line) for line in plain}


NEGATIVE = [
    ("I can not swim.", "ich kann nicht schwimmen."),
    ("I can not wait.", "ich kann nicht warten."),
    ("You can not wait.", "du kannst nicht warten."),
    ("We can not wait.", "wir können nicht warten."),
    ("I can hardly wait.", "ich kann nicht warten."),
    ("I can swim.", "ich kann schwimmen."),
    ("I do not sing.", "ich singe."),
    ("I do not sing today.", "ich singe heute."),
    ("We do not wait.", "wir warten nicht."),
]


@pytest.mark.parametrize(("source", "is_negative"), [("I can wait.", False), ("Today I do not sing.", True)])
def test_a_negation_is_neither_added_nor_lost(calque, write, tmp_path, source, is_negative):
    pairs = write("pairs.tsv", "\n".join(map("\t".join, NEGATIVE)))
    calque("import", tmp_path / "de.db", pairs, "--source", "en", "--target", "de")
    assert ("nicht" in calque("translate", tmp_path / "de.db", source).out) == is_negative


@pytest.fixture
def learned(calque, write, tmp_path):
    def base(*pairs):
        calque("import", tmp_path / "own.db", write("own.tsv", "\n".join(pairs)))
        return tmp_path / "own.db"

    return base


def test_a_word_template_is_no_scrap_of_a_word(starter):
    with KnowledgeBase(starter) as base:
        base.correct("The driver smiled.", "驾驶员笑了。")
        base.correct("I know the driver.", "我认识驾驶员。")
        example = base.example(base.search_examples("I know the driver")[0].id)
        word, unit = example.words.index("driver"), example.units.index("驾")
        base.mend_links(example.pair.id, [link for link in example.links if link[0] != word or link[1] == unit])
    targets = {row[2] for row in table(starter) if row[1] == "#driver:"}
    assert "驾驶员" in targets and "驾" not in targets


def test_a_number_that_the_target_cuts_in_two_is_not_written_twice(calque, learned):
    path = learned("Come after 3:00.\t在3：00之后来。", "Come after lunch.\t在午饭之后来。", "Go home.\t回家。")
    assert calque("translate", path, "Go after 9:00.").out.count("9:00") == 1


def test_an_open_base_follows_its_own_edits_as_a_fresh_one_would(starter):
    def results(base):
        return [(each.translation, each.confidence, each.templates) for each in base.translate_many(SOURCES)]

    with KnowledgeBase(starter) as base:
        before = results(base)
        base.correct("She closed the old window.", "她合上了旧窗子。")
        base.disable_template(next(row[0] for row in table(starter) if row[1:3] == ("#door:", "门")))
        with KnowledgeBase(starter) as fresh:
            assert results(base) == results(fresh) != before


def test_a_number_that_is_linked_to_a_word_too_never_copies_that_word(learned):
    path = learned("Take about 5 eggs.\t拿5个鸡蛋。", "Take 3 cups.\t拿3个杯子。")
    with KnowledgeBase(path) as base:
        example = base.example(1)
        base.mend_links(1, [*example.links, (example.words.index("about"), example.units.index("5"))])
        base.relearn()
        assert base.translate("Take about 7 cups.").translation.count("7") == 1
        assert base.check() == []
