"""Edits, imports, relearning and undos, in any order."""

import contextlib
import itertools
import shutil
import sqlite3
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from kb import KnowledgeBase
from kb.store import ngrams

STARTER = (Path(__file__).resolve().parents[2] / "fixtures" / "starter.tsv").read_text("utf-8").splitlines()
FIRST, LATER = STARTER[:10], STARTER[10:14]
CAT = "Tom let the cat out of the bag."
CORRECTIONS = [(CAT, "汤姆说漏了嘴。"), (CAT, "汤姆泄露了秘密。"), ("Tom opened the door.", "汤姆推开了门。")]
PROBES = [CAT, "Mary let the cat out of the bag.", "She opened the door."]
OWN_ROWS = [
    "SELECT source, target FROM sentence_pairs WHERE origin = 'taught'",
    "SELECT source, target FROM sentence_pairs WHERE mended",
    "SELECT source_side, target_side, origin, disabled FROM templates"
    " WHERE disabled OR origin IN ('taught', 'written')",
    "SELECT source, target FROM glossary",
    "SELECT name, word FROM classes LEFT JOIN class_members ON class_id = classes.id",
]


def rows(path, sql):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return sorted(connection.execute(sql), key=repr)


def pick(items, number):
    return items[number % len(items)]


@pytest.fixture(scope="module")
def tiny_file(tmp_path_factory, private_folders):
    folder = tmp_path_factory.mktemp("tiny")
    (folder / "first.tsv").write_text("\n".join(FIRST), "utf-8")
    with KnowledgeBase(folder / "tiny.db") as base:
        base.import_files(folder / "first.tsv")
    return folder / "tiny.db"


class Session(RuleBasedStateMachine):
    """Undo must put the user's own rows back as they were, whatever was learned in between."""

    def __init__(self, path):
        super().__init__()
        self.base = KnowledgeBase(path)
        self.imported = set(FIRST)
        self.before_edits = []
        self.named = {}

    def own_rows(self):
        return [rows(self.base.path, sql) for sql in OWN_ROWS]

    def file(self, text):
        path = self.base.path.with_suffix(".tsv")
        path.write_text(text, "utf-8")
        return path

    @contextlib.contextmanager
    def editing(self):
        before = self.own_rows()
        yield
        if len(self.base.history()) > len(self.before_edits):
            self.before_edits.append(before)

    @initialize(pair=st.sampled_from(CORRECTIONS))
    def begin_with_a_correction(self, pair):
        self.correct(pair)

    @rule(pair=st.sampled_from(CORRECTIONS))
    def correct(self, pair):
        with self.editing():
            self.base.correct(*pair)
        assert self.base.translate(pair[0]).translation == pair[1]

    @rule(text=st.sampled_from(PROBES), number=st.integers(0, 3))
    def disable_what_was_used(self, text, number):
        if used := self.base.translate(text).templates:
            with self.editing():
                self.base.disable_template(pick(used, number))

    @rule()
    def withdraw_the_last_correction(self):
        for (example_id,) in rows(self.base.path, "SELECT max(id) FROM examples WHERE origin = 'taught'"):
            if example_id:
                with self.editing():
                    self.base.disable_template(f"e{example_id}")

    @rule(number=st.integers(0, 3))
    def enable(self, number):
        if disabled := self.base.templates(origin="disabled"):
            with self.editing():
                self.base.enable_template(pick(disabled, number).id)

    @rule(word=st.sampled_from(["大门", "房门"]), kind=st.sampled_from(["template", "term", "class"]))
    def write(self, word, kind):
        with self.editing():
            if kind == "template":
                self.base.add_template(f"#door: -> {word}")
            elif kind == "term":
                self.base.load_glossary(self.file(f"door\t{word}\n"))
            elif self.base.classes():
                self.base.reject_class("opening")
            else:
                self.base.load_classes(self.file("door\topening\nwindow\topening\n"))

    @rule(number=st.sampled_from([0, -1]))
    def mend_links(self, number):
        with self.editing():
            self.base.mend_links(self.base.search_examples("", limit=100)[number].id, [(0, 0)])

    @rule(number=st.sampled_from([0, -1]))
    def remove_a_pair(self, number):
        with self.editing():
            self.base.remove_examples([self.base.search_examples("", limit=100)[number].id])

    @rule(line=st.sampled_from(LATER))
    def import_a_pair(self, line):
        self.base.import_files(self.file(line))
        self.imported.add(line)

    @rule()
    def relearn(self):
        self.base.relearn()

    @precondition(lambda self: self.before_edits)
    @rule()
    def undo(self):
        self.base.undo()
        assert self.own_rows() == self.before_edits.pop()

    @invariant()
    def an_id_in_the_history_keeps_its_row(self):
        found = {}
        for table, columns in (("sentence_pairs", "source, target"), ("templates", "source_side, target_side")):
            named = f"SELECT row_id FROM edit_changes WHERE table_name = '{table}'"
            stored = {row[0]: row[1:] for row in rows(self.base.path, f"SELECT id, {columns} FROM {table}")}
            for (row_id,) in rows(self.base.path, named):
                found[table, row_id] = self.named.get((table, row_id)) or stored.get(row_id)
                assert stored.get(row_id) in (None, found[table, row_id])
        self.named = found

    def teardown(self):
        with self.base as base:
            while self.before_edits:
                self.undo()
            pairs = rows(base.path, "SELECT source, target, symbols FROM sentence_pairs")
            assert sorted(f"{source}\t{target}" for source, target, _ in pairs) == sorted(self.imported)
            counts = ngrams.windows(symbols.split() for *_, symbols in pairs)
            assert dict(rows(base.path, "SELECT units, count FROM ngrams")) == counts
            assert (base.history(), base.check()) == ([], [])


def test_any_order_of_edits_imports_relearning_and_undos_is_safe(tiny_file, tmp_path):
    copies = (shutil.copy(tiny_file, tmp_path / f"{number}.db") for number in itertools.count())
    seeded = settings(
        max_examples=12, stateful_step_count=14, derandomize=True, deadline=None, suppress_health_check=HealthCheck
    )
    run_state_machine_as_test(lambda: Session(next(copies)), settings=seeded)


@pytest.fixture
def withdrawn(tiny_file, tmp_path, write):
    """A base where a correction was made and removed, and then a pair was imported."""
    with KnowledgeBase(shutil.copy(tiny_file, tmp_path / "tiny.db")) as base:
        base.correct(*CORRECTIONS[0])
        base.disable_template(*base.translate(CAT).templates)
        base.import_files(write("more.tsv", LATER[0]))
        yield base


def test_an_import_does_not_take_the_id_of_a_removed_correction(withdrawn):
    assert withdrawn.search_examples(LATER[0].split("\t")[0])[0].id == len(FIRST) + 2


def test_an_open_base_learns_again_from_a_pair_that_undo_puts_back(withdrawn):
    sibling = "They let the cat out of a bag."  # which no taught template matches
    assert "说漏" not in withdrawn.translate(sibling).translation
    withdrawn.undo()
    with KnowledgeBase(withdrawn.path) as reopened:
        kept, fresh = (base.translate(sibling).translation for base in (withdrawn, reopened))
    assert kept == fresh
    assert "说漏" in kept


def test_a_history_whose_ids_were_used_again_can_be_undone(withdrawn):
    withdrawn.close()
    with contextlib.closing(sqlite3.connect(withdrawn.path)) as connection, connection:  # as format 1 numbered it
        connection.execute("UPDATE sentence_pairs SET id = id - 1 WHERE id = ?", [len(FIRST) + 2])
        connection.execute("UPDATE template_examples SET example_id = ?1 - 1 WHERE example_id = ?1", [len(FIRST) + 2])
    withdrawn.undo()
    assert withdrawn.translate(CAT).translation == CORRECTIONS[0][1]
    withdrawn.undo()
    pairs = rows(withdrawn.path, "SELECT source || char(9) || target FROM sentence_pairs")
    assert sorted(pair for (pair,) in pairs) == sorted([*FIRST, LATER[0]])
    assert withdrawn.check() == []
