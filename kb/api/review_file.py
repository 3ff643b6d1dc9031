"""A file under review, and the note of what has been written to it but not yet taught."""

import hashlib
import json
import os

from ..files import FilePath
from ..formats.guarded_file import GuardedFile
from ..formats.units import Change, Document
from ..user_cache import cache_folder, try_writing


class ReviewedFile:
    """A document as it was read, with what has been accepted in it since."""

    knows_drafts = False
    """Whether the units' states tell every draft, though the format may have no mark for one."""

    def __init__(self, guard: GuardedFile, document: Document, name: str) -> None:
        self.guard, self.document, self.name, self.units = guard, document, name, document.units
        self.changes: dict[str, Change] = {}
        self.kept: dict[str, str] = {}
        """By unit, the texts that are to be reviewed as they are, and not drafted anew."""

    def save(self, changes: dict[str, Change]) -> None:
        self.document.make_home()
        self.guard.write(self.document.write(changes) if changes else self.guard.original)
        self.changes = changes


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
