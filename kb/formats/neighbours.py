"""Where new entries go in a file that has others already."""

from collections.abc import Container, Iterable
from typing import Any


def after_neighbours(order: Iterable[Any], present: Container[Any], new: Container[Any]) -> dict[Any, list[Any]]:
    """New names, each run under the present name that it follows in `order`, or under None if it comes first."""
    runs: dict[Any, list[Any]] = {}
    neighbour = None
    for name in order:
        if name in present:
            neighbour = name
        elif name in new:
            runs.setdefault(neighbour, []).append(name)
    return runs
