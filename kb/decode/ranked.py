"""The `ranked` strategy: the derivation that scores best on its templates' statistics and its fluency."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..analysis.sentence import Span
from ..cores import thread_count
from ..grammar import features as f
from ..grammar.derivation import Derivation, Rival, substituted
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.records import NBest
from ..grammar.rules.conditions import Match
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.reasons import other_tags
from .agreement import inflect, with_variants
from .backtrace import rule_step, rule_template
from .chart import Chart
from .cube_pruning import cube_prune, spell_out
from .edges import JOIN_INSIDE, SWAP
from .mbr import mbr_gains
from .nbest_features import add_nbest_features
from .sources import SOURCES
from .suggestions import SuggestedCut

MOST_RIVALS = 5
_SIGNIFICANT = 0.05
_NEAR_SWAP = 2.0
_DECODED_TOGETHER = 16


def search(chart: Chart, weights: np.ndarray) -> np.ndarray:
    """The best hypotheses of all the nodes of a chart that has been built."""
    return cube_prune(chart.graph, chart.spans.order(), chart.index.model.for_kernels(), weights)


def rescore(chart: Chart, hypotheses: np.ndarray) -> tuple[NBest, np.ndarray]:
    """The translations of the sentence, with the features that the search could not tell, and each one's hypothesis."""
    goal, index = chart.spans.nodes[chart.spans.goal], chart.index
    nbest = spell_out(chart.graph, hypotheses, int(goal["first"]), int(goal["count"]))
    nbest, origins = with_variants(nbest, chart)
    add_nbest_features(nbest, index.units, index.examples, chart.closest, chart.query["copy"])
    if chart.background:
        chart.background.weigh(nbest, origins)
    if chart.suggestions:
        chart.suggestions.measure_agreement(nbest, chart.similarity)
    return nbest, origins + int(goal["first"])


class Consensus(NamedTuple):
    """The ranks of some translations, the best first, with what `mbr_gains` says of them."""

    order: list[int]
    gains: np.ndarray
    shares: np.ndarray
    weights: np.ndarray
    """The weights that scored the whole translations, which may differ from those of the search."""


def choose(nbest: NBest, weights: np.ndarray) -> Consensus:
    """The translation that agrees most with the other good ones is right more often than the top scorer."""
    gains, shares = mbr_gains(nbest.symbols, nbest.ends, nbest.values @ weights)
    is_written = nbest.ends > np.concatenate(((0,), nbest.ends[:-1]))
    return Consensus((-gains * is_written).argsort(kind="stable").tolist(), gains, shares, weights)


def decode(charts: Sequence[Chart], weights: np.ndarray) -> list["Ranking"]:
    """Build, search, rescore and choose. This does not read the base, so it can run in any thread.

    All the charts go through one stage before the next, which keeps its code and its tables in the processor's cache.
    """
    searching = [f.for_search(weights, chart.morphology is not None) for chart in charts]
    for chart, own in zip(charts, searching, strict=True):
        chart.build(own)
    found = list(map(search, charts, searching))
    rescored = list(map(rescore, charts, found))
    return [
        Ranking(chart, own, hypotheses, nbest, origins, choose(nbest, weights))
        for chart, own, hypotheses, (nbest, origins) in zip(charts, searching, found, rescored, strict=True)
    ]


class Ranking:
    """The best translations of a chart, and the steps that made them."""

    def __init__(
        self,
        chart: Chart,
        weights: np.ndarray,
        hypotheses: np.ndarray,
        nbest: NBest,
        origins: np.ndarray,
        consensus: Consensus,
    ) -> None:
        self.chart = chart
        self.weights = weights
        self.hypotheses = hypotheses
        self.origins = origins
        """The hypothesis of each translation, which may differ from it in the forms of some words."""
        self.values, self.symbols, self.ends = nbest
        self.order, self.gains, self.shares, self._final_weights = consensus
        self.rule_of: dict[Derivation, int] = {}
        self._hypothesis_of: dict[Derivation, int] = {}

    def bounds(self, rank: int) -> slice:
        """Where a translation lies in `symbols` and `shares`."""
        return slice(self.ends[rank - 1] if rank else 0, self.ends[rank])

    def units(self, rank: int) -> list[str]:
        return [self.chart.text(symbol) for symbol in self.symbols[self.bounds(rank)].tolist()]

    def best_for(self, span: Span, most: int = 6) -> list[list[str]]:
        """The units of a span's best translations, taken alone."""
        node = self.chart.spans.nodes[self.chart.spans.node(span)]
        _, symbols, ends = self._spell_out(int(node["first"]), min(int(node["count"]), most))
        return [list(map(self.chart.text, part.tolist())) for part in np.split(symbols, ends)[:-1]]

    def derivation(self, traced: bool = True) -> Derivation:
        """The winner. Without `traced`, steps do not look up their templates."""
        parts = [self._step(part, traced) for part in self._joined(self.origins[self.order[0]])]
        inflect([word for part in parts for word in part.words], self.units(self.order[0]))
        why = "no template covers all of it, so its parts stay in order"
        self._root = parts[0] if len(parts) == 1 else self.chart.decoder_input.join(parts, why)
        return self._root

    def explain(self, step: Derivation) -> Iterator[tuple[Rival, list[str]]]:
        """Give a step its score, and yield its rivals with their units."""
        if step not in self._hypothesis_of:
            return
        chosen = self._hypothesis_of[step]
        node = self.chart.spans.nodes[self.hypotheses["node"][chosen]]
        first, count = int(node["first"]), int(node["count"])
        values, symbols, ends = self._spell_out(first, count)
        step.score = round(float(self.hypotheses["score"][chosen]), 2)
        step.scores = f.by_meaning(values[chosen - first], self.weights)
        told = [self.hypotheses["rule"][chosen]]
        for rank in range(count):
            rule = int(self.hypotheses["rule"][first + rank])
            if rule in told or len(told) > MOST_RIVALS or (self.chart.is_copy(rule) and rank):
                continue
            behind = step.score - self.hypotheses["score"][first + rank]
            if rule == self.chart.joins + SWAP and behind > _NEAR_SWAP:
                continue  # any two parts can be swapped, which is a rival only where it nearly wins
            told.append(rule)
            score = round(float(self.hypotheses["score"][first + rank]), 2)
            scores = f.by_meaning(values[rank], self.weights)
            units = [self.chart.text(each) for each in symbols[ends[rank - 1] if rank else 0 : ends[rank]].tolist()]
            if score > step.score:
                reason = f"scores higher alone, but {self._later_loss(step, units)}"
            else:
                reason = f"loses mostly on: {_leads(step.scores, scores)}"
                if len(told) == 2 and step in self.rule_of:
                    step.reason += f"; beats its best rival mostly on: {_leads(step.scores, scores)}"
            template = rule_template(self.chart, rule)
            if template and self.chart.rules["example"][rule] >= 0:
                slots = [
                    self.chart.spans.span(int(self.hypotheses["node"][each])) for each in self._children(first + rank)
                ]
                reason += other_tags(
                    template.template, (step.start, step.end), slots, self.chart.decoder_input.sentence
                )
            yield Rival(template, "", "", reason, score, scores), units

    def _later_loss(self, step: Derivation, units: list[str]) -> str:
        """What put a rival behind that led in its own span."""
        whole, best = substituted(self._root, step, units), self.order[0]
        rank = next((each for each in self.order[1:] if self.units(each) == whole), None)
        if rank is None:
            is_whole = step.end - step.start == len(self.chart.decoder_input.sentence)
            return "reads less well as a whole sentence" if is_whole else "fits the rest of the sentence less well"
        won, lost = (f.by_meaning(self.values[each], self._final_weights) for each in (best, rank))
        if sum(won.values()) > sum(lost.values()):
            return f"the whole translation then loses mostly on: {_leads(won, lost)}"
        if self.gains[best] >= self.gains[rank]:
            return "the other good translations agree with it less"
        return "it is passed over for its punctuation, its length or the glossary"

    def _spell_out(self, first: int, count: int) -> NBest:
        return spell_out(self.chart.graph, self.hypotheses, first, count)

    def _children(self, hypothesis: int) -> list[int]:
        return [child for child in self.hypotheses["children"][hypothesis].tolist() if child >= 0]

    def _joined(self, hypothesis: int) -> list[int]:
        """The hypotheses under a chain of prefixes and plain joins."""
        chart, found = self.chart, []
        for child in self._children(hypothesis):
            is_prefix = self.hypotheses["node"][child] > chart.spans.goal
            is_join = self.hypotheses["rule"][child] == chart.joins + JOIN_INSIDE
            found += self._joined(child) if is_prefix or is_join else [child]
        return found

    def _filling(self, hypothesis: int) -> dict[Span, int]:
        """The hypothesis in each slot of a match."""
        spans = self.chart.spans
        found: dict[Span, int] = {}
        for child in self._children(hypothesis):
            node = int(self.hypotheses["node"][child])
            is_slot = node < spans.goal or node in spans.inner_slots
            found |= {spans.span(node): child} if is_slot else self._filling(child)
        return found

    def _step(self, hypothesis: int, traced: bool) -> Derivation:
        chart, decoder_input = self.chart, self.chart.decoder_input
        node, rule = int(self.hypotheses["node"][hypothesis]), int(self.hypotheses["rule"][hypothesis])
        origin = chart.origin(rule)
        if isinstance(origin, Match):
            filling = self._filling(hypothesis)
            step = decoder_input.apply(origin, lambda span: self._step(filling[span], traced))
        elif chart.suggestions and isinstance(origin, SuggestedCut):
            filling = self._filling(hypothesis)
            step = chart.suggestions.step(origin, lambda span: self._step(filling[span], traced), traced)
            self.rule_of[step] = rule
        elif rule == chart.joins + JOIN_INSIDE:
            parts = [self._step(part, traced) for part in self._joined(hypothesis)]
            step = decoder_input.join(parts, "its parts stay in order")
        else:
            children = [self._step(child, traced) for child in self._children(hypothesis)]
            if rule == chart.joins + SWAP:
                step = decoder_input.join(children, "its two parts read better the other way round")
                step.words = children[1].words + children[0].words
            else:
                step = rule_step(chart, rule, chart.spans.span(node), children, traced)
                self.rule_of[step] = rule
        self._hypothesis_of[step] = hypothesis
        return step


def rank(
    decoder_inputs: Sequence[DecoderInput], index: ExampleIndex, weights: np.ndarray, threads: int | None = None
) -> Iterator[Ranking]:
    """Search on every core, while this thread, which alone reads the base, makes charts and uses the results."""
    threads = min(threads or thread_count(), len(decoder_inputs))
    size = min(_DECODED_TOGETHER, math.ceil(len(decoder_inputs) / max(threads, 1)) or 1)
    groups = (
        [Chart(each, index, SOURCES) for each in decoder_inputs[first : first + size]]
        for first in range(0, len(decoder_inputs), size)
    )
    if threads <= 1:
        yield from (ranking for charts in groups for ranking in decode(charts, weights))
        return
    running: deque[Future[list[Ranking]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for charts in groups:
            running.append(pool.submit(decode, charts, weights))
            if len(running) > threads:
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()


def _leads(winner: Mapping[str, float], loser: Mapping[str, float]) -> str:
    """The two things that count most for the winner."""
    margins = {name: winner.get(name, 0) - loser.get(name, 0) for name in {*winner, *loser}}
    ahead = sorted((name for name in margins if margins[name] > _SIGNIFICANT), key=lambda name: (-margins[name], name))
    return ", ".join(ahead[:2]) or "a near tie"
