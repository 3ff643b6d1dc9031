"""How many threads may work at once."""

import os


def thread_count() -> int:
    """One a core, or fewer if OMP_NUM_THREADS says so, as it does to NumPy and PyTorch. `--workers 1` sets it."""
    cores, asked = os.cpu_count() or 1, os.environ.get("OMP_NUM_THREADS", "")
    return min(cores, int(asked) or cores) if asked.isdecimal() else cores
