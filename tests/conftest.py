import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from kb import KnowledgeBase
from kb.user_cache import kernel_folder

ROOT = Path(__file__).resolve().parents[1]


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def lines(self):
        return self.out.split("\n")[:-1]

    @property
    def json(self):
        return [json.loads(line) for line in self.lines]


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Keep the tests out of the user's own cache and settings, but for the kernels, which are slow to compile."""
    os.environ["NUMBA_CACHE_DIR"] = str(kernel_folder())
    for name in ("CALQUE_CACHE_DIR", "CALQUE_CONFIG_DIR"):
        os.environ[name] = str(tmp_path_factory.mktemp(name.lower()))


@pytest.fixture(scope="session")
def starter_file(tmp_path_factory, private_folders):
    path = tmp_path_factory.mktemp("starter") / "starter.db"
    with KnowledgeBase(path) as base:
        base.import_files(ROOT / "fixtures" / "starter.tsv")
    return path


@pytest.fixture
def starter(starter_file, tmp_path):
    """The path of a test's own copy of a base that has learned the starter corpus."""
    return Path(shutil.copy(starter_file, tmp_path / "starter.db"))


@pytest.fixture
def calque(capsys):
    """Run a command in this process. It must succeed, unless `code` says how it ends."""
    from kb.cli.app import run

    def command(*arguments, code=0):
        capsys.readouterr()
        result = Result(run([str(argument) for argument in arguments]), *capsys.readouterr())
        assert result.code == code, result.err
        return result

    return command


@pytest.fixture
def write(tmp_path):
    """Write a text file in the test's folder and return its path."""

    def file(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return file
