"""Keeps the folder of compiled kernels from growing with every upgrade."""

import functools
import shutil
import time
from pathlib import Path

KEPT_DAYS = 60


@functools.cache
def prune(folder: Path) -> None:
    """Delete the kernels that have not been used for `KEPT_DAYS`."""
    for each in folder.glob("calque-*"):
        if time.time() - each.stat().st_mtime > KEPT_DAYS * 86400:
            shutil.rmtree(each, ignore_errors=True)
