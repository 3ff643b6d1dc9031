"""The note of what a review has written but not yet taught."""

import hashlib
import json
import os

from ..files import FilePath
from ..user_cache import cache_folder, try_writing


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
