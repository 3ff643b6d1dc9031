"""Real processes, real signals and a real cluster, all on this machine."""

import contextlib
import json
import os
import resource
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from kb import CalqueError, KnowledgeBase, Progress

STARTER = Path(__file__).resolve().parents[2] / "fixtures" / "starter.tsv"
# The command line, but it names each stage on stdout, and at the stage in WAIT_AT it waits for a line of stdin.
ANNOUNCING = """
import os, sys
from kb.cli import main, output

def stage(self, name, total=None):
    print(name, flush=True)
    if name == os.environ["WAIT_AT"]:
        sys.stdin.readline()

if "WAIT_AT" in os.environ:
    output.Terminal.stage = stage
main.main()
"""


@pytest.fixture
def start():
    """Start a process in a group of its own, which ends with the test."""
    started = []

    def process(*arguments, wait_at=None, program=("-c", ANNOUNCING), **options):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        environment = os.environ | ({"WAIT_AT": wait_at} if wait_at else {})
        command = [sys.executable, *program, *map(str, arguments)]
        new = subprocess.Popen(command, env=environment, text=True, start_new_session=True, **pipes | options)
        started.append(new)
        assert not wait_at or f"{wait_at}\n" in iter(new.stdout.readline, ""), new.stderr.read()
        return new

    yield process
    for each in started:
        if each.poll() is None:
            os.killpg(each.pid, signal.SIGKILL)
        each.wait()


def finish(process):
    """Its exit code and stderr. This returns only once its workers have let go of the pipes too."""
    _, errors = process.communicate(timeout=300)
    return process.returncode, errors


def resume(process):
    process.stdin.write("\n")
    process.stdin.flush()


def dump(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return list(connection.iterdump())


def files(base):
    return sorted(path.name for path in base.parent.glob(f"{base.name}*"))


@pytest.fixture(scope="module")
def undisturbed(starter_file):
    return dump(starter_file)


@pytest.mark.parametrize("stage", ["Parsing", "Counting templates", "Refining"])
def test_a_killed_import_ends_the_same_when_run_again(start, calque, tmp_path, undisturbed, stage):
    base = tmp_path / "a.db"
    importing = start("import", base, STARTER, "--workers", 2, wait_at=stage)
    importing.kill()
    assert finish(importing) == (-signal.SIGKILL, "")
    assert calque("info", base, "--json").json[0]["examples"] == 0
    calque("import", base, STARTER)
    assert dump(base) == undisturbed and files(base) == ["a.db"]


@pytest.mark.parametrize(("stage", "number"), [("Parsing", signal.SIGINT), ("Counting templates", signal.SIGTERM)])
def test_an_interrupted_import_stops_quietly(start, starter, undisturbed, stage, number):
    relearning = start("relearn", starter, "--workers", 2, wait_at=stage)
    resume(relearning)
    os.killpg(relearning.pid, number)
    assert finish(relearning) == (130, "Stopped.\n")
    assert files(starter) == ["starter.db"] and dump(starter) == undisturbed


def test_an_interrupted_first_import_leaves_no_file(start, tmp_path):
    importing = start("import", tmp_path / "a.db", STARTER, "--parser", "none", wait_at="Storing")
    importing.send_signal(signal.SIGINT)
    assert finish(importing) == (130, "Stopped.\n")
    assert os.listdir(tmp_path) == []


def test_an_endless_query_can_be_interrupted(start, starter):
    query = start("sql", starter, "WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n")
    while sum(psutil.Process(query.pid).cpu_times()[:2]) < 1.5:
        time.sleep(0.05)
    query.send_signal(signal.SIGINT)
    assert finish(query) == (130, "Stopped.\n")


def test_an_interruption_is_heard_while_calque_loads(start):
    program = """
import signal, sys
sys.addaudithook(lambda event, about: event == "import" and about[0] in SLOW and signal.raise_signal(signal.SIGINT))
SLOW = ("typer", "sqlite3", "rich", "regex")
from kb.cli.main import main
main()
"""
    assert finish(start("--help", program=("-c", program))) == (130, "Stopped.\n")


def test_a_waiting_writer_can_be_interrupted(starter, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with contextlib.closing(sqlite3.connect(starter)) as other, KnowledgeBase(starter) as base:
        other.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr(time, "sleep", interrupt)  # reached only if the wait comes back to Python
        with pytest.raises(KeyboardInterrupt):
            base.undo()


def test_a_command_works_without_stdout(start, starter):
    assert finish(start("info", starter, preexec_fn=lambda: os.close(1))) == (0, "")


def test_a_dead_worker_stores_nothing(start, starter, undisturbed):
    relearning = start("relearn", starter, "--workers", 2, wait_at="Parsing")
    psutil.Process(relearning.pid).children()[0].kill()
    resume(relearning)
    code, errors = finish(relearning)
    assert code == 1 and errors.startswith("Error: A worker") and errors.count("\n") == 1
    assert dump(starter) == undisturbed


def test_any_number_of_workers_gives_the_same_base(start, tmp_path, undisturbed):
    assert finish(start("import", tmp_path / "a.db", STARTER, "--workers", 3)) == (0, "")
    assert dump(tmp_path / "a.db") == undisturbed


def test_readers_and_backups_work_during_an_import(start, calque, starter, undisturbed, write, tmp_path):
    importing = start("import", starter, write("a.tsv", "Zorblax.\t佐布。\n"), wait_at="Storing")
    assert calque("translate", starter, "Mary closed the door.").lines == ["玛丽关上了门。"]
    assert calque("examples", "search", starter, "Zorblax").out == ""
    calque("backup", starter, tmp_path / "copy.db")
    assert dump(tmp_path / "copy.db") == undisturbed and files(tmp_path / "copy.db") == ["copy.db"]
    with KnowledgeBase(starter) as reader:
        assert reader.translate("Zorblax.").unknown == ["Zorblax"]
        resume(importing)
        assert finish(importing) == (0, "")
        assert reader.translate("Zorblax.").translation == "佐布。"
    assert files(starter) == ["starter.db"]
    assert starter.read_bytes()[18:20] == b"\1\1"  # no longer in WAL mode


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("size", [1000, 500_000])
def test_a_full_disk_leaves_no_new_base(start, starter, tmp_path, size):
    code, errors = finish(start("import", tmp_path / "a.db", STARTER, "--parser", "none", preexec_fn=room_for(size)))
    assert code == 1 and "Free some disk space" in errors and errors.count("\n") == 1
    assert files(tmp_path / "a.db") == []


def test_a_full_disk_loses_nothing(start, starter, undisturbed, write):
    code, errors = finish(start("relearn", starter, preexec_fn=room_for(500_000)))
    assert code == 1 and "nothing was changed" in errors
    output = write("out.tsv", "older\n")
    assert finish(start("examples", "export", starter, output, preexec_fn=room_for(1000)))[0] == 1
    assert finish(start("backup", starter, starter.with_name("copy.db"), preexec_fn=room_for(100_000)))[0] == 1
    assert output.read_text() == "older\n" and dump(starter) == undisturbed
    assert sorted(os.listdir(starter.parent)) == ["out.tsv", "starter.db"]


def test_a_log_that_a_full_disk_keeps_apart_is_named(start, calque, starter, write):
    terms = write("terms.tsv", "".join(f"term{number}\t术语{number}\n" for number in range(500)))
    code, errors = finish(start("glossary", starter, terms, preexec_fn=room_for(starter.stat().st_size // 2)))
    assert code == 0 and "starter.db-wal" in errors
    assert calque("info", starter, "--json").json[0]["terms"] == 500
    assert files(starter) == ["starter.db"]


@pytest.mark.parametrize("query", ["SELECT 1", "SELECT * FROM templates"])
def test_a_closed_pipe_is_quiet_and_a_full_one_is_named(start, starter, query):
    reading, writing = os.pipe()
    os.close(reading)
    assert finish(start("sql", starter, query, stdout=writing)) == (1, "")
    os.close(writing)
    with open(starter.with_name("out.txt"), "w") as full:
        code, errors = finish(start("sql", starter, query, stdout=full, preexec_fn=room_for(1)))
    assert code == 1 and errors.startswith("Error: the output") and errors.count("\n") == 1


@pytest.fixture
def cluster(start, tmp_path):
    """A scheduler's address, its process and those of its two workers."""
    from distributed import Client

    def dask(role, *arguments):
        program = ("-m", f"distributed.cli.dask_{role}")
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        return start(*arguments, *local, program=program, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    contact = tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", 0, "--scheduler-file", contact)
    while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
        assert scheduler.poll() is None
        time.sleep(0.05)
    address = json.loads(contact.read_text())["address"]
    workers = [dask("worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path) for _ in range(2)]
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    return address, scheduler, workers


class Saboteur(Progress):
    """Kills a process once the first batch is done."""

    def __init__(self, victim):
        self.victim = victim

    def advance(self, steps=1):
        self.victim.kill()


def test_a_cluster_outlives_a_worker_but_not_its_scheduler(cluster, tmp_path, undisturbed):
    address, scheduler, workers = cluster
    with KnowledgeBase(tmp_path / "a.db", progress=Saboteur(workers[0])) as base:
        base.import_files(STARTER, scheduler=address)
    assert workers[0].wait() == -signal.SIGKILL
    assert dump(tmp_path / "a.db") == undisturbed

    with (
        KnowledgeBase(tmp_path / "b.db", progress=Saboteur(scheduler)) as base,
        pytest.raises(CalqueError, match="died"),
    ):
        base.import_files(STARTER, scheduler=address)
    assert files(tmp_path / "b.db") == []
