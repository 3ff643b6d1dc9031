"""A long job of translating, shared between processes."""

import multiprocessing
import multiprocessing.connection
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from kb import KnowledgeBase
from kb.api import sharing
from kb.translate.translator import Translator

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


def test_a_base_that_another_thread_opens_while_it_loads_is_not_forked(starter, monkeypatch):
    def warm_up(*_):
        (reader := threading.Thread(target=base.info)).start()
        reader.join()

    monkeypatch.setattr(Translator, "warm_up", warm_up)
    with KnowledgeBase(starter, workers=2) as base:
        next(results := base.translate_many(TEXTS))
        assert {type(each).__name__ for each in multiprocessing.active_children()} == {"SpawnProcess"}
        results.close()


def test_closing_the_base_ends_the_helpers_of_an_unfinished_job(starter):
    with KnowledgeBase(starter, workers=2) as base:
        next(results := base.translate_many(TEXTS))
        sentinels = [helper.sentinel for helper in multiprocessing.active_children()]
        base.add_term("zebra", "斑马")
    assert sentinels
    assert multiprocessing.connection.wait(sentinels, timeout=0) == sentinels
    assert list(starter.parent.glob("starter.db*")) == [starter]
    with base:
        assert len(list(results)) == len(TEXTS) - 1


@pytest.mark.skipif(sharing.START_METHOD != "fork", reason="the helper must inherit the patch")
def test_a_program_ends_though_a_helper_was_half_way_through_its_answer(starter):
    program = """
import multiprocessing, os, sys, time
from multiprocessing.connection import Connection
from kb import KnowledgeBase

def send_half(self, data, send=Connection._send):
    if multiprocessing.parent_process() and len(data) > 1000:
        send(self, data[:500])
        stuck.set()
        time.sleep(600)
    send(self, data)

stuck, Connection._send = multiprocessing.Event(), send_half
with KnowledgeBase(sys.argv[1], workers=2) as base:
    results = base.translate_many(sys.argv[2:])
    next(results)
    print(stuck.wait(60), 1 + len(list(results)))
"""
    command = [sys.executable, "-c", program, starter, *TEXTS]
    assert subprocess.check_output(command, text=True, timeout=120) == f"True {len(TEXTS)}\n"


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
