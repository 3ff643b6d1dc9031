"""Sentences that the base has seen."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from ...analysis.sentence import Sentence
from ...analysis.text.forms import plain
from ...message import Message
from ...plurals import SEVERAL, category, only_one
from ...store import examples
from ...store.database import Database
from ...store.examples import StoredPair
from ...store.templates import TAUGHT, StoredTemplate
from ...templates.printing import format_template
from ...templates.template import WORD, Condition, Piece, Target, Template
from ..derivation import Derivation, Translation
from .constraints import is_worded_in, literal_text, open_slots
from .decoder_input import DecoderInput
from .disabled import times_held
from .rewording import Replacement, reworded
from .rulebook import Rulebook

MEMORY = "memory"
# The confidence of a match: a true one; but for its typography; with rivals, or from another context;
# with a term put in; but for a capital that may change its sense; and of another plural form.
_SURE, _RESPELLED, _CONTESTED, _REWORDED, _RECASED, _OTHER_FORM = 0.98, 0.95, 0.85, 0.8, 0.6, 0.5
_LETTERS = re.compile(r"[^\W\d_]+")
_DIRECTION_MARK = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_REASONS = {
    _REWORDED: "the memory holds this sentence, with other words for your terms",
    _RECASED: "the memory holds this sentence with other capitals",
    _OTHER_FORM: "the memory holds another plural form of this sentence",
}


class MemoryMatch(NamedTuple):
    pair: StoredPair
    rivals: list[StoredPair]
    confidence: float
    replacements: Sequence[Replacement] = ()
    """The terms that were put into `pair.target`."""

    @property
    def is_correction(self) -> bool:
        return self.confidence == 1

    def derivation(self, sentence: Sentence, rulebook: Rulebook) -> Derivation:
        reason = "you corrected this sentence" if self.is_correction else "the memory holds this sentence"
        reason = _REASONS.get(self.confidence, reason)
        step = Derivation(0, len(sentence), "S", sentence.text, memory_template(self.pair), reason)
        step.write(rulebook.units(self.pair.target))
        for term, (first, last) in self.replacements:
            source, tag = sentence.excerpt(*term.span), term.tag
            step.children.append(part := Derivation(*term.span, tag, source, term.stored, "the glossary requires it"))
            part.words = step.words[first:last]
            for word in part.words:
                word.step = part
        for word in step.words:
            word.confidence = self.confidence
        return step


def memory_template(pair: StoredPair) -> StoredTemplate:
    """A whole pair as a template, named after its example."""
    template = Template("X", (Piece((Condition(WORD, " ".join(pair.source.split())),)),), (Target((pair.target,)),))
    return StoredTemplate(f"e{pair.id}", format_template(template), MEMORY, pair.times)


def recall(sentence: Sentence, rulebook: Rulebook, message: Message | None = None) -> MemoryMatch | None:
    """The stored translation that suits a sentence best. `message` is the text that it is, or is part of."""
    text, language = sentence.text, rulebook.target.code
    found = [pair for pair in examples.with_source(rulebook.db, sentence) if not pair.background]
    if found and rulebook.disabled:
        off = {stored.notation for stored in rulebook.disabled}
        found = [pair for pair in found if pair.origin == TAUGHT or memory_template(pair).notation not in off]
    likeness = {pair.id: _likeness(pair.source, text) for pair in found}
    if not any(likeness.values()):
        return None
    message = message if message and message.text.strip() == text else Message(text)
    # A correction holds for every spelling that means the same.
    most = max(likeness.values())
    best = choose(
        [pair for pair in found if likeness[pair.id] >= (min(most, _RESPELLED) if pair.origin == TAUGHT else most)],
        message,
        language,
    )
    others = [pair for pair in reversed(found) if likeness[pair.id] and pair.target != best.target]
    if message.plural:
        others = [pair for pair in others if is_form_for(pair, message, language)]
    if _corrects(best, message) and likeness[best.id] >= _RESPELLED:
        return MemoryMatch(best, _distinct(others), 1.0)
    if message.context and best.context == message.context:
        is_contested = any(pair.context == best.context for pair in others)
    else:
        is_contested = bool(others or (message.context and best.context))
    doubts = [_CONTESTED] * is_contested + [_OTHER_FORM] * (not is_form_for(best, message, language))
    return MemoryMatch(best, _distinct(others), min([likeness[best.id], *doubts]))


def choose(found: Sequence[StoredPair], message: Message, language: str) -> StoredPair:
    """Of the pairs for a text: the last correction, else the newest for its plural form and its context."""
    corrections = [pair for pair in found if _corrects(pair, message)]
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


def recalled_pair(db: Database, translation: Translation) -> StoredPair | None:
    """The stored pair that gave the whole of a translation, if one did."""
    steps = translation.steps
    template = steps[0].template if len(steps) == 1 else None
    return examples.pair(db, int(str(template.id)[1:])) if template and template.origin == MEMORY else None


def _corrects(pair: StoredPair, message: Message) -> bool:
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
    own = [
        pair
        for pair in found
        if message.unit is not None
        and pair.unit == message.unit
        and (best.unit == pair.unit or (best.batch == pair.batch and (best.file == pair.file or best.context)))
    ]
    closest = max((_shared_path(pair.file, message.file) for pair in own), default=0)
    return _newest([pair for pair in own if _shared_path(pair.file, message.file) == closest] or [best])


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


def _likeness(stored: str, text: str) -> float:
    """The confidence that its spelling leaves a match. 0 if a mark of direction differs, or a word is an acronym."""
    if stored == text:
        return _SURE
    if _DIRECTION_MARK.findall(stored) != _DIRECTION_MARK.findall(text):
        return 0.0
    sides = [_LETTERS.findall(re.sub("[&_~]", "", " ".join(map(plain, each.split())))) for each in (stored, text)]
    differing = [(at, one, other) for at, (one, other) in enumerate(zip(*sides, strict=False)) if one != other]
    if not differing or (len(sides[1]) > 1 and "".join(sides[1]).isupper()):
        return _RESPELLED
    if any(len(one) > 1 and one.isupper() != other.isupper() for _, one, other in differing):
        return 0.0
    is_title = any(all(word[0].isupper() for word in words if len(word) > 3) for words in sides)
    return _RESPELLED if len(sides[1]) > 1 and (is_title or differing[-1][0] == 0) else _RECASED


def _distinct(pairs: Sequence[StoredPair]) -> list[StoredPair]:
    return list({pair.target: pair for pair in pairs}.values())


def holds_terms(text: str, decoder_input: DecoderInput) -> bool:
    """Whether a translation has each glossary term, as whole words and as often as the source asks."""
    wanted = Counter(literal_text(match) for match in decoder_input.terms)
    return all(times_held(term, text, decoder_input.rulebook.target) >= times for term, times in wanted.items())


def honouring(match: MemoryMatch, decoder_input: DecoderInput) -> MemoryMatch | None:
    """A match that does what the glossary and the user's templates demand, if need be with terms put in."""
    if obeys(match.pair.target, decoder_input):
        return match
    text, replacements = (decoder_input.terms and reworded(match.pair.id, decoder_input)) or ("", [])
    if not text or not obeys(text, decoder_input):
        return None
    return MemoryMatch(match.pair._replace(target=text), [], min(match.confidence, _REWORDED), replacements)


def obeys(text: str, decoder_input: DecoderInput) -> bool:
    """Whether a stored translation already does what the glossary and the user's templates demand."""
    bare = "".join(text.lower().split())
    for pin in decoder_input.pins:
        if pin.stored and pin.stored.origin == TAUGHT:
            if not is_worded_in(pin, text):
                return False
        elif pin.stored and pin not in decoder_input.terms:
            # Where a template puts its slots cannot be read off a finished text, unless they hold placeholders.
            sentence = decoder_input.sentence
            if not pin.outline or not all(
                sentence.is_placeholder(start) and end == start + 1 for start, end in open_slots(pin)
            ):
                return False
            parts = (part if isinstance(part, str) else sentence.words[part[0]] for part in pin.outline)
            if "".join("".join(parts).lower().split()) not in bare:
                return False
    return holds_terms(text, decoder_input)
