"""The user's cache folder, for what can always be built again."""

import contextlib
import os
from pathlib import Path

import platformdirs

from kb.errors import CalqueError
from kb.files import atomic_output


def cache_folder() -> Path:
    """Where caches go: CALQUE_CACHE_DIR if it is set. The folder may not exist yet."""
    return Path(os.environ.get("CALQUE_CACHE_DIR") or platformdirs.user_cache_dir("calque")).expanduser()


def write_cache(path: Path, content: bytes) -> None:
    """Write a file whole or not at all. Failing to write a cache only costs time, so it is no error."""
    with contextlib.suppress(OSError, CalqueError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_output(path) as stream:
            stream.write(content)
