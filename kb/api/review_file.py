"""The file that a review writes to, and the note of what it has written but not yet taught."""

import hashlib
import json
import os
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name, read_chunks
from ..user_cache import cache_folder, try_writing


class FileChanged(InputError):
    """Another program has changed the file since it was read."""


class GuardedFile:
    """A file that is replaced only while it holds what was last read from it or written to it."""

    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.original = self._known = self._read()
        """None for a file that does not exist yet."""

    @property
    def is_changed(self) -> bool:
        return self._read() != self._known

    def write(self, data: bytes | None) -> None:
        """None removes the file."""
        if data is None:
            self._refuse_if_changed()
            Path(self.path).unlink(missing_ok=True)
        else:
            with atomic_output(self.path) as stream:
                stream.write(data)
                self._refuse_if_changed()  # as late as can be
        self._known = data

    def _refuse_if_changed(self) -> None:
        if self.is_changed:
            raise FileChanged("was changed by another program, so nothing was written.", display_name(self.path))

    def _read(self) -> bytes | None:
        return b"".join(read_chunks(self.path)) if os.path.exists(self.path) else None


class Untaught:
    """The pairs that are in the file but not yet in the base, so that a review that was killed can catch up."""

    def __init__(self, base: FilePath, document: FilePath) -> None:
        paths = os.fsencode(os.path.realpath(base)) + b"\0" + os.fsencode(os.path.realpath(document))
        self._path = cache_folder() / "reviews" / f"{hashlib.sha256(paths).hexdigest()[:24]}.json"

    def read(self) -> set[tuple[str, str]]:
        try:
            return {(source, target) for source, target in json.loads(self._path.read_bytes())}
        except (OSError, ValueError, TypeError):
            return set()

    def write(self, pairs: list[tuple[str, str]]) -> None:
        if pairs:
            try_writing(self._path, lambda stream: stream.write(json.dumps(pairs).encode()))
        elif os.path.exists(self._path):
            self._path.unlink(missing_ok=True)
