"""The sources of a chart's rules, other than the table and the examples. Each lays its own on the chart."""

import math

from ..grammar import features as f
from ..grammar.records import COPY, FIRST_SLOT, SECOND_SLOT
from ..grammar.rules.conditions import Match
from ..grammar.rules.constraints import respects
from ..grammar.rules.matcher import Matcher
from ..grammar.rules.selection import standing_alone
from .chart import Chart, RuleSource
from .negation import Negation
from .nodes import Outline
from .unknown_words import fallbacks

_LIGHTEST = 0.01


def words_without_templates(chart: Chart) -> None:
    """The dictionary's senses, built words, connectors and copies."""
    negation = Negation(chart.index, chart.query)
    for (start, end), options in fallbacks(chart.decoder_input, chart.seen, chart.morphology):
        rules, is_connector = [], start == end
        for units, values, note in negation.kept_in(options, (start, end)):
            output = [COPY - start] if units is None else list(map(chart.unit, units))
            if is_connector:
                output, values = [SECOND_SLOT, *output, FIRST_SLOT], {**values, f.NO_TEMPLATE: chart.is_parsed}
            rules.append(chart.add_rule(output, values, note))
        chart.add_pattern((start, end), rules)


def decision_lists(chart: Chart) -> None:
    negation = Negation(chart.index, chart.query)
    for choice in standing_alone(chart.decoder_input.choices, chart.decoder_input.rulebook.target):
        values = {f.SELECTED_ALONE: 1, **negation.features(choice.units, choice.span)}
        chart.add_pattern(choice.span, [chart.add_rule(list(map(chart.unit, choice.units)), values, choice)])


def pins(chart: Chart) -> None:
    for pin in chart.decoder_input.pins:
        chart.origins[chart.spans.pin(pin.span, _outline(chart, pin), chart.add_rule)] = pin
        chart.pin_at[chart.spans.node(pin.span)] = pin


def matched_templates(chart: Chart) -> None:
    """The starter templates, and those loaded as learned that the table cannot hold."""
    sentence, rulebook = chart.decoder_input.sentence, chart.decoder_input.rulebook
    if not (grammar := rulebook.templates_for(sentence, *rulebook.competing_origins)):
        return
    for match in Matcher(chart.decoder_input.tester).all_matches(grammar):
        if respects(match, sentence, ()):
            weight = math.log(max(match.weight, _LIGHTEST))
            values = {f.STARTER: 1, f.STARTER_WORDS: match.words_tested, f.STARTER_WEIGHT: weight}
            if (rule := chart.spans.offer(match.span, _outline(chart, match), chart.add_rule, values)) is not None:
                chart.origins[rule] = match


def drafts(chart: Chart) -> None:
    if chart.suggestions:
        chart.suggestions.offer(chart.spans, chart.add_rule, chart.seen)
        chart.origins |= chart.suggestions.by_rule


def _outline(chart: Chart, match: Match) -> Outline:
    return [chart.unit(part) if isinstance(part, str) else part for part in chart.decoder_input.outline(match)]


SOURCES: tuple[RuleSource, ...] = (words_without_templates, decision_lists, pins, matched_templates, drafts)
"""Pins close spans, so they come before the matches that must keep out of their way."""
