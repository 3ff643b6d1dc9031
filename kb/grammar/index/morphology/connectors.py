"""The words that come between two neighbours when they change places, as "de" does in "clé de sécurité"."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_LEAST_SHARE, _FEWEST = 0.06, 5


class Connector(NamedTuple):
    text: str
    share: float
    """How often it stands between two neighbours with these tags, as a share of all such neighbours."""


def tag_pair(first: str, second: str) -> str:
    return f"{first[:2]} {second[:2]}"


def find_connectors(
    words: np.ndarray, units: np.ndarray, tags: Sequence[str], symbols: Sequence[str]
) -> dict[str, list[Connector]]:
    """The connectors for each `tag_pair`, the commonest first."""
    first, second = words[:-1], words[1:]
    linked = np.flatnonzero((first["last"] >= 0) & (second["last"] >= 0))
    parted = linked[(second["last"] + 2 == first["first"])[linked]]
    parted = parted[units["last"][second["last"][parted] + 1] < 0]

    def pairs(places: np.ndarray) -> list[str]:
        both = zip(first["tag"][places].tolist(), second["tag"][places].tolist(), strict=True)
        return [tag_pair(tags[one], tags[other]) for one, other in both]

    totals, between = Counter(pairs(linked)), units["symbol"][second["last"][parted] + 1].tolist()
    found: dict[str, list[Connector]] = {}
    for (pair, symbol), times in Counter(zip(pairs(parted), between, strict=True)).most_common():
        if times >= max(_FEWEST, _LEAST_SHARE * totals[pair]) and symbols[symbol][:1].isalpha():
            found.setdefault(pair, []).append(Connector(symbols[symbol], round(times / totals[pair], 4)))
    return found
