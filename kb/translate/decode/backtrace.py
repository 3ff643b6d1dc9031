"""Turns a rule of the chart into a step that a person can read."""

from collections.abc import Sequence

from ...analysis.sentence import Span
from ...store.templates import StoredTemplate
from .. import features as f
from ..derivation import Derivation, Word
from ..records import FIRST_SLOT, SECOND_SLOT, START
from ..rules.selection import credit
from .chart import Chart


def rule_template(chart: Chart, rule: int) -> StoredTemplate | None:
    """None for a sense of the dictionary, a copy or a plain join."""
    if match := chart.match(rule):
        return match.stored
    if choice := chart.choice(rule):
        return choice.template
    if chart.suggestions and (suggestion := chart.suggestion(rule)):
        return chart.suggestions.template(suggestion)
    if chart.rules["example"][rule] < 0:
        return None
    rulebook, origin = chart.decoder_input.rulebook, chart.origin(rule)
    stored = None
    if origin.source[1] - origin.source[0] == 1:  # most steps are words, which can be found without their example
        lemma = chart.index.lexemes.strings[chart.index.words["lemma"][chart.rules["spans"][rule, START]]]
        stored = rulebook.word_template(lemma, tuple(map(chart.text, chart.output(rule))))
    stored = stored or rulebook.derived(origin)
    if stored and (isinstance(stored.id, str) or not stored.frequency):
        return stored._replace(frequency=int(chart.rules["frequency"][rule]))
    return stored


def rule_step(chart: Chart, rule: int, span: Span, children: Sequence[Derivation], traced: bool) -> Derivation:
    decoder_input, sentence = chart.decoder_input, chart.decoder_input.sentence
    values = chart.rules["features"][rule]
    step = decoder_input.step(span, rule_template(chart, rule) if traced else None, "")
    step.children = list(children)
    for symbol in chart.output(rule):
        if symbol in (FIRST_SLOT, SECOND_SLOT):
            step.words += children[FIRST_SLOT - symbol].words
        else:
            step.words.append(Word(chart.text(symbol), step))
    if chart.rules["example"][rule] >= 0:
        times = step.template.frequency if step.template else int(chart.rules["frequency"][rule])
        # A template that is not stored is counted on a sample of the examples.
        about = "" if step.template and isinstance(step.template.id, int) else "about "
        step.reason = "seen once" if times == 1 else f"seen {about}{times} times"
    elif values[f.FROM_DICTIONARY]:
        step.reason = chart.note(rule)
    elif not chart.choice(rule):
        word = step.words[0]
        is_word = not sentence.is_placeholder(span[0]) and any(map(str.isalpha, word.text))
        word.unknown = is_word and word.text not in chart.index.symbols.ids
        step.reason = "unknown, so copied" if word.unknown else "kept as it is"
    credit(step, decoder_input.choices)
    return step
