"""The cache of compiled kernels."""

import os
import subprocess
import sys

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
