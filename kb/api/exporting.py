"""Puts the examples in a form in which the same translations win when they are imported again."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from ..formats.records import Pair, timestamp
from ..message import Message
from ..store import examples
from ..store.database import Database
from ..store.examples import TAUGHT, StoredPair
from ..translate.precedence import choose


def exported_pairs(db: Database, language: str) -> Iterator[Pair]:
    """Pairs of one source stand together. Those of other products are left out, or they would become the user's."""
    by_source: dict[str, list[StoredPair]] = {}
    for pair in examples.pairs(db):
        if not pair.background:
            by_source.setdefault(pair.source, []).append(pair)
    now = timestamp(datetime.now(UTC).isoformat()) or ""
    for group in by_source.values():
        has_rivals = any(pair.target != group[0].target for pair in group)
        for pair in _settled(group, language, now) if has_rivals else group:
            yield Pair(pair.source, pair.target, "", pair.id, None, pair.context, pair.plural, pair.date)


def _settled(group: Sequence[StoredPair], language: str, now: str) -> list[StoredPair]:
    """What wins comes first and has the latest date. A correction takes the place of what it overrules."""
    newest = max(pair.date or "" for pair in group)
    settled: dict[tuple[str, str | None, str | None], StoredPair] = {}
    usual = choose(group, Message(group[0].source), language)
    for pair in (usual, *group):
        winner = choose(group, Message(pair.source, pair.context, pair.plural), language)
        # Without a date, a winner could lose to what it beat only by coming in a later import.
        is_behind = winner.origin == TAUGHT or (winner.date or "") < newest
        won = pair._replace(
            target=winner.target, date=max(now, newest) if is_behind and winner is usual else winner.date
        )
        for each in (won,) if winner.origin == TAUGHT else (won, pair):
            settled.setdefault((each.target, each.context, each.plural), each)
    return list(settled.values())
