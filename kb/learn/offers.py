"""Measures conflicts on pairs that the index does not hold, and tries out the conditions that might settle them.

An offer is a row of a decision list that the ranking overruled where the translator agreed with it. Each is tried
as if accepted, on every held-out sentence where it holds and the draft does not follow it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from sacrebleu.metrics import CHRF

from ..decode.ranked import rank
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.rules.decision_list import holds
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.selection import Choice
from ..store import conflicts
from ..store.conflicts import Trial
from ..store.database import Database
from ..store.templates import StoredTemplate
from .selection import OFFERED_SHARE, plain_source

MOST_TRIED = 80
SETTLING_SHARE = 0.25
"""An offer mends at least this share of its conflict's errors. No one condition settles "be"."""

Translate = Callable[[Sequence[DecoderInput]], list[list[str]]]


class HeldOut(NamedTuple):
    """A sentence with the units of its translator's version, and of the base's."""

    decoder_input: DecoderInput
    reference: list[str]
    draft: list[str]


def measure_conflicts(
    db: Database,
    decoder_inputs: Sequence[DecoderInput],
    references: Sequence[str],
    index: ExampleIndex,
    weights: np.ndarray,
) -> None:
    """Store each word's errors on these pairs, and the offers that mend more of them than they break."""
    language = decoder_inputs[0].rulebook.target

    def translate(inputs: Sequence[DecoderInput]) -> list[list[str]]:
        return [ranking.units(ranking.order[0]) for ranking in rank(inputs, index, weights)]

    pairs = list(map(HeldOut, decoder_inputs, map(language.split_units, references), translate(decoder_inputs)))
    errors = _errors(db, pairs)
    settling = [trial for trial in _trials(pairs, translate) if trial.mends >= SETTLING_SHARE * errors[trial.settles]]
    conflicts.save_measures(db, len(pairs), errors, settling)


def _errors(db: Database, pairs: Sequence[HeldOut]) -> Counter[str]:
    """How often a word came out as one of its rivals where the translator had only others."""
    rulebook = pairs[0].decoder_input.rulebook
    rivals = {
        source: [rulebook.units(item) for stored in found for item in _texts(stored)]
        for source, found in conflicts.contested_words(db).items()
    }
    errors: Counter[str] = Counter()
    for decoder_input, reference, draft in pairs:
        for source in rivals.keys() & map(plain_source, decoder_input.sentence.lemmas):
            wanted = [units for units in rivals[source] if _has(reference, units)]
            given = [units for units in rivals[source] if _has(draft, units)]
            errors[source] += bool(wanted and given) and not any(units in wanted for units in given)
    return +errors


def _trials(pairs: Sequence[HeldOut], translate: Translate) -> Iterator[Trial]:
    metric = CHRF()

    def score(units: list[str], reference: list[str]) -> float:
        return metric.sentence_score(" ".join(units).lower(), [" ".join(reference).lower()]).score

    affected = [(choice, list(_affected(choice, pairs))) for choice in _candidates(pairs)]
    drafts = iter(translate([trial for _, found in affected for _, trial in found]))
    for choice, found in affected:
        mends, breaks, gain = 0, 0, 0.0
        for (_, reference, before), _ in found:
            after = next(drafts)
            change = score(after, reference) - score(before, reference) if after != before else 0.0
            mends += change > 0 and _has(reference, choice.units) and _has(after, choice.units)
            breaks += change < 0
            gain += change
        if mends > breaks and gain > 0:
            yield Trial(choice.template, plain_source(choice.parsed.index), mends, breaks)


def _candidates(pairs: Sequence[HeldOut]) -> list[Choice]:
    """The rows that were overruled wrongly more often than rightly, the most promising first."""
    margins: dict[str, int] = defaultdict(int)
    rows = {}
    for decoder_input, reference, draft in pairs:
        for choice in decoder_input.choices:
            if _is_worth_offering(choice) and not _has(draft, choice.units):
                margins[choice.template.notation] += 1 if _has(reference, choice.units) else -1
                rows[choice.template.notation] = choice
    best = sorted(rows, key=lambda notation: (-margins[notation], -rows[notation].share, notation))
    return [rows[notation] for notation in best[:MOST_TRIED] if margins[notation] > 0]


def _is_worth_offering(choice: Choice) -> bool:
    """A punctuation mark may be evidence, but a person cannot judge it as a rule."""
    tested = "".join(value for neighbour in choice.parsed.context for _, value in neighbour.conditions)
    return not choice.is_firm and choice.share >= OFFERED_SHARE and any(map(str.isalnum, tested))


def _affected(choice: Choice, pairs: Sequence[HeldOut]) -> Iterator[tuple[HeldOut, DecoderInput]]:
    """The pairs where a row holds and is not followed, each as it would be decoded once the row is accepted."""
    template = choice.parsed
    for pair in pairs:
        sentence, tester = pair.decoder_input.sentence, pair.decoder_input.tester
        if template.index in sentence.lemmas and not _has(pair.draft, choice.units):
            places = [at for at, lemma in enumerate(sentence.lemmas) if lemma == template.index]
            if firm := [choice._replace(position=at, is_firm=True) for at in places if holds(template, tester, at)]:
                yield pair, pair.decoder_input.deciding(firm)


def _texts(stored: StoredTemplate) -> list[str]:
    return [item for item in stored.template.targets[0].output if isinstance(item, str)]


def _has(text: Sequence[str], units: Sequence[str]) -> bool:
    return f" {' '.join(units).lower()} " in f" {' '.join(text).lower()} "
