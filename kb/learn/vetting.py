"""Tries the templates of a correction on the stored pairs, before they are kept."""

import functools
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ..analysis.example import Example
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.rules.conditions import Match, Tester, spelling
from ..grammar.rules.constraints import is_worded_in, own_positions
from ..grammar.rules.holding import rows_holding
from ..grammar.rules.matcher import Matcher
from ..grammar.rules.rulebook import Rulebook
from ..grammar.rules.trie import grammar_of
from ..store import examples
from ..store.templates import TAUGHT, StoredTemplate
from ..templates.printing import format_template
from ..templates.template import HEAD, LEMMA, WORD, Template
from .corrections import Candidate

MOST_TRIED = 150
"""Of the pairs that hold a template's words, this many are tried, from all over the base."""
FEW = 3
"""A template may overrule this many pairs, however they translate its words."""
MOST_OVERRULED = 40
"""One correction does not outvote more pairs than this."""
UNLIKE_SHARE = 0.25
"""Where words are inflected, a template must not overrule pairs that may only have its words in another form."""
GUESS_PRECISION = 0.75


class Verdict(NamedTuple):
    """`overruled` are the pairs that a template matches and that lack its words. `refusal` is empty if it is kept."""

    candidate: Candidate
    overruled: list[Example]
    refusal: str


class Vetter:
    """`corrected` is the source that the templates come from, and `replaced` the words that its draft lost.

    With `is_lenient` the user has chosen to overrule."""

    def __init__(
        self,
        rulebook: Rulebook,
        index: ExampleIndex,
        corrected: str,
        replaced: Collection[str] = (),
        is_lenient: bool = False,
    ) -> None:
        self._replaced = replaced
        self._is_lenient = is_lenient
        self._rulebook, self._index, self._corrected = rulebook, index, corrected
        self._example = functools.cache(functools.partial(examples.get, rulebook.db))
        self._testers: dict[int, Tester] = {}
        self._holding = functools.cache(functools.partial(rows_holding, index))

    def verdict(self, candidate: Candidate) -> Verdict:
        holding = self._holding_all(candidate.template)
        tried = holding[:: len(holding) // MOST_TRIED + 1]
        agreeing, overruled, wordings = [], [], Counter[tuple[str, ...]]()
        for example, match in self._matches(candidate.template, tried):
            if is_worded_in(match, example.target):
                agreeing.append(example)
            else:
                overruled.append(example)
                wordings[_wording(example, match)] += 1
        total = round(len(overruled) * len(holding) / max(len(tried), 1))
        unlike = [each for each in overruled if not any(word in each.target.lower() for word in self._replaced)]
        refusal = ""
        if candidate.is_guess:
            if not agreeing or len(agreeing) < GUESS_PRECISION * (len(agreeing) + len(overruled)):
                refusal = f"{len(agreeing)} stored pairs bear it out, and {len(overruled)} do not"
        elif self._is_lenient:
            pass
        elif self._rulebook.target.spaced and len(unlike) > UNLIKE_SHARE * (len(agreeing) + len(overruled)):
            refusal = f"{len(unlike)} stored pairs have neither its words nor those that it replaces"
        elif len(overruled) > max(FEW, len(agreeing)):
            if total > MOST_OVERRULED:
                refusal = f"it would overrule {'about ' * (total > len(overruled))}{total} stored pairs"
            elif 2 * max(wordings.values()) < len(overruled):
                refusal = f"{len(overruled)} stored pairs translate its words in {len(wordings)} other ways"
        return Verdict(candidate, overruled, refusal)

    def overruled(self, template: Template) -> list[Example]:
        """The pairs that a template matches and that lack its words."""
        return self.verdict(Candidate(template, (0, 0), (0, 0))).overruled

    def _matches(self, template: Template, example_ids: list[int]) -> Iterator[tuple[Example, Match]]:
        grammar = grammar_of([StoredTemplate("", format_template(template), TAUGHT, 1)])
        for example_id in example_ids:
            example = self._example(example_id)
            if example is None or example.source.text == self._corrected:
                continue
            if example_id not in self._testers:
                self._testers[example_id] = self._rulebook.tester(example.source)
            if match := next(Matcher(self._testers[example_id]).all_matches(grammar), None):
                yield example, match

    def _holding_all(self, template: Template) -> list[int]:
        """The ids of the pairs that hold every word that a template names."""
        tests = [each for piece in template.pieces for each in piece.conditions]
        tests += [each for neighbour in template.context for each in neighbour.conditions]
        texts = [value for kind, value in tests if kind in (WORD, LEMMA, HEAD)]
        texts += [template.index] * template.selects_word
        language = self._rulebook.source
        words = {pair for text in texts for pair in zip(*spelling(text, language), strict=True)}
        rows = functools.reduce(np.intersect1d, map(self._holding, words)) if words else np.zeros(0, int)
        return self._index.examples["id"][rows].tolist()


def _wording(example: Example, match: Match) -> tuple[str, ...]:
    """The first unit that a pair gives each of a match's own words of content, which leaves its particles aside."""
    own = own_positions(match)
    firsts: dict[int, str] = {}
    for word, unit in sorted(example.links):
        if word in own and example.source.tags[word][:2] in ("VB", "NN", "JJ", "RB", ""):
            firsts.setdefault(word, example.symbols[unit].lower())
    return tuple(firsts.values())
