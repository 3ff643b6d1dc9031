"""Reads a correction beside the draft that it replaces: what stayed, what is new, and which words gave it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence, Set
from dataclasses import replace

from ..analysis.example import Link
from ..analysis.sentence import Sentence, Span
from ..analysis.tags import NOUN_PHRASE_TAGS
from ..decode.ranked import Ranking
from ..store import lexicon
from .preprocess import Analysed
from .relinking import Relinker

COMMON_SHARE = 0.03
"""A word in more of the examples than this says little about what a sentence is about."""
_SHORT = 3
_CONTENT_TAGS = ("NN", "VB", "JJ", "RB", "UH", "FW")

Coupling = tuple[Span, Span]


class PostEdit:
    """`ranking` is how the base translates the sentence, and `links` are the aligner's for the correction."""

    def __init__(self, ranking: Ranking, target: Sentence, links: Sequence[Link]) -> None:
        self.ranking = ranking
        self.rulebook = rulebook = ranking.chart.decoder_input.rulebook
        self.sentence = ranking.chart.decoder_input.sentence
        self.draft = [unit.lower() for unit in ranking.units(ranking.order[0])]
        units = rulebook.target.units(target)
        self.units = [unit.lower() for unit in units.words]
        self._target = target
        # A word cannot be cut by itself: alone, "&laden" has no accelerator, and "[b]" no partner.
        ends = [bisect_left(units.starts, start) for start in target.starts[1:]] + [len(units)]
        self.words: list[Span] = list(zip([0, *ends], ends, strict=False))
        """The units of each word of the correction."""
        self.new = {
            unit
            for (start, end), word in zip(self.words, target.words, strict=True)
            if any(map(str.isalpha, word)) and not places_of(self.units[start:end], self.draft)
            for unit in range(start, end)
        }
        """The units of the words that the draft lacks."""
        self.replaced = {unit for unit in self.draft if unit not in self.units and len(unit) > _SHORT}
        """The longer words that the draft had and the correction lacks."""
        common = max(COMMON_SHARE * len(ranking.chart.index.examples), 5)
        self.content = {at for at, times in enumerate(ranking.chart.seen) if self._is_content(at, times < common)}
        relinker = Relinker(ranking, target, self.words, self.new)
        relinked = relinker.relinked(links, self.content)
        self.guessed = relinker.guessed
        self.slots = self._steady_slots(relinked, links)
        self.links = _confined(relinked, self.slots)

    @property
    def is_unchanged(self) -> bool:
        return _letters(self.draft) == _letters(self.units)

    def _is_content(self, position: int, is_uncommon: bool) -> bool:
        sentence, language = self.sentence, self.rulebook.source
        tag, lemma = sentence.tags[position], sentence.lemmas[position]
        if sentence.is_placeholder(position) or not any(map(str.isalpha, lemma)):
            return False
        if not tag:
            return is_uncommon
        return tag.startswith(_CONTENT_TAGS) and lemma not in language.auxiliaries | language.negations

    def _steady_slots(self, links: Sequence[Link], aligned: Sequence[Link]) -> list[Coupling]:
        """The noun phrases of which a likely translation stands once in the correction, and new names."""
        sentence = self.sentence
        spans = {(start, end) for tag, start, end, _ in sentence.phrases if tag in NOUN_PHRASE_TAGS}
        spans.update((at, at + 1) for at, tag in enumerate(sentence.tags) if tag in NOUN_PHRASE_TAGS or not tag)
        found: list[Coupling] = []
        for span in sorted(spans, key=lambda span: (span[0] - span[1], span)):
            is_plain = all(form.islower() or form.isalnum() for form in sentence.forms[slice(*span)])
            if span[1] - span[0] == len(sentence) or not is_plain or any(map(sentence.is_placeholder, range(*span))):
                continue
            linked = {unit for word, unit in links if span[0] <= word < span[1]}
            image = self._known_image(span, linked)
            if image and span[1] - span[0] > 1 and (linked & self.new).difference(range(*image)):
                image = None  # the correction changed it
            is_name = span[1] - span[0] == 1 and sentence.tags[span[0]].startswith("NNP")
            if not image and is_name and not self.ranking.chart.seen[span[0]]:
                image = self._new_image(span[0], aligned)
            others = {unit for word, unit in links if word in self.content and not span[0] <= word < span[1]}
            if image and others.issuperset(range(*image)) and self.rulebook.target.spaced:
                continue  # a compound with another word
            if image and not any(overlap(span, other) or overlap(image, seen) for other, seen in found):
                found.append((span, image))
        return found

    def _known_image(self, span: Span, linked: Set[int]) -> Span | None:
        """Where a span's best translation stands once; or a shorter one inside it, if that has all its links."""
        translations, images = self.ranking.best_for(span), []
        if not translations and linked and self.new.isdisjoint(linked):
            return min(linked), max(linked) + 1  # a template of the user's took it in, so it has none of its own
        for translation in translations:
            places = places_of([unit.lower() for unit in translation], self.units)
            images += [(places[0], places[0] + len(translation))] if len(places) == 1 else []
        # Half of a word that is new is no translation of its own.
        images = [image for image in images if not any(self._cuts_new_word(edge) for edge in image)]
        if not images:
            return None
        best = set(range(*images[0]))
        tight = [image for image in images if linked & best and linked & best <= set(range(*image)) <= best]
        return min(tight, key=lambda image: image[1] - image[0], default=images[0])

    def _cuts_new_word(self, edge: int) -> bool:
        return edge in self.new and any(start < edge < end for start, end in self.words)

    def _new_image(self, position: int, links: Sequence[Link]) -> Span | None:
        """The target words that a new word is linked to, less those at either end that the base knows."""
        linked = [unit for word, unit in links if word == position]
        spans = {
            (start, end): form
            for (start, end), form in zip(self.words, self._target.forms, strict=True)
            if linked and start <= max(linked) and min(linked) < end
        }
        known = lexicon.link_counts(self.rulebook.db, (), spans.values())[2]
        new = [span for span, form in spans.items() if form not in known] or list(spans)
        return (new[0][0], new[-1][1]) if new else None


def with_words_of(sentence: Sentence, item: Analysed) -> Analysed:
    """A pair whose source is cut as it was for the draft, where a user's term has parted a word."""
    owners = [bisect_right(item.source.starts, start) - 1 for start in sentence.starts]
    links = tuple((at, unit) for at, owner in enumerate(owners) for word, unit in item.links if word == owner)
    return replace(item, source=sentence, links=links)


def places_of(wanted: Sequence[str], units: Sequence[str]) -> list[int]:
    """Where a run of units begins."""
    return [at for at in range(len(units)) if wanted and units[at : at + len(wanted)] == wanted]


def overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _letters(units: Sequence[str]) -> list[str]:
    return [unit for unit in units if any(map(str.isalnum, unit))]


def _confined(links: Sequence[Link], slots: Sequence[Coupling]) -> tuple[Link, ...]:
    """The links, changed so that each slot is linked to its own image and to nothing else."""
    kept = set(links)
    for (start, end), (low, high) in slots:
        kept = {(word, unit) for word, unit in kept if (start <= word < end) == (low <= unit < high)}
        linked = {unit for _, unit in kept}
        kept.update((end - 1, unit) for unit in range(low, high) if unit not in linked)
    return tuple(sorted(kept))
