"""Links the words that a correction brings in. The aligner has never seen them, and can only guess by their place."""

from collections.abc import Sequence, Set
from itertools import groupby

from ..analysis.example import Link
from ..analysis.sentence import Sentence, Span
from ..decode.ranked import Ranking
from ..grammar.derivation import taken_by
from ..store import lexicon

ATTESTED = 0.04
"""Two words are known to go together if this share of the links of each, on average, joins them."""
COMMON_SHARE = 0.01
"""A target word that is in more of the examples than this is taken for a word of grammar, unless it is attested."""
USUAL = 0.1
"""A word of grammar translates a word of content if it has this share of its links."""
_SHARED_START = 4
_SHORTEST_COMPOUND = 10


class Relinker:
    """`words` are the units of each target word, `new` the units that the draft lacks."""

    def __init__(self, ranking: Ranking, target: Sentence, words: Sequence[Span], new: Set[int]) -> None:
        self._ranking, self._target, self._words, self._new = ranking, target, words, new
        self._rulebook = rulebook = ranking.chart.decoder_input.rulebook
        self._source = ranking.chart.decoder_input.sentence
        self._joint, self._of_source, self._of_target = lexicon.link_counts(
            rulebook.db, self._source.lemmas, target.forms
        )
        self._common = max(COMMON_SHARE * len(ranking.chart.index.examples), 5)
        self.guessed: set[int] = set()
        """The source words whose links rest on their order alone."""

    def relinked(self, links: Sequence[Link], content: set[int]) -> list[Link]:
        """A new word goes to a source word that is known to give it, or else to one that is left without any."""
        owners = [{word for word, unit in links if start <= unit < end} for start, end in self._words]
        new = [at for at, (start, _) in enumerate(self._words) if start in self._new]
        particles = [
            at for at in range(1, len(owners)) if self._target.forms[at] in self._rulebook.target.verb_particles
        ]
        accounted = {
            word
            for at, words in enumerate(owners)
            for word in words
            if at not in new and at not in particles and self._accounts_for(word, at, is_alone=len(words) == 1)
        }
        verbs = {word for word, tag in enumerate(self._source.tags) if tag.startswith("VB")}
        unlinked_verbs = verbs.difference(word for word, _ in links)
        free, changed = [], set()
        for at in (at for at in new if at not in particles):
            rivals = owners[at] | (content - accounted) | unlinked_verbs
            bond, word = max(((self._bond(word, at), word) for word in rivals), default=(0, 0))
            if bond and (self._is_rare(at) or word in owners[at] or bond > 2 * ATTESTED):
                owners[at] = {each for each in owners[at] if self._bond(each, at)} | {word}
            elif self._is_rare(at):
                free.append(at)
                continue
            else:
                owners[at] -= content
            changed.add(at)
        accounted.update(word for at in changed for word in owners[at] if self._accounts_for(word, at))
        for at, words in self._shared_out(free, content - accounted, owners, {*new, *particles}).items():
            owners[at] = words
            changed.add(at)
        for word in sorted(content.difference(*owners)):
            # A word that is still left over went into a compound with the word beside it.
            compounds = (at for at in new if len(self._target.forms[at]) >= _SHORTEST_COMPOUND)
            for at in [at for at in compounds if owners[at] & content & {word - 1, word + 1}][:1]:
                owners[at].add(word)
                changed.add(at)
        for at in particles:
            if at - 1 in changed and (before := owners[at - 1] & (content | verbs)):
                owners[at] = before
                changed.add(at)
        units = {unit: owners[at] for at in changed for unit in range(*self._words[at])}
        return [link for link in links if link[1] not in units] + [(w, u) for u, words in units.items() for w in words]

    def _shared_out(
        self, free: list[int], orphans: Set[int], owners: Sequence[set[int]], new: set[int]
    ) -> dict[int, set[int]]:
        """The source words of the target words that nothing is known of."""
        runs = runs_of(set(free))
        if not runs or not orphans:
            return {}
        if len(orphans) == 1:
            run = max(runs, key=lambda run: (any(owners[at] & orphans for at in range(*run)), run[1] - run[0]))
            return {at: set(orphans) for at in range(*run)}
        self.guessed.update(orphans)
        if len(free) == len(orphans) == 2 and (drafted := self._as_drafted(orphans)):
            return {at: {word} for at, word in zip(free, drafted, strict=True)}
        # An idiom: a run of new words for some words that nothing else stands between.
        between = {word for at, words in enumerate(owners) if at not in new for word in words} - orphans
        is_idiom = new.issuperset(range(free[0], free[-1])) and between.isdisjoint(range(min(orphans), max(orphans)))
        if is_idiom and (len(free) < len(orphans) or not self._rulebook.target.spaced):
            return {at: set(orphans) for at in free}
        # Else the aligner's guesses stand, and leave one more to make at most.
        left, unlinked = orphans - set().union(*owners), {at for at in free if not owners[at]}
        return {at: set(left) for at in unlinked} if len(left) == len(runs_of(unlinked)) == 1 else {}

    def _as_drafted(self, positions: Set[int]) -> list[int]:
        """Source words in the order of their translations in the draft, if it has them all."""
        places: dict[int, int] = {}
        for place, word in enumerate(self._ranking.derivation(traced=False).words):
            own = positions & taken_by(word.step)
            lemmas = self._source.lemmas
            joint = (
                lexicon.link_counts(self._rulebook.db, [lemmas[at] for at in own], [word.text.lower()])[0]
                if own
                else {}
            )
            for at in own:
                if (lemmas[at], word.text.lower()) in joint or word.text.lower() == self._source.forms[at]:
                    places.setdefault(at, place)
        return sorted(positions, key=places.__getitem__) if len(places) == len(positions) else []

    def _is_rare(self, at: int) -> bool:
        return self._of_target.get(self._target.forms[at], 0) < self._common

    def _accounts_for(self, word: int, at: int, is_alone: bool = False) -> bool:
        """Whether a target word may be all of a word's translation. A word of grammar must be its usual one."""
        lemma = self._source.lemmas[word]
        if self._is_rare(at):
            return is_alone or self._bond(word, at) > 0
        return self._joint.get((lemma, self._target.forms[at]), 0) > USUAL * self._of_source.get(lemma, 0)

    def _bond(self, word: int, at: int) -> float:
        """How well two words are known to go together, from 0 to 1."""
        lemma, form = self._source.lemmas[word], self._target.forms[at]
        if form == self._source.forms[word] or (len(lemma) >= _SHARED_START and form.startswith(lemma[:_SHARED_START])):
            return 1.0
        if any(sense.text == form for sense in self._rulebook.senses(lemma)):
            return 0.5
        joint = self._joint.get((lemma, form), 0)
        share = joint / (self._of_source[lemma] * self._of_target[form]) ** 0.5 if joint else 0.0
        return share if share >= ATTESTED else 0.0


def runs_of(positions: Set[int]) -> list[Span]:
    runs = ([at for _, at in run] for _, run in groupby(enumerate(sorted(positions)), lambda each: each[1] - each[0]))
    return [(run[0], run[-1] + 1) for run in runs]
