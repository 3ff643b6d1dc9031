"""A string with everything that the base knows of it, as a language model is asked for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ...draft.protocol import Question
from ...grammar.rules.conditions import Match
from ...grammar.rules.decoder_input import DecoderInput
from ...grammar.rules.disabled import Ban
from ...message import Message
from ...store.examples import TAUGHT, StoredPair
from .own_pairs import ClosePair

_LONGEST_COMMENT = 500
_MOST_EXAMPLES = 8


@dataclass
class DraftCase:
    """What the base knows of a string, or of one branch of its choices."""

    decoder_input: DecoderInput
    closest: Sequence[ClosePair]
    remembered: Sequence[StoredPair]
    """The stored pairs for some of its sentences."""

    @property
    def corrected(self) -> list[StoredPair]:
        return [pair for pair in self.remembered if pair.origin == TAUGHT]

    @property
    def templates(self) -> list[Match]:
        """The matches of the templates that a user wrote or taught, and that have their way here."""
        written, sentence = self.decoder_input.written, self.decoder_input.sentence
        firm = {(choice.span, choice.template) for choice in self.decoder_input.choices if choice.is_firm}
        found = [pin for pin in self.decoder_input.pins if pin.stored]
        found += [match for match in written if (match.span, match.stored) in firm]
        return [
            each for each in found if not any(sentence.excerpt(*each.span) in pair.source for pair in self.corrected)
        ]

    @property
    def wordings(self) -> list[tuple[str, str]]:
        excerpt = self.decoder_input.sentence.excerpt
        corrected = [(pair.source, pair.target) for pair in self.corrected]
        return corrected + [(excerpt(*match.span), self.wording(match)) for match in self.templates]

    def wording(self, match: Match) -> str:
        """What a template writes, with the source of each slot in brackets."""
        excerpt = self.decoder_input.sentence.excerpt
        return " ".join(part if isinstance(part, str) else f"[{excerpt(*part)}]" for part in match.outline)

    def banned(self, ban: Ban) -> tuple[str, str]:
        """The words of a disabled template, and what they must not give."""
        words, language = self.decoder_input.sentence.words, self.decoder_input.rulebook.target
        runs = (language.join([unit for unit in run if unit]) or "…" for _, run in groupby(ban.output, bool))
        return " ".join(words[at] for at in sorted(ban.positions)), " ".join(runs)


class Asked(NamedTuple):
    """A whole string that the memory does not hold, and the question that is sent for it."""

    message: Message
    question: Question


def asked(message: Message, cases: Sequence[DraftCase]) -> Asked:
    """`cases` are those of its branches, or its own."""
    pairs = [pair for case in cases for pair in (*case.remembered, *(each.pair for each in case.closest))]
    bans = [case.banned(ban) for case in cases for ban in case.decoder_input.bans if any(ban.output)]
    fields = {
        "source": message.text.strip(),
        "key": message.key or message.context,
        "context": message.context if message.key and message.context != message.key else None,
        "comments": [comment[:_LONGEST_COMMENT] for comment in message.comments],
        "plural_form": message.plural,
        "max_length": message.max_length,
        "previous": message.previous and _sides([message.previous])[0],
        "examples": [
            {"source": pair.source, "target": pair.target} | ({"corrected": True} if pair.origin == TAUGHT else {})
            for pair in sorted(dict.fromkeys(pairs), key=lambda pair: pair.origin != TAUGHT)[:_MOST_EXAMPLES]
        ],
        "glossary": _sides(
            [(each.term.source, each.term.target) for case in cases for each in case.decoder_input.terms]
        ),
        "wording": _sides(
            [(word, word) for word in message.locked] + [each for case in cases for each in case.wordings]
        ),
        "avoid": _sides(sorted(bans)),
    }
    return Asked(message, {name: value for name, value in fields.items() if value})


def asked_again(question: Question, fault: str, draft: str | None = None) -> Question:
    longest = 3 * len(question["source"]) + 100
    return {**question, "rejected": {"fault": fault} | ({} if draft is None else {"text": draft[:longest]})}


def _sides(pairs: Sequence[tuple[str, str]]) -> list[dict[str, str]]:
    return [{"source": source, "target": target} for source, target in dict.fromkeys(pairs)]
