"""A user's own kinds of placeholder."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from ..errors import InputError
from ..formats.records import ReadOptions
from ..message import own_placeholders
from ..progress import SILENT
from ..store import conventions, examples
from .base import Base

_MOST_ONE_BY_ONE = 200
"""If a pattern changes more examples than this, all are learned afresh."""


class Placeholders(Base):
    def add_placeholder(self, pattern: str, *, options: ReadOptions | None = None) -> None:
        """Copy whatever a regular expression matches, byte for byte. `options` name a new base's languages."""
        own_placeholders.check(pattern)
        languages = (options.source, options.target) if options else (None, None)
        with self._editing("add placeholder", pattern, languages) as journal, rereading(self):
            known = conventions.own_patterns(self._db)
            if pattern not in known:
                if len(known) >= own_placeholders.MOST_PATTERNS:
                    raise InputError(f"A base may have {len(known)} patterns. Join some with |, or remove one.")
                journal.insert("placeholder_patterns", pattern=pattern)

    def remove_placeholder(self, pattern: str) -> None:
        """Translate what a pattern matches again."""
        with self._editing("remove placeholder", pattern) as journal, rereading(self):
            known = conventions.own_patterns(self._db)
            if pattern not in known:
                raise InputError(f"{self.path} has no pattern {pattern!r}. `calque placeholders list` shows them.")
            journal.delete("placeholder_patterns", known[pattern])

    def placeholders(self) -> list[str]:
        """The user's patterns, the oldest first."""
        with self._reading() as db:
            return list(conventions.own_patterns(db))


@contextlib.contextmanager
def rereading(base: Base) -> Iterator[None]:
    """Learn again from the examples that are cut differently by the patterns that change meanwhile."""
    before = conventions.own_patterns(base._db).keys()
    yield
    if before == conventions.own_patterns(base._db).keys():
        return
    from ..writing.conventions import recount

    db, source, mended = base._db, base._source, examples.mended(base._db)
    changed = [
        example
        for example in examples.read(db)
        if not (example.taught or example.id in mended)
        and source.tokenize(example.source.text).forms != example.source.forms
    ]
    if len(changed) > _MOST_ONE_BY_ONE:
        base._learner().learn_afresh([])
    elif changed:
        learner = replace(base._learner(), progress=SILENT)
        learner.unlearn(changed)
        pairs = base._progress.track("Learning again", (examples.pair(db, each.id) for each in changed), len(changed))
        learner.learn_again([learner.link_one(pair) for pair in pairs if pair])
    recount(db, source, base._target)
