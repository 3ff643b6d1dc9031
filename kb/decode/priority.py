"""The `priority` strategy, which is Lü's: at each node the most specific template, then the most frequent.

Where none matches, the node's parts are translated from left to right, and a word by the dictionary.
"""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..analysis.sentence import Span
from ..grammar import features as f
from ..grammar.derivation import Derivation, Rival
from ..grammar.records import COPY, FIRST_SLOT, HIGH, LOW, MATCHED
from ..grammar.rules.conditions import Match
from ..grammar.rules.constraints import literal_text, open_slots, own_positions, respects
from ..grammar.rules.decoder_input import Hint
from ..grammar.rules.matcher import Matcher
from ..grammar.rules.trie import grammar_of
from ..store.templates import LEARNED, REFINED, STARTER, StoredTemplate
from ..templates.template import Slot
from .backtrace import rule_step, rule_template
from .chart import Chart
from .edges import FINISH
from .ranked import MOST_RIVALS


class Contender(NamedTuple):
    """A template that matches a span. The greatest `standing` wins."""

    standing: tuple[float, ...]
    """Whether a semantic class agrees, the words that it tests, its other conditions, and its frequency."""
    make: Callable[[], Derivation]
    template: Callable[[], StoredTemplate | None]


_STRONG = 1.2
"""From this strength, a class that chooses a word overrules the longer templates that write it otherwise."""
_LOSSES = (
    "a semantic class speaks against it",
    "it tests fewer words",
    "it has fewer conditions",
    "it is less frequent",
)


class Priority:
    """Chooses from a chart that has been built."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.decoder_input = decoder_input = chart.decoder_input
        stored = decoder_input.rulebook.templates_for(decoder_input.sentence, LEARNED, STARTER)
        stored += grammar_of(choice.template for choice in decoder_input.choices)
        self._matches = functools.cache(functools.partial(Matcher(decoder_input.tester).matches, stored))
        strong = [each for each in decoder_input.choices if each.by_class and each.strength >= _STRONG]
        self._expected = [*decoder_input.hints, *(Hint(each.span, each.units) for each in strong)]
        self._contenders = functools.cache(self._ranked_contenders)
        self._node = chart.spans.node
        self._root = self._node((0, len(decoder_input.sentence)))
        self._node_of: dict[Derivation, int] = {}
        self.rule_of: dict[Derivation, int] = {}

    def derivation(self) -> Derivation:
        return self._translate(self._root)

    def explain(self, step: Derivation) -> Iterator[tuple[Rival, list[str]]]:
        """Yield a step's rivals with their units."""
        if step not in self._node_of:
            return
        best, *others = self._contenders(self._node_of[step])
        told = {step.template.notation if step.template else None}
        for other in others:
            template = other.template()
            if template and template.notation not in told and len(told) <= MOST_RIVALS:
                told.add(template.notation)
                losses = (
                    loss for loss, own, won in zip(_LOSSES, other.standing, best.standing, strict=False) if own < won
                )
                yield (
                    Rival(template, "", "", next(losses, "it ties, and came later")),
                    [word.text for word in other.make().words],
                )

    def _translate(self, node: int) -> Derivation:
        if pin := self.chart.pin_at.get(node):
            under = {pin.span: self.chart.spans.open_node(pin.span)}
            return self.decoder_input.apply(pin, lambda span: self._translate(under.get(span, self._node(span))))
        if contenders := self._contenders(node):
            step = contenders[0].make()
            self._node_of[step] = node
            return step
        parts = [self._translate(self._node(part)) for part in self._parts(*self.chart.spans.span(node))]
        return self.decoder_input.join(parts, "no template matches, so its parts stay in order")

    def _parts(self, start: int, end: int) -> Iterator[Span]:
        """From the left, the longest phrases and pins; in a sentence with no parse, the longest known runs."""
        chart, sentence = self.chart, self.decoder_input.sentence
        whole, position = (start, end), start
        while position < end:
            for stop in range(end, position, -1):
                node = self._node((position, stop))
                if (position, stop) == whole or chart.spans.nodes["zone"][node] < 0:
                    continue
                if stop == position + 1 or node in chart.pin_at:
                    break
                if chart.spans.nodes["is_phrase"][node] if sentence.phrases else self._contenders(node):
                    break
            yield position, stop
            position = stop

    def _ranked_contenders(self, node: int) -> list[Contender]:
        span = self.chart.spans.span(node)
        found = [*self._stored(node, span), *self._in_chart(node, span)]
        return sorted(found, key=lambda each: each.standing, reverse=True)

    def _stored(self, node: int, span: Span) -> Iterator[Contender]:
        chart = self.chart
        for match in self._matches(span[0]):
            if match.end != span[1] or not self._fits(match, chart.spans.nodes["zone"][node]):
                continue
            assert match.stored is not None
            template, own = match.stored.template, own_positions(match)
            units = self.decoder_input.rulebook.units(literal_text(match))
            agrees = -any(hint.span[0] in own and not set(hint.units) <= set(units) for hint in self._expected)
            conditions = len(template.context) + (match.stored.origin == REFINED) + 0.5
            reason = f"the most specific template, seen {match.stored.frequency}×"
            frequency: float = match.stored.frequency
            if match.stored.origin == STARTER:
                # A light one is only a candidate for the language model, and any example outweighs the rest.
                if match.weight < 1:
                    continue
                conditions, frequency, reason = 0, match.tests / 100, ""
            if match.stored.origin == REFINED:
                chosen = [each for each in self.decoder_input.choices if each[:2] == (span[0], match.stored)]
                if not chosen:
                    continue  # it holds here too, but another row comes first in the word's list
                reason = f"the most specific template, {chosen[0].reason}"
            yield Contender(
                (agrees, match.words_tested, conditions, frequency),
                functools.partial(
                    self.decoder_input.apply, match, lambda slot: self._translate(self._node(slot)), reason
                ),
                functools.partial(getattr, match, "stored"),
            )

    def _fits(self, match: Match, zone: int) -> bool:
        """Whether a learned template leaves the pins whole and the placeholders as they must be."""
        chart, sentence = self.chart, self.decoder_input.sentence
        assert match.target is not None
        if self.decoder_input.forbids(match):
            return False
        slots = list(open_slots(match))
        if match.span in slots or any(chart.spans.nodes["zone"][self._node(slot)] != zone for slot in slots):
            return False
        for position in range(match.start, match.end):
            if chart.spans.zones[position] != zone and not any(start <= position < end for start, end in slots):
                return False
        written = [match.pieces[item.piece - 1] for item in match.target.output if isinstance(item, Slot)]
        return respects(match, sentence, []) and self._in_order([piece.span for piece in written if piece])

    def _in_order(self, spans: Sequence[Span]) -> bool:
        ordered = [at for start, end in spans for at in self.decoder_input.ordered if start <= at < end]
        return ordered == sorted(ordered)

    def _in_chart(self, node: int, span: Span) -> Iterator[Contender]:
        """Learned templates whose tags all hold, and for a word the dictionary or a copy."""
        chart, rules, nodes = self.chart, self.chart.rules, self.chart.spans.nodes
        number = nodes["edges"][node]
        while number:
            edge = chart.edges[number - 1]
            number, first = edge["next"], int(edge["first_rule"])
            if chart.joins <= first <= chart.joins + FINISH or rules["frequency"][first] == MATCHED:
                continue
            if rules["features"][first, f.CONNECTED] or rules["features"][first, f.COMPOUND]:
                continue
            tails = [tail for tail in edge["tails"].tolist() if tail >= 0]
            slots = [chart.spans.span(tail) for tail in tails]
            words = span[1] - span[0] - sum(end - start for start, end in slots)
            are_phrases = all(nodes["is_phrase"][self._node(slot)] or slot[1] - slot[0] == 1 for slot in slots)
            if self.decoder_input.sentence.phrases and not are_phrases:
                continue
            for rule in range(first, first + edge["rule_count"]):
                record, values = rules[rule], rules["features"][rule]
                if record["banned"]:
                    continue
                standing: tuple[float, ...]
                if record["example"] >= 0:
                    output = chart.output(rule)
                    written = [
                        slots[FIRST_SLOT - symbol] if symbol > COPY else (COPY - symbol, COPY - symbol + 1)
                        for symbol in output
                        if symbol < 0
                    ]
                    if not self._in_order(written) or (not output and node == self._root):
                        continue
                    if values[f.UNTYPED] or values[f.OTHER_TAGS] or values[f.OUTVOTED]:
                        continue
                    if slots and record["frequency"] <= 1 and self._has_stray(rule):
                        continue
                    exact = not values[f.OTHER_FORMS]
                    standing = (
                        -bool(values[f.REFINED] + values[f.SELECTED_BY_CLASS] <= -_STRONG)
                        + (rule in chart.refined and chart.refined[rule].is_firm),
                        words,
                        0.5 * exact + (rule in chart.refined),
                        record["frequency"],
                        record["score"],
                    )
                else:
                    standing = (
                        0,
                        words if words > 1 else 0,
                        -1,
                        0,
                        not chart.is_copy(rule),
                        values[f.ASSOCIATED],
                        values[f.SENSE_WEIGHT],
                    )
                yield Contender(
                    tuple(map(float, standing)),
                    functools.partial(self._derived_step, rule, span, tails),
                    functools.partial(rule_template, chart, rule),
                )

    def _has_stray(self, rule: int) -> bool:
        """Whether its example's target begins or ends with a unit that has no link. No search would weigh that."""
        low, high = self.chart.rules["spans"][rule, [LOW, HIGH]].tolist()
        return high > 0 and bool((self.chart.index.units["last"][[low, high - 1]] < 0).any())

    def _derived_step(self, rule: int, span: Span, tails: Sequence[int]) -> Derivation:
        step = rule_step(self.chart, rule, span, [self._translate(tail) for tail in tails], traced=True)
        self.rule_of[step] = rule
        if self.chart.rules["example"][rule] >= 0:
            step.reason = f"the most specific template, {step.reason}"
        return step
