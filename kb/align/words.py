"""Word links from statistics, a dictionary, what a base already knows, and an encoder's hints."""

import functools
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..analysis.example import Link
from ..analysis.lang import Language
from ..analysis.lexicon.compounds import Splitter
from ..analysis.lexicon.dictionary import Dictionary
from ..analysis.sentence import NUMBER, Sentence
from ..progress import SILENT, Progress
from .verbs import VerbFinder

if TYPE_CHECKING:
    from .views import Tokens

SURE = 0.5
"""A link with this score is always made."""
LIKELY = 0.23
"""A link with this score is made if it joins two unlinked words, or extends a link to an unlinked word."""
SPLIT = 0.6
"""Of the source words linked to one word, a character goes to those with this share of its best score."""
UNIT_SHARE = 0.6
"""How much of a score comes from the view of characters and stems; the rest is from whole words."""
HINT_SHARE = 0.3
"""How much of a score comes straight from the hints, where there are any."""
SENSE_POWER = 0.2
"""Flattens the dictionary's weights: a rare sense that occurs in the pair is still good evidence."""
PHRASE_WEIGHT = 0.5
"""The weight of a sense for each word of an entry of several."""
LONGEST_ENTRY = 3
"""Dictionary entries of more words than this are not looked for."""
RARE, SHORTEST_LOOKALIKE, ALIKE = 10, 5, 55
"""A word seen this often or less, with this many letters, may link by a likeness of spelling of this much in 100."""

NO_LINK = ""
"""In link counts, the partner of a word that has none."""

Pair = tuple[Sentence, Sentence]
Share = Callable[[Callable[..., np.ndarray], Iterable[object], Progress], Iterable[np.ndarray]]
"""Does some work on each job in other processes, and gives the results in order."""


class Links(NamedTuple):
    """Sorted pairs of a source position and a position among the target's words, or its units."""

    words: tuple[Link, ...]
    units: tuple[Link, ...]


Counts = tuple[Mapping[tuple[str, str], int], Mapping[str, int], Mapping[str, int]]
KnownLinks = Callable[[Collection[str], Collection[str]], Counts]
"""Gives the link counts of the pairs that were learned before: those between some lemmas and some targets, then the
total of each lemma and of each target. Both collections may hold NO_LINK."""


def link_words(
    pairs: Sequence[Pair],
    source_language: Language,
    target_language: Language,
    *,
    dictionary: Dictionary | None = None,
    known: KnownLinks | None = None,
    hints: Sequence[np.ndarray] | None = None,
    progress: Progress = SILENT,
    share: Share | None = None,
) -> list[Links]:
    """Link the words of each pair. A pair's hints are a source-by-target matrix of values from 0 to 1."""
    from . import priors, views

    if not pairs:
        return []
    # Other processes cannot say how far they have come.
    progress.stage("Linking words", None if share else len(pairs) * (2 + 2 * len(views.SWEEPS)))
    sources, words, units = _collect(pairs, target_language, progress)
    counts: Counts = {}, {}, {}
    if known is not None:
        counts = known({NO_LINK, *sources.names}, {NO_LINK, *words.names, *units.names})
    translations = _translations(pairs, sources.names, dictionary, target_language) if dictionary else {}
    if target_language.spaced:
        _add_lookalikes(pairs, translations)
    shares = views.hint_shares(hints, pairs)
    evidence = views.Priors(translations, *counts, shares, views.cell_offsets(sources, words))
    both = views.View(sources, units, priors.stem, evidence), views.View(sources, words, str, evidence)
    by_unit, by_word = (
        share(views.score_links, both, progress) if share else (views.score_links(view, progress) for view in both)
    )
    links = []
    for chosen in _choose(sources, words, units, by_word, by_unit, shares):
        links.append(Links(chosen.words, chosen.words) if target_language.spaced else chosen)
        progress.advance()
    if not target_language.verb_particles:
        return links
    return _with_verbs(pairs, links, VerbFinder(pairs, translations, source_language, target_language), target_language)


def _collect(pairs: Sequence[Pair], target_language: Language, progress: Progress) -> list["Tokens"]:
    """The source's lemmas, the target's words and the target's units."""
    from . import views

    lemmas, words, units = collectors = views.Collector(), views.Collector(), views.Collector()
    splitter = Splitter(Counter(form for _, target in pairs for form in target.forms if target_language.spaced))
    split = functools.cache(splitter.split)
    for source, target in pairs:
        source_anchors, target_anchors = views.anchors(source, target)
        names = _names(target, target.forms, target_anchors)
        lemmas.add(_names(source, source.lemmas, source_anchors), range(len(source)), source_anchors)
        words.add(names, range(len(target)), target_anchors)
        if target_language.spaced:
            word_of: Sequence[int] = [word for word, name in enumerate(names) for _ in split(name)]
            parts: Sequence[str] = [part for name in names for part in split(name)]
        else:
            cut = target_language.units(target)
            word_of = _word_of_units(target, cut)
            parts = _names(cut, cut.forms, [target_anchors[word] for word in word_of])
        units.add(parts, word_of, [target_anchors[word] for word in word_of])
        progress.advance()
    return [collector.tokens() for collector in collectors]


def _choose(
    sources: "Tokens", words: "Tokens", units: "Tokens", by_word: np.ndarray, by_unit: np.ndarray, hints: np.ndarray
) -> Iterator[Links]:
    from .choosing import choose_links
    from .views import cell_offsets

    cells, unit_cells = cell_offsets(sources, words), cell_offsets(sources, units)
    thresholds = SURE, LIKELY, SPLIT, UNIT_SHARE, HINT_SHARE
    shared: dict[Link, Link] = {}  # a large corpus repeats the same few thousand tuples
    for index in range(len(cells) - 1):
        word_cells = slice(cells[index], cells[index + 1])
        word_anchors = words.anchors[words.span(index)]
        unit_words = units.words[units.span(index)]
        word_links, unit_links = choose_links(
            by_word[word_cells],
            by_unit[unit_cells[index] : unit_cells[index + 1]],
            hints[word_cells],
            unit_words,
            sources.anchors[sources.span(index)],
            word_anchors,
            thresholds,
        )
        yield Links(_as_links(word_links, len(word_anchors), shared), _as_links(unit_links, len(unit_words), shared))


def _with_verbs(pairs: Sequence[Pair], links: Sequence[Links], finder: VerbFinder, language: Language) -> list[Links]:
    found = []
    for (source, target), linked in zip(pairs, links, strict=True):
        if finder.may_mend(source):
            units = language.units(target)
            mended, word_of = finder.mended(source, units, linked.units), _word_of_units(target, units)
            if mended != set(linked.units):
                linked = Links(tuple(sorted({(word, word_of[unit]) for word, unit in mended})), tuple(sorted(mended)))
        found.append(linked)
    return found


def count_links(pairs: Iterable[Pair], links: Iterable[Links], target_language: Language) -> Counter[tuple[str, str]]:
    """How often each source lemma is linked to each target unit, each word of several units, and NO_LINK."""
    counts: Counter[tuple[str, str]] = Counter()
    for (source, target), linked in zip(pairs, links, strict=True):
        units, lemmas = target_language.units(target), source.lemmas
        sizes = Counter(_word_of_units(target, units))
        linked_sources, linked_words = {i for i, _ in linked.words}, {j for _, j in linked.words}
        linked_units = {u for _, u in linked.units}
        rows = [(lemmas[i], units.forms[u]) for i, u in linked.units]
        rows += [(lemmas[i], target.forms[j]) for i, j in linked.words if sizes[j] > 1]
        rows += [(lemma, NO_LINK) for i, lemma in enumerate(lemmas) if i not in linked_sources]
        rows += [(NO_LINK, form) for u, form in enumerate(units.forms) if u not in linked_units]
        rows += [(NO_LINK, form) for j, form in enumerate(target.forms) if sizes[j] > 1 and j not in linked_words]
        counts.update(rows)
    return counts


def _as_links(indexes: np.ndarray, width: int, shared: dict[Link, Link]) -> tuple[Link, ...]:
    return tuple([shared.setdefault(link := divmod(index, width), link) for index in indexes.tolist()])


def _word_of_units(target: Sentence, units: Sentence) -> Sequence[int]:
    if len(units) == len(target):
        return range(len(target))
    return [bisect_right(target.starts, start) - 1 for start in units.starts]


def _names(sentence: Sentence, names: Sequence[str], anchors: Sequence[int]) -> Sequence[str]:
    """A number with no twin goes by its digits, which may be translated as a word."""
    if NUMBER not in names:
        return names
    return [
        word if name == NUMBER and anchor < 0 else name
        for name, word, anchor in zip(names, sentence.words, anchors, strict=True)
    ]


def _translations(
    pairs: Sequence[Pair], lemmas: Iterable[str], dictionary: Dictionary, target_language: Language
) -> dict[str, dict[str, float]]:
    """Each lemma's senses; an entry of several words lends its senses to them if a pair bears it out."""
    normalize = functools.cache(target_language.normalize)
    lookup = functools.lru_cache(1 << 16)(dictionary.lookup)
    found = {
        lemma: {normalize(sense.text): sense.weight**SENSE_POWER for sense in reversed(lookup(lemma))}
        for lemma in lemmas
    }
    for source, target in pairs:
        for phrase in _phrases(source.lemmas, min(dictionary.longest, LONGEST_ENTRY)):
            for sense in lookup(" ".join(phrase)):
                if sense.text in target.text:
                    for lemma in phrase:
                        found.setdefault(lemma, {}).setdefault(normalize(sense.text), PHRASE_WEIGHT)
    return found


def _add_lookalikes(pairs: Sequence[Pair], translations: dict[str, dict[str, float]]) -> None:
    """A rare word has few counts to go by, so the word of its pair that is spelled most like it counts as a sense."""
    from rapidfuzz import fuzz, process

    seen = Counter(lemma for source, _ in pairs for lemma in source.lemmas)
    for source, target in pairs:
        for lemma in source.lemmas:
            is_rare = seen[lemma] <= RARE and len(lemma) >= SHORTEST_LOOKALIKE and lemma.islower()
            if is_rare and (found := process.extractOne(lemma, target.forms, scorer=fuzz.ratio, score_cutoff=ALIKE)):
                translations.setdefault(lemma, {}).setdefault(found[0], (found[1] / 100) ** 4)


def _phrases(lemmas: Sequence[str], longest: int) -> Iterator[tuple[str, ...]]:
    for length in range(2, longest + 1):
        yield from zip(*(lemmas[skip:] for skip in range(length)), strict=False)
