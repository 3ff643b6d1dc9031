"""Fits the weights that mix a draft model with the examples, on pairs that neither has seen."""

from collections.abc import Sequence

from ..analysis.lang import Language
from ..analysis.parse.analyser import Analyser
from ..draft.adapted import INTERIM, Adapted
from ..draft.adapting import sentence_pairs
from ..grammar.rules.decoder_input import apply_constraints
from ..grammar.rules.rulebook import Rulebook
from ..progress import Progress
from ..store import examples, snapshots, weights
from ..store.database import Database
from ..translate.suggester import WITH_DRAFTS, Suggester
from ..writing.sentences import LONGEST
from .selection import lists_without
from .tuning.held_out import FEWEST_TUNING_PAIRS, MOST_TUNING_PAIRS, own_ids

_DRAFTED_AT_ONCE = 100

Weights = dict[str, dict[str, float]]


def tune_with_drafts(
    db: Database, source: Analyser, target: Language, model: Adapted, dev: Sequence[tuple[str, str]], progress: Progress
) -> Weights:
    """The weights of each model, or none if there are too few pairs. The base stays as it is."""
    from ..grammar.table import builder
    from .tuning.expected_bleu import tune

    set_aside: set[int] = set()
    language = source.language
    if dev:
        dev = [pair for pair in dev if not own_ids(db, language, pair[0])]
    else:
        dev, model = model.held_out, Adapted(model.key, INTERIM)
        set_aside = {each for text, _ in dev for each in own_ids(db, language, text)}
    pairs = list(sentence_pairs(dev[:: len(dev) // MOST_TUNING_PAIRS + 1], language, target))
    pairs = [pair for pair in pairs if 0 < len(language.tokenize(pair[0])) <= LONGEST]
    if len(pairs) < FEWEST_TUNING_PAIRS:
        return {}
    sentences, rulebook = source.analyse([text for text, _ in pairs]), Rulebook(db, language, target)
    with db.writing(), lists_without(db, language, target, set_aside):
        inputs = [apply_constraints(sentence, rulebook) for sentence in sentences]
    with db.reading():
        last, suggester = examples.last_id(db), Suggester(model, progress)
        index = builder.build(db, last, set_aside) if set_aside else builder.load(db, snapshots.current(db))
        progress.stage("Drafting the pairs set aside", len(inputs))
        for first in range(0, len(inputs), _DRAFTED_AT_ONCE):
            if not suggester.add_drafts(batch := inputs[first : first + _DRAFTED_AT_ONCE], index):
                return {}
            progress.advance(len(batch))
        return tune(inputs, [reference for _, reference in pairs], index, progress)._asdict()


def save(db: Database, tuned: Weights) -> None:
    """Replace the weights for drafts. Those for translating without a model stay."""
    for name in weights.MODELS:
        weights.save(db, WITH_DRAFTS + name, tuned.get(name, {}))
