"""A user's word on pairs of words: those that are never linked, and those that always are."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..analysis.example import Link
from ..analysis.lang import Language
from ..analysis.sentence import Sentence
from .words import Links


class LinkRule(NamedTuple):
    """`word` is a form or a lemma of the source, and `target` one word or more of the target."""

    word: str
    target: str
    required: bool


class LinkRules:
    def __init__(self, rules: Iterable[LinkRule], language: Language) -> None:
        self._language = language
        self._by_word: dict[str, list[tuple[list[str], bool]]] = {}
        # What is forbidden goes last, so that it holds even inside what is required.
        for word, target, required in sorted(rules, key=lambda rule: not rule.required):
            units = list(map(language.normalize, language.split_units(target)))
            self._by_word.setdefault(word, []).append((units, required))

    def applied(self, source: Sentence, units: Sequence[str], links: Iterable[Link]) -> tuple[Link, ...]:
        """A required pair takes its word and its units from whatever else they were linked to."""
        found, settled = set(links), set[Link]()
        for word in [each for each in dict.fromkeys((*source.forms, *source.lemmas)) if each in self._by_word]:
            forms = list(map(self._language.normalize, units))
            places = [at for at in range(len(source)) if word in (source.forms[at], source.lemmas[at])]
            for wanted, required in self._by_word[word]:
                starts = [at for at in range(len(forms)) if forms[at : at + len(wanted)] == wanted]
                runs = [range(start, start + len(wanted)) for start in starts if wanted]
                if not required:
                    found -= {(at, unit) for at in places for run in runs for unit in run}
                    continue
                for at, run in _paired(places, runs, found, len(forms) / len(source)):
                    own = {(at, unit) for unit in run}
                    if not own <= found:
                        found = own | {
                            link for link in found if link in settled or (link[0] != at and link[1] not in run)
                        }
                    settled |= own
        return tuple(sorted(found))

    def applied_to(self, source: Sentence, target: Sentence, links: Links) -> Links:
        if self._by_word.keys().isdisjoint((*source.forms, *source.lemmas)):
            return links
        ruled = self.applied(source, self._language.units(target).words, links.units)
        return links if ruled == links.units else with_words(ruled, target, self._language)


def with_words(links: tuple[Link, ...], target: Sentence, language: Language) -> Links:
    """Links to a target's units, with those to its words that follow from them."""
    word_of = [bisect_right(target.starts, start) - 1 for start in language.units(target).starts]
    return Links(tuple(sorted({(word, word_of[unit]) for word, unit in links})), links)


def _paired(places: list[int], runs: list[range], links: set[Link], scale: float) -> list[tuple[int, range]]:
    """Each occurrence of a word with one of its target: those that are linked already, then the nearest."""

    def distance(pair: tuple[int, range]) -> tuple[bool, float]:
        at, run = pair
        return links.isdisjoint((at, unit) for unit in run), abs(at * scale - run.start)

    pairs: list[tuple[int, range]] = []
    for at, run in sorted(((at, run) for at in places for run in runs), key=distance):
        if all(at != other and run != taken for other, taken in pairs):
            pairs.append((at, run))
    return pairs
