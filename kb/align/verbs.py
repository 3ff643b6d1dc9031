"""Gives a verb back to its source verb, where the object or its article has taken it.

打篮球 and 弹钢琴 are single words to the segmenter, and in a small corpus 弹 goes with "the" as often as with "play".
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..analysis.example import Link
from ..analysis.lang import Language
from ..analysis.sentence import Sentence

LOYALTY = 0.5
"""A character is taken for a verb's if this share of the pairs that hold it hold that verb."""
_LONGEST_FUNCTION_WORD = 7


class VerbFinder:
    def __init__(
        self,
        pairs: Sequence[tuple[Sentence, Sentence]],
        senses: Mapping[str, Mapping[str, float]],
        source_language: Language,
        target_language: Language,
    ) -> None:
        """`senses` has the dictionary's translations of each lemma."""
        self._source = source_language
        self._particles = target_language.verb_particles
        self._senses = senses
        self._seen: Counter[str] = Counter()
        self._together: Counter[tuple[str, str]] = Counter()
        for source, target in pairs:
            characters = set("".join(target.forms))
            self._seen.update(characters)
            for verb in {source.lemmas[verb] for verb, _ in self._verbs_and_objects(source)}:
                self._together.update([(verb, character) for character in characters])

    def may_mend(self, source: Sentence) -> bool:
        return any(self._verbs_and_objects(source)) or not self._source.definite_articles.isdisjoint(source.forms)

    def mended(self, source: Sentence, units: Sentence, links: Sequence[Link]) -> set[Link]:
        """The links, with one more for each verb that had none and whose character can be told."""
        # A particle belongs to the verb before it, though it stands just where the object's article does.
        found = {
            (word, unit)
            for word, unit in links
            if source.forms[word] not in self._source.articles or units.forms[unit] not in self._particles
        }
        for verb, head in self._verbs_and_objects(source):
            has_none = all(units.forms[unit] in self._particles for word, unit in found if word == verb)
            if has_none and (unit := self._unit(source, units, found, verb, head)) >= 0:
                found = {link for link in found if link[1] != unit} | {(verb, unit)}
        return found

    def _unit(self, source: Sentence, units: Sentence, links: set[Link], verb: int, head: int) -> int:
        """The position of the verb's character, or -1."""
        first = verb + 1 + (source.forms[verb + 1] in self._source.definite_articles)
        image = sorted({unit for word, unit in links if first <= word <= head})
        if not image:
            return -1
        senses, spelled = self._senses.get(source.lemmas[head], {}), [units.forms[unit] for unit in image]
        if first == head and len(image) > 2 and senses.get("".join(spelled[1:]), 0) > senses.get("".join(spelled), 0):
            return image[0]
        unit = image[0] - 1 - (image[0] > 0 and units.forms[image[0] - 1] in self._particles)
        if unit < 0 or any(other == unit and not verb < word < first for word, other in links):
            return -1
        times = self._together[source.lemmas[verb], units.forms[unit]]
        return unit if times > 1 and times >= LOYALTY * self._seen[units.forms[unit]] else -1

    def _verbs_and_objects(self, sentence: Sentence) -> Iterator[tuple[int, int]]:
        """Each main verb that a noun follows, with at most a determiner between, and that noun."""
        tags = sentence.tags
        for verb, tag in enumerate(tags[:-1]):
            if tag.startswith("VB") and sentence.lemmas[verb] not in self._source.auxiliaries:
                head = verb + 1 + (tags[verb + 1] == "DT")
                # A tagger that has never seen a long word may take it for anything.
                if head < len(tags) and (
                    tags[head].startswith("NN") or len(sentence.forms[head]) > _LONGEST_FUNCTION_WORD
                ):
                    yield verb, head
