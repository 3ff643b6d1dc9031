"""Keeps the templates of background pairs from rewording what the user's own pairs translate."""

import numpy as np

from ..grammar import features as f
from ..grammar.index.corpus_index import ExampleIndex, LinkCounts, pair_slot
from ..grammar.records import COPY, SentenceGrammar
from ..jit import Record, inner, kernel

_LEAST_SHARE = 0.1
"""A unit belongs to a word's translation if it has this share of the links of either."""
_MOST_STEMS = 48
_AGREEING = 2 / 3
"""Where the background translates a word as the user does so often, its phrases without that word are idioms."""
_TIMES_OF_A_TERM = {"NN": 1.0, "": 1.0, "VB": 2.0}
"""By tag: a word that the user's pairs translate so often is one of their terms."""


def weigh_wording(grammar: SentenceGrammar, query: np.ndarray, index: ExampleIndex) -> None:
    """Set `OTHER_WORDING` and `OTHER_PHRASING`. Another form or a compound of the user's word is no other word."""
    if grammar.rules["features"][:, f.BACKGROUND_ONLY].any():
        lexicon = index.morphology and index.morphology.lexicon
        stems = (lexicon.starts, lexicon.parts) if lexicon else (np.zeros(1, np.int64), np.zeros(0, np.int32))
        tags = [index.tags.strings[max(tag, 0)][:2] for tag in query["tag"].tolist()]
        least = np.array([_TIMES_OF_A_TERM.get(tag, np.inf) for tag in tags])
        _weigh(grammar, query, index.link_counts, stems[0], stems[1], least)


@inner
def _stem_count(starts: np.ndarray, unit: int) -> int:
    if unit < 0:
        return 0
    return 1 if unit >= len(starts) - 1 else starts[unit + 1] - starts[unit]


@inner
def _stem(starts: np.ndarray, parts: np.ndarray, unit: int, number: int) -> int:
    """A unit whose stems are not known stands for itself, below 0."""
    return -1 - unit if unit >= len(starts) - 1 else parts[starts[unit] + number]


@inner
def _is_linked(links: LinkCounts, lemma: int, unit: int) -> bool:
    count = links.pairs[pair_slot(links.pairs, lemma, unit)[0]].count
    return count > 0 and count >= _LEAST_SHARE * min(links.lemmas[lemma].seen, links.symbols[unit].seen)


@inner
def _holds(
    rule: Record, outputs: np.ndarray, position: int, own: np.ndarray, stems: tuple[np.ndarray, np.ndarray]
) -> bool:
    for unit in outputs[rule.output : rule.output + rule.length]:
        if unit == COPY - position:
            return True
        for number in range(_stem_count(stems[0], unit)):
            stem = _stem(stems[0], stems[1], unit, number)
            for each in own:
                if each == stem:
                    return True
    return False


@inner
def _share_elsewhere(links: LinkCounts, lemma: int, rule: Record, outputs: np.ndarray) -> float:
    """How often the background translates a word as a rule does, as a share."""
    own = 0 if rule.features[f.BACKGROUND_ONLY] else rule.frequency
    times = links.lemmas[lemma].seen if rule.length else 0
    for unit in outputs[rule.output : rule.output + rule.length]:
        times = min(times, links.pairs[pair_slot(links.pairs, lemma, unit)[0]].count)
    return max(times - own, 0) / (max(links.lemmas[lemma].seen - own, 0) + 1)


@kernel
def _weigh(
    grammar: SentenceGrammar,
    query: np.ndarray,
    links: LinkCounts,
    starts: np.ndarray,
    parts: np.ndarray,
    least: np.ndarray,
) -> None:
    patterns, rules, outputs = grammar
    own, sizes, times = (
        np.zeros((len(query), _MOST_STEMS), np.int64),
        np.zeros(len(query), np.int64),
        np.zeros(len(query)),
    )
    shared = np.zeros(len(query))
    for pattern in patterns:
        at = pattern.start
        if pattern.end != at + 1 or pattern.leads or pattern.trails or query[at].lemma < 0:
            continue
        for rule in rules[pattern.first_rule : pattern.first_rule + pattern.rule_count]:
            if rule.example < 0 or rule.features[f.BACKGROUND_ONLY]:
                continue
            before = sizes[at]
            for unit in outputs[rule.output : rule.output + rule.length]:
                for number in range(_stem_count(starts, unit)):
                    if sizes[at] < _MOST_STEMS and _is_linked(links, query[at].lemma, unit):
                        own[at, sizes[at]] = _stem(starts, parts, unit, number)
                        sizes[at] += 1
            times[at] += rule.frequency * (sizes[at] > before)
        for rule in rules[pattern.first_rule : pattern.first_rule + pattern.rule_count]:
            if rule.example >= 0 and _holds(rule, outputs, at, own[at, : sizes[at]], (starts, parts)):
                shared[at] += _share_elsewhere(links, query[at].lemma, rule, outputs)
    for pattern in patterns:
        for rule in rules[pattern.first_rule : pattern.first_rule + pattern.rule_count]:
            for at in range(pattern.start, pattern.end if rule.features[f.BACKGROUND_ONLY] else 0):
                if not times[at] or pattern.gap_start <= at < pattern.gap_end:
                    continue
                if not _holds(rule, outputs, at, own[at, : sizes[at]], (starts, parts)):
                    # A word that often has no translation, such as an article, is no matter of wording.
                    tally = links.lemmas[query[at].lemma]
                    need = max(1 - 4 * tally.unlinked / (tally.seen + 1), 0.0)
                    if pattern.end - pattern.start > 1:
                        need *= max(1 - shared[at] / _AGREEING, 0.0)
                    feature = f.OTHER_WORDING if times[at] >= least[at] else f.OTHER_PHRASING
                    rule.features[feature] += need * (times[at] / (times[at] + 1)) ** 2
