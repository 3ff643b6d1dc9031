"""From sentence pairs to examples: the work that worker processes share."""

import functools
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from ..align.correspondence import corresponding_tree, format_interval
from ..analysis.example import UNPAIRED, Example, Link, target_symbols
from ..analysis.lang import Language
from ..analysis.parse.analyser import Analyser
from ..analysis.sentence import Sentence
from ..store import examples
from ..store.conventions import Observation
from ..store.examples import StoredPair
from ..writing import conventions

_interval = functools.lru_cache(1 << 14)(format_interval)
_SENTENCE_END = re.compile(r"[.!?:]$")


@dataclass(frozen=True)
class Analysed:
    pair: StoredPair
    source: Sentence
    target: Sentence
    links: tuple[Link, ...] = ()


@dataclass
class Learned:
    """What some pairs add to a base."""

    rows: list[tuple[StoredPair, tuple[object, ...]]] = field(default_factory=list)
    symbols: list[tuple[str, ...]] = field(default_factory=list)
    conventions: Counter[Observation] = field(default_factory=Counter)


def analyse(source: Analyser, target: Analyser, pairs: Sequence[StoredPair]) -> list[Analysed]:
    sources = source.analyse([pair.source for pair in pairs])
    targets = target.analyse([pair.target for pair in pairs])
    return [Analysed(*parts) for parts in zip(pairs, sources, targets, strict=True)]


def stored_target(example: Example, analyser: Analyser) -> Sentence:
    """An example's target as it was analysed; only its units, if the rules for tokens have changed since."""
    [target], language = analyser.analyse([example.target]), analyser.language
    units = language.stored_units(example.target, example.symbols)
    return target if language.units(target).words == units.words else units


def proper_words(targets: Iterable[Sentence]) -> set[str]:
    """The words that have a capital even in the middle of a sentence."""
    inside: Counter[str] = Counter()
    for target in targets:
        inside.update(
            word
            for before, word in zip(target.words, target.words[1:], strict=False)
            if not _SENTENCE_END.search(before)
        )
    return {word for word, count in inside.items() if word[0].isupper() and count > inside[word.lower()]}


def symbols_of(
    units: Sentence, paired: Collection[int], language: Language, proper: Collection[str]
) -> tuple[str, ...]:
    """The target's symbols, less a capital that only marks the start of the sentence."""
    # Symbols are stored with spaces between, so 1 200 cannot be one.
    symbols = tuple(UNPAIRED if len(each.split()) > 1 else each for each in target_symbols(units, set(paired)))
    return (language.uncapitalize(symbols[0]), *symbols[1:]) if symbols and symbols[0] not in proper else symbols


def example_of(item: Analysed, units: Sentence, language: Language, proper: Collection[str]) -> Example:
    source = item.source
    alike = [(i, j) for i, j in item.links if source.is_placeholder(i) and source.forms[i] == units.forms[j]]
    # One that is cut in two, as 9:00 is in 9：00, is copied by neither half.
    partners = Counter(i for i, _ in alike)
    paired = {j for i, j in alike if partners[i] == 1 or source.words[i] == units.words[j]}
    # A name that both sides spell alike keeps its capital.
    if units.words and units.words[0] in source.words[1:]:
        proper = units.words[:1]
    symbols = symbols_of(units, paired, language, proper)
    starts = set(item.target.starts)
    inner = tuple(at for at, start in enumerate(units.starts) if at and start not in starts)
    is_taught = item.pair.origin == examples.TAUGHT
    return Example(
        item.pair.id, source, item.pair.target, symbols, item.links, is_taught, inner, bool(item.pair.background)
    )


def node_rows(example: Example, units: Sentence) -> list[tuple[object, ...]]:
    """The corresponding tree, as the view `example_nodes` reads it."""
    return [
        (node.parent, node.tag, *map(_interval, (node.snode, node.stree, node.stc)), int(node.inverted))
        for node in corresponding_tree(example.source, units, example.links)
    ]


def learn(source: Language, target: Language, proper: Collection[str], items: Sequence[Analysed]) -> Learned:
    learned = Learned()
    learned.conventions = conventions.observe((item.pair for item in items), source, target)
    for item in items:
        units = target.units(item.target)
        example = example_of(item, units, target, proper)
        learned.rows.append((item.pair, examples.analysis_row(example, node_rows(example, units))))
        if item.pair.background != examples.PACKAGED:
            learned.symbols.append(example.symbols)
    return learned
