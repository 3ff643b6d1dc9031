"""`--workers 1` uses one core."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from kb.cores import thread_count

STARTER = Path(__file__).resolve().parents[2] / "fixtures" / "starter.tsv"
PROGRAM = """
import sys, threading
from threadpoolctl import threadpool_info
from kb.cli.app import run

most, start = 0, threading.Thread.start
def counted(thread):
    global most
    most = max(most, threading.active_count())
    start(thread)
threading.Thread.start = counted
assert run([*sys.argv[1:], "--workers", "1"]) == 0
print(most, {each["num_threads"] for each in threadpool_info()})
"""


def threads(*arguments):
    """How many threads ran beside the main one at most, and the sizes of the libraries' pools."""
    return subprocess.check_output([sys.executable, "-c", PROGRAM, *arguments], encoding="utf-8").splitlines()[-1]


def test_translating_starts_no_thread(starter):
    assert threads("translate", starter, "Mary closed the box.", "Tom opened my window.") == "0 {1}"


def test_learning_waits_for_one_thread_at_most(tmp_path):
    assert threads("import", tmp_path / "new.db", STARTER) in ("0 {1}", "1 {1}")


def test_the_limit_ends_with_the_command(calque, starter, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "7")
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)
    calque("translate", starter, "Mary closed the box.", "--workers", 1)
    assert (os.environ["OMP_NUM_THREADS"], os.environ.get("MKL_NUM_THREADS")) == ("7", None)


@pytest.mark.parametrize(("setting", "expected"), [("1", 1), ("3", 3), ("64", 4), ("0", 4), ("", 4), ("2,1", 4)])
def test_threads_follow_the_usual_setting(monkeypatch, setting, expected):
    monkeypatch.setattr(os, "cpu_count", lambda: 4)
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert thread_count() == expected
