"""Turns a rule of the chart into a step that a person can read."""

from collections.abc import Sequence

from ..analysis.sentence import Span
from ..grammar import features as f
from ..grammar.derivation import Derivation, Word
from ..grammar.records import COPY, FIRST_SLOT
from ..grammar.rules.conditions import Match
from ..grammar.rules.selection import WordChoice, credit
from ..store.examples import package_of
from ..store.templates import StoredTemplate
from .chart import Chart
from .suggestions import SuggestedCut


def rule_template(chart: Chart, rule: int) -> StoredTemplate | None:
    """None for a sense of the dictionary, a copy or a plain join."""
    origin = chart.origin(rule)
    if isinstance(origin, Match):
        return origin.stored
    if isinstance(origin, WordChoice):
        return origin.template
    if isinstance(origin, SuggestedCut):
        return chart.suggestions.template(origin) if chart.suggestions else None
    if rule in chart.refined:
        return chart.refined[rule].entry.template
    rulebook = chart.decoder_input.rulebook
    if row := int(chart.rules["row"][rule]):
        return rulebook.stored(row)
    if chart.rules["example"][rule] < 0:
        return None
    derived = rulebook.derived(chart.place_in_example(rule))
    if derived and (isinstance(derived.id, str) or not derived.frequency):
        return derived._replace(frequency=int(chart.rules["frequency"][rule]))
    return derived


def _row_that_agrees(step: Derivation, chart: Chart) -> StoredTemplate | None:
    """A sense of the dictionary, a built word or a copy may be just what a row gives."""
    rulebook, units = chart.decoder_input.rulebook, [word.text for word in step.words]
    for row in rulebook.word_rows(" ".join(chart.decoder_input.sentence.lemmas[step.start : step.end])):
        if rulebook.units(row.notation.partition(" -> ")[2]) == units and not any(word.unknown for word in step.words):
            return row
    return None


def _seen(times: int) -> str:
    return "seen once" if times == 1 else f"seen {times} times"


def _times_seen(chart: Chart, rule: int) -> str:
    times, values = int(chart.rules["frequency"][rule]), chart.rules["features"][rule]
    if chart.rules["row"][rule]:
        return _seen(times)
    # Only a sample of the examples is counted where there are no rows: in background pairs, and in an outdated base.
    said = "seen once" if times == 1 else f"seen about {times} times"
    if values[f.BACKGROUND_ONLY]:
        package = package_of(chart.decoder_input.rulebook.db, chart.place_in_example(rule).example)
        said += " in background pairs" + (f", as in {package}" if package else "")
    return f"{said}, and derived from its example"


def rule_step(chart: Chart, rule: int, span: Span, children: Sequence[Derivation], traced: bool) -> Derivation:
    decoder_input, sentence = chart.decoder_input, chart.decoder_input.sentence
    step = decoder_input.step(span, rule_template(chart, rule) if traced else None, "")
    step.children = list(children)
    for symbol in chart.output(rule):
        if COPY < symbol < 0:
            step.words += children[FIRST_SLOT - symbol].words
        else:
            step.words.append(Word(chart.text(symbol), step))
    if chart.rules["example"][rule] >= 0:
        step.reason = chart.refined[rule].reason if rule in chart.refined else _times_seen(chart, rule)
    elif origin := chart.origin(rule):
        step.reason = origin if isinstance(origin, str) else ""
    else:
        word = step.words[0]
        is_word = not sentence.is_placeholder(span[0]) and any(map(str.isalpha, word.text))
        word.unknown = is_word and word.text not in chart.index.symbols.ids
        step.reason = "unknown, so copied" if word.unknown else "kept as it is"
    if traced and not step.template and not children and (row := _row_that_agrees(step, chart)):
        step.template, step.reason = row, f"{_seen(row.frequency)}, and also {step.reason}"
    credit(step, decoder_input.choices)
    return step
