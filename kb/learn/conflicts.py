"""Finds the conflicts: source sides that have a few serious rivals, which are more than spellings of one another.

`selection.py` learns the conditions that settle them, and `offers.py` measures what accepting one would do.
"""

import math
import unicodedata
from collections.abc import Collection, Sequence

from ..analysis.lang import Language
from ..store import conflicts, examples, templates
from ..store.database import Database
from ..store.templates import StoredTemplate

SERIOUS_SHARE = 0.04
MOST_RIVALS = 8
RAREST = 1 / 2500
"""A source side that is seen less often than this for each example is not worth a person's time."""
FEWEST_STRAYS, STRAY_SHARE = 3, 0.125
"""A stray translation is seen this often, and at most this often for each time that the usual one is.
A commoner one is an accepted synonym, or another sense."""
_SHARED_START = 4


def refine(db: Database, source: Language, target: Language, sources: Collection[str] | None = None) -> None:
    """Mark the conflicts among some source sides, or all."""
    if sources is not None and not sources:
        return
    conflicts.clear(db, sources)
    for source_side, rivals in conflicts.groups(db, sources, int(RAREST * examples.last_id(db))):
        least = math.ceil(SERIOUS_SHARE * sum(rival.frequency for rival in rivals))
        strays, stray_frequency = _strays(db, source_side, rivals, target)
        least = min(least, stray_frequency or least)
        families = _families(source_side, [rival for rival in rivals if rival.frequency >= least], target)
        conflicts.mark_variants(db, [(family[0].id, other.id) for family in families for other in family[1:]])
        if len(families) > MOST_RIVALS:
            least = families[MOST_RIVALS][0].frequency + 1
        if len(families) > 1:
            conflicts.mark_contested(db, source_side, least, strays)


def _strays(db: Database, source_side: str, rivals: Sequence[StoredTemplate], language: Language) -> tuple[int, int]:
    """How many pairs are inconsistent with a word's one translation, and the frequency of the rival that they give.

    What a condition explains is another sense, and a rival counts only as far as it stands out from the next one.
    """
    usual, skip = rivals[0], len(source_side) + len(" -> ")
    # A run of words would only repeat the conflict of one of them.
    if not source_side.endswith(":") or " " in source_side or usual.frequency * STRAY_SHARE < FEWEST_STRAYS:
        return 0, 0
    texts = {rival: rival.notation[skip:].lower() for rival in rivals if any(map(str.isalpha, rival.notation[skip:]))}
    accepted = [texts[rival] for rival in texts if rival.frequency > STRAY_SHARE * usual.frequency]
    others = [rival for rival in texts if not any(_are_akin(texts[rival], text, language) for text in accepted)]
    is_settled = usual in texts and all(_are_related(text, texts[usual], language) for text in accepted)
    if not is_settled or not others or not _is_content_word(db, usual):
        return 0, 0
    explained = {text.lower(): times for text, times in conflicts.explained(db, usual.template.index).items()}
    left = {
        rival: rival.frequency
        - max((times for text, times in explained.items() if _are_akin(text, texts[rival], language)), default=0)
        for rival in others
    }
    stray = max(left, key=left.__getitem__)
    following = max([0, *(left[each] for each in others if not _are_akin(texts[each], texts[stray], language))])
    if stray.frequency < FEWEST_STRAYS or left[stray] - following < 2:
        return 0, 0
    return left[stray] - following, stray.frequency


def _are_akin(one: str, other: str, language: Language) -> bool:
    """Whether two translations may be forms of one."""
    if not language.spaced:
        return one in other or other in one
    return not {word[:_SHARED_START] for word in one.split()}.isdisjoint(word[:_SHARED_START] for word in other.split())


def _are_related(one: str, other: str, language: Language) -> bool:
    """Without spaces, one character in common is enough."""
    return _are_akin(one, other, language) or not (language.spaced or set(one).isdisjoint(other))


def _is_content_word(db: Database, stored: StoredTemplate) -> bool:
    """Words of grammar vary with their sentence. Without a parse, any word may be one of content."""
    places = templates.places(db, int(stored.id), 3)
    tags = [example.source.tags[at] for each, at, *_ in places if (example := examples.get(db, each))]
    return 2 * sum(tag[:2] in ("NN", "VB", "JJ", "") for tag in tags) > len(tags)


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
