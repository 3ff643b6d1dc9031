"""A long job of translating, shared between processes."""

import multiprocessing
import subprocess
import sys
from pathlib import Path

import pytest

from kb import KnowledgeBase
from kb.api import sharing

STARTER = Path(__file__).resolve().parents[2] / "fixtures" / "starter.tsv"
TEXTS = [f"Today {line.split(chr(9))[0]}" for line in STARTER.read_text("utf-8").splitlines()[:320]]


def outcome(results):
    return [(each.source, each.translation, each.templates, round(each.confidence, 4)) for each in results]


@pytest.fixture
def alone(starter):
    with KnowledgeBase(starter) as base:
        return outcome(base.translate_many(TEXTS))


@pytest.mark.parametrize("start_method", sorted({"spawn", sharing.START_METHOD}))
def test_a_helper_gives_what_this_process_would(starter, alone, monkeypatch, start_method):
    monkeypatch.setattr(sharing, "START_METHOD", start_method)
    submit, helped = sharing._submitted, []

    def waited_for(*arguments):
        helped.extend((future := submit(*arguments)).result())
        return future

    monkeypatch.setattr(sharing, "_submitted", waited_for)
    with KnowledgeBase(starter, workers=2) as base:
        assert outcome(base.translate_many(TEXTS)) == alone
    assert 0 < len(helped) < len(TEXTS)


def test_a_process_that_holds_a_lock_on_the_base_is_not_forked(starter):
    with KnowledgeBase(starter, workers=2) as base:
        base.add_term("box", "箱子")
        results = base.translate_many(TEXTS)
        next(results)
        assert {type(each).__name__ for each in multiprocessing.active_children()} == {"SpawnProcess"}
        assert len(list(results)) == len(TEXTS) - 1


def test_a_helper_that_dies_loses_nothing(starter, alone):
    with KnowledgeBase(starter, workers=2) as base:
        results = base.translate_many(TEXTS)
        first = next(results)
        helpers = multiprocessing.active_children()
        assert helpers
        for helper in helpers:
            helper.kill()
        assert outcome([first, *results]) == alone


def test_the_command_loads_no_framework_that_the_parser_does_not_need(starter):
    program = """
import sys
from kb.cli.main import main
main()
print(sorted({"spacy", "torch", "weasel"} & set(sys.modules)), __import__("torch").__name__)
"""
    command = [sys.executable, "-c", program, "translate", starter, "Mary closed the old box."]
    assert subprocess.check_output(command, text=True).splitlines()[-1] == "['spacy'] torch"
