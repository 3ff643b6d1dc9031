"""Lays suggested templates on a chart, and measures how far each rule and translation agrees with the drafts.

Agreement is measured on learned rules just as on suggested ones, so where both give the same words the learned one
can win, and the trace credits the user's examples.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.sentence import Span
from ..draft.cutting import Cut
from ..grammar import features as f
from ..grammar.derivation import Derivation
from ..grammar.index.corpus_index import END_ID, START_ID
from ..grammar.records import COPY, MOST_SLOTS, NBest, SentenceGrammar
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.suggested import AlignedDraft, Drafts
from ..store.templates import StoredTemplate
from .edges import SWAP
from .mbr import ORDERS, overlaps
from .nodes import AddRule, Spans

_JUNCTIONS_OF_A_SWAP = 3
_RUNS_OF_A_PAIR = 2
"""About how many runs of three and four units are lost with each pair."""


def _runs(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The positions of some runs, end to end."""
    return np.arange(lengths.sum()) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)


class SuggestedCut(NamedTuple):
    draft: AlignedDraft
    cut: Cut


class Suggestions:
    """The part of a chart that comes from drafts."""

    def __init__(self, decoder_input: DecoderInput, drafts: Drafts, unit: Callable[[str], int], known: int) -> None:
        """`unit` gives a unit's id, and those below `known` are the examples' own."""
        self._input, self.drafts, self._unit, self._known = decoder_input, drafts, unit, known
        self._offers: dict[tuple[object, ...], SuggestedCut] = {}
        whole = (0, len(decoder_input.sentence))
        for draft in drafts.aligned:
            for cut in draft.cuts:
                is_plain_join = cut.span == whole and not cut.own and cut.is_straight
                if not is_plain_join and self._is_allowed(draft, cut):
                    self._offers.setdefault((cut.span, draft.outline(cut)), SuggestedCut(draft, cut))
        self.by_rule: dict[int, SuggestedCut] = {}
        words = decoder_input.sentence.words
        self._copies = np.array([unit(word) for word in words])
        self._spellings: dict[int, int] = {}
        for first in (draft.units[0] for draft in drafts.aligned):
            if isinstance(first, str):  # either spelling of a first word gets a capital
                self._spellings[unit(first[0].title() + first[1:])] = unit(first[0].lower() + first[1:])
        rows = (
            [COPY - each if isinstance(each, int) else unit(each) for each in draft.units] for draft in drafts.aligned
        )
        self._units = [self._comparable(np.array(row), [0]) for row in rows]

    def open_spans(self, spans: Spans) -> None:
        """A long span is not built as a rule, but one that a draft moves as a whole must be."""
        nodes = [spans.node(cut.span) for _, cut in self._offers.values()]
        spans.nodes["zone"][nodes], spans.nodes["inner"][nodes] = 0, nodes

    def offer(self, spans: Spans, add_rule: AddRule, seen: Sequence[int]) -> None:
        """`seen` is how often the examples hold each word."""
        for suggestion in self._offers.values():
            draft, cut = suggestion
            outline = [
                self._unit(part) if isinstance(part, str) else COPY - part if isinstance(part, int) else part
                for part in draft.outline(cut)
            ]
            # The model's spans need not be the parser's.
            values = {f.CROSSES_PARSE: -float(spans.nodes["crosses"][spans.node(cut.span)])}
            if own := cut.own:
                values[f.SUGGESTED], values[f.SUGGESTED_WORDS] = 1, len(own)
                values[f.SUGGESTED_DESPITE_EXAMPLES] = math.log1p(min(seen[at] for at in own))
                values[f.SUGGESTED_NEW] = sum(isinstance(part, int) and part >= self._known for part in outline)
            if not cut.is_straight:
                mended = _JUNCTIONS_OF_A_SWAP * self._lead_of_order(cut) * self.drafts.trust
                values |= {f.OFF_DRAFT_PAIRS: -mended, f.OFF_DRAFT_RUNS: -mended * _RUNS_OF_A_PAIR}
            if (rule := spans.offer(cut.span, outline, add_rule, values)) is not None:
                self.by_rule[rule] = suggestion

    def guess_agreement(self, grammar: SentenceGrammar, first_extra: int, similarity: float) -> None:
        """Give each rule its likely part of the features that `measure_agreement` finds, to guide the search.

        A unit agrees only if the draft links it to the rule's own words, or writing it twice would pay twice.
        """
        _, rules, outputs = grammar
        owners = np.repeat(np.arange(len(rules)), rules["length"])
        symbols = outputs[_runs(rules["output"], rules["length"])]
        units = self._comparable(symbols, np.flatnonzero(np.diff(owners, prepend=-1)))
        is_slot = (symbols > COPY) & (symbols < 0)
        is_unit = ~is_slot & (symbols != START_ID) & (symbols != END_ID)
        reach = self._reach(grammar, first_extra)
        words = reach[owners, np.where(is_slot, -symbols, 0)]
        # A slot that may hold anything is not judged.
        is_judged = is_unit | (is_slot & words.any(axis=1))
        is_pair = is_judged[:-1] & is_judged[1:] & (owners[:-1] == owners[1:])
        held, held_pairs, due = np.zeros(len(units)), np.zeros(len(is_pair)), np.zeros(len(rules))
        for draft, own in zip(self.drafts.aligned, self._units, strict=True):
            links = np.zeros((words.shape[1], len(own)), np.float32)
            links[tuple(zip(*draft.example.links, strict=True))] = 1
            places = (words @ links > 0) & ((units[:, None] == own) | is_slot[:, None])
            held += draft.share * places.any(axis=1)
            held_pairs += draft.share * (places[:-1, :-1] & places[1:, 1:]).any(axis=1)
            due += draft.share * (reach[:, 0] @ (links / links.sum(axis=0))).sum(axis=1)
        # A unit that the drafts lack also spoils the pair that it makes with whatever stands beside its rule.
        edges = 2 - np.append(is_pair, False).astype(int) - np.insert(is_pair, 0, False)
        off = is_unit * (1 - held)
        off_pairs = off * edges + np.append(is_pair * (1 - held_pairs), 0)
        written, kept, added, broken = (
            np.bincount(owners, each, len(rules)) for each in (is_unit, is_unit * held, off, off_pairs)
        )
        broken += (due - written).clip(0, 1)  # the gap where it writes less than the drafts have for its words
        broken[first_extra + SWAP] = _JUNCTIONS_OF_A_SWAP  # where a draft swaps, it has a rule of its own
        for feature, values in self._features(-kept, added, broken, _RUNS_OF_A_PAIR * broken, similarity).items():
            rules["features"][:, feature] += values

    def measure_agreement(self, nbest: NBest, similarity: float) -> None:
        """Replace the guesses by what whole translations lack of the drafts, and what they add."""
        lengths = np.diff(nbest.ends, prepend=0)
        symbols = self._comparable(nbest.symbols, (nbest.ends - lengths)[lengths > 0])
        dropped, off, same = np.zeros(len(lengths)), np.zeros((len(lengths), ORDERS)), np.zeros(len(lengths))
        for draft, own in zip(self.drafts.aligned, self._units, strict=True):
            matched, total = np.split(overlaps(symbols, nbest.ends, own), 2, axis=1)
            dropped += draft.share * (len(own) - matched[:, 0])
            off += draft.share * (total - matched)
            same += draft.share * ((matched == total).all(axis=1) & (lengths == len(own)))
        for feature, values in self._features(dropped, off[:, 0], off[:, 1], off[:, 2:].sum(1), similarity).items():
            nbest.values[:, feature] = values
        nbest.values[:, f.WHOLE_DRAFT] = same * self.drafts.trust

    def shares(self, symbols: np.ndarray) -> np.ndarray:
        """For each symbol, the share of the drafts that hold it."""
        units = self._comparable(symbols, np.arange(min(len(symbols), 1)))
        held = [draft.share * np.isin(units, own) for draft, own in zip(self.drafts.aligned, self._units, strict=True)]
        return np.sum(held, axis=0)

    def template(self, suggestion: SuggestedCut) -> StoredTemplate | None:
        return self.drafts.template(*suggestion, self._input.rulebook)

    def step(self, suggestion: SuggestedCut, fill: Callable[[Span], Derivation], traced: bool) -> Derivation:
        """The step that a suggestion makes. `fill` translates its slots."""
        draft, cut = suggestion
        order = "its parts stay in order" if cut.is_straight else "the draft model puts its parts in this order"
        reason = "suggested by the draft model" if cut.own else order
        step = self._input.step(cut.span, self.template(suggestion) if traced else None, reason)
        children = {slot: fill(slot) for slot, _ in cut.slots}
        step.children = list(children.values())
        for part in draft.outline(cut):
            if isinstance(part, tuple):
                step.words += children[part].words
            else:
                step.write([part if isinstance(part, str) else self._input.sentence.words[part]])
        return step

    def _reach(self, grammar: SentenceGrammar, first_extra: int) -> np.ndarray:
        """For each rule, rows over the sentence: its own words, and where each of its slots may lie."""
        patterns, at = grammar.patterns, np.arange(len(self._input.sentence))
        start, end, gap_start, gap_end, leads, trails = (
            patterns[name][:, None] for name in ("start", "end", "gap_start", "gap_end", "leads", "trails")
        )
        before, gap, after = (at < start) & (leads > 0), (gap_start <= at) & (at < gap_end), (at >= end) & (trails > 0)
        first = np.where(leads, before, np.where(gap_end, gap, after))
        second = np.where(leads * gap_end, gap, after)
        low, high = np.divmod(patterns["tails"].clip(0)[:, :, None], len(at) + 1)
        rows = np.concatenate((((start <= at) & (at < end) & ~gap)[:, None], (low <= at) & (at < high)), axis=1)
        is_untyped = patterns["head"] == 0
        rows[is_untyped, 1], rows[is_untyped, 2] = first[is_untyped], second[is_untyped]
        reach = np.zeros((len(grammar.rules), 1 + MOST_SLOTS, len(at)), np.float32)
        reach[_runs(patterns["first_rule"], patterns["rule_count"])] = np.repeat(rows, patterns["rule_count"], axis=0)
        for rule, (_, cut) in self.by_rule.items():
            reach[first_extra + rule, 0, list(cut.own)] = 1
        return reach

    def _features(
        self, dropped: np.ndarray, off: np.ndarray, pairs: np.ndarray, runs: np.ndarray, similarity: float
    ) -> Mapping[int, np.ndarray]:
        values = {
            f.DROPPED_FROM_DRAFT: dropped,
            f.OFF_DRAFT: off,
            f.OFF_DRAFT_PAIRS: pairs,
            f.OFF_DRAFT_RUNS: runs,
            f.OFF_DRAFT_NEAR_EXAMPLE: (dropped + off) * similarity,
            f.OFF_SURE_DRAFT: (dropped + off) * self.drafts.certainty,
        }
        return {feature: each * self.drafts.trust for feature, each in values.items()}

    def _comparable(self, symbols: np.ndarray, firsts: Sequence[int] | np.ndarray) -> np.ndarray:
        """Ids that are equal where the text is. `firsts` are the positions that may begin a sentence."""
        units = np.where(symbols <= COPY, self._copies[(COPY - symbols).clip(0)], symbols).astype(np.int32)
        for spelling, usual in self._spellings.items():
            units[firsts] = np.where(units[firsts] == spelling, usual, units[firsts])
        return units

    def _lead_of_order(self, cut: Cut) -> float:
        """The share of the drafts that swap two of a cut's slots as it does, less the share that do not."""
        swapped = next(pair for pair in zip(cut.slots, cut.slots[1:], strict=False) if pair[0][1] > pair[1][1])
        lead = 0.0
        for draft in self.drafts.aligned:
            left, right = (
                [unit for word, unit in draft.example.links if start <= word < end] for (start, end), _ in swapped
            )
            lead += draft.share if sum(left) * len(right) > sum(right) * len(left) else -draft.share
        return lead

    def _is_allowed(self, draft: AlignedDraft, cut: Cut) -> bool:
        """Whatever forbids a learned template, or is required of one, holds for a suggested one too."""
        decoder_input, own = self._input, cut.own
        if not own or not (decoder_input.bans or decoder_input.hints):
            return True
        outline, words = draft.outline(cut), decoder_input.sentence.words
        output = tuple(part if isinstance(part, str) else None for part in outline)
        if any(ban.forbids(own, output, decoder_input.rulebook.target) for ban in decoder_input.bans):
            return False
        written = {words[part] if isinstance(part, int) else part for part in outline}
        required = [hint for hint in decoder_input.hints if own.issuperset(range(*hint.span))]
        return all(
            written.issuperset(hint.units) and not decoder_input.sentence.is_placeholder(hint.span[0])
            for hint in required
        )
