"""Finds the conflicts: source sides that have a few serious rivals, which are more than spellings of one another.

`selection.py` learns the conditions that settle them, and `offers.py` measures what accepting one would do.
"""

import math
import unicodedata
from collections.abc import Collection

from ..analysis.lang import Language
from ..store import conflicts, examples
from ..store.database import Database
from ..store.templates import StoredTemplate

SERIOUS_SHARE = 0.04
MOST_RIVALS = 8
SCATTERED_SHARE = 0.15
"""A structure group with many rivals, of which none has this share, is of no use."""
RAREST = 1 / 2500
"""A source side that is seen less often than this for each example is not worth a person's time."""


def drop_scattered(db: Database) -> None:
    for _, rivals in conflicts.groups(db):
        total = sum(rival.frequency for rival in rivals)
        is_scattered = len(rivals) > MOST_RIVALS and rivals[0].frequency < SCATTERED_SHARE * total
        if is_scattered and not rivals[0].template.selects_word:
            conflicts.discard(db, [rival.id for rival in rivals])


def refine(db: Database, source: Language, target: Language, sources: Collection[str] | None = None) -> None:
    """Mark the conflicts among some source sides, or all."""
    if sources is not None and not sources:
        return
    conflicts.clear(db, sources)
    for source_side, rivals in conflicts.groups(db, sources, int(RAREST * examples.last_id(db))):
        least = math.ceil(SERIOUS_SHARE * sum(rival.frequency for rival in rivals))
        families = _families(source_side, [rival for rival in rivals if rival.frequency >= least], target)
        conflicts.mark_variants(db, [(family[0].id, other.id) for family in families for other in family[1:]])
        if len(families) > MOST_RIVALS:
            least = families[MOST_RIVALS][0].frequency + 1
        if len(families) > 1:
            conflicts.mark_contested(db, source_side, least)


def _families(source_side: str, rivals: list[StoredTemplate], language: Language) -> list[list[StoredTemplate]]:
    """Rivals grouped with their other spellings; for a word, with their longer and shorter forms too."""
    families: dict[str, list[StoredTemplate]] = {}
    is_word = source_side.endswith(":")
    for rival in rivals:
        text = "".join(map(language.normalize, language.split_units(rival.notation[len(source_side) + 4 :])))
        spelling = "".join(c for c in text if c != "+" and not unicodedata.category(c).startswith("P"))
        akin = (other for other in families if is_word and spelling and other and _is_part(spelling, other, language))
        families.setdefault(spelling if spelling in families else next(akin, spelling), []).append(rival)
    return list(families.values())


def _is_part(one: str, other: str, language: Language) -> bool:
    return not language.spaced and (one in other or other in one)
