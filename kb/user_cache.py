"""The user's cache folder, for what can always be built again."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

import platformdirs

from .errors import CalqueError
from .files import atomic_output


def cache_folder() -> Path:
    """Where caches go: CALQUE_CACHE_DIR if it is set. The folder may not exist yet."""
    return Path(os.environ.get("CALQUE_CACHE_DIR") or platformdirs.user_cache_dir("calque")).expanduser()


def kernel_folder() -> Path:
    """Where compiled kernels go: NUMBA_CACHE_DIR if it is set, else a folder of the cache."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "kernels").expanduser()


def try_writing(path: Path, write: Callable[[BinaryIO], object]) -> None:
    """Make a file that Calque can do without, and its folder. It is whole or absent, and failing is no error."""
    with contextlib.suppress(OSError, CalqueError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_output(path) as stream:
            write(stream)
