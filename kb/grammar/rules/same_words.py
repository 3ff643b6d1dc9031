"""Other templates can write what a disabled one did. This bans them, and finds the steps that still do."""

from collections.abc import Iterator
from itertools import groupby

from ...analysis.sentence import Sentence
from ...store import lexicon
from ...store.templates import StoredTemplate
from ...templates.printing import format_template
from ..derivation import Derivation, taken_by
from .conditions import Match, Tester
from .constraints import is_worded_in, literal_text, open_slots, own_positions
from .disabled import DROPPED, Ban, loosened
from .matcher import Matcher
from .rulebook import Rulebook
from .trie import grammar_of

STRAY = 0.02
"""A word that some source words give less often than this is not theirs: it would come back with a neighbour."""
OWN = 0.3
"""A word in a slot may keep a translation that it has this often."""


def find_bans(tester: Tester, rulebook: Rulebook) -> list[Ban]:
    """What the disabled templates forbid in a sentence."""
    matcher, sentence = Matcher(tester), tester.sentence
    found: dict[Ban, set[int]] = {}
    for grammar, is_exact in ((rulebook.bans, False), (rulebook.exact_bans, True)):
        for match in matcher.all_matches(grammar):
            found.setdefault(effect(match, sentence, rulebook), set()).update(range(*match.span) if is_exact else ())
    return list({each for ban, span in found.items() for each in (ban, *_word_bans(ban, span, sentence, rulebook))})


def effect(match: Match, sentence: Sentence, rulebook: Rulebook) -> Ban:
    """The words that a learned template takes, and what it gives. A placeholder is both a word and a slot."""
    copies = [start for start, end in open_slots(match) if end - start == 1 and sentence.is_placeholder(start)]
    parts = (rulebook.units(part) if isinstance(part, str) else [None] for part in match.outline)
    return Ban(frozenset(own_positions(match).union(copies)), tuple(unit for part in parts for unit in part))


def _word_bans(ban: Ban, span: set[int], sentence: Sentence, rulebook: Rulebook) -> Iterator[Ban]:
    """Ban a template's least likely target word for its source words. The rest of its output may well be right.

    `span` has the positions where the template matches with its own tags. The ban covers the slots' words there too.
    """
    if len(ban.positions) == 1 and None not in ban.output:
        return
    language, lemmas = rulebook.target, sentence.lemmas
    runs = (language.join([unit for unit in run if unit]) for _, run in groupby(ban.output, bool))
    words = [word for run in runs for word in language.tokenize(run).words if any(map(str.isalnum, word))]
    if not words:
        dropped = (at for at in ban.positions if sentence.forms[at].isalpha() and not sentence.is_placeholder(at))
        yield from (Ban(frozenset([at]), DROPPED) for at in dropped)
        return
    joint, totals, _ = lexicon.link_counts(rulebook.db, lemmas, [language.normalize(word) for word in words])

    def share(position: int, word: str) -> float:
        return joint.get((lemmas[position], language.normalize(word)), 0) / totals.get(lemmas[position], 1)

    def called_for(word: str) -> tuple[bool, float]:
        most = max(share(at, word) for at in ban.positions)
        return (True, -most) if word in language.verb_particles or most < STRAY else (False, most)

    weakest = min(words, key=called_for)
    denied = ban.positions.union(at for at in span if share(at, weakest) < OWN or not sentence.forms[at].isalpha())
    yield from (Ban(frozenset([at]), tuple(rulebook.units(weakest))) for at in denied)


def steps_writing(stored: StoredTemplate, root: Derivation, sentence: Sentence, rulebook: Rulebook) -> list[Derivation]:
    """The steps that write a template's words where it matches. If it writes none, those that take its source words."""
    template = loosened(stored.template) or stored.template
    grammar = grammar_of([stored._replace(notation=format_template(template))])
    matcher, found = Matcher(rulebook.tester(sentence)), []
    for match in matcher.all_matches(grammar):
        wanted = {unit.lower() for unit in rulebook.units(literal_text(match)) if any(map(str.isalnum, unit))}
        own = own_positions(match)
        near = [word for word in root.words if not _spoken_for(word.step).isdisjoint(range(*match.span))]
        if not wanted:
            found += [step for step in root.walk() if taken_by(step) & own]
        elif is_worded_in(match, "".join(word.text for word in near)):
            steps = [word.step for word in near if word.text.lower() in wanted]
            found += [step for step in steps if taken_by(step) & own] or steps
    return list(dict.fromkeys(found))


def _spoken_for(step: Derivation) -> set[int]:
    """A step with no source word of its own writes for all those in its slots."""
    return taken_by(step) or set(range(step.start, step.end))
