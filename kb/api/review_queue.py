"""The order in which a review's drafts are made, and made again."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from .review_entries import OPEN, ReviewEntry

_WORD = re.compile(r"[\u3040-\u9fff]|\w+")


def _words(entry: ReviewEntry) -> set[str]:
    return set(_WORD.findall(entry.units[0].source.casefold()))


class DraftQueue:
    """The open entries whose drafts are missing or out of date. Those most like what was just taught come first."""

    def __init__(self, entries: Sequence[ReviewEntry]) -> None:
        self._entries = entries
        self._waiting = dict.fromkeys(entry for entry in entries if entry.state == OPEN)
        self._revision: int | None = None
        self._lessons: list[ReviewEntry] = []
        self._urgency: Counter[ReviewEntry] = Counter()
        self._holding: defaultdict[str, list[ReviewEntry]] = defaultdict(list)
        for entry in self._waiting:
            for word in _words(entry):
                self._holding[word].append(entry)

    def __len__(self) -> int:
        return len(self._waiting)

    def hurry(self, taught: ReviewEntry) -> None:
        """From the next `catch_up`, the entries that share its rarest words go first. Any thread may call this."""
        self._lessons.append(taught)

    def catch_up(self, revision: int) -> None:
        """Whatever was drafted before this revision of the base must wait its turn again."""
        if revision == self._revision and not self._lessons:
            return
        self._revision = revision
        while self._lessons:
            for word in _words(self._lessons.pop()):
                for entry in (holding := self._holding[word]):
                    self._urgency[entry] += round(1000 / len(holding))
        stale = (entry for entry in self._entries if entry.state == OPEN and entry.revision != revision)
        self._waiting = dict.fromkeys(sorted(stale, key=lambda entry: (-self._urgency[entry], entry.revision)))

    def next(self, first: Iterable[ReviewEntry], most: int) -> list[ReviewEntry]:
        wanted = [entry for entry in first if entry in self._waiting]
        return list(dict.fromkeys([*wanted, *itertools.islice(self._waiting, most)]))[:most]

    def discard(self, drafted: Iterable[ReviewEntry]) -> None:
        for entry in drafted:
            self._waiting.pop(entry, None)
            self._urgency.pop(entry, None)
