"""How long work reports on itself and learns that it should stop."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


class Progress:
    """Ignores everything. An interface overrides what it can show.

    To cancel the work, raise `Cancelled` from `advance`.
    """

    def stage(self, name: str, total: int | None = None) -> None:
        """A new stage begins, of `total` steps if that is known."""

    def advance(self, steps: int = 1) -> None:
        """Some steps of the current stage are done."""

    def notice(self, message: str) -> None:
        """Something that the user should know, but that does not stop the work."""

    def track(self, name: str, items: Iterable[Item], total: int | None = None) -> Iterator[Item]:
        """Yield `items` as the steps of a new stage."""
        self.stage(name, total)
        for item in items:
            yield item
            self.advance()


SILENT = Progress()
