"""Runs every `console` block of the README and the docs, a page at a time, in an empty folder.

A line that starts with `$ ` is a command, and the lines after it are what it prints on stdout and stderr.
`...` stands for any text, or on a line of its own for any lines. A command with no lines after it may print
anything. Every command must succeed unless it is shown printing `Error:`.
"""

import contextlib
import io
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from kb import KnowledgeBase
from kb.cli.app import run

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"^( *)```console\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


def sessions(page):
    """Each command with the lines shown after it."""
    for indent, block in BLOCK.findall(page):
        for session in re.split(r"^\$ ", re.sub(f"(?m)^{indent}", "", block), flags=re.MULTILINE)[1:]:
            command, *rest = session.rstrip("\n").split("\n")
            while command.endswith("\\"):
                command = command[:-1] + rest.pop(0)
            if here := re.search(r"<<\s*'?(\w+)'?", command):
                end = rest.index(here[1]) + 1
                command, rest = "\n".join([command, *rest[:end]]), rest[end:]
            yield command, rest


def execute(command):
    """The exit code and all that is printed. A plain call of calque runs in this process, the rest in a shell."""
    unquoted = re.sub(r"""'[^']*'|"(?:[^"\\$`]|\\.)*\"""", "", command)
    if command.startswith("calque ") and not re.search(r"[|&;<>*$`\n]", unquoted):
        printed = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            code = run(shlex.split(command, comments=True)[1:])
        return code, printed.buffer.getvalue().decode()
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PATH": path},
    )
    return done.returncode, done.stdout.decode()


def matches(expected, printed):
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else ".*?".join(map(re.escape, line.rstrip().split("..."))) + r"\n"
        for line in expected
    )
    lines = [line.rstrip() for line in printed.rstrip().split("\n") if not line.startswith("Compiling the search")]
    return re.fullmatch(pattern, "\n".join(lines) + "\n") is not None


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command, expected in sessions(page.read_text("utf-8")):
        code, printed = execute(command)
        shown = "\n".join(expected)
        assert bool(code) == ("Error:" in shown), f"$ {command}\n{printed}"
        assert not expected or matches(expected, printed), f"$ {command}\n{printed}\nThe page shows:\n{shown}"


def test_the_command_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "command_reference.py"))
    assert script["PAGE"].read_text("utf-8") == script["reference"](), "Run: python scripts/command_reference.py"


def test_the_schema_page_names_every_table_and_view(starter):
    page = (ROOT / "docs" / "schema.md").read_text("utf-8")
    with KnowledgeBase(starter) as base:
        assert [name for name in base.schema() if f"`{name}`" not in page] == []


def test_dots_stand_only_for_what_is_left_out():
    assert matches(["a ... d", "...", "z"], "a b c d\nx\ny\nz\n")
    assert matches(["a", "..."], "a\n")
    assert not matches(["a ... d"], "a b\nc d\n")
    assert not matches(["a"], "a\nb\n")
