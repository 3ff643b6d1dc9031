"""What the server needs of a base beyond its public methods."""

from collections.abc import Sequence
from typing import NamedTuple

from ..api.core import Core
from ..store import examples

_LONGEST_PATTERN = 10_000
"""SQLite refuses a pattern of 50,000 bytes."""


class Correction(NamedTuple):
    """A person's translation."""

    source: str
    target: str
    plural: str | None = None
    context: str | None = None


class Served(Core):
    def _target_locale(self) -> str:
        with self._reading():
            return self._locales()[1]

    def _sources_like(self, pieces: Sequence[str]) -> list[str]:
        """The stored sources that are these pieces with anything between them: corrections, then the newest."""
        pattern = "_%".join(examples.containing(piece)[1:-1] for piece in pieces)
        with self._reading() as db:
            return examples.sources_like(db, pattern) if len(pattern) < _LONGEST_PATTERN else []

    def _learn(self, corrections: Sequence[Correction]) -> None:
        """Store all or none. Weblate reports a translation again when it is approved, which makes no second edit."""
        with self._writing() as db:
            for correction in corrections:
                stored = examples.with_source(db, self._source.tokenize(correction.source))
                taught = [old for old in stored if old.origin == examples.TAUGHT]
                if correction not in [Correction(old.source, old.target, old.plural, old.context) for old in taught]:
                    self.correct(
                        correction.source, correction.target, plural=correction.plural, context=correction.context
                    )
