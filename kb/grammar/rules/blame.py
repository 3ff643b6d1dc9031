"""Names the templates that make a translation differ from an earlier one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from rapidfuzz.distance import Indel

from ...analysis.sentence import Sentence
from ...store.templates import TAUGHT, WRITTEN, StoredTemplate
from ..derivation import Derivation, Word
from .constraints import GLOSSARY, is_worded_in, literal_text
from .matcher import Matcher
from .rulebook import Rulebook
from .trie import grammar_of

_MOST_NAMED = 3


def blame(
    roots: Sequence[Derivation],
    sentences: Sequence[Sentence],
    texts: tuple[str, str],
    withdrawn: Sequence[StoredTemplate],
    rulebook: Rulebook,
) -> list[StoredTemplate]:
    """`texts` are the earlier translation and the present one, and `withdrawn` the templates that no longer apply.

    An edit is a likelier cause than what was learned, so learned templates are named only if no edit fits.
    """
    words = [word for root in roots for word in root.words]
    new, beside = _differing(words, rulebook.units(texts[0]))
    steps = [step for root in roots for step in root.walk() if step.template]
    own = [step for step in steps if step.template and step.template.origin in (WRITTEN, TAUGHT, GLOSSARY)]
    gone = list(_missed(withdrawn, sentences, *texts, rulebook))
    writing = [step for step in own if any(word.step is step for word in new)]
    moving = [step for step in own if not {*new, *beside}.isdisjoint(step.words)]
    learned = [word.step for word in new or beside if word.step.template]
    found = writing or ([] if gone else moving or own or learned or steps)
    named = [step.template for step in found if step.template]
    named.sort(key=lambda stored: -(stored.edit_id or 0))
    return list(dict.fromkeys(named + gone))[:_MOST_NAMED]


def _differing(words: Sequence[Word], earlier: Sequence[str]) -> tuple[list[Word], list[Word]]:
    """The words that are new, and those beside which some have gone."""
    new: list[Word] = []
    beside: list[Word] = []
    now = [word.text.lower() for word in words]
    # The earlier text has as one word what a template joins.
    starts = [at for at, word in enumerate(words) if not at or word.space_before or not word.text[:1].isalnum()]
    parts = {"".join(now[start:end]): now[start:end] for start, end in pairwise([*starts, len(now)])}
    old = [part for unit in map(str.lower, earlier) for part in parts.get(unit, [unit])]
    for change in Indel.opcodes(old, now):
        if change.tag == "insert":
            new += words[change.dest_start : change.dest_end]
        elif change.tag == "delete":
            beside += words[max(change.dest_start - 1, 0) : change.dest_start + 1]
    return new, beside


def _missed(
    withdrawn: Sequence[StoredTemplate], sentences: Sequence[Sentence], earlier: str, now: str, rulebook: Rulebook
) -> Iterator[StoredTemplate]:
    """The withdrawn templates that would still match, and whose words only the earlier translation has."""
    gone = {stored.notation for stored in withdrawn}
    for sentence in sentences if withdrawn else ():
        grammar = grammar_of(withdrawn) + rulebook.templates_for(sentence, WRITTEN, TAUGHT)
        for match in Matcher(rulebook.tester(sentence)).parse(grammar, lambda _: True):
            is_lost = not is_worded_in(match, now) or not literal_text(match)
            if match.stored and match.stored.notation in gone and is_lost and is_worded_in(match, earlier):
                yield match.stored
