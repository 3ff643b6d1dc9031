"""Tunes a base on pairs that its index does not hold: a user's `dev` file, or a slice of its own examples."""

import heapq
import zlib
from collections.abc import Callable, Iterator, Sequence

from ...analysis.lang import Language
from ...analysis.parse.analyser import Analyser
from ...grammar.index.corpus_index import ExampleIndex
from ...grammar.rules.decoder_input import apply_constraints
from ...grammar.rules.rulebook import Rulebook
from ...progress import Progress
from ...sizes import FEWEST_TO_TUNE
from ...store import examples, snapshots, weights
from ...store.database import Database
from ...writing.sentences import LONGEST
from ..selection import lists_without

FEWEST_TUNING_PAIRS = 30
MOST_TUNING_PAIRS = 2000
SET_ASIDE = 1000


def tune_on_held_out(
    db: Database,
    source: Analyser,
    target: Language,
    dev: Sequence[tuple[str, str]],
    progress: Progress,
    whole_index: Callable[[], ExampleIndex],
) -> bool:
    """Store new weights, and return whether there were pairs enough for that."""
    from ...grammar.table import builder
    from ...jit import announce_compiling
    from ...translate.translator import Translator
    from ..offers import measure_conflicts
    from .expected_bleu import tune

    set_aside: set[int] = set()
    if not dev:
        dev, set_aside = _slice(db, source.language)
    dev = dev[:: len(dev) // MOST_TUNING_PAIRS + 1]
    sentences = source.analyse([text for text, _ in dev])
    rulebook = Rulebook(db, source.language, target)
    # What the memory would answer tells nothing about ranking.
    with lists_without(db, source.language, target, set_aside):
        usable = [
            (apply_constraints(sentence, rulebook), reference)
            for sentence, (_, reference) in zip(sentences, dev, strict=True)
            if 0 < len(sentence) <= LONGEST
            and all(pair.id in set_aside or pair.background for pair in examples.with_source(db, sentence))
        ]
    if len(usable) < FEWEST_TUNING_PAIRS:
        return False
    announce_compiling(progress)
    progress.stage("Indexing")
    if set_aside:
        index = builder.build(db, examples.last_id(db), set_aside)
    else:
        snapshots.take(db)
        index = builder.load(db, snapshots.current(db))
    decoder_inputs, references = zip(*usable, strict=True)
    for model, values in tune(decoder_inputs, references, index, progress)._asdict().items():
        weights.save(db, model, values)
    progress.stage("Measuring conflicts")
    translator = Translator(db, source, target)
    translator.refresh()
    translator.index = whole_index() if set_aside else index
    measure_conflicts(translator, decoder_inputs, references, index)
    return True


def _slice(db: Database, language: Language) -> tuple[list[tuple[str, str]], set[int]]:
    """Some of the user's own pairs, chosen by their text alone, and the ids of all that share their sources."""

    def own() -> Iterator[examples.StoredPair]:
        return (pair for pair in examples.pairs(db) if pair.origin == examples.IMPORTED and not pair.background)

    count = sum(1 for _ in own())
    if count < FEWEST_TO_TUNE:
        return [], set()
    drawn = heapq.nsmallest(
        min(SET_ASIDE, count // 5),
        own(),
        key=lambda pair: zlib.crc32(pair.source.lower().encode("utf-8", "replace")),
    )
    chosen = {pair.source: pair.target for pair in drawn}
    return list(chosen.items()), {each for source in chosen for each in own_ids(db, language, source)}


def own_ids(db: Database, language: Language, source: str) -> list[int]:
    """The ids of the user's own pairs that have a source."""
    return [pair.id for pair in examples.with_source(db, language.tokenize(source)) if not pair.background]
