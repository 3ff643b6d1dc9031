"""Which of several stored translations of a text wins."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from pathlib import PurePath

from ..message import Message
from ..plurals import SEVERAL, category, only_one
from ..store.examples import StoredPair
from ..store.templates import TAUGHT


def choose(found: Sequence[StoredPair], message: Message, language: str) -> StoredPair:
    """Of the pairs for a text: the last correction, else the newest for its plural form and its context."""
    corrections = [pair for pair in found if corrects(pair, message)]
    others = [pair for pair in found if pair not in corrections]
    if not corrections:
        return _best(others, message, language)
    last = max(corrections, key=lambda pair: (pair.source == message.text, bool(pair.plural), pair.id))
    if not others or (last.context, last.plural) == (message.context, message.plural):
        return last
    # One that names no context or form is of the usual translation, and leaves alone those that differ from it.
    own, usual = (_best(others, each, language) for each in (message, Message(message.text, last.context, last.plural)))
    is_set_apart = (own.context and own.context == message.context) or (own.plural and own.plural == message.plural)
    return own if is_set_apart and own.target != usual.target else last


def is_form_for(pair: StoredPair, message: Message, language: str) -> bool:
    """Whether a pair has the plural form that is asked for. One that names none has the form for 1, or for 5."""
    if message.plural in (None, pair.plural):
        return True
    if pair.plural is None and message.plural == category(language, 1):
        return only_one(language) or message.plural == category(language, SEVERAL) or pair.unit == message.unit
    return pair.plural is None and message.plural == category(language, SEVERAL)


def corrects(pair: StoredPair, message: Message) -> bool:
    """A correction that was made for a context or a form is only a pair like any other elsewhere."""
    return pair.origin == TAUGHT and pair.context in (None, message.context) and pair.plural in (None, message.plural)


def _best(found: Sequence[StoredPair], message: Message, language: str) -> StoredPair:
    def suits(pair: StoredPair) -> tuple[bool, ...]:
        is_usual_form = pair.plural is None or pair.plural in (category(language, 1), category(language, SEVERAL))
        return (
            is_form_for(pair, message, language),
            pair.plural == message.plural if message.plural else is_usual_form,
            bool(message.context) and pair.context == message.context,
            not message.max_length or len(pair.target) <= message.max_length or pair.unit == (message.unit or ""),
            is_usual_form,
            pair.plural not in ("zero", "two"),
        )

    if len(found) == 1:
        return found[0]
    most = max(map(suits, found))
    found = [pair for pair in found if suits(pair) == most]
    best = _newest(found)
    # Entries of one catalogue may share a text, and catalogues an entry. There, each has its own translation.
    own = [pair for pair in found if message.unit is not None and pair.unit == message.unit and _are_peers(pair, best)]
    closest = max((_shared_path(pair.file, message.file) for pair in own), default=0)
    return _newest([pair for pair in own if _shared_path(pair.file, message.file) == closest] or [best])


def _are_peers(pair: StoredPair, newest: StoredPair) -> bool:
    """Whether the newest pair is the same unit or another entry learned beside this one, and not its revision."""
    if newest.unit == pair.unit:
        return True
    is_same_kind = PurePath(newest.file or "").suffix == PurePath(pair.file or "").suffix
    is_beside = newest.file == pair.file or newest.context or (newest.unit and is_same_kind)
    return newest.batch == pair.batch and bool(is_beside)


def _newest(found: Sequence[StoredPair]) -> StoredPair:
    """By their dates where they have them, then by the order of imports, then the translation seen most."""
    latest = max(pair.date or "" for pair in found)
    current = [pair for pair in found if pair.date in (None, latest)]
    times: Counter[tuple[int, str]] = Counter()
    for pair in current:
        times[pair.batch, pair.target] += pair.times
    return max(current, key=lambda pair: (pair.batch, bool(pair.date), times[pair.batch, pair.target], -pair.id))


def _shared_path(first: str | None, second: str | None) -> int:
    """How many of their last parts two paths share."""
    parts = zip(*(PurePath(path or "").parts[::-1] for path in (first, second)), strict=False)
    return len(list(takewhile(lambda both: both[0] == both[1], parts)))
