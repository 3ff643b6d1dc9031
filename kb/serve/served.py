"""What the server needs of a base beyond its public methods."""

from collections.abc import Sequence
from typing import NamedTuple

from ..api.core import Core
from ..store import examples

_LONGEST_PATTERN = 10_000
"""SQLite refuses a pattern of 50,000 bytes."""


class Lesson(NamedTuple):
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

    def _learn(self, lessons: Sequence[Lesson]) -> None:
        """Store all or none. Weblate reports a translation again when it is approved, which makes no second edit."""
        with self._writing() as db:
            for lesson in lessons:
                stored = examples.with_source(db, self._source.tokenize(lesson.source))
                taught = [old for old in stored if old.origin == examples.TAUGHT]
                if lesson not in [Lesson(old.source, old.target, old.plural, old.context) for old in taught]:
                    self.correct(lesson.source, lesson.target, plural=lesson.plural, context=lesson.context)
