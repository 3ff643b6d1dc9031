"""Measures conflicts on pairs that the index does not hold, and tries out the templates that might settle them.

Those pairs suggest what to try: a row of a decision list that the ranking overruled where the translator agreed with
it, or a structure template that the translator had. Each is then tried as `preview_edit` would try
preferring it, on every stored sentence that it touches.
"""

import itertools
import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..decode.ranked import rank
from ..grammar.derivation import Derivation
from ..grammar.index.corpus_index import ExampleIndex
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.holding import Holders
from ..grammar.rules.matcher import Matcher
from ..grammar.rules.refinements import Refinement, plain_side
from ..grammar.rules.selection import WordChoice
from ..grammar.rules.trie import grammar_of
from ..store import conflicts, examples
from ..store.conflicts import Trial
from ..store.database import Database
from ..store.templates import LEARNED, WRITTEN, StoredTemplate, sides
from ..translate.translator import Translator
from .effects import Probe, afresh_by_each, demands, gain, in_fair_order, probe_of
from .selection import OFFERED_SHARE, plain_source

FEWEST_MENDED = 2
"""An offer mends at least this many more sentences than it breaks, and twice as many."""
MOST_TOUCHED = 40
"""A template that touches more sentences is not tried. It is seldom right, and would use up the time."""
MOST_TRANSLATED = 6000
"""How many words all the trials together may translate, which bounds the time that they add to learning."""
_MOST_LOOKED_AT = 400
_HOPELESS = 2
"""A trial is given up once it has broken this many more than it has mended."""


class HeldOut(NamedTuple):
    """A sentence with the units of its translator's version, and of the base's."""

    decoder_input: DecoderInput
    reference: list[str]
    draft: list[str]


def measure_conflicts(
    translator: Translator, decoder_inputs: Sequence[DecoderInput], references: Sequence[str], index: ExampleIndex
) -> None:
    """Store the errors on these pairs, which `index` lacks, and the offers that they suggest and the base bears out."""
    db, pairs, structures = translator.db, [], Counter[tuple[StoredTemplate, str]]()
    refined = Counter[tuple[StoredTemplate, str]]()
    for ranking, text in zip(rank(decoder_inputs, index, translator.weights), references, strict=True):
        asked, draft = ranking.chart.decoder_input, ranking.units(ranking.order[0])
        pairs.append(HeldOut(asked, translator.target.split_units(text), draft))
        if draft != pairs[-1].reference:
            structures.update(_better_structures(ranking.derivation(), pairs[-1]))
            refined.update(_overruled(ranking.chart.refined.values(), pairs[-1]))
    errors = _errors(db, pairs) + Counter(source for _, source in structures.elements())
    words = [(choice.template, plain_source(choice.parsed.index)) for choice in _candidates(pairs)]
    both = itertools.zip_longest(words, (each for each, _ in (*refined.most_common(), *structures.most_common())))
    conflicts.save_measures(
        db, len(pairs), errors, list(_trials(translator, [each for two in both for each in two if each]))
    )


def _better_structures(root: Derivation, pair: HeldOut) -> Iterator[tuple[StoredTemplate, str]]:
    """For each structure template whose words the translator lacks, a serious rival that has theirs, and its source."""
    rulebook = pair.decoder_input.rulebook

    def fits(stored: StoredTemplate) -> bool:
        return all(_has(pair.reference, rulebook.units(text)) for text in _texts(stored))

    for used in (step.template for step in root.walk() if step.template and step.template.origin == LEARNED):
        if not used.template.selects_word and not fits(used):
            source = sides(used.template)[0]
            rivals = filter(None, map(rulebook.stored, conflicts.serious_rivals(rulebook.db, source)))
            if better := next((each for each in rivals if _texts(each) and fits(each)), None):
                yield better, source


def _overruled(holding: Iterable[Refinement], pair: HeldOut) -> Iterator[tuple[StoredTemplate, str]]:
    """The refined structure templates whose words the translator has and the draft lacks, each with its source."""
    for entry in (each.entry for each in holding):
        texts = list(map(pair.decoder_input.rulebook.units, _texts(entry.template)))
        is_missed = all(_has(pair.reference, each) for each in texts) and not all(
            _has(pair.draft, each) for each in texts
        )
        if is_missed and entry.template.frequency >= OFFERED_SHARE * ((entry.held or 0) + 1):
            yield entry.template, plain_side(entry.source_side) or ""


def _errors(db: Database, pairs: Sequence[HeldOut]) -> Counter[str]:
    """How often a word came out as one of its rivals where the translator had only others."""
    rulebook = pairs[0].decoder_input.rulebook
    asked = {plain_source(lemma) for pair in pairs for lemma in pair.decoder_input.sentence.lemmas}
    rivals = {
        source: [rulebook.units(item) for stored in found for item in _texts(stored)]
        for source, found in conflicts.contested(db, "word").items()
        if source in asked
    }
    errors: Counter[str] = Counter()
    for decoder_input, reference, draft in pairs:
        for source in rivals.keys() & map(plain_source, decoder_input.sentence.lemmas):
            wanted = [units for units in rivals[source] if _has(reference, units)]
            given = [units for units in rivals[source] if _has(draft, units)]
            errors[source] += bool(wanted and given) and not any(units in wanted for units in given)
    return +errors


def _trials(before: Translator, candidates: Sequence[tuple[StoredTemplate, str]]) -> Iterator[Trial]:
    """Each candidate comes with the source side that it would settle."""
    after = Translator(before.db, before.analyser, before.target)
    after.index = before.index
    drafts: dict[str, str] = {}
    holders = Holders(before.index, before.rulebook)
    left = MOST_TRANSLATED
    for stored, source in candidates:
        if left <= 0:
            return
        after.rulebook = before.rulebook.proposing(stored._replace(origin=WRITTEN, edit_id=sys.maxsize))
        mends = breaks = 0
        for probe in _touched(stored, holders.of_template(stored.template), before, after):
            text = probe.sentence.text
            found = afresh_by_each([after] if text in drafts else [after, before], probe.sentence)
            left -= len(found) * len(probe.sentence)
            change = gain(drafts.setdefault(text, found[-1]), found[0], probe.references)
            mends, breaks = mends + (change > 0), breaks + (change < 0)
            if breaks - mends >= _HOPELESS:
                break
        if mends - breaks >= FEWEST_MENDED and mends >= 2 * breaks:
            yield Trial(stored, source, mends, breaks)


def _touched(stored: StoredTemplate, ids: Collection[int], before: Translator, after: Translator) -> list[Probe]:
    """The examples among `ids` on which a template changes what is demanded. Empty if they are too many to try."""
    if len(ids) > _MOST_LOOKED_AT:
        return []
    grammar, found = grammar_of([stored]), dict[int, Probe]()
    for example in filter(None, (examples.get(before.db, each) for each in in_fair_order(ids))):
        matches = any(Matcher(before.rulebook.tester(example.source)).all_matches(grammar))
        if matches and (probe := probe_of(before, example.id)):
            found.setdefault(probe.pairs[0].id, probe)
        if len(found) > MOST_TOUCHED:
            return []
    return [each for each in found.values() if demands(before, each.sentence) != demands(after, each.sentence)]


def _candidates(pairs: Sequence[HeldOut]) -> list[WordChoice]:
    """The rows that were overruled wrongly more often than rightly, the most promising first."""
    margins: dict[str, int] = defaultdict(int)
    rows = {}
    for decoder_input, reference, draft in pairs:
        for choice in decoder_input.choices:
            if _is_worth_offering(choice) and not _has(draft, choice.units):
                margins[choice.template.notation] += 1 if _has(reference, choice.units) else -1
                rows[choice.template.notation] = choice
    best = sorted(rows, key=lambda notation: (-margins[notation], -rows[notation].share, notation))
    return [rows[notation] for notation in best if margins[notation] > 0]


def _is_worth_offering(choice: WordChoice) -> bool:
    """A punctuation mark may be evidence, but a person cannot judge it as a rule."""
    tested = "".join(value for neighbour in choice.parsed.context for _, value in neighbour.conditions)
    return not choice.is_firm and choice.share >= OFFERED_SHARE and any(map(str.isalnum, tested))


def _texts(stored: StoredTemplate) -> list[str]:
    return [item for item in stored.template.targets[0].output if isinstance(item, str)]


def _has(text: Sequence[str], units: Sequence[str]) -> bool:
    return f" {' '.join(units).lower()} " in f" {' '.join(text).lower()} "
