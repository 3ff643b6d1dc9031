"""The cache of compiled kernels, and the way back to plain Numba."""

import json
import os
import subprocess
import sys
from pathlib import Path

from kb import KnowledgeBase

ROOT = Path(__file__).resolve().parents[1]

KERNEL = """
import limits
from kb.jit import kernel
from limits import LEAST, scaled

@kernel
def total(number):
    return LEAST + limits.MOST + scaled(number)
"""
LIMITS = """
from kb.jit import inner

LEAST, MOST, SCALE = {}, {}, {}

@inner
def scaled(number):
    return SCALE * number
"""
# Each round loads the modules afresh, as a new process would, after a change to limits.py alone.
PROGRAM = f"""
import importlib, pathlib, sys
for constants in [(1, 10, 100), (1, 10, 100), (2, 10, 100), (2, 20, 100), (2, 20, 200)]:
    pathlib.Path("limits.py").write_text({LIMITS!r}.format(*constants))
    importlib.invalidate_caches()
    from summing import total
    print(total(1), "cached" if total.whole.stats.cache_hits else "compiled")
    del sys.modules["limits"], sys.modules["summing"]
"""


def test_a_constant_changed_in_another_file_is_noticed(write, tmp_path):
    write("summing.py", KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    output = subprocess.check_output([sys.executable, "-B", "-c", PROGRAM], cwd=tmp_path, env=environment, text=True)
    assert output.splitlines() == ["111 compiled", "111 cached", "112 compiled", "122 compiled", "222 compiled"]
    assert sorted(os.listdir(tmp_path)) == ["kernels", "limits.py", "summing.py"]


def test_an_untested_numba_translates_alike_without_its_private_classes(starter, tmp_path):
    sentences = ["Mary closed the door.", "Tom did not open my window.", "She plays the piano under the desk."]
    (tmp_path / "sitecustomize.py").write_text("import numba; numba.__version__ = '0.999.0'")
    program = f"""
import json, sys
from kb import KnowledgeBase
from kb.decode.cube_pruning import cube_prune
from kb.jit import is_cached
with KnowledgeBase("plain.db") as base:
    base.import_files({str(ROOT / "fixtures" / "starter.tsv")!r})
    print(json.dumps([base.translate(each).translation for each in {sentences!r}]))
assert is_cached(cube_prune) and not {{"kb.jit.compiler", "kb.jit.cache"}} & set(sys.modules)
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    with KnowledgeBase(starter) as base:
        assert json.loads(output) == [base.translate(each).translation for each in sentences]


def test_an_untested_numba_needs_no_cache_and_explains_the_wait(write, tmp_path):
    write("limits.py", LIMITS.format(1, 10, 100))
    write("summing.py", KERNEL)
    program = """
import numba, kb
numba.__version__ = "0.999.0"
from kb.jit import announce_compiling
from summing import total
class Told(kb.Progress):
    notice = staticmethod(print)
announce_compiling(Told())
print(total(1), repr(numba.config.CACHE_DIR))
"""
    environment = os.environ | {"CALQUE_CACHE_DIR": str(write("a file", "") / "cache"), "NUMBA_CACHE_DIR": ""}
    output = subprocess.check_output([sys.executable, "-B", "-c", program], cwd=tmp_path, env=environment, text=True)
    assert "not been tried with Numba 0.999.0" in output and output.splitlines()[-1] == "111 ''"
    assert sorted(os.listdir(tmp_path)) == ["a file", "limits.py", "summing.py"]
