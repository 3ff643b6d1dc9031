"""Reads off a parse the words that each word is tied to: its object, its subject, its noun and its verb."""

import functools
from typing import NamedTuple

from ..sentence import Phrase, Sentence

_NOMINAL = frozenset(["NP", "BNP", "NN", "NNS", "NNP", "NNPS", "PRP", "CD"])
_CLAUSES = frozenset(["S", "SQ", "SINV", "SBAR", "SBARQ"])
_PASSED_OVER = frozenset(["RB", "RP", "PRT", "ADVP", "IN", "HYPH"])
"""What may stand between a verb and its object."""
_BEFORE_AGENT = "by"


class Ties(NamedTuple):
    """Each maps a word's position to that of the word tied to it. The names are those of the notation."""

    obj: dict[int, int]
    """Of a verb or preposition. A verb without one takes that of the preposition after it, unless that is its agent."""
    subj: dict[int, int]
    noun: dict[int, int]
    """What a determiner, number or adjective modifies, or is said of."""
    verb: dict[int, int]
    """What governs an object or a preposition."""

    def is_oblique(self, verb: int) -> bool:
        """Whether a word's object is really that of the preposition after it."""
        governed = (word for word, head in self.verb.items() if head == verb)
        return verb in self.obj and any(self.obj.get(word) == self.obj[verb] for word in governed)


def ties_of(sentence: Sentence) -> Ties:
    """A sentence keeps only its phrases and their heads, so the ties follow from where those stand."""
    ties = Ties({}, {}, {}, {})
    widest = list(map(_word, sentence.tags, range(len(sentence)))) if sentence.phrases else []
    predicates: dict[int, int] = {}
    for phrase in reversed(sentence.phrases):
        tag, start, end, head = phrase
        parts, position = [], start
        while position < end:
            parts.append(widest[position])
            position = widest[position].end
        widest[start] = phrase
        if tag in ("NP", "BNP"):
            ties.noun.update((part.head, head) for part in parts if part.head < head)
        elif tag in ("VP", "PP"):
            _tie_complements(sentence, phrase, [part for part in parts if part.start > head], ties, predicates)
        elif tag in _CLAUSES:
            _tie_subject(head, parts, ties, predicates)
    return ties


@functools.lru_cache(1 << 12)
def _word(tag: str, position: int) -> Phrase:
    return Phrase(tag, position, position + 1, position)


def _tie_complements(
    sentence: Sentence, phrase: Phrase, after: list[Phrase], ties: Ties, predicates: dict[int, int]
) -> None:
    """`predicates` gains the adjective of a verb such as "be", which waits for the subject."""
    head = phrase.head
    first = next((part for part in after if part.tag not in _PASSED_OVER), None)
    if first and first.tag in _NOMINAL:
        ties.obj.setdefault(head, first.head)
    if phrase.tag == "PP":
        return
    direct = ties.obj.get(head)
    if direct is not None:
        ties.verb[direct] = head
    elif first and first.tag == "PP" and first.head in ties.obj and sentence.forms[first.head] != _BEFORE_AGENT:
        ties.obj[head] = ties.obj[first.head]
    for part in after:
        if part.tag == "PP":
            ties.verb[part.head] = head
        elif part.tag == "ADJP" and direct is not None:
            ties.noun[part.head] = direct
        elif part.tag == "ADJP":
            predicates.setdefault(head, part.head)


def _tie_subject(head: int, parts: list[Phrase], ties: Ties, predicates: dict[int, int]) -> None:
    nominals = [part.head for part in parts if part.tag in _NOMINAL and part.head != head]
    before = [at for at in nominals if at < head]
    if not nominals or head in ties.subj:
        return
    subject = ties.subj[head] = before[-1] if before else nominals[0]
    adjective = predicates.get(head, next((part.head for part in parts if part.tag == "ADJP"), None))
    if adjective is not None:
        ties.noun.setdefault(adjective, subject)
