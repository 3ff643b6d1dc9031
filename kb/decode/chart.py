"""The hypergraph of one sentence: every learned template, dictionary sense and match, laid on its spans."""

import math
from collections.abc import Mapping

import numpy as np

from ..analysis.example import PLACEHOLDER_SYMBOLS
from ..analysis.lang.negation import negators
from ..analysis.sentence import CLOSE, OPEN
from ..grammar import features as f
from ..grammar.extract.grammar_extractor import extract_grammar
from ..grammar.index.corpus_index import BOUNDARY, END_ID, FIRST_LITERAL, START_ID, ExampleIndex
from ..grammar.index.negation import NEGATOR, PLAIN_WORD
from ..grammar.records import (
    COPY,
    FIRST_SLOT,
    HINT,
    IMAGES,
    MATCHED,
    PATTERN,
    QUERY,
    RULE,
    SECOND_SLOT,
    Hypergraph,
    SentenceGrammar,
    joined,
)
from ..grammar.rules.conditions import Reading
from ..grammar.rules.constraints import respects
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.from_example import Origin
from ..grammar.rules.matcher import Matcher
from ..grammar.rules.selection import Choice, standing_alone
from ..store.templates import STARTER
from .adequacy import weigh_generally
from .background import weigh_background
from .bans import confine_corrections
from .edges import REQUIRED, apply_hints, place
from .negation import Negation
from .nodes import Outline, Spans
from .suggestions import Suggestion, Suggestions
from .unknown_words import fallbacks

_LIGHTEST = 0.01
_JOINS: list[tuple[list[int], dict[int, float]]] = [
    ([FIRST_SLOT, SECOND_SLOT], {f.JOINED_INSIDE: 1}),
    ([SECOND_SLOT, FIRST_SLOT], {f.SWAPPED: 1}),
    ([START_ID, FIRST_SLOT], {}),
    ([FIRST_SLOT, SECOND_SLOT], {f.JOINED: 1}),
    ([FIRST_SLOT, END_ID], {}),
]


class Chart:
    """Making one reads the base. `build` does not, so it can run in another thread."""

    def __init__(self, decoder_input: DecoderInput, index: ExampleIndex) -> None:
        self.decoder_input = decoder_input
        self.index = index
        self._new_units: dict[str, int] = {}
        self._extra_rules: list[tuple[list[int], Mapping[int, float]]] = list(_JOINS)
        self._extra_patterns: list[tuple[int, ...]] = []
        self._matches: dict[int, Reading] = {}
        self._choices: dict[int, Choice] = {}
        self._notes: dict[int, str] = {}
        self.pin_at: dict[int, Reading] = {}
        """By node."""
        self.query = self._query()
        lemmas = self.query["lemma"][:-1]
        self.seen: list[int] = np.where(lemmas >= 0, index.lemma_tallies["seen"][lemmas], 0).tolist()
        """How often the examples hold each word's lemma."""
        drafts = decoder_input.drafts
        self.general = None if drafts else index.general
        """A draft model does the work of the general models, and its weights were fitted without them."""
        self.suggestions = drafts and Suggestions(decoder_input, drafts, self.unit, len(index.symbols.strings))
        self._add_fallbacks()
        self._lay_out()

    def build(self, weights: np.ndarray) -> None:
        index, spans, query = self.index, self.spans, self.query
        (patterns, rules, outputs), self.closest = extract_grammar(index, query, weights)
        self.joins = len(rules)
        extra_patterns = np.array(self._extra_patterns, PATTERN)
        extra_patterns["first_rule"] += self.joins
        extra_outputs = [symbol for output, _ in self._extra_rules for symbol in output]
        self.patterns = joined(patterns, extra_patterns)
        self.rules = joined(rules, self._extra_rule_records(len(outputs)))
        self.outputs = np.concatenate((outputs, np.array(extra_outputs, np.int32)))
        if self.suggestions:
            self.suggestions.guess_agreement(
                SentenceGrammar(self.patterns, self.rules, self.outputs), self.joins, self.similarity
            )
        self._apply_hints()
        self._apply_bans()
        lemmas, depends = self.decoder_input.sentence.lemmas, self.decoder_input.rulebook.depends
        confine_corrections(self.patterns, self.rules, index.examples, lemmas, depends)
        fixed = np.array(spans.fixed, np.int64).reshape(-1, 4)
        fixed[:, 3] += self.joins
        self.rules["frequency"][fixed[:, 3]] = MATCHED
        self.edges = place(self.patterns, spans.nodes, spans.zones, fixed, self.joins)
        self.inversions = weigh_generally(self.graph, self.patterns, self.decoder_input.sentence, index, self.general)
        grammar = SentenceGrammar(self.patterns, self.rules, self.outputs)
        self.background = weigh_background(self.decoder_input, index, grammar, query, self.closest)

    @property
    def graph(self) -> Hypergraph:
        return Hypergraph(self.spans.nodes, self.edges, self.rules, self.outputs, self.query)

    @property
    def similarity(self) -> float:
        """Of the closest example, from 0 to 1."""
        return float(self.closest.similarities[0])

    def match(self, rule: int) -> Reading | None:
        """The match of a stored template that a rule completes."""
        return self._matches.get(rule - self.joins)

    def choice(self, rule: int) -> Choice | None:
        """The choice of a decision list whose row a rule is."""
        return self._choices.get(rule - self.joins)

    def suggestion(self, rule: int) -> Suggestion | None:
        """The piece of a draft that a rule completes."""
        return self.suggestions.by_rule.get(rule - self.joins) if self.suggestions else None

    def note(self, rule: int) -> str:
        """What to say of a rule that is no template."""
        return self._notes.get(rule - self.joins, "")

    def output(self, rule: int) -> list[int]:
        record = self.rules[rule]
        return self.outputs[record["output"] : record["output"] + record["length"]].tolist()

    def text(self, symbol: int) -> str:
        """The unit that a symbol other than a slot stands for."""
        if symbol < 0:
            return self.decoder_input.sentence.words[COPY - symbol]
        strings = self.index.symbols.strings
        return strings[symbol] if symbol < len(strings) else list(self._new_units)[symbol - len(strings)]

    def origin(self, rule: int) -> Origin:
        """Where the examples show a derived rule."""
        record = self.rules[rule]
        example_id, source, target, *_ = self.index.examples[record["example"]].tolist()
        start, end, *slots, low, high = (int(at) for at in record["spans"][:IMAGES])
        return Origin(
            example_id,
            (start - source, end - source),
            (low - target, high - target) if high else (0, 0),
            tuple((slots[k] - source, slots[k + 1] - source) for k in (0, 2) if slots[k]),
            end - start > 1,
        )

    def unit(self, text: str) -> int:
        """The id of a unit, which is the chart's own if the index lacks it."""
        known = self.index.symbols.ids.get(text, 0)
        if known >= FIRST_LITERAL:
            return known
        return self._new_units.setdefault(text, len(self.index.symbols.strings) + len(self._new_units))

    def _query(self) -> np.ndarray:
        sentence, index = self.decoder_input.sentence, self.index
        lexemes, tags = index.lexemes.ids, index.tags.ids
        listed = negators(self.decoder_input.rulebook.source.code)
        rows = [
            (
                -1 if form in (OPEN, CLOSE) else lexemes.get(lemma, -1),
                lexemes.get(form, -1),
                tags.get(tag, -1),
                NEGATOR if form in listed or lemma in listed else index.negative_lemmas[lexemes.get(lemma, BOUNDARY)],
                index.symbols.ids[PLACEHOLDER_SYMBOLS[form]] if form in PLACEHOLDER_SYMBOLS else self.unit(word),
            )
            for word, form, lemma, tag in zip(
                sentence.words, sentence.forms, sentence.lemmas, sentence.tags, strict=True
            )
        ]
        return np.array([*rows, (BOUNDARY, BOUNDARY, BOUNDARY, PLAIN_WORD, BOUNDARY)], QUERY)

    def _add_rule(self, output: list[int], values: Mapping[int, float]) -> int:
        self._extra_rules.append((output, {**values, f.LENGTH: sum(s >= 0 or s <= COPY for s in output)}))
        return len(self._extra_rules) - 1

    def _add_fallbacks(self) -> None:
        negation = Negation(self.index, self.query)
        for (start, end), options in fallbacks(self.decoder_input, self.seen, self.general):
            options = negation.kept_in(options, (start, end))
            slots = int(start == end)  # a connector stands between two
            self._extra_patterns.append((start, end, 0, 0, slots, slots, len(self._extra_rules), len(options)))
            for units, values, note in options:
                output = [COPY - start] if units is None else [self.unit(unit) for unit in units]
                output = [SECOND_SLOT, *output, FIRST_SLOT] if slots else output
                self._notes[self._add_rule(output, values)] = note
        for choice in standing_alone(self.decoder_input.choices, self.decoder_input.rulebook.target):
            self._extra_patterns.append((*choice.span, 0, 0, 0, 0, len(self._extra_rules), 1))
            values = {f.SELECTED_ALONE: 1, **negation.features(choice.units, choice.span)}
            rule = self._add_rule([self.unit(unit) for unit in choice.units], values)
            self._choices[rule] = choice

    def _lay_out(self) -> None:
        decoder_input, sentence, tags = self.decoder_input, self.decoder_input.sentence, self.index.tags.ids
        offers = self._starter_matches()
        phrases = [(start, end, tags.get(tag, 0)) for tag, start, end, _ in sentence.phrases]
        phrases += [(at, at + 1, tags.get(tag, 0)) for at, tag in enumerate(sentence.tags)]
        spare = sum(len(match.outline) + 1 for match in (*decoder_input.pins, *offers))
        spare += self.suggestions.spare if self.suggestions else 0
        self.spans = spans = Spans(len(sentence), phrases, decoder_input.ordered, spare)
        if self.suggestions:
            self.suggestions.open_spans(spans)
        for pin in decoder_input.pins:
            self._matches[spans.pin(pin.span, self._outline(pin), self._add_rule)] = pin
            self.pin_at[spans.node(pin.span)] = pin
        for match in offers:
            values = {
                f.STARTER: 1,
                f.STARTER_WORDS: match.words_tested,
                f.STARTER_WEIGHT: math.log(max(match.weight, _LIGHTEST)),
            }
            if (rule := spans.offer(match.span, self._outline(match), self._add_rule, values)) is not None:
                self._matches[rule] = match
        if self.suggestions:
            self.suggestions.offer(spans, self._add_rule, self.seen)

    def _starter_matches(self) -> list[Reading]:
        sentence = self.decoder_input.sentence
        if not (grammar := self.decoder_input.rulebook.templates_for(sentence, STARTER)):
            return []
        matcher = Matcher(self.decoder_input.tester)
        matches = [match for start in range(len(sentence)) for match in matcher.matches(grammar, start)]
        return [match for match in matches if respects(match, sentence, ())]

    def _outline(self, match: Reading) -> Outline:
        return [self.unit(part) if isinstance(part, str) else part for part in self.decoder_input.outline(match)]

    def _extra_rule_records(self, first_output: int) -> np.ndarray:
        rules = np.zeros(len(self._extra_rules), RULE)
        lengths = np.array([len(output) for output, _ in self._extra_rules])
        rules["example"], rules["length"] = -1, lengths
        rules["output"] = np.cumsum(lengths) - lengths + first_output
        cells = [(row, *cell) for row, (_, values) in enumerate(self._extra_rules) for cell in values.items()]
        rows, columns, values = zip(*cells, strict=True)
        rules["features"][rows, columns] = values
        return rules

    def _apply_hints(self) -> None:
        expected: list[int] = []
        rows: list[tuple[float, ...]] = []
        for span, units in self.decoder_input.hints:
            rows.append((*span, len(expected), len(units), REQUIRED, 0))
            expected += [self.unit(unit) for unit in units]
        for choice in self.decoder_input.choices:
            feature = f.REFINED if choice.is_firm else f.SELECTED_BY_CLASS if choice.by_class else f.SELECTED_BY_WORD
            rows.append((*choice.span, len(expected), len(choice.units), feature, choice.strength))
            expected += [self.unit(unit) for unit in choice.units]
        if rows:
            apply_hints(self.patterns, self.rules, self.outputs, np.array(rows, HINT), np.array(expected, np.int32))

    def _apply_bans(self) -> None:
        for ban in self.decoder_input.bans:
            near = (self.patterns["start"] <= min(ban.positions)) & (self.patterns["end"] > max(ban.positions))
            for start, end, gap_start, gap_end, _, _, first, count in self.patterns[near].tolist():
                positions = set(range(start, end)) - set(range(gap_start, gap_end))
                for rule in range(first, first + count):
                    output = tuple(self.text(symbol) if symbol >= 0 else None for symbol in self.output(rule))
                    if not self.is_copy(rule) and ban.forbids(positions, output, self.decoder_input.rulebook.target):
                        self.rules["banned"][rule] = True

    def is_copy(self, rule: int) -> bool:
        values = self.rules["features"][rule]
        return bool(values[f.COPIED] or values[f.COPIED_NAME])
