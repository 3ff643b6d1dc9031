"""The hypergraph of one sentence: every learned template, dictionary sense and match, laid on its spans."""

import functools
import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from operator import itemgetter

import numpy as np

from ..analysis.example import PLACEHOLDER_SYMBOLS
from ..analysis.lang.negation import negators
from ..analysis.sentence import CLOSE, OPEN, Span
from ..grammar import features as f
from ..grammar.extract.frames import Parse, tagset_of
from ..grammar.extract.grammar_extractor import extract_grammar
from ..grammar.index.corpus_index import BOUNDARY, END_ID, FIRST_LITERAL, PHRASE, START_ID, ExampleIndex
from ..grammar.index.negation import NEGATOR, PLAIN_WORD
from ..grammar.records import (
    COPY,
    FIRST_SLOT,
    HINT,
    IMAGES,
    MATCHED,
    MOST_SLOTS,
    PATTERN,
    QUERY,
    RULE,
    SECOND_SLOT,
    Hypergraph,
    SentenceGrammar,
    joined,
)
from ..grammar.rules.conditions import Match
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.disabled import DROPPED, UnitsAndSlots
from ..grammar.rules.from_example import Origin
from ..grammar.rules.refinements import Refinement, slot_clues, strongest
from ..grammar.rules.selection import WordChoice
from .adequacy import weigh_adequacy, weigh_reordering
from .background import weigh_background
from .bans import confine_corrections
from .edges import REQUIRED, apply_hints, place
from .nodes import Spans
from .own_wording import weigh_wording
from .suggestions import SuggestedCut, Suggestions

RuleOrigin = Match | WordChoice | SuggestedCut | str
"""A stored template's match, a decision list's row, a piece of a draft, or what to say of a rule that is none."""
RuleSource = Callable[["Chart"], None]
_FURTHER_PART = 0.5
"""What each part of a sentence that no template covers adds to `NO_TEMPLATE`."""
_NO_TAILS = (-1,) * MOST_SLOTS


def _joins(is_parsed: bool) -> list[tuple[list[int], Mapping[int, float]]]:
    """The rules that every chart has, in the order of their names in `edges.py`."""
    return [
        ([FIRST_SLOT, SECOND_SLOT], {f.JOINED_INSIDE: 1, f.NO_TEMPLATE: is_parsed}),
        ([SECOND_SLOT, FIRST_SLOT], {f.SWAPPED: 1, f.NO_TEMPLATE: is_parsed}),
        ([START_ID, FIRST_SLOT], {f.NO_TEMPLATE: is_parsed}),
        ([START_ID, FIRST_SLOT], {}),
        ([FIRST_SLOT, SECOND_SLOT], {f.JOINED: 1, f.NO_TEMPLATE: is_parsed * _FURTHER_PART}),
        ([FIRST_SLOT, END_ID], {}),
    ]


class Chart:
    """Making one reads the base. `build` does not, so it can run in another thread."""

    def __init__(self, decoder_input: DecoderInput, index: ExampleIndex, sources: Sequence[RuleSource]) -> None:
        self.decoder_input = decoder_input
        self.index = index
        sentence = decoder_input.sentence
        is_whole = any(each.end - each.start == len(sentence) for each in sentence.phrases[:1])
        self.is_parsed = is_whole and len(index.phrases) > 0
        """Whether typed templates can be expected to cover it."""
        self._new_units: dict[str, int] = {}
        self._extra_rules: list[tuple[list[int], Mapping[int, float]]] = _joins(self.is_parsed)
        self._extra_patterns: list[tuple[object, ...]] = []
        self.origins: dict[int, RuleOrigin] = {}
        self.refined: dict[int, Refinement] = {}
        """By rule: the refinement of its row that holds here."""
        self._refinements = decoder_input.rulebook.refinements
        self.pin_at: dict[int, Match] = {}
        """The pin that each pinned node has."""
        self.parse = self._parse()
        self.query = self.parse.words
        lemmas = self.query["lemma"][:-1]
        self.seen: list[int] = np.where(lemmas >= 0, index.lemma_tallies["seen"][lemmas], 0).tolist()
        """How often the examples hold each word's lemma."""
        drafts = decoder_input.drafts
        self.morphology = None if drafts else index.morphology
        """None with drafts: a draft model does the work of these models, and its weights were fitted without them."""
        self.suggestions = drafts and Suggestions(decoder_input, drafts, self.unit, len(index.symbols.strings))
        self.spans = Spans(len(sentence), self.parse.phrases, decoder_input.ordered)
        if self.suggestions:
            self.suggestions.open_spans(self.spans)
        for source in sources:
            source(self)

    def build(self, weights: np.ndarray) -> None:
        index, spans = self.index, self.spans
        (patterns, rules, outputs), self.closest = extract_grammar(index, self.parse, weights)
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
        self._apply_refinements(patterns)
        if self.decoder_input.bans:
            self._apply_bans()
        lemmas, depends = self.decoder_input.sentence.lemmas, self.decoder_input.rulebook.depends
        confine_corrections(self.patterns, self.rules, index.examples, lemmas, depends)
        fixed = np.array(spans.fixed, np.int64).reshape(-1, 2 + MOST_SLOTS)
        fixed[:, 1] += self.joins
        self.rules["frequency"][fixed[:, 1]] = MATCHED
        self.edges = place(self.patterns, spans.nodes, spans.zones, fixed, self.joins)
        grammar = SentenceGrammar(self.patterns, self.rules, self.outputs)
        weigh_wording(grammar, self.query, index)
        if models := self.morphology:
            self.inversions = weigh_reordering(self.graph, self.decoder_input.sentence, index, models.order)
            weigh_adequacy(grammar, self.query, models.lexicon, index.link_counts)
        self.background = weigh_background(self.decoder_input, index, grammar, self.query, self.closest)

    @property
    def graph(self) -> Hypergraph:
        return Hypergraph(self.spans.nodes, self.edges, self.rules, self.outputs, self.query)

    @property
    def similarity(self) -> float:
        """How like the sentence the closest example is, from 0 to 1."""
        return float(self.closest.similarities[0])

    def add_rule(self, output: list[int], values: Mapping[int, float], origin: RuleOrigin = "") -> int:
        self._extra_rules.append((output, {**values, f.LENGTH: len([s for s in output if not COPY < s < 0])}))
        self.origins[len(self._extra_rules) - 1] = origin
        return len(self._extra_rules) - 1

    def add_pattern(self, span: Span, rules: Sequence[int]) -> None:
        """Make some rules, added in a row, the rivals for some words. An empty span stands between two slots."""
        slots = int(span[0] == span[1])
        self._extra_patterns.append((*span, 0, 0, slots, slots, min(rules, default=0), len(rules), 0, _NO_TAILS))

    def origin(self, rule: int) -> RuleOrigin:
        return self.origins.get(rule - self.joins, "")

    def output(self, rule: int) -> list[int]:
        record = self.rules[rule]
        return self.outputs[record["output"] : record["output"] + record["length"]].tolist()

    def text(self, symbol: int) -> str:
        """The unit that a symbol other than a slot stands for."""
        if symbol < 0:
            return self.decoder_input.sentence.words[COPY - symbol]
        strings = self.index.symbols.strings
        return strings[symbol] if symbol < len(strings) else list(self._new_units)[symbol - len(strings)]

    def place_in_example(self, rule: int) -> Origin:
        """Where the examples show a derived rule."""
        record = self.rules[rule]
        example_id, source, target, *_ = self.index.examples[record["example"]].tolist()
        start, end, *slots, low, high = (int(at) for at in record["spans"][:IMAGES])
        return Origin(
            example_id,
            (start - source, end - source),
            (low - target, high - target) if high else (0, 0),
            tuple((slots[k] - source, slots[k + 1] - source) for k in range(0, len(slots), 2) if slots[k]),
            end - start > 1,
        )

    def unit(self, text: str) -> int:
        """The id of a unit, which is the chart's own if the index lacks it."""
        known = self.index.symbols.ids.get(text, 0)
        if known >= FIRST_LITERAL:
            return known
        return self._new_units.setdefault(text, len(self.index.symbols.strings) + len(self._new_units))

    def _parse(self) -> Parse:
        sentence, index = self.decoder_input.sentence, self.index
        tagset, lexemes, tags = tagset_of(index), index.lexemes.ids, index.tags.ids
        phrases = np.array([(start, end, tags.get(tag, -1)) for tag, start, end, _ in sentence.phrases], PHRASE)
        listed = negators(self.decoder_input.rulebook.source.code)
        rows = [
            (
                -1 if form in (OPEN, CLOSE) else lexemes.get(lemma, -1),
                lexemes.get(form, -1),
                tags.get(tag, -1),
                0,
                NEGATOR if form in listed or lemma in listed else index.negative_lemmas[lexemes.get(lemma, BOUNDARY)],
                index.symbols.ids[PLACEHOLDER_SYMBOLS[form]] if form in PLACEHOLDER_SYMBOLS else self.unit(word),
            )
            for word, form, lemma, tag in zip(
                sentence.words, sentence.forms, sentence.lemmas, sentence.tags, strict=True
            )
        ]
        query = np.array([*rows, (BOUNDARY, BOUNDARY, BOUNDARY, 0, PLAIN_WORD, BOUNDARY)], QUERY)
        query["phrase"] = np.searchsorted(phrases["start"], np.arange(len(query)))
        return Parse(query, phrases, tagset)

    def _extra_rule_records(self, first_output: int) -> np.ndarray:
        rules = np.zeros(len(self._extra_rules), RULE)
        lengths = np.array([len(output) for output, _ in self._extra_rules])
        rules["example"], rules["length"] = -1, lengths
        rules["output"] = np.cumsum(lengths) - lengths + first_output
        rows = np.repeat(np.arange(len(rules)), [len(values) for _, values in self._extra_rules])
        columns = [feature for _, values in self._extra_rules for feature in values]
        rules["features"][rows, columns] = [value for _, values in self._extra_rules for value in values.values()]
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

    def _apply_refinements(self, learned: np.ndarray) -> None:
        """Among the rivals of a typed pattern, reward the one that its slots speak for."""
        refinements, values = self._refinements, self.rules["features"]
        rows = np.where(values[:, f.OTHER_TAGS], 0, self.rules["row"]).tolist() if refinements else []
        with_conditions = [rule for rule, row in enumerate(rows) if row in refinements]
        if not with_conditions:
            return
        # The rules of learned patterns come first, and in the patterns' order.
        owners = np.searchsorted(learned["first_rule"], with_conditions, "right") - 1
        heads, tails = learned["head"].tolist(), learned["tails"].tolist()
        for pattern, owned in itertools.groupby(zip(owners.tolist(), with_conditions, strict=True), itemgetter(0)):
            rules = [rule for _, rule in owned]
            slots = [self.spans.span(tail) for tail in tails[pattern] if tail >= 0] if heads[pattern] else ()
            if found := strongest(refinements[rows[rules[0]]], slot_clues(self.decoder_input.tester, slots)):
                start, end, gap_start, gap_end, *_ = learned[pattern].tolist()
                own = set(range(start, end)).difference(range(gap_start, gap_end))
                for rule in (rule for rule in rules if rows[rule] == found.rival and self._suits_choices(rule, own)):
                    values[rule, f.REFINED if found.is_firm else f.SELECTED_BY_SLOT] += found.strength
                    self.refined[rule] = found

    def _suits_choices(self, rule: int, positions: Collection[int]) -> bool:
        """A word's own decision list knows more of it than a template that holds the word does."""
        units = {self.text(symbol) for symbol in self.output(rule) if symbol >= 0}
        return all(units.issuperset(each.units) for each in self.decoder_input.choices if each.position in positions)

    def _apply_bans(self) -> None:
        @functools.cache
        def units(rule: int) -> UnitsAndSlots:
            return tuple(self.text(symbol) if symbol >= 0 else None for symbol in self.output(rule))

        starts, ends, gap_starts, gap_ends = (self.patterns[name] for name in ("start", "end", "gap_start", "gap_end"))
        is_wordless = (starts == gap_starts) & (ends == gap_ends)
        for ban in self.decoder_input.bans:
            holds = (starts <= min(ban.positions)) & (ends > max(ban.positions))
            in_slot = np.any([(gap_starts <= at) & (at < gap_ends) for at in ban.positions], 0)
            # A template of slots alone writes for all their words.
            holds &= ~in_slot | is_wordless & (ban.output != DROPPED)
            for start, end, gap_start, gap_end, _, _, first, count, *_ in self.patterns[holds].tolist():
                positions = set(range(start, end)).difference(range(gap_start, gap_end)) or set(range(start, end))
                for rule in range(first, first + count):
                    if ban.forbids(positions, units(rule), self.decoder_input.rulebook.target):
                        self.rules["banned"][rule] |= not self.is_copy(rule)

    def is_copy(self, rule: int) -> bool:
        values = self.rules["features"][rule]
        return bool(values[f.COPIED] or values[f.COPIED_NAME])
