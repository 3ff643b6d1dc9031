"""Compiles with `numba.njit` and Numba's own cache, for a version whose private classes Calque has not been tried on.

That cache misses a change to another file's kernels or constants, so each state of Calque's sources has its own folder.
"""

import contextlib
import functools
import hashlib
import os
from pathlib import Path
from typing import Any

import numba
import numpy as np

from ..user_cache import kernel_folder
from .announcing import announce
from .pruning import prune

_PRIVATE_OPTIONS = ("_nrt",)


def compiled(function: Any, **options: Any) -> Any:
    public = {name: value for name, value in options.items() if name not in _PRIVATE_OPTIONS}
    folder, config = _folder(), vars(numba.config)
    # Numba settles where a function is cached as it is decorated. Other libraries' functions stay where they were.
    others, config["CACHE_DIR"] = config["CACHE_DIR"], str(folder or "")
    try:
        return numba.njit(nogil=True, error_model="numpy", cache=bool(folder), **public)(function)
    finally:
        config["CACHE_DIR"] = others


def is_cached(kernel: Any) -> bool:
    if not hasattr(kernel, "py_func"):
        return True
    folder = _folder()
    return folder is not None and any(folder.glob(f"*/*.{kernel.py_func.__qualname__}-*.nbc"))


def announce_if_new() -> None:
    """Numba does not say when it begins to compile, so an empty cache stands for that."""
    if not _has_kernels():
        announce(
            f"Calque has not been tried with Numba {numba.__version__}, so it compiles the search in a slower way. "
            "That takes some minutes, this once."
        )


@functools.cache
def _has_kernels() -> bool:
    folder = _folder()
    return folder is not None and any(folder.glob("*/*.nbc"))


@functools.cache
def _folder() -> Path | None:
    """None if it cannot be written to."""
    digest = hashlib.blake2b(f"{numba.__version__} {np.__version__}".encode(), digest_size=10)
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    folder = kernel_folder() / f"calque-plain-{digest.hexdigest()}"
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        prune(folder.parent)
    return folder if os.access(folder, os.W_OK) else None
