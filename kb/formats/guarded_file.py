"""Writing a file without losing what another program has written to it meanwhile."""

import contextlib
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name, read_chunks
from ..user_cache import cache_folder


class FileChanged(InputError):
    """Another program has changed the file since it was read."""


class GuardedFile:
    """A file that is replaced only while it holds what was last read from it or written to it."""

    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.original = self._known = self._read()
        """None for a file that does not exist yet."""

    def write(self, data: bytes | None) -> None:
        """None removes the file."""
        with turn_at(self.path):
            if data is None:
                self._refuse_if_changed()
                Path(self.path).unlink(missing_ok=True)
            else:
                with atomic_output(self.path) as stream:
                    stream.write(data)
                    self._refuse_if_changed()  # as late as can be
        self._known = data

    def _refuse_if_changed(self) -> None:
        if self._read() != self._known:
            problem = "was changed by another program meanwhile, so nothing was written; run the command again"
            raise FileChanged(problem, display_name(self.path))

    def _read(self) -> bytes | None:
        return b"".join(read_chunks(self.path)) if os.path.isfile(self.path) else None


@contextlib.contextmanager
def turn_at(path: FilePath) -> Iterator[None]:
    """Wait until no other Calque is at work on a path. Where no lock can be made, go on without."""
    from filelock import FileLock

    name = hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:24]
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, NotImplementedError):
            (cache_folder() / "locks").mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(cache_folder() / "locks" / name, is_singleton=True))
        yield
