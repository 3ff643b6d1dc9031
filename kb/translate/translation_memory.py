"""Sentences that the base has seen."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..analysis.sentence import Sentence
from ..analysis.text.forms import DIRECTION_MARKS, plain
from ..grammar.derivation import Derivation, Translation
from ..grammar.rules.constraints import is_worded_in, open_slots, taught_wordings
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.rulebook import Rulebook
from ..message import Message
from ..store import examples
from ..store.database import Database
from ..store.examples import StoredPair
from ..store.templates import TAUGHT, StoredTemplate
from ..templates.printing import format_template
from ..templates.template import WORD, Condition, Piece, Target, Template
from .precedence import choose, corrects, is_form_for
from .rewording import Replacement, reworded

MEMORY = "memory"
# The confidence of a match: a true one; but for its typography; with rivals, or from another context;
# with a term put in; but for a capital that may change its sense; and of another plural form.
_SURE, _RESPELLED, _CONTESTED, _REWORDED, _RECASED, _OTHER_FORM = 0.98, 0.95, 0.85, 0.8, 0.6, 0.5
_GUESSED = 0.4
"""The confidence of a match with a term put in where nothing but the order of the words shows its place."""
_LETTERS = re.compile(r"[^\W\d_]+")
_DIRECTION_MARK = re.compile(f"[{DIRECTION_MARKS}]")
_REASONS = {
    _GUESSED: "the memory holds this sentence, but no other example shows which words your terms replace",
    _REWORDED: "the memory holds this sentence, with other words for your terms or corrections",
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
        for term, (first, last), _ in self.replacements:
            source, tag = sentence.excerpt(*term.span), term.tag
            why = (
                "a correction taught it" if term.stored and term.stored.origin == TAUGHT else "the glossary requires it"
            )
            step.children.append(part := Derivation(*term.span, tag, source, term.stored, why))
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
    if corrects(best, message) and likeness[best.id] >= _RESPELLED:
        return MemoryMatch(best, _distinct(others), 1.0)
    if message.context and best.context == message.context:
        is_contested = any(pair.context == best.context for pair in others)
    else:
        is_contested = bool(others or (message.context and best.context))
    doubts = [_CONTESTED] * is_contested + [_OTHER_FORM] * (not is_form_for(best, message, language))
    return MemoryMatch(best, _distinct(others), min([likeness[best.id], *doubts]))


def recalled_pair(db: Database, translation: Translation) -> StoredPair | None:
    """The stored pair that gave the whole of a translation, if one did."""
    steps = translation.steps
    template = steps[0].template if len(steps) == 1 else None
    return examples.pair(db, int(str(template.id)[1:])) if template and template.origin == MEMORY else None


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


def within_constraints(match: MemoryMatch, decoder_input: DecoderInput) -> MemoryMatch | None:
    """A match that does what the glossary and the user's templates demand, if need be with terms put in."""
    if obeys(match.pair.target, decoder_input):
        return match
    text, replacements = reworded(match.pair.id, decoder_input) or ("", [])
    if not text or not obeys(text, decoder_input):
        return None
    confidence = _GUESSED if any(each.is_guess for each in replacements) else _REWORDED
    return MemoryMatch(match.pair._replace(target=text), [], min(match.confidence, confidence), replacements)


def obeys(text: str, decoder_input: DecoderInput) -> bool:
    """Whether a stored translation already does what the glossary and the user's templates demand."""
    bare = "".join(text.lower().split())
    if not all(is_worded_in(each, text) for each in taught_wordings(decoder_input.pins, decoder_input.written)):
        return False
    for pin in decoder_input.pins:
        if pin.stored and pin.stored.origin != TAUGHT and pin not in decoder_input.terms:
            # Where a template puts its slots cannot be read off a finished text, unless they hold placeholders.
            sentence = decoder_input.sentence
            if not pin.outline or not all(
                sentence.is_placeholder(start) and end == start + 1 for start, end in open_slots(pin)
            ):
                return False
            parts = (part if isinstance(part, str) else sentence.words[part[0]] for part in pin.outline)
            if "".join("".join(parts).lower().split()) not in bare:
                return False
    return decoder_input.is_obeyed_by(text)
