"""What differs on Windows, macOS and older systems, as far as Linux can show it."""

import errno
import os
import pty
import signal
import sqlite3
import subprocess
import sys

import pytest

from kb import InputError, KnowledgeBase, StoreError, files
from kb.store.database import Database

CALQUE = "from kb.cli.main import main; main()"
SPAWNING = "from kb.learn import workers; workers.START_METHOD = 'spawn'\n"
# A command that says when its spawned workers are there, and then keeps them busy.
WAITING = f"""{SPAWNING}
import time
from kb import Progress
from kb.cli import app

def run(_):
    with workers.worker_pool(0, 2) as pool:
        print(flush=True)
        list(pool.run(time.sleep, [200, 200], Progress()))

app.run = run
{CALQUE}
"""


def test_an_old_sqlite_is_named_before_a_file_is_made(calque, monkeypatch, write, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    error = calque("import", tmp_path / "a.db", write("a.tsv", "Hello.\t你好。\n"), code=1).err
    assert "needs SQLite 3.35 or later, and this Python has 3.34.1" in error
    assert os.listdir(tmp_path) == ["a.tsv"]


@pytest.mark.parametrize("statement", ["INSERT INTO settings VALUES ('source', 'fr')", "SELECT nothing_known(1)"])
def test_a_refused_statement_is_not_called_damage(tmp_path, statement):
    db = Database(tmp_path / "a.db", create=True)
    db.set("source", "en")
    with pytest.raises(StoreError, match="nothing was changed") as caught, db.writing():
        db.set("target", "de")
        db.run(statement)
    assert "damaged" not in str(caught.value) and db.setting("target") is None
    db.close()


def test_a_pipe_gets_the_same_bytes_whatever_the_code_page(starter):
    program = f"import sys; sys.stdout.reconfigure(encoding='cp1252', newline='\\r\\n'); {CALQUE}"
    command = [sys.executable, "-c", program, "sql", starter, "SELECT '门' AS é", "--csv"]
    assert subprocess.check_output(command) == "é\r\n门\r\n".encode()


def test_a_terminal_gets_its_own_encoding(starter):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", CALQUE, "sql", starter, "SELECT '门🚪' AS a"]
    subprocess.run(command, stdout=terminal, env=os.environ | {"PYTHONIOENCODING": "gbk"}, check=True)
    os.close(terminal)
    assert os.read(screen, 100).decode("gbk").split() == ["a", "门?"]
    os.close(screen)


@pytest.fixture
def held_open(monkeypatch):
    """Have `os.replace` fail a number of times, as it does on Windows while the file is open."""

    def hold(times):
        replace, refusals = os.replace, iter(range(times))

        def refusing(*paths):
            if next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")
            replace(*paths)

        monkeypatch.setattr(os, "replace", refusing)
        monkeypatch.setattr(sys, "platform", "win32")

    return hold


def test_a_file_that_is_open_for_a_moment_is_replaced(held_open, write):
    path = write("out.txt", "old")
    held_open(2)
    with files.atomic_output(path) as stream:
        stream.write(b"new")
    assert path.read_text() == "new"


def test_a_file_that_stays_open_is_named_and_kept(held_open, write, monkeypatch):
    path = write("out.txt", "old")
    held_open(1000)
    monkeypatch.setattr(files, "REPLACING_SECONDS", 0.1)
    with pytest.raises(InputError, match="another program has it open"), files.atomic_output(path) as stream:
        stream.write(b"new")
    assert path.read_text() == "old" and os.listdir(path.parent) == ["out.txt"]


def test_a_closed_pipe_is_quiet_on_windows(calque, starter, monkeypatch):
    def gone(*_):
        monkeypatch.setattr(sys, "platform", "win32")
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(KnowledgeBase, "info", gone)
    assert calque("info", starter, code=1).err == ""


def test_spawned_workers_learn_the_same_base(calque, write, tmp_path, monkeypatch):
    pairs = write("a.tsv", "Open the door.\tÖffne die Tür.\nClose the door.\tSchließe die Tür.\n")
    monkeypatch.setattr("kb.learn.workers.START_METHOD", "spawn")
    learned = []
    for workers in (1, 2):
        base = tmp_path / f"{workers}.db"
        calque("import", base, pairs, "--target", "de", "--parser", "none", "--workers", workers)
        learned.append([calque("sql", base, f"SELECT * FROM {name}").lines for name in ("sentence_pairs", "templates")])
    assert learned[0] == learned[1] and len(learned[0][0]) == 3


@pytest.mark.parametrize(
    ("send", "number", "ending"), [(os.killpg, signal.SIGINT, (130, "Stopped.\n")), (os.kill, signal.SIGKILL, (-9, ""))]
)
def test_spawned_workers_end_quietly_with_their_parent(send, number, ending):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen([sys.executable, "-c", WAITING], text=True, start_new_session=True, **pipes)
    process.stdout.readline()
    send(process.pid, number)
    errors = process.communicate(timeout=100)[1]  # which waits for the workers to let go of the pipes
    assert (process.returncode, errors) == ending


def test_a_program_without_a_main_guard_is_told_of_it(write):
    work = "with workers.worker_pool(0, 2) as pool:\n    list(pool.run(abs, [1], workers.Progress()))"
    ended = subprocess.run([sys.executable, write("program.py", SPAWNING + work)], capture_output=True, text=True)
    assert 'must do so under `if __name__ == "__main__":`' in ended.stderr
