"""Tells that nothing has changed since a language was last worked on, without reading its files as documents."""

import contextlib
import hashlib
import json
from pathlib import Path
from typing import Any

from ..formats.shared_lines import SETTINGS_FILE
from ..user_cache import try_writing
from .paths import Paths, folder_for
from .status import Finding, Status


class Receipt:
    """The result of some work, which holds while the files, the base and Calque itself stay as they were after it."""

    def __init__(self, root: Path, paths: Paths, language: str, work: str, options: object = None) -> None:
        self._root, self._paths, self._language, self._options = root, paths, language, options
        self._folder = folder_for(root, language)
        self._path = self._folder.with_suffix(f".db-{work}")
        self._sources = ""
        """A digest of the source files. It is taken before the work, since a source may change during it."""
        with contextlib.suppress(OSError):  # the work reports it
            self._sources = self._digest(sources=True)

    def read(self) -> Any:
        with contextlib.suppress(OSError, ValueError, TypeError):
            digest, result = json.loads(self._path.read_bytes())
            return result if digest == self._sources + self._digest(sources=False) else None
        return None

    def status(self) -> Status | None:
        """The result of a `sync`."""
        found = None if any(self._paths.faults()) else self.read()
        return found and Status(self._language, found[0], [Finding(*each) for each in found[1]])

    def write(self, result: object, contents: dict[str, bytes | None]) -> None:
        """`contents` are the translations as the work saw or left them."""
        digest = self._sources + self._digest(sources=False, contents=contents)
        try_writing(self._path, lambda stream: stream.write(json.dumps([digest, result]).encode()))

    def _digest(self, sources: bool, contents: dict[str, bytes | None] | None = None) -> str:
        files, digest = self._paths.files(self._language), hashlib.sha256(repr(self._options).encode())
        if sources:
            names = [SETTINGS_FILE, *(file.source for file in files if file.source and not file.is_modelled)]
        else:
            names = [file.name for file in files]
            names += [path.relative_to(self._root).as_posix() for path in sorted(self._folder.glob("*"))]
            for path in (Path(__file__), *(self._folder.with_suffix(each) for each in (".db", ".db-wal"))):
                digest.update(repr(path.is_file() and (path.stat().st_size, path.stat().st_mtime_ns)).encode())
        for name in names:
            path = self._root / name
            data = contents[name] if contents and name in contents else path.read_bytes() if path.is_file() else None
            digest.update(json.dumps(name).encode() + hashlib.sha256(data or b"").digest())
        return digest.hexdigest()[:32]
