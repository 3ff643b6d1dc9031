"""Turns a rule of the chart into a step that a person can read."""

from collections.abc import Sequence

from ..analysis.sentence import Span
from ..grammar import features as f
from ..grammar.derivation import Derivation, Word
from ..grammar.records import FIRST_SLOT, SECOND_SLOT
from ..grammar.rules.selection import credit
from ..store.examples import package_of
from ..store.templates import StoredTemplate
from .chart import Chart


def rule_template(chart: Chart, rule: int) -> StoredTemplate | None:
    """None for a sense of the dictionary, a copy or a plain join."""
    if match := chart.match(rule):
        return match.stored
    if choice := chart.choice(rule):
        return choice.template
    if chart.suggestions and (suggestion := chart.suggestion(rule)):
        return chart.suggestions.template(suggestion)
    rulebook = chart.decoder_input.rulebook
    if row := int(chart.rules["row"][rule]):
        return rulebook.stored(row)
    if chart.rules["example"][rule] < 0:
        return None
    derived = rulebook.derived(chart.origin(rule))
    if derived and (isinstance(derived.id, str) or not derived.frequency):
        return derived._replace(frequency=int(chart.rules["frequency"][rule]))
    return derived


def _times_seen(chart: Chart, rule: int) -> str:
    times, values = int(chart.rules["frequency"][rule]), chart.rules["features"][rule]
    if chart.rules["row"][rule]:
        return "seen once" if times == 1 else f"seen {times} times"
    # Only a sample of the examples is counted where there are no rows: in background pairs, and in an outdated base.
    said = "seen once" if times == 1 else f"seen about {times} times"
    if values[f.BACKGROUND_ONLY]:
        package = package_of(chart.decoder_input.rulebook.db, chart.origin(rule).example)
        said += " in background pairs" + (f", as in {package}" if package else "")
    return f"{said}, and derived from its example"


def rule_step(chart: Chart, rule: int, span: Span, children: Sequence[Derivation], traced: bool) -> Derivation:
    decoder_input, sentence = chart.decoder_input, chart.decoder_input.sentence
    step = decoder_input.step(span, rule_template(chart, rule) if traced else None, "")
    step.children = list(children)
    for symbol in chart.output(rule):
        if symbol in (FIRST_SLOT, SECOND_SLOT):
            step.words += children[FIRST_SLOT - symbol].words
        else:
            step.words.append(Word(chart.text(symbol), step))
    if chart.rules["example"][rule] >= 0:
        step.reason = _times_seen(chart, rule)
    elif chart.note(rule):
        step.reason = chart.note(rule)
    elif not chart.choice(rule):
        word = step.words[0]
        is_word = not sentence.is_placeholder(span[0]) and any(map(str.isalpha, word.text))
        word.unknown = is_word and word.text not in chart.index.symbols.ids
        step.reason = "unknown, so copied" if word.unknown else "kept as it is"
    credit(step, decoder_input.choices)
    return step
